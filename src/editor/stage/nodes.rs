//! Which parts of an element move, are locked, or are cut away.

use crate::instrument::Edge;
use crate::instrument::schema::{Part, Shape};

/// Along a side, where neither the file nor a snapshot says how many nodes there are.
const USUAL_NODES: usize = 40;
const MOST_NODES: usize = 96;

#[derive(Clone, Copy, Debug, PartialEq)]
pub(in crate::editor) enum Node {
    Moving,
    Locked,
    Deleted,
}

/// An element's nodes on the grid that it is drawn with. A block shows its middle layer.
#[derive(Clone, Debug, Default)]
pub(in crate::editor) struct Nodes {
    pub(in crate::editor) grid: [usize; 2],
    /// Row by row; empty if all of them move.
    states: Vec<Node>,
}

impl Nodes {
    pub(super) fn grid_for(part: &Part, seen: Option<[usize; 2]>) -> [usize; 2] {
        let stated =
            |axis: usize| part.nodes.get(axis).map(|&count| (count as usize).min(MOST_NODES));
        let rows = if part.dimensions() > 1 { stated(1).unwrap_or(USUAL_NODES) } else { 1 };
        seen.filter(|_| part.dimensions() > 1).unwrap_or([stated(0).unwrap_or(USUAL_NODES), rows])
    }

    /// The stretch of an axis that is nearest to one of `count` nodes, numbered from 1.
    pub(in crate::editor) fn cell(
        part: &Part,
        axis: usize,
        index: usize,
        count: usize,
    ) -> [f64; 2] {
        let [low, high] = part.edges_of(axis).map(Edge::margin);
        [-1.5, -0.5].map(|side| (index as f64 + side + low) / (count as f64 - 1.0 + low + high))
    }

    pub(in crate::editor) fn new(part: &Part, grid: [usize; 2]) -> Self {
        let state = |number: usize| {
            let shown = [(number % grid[0], grid[0]), (number / grid[0], grid[1]), (0, 1), (0, 1)];
            let (mut index, mut cell, axes) = ([0; 4], [[0.0; 2]; 4], part.dimensions());
            for (axis, (step, steps)) in shown.into_iter().enumerate().take(axes) {
                let count = part.nodes.get(axis).map_or(steps, |&count| count as usize);
                index[axis] = 1 + (2 * step + 1) * count / (2 * steps);
                cell[axis] = Self::cell(part, axis, index[axis], count);
            }
            let covers = |shape: &Shape| shape.covers(&index[..axes], &cell[..axes]);
            match () {
                () if part.deleted.iter().any(covers) => Node::Deleted,
                () if part.locked.iter().any(covers) => Node::Locked,
                () => Node::Moving,
            }
        };
        let is_whole = part.deleted.is_empty() && part.locked.is_empty();
        Self {
            grid,
            states: (0..if is_whole { 0 } else { grid[0] * grid[1] }).map(state).collect(),
        }
    }

    pub(super) fn is_whole(&self) -> bool {
        self.states.is_empty()
    }

    pub(in crate::editor) fn get(&self, number: usize) -> Node {
        self.states.get(number).copied().unwrap_or(Node::Moving)
    }

    pub(super) fn at(&self, place: [f32; 2]) -> Node {
        let [column, row] = [0, 1]
            .map(|axis| ((place[axis] * self.grid[axis] as f32) as usize).min(self.grid[axis] - 1));
        self.get(row * self.grid[0] + column)
    }
}
