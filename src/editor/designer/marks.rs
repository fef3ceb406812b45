//! What the designer draws over the stage: the selection, and the nodes that can be painted.

use egui::{Painter, Rect, StrokeKind, Vec2, vec2};

use super::item::Item;
use crate::editor::stage::{Figure, Node, Stage};
use crate::editor::theme;
use crate::instrument::Instrument;

/// A dot for each node of a surface that moves, a square for a locked one, and a cross for a cut.
pub(super) fn nodes(painter: &Painter, stage: &Stage) {
    for (element, figure) in stage.plan.figures.iter().enumerate() {
        let Figure::Sheet(rect) = figure else { continue };
        let (nodes, [columns, rows]) = (stage.nodes(element), stage.nodes(element).grid);
        let spacing = vec2(1.0 / (columns + 1) as f32, 1.0 / (rows + 1) as f32);
        let reach = (0.25 * (spacing * rect.size()).min_elem()).min(2.5);
        for number in 0..columns * rows {
            let steps = vec2((number % columns + 1) as f32, (number / columns + 1) as f32);
            let at = figure.point((steps * spacing).into());
            let square = Rect::from_center_size(at, Vec2::splat(2.0 * reach));
            match nodes.get(number) {
                Node::Moving if reach < 1.5 => {}
                Node::Moving => _ = painter.circle_filled(at, 1.0, theme::QUIET),
                Node::Locked => _ = painter.rect_filled(square, 0.0, theme::STEEL),
                Node::Deleted => {
                    let stroke = (1.0, theme::RED.gamma_multiply(0.7));
                    painter.line_segment([square.min, square.max], stroke);
                    painter.line_segment([square.left_bottom(), square.right_top()], stroke);
                }
            }
        }
    }
}

pub(super) fn selection(painter: &Painter, instrument: &Instrument, stage: &Stage, selected: Item) {
    if !stage.shows(instrument) {
        return;
    }
    let (spec, ink) = (instrument.spec(), theme::BRIGHT.gamma_multiply(0.55));
    let Item::Part(index) = selected else {
        let own = stage.handles().into_iter().filter(|(own, _)| Item::of(*own, spec) == selected);
        return own.for_each(|(_, point)| _ = painter.circle_stroke(point, 7.5, (1.2, ink)));
    };
    let extent = |figure: &Figure| match *figure {
        Figure::Line { foot, length, lane: (left, right), .. } => {
            Rect::from_x_y_ranges(left + 1.0..=right - 1.0, foot.y - length - 31.0..=foot.y + 18.0)
        }
        Figure::Sheet(rect) => rect.expand(6.0).with_max_y(rect.bottom() + 25.0),
        Figure::Mass { centre, radius } => {
            Rect::from_center_size(centre + vec2(0.0, radius), radius * vec2(4.0, 5.0)).expand(6.0)
        }
    };
    let figures = stage.plan.figures[spec.banks[index].elements.clone()].iter();
    if let Some(rect) = figures.map(extent).reduce(Rect::union) {
        painter.rect_stroke(rect, 7.0, (1.0, ink.gamma_multiply(0.5)), StrokeKind::Middle);
    }
}
