//! Spare voices. Where each note takes a string or bar of its own, a course has a copy for each key that
//! would borrow it, so that no note has to take one that is ringing. A spare sleeps until it is played.

use std::ops::Range;

use crate::instrument::limits::MOST_NODES;
use crate::instrument::{InstrumentSpec, Play};
use crate::physics::{BodyId, NetworkSpec};

/// Spares that even a bank with a course for every key has, for the same key on several channels of
/// MPE, and for tunings with more than twelve notes.
const UNISONS: usize = 9;
/// A surface with more nodes than this has no spares, since a chord of them would cost too much.
const LARGEST_SURFACE: usize = 256;

/// For each bank, the courses to copy. They stop short of as many nodes again as an instrument may have.
pub(super) fn plan(
    instrument: &InstrumentSpec,
    bodies: &[Vec<BodyId>],
    spec: &NetworkSpec,
) -> Vec<Vec<Range<usize>>> {
    let body = |element: usize| spec.body(bodies[element][0]);
    let mut nodes = 0;
    let mut fits = |course: &Range<usize>| {
        nodes += course
            .clone()
            .map(|element| bodies[element].len() * body(element).nodes())
            .sum::<usize>();
        nodes <= MOST_NODES
    };
    let of_bank = |bank: Range<usize>| {
        let (first, elements) =
            (&instrument.elements[bank.start], &instrument.elements[bank.clone()]);
        let is_large = first.dimensions() > 1 && body(bank.start).nodes() > LARGEST_SURFACE;
        if first.play != Play::Each || is_large {
            return Vec::new();
        }
        // The nearest course that can reach a key, and the semitones between the two.
        let nearest = |&key: &u8| {
            let courses = elements.iter().filter_map(|element| {
                Some((element.course.clone(), f64::from(key) - element.key?))
            });
            let reachable = courses.filter(|(course, rise)| {
                *rise as f32 <= 12.0 * body(course.start).headroom().log2()
            });
            reachable.min_by(|a, b| a.1.abs().total_cmp(&b.1.abs()))
        };
        let keys: Vec<_> = instrument.keys.clone().filter(|key| first.keys.contains(key)).collect();
        let mut spares: Vec<_> =
            keys.iter().filter_map(nearest).filter(|(_, rise)| rise.abs() >= 0.5).collect();
        let more = UNISONS.saturating_sub(spares.len()).min(keys.len());
        spares.extend(
            (0..more).filter_map(|index| nearest(&keys[(2 * index + 1) * keys.len() / (2 * more)])),
        );
        spares.into_iter().map(|(course, _)| course).filter(&mut fits).collect()
    };
    instrument.banks.iter().map(|bank| bank.elements.clone()).map(of_bank).collect()
}
