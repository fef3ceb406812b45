//! One frame of the stage: the order of drawing, and what the pointer is over.

use egui::{Align2, Painter, Pos2, Rect, vec2};

use super::handles::Handle;
use super::motion::Motion;
use super::nodes::Nodes;
use super::plan::{Figure, Plan};
use super::tool::Tool;
use crate::editor::{theme, widgets};
use crate::instrument::pitch::note_name;
use crate::instrument::resolve::Place;
use crate::instrument::{Instrument, Kind};

/// Points from a fitting within which the pointer takes hold of it.
const GRIP: f32 = 7.0;

/// What is drawn in one frame.
pub(super) struct Scene<'a> {
    pub(super) instrument: &'a Instrument,
    pub(super) plan: &'a Plan,
    pub(super) motions: &'a [Motion],
    pub(super) nodes: &'a [Nodes],
    /// The element under the pointer.
    pub(super) hovered: Option<usize>,
    pub(super) picked: Option<Handle>,
    pub(super) dragged: Option<(Handle, [f32; 2])>,
    pub(super) is_stopping: bool,
}

impl Scene<'_> {
    /// The nearest fitting that is within reach and can be moved.
    pub(super) fn handle_at(&self, handles: &[(Handle, Place)], point: Pos2) -> Option<Handle> {
        let movable = handles
            .iter()
            .filter(|(_, place)| !matches!(self.plan.figures[place.element], Figure::Mass { .. }));
        let distances = movable
            .map(|&(handle, place)| (handle, self.handle_point(handle, place).distance(point)));
        let nearest = distances.min_by(|a, b| a.1.total_cmp(&b.1));
        nearest.filter(|(_, distance)| *distance <= GRIP).map(|(handle, _)| handle)
    }

    pub(super) fn draw(&self, painter: &Painter, handles: &[(Handle, Place)], rect: Rect) {
        if self.plan.figures.is_empty() {
            let (place, style) =
                ((rect.center(), Align2::CENTER_CENTER), (theme::BODY, theme::QUIET));
            widgets::text(
                painter,
                place,
                "Nothing here yet. In Design, start with Add.",
                style,
                rect.width(),
            );
            return;
        }
        for (index, figure) in self.plan.figures.iter().enumerate() {
            match *figure {
                Figure::Sheet(rect) => self.draw_sheet(painter, index, rect),
                Figure::Mass { .. } => self.draw_mass(painter, index),
                Figure::Line { .. } => {}
            }
        }
        self.draw_cables(painter);
        self.plan.runs.iter().for_each(|run| self.draw_run(painter, run));
        self.draw_handles(painter, handles);
        self.draw_legend(painter, handles, rect.right_bottom() - vec2(0.0, 5.0));
    }

    /// What the pointer is over, and what it can do there.
    pub(super) fn hint(&self, tool: Tool) -> String {
        let elements = &self.instrument.spec().elements;
        if let Some((handle, place)) =
            self.picked.and_then(|handle| Some((handle, handle.place(self.instrument)?)))
        {
            return format!(
                "{} on {}. Drag to move it.",
                handle.name(),
                elements[place.element].name
            );
        }
        let Some(index) = self.hovered else {
            return "Sweep across strings to strum them. Drag a connection or pickup to move it."
                .into();
        };
        let (element, tool) = (&elements[index], tool.on(self.instrument, index));
        let is_line = matches!(self.plan.figures[index], Figure::Line { .. });
        let advice = match tool {
            Tool::Bow => "Drag to and fro to bow; let go with Shift held to leave the bow playing.",
            Tool::Damp => "Hold to silence it.",
            Tool::Stop if element.kind != Kind::String => "Only a string can be stopped.",
            Tool::Stop => {
                "Click to stop it at a fret, drag to slide, and click the finger to lift it."
            }
            Tool::Pluck if is_line => "Click to pluck, or sweep to strum.",
            _ if is_line => "Click to strike, or sweep across several.",
            _ => "Click to tap it.",
        };
        let stop = if element.kind == Kind::String && tool != Tool::Stop {
            " Right-click to stop it with a finger."
        } else {
            ""
        };
        let pitch = self.motions[index]
            .open_pitch()
            .map(|key| format!(", {}", note_name(key.round() as i32)));
        format!(
            "{} ({}{}). {advice}{stop}",
            theme::sentence(&element.name).replace('.', " "),
            element.kind.word(),
            pitch.unwrap_or_default()
        )
    }
}
