//! Where each element lies on the stage, worked out from the instrument alone.
//!
//! Strings and bars stand side by side with their bridges at the foot, like the keys below them.
//! Surfaces and masses lie beneath, so that no connection has to cross a string.

use std::ops::Range;

use egui::{Pos2, Rect, Vec2, lerp, pos2, vec2};

use crate::instrument::{Group, Instrument, Play};

/// Points above the strings for a caption and the names of the notes.
const HEADROOM: f32 = 54.0;
const WIDEST_LANE: f32 = 62.0;
/// Room for a caption.
const NARROWEST_RUN: f32 = 74.0;
/// A surface's far edge over its near one.
const PERSPECTIVE: f32 = 0.88;

#[derive(Clone, Copy, Debug)]
pub(in crate::editor) enum Figure {
    /// `lane` is the span of x that belongs to its course, and `swing` the points that it may move
    /// to either side.
    Line {
        foot: Pos2,
        length: f32,
        lane: (f32, f32),
        swing: f32,
    },
    /// Seen from in front and above, within this box.
    Sheet(Rect),
    Mass {
        centre: Pos2,
        radius: f32,
    },
}

impl Figure {
    /// The point for a place on the element.
    pub(in crate::editor) fn point(&self, [along, across]: [f32; 2]) -> Pos2 {
        match *self {
            Self::Line { foot, length, .. } => foot - vec2(0.0, along * length),
            Self::Sheet(rect) => {
                let width = rect.width() * lerp(PERSPECTIVE..=1.0, across);
                pos2(rect.center().x + (along - 0.5) * width, rect.top() + across * rect.height())
            }
            Self::Mass { centre, .. } => centre,
        }
    }

    /// The inverse of `point`. A point outside the element gives a place outside 0 to 1.
    pub(in crate::editor) fn place(&self, point: Pos2) -> [f32; 2] {
        match *self {
            Self::Line { foot, length, .. } => [(foot.y - point.y) / length, 0.5],
            Self::Sheet(rect) => {
                let across = (point.y - rect.top()) / rect.height();
                let width = rect.width() * lerp(PERSPECTIVE..=1.0, across.clamp(0.0, 1.0));
                [0.5 + (point.x - rect.center().x) / width, across]
            }
            Self::Mass { .. } => [0.5; 2],
        }
    }

    pub(super) fn contains(&self, point: Pos2) -> bool {
        let is_within = self.place(point).iter().all(|place| (0.0..=1.0).contains(place));
        match *self {
            Self::Line { lane: (left, right), .. } => is_within && (left..right).contains(&point.x),
            Self::Sheet(_) => is_within,
            Self::Mass { centre, radius } => centre.distance(point) <= radius + 4.0,
        }
    }
}

/// Neighbouring lines of one group, which share a caption and a bridge.
#[derive(Debug)]
pub(super) struct Run {
    pub(super) group: Group,
    pub(super) courses: Vec<Range<usize>>,
    /// From the caption down to the bridge.
    pub(super) rect: Rect,
}

#[derive(Debug, Default)]
pub(in crate::editor) struct Plan {
    /// A figure for each element, in order.
    pub(in crate::editor) figures: Vec<Figure>,
    pub(super) runs: Vec<Run>,
}

impl Plan {
    pub(super) fn new(instrument: &Instrument, rect: Rect) -> Self {
        let count = instrument.spec().elements.len();
        let (lines, bodies): (Vec<_>, Vec<_>) =
            (0..count).partition(|&index| instrument.part_of(index).dimensions() == 1);
        let sheets = || bodies.iter().filter(|&&index| instrument.part_of(index).dimensions() > 1);
        let share = match () {
            () if bodies.is_empty() => 1.0,
            () if lines.is_empty() => 0.0,
            () if sheets().next().is_none() => 0.78,
            () if sheets().any(|&index| instrument.part_of(index).play() != Play::None) => 0.45,
            () => 0.62,
        };
        let (upper, mut lower) = rect.split_top_bottom_at_fraction(share);
        lower.min.y += if lines.is_empty() { 8.0 } else { 26.0 };
        let blank = Figure::Mass { centre: rect.center(), radius: 0.0 };
        let mut plan = Self { figures: vec![blank; count], runs: Vec::new() };
        // The pickups under the bridge keep clear of the legend.
        let foot = upper.bottom() - if bodies.is_empty() { 26.0 } else { 12.0 };
        plan.stand_lines(instrument, &lines, upper.with_max_y(foot));
        plan.lay_bodies(instrument, &bodies, lower, if lines.is_empty() { 1.25 } else { 2.1 });
        plan
    }

    /// The element at a point: for a course, its first.
    pub(in crate::editor) fn element_at(&self, point: Pos2) -> Option<usize> {
        self.figures.iter().position(|figure| figure.contains(point))
    }

    fn stand_lines(&mut self, instrument: &Instrument, lines: &[usize], rect: Rect) {
        let elements = &instrument.spec().elements;
        let courses = lines.iter().filter(|&&index| elements[index].course.start == index);
        let courses: Vec<_> = courses.map(|&index| elements[index].course.clone()).collect();
        let group = |course: &Range<usize>| elements[course.start].group;
        let runs: Vec<_> = courses.chunk_by(|a, b| group(a) == group(b)).collect();
        // What is played gets more room than what only resonates.
        let weight = |course: &Range<usize>| {
            let is_played = instrument.part_of(course.start).play() != Play::None;
            (0.75 + 0.25 * course.len() as f32) * if is_played { 1.0 } else { 0.68 }
        };
        let gap = (0.12 * rect.width() / runs.len() as f32).min(20.0);
        let narrowest = NARROWEST_RUN.min(0.5 * rect.width() / runs.len() as f32);
        let weights: Vec<f32> = runs.iter().map(|run| run.iter().map(weight).sum()).collect();
        let total = |unit: f32| {
            weights.iter().map(|weight| (weight * unit).max(narrowest) + gap).sum::<f32>() - gap
        };
        let mut unit = WIDEST_LANE * if courses.len() <= 4 { 2.0 } else { 1.0 };
        for _ in 0..8 {
            unit *= (rect.width() / total(unit)).min(1.0);
        }
        let keys = || lines.iter().filter_map(|&index| elements[index].key);
        let (lowest, highest) = (keys().fold(f64::MAX, f64::min), keys().fold(f64::MIN, f64::max));
        let mut left = rect.center().x - total(unit) / 2.0;
        for (run, run_weight) in runs.into_iter().zip(weights.iter().copied()) {
            let width = (run_weight * unit).max(narrowest);
            let span = Rect::from_x_y_ranges(left..=left + width, rect.y_range());
            self.runs.push(Run { group: group(&run[0]), courses: run.to_vec(), rect: span });
            for course in run {
                let lane = width * weight(course) / run_weight;
                let key = elements[course.start].key.unwrap_or(lowest);
                let height = ((key - lowest) / (highest - lowest).max(48.0)) as f32;
                let length =
                    (rect.height() - HEADROOM).max(20.0) * (1.0 - 0.56 * height.max(0.0).powf(0.9));
                let apart = (0.45 * lane / course.len() as f32).min(7.0);
                for (member, index) in course.clone().enumerate() {
                    let offset = apart * (member as f32 - (course.len() - 1) as f32 / 2.0);
                    self.figures[index] = Figure::Line {
                        foot: pos2(left + lane / 2.0 + offset, rect.bottom()),
                        length,
                        lane: (left, left + lane),
                        swing: (0.46 * lane).clamp(4.0, 30.0),
                    };
                }
                left += lane;
            }
            left += gap;
        }
    }

    /// `stretch` is how much wider than its true shape a surface may look, as if it were tilted.
    fn lay_bodies(&mut self, instrument: &Instrument, bodies: &[usize], rect: Rect, stretch: f32) {
        let (sheets, mut masses): (Vec<_>, Vec<_>) =
            bodies.iter().partition(|&&index| instrument.part_of(index).dimensions() > 1);
        let mut middle = rect;
        if sheets.is_empty() {
            self.lay_masses(&masses, rect, 2.5);
        } else if !masses.is_empty() {
            // The masses flank the surfaces, which stay in the middle under the strings.
            let margin = (0.13 * rect.width()).min(96.0) * if masses.len() > 6 { 2.0 } else { 1.0 };
            middle = rect.shrink2(vec2(margin, 0.0));
            let right = masses.split_off(masses.len().div_ceil(2));
            self.lay_masses(&masses, rect.with_max_x(middle.left()), 1.0);
            self.lay_masses(&right, rect.with_min_x(middle.right()), 1.0);
        }
        let aspect = |index: usize| match instrument.part_of(index).nodes[..] {
            [x, y, _, ..] => (x + 1) as f32 / (y + 1) as f32,
            _ => instrument.part_of(index).aspect() as f32,
        };
        let usual = sheets.iter().map(|&index| aspect(index)).sum::<f32>() / sheets.len() as f32;
        for (&index, cell) in sheets.iter().zip(cells(middle, sheets.len(), usual)) {
            let margin = (0.1 * cell.size().min_elem()).min(10.0);
            let room =
                cell.with_max_y(cell.bottom() - 20f32.min(0.3 * cell.height())).shrink(margin);
            let aspect = aspect(index).clamp(0.2, 8.0);
            let width = room.width().min(room.height() * aspect * stretch);
            let size = vec2(width, room.height().min(width / aspect)).max(Vec2::splat(2.0));
            self.figures[index] = Figure::Sheet(Rect::from_center_size(room.center(), size));
        }
    }

    fn lay_masses(&mut self, masses: &[usize], rect: Rect, aspect: f32) {
        for (&index, cell) in masses.iter().zip(cells(rect, masses.len(), aspect)) {
            // A mass's spring and its name lie under it.
            let radius =
                (0.2 * cell.size().min_elem()).min((cell.height() - 18.0) / 3.4).clamp(2.0, 22.0);
            let centre = cell.center() - vec2(0.0, radius);
            self.figures[index] = Figure::Mass { centre, radius };
        }
    }
}

/// Cuts a box into `count` cells in rows, as large as they can be for shapes of this aspect.
fn cells(rect: Rect, count: usize, aspect: f32) -> impl Iterator<Item = Rect> {
    let size = move |rows: usize| rect.size() / vec2(count.div_ceil(rows) as f32, rows as f32);
    let fit = |rows: &usize| (size(*rows).x / aspect).min(size(*rows).y);
    let rows = (1..=count).rev().max_by(|a, b| fit(a).total_cmp(&fit(b))).unwrap_or(1);
    (0..count).map(move |index| {
        let columns = count.div_ceil(rows);
        let (row, column) = (index / columns, index % columns);
        let missing = columns - (count - row * columns).min(columns);
        let corner = vec2(column as f32 + missing as f32 / 2.0, row as f32) * size(rows);
        Rect::from_min_size(rect.min + corner, size(rows))
    })
}
