//! The elements' shapes as they are drawn: scaled so that quiet ones can be seen, with the blur
//! that a moving string leaves.

use crate::engine::snapshot::{ElementView, Snapshot};
use crate::instrument::schema::Part;
use crate::instrument::{Edge, Instrument};

/// Points along a drawn line, its ends included.
pub(super) const LINE_POINTS: usize = 41;
/// Drawn size goes as this power of the true one, so a string 40 dB down moves an eighth as far.
const COMPRESSION: f32 = 0.45;
/// A body that strings drive moves far less than one that is struck.
const BODY_GAIN: f32 = 12.0;
/// Displacements under this are drawn as rest.
const STILL: f32 = 2e-5;
/// Seconds for the blur to fade to a third.
const PERSISTENCE: f32 = 0.16;

#[derive(Clone, Debug, Default)]
pub(super) struct Motion {
    /// Drawn displacements from -1 to 1, row by row; empty at rest.
    pub(super) shape: Vec<f32>,
    /// How far each point has lately moved.
    pub(super) blur: Vec<f32>,
    /// A surface's nodes along each axis, once a snapshot has told them.
    pub(super) grid: Option<[usize; 2]>,
    /// For a body, each node's recent mean.
    sag: Vec<f32>,
    /// The true size of its recent motion.
    peak: f32,
    /// A string's sounding length over its open one, and its pitch as a fractional key.
    pub(super) length: f32,
    pub(super) pitch: Option<f32>,
    pub(super) is_held: bool,
}

impl Motion {
    pub(super) fn at_rest(instrument: &Instrument) -> Vec<Self> {
        let pitches = instrument.spec().elements.iter().map(|element| element.key);
        pitches
            .map(|key| Self { length: 1.0, pitch: key.map(|key| key as f32), ..Self::default() })
            .collect()
    }

    /// How strongly it moves, from 0 to 1.
    pub(super) fn energy(&self) -> f32 {
        if self.peak < STILL { 0.0 } else { self.peak.powf(COMPRESSION).min(1.0) }
    }

    /// The pitch it would have with no finger on it.
    pub(super) fn open_pitch(&self) -> Option<f32> {
        self.pitch.map(|pitch| pitch + 12.0 * self.length.log2())
    }

    pub(super) fn update(
        &mut self,
        snapshot: &Snapshot,
        view: &ElementView,
        part: &Part,
        seconds: f32,
    ) {
        let values = &snapshot.values[view.values.clone()];
        (self.length, self.pitch, self.is_held) = (view.length, view.pitch, view.is_held);
        self.grid = (view.columns > 0).then(|| [view.columns, values.len() / view.columns]);
        let fade = (-seconds / PERSISTENCE).exp();
        if snapshot.is_silent || values.is_empty() {
            (self.peak, self.shape, self.blur, self.sag) = Default::default();
        } else if part.dimensions() == 1 {
            self.update_line(values, part, fade);
        } else {
            self.update_body(values, fade);
        }
    }

    /// A bow holds a body bent far more than it shakes it, so the steady part is left out.
    fn update_body(&mut self, values: &[f32], fade: f32) {
        self.sag.resize(values.len(), 0.0);
        self.shape.clear();
        self.shape.extend(values.iter().zip(&mut self.sag).map(|(&value, sag)| {
            let value = if value.is_finite() { value } else { 0.0 };
            *sag = value + (*sag - value) * fade;
            value - *sag
        }));
        let power = self.shape.iter().map(|value| value * value).sum::<f32>() / values.len() as f32;
        self.peak = (2.5 * BODY_GAIN * power.sqrt()).max(self.peak * fade);
        let gain = BODY_GAIN * self.energy() / self.peak.max(STILL);
        self.shape.iter_mut().for_each(|value| *value = (*value * gain).clamp(-1.0, 1.0));
        self.blur.resize(values.len(), 0.0);
        for (blur, value) in self.blur.iter_mut().zip(&self.shape) {
            *blur = value.abs() + (*blur - value.abs()) * fade;
        }
    }

    fn update_line(&mut self, values: &[f32], part: &Part, fade: f32) {
        let size = values.iter().fold(0.0, |size: f32, value| size.max(value.abs()));
        self.peak = size.min(1e3).max(self.peak * fade);
        self.shape.clear();
        if self.energy() == 0.0 {
            return self.blur.clear();
        }
        let gain = self.energy() / self.peak;
        // A held end lies one node beyond the values, and a free end moves with the last of them.
        let ends = part.edges_of(0).map(|edge| f32::from(edge == Edge::Free));
        let node = |index: usize| {
            let value = match index {
                0 => ends[0] * values[0],
                _ if index > values.len() => ends[1] * values[values.len() - 1],
                _ => values[index - 1],
            };
            if value.is_nan() { 0.0 } else { value * gain }
        };
        self.shape.extend((0..LINE_POINTS).map(|point| {
            let place = point as f32 * (values.len() + 1) as f32 / (LINE_POINTS - 1) as f32;
            egui::lerp(node(place as usize)..=node(place as usize + 1), place.fract())
        }));
        self.blur.resize(LINE_POINTS, 0.0);
        for (blur, value) in self.blur.iter_mut().zip(&self.shape) {
            *blur = value.abs().max(*blur * fade.sqrt());
        }
    }
}
