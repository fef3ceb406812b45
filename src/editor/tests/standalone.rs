//! The app's own controls, with a test in the place of its devices.

use super::*;
use crate::editor::geometry::SMALLEST_SIZE;
use crate::runtime::app_link::*;

const ZITHER: &str = "[[element]]\nname = \"string\"\nnotes = [\"C3\", \"C4\", \"C5\", \"C6\"]\n";

fn device(name: &str) -> AudioDevice {
    AudioDevice { id: name.to_lowercase(), name: name.into() }
}

fn playback(system: AudioSystem) -> OutputState {
    OutputState::Playing(Playback {
        system,
        device: "Speakers".into(),
        sample_rate: 48_000,
        buffer: 256,
        sample_rates: vec![44_100, 48_000],
        buffers: vec![96, 256],
        dropouts: 0,
    })
}

impl Rig {
    /// The app's window at its smallest, playing through the first of two devices.
    fn app(instrument: &Instrument) -> (Self, Arc<AppLink>) {
        let mut rig = Self::sized(instrument, SMALLEST_SIZE);
        let link = Arc::new(rig.next_start());
        link.report(|status| {
            status.systems = vec![AudioSystem::Alsa, AudioSystem::Jack];
            status.devices = vec![device("Speakers"), device("Interface")];
            status.output = playback(AudioSystem::Alsa);
        });
        rig.ui.state_mut().session.app_link = Some(Arc::clone(&link));
        rig.run(2);
        (rig, link)
    }

    fn next_start(&self) -> AppLink {
        AppLink::open(Some(self.folder.path().join("app.toml")), Default::default()).0
    }

    fn choose(&mut self, list: &str, option: &str) {
        self.click(list);
        self.click(&format!("{list} > {option}"));
    }

    fn letter(&mut self, key: Key, pressed: bool) {
        let modifiers = self.modifiers;
        self.event(Event::Key { key, physical_key: None, pressed, repeat: false, modifiers });
    }

    fn tap(&mut self, key: Key) {
        self.letter(key, true);
        self.letter(key, false);
    }

    /// The keys that the engine holds, once any release is due.
    fn held_notes(&mut self) -> Vec<u8> {
        self.run(6);
        let keys = self.session().remote.picture().snapshot.keys;
        (0..128).filter(|key| keys >> key & 1 == 1).collect()
    }
}

#[test]
fn a_plugins_window_has_none_of_it_and_its_letters_play_nothing() {
    let mut rig = Rig::new(&instrument(ZITHER));
    rig.letter(Key::A, true);
    assert!(rig.held_notes().is_empty() && !rig.has("Record") && !rig.has("Audio and MIDI"));
}

#[test]
fn with_no_output_it_says_so_and_offers_a_choice_that_is_remembered() {
    let (mut rig, link) = Rig::app(&instrument(ZITHER));
    assert!(!rig.says("There is no sound"));
    link.report(|status| status.output = OutputState::Failed("Speakers is not connected.".into()));
    rig.run(2);
    assert!(rig.says("There is no sound. Speakers is not connected."));
    rig.click("Choose an output…");
    assert!(link.is_choosing());
    rig.choose("Output device", "Interface");
    link.report(|status| status.output = playback(AudioSystem::Alsa));
    rig.choose("Sample rate", "44100 Hz");
    rig.choose("Buffer", "96 samples (2.0 ms)");
    rig.click("Done");
    assert!(!rig.says("There is no sound") && !link.is_choosing());
    let (device, sample_rate, buffer) = (Some(device("Interface")), Some(44_100), Some(96));
    let chosen = AudioChoice { system: None, device, sample_rate, buffer };
    assert_eq!([link.choices().audio, rig.next_start().choices().audio], [chosen.clone(), chosen]);

    // Another system has other devices, and JACK has none.
    rig.click("Audio and MIDI");
    rig.choose("Audio system", "JACK");
    link.report(|status| status.output = playback(AudioSystem::Jack));
    rig.run(2);
    assert!(link.choices().audio.device.is_none() && !rig.has("Buffer") && rig.says("JACK sets"));
}

#[test]
fn midi_inputs_are_switched_and_an_output_is_chosen_and_a_busy_port_is_explained() {
    let (mut rig, link) = Rig::app(&instrument(ZITHER));
    link.report(|status| {
        status.midi.inputs =
            vec![("Keys".into(), PortState::Open), ("Pads".into(), PortState::Busy)];
        status.midi.outputs = vec!["Synth".into()];
    });
    rig.click("Audio and MIDI");
    assert!(rig.says("Pads is in use by another program"));
    rig.click("Listen to Keys");
    rig.choose("MIDI output", "Synth");
    let midi = rig.next_start().choices().midi;
    assert!(!midi.hears("Keys") && midi.hears("Pads") && midi.output.unwrap() == "Synth");
    link.report(|status| status.midi.outputs.clear());
    rig.run(2);
    assert!(rig.says("Synth is not connected."));
}

#[test]
fn a_recording_is_started_timed_and_stopped_and_its_file_is_named() {
    let (mut rig, link) = Rig::app(&instrument(ZITHER));
    rig.click("Record");
    link.report(|status| status.recorded_seconds = Some(65));
    rig.run(2);
    assert_eq!(rig.ui.get_by_label("Stop recording").value().unwrap(), "Stop  1:05");
    // Ctrl has been let go by the time of the frame.
    let (key, modifiers) = (Key::R, Modifiers::COMMAND);
    rig.event(Event::Key { key, physical_key: None, pressed: true, repeat: false, modifiers });
    assert!(!link.is_recording());
    let take = Take { files: vec!["takes/Harp 001.wav".into()], seconds: 65.2, lost_seconds: 0.5 };
    link.report(|status| status.finished = Some(take));
    rig.run(2);
    assert!(rig.says("Recorded 1:05 to takes/Harp 001.wav. The disk was too slow, so 0.50 s"));
    rig.click("Dismiss the recording's note");
    assert!(!rig.says("Recorded"));
}

#[test]
fn the_folder_for_recordings_is_typed_and_must_be_a_whole_path() {
    let (mut rig, link) = Rig::app(&instrument(ZITHER));
    rig.ui.set_size(DEFAULT_SIZE);
    rig.run(3);
    rig.click("Audio and MIDI");
    let folder = rig.folder.path().join("mes prises");
    for (typed, taken) in
        [("takes".into(), None), (format!("\"{}\"", folder.display()), Some(folder))]
    {
        rig.click("Folder for recordings");
        rig.enter(&typed);
        assert_eq!(rig.says("Give the folder's whole path."), taken.is_none());
        assert_eq!(link.choices().recordings, taken);
    }
}

#[test]
fn letters_play_notes_in_the_octave_and_layout_that_are_chosen() {
    let (mut rig, link) = Rig::app(&instrument(ZITHER));
    [Key::A, Key::E, Key::K].into_iter().for_each(|key| rig.letter(key, true));
    assert!(rig.held_notes() == [60, 63, 72] && rig.listen(10) > -50.0);
    // A held key keeps its note, whatever the octave does meanwhile.
    [Key::Z, Key::C, Key::C].into_iter().for_each(|key| rig.tap(key));
    [Key::A, Key::E, Key::K].into_iter().for_each(|key| rig.letter(key, false));
    assert!(rig.held_notes().is_empty() && rig.has("A plays C3, velocity 64"));

    link.choose_for_this_run(|choices| choices.key_layout = KeyLayout::Azerty);
    [Key::A, Key::Q, Key::Z].into_iter().for_each(|key| rig.letter(key, true));
    assert_eq!(rig.held_notes(), [48, 49]);
}

#[test]
fn the_letters_follow_an_instrument_whose_range_lies_elsewhere() {
    let (rig, _) =
        Rig::app(&instrument("[[element]]\nname = \"bass\"\nnotes = [\"E1\", \"D3\"]\n"));
    assert!(rig.says("A plays C2"));
}

#[test]
fn a_key_that_x11_repeats_is_struck_once() {
    let heard = |repeats: bool| {
        let mut rig = Rig::app(&instrument(ZITHER)).0;
        rig.letter(Key::A, true);
        for _ in 0..10 {
            match repeats {
                true => [false, true].into_iter().for_each(|pressed| rig.letter(Key::A, pressed)),
                false => rig.run(2),
            }
        }
        rig.heard
    };
    let held = heard(false);
    assert!(held.iter().any(|sample| *sample != 0.0) && heard(true) == held);
}

#[test]
fn no_note_hangs_and_none_is_played_by_a_shortcut_or_by_typing() {
    let (mut rig, _) = Rig::app(&instrument(ZITHER));
    let endings = [
        Event::WindowFocused(false),
        Event::Text("S".into()),
        Event::ModifiersChanged(Modifiers::SHIFT),
    ];
    for ending in endings {
        rig.letter(Key::A, true);
        assert_eq!(rig.held_notes(), [60]);
        rig.event(ending.clone());
        assert!(rig.held_notes().is_empty());
        assert_eq!(rig.says("Caps Lock"), matches!(ending, Event::Text(_)));
    }
    rig.hold(Modifiers::COMMAND);
    rig.letter(Key::Y, true);
    rig.hold(Modifiers::NONE);
    rig.click("Output value");
    rig.letter(Key::D, true);
    assert!(rig.ui.state().is_typing && rig.held_notes().is_empty());
}
