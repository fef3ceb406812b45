//! Spreads an `[[element]]` entry into the elements of its bank.

use std::f64::consts::PI;
use std::sync::Arc;

use super::element::{Bow, Element, Loss, Mask, Strike};
use super::modal::{Modal, Polarisation};
use super::spec::Bank;
use super::style::Style;
use crate::Error;
use crate::instrument::keys::{self, Range, bow, element, strike};
use crate::instrument::keywords::{Action, Kind};
use crate::instrument::limits::{MOST_ELEMENTS, within};
use crate::instrument::material::{Material, SIXTY_DB};
use crate::instrument::param::Param;
use crate::instrument::pitch::{hertz, key_of};
use crate::instrument::schema::Part;

/// The least κ of a bar or plate, which has nothing else to spring back by.
const SOFTEST: f64 = 0.1;

/// The bank and the elements of the entry at index `entry`. Its first element has the index `first`.
pub(super) fn expand(
    part: &Part,
    entry: usize,
    first: usize,
) -> Result<(Bank, Vec<Element>), Error> {
    let mut notes: Vec<_> = part.named_keys()?.into_iter().map(Some).collect();
    if notes.is_empty() {
        notes.push(physical_key(part)?);
    }
    let per_course = element::COURSE.number(part.course.map(f64::from)) as usize;
    let count = notes.len() * per_course;
    if first + count > MOST_ELEMENTS {
        return Err(Error::new(format!("an instrument may have {MOST_ELEMENTS} elements at most")));
    }
    let bank = Bank { name: part.name.clone(), elements: first..first + count };
    let mask = Arc::new(Mask { locked: part.locked.clone(), deleted: part.deleted.clone() });
    let spread = |index: usize, count: usize| match count {
        1 => 0.5,
        _ => index as f64 / (count - 1) as f64,
    };
    let element = |number: usize| {
        let (course, member) = (number / per_course, number % per_course);
        let (key, along) = (notes[course], spread(course, notes.len()));
        let course = first + course * per_course;
        Ok(Element {
            name: if count == 1 {
                part.name.clone()
            } else {
                format!("{}.{}", part.name, number + 1)
            },
            entry,
            kind: part.kind(),
            course: course..course + per_course,
            along,
            key,
            detune: element::DETUNE.number(part.detune) / 100.0
                * (0.5 - spread(member, per_course))
                + element::FINE_TUNE.along(&part.fine_tune, part, along) / 100.0,
            stiffness: stiffness(part, key, along)?,
            grain: part.material.unwrap_or(Material::Steel).elasticity().grain(),
            loss: loss(part, along),
            treble_loss: treble_loss(part, along),
            mass: element::MASS.number_for(part.mass, part),
            aspect: part.aspect(),
            nodes: part.nodes.iter().map(|&count| count as usize).collect(),
            edges: (0..part.dimensions()).map(|axis| part.edges_of(axis)).collect(),
            mask: Arc::clone(&mask),
            modal: part.modal.as_ref().map(|given| Modal::new(given, part, along)),
            polarisation: part
                .polarisation
                .as_ref()
                .map(|given| Polarisation::new(given, part, along)),
            stretch: element::STRETCH.along(&part.stretch, part, along),
            play: part.play(),
            exciter: part.exciter(),
            keys: part.low.map_or(0, |key| key.0)..=part.high.map_or(127, |key| key.0),
            damper: element::RELEASE.number(None) / element::RELEASE.number(part.release),
            damps_on_release: element::DAMP_ON_RELEASE.flag(part.damp_on_release),
            has_pedals: element::PEDALS.flag(part.pedals),
            glide: element::GLIDE.along(&part.glide, part, along),
            bow: bow(part, along),
            style: part.player.as_ref().map(Style::new),
            pluck: strike(part, Action::Pluck, along),
            hammer: strike(part, Action::Hammer, along),
            group: part.group(),
            level: element::LEVEL.along(&part.level, part, along),
            pan: element::PAN.along(&part.pan, part, along),
            radiation: part.radiation,
        })
    };
    Ok((bank, (0..count).map(element).collect::<Result<_, Error>>()?))
}

pub(super) fn bow(part: &Part, along: f64) -> Bow {
    let given = part.bow.clone().unwrap_or_default();
    Bow {
        at: bow::AT.position(&given.at, part),
        pressure: bow::PRESSURE.number(given.pressure),
        speed: bow::SPEED.number(given.speed),
        width: bow::WIDTH.number(given.width),
        noise: bow::NOISE.number(given.noise),
        unevenness: bow::UNEVENNESS.number(given.unevenness),
        rosin: bow::ROSIN.number(given.rosin),
        grit: bow::GRIT.number(given.grit),
        coup: bow::COUP.along(&given.coup, part, along),
    }
}

/// The entry's pluck, or for any other action its hammer.
pub(super) fn strike(part: &Part, action: Action, along: f64) -> Strike {
    let is_pluck = action == Action::Pluck;
    let given = if is_pluck { &part.pluck } else { &part.hammer }.clone().unwrap_or_default();
    Strike {
        is_pluck,
        at: strike::AT.position(&given.at, part),
        time: given.time.along_in_ratio(along).unwrap_or(keys::strike_time(action)),
        width: strike::WIDTH.number(given.width),
        mass: given.mass,
    }
}

fn missing(keys: &str) -> Error {
    Error::new(format!("it needs {keys}"))
}

/// The pitch of an entry that names none.
fn physical_key(part: &Part) -> Result<Option<f64>, Error> {
    match (part.kind(), part.tension, part.length, part.radius, part.material) {
        (Kind::Bar | Kind::Plate, ..) => Ok(None),
        (Kind::String, Some(tension), Some(length), Some(radius), Some(material)) => {
            let mass_per_metre = material.elasticity().density * PI * radius * radius;
            let frequency = (tension / mass_per_metre).sqrt() / (2.0 * length);
            let Range { min, max, .. } = element::NOTES.range;
            element::NOTES.check_range([frequency]).map_err(|_| {
                Error::new(format!("it would sound at {frequency:.1} Hz, outside {min} to {max}"))
            })?;
            Ok(Some(key_of(frequency)))
        }
        (Kind::String, ..) => {
            Err(missing("`notes`, a `scale`, or `length`, `radius`, `tension` and `material`"))
        }
        _ => Err(missing("`notes` or a `scale`")),
    }
}

fn stiffness(part: &Part, key: Option<f64>, along: f64) -> Result<Option<f64>, Error> {
    if part.length.is_some() || part.radius.is_some() || part.thickness.is_some() {
        return physical_stiffness(part).map(Some);
    }
    Ok(match (part.kind(), part.stiffness, key) {
        (Kind::String, Some(stiffness), _) => Some(stiffness),
        (_, Some(stiffness), _) => {
            within("stiffness", [stiffness], SOFTEST, element::STIFFNESS.range.max)?;
            Some(stiffness)
        }
        (Kind::String, None, Some(key)) => {
            let inharmonicity = element::INHARMONICITY.along(&part.inharmonicity, part, along);
            Some(2.0 * hertz(key) * inharmonicity.sqrt() / PI)
        }
        (Kind::Plate, None, None) => Some(Param::PlateStiffness.default_value().into()),
        (Kind::Bar, None, None) => {
            return Err(missing(
                "`notes`, a `scale`, `stiffness`, or `length`, `thickness` and `material`",
            ));
        }
        _ => None,
    })
}

/// κ from sizes in metres (Willemsen et al., sections 2.1 and 2.2).
fn physical_stiffness(part: &Part) -> Result<f64, Error> {
    let gyration =
        part.radius.map(|radius| radius / 2.0).or(part.thickness.map(|t| t / 12f64.sqrt()));
    let (Some(length), Some(gyration), Some(material)) = (part.length, gyration, part.material)
    else {
        return Err(missing("`length`, `material` and `radius` or `thickness` together"));
    };
    let elasticity = material.elasticity();
    let (modulus, area) = match part.kind() {
        Kind::Plate => (12.0 * elasticity.rigidity(), length * length / part.aspect()),
        _ => (elasticity.along, length * length),
    };
    Ok((modulus / elasticity.density).sqrt() * gyration / area)
}

fn loss(part: &Part, along: f64) -> Loss {
    let seconds = element::DECAY.along(&part.decay, part, along);
    part.sigma0.map_or(Loss::Rate(SIXTY_DB / seconds), Loss::Coefficient)
}

fn treble_loss(part: &Part, along: f64) -> Loss {
    let seconds = element::TREBLE_DECAY.along(&part.treble_decay, part, along);
    part.sigma1.map_or(Loss::Rate(SIXTY_DB / seconds), Loss::Coefficient)
}
