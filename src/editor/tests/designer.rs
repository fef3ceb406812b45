use std::fs;

use egui::pos2;

use super::*;
use crate::editor::geometry::SMALLEST_SIZE;
use crate::editor::keyboard;
use crate::instrument::Design;
use crate::instrument::mapping::Source;
use crate::runtime::HostParams;
use crate::{Engine, Model, Settings};

const TWO_STRINGS: &str = "[[element]]\nname = 'low'\nnotes = 'A2'\nhigh = 'B3'\ndamp_on_release = false\n\
                           [[element]]\nname = 'high'\nnotes = 'F#4'\nlow = 'C4'";

impl Rig {
    /// In the designer, in a window tall enough for any inspector.
    pub(super) fn designing(instrument: &Instrument) -> Self {
        let mut rig = Self::sized(instrument, egui::vec2(1200.0, 3000.0));
        rig.press("View: Design");
        rig
    }

    pub(super) fn press(&mut self, label: &str) {
        self.click_at(self.centre(label));
        self.run(3);
    }

    /// Opens a menu and clicks one of its options.
    pub(super) fn pick(&mut self, menu: &str, option: &str) {
        self.press(menu);
        self.press(&format!("{} > {option}", menu.rsplit(": ").next().unwrap()));
    }

    pub(super) fn fill(&mut self, field: &str, text: &str) {
        self.press(field);
        self.enter(text);
    }

    pub(super) fn design(&self) -> Design {
        assert_eq!(self.session().problem(), None);
        self.sound.engine.model().unwrap().instrument().design().clone()
    }

    pub(super) fn spot(&self, element: usize, at: [f32; 2]) -> Pos2 {
        self.ui.state().view.as_ref().unwrap().stage.plan.figures[element].point(at)
    }

    fn note(&mut self, key: u8) {
        self.sound.engine.send(crate::Event::NoteOn { channel: 0, key, velocity: 0.8 });
    }

    /// The dB of one frequency in what was last listened to.
    fn partial(&self, hertz: f32) -> f32 {
        let count = self.heard.len() as f32;
        let sum = self.heard.iter().enumerate().fold(Vec2::ZERO, |sum, (index, sample)| {
            let window = (std::f32::consts::PI * index as f32 / count).sin().powi(2);
            sum + window
                * *sample
                * Vec2::angled(std::f32::consts::TAU * hertz * index as f32 / 48e3)
        });
        20.0 * (4.0 * sum.length() / count).log10()
    }
}

/// The left channel of the first second of an instance's demo phrase.
pub(super) fn demo_of(params: &HostParams) -> Vec<f32> {
    let (instrument, mut engine) = (params.shared.instrument(), Engine::new(48e3).unwrap());
    Param::ALL.iter().for_each(|&param| engine.set(param, params.value(param)));
    engine.load(Model::new(&instrument).unwrap());
    engine.reset();
    let (mut left, mut right, mut done) = (vec![0.0; 48_000], vec![0.0; 48_000], 0);
    for (time, event) in instrument.demo() {
        let end = ((time * 48e3).round() as usize).min(left.len());
        engine.render(&mut left[done..end], &mut right[done..end]);
        engine.send(event);
        done = end;
    }
    left
}

#[test]
fn a_string_joined_to_a_plate_is_built_played_undone_saved_and_sounds_the_same_elsewhere() {
    let mut rig = Rig::sized(&every_kind(), DEFAULT_SIZE);
    rig.press("View: Design");
    rig.pick("New", "Empty instrument");
    assert!(rig.design().parts.is_empty());
    rig.pick("Add", "String");
    rig.fill("Pitch: Note list", "A3");
    rig.pick("Add", "Plate");
    let apart = rig.design();
    rig.press("Tool: Connection");
    rig.drag(rig.spot(0, [0.08, 0.5]), rig.spot(1, [0.3, 0.6]));
    let joined = rig.design();
    let [connection] = &joined.connections[..] else { panic!("{:?}", joined.connections) };
    assert_eq!((connection.from.on.as_str(), &connection.from.at[..]), ("string", &[0.08][..]));
    assert_eq!((connection.to.on.as_str(), &connection.to.at[..]), ("plate", &[0.3, 0.6][..]));

    let keys = keyboard::keys(rig.ui.get_by_label("Keyboard").rect(), 57, 69);
    let key = keys.iter().find(|(key, _)| *key == 57).unwrap().1;
    let key = pos2(key.center().x, key.bottom() - 4.0);
    let plate_moves = |rig: &mut Rig| {
        rig.press("Panic");
        rig.button(key, PointerButton::Primary, true);
        rig.listen(20);
        assert!(rig.partial(220.0) > -45.0 && rig.partial(220.0) > rig.partial(247.0) + 20.0);
        let snapshot = &rig.session().remote.picture().snapshot;
        let moves = snapshot.values[snapshot.elements[1].values.clone()].iter().any(|v| *v != 0.0);
        rig.button(key, PointerButton::Primary, false);
        moves
    };
    assert!(plate_moves(&mut rig));
    rig.press("Undo");
    assert!(rig.design() == apart && !plate_moves(&mut rig));
    rig.press("Redo");
    assert!(rig.design() == joined && plate_moves(&mut rig));

    let built = demo_of(&rig.session().params);
    assert!(built.iter().any(|sample| sample.abs() > 0.05));
    rig.press("Save as…");
    rig.enter("Monochord");
    let (reloaded, _) = HostParams::new(&Settings::default());
    reloaded.deserialize_fields(&rig.session().params.serialize_fields());
    assert!(reloaded.shared.instrument().title() == "Monochord" && demo_of(&reloaded) == built);

    let paths = ["presets/Monochord.toml", "out.wav"].map(|name| rig.folder.path().join(name));
    let [preset, wav] = paths.each_ref().map(|path| path.to_str().unwrap());
    crate::cli::run_words(&["bourdon", "render", preset, "-o", wav]).unwrap();
    let rendered = hound::WavReader::new(fs::File::open(wav).unwrap()).unwrap();
    let left = rendered.into_samples::<f32>().step_by(2).take(built.len());
    assert!(left.map(Result::unwrap).eq(built));
}

#[test]
fn an_edit_is_heard_within_100_ms_and_the_other_string_rings_on() {
    let [edited, untouched] = ["-40", "0"].map(|level| {
        let mut rig = Rig::designing(&instrument(TWO_STRINGS));
        rig.press("Select High");
        rig.press("Output: Level value");
        rig.note(45);
        rig.note(66);
        rig.ui.key_press_modifiers(Modifiers::COMMAND, Key::A);
        rig.event(Event::Text(level.into()));
        rig.event(Event::Key {
            key: Key::Enter,
            physical_key: None,
            pressed: true,
            repeat: false,
            modifiers: Modifiers::NONE,
        });
        rig.run(3);
        rig.listen(3);
        [rig.partial(110.0), rig.partial(370.0)]
    });
    assert!(
        (edited[0] - untouched[0]).abs() < 0.5 && edited[0] > -50.0,
        "{edited:?} {untouched:?}"
    );
    assert!(edited[1] < untouched[1] - 25.0, "{edited:?} {untouched:?}");
}

#[test]
fn a_dragged_fader_is_one_step_of_undo() {
    let mut rig = Rig::designing(&instrument(TWO_STRINGS));
    rig.press("Select Low");
    let (before, fader) = (rig.design(), rig.centre("Ring: Decay"));
    rig.drag(fader, fader - egui::vec2(40.0, 0.0));
    assert!(rig.design().parts[0].decay[0] < 1.0);
    rig.press("Undo");
    assert!(rig.design() == before && !rig.can_undo());
}

#[test]
fn a_sheet_is_cut_locked_and_mended_while_it_rings() {
    let sheet = "[[element]]\nname = 'a'\nkind = 'lattice'\nnodes = [9, 7]\nnotes = 'C3'\n\
                 edges = ['free', 'clamped', 'clamped', 'free']\nexciter = 'hammer'\ndecay = 20\n\
                 treble_decay = 20\n[[pickup]]\non = 'a'\nnode = [6, 3]";
    let mut rig = Rig::designing(&instrument(sheet));
    let still = |rig: &Rig| -> Vec<_> {
        let values = &rig.session().remote.picture().snapshot.values;
        (0..63).filter(|&n| values[n].is_nan()).map(|n| [n % 9 + 1, n / 9 + 1]).collect()
    };
    rig.note(60);
    let before = rig.listen(10);
    rig.press("Tool: Cut");
    rig.drag(rig.spot(0, [0.3, 0.25]), rig.spot(0, [0.3, 0.625]));
    rig.press("Tool: Lock");
    rig.click_at(rig.spot(0, [0.8, 0.75]));
    assert!(rig.listen(10) > before - 10.0);
    assert_eq!(still(&rig), [[3, 2], [3, 3], [3, 4], [3, 5], [8, 6]]);
    assert_eq!(
        [&rig.design().parts[0].deleted, &rig.design().parts[0].locked].map(Vec::len),
        [1, 1]
    );
    rig.press("Tool: Mend");
    rig.click_at(rig.spot(0, [0.3, 0.375]));
    rig.run(6);
    assert_eq!(still(&rig), [[3, 2], [3, 4], [3, 5], [8, 6]]);
    (0..3).for_each(|_| rig.press("Undo"));
    rig.fill("Nodes: Cut", "1 1, 9 7");
    rig.run(4);
    assert_eq!(still(&rig), [[1, 1], [9, 7]]);
}

#[test]
fn an_invalid_design_is_explained_in_place_while_the_last_valid_one_plays() {
    let mut rig = Rig::designing(&instrument(TWO_STRINGS));
    let valid = rig.design();
    rig.press("Select High");
    rig.note(45);
    rig.fill("Pitch: Note list", "H2");
    assert!(rig.says("H2 is not a note") && rig.design() == valid);
    rig.fill("Ring: Decay value", "500 s");
    let cause = rig.ui.get_by_label("500 is out of range; it must be from 0.005 to 120.").rect();
    assert!((0.0..25.0).contains(&(cause.top() - rig.centre("Ring: Decay").y)));
    assert!(*rig.session().instrument().design() == valid && rig.listen(5) > -50.0);
    rig.press("Select Low");
    rig.fill("Ring: Decay value", "9");
    rig.press("Show me");
    rig.fill("Ring: Decay value", "50");
    assert_eq!(
        rig.design().parts.iter().map(|part| part.decay[0]).collect::<Vec<_>>(),
        [9.0, 50.0]
    );
    rig.press("Undo");
    assert!(rig.says("High, decay: 500 is out of range"));

    rig.pick("Add", "Membrane");
    rig.press("Revert");
    assert_eq!(rig.design(), valid);
    rig.pick("Add", "Membrane");
    rig.press("Shape: Choose the grid");
    rig.fill("Pitch: Note list", "9 Hz");
    assert!(rig.says("too large"));
}

#[test]
fn the_estimated_cost_follows_the_design() {
    let mut rig = Rig::designing(&instrument(TWO_STRINGS));
    for added in ["Plate", "Bank of strings"] {
        rig.pick("Add", added);
        let load = 100.0 * rig.sound.engine.model().unwrap().estimated_load();
        let shown = rig.ui.get_by_label("Estimated CPU meter").accesskit_node().numeric_value();
        assert_eq!(shown.map(|share| 100.0 * share), Some(load));
    }
}

#[test]
fn unsaved_work_is_one_undo_away_after_trying_other_instruments() {
    let mut rig = Rig::designing(&instrument(TWO_STRINGS));
    rig.pick("Add", "Bar");
    let work = rig.design();
    rig.pick("New", "Round drum");
    (0..2).for_each(|_| rig.press("Next instrument"));
    rig.press("Undo");
    assert_eq!(rig.design(), work);
}

#[test]
fn a_mapping_learns_the_controller_that_moves_and_its_hold_button() {
    let mut rig = Rig::designing(&instrument(TWO_STRINGS));
    let shared = &rig.session().params.shared;
    let device_io = crate::runtime::DeviceIo::new(shared.devices(), shared.morph());
    let turn = |rig: &mut Rig, number| {
        device_io.learn_from(crate::Event::Controller { channel: 0, number, value: 90 });
        rig.run(4);
    };
    rig.pick("Add", "Mapping");
    turn(&mut rig, 20);
    rig.press("Control: Learn");
    assert!(
        rig.says("Now move the control") && rig.design().mappings[0].source == Source::Macro(0)
    );
    turn(&mut rig, 21);
    turn(&mut rig, 22);
    rig.press("Hold: A button suspends it");
    rig.press("Hold: Learn");
    turn(&mut rig, 23);
    let mapping = &rig.design().mappings[0];
    assert_eq!(
        (&mapping.source, &mapping.hold),
        (&Source::Controller(21), &Some(Source::Controller(23)))
    );
    assert!(!rig.says("Now move the control"));
}

#[test]
fn looking_at_any_entry_of_any_instrument_changes_nothing_and_names_every_widget() {
    let factory = Instrument::factory_names().map(|name| Instrument::factory(name).unwrap());
    for instrument in factory.chain([every_kind()]) {
        let mut rig = Rig::sized(&instrument, SMALLEST_SIZE.max(egui::vec2(0.0, 1500.0)));
        rig.press("View: Design");
        let rows: Vec<_> =
            rig.ui.query_all_by_label_contains("Select ").map(|row| row.rect()).collect();
        assert!(rows.len() >= 2 + instrument.design().parts.len());
        for row in rows {
            rig.click_at(row.center());
            rig.run(1);
            rig.ui.check_accessibility();
            assert!(!rig.can_undo(), "{}: {:?}", instrument.title(), rig.session().design());
        }
    }
}
