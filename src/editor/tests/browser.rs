//! Finding a sound, and keeping one's own in order.

use std::fs;

use super::presets::MINE;
use super::*;
use crate::instrument::factory_sounds;

impl Rig {
    fn browsing() -> Self {
        let mut rig = Self::factory();
        rig.write("presets/Mine.toml", &format!("# My own.\n{MINE}"));
        rig.click("Browse instruments");
        rig
    }

    fn press_keys(&mut self, modifiers: Modifiers, keys: &[Key]) {
        for &key in keys {
            self.ui.key_press_modifiers(modifiers, key);
            self.run(4);
        }
    }

    fn search(&mut self, text: &str) {
        self.press_keys(Modifiers::COMMAND, &[Key::A]);
        self.event(Event::Text(text.to_owned()));
        self.run(2);
    }

    /// The sounds in the list, in order.
    fn listed(&self) -> Vec<String> {
        let rows = self.ui.query_all_by_role(egui::Role::ListBoxOption);
        let names = rows.filter_map(|row| row.accesskit_node().label());
        names.filter(|name| !name.starts_with("Category: ")).collect()
    }

    fn mine(&self, name: &str) -> String {
        fs::read_to_string(self.folder.path().join(format!("presets/{name}.toml"))).unwrap()
    }
}

#[test]
fn a_sound_is_found_tried_and_kept_from_the_keyboard() {
    let mut rig = Rig::browsing();
    assert!(rig.ui.state().is_typing && rig.listed().len() == factory_sounds().len() + 1);
    rig.search("bell");
    assert!(rig.has("Tesseract") && !rig.has("Cello"));
    rig.search("drone");
    let found = rig.listed();
    for (key, row) in
        [(Key::ArrowDown, 0), (Key::ArrowDown, 1), (Key::ArrowUp, 0), (Key::ArrowUp, 0)]
    {
        rig.press_keys(Modifiers::NONE, &[key]);
        assert_eq!(rig.playing().title(), found[row]);
    }
    rig.press_keys(Modifiers::NONE, &[Key::PageDown]);
    assert_eq!(rig.playing().title(), found[10.min(found.len() - 1)]);
    rig.press_keys(Modifiers::COMMAND, &[Key::Enter]);
    assert!(rig.has("Stop") && rig.has("Search"));
    rig.search("cello");
    rig.press_keys(Modifiers::NONE, &[Key::Enter]);
    assert!(rig.playing().title() == "Cello" && rig.has("Stage") && !rig.ui.state().is_typing);

    rig.click("Browse instruments");
    rig.event(Event::Text("mine".into()));
    rig.press_keys(Modifiers::NONE, &[Key::Tab]);
    assert!(rig.listed().is_empty() && rig.says("Nothing in Favourites matches"));
    rig.press_keys(Modifiers::NONE, &[Key::Tab]);
    assert_eq!(rig.listed(), ["Mine"]);
    rig.press_keys(Modifiers::SHIFT, &[Key::Tab]);
    assert!(rig.listed().is_empty());
    rig.press_keys(Modifiers::NONE, &[Key::Escape]);
    assert!(rig.playing().title() == "Cello" && rig.has("Stage"));
}

#[test]
fn a_factory_preset_leaves_the_slot_and_the_set_up_alone_and_the_project_holds_it_whole() {
    let (mut rig, wanted) = (Rig::browsing(), Instrument::factory("gurdy-in-g-and-c").unwrap());
    rig.search("cello");
    rig.click("Cello");
    rig.ui.state_mut().session.set(Param::Output, -9.0);
    rig.click("Search");
    rig.enter(wanted.title());
    assert!(*rig.playing() == wanted && rig.name() == wanted.title());
    let values = [Param::Instrument, Param::Output].map(|it| rig.session().value(it).round());
    assert_eq!(values, [12.0, -9.0]);
    let saved = &rig.session().params.serialize_fields()["instrument"];
    assert!(!crate::instrument::is_overlay(saved) && Instrument::from_toml(saved) == Ok(wanted));
}

#[test]
fn an_imported_overlay_is_kept_whole() {
    let mut rig = Rig::browsing();
    rig.import("short.toml", "format = 2\ninstrument = 'paper-sitar'\ntitle = 'Short'\ntrim = -1");
    assert!(rig.playing().title() == "Short" && rig.mine("short").contains("[[element]]"));
}

#[test]
fn tags_narrow_the_list_and_the_arrows_keep_to_it() {
    let mut rig = Rig::browsing();
    let tagged = |tags: &[&str]| -> Vec<_> {
        let all = factory_sounds().iter();
        let own =
            all.filter(|sound| tags.iter().all(|tag| sound.tags.iter().any(|own| own == tag)));
        own.map(|sound| sound.title.clone()).collect()
    };
    rig.click("Tag: bass");
    assert_eq!(rig.listed(), tagged(&["bass"]));
    for title in &tagged(&["bass"])[..2] {
        rig.click("Next instrument");
        assert_eq!(rig.playing().title(), title);
    }
    rig.click("Tag: bowed");
    assert_eq!(rig.listed(), tagged(&["bass", "bowed"]));
    rig.click("Show all");
    rig.click("Category: Research originals");
    assert_eq!(rig.listed(), ["Paper hurdy-gurdy", "Paper sitar", "Paper dulcimer"]);
}

#[test]
fn favourites_are_shared_with_other_instances_and_follow_a_new_name() {
    let mut rig = Rig::browsing();
    let file = rig.write("favourites.txt", "factory/harp\n");
    rig.click("Favourite: Hurdy-gurdy");
    rig.click("Category: User");
    rig.press_keys(Modifiers::COMMAND, &[Key::D]);
    rig.press_keys(Modifiers::COMMAND, &[Key::E]);
    rig.enter("Yours");
    rig.click("Category: Favourites");
    assert_eq!(rig.listed(), ["Hurdy-gurdy", "Harp", "Yours"]);
    rig.click("Favourite: Harp");
    assert_eq!(rig.listed(), ["Hurdy-gurdy", "Yours"]);
    assert_eq!(fs::read_to_string(file).unwrap(), "factory/hurdy-gurdy\nuser/Yours\n");
}

#[test]
fn a_preset_is_renamed_described_and_tagged_without_losing_its_comments_or_unsaved_work() {
    let mut rig = Rig::browsing();
    rig.write("presets/Taken.toml", MINE);
    rig.click("Category: User");
    rig.click("Mine");
    rig.ui.state_mut().session.set(Param::Decay, 3.0);
    rig.click("Edit Mine");
    rig.enter("taken");
    assert!(rig.says("already have a preset") && rig.mine("Taken") == MINE);
    for (field, text) in [
        ("Name", "MINE"),
        ("Description", "Soft."),
        ("Tags, with commas between them", "Pad, my best"),
    ] {
        rig.click(field);
        rig.search(text);
    }
    rig.click("Save");
    let (text, file) = (rig.mine("MINE"), Instrument::from_toml(&rig.mine("MINE")).unwrap());
    assert!(text.starts_with("# My own.") && rig.presets().len() == 2, "{text}");
    assert_eq!((file.title(), file.description()), ("MINE", "Soft."));
    assert!(file.tags() == ["pad", "my best"] && file.settings()[Param::Decay] == 1.0);
    assert_eq!(rig.name(), "MINE (edited)");
    rig.ui.state_mut().session.set(Param::Decay, 1.0);
    rig.click("Tag: my best");
    assert!(rig.name() == "MINE" && rig.listed() == ["MINE"]);
}

#[test]
fn a_deleted_preset_goes_to_the_bin_or_else_stays_and_the_sound_plays_on() {
    let mut rig = Rig::browsing();
    ["Category: User", "Mine", "Delete Mine", "Cancel"].into_iter().for_each(|it| rig.click(it));
    let mut delete = |bin| {
        rig.ui.state_mut().view.as_mut().unwrap().presets.bin = bin;
        ["Delete Mine", "Move to the bin"].into_iter().for_each(|label| rig.click(label));
        (rig.listed().len(), rig.says("It is full"))
    };
    assert_eq!(delete(|_| Err(crate::Error::new("It is full"))), (1, true));
    let moved =
        delete(|path| fs::rename(path, path.with_extension("bin")).map_err(crate::Error::new));
    assert!(moved.0 == 0 && rig.presets() == ["Mine.bin"] && rig.playing().title() == "Mine");
}
