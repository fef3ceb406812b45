//! The bodies and everything that touches them, and the controls by which they are played.

use fearless_simd::Level;

use super::body::{Body, Shape, Tweak};
use super::bow::{Slips, Stroke};
use super::connection::Spring;
use super::contact::Contact;
use super::damper::Damper;
use super::drive::{Drive, Wave};
use super::field::{Floats, LINE};
use super::pickup::{GROUPS, Pickup};
use super::reference::Reference;
use super::rig::Rig;
use super::strike::{Blow, Strike};

/// What a network is made of. The bodies follow one another in the field.
#[derive(Debug, Default)]
pub(crate) struct Parts {
    pub(crate) bodies: Vec<Body>,
    pub(crate) springs: Vec<Spring>,
    /// The body that each bow plays.
    pub(crate) bows: Vec<usize>,
    pub(crate) contacts: Vec<Contact>,
    pub(crate) dampers: Vec<Damper>,
    pub(crate) drives: Vec<Drive>,
    pub(crate) pickups: Vec<Pickup>,
}

impl Parts {
    /// Where the next body's part of the field starts.
    pub(crate) fn next_start(&self) -> usize {
        self.bodies.last().map_or(LINE, |body| body.region().end)
    }
}

/// Which code steps the network.
#[derive(Clone, Copy, Debug)]
pub(crate) enum Solver {
    Vector(Level),
    /// Plain double precision, for tests and benchmarks.
    Scalar,
}

#[derive(Debug)]
pub(super) enum State {
    Vector(Level, Floats),
    Scalar(Reference),
}

/// Runs `$code` with the field of either solver.
macro_rules! with_field {
    ($state:expr, $field:ident => $code:expr) => {
        match $state {
            $crate::physics::network::State::Vector(_, floats) => {
                let $field = &mut floats[..];
                $code
            }
            $crate::physics::network::State::Scalar(reference) => {
                let $field = &mut reference.field[..];
                $code
            }
        }
    };
}

/// Set the controls, call `tick`, then `run` for no more than `TICK` steps.
#[derive(Debug)]
pub(crate) struct Network {
    pub(super) state: State,
    pub(super) rig: Rig,
    /// How often the state has been found not finite, and reset.
    faults: u32,
    takes_input: bool,
    /// Room for any one string, and for a few nodes behind its bridge.
    scratch: Vec<f32>,
}

impl Network {
    pub(crate) fn new(mut parts: Parts, solver: Solver) -> Self {
        let mut size = parts.next_start();
        let mut longest = 0;
        for body in &mut parts.bodies {
            if let Shape::String(string) = &mut body.shape {
                let end = string.add_home(size);
                (longest, size) = (longest.max(end - size), end);
            }
        }
        let rig = Rig::new(parts);
        let state = match solver {
            Solver::Vector(level) => State::Vector(level, Floats::zeros(size)),
            Solver::Scalar => State::Scalar(Reference::new(size, &rig)),
        };
        let scratch = vec![0.0; longest + 2 * LINE];
        let takes_input = rig.drives.iter().any(|drive| drive.wave == Wave::Input);
        let mut network = Self { state, rig, faults: 0, takes_input, scratch };
        network.clear();
        network.tick();
        network
    }

    pub(crate) fn bodies(&self) -> &[Body] {
        &self.rig.bodies
    }

    pub(crate) fn is_asleep(&self) -> bool {
        self.rig.sleep.awake.is_empty()
    }

    /// Takes the count of resets since the last call.
    pub(crate) fn take_faults(&mut self) -> u32 {
        std::mem::take(&mut self.faults)
    }

    pub(crate) fn tweak(&mut self, body: usize, tweak: Tweak) -> bool {
        if self.rig.bodies[body].has_come_to(tweak) {
            return false;
        }
        self.rig.has_moved = true;
        with_field!(&mut self.state, field => self.rig.bodies[body].tweak(field, tweak, &mut self.scratch))
    }

    /// Gives a body the motion of one in another network, if the two are alike and that one rings.
    pub(crate) fn inherit(&mut self, body: usize, old: &Self, old_body: usize) -> bool {
        let (State::Vector(_, field), State::Vector(_, old_field)) = (&mut self.state, &old.state)
        else {
            return false;
        };
        let (rig, old_body) = (&mut self.rig, &old.rig.bodies[old_body]);
        let is_taken = old_body.awake && rig.bodies[body].inherit(field, old_body, old_field);
        if is_taken {
            rig.sleep.wake(&mut rig.bodies, body);
        }
        is_taken
    }

    /// Puts the levels and levers where they were heading. Everything must be asleep.
    pub(crate) fn settle_levels(&mut self) {
        self.rest();
    }

    /// Multiplies a spring's mass ratio and its cubic term.
    pub(crate) fn tweak_spring(&mut self, index: usize, mass_ratio: f32, rattle: f32) {
        self.rig.springs.tweak(index, mass_ratio, rattle);
    }

    pub(crate) fn set_buzz(&mut self, buzz: f32) {
        self.rig.has_moved |= std::mem::replace(&mut self.rig.buzz, buzz) != buzz;
    }

    pub(crate) fn bow(&mut self, index: usize, stroke: Stroke) {
        self.rig.bows.set(index, stroke);
    }

    pub(crate) fn slips(&self, bow: usize) -> Option<Slips> {
        self.rig.bows.slips(bow)
    }

    pub(crate) fn strike(&mut self, body: usize, blow: &Blow) {
        let rig = &mut self.rig;
        if rig.strikes.len() == rig.strikes.capacity() {
            rig.strikes.remove(0);
        }
        rig.strikes.push(Strike::new(body, &rig.bodies, blow));
    }

    pub(crate) fn damp(&mut self, index: usize, at: [f32; 2], resistance: f32) {
        self.rig.dampers[index].set(at, resistance);
    }

    pub(crate) fn drive(&mut self, index: usize, at: [f32; 2], force: f32, hertz: f32) {
        self.rig.drives[index].set(at, force, hertz);
    }

    pub(crate) fn move_pickup(&mut self, index: usize, at: [f32; 2], gain: f32) {
        self.rig.pickups.set(index, at, gain);
    }

    /// What a pickup heard at the last step.
    pub(crate) fn heard(&self, pickup: usize) -> f32 {
        match &self.state {
            State::Vector(_, field) => self.rig.pickups.heard(pickup, field),
            State::Scalar(reference) => self.rig.pickups.heard(pickup, &reference.field),
        }
    }

    /// A group's recent peak level.
    pub(crate) fn peak(&self, group: usize) -> f32 {
        self.rig.pickups.peaks[group]
    }

    /// Each group's gain, which is smoothed from the next step on.
    pub(crate) fn set_levels(&mut self, levels: [f32; GROUPS]) {
        self.rig.pickups.level_targets = levels;
    }

    pub(crate) fn takes_input(&self) -> bool {
        self.takes_input
    }

    /// Makes everything still at once.
    pub(crate) fn clear(&mut self) {
        let rig = &mut self.rig;
        with_field!(&mut self.state, field => {
            field[..LINE].fill(0.0);
            rig.bodies.iter_mut().for_each(|body| body.clear(field));
        });
        rig.sleep.list(&rig.bodies);
        rig.bows.clear();
        rig.strikes.clear();
        rig.drives.iter_mut().for_each(Drive::clear);
        self.rest();
    }

    /// Relaxes whatever is fitted to sleeping bodies.
    fn rest(&mut self) {
        let rig = &mut self.rig;
        rig.has_moved = true;
        rig.springs.rest(&rig.bodies);
        rig.contacts
            .iter_mut()
            .filter(|contact| !rig.bodies[contact.bodies()[0]].awake)
            .for_each(Contact::rest);
        if rig.sleep.awake.is_empty() {
            rig.pickups.clear();
        }
        if let State::Scalar(reference) = &mut self.state {
            reference.rest(rig);
        }
    }

    pub(super) fn fail(&mut self) {
        self.faults += 1;
        self.clear();
    }

    /// Puts the controls into effect.
    pub(crate) fn tick(&mut self) {
        match with_field!(&mut self.state, field => self.rig.sleep.look(&mut self.rig.bodies, field))
        {
            None => self.fail(),
            Some(fell_asleep) if fell_asleep || self.is_asleep() => self.rest(),
            Some(_) => {}
        }
        self.rig.tick();
    }

    #[cfg(test)]
    pub(crate) fn poison(&mut self, body: usize) {
        with_field!(&mut self.state, field => super::field::scale(&mut field[self.rig.bodies[body].velocities()], f32::NAN));
    }
}
