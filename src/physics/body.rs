//! What every vibrating element offers, whether it is a string or a grid.

use std::ops::Range;

use super::field::{Real, magnitude, scale};
use super::grid::Grid;
use super::point::Point;
use super::string::{NODE_MASS, StiffString};
use super::{RATE, angular};

/// One element of the network.
#[derive(Debug)]
pub(crate) struct Body {
    pub(crate) shape: Shape,
    /// The inverse mass of a node.
    lightness: f32,
    /// A heavier body moves less. Scaling what its points read and push, and not its nodes' mass,
    /// lets the mass change without changing the energy.
    lever: f32,
    /// Its velocity at the hardest playing. A body that only resonates moves far less than a played
    /// one; its pickups make up for that, and whatever plays it directly is as gentle.
    pub(crate) swing: f32,
    /// Hz of its lowest mode, or of a typical one.
    pub(crate) frequency: f32,
    /// Whether its points have moved since the last tick.
    pub(super) moved: bool,
    pub(super) awake: bool,
    /// The greatest mean speed of its nodes of late; infinite just after it is played.
    pub(super) motion: f32,
    /// For a string with a barrier: a point at x can be displaced by the root of x(1 − x) times this.
    pub(super) scope: Option<f32>,
    tweak: Option<Tweak>,
}

#[derive(Debug)]
#[expect(
    clippy::large_enum_variant,
    reason = "most bodies are strings, which every tick looks through"
)]
pub(crate) enum Shape {
    String(StiffString),
    Grid(Box<Grid>),
}

/// How a body differs from its design just now.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Tweak {
    /// Hz, for a body with a pitch.
    pub(crate) frequency: Option<f32>,
    pub(crate) mass: f32,
    pub(crate) tension: f32,
    /// On κ.
    pub(crate) stiffness: f32,
    /// On σ₀ and σ₁.
    pub(crate) loss: f32,
    pub(crate) treble_loss: f32,
    /// A decay rate to add, s⁻¹: a hand laid on it.
    pub(crate) muting: f32,
    /// Whether a string takes its new pitch at once, and not by a slide.
    pub(crate) leaps: bool,
}

impl Default for Tweak {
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
    pub(crate) fn string(string: StiffString, hertz: f64, mass: f64) -> Self {
        Self::new(Shape::String(string), NODE_MASS * mass as f32, hertz as f32)
    }

    pub(crate) fn grid(grid: Grid, mass: f64) -> Self {
        let (node_mass, hertz) = (grid.node_mass * mass as f32, grid.frequency.unwrap_or(220.0));
        Self::new(Shape::Grid(Box::new(grid)), node_mass, hertz)
    }

    fn new(shape: Shape, node_mass: f32, frequency: f32) -> Self {
        Self {
            shape,
            lightness: 1.0 / node_mass,
            lever: 1.0,
            swing: 1.0,
            frequency,
            moved: true,
            awake: false,
            motion: 0.0,
            scope: None,
            tweak: None,
        }
    }

    /// Its part of the field.
    pub(crate) fn region(&self) -> Range<usize> {
        let (start, room) = match &self.shape {
            Shape::String(string) => (string.start, string.room),
            Shape::Grid(grid) => (grid.start, grid.room),
        };
        start..start + 2 * room
    }

    pub(super) fn velocities(&self) -> Range<usize> {
        match &self.shape {
            Shape::String(string) => string.velocities(),
            Shape::Grid(grid) => grid.velocities(),
        }
    }

    /// How far on in the field a node's displacement lies from its velocity.
    pub(super) fn to_displacement(&self) -> usize {
        self.region().len() / 2
    }

    pub(crate) fn moving_nodes(&self) -> usize {
        match &self.shape {
            Shape::String(string) => string.nodes(),
            Shape::Grid(grid) => grid.moving_nodes,
        }
    }

    /// The inverse mass of a node.
    pub(crate) fn lightness(&self) -> f32 {
        self.lightness
    }

    /// Whether it is a line under tension, however its ends are held.
    pub(crate) fn is_string(&self) -> bool {
        match &self.shape {
            Shape::String(_) => true,
            Shape::Grid(grid) => grid.axes.len() == 1 && grid.designed_tension() > 0.0,
        }
    }

    pub(super) fn is_mass(&self) -> bool {
        matches!(&self.shape, Shape::Grid(grid) if grid.axes.is_empty())
    }

    pub(crate) fn is_awake(&self) -> bool {
        self.awake
    }

    pub(super) fn point(&self, at: [f32; 4]) -> Point {
        let point = match &self.shape {
            Shape::String(string) => string.point(at[0], self.lightness),
            Shape::Grid(grid) => grid.point(at, self.lightness),
        };
        Point { weights: point.weights.map(|weight| weight * self.lever), ..point }
    }

    /// The force that moves a point at unit velocity, before any reflection returns.
    pub(crate) fn impedance(&self) -> f32 {
        match &self.shape {
            Shape::String(string) => 2.0 * string.tension.sqrt() / self.lightness,
            Shape::Grid(grid) if self.is_string() => {
                2.0 * grid.designed_tension().sqrt() / self.lightness
            }
            Shape::Grid(grid) => 1.0 / (grid.mobility() * grid.node_mass * self.lightness),
        }
    }

    /// Its whole mass.
    pub(crate) fn mass(&self) -> f32 {
        self.moving_nodes().max(1) as f32 / self.lightness
    }

    /// Steps in a period of its lowest mode.
    pub(crate) fn period(&self) -> f32 {
        RATE as f32 / self.frequency
    }

    /// σ₀k.
    pub(crate) fn loss(&self) -> f32 {
        match &self.shape {
            Shape::String(string) => string.loss,
            Shape::Grid(grid) => grid.loss,
        }
    }

    /// Its displacement at a place at the hardest playing.
    pub(crate) fn excursion(&self, at: [f32; 4]) -> f32 {
        let reach = match &self.shape {
            Shape::String(_) => (std::f32::consts::PI * at[0]).sin().max(0.003),
            Shape::Grid(_) => 1.0,
        };
        self.swing * reach / angular(self.frequency.into()) as f32
    }

    /// The most that its pitch can be multiplied by.
    pub(crate) fn headroom(&self) -> f32 {
        match &self.shape {
            Shape::String(_) => f32::INFINITY,
            Shape::Grid(grid) => grid.headroom(),
        }
    }

    pub(super) fn has_come_to(&self, tweak: Tweak) -> bool {
        self.tweak == Some(tweak) && !matches!(&self.shape, Shape::Grid(grid) if !grid.is_settled())
    }

    /// Heads for a new state. A sleeping body is there at once. Returns whether to call it again
    /// at the next tick even with the same state.
    pub(super) fn tweak<T: Real>(
        &mut self,
        field: &mut [T],
        tweak: Tweak,
        scratch: &mut [f32],
    ) -> bool {
        self.tweak = Some(tweak);
        let lever = tweak.mass.sqrt().recip();
        if lever != self.lever || tweak.leaps {
            self.lose_track();
        }
        self.moved |= lever != self.lever;
        self.lever = lever;
        let wave_speed = tweak.tension.sqrt() * lever;
        let damping = [tweak.loss, tweak.treble_loss, tweak.muting / RATE as f32];
        self.frequency = tweak.frequency.map_or(self.frequency, |hertz| hertz * wave_speed);
        match &mut self.shape {
            Shape::String(string) => {
                string.shape(field, tweak.stiffness, damping);
                string.tune(self.frequency);
                self.moved |= string.make_room(field, !self.awake);
                match (self.awake, tweak.leaps) {
                    (false, _) => string.jump(field),
                    (true, true) => string.leap(field, scratch),
                    (true, false) => {}
                }
                self.moved |= !self.awake || tweak.leaps;
            }
            Shape::Grid(grid) => {
                grid.tune(tweak.frequency, [wave_speed, tweak.stiffness * lever]);
                if !self.awake {
                    grid.jump();
                }
                grid.damp(damping);
            }
        }
        matches!(&self.shape, Shape::Grid(grid) if !grid.is_settled())
    }

    /// Takes over the motion of a like body in another network. Returns whether it could.
    pub(super) fn inherit(&self, field: &mut [f32], old: &Self, old_field: &[f32]) -> bool {
        let (to, from) = (&mut field[self.region()], &old_field[old.region()]);
        let (offset, old_offset) = (self.to_displacement(), old.to_displacement());
        let louder = self.swing / old.swing;
        let mut take = |node: usize, old_node: usize, share: f32, further: f32| {
            to[node] = from[old_node] * share * louder;
            to[node + offset] = from[old_node + old_offset] * share * louder * further;
        };
        match (&self.shape, &old.shape) {
            (Shape::String(string), Shape::String(old))
                if string.nodes().abs_diff(old.nodes()) <= 1 =>
            {
                // A last node that is held harder than it was must not start out stretched.
                let held = (string.last_node().0 / old.last_node().0).min(1.0) as f32;
                for node in 0..string.nodes().min(old.nodes()) {
                    let share = if node + 1 == string.nodes() { held } else { 1.0 };
                    take(node, node, share, 1.0);
                }
            }
            (Shape::Grid(grid), Shape::Grid(old)) if grid.counts().eq(old.counts()) => {
                let further = old.pace() / grid.pace();
                for (node, old_node) in grid.rows().flatten().zip(old.rows().flatten()) {
                    take(node, old_node, grid.gain[node], further);
                }
            }
            _ => return false,
        }
        true
    }

    /// Starts tracking `scope`, if it is a string.
    pub(super) fn watch(&mut self) {
        self.scope = matches!(self.shape, Shape::String(_)).then_some(f32::INFINITY);
    }

    /// Until it is next gauged, it may have any energy.
    pub(super) fn lose_track(&mut self) {
        self.scope = self.scope.and(Some(f32::INFINITY));
    }

    /// Finds `scope` anew, with something in hand for what its connections may bring it.
    pub(super) fn gauge<T: Real>(&mut self, field: &[T]) {
        if let (Some(scope), Shape::String(string)) = (&mut self.scope, &self.shape) {
            *scope = 1.2 * self.lever * self.lever * string.scope(field);
        }
    }

    /// A body with free edges that has been pushed far aside can hang there, since rounding outweighs
    /// its soft suspension. If it has all but stopped, this eases it home.
    pub(super) fn sink_back<T: Real>(&self, field: &mut [T]) {
        let Shape::Grid(grid) = &self.shape else { return };
        if grid.axes.is_empty() || grid.springs().ground == 0.0 {
            return;
        }
        let displacement = &mut field[grid.start + grid.room..][grid.inner.clone()];
        // Swinging freely, it would move by a thousandth of its displacement in a step.
        if magnitude(displacement) > 5000.0 * self.motion * grid.moving_nodes as f32 {
            scale(displacement, 0.9);
        }
    }

    /// Makes it still, wherever it was heading.
    pub(super) fn clear<T: Real>(&mut self, field: &mut [T]) {
        field[self.region()].fill(T::default());
        self.awake = false;
        self.lose_track();
        self.moved = true;
        match &mut self.shape {
            Shape::String(string) => {
                string.make_room(field, true);
                string.jump(field);
            }
            Shape::Grid(grid) => grid.jump(),
        }
    }
}
