//! Where each fitting lies on its element.

use super::check;
use super::element::Element;
use super::spec::{InstrumentSpec, Place};
use crate::Error;
use crate::instrument::keys::{FITTING_POSITION, LINK_START, end};
use crate::instrument::keywords::Kind;
use crate::instrument::schema::PlaceEntry;

/// Marks the end of a link as one for `spread_unplaced_ends`.
const UNPLACED: [f32; 4] = [f32::NAN; 4];

/// Where each of an entry's connections or contacts starts.
pub(super) fn link_starts(
    spec: &InstrumentSpec,
    from: &PlaceEntry,
    first_of_course: bool,
) -> Result<Vec<Place>, Error> {
    let wanted = |&index: &usize| !first_of_course || spec.elements[index].course.start == index;
    let starts = spec.find(&from.on).and_then(|elements| {
        let elements: Vec<_> = elements.filter(wanted).collect();
        places(spec, from, &elements, LINK_START)
    });
    starts.map_err(|error| error.at("`from`"))
}

/// Where each of an entry's `count` connections or contacts ends.
pub(super) fn link_ends(
    spec: &InstrumentSpec,
    to: &PlaceEntry,
    count: usize,
) -> Result<Vec<Place>, Error> {
    let ends = spec.find(&to.on).and_then(|elements| {
        let elements = match elements.len() {
            1 => vec![elements.start; count],
            size if size == count => elements.collect(),
            _ => return Err(Error::new("it must be one element, or a bank as large as `from`")),
        };
        places(spec, to, &elements, UNPLACED)
    });
    ends.map_err(|error| error.at("`to`"))
}

/// Where each of an entry's dampers, exciters or pickups is.
pub(super) fn fitted(spec: &InstrumentSpec, given: &PlaceEntry) -> Result<Vec<Place>, Error> {
    let elements: Vec<_> = spec.find(&given.on)?.collect();
    places(spec, given, &elements, FITTING_POSITION)
}

fn places(
    spec: &InstrumentSpec,
    given: &PlaceEntry,
    elements: &[usize],
    default: [f32; 4],
) -> Result<Vec<Place>, Error> {
    if [given.at.is_empty(), given.node.is_empty(), given.each.is_empty()]
        .iter()
        .filter(|&&e| !e)
        .count()
        > 1
    {
        return Err(Error::new("give only one of `at`, `node` and `each`"));
    }
    if ![0, elements.len()].contains(&given.each.len()) {
        let cause = format!("it needs {} positions, not {}", elements.len(), given.each.len());
        return Err(Error::new(cause).at("`each`"));
    }
    let place = |(number, &element): (usize, &usize)| {
        let own = &spec.elements[element];
        let position = given.each.get(number).unwrap_or(&given.at);
        end::AT.check_position(position, own.dimensions())?;
        let mut at = if position.is_empty() && given.node.is_empty() { default } else { [0.5; 4] };
        at.iter_mut().zip(position.iter()).for_each(|(at, &given)| *at = given as f32);
        if !given.node.is_empty() {
            check::node("node", &given.node, &own.nodes)?;
            for (axis, &index) in given.node.iter().enumerate() {
                at[axis] = node_position(own, axis, index);
            }
        }
        Ok(Place { element, at })
    };
    elements.iter().enumerate().map(place).collect()
}

/// Gives each link that names no place on its `to` element its own place in the middle region.
pub(super) fn spread_unplaced_ends(spec: &mut InstrumentSpec) {
    let ends = (spec.connections.iter_mut().map(|connection| &mut connection.to))
        .chain(spec.contacts.iter_mut().filter_map(|contact| contact.to.as_mut()));
    let mut unplaced: Vec<_> = ends.filter(|to| to.at[0].is_nan()).collect();
    unplaced.sort_by_key(|to| to.element);
    for ends in unplaced.chunk_by_mut(|a, b| a.element == b.element) {
        let is_line = matches!(spec.elements[ends[0].element].kind, Kind::String | Kind::Bar);
        let rows =
            if is_line { 1 } else { (ends.len() as f32 / 2.3).sqrt().round().max(1.0) as usize };
        let columns = ends.len().div_ceil(rows);
        let across = |index: usize, count: usize, from: f32, to: f32| match count {
            1 => from + 0.37 * (to - from),
            _ => from + (to - from) * index as f32 / (count - 1) as f32,
        };
        // The region is lopsided, so that few ends lie on a line of symmetry.
        for (index, end) in ends.iter_mut().enumerate() {
            let x = across(index / rows, columns, 0.16, 0.82);
            end.at = [x, across(index % rows, rows, 0.23, 0.72), 0.4, 0.6];
        }
    }
}

/// Where a node, counted from 1, lies along an axis.
fn node_position(element: &Element, axis: usize, index: u32) -> f32 {
    let [low, high] = element.edges[axis].map(|edge| edge.margin() as f32);
    (index as f32 - 1.0 + low) / (element.nodes[axis] as f32 - 1.0 + low + high)
}
