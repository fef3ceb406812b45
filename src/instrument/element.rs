//! One vibrating element, with its entry's musical or physical quantities resolved.

use std::f64::consts::PI;

use super::check::within;
use super::material::{Grain, Material};
use super::part::Part;
use super::pitch::{hertz, key_of};
use super::words::{Group, Kind};
use crate::Error;

/// The frequency that `treble_decay` speaks of, in Hz.
pub(crate) const TREBLE: f64 = 4000.0;
/// A decay rate times the seconds it takes to fall 60 dB.
pub(crate) const SIXTY_DB: f64 = 6.907_755;

/// One string of a bank, or a plate, or any other single body.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Element {
    /// The entry's name, with `.3` added for the third element of a bank.
    pub(crate) name: String,
    /// Its entry in `Design::parts`.
    pub(crate) part: usize,
    pub(crate) kind: Kind,
    pub(crate) group: Group,
    /// Its course: indices into `Layout::elements`.
    pub(crate) course: std::ops::Range<usize>,
    /// Where its course lies in its bank, from 0 to 1.
    pub(crate) along: f64,
    /// Its course's lowest mode as a fractional MIDI key; `None` where κ sets it instead.
    pub(crate) key: Option<f64>,
    /// Semitones from its course's pitch.
    pub(crate) detune: f64,
    /// κ, s⁻¹; `None` where the pitch sets it.
    pub(crate) stiffness: Option<f64>,
    pub(crate) grain: Grain,
    pub(crate) loss: Loss,
    pub(crate) treble_loss: Loss,
}

/// A loss as the file gave it.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Loss {
    /// σ₀ or σ₁ itself.
    Coefficient(f64),
    /// The whole decay rate, s⁻¹, of the lowest mode or of those near `TREBLE`.
    Rate(f64),
}

/// The elements of the entry at `index`, the first of which will have the index `first`.
pub(super) fn expand(part: &Part, index: usize, first: usize) -> Result<Vec<Element>, Error> {
    let mut keys: Vec<_> = part.named_keys()?.into_iter().map(Some).collect();
    if keys.is_empty() {
        keys.push(physical_key(part)?);
    }
    let per_course = part.course.unwrap_or(1) as usize;
    let count = keys.len() * per_course;
    if first + count > super::check::MOST_ELEMENTS {
        let most = super::check::MOST_ELEMENTS;
        return Err(Error::new(format!("an instrument may have {most} elements at most")));
    }
    let spread = |index: usize, count: usize| match count {
        1 => 0.5,
        _ => index as f64 / (count - 1) as f64,
    };
    let element = |number: usize| {
        let (course, member) = (number / per_course, number % per_course);
        let (key, along) = (keys[course], spread(course, keys.len()));
        let course = first + course * per_course;
        Ok(Element {
            name: if count == 1 {
                part.name.clone()
            } else {
                format!("{}.{}", part.name, number + 1)
            },
            part: index,
            kind: part.kind(),
            group: part.group(),
            course: course..course + per_course,
            along,
            key,
            detune: part.detune.unwrap_or(0.0) / 100.0 * (0.5 - spread(member, per_course)),
            stiffness: stiffness(part, key, along)?,
            grain: part.material.unwrap_or(Material::Steel).elasticity().grain(),
            loss: loss(part, along),
            treble_loss: treble_loss(part, along),
        })
    };
    (0..count).map(element).collect()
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
        (Kind::Plate, None, None) => Some(super::Param::PlateStiffness.default_value().into()),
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

    /// Length over width.
    pub(crate) fn aspect(&self) -> f64 {
        match (self.aspect, &self.nodes[..]) {
            (Some(aspect), _) => aspect,
            (None, &[x, y]) => f64::from(x + 1) / f64::from(y + 1),
            _ if self.kind() == Kind::Plate => 2.0,
            _ => 1.0,
        }
    }
}
