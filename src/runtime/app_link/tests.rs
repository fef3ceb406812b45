use std::fs;
use std::path::Path;

use super::*;

fn open(file: &Path) -> (AppLink, Option<String>) {
    AppLink::open(Some(file.to_owned()), RepaintNotifier::new())
}

#[test]
fn every_choice_made_in_the_window_is_there_at_the_next_start() {
    let folder = tempfile::tempdir().unwrap();
    let file = folder.path().join("new/app.toml");
    let chosen = Choices {
        key_layout: KeyLayout::Azerty,
        recordings: Some("Prises de son/été".into()),
        audio: AudioChoice {
            system: Some(AudioSystem::CoreAudio),
            sample_rate: Some(96_000),
            buffer: Some(64),
            device: Some(AudioDevice { id: r#"{0.0}\"x""#.into(), name: "スピーカー".into() }),
        },
        midi: MidiChoice {
            output: Some("Synth".into()),
            filter: None,
            inputs: [("Pads 1.2".into(), false)].into(),
        },
    };
    let (link, problem) = open(&file);
    assert_eq!((link.choices(), problem), (Choices::default(), None));
    link.choose(|choices| *choices = chosen.clone()).unwrap();
    assert_eq!(open(&file).0.choices(), chosen);
}

#[test]
fn the_command_lines_options_are_not_remembered_with_other_choices() {
    let folder = tempfile::tempdir().unwrap();
    let file = folder.path().join("app.toml");
    let link = open(&file).0;
    link.choose_for_this_run(|choices| {
        choices.audio.system = Some(AudioSystem::Dummy);
        (choices.midi.output, choices.midi.filter) = (Some("Loop".into()), Some("keys".into()));
    });
    link.choose(|choices| choices.audio.buffer = Some(64)).unwrap();
    link.choose(|choices| _ = choices.midi.inputs.insert("Pads".into(), true)).unwrap();
    let midi = MidiChoice { inputs: [("Pads".into(), true)].into(), ..MidiChoice::default() };
    assert_eq!(open(&file).0.choices(), Choices { midi, ..Choices::default() });
}

#[test]
fn settings_that_cannot_be_read_or_written_are_named_and_the_app_goes_on() {
    let folder = tempfile::tempdir().unwrap();
    let file = folder.path().join("app.toml");
    fs::write(&file, "[audio]\nbuffer = 'large'").unwrap();
    let (link, problem) = open(&file);
    assert!(problem.unwrap().contains("app.toml") && link.choices() == Choices::default());

    let link = open(&file.join("under a file")).0;
    assert!(link.choose(|choices| choices.audio.buffer = Some(64)).is_err());
    assert_eq!(link.choices().audio.buffer, Some(64));
}

#[test]
fn every_input_but_a_loop_is_heard_unless_it_is_named_or_switched() {
    let names = ["Keystation 49", "Midi Through Port-0", "Bourdon:output", "IAC Bus 1"];
    let mut midi = MidiChoice { output: Some("IAC Bus 1".into()), ..MidiChoice::default() };
    assert_eq!(names.map(|name| midi.hears(name)), [true, false, false, false]);
    midi.filter = Some("through".into());
    assert_eq!(names.map(|name| midi.hears(name)), [false, true, false, false]);
    midi.inputs = [(names[1].into(), false), (names[3].into(), true)].into();
    assert_eq!(names.map(|name| midi.hears(name)), [false, false, false, true]);
}
