use std::fs;
use std::time::{Instant, SystemTime};

use serde_json::{Value, json};

use super::*;
use crate::{Instrument, Param, Settings, Tuning};

/// An app without its window or audio.
struct App {
    params: Arc<HostParams>,
    autosave: Option<Autosave>,
}

impl App {
    fn open(folder: &Path) -> Self {
        let (params, _) = HostParams::new(&Settings::default());
        Self { autosave: Autosave::start(Some(folder), &params), params }
    }

    fn playing(folder: &Path, name: &str) -> Self {
        let app = Self::open(folder);
        app.params.shared.replace_instrument(Instrument::factory(name).unwrap()).unwrap();
        app
    }

    fn set(&self, param: Param, value: f32) {
        self.params.set_from_host(param, param.travel(value));
    }

    fn plays(&self, name: &str) -> bool {
        *self.params.shared.instrument() == Instrument::factory(name).unwrap()
    }

    fn message(&self) -> String {
        self.params.shared.message().unwrap_or_default()
    }
}

/// Makes a slot's sound older than any that is written from now on, however coarse the clock.
fn age(folder: &Path, slot: u32, hours: u64) {
    let file = fs::File::options().write(true).open(folder.join(format!("sound-{slot}.json")));
    file.unwrap().set_modified(SystemTime::now() - Duration::from_secs(3600 * hours)).unwrap();
}

#[test]
fn the_design_the_tuning_and_every_control_come_back_but_not_an_open_port() {
    let folder = tempfile::tempdir().unwrap();
    let mut first = App::open(folder.path());
    let mut random = fastrand::Rng::with_seed(1);
    Param::in_presets().for_each(|param| first.set(param, param.at_travel(random.f32())));
    first.set(Param::Instrument, 12.0);
    let shared = &first.params.shared;
    let design = shared.instrument().to_toml().replace("Cello", "Not saved");
    shared.replace_instrument(Instrument::from_toml(&design).unwrap()).unwrap();
    shared.replace_tuning(Tuning::default().with_scale("fifths\n1\n3/2\n").unwrap());
    shared.set_saved_text("baseline", "as it was".into());
    shared.devices().osc.configure("0".parse().unwrap());
    first.autosave = None;

    let second = App::open(folder.path());
    let shared = &second.params.shared;
    assert_eq!((shared.instrument().to_toml(), second.message()), (design, String::new()));
    assert_eq!(shared.tuning().description(), "fifths");
    assert_eq!(shared.saved_text("baseline").as_deref(), Some("as it was"));
    for &param in Param::ALL {
        let [before, after] = [&first, &second].map(|app| param.travel(app.params.value(param)));
        assert!((before - after).abs() < 1e-6, "{param:?}: {before} became {after}");
    }
    assert!(!shared.devices().osc.status().settings.is_on);
}

#[test]
fn two_apps_keep_a_sound_each_and_the_one_changed_last_is_reopened_first() {
    let folder = tempfile::tempdir().unwrap();
    let folder = folder.path();
    drop((App::playing(folder, "cello"), App::playing(folder, "koto")));
    for (older, newer, names) in [(1, 2, ["koto", "cello"]), (2, 1, ["cello", "koto"])] {
        age(folder, older, 2);
        age(folder, newer, 1);
        let apps = [(); 3].map(|()| App::open(folder));
        assert!(apps[0].plays(names[0]) && apps[1].plays(names[1]) && apps[2].plays("hurdy-gurdy"));
        // The third was closed last, but nothing was done in it.
        drop(apps);
        assert!(App::open(folder).plays(names[0]));
    }
}

#[test]
fn a_damaged_sound_is_set_aside_with_a_message_that_says_where() {
    let folder = tempfile::tempdir().unwrap();
    let (folder, file) = (folder.path(), folder.path().join("sound-1.json"));
    drop(App::playing(folder, "cello"));
    let whole = fs::read_to_string(&file).unwrap();
    let damaged = [
        whole[..whole.len() / 2].to_owned(),
        String::new(),
        whole.replace("[[element]]", "[[elem"),
        whole.replace("\"fields\": {", "\"fields\": { \"scl\": \"cut\\n12\","),
    ];
    for (number, text) in (1..).zip(&damaged) {
        fs::write(&file, text).unwrap();
        let app = App::open(folder);
        let (message, name) = (app.message(), format!("sound-1.damaged-{number}.json"));
        assert!(message.contains("is damaged") && message.contains(&name), "{message}");
        assert!(app.plays("hurdy-gurdy"));
        app.set(Param::Instrument, 16.0);
        drop(app);
        let app = App::open(folder);
        assert!(app.plays("koto") && app.message().is_empty());
    }
    for (number, text) in (1..).zip(damaged) {
        let name = format!("sound-1.damaged-{number}.json");
        assert_eq!(fs::read_to_string(folder.join(name)).unwrap(), text);
    }
}

#[test]
fn a_newer_versions_sound_stays_where_that_version_will_find_it() {
    for (section, key, value) in [
        ("fields", "format", json!("99")),
        ("fields", "instrument", json!("format = 99")),
        ("params", "hologram", json!({ "f32": 1.0 })),
    ] {
        let folder = tempfile::tempdir().unwrap();
        let (folder, file) = (folder.path(), folder.path().join("sound-1.json"));
        drop(App::playing(folder, "cello"));
        let mut newer: Value = serde_json::from_slice(&fs::read(&file).unwrap()).unwrap();
        newer[section][key] = value;
        fs::write(&file, newer.to_string()).unwrap();
        age(folder, 1, 1);
        let message = App::playing(folder, "koto").message();
        assert!(message.contains("newer version") && message.contains("sound-1.json"), "{message}");
        let app = App::open(folder);
        assert!(app.plays("koto") && app.message().is_empty());
        assert_eq!(fs::read_to_string(&file).unwrap(), newer.to_string());
    }
}

#[test]
fn a_folder_that_cannot_be_written_gets_a_message_and_is_tried_again() {
    let home = tempfile::tempdir().unwrap();
    let folder = home.path().join("autosave");
    fs::write(&folder, "a file where the folder should be").unwrap();
    assert!(App::open(&folder).message().contains("cannot keep its sound"));

    fs::remove_file(&folder).unwrap();
    let app = App::open(&folder);
    fs::create_dir(folder.join("sound-1.json")).unwrap();
    app.set(Param::Instrument, 16.0);
    let start = Instant::now();
    while !app.message().contains("cannot keep its sound") {
        assert!(start.elapsed() < Duration::from_secs(90), "no message came");
        thread::sleep(Duration::from_millis(10));
    }
    fs::remove_dir(folder.join("sound-1.json")).unwrap();
    drop(app);
    assert!(App::open(&folder).plays("koto"));
}

#[test]
fn an_app_that_has_reopened_its_sound_still_asks_for_the_morph() {
    let folder = tempfile::tempdir().unwrap();
    drop(App::playing(folder.path(), "cello"));
    let mut defaults = Settings::default();
    defaults.set(Param::Morph, 1.0);
    let (params, _) = HostParams::new(&defaults);
    let app = App { autosave: Autosave::start(Some(folder.path()), &params), params };
    assert!(app.plays("cello") && app.params.is_on(Param::Morph));
}
