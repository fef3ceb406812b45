//! Sets the body's resonances from the parameters, and knows which notes they make loud.

use super::curves::{gain, smooth};
use super::mappings::Mappings;
use super::technique::style::{LEARNING_TIME, MOST_EVENING};
use crate::compile::{BodyHandle, Response};
use crate::instrument::mapping::Target;
use crate::instrument::{Group, InstrumentSpec, Param, Settings};
use crate::physics::ResonanceParams;

/// A plate's modes rise in proportion to κ, which over the parameter's range would take them down nine
/// octaves and out of hearing. The resonances go by the root of κ plus this, s⁻¹, which is three.
const RESIDUAL_STIFFNESS: f32 = 0.6;
/// dB. However dull the sweep has made the body, no more than this is made up.
const MOST_MAKE_UP: f32 = 24.0;
/// Semitones of recent movement at which the player evens out only half as much.
const QUICK_SWEEP: f32 = 12.0;
/// dB by which the body is turned down meanwhile, since a note that lands on a peak is then not held back.
const SWEEP_HEADROOM: f32 = 3.0;

#[derive(Debug)]
pub(super) struct Soundboard {
    response: Response,
    element: usize,
    group: Group,
    direct: f32,
    /// Semitones by which the resonances stand above their design.
    shift: f32,
    /// Semitones that they have moved by of late.
    unrest: f32,
    params: ResonanceParams,
}

impl Soundboard {
    pub(super) fn new(instrument: &InstrumentSpec, handle: &BodyHandle) -> Self {
        let BodyHandle { ref response, element, direct, .. } = *handle;
        let params =
            ResonanceParams { scale: 1.0, damping: 1.0, wet: 1.0, dry: direct, make_up: 1.0 };
        Self {
            response: response.clone(),
            element,
            group: instrument.elements[element].group,
            direct,
            shift: 0.0,
            unrest: 0.0,
            params,
        }
    }

    pub(super) fn set(&mut self, settings: &Settings, mappings: &Mappings, is_silent: bool) {
        let (mapped, usual) =
            (&mappings.elements[self.element], Param::PlateStiffness.default_value());
        let stiffness = settings[Param::PlateStiffness] * mapped.factor(Target::Stiffness);
        let tuning = (mapped.factor(Target::Tension) / mapped.factor(Target::Mass)).sqrt();
        let scale =
            ((stiffness + RESIDUAL_STIFFNESS) / (usual + RESIDUAL_STIFFNESS)).sqrt() * tuning;
        let before = std::mem::replace(&mut self.shift, 12.0 * scale.log2());
        self.unrest = if is_silent { 0.0 } else { self.unrest + (self.shift - before).abs() };
        let make_up =
            gain((-self.response.mean_level(self.shift)).clamp(-MOST_MAKE_UP, MOST_MAKE_UP));
        // Turning the body down leaves the bare strings, and not silence.
        let level = gain(settings[self.group.level()]) * mapped.factor(Target::Level);
        let (wet, dry) = if level < 1.0 {
            (level, self.direct.max(1.0 - level))
        } else {
            (level.sqrt(), self.direct / level)
        };
        self.params =
            ResonanceParams { scale, damping: mapped.factor(Target::Damping), wet, make_up, dry };
    }

    pub(super) fn tick(&mut self) {
        smooth(&mut self.unrest, 0.0, LEARNING_TIME);
    }

    pub(super) fn params(&self) -> ResonanceParams {
        let headroom = gain(SWEEP_HEADROOM * (self.calm() - 1.0));
        ResonanceParams { make_up: self.params.make_up * headroom, ..self.params }
    }

    /// From 1 at rest to 0 in a quick sweep.
    fn calm(&self) -> f32 {
        (1.0 + (self.unrest / QUICK_SWEEP).powi(2)).recip()
    }

    /// dB by which to play a fractional key harder, so that it is as loud as the others. Nobody can tell that
    /// during a quick sweep.
    pub(super) fn evening(&self, key: f32) -> f32 {
        let share = 1.0 - (self.params.dry - self.direct).clamp(0.0, 1.0);
        share
            * self.calm()
            * (-self.response.excess(key, self.shift)).clamp(-MOST_EVENING, MOST_EVENING)
    }
}
