//! Draws what touches the elements. Each sort has a shape of its own, which the legend names.

use egui::epaint::CubicBezierShape;
use egui::{Align2, Color32, Painter, Pos2, Rect, Shape, Stroke, Vec2, pos2, vec2};

use super::Scene;
use super::handles::{End, Handle};
use super::plan::Figure;
use crate::control::BowView;
use crate::editor::{theme, widgets};
use crate::instrument::Kind;
use crate::instrument::resolve::{Connection, Contact, Place};

#[derive(Clone, Copy, PartialEq)]
enum Mark {
    Bow,
    Finger,
    Connection,
    Contact,
    Damper,
    Exciter,
    Pickup,
}

impl Mark {
    fn of(handle: Handle) -> Self {
        match handle {
            Handle::Connection(..) => Self::Connection,
            Handle::Contact(..) => Self::Contact,
            Handle::Damper(_) => Self::Damper,
            Handle::Exciter(_) => Self::Exciter,
            Handle::Pickup(_) => Self::Pickup,
        }
    }

    fn draw(self, painter: &Painter, at: Pos2, size: f32) {
        let polygon = |corners: &[(f32, f32)]| -> Vec<_> {
            corners.iter().map(|&(x, y)| at + size * vec2(x, y)).collect()
        };
        painter.add(match self {
            Self::Bow => Shape::rect_filled(
                Rect::from_center_size(at, size * vec2(3.4, 1.1)),
                1.5,
                theme::YELLOW,
            ),
            Self::Finger => Shape::circle_filled(at, size, theme::YELLOW),
            Self::Connection => Shape::circle_filled(at, 0.85 * size, theme::ORANGE),
            Self::Contact => {
                let diamond = polygon(&[(0.0, -1.1), (1.1, 0.0), (0.0, 1.1), (-1.1, 0.0)]);
                Shape::convex_polygon(diamond, theme::STAGE, (1.2, theme::RED))
            }
            Self::Damper => Shape::rect_filled(
                Rect::from_center_size(at, Vec2::splat(2.0 * size)),
                1.5,
                theme::QUIET,
            ),
            Self::Exciter => {
                painter.circle(at, 1.7 * size, theme::STAGE, (1.2, theme::YELLOW));
                let wave = polygon(&[(-1.0, 0.0), (-0.5, -0.65), (0.5, 0.65), (1.0, 0.0)]);
                Shape::line(wave, (1.2, theme::YELLOW))
            }
            Self::Pickup => {
                let triangle = polygon(&[(0.0, -1.1), (1.15, 0.9), (-1.15, 0.9)]);
                Shape::convex_polygon(triangle, theme::STAGE, (1.2, theme::TEXT))
            }
        });
    }
}

impl Scene<'_> {
    /// Where a fitting is drawn. A pickup that hears the bridge sits under it.
    pub(super) fn handle_point(&self, handle: Handle, place: Place) -> Pos2 {
        let figure = self.plan.figures[place.element];
        match (handle, figure) {
            _ if let Some((_, at)) = self.dragged.filter(|(own, _)| *own == handle) => {
                figure.point(at)
            }
            (Handle::Pickup(index), Figure::Line { foot, .. })
                if self.instrument.spec().pickups[index].at_bridge =>
            {
                foot + vec2(0.0, 10.0)
            }
            (Handle::Pickup(_), Figure::Mass { centre, radius }) => {
                centre + vec2(radius + 9.0, 0.0)
            }
            (Handle::Connection(..), Figure::Mass { centre, radius }) => centre - vec2(0.0, radius),
            _ => figure.point([place.at[0], place.at[1]]),
        }
    }

    pub(super) fn draw_cables(&self, painter: &Painter) {
        let spec = self.instrument.spec();
        let faintness = (24.0 / spec.connections.len() as f32).sqrt().clamp(0.3, 1.0);
        let connections: Vec<_> = spec.connections.iter().map(Connection::link).collect();
        let contacts = spec.contacts.iter().map(Contact::link).collect();
        let sorts = [
            (connections, Handle::Connection as fn(usize, End) -> Handle, theme::ORANGE),
            (contacts, Handle::Contact, theme::RED),
        ];
        for (links, handle, colour) in sorts {
            for (index, link) in links.iter().enumerate() {
                let Some(to) = link.to else { continue };
                let ends = [(End::From, link.from), (End::To, to)];
                let [start, end] =
                    ends.map(|(end, place)| self.handle_point(handle(index, end), place));
                let is_picked = ends.iter().any(|(end, place)| {
                    self.picked == Some(handle(index, *end))
                        || (*end == End::From && self.hovered == Some(place.element))
                });
                let energy = self.motions[link.from.element].energy();
                let strength = if is_picked { 0.9 } else { faintness * (0.17 + 0.4 * energy) };
                let (drop, sag) = (end.y - start.y, 0.12 * (end.x - start.x).abs());
                let pulls = match drop.abs() > sag {
                    true => [start + vec2(0.0, 0.6 * drop), end - vec2(0.0, 0.45 * drop)],
                    false => [start.lerp(end, 0.3), start.lerp(end, 0.7)]
                        .map(|at| at + vec2(0.0, sag.min(24.0))),
                };
                let stroke = Stroke::new(1.0, colour.gamma_multiply(strength));
                let points = [start, pulls[0], pulls[1], end];
                let curve = CubicBezierShape::from_points_stroke(
                    points,
                    false,
                    Color32::TRANSPARENT,
                    stroke,
                );
                painter.add(Shape::line(
                    (0..=16).map(|step| curve.sample(step as f32 / 16.0)).collect(),
                    stroke,
                ));
            }
        }
    }

    pub(super) fn draw_handles(&self, painter: &Painter, handles: &[(Handle, Place)]) {
        for &(handle, place) in handles {
            let at = self.handle_point(handle, place);
            let size = match self.plan.figures[place.element] {
                Figure::Line { lane: (left, right), .. } => {
                    let strings = self.instrument.spec().elements[place.element].course.len();
                    (0.22 * (right - left) / (strings as f32).powf(1.4)).clamp(2.0, 3.8)
                }
                _ if matches!(handle, Handle::Pickup(_)) => 5.5,
                Figure::Sheet(rect) => {
                    (0.09 * (rect.area() / handles.len() as f32).sqrt()).clamp(2.2, 3.6)
                }
                Figure::Mass { .. } => 3.6,
            };
            if self.picked == Some(handle) {
                painter.circle(at, 10.0, Color32::from_white_alpha(20), (1.0, theme::TEXT));
            }
            Mark::of(handle).draw(painter, at, size);
        }
    }

    /// `time` is in seconds; the hair slides with it.
    pub(super) fn draw_bow(&self, painter: &Painter, bow: &BowView, time: f64) {
        let Some(&figure) = self.plan.figures.get(bow.element) else { return };
        let (at, reach) = match figure {
            Figure::Line { swing, .. } => {
                let length = self.motions[bow.element].length.min(1.0);
                (figure.point([bow.at[0] * length, 0.0]), (0.8 * swing).clamp(7.0, 20.0))
            }
            _ => (figure.point(bow.at), 15.0),
        };
        let slide = 0.3 * reach * (2.2 * time).sin() as f32 * (4.0 * bow.speed).clamp(-1.0, 1.0);
        let hair = Rect::from_center_size(pos2(at.x + slide, at.y), vec2(2.0 * reach, 4.5));
        painter.rect_filled(hair.expand(3.0), 5.0, theme::YELLOW.gamma_multiply(0.14));
        painter.rect_filled(hair, 2.0, theme::YELLOW);
    }

    /// Names each mark that this instrument can show, in a row that ends at `right`.
    pub(super) fn draw_legend(
        &self,
        painter: &Painter,
        handles: &[(Handle, Place)],
        mut right: Pos2,
    ) {
        let has_strings = self.instrument.spec().elements.iter().any(|e| e.kind == Kind::String);
        let mut marks = vec![(Mark::Bow, "Bow")];
        marks.extend(has_strings.then_some((Mark::Finger, "Finger")));
        marks.extend(handles.iter().map(|(handle, _)| (Mark::of(*handle), handle.name())));
        marks.dedup();
        for (mark, name) in marks.into_iter().rev() {
            let style = (theme::SMALL, theme::QUIET);
            let text = widgets::text(painter, (right, Align2::RIGHT_CENTER), name, style, 100.0);
            mark.draw(
                painter,
                text.left_center() - vec2(11.0, 0.0),
                if mark == Mark::Finger { 4.5 } else { 3.6 },
            );
            right.x = text.left() - 32.0;
        }
    }
}
