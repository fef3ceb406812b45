//! The bodies and everything that touches them, and the controls by which they are played.

use fearless_simd::Level;

use super::body::{Body, Shape, Tweak};
use super::bow::{Bows, Slips, Stroke};
use super::connection::{Spring, Springs};
use super::contact::Contact;
use super::damper::Damper;
use super::drive::{Drive, Wave};
use super::field::{Floats, LINE};
use super::pickup::{GROUPS, Pickup, Pickups};
use super::reference::Reference;
use super::sleep::Sleep;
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
    /// Room for any one string.
    scratch: Vec<f32>,
}

/// All of a network but its state.
#[derive(Debug)]
pub(super) struct Rig {
    pub(super) bodies: Vec<Body>,
    pub(super) sleep: Sleep,
    pub(super) springs: Springs,
    pub(super) bows: Bows,
    pub(super) strikes: Vec<Strike>,
    pub(super) contacts: Vec<Contact>,
    pub(super) dampers: Vec<Damper>,
    pub(super) drives: Vec<Drive>,
    pub(super) pickups: Pickups,
    /// The strings whose finger moves, and the contacts, dampers and drives that act, in this tick.
    pub(super) sliding: Vec<usize>,
    pub(super) live: [Vec<usize>; 3],
    buzz: f32,
}

impl Network {
    pub(crate) fn new(parts: Parts, solver: Solver) -> Self {
        let mut size = parts.next_start();
        let Parts { mut bodies, springs, bows, contacts, dampers, drives, pickups } = parts;
        let mut longest = 0;
        for body in &mut bodies {
            if let Shape::String(string) = &mut body.shape {
                let end = string.add_home(size);
                (longest, size) = (longest.max(end - size), end);
            }
        }
        let joins = springs.iter().map(|spring| spring.ends.map(|(body, _)| body));
        let rig = Rig {
            sleep: Sleep::new(bodies.len(), joins.chain(contacts.iter().map(Contact::bodies))),
            springs: Springs::new(springs, &bodies),
            bows: Bows::new(&bows),
            strikes: Vec::with_capacity(2 * bodies.len() + 16),
            pickups: Pickups::new(pickups),
            sliding: Vec::with_capacity(bodies.len()),
            live: [contacts.len(), dampers.len(), drives.len()].map(Vec::with_capacity),
            buzz: 1.0,
            bodies,
            contacts,
            dampers,
            drives,
        };
        let state = match solver {
            Solver::Vector(level) => State::Vector(level, Floats::zeros(size)),
            Solver::Scalar => State::Scalar(Reference::new(size, &rig)),
        };
        let scratch = vec![0.0; longest];
        let mut network = Self { state, rig, faults: 0, scratch };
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
        self.rig.buzz = buzz;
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
        self.rig.drives.iter().any(|drive| drive.wave == Wave::Input)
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
        rig.sliding.clear();
        rig.drives.iter_mut().for_each(Drive::clear);
        self.rest();
    }

    /// Relaxes whatever is fitted to sleeping bodies.
    fn rest(&mut self) {
        let rig = &mut self.rig;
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

    /// Wakes what live audio drives.
    pub(super) fn wake_for_input(&mut self) {
        let rig = &mut self.rig;
        for drive in rig.drives.iter().filter(|drive| drive.wave == Wave::Input && drive.is_on()) {
            rig.sleep.wake(&mut rig.bodies, drive.port.spot.body);
        }
        rig.list_live();
    }
}

impl Rig {
    fn tick(&mut self) {
        self.sliding.clear();
        for &index in &self.sleep.awake {
            let body = &mut self.bodies[index];
            if let Shape::String(string) = &mut body.shape
                && string.set_off()
            {
                self.sliding.push(index);
                body.moved = true;
            }
        }
        self.bows.tick(&self.bodies);
        let driven = self.drives.iter().filter(|drive| drive.is_on() && drive.wave != Wave::Input);
        let played = self.bows.bodies().chain(self.strikes.iter().map(Strike::body));
        for body in played.chain(driven.map(|drive| drive.port.spot.body)) {
            self.sleep.wake(&mut self.bodies, body);
        }

        let bodies = &self.bodies[..];
        self.springs.locate(bodies);
        self.pickups.tick(bodies);
        self.strikes
            .iter_mut()
            .filter(|strike| bodies[strike.body()].moved)
            .for_each(|strike| strike.locate(bodies));
        for contact in &mut self.contacts {
            if contact.bodies().iter().any(|&body| bodies[body].moved) {
                contact.locate(bodies);
            }
            contact.set_buzz(self.buzz);
        }
        self.dampers
            .iter_mut()
            .filter(|damper| damper.is_on())
            .for_each(|damper| damper.port.locate(bodies));
        self.drives
            .iter_mut()
            .filter(|drive| drive.is_on())
            .for_each(|drive| drive.port.locate(bodies));
        self.list_live();
        self.note_disturbed();
        self.bodies.iter_mut().for_each(|body| body.moved = false);
        // Points on a sliding string are found once more, where the finger comes to rest.
        self.sliding.iter().for_each(|&index| self.bodies[index].moved = true);
    }

    /// Tells the springs which bodies something else may push before the next tick.
    fn note_disturbed(&mut self) {
        let [contacts, dampers, _] = &self.live;
        let touched = (self.bows.bodies())
            .chain(self.strikes.iter().map(Strike::body))
            .chain(self.sliding.iter().copied())
            .chain(contacts.iter().flat_map(|&index| self.contacts[index].bodies()))
            .chain(dampers.iter().map(|&index| self.dampers[index].port.spot.body))
            .chain(self.drives.iter().map(|drive| drive.port.spot.body));
        self.springs.expect_pushes(touched);
    }

    fn list_live(&mut self) {
        fn list<T>(live: &mut Vec<usize>, all: &[T], is_live: impl Fn(&T) -> bool) {
            live.clear();
            live.extend((0..all.len()).filter(|&index| is_live(&all[index])));
        }
        let is_awake = |body: usize| self.bodies[body].awake;
        let [contacts, dampers, drives] = &mut self.live;
        list(contacts, &self.contacts, |contact| contact.is_within_reach(&self.bodies));
        list(dampers, &self.dampers, |damper| damper.is_on() && is_awake(damper.port.spot.body));
        list(drives, &self.drives, Drive::is_on);
    }
}
