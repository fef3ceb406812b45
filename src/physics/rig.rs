//! What is fitted to the bodies, and how it is made ready for the steps of each tick.

use super::body::{Body, Shape};
use super::bow::Bows;
use super::connection::Springs;
use super::contact::Contact;
use super::damper::Damper;
use super::drive::{Drive, Wave};
use super::network::Parts;
use super::pickup::Pickups;
use super::schedule::Schedule;
use super::sleep::Sleep;
use super::strike::Strike;

/// All of a network but its state.
#[derive(Debug)]
pub(super) struct Rig {
    pub(super) bodies: Vec<Body>,
    pub(super) sleep: Sleep,
    pub(super) schedule: Schedule,
    pub(super) springs: Springs,
    pub(super) bows: Bows,
    pub(super) strikes: Vec<Strike>,
    pub(super) contacts: Vec<Contact>,
    pub(super) dampers: Vec<Damper>,
    pub(super) drives: Vec<Drive>,
    pub(super) pickups: Pickups,
    /// The contacts, dampers and drives that act in this tick.
    pub(super) live: [Vec<usize>; 3],
    pub(super) buzz: f32,
    /// Whether live audio has sounded in this tick.
    has_heard_input: bool,
    /// Whether any body, or the buzz, may have changed since the last tick.
    pub(super) has_moved: bool,
}

impl Rig {
    pub(super) fn new(parts: Parts) -> Self {
        let Parts { mut bodies, springs, bows, contacts, dampers, drives, pickups } = parts;
        contacts.iter().filter_map(Contact::barred).for_each(|body| bodies[body].watch());
        let touched: Vec<_> = contacts.iter().flat_map(Contact::bodies).collect();
        let joins = springs.iter().map(|spring| spring.ends.map(|(body, _)| body));
        Self {
            sleep: Sleep::new(&bodies, joins.chain(contacts.iter().map(Contact::bodies))),
            schedule: Schedule::new(bodies.len(), bows.len()),
            springs: Springs::new(springs, &bodies, &touched),
            bows: Bows::new(&bows),
            strikes: Vec::with_capacity(2 * bodies.len() + 16),
            pickups: Pickups::new(pickups),
            live: [contacts.len(), dampers.len(), drives.len()].map(Vec::with_capacity),
            buzz: 1.0,
            has_heard_input: false,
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
            self.sleep.wake(&mut self.bodies, drive.port.spot.body);
        }
        self.list_live(false);
    }

    pub(super) fn tick(&mut self) {
        self.has_heard_input = false;
        for &index in self.sleep.awake.iter().filter(|_| self.has_moved) {
            let body = &mut self.bodies[index];
            if let Shape::String(string) = &mut body.shape
                && string.set_off()
            {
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
        let has_moved = std::mem::take(&mut self.has_moved);
        if has_moved {
            self.springs.locate(bodies);
            for strike in self.strikes.iter_mut().filter(|strike| bodies[strike.body()].moved) {
                strike.locate(bodies);
            }
            for contact in &mut self.contacts {
                if contact.bodies().iter().any(|&body| bodies[body].moved) {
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
        self.list_live(has_moved);
        if has_moved {
            self.bodies.iter_mut().for_each(|body| body.moved = false);
        }
        // Points on a sliding string are found once more, where the finger comes to rest.
        self.schedule.sliding.iter().for_each(|&(index, _)| self.bodies[index].moved = true);
        self.has_moved = !self.schedule.sliding.is_empty();
    }

    /// Tells the springs which bodies are pushed after them.
    fn note_disturbed(&mut self) {
        let [contacts, dampers, _] = &self.live;
        let touched = (contacts.iter().flat_map(|&index| self.contacts[index].bodies()))
            .chain(dampers.iter().map(|&index| self.dampers[index].port.spot.body));
        self.springs.tick(touched);
    }

    fn list_live(&mut self, has_moved: bool) {
        fn list<T>(live: &mut Vec<usize>, all: &[T], is_live: impl Fn(&T) -> bool) {
            live.clear();
            live.extend((0..all.len()).filter(|&index| is_live(&all[index])));
        }
        let is_awake = |body: usize| self.bodies[body].awake;
        let [contacts, dampers, drives] = &mut self.live;
        list(contacts, &self.contacts, |contact| contact.is_within_reach(&self.bodies));
        list(dampers, &self.dampers, |damper| damper.is_on() && is_awake(damper.port.spot.body));
        list(drives, &self.drives, Drive::is_on);
        self.note_disturbed();
        if has_moved || !self.schedule.is_for(&self.sleep.awake, self.bows.bodies()) {
            self.schedule.plan(&self.bodies, &self.sleep.awake, self.bows.bodies());
        }
    }
}
