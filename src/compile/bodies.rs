//! The bodies that stand for each element.

use std::f32::consts::FRAC_PI_2;

use super::modes;
use crate::Error;
use crate::instrument::limits::MOST_NODES;
use crate::instrument::mapping::Target;
use crate::instrument::pitch::hertz;
use crate::instrument::resolve::Mapped;
use crate::instrument::{Group, InstrumentSpec, Kind, Param, Play};
use crate::physics::{
    self, Body, BodyId, BridgeLoss, Direction, Grid, GridDesign, Modal, ModalDesign, NetworkSpec,
    Node, Restoring, StiffString, StringDesign,
};

/// Returns each element's bodies.
pub(super) fn add_all(
    instrument: &InstrumentSpec,
    bridge_loss: Option<BridgeLoss>,
    spec: &mut NetworkSpec,
) -> Result<Vec<Vec<BodyId>>, Error> {
    check_size(instrument)?;
    let mut all = Vec::new();
    for (index, element) in instrument.elements.iter().enumerate() {
        let start = spec.next_start();
        let kind = with_design(instrument, index, |design| match design {
            Design::String(string) => Ok(physics::Kind::String(StiffString::new(string, start))),
            Design::Grid(grid) => Ok(physics::Kind::Grid(Box::new(Grid::new(grid, start)?))),
            Design::Modal(modal) => {
                let bridge_loss = bridge_loss.clone().filter(|_| modal.is_string);
                Ok(physics::Kind::Modal(Modal::new(ModalDesign { bridge_loss, ..modal }, start)))
            }
        });
        let kind = kind.map_err(|error| in_element(error, &element.name))?;
        let mut bodies = vec![spec.add_body(Body::new(kind, element.key.map(hertz), element.mass))];
        // A string on a grid swings sideways as a second body. A modal one has both swings in itself.
        if element.polarisation.is_some() && element.modal.is_none() {
            let mut sideways = spec.body(bodies[0]).copy(spec.next_start());
            sideways.direction = Direction::at_angle(FRAC_PI_2);
            bodies.push(spec.add_body(sideways));
        }
        all.push(bodies);
    }
    Ok(all)
}

fn in_element(error: Error, name: &str) -> Error {
    error.at(format!("element `{name}`"))
}

/// Comes before any grid is tuned, which for large plates takes seconds.
fn check_size(instrument: &InstrumentSpec) -> Result<(), Error> {
    let mut nodes = 0;
    for (index, element) in instrument.elements.iter().enumerate() {
        let count = with_design(instrument, index, |design| match design {
            Design::String(string) => Ok(StiffString::size(string)),
            Design::Grid(grid) => Grid::size(grid).map(|(counts, _)| counts.iter().product()),
            Design::Modal(modal) => Ok(modal.modes.len()),
        });
        nodes += count.map_err(|error| in_element(error, &element.name))?;
        if nodes > MOST_NODES {
            let cause =
                format!("the instrument is too large: with it there are over {MOST_NODES} nodes");
            return Err(in_element(Error::new(cause), &element.name));
        }
    }
    Ok(())
}

/// The highest key that an element could be tuned to, if it is a string that is tuned higher.
pub(crate) fn highest_key(instrument: &InstrumentSpec, index: usize) -> Option<u8> {
    with_design(instrument, index, |design| {
        let Design::String(string) = design else { return None };
        let is_too_high = |frequency: f64| {
            let stiffness = string.stiffness * frequency / string.frequency;
            StiffString::new(&StringDesign { frequency, stiffness, ..*string }, 0).is_too_high()
        };
        let highest = || (0..128).rev().find(|&key| !is_too_high(hertz(key.into())));
        is_too_high(string.frequency).then(highest).flatten()
    })
}

enum Design<'a> {
    String(&'a StringDesign),
    Grid(&'a GridDesign<'a>),
    Modal(ModalDesign),
}

/// Lends `work` an element as the physics sees it.
fn with_design<T>(instrument: &InstrumentSpec, index: usize, work: impl FnOnce(Design) -> T) -> T {
    let element = &instrument.elements[index];
    let frequency = element.key.map(hertz);
    if let Some((modal, frequency)) = element.modal.as_ref().zip(frequency) {
        return work(Design::Modal(modes::design(element, modal, frequency, index)));
    }
    let reach =
        |target, extreme: fn(f64, f64) -> f64| mapped_extreme(instrument, index, target, extreme);
    let (loss, treble_loss) = (element.loss, element.treble_loss);
    if let (true, Some(frequency), Some(stiffness)) =
        (element.is_plain_string(), frequency, element.stiffness)
    {
        let design = StringDesign {
            frequency,
            stiffness,
            loss,
            treble_loss,
            stiffest: reach(Target::Stiffness, f64::max),
            slackest: (reach(Target::Tension, f64::min) / reach(Target::Mass, f64::max))
                .sqrt()
                .min(lowest_bend(instrument, index)),
        };
        return work(Design::String(&design));
    }
    let restoring = match (element.kind, frequency, element.stiffness) {
        (Kind::String, Some(frequency), Some(stiffness)) => {
            Restoring { wave_speed: 2.0 * frequency, stiffness }
        }
        (Kind::Bar | Kind::Plate, _, Some(stiffness)) => Restoring { wave_speed: 0.0, stiffness },
        // These two are first guesses, from which the grid is tuned to its pitch.
        (Kind::Bar | Kind::Plate, ..) => Restoring { wave_speed: 0.0, stiffness: 10.0 },
        _ => Restoring { wave_speed: 100.0, stiffness: 0.0 },
    };
    let mapped = reach(Target::Tension, f64::max).sqrt().max(reach(Target::Stiffness, f64::max))
        / reach(Target::Mass, f64::min).sqrt();
    let node = |index: &[usize], cell: &[[f64; 2]]| match () {
        () if element.mask.deleted.iter().any(|shape| shape.covers(index, cell)) => Node::Deleted,
        () if element.mask.locked.iter().any(|shape| shape.covers(index, cell)) => Node::Locked,
        () => Node::Moving,
    };
    let design = GridDesign {
        edges: element.edges.clone(),
        nodes: element.nodes.clone(),
        aspect: element.aspect,
        restoring,
        frequency,
        grain: element.grain,
        loss,
        treble_loss,
        headroom: mapped * retuning(instrument, index),
        node: &node,
    };
    work(Design::Grid(&design))
}

/// The least that keys and an octave's bend will multiply a string's pitch by.
fn lowest_bend(instrument: &InstrumentSpec, index: usize) -> f64 {
    let element = &instrument.elements[index];
    let is_lowest =
        instrument.elements[instrument.bank_of(index)].iter().all(|other| other.key >= element.key);
    let bottom = f64::from(*instrument.keys.start().max(element.keys.start()));
    match element.key.filter(|_| is_lowest && element.play.is_melodic()) {
        Some(key) => (((bottom - key).clamp(-14.0, 0.0) - 12.0) / 12.0).exp2(),
        None => 1.0,
    }
}

/// The furthest that an element's mappings can take one of its factors.
fn mapped_extreme(
    instrument: &InstrumentSpec,
    element: usize,
    target: Target,
    extreme: fn(f64, f64) -> f64,
) -> f64 {
    let its_own = instrument.mappings.iter().filter(|mapping| {
        mapping.target == target
            && matches!(&mapping.mapped, Mapped::Elements(range) if range.contains(&element))
    });
    its_own
        .map(|mapping| mapping.range.into_iter().fold(1.0, extreme))
        .product::<f64>()
        .clamp(1.0 / 16.0, 16.0)
}

/// The most that keys and parameters will multiply a grid's frequencies by.
fn retuning(instrument: &InstrumentSpec, index: usize) -> f64 {
    let element = &instrument.elements[index];
    let stiffest =
        f64::from(Param::PlateStiffness.bounds().1 / Param::PlateStiffness.default_value());
    let stiffened =
        if element.kind == Kind::Plate && !element.play.is_melodic() { stiffest } else { 1.0 };
    let Some(key) = element.key else { return stiffened };
    let others =
        instrument.elements[instrument.bank_of(index)].iter().filter_map(|other| other.key);
    let top = f64::from(*instrument.keys.end().min(element.keys.end()));
    let semitones = match element.play {
        Play::Each => {
            others.filter(|&other| other > key).fold(top + 1.0, f64::min) - 1.0 - key + 2.0
        }
        Play::Stopped => top - key + 2.0,
        Play::Together => top - others.fold(key, f64::min) + 2.0,
        _ if matches!(element.group, Group::Drone | Group::Sympathetic) => 5.0,
        _ => 0.0,
    };
    // The reference pitch adds up to a semitone and a half.
    stiffened * ((semitones.max(0.0) + 1.6) / 12.0).exp2()
}
