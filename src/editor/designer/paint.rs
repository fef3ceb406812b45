//! Painting an element's nodes locked, deleted, or moving again.

use std::collections::BTreeSet;

use crate::editor::stage::{Node, Nodes};
use crate::instrument::schema::{List, Part, Shape};

/// The nodes that a brush has touched, by their number on the grid that the element is drawn with.
pub(super) struct Stroke {
    grid: [usize; 2],
    touched: BTreeSet<usize>,
}

impl Stroke {
    pub(super) fn new(grid: [usize; 2]) -> Self {
        Self { grid, touched: BTreeSet::new() }
    }

    /// Touches the node nearest to a place, and all within `reach` of it along each axis.
    pub(super) fn dab(&mut self, at: [f32; 2], reach: [f32; 2]) {
        if !at.iter().all(|at| (-0.02..=1.02).contains(at)) {
            return;
        }
        let [columns, rows] = self.grid;
        let offset = |axis: usize, step: usize| {
            let spacing = 1.0 / (self.grid[axis] + 1) as f32;
            let distance = (step + 1) as f32 * spacing - at[axis].clamp(spacing, 1.0 - spacing);
            (distance.abs() - spacing / 2.0).max(0.0) / reach[axis].max(1e-6)
        };
        let is_near = |n: &usize| offset(0, n % columns).hypot(offset(1, n / columns)) <= 1.0;
        let near: Vec<_> = (0..columns * rows).filter(is_near).collect();
        self.touched.extend(near);
    }

    /// The entry with the touched nodes made `state`, right through a block.
    pub(super) fn applied(&self, part: &Part, state: Node) -> Part {
        let locked = self.repainted(part, &part.locked, state == Node::Locked);
        let deleted = self.repainted(part, &part.deleted, state == Node::Deleted);
        Part { locked, deleted, ..part.clone() }
    }

    fn covered(&self, part: &Part, shape: &Shape) -> BTreeSet<usize> {
        let alone = Part { locked: vec![shape.clone()], deleted: Vec::new(), ..part.clone() };
        let nodes = Nodes::new(&alone, self.grid);
        (0..self.grid[0] * self.grid[1]).filter(|&n| nodes.get(n) == Node::Locked).collect()
    }

    /// Shapes are kept as they are, unless the stroke takes nodes out of them.
    fn repainted(&self, part: &Part, shapes: &[Shape], is_adding: bool) -> Vec<Shape> {
        let bare = Part { locked: Vec::new(), deleted: Vec::new(), ..part.clone() };
        if is_adding {
            let before = Nodes::new(&Part { locked: shapes.to_vec(), ..bare }, self.grid);
            let new = self.touched.iter().copied().filter(|&n| before.get(n) == Node::Moving);
            return [shapes.to_vec(), self.boxes(part, new.collect())].concat();
        }
        let spared = |shape: &Shape| match self.covered(&bare, shape) {
            nodes if nodes.is_disjoint(&self.touched) => vec![shape.clone()],
            nodes => self.boxes(part, &nodes - &self.touched),
        };
        shapes.iter().flat_map(spared).collect()
    }

    /// Boxes rather than indices, so that the shape outlasts a change of grid.
    fn boxes(&self, part: &Part, mut nodes: BTreeSet<usize>) -> Vec<Shape> {
        let (columns, mut boxes) = (self.grid[0], Vec::new());
        while let Some(&first) = nodes.first() {
            let (column, row) = (first % columns, first / columns);
            let width = (0..columns - column).take_while(|x| nodes.contains(&(first + x))).count();
            let run = |y: usize| first + y * columns..first + y * columns + width;
            let height = (0..).take_while(|&y| run(y).all(|n| nodes.contains(&n))).count();
            (0..height).flat_map(run).for_each(|number| _ = nodes.remove(&number));
            let corner = |steps: [usize; 2], side: usize| {
                let along = |axis: usize| match steps.get(axis) {
                    Some(&step) => {
                        // Just inside the cell, since a box takes every node whose cell it meets.
                        let cell = Nodes::cell(part, axis, step + 1, self.grid[axis]);
                        let edge = cell[side] + 0.05 * (cell[1 - side] - cell[side]);
                        (edge.clamp(0.0, 1.0) * 1e4).round() / 1e4
                    }
                    None => side as f64,
                };
                List((0..part.dimensions()).map(along).collect())
            };
            let (from, to) =
                (corner([column, row], 0), corner([column + width - 1, row + height - 1], 1));
            boxes.push(Shape { from, to, ..Shape::default() });
        }
        boxes
    }
}
