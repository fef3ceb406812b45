//! A network, and the controls by which it is played.

use fearless_simd::Level;

use super::components::Components;
use super::spec::{BowId, DamperId, DriveId, NetworkSpec, PickupId, SpringId};
use crate::physics::body::{Body, BodyId, BodyParams, Kind};
use crate::physics::interaction::{
    BowParams, Contact, Drive, GROUPS, Slips, Strike, StrikeParams, Wave,
};
use crate::physics::simd::{Floats, LINE};

/// Set the controls, call `tick`, then `run` for no more than `TICK` steps.
#[derive(Debug)]
pub(crate) struct Network {
    pub(super) level: Level,
    /// Every body's velocities and displacements. The first line belongs to none.
    pub(in crate::physics) field: Floats,
    pub(in crate::physics) components: Components,
    /// How often the state has been found not finite, and reset.
    faults: u32,
    takes_input: bool,
    /// Room for any one string, and for a few nodes behind its bridge.
    scratch: Vec<f32>,
}

impl Network {
    /// `level` is the vector instructions to step it with.
    pub(crate) fn new(mut spec: NetworkSpec, level: Level) -> Self {
        let (mut size, mut longest) = (spec.next_start(), 0);
        for body in &mut spec.bodies {
            if let Kind::String(string) = &mut body.kind {
                let end = string.add_long_region(size);
                (longest, size) = (longest.max(end - size), end);
            }
        }
        let mut network = Self {
            level,
            field: Floats::zeros(size),
            takes_input: spec.drives.iter().any(|&(.., wave)| wave == Wave::Input),
            components: Components::new(spec),
            faults: 0,
            scratch: vec![0.0; longest + 2 * LINE],
        };
        network.clear();
        network.tick();
        network
    }

    pub(crate) fn bodies(&self) -> &[Body] {
        &self.components.bodies
    }

    pub(crate) fn body(&self, id: BodyId) -> &Body {
        &self.components.bodies[id.0]
    }

    /// The square of a body's swing, where the hardest playing gives about 1.
    pub(crate) fn power(&self, id: BodyId) -> f32 {
        self.body(id).power(&self.field)
    }

    pub(crate) fn is_asleep(&self) -> bool {
        self.components.sleep.awake.is_empty()
    }

    /// Takes the count of resets since the last call.
    pub(crate) fn take_faults(&mut self) -> u32 {
        std::mem::take(&mut self.faults)
    }

    /// Starts a body towards a new state. Returns whether to call this again at the next tick, even
    /// with the same state.
    pub(crate) fn set_body(&mut self, id: BodyId, params: BodyParams) -> bool {
        let body = &mut self.components.bodies[id.0];
        if body.has_reached(params) {
            return false;
        }
        self.components.has_moved = true;
        body.retune(&mut self.field, params, &mut self.scratch);
        !body.is_settled()
    }

    /// Gives a body the motion of one in another network, if the two are alike and that one rings.
    pub(crate) fn inherit(&mut self, id: BodyId, old: &Self, old_id: BodyId) -> bool {
        let (Components { bodies, sleep, .. }, old_body) = (&mut self.components, old.body(old_id));
        let is_taken =
            old_body.is_awake && bodies[id.0].inherit(&mut self.field, old_body, &old.field);
        if is_taken {
            sleep.wake(bodies, id);
        }
        is_taken
    }

    /// Gives one string the motion of another, stretched to its own length, and one bow the speed and
    /// force of another, so that a note can move from string to string without a break.
    pub(crate) fn hand_over(&mut self, [from, to]: [BodyId; 2], bows: [BowId; 2]) {
        let components = &mut self.components;
        let Kind::String(source) = &components.bodies[from.0].kind else { return };
        let (source, body) = (source.extent(), &mut components.bodies[to.0]);
        let Kind::String(string) = &mut body.kind else { return };
        string.take_motion(source, &mut self.field, &mut self.scratch);
        (body.has_moved, components.has_moved) = (true, true);
        components.sleep.wake(&mut components.bodies, to);
        components.bows.hand_over(bows[0].0, bows[1].0);
    }

    /// Puts the levels and levers where they were heading. Everything must be asleep.
    pub(crate) fn settle_levels(&mut self) {
        self.rest();
    }

    /// Multiplies a spring's mass ratio and its cubic term.
    pub(crate) fn set_spring(&mut self, id: SpringId, mass_ratio: f32, rattle: f32) {
        self.components.springs.scale(id.0, mass_ratio, rattle);
    }

    pub(crate) fn set_buzz(&mut self, buzz: f32) {
        self.components.has_moved |= std::mem::replace(&mut self.components.buzz, buzz) != buzz;
    }

    pub(crate) fn set_bow(&mut self, id: BowId, params: BowParams) {
        self.components.bows.set(id.0, params);
    }

    pub(crate) fn slips(&self, id: BowId) -> Option<Slips> {
        self.components.bows.slips(id.0)
    }

    pub(crate) fn strike(&mut self, body: BodyId, params: &StrikeParams) {
        let Components { strikes, bodies, .. } = &mut self.components;
        if strikes.len() == strikes.capacity() {
            strikes.remove(0);
        }
        bodies[body.0].aim(params.place);
        strikes.push(Strike::new(body, bodies, params));
    }

    pub(crate) fn set_damper(&mut self, id: DamperId, at: [f32; 2], resistance: f32) {
        self.components.dampers[id.0].set(at, resistance);
    }

    pub(crate) fn set_drive(&mut self, id: DriveId, at: [f32; 2], force: f32, hertz: f32) {
        self.components.drives[id.0].set(at, force, hertz);
    }

    pub(crate) fn set_pickup(&mut self, id: PickupId, at: [f32; 2], gain: f32) {
        self.components.pickups.set(id.0, at, gain, &mut self.components.bodies);
    }

    /// What a pickup heard at the last step.
    pub(crate) fn heard(&self, id: PickupId) -> f32 {
        self.components.pickups.heard(id.0, &self.field)
    }

    /// A group's recent peak level.
    pub(crate) fn peak(&self, group: usize) -> f32 {
        self.components.pickups.peaks[group]
    }

    /// Each group's gain, which is smoothed from the next step on.
    pub(crate) fn set_levels(&mut self, levels: [f32; GROUPS]) {
        self.components.pickups.level_targets = levels;
    }

    pub(crate) fn takes_input(&self) -> bool {
        self.takes_input
    }

    /// Appends a body's displacements to `values`, row by row: at most `finest` along an axis and
    /// `most` in all. Returns how many make a row.
    pub(crate) fn draw(
        &self,
        id: BodyId,
        finest: usize,
        most: usize,
        values: &mut Vec<f32>,
    ) -> usize {
        self.body(id).draw(&self.field, finest, most, values)
    }

    /// Makes everything still at once.
    pub(crate) fn clear(&mut self) {
        let components = &mut self.components;
        self.field[..LINE].fill(0.0);
        components.bodies.iter_mut().for_each(|body| body.clear(&mut self.field));
        components.sleep.list(&components.bodies);
        components.bows.clear();
        components.strikes.clear();
        components.drives.iter_mut().for_each(Drive::clear);
        self.rest();
    }

    /// Relaxes whatever is fitted to sleeping bodies.
    fn rest(&mut self) {
        let Components { bodies, springs, contacts, pickups, sleep, has_moved, .. } =
            &mut self.components;
        *has_moved = true;
        springs.rest(bodies);
        let is_asleep =
            |contact: &&mut Contact| contact.bodies().iter().any(|body| !bodies[body.0].is_awake);
        contacts.iter_mut().filter(is_asleep).for_each(Contact::rest);
        if sleep.awake.is_empty() {
            pickups.clear();
        }
    }

    pub(super) fn fail(&mut self) {
        self.faults += 1;
        self.clear();
    }

    /// Puts the controls into effect.
    pub(crate) fn tick(&mut self) {
        match self.components.sleep.look(&mut self.components.bodies, &mut self.field) {
            None => self.fail(),
            Some(fell_asleep) if fell_asleep || self.is_asleep() => self.rest(),
            Some(_) => {}
        }
        self.components.tick();
    }

    /// Makes a body's state not finite.
    #[cfg(test)]
    pub(crate) fn poison(&mut self, id: BodyId) {
        self.field[self.components.bodies[id.0].velocities()].fill(f32::NAN);
    }
}
