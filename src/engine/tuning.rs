//! The engine's tuning, what MIDI has set up in it, and what the window shows of both.

use serde::{Deserialize, Serialize};

use super::render::Engine;
use crate::control::{ChannelSetup, MasterTuning, MidiTuning, MpeStatus, Silencer, TuningStatus};
use crate::instrument::KeyPitches;

/// What controllers and songs send once, and a project must therefore keep.
#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default)]
pub(crate) struct MidiSetup {
    pub(crate) channels: ChannelSetup,
    pub(crate) tuning: MidiTuning,
}

/// What MIDI and MTS-ESP are doing to the instrument, which no control shows.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(crate) struct InputStatus {
    pub(crate) mpe: MpeStatus,
    pub(crate) channels: ChannelSetup,
    pub(crate) silencer: Option<Silencer>,
    pub(crate) tuning: TuningStatus,
}

impl Engine {
    /// Retunes the open strings, the notes that are held, and those that follow. It undoes any
    /// `Event::Retune`.
    pub fn set_tuning(&mut self, pitches: &KeyPitches) {
        self.inputs.load_tuning(pitches);
        self.is_tuning_stale = true;
    }

    /// Tells it what an MTS-ESP master offers, if there is one.
    pub(crate) fn set_master_tuning(&mut self, master: Option<MasterTuning>) {
        self.is_tuning_stale |= self.inputs.tuning.set_master(master);
    }

    /// The setup, if anything since the last call could have changed it.
    pub(crate) fn take_midi_setup(&mut self) -> Option<MidiSetup> {
        let (keyboard, tuning) = (&self.inputs.keyboard, &self.inputs.tuning);
        let setup = || MidiSetup { channels: keyboard.setup(), tuning: *tuning.midi() };
        std::mem::take(&mut self.is_setup_touched).then(setup)
    }

    pub(crate) fn restore_midi_setup(&mut self, setup: &MidiSetup) {
        self.inputs.keyboard.restore(setup.channels);
        self.inputs.tuning.restore(&setup.tuning);
        (self.is_tuning_stale, self.is_mix_stale) = (true, true);
    }

    pub(crate) fn input_status(&self) -> InputStatus {
        let (keyboard, settings) = (&self.inputs.keyboard, &self.inputs.settings);
        InputStatus {
            mpe: keyboard.mpe_status(settings),
            channels: keyboard.setup(),
            silencer: keyboard.mix(false, settings).silencer,
            tuning: self.inputs.tuning.status(),
        }
    }

    /// Brings the model onto the tuning. It waits until it is needed, as one message can make 128 changes.
    pub(super) fn settle_tuning(&mut self) {
        if !std::mem::take(&mut self.is_tuning_stale) {
            return;
        }
        self.inputs.resolve_tuning();
        if let Some(model) = &mut self.model {
            model.player.retune(&self.inputs);
            model.mark_dirty();
        }
    }
}
