//! A body of any kind, with what all kinds have in common: a mass, a direction, a pitch and sleep.

use std::ops::Range;

use fearless_simd::Simd;

use super::grid::Grid;
use super::losses::Damping;
use super::modal::Modal;
use super::point::{Direction, Place, Point, Role};
use super::resonator::{Picture, Resonator, Retuning, Transition, Workspace};
use super::string::StiffString;
use crate::physics::units::{RATE, angular};

/// Every kind of body. A new one is added here and in `each_kind`.
#[derive(Clone, Debug)]
pub(crate) enum Kind {
    String(StiffString),
    Grid(Box<Grid>),
    Modal(Modal),
}

/// Runs `$code` on whichever kind of body this is, or on two if they are of one kind.
macro_rules! each_kind {
    ($($arguments:tt)*) => { match_kinds!([String Grid Modal] $($arguments)*) };
}

macro_rules! match_kinds {
    ([$($kind:ident)*] $value:expr, $body:ident => $code:expr) => {
        match $value {
            $(Kind::$kind($body) => $code,)*
        }
    };
    ([$($kind:ident)*] $values:expr, ($first:ident, $second:ident) => $code:expr, else $other:expr) => {
        match $values {
            $((Kind::$kind($first), Kind::$kind($second)) => $code,)*
            _ => $other,
        }
    };
}

/// A body's index in its network.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct BodyId(pub(in crate::physics) usize);

impl std::ops::Index<BodyId> for [Body] {
    type Output = Body;

    #[inline(always)]
    fn index(&self, id: BodyId) -> &Body {
        &self[id.0]
    }
}

/// One vibrating body of the network.
#[derive(Clone, Debug)]
pub(crate) struct Body {
    pub(crate) kind: Kind,
    /// The way that it moves. A string that swings in two planes is two bodies.
    pub(crate) direction: Direction,
    /// A spare voice is no part of the network until it is played. It wakes and sleeps on its own, and
    /// while it sleeps, whatever is fitted to it does nothing and costs nothing.
    pub(crate) is_spare: bool,
    /// Of a node.
    inverse_mass: f32,
    /// A heavier body moves less. Scaling what its points read and push, and not its nodes' mass,
    /// lets the mass change without changing the energy.
    lever: f32,
    /// Its velocity at the hardest playing. A body that only resonates moves far less than a played
    /// one; its pickups make up for that, and whatever plays it directly is as gentle.
    pub(crate) peak_velocity: f32,
    /// Hz of its lowest mode, or of a typical one.
    pub(crate) frequency: f32,
    /// Whether its points have moved since the last tick.
    pub(in crate::physics) has_moved: bool,
    pub(in crate::physics) is_awake: bool,
    /// The greatest mean speed of its nodes of late; infinite just after it is played.
    pub(in crate::physics) recent_speed: f32,
    /// For a body with a barrier, as in `Resonator::displacement_bound`; infinite while unknown.
    pub(in crate::physics) displacement_bound: Option<f32>,
    params: Option<BodyParams>,
}

/// How a body differs from its design just now.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct BodyParams {
    /// Hz, for a body with a pitch.
    pub(crate) frequency: Option<f32>,
    /// The factors on its mass, its tension, κ, σ₀ and σ₁.
    pub(crate) mass: f32,
    pub(crate) tension: f32,
    pub(crate) stiffness: f32,
    pub(crate) loss: f32,
    pub(crate) treble_loss: f32,
    /// A decay rate to add, s⁻¹: a hand laid on it.
    pub(crate) muting: f32,
    /// Whether a string takes its new pitch at once, and not by a slide.
    pub(crate) leaps: bool,
}

impl Default for BodyParams {
    fn default() -> Self {
        Self {
            frequency: None,
            mass: 1.0,
            tension: 1.0,
            stiffness: 1.0,
            loss: 1.0,
            treble_loss: 1.0,
            muting: 0.0,
            leaps: false,
        }
    }
}

impl Body {
    /// Hz that stands for the pitch of a body that has none.
    const TYPICAL_FREQUENCY: f32 = 220.0;

    /// `mass` is relative to a string of its pitch.
    pub(crate) fn new(kind: Kind, hertz: Option<f64>, mass: f64) -> Self {
        Self {
            inverse_mass: 1.0 / (each_kind!(&kind, body => body.node_mass()) * mass as f32),
            kind,
            direction: Direction::NORMAL,
            is_spare: false,
            lever: 1.0,
            peak_velocity: 1.0,
            frequency: hertz.map_or(Self::TYPICAL_FREQUENCY, |hertz| hertz as f32),
            has_moved: true,
            is_awake: false,
            recent_speed: 0.0,
            displacement_bound: None,
            params: None,
        }
    }

    /// A body like this one, which must not have been played, with its region from `start`.
    pub(crate) fn copy(&self, start: usize) -> Self {
        let mut copy = self.clone();
        each_kind!(&mut copy.kind, body => body.relocate(start));
        copy
    }

    /// Its part of the field.
    pub(in crate::physics) fn region(&self) -> Range<usize> {
        each_kind!(&self.kind, body => body.region())
    }

    pub(in crate::physics) fn velocities(&self) -> Range<usize> {
        each_kind!(&self.kind, body => body.velocities())
    }

    /// How far on in the field a node's displacement lies from its velocity.
    pub(in crate::physics) fn to_displacement(&self) -> usize {
        self.region().len() / 2
    }

    /// How many of its nodes move.
    pub(crate) fn nodes(&self) -> usize {
        each_kind!(&self.kind, body => body.nodes())
    }

    /// Of a node.
    pub(crate) fn inverse_mass(&self) -> f32 {
        self.inverse_mass
    }

    /// Whether it is a line under tension, however its ends are held.
    pub(crate) fn is_string(&self) -> bool {
        each_kind!(&self.kind, body => body.is_string())
    }

    /// Whether a finger can stop it, which moves its points along its nodes.
    pub(crate) fn is_fingered(&self) -> bool {
        matches!(self.kind, Kind::String(_))
    }

    /// Whether it is a single mass, on which any number of springs can end.
    pub(in crate::physics) fn is_mass(&self) -> bool {
        matches!(&self.kind, Kind::Grid(grid) if grid.is_mass())
    }

    pub(crate) fn is_awake(&self) -> bool {
        self.is_awake
    }

    /// Whether it is a spare that is not in use.
    pub(in crate::physics) fn is_detached(&self) -> bool {
        self.is_spare && !self.is_awake
    }

    /// Returns the place, as an interaction with this role must name it.
    pub(in crate::physics) fn attach(&mut self, place: Place, role: Role) -> Place {
        Place { tap: each_kind!(&mut self.kind, body => body.attach(place, role)), ..place }
    }

    pub(in crate::physics) fn aim(&mut self, place: Place) {
        each_kind!(&mut self.kind, body => body.aim(place))
    }

    /// The square of its swing, where the hardest playing gives about 1.
    pub(in crate::physics) fn power(&self, field: &[f32]) -> f32 {
        each_kind!(&self.kind, body => body.power(field)) / self.peak_velocity.powi(2)
    }

    /// The point that reads and pushes it at a place. It takes only the part of the place's
    /// direction that lies along its own.
    pub(in crate::physics) fn port(&self, place: Place) -> Point {
        let point = each_kind!(&self.kind, body => body.port(place, self.inverse_mass));
        let has_directions = each_kind!(&self.kind, body => body.has_directions());
        let gain =
            self.lever * if has_directions { 1.0 } else { place.direction.along(self.direction) };
        Point { weights: point.weights.map(|weight| weight * gain), ..point }
    }

    pub(in crate::physics) fn bridge(&self) -> Point {
        each_kind!(&self.kind, body => body.bridge())
    }

    /// The force that moves a point at unit velocity, before any reflection returns.
    pub(crate) fn impedance(&self) -> f32 {
        each_kind!(&self.kind, body => body.impedance(self.inverse_mass))
    }

    /// Its whole mass.
    pub(crate) fn mass(&self) -> f32 {
        self.nodes().max(1) as f32 / self.inverse_mass
    }

    /// Steps in a period of its lowest mode.
    pub(crate) fn period(&self) -> f32 {
        RATE as f32 / self.frequency
    }

    /// σ₀k.
    pub(crate) fn loss(&self) -> f32 {
        each_kind!(&self.kind, body => body.loss())
    }

    /// Its displacement at a place at the hardest playing.
    pub(crate) fn excursion(&self, at: [f32; 4]) -> f32 {
        let shape = each_kind!(&self.kind, body => body.mode_shape(at));
        self.peak_velocity * shape / angular(self.frequency.into()) as f32
    }

    /// The most that its pitch can be multiplied by.
    pub(crate) fn headroom(&self) -> f32 {
        each_kind!(&self.kind, body => body.headroom())
    }

    /// Its size, as `bourdon check` gives it.
    pub(crate) fn describe(&self) -> String {
        each_kind!(&self.kind, body => body.describe())
    }

    /// Roughly what a step costs, in nanoseconds on a processor with AVX-512.
    pub(crate) fn cost(&self) -> f64 {
        each_kind!(&self.kind, body => body.cost())
    }

    #[inline(always)]
    pub(in crate::physics) fn step<S: Simd>(&mut self, simd: S, field: &mut [f32]) {
        each_kind!(&mut self.kind, body => body.step(simd, field))
    }

    pub(in crate::physics) fn substeps(&self) -> usize {
        each_kind!(&self.kind, body => body.substeps())
    }

    pub(in crate::physics) fn reference_step(&self, field: &mut [f64], workspace: &mut Workspace) {
        each_kind!(&self.kind, body => body.reference_step(&mut field[self.region()], workspace))
    }

    #[cfg(test)]
    pub(in crate::physics) fn energy(&self, field: &[f64]) -> f64 {
        let energy = each_kind!(&self.kind, body => body.energy(&field[self.region()]));
        energy / f64::from(self.inverse_mass * (1.0 + self.loss()))
    }

    pub(in crate::physics) fn is_settled(&self) -> bool {
        each_kind!(&self.kind, body => body.is_settled())
    }

    pub(in crate::physics) fn has_reached(&self, params: BodyParams) -> bool {
        self.params == Some(params) && self.is_settled()
    }

    /// Heads for a new state. A sleeping body is there at once.
    pub(in crate::physics) fn retune(
        &mut self,
        field: &mut [f32],
        params: BodyParams,
        scratch: &mut [f32],
    ) {
        self.params = Some(params);
        let lever = params.mass.sqrt().recip();
        if lever != self.lever || params.leaps {
            self.forget_bound();
        }
        self.has_moved |= lever != self.lever;
        self.lever = lever;
        let wave_speed = params.tension.sqrt() * lever;
        self.frequency = params.frequency.map_or(self.frequency, |hertz| hertz * wave_speed);
        let retuning = Retuning {
            pitch: params.frequency,
            frequency: self.frequency,
            wave_speed,
            stiffness: params.stiffness,
            lever,
            damping: Damping {
                loss: params.loss,
                treble_loss: params.treble_loss,
                added: params.muting / RATE as f32,
            },
            transition: match (self.is_awake, params.leaps) {
                (false, _) => Transition::Jump,
                (true, true) => Transition::Leap,
                (true, false) => Transition::Glide,
            },
        };
        self.has_moved |=
            each_kind!(&mut self.kind, body => body.retune(field, &retuning, scratch));
    }

    /// Takes over the motion of a like body in another network. Returns whether it could.
    pub(in crate::physics) fn inherit(
        &mut self,
        field: &mut [f32],
        old: &Self,
        old_field: &[f32],
    ) -> bool {
        let (region, old_region) = (&mut field[self.region()], &old_field[old.region()]);
        let gain = self.peak_velocity / old.peak_velocity;
        each_kind!((&mut self.kind, &old.kind), (new, old) => new.inherit(region, old, old_region, gain), else false)
    }

    /// Appends its displacements to `values`, row by row, where 1 is about the most that the hardest
    /// playing gives: at most `finest` along an axis and `most` in all. Returns how many make a row.
    pub(in crate::physics) fn draw(
        &self,
        field: &[f32],
        finest: usize,
        most: usize,
        values: &mut Vec<f32>,
    ) -> usize {
        let (region, scale) = (&field[self.region()], self.excursion([0.5; 4]).recip());
        each_kind!(&self.kind, body => body.draw(region, scale, Picture { values, finest, most }))
    }

    /// Starts keeping `displacement_bound`, if its kind has one.
    pub(in crate::physics) fn track_bound(&mut self) {
        self.displacement_bound =
            (self.is_string() && !matches!(self.kind, Kind::Grid(_))).then_some(f32::INFINITY);
    }

    /// Until the bound is next measured, it may have any energy.
    pub(in crate::physics) fn forget_bound(&mut self) {
        self.displacement_bound = self.displacement_bound.and(Some(f32::INFINITY));
    }

    /// Finds `displacement_bound` anew, with a margin for what its connections may bring it.
    pub(in crate::physics) fn measure_bound(&mut self, field: &[f32]) {
        if self.displacement_bound.is_some() {
            let bound = each_kind!(&self.kind, body => body.displacement_bound(field));
            self.displacement_bound = bound.map(|bound| 1.2 * self.lever * self.lever * bound);
        }
    }

    pub(in crate::physics) fn tidy(&mut self, field: &mut [f32]) {
        each_kind!(&mut self.kind, body => body.tidy(field, self.recent_speed, self.peak_velocity))
    }

    /// Makes it still, wherever it was heading.
    pub(in crate::physics) fn clear(&mut self, field: &mut [f32]) {
        field[self.region()].fill(0.0);
        (self.is_awake, self.has_moved) = (false, true);
        self.forget_bound();
        each_kind!(&mut self.kind, body => body.settle(field))
    }
}
