//! Puts a network together: the bodies, the springs between them, and then all that depends on how far
//! each body will move.

use super::bodies;
use super::handles::{DamperHandle, ElementHandles, ExciterHandle, Handles, PickupHandle, Source};
use super::levels::{self, DriveLevel};
use super::springs;
use crate::Error;
use crate::instrument::resolve::{
    self, Connection, Contact, Damper, Element, Exciter, Pickup, Strike,
};
use crate::instrument::{Action, InstrumentSpec, Play};
use crate::physics::{
    Body, BodyId, ContactDesign, NetworkSpec, PickupDesign, Place, RATE, StrikeParams, Wave,
};

/// The bows that can be on one surface at once.
const BOWS_ON_A_SURFACE: usize = 10;

/// The parts of an instrument's network and the handles to them, or why it cannot be built.
pub(crate) fn compile(instrument: &InstrumentSpec) -> Result<(NetworkSpec, Handles), Error> {
    let mut spec = NetworkSpec::default();
    let bodies = bodies::add_all(instrument, &mut spec)?;
    let mut assembly = Assembly { instrument, spec, bodies };

    let ends = |link: &Connection| [link.from, link.to].map(|end| assembly.end(end));
    let linear = |link| springs::linear(link, ends(link), &assembly.spec);
    let mut springs: Vec<_> = instrument.connections.iter().map(linear).collect();
    levels::estimate_peak_velocities(instrument, &assembly.bodies, &springs, &mut assembly.spec);
    for (spring, link) in springs.iter_mut().zip(&instrument.connections) {
        spring.cubic = springs::cubic(link, spring, &assembly.spec);
    }
    springs::allow_for_pull(instrument, &assembly.bodies, &springs, &mut assembly.spec);
    let add_spring = |(spring, link): (_, &Connection)| {
        (assembly.spec.add_spring(spring), instrument.elements[link.from.element].group)
    };
    let springs = springs.into_iter().zip(&instrument.connections).map(add_spring).collect();
    instrument.contacts.iter().for_each(|contact| assembly.add_contact(contact));

    let dampers = instrument.dampers.iter().map(|damper| assembly.add_damper(damper)).collect();
    let elements =
        (0..instrument.elements.len()).map(|index| assembly.add_players(index)).collect();
    let exciters =
        instrument.exciters.iter().map(|exciter| assembly.add_exciter(exciter)).collect();
    let pickups = instrument.pickups.iter().map(|pickup| assembly.add_pickup(pickup)).collect();
    Ok((assembly.spec, Handles { elements, springs, dampers, exciters, pickups }))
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

    fn add_contact(&mut self, contact: &Contact) {
        let from = self.end(contact.from);
        let excursion = self.spec.body(from.0).excursion(from.1.at);
        self.spec.add_contact(ContactDesign {
            from,
            to: contact.to.map(|to| self.end(to)),
            gap: contact.gap as f32 * excursion,
            hardness: contact.stiffness as f32,
            damping: contact.damping as f32,
        });
    }

    fn add_damper(&mut self, damper: &Damper) -> DamperHandle {
        let (body, place) = self.end(damper.place);
        let amount = damper.amount as f32;
        DamperHandle { id: self.spec.add_damper(body, place), body, place, amount }
    }

    /// Gives an element its own bows, fingers and hammer.
    fn add_players(&mut self, index: usize) -> ElementHandles {
        let element = &self.instrument.elements[index];
        let body = self.bodies[index][0];
        let is_surface = element.dimensions() > 1 || element.play == Play::Places;
        let bows = 0..if is_surface { BOWS_ON_A_SURFACE } else { 1 };
        let is_stopped = element.play == Play::Stopped;
        ElementHandles {
            bodies: self.bodies[index].clone(),
            bows: bows.map(|_| self.spec.add_bow(body)).collect(),
            light_finger: is_stopped.then(|| self.spec.add_damper(body, Place::normal([0.5; 4]))),
            hammer: strike(element, self.spec.body(body), &element.hammer),
            pluck: strike(element, self.spec.body(body), &element.pluck),
        }
    }

    fn add_exciter(&mut self, exciter: &Exciter) -> ExciterHandle {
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
                Source::Strike(strike(element, self.spec.body(body), &exciter.strike))
            }
            Action::Bow | Action::Wheel | Action::None => Source::Bow(self.spec.add_bow(body)),
        };
        ExciterHandle {
            element: exciter.place.element,
            body,
            place,
            source,
            gain: levels::gain(exciter.level),
            frequency: exciter.frequency.map(|hertz| hertz as f32),
            is_always_on: exciter.is_always_on,
        }
    }

    fn add_pickup(&mut self, pickup: &Pickup) -> PickupHandle {
        let ((body, place), element) = (self.end(pickup.place), pickup.place.element);
        let id = self.spec.add_pickup(PickupDesign {
            body,
            place,
            at_bridge: pickup.at_bridge,
            gains: levels::pickup_gains(pickup, self.spec.body(body)),
            group: pickup.group as usize,
            radiation: pickup.radiation,
        });
        PickupHandle { id, element, place, feedback: pickup.feedback }
    }
}

/// A pluck or hammer blow on an element. Its strength and period are yet to be set.
fn strike(element: &Element, body: &Body, strike: &Strike) -> StrikeParams {
    let time = (strike.time * RATE / 1000.0) as f32;
    StrikeParams {
        place: Place::normal(strike.at),
        width: strike.width as f32,
        is_pluck: strike.is_pluck,
        period: 0.0,
        strength: 0.0,
        scale: levels::strike_scale(element, body, strike.is_pluck, time),
        time,
        mass: strike.mass.map(|mass| mass as f32),
    }
}
