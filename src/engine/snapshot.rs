//! A picture of the engine at one instant, for drawing.

use std::ops::Range;

use super::render::Engine;
use super::tuning::InputStatus;
use crate::Instrument;
use crate::control::{BowView, Fingering, NoteValues};
use crate::instrument::limits::MOST_ELEMENTS;
use crate::instrument::modulators::Modulator;
use crate::instrument::{Group, Settings};

/// Values for all the elements together. Each is sampled more coarsely if there are very many.
const MOST_VALUES: usize = 32_768;
/// Along a line, and along each side of a surface.
const FINEST: usize = 96;
const MOST_BOWS: usize = 256;

/// Its vectors never grow past the room that `default` gives them, so filling it never allocates.
#[derive(Debug)]
pub(crate) struct Snapshot {
    /// Which instrument the rest describes; see `is_of`.
    instrument: usize,
    /// As `InstrumentSpec::elements`.
    pub(crate) elements: Vec<ElementView>,
    /// Displacements, where 1 is about the most that the hardest playing gives. A locked or deleted
    /// node is not-a-number.
    pub(crate) values: Vec<f32>,
    pub(crate) bows: Vec<BowView>,
    /// Bit n is set while key n is held.
    pub(crate) keys: u128,
    /// Each group's recent peak level, as `Group::ALL`; 1 is full scale.
    pub(crate) levels: [f32; Group::ALL.len()],
    pub(crate) status: InputStatus,
    pub(crate) movement: MovementView,
    pub(crate) is_limiting: bool,
    pub(crate) is_silent: bool,
}

#[derive(Clone, Debug, Default)]
pub(crate) struct ElementView {
    /// Its part of `Snapshot::values`, row by row. A line runs from the bridge over its sounding
    /// length; a block shows its middle layer.
    pub(crate) values: Range<usize>,
    pub(crate) columns: usize,
    /// Its sounding length over its open one: less than 1 under a finger.
    pub(crate) length: f32,
    /// What it sounds now, as a fractional key.
    pub(crate) pitch: Option<f32>,
    /// Whether a note or touch holds it.
    pub(crate) is_held: bool,
}

/// Where the modulation stands. It leaves out the sources that nothing follows, so that it changes only
/// when there is something to draw.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(crate) struct MovementView {
    /// The parameters as they are modulated for the latest note.
    pub(crate) settings: Settings,
    /// Each LFO's cycles so far.
    pub(crate) positions: [Option<f64>; 2],
    pub(crate) envelope: Option<f32>,
    /// Beats a minute, if a host or a demo phrase gives them.
    pub(crate) song_tempo: Option<f64>,
    /// From 0 to 1, if the performer has taken the vibrato over.
    pub(crate) vibrato: Option<f32>,
}

impl Default for Snapshot {
    fn default() -> Self {
        Self {
            instrument: 0,
            elements: Vec::with_capacity(MOST_ELEMENTS),
            values: Vec::with_capacity(MOST_VALUES),
            bows: Vec::with_capacity(MOST_BOWS),
            keys: 0,
            levels: Default::default(),
            status: InputStatus::default(),
            movement: MovementView::default(),
            is_limiting: false,
            is_silent: true,
        }
    }
}

impl Snapshot {
    /// Whether it was taken of this instrument or of a clone of it.
    pub(crate) fn is_of(&self, instrument: &Instrument) -> bool {
        self.instrument == instrument.identity()
    }
}

impl Engine {
    pub(crate) fn movement_view(&self) -> MovementView {
        let (inputs, latest) = (&self.inputs, NoteValues::default());
        let is_followed = |modulator| {
            self.model().is_some_and(|it| it.instrument().movement().follows(modulator))
        };
        let (shared, sources) = (inputs.settings, &inputs.sources);
        let envelope = sources.value(Modulator::Envelope, &latest);
        MovementView {
            settings: inputs.matrix.for_note(&shared, sources, &latest).unwrap_or(shared),
            positions: [0, 1]
                .map(|lfo| is_followed(Modulator::LFOS[lfo]).then(|| sources.position(lfo))),
            envelope: envelope.filter(|_| is_followed(Modulator::Envelope)),
            song_tempo: self.is_in_song.then(|| sources.tempo()),
            vibrato: inputs.keyboard.vibrato(),
        }
    }

    pub(crate) fn snapshot(&self, snapshot: &mut Snapshot) {
        let held = self.inputs.keyboard.notes().iter().filter(|note| note.is_down);
        snapshot.keys = held.fold(0, |keys, note| keys | 1 << note.key);
        (snapshot.is_limiting, snapshot.is_silent) = (self.is_limiting(), self.is_silent());
        (snapshot.status, snapshot.movement) = (self.input_status(), self.movement_view());
        snapshot.elements.clear();
        snapshot.values.clear();
        snapshot.bows.clear();
        let Some(model) = &self.model else { return };
        snapshot.instrument = model.instrument.identity();
        snapshot.levels = std::array::from_fn(|group| model.network.peak(group));
        snapshot.bows.extend(model.player.bows().take(MOST_BOWS));
        let count = model.instrument.spec().elements.len();
        for index in 0..count {
            let start = snapshot.values.len();
            let room = (MOST_VALUES - start) / (count - index);
            let columns = model.network.draw(
                model.player.shown_body(index),
                FINEST,
                room,
                &mut snapshot.values,
            );
            let Fingering { length, pitch, is_held } = model.player.fingering(index);
            snapshot.elements.push(ElementView {
                values: start..snapshot.values.len(),
                columns,
                length,
                pitch,
                is_held,
            });
        }
    }
}
