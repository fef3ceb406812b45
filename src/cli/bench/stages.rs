//! The share of each stage, by difference: an instrument is timed with its parts taken off in turn.

use serde::Serialize;

use super::playing::Playing;
use super::trial::{Host, Trial};
use crate::instrument::Design;
use crate::instrument::pitch::Key;
use crate::instrument::resolve::Element;
use crate::instrument::schema::List;
use crate::{Error, Instrument};

/// dB. An element this quiet gets no pickup.
const UNHEARD: f64 = -120.0;
/// The least that keeps an engine awake.
const ONE_MASS: &str = r#"
    format = 1
    element = [{ name = "mass", kind = "mass", note = "A3", level = -120 }]"#;

/// Shares of the cost at 48 kHz, which add up to 1. Noise can take a small one below zero.
#[derive(Serialize)]
pub(super) struct Stages {
    pub(super) strings: f64,
    /// Plates, membranes, bars, lattices and masses.
    pub(super) grids: f64,
    /// Connections, contacts and dampers.
    pub(super) connections: f64,
    /// Bows, fingers, hammers and oscillators, and the work of steering them.
    pub(super) bows: f64,
    pub(super) pickups: f64,
    /// What any instrument costs while it is awake: ticks, smoothing and the limiter.
    pub(super) control: f64,
    pub(super) rate_conversion: f64,
}

/// Trials of one instrument, each with more of its parts taken off than the one before.
pub(super) struct Stripped {
    unplayed: Trial,
    unconnected: Trial,
    unheard: Trial,
    /// `None` if it has none.
    strings: Option<Trial>,
    one_mass: Trial,
}

impl Stripped {
    pub(super) fn new(instrument: &Instrument) -> Result<Self, Error> {
        let mut design = Design {
            // The range of keys decides how fine the grids can be.
            low: Some(Key(*instrument.keys().start())),
            high: Some(Key(*instrument.keys().end())),
            exciters: Vec::new(),
            morph: None,
            ..instrument.design().clone()
        };
        // Mappings on elements stay, because they too decide the grids.
        design.mappings.retain(|mapping| instrument.spec().find(&mapping.on).is_ok());
        design.parts.iter_mut().for_each(|part| part.glide = List::default());
        let unplayed = ringing(&design)?;

        (design.connections, design.contacts, design.dampers) = Default::default();
        let unconnected = ringing(&design)?;

        design.pickups.clear();
        design.parts.iter_mut().for_each(|part| part.level = List(vec![UNHEARD]));
        let unheard = ringing(&design)?;

        let spec = instrument.spec();
        let mut firsts = spec.banks.iter().map(|bank| &spec.elements[bank.elements.start]);
        design.parts.retain(|_| firsts.next().is_some_and(Element::is_plain_string));
        design.mappings.clear();
        let strings = (!design.parts.is_empty()).then(|| ringing(&design)).transpose()?;

        design.parts = Instrument::from_toml(ONE_MASS)?.design().parts.clone();
        Ok(Self { unplayed, unconnected, unheard, strings, one_mass: ringing(&design)? })
    }

    pub(super) fn trials(&mut self) -> impl Iterator<Item = &mut Trial> {
        [&mut self.unplayed, &mut self.unconnected, &mut self.unheard, &mut self.one_mass]
            .into_iter()
            .chain(&mut self.strings)
    }

    /// The cost of the stencils alone.
    pub(super) fn floor(&self) -> f64 {
        self.unheard.cost - self.one_mass.cost
    }

    /// `playing` is the whole instrument's cost at the physics' own rate.
    pub(super) fn stages(&self, playing: f64, at_48_khz: f64) -> Stages {
        let strings = self.strings.as_ref().unwrap_or(&self.one_mass);
        let share = |with: f64, without: f64| (with - without) / at_48_khz;
        Stages {
            rate_conversion: share(at_48_khz, playing),
            bows: share(playing, self.unplayed.cost),
            connections: share(self.unplayed.cost, self.unconnected.cost),
            pickups: share(self.unconnected.cost, self.unheard.cost),
            grids: share(self.unheard.cost, strings.cost),
            strings: share(strings.cost, self.one_mass.cost),
            control: share(self.one_mass.cost, 0.0),
        }
    }
}

fn ringing(design: &Design) -> Result<Trial, Error> {
    let instrument = Instrument::from_design(design.clone())?;
    Trial::new(&instrument, Playing::ringing(&instrument), Host::USUAL)
}
