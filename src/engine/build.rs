//! From an instrument's data to the parts of a network.

use std::f32::consts::{FRAC_PI_4, PI, SQRT_2, TAU};

use crate::instrument::check::MOST_NODES;
use crate::instrument::layout::{Link, Mapped, Place};
use crate::instrument::mapping::Target;
use crate::instrument::pitch::hertz;
use crate::instrument::{Group, Kind, Param, Play, fitting};
use crate::physics::{
    Body, Contact, Grid, GridDesign, Node, Parts, Pickup, RATE, Restoring, Shape, Spring,
    StiffString, StringDesign,
};
use crate::{Error, Instrument};

/// The gain at which one string, played at velocity 100, comes out near -20 dBFS RMS.
const LOUDNESS: f32 = 0.35;

pub(super) fn parts(instrument: &Instrument) -> Result<Parts, Error> {
    check_size(instrument)?;
    let mut parts = Parts::default();
    for (index, element) in instrument.layout().elements.iter().enumerate() {
        let (part, start) = (instrument.part_of(index), parts.next_start());
        let mass = part.mass.unwrap_or(part.usual_mass());
        let body = with_design(instrument, index, |design| match design {
            Design::String(string) => {
                Ok(Body::string(StiffString::new(string, start), string.frequency, mass))
            }
            Design::Grid(grid) => Ok(Body::grid(Grid::new(grid, start)?, mass)),
        });
        parts.bodies.push(body.map_err(|error| in_element(error, &element.name))?);
    }
    let layout = instrument.layout();
    parts.springs =
        layout.connections.iter().map(|link| spring(instrument, link, &parts.bodies)).collect();
    estimate_swings(instrument, &mut parts);
    for (spring, link) in parts.springs.iter_mut().zip(&layout.connections) {
        let rattle = instrument.design().connections[link.entry].rattle.unwrap_or(0.0) as f32;
        spring.cubic = spring.stiffness * rattle / excursion(link.from, &parts.bodies).powi(2);
    }
    for link in &layout.contacts {
        let entry = &instrument.design().contacts[link.entry];
        let gap = entry.gap.unwrap_or(fitting::Contact::USUAL_GAP) as f32
            * excursion(link.from, &parts.bodies);
        let end = |place: Place| (place.element, place.at);
        let (stiffness, damping) = (entry.stiffness.unwrap_or(1.0), entry.damping.unwrap_or(0.0));
        parts.contacts.push(Contact::new(
            end(link.from),
            link.to.map(end),
            gap,
            stiffness as f32,
            damping as f32,
        ));
    }
    allow_for_pull(instrument, &mut parts);
    for pickup in &layout.pickups {
        let Place { element, at } = pickup.place;
        let gain = LOUDNESS * SQRT_2 * 10f32.powf(pickup.level as f32 / 20.0)
            / parts.bodies[element].swing;
        let angle = FRAC_PI_4 * (pickup.pan as f32 + 1.0);
        parts.pickups.push(Pickup {
            body: element,
            at,
            at_bridge: pickup.at_bridge,
            gains: [gain * angle.cos(), gain * angle.sin()],
            group: pickup.group as usize,
            radiation: instrument.part_of(element).radiation,
        });
    }
    Ok(parts)
}

fn excursion(place: Place, bodies: &[Body]) -> f32 {
    bodies[place.element].excursion(place.at)
}

fn in_element(error: Error, name: &str) -> Error {
    error.at(format!("element `{name}`"))
}

/// Comes before any grid is tuned, which for large plates takes seconds.
fn check_size(instrument: &Instrument) -> Result<(), Error> {
    let mut nodes = 0;
    for (index, element) in instrument.layout().elements.iter().enumerate() {
        let count = with_design(instrument, index, |design| match design {
            Design::String(string) => Ok(StiffString::new(string, 0).nodes()),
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
pub(super) fn highest_key(instrument: &Instrument, index: usize) -> Option<u8> {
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

/// A connection's linear part.
fn spring(instrument: &Instrument, link: &Link, bodies: &[Body]) -> Spring {
    let entry = &instrument.design().connections[link.entry];
    let ends = [link.from, link.to.unwrap_or(link.from)].map(|place| (place.element, place.at));
    let [near, far] = ends.map(|(body, _)| &bodies[body]);
    let usual_ratio = instrument.layout().elements[link.from.element]
        .group
        .mass_ratio()
        .map_or(1.0, Param::default_value);
    let mass_ratio = entry.mass_ratio.map_or(usual_ratio, |ratio| ratio as f32);
    let stiffness = entry.stiffness.unwrap_or(1.0) as f32 * near.impedance() / near.period();
    // Half of the loss is a dashpot beside the spring, and half is creep within it.
    let loss_factor = entry.damping.unwrap_or(fitting::Connection::USUAL_DAMPING) as f32;
    let damping = 0.5 * loss_factor * stiffness * near.period() / TAU;
    let spring = Spring {
        ends,
        stiffness,
        cubic: 0.0,
        damping,
        lever: mass_ratio.sqrt(),
        creep: (loss_factor * PI / near.period()).min(0.02),
    };
    if entry.rigid {
        // A thousand times stiffer than the grids' own springs, and damped so that it cannot ring.
        let mass = 1.0 / (near.lightness() + mass_ratio * far.lightness());
        return Spring { stiffness: 2000.0 * mass, damping: 100.0 * mass, creep: 1e-3, ..spring };
    }
    spring
}

/// How a point's velocity compares with its body's swing.
fn exposure(body: &Body, at: [f32; 4]) -> f32 {
    body.excursion(at) / body.swing * TAU / body.period()
}

/// Estimates how far each body that only resonates will move, outwards from those that are played.
/// Its pickups then make up for that, so that whatever is joined to an instrument can be heard.
fn estimate_swings(instrument: &Instrument, parts: &mut Parts) {
    let layout = instrument.layout();
    let is_played = |index: usize| {
        let is_excited = layout.exciters.iter().any(|exciter| {
            exciter.place.element == index
                && !instrument.design().exciters[exciter.entry].kind.is_struck()
        });
        is_excited || instrument.part_of(index).play() != Play::None
    };
    let mut known: Vec<_> = (0..parts.bodies.len()).map(is_played).collect();
    loop {
        let mut reached = vec![0.0f32; known.len()];
        for (spring, source) in parts.springs.iter().flat_map(|spring| [(spring, 0), (spring, 1)]) {
            let ((from, from_at), (to, to_at)) = (spring.ends[source], spring.ends[1 - source]);
            if !known[from] || known[to] {
                continue;
            }
            let [near, far] = spring.ends.map(|(body, _)| &parts.bodies[body]);
            let (driver, driven) = (&parts.bodies[from], &parts.bodies[to]);
            let spring_impedance = (spring.stiffness * near.period() / TAU).hypot(spring.damping);
            let mobility = 1.0 / spring_impedance
                + 1.0 / near.impedance()
                + spring.lever.powi(2) / far.impedance();
            let force = spring.lever * driver.swing * exposure(driver, from_at) / mobility;
            let swing = match driven.shape {
                // A string in tune with the force builds up for as long as it rings.
                Shape::String(_) => {
                    force * exposure(driven, to_at)
                        / (driven.mass() * driven.loss().max(3.0 / RATE as f32))
                }
                Shape::Grid(_) => force / driven.impedance(),
            };
            reached[to] = reached[to].max(swing.clamp(1e-9, 1.0));
        }
        if reached.iter().all(|&swing| swing == 0.0) {
            return;
        }
        for (index, swing) in reached.into_iter().enumerate().filter(|&(_, swing)| swing > 0.0) {
            (parts.bodies[index].swing, known[index]) = (swing, true);
        }
    }
}

/// A spring near the bridge sharpens its string. Each course is lengthened by its strings' mean
/// pull, so a pair of which one is joined stays in tune as a whole, and beats.
fn allow_for_pull(instrument: &Instrument, parts: &mut Parts) {
    let mut pulls = vec![[0.0f32; 2]; parts.bodies.len()];
    // `stiffness` is over a node's mass.
    let mut add = |index: usize, at: f32, stiffness: f32| {
        let Shape::String(string) = &parts.bodies[index].shape else { return };
        let stiffness = stiffness / string.tension();
        let course = instrument.layout().elements[index].course.clone();
        let share = 1.0 / course.len() as f32;
        for [first, second] in &mut pulls[course] {
            *first += share * stiffness * ((PI * at).sin() / PI).powi(2);
            *second = second.max(stiffness * at * (1.0 - at));
        }
    };
    for (spring, end) in parts.springs.iter().flat_map(|spring| [(spring, 0), (spring, 1)]) {
        let ((index, [at, ..]), other) = (spring.ends[end], &parts.bodies[spring.ends[1 - end].0]);
        let (body, levers) = (&parts.bodies[index], [1.0, spring.lever.powi(2)]);
        // What the other end gives way by does not pull.
        let yielding = spring.stiffness * body.period() / TAU * levers[1 - end] / other.impedance();
        add(
            index,
            at,
            levers[end] * spring.stiffness / (1.0 + yielding * yielding) * body.lightness(),
        );
    }
    // A string that lies against a curved bridge is on it for half of each period, however softly
    // it is played.
    for link in instrument.layout().contacts.iter().filter(|link| link.to.is_none()) {
        let entry = &instrument.design().contacts[link.entry];
        if entry.gap == Some(0.0) {
            add(link.from.element, link.from.at[0], 0.5 * entry.stiffness.unwrap_or(1.0) as f32);
        }
    }
    for (body, pull) in parts.bodies.iter_mut().zip(pulls) {
        if let Shape::String(string) = &mut body.shape {
            string.pull = pull;
        }
    }
}
