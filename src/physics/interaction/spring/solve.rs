//! The springs' forces, sixteen at a time.

use fearless_simd::{Simd, f32x16, prelude::*};

use super::springs::{Hub, Spoke, SpringBatch, Springs};
use crate::physics::interaction::point_batch::{Nodes, total, with_quads};
use crate::physics::simd::{Lanes, outlined};

impl Springs {
    /// Notes the velocities of the ends, before the bodies advance.
    #[inline(always)]
    pub(in crate::physics) fn mark<S: Simd>(&mut self, simd: S, field: &[f32]) {
        for hub in &mut self.hubs {
            hub.before = hub.point.read(field);
        }
        for batch in self.batches.iter_mut().filter(|batch| !batch.is_known && !batch.is_idle) {
            if batch.is_gliding {
                outlined!(simd, batch.glide());
            }
            batch.before = batch.read(simd, field);
        }
    }

    /// Adds the springs' forces, after the kick.
    #[inline(always)]
    pub(in crate::physics) fn pull<S: Simd>(&mut self, simd: S, field: &mut [f32]) {
        let (gathered, single) = self.batches.split_at_mut(self.first_single);
        for batch in single.iter_mut().filter(|batch| batch.follows && !batch.is_idle) {
            batch.before = (batch.before.get(simd) - batch.read(simd, field).get(simd)).into();
        }
        for hub in &self.hubs {
            outlined!(simd, hub.pull(simd, &mut gathered[hub.batches.clone()], field));
        }
        for batch in single.iter_mut().filter(|batch| !batch.is_idle) {
            with_quads!(batch.far, N => outlined!(simd, batch.pull::<S, N>(simd, field)));
        }
    }
}

impl Hub {
    /// Each spring's tension is linear in the mass's mean velocity, and that in their sum.
    #[inline(always)]
    fn pull<S: Simd>(&self, simd: S, batches: &mut [SpringBatch], field: &mut [f32]) {
        let zero = f32x16::splat(simd, 0.0);
        let (mut pull, mut drag) = (zero, zero);
        for batch in batches.iter_mut().filter(|batch| !batch.is_idle) {
            let (speed, lever) = (batch.ends[0].read(simd, field), batch.lever.get(simd));
            let free = (speed + batch.before.get(simd)) * 0.5;
            let (tension, slope) =
                batch.tension(simd, free, batch.ends[0].admittance.get(simd) * 0.5);
            batch.spoke = Spoke {
                speed: speed.into(),
                tension: tension.into(),
                slope: (slope * lever).into(),
            };
            (pull, drag) = (tension.mul_add(lever, pull), (slope * lever).mul_add(lever, drag));
        }
        let (give, pull, drag) =
            (0.5 * self.point.admittance(), pull.reduce_sum(), drag.reduce_sum());
        let mean =
            (0.5 * (self.before + self.point.read(field)) + give * pull) / (1.0 + give * drag);
        self.point.push(field, pull - drag * mean);
        for batch in batches.iter_mut().filter(|batch| !batch.is_idle) {
            let Spoke { speed, tension, slope } = &batch.spoke;
            let tension = tension.get(simd) - slope.get(simd) * mean;
            let after = speed.get(simd) - tension * batch.ends[0].admittance.get(simd);
            batch.ends[0].add(simd, field, -tension);
            let velocity =
                (after + batch.before.get(simd)).mul_sub(0.5, batch.lever.get(simd) * mean);
            batch.stretch(simd, velocity, after);
        }
    }
}

impl SpringBatch {
    #[inline(always)]
    fn read<S: Simd>(&self, simd: S, field: &[f32]) -> Lanes {
        outlined!(simd, self.velocity(simd, field).into())
    }

    /// Of the near ends against the far ones, or on a hub, of the near ends alone.
    #[inline(always)]
    fn velocity<S: Simd>(&self, simd: S, field: &[f32]) -> f32x16<S> {
        let near = &self.ends[0];
        if self.is_on_hub {
            return near.read(simd, field);
        }
        with_quads!(near, N => {
            self.relative::<S, N>(simd, &near.fetch(simd, field), &self.far.fetch(simd, field))
        })
    }

    #[inline(always)]
    fn relative<S: Simd, const N: usize>(
        &self,
        simd: S,
        near: &Nodes<S, N>,
        far: &Nodes<S, N>,
    ) -> f32x16<S> {
        total(self.far.weigh_onto(simd, far, self.ends[0].weigh(simd, near)))
    }

    /// The tension, and how it grows with `free`: the ends' mean relative velocity without it.
    /// `give` is what a unit of tension takes from that velocity.
    #[inline(always)]
    fn tension<S: Simd>(
        &self,
        simd: S,
        free: f32x16<S>,
        give: f32x16<S>,
    ) -> (f32x16<S>, f32x16<S>) {
        let (now, before) = (self.extension[0].get(simd), self.extension[1].get(simd));
        let stiffness = (now * now).mul_add(self.cubic.get(simd), self.stiffness.get(simd));
        let resistance = stiffness + self.damping.get(simd);
        let part = resistance.mul_add(give, 1.0).recip();
        (free.mul_add(resistance * part, stiffness * before * part), resistance * part)
    }

    /// Ends the step, given the mean velocity over it and what `velocity` would now give.
    #[inline(always)]
    fn stretch<S: Simd>(&mut self, simd: S, mean: f32x16<S>, after: f32x16<S>) {
        let (now, before) = (self.extension[0].get(simd), self.extension[1].get(simd));
        let next = mean.mul_add(2.0, before) * self.memory.get(simd);
        // Where the cubic term has the upper hand, blending would add energy.
        let is_soft = (next * now * self.cubic.get(simd)).simd_lt(self.stiffness.get(simd));
        let blend = is_soft.select((next - now) * self.blend.get(simd), f32x16::splat(simd, 0.0));
        self.extension = [(next - blend).into(), (now + blend).into()];
        (self.before, self.is_known) = (after.into(), !self.is_disturbed);
    }

    #[inline(always)]
    fn pull<S: Simd, const N: usize>(&mut self, simd: S, field: &mut [f32]) {
        let (near, far) = (&self.ends[0], &self.far);
        let (near_nodes, mut far_nodes) = (near.fetch(simd, field), far.fetch(simd, field));
        let relative = self.relative::<S, N>(simd, &near_nodes, &far_nodes);
        let free =
            relative.mul_add(if self.follows { 1.0 } else { 0.5 }, self.before.get(simd) * 0.5);
        let admittance = near.admittance.get(simd) + far.admittance.get(simd);
        let give = admittance * 0.5;
        let force = -self.tension(simd, free, give).0;
        near.push(simd, field, &near_nodes, force);
        if self.meets_itself {
            far_nodes = far.fetch(simd, field);
        }
        far.push(simd, field, &far_nodes, force);
        self.stretch(simd, force.mul_add(give, free), force.mul_add(admittance, relative));
    }
}
