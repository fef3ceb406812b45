//! Plucks and hammer blows: the raised cosines of Willemsen et al. (equations 25 and 26), or a mass
//! in contact with the element.

use std::f32::consts::{PI, TAU};

use super::port::{Anchor, Port};
use crate::physics::body::{Body, BodyId, Place};
use crate::physics::simd::scale;

/// Steps that a finger takes to draw the string aside: 4 ms, too short to feel as delay.
const DRAW: f32 = 176.0;

/// Steps that a finger takes to stop a ringing string (2.5 ms), and the share of the motion that is
/// left after each. It comes to -36 dB in all.
const STOP: u32 = 110;
const STOPPED: f32 = 0.963;

/// A pluck or blow to deliver.
#[derive(Clone, Copy, Debug)]
pub(crate) struct StrikeParams {
    pub(crate) place: Place,
    /// Along the first axis.
    pub(crate) width: f32,
    pub(crate) is_pluck: bool,
    /// Steps in a period of the note.
    pub(crate) period: f32,
    /// 1 is the hardest playing.
    pub(crate) strength: f32,
    /// On its speed and force, with no change of tone.
    pub(crate) scale: f32,
    /// Steps that the hammer stays, or that the finger takes to slip off, at full strength.
    pub(crate) time: f32,
    /// Relative to a string of the body's impedance and pitch.
    pub(crate) mass: Option<f32>,
    /// Whether the finger or hammer first stops whatever motion the body has.
    pub(crate) stops: bool,
}

#[derive(Clone, Copy, Debug)]
pub(in crate::physics) struct Strike {
    /// The raised cosine in space, as its middle and its two shoulders.
    ports: [Port; 3],
    is_wide: bool,
    /// Steps of stopping that are left, and the body's part of the field.
    stopping: u32,
    region: (usize, usize),
    age: f32,
    motion: Motion,
}

#[derive(Clone, Copy, Debug)]
enum Motion {
    /// A whole raised cosine of force.
    Pulse {
        force: f32,
        steps: f32,
    },
    /// Half of one, and then the finger slips.
    Draw {
        force: f32,
        slip: f32,
    },
    /// A force that fades as the string rolls off the fingertip.
    Slip {
        force: f32,
        steps: f32,
    },
    Hammer(Tip),
    /// A fingertip that the hand moves ever faster, until the string pulls with `force`.
    Finger {
        tip: Tip,
        acceleration: f32,
        force: f32,
        slip: f32,
    },
}

/// A mass behind a pad whose force is `stiffness` times its squeeze squared. The pad stiffens as it
/// is squeezed, so a harder blow is shorter, and brighter.
#[derive(Clone, Copy, Debug)]
struct Tip {
    inverse_mass: f32,
    speed: f32,
    squeeze: f32,
    stiffness: f32,
}

impl Tip {
    /// Takes the pad's force at the end of the step, which for a convex potential can only lose
    /// energy, as felt and flesh do.
    fn press(&mut self, velocity: f32, admittance: f32) -> f32 {
        let give = 0.5 * (self.inverse_mass + admittance);
        let free = self.squeeze + self.speed - velocity;
        let squeeze = 2.0 * free.max(0.0)
            / (1.0 + (1.0 + 4.0 * give * self.stiffness * free.max(0.0)).sqrt());
        let force = self.stiffness * squeeze * squeeze;
        self.squeeze = free - give * force;
        self.speed -= force * self.inverse_mass;
        force
    }
}

impl Strike {
    pub(in crate::physics) fn new(index: BodyId, bodies: &[Body], params: &StrikeParams) -> Self {
        let body = &bodies[index];
        let (impedance, period) = (body.impedance(), params.period);
        let full_speed = params.scale * body.peak_velocity;
        let speed = params.strength * full_speed;
        let force = impedance * speed;
        // The string's own mass is its impedance times a quarter of its period.
        let tip = |mass: f32, speed: f32, rise: f32| Tip {
            inverse_mass: 4.0 / (mass * impedance * period),
            speed,
            squeeze: 0.0,
            stiffness: impedance / (full_speed * rise * rise),
        };
        // Soft playing is duller too.
        let softened = params.time * params.strength.max(0.01).powf(-0.35);
        let motion = match (params.is_pluck, params.mass) {
            (false, None) => {
                // A pulse as long as two periods would cancel the fundamental.
                let steps = softened.clamp(2.5, period.max(3.0));
                Motion::Pulse { force: 0.6 * force * (period / steps).sqrt(), steps }
            }
            (true, None) => Motion::Draw { force, slip: softened.min(0.5 * period) },
            (false, Some(mass)) => {
                Motion::Hammer(tip(mass, 2.0 * speed, 0.25 * params.time.min(period)))
            }
            (true, Some(mass)) => {
                let give = params.place.at[0].clamp(0.02, 0.98);
                let distance = speed * (give * (1.0 - give) * period).max(4.0)
                    + 8.0 * (speed * full_speed).sqrt();
                let tip = tip(mass, 0.0, 8.0);
                Motion::Finger {
                    tip,
                    acceleration: 2.0 * distance / (DRAW * DRAW),
                    force,
                    slip: softened.min(0.5 * period),
                }
            }
        };
        let ports = [0.0, -0.25, 0.25].map(|side| {
            let [x, y, z, w] = params.place.at;
            Port::new(index, Place { at: [x + side * params.width, y, z, w], ..params.place })
        });
        let mut strike = Self {
            ports,
            is_wide: params.width > 0.0 && params.mass.is_none(),
            stopping: if params.stops { STOP } else { 0 },
            region: (0, 0),
            age: 0.0,
            motion,
        };
        strike.locate(bodies);
        strike
    }

    pub(in crate::physics) fn body(&self) -> BodyId {
        self.ports[0].anchor.body
    }

    pub(in crate::physics) fn anchor(&self) -> Anchor {
        self.ports[0].anchor
    }

    pub(in crate::physics) fn locate(&mut self, bodies: &[Body]) {
        self.ports.iter_mut().for_each(|port| port.locate(bodies));
        let region = bodies[self.body()].region();
        self.region = (region.start, region.end);
    }

    #[inline(always)]
    pub(in crate::physics) fn port(&mut self) -> &mut Port {
        &mut self.ports[0]
    }

    /// Pushes for one step. Returns whether there is more to come.
    pub(in crate::physics) fn act(&mut self, field: &mut [f32]) -> bool {
        if self.stopping > 0 {
            // Scaling displacements and velocities alike stops even the slowest mode, as no drag could.
            scale(&mut field[self.region.0..self.region.1], STOPPED);
            self.stopping -= 1;
            return true;
        }
        self.age += 1.0;
        self.ports[0].settle(field);
        let (age, port) = (self.age, &self.ports[0]);
        let (force, goes_on) = match &mut self.motion {
            Motion::Pulse { force, steps } => {
                (*force * 0.5 * (1.0 - (TAU * age / *steps).cos()), age + 1.0 < *steps)
            }
            &mut Motion::Draw { force, slip } => {
                if age >= DRAW {
                    (self.motion, self.age) = (Motion::Slip { force, steps: slip }, 0.0);
                }
                (force * 0.5 * (1.0 - (PI * age / DRAW).cos()), true)
            }
            Motion::Slip { force, steps } => {
                (*force * 0.5 * (1.0 + (PI * (age / *steps).min(1.0)).cos()), age < *steps)
            }
            Motion::Hammer(tip) => {
                let force = tip.press(port.velocity(field), port.point.admittance());
                // It is caught once it has bounced clear, or has been pressing for 30 ms.
                (force, (force > 0.0 || tip.speed > 0.0) && age < 1323.0)
            }
            Motion::Finger { tip, acceleration, force: most, slip } => {
                tip.speed += 0.2 * (*acceleration * age * (1.0 + age / DRAW) - tip.speed);
                let force = tip.press(port.velocity(field), port.point.admittance()).min(*most);
                if (force >= *most && age > 0.3 * DRAW) || age >= 3.0 * DRAW {
                    (self.motion, self.age) = (Motion::Slip { force, steps: *slip }, 0.0);
                }
                (force, true)
            }
        };
        let shares: &[f32] = if self.is_wide { &[0.5, 0.25, 0.25] } else { &[1.0] };
        for (port, share) in self.ports.iter().zip(shares) {
            port.point.push(field, force * share);
        }
        goes_on
    }
}
