//! Puts a network together: the bodies, the springs between them, and then all that depends on how far
//! each body will move.

use super::bodies;
use super::handles::{DamperHandle, ElementHandles, ExciterHandle, Handles, PickupHandle, Source};
use super::levels::{self, DriveLevel};
use super::springs;
use crate::Error;
use crate::instrument::element::Element;
use crate::instrument::layout::{self, Fitted, Link, Microphone};
use crate::instrument::part::{Part, Strike};
use crate::instrument::pitch::hertz;
use crate::instrument::{Action, Instrument, Play, fitting};
use crate::physics::{
    Body, BodyId, ContactDesign, NetworkSpec, PickupDesign, Place, RATE, StrikeParams, Wave,
};

/// The bows that can be on one surface at once.
const BOWS_ON_A_SURFACE: usize = 10;

/// The parts of an instrument's network and the handles to them, or why it cannot be built.
pub(crate) fn compile(instrument: &Instrument) -> Result<(NetworkSpec, Handles), Error> {
    let (mut spec, layout) = (NetworkSpec::default(), instrument.layout());
    let bodies = bodies::add_all(instrument, &mut spec)?;
    let mut assembly = Assembly { instrument, spec, bodies };

    let ends = |link: &Link| [link.from, link.to.unwrap_or(link.from)].map(|end| assembly.end(end));
    let linear = |link| springs::linear(instrument, link, ends(link), &assembly.spec);
    let mut springs: Vec<_> = layout.connections.iter().map(linear).collect();
    levels::estimate_peak_velocities(instrument, &assembly.bodies, &springs, &mut assembly.spec);
    for (spring, link) in springs.iter_mut().zip(&layout.connections) {
        spring.cubic = springs::cubic(instrument, link, spring, &assembly.spec);
    }
    springs::allow_for_pull(instrument, &assembly.bodies, &springs, &mut assembly.spec);
    let add_spring = |(spring, link): (_, &Link)| {
        (assembly.spec.add_spring(spring), layout.elements[link.from.element].group)
    };
    let springs = springs.into_iter().zip(&layout.connections).map(add_spring).collect();
    layout.contacts.iter().for_each(|link| assembly.add_contact(link));

    let dampers = layout.dampers.iter().map(|fitted| assembly.add_damper(fitted)).collect();
    let elements = (0..layout.elements.len()).map(|index| assembly.add_players(index)).collect();
    let exciters = layout.exciters.iter().map(|fitted| assembly.add_exciter(fitted)).collect();
    let pickups = layout.pickups.iter().map(|pickup| assembly.add_pickup(pickup)).collect();
    Ok((assembly.spec, Handles { elements, springs, dampers, exciters, pickups }))
}

/// A network that has its bodies, and is being given the rest.
struct Assembly<'a> {
    instrument: &'a Instrument,
    spec: NetworkSpec,
    /// Those of each element.
    bodies: Vec<Vec<BodyId>>,
}

impl Assembly<'_> {
    /// The body that a place on an element lies on, and the place there.
    fn end(&self, place: layout::Place) -> (BodyId, Place) {
        (self.bodies[place.element][0], Place::normal(place.at))
    }

    fn add_contact(&mut self, link: &Link) {
        let (entry, from) = (&self.instrument.design().contacts[link.entry], self.end(link.from));
        let excursion = self.spec.body(from.0).excursion(from.1.at);
        self.spec.add_contact(ContactDesign {
            from,
            to: link.to.map(|to| self.end(to)),
            gap: entry.gap.unwrap_or(fitting::Contact::USUAL_GAP) as f32 * excursion,
            hardness: entry.stiffness.unwrap_or(1.0) as f32,
            damping: entry.damping.unwrap_or(0.0) as f32,
        });
    }

    fn add_damper(&mut self, fitted: &Fitted) -> DamperHandle {
        let (body, place) = self.end(fitted.place);
        let amount = self.instrument.design().dampers[fitted.entry].amount() as f32;
        DamperHandle { id: self.spec.add_damper(body, place), body, place, amount }
    }

    /// Gives an element its own bows, fingers and hammer.
    fn add_players(&mut self, index: usize) -> ElementHandles {
        let (element, part) =
            (&self.instrument.layout().elements[index], self.instrument.part_of(index));
        let body = self.bodies[index][0];
        let is_surface = part.dimensions() > 1 || part.play() == Play::Places;
        let bows = 0..if is_surface { BOWS_ON_A_SURFACE } else { 1 };
        let is_stopped = part.play() == Play::Stopped;
        ElementHandles {
            bodies: self.bodies[index].clone(),
            bows: bows.map(|_| self.spec.add_bow(body)).collect(),
            light_finger: is_stopped.then(|| self.spec.add_damper(body, Place::normal([0.5; 4]))),
            hammer: strike(element, part, self.spec.body(body), part.hammer.as_ref(), false),
            pluck: strike(element, part, self.spec.body(body), part.pluck.as_ref(), true),
        }
    }

    fn add_exciter(&mut self, fitted: &Fitted) -> ExciterHandle {
        let (entry, element) =
            (&self.instrument.design().exciters[fitted.entry], fitted.place.element);
        let ((body, place), part) = (self.end(fitted.place), self.instrument.part_of(element));
        let mut drive = |wave| {
            let level = DriveLevel::new(part, self.spec.body(body), wave);
            Source::Drive(self.spec.add_drive(body, place, wave), level)
        };
        let source = match entry.kind {
            Action::Noise => drive(Wave::Noise),
            Action::Sine => drive(Wave::Sine),
            Action::Square => drive(Wave::Square),
            Action::Triangle => drive(Wave::Triangle),
            Action::Input => drive(Wave::Input),
            Action::Pluck | Action::Hammer => {
                let (element, is_pluck) =
                    (&self.instrument.layout().elements[element], entry.kind == Action::Pluck);
                Source::Strike(StrikeParams {
                    place,
                    ..strike(element, part, self.spec.body(body), None, is_pluck)
                })
            }
            Action::Bow | Action::Wheel | Action::None => Source::Bow(self.spec.add_bow(body)),
        };
        ExciterHandle {
            element,
            body,
            place,
            source,
            gain: levels::gain(entry.level.unwrap_or(0.0)),
            frequency: entry.pitch.map(|pitch| hertz(pitch.key()) as f32),
            is_always_on: entry.always,
        }
    }

    fn add_pickup(&mut self, pickup: &Microphone) -> PickupHandle {
        let ((body, place), element) = (self.end(pickup.place), pickup.place.element);
        let id = self.spec.add_pickup(PickupDesign {
            body,
            place,
            at_bridge: pickup.at_bridge,
            gains: levels::pickup_gains(pickup, self.spec.body(body)),
            group: pickup.group as usize,
            radiation: self.instrument.part_of(element).radiation,
        });
        let feedback =
            pickup.entry.and_then(|entry| self.instrument.design().pickups[entry].feedback);
        PickupHandle { id, element, place, feedback }
    }
}

/// An element's pluck or hammer blow. Its strength and period are yet to be set.
fn strike(
    element: &Element,
    part: &Part,
    body: &Body,
    strike: Option<&Strike>,
    is_pluck: bool,
) -> StrikeParams {
    let strike = strike.cloned().unwrap_or_default();
    let mut at = Strike::usual_place(element.kind);
    at.iter_mut().zip(strike.at.iter()).for_each(|(at, &given)| *at = given as f32);
    let milliseconds =
        strike.time.along_in_ratio(element.along).unwrap_or(Strike::usual_time(is_pluck));
    let time = (milliseconds * RATE / 1000.0) as f32;
    StrikeParams {
        place: Place::normal(at),
        width: strike.width.unwrap_or(0.0) as f32,
        is_pluck,
        period: 0.0,
        strength: 0.0,
        scale: levels::strike_scale(part, body, is_pluck, time),
        time,
        mass: strike.mass.map(|mass| mass as f32),
    }
}
