//! A connection's spring, and what it does to the tuning of a string.

use std::f32::consts::{PI, TAU};

use crate::instrument::InstrumentSpec;
use crate::instrument::resolve::Connection;
use crate::physics::{BodyId, Kind, NetworkSpec, Place, Pull, SpringDesign};

/// A connection without its cubic term, which depends on how far it will be stretched.
pub(super) fn linear(
    link: &Connection,
    ends: [(BodyId, Place); 2],
    spec: &NetworkSpec,
) -> SpringDesign {
    let [near, far] = ends.map(|(body, _)| spec.body(body));
    let mass_ratio = link.mass_ratio as f32;
    let stiffness = link.stiffness as f32 * near.impedance() / near.period();
    // Half of the loss is a dashpot beside the spring, and half is creep within it.
    let loss_factor = link.damping as f32;
    let damping = 0.5 * loss_factor * stiffness * near.period() / TAU;
    let spring = SpringDesign {
        ends,
        stiffness,
        cubic: 0.0,
        damping,
        lever: mass_ratio.sqrt(),
        creep: (loss_factor * PI / near.period()).min(0.02),
    };
    if link.is_rigid {
        // A thousand times stiffer than the grids' own springs, and damped so that it cannot ring.
        let mass = 1.0 / (near.inverse_mass() + mass_ratio * far.inverse_mass());
        return SpringDesign {
            stiffness: 2000.0 * mass,
            damping: 100.0 * mass,
            creep: 1e-3,
            ..spring
        };
    }
    spring
}

/// The cubic term that is `rattle` times the linear one at the hardest playing.
pub(super) fn cubic(link: &Connection, spring: &SpringDesign, spec: &NetworkSpec) -> f32 {
    let rattle = link.rattle as f32;
    let (body, place) = spring.ends[0];
    spring.stiffness * rattle / spec.body(body).excursion(place.at).powi(2)
}

/// A spring near the bridge sharpens its string. Each course is lengthened by its strings' mean
/// pull, so a pair of which one is joined stays in tune as a whole, and beats.
pub(super) fn allow_for_pull(
    instrument: &InstrumentSpec,
    bodies: &[Vec<BodyId>],
    springs: &[SpringDesign],
    spec: &mut NetworkSpec,
) {
    let mut pulls = vec![Pull::default(); instrument.elements.len()];
    // `stiffness` is over a node's mass.
    let mut modal_pulls = vec![0.0; instrument.elements.len()];
    let mut add = |element: usize, at: f32, stiffness: f32| {
        let (body, course) =
            (spec.body(bodies[element][0]), instrument.elements[element].course.clone());
        if let Kind::Modal(modal) = &body.kind {
            let share =
                stiffness * modal.first_shape(at).powi(2) / (body.nodes() * course.len()) as f32;
            modal_pulls[course.clone()].iter_mut().for_each(|pull| *pull += share);
        }
        let Kind::String(string) = &spec.body(bodies[element][0]).kind else { return };
        let stiffness = stiffness / string.tension();
        let share = 1.0 / course.len() as f32;
        for Pull { rate, saturation } in &mut pulls[course] {
            *rate += share * stiffness * ((PI * at).sin() / PI).powi(2);
            *saturation = saturation.max(stiffness * at * (1.0 - at));
        }
    };
    for (spring, link) in springs.iter().zip(&instrument.connections) {
        let levers = [1.0, spring.lever.powi(2)];
        for (end, place) in [link.from, link.to].into_iter().enumerate() {
            let [body, other] = [end, 1 - end].map(|end| spec.body(spring.ends[end].0));
            // What the other end gives way by does not pull.
            let yielding =
                spring.stiffness * body.period() / TAU * levers[1 - end] / other.impedance();
            let stiffness = levers[end] * spring.stiffness / (1.0 + yielding * yielding);
            add(place.element, place.at[0], stiffness * body.inverse_mass());
        }
    }
    // A string that lies against a curved bridge is on it for half of each period, however softly
    // it is played.
    for contact in &instrument.contacts {
        if contact.to.is_none() && contact.gap == 0.0 {
            add(contact.from.element, contact.from.at[0], 0.5 * contact.stiffness as f32);
        }
    }
    for ((bodies, pull), modal_pull) in bodies.iter().zip(pulls).zip(modal_pulls) {
        match &mut spec.body_mut(bodies[0]).kind {
            Kind::String(string) => string.pull = pull,
            Kind::Modal(modal) => modal.pull = modal_pull,
            Kind::Grid(_) => {}
        }
    }
}
