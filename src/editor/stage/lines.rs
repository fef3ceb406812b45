//! Draws strings and bars, with their names, frets and fingers.

use std::f32::consts::FRAC_PI_2;

use egui::epaint::TextShape;
use egui::{Align2, Color32, FontId, Mesh, Painter, Pos2, Rect, Shape, pos2, vec2};

use super::Scene;
use super::motion::{LINE_POINTS, Motion};
use super::nodes::Node;
use super::plan::{Figure, Run};
use crate::editor::{theme, widgets};
use crate::instrument::pitch::note_name;
use crate::instrument::{Kind, Play};

pub(super) const FRETS: u8 = 24;

/// The sounding length of a string that is stopped this far above its open pitch.
pub(super) fn stopped_length(semitones: f32) -> f32 {
    (-semitones / 12.0).exp2()
}

impl Scene<'_> {
    pub(super) fn draw_run(&self, painter: &Painter, run: &Run) {
        let (rect, colour) = (run.rect, theme::colour(run.group));
        let top = (rect.center_top(), Align2::CENTER_TOP);
        widgets::text(
            painter,
            top,
            theme::title(run.group),
            (theme::SMALL, colour),
            rect.width() + 12.0,
        );
        painter.hline(
            rect.x_range().shrink(2.0),
            rect.top() + 18.0,
            (1.0, colour.gamma_multiply(0.3)),
        );
        let bridge = Rect::from_x_y_ranges(rect.x_range(), rect.bottom()..=rect.bottom() + 3.0);
        painter.rect_filled(bridge, 1.5, theme::SELECTED);
        let lane = rect.width() / run.courses.len() as f32;
        let font =
            FontId::proportional(if lane < 26.0 { (lane - 0.5).clamp(8.0, 10.0) } else { 12.0 });
        let names: Vec<_> = (run.courses.iter())
            .map(|course| {
                let pitch = self.motions[course.start].open_pitch();
                let name = || self.instrument.spec().elements[course.start].name.clone();
                let name = pitch.map_or_else(name, |pitch| note_name(pitch.round() as i32));
                painter.layout_no_wrap(name, font.clone(), Color32::PLACEHOLDER)
            })
            .collect();
        let is_crowded =
            names.windows(2).any(|two| two[0].size().x + two[1].size().x > 2.0 * lane - 3.0);
        let every = (8.0 / lane).ceil() as usize;
        for (number, (course, name)) in run.courses.iter().zip(names).enumerate() {
            let Figure::Line { foot, length, lane: (left, right), .. } =
                self.plan.figures[course.start]
            else {
                continue;
            };
            let is_hovered = self.hovered == Some(course.start);
            let nut = pos2((left + right) / 2.0, foot.y - length);
            if is_hovered {
                let lane = Rect::from_x_y_ranges(left..=right, nut.y..=foot.y);
                painter.rect_filled(lane, 4.0, colour.gamma_multiply(0.045));
            }
            let motion = &self.motions[course.start];
            self.draw_frets(painter, course.start, nut, is_hovered);
            course.clone().for_each(|index| self.draw_line(painter, index, colour, is_hovered));
            draw_finger(
                painter,
                motion,
                pos2(nut.x, foot.y - length * motion.length),
                right - left,
            );
            let glow = if is_hovered || motion.is_held { 1.0 } else { motion.energy() };
            let ink = theme::QUIET.lerp_to_gamma(theme::BRIGHT, glow);
            if !is_crowded {
                painter.galley(nut - vec2(name.size().x / 2.0, name.size().y + 7.0), name, ink);
            } else if number % every == 0 {
                let corner = nut - vec2(name.size().y / 2.0, 7.0);
                painter.add(TextShape::new(corner, name, ink).with_angle(-FRAC_PI_2));
            }
        }
    }

    fn draw_frets(&self, painter: &Painter, index: usize, nut: Pos2, is_hovered: bool) {
        let (part, figure) = (self.instrument.part_of(index), self.plan.figures[index]);
        let is_fingered = matches!(part.play(), Play::Stopped | Play::Together);
        let Figure::Line { swing, .. } = figure else { return };
        if part.kind() != Kind::String || !(is_fingered || (is_hovered && self.is_stopping)) {
            return;
        }
        for fret in 1..=FRETS {
            let (reach, strength) = if fret % 12 == 0 { (9f32, 0.6) } else { (4.5, 0.24) };
            let (y, reach) = (figure.point([stopped_length(fret.into()), 0.0]).y, reach.min(swing));
            let stroke = (1.0, theme::YELLOW.gamma_multiply(strength));
            painter.hline(nut.x - reach..=nut.x + reach, painter.round_to_pixel_center(y), stroke);
        }
    }

    fn draw_line(&self, painter: &Painter, index: usize, colour: Color32, is_hovered: bool) {
        let Figure::Line { foot, length, swing, .. } = self.plan.figures[index] else { return };
        let (motion, kind) = (&self.motions[index], self.instrument.part_of(index).kind());
        let foot = pos2(painter.round_to_pixel_center(foot.x), foot.y);
        let sounding = length * motion.length.min(1.0);
        let point = |step: usize, side: f32| {
            foot + vec2(side * swing, -sounding * step as f32 / (LINE_POINTS - 1) as f32)
        };
        let energy = motion.energy();
        let key = self.instrument.spec().elements[index].key.unwrap_or(60.0) as f32;
        let width = match kind {
            Kind::Bar => (0.7 * swing).clamp(3.0, 16.0),
            _ => (2.2 - (key - 30.0) / 40.0).clamp(1.0, 0.4 * swing),
        };
        let strength = if is_hovered { 0.9 } else { 0.5 } + 0.9 * energy;
        let ink = theme::STAGE.lerp_to_gamma(colour, strength.min(1.0));
        let nut = foot - vec2(0.0, length);
        if sounding < length {
            painter.line_segment(
                [point(LINE_POINTS - 1, 0.0), nut],
                (width, colour.gamma_multiply(0.3)),
            );
        }
        if !motion.blur.is_empty() {
            // A string lingers at the ends of its swing, so the blur is brightest there.
            let (mut blur, tint) =
                (Mesh::default(), |alpha| colour.gamma_multiply(alpha * energy.sqrt()));
            for (step, &reach) in motion.blur.iter().enumerate() {
                let edge = reach + 1.5 / swing;
                for (side, alpha) in
                    [(-edge, 0.0), (-reach, 0.3), (0.0, 0.1), (reach, 0.3), (edge, 0.0)]
                {
                    blur.colored_vertex(point(step, side), tint(alpha));
                }
                for corner in (5 * step as u32..).take(if step > 0 { 4 } else { 0 }) {
                    blur.add_triangle(corner - 5, corner - 4, corner);
                    blur.add_triangle(corner - 4, corner, corner + 1);
                }
            }
            painter.add(blur);
        }
        let side = |step: usize| motion.shape.get(step).copied().unwrap_or(0.0);
        let stroke = (width + 0.4 * energy, ink.lerp_to_gamma(Color32::WHITE, 0.35 * energy));
        let nodes = &self.nodes[index];
        if motion.shape.is_empty() && nodes.is_whole() {
            painter.line_segment([foot, point(LINE_POINTS - 1, 0.0)], stroke);
        } else {
            let node = |step: usize| nodes.at([step as f32 / (LINE_POINTS - 1) as f32, 0.0]);
            let steps: Vec<_> = (0..LINE_POINTS).collect();
            for piece in steps.chunk_by(|&a, &b| node(a) == node(b)) {
                let points = piece.iter().map(|&step| point(step, side(step))).collect();
                match node(piece[0]) {
                    Node::Moving => _ = painter.add(Shape::line(points, stroke)),
                    Node::Locked => {
                        _ = painter.add(Shape::line(points, (width + 4.0, theme::FAINT)))
                    }
                    Node::Deleted => {}
                }
            }
        }
        match kind {
            Kind::String => _ = painter.circle_filled(nut, (0.3 * swing).min(2.6), ink),
            Kind::Lattice => (2..LINE_POINTS).step_by(4).for_each(|step| {
                painter.circle_filled(point(step, side(step)), (0.4 * swing).min(3.0), ink);
            }),
            _ => {}
        }
    }
}

fn draw_finger(painter: &Painter, motion: &Motion, at: Pos2, lane: f32) {
    let Some(pitch) = motion.pitch.filter(|_| motion.length < stopped_length(0.45)) else { return };
    if !motion.is_held && motion.energy() == 0.0 {
        return;
    }
    let colour = theme::YELLOW.gamma_multiply(if motion.is_held { 1.0 } else { 0.55 });
    painter.circle(at, (0.3 * lane).clamp(3.0, 6.0), colour, (1.5, theme::STAGE));
    if lane > 36.0 {
        let (place, name) = (at + vec2(7.0, -4.0), note_name(pitch.round() as i32));
        widgets::text(painter, (place, Align2::LEFT_BOTTOM), name, (theme::SMALL, colour), lane);
    }
}
