//! One step of the network, in the order of Willemsen et al.'s algorithm 1: the bodies advance on
//! their own, the exciters add their forces, and then the springs, contacts and dampers.

use fearless_simd::{Simd, dispatch};

use super::body::Shape;
use super::field::Real;
use super::network::{Network, Rig, State};
use super::point::Port;

impl Network {
    /// Steps once for each frame of `output`. `input` is as long, or empty for silence.
    pub(crate) fn run(&mut self, input: &[f32], output: &mut [[f32; 2]]) {
        // Waking at the very step keeps the sound the same for every block size.
        let first_sound = input.iter().position(|&sample| sample != 0.0).unwrap_or(output.len());
        let (before, after) = output.split_at_mut(first_sound);
        self.run_awake(&[], before);
        if !after.is_empty() {
            self.wake_for_input();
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
        if !output.as_flattened().iter().sum::<f32>().is_finite() {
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
            for rank in &mut self.bows.ranks {
                rank.mark(simd, field);
            }
            if has_ports {
                self.mark_ports(field);
            }

            self.advance(simd, field);

            if !self.bows.ranks.is_empty() {
                let random = self.bows.random();
                for rank in &mut self.bows.ranks {
                    rank.rub(simd, field, random);
                }
            }
            if has_ports {
                self.excite(field, input.get(step).copied().unwrap_or(0.0));
            }

            self.springs.pull(simd, field);
            if has_ports {
                self.restrain(field);
            }
            *frame = self.pickups.listen(simd, field);
            self.glide(field);
        }
    }

    /// Each pass over a grid reads what the one before wrote, at an offset, and would stall until
    /// those writes had landed. So the strings go between the passes.
    #[inline(always)]
    fn advance<S: Simd>(&mut self, simd: S, field: &mut [f32]) {
        let (strings, grids) = self.sleep.awake.split_at(self.sleep.awake_strings);
        let shares = [strings.len() / 2, strings.len(), strings.len()];
        let mut done = 0;
        for (pass, share) in shares.into_iter().enumerate() {
            for &index in grids {
                if let Shape::Grid(grid) = &mut self.bodies[index].shape {
                    grid.advance(simd, pass, field);
                }
            }
            for &index in &strings[done..share] {
                if let Shape::String(string) = &self.bodies[index].shape {
                    string.advance(simd, field);
                }
            }
            done = share;
        }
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

    pub(super) fn mark_ports<T: Real>(&mut self, field: &[T]) {
        self.each_passive_port(|port| port.mark(field));
        self.strikes.iter_mut().for_each(|strike| strike.port().mark(field));
    }

    /// Adds the strikes and drives, which complete the kick.
    pub(super) fn excite<T: Real>(&mut self, field: &mut [T], input: f32) {
        self.strikes.retain_mut(|strike| strike.act(field));
        for &index in &self.live[2] {
            self.drives[index].act(field, input);
            self.drives[index].port.glide(&self.bodies);
        }
        self.each_passive_port(|port| port.settle(field));
    }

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
    pub(super) fn glide<T: Real>(&mut self, field: &mut [T]) {
        for &index in &self.sliding {
            if let Shape::String(string) = &mut self.bodies[index].shape {
                string.slide(field);
            }
        }
        self.bows.glide(&self.bodies);
        self.pickups.glide(&self.bodies);
    }
}
