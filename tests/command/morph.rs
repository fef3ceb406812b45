//! `bourdon morph`, against an emulated Morph.

use std::process::{Command, Output, Stdio};

use crate::Folder;
use crate::emulator::{Emulator, Firmware};

/// The command, with the folder's `morph` as the only port it could find.
fn command(folder: &Folder, arguments: &str) -> Command {
    let home = folder.0.path();
    let mut command = Command::new(env!("CARGO_BIN_EXE_bourdon"));
    command.arg("morph").args(arguments.split_whitespace()).current_dir(home).envs([
        ("BOURDON_MORPH_PORTS", &*home.join("morph")),
        ("HOME", home),
        ("XDG_CONFIG_HOME", home),
    ]);
    command
}

fn run(folder: &Folder, arguments: &str) -> Output {
    command(folder, arguments).output().unwrap()
}

fn plug_in(folder: &Folder, port: &str) -> Emulator {
    let morph = Emulator::plug_in(&folder.0.path().join(port), Firmware::new("SM1")).unwrap();
    morph.device().press(0, [0.25, 0.9], 126.0);
    morph
}

#[test]
fn it_shows_the_device_and_its_touches_and_records_them() {
    let folder = Folder::new();
    let _morph = plug_in(&folder, "named");
    let output = run(&folder, "--port named --seconds 4 --sensitivity 2 -o take.wav");
    let shown = String::from_utf8(output.stdout).unwrap();
    for expected in [
        "named: Morph SM1 (firmware 0.19.298, role first) is playing alone at sensitivity 2",
        "wheel, going up: A2 E3 A3 E4 A4",
        "touch at x 0.25, y 0.90,  126 g: wheel A2",
    ] {
        assert!(shown.contains(expected), "{shown}");
    }
    let reader = hound::WavReader::open(folder.0.path().join("take.wav")).unwrap();
    assert_eq!(reader.duration(), 4 * 48_000);
    assert!(reader.into_samples::<f32>().any(|sample| sample.unwrap().abs() > 0.01));
}

#[test]
fn a_recording_follows_the_mappings_from_the_morphs_axes() {
    let folder = Folder::new();
    let _morph = plug_in(&folder, "morph");
    let hum = "format = 1
        element = [{ name = 'it', note = 'A3' }]
        exciter = [{ kind = 'sine', on = 'it', always = true }]
        mapping = [{ source = 'morph x', on = 'it', target = 'level', range = [0, 0] }]";
    folder.write("hum.toml", hum);
    assert!(!run(&folder, "--instrument hum.toml --seconds 1 -o hum.toml").status.success());
    assert!(run(&folder, "--instrument hum.toml --seconds 4 -o take.wav").status.success());
    let reader = hound::WavReader::open(folder.0.path().join("take.wav")).unwrap();
    let samples: Vec<f32> = reader.into_samples().map(Result::unwrap).collect();
    let is_heard = |part: &[f32]| part.iter().any(|sample| sample.abs() > 1e-5);
    assert!(is_heard(&samples) && !is_heard(&samples[samples.len() - 4800..]));
}

#[test]
fn a_role_given_on_the_command_line_is_remembered() {
    let folder = Folder::new();
    run(&folder, "--role sm1=none --seconds 0.1");
    let morph = plug_in(&folder, "morph");
    let output = run(&folder, "--seconds 3");
    assert!(String::from_utf8_lossy(&output.stdout).contains("role none) is left alone"));
    assert!(output.status.success() && morph.device().written.is_empty());
}

#[test]
fn with_no_morph_or_a_bad_option_it_says_why_and_writes_nothing() {
    let folder = Folder::new();
    for (arguments, cause) in [
        ("--seconds 1", "No Morph found"),
        ("--seconds 1 --port absent", "absent: there is no such port"),
        ("--seconds 2 --port song.mid", "song.mid: the Morph cannot be opened"),
        ("--seconds -1", "`--seconds`: -1 is out of range"),
        ("--sensitivity 0", "`--sensitivity`: 0 is out of range"),
        ("--role SM1=secnd", "did you mean `second`?"),
        ("--instrument hurdy", "did you mean `hurdy-gurdy`?"),
    ] {
        let output = run(&folder, &format!("{arguments} -o take.wav"));
        let complaint = String::from_utf8_lossy(&output.stderr);
        assert!(!output.status.success() && complaint.contains(cause), "{arguments}: {complaint}");
        assert!(!folder.0.path().join("take.wav").exists());
    }
}

#[test]
fn ctrl_c_keeps_the_recording_and_leaves_the_morph_dark_and_idle() {
    let folder = Folder::new();
    let morph = plug_in(&folder, "morph");
    let child = command(&folder, "-o take.wav").stdout(Stdio::piped()).spawn().unwrap();
    assert!(morph.delivers(20));
    Command::new("sh").args(["-c", &format!("kill -INT {}", child.id())]).status().unwrap();
    assert!(child.wait_with_output().unwrap().status.success());
    assert!(hound::WavReader::open(folder.0.path().join("take.wav")).unwrap().duration() > 0);
    let device = morph.device();
    assert!(!device.is_scanning() && device.leds == [0; 24]);
}
