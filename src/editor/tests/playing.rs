use egui::vec2;

use super::*;
use crate::engine::snapshot::Snapshot;

const STRINGS_ON_A_PLATE: &str = r#"
    [[element]]
    name = "bowed"
    notes = "A3"
    exciter = "bow"
    decay = 0.3
    [[element]]
    name = "plucked"
    notes = ["C3", "E3", "G3", "C4"]
    [[element]]
    name = "body"
    kind = "plate"
"#;
const BODY: usize = 5;

impl Rig {
    fn strings() -> Self {
        Self::new(&instrument(STRINGS_ON_A_PLATE))
    }

    fn joined() -> Self {
        let join = |name| format!("[[connection]]\nfrom.on = \"{name}\"\nto.on = \"body\"\n");
        Self::new(&instrument(&format!("{STRINGS_ON_A_PLATE}{}{}", join("bowed"), join("plucked"))))
    }

    fn snapshot(&self) -> &Snapshot {
        &self.session().remote.picture().snapshot
    }

    fn moving(&self) -> Vec<usize> {
        let Snapshot { elements, values, .. } = self.snapshot();
        let moves =
            |&index: &usize| values[elements[index].values.clone()].iter().any(|x| x.abs() > 1e-4);
        (0..elements.len()).filter(moves).collect()
    }

    /// Presses on a point and moves to and fro across it for two thirds of a second.
    fn saw(&mut self, point: Pos2) {
        self.button(point, PointerButton::Primary, true);
        for side in [1.0, -1.0, 1.0, -1.0] {
            self.slide(point - vec2(30.0 * side, 0.0), point + vec2(30.0 * side, 0.0), 10);
        }
    }

    /// The key, from D3 to D5, whose period best fits the last tenth of a second.
    fn key_heard(&self) -> u8 {
        let tail = &self.heard[self.heard.len() - 4800..];
        let likeness = |key: &u8| {
            let lag = (48_000.0 / crate::instrument::pitch::hertz((*key).into())).round() as usize;
            tail.iter().zip(&tail[lag..]).map(|(a, b)| a * b).sum::<f32>()
        };
        (50..=74).max_by(|a, b| likeness(a).total_cmp(&likeness(b))).unwrap()
    }
}

#[test]
fn a_drag_across_a_string_bows_it_until_the_button_comes_up() {
    for along in [0.15, 0.3, 0.45, 0.8] {
        let mut rig = Rig::strings();
        let point = rig.spot(0, [along, 0.0]);
        rig.saw(point);
        assert!(rig.listen(6) > -40.0);
        assert_eq!((rig.moving(), rig.key_heard()), (vec![0], 57), "at {along}");
        assert!((rig.snapshot().bows[0].at[0] - along).abs() < 0.01);
        rig.button(point, PointerButton::Primary, false);
        rig.run(40);
        assert!(rig.snapshot().bows.is_empty() && rig.listen(3) < -90.0);
    }
}

#[test]
fn a_click_plucks_a_string_or_taps_the_plate() {
    for element in [0, 2, BODY] {
        let mut rig = Rig::strings();
        rig.click_at(rig.spot(element, [0.45, 0.8]));
        assert!(rig.listen(3) > -60.0);
        assert_eq!(rig.moving(), [element]);
    }
}

#[test]
fn a_sweep_strums_each_string_it_crosses_and_the_damper_silences_one() {
    let mut rig = Rig::strings();
    rig.drag(rig.spot(1, [0.3, 0.0]), rig.spot(3, [0.3, 0.0]) + vec2(5.0, 0.0));
    assert_eq!(rig.moving(), [1, 2, 3]);
    rig.click("Mouse: Damp");
    rig.button(rig.spot(2, [0.5, 0.0]), PointerButton::Primary, true);
    rig.run(30);
    assert_eq!(rig.moving(), [1, 3]);
}

#[test]
fn a_right_click_leaves_a_finger_on_the_nearest_fret_and_another_lifts_it() {
    let mut rig = Rig::strings();
    for key in [64, 57] {
        for pressed in [true, false] {
            rig.button(rig.spot(0, [0.66, 0.0]), PointerButton::Secondary, pressed);
        }
        let point = rig.spot(0, [0.12, 0.0]);
        rig.saw(point);
        assert_eq!(rig.key_heard(), key);
        rig.button(point, PointerButton::Primary, false);
    }
}

#[test]
fn a_finger_outlasts_an_edit_made_in_silence() {
    let mut rig = Rig::joined();
    for pressed in [true, false] {
        rig.button(rig.spot(0, [0.5, 0.0]), PointerButton::Secondary, pressed);
    }
    rig.drag(rig.spot(1, [0.05, 0.0]), rig.spot(1, [0.3, 0.0]));
    rig.run(5);
    assert!(rig.can_undo());
    assert_eq!(rig.snapshot().elements[0].pitch, Some(69.0));
    rig.click("Let go");
    assert_eq!(rig.snapshot().elements[0].pitch, Some(57.0));
}

#[test]
fn ten_bows_can_be_left_on_a_surface_until_the_window_closes() {
    let mut rig = Rig::strings();
    rig.click("Mouse: Bow");
    rig.hold(Modifiers::SHIFT);
    for bow in 0..11 {
        rig.click_at(rig.spot(BODY, [0.1 + 0.07 * bow as f32, 0.85]));
    }
    rig.run(20);
    assert_eq!(rig.snapshot().bows.len(), 10);
    rig.ui.state_mut().close();
    rig.run(10);
    let mut closed = Snapshot::default();
    rig.sound.engine.snapshot(&mut closed);
    assert!(closed.bows.is_empty());
}

#[test]
fn a_dragged_connection_moves_alone_while_the_strings_ring_and_can_be_undone() {
    let mut rig = Rig::joined();
    let before = rig.session().instrument().clone();
    let ends = |instrument: &Instrument| -> Vec<_> {
        let places = instrument.spec().connections.iter().map(|link| link.to.at);
        places.map(|at| [at[0], at[1]]).collect()
    };
    let mut wanted = ends(&before);
    rig.click_at(rig.spot(1, [0.4, 0.0]));
    rig.drag(rig.spot(BODY, wanted[2]), rig.spot(BODY, [0.9, 0.1]));
    wanted[2] = [0.9, 0.1];
    assert_eq!(ends(rig.sound.engine.model().unwrap().instrument()), wanted);
    assert!(rig.moving().contains(&1));
    rig.click("Undo");
    assert_eq!(*rig.sound.engine.model().unwrap().instrument(), before);
    rig.click("Redo");
    assert_eq!(ends(&rig.session().params.shared.instrument()), wanted);
}

#[test]
fn a_pickup_dragged_to_the_clamped_edge_hears_less() {
    let plate =
        "[[element]]\nname = \"a\"\nkind = \"plate\"\n[[pickup]]\non = \"a\"\nat = [0.4, 0.4]";
    let mut rig = Rig::new(&instrument(plate));
    let tap = |rig: &mut Rig| {
        rig.click_at(rig.spot(0, [0.7, 0.6]));
        rig.listen(60)
    };
    let in_the_middle = tap(&mut rig);
    rig.drag(rig.spot(0, [0.4, 0.4]), rig.spot(0, [0.0, 0.0]));
    assert!(tap(&mut rig) < in_the_middle - 10.0);
}

#[test]
fn dragging_an_elements_own_pickup_keeps_the_others() {
    let mut rig = Rig::strings();
    let places = |rig: &Rig| -> Vec<_> {
        let pickups = rig.session().instrument().spec().pickups.iter();
        pickups
            .filter(|own| own.place.element == BODY)
            .map(|own| (own.place.at[0], own.pan))
            .collect()
    };
    let (mut wanted, own) =
        (places(&rig), rig.session().instrument().spec().pickups[BODY].place.at);
    rig.drag(rig.spot(BODY, [own[0], own[1]]), rig.spot(BODY, [0.1, 0.5]));
    wanted[0].0 = 0.1;
    assert_eq!(places(&rig), wanted);
}

#[test]
fn the_keyboard_plays_the_key_under_the_pointer() {
    let mut rig = Rig::strings();
    let (range, rect) = (rig.session().instrument().keys(), rig.ui.get_by_label("Keyboard").rect());
    let keys = crate::editor::keyboard::keys(rect, *range.start(), *range.end());
    let on =
        |key| keys.iter().find(|(own, _)| *own == key).unwrap().1.center_bottom() - vec2(0.0, 4.0);
    rig.button(on(60), PointerButton::Primary, true);
    rig.run(2);
    assert_eq!(rig.snapshot().keys, 1 << 60);
    rig.event(Event::PointerMoved(on(61)));
    rig.run(20);
    assert_eq!((rig.snapshot().keys, rig.key_heard()), (1 << 61, 61));
    rig.button(on(61), PointerButton::Primary, false);
    rig.run(2);
    assert_eq!(rig.snapshot().keys, 0);
}

#[test]
fn the_demo_plays_its_notes_and_ends_or_is_stopped() {
    let mut rig = Rig::new(&instrument(&format!(
        "{STRINGS_ON_A_PLATE}[demo]\ntempo = 120\nlines = [\"A3:1 E4:1\"]"
    )));
    rig.click("Demo");
    assert_eq!(rig.snapshot().keys, 1 << 57);
    rig.run(20);
    assert_eq!(rig.snapshot().keys, 1 << 64);
    rig.run(30);
    assert!(rig.snapshot().keys == 0 && rig.has("Demo"));
    rig.click("Demo");
    rig.click("Stop");
    assert!(rig.snapshot().keys == 0 && rig.has("Demo"));
}
