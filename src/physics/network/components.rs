//! What is fitted to the bodies, and how it is made ready for the steps of each tick.

use super::schedule::Schedule;
use super::sleep::Sleep;
use super::spec::NetworkSpec;
use crate::physics::body::{Body, BodyId, Kind};
use crate::physics::interaction::{Bows, Contact, Damper, Drive, Pickups, Springs, Strike, Wave};

/// The interactions that are solved one at a time, and act in this tick.
#[derive(Debug)]
pub(super) struct Active {
    pub(super) contacts: Vec<usize>,
    pub(super) dampers: Vec<usize>,
    pub(super) drives: Vec<usize>,
}

/// All of a network but its field.
#[derive(Debug)]
pub(in crate::physics) struct Components {
    pub(in crate::physics) bodies: Vec<Body>,
    pub(super) sleep: Sleep,
    pub(super) schedule: Schedule,
    pub(in crate::physics) springs: Springs,
    pub(in crate::physics) bows: Bows,
    pub(super) strikes: Vec<Strike>,
    pub(in crate::physics) contacts: Vec<Contact>,
    pub(in crate::physics) dampers: Vec<Damper>,
    pub(super) drives: Vec<Drive>,
    pub(in crate::physics) pickups: Pickups,
    pub(super) active: Active,
    pub(super) buzz: f32,
    /// Whether live audio has sounded in this tick.
    has_heard_input: bool,
    /// Whether any body has taps in place of nodes.
    has_taps: bool,
    /// Whether any body, or the buzz, may have changed since the last tick.
    pub(super) has_moved: bool,
}

impl Components {
    pub(super) fn new(spec: NetworkSpec) -> Self {
        let NetworkSpec { mut bodies, springs, bows, contacts, dampers, drives, pickups } = spec;
        let contacts: Vec<_> = contacts.into_iter().map(Contact::new).collect();
        let dampers: Vec<_> =
            dampers.into_iter().map(|(body, place)| Damper::new(body, place)).collect();
        let drives: Vec<_> =
            drives.into_iter().map(|(body, place, wave)| Drive::new(body, place, wave)).collect();
        contacts.iter().filter_map(Contact::barred).for_each(|body| bodies[body.0].track_bound());
        let touched: Vec<_> = contacts.iter().flat_map(Contact::bodies).collect();
        let joins = springs.iter().map(|spring| spring.ends.map(|(body, _)| body));
        Self {
            sleep: Sleep::new(&bodies, joins.chain(contacts.iter().map(Contact::bodies))),
            schedule: Schedule::new(bodies.len(), bows.len()),
            springs: Springs::new(springs, &bodies, &touched),
            bows: Bows::new(&bows),
            strikes: Vec::with_capacity(2 * bodies.len() + 16),
            pickups: Pickups::new(pickups, &bodies),
            active: Active {
                contacts: Vec::with_capacity(contacts.len()),
                dampers: Vec::with_capacity(dampers.len()),
                drives: Vec::with_capacity(drives.len()),
            },
            buzz: 1.0,
            has_heard_input: false,
            has_taps: bodies.iter().any(|body| matches!(body.kind, Kind::Modal(_))),
            has_moved: true,
            bodies,
            contacts,
            dampers,
            drives,
        }
    }

    /// Wakes what live audio drives.
    pub(super) fn wake_for_input(&mut self) {
        if std::mem::replace(&mut self.has_heard_input, true) {
            return;
        }
        for drive in self.drives.iter().filter(|drive| drive.wave == Wave::Input && drive.is_on()) {
            self.sleep.wake(&mut self.bodies, drive.port.anchor.body);
        }
        self.list_active(false);
    }

    pub(super) fn tick(&mut self) {
        self.has_heard_input = false;
        for &index in self.sleep.awake.iter().filter(|_| self.has_moved) {
            let body = &mut self.bodies[index];
            if let Kind::String(string) = &mut body.kind
                && string.start_slide()
            {
                body.has_moved = true;
            }
        }
        if self.has_taps {
            self.aim_taps();
        }
        self.bows.tick(&self.bodies);
        let driven = self.drives.iter().filter(|drive| drive.is_on() && drive.wave != Wave::Input);
        let played = self.bows.bodies().chain(self.strikes.iter().map(Strike::body));
        for body in played.chain(driven.map(|drive| drive.port.anchor.body)) {
            self.sleep.wake(&mut self.bodies, body);
        }

        let bodies = &self.bodies[..];
        let has_moved = std::mem::take(&mut self.has_moved) | self.sleep.take_spares_changed();
        if has_moved {
            self.springs.attach_spares(bodies);
            self.springs.locate(bodies);
            for strike in self.strikes.iter_mut().filter(|strike| bodies[strike.body()].has_moved) {
                strike.locate(bodies);
            }
            for contact in &mut self.contacts {
                if contact.bodies().iter().any(|&body| bodies[body].has_moved) {
                    contact.locate(bodies);
                }
            }
        }
        self.pickups.tick(bodies, has_moved);
        if has_moved {
            self.contacts.iter_mut().for_each(|contact| contact.set_buzz(self.buzz));
        }
        self.dampers
            .iter_mut()
            .filter(|damper| damper.is_on())
            .for_each(|damper| damper.port.locate(bodies));
        self.drives
            .iter_mut()
            .filter(|drive| drive.is_on())
            .for_each(|drive| drive.port.locate(bodies));
        self.list_active(has_moved);
        if has_moved {
            self.bodies.iter_mut().for_each(|body| body.has_moved = false);
        }
        // Points on a sliding string are found once more, where the finger comes to rest.
        self.schedule.sliding.iter().for_each(|&(index, _)| self.bodies[index].has_moved = true);
        self.has_moved = !self.schedule.sliding.is_empty();
    }

    /// Tells the bodies that have no nodes where they are being played.
    fn aim_taps(&mut self) {
        let dampers =
            self.dampers.iter().filter(|damper| damper.is_on()).map(|damper| damper.port.anchor);
        let drives =
            self.drives.iter().filter(|drive| drive.is_on()).map(|drive| drive.port.anchor);
        for anchor in self
            .bows
            .anchors()
            .chain(self.strikes.iter().map(Strike::anchor))
            .chain(dampers)
            .chain(drives)
        {
            self.bodies[anchor.body.0].aim(anchor.place);
        }
        // Strikes share a tap, whose admittance goes with its place.
        self.strikes.iter_mut().for_each(|strike| strike.locate(&self.bodies));
    }

    /// Tells the springs which bodies are pushed after them.
    fn note_disturbed(&mut self) {
        let Active { contacts, dampers, .. } = &self.active;
        let touched = (contacts.iter().flat_map(|&index| self.contacts[index].bodies()))
            .chain(dampers.iter().map(|&index| self.dampers[index].port.anchor.body));
        // These are stepped between one step's springs and the next's.
        self.springs.tick(touched.chain(self.schedule.oversampled.iter().copied().map(BodyId)));
    }

    fn list_active(&mut self, has_moved: bool) {
        fn list<T>(active: &mut Vec<usize>, all: &[T], is_active: impl Fn(&T) -> bool) {
            active.clear();
            active.extend((0..all.len()).filter(|&index| is_active(&all[index])));
        }
        let is_awake = |body: BodyId| self.bodies[body.0].is_awake;
        let Active { contacts, dampers, drives } = &mut self.active;
        list(contacts, &self.contacts, |contact| contact.is_within_reach(&self.bodies));
        list(dampers, &self.dampers, |damper| damper.is_on() && is_awake(damper.port.anchor.body));
        list(drives, &self.drives, Drive::is_on);
        for &index in contacts.iter().filter(|_| self.has_taps) {
            self.contacts[index]
                .ports()
                .iter()
                .for_each(|port| self.bodies[port.anchor.body.0].aim(port.anchor.place));
        }
        if has_moved || !self.schedule.is_for(&self.sleep.awake, self.bows.bodies()) {
            self.schedule.plan(&self.bodies, &self.sleep.awake, self.bows.bodies());
        }
        self.note_disturbed();
    }
}
