//! The modal body as a [`Resonator`].

use std::f32::consts::TAU;
use std::ops::Range;

use fearless_simd::Simd;

use super::cascade::{DRIVING_LINES, coupling, rotation};
use super::design::{BRIDGE, DRAWN_MODES, Modal, PROXIES, UNPUSHED};
use crate::physics::body::point::{Place, Point, Role};
use crate::physics::body::resonator::{Picture, Resonator, Retuning, Workspace, decimate};
use crate::physics::simd::{LINE, magnitude, outlined};

/// Modes whose mean amplitude is this far below the hardest playing (-86 dB) are dropped.
const SILENCE: f32 = 5e-5;

impl Modal {
    fn half(&self) -> usize {
        self.proxy(PROXIES)
    }

    /// The modes' velocities, with what has pushed the taps since the last step.
    fn pushed(&self, region: &[f64]) -> impl Iterator<Item = f64> {
        (0..LINE * self.active).map(move |mode| {
            let pushes = self.taps.iter().enumerate().map(|(index, tap)| {
                let push = (region[self.proxy(index)] - region[self.proxy(index) + UNPUSHED])
                    / f64::from(tap.admittance);
                push * f64::from(tap.shapes[mode / LINE][mode % LINE])
            });
            pushes.sum::<f64>()
        })
    }

    /// Replaces each active mode's velocity and displacement, given those and its rate.
    fn map_modes(&self, field: &mut [f32], map: impl Fn(f32, f32, f32) -> (f32, f32)) {
        let (v, u) = field[self.start..].split_at_mut(self.half());
        let states = v.as_chunks_mut::<LINE>().0.iter_mut().zip(u.as_chunks_mut::<LINE>().0);
        for ((v, u), line) in states.zip(&self.lines[..self.active]) {
            (0..LINE).for_each(|lane| (v[lane], u[lane]) = map(v[lane], u[lane], line.rate[lane]));
        }
    }

    fn rate(&self, mode: usize) -> f64 {
        self.lines[mode / LINE].rate[mode % LINE].into()
    }
}

impl Resonator for Modal {
    fn region(&self) -> Range<usize> {
        self.start..self.start + 2 * self.half()
    }

    fn relocate(&mut self, start: usize) {
        self.start = start;
        self.taps.clear();
        self.live = Vec::with_capacity(PROXIES);
        self.add_strike_tap();
    }

    fn velocities(&self) -> Range<usize> {
        self.start..self.start + LINE * self.active
    }

    fn nodes(&self) -> usize {
        self.design.modes.len()
    }

    fn node_mass(&self) -> f32 {
        self.whole_mass() / self.nodes() as f32
    }

    fn attach(&mut self, place: Place, role: Role) -> u8 {
        self.add_tap(place, role)
    }

    fn aim(&mut self, place: Place) {
        self.use_tap(place);
    }

    fn port(&self, place: Place, inverse_mass: f32) -> Point {
        let first = (self.start + self.proxy(place.tap.into())) as u32;
        let inverse_mass = inverse_mass * self.taps[usize::from(place.tap)].admittance;
        Point { pairs: [first, first + 2], weights: [1.0, 0.0, 0.0, 0.0], inverse_mass }
    }

    fn has_directions(&self) -> bool {
        true
    }

    fn bridge(&self) -> Point {
        let first = (self.start + self.proxy(self.main)) as u32;
        let weights = std::array::from_fn(|index| f32::from(index == BRIDGE));
        Point { pairs: [first; 2], weights, inverse_mass: 0.0 }
    }

    /// Four times the mass times the spacing of the modes, as on any body with many.
    fn impedance(&self, inverse_mass: f32) -> f32 {
        4.0 * self.nodes() as f32 / inverse_mass * self.design.spacing * self.omega / TAU
    }

    fn loss(&self) -> f32 {
        self.loss
    }

    fn mode_shape(&self, at: [f32; 4]) -> f32 {
        if self.design.is_string { (std::f32::consts::PI * at[0]).sin().max(0.003) } else { 1.0 }
    }

    fn headroom(&self) -> f32 {
        f32::INFINITY
    }

    fn is_string(&self) -> bool {
        self.design.is_string
    }

    #[inline(always)]
    fn step<S: Simd>(&mut self, simd: S, field: &mut [f32]) {
        outlined!(simd, self.step_inline(simd, field));
    }

    fn reference_step(&self, region: &mut [f64], workspace: &mut Workspace) {
        let (count, half) = (LINE * self.active, self.half());
        workspace.force.iter_mut().zip(self.pushed(region)).for_each(|(force, push)| *force = push);
        let (v, u) = region.split_at_mut(half);
        v[..count].iter_mut().zip(&workspace.force).for_each(|(v, push)| *v += push);
        let swing =
            u[..count.min(LINE * DRIVING_LINES)].iter().sum::<f64>() / (self.nodes() as f64).sqrt();
        for upper in (LINE..count).filter(|_| self.design.cascade > 0.0) {
            let [cosine, sine] =
                rotation(swing as f32 * coupling(self.design.cascade, upper / LINE)).map(f64::from);
            let lags = [upper - LINE, upper].map(|mode| 0.5 * self.rate(mode) * u[mode]);
            let [a, b] = [v[upper - LINE] + lags[0], v[upper] + lags[1]];
            (v[upper - LINE], v[upper]) =
                (cosine * a - sine * b - lags[0], sine * a + cosine * b - lags[1]);
        }
        for mode in 0..count {
            u[mode] += self.rate(mode) * v[mode];
            v[mode] = f64::from(self.lines[mode / LINE].keep[mode % LINE]) * v[mode]
                - self.rate(mode) * u[mode];
        }
        for (index, tap) in self.taps.iter().enumerate() {
            let shape = |mode: usize| f64::from(tap.shapes[mode / LINE][mode % LINE]);
            let (proxy, speed) =
                (self.proxy(index), (0..count).map(|mode| shape(mode) * v[mode]).sum());
            (v[proxy], v[proxy + UNPUSHED]) = (speed, speed);
            u[proxy] = (0..count).map(|mode| shape(mode) * u[mode] / self.rate(mode)).sum();
        }
        v[self.proxy(self.main) + BRIDGE] = (0..count)
            .map(|mode| f64::from(self.lines[mode / LINE].bridge[mode % LINE]) * u[mode])
            .sum();
    }

    #[cfg(test)]
    fn energy(&self, region: &[f64]) -> f64 {
        let energy = |(mode, push): (usize, f64)| {
            let (v, u) = (region[mode] + push, region[self.half() + mode]);
            (v * v + u * u + self.rate(mode) * u * v) / 2.0
        };
        self.pushed(region).enumerate().map(energy).sum()
    }

    fn power(&self, field: &[f32]) -> f32 {
        let (velocities, mut sums) = (self.velocities(), [0.0; LINE]);
        let (v, u) = (&field[velocities.clone()], &field[velocities.start + self.half()..]);
        for (v, u) in v.as_chunks::<LINE>().0.iter().zip(u.as_chunks::<LINE>().0) {
            (0..LINE).for_each(|lane| sums[lane] += v[lane] * v[lane] + u[lane] * u[lane]);
        }
        sums.iter().sum::<f32>() / self.nodes() as f32
    }

    /// A mode's energy depends on its rate, so its state is carried over in a form whose energy does not.
    /// Otherwise a sweep would pump the highest modes, which a cascade keeps refilling.
    fn retune(&mut self, field: &mut [f32], retuning: &Retuning, _: &mut [f32]) -> bool {
        let shrink = |rate: f32| (1.0 - 0.25 * rate * rate).sqrt();
        self.map_modes(field, |v, u, rate| (v + 0.5 * rate * u, u * shrink(rate)));
        self.tune(retuning);
        self.map_modes(field, |v, u, rate| {
            let u = u / shrink(rate);
            (v - 0.5 * rate * u, u)
        });
        self.active = self.active.max(self.resting_lines());
        false
    }

    fn settle(&mut self, _: &mut [f32]) {
        self.active = self.resting_lines();
        self.taps.iter_mut().for_each(|tap| tap.lease = 0);
        self.live.retain(|&tap| self.taps[usize::from(tap)].role.is_permanent());
    }

    fn inherit(&mut self, region: &mut [f32], old: &Self, old_region: &[f32], gain: f32) -> bool {
        if self.lines.len() != old.lines.len() {
            return false;
        }
        let gain = gain * (self.nodes() as f32 / old.nodes() as f32).sqrt();
        for mode in (0..self.nodes().min(old.nodes())).flat_map(|mode| [mode, mode + self.half()]) {
            region[mode] = gain * old_region[mode];
        }
        self.active = self.active.max(old.active);
        true
    }

    fn draw(&self, region: &[f32], scale: f32, picture: Picture<'_>) -> usize {
        let swings: [f32; DRAWN_MODES] = std::array::from_fn(|mode| {
            scale * region[self.half() + mode] / self.lines[0].rate[mode]
        });
        let side = if self.design.is_surface { picture.most.isqrt() } else { picture.most };
        let ([columns, rows], shown) =
            (self.picture_size, self.picture_size.map(|count| count.min(picture.finest).min(side)));
        for row in decimate(rows, shown[1]) {
            picture.values.extend(decimate(columns, shown[0]).map(|column| {
                let shapes = &self.picture[(row - 1) * columns + column - 1];
                shapes.iter().zip(swings).map(|(shape, swing)| shape * swing).sum::<f32>()
            }));
        }
        shown[0]
    }

    /// A string with the energy E, drawn aside at x, is 2E·x(1 − x)·L/T from rest, and L/T is π²/mω².
    fn displacement_bound(&self, field: &[f32]) -> Option<f32> {
        self.design.is_string.then(|| self.power(field) * (TAU / 2.0 / self.omega).powi(2))
    }

    fn tidy(&mut self, field: &mut [f32], _: f32, peak_velocity: f32) {
        let silence = SILENCE * peak_velocity * LINE as f32 * (self.nodes() as f32).sqrt();
        while self.active > self.resting_lines() {
            let starts = [0, self.half()].map(|offset| self.velocities().end - LINE + offset);
            let is_driven = self.taps.iter().any(|tap| tap.lease > 0 && tap.role == Role::Exciter);
            if is_driven || starts.iter().any(|&start| magnitude(&field[start..][..LINE]) > silence)
            {
                break;
            }
            starts.iter().for_each(|&start| field[start..][..LINE].fill(0.0));
            self.active -= 1;
        }
    }

    fn describe(&self) -> String {
        format!("{} modes", self.nodes())
    }

    fn cost(&self) -> f64 {
        5.0 + self.lines.len() as f64 * if self.design.cascade > 0.0 { 4.0 } else { 1.2 }
    }
}
