//! One step of the network, in the order of Willemsen et al.'s algorithm 1: the bodies advance on
//! their own, the exciters add their forces, and then the springs, contacts and dampers.

use fearless_simd::Simd;

use super::body::Shape;
use super::field::Real;
use super::network::{Network, State};
use super::point::Port;
use super::rig::Rig;
use super::string::Stencil;
use super::vector::dispatch;

impl Network {
    /// Steps once for each frame of `output`. `input` is as long, or empty for silence.
    pub(crate) fn run(&mut self, input: &[f32], output: &mut [[f32; 2]]) {
        // Waking at the very step keeps the sound the same for every block size.
        let first_sound = input.iter().position(|&sample| sample != 0.0).unwrap_or(output.len());
        let (before, after) = output.split_at_mut(first_sound);
        self.run_awake(&[], before);
        if !after.is_empty() {
            self.rig.wake_for_input();
            self.run_awake(&input[first_sound..], after);
        }
    }

    fn run_awake(&mut self, input: &[f32], output: &mut [[f32; 2]]) {
        if self.is_asleep() {
            output.fill([0.0; 2]);
            return;
        }
        let rig = &mut self.rig;
        rig.sleep.pass(output.len());
        match &mut self.state {
            State::Vector(level, field) => {
                dispatch!(*level, simd => rig.run(simd, field, input, output))
            }
            State::Scalar(reference) => reference.run(rig, input, output),
        }
        if output.as_flattened().iter().fold(false, |any, sample| any | !sample.is_finite()) {
            output.fill([0.0; 2]);
            self.fail();
        }
    }
}

impl Rig {
    #[inline(always)]
    fn run<S: Simd>(&mut self, simd: S, field: &mut [f32], input: &[f32], output: &mut [[f32; 2]]) {
        for (step, frame) in output.iter_mut().enumerate() {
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

    /// The bodies and the bows, in the order that `Schedule` explains.
    #[inline(always)]
    fn advance<S: Simd>(&mut self, simd: S, field: &mut [f32]) {
        let Self { schedule, bodies, bows, .. } = self;
        schedule.turn_about();
        let [first, second] = schedule.halves();
        macro_rules! each {
            ($indices:expr, $grid:ident => $code:expr) => {
                for &index in &$indices {
                    if let Shape::Grid($grid) = &mut bodies[index].shape {
                        $code;
                    }
                }
            };
        }
        Stencil::advance(simd, first, field);
        each!(schedule.plates, plate => plate.pass(simd, 0, field));
        if schedule.bows_early {
            bows.begin(simd, field);
        }
        each!(schedule.grids, grid => grid.advance(simd, field));
        each!(schedule.plates, plate => plate.pass(simd, 1, field));
        if schedule.bows_early {
            bows.refine(simd);
        }
        Stencil::advance(simd, second, field);
        each!(schedule.plates, plate => plate.pass(simd, 2, field));
        if !schedule.bows_early {
            bows.begin(simd, field);
        }
        bows.finish(simd, field);
    }

    /// Whether any interaction that is solved on its own is at work.
    #[inline(always)]
    fn has_ports(&self) -> bool {
        !self.strikes.is_empty() || self.live.iter().any(|live| !live.is_empty())
    }

    #[inline(always)]
    fn each_passive_port(&mut self, mut visit: impl FnMut(&mut Port)) {
        let [contacts, dampers, _] = &self.live;
        contacts
            .iter()
            .for_each(|&index| self.contacts[index].ports().iter_mut().for_each(&mut visit));
        dampers.iter().for_each(|&index| visit(&mut self.dampers[index].port));
    }

    #[inline(never)]
    pub(super) fn mark_ports<T: Real>(&mut self, field: &[T]) {
        self.each_passive_port(|port| port.mark(field));
        self.strikes.iter_mut().for_each(|strike| strike.port().mark(field));
    }

    /// Adds the strikes and drives, which complete the kick.
    #[inline(never)]
    pub(super) fn excite<T: Real>(&mut self, field: &mut [T], input: f32) {
        self.strikes.retain_mut(|strike| strike.act(field));
        for &index in &self.live[2] {
            self.drives[index].act(field, input);
            self.drives[index].port.glide(&self.bodies);
        }
        self.each_passive_port(|port| port.settle(field));
    }

    #[inline(never)]
    pub(super) fn restrain<T: Real>(&mut self, field: &mut [T]) {
        let [contacts, dampers, _] = &self.live;
        contacts.iter().for_each(|&index| self.contacts[index].act(field));
        for &index in dampers {
            self.dampers[index].act(field);
            self.dampers[index].port.glide(&self.bodies);
        }
    }

    /// Moves fingers, bows and pickups on, for the next step.
    #[inline(always)]
    pub(super) fn glide<S: Simd, T: Real>(&mut self, simd: S, field: &mut [T]) {
        if !self.schedule.sliding.is_empty() {
            self.slide(field);
        }
        self.bows.glide(simd, &self.bodies);
        self.pickups.glide(&self.bodies);
    }

    #[inline(never)]
    fn slide<T: Real>(&mut self, field: &mut [T]) {
        for &(index, copy) in &self.schedule.sliding {
            if let Shape::String(string) = &mut self.bodies[index].shape {
                string.slide(field);
                self.schedule.strings[copy].follow(&string.stencil);
            }
        }
    }
}
