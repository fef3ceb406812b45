//! The `bourdon` command, run as a user runs it.

#[cfg(all(feature = "standalone", target_os = "linux"))]
mod app;
mod bench;
#[cfg(all(feature = "standalone", target_os = "linux"))]
mod desktop;
#[cfg(unix)]
#[path = "../../src/devices/morph/emulator/mod.rs"]
pub mod emulator;
mod gallery;
#[path = "../../src/editor/tests/landmarks.rs"]
pub mod landmarks;
mod mistakes;
#[cfg(unix)]
mod morph;
mod render;
#[cfg(all(feature = "standalone", target_os = "linux"))]
mod wine;

use std::fs;
use std::process::{Command, Output};

/// Key 69 from half a second to one second.
const SONG: &[u8] =
    b"MThd\0\0\0\x06\0\0\0\x01\0\x60MTrk\0\0\0\x0c\x60\x90\x45\x64\x60\x80\x45\0\0\xff\x2f\0";

/// An empty folder, but for `song.mid`, to run commands in.
struct Folder(tempfile::TempDir);

impl Folder {
    fn new() -> Self {
        let folder = Self(tempfile::tempdir().unwrap());
        folder.write("song.mid", SONG);
        folder
    }

    fn write(&self, name: &str, contents: impl AsRef<[u8]>) {
        fs::write(self.0.path().join(name), contents).unwrap();
    }

    fn run(&self, arguments: &str) -> Output {
        let mut command = Command::new(env!("CARGO_BIN_EXE_bourdon"));
        command.args(arguments.split_whitespace()).current_dir(&self.0).env_remove("DISPLAY");
        command.output().unwrap()
    }

    /// What a command prints. It must succeed, with nothing on standard error.
    #[track_caller]
    fn print(&self, arguments: &str) -> String {
        let output = self.run(arguments);
        let complaint = String::from_utf8_lossy(&output.stderr);
        assert!(output.status.success() && complaint.is_empty(), "{arguments}: {complaint}");
        String::from_utf8(output.stdout).unwrap()
    }

    /// The interleaved samples and the rate that `bourdon render` writes.
    #[track_caller]
    fn render(&self, arguments: &str) -> (Vec<f32>, usize) {
        self.print(&format!("render {arguments} -o out.wav"));
        let reader = hound::WavReader::open(self.0.path().join("out.wav")).unwrap();
        let spec = reader.spec();
        assert_eq!(spec.channels, 2);
        (reader.into_samples().map(Result::unwrap).collect(), spec.sample_rate as usize)
    }
}

#[test]
fn list_gives_each_instrument_its_slot_and_range() {
    let folder = Folder::new();
    let list: Vec<serde_json::Value> = serde_json::from_str(&folder.print("list --json")).unwrap();
    let table = folder.print("list");
    assert_eq!(table.lines().count(), list.len() + 1);
    for (slot, name) in ["hurdy-gurdy", "bowed-sitar", "hammered-dulcimer"].into_iter().enumerate()
    {
        let entry = &list[slot];
        assert!(entry["name"] == name && entry["slot"] == slot && entry["pitched"] == true);
        assert!(entry["title"].is_string() && entry["low"].as_u64() < entry["high"].as_u64());
        assert!(table.contains(name));
    }
}

#[test]
fn list_with_presets_gives_every_sound_and_a_preset_renders_by_name_as_by_its_file() {
    let folder = Folder::new();
    let read =
        |words| serde_json::from_str::<Vec<serde_json::Value>>(&folder.print(words)).unwrap();
    let (slots, sounds) = (read("list --json"), read("list --presets --json"));
    assert_eq!(folder.print("list --presets").lines().count(), sounds.len() + 1);
    assert!(slots.iter().all(|slot| sounds.iter().any(|sound| sound["name"] == slot["name"])));
    for sound in &sounds {
        assert!(slots.iter().any(|slot| slot["name"] == sound["instrument"]), "{sound}");
        assert!(sound["title"].is_string() && sound["description"].is_string(), "{sound}");
        assert!(sound["tags"].is_array(), "{sound}");
    }
    folder.write("mine.toml", include_str!("../../presets/sounds/gurdy-in-g-and-c.toml"));
    let [by_name, by_file, instrument] = ["gurdy-in-g-and-c", "mine.toml", "hurdy-gurdy"]
        .map(|name| folder.render(&format!("{name} song.mid --tail 0")));
    assert!(by_name == by_file && by_name != instrument);
}

#[test]
fn a_path_may_hold_spaces_and_any_letters() {
    let folder = Folder::new();
    let inner = folder.0.path().join("Mes été ノート");
    fs::create_dir(&inner).unwrap();
    let [file, song, wav] =
        ["vielle à.toml", "Пісня 1.mid", "prise ü.wav"].map(|it| inner.join(it));
    fs::write(&file, include_str!("../../presets/paper-sitar.toml")).unwrap();
    fs::write(&song, SONG).unwrap();
    let mut render = Command::new(env!("CARGO_BIN_EXE_bourdon"));
    assert!(
        render.arg("render").args([file, song]).arg("-o").arg(&wav).status().unwrap().success()
    );
    let samples = hound::WavReader::open(wav).unwrap().into_samples::<f32>().map(Result::unwrap);
    assert!(samples.eq(folder.render("paper-sitar song.mid").0));
}

#[test]
fn check_reports_on_a_file_as_on_its_factory_twin() {
    let folder = Folder::new();
    folder.write("mine.toml", include_str!("../../presets/bowed-sitar.toml"));
    let report = folder.print("check mine.toml");
    assert!(report.lines().count() > 3);
    assert_eq!(report, folder.print("check Bowed-Sitar"));
}
