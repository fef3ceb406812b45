//! Puts a network together: the bodies, the springs between them, and then all that depends on how far
//! each body will move.

use std::ops::Range;

use super::bodies;
use super::handles::{
    BodyHandle, DamperHandle, ExciterHandle, Handles, PickupHandle, Source, VoiceHandles,
};
use super::levels::{self, DriveLevel};
use super::spares;
use super::{resonances, springs};
use crate::Error;
use crate::instrument::resolve::{
    self, Connection, Contact, Damper, Element, Exciter, Pickup, Strike,
};
use crate::instrument::{Action, InstrumentSpec, Play};
use crate::physics::{
    Body, BodyId, ContactDesign, Direction, NetworkSpec, PickupDesign, Place, RATE, SpringDesign,
    StrikeParams, Wave,
};

/// The bows that can be on one surface at once.
const BOWS_ON_A_SURFACE: usize = 10;
/// The points that stand for a contact with a length. They lie closer than a string's nodes.
const POINTS_ON_A_CURVE: u8 = 5;

/// The parts of an instrument's network and the handles to them, or why it cannot be built.
pub(crate) fn compile(instrument: &InstrumentSpec) -> Result<(NetworkSpec, Handles), Error> {
    let mut spec = NetworkSpec::default();
    let body = instrument.resonances.as_ref().map(|design| {
        let (resonances, response) = resonances::draw(design, &instrument.keys);
        BodyHandle {
            resonances,
            response,
            element: design.element,
            direct: levels::gain(design.direct),
        }
    });
    let bridge_loss = (instrument.resonances.as_ref().zip(body.as_ref()))
        .and_then(|(design, body)| resonances::bridge_loss(design, &body.response));
    let bodies = bodies::add_all(instrument, bridge_loss, &mut spec)?;
    let mut assembly = Assembly { instrument, spec, bodies };

    let ends = |link: &Connection| [link.from, link.to].map(|end| assembly.end(end));
    let linear = |link| springs::linear(link, ends(link), &assembly.spec);
    let mut springs: Vec<_> = instrument.connections.iter().map(linear).collect();
    levels::estimate_peak_velocities(instrument, &assembly.bodies, &springs, &mut assembly.spec);
    for (spring, link) in springs.iter_mut().zip(&instrument.connections) {
        spring.cubic = springs::cubic(link, spring, &assembly.spec);
    }
    springs::allow_for_pull(instrument, &assembly.bodies, &springs, &mut assembly.spec);

    let plans = spares::plan(instrument, &assembly.bodies, &assembly.spec);
    let mut handles = Handles { body, ..Handles::default() };
    assembly.fit(None, &springs, &mut handles);
    for plan in plans {
        let first = handles.voices.len();
        plan.iter().for_each(|course| assembly.add_spare(course, &springs, &mut handles));
        handles.spares.push(first..handles.voices.len());
    }
    Ok((assembly.spec, handles))
}

/// A network that has its bodies, and is being given the rest.
struct Assembly<'a> {
    instrument: &'a InstrumentSpec,
    spec: NetworkSpec,
    /// Those of each element.
    bodies: Vec<Vec<BodyId>>,
}

impl Assembly<'_> {
    /// The body that a place on an element lies on, and the place there.
    fn end(&self, place: resolve::Place) -> (BodyId, Place) {
        (self.bodies[place.element][0], Place::normal(place.at))
    }

    /// Copies a course, and all that is fitted to it.
    fn add_spare(
        &mut self,
        course: &Range<usize>,
        springs: &[SpringDesign],
        handles: &mut Handles,
    ) {
        let own = self.bodies[course.clone()].to_vec();
        for body in self.bodies[course.clone()].iter_mut().flatten() {
            *body = self.spec.add_body(self.spec.body(*body).copy(self.spec.next_start()));
            self.spec.body_mut(*body).is_spare = true;
        }
        self.fit(Some(course), springs, handles);
        self.bodies[course.clone()].clone_from_slice(&own);
    }

    /// Adds everything but the bodies: to the whole instrument, or else to one spare.
    fn fit(
        &mut self,
        spare: Option<&Range<usize>>,
        springs: &[SpringDesign],
        handles: &mut Handles,
    ) {
        let instrument = self.instrument;
        let elements = spare.map_or(0..instrument.elements.len(), Clone::clone);
        let is_its = |place: resolve::Place| elements.contains(&place.element);
        for (link, spring) in instrument.connections.iter().zip(springs) {
            if is_its(link.from) || is_its(link.to) {
                let ends = [link.from, link.to].map(|end| self.end(end));
                let group = instrument.elements[link.from.element].group;
                handles
                    .springs
                    .push((self.spec.add_spring(SpringDesign { ends, ..*spring }), group));
            }
        }
        for contact in
            instrument.contacts.iter().filter(|it| is_its(it.from) || it.to.is_some_and(is_its))
        {
            self.add_contact(contact);
        }
        for (index, damper) in
            instrument.dampers.iter().enumerate().filter(|(_, it)| is_its(it.place))
        {
            handles.dampers.push(self.add_damper(index, damper));
        }
        let first_voice = handles.voices.len();
        for element in elements.clone() {
            handles.voices.push(self.add_players(element, spare.is_some()));
        }
        for (index, exciter) in
            instrument.exciters.iter().enumerate().filter(|(_, it)| is_its(it.place))
        {
            // What needs no key would never let a spare sleep.
            if spare.is_none() || !(exciter.is_always_on || exciter.kind == Action::Input) {
                let voice = first_voice + exciter.place.element - elements.start;
                handles.exciters.push(self.add_exciter(index, exciter, voice));
            }
        }
        for (index, pickup) in
            instrument.pickups.iter().enumerate().filter(|(_, it)| is_its(it.place))
        {
            for body in self.bodies[pickup.place.element].clone() {
                handles.pickups.push(self.add_pickup(index, pickup, body));
            }
        }
    }

    /// A gap is a share of the swing at its own place. Near a string's end that grows in a straight line,
    /// so a gap that does too lies on a parabola.
    fn add_contact(&mut self, contact: &Contact) {
        let points = if contact.length > 0.0 { POINTS_ON_A_CURVE } else { 1 };
        for along in (0..points).map(|point| f32::from(point) / f32::from(POINTS_ON_A_CURVE - 1)) {
            let mut from = self.end(contact.from);
            from.1.at[0] = (from.1.at[0] + along * contact.length as f32).min(1.0);
            let excursion = self.spec.body(from.0).excursion(from.1.at);
            self.spec.add_contact(ContactDesign {
                from,
                to: contact.to.map(|to| self.end(to)),
                gap: (contact.gap as f32 + along * contact.curve as f32) * excursion,
                hardness: contact.stiffness as f32,
                damping: contact.damping as f32,
            });
        }
    }

    fn add_damper(&mut self, index: usize, damper: &Damper) -> DamperHandle {
        let (body, place) = self.end(damper.place);
        let amount = damper.amount as f32;
        DamperHandle { index, id: self.spec.add_damper(body, place), body, place, amount }
    }

    /// Gives an element its own bows, fingers and hammer.
    fn add_players(&mut self, index: usize, is_spare: bool) -> VoiceHandles {
        let element = &self.instrument.elements[index];
        let body = self.bodies[index][0];
        let is_surface = element.dimensions() > 1 || element.play == Play::Places;
        let bows = 0..if is_surface { BOWS_ON_A_SURFACE } else { 1 };
        let is_stopped = element.play == Play::Stopped;
        VoiceHandles {
            element: index,
            is_spare,
            bodies: self.bodies[index].clone(),
            bows: bows.map(|_| self.spec.add_bow(body)).collect(),
            light_finger: is_stopped.then(|| self.spec.add_damper(body, Place::normal([0.5; 4]))),
            hammer: strike(element, self.spec.body(body), &element.hammer),
            pluck: strike(element, self.spec.body(body), &element.pluck),
        }
    }

    fn add_exciter(&mut self, index: usize, exciter: &Exciter, voice: usize) -> ExciterHandle {
        let (body, place) = self.end(exciter.place);
        let element = &self.instrument.elements[exciter.place.element];
        let mut drive = |wave| {
            let level = DriveLevel::new(element, self.spec.body(body), wave);
            Source::Drive(self.spec.add_drive(body, place, wave), level)
        };
        let source = match exciter.kind {
            Action::Noise => drive(Wave::Noise),
            Action::Sine => drive(Wave::Sine),
            Action::Square => drive(Wave::Square),
            Action::Triangle => drive(Wave::Triangle),
            Action::Input => drive(Wave::Input),
            Action::Pluck | Action::Hammer => {
                let strike = strike(element, self.spec.body(body), &exciter.strike);
                Source::Strike(StrikeParams {
                    place: self.spec.add_striker(body, strike.place),
                    ..strike
                })
            }
            Action::Bow | Action::Wheel | Action::None => Source::Bow(self.spec.add_bow(body)),
        };
        ExciterHandle {
            index,
            voice,
            body,
            place,
            source,
            gain: levels::gain(exciter.level),
            frequency: exciter.frequency.map(|hertz| hertz as f32),
            is_always_on: exciter.is_always_on,
        }
    }

    fn add_pickup(&mut self, index: usize, pickup: &Pickup, body: BodyId) -> PickupHandle {
        let (element, direction) = (pickup.place.element, self.spec.body(body).direction);
        let place = Place { direction, ..Place::normal(pickup.place.at) };
        let id = self.spec.add_pickup(PickupDesign {
            body,
            place,
            at_bridge: pickup.at_bridge,
            gains: levels::pickup_gains(pickup, self.spec.body(body)),
            group: pickup.group as usize,
            radiation: pickup.radiation,
        });
        PickupHandle {
            index,
            id,
            element,
            place,
            feedback: pickup.feedback.filter(|_| body == self.bodies[element][0]),
        }
    }
}

/// A pluck or hammer blow on an element. Its strength and period are yet to be set.
fn strike(element: &Element, body: &Body, strike: &Strike) -> StrikeParams {
    let time = (strike.time * RATE / 1000.0) as f32;
    StrikeParams {
        place: Place {
            direction: element
                .polarisation
                .map_or(Direction::NORMAL, |it| Direction::at_angle(it.angle)),
            ..Place::normal(strike.at)
        },
        width: strike.width as f32,
        is_pluck: strike.is_pluck,
        period: 0.0,
        strength: 0.0,
        scale: levels::strike_scale(element, body, strike.is_pluck, time),
        time,
        mass: strike.mass.map(|mass| mass as f32),
        stops: false,
    }
}
