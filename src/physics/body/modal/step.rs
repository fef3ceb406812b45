//! One step of a modal body, sixteen modes at a time.

use fearless_simd::{Simd, f32x16, prelude::*};

use super::cascade::{DRIVING_LINES, coupling, rotation};
use super::design::{Modal, PROXIES};
use crate::physics::body::point::Role;
use crate::physics::simd::LINE;

type Lines<'a> = &'a mut [[f32; LINE]];

impl Modal {
    #[inline(always)]
    pub(super) fn advance<S: Simd>(&mut self, simd: S, region: &mut [f32]) {
        let (modes, first_proxy) = (LINE * self.active, self.proxy(0));
        let (velocities, displacements) = region.split_at_mut(region.len() / 2);
        let ((v, speeds), (u, places)) =
            (velocities.split_at_mut(first_proxy), displacements.split_at_mut(first_proxy));
        let (v, u) = (v[..modes].as_chunks_mut().0, u[..modes].as_chunks_mut().0);
        let (speeds, places) = (speeds.as_chunks_mut::<4>().0, places.as_chunks_mut::<4>().0);
        if self.design.cascade > 0.0 {
            self.cascade(simd, v, u);
        }
        let push = |tap: usize, speeds: &[[f32; 4]]| {
            (speeds[tap][0] - speeds[tap][1]) / self.taps[tap].admittance
        };

        // The first tap is mostly the only one, and goes in the same pass as the modes.
        let (first, others) = self
            .live
            .split_first()
            .map_or((0, &[][..]), |(first, others)| (usize::from(*first), others));
        for &tap in others {
            let push = push(tap.into(), speeds);
            if push != 0.0 {
                for (v, shapes) in v.iter_mut().zip(&self.taps[usize::from(tap)].shapes) {
                    *v = shapes.get(simd).mul_add(push, f32x16::load_array(simd, *v)).to_array();
                }
            }
        }
        let (push, zero) = (push(first, speeds), f32x16::splat(simd, 0.0));
        let (mut speed, mut bridge) = (zero, zero);
        for (((v, u), line), shapes) in
            v.iter_mut().zip(u.iter_mut()).zip(&self.lines).zip(&self.taps[first].shapes)
        {
            let (rate, shapes) = (line.rate.get(simd), shapes.get(simd));
            let velocity = shapes.mul_add(push, f32x16::load_array(simd, *v));
            let displacement = velocity.mul_add(rate, f32x16::load_array(simd, *u));
            let velocity = displacement.mul_add(-rate, velocity * line.keep.get(simd));
            (speed, bridge) = (
                velocity.mul_add(shapes, speed),
                displacement.mul_add(line.bridge.get(simd), bridge),
            );
            (*v, *u) = (velocity.to_array(), displacement.to_array());
        }
        let speed = speed.reduce_sum();
        speeds[first] = [speed, speed, 0.0, 0.0];
        if self.design.is_string {
            places[PROXIES - 1] = [bridge.reduce_sum(), 0.0, 0.0, 0.0];
        }
        for &tap in others {
            let mut speed = zero;
            for (v, shapes) in v.iter().zip(&self.taps[usize::from(tap)].shapes) {
                speed = shapes.get(simd).mul_add(f32x16::load_array(simd, *v), speed);
            }
            let speed = speed.reduce_sum();
            speeds[usize::from(tap)] = [speed, speed, 0.0, 0.0];
        }
        if self.live.last().is_some_and(|&tap| self.taps[usize::from(tap)].lease > 0) {
            self.serve_leases(simd, u, places);
        }
    }

    /// Gives contacts their displacements, and lets go of the taps that nothing has used since the last tick.
    #[inline(always)]
    fn serve_leases<S: Simd>(&mut self, simd: S, u: Lines, places: &mut [[f32; 4]]) {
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
