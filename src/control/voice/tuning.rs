//! The pitches of a voice: as designed, open, and as it sounds.

use super::state::{Voice, VoiceState};
use crate::control::inputs::Inputs;
use crate::control::technique::finger::{LOWEST, RETUNING_REACH};
use crate::instrument::pitch::{hertz, key_of};
use crate::instrument::{KeyPitches, Param};

impl Voice {
    /// Moves the open pitch onto the tuning, if that has a pitch within a whole tone.
    pub fn retune(&mut self, pitches: &KeyPitches) {
        let Some(designed) = self.designed else { return };
        let (wanted, mut tuned) = (hertz(designed.into()) as f32, None);
        let mut least = RETUNING_REACH;
        // A pitch given in Hz stays where it is.
        for &pitch in pitches.hertz.iter().flatten().filter(|_| designed.fract() == 0.0) {
            let ratio = (pitch / wanted).max(wanted / pitch);
            if ratio < least {
                (least, tuned) = (ratio, Some(pitch));
            }
        }
        self.tuned = tuned.map_or(designed, |pitch| key_of(pitch.into()) as f32);
    }

    /// Its course's open pitch as a fractional key, with the key and the pedals.
    pub fn open(&self, Inputs { settings, tuning, .. }: &Inputs) -> f32 {
        let key = if self.follows_key { settings[Param::Key] } else { 0.0 };
        let pedal = self.pedal.map_or(0.0, |pedal| settings[pedal] - 1.0);
        self.tuned + key + pedal + tuning.fine()
    }

    /// The key it is named for.
    pub fn designed(&self) -> Option<f32> {
        self.designed
    }

    /// Its sounding length over its open one.
    pub fn length(&self) -> f32 {
        if self.is_string {
            (-(self.state.finger + self.state.bend).max(LOWEST) / 12.0).exp2()
        } else {
            1.0
        }
    }

    /// What it sounds now, as a fractional key.
    pub fn pitch(&self) -> f32 {
        let VoiceState { open, finger, bend, .. } = self.state;
        open + finger + bend
    }
}
