//! A modal body's modes, where they lie in the field, and their coefficients.

use std::f32::consts::SQRT_2;

use super::bridge::BridgeLoss;
use crate::physics::body::point::{Direction, Place, Role};
use crate::physics::body::resonator::Retuning;
use crate::physics::simd::{LINE, Lanes};
use crate::physics::units::{RATE, angular};

/// Radians a step: 18 kHz. A mode that is tuned higher stays there, and is heavily damped.
const HIGHEST: f32 = 2.6;
const MOST_LOSS: f32 = 0.05;
/// The whole mass for each step in a period, which gives a string the impedance that it has on a grid.
const MASS_BY_PERIOD: f32 = 0.005;
/// The taps that there is room for. Any more share the nearest.
pub(super) const PROXIES: usize = 24;
/// Each has four values in the field, of which the first is its velocity.
pub(super) const PROXY: usize = 4;
/// Among those, the force on a string's bridge, which only the main tap has, and the velocity as the last
/// step left it.
pub(super) const BRIDGE: usize = 1;
pub(super) const UNPUSHED: usize = 2;
/// A picture shows the lowest modes, at so many points along a line or along each side of a surface.
pub(super) const DRAWN_MODES: usize = 10;
const DRAWN_POINTS: [usize; 2] = [40, 16];

/// How far each place moves in a mode. Its mean square is about 1.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Shape {
    /// The radians and the phase of a sine along each of the first two axes.
    pub(crate) waves: [[f32; 2]; 2],
    /// The terms that fade away from each end of a beam.
    pub(crate) fringes: [f32; 2],
}

impl Shape {
    /// A wave that is 1 everywhere.
    pub(crate) const FLAT: [f32; 2] = [0.0, std::f32::consts::FRAC_PI_4];

    pub(super) fn at(&self, [x, y]: [f32; 2]) -> f32 {
        let wave = |[radians, phase]: [f32; 2], at: f32| {
            if radians == 0.0 { 1.0 } else { SQRT_2 * (radians * at + phase).sin() }
        };
        let fringe = |size: f32, distance: f32| {
            if size == 0.0 { 0.0 } else { size * (-self.waves[0][0] * distance).exp() }
        };
        (wave(self.waves[0], x) + fringe(self.fringes[0], x) + fringe(self.fringes[1], 1.0 - x))
            * wave(self.waves[1], y)
    }
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct Mode {
    /// Its frequency over the body's pitch.
    pub(crate) ratio: f32,
    /// The share of its restoring force that is bending, and not tension.
    pub(crate) bending: f32,
    /// Decay rates at the designed pitch, s⁻¹: the part that is the same for all, and the treble's.
    pub(crate) loss: f32,
    pub(crate) treble_loss: f32,
    /// How strongly it is heard.
    pub(crate) gain: f32,
    pub(crate) direction: Direction,
    pub(crate) shape: Shape,
}

#[derive(Clone, Debug)]
pub(crate) struct ModalDesign {
    /// Hz.
    pub(crate) frequency: f64,
    /// The first is the lowest, and the later ones are the sooner dropped. There is one at least.
    pub(crate) modes: Vec<Mode>,
    pub(crate) is_string: bool,
    pub(crate) is_surface: bool,
    /// The distance between its lower modes, over its pitch.
    pub(crate) spacing: f32,
    /// How strongly its modes pass energy upward.
    pub(crate) cascade: f32,
    pub(crate) bridge_loss: Option<BridgeLoss>,
}

/// Sixteen modes, with all that a step needs of them. A harp's strings must fit the first-level cache.
#[derive(Clone, Debug, Default)]
pub(super) struct Line {
    pub(super) rate: Lanes,
    pub(super) keep: Lanes,
    /// Each one's shape at the main tap.
    pub(super) shapes: Lanes,
    /// What each one's displacement adds to the force on a string's bridge.
    pub(super) bridge: Lanes,
}

/// Sixteen modes as designed. The squares of their ratios are split between tension and bending.
#[derive(Clone, Debug, Default)]
struct DesignedLine {
    tension: Lanes,
    bending: Lanes,
    /// The share of the bridge's pull and loss that each feels. One that swings sideways feels little.
    pulled: Lanes,
    loss: Lanes,
    treble_loss: Lanes,
}

/// Where one interaction meets it.
#[derive(Clone, Debug)]
pub(super) struct Tap {
    pub(super) place: Place,
    pub(super) role: Role,
    /// Each mode's shape at its place.
    pub(super) shapes: Vec<Lanes>,
    /// What a force does to its velocity, over what it does to a node's.
    pub(super) admittance: f32,
    /// Steps for which it is still in use.
    pub(super) lease: u32,
}

/// Its region holds the modes' velocities and then the taps', and then as many displacements.
#[derive(Clone, Debug)]
pub(crate) struct Modal {
    pub(super) design: std::sync::Arc<ModalDesign>,
    pub(super) start: usize,
    pub(super) lines: Vec<Line>,
    designed: std::sync::Arc<[DesignedLine]>,
    /// The lines that are stepped, and those that have a mode within hearing.
    pub(super) active: usize,
    pub(super) audible: usize,
    pub(super) taps: Vec<Tap>,
    /// The taps that are in use, with the permanent ones first.
    pub(super) live: Vec<u8>,
    /// The tap that goes in the same pass as the modes, since it is mostly the only one: the first
    /// permanent one, if there is any. Then the inverse of its admittance.
    pub(super) main: usize,
    pub(super) main_impedance: f32,
    /// How many taps are in use while a step needs nothing but that pass, if it ever does.
    pub(super) plain_taps: Option<usize>,
    /// Radians a step of its pitch, and σ₀k of its first mode.
    pub(super) omega: f32,
    pub(super) loss: f32,
    /// What connections add to the square of its pitch, which it is tuned flat by.
    pub(crate) pull: f32,
    /// The shapes of the drawn modes at each drawn point, and the points along each axis.
    pub(super) picture: std::sync::Arc<[[f32; DRAWN_MODES]]>,
    pub(super) picture_size: [usize; 2],
}

impl Modal {
    /// It takes the field from `start`, a multiple of `LINE`.
    pub(crate) fn new(design: ModalDesign, start: usize) -> Self {
        let scale = (design.modes.len() as f32).sqrt().recip();
        let line = |modes: &[Mode]| {
            let gain = |lane| modes.get(lane).map_or(0.0, |mode: &Mode| SQRT_2 * scale * mode.gain);
            Line { bridge: Lanes(std::array::from_fn(gain)), ..Line::default() }
        };
        let designed = |modes: &[Mode]| {
            // A spare lane is a mode that nothing reaches.
            let mut line = DesignedLine { tension: Lanes([1.0; LINE]), ..Default::default() };
            for (lane, mode) in modes.iter().enumerate() {
                let square = mode.ratio * mode.ratio;
                (line.tension[lane], line.bending[lane]) =
                    (square * (1.0 - mode.bending), square * mode.bending);
                line.pulled[lane] = mode.direction.along(Direction::NORMAL).powi(2);
                (line.loss[lane], line.treble_loss[lane]) =
                    (mode.loss / RATE as f32, mode.treble_loss / RATE as f32);
            }
            line
        };
        let picture_size =
            if design.is_surface { [DRAWN_POINTS[1]; 2] } else { [DRAWN_POINTS[0], 1] };
        let picture = (0..picture_size[0] * picture_size[1]).map(|point| {
            let at = [0, 1].map(|axis| {
                ([point % picture_size[0], point / picture_size[0]][axis] + 1) as f32
                    / (picture_size[axis] + 1) as f32
            });
            std::array::from_fn(|index| {
                design.modes.get(index).map_or(0.0, |mode| scale * mode.shape.at(at))
            })
        });
        let mut body = Self {
            start,
            lines: design.modes.chunks(LINE).map(line).collect(),
            designed: design.modes.chunks(LINE).map(designed).collect(),
            main: 0,
            main_impedance: 0.0,
            plain_taps: None,
            active: 1,
            audible: 1,
            taps: Vec::new(),
            live: Vec::with_capacity(PROXIES),
            omega: 0.0,
            loss: 0.0,
            pull: 0.0,
            picture: picture.collect(),
            picture_size,
            design: design.into(),
        };
        body.add_strike_tap();
        body.tune(&Retuning::as_designed(body.design.frequency as f32));
        body.active = body.resting_lines();
        body
    }

    /// How far a place along its first axis moves in its first mode.
    pub(crate) fn first_shape(&self, at: f32) -> f32 {
        self.design.modes[0].shape.at([at, 0.5])
    }

    pub(super) fn whole_mass(&self) -> f32 {
        MASS_BY_PERIOD * (RATE / self.design.frequency) as f32
    }

    /// The lines that are stepped while only connections move it. A string answers in its lower partials, and
    /// nothing can wake the silent modes of a body that has no connection, contact or cascade.
    pub(super) fn resting_lines(&self) -> usize {
        let is_stirred = self.design.cascade > 0.0
            || self.taps.iter().any(|tap| matches!(tap.role, Role::Spring | Role::Contact));
        if is_stirred && !self.design.is_string { self.audible } else { 1 }
    }

    pub(super) fn tune(&mut self, retuning: &Retuning) {
        let pitch = angular(retuning.pitch.map_or(self.design.frequency, f64::from)) as f32;
        let [tension, bending] = [retuning.wave_speed, retuning.stiffness * retuning.lever]
            .map(|factor| factor * factor);
        let first = self.design.modes[0].bending;
        let own = tension * (1.0 - first) + bending * first;
        self.omega = pitch * own.sqrt();
        let square = self.omega * self.omega / own;
        let pull = (self.pull / own).min(0.75 * square);
        // The treble's loss belongs to a frequency, and not to a mode.
        let treble =
            retuning.damping.treble_loss * self.omega / angular(self.design.frequency) as f32;
        let (loss, added) = (retuning.damping.loss, retuning.damping.added);
        self.audible = 1;
        for (index, (line, designed)) in self.lines.iter_mut().zip(&*self.designed).enumerate() {
            let omegas: [f32; LINE] = std::array::from_fn(|lane| {
                let ratio = tension * designed.tension[lane] + bending * designed.bending[lane];
                ((square - pull * designed.pulled[lane]) * ratio).sqrt()
            });
            let bridge = self.design.bridge_loss.as_ref();
            let absorbed = bridge.map_or([0.0; LINE], |loss| omegas.map(|omega| loss.at(omega)));
            let mut is_audible = false;
            for (lane, omega) in omegas.into_iter().enumerate() {
                let steady = designed.loss[lane] + designed.pulled[lane] * absorbed[lane];
                let sigma = loss * steady + treble * designed.treble_loss[lane] + added;
                let is_heard = omega < HIGHEST;
                let sigma = if is_heard & (sigma < MOST_LOSS) { sigma } else { MOST_LOSS };
                let omega = if is_heard { omega.max(1e-4) } else { HIGHEST };
                let x = omega * omega;
                let sine = 1.0 - x * (1.0 / 24.0 - x * (1.0 / 1920.0 - x * (1.0 / 322_560.0)));
                // The last factor keeps the pitch where it would be without the loss.
                (line.rate[lane], line.keep[lane]) =
                    (omega * sine * (1.0 - 0.5 * sigma), 1.0 - 2.0 * sigma * (1.0 - sigma));
                is_audible |= is_heard & (line.bridge[lane] != 0.0);
            }
            if is_audible {
                self.audible = index + 1;
            }
        }
        self.loss = 0.5 * (1.0 - self.lines[0].keep[0]);
    }
}
