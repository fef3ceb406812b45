//! The LFOs, the envelope and the modulations. They lie outside the `InstrumentSpec`, since changing
//! them leaves the network as it is.

use crate::Error;
use crate::instrument::keys::{self, envelope, lfo, modulation};
use crate::instrument::limits::{MOST_MODULATIONS, refuse};
use crate::instrument::mapping::{Control, Source};
use crate::instrument::modulators::{LfoShape, Modulator};
use crate::instrument::param::Param;
use crate::instrument::schema::{self, Design};

#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Movement {
    pub(crate) lfos: [Lfo; 2],
    pub(crate) envelope: Envelope,
    /// As `Design::modulations`.
    pub(crate) modulations: Vec<Modulation>,
    /// Whether any mapping follows a `Modulator`.
    pub(crate) moves_mappings: bool,
    /// As `Modulator::ALL`, whether any modulation or mapping follows each.
    followed: [bool; Modulator::ALL.len()],
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Lfo {
    pub(crate) shape: LfoShape,
    pub(crate) speed: Speed,
    /// In cycles.
    pub(crate) phase: f64,
    pub(crate) retriggers: bool,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Speed {
    /// Quarter notes in a cycle.
    Locked(f64),
    /// Hz.
    Free(f64),
}

/// Times are in seconds.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Envelope {
    pub(crate) attack: f32,
    pub(crate) decay: f32,
    pub(crate) sustain: f32,
    pub(crate) release: f32,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Modulation {
    pub(crate) control: Control,
    pub(crate) param: Param,
    /// The travel that is added with the source at 0 and at 1. With `None`, the source sets the
    /// parameter itself.
    pub(crate) reach: Option<[f32; 2]>,
}

impl Movement {
    /// The tables of the LFOs and the envelope have been checked with the top level.
    pub(in crate::instrument) fn new(design: &Design) -> Result<Self, Error> {
        let modulators = || {
            design.mappings.iter().flat_map(schema::Mapping::sources).filter_map(|source| {
                if let Source::Modulator(modulator) = source { Some(modulator) } else { None }
            })
        };
        if design.modulations.len() > MOST_MODULATIONS {
            let cause = format!("an instrument may have {MOST_MODULATIONS} modulations at most");
            return Err(Error::new(cause));
        }
        if modulators().filter(|modulator| modulator.is_per_note()).count() > MOST_MODULATIONS {
            return Err(Error::new(format!(
                "{MOST_MODULATIONS} mappings at most may follow velocity, key or pressure"
            )));
        }
        let modulations = (1..).zip(&design.modulations).map(|(number, own)| {
            Modulation::new(own).map_err(|error| error.at(format!("modulation {number}")))
        });
        Ok(Self {
            lfos: [&design.lfo_1, &design.lfo_2].map(|own| Lfo::new(own.as_ref())),
            envelope: Envelope::new(design.envelope.as_ref()),
            modulations: modulations.collect::<Result<_, _>>()?,
            moves_mappings: modulators().next().is_some(),
            followed: std::array::from_fn(|index| {
                design.sources().any(|source| *source == Source::Modulator(Modulator::ALL[index]))
            }),
        })
    }

    /// Whether any modulation or mapping follows a source.
    pub(crate) fn follows(&self, modulator: Modulator) -> bool {
        self.followed[modulator as usize]
    }
}

impl Lfo {
    pub(crate) fn new(own: Option<&schema::Lfo>) -> Self {
        let own = own.cloned().unwrap_or_default();
        Self {
            shape: lfo::SHAPE.word(own.shape),
            speed: own.rate.map_or(Speed::Locked(lfo::BEATS.number(own.beats)), Speed::Free),
            phase: lfo::PHASE.number(own.phase),
            retriggers: lfo::RETRIGGER.flag(own.retrigger),
        }
    }
}

impl Envelope {
    pub(crate) fn new(own: Option<&schema::Envelope>) -> Self {
        let own = own.cloned().unwrap_or_default();
        Self {
            attack: envelope::ATTACK.number(own.attack) as f32,
            decay: envelope::DECAY.number(own.decay) as f32,
            sustain: envelope::SUSTAIN.number(own.sustain) as f32,
            release: envelope::RELEASE.number(own.release) as f32,
        }
    }
}

impl Modulation {
    fn new(own: &schema::Modulation) -> Result<Self, Error> {
        keys::check(modulation::KEYS, own, None)?;
        let param = Param::from_id(&own.parameter).map_err(|error| error.at("`parameter`"))?;
        let (id, is_bipolar) = (param.id(), modulation::BIPOLAR.flag(own.bipolar));
        match (&own.source, own.depth) {
            _ if !param.is_in_presets() => {
                refuse("parameter", format!("an instrument cannot move `{id}`"))
            }
            (Source::Macro(_), _) => {
                refuse("source", "a macro cannot move a parameter; give it a [[mapping]]")
            }
            (Source::Modulator(_), _) | (_, Some(_)) if !param.is_continuous() => refuse(
                "parameter",
                format!("`{id}` moves in steps, so only a controller with no `depth` can set it"),
            ),
            (Source::Modulator(modulator), None) => {
                refuse("depth", format!("`{}` needs one, from -1 to 1", modulator.word()))
            }
            (_, None) if is_bipolar => refuse("bipolar", "it needs a `depth`"),
            _ => Ok(()),
        }?;
        let reach = |depth: f64| [if is_bipolar { -depth as f32 } else { 0.0 }, depth as f32];
        Ok(Self { control: own.source.control(), param, reach: own.depth.map(reach) })
    }
}
