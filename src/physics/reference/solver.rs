//! Steps a copy of a network's state: Willemsen et al.'s algorithm 1.

use super::bow::Hair;
use super::contact::Contact;
use super::port::Port;
use super::spring::Spring;
use crate::physics::body::{Body, Workspace};
use crate::physics::interaction::PickupDesign;
use crate::physics::network::Network;
use crate::physics::units::angular;

/// Goes on from where a network stands, without changing it.
#[derive(Debug)]
pub(crate) struct Reference<'a> {
    bodies: &'a [Body],
    /// Laid out as the network's is.
    pub(in crate::physics) field: Vec<f64>,
    workspace: Workspace,
    hairs: Vec<Hair>,
    /// In the order in which they act, with those that share a hub together.
    springs: Vec<Vec<Spring>>,
    contacts: Vec<Contact>,
    /// Each with its resistance.
    dampers: Vec<(Port, f64)>,
    pickups: Vec<Pickup>,
}

#[derive(Debug)]
struct Pickup {
    port: Port,
    gains: [f64; 2],
    /// The coefficient and the state of the one-pole filter that passes what is not radiated.
    cutoff: f64,
    lowpass: f64,
}

impl<'a> Reference<'a> {
    pub(crate) fn new(network: &'a Network) -> Self {
        let (parts, bodies) = (&network.components, network.bodies());
        let hair =
            |(params, point, slip)| Hair { port: Port::new(point), params, slip: f64::from(slip) };
        let springs =
            |states: Vec<_>| states.into_iter().map(|state| Spring::new(state, bodies)).collect();
        let contacts = parts.contacts.iter().filter(|contact| {
            contact.stiffness > 0.0
                && contact.bodies().iter().all(|&body| !bodies[body].is_detached())
        });
        let dampers = parts.dampers.iter().filter(|damper| damper.is_on());
        let pickup = |PickupDesign { body, place, at_bridge, gains, radiation, .. }| Pickup {
            port: Port::new(if at_bridge {
                bodies[body].bridge()
            } else {
                bodies[body].port(place)
            }),
            gains: gains.map(f64::from),
            cutoff: radiation.map_or(0.0, |hertz| 1.0 - (-angular(hertz)).exp()),
            lowpass: 0.0,
        };
        Self {
            bodies,
            field: network.field.iter().map(|&value| value.into()).collect(),
            workspace: Workspace::new(
                bodies.iter().map(|body| body.region().len()).max().unwrap_or(0),
            ),
            hairs: parts.bows.hairs(bodies).into_iter().map(hair).collect(),
            springs: parts.springs.states().into_iter().map(springs).collect(),
            contacts: contacts.map(|contact| Contact::new(contact, bodies)).collect(),
            dampers: dampers
                .map(|damper| {
                    (Port::new(damper.port.anchor.point(bodies)), damper.resistance.into())
                })
                .collect(),
            pickups: parts.pickups.states().map(pickup).collect(),
        }
    }

    /// The ports of the interactions that act after the kick.
    fn passive_ports(&mut self) -> (impl Iterator<Item = &mut Port>, &[f64]) {
        let springs = self.springs.iter_mut().flatten().flat_map(|spring| &mut spring.ends);
        let contacts = self.contacts.iter_mut().flat_map(|contact| &mut contact.ends);
        (springs.chain(contacts).chain(self.dampers.iter_mut().map(|(port, _)| port)), &self.field)
    }

    /// Takes one step, and returns the frame that the pickups then give.
    pub(crate) fn step(&mut self) -> [f64; 2] {
        for body in self.bodies.iter().filter(|body| body.is_awake()) {
            (1..body.substeps())
                .for_each(|_| body.reference_step(&mut self.field, &mut self.workspace));
        }
        let (ports, field) = self.passive_ports();
        ports.for_each(|port| port.note_before(field));
        self.hairs.iter_mut().for_each(|hair| hair.port.note_before(&self.field));

        for body in self.bodies.iter().filter(|body| body.is_awake()) {
            body.reference_step(&mut self.field, &mut self.workspace);
        }
        self.hairs.iter_mut().for_each(|hair| hair.act(&mut self.field));
        let (ports, field) = self.passive_ports();
        ports.for_each(|port| port.note_kick(field));

        let field = &mut self.field[..];
        self.springs.iter_mut().for_each(|springs| Spring::pull_together(springs, field));
        self.contacts.iter_mut().for_each(|contact| contact.act(field));
        for (port, resistance) in &self.dampers {
            port.push(field, -resistance * port.velocity(field) / (1.0 + resistance * port.give()));
        }
        self.pickups.iter_mut().fold([0.0; 2], |frame, pickup| {
            let heard = pickup.port.read(field) - pickup.lowpass;
            pickup.lowpass += pickup.cutoff * heard;
            [0, 1].map(|side| frame[side] + heard * pickup.gains[side])
        })
    }

    /// What the scheme conserves: the energy of the bodies, the springs and the contacts together.
    #[cfg(test)]
    pub(crate) fn energy(&self) -> f64 {
        let bodies: f64 = self.bodies.iter().map(|body| body.energy(&self.field)).sum();
        let springs: f64 = self.springs.iter().flatten().map(Spring::energy).sum();
        bodies + springs + self.contacts.iter().map(Contact::energy).sum::<f64>()
    }
}
