//! Runs the LFOs and the envelope, and remembers the latest note.
//!
//! They keep time in the physics' steps and are read at every `TICK`th, so no block size changes them.

use super::clock::{SongClock, Transport};
use super::envelope::Contour;
use super::lfo::Oscillator;
use super::note_values::NoteValues;
use crate::instrument::Param;
use crate::instrument::modulators::Modulator;
use crate::instrument::resolve::{Envelope, Lfo, Movement};
use crate::physics::{RATE, TICK};

/// As `Modulator::ALL`.
pub(crate) type SourceValues = [Option<f32>; Modulator::ALL.len()];

#[derive(Clone, Debug)]
pub(crate) struct Sources {
    clock: SongClock,
    lfos: [Oscillator; 2],
    envelope: Envelope,
    contour: Contour,
    latest: NoteValues,
    /// Steps since the last reset, and the one that the LFOs and the envelope have been brought to.
    now: u64,
    reached: u64,
    /// As `read` last found them.
    values: SourceValues,
}

impl Default for Sources {
    fn default() -> Self {
        Self {
            clock: SongClock::new(Param::Tempo.default_value().into()),
            lfos: [Oscillator { design: Lfo::new(None), cycles: 0.0 }; 2],
            envelope: Envelope::new(None),
            contour: Contour::default(),
            latest: NoteValues::default(),
            now: 0,
            reached: 0,
            values: SourceValues::default(),
        }
    }
}

impl Sources {
    /// The LFOs and the envelope go on from where they are.
    pub(crate) fn load(&mut self, movement: &Movement) {
        self.catch_up();
        self.lfos.iter_mut().zip(movement.lfos).for_each(|(lfo, design)| lfo.design = design);
        self.envelope = movement.envelope;
    }

    pub(crate) fn reset(&mut self) {
        self.lfos.iter_mut().for_each(|lfo| lfo.cycles = 0.0);
        (self.clock, self.now, self.reached) = (SongClock::new(self.clock.tempo), 0, 0);
        (self.contour, self.latest) = Default::default();
    }

    /// `time` is in seconds since the last reset. Free LFOs start afresh with the song.
    pub(crate) fn follow(&mut self, time: f64, transport: Transport) {
        if self.clock.follow(time, transport) {
            self.catch_up();
            self.lfos.iter_mut().for_each(|lfo| lfo.cycles = 0.0);
        }
    }

    pub(crate) fn pass(&mut self, steps: usize) {
        self.now += steps as u64;
    }

    /// Steps since they were last due to be read.
    pub(crate) fn since_tick(&self) -> usize {
        (self.now % TICK as u64) as usize
    }

    /// A note, pluck or blow begins. It begins a phrase if no key was down.
    pub(crate) fn trigger(&mut self, note: NoteValues, begins_phrase: bool) {
        self.catch_up();
        self.contour.trigger();
        self.latest = note;
        if begins_phrase {
            self.lfos.iter_mut().for_each(Oscillator::begin_phrase);
        }
    }

    /// Says whether any note or bow is held.
    pub(crate) fn hold(&mut self, is_held: bool) {
        self.catch_up();
        self.contour.hold(is_held);
    }

    /// Says how hard the hardest pressed of the notes is.
    pub(crate) fn press(&mut self, pressure: f32) {
        self.latest.pressure = Some(pressure);
    }

    /// Brings `values` up to date.
    pub(crate) fn read(&mut self) {
        self.catch_up();
        let lfo =
            |index: usize| self.lfos[index].design.shape.at(self.lfos[index].position(), index);
        self.values = std::array::from_fn(|index| match Modulator::ALL[index] {
            Modulator::Lfo1 => Some(lfo(0)),
            Modulator::Lfo2 => Some(lfo(1)),
            Modulator::Envelope => Some(self.contour.level),
            per_note => self.latest.get(per_note),
        });
    }

    pub(crate) fn values(&self) -> SourceValues {
        self.values
    }

    /// An LFO's cycles so far.
    pub(crate) fn position(&self, lfo: usize) -> f64 {
        self.lfos[lfo].position()
    }

    /// Beats a minute.
    pub(crate) fn tempo(&self) -> f64 {
        self.clock.tempo
    }

    /// A note's own value, or else the one that the whole instrument has.
    pub(crate) fn value(&self, modulator: Modulator, note: &NoteValues) -> Option<f32> {
        note.get(modulator).or(self.values[modulator as usize])
    }

    fn catch_up(&mut self) {
        let seconds = (self.now - std::mem::replace(&mut self.reached, self.now)) as f64 / RATE;
        for lfo in &mut self.lfos {
            lfo.advance(seconds, self.now as f64 / RATE, &self.clock);
        }
        if seconds > 0.0 {
            self.contour.advance(&self.envelope, seconds as f32);
        }
    }
}
