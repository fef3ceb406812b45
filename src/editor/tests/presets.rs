use std::fs;
use std::path::PathBuf;

use super::*;
use crate::instrument::FACTORY;

pub(super) const MINE: &str =
    "format = 1\ntitle = \"Mine\"\n[[element]]\nname = \"a\"\nnotes = \"A3\"\n";
pub(super) const FIVE_STEPS: &str = "Five equal steps\n5\n240.\n480.\n720.\n960.\n2/1\n";

fn in_format_1() -> Rig {
    Rig::new(&Instrument::factory("paper-sitar").unwrap())
}

impl Rig {
    pub(super) fn factory() -> Self {
        Self::new(&Instrument::factory(FACTORY[0].name).unwrap())
    }

    pub(super) fn playing(&self) -> &Instrument {
        self.sound.engine.model().unwrap().instrument()
    }

    /// Writes a file, by its path within the test's folder.
    pub(super) fn write(&self, path: &str, text: &str) -> PathBuf {
        let path = self.folder.path().join(path);
        fs::create_dir_all(path.parent().unwrap()).unwrap();
        fs::write(&path, text).unwrap();
        path
    }

    pub(super) fn presets(&self) -> Vec<String> {
        let files = fs::read_dir(self.folder.path().join("presets")).into_iter().flatten();
        files.map(|file| file.unwrap().file_name().into_string().unwrap()).collect()
    }

    pub(super) fn import(&mut self, name: &str, text: &str) {
        let path = self.write(name, text);
        self.click("Import…");
        self.click("Path");
        self.enter(path.parent().unwrap().to_str().unwrap());
        self.click(name);
    }

    /// The tuning's name, on the Keys page.
    pub(super) fn tuning(&self) -> String {
        self.ui.get_by_label("Tuning").accesskit_node().value().unwrap()
    }

    /// From the Keys page.
    pub(super) fn load_tuning(&mut self, scale: &str) {
        let path = self.write("scale.scl", scale);
        self.click("Load tuning…");
        self.fill("Path", path.to_str().unwrap());
    }

    pub(super) fn save_as(&mut self, name: &str) {
        self.click("Save as…");
        self.enter(name);
    }
}

#[test]
fn the_browser_finds_and_loads_a_factory_instrument_and_tells_the_host() {
    let (mut rig, wanted) = (Rig::factory(), Instrument::factory(FACTORY[2].name).unwrap());
    rig.ui.state_mut().session.set(Param::Decay, 3.0);
    rig.ui.state_mut().session.set(Param::ReferencePitch, 432.0);
    rig.click("Browse instruments");
    rig.event(Event::Text(wanted.title().to_uppercase()));
    rig.run(2);
    assert!(!rig.has(rig.playing().title()));
    rig.click(wanted.title());
    assert_eq!(*rig.playing(), wanted);
    let values = [Param::Instrument, Param::Decay, Param::ReferencePitch];
    assert_eq!(values.map(|param| rig.session().params.value(param).round()), [2.0, 1.0, 432.0]);
}

#[test]
fn previous_and_next_go_round_through_the_users_files_and_pass_a_bad_one() {
    let mut rig = Rig::factory();
    let first = rig.playing().clone();
    rig.write("presets/mine.toml", MINE);
    rig.write("presets/wrong.toml", "format = 1\ntitel = 3");
    rig.click("Previous instrument");
    assert!(rig.playing().title() == "Mine" && rig.says("wrong.toml"));
    rig.click("Next instrument");
    assert_eq!(*rig.playing(), first);
    rig.click("Next instrument");
    assert!(*rig.playing() != first && !rig.says("wrong.toml"));
}

#[test]
fn a_preset_keeps_the_controls_and_is_replaced_only_when_asked() {
    let mut rig = Rig::factory();
    let save = |rig: &mut Rig, decay, name| {
        rig.ui.state_mut().session.set(Param::Decay, decay);
        rig.save_as(name);
    };
    let path = rig.folder.path().join("presets/Slow.toml");
    let saved = || Instrument::load(&path).unwrap().settings()[Param::Decay].round();
    save(&mut rig, 4.0, " Slow ");
    assert!(saved() == 4.0 && rig.playing().title() == "Slow");
    save(&mut rig, 2.0, "slow");
    rig.click("Cancel");
    assert_eq!(saved(), 4.0);
    save(&mut rig, 3.0, "Slow");
    rig.click("Replace");
    assert_eq!((saved(), rig.presets()), (3.0, vec!["Slow.toml".to_owned()]));
    rig.click("Next instrument");
    assert_eq!(rig.session().value(Param::Decay), 1.0);
    rig.click("Previous instrument");
    assert_eq!(rig.session().value(Param::Decay).round(), 3.0);
}

#[test]
fn a_name_or_folder_that_cannot_be_used_is_explained_in_the_dialog() {
    let mut rig = Rig::factory();
    rig.click("Save as…");
    for (name, cause) in [("../up", "cannot hold"), (" ", "Give it a name"), ("Aux", "device")] {
        rig.enter(name);
        assert!(rig.says(cause), "{name}");
    }
    rig.write("presets", "a file where the folder should be");
    rig.enter("Fine");
    assert!(rig.says("Fine.toml") && rig.has("Save"));
}

#[test]
fn an_import_is_copied_and_played_and_a_bad_one_leaves_the_old_instrument_sounding() {
    let mut rig = Rig::factory();
    let first = rig.playing().clone();
    rig.click("Browse instruments");
    rig.sound.engine.send(crate::Event::NoteOn { channel: 0, key: 60, velocity: 0.8 });
    rig.import("bad.toml", &MINE.replace("A3", "H3"));
    assert!(rig.says("bad.toml") && rig.says("`H3` is not a note") && rig.presets().is_empty());
    assert!(*rig.playing() == first && rig.listen(5) > -50.0);
    rig.click("Dismiss");
    assert!(!rig.says("bad.toml"));
    rig.import("mine.toml", MINE);
    assert!(rig.playing().title() == "Mine" && rig.presets() == ["mine.toml"]);
    rig.import("mine.toml", &MINE.replace("Mine", "Other"));
    assert!(rig.has("Replace") && rig.playing().title() == "Mine");
}

#[test]
fn a_tuning_is_loaded_refused_and_reset() {
    let mut rig = Rig::factory();
    rig.click("Page: Keys");
    rig.click("Browse instruments");
    rig.import("five.scl", FIVE_STEPS);
    let pitches = rig.sound.receiver.setup.pitches().hertz;
    assert!(
        rig.tuning() == "Five equal steps"
            && (pitches[65].unwrap() / pitches[60].unwrap() - 2.0).abs() < 1e-4
    );
    rig.import("short.scl", "Too few\n5\n240.\n");
    assert!(rig.says("short.scl") && rig.tuning() == "Five equal steps");
    rig.click("Reset tuning");
    assert!(rig.tuning() == "Equal temperament");
}

#[test]
fn an_anamark_tuning_is_imported_and_makes_the_project_format_2_while_it_is_there() {
    let (mut rig, text) = (in_format_1(), "[Info]\nName=\"Sharp A\"\n[Tuning]\nnote 69=7000\n");
    rig.click("Page: Keys");
    rig.click("Browse instruments");
    rig.import("a.TUN", text);
    assert_eq!(rig.tuning(), "Sharp A");
    let (params, fields) =
        (Arc::clone(&rig.session().params), rig.session().params.serialize_fields());
    assert_eq!([&fields["format"], &fields["tun"]], ["2", text]);
    rig.import("a.kbm", "0\n0\n127\n60\n69\n415\n0\n");
    assert!(rig.says("takes no keyboard mapping"));
    rig.click("Reset tuning");
    assert_eq!(params.serialize_fields()["format"], "1");
    params.deserialize_fields(&fields);
    assert!((rig.sound.receiver.setup.pitches().hertz[69].unwrap() - 466.164).abs() < 0.01);
}

#[test]
fn a_temperament_and_its_root_are_chosen_from_lists_and_undone() {
    let mut rig = in_format_1();
    rig.click("Page: Keys");
    assert!(!rig.has("Root"));
    ["Tuning", "Tuning > Just intonation", "Root", "Root > D"]
        .into_iter()
        .for_each(|label| rig.click(label));
    let wanted = crate::Tuning::temperament("just:D").unwrap();
    assert_eq!(
        (rig.tuning(), *rig.sound.receiver.setup.pitches()),
        ("Just intonation".into(), wanted.pitches())
    );
    assert_eq!(rig.session().params.serialize_fields()["format"], "1");
    ["Tuning", "Tuning > Vallotti"].into_iter().for_each(|label| rig.click(label));
    assert_eq!(Ok(rig.session().tuning()), crate::Tuning::temperament("vallotti:D").as_ref());
    rig.ui.key_press_modifiers(Modifiers::COMMAND, Key::Z);
    rig.run(4);
    assert_eq!(*rig.session().tuning(), wanted);
}

#[test]
fn a_preset_brings_its_tuning_and_one_that_keeps_none_leaves_the_tuning_alone() {
    let mut rig = in_format_1();
    rig.click("Page: Keys");
    rig.save_as("A");
    rig.click("Save as…");
    rig.click("Keep the tuning");
    rig.enter("B");
    rig.load_tuning(FIVE_STEPS);
    rig.save_as("C");
    let folder = rig.folder.path().join("presets");
    let text = |name| fs::read_to_string(folder.join(format!("{name}.toml"))).unwrap();
    assert_eq!(
        ["A", "B", "C"].map(|name| text(name)[..10].to_owned()),
        ["format = 1", "format = 2", "format = 2"]
    );

    let (five, equal) = ("Five equal steps", "Equal temperament");
    for (arrow, name, tuning) in [
        ("Next", "Hurdy-gurdy", five),
        ("Previous", "C", five),
        ("Previous", "B", equal),
        ("Previous", "A", equal),
        ("Next", "B", equal),
        ("Next", "C", five),
    ] {
        rig.click(&format!("{arrow} instrument"));
        let pitches = rig.sound.receiver.setup.pitches().hertz;
        let is_octave = (pitches[65].unwrap() / pitches[60].unwrap() - 2.0).abs() < 1e-4;
        assert!(
            rig.name() == name && rig.tuning() == tuning && is_octave == (tuning == five),
            "{name}"
        );
    }
    // The project is still one that the first release opens whole.
    let fields = rig.session().params.serialize_fields();
    assert!(fields["instrument"].starts_with("format = 1") && fields["scl"] == FIVE_STEPS);
    rig.click("Browse instruments");
    rig.click("Category: User");
    rig.click("A");
    assert!(rig.name() == "A" && rig.tuning() == five);
}

#[test]
fn a_preset_that_its_tuning_makes_too_large_to_read_back_is_not_written() {
    let mut rig = Rig::factory();
    rig.click("Page: Keys");
    rig.load_tuning(&format!("{FIVE_STEPS}{}", "!".repeat((1 << 20) - 100)));
    rig.save_as("Huge");
    assert!(rig.says("1 MiB at most") && rig.presets().is_empty());
}
