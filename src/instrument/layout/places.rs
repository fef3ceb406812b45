//! Where each connection, contact, damper and exciter lies on its element.

use super::{Fitted, Layout, Link, Place};
use crate::Error;
use crate::instrument::fitting::Spot;
use crate::instrument::part::Part;
use crate::instrument::{Design, Kind, check};

impl Layout {
    pub(super) fn links(
        &self,
        design: &Design,
        entry: usize,
        from: &Spot,
        to: Option<&Spot>,
        first_of_course: bool,
    ) -> Result<Vec<Link>, Error> {
        let wanted =
            |&index: &usize| !first_of_course || self.elements[index].course.start == index;
        let starts = self.find(design, &from.on).and_then(|elements| {
            let elements: Vec<_> = elements.filter(wanted).collect();
            self.places(design, from, &elements, [0.05, 0.42, 0.37, 0.6])
        });
        let starts = starts.map_err(|error| error.at("`from`"))?;
        let Some(to) = to else {
            return Ok(starts.into_iter().map(|from| Link { entry, from, to: None }).collect());
        };
        let ends = self.find(design, &to.on).and_then(|elements| {
            let elements = match elements.len() {
                1 => vec![elements.start; starts.len()],
                count if count == starts.len() => elements.collect(),
                _ => {
                    return Err(Error::new("it must be one element, or a bank as large as `from`"));
                }
            };
            self.places(design, to, &elements, [f32::NAN; 4])
        });
        let ends = ends.map_err(|error| error.at("`to`"))?;
        Ok(starts
            .into_iter()
            .zip(ends)
            .map(|(from, to)| Link { entry, from, to: Some(to) })
            .collect())
    }

    pub(super) fn fitted(
        &self,
        design: &Design,
        entry: usize,
        spot: &Spot,
    ) -> Result<Vec<Fitted>, Error> {
        let elements: Vec<_> = self.find(design, &spot.on)?.collect();
        let places = self.places(design, spot, &elements, [0.29, 0.37, 0.42, 0.6])?;
        Ok(places.into_iter().map(|place| Fitted { entry, place }).collect())
    }

    fn places(
        &self,
        design: &Design,
        spot: &Spot,
        elements: &[usize],
        usual: [f32; 4],
    ) -> Result<Vec<Place>, Error> {
        if [spot.at.is_empty(), spot.node.is_empty(), spot.each.is_empty()]
            .iter()
            .filter(|&&e| !e)
            .count()
            > 1
        {
            return Err(Error::new("give only one of `at`, `node` and `each`"));
        }
        if ![0, elements.len()].contains(&spot.each.len()) {
            let cause = format!("it needs {} positions, not {}", elements.len(), spot.each.len());
            return Err(Error::new(cause).at("`each`"));
        }
        let place = |(number, &element): (usize, &usize)| {
            let part = &design.parts[self.elements[element].part];
            let given = spot.each.get(number).unwrap_or(&spot.at);
            check::position("at", given, part.dimensions())?;
            let mut at = if given.is_empty() && spot.node.is_empty() { usual } else { [0.5; 4] };
            at.iter_mut().zip(given.iter()).for_each(|(at, &given)| *at = given as f32);
            if !spot.node.is_empty() {
                check::node("node", &spot.node, &part.nodes)?;
                for (axis, &index) in spot.node.iter().enumerate() {
                    at[axis] = node_position(part, axis, index);
                }
            }
            Ok(Place { element, at })
        };
        elements.iter().enumerate().map(place).collect()
    }

    /// Gives each link that names no place on its `to` element its own spot in the middle region.
    pub(super) fn spread_unplaced_joins(&mut self) {
        let links = self.connections.iter_mut().chain(&mut self.contacts);
        let mut unplaced: Vec<_> =
            links.filter_map(|link| link.to.as_mut()).filter(|to| to.at[0].is_nan()).collect();
        unplaced.sort_by_key(|to| to.element);
        for spots in unplaced.chunk_by_mut(|a, b| a.element == b.element) {
            let is_line = matches!(self.elements[spots[0].element].kind, Kind::String | Kind::Bar);
            let rows = if is_line {
                1
            } else {
                (spots.len() as f32 / 2.3).sqrt().round().max(1.0) as usize
            };
            let columns = spots.len().div_ceil(rows);
            let across = |index: usize, count: usize, from: f32, to: f32| match count {
                1 => from + 0.37 * (to - from),
                _ => from + (to - from) * index as f32 / (count - 1) as f32,
            };
            // The region is lopsided, so that few spots lie on a line of symmetry.
            for (index, spot) in spots.iter_mut().enumerate() {
                let x = across(index / rows, columns, 0.16, 0.82);
                spot.at = [x, across(index % rows, rows, 0.23, 0.72), 0.4, 0.6];
            }
        }
    }
}

/// Where a node, counted from 1, lies along an axis.
fn node_position(part: &Part, axis: usize, index: u32) -> f32 {
    let [low, high] = part.edges_of(axis).map(|edge| edge.margin() as f32);
    (index as f32 - 1.0 + low) / (part.nodes[axis] as f32 - 1.0 + low + high)
}
