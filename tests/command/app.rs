//! The app, on an X server of its own, from one start to the next.

use std::fs;
use std::time::{Duration, Instant};

use serde_json::Value;

use crate::desktop::{Desktop, Killed, SoundCard, eventually, rate_of_a4_in};
use crate::landmarks::{OUTPUT_VALUE, PREVIOUS};

const BOURDON: &str = env!("CARGO_BIN_EXE_bourdon");

impl Desktop {
    fn start(&self, options: &str) -> Killed {
        self.open(&mut self.command(BOURDON, options))
    }

    fn saved(&self) -> Value {
        let file = self.path("bourdon/autosave/sound-1.json");
        // It is never seen half written.
        fs::read(file).map_or(Value::Null, |bytes| serde_json::from_slice(&bytes).unwrap())
    }

    /// Repeats an action until the saved sound passes a test, since a slow frame may miss it.
    #[track_caller]
    fn until(&self, action: impl Fn(), is_done: impl Fn(&Value) -> bool) {
        for _ in 0..20 {
            action();
            let start = Instant::now();
            while start.elapsed() < Duration::from_secs(5) {
                if is_done(&self.saved()) {
                    return;
                }
                std::thread::sleep(Duration::from_millis(20));
            }
        }
        panic!("the saved sound is still {}", self.saved()["params"]);
    }

    /// Types a value for the output level, and waits until it is saved.
    #[track_caller]
    fn attenuate(&self, decibels: u8) {
        let enter = || {
            self.click(OUTPUT_VALUE);
            self.xdotool(&format!("key --delay 100 minus {decibels} Return"));
        };
        self.until(enter, |saved| output(saved) == -i32::from(decibels));
    }
}

fn output(saved: &Value) -> i32 {
    saved["params"]["output"]["f32"].as_f64().unwrap_or(0.0).round() as i32
}

#[test]
fn the_app_reopens_with_its_sound_after_being_killed_and_undoes_from_the_keyboard() {
    let desktop = Desktop::new();
    let app = desktop.start("-b dummy");
    desktop.attenuate(6);
    let first = desktop.saved()["fields"]["instrument"].clone();
    desktop.until(|| desktop.click(PREVIOUS), |saved| saved["fields"]["instrument"] != first);
    drop(app);
    let killed = desktop.saved();

    // What is saved after a change shows what the app had opened with.
    let _app = desktop.start("-b dummy");
    desktop.attenuate(9);
    assert_eq!(desktop.saved()["fields"]["instrument"], killed["fields"]["instrument"]);
    for (keys, level) in [("ctrl+z", -6), ("ctrl+shift+z", -9), ("ctrl+z", -6), ("ctrl+y", -9)] {
        desktop.until(|| desktop.xdotool(&format!("key {keys}")), |saved| output(saved) == level);
    }
}

#[test]
fn the_remembered_card_plays_whenever_it_is_plugged_in_and_a_recording_outlasts_it() {
    let desktop = Desktop::new();
    let settings = "[audio]\nsystem = 'alsa'\nsample_rate = 44100\nbuffer = 512\n\
                    device = { id = 'card', name = 'Test card' }";
    fs::create_dir(desktop.path("bourdon")).unwrap();
    fs::write(desktop.path("bourdon/app.toml"), settings).unwrap();
    let mut app = desktop.start("");
    let card = SoundCard::plug_in(&desktop, "card", 44_100);
    desktop.play_a4(&card);

    let file = desktop.record();
    let length = || hound::WavReader::open(&file).map_or(0, |reader| reader.duration());
    drop(card);
    let unplugged_at = length();
    eventually("the recording to go on", || length() > unplugged_at + 2 * 44_100);
    desktop.play_a4(&SoundCard::plug_in(&desktop, "card", 44_100));
    assert_eq!(app.interrupt().code(), Some(130));
    assert_eq!(rate_of_a4_in(&file), 44_100);
}

#[test]
fn options_name_a_card_for_one_run_and_quitting_finishes_the_recording() {
    let desktop = Desktop::new();
    let card = SoundCard::plug_in(&desktop, "card", 32_000);
    let refusal = desktop.command(BOURDON, "--output-device nothing").output().unwrap();
    let message = String::from_utf8_lossy(&refusal.stderr);
    assert!(refusal.status.code() == Some(1) && message.contains("\n  Test card"), "{message}");

    let mut app = desktop.start("--output-device card -r 32000 -p 128");
    desktop.play_a4(&card);
    let file = desktop.record();
    desktop.play_a4(&card);
    desktop.xdotool("key --delay 200 ctrl+q");
    assert!(app.ending().success() && !desktop.path("bourdon/app.toml").exists());
    assert_eq!(rate_of_a4_in(&file), 32_000);
}

#[test]
fn the_app_ends_and_says_why_if_its_window_cannot_open() {
    let desktop = Desktop::new();
    let mut app = desktop.command(BOURDON, "-b dummy");
    // The server has no such screen.
    let display = app.get_envs().find(|(name, _)| *name == "DISPLAY").unwrap().1.unwrap();
    let display = format!("{}.9", display.display());
    let log = fs::File::create(desktop.path("log")).unwrap();
    let mut app = Killed(app.env("DISPLAY", display).stderr(log).spawn().unwrap());
    assert_eq!(app.ending().code(), Some(1));
    let log = fs::read_to_string(desktop.path("log")).unwrap();
    assert!(log.contains("bourdon: the window cannot open"), "{log}");
}
