//! The bodies that stand for each element.

use crate::Error;
use crate::instrument::check::MOST_NODES;
use crate::instrument::layout::Mapped;
use crate::instrument::mapping::Target;
use crate::instrument::pitch::hertz;
use crate::instrument::{Group, Instrument, Kind, Param, Play};
use crate::physics::{
    self, Body, BodyId, Grid, GridDesign, NetworkSpec, Node, Restoring, StiffString, StringDesign,
};

/// Returns each element's bodies.
pub(super) fn add_all(
    instrument: &Instrument,
    spec: &mut NetworkSpec,
) -> Result<Vec<Vec<BodyId>>, Error> {
    check_size(instrument)?;
    let mut all = Vec::new();
    for (index, element) in instrument.layout().elements.iter().enumerate() {
        let (part, start) = (instrument.part_of(index), spec.next_start());
        let kind = with_design(instrument, index, |design| match design {
            Design::String(string) => Ok(physics::Kind::String(StiffString::new(string, start))),
            Design::Grid(grid) => Ok(physics::Kind::Grid(Box::new(Grid::new(grid, start)?))),
        });
        let kind = kind.map_err(|error| in_element(error, &element.name))?;
        let mass = part.mass.unwrap_or(part.usual_mass());
        all.push(vec![spec.add_body(Body::new(kind, element.key.map(hertz), mass))]);
    }
    Ok(all)
}

fn in_element(error: Error, name: &str) -> Error {
    error.at(format!("element `{name}`"))
}

/// Comes before any grid is tuned, which for large plates takes seconds.
fn check_size(instrument: &Instrument) -> Result<(), Error> {
    let mut nodes = 0;
    for (index, element) in instrument.layout().elements.iter().enumerate() {
        let count = with_design(instrument, index, |design| match design {
            Design::String(string) => Ok(StiffString::size(string)),
            Design::Grid(grid) => Grid::size(grid).map(|(counts, _)| counts.iter().product()),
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
pub(crate) fn highest_key(instrument: &Instrument, index: usize) -> Option<u8> {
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
}

/// Lends `work` an element as the physics sees it.
fn with_design<T>(instrument: &Instrument, index: usize, work: impl FnOnce(Design) -> T) -> T {
    let (element, part) = (&instrument.layout().elements[index], instrument.part_of(index));
    let frequency = element.key.map(hertz);
    let reach =
        |target, extreme: fn(f64, f64) -> f64| mapped_extreme(instrument, index, target, extreme);
    let (loss, treble_loss) = (element.loss, element.treble_loss);
    if let (true, Some(frequency), Some(stiffness)) =
        (part.is_plain_string(), frequency, element.stiffness)
    {
        let design = StringDesign {
            frequency,
            stiffness,
            loss,
            treble_loss,
            stiffest: reach(Target::Stiffness, f64::max),
            slackest: (reach(Target::Tension, f64::min) / reach(Target::Mass, f64::max)).sqrt(),
        };
        return work(Design::String(&design));
    }
    let restoring = match element.kind {
        Kind::String => Restoring {
            wave_speed: 2.0 * frequency.unwrap_or(0.0),
            stiffness: element.stiffness.unwrap_or(0.0),
        },
        Kind::Bar | Kind::Plate => {
            Restoring { wave_speed: 0.0, stiffness: element.stiffness.unwrap_or(10.0) }
        }
        Kind::Membrane | Kind::Lattice | Kind::Mass => {
            Restoring { wave_speed: 100.0, stiffness: 0.0 }
        }
    };
    let mapped = reach(Target::Tension, f64::max).sqrt().max(reach(Target::Stiffness, f64::max))
        / reach(Target::Mass, f64::min).sqrt();
    let node = |index: &[usize], cell: &[[f64; 2]]| match () {
        () if part.deleted.iter().any(|shape| shape.covers(index, cell)) => Node::Deleted,
        () if part.locked.iter().any(|shape| shape.covers(index, cell)) => Node::Locked,
        () => Node::Moving,
    };
    let design = GridDesign {
        edges: (0..part.dimensions()).map(|axis| part.edges_of(axis)).collect(),
        nodes: part.nodes.iter().map(|&count| count as usize).collect(),
        aspect: part.aspect(),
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

/// The furthest that an element's mappings can take one of its factors.
fn mapped_extreme(
    instrument: &Instrument,
    element: usize,
    target: Target,
    extreme: fn(f64, f64) -> f64,
) -> f64 {
    let mappings = instrument.design().mappings.iter().zip(&instrument.layout().mapped);
    let its_own = mappings.filter(|(mapping, mapped)| {
        mapping.target == target
            && matches!(mapped, Mapped::Elements(range) if range.contains(&element))
    });
    its_own
        .map(|(mapping, _)| mapping.range.into_iter().fold(1.0, extreme))
        .product::<f64>()
        .clamp(1.0 / 16.0, 16.0)
}

/// The most that keys and parameters will multiply a grid's frequencies by.
fn retuning(instrument: &Instrument, index: usize) -> f64 {
    let (layout, part) = (instrument.layout(), instrument.part_of(index));
    let element = &layout.elements[index];
    let stiffest =
        f64::from(Param::PlateStiffness.bounds().1 / Param::PlateStiffness.default_value());
    let stiffened =
        if element.kind == Kind::Plate && !part.play().is_melodic() { stiffest } else { 1.0 };
    let Some(key) = element.key else { return stiffened };
    let others =
        layout.elements[layout.banks[element.part].clone()].iter().filter_map(|other| other.key);
    let top = f64::from(*instrument.keys().end()).min(part.high.map_or(127.0, |key| key.0.into()));
    let semitones = match part.play() {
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
