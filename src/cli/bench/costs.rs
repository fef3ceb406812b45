//! What an instrument costs under its hardest playing, with each solver and each kind of host.

use serde::Serialize;

use super::plan::Effort;
use super::stages::{Stages, Stripped};
use super::trial::{Host, Trial, interleave, per_node};
use crate::physics::simd::levels;
use crate::{Error, Instrument};

/// Unless its name says otherwise, each cost is at 44.1 kHz in still blocks of 512.
#[derive(Serialize)]
pub(super) struct Costs {
    pub(super) playing: f64,
    pub(super) nanoseconds_per_node: f64,
    /// The bare stencil: the same elements unplayed, unconnected and unheard.
    pub(super) floor_nanoseconds_per_node: f64,
    pub(super) scalar: f64,
    /// The cost with AVX2, or `None` where the machine lacks it.
    pub(super) avx2: Option<f64>,
    pub(super) at_48_khz: f64,
    pub(super) at_96_khz: f64,
    pub(super) at_192_khz: f64,
    pub(super) blocks_of_32: f64,
    /// The cost with plate stiffness set before every sample.
    pub(super) automated: f64,
    pub(super) stages: Stages,
}

pub(super) fn measure(
    instrument: &Instrument,
    nodes: usize,
    effort: Effort,
) -> Result<Costs, Error> {
    let trial = |host| Trial::hardest(instrument, host);
    let solved = |level| trial(Host { level: Some(level), ..Host::USUAL });
    let at = |rate| trial(Host { rate, ..Host::USUAL });
    let mut trials = [
        trial(Host::USUAL)?,
        Trial::scalar(instrument)?,
        at(48_000.0)?,
        at(96_000.0)?,
        at(192_000.0)?,
        trial(Host { block: 32, ..Host::USUAL })?,
        trial(Host { block: 1, automates: true, ..Host::USUAL })?,
    ];
    let avx2 = levels().into_iter().find(|(name, _)| *name == "AVX2");
    let mut avx2 = avx2.map(|(_, level)| solved(level)).transpose()?;
    let mut stripped = Stripped::new(instrument)?;
    let mut all: Vec<_> = trials.iter_mut().chain(&mut avx2).chain(stripped.trials()).collect();
    interleave(&mut all, effort.rounds)?;

    let [playing, scalar, at_48_khz, at_96_khz, at_192_khz, blocks_of_32, automated] =
        trials.map(|trial| trial.cost);
    Ok(Costs {
        playing,
        nanoseconds_per_node: per_node(playing, nodes),
        floor_nanoseconds_per_node: per_node(stripped.floor(), nodes),
        scalar,
        avx2: avx2.map(|trial| trial.cost),
        at_48_khz,
        at_96_khz,
        at_192_khz,
        blocks_of_32,
        automated,
        stages: stripped.stages(playing, at_48_khz),
    })
}
