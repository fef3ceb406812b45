//! The tuning that is in force: the one that was loaded, as MIDI has changed it, or an MTS-ESP master's.

use serde::{Deserialize, Serialize};

use super::curves::bounded;
use super::midi::Retuning;
use crate::instrument::pitch::hertz;
use crate::instrument::{KeyPitches, Settings, period_of};

/// What tuning messages have set. They may be sent only once, so a project saves it.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
#[serde(from = "Vec<Entry>", into = "Vec<Entry>")]
pub(crate) struct MidiTuning {
    /// The keys that have been given a pitch, in equal-tempered keys.
    keys: [Option<f32>; 128],
    /// Each channel's semitones from equal temperament, from C to B. All zeros leave the loaded tuning.
    octaves: [[f32; 12]; 16],
    fine: f32,
    coarse: i8,
}

impl Default for MidiTuning {
    fn default() -> Self {
        Self { keys: [None; 128], octaves: [[0.0; 12]; 16], fine: 0.0, coarse: 0 }
    }
}

impl MidiTuning {
    fn apply(&mut self, retuning: Retuning) {
        match retuning {
            Retuning::Key { key, pitch, .. } => {
                self.keys[usize::from(key & 127)] = Some(bounded(pitch, 0.0, 128.0));
            }
            Retuning::PitchClass { channels, pitch_class, semitones, .. } => {
                let class = usize::from(pitch_class % 12);
                for channel in (0..16).filter(|channel| channels >> channel & 1 == 1) {
                    self.octaves[channel][class] = bounded(semitones, -1.0, 1.0);
                }
                self.keys.iter_mut().skip(class).step_by(12).for_each(|key| *key = None);
            }
            Retuning::MasterFine(semitones) => self.fine = bounded(semitones, -1.0, 1.0),
            Retuning::MasterCoarse(semitones) => self.coarse = semitones,
        }
    }

    fn octave(&self, channel: u8) -> Option<&[f32; 12]> {
        Some(&self.octaves[usize::from(channel)]).filter(|octave| **octave != [0.0; 12])
    }
}

/// How a project holds a `MidiTuning`: as a list of what differs from none.
#[derive(Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
enum Entry {
    Octave { channel: u8, semitones: [f32; 12] },
    Key { key: u8, pitch: f32 },
    Master { fine: f32, coarse: i8 },
}

impl From<MidiTuning> for Vec<Entry> {
    fn from(tuning: MidiTuning) -> Self {
        let MidiTuning { fine, coarse, .. } = tuning;
        let octave = |channel| Some(Entry::Octave { channel, semitones: *tuning.octave(channel)? });
        let keys = (0..)
            .zip(tuning.keys)
            .filter_map(|(key, pitch)| Some(Entry::Key { key, pitch: pitch? }));
        let master = (fine != 0.0 || coarse != 0).then_some(Entry::Master { fine, coarse });
        (0..16).filter_map(octave).chain(keys).chain(master).collect()
    }
}

impl From<Vec<Entry>> for MidiTuning {
    fn from(entries: Vec<Entry>) -> Self {
        let mut tuning = Self::default();
        for entry in entries {
            match entry {
                Entry::Octave { channel, semitones } => {
                    tuning.octaves[usize::from(channel & 15)] =
                        semitones.map(|it| bounded(it, -1.0, 1.0));
                }
                Entry::Key { key, pitch } => {
                    tuning.apply(Retuning::Key { key, pitch, is_real_time: true })
                }
                Entry::Master { fine, coarse } => {
                    (tuning.fine, tuning.coarse) = (bounded(fine, -1.0, 1.0), coarse)
                }
            }
        }
        tuning
    }
}

/// What an MTS-ESP master offers.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct MasterTuning {
    pub(crate) pitches: KeyPitches,
    pub(crate) name: ScaleName,
}

/// UTF-8, padded with zeros. The audio thread can copy it.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct ScaleName(pub(crate) [u8; 64]);

impl ScaleName {
    pub(crate) fn text(&self) -> String {
        String::from_utf8_lossy(&self.0).replace(char::is_control, " ").trim().to_owned()
    }
}

/// Where the tuning comes from, for the window.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(crate) struct TuningStatus {
    /// The scale of the MTS-ESP master, if there is one.
    pub(crate) master: Option<ScaleName>,
    pub(crate) follows_master: bool,
    pub(crate) is_changed_by_midi: bool,
}

/// All of it is real-time safe.
#[derive(Clone, Debug, Default)]
pub(crate) struct LiveTuning {
    loaded: KeyPitches,
    midi: MidiTuning,
    master: Option<MasterTuning>,
    /// As `resolve` last found it.
    status: TuningStatus,
}

impl LiveTuning {
    /// A tuning that is loaded replaces whatever MIDI had made of the last.
    pub(crate) fn load(&mut self, pitches: &KeyPitches) {
        (self.loaded, self.midi) = (*pitches, MidiTuning::default());
    }

    pub(crate) fn midi(&self) -> &MidiTuning {
        &self.midi
    }

    pub(crate) fn restore(&mut self, midi: &MidiTuning) {
        self.midi = *midi;
    }

    pub(super) fn apply(&mut self, retuning: Retuning) {
        self.midi.apply(retuning);
    }

    /// Returns whether that is a change.
    pub(crate) fn set_master(&mut self, master: Option<MasterTuning>) -> bool {
        std::mem::replace(&mut self.master, master) != master
    }

    pub(crate) fn status(&self) -> TuningStatus {
        self.status
    }

    /// Takes in the changes since the last call, and gives the pitches for the open strings. Where
    /// channels differ, they are those of the lowest that has been retuned.
    pub(super) fn resolve(&mut self, settings: &Settings) -> KeyPitches {
        let is_wanted =
            || settings.mts_esp().unwrap_or_else(|| self.loaded == KeyPitches::default());
        self.status = TuningStatus {
            master: self.master.as_ref().map(|master| master.name),
            follows_master: self.master.is_some() && is_wanted(),
            is_changed_by_midi: self.midi != MidiTuning::default(),
        };
        match self.followed() {
            Some(master) => *master,
            None if !self.status.is_changed_by_midi => self.loaded,
            None => {
                let channels =
                    [(0..16).find(|&channel| self.midi.octave(channel).is_some()).unwrap_or(0); 2];
                let hertz = std::array::from_fn(|key| self.hertz(channels, key as u8));
                let is_moved = hertz != self.loaded.hertz;
                let period = is_moved.then(|| period_of(&hertz)).flatten();
                KeyPitches { hertz, period: period.unwrap_or(self.loaded.period) }
            }
        }
    }

    fn followed(&self) -> Option<&KeyPitches> {
        self.master.as_ref().filter(|_| self.status.follows_master).map(|master| &master.pitches)
    }

    /// The pitch of a key on a channel, which is given with the master channel of its MPE zone, or twice.
    pub(super) fn hertz(&self, [own, shared]: [u8; 2], key: u8) -> Option<f32> {
        let index = usize::from(key);
        if let Some(master) = self.followed() {
            return master.hertz[index];
        }
        let octave = self.midi.octave(own).or(self.midi.octave(shared));
        let retuned =
            self.midi.keys[index].or(octave.map(|octave| f32::from(key) + octave[index % 12]));
        retuned.map(|pitch| hertz(pitch.into()) as f32).or(self.loaded.hertz[index])
    }

    /// Semitones that master tuning adds to the open strings.
    pub(super) fn fine(&self) -> f32 {
        self.midi.fine
    }

    /// Semitones that master tuning adds to every note.
    pub(super) fn shift(&self) -> f32 {
        self.midi.fine + f32::from(self.midi.coarse)
    }
}
