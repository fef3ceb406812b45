//! Draws plates, membranes, lattices and single masses.

use egui::{Align2, Color32, Mesh, Painter, Pos2, Rect, Shape, Stroke, vec2};

use super::Scene;
use super::nodes::Node;
use super::plan::Figure;
use crate::editor::{theme, widgets};
use crate::instrument::pitch::note_name;
use crate::instrument::{Edge, Group, Kind};

/// Points between the lines that show a surface's shape, at the least.
const WIRE_SPACING: f32 = 11.0;

/// One corner of the drawn grid, which has a border around the nodes.
#[derive(Clone, Copy)]
struct Corner {
    point: Pos2,
    height: f32,
    /// How far it has lately moved.
    blur: f32,
    node: Node,
}

impl Scene<'_> {
    pub(super) fn draw_sheet(&self, painter: &Painter, index: usize, rect: Rect) {
        let (part, figure) = (self.instrument.part_of(index), self.plan.figures[index]);
        let colour = theme::colour(part.group());
        let outline = [[0.0, 0.0], [1.0, 0.0], [1.0, 1.0], [0.0, 1.0]].map(|at| figure.point(at));
        let is_whole = self.nodes[index].is_whole();
        // A block is a stack of layers, and anything else has a little thickness.
        let layers: &[f32] = if part.dimensions() > 2 { &[12.0, 8.0, 4.0] } else { &[3.0] };
        for depth in layers.iter().filter(|_| is_whole || part.dimensions() > 2) {
            let layer = outline.iter().map(|corner| *corner + vec2(0.0, *depth)).collect();
            painter.add(Shape::convex_polygon(
                layer,
                theme::PANEL,
                (1.0, colour.gamma_multiply(0.2)),
            ));
        }

        let (corners, columns) = self.corners(index, (0.07 * rect.height()).clamp(3.0, 16.0));
        let lit = if self.hovered == Some(index) { 0.17 } else { 0.13 };
        let mut mesh = Mesh::default();
        for (number, corner) in corners.iter().enumerate() {
            let fill = match corner.node {
                Node::Deleted => theme::STAGE,
                Node::Locked => Color32::from_rgb(0x16, 0x18, 0x1c),
                // Light that followed the height alone would flash from frame to frame.
                Node::Moving => {
                    let glow = 1.15 * corner.blur * corner.blur.sqrt() + 0.1 * corner.height;
                    theme::STAGE.lerp_to_gamma(colour, (lit + glow).clamp(0.0, 0.85))
                }
            };
            mesh.colored_vertex(corner.point, fill);
            if number > columns && number % columns > 0 {
                let (here, above) = (number as u32, (number - columns) as u32);
                mesh.add_triangle(above - 1, above, here - 1);
                mesh.add_triangle(above, here - 1, here);
            }
        }
        painter.add(mesh);

        let rows = corners.len() / columns;
        let wire = Stroke::new(
            1.0,
            colour.gamma_multiply(if part.kind() == Kind::Lattice { 0.26 } else { 0.15 }),
        );
        let stride =
            |count: usize, points: f32| (WIRE_SPACING * count as f32 / points).ceil() as usize;
        for row in (1..rows - 1).step_by(stride(rows, rect.height() * 1.3)) {
            draw_wire(painter, corners[row * columns..][..columns].iter(), wire);
        }
        for column in (1..columns - 1).step_by(stride(columns, rect.width())) {
            draw_wire(painter, corners[column..].iter().step_by(columns), wire);
        }
        let rim = |edge| {
            Stroke::new(1.2, colour.gamma_multiply(if edge == Edge::Free { 0.3 } else { 0.6 }))
        };
        let ([left, right], [far, near]) = (part.edges_of(0), part.edges_of(1));
        draw_wire(painter, corners.iter().step_by(columns), rim(left));
        draw_wire(painter, corners[columns - 1..].iter().step_by(columns), rim(right));
        draw_wire(painter, corners[..columns].iter(), rim(far));
        draw_wire(painter, corners[corners.len() - columns..].iter(), rim(near));
        self.draw_name(
            painter,
            index,
            rect.center_bottom() + vec2(0.0, layers[0] + 5.0),
            rect.width(),
        );
    }

    /// The corners row by row, and how many make a row. A displacement of 1 rises by `relief`.
    fn corners(&self, index: usize, relief: f32) -> (Vec<Corner>, usize) {
        let (part, figure) = (self.instrument.part_of(index), self.plan.figures[index]);
        let (nodes, motion) = (&self.nodes[index], &self.motions[index]);
        // For each step along an axis: the nearest node, its place, and whether it can move.
        let steps = |axis: usize| {
            let (count, edges) = (nodes.grid[axis], part.edges_of(axis));
            (0..count + 2).map(move |step| {
                let edge = [(0, edges[0]), (count + 1, edges[1])].into_iter().find(|e| e.0 == step);
                let is_free = edge.is_none_or(|(_, edge)| edge == Edge::Free);
                (step.clamp(1, count) - 1, step as f32 / (count + 1) as f32, is_free)
            })
        };
        let across: Vec<_> = steps(0).collect();
        let mut corners = Vec::with_capacity(across.len() * (nodes.grid[1] + 2));
        for (row, y, is_row_free) in steps(1) {
            corners.extend(across.iter().map(|&(column, x, is_free)| {
                let number = row * nodes.grid[0] + column;
                let read =
                    |values: &[f32]| values.get(number).copied().filter(|_| is_free && is_row_free);
                let [height, blur] =
                    [&motion.shape, &motion.blur].map(|all| read(all).unwrap_or(0.0));
                let point = figure.point([x, y]) - vec2(0.0, relief * height);
                Corner { point, height, blur, node: nodes.get(number) }
            }));
        }
        (corners, across.len())
    }

    /// A weight on a spring.
    pub(super) fn draw_mass(&self, painter: &Painter, index: usize) {
        let Figure::Mass { centre, radius } = self.plan.figures[index] else { return };
        let (motion, colour) =
            (&self.motions[index], theme::colour(self.instrument.part_of(index).group()));
        let height = motion.shape.first().copied().unwrap_or(0.0);
        let (weight, ground) =
            (centre - vec2(0.0, 0.5 * radius * height), centre + vec2(0.0, 2.1 * radius));
        let coil = |turn: u8| {
            let side = [0.0, 0.4, -0.4, 0.4, -0.4, 0.4, 0.0][usize::from(turn)] * radius;
            (weight + vec2(0.0, radius)).lerp(ground, f32::from(turn) / 6.0) + vec2(side, 0.0)
        };
        painter.add(Shape::line((0..=6).map(coil).collect(), (1.0, colour.gamma_multiply(0.5))));
        painter.hline(ground.x - radius..=ground.x + radius, ground.y, (2.0, theme::SELECTED));
        let lit = if self.hovered == Some(index) { 0.3 } else { 0.18 } + 0.5 * motion.energy();
        let fill = theme::STAGE.lerp_to_gamma(colour, lit);
        painter.circle(weight, radius, fill, (1.2, colour.gamma_multiply(0.7)));
        self.draw_name(painter, index, ground + vec2(0.0, 4.0), 5.5 * radius);
    }

    fn draw_name(&self, painter: &Painter, index: usize, top: Pos2, width: f32) {
        let (element, part) =
            (&self.instrument.spec().elements[index], self.instrument.part_of(index));
        let mut name = theme::sentence(&element.name).replace('.', " ");
        if let Some((_, number)) = element.name.split_once('.').filter(|_| width < 50.0) {
            name = number.to_owned();
        }
        if let Some(pitch) = self.motions[index].pitch.filter(|_| part.play().is_melodic()) {
            name = note_name(pitch.round() as i32);
        }
        if element.group != Group::Plate && width > 160.0 {
            name = format!("{name} · {}", element.group.word());
        }
        if width > 20.0 {
            let style = (theme::SMALL, theme::colour(element.group));
            widgets::text(painter, (top, Align2::CENTER_TOP), name, style, width);
        }
    }
}

/// A line through corners, broken where they do not move.
fn draw_wire<'a>(painter: &Painter, corners: impl Iterator<Item = &'a Corner>, stroke: Stroke) {
    let corners: Vec<_> = corners.collect();
    for piece in corners.split(|corner| corner.node != Node::Moving).filter(|piece| piece.len() > 1)
    {
        painter.add(Shape::line(piece.iter().map(|corner| corner.point).collect(), stroke));
    }
}
