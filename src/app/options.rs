//! What the command line asks of the app, for this run only.

use super::audio;
use super::midi::{self, Ports};
use crate::devices::osc::OscSettings;
use crate::error::Error;
use crate::runtime::app_link::{AppLink, AudioChoice, AudioSystem};

/// Whatever is `None` is as it was last chosen in the window.
#[derive(Default)]
pub(crate) struct RunOptions {
    /// `Some(None)` asks for JACK if it is running, and otherwise for the native system.
    pub system: Option<Option<AudioSystem>>,
    pub output_device: Option<String>,
    pub sample_rate: Option<u32>,
    pub buffer: Option<u32>,
    pub midi_input: Option<String>,
    pub midi_output: Option<String>,
    pub jack_midi_input: Option<String>,
    pub osc: Option<OscSettings>,
    pub autosave: bool,
}

impl RunOptions {
    /// Lays the options over the remembered choices. A name that is not there is an error, which lists
    /// those that are.
    pub(super) fn apply(&self, link: &AppLink, ports: &impl Ports) -> Result<(), Error> {
        let mut choices = link.choices();
        let audio = &mut choices.audio;
        if let Some(system) = self.system.filter(|system| *system != audio.system) {
            system.map(audio::require).transpose().map_err(|error| error.at("--backend"))?;
            *audio = AudioChoice { system, ..AudioChoice::default() };
        }
        if let Some(name) = &self.output_device {
            let has_devices =
                |system: &AudioSystem| ![AudioSystem::Jack, AudioSystem::Dummy].contains(system);
            let other = audio.system.filter(has_devices).unwrap_or(AudioSystem::NATIVE);
            let system = self.system.flatten().unwrap_or(other);
            if has_devices(&system) {
                let device = audio::find(system, name).map_err(|e| e.at("--output-device"))?;
                (audio.system, audio.device) = (Some(system), Some(device));
            }
        }
        audio.sample_rate = self.sample_rate.or(audio.sample_rate);
        audio.buffer = self.buffer.or(audio.buffer);

        if let Some(name) = &self.midi_output {
            let found = midi::find_output(ports, name).map_err(|e| e.at("--midi-output"))?;
            choices.midi.output = Some(found);
        }
        if self.midi_input.is_some() {
            choices.midi.filter.clone_from(&self.midi_input);
            choices.midi.inputs.clear();
        }
        link.choose_for_this_run(|current| *current = choices);
        Ok(())
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::app::midi::FakePorts;
    use crate::runtime::app_link::{AudioDevice, Choices};

    fn remembered() -> AudioChoice {
        let device = Some(AudioDevice { id: "1".into(), name: "Interface".into() });
        AudioChoice {
            system: Some(AudioSystem::NATIVE),
            device,
            buffer: Some(64),
            sample_rate: None,
        }
    }

    fn applied(options: RunOptions) -> Result<Choices, String> {
        let (link, ports) = (AppLink::default(), FakePorts::default());
        ports.plug_in_output("Synth:Synth MIDI 1 24:0");
        link.choose_for_this_run(|choices| {
            choices.audio = remembered();
            choices.midi.inputs.insert("Pads".into(), true);
        });
        options.apply(&link, &ports).map(|()| link.choices()).map_err(|error| error.to_string())
    }

    #[test]
    fn an_option_replaces_only_the_choices_that_it_outdates() {
        let audio = |options| applied(options).unwrap().audio;
        let (system, sample_rate) = (Some(Some(AudioSystem::NATIVE)), Some(96_000));
        assert_eq!(
            audio(RunOptions { system, sample_rate, ..RunOptions::default() }),
            AudioChoice { sample_rate, ..remembered() }
        );
        // JACK has no devices, so the name is passed over.
        let (system, output_device) = (Some(AudioSystem::Jack), Some("any".into()));
        assert_eq!(
            audio(RunOptions { system: Some(system), output_device, ..RunOptions::default() }),
            AudioChoice { system, ..AudioChoice::default() }
        );
        let options = RunOptions { midi_input: Some("keys".into()), ..RunOptions::default() };
        let midi = applied(options).unwrap().midi;
        assert!(midi.hears("Big Keys") && !midi.hears("Pads"));
    }

    #[test]
    fn a_midi_output_is_found_by_its_whole_name_and_an_unknown_one_lists_the_rest() {
        let output = |name: &str| {
            let options = RunOptions { midi_output: Some(name.into()), ..RunOptions::default() };
            applied(options).map(|choices| choices.midi.output.unwrap())
        };
        for name in ["Synth:Synth MIDI 1 24:0", "Synth:Synth MIDI 1"] {
            assert_eq!(output(name).unwrap(), "Synth:Synth MIDI 1");
        }
        assert!(output("Organ").unwrap_err().contains("Synth:Synth MIDI 1"));
    }

    #[test]
    fn another_kind_of_computers_system_is_refused() {
        let foreign = if cfg!(windows) { AudioSystem::Alsa } else { AudioSystem::Wasapi };
        let options = RunOptions { system: Some(Some(foreign)), ..RunOptions::default() };
        assert!(applied(options).unwrap_err().starts_with("--backend: this build has no "));
    }
}
