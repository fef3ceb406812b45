//! The springs' forces, four at a time.

use fearless_simd::{Simd, f32x4, prelude::*};

use super::{Hub, LEVER_GLIDE, SpringRank, Springs};
use crate::physics::quad::{LANES, lanes};

impl Springs {
    /// Before the bodies advance.
    #[inline(always)]
    pub(in crate::physics) fn mark<S: Simd>(&mut self, simd: S, field: &[f32]) {
        let (gathered, single) = self.ranks.split_at_mut(self.first_single);
        for hub in &mut self.hubs {
            hub.before = hub.point.read(field);
        }
        for rank in gathered {
            rank.glide();
            rank.lag = rank
                .known
                .map_or_else(|| rank.ends[0].read(simd, field).to_array(), |[near, _]| near);
        }
        for rank in single {
            rank.glide();
            rank.lag = match rank.known {
                Some([near, far]) => lanes(simd, near) - lanes(simd, far) * lanes(simd, rank.lever),
                None => rank.relative(simd, field),
            }
            .to_array();
        }
    }

    /// After the kick.
    #[inline(always)]
    pub(in crate::physics) fn pull<S: Simd>(&mut self, simd: S, field: &mut [f32]) {
        let (gathered, single) = self.ranks.split_at_mut(self.first_single);
        for rank in single.iter_mut().filter(|rank| rank.follows) {
            rank.lag = ((lanes(simd, rank.lag) - rank.relative(simd, field)) * 0.5).to_array();
        }
        for hub in &self.hubs {
            hub.pull(simd, &mut gathered[hub.ranks.clone()], field);
        }
        for rank in single {
            rank.pull(simd, field);
        }
    }
}

impl Hub {
    /// Each spring's tension is linear in the mass's mean velocity, and that in their sum.
    #[inline(always)]
    fn pull<S: Simd>(&self, simd: S, ranks: &mut [SpringRank], field: &mut [f32]) {
        let zero = f32x4::splat(simd, 0.0);
        let (mut pull, mut drag) = (zero, zero);
        for rank in ranks.iter_mut() {
            let (speed, lever) = (rank.ends[0].read(simd, field), lanes(simd, rank.lever));
            let free = (speed + lanes(simd, rank.lag)) * 0.5;
            let (tension, slope) =
                rank.tension(simd, free, lanes(simd, rank.ends[0].admittance) * 0.5);
            rank.pending = [speed.to_array(), tension.to_array(), (slope * lever).to_array()];
            (pull, drag) = (tension.mul_add(lever, pull), (slope * lever).mul_add(lever, drag));
        }
        let (give, pull, drag) =
            (0.5 * self.point.admittance(), pull.reduce_sum(), drag.reduce_sum());
        let mean =
            (0.5 * (self.before + self.point.read(field)) + give * pull) / (1.0 + give * drag);
        self.point.push(field, pull - drag * mean);
        for rank in ranks {
            let [speed, tension, slope] = rank.pending;
            let tension = lanes(simd, tension) - lanes(simd, slope) * mean;
            let after = lanes(simd, speed) - tension * lanes(simd, rank.ends[0].admittance);
            rank.stretch(
                simd,
                (after + lanes(simd, rank.lag)).mul_sub(0.5, lanes(simd, rank.lever) * mean),
            );
            rank.known = (!rank.is_disturbed).then_some([after.to_array(), [0.0; LANES]]);
            let nodes = rank.ends[0].fetch(simd, field);
            rank.ends[0].push(simd, field, &nodes, -tension);
        }
    }
}

impl SpringRank {
    #[inline(always)]
    pub(in crate::physics) fn glide(&mut self) {
        for (lever, target) in self.lever.iter_mut().zip(self.lever_target) {
            *lever += LEVER_GLIDE * (target - *lever);
        }
    }

    #[inline(always)]
    fn relative<S: Simd>(&self, simd: S, field: &[f32]) -> f32x4<S> {
        self.ends[0].read(simd, field) - self.ends[1].read(simd, field) * lanes(simd, self.lever)
    }

    /// The tension, and how it grows with `free`: the ends' mean relative velocity without it.
    /// `give` is what a unit of tension takes from that velocity.
    #[inline(always)]
    fn tension<S: Simd>(&self, simd: S, free: f32x4<S>, give: f32x4<S>) -> (f32x4<S>, f32x4<S>) {
        let (now, before) = (lanes(simd, self.extension[0]), lanes(simd, self.extension[1]));
        let stiffness = (now * now).mul_add(lanes(simd, self.cubic), lanes(simd, self.stiffness));
        let resistance = stiffness + lanes(simd, self.damping);
        let part = resistance.mul_add(give, 1.0).recip();
        (free.mul_add(resistance * part, stiffness * before * part), resistance * part)
    }

    #[inline(always)]
    fn stretch<S: Simd>(&mut self, simd: S, velocity: f32x4<S>) {
        let (now, before) = (lanes(simd, self.extension[0]), lanes(simd, self.extension[1]));
        let next = velocity.mul_add(2.0, before) * lanes(simd, self.memory);
        // Where the cubic term has the upper hand, blending would add energy.
        let is_soft = (next * now * lanes(simd, self.cubic)).simd_lt(lanes(simd, self.stiffness));
        let blend = is_soft.select((next - now) * lanes(simd, self.blend), f32x4::splat(simd, 0.0));
        self.extension = [(next - blend).to_array(), (now + blend).to_array()];
    }

    #[inline(always)]
    fn pull<S: Simd>(&mut self, simd: S, field: &mut [f32]) {
        let [near, far] = &self.ends;
        let (near_nodes, mut far_nodes) = (near.fetch(simd, field), far.fetch(simd, field));
        let (lever, lag) = (lanes(simd, self.lever), lanes(simd, self.lag));
        let (near_speed, far_speed) = (near.weigh(simd, &near_nodes), far.weigh(simd, &far_nodes));
        let relative = near_speed - far_speed * lever;
        let free = if self.follows { relative + lag } else { (relative + lag) * 0.5 };
        let (near_give, far_give) =
            (lanes(simd, near.admittance), lanes(simd, far.admittance) * lever);
        let give = far_give.mul_add(lever, near_give) * 0.5;
        let (tension, _) = self.tension(simd, free, give);
        near.push(simd, field, &near_nodes, -tension);
        if self.follows {
            far_nodes = far.fetch(simd, field);
        }
        far.push(simd, field, &far_nodes, tension * lever);
        if !self.is_disturbed {
            self.known = Some([
                (near_speed - tension * near_give).to_array(),
                tension.mul_add(far_give, far_speed).to_array(),
            ]);
        }
        self.stretch(simd, free - give * tension);
    }
}
