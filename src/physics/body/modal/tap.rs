//! The stand-in nodes through which interactions reach a modal body.
//!
//! Forces that act in one step do not see each other, though every tap moves every mode. So a tap that
//! pushes reports its own admittance times the number of such taps, which is more than they can give one
//! another. The error is then a slight loss, and with one such tap there is none.

use std::f32::consts::PI;

use super::design::{Modal, PROXIES, PROXY, Tap};
use crate::physics::body::point::{Place, Role};
use crate::physics::simd::{LINE, Lanes};
use crate::physics::units::TICK;

/// A tap that has moved by less than this keeps its shapes.
const LEAST_MOVE: f32 = 1e-3;

/// A real string's ends give way, so its nodes are never quite still. A pluck on one still leaves the
/// partial this much, where the RMS along the string is 1.
const NODE_MOTION: f32 = 0.35;

impl Role {
    pub(super) fn is_permanent(self) -> bool {
        matches!(self, Self::Spring | Self::Pickup)
    }

    fn is_passive(self) -> bool {
        matches!(self, Self::Spring | Self::Contact | Self::Damper)
    }
}

impl Modal {
    /// Where a tap's velocity lies in the region.
    pub(super) fn proxy(&self, tap: usize) -> usize {
        LINE * self.lines.len() + PROXY * tap
    }

    pub(super) fn add_strike_tap(&mut self) {
        self.add_tap(Place::default(), Role::Exciter);
    }

    pub(super) fn add_tap(&mut self, place: Place, role: Role) -> u8 {
        let distance =
            |tap: &Tap| (tap.place.at[0] - place.at[0]).hypot(tap.place.at[1] - place.at[1]);
        let like = (0..)
            .zip(&self.taps)
            .filter(|(_, tap)| tap.role == role)
            .min_by(|a, b| distance(a.1).total_cmp(&distance(b.1)));
        // The last few are kept for the first of each role.
        let is_full = self.taps.len() + Role::COUNT >= PROXIES;
        if let Some((index, _)) =
            like.filter(|(_, tap)| is_full || (role == Role::Spring && distance(tap) == 0.0))
        {
            return index;
        }
        let index = self.taps.len() as u8;
        self.taps.push(Tap {
            place,
            role,
            shapes: vec![Lanes::default(); self.lines.len()],
            admittance: 0.0,
            lease: 0,
        });
        self.live.extend(role.is_permanent().then_some(index));
        self.live.sort_by_key(|&tap| self.taps[usize::from(tap)].role != Role::Spring);
        self.main = self.live.first().map_or(0, |&tap| tap.into());
        self.plain_taps =
            Some(self.live.len()).filter(|&count| count <= 1 && self.design.cascade == 0.0);
        (0..self.taps.len()).for_each(|tap| self.shape_tap(tap));
        index
    }

    /// Moves a tap to a place, and keeps it in use until after the next tick.
    pub(super) fn use_tap(&mut self, place: Place) {
        let tap = &mut self.taps[usize::from(place.tap)];
        if !tap.role.is_permanent() && std::mem::replace(&mut tap.lease, 2 * TICK as u32) == 0 {
            self.live.push(place.tap);
        }
        if tap.role == Role::Exciter {
            self.active = self.active.max(self.audible);
        }
        let has_moved = (0..2).any(|axis| (tap.place.at[axis] - place.at[axis]).abs() > LEAST_MOVE);
        if has_moved || tap.place.direction != place.direction {
            tap.place = place;
            self.shape_tap(place.tap.into());
        }
    }

    fn shape_tap(&mut self, index: usize) {
        let passive = self.taps.iter().filter(|tap| tap.role.is_passive()).count() as f32;
        let (modes, tap) = (&self.design.modes, &mut self.taps[index]);
        let (scale, [x, y, ..], mut sum) = ((modes.len() as f32).sqrt().recip(), tap.place.at, 0.0);
        for (index, mode) in modes.iter().enumerate() {
            let mut shape = mode.shape.at([x, y]);
            if self.design.is_string && tap.role == Role::Exciter {
                let least = NODE_MOTION * (mode.shape.waves[0][0] * x.min(1.0 - x) / PI).min(1.0);
                shape = (shape * shape + least * least).sqrt().copysign(shape);
            }
            let shape = scale * shape * tap.place.direction.along(mode.direction);
            tap.shapes[index / LINE][index % LINE] =
                if tap.role == Role::Pickup { shape * mode.gain } else { shape };
            sum += shape * shape;
        }
        tap.admittance = f32::max(sum, 1e-9) * if tap.role.is_passive() { passive } else { 1.0 };
        if index == self.main {
            self.main_impedance = tap.admittance.recip();
            self.lines.iter_mut().zip(&tap.shapes).for_each(|(line, &shapes)| line.shapes = shapes);
        }
    }
}
