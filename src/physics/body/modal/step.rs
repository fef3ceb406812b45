//! One step of a modal body, sixteen modes at a time.

use fearless_simd::{Simd, f32x4, f32x16, prelude::*};

use super::cascade::{DRIVING_LINES, coupling, rotation};
use super::design::{Modal, PROXIES, PROXY, UNPUSHED};
use crate::physics::body::point::Role;
use crate::physics::simd::{LINE, outlined};

type Lines<'a> = &'a mut [[f32; LINE]];
type Proxies<'a> = &'a mut [[f32; PROXY]];

impl Modal {
    #[inline(always)]
    pub(in crate::physics) fn step_inline<S: Simd>(&mut self, simd: S, field: &mut [f32]) {
        let region = &mut field[self.start..][..2 * self.proxy(PROXIES)];
        if self.plain_taps == Some(self.live.len()) {
            let ([v, u], [speeds, _]) = self.parts(region);
            self.oscillate(simd, v, u, &mut speeds[self.main]);
        } else {
            outlined!(simd, self.advance_with_taps(simd, region));
        }
    }

    /// The velocities and displacements of the active modes, and those of the taps.
    #[inline(always)]
    fn parts<'a>(&self, region: &'a mut [f32]) -> ([Lines<'a>; 2], [Proxies<'a>; 2]) {
        let (modes, first_proxy) = (LINE * self.active, self.proxy(0));
        let (velocities, displacements) = region.split_at_mut(region.len() / 2);
        let ((v, speeds), (u, places)) =
            (velocities.split_at_mut(first_proxy), displacements.split_at_mut(first_proxy));
        (
            [v[..modes].as_chunks_mut().0, u[..modes].as_chunks_mut().0],
            [speeds.as_chunks_mut().0, places.as_chunks_mut().0],
        )
    }

    /// Hands the main tap's push to the modes, steps them, and sets that tap.
    #[inline(always)]
    fn oscillate<S: Simd>(&self, simd: S, v: Lines, u: Lines, main: &mut [f32; PROXY]) {
        let (push, zero) =
            ((main[0] - main[UNPUSHED]) * self.main_impedance, f32x16::splat(simd, 0.0));
        let (mut speed, mut bridge) = (zero, zero);
        for ((v, u), line) in v.iter_mut().zip(u).zip(&self.lines) {
            let (rate, shapes) = (line.rate.get(simd), line.shapes.get(simd));
            let velocity = shapes.mul_add(push, f32x16::load_array(simd, *v));
            let displacement = velocity.mul_add(rate, f32x16::load_array(simd, *u));
            let velocity = displacement.mul_add(-rate, velocity * line.keep.get(simd));
            speed = velocity.mul_add(shapes, speed);
            bridge = displacement.mul_add(line.bridge.get(simd), bridge);
            (*v, *u) = (velocity.to_array(), displacement.to_array());
        }
        let pairs = neighbours(fold(speed), fold(bridge));
        *main = neighbours(pairs, pairs).to_array();
    }

    #[inline(always)]
    fn advance_with_taps<S: Simd>(&mut self, simd: S, region: &mut [f32]) {
        let ([v, u], [speeds, places]) = self.parts(region);
        let live = self.live.iter().map(|&tap| usize::from(tap));
        let (others, has_cascade) =
            (live.clone().filter(|&tap| tap != self.main), self.design.cascade > 0.0);
        // A push does the work that was reckoned for it only before the cascade turns the velocities.
        for tap in live.filter(|&tap| has_cascade || tap != self.main) {
            let push = (speeds[tap][0] - speeds[tap][UNPUSHED]) / self.taps[tap].admittance;
            if push == 0.0 {
                continue;
            }
            speeds[tap][UNPUSHED] = speeds[tap][0];
            for (v, shapes) in v.iter_mut().zip(&self.taps[tap].shapes) {
                *v = shapes.get(simd).mul_add(push, f32x16::load_array(simd, *v)).to_array();
            }
        }
        if has_cascade {
            self.cascade(simd, v, u);
        }
        self.oscillate(simd, v, u, &mut speeds[self.main]);
        for tap in others {
            let mut speed = f32x16::splat(simd, 0.0);
            for (v, shapes) in v.iter().zip(&self.taps[tap].shapes) {
                speed = shapes.get(simd).mul_add(f32x16::load_array(simd, *v), speed);
            }
            speeds[tap] = [speed.reduce_sum(); PROXY];
        }
        if self.live.last().is_some_and(|&tap| self.taps[usize::from(tap)].lease > 0) {
            self.serve_leases(simd, u, places);
        }
    }

    /// Gives contacts their displacements, and lets go of the taps that nothing has used since the last tick.
    #[inline(always)]
    fn serve_leases<S: Simd>(&mut self, simd: S, u: Lines, places: Proxies) {
        for &index in &self.live {
            let tap = &self.taps[usize::from(index)];
            if tap.role == Role::Contact {
                let mut place = f32x16::splat(simd, 0.0);
                for ((u, shapes), line) in u.iter().zip(&tap.shapes).zip(&self.lines) {
                    place = (shapes.get(simd) / line.rate.get(simd))
                        .mul_add(f32x16::load_array(simd, *u), place);
                }
                places[usize::from(index)][0] = place.reduce_sum();
            }
        }
        self.live.retain(|&index| {
            let tap = &mut self.taps[usize::from(index)];
            tap.lease = tap.lease.saturating_sub(1);
            tap.lease > 0 || tap.role.is_permanent()
        });
    }

    /// What a mode conserves is the sum of the squares of its displacement, a little shrunk, and of its
    /// velocity midway through the last kick. So it is those velocities that are rotated.
    #[inline(always)]
    fn cascade<S: Simd>(&self, simd: S, v: Lines, u: Lines) {
        let mut swing = f32x16::splat(simd, 0.0);
        for u in u.iter().take(DRIVING_LINES) {
            swing += f32x16::load_array(simd, *u);
        }
        let swing = swing.reduce_sum() / (self.design.modes.len() as f32).sqrt();
        let mut lower_lag = f32x16::load_array(simd, u[0]) * self.lines[0].rate.get(simd) * 0.5;
        let mut lower = f32x16::load_array(simd, v[0]) + lower_lag;
        for line in 1..v.len() {
            let [cosine, sine] = rotation(swing * coupling(self.design.cascade, line));
            let lag = f32x16::load_array(simd, u[line]) * self.lines[line].rate.get(simd) * 0.5;
            let upper = f32x16::load_array(simd, v[line]) + lag;
            v[line - 1] = (lower.mul_add(cosine, upper * -sine) - lower_lag).to_array();
            (lower, lower_lag) = (lower.mul_add(sine, upper * cosine), lag);
        }
        v[v.len() - 1] = (lower - lower_lag).to_array();
    }
}

/// The sum of a vector's four quarters.
#[inline(always)]
fn fold<S: Simd>(vector: f32x16<S>) -> f32x4<S> {
    let (low, high) = vector.split();
    let (low, high) = (low + high).split();
    low + high
}

/// The sums of neighbouring lanes: two from the first vector, and two from the second.
#[inline(always)]
fn neighbours<S: Simd>(first: f32x4<S>, second: f32x4<S>) -> f32x4<S> {
    first.unzip_low(second) + first.unzip_high(second)
}
