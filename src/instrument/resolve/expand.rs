//! Spreads an `[[element]]` entry into the elements of its bank.

use std::f64::consts::PI;
use std::sync::Arc;

use super::element::{Bow, Element, Loss, Mask, SIXTY_DB, Strike, TREBLE};
use super::spec::Bank;
use crate::Error;
use crate::instrument::keywords::{Action, Group, Kind};
use crate::instrument::limits::{MOST_ELEMENTS, within};
use crate::instrument::material::Material;
use crate::instrument::param::Param;
use crate::instrument::pitch::{hertz, key_of};
use crate::instrument::schema::{self, Part};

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
    let per_course = part.course.unwrap_or(1) as usize;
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
            detune: part.detune.unwrap_or(0.0) / 100.0 * (0.5 - spread(member, per_course)),
            stiffness: stiffness(part, key, along)?,
            grain: part.material.unwrap_or(Material::Steel).elasticity().grain(),
            loss: loss(part, along),
            treble_loss: treble_loss(part, along),
            mass: part.mass.unwrap_or(part.usual_mass()),
            aspect: part.aspect(),
            nodes: part.nodes.iter().map(|&count| count as usize).collect(),
            edges: (0..part.dimensions()).map(|axis| part.edges_of(axis)).collect(),
            mask: Arc::clone(&mask),
            play: part.play(),
            exciter: part.exciter(),
            keys: part.low.map_or(0, |key| key.0)..=part.high.map_or(127, |key| key.0),
            damps_on_release: part.damp_on_release == Some(true),
            has_pedals: part.pedals == Some(true),
            glide: part.glide.along(along).unwrap_or(0.0),
            bow: bow(part),
            pluck: strike(part, Action::Pluck, along),
            hammer: strike(part, Action::Hammer, along),
            group: part.group(),
            level: part.level.along(along).unwrap_or(0.0),
            pan: part.pan.along(along).unwrap_or(along - 0.5),
            radiation: part.radiation,
        })
    };
    Ok((bank, (0..count).map(element).collect::<Result<_, Error>>()?))
}

pub(super) fn bow(part: &Part) -> Bow {
    let schema::Bow { at: given, pressure, speed, width, noise, unevenness } =
        part.bow.clone().unwrap_or_default();
    let mut at = Bow::USUAL_PLACE;
    at.iter_mut().zip(given.iter()).for_each(|(at, &given)| *at = given as f32);
    Bow { at, pressure, speed, width, noise, unevenness }
}

/// The entry's pluck, or for any other action its hammer.
pub(super) fn strike(part: &Part, action: Action, along: f64) -> Strike {
    let is_pluck = action == Action::Pluck;
    let strike = if is_pluck { &part.pluck } else { &part.hammer }.clone().unwrap_or_default();
    let mut at = schema::Strike::usual_place(part.kind());
    at.iter_mut().zip(strike.at.iter()).for_each(|(at, &given)| *at = given as f32);
    let time = strike.time.along_in_ratio(along).unwrap_or(schema::Strike::usual_time(is_pluck));
    Strike { is_pluck, at, time, width: strike.width.unwrap_or(0.0), mass: strike.mass }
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
            within("tension", [frequency], 8.0, 13_000.0).map_err(|_| {
                Error::new(format!("it would sound at {frequency:.1} Hz, outside 8 to 13000"))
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
            within("stiffness", [stiffness], 0.1, 5000.0).map(|()| Some(stiffness))?
        }
        (Kind::String, None, Some(key)) => {
            let usual = part.usual_inharmonicity();
            let inharmonicity = part.inharmonicity.along_in_ratio(along).unwrap_or(usual);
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
    let seconds = part.decay.along_in_ratio(along).unwrap_or(part.usual_decay());
    part.sigma0.map_or(Loss::Rate(SIXTY_DB / seconds), Loss::Coefficient)
}

fn treble_loss(part: &Part, along: f64) -> Loss {
    let seconds = part.treble_decay.along_in_ratio(along).unwrap_or(part.usual_treble_decay());
    part.sigma1.map_or(Loss::Rate(SIXTY_DB / seconds), Loss::Coefficient)
}

impl Part {
    /// Seconds. This and the following stand in for what an entry does not say.
    pub(crate) fn usual_decay(&self) -> f64 {
        match (self.kind(), self.group()) {
            (_, Group::Plate) => 0.3,
            (Kind::String, _) if self.exciter().is_bowed() => 1.5,
            (Kind::String, _) => 5.0,
            _ => 2.0,
        }
    }

    pub(crate) fn usual_treble_decay(&self) -> f64 {
        match (self.material, self.kind(), self.group()) {
            (Some(material), Kind::Bar | Kind::Plate, _) => {
                SIXTY_DB / (material.elasticity().loss_factor * PI * TREBLE)
            }
            (_, _, Group::Plate) => 0.06,
            (_, Kind::String, _) if self.exciter().is_bowed() => 0.06,
            _ => 0.6,
        }
    }

    pub(crate) fn usual_inharmonicity(&self) -> f64 {
        if self.exciter().is_bowed() { 5e-6 } else { 4e-5 }
    }

    pub(crate) fn usual_mass(&self) -> f64 {
        if self.group() == Group::Plate && self.kind() != Kind::Mass { 30.0 } else { 1.0 }
    }
}
