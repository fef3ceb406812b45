//! One step of the network, in the order of Willemsen et al.'s algorithm 1: the bodies advance on
//! their own, the exciters add their forces, and then the springs, contacts and dampers.

use fearless_simd::Simd;

use super::components::{Active, Components};
use super::controls::Network;
use crate::physics::body::{Body, Kind, Stencil};
use crate::physics::interaction::{Damper, Drive, Port};
use crate::physics::simd::{dispatch, outlined};
use crate::physics::units::TICK;

impl Network {
    /// Steps once for each frame of `output`. `input` is as long, or empty for silence.
    pub(crate) fn run(&mut self, input: &[f32], output: &mut [[f32; 2]]) {
        // Waking at the very step keeps the sound the same for every block size.
        let first_sound = input.iter().position(|&sample| sample != 0.0).unwrap_or(output.len());
        let (before, after) = output.split_at_mut(first_sound);
        self.run_awake(&[], before);
        if !after.is_empty() {
            self.components.wake_for_input();
            self.run_awake(&input[first_sound..], after);
        }
    }

    /// Ends every strike and drive, takes the noise out of the bows, and runs on until nothing glides.
    /// From then on the network follows fixed equations, which a `Reference` can solve too.
    pub(crate) fn hold_steady(&mut self) {
        self.components.strikes.clear();
        self.components.drives.iter_mut().for_each(Drive::clear);
        self.components.dampers.iter_mut().for_each(Damper::hold);
        let mut steady_ticks = 0;
        while steady_ticks < 2 && !self.is_asleep() {
            let Components { bodies, bows, springs, schedule, .. } = &mut self.components;
            let is_steady = bows.steady()
                && springs.is_steady()
                && schedule.sliding.is_empty()
                && bodies.iter().all(|body| !body.is_awake || body.is_settled());
            steady_ticks = if is_steady { steady_ticks + 1 } else { 0 };
            self.tick();
            self.run(&[], &mut [[0.0; 2]; TICK]);
        }
        self.components.pickups.clear();
        self.tick();
    }

    fn run_awake(&mut self, input: &[f32], output: &mut [[f32; 2]]) {
        if self.is_asleep() {
            output.fill([0.0; 2]);
            return;
        }
        let components = &mut self.components;
        components.sleep.pass(output.len());
        dispatch!(self.level, simd => components.run(simd, &mut self.field, input, output));
        if output.as_flattened().iter().fold(false, |any, sample| any | !sample.is_finite()) {
            output.fill([0.0; 2]);
            self.fail();
        }
    }
}

impl Components {
    #[inline(always)]
    fn run<S: Simd>(&mut self, simd: S, field: &mut [f32], input: &[f32], output: &mut [[f32; 2]]) {
        for (step, frame) in output.iter_mut().enumerate() {
            if !self.schedule.oversampled.is_empty() {
                outlined!(simd, self.take_substeps(simd, field));
            }
            let has_ports = self.has_ports();
            self.springs.mark(simd, field);
            self.bows.mark(simd, field);
            if has_ports {
                self.mark_ports(field);
            }

            self.advance(simd, field);
            if has_ports {
                self.excite(field, input.get(step).copied().unwrap_or(0.0));
            }

            self.springs.pull(simd, field);
            if has_ports {
                self.restrain(field);
            }
            *frame = self.pickups.listen(simd, field);
            self.glide(simd, field);
        }
    }

    /// All but the last of the steps of each oversampled body. They come before any interaction notes a
    /// velocity, so that each still acts midway through a kick, and stays passive.
    #[inline(always)]
    fn take_substeps<S: Simd>(&mut self, simd: S, field: &mut [f32]) {
        for &index in &self.schedule.oversampled {
            for _ in 1..self.bodies[index].substeps() {
                self.bodies[index].step(simd, field);
            }
        }
    }

    /// The bodies and the bows, in the order that `Schedule` explains.
    #[inline(always)]
    fn advance<S: Simd>(&mut self, simd: S, field: &mut [f32]) {
        let Self { schedule, bodies, bows, .. } = self;
        schedule.alternate();
        let [first, second] = schedule.halves();
        macro_rules! plates {
            ($pass:literal) => {
                for &index in &schedule.plates {
                    if let Kind::Grid(plate) = &mut bodies[index].kind {
                        plate.pass(simd, $pass, field);
                    }
                }
            };
        }
        Stencil::advance(simd, first, field);
        plates!(0);
        if schedule.bows_early {
            bows.begin(simd, field);
        }
        if !schedule.modal.is_empty() {
            outlined!(simd, step_modal(simd, &schedule.modal, bodies, field));
        }
        for &index in &schedule.others {
            bodies[index].step(simd, field);
        }
        plates!(1);
        if schedule.bows_early {
            bows.refine(simd);
        }
        Stencil::advance(simd, second, field);
        plates!(2);
        if !schedule.bows_early {
            bows.begin(simd, field);
        }
        bows.finish(simd, field);
    }

    /// Whether any interaction that is solved on its own is at work.
    #[inline(always)]
    fn has_ports(&self) -> bool {
        let Active { contacts, dampers, drives } = &self.active;
        !(self.strikes.is_empty() && contacts.is_empty() && dampers.is_empty() && drives.is_empty())
    }

    #[inline(always)]
    fn each_passive_port(&mut self, mut visit: impl FnMut(&mut Port)) {
        let Active { contacts, dampers, .. } = &self.active;
        contacts
            .iter()
            .for_each(|&index| self.contacts[index].ports().iter_mut().for_each(&mut visit));
        dampers.iter().for_each(|&index| visit(&mut self.dampers[index].port));
    }

    #[inline(never)]
    fn mark_ports(&mut self, field: &[f32]) {
        self.each_passive_port(|port| port.mark(field));
        self.strikes.iter_mut().for_each(|strike| strike.port().mark(field));
    }

    /// Adds the strikes and drives, which complete the kick.
    #[inline(never)]
    fn excite(&mut self, field: &mut [f32], input: f32) {
        self.strikes.retain_mut(|strike| strike.act(field));
        for &index in &self.active.drives {
            self.drives[index].act(field, input);
            self.drives[index].port.glide(&self.bodies);
        }
        self.each_passive_port(|port| port.settle(field));
    }

    #[inline(never)]
    fn restrain(&mut self, field: &mut [f32]) {
        let Active { contacts, dampers, .. } = &self.active;
        contacts.iter().for_each(|&index| self.contacts[index].act(field));
        for &index in dampers {
            self.dampers[index].act(field);
            self.dampers[index].port.glide(&self.bodies);
        }
    }

    /// Moves fingers, bows and pickups on, for the next step.
    #[inline(always)]
    fn glide<S: Simd>(&mut self, simd: S, field: &mut [f32]) {
        if !self.schedule.sliding.is_empty() {
            self.slide(field);
        }
        self.bows.glide(simd, &self.bodies);
        self.pickups.glide(&self.bodies);
    }

    #[inline(never)]
    fn slide(&mut self, field: &mut [f32]) {
        for &(index, copy) in &self.schedule.sliding {
            if let Kind::String(string) = &mut self.bodies[index].kind {
                string.slide(field);
                self.schedule.strings[copy].follow(&string.stencil);
            }
        }
    }
}

/// A resting string takes a few dozen instructions, so a call for each would double its cost.
#[inline(always)]
fn step_modal<S: Simd>(simd: S, indices: &[usize], bodies: &mut [Body], field: &mut [f32]) {
    for &index in indices {
        if let Kind::Modal(modal) = &mut bodies[index].kind {
            modal.step_inline(simd, field);
        }
    }
}
