//! What the pointer does on the stage while designing: select, fit, connect and paint.

use egui::{CursorIcon, Event, PointerButton, Pos2, Response, Ui};

use super::additions::{Fitting, add_fitting};
use super::item::Item;
use super::marks;
use super::paint::Stroke;
use crate::editor::session::{EDIT_INTERVAL, Session};
use crate::editor::stage::{self, Node, Stage};
use crate::editor::widgets::{self, Segment};
use crate::editor::{theme, undo};
use crate::instrument::Design;
use crate::instrument::schema::{List, PlaceEntry};

#[derive(Clone, Copy, Debug, PartialEq)]
enum Tool {
    Select,
    Fit(Fitting),
    Paint(Node),
}

const TOOLS: [(Tool, &str, &str); 9] = [
    (Tool::Select, "Select", "Click to select and play. Drag a mark to move it."),
    (
        Tool::Fit(Fitting::Connection),
        "Connection",
        "Drag from one element to another to connect them.",
    ),
    (Tool::Fit(Fitting::Contact), "Contact", "Click for a barrier, or drag between two elements."),
    (Tool::Fit(Fitting::Damper), "Damper", "Click an element to put a damper there."),
    (Tool::Fit(Fitting::Exciter), "Exciter", "Click an element to put an exciter there."),
    (Tool::Fit(Fitting::Pickup), "Pickup", "Click an element to listen to it there."),
    (Tool::Paint(Node::Locked), "Lock", "Paint nodes to hold them still."),
    (Tool::Paint(Node::Deleted), "Cut", "Paint nodes to delete them."),
    (Tool::Paint(Node::Moving), "Mend", "Paint nodes to bring them back."),
];
/// Each radius is in points.
const BRUSHES: [(f32, Segment); 3] = [
    (0.0, Segment { name: "Fine", help: "Paints one node at a time." }),
    (9.0, Segment { name: "Medium", help: "Paints a few nodes at a time." }),
    (24.0, Segment { name: "Wide", help: "Paints many nodes at a time." }),
];

enum Drag {
    /// A fitting that is being drawn out from this element and point.
    Fitting(usize, Pos2),
    /// Each edit is made to `original`.
    Painting { element: usize, original: Box<Design>, stroke: Stroke, last: Pos2, edited: f64 },
}

#[derive(Default)]
pub(super) struct Tools {
    /// Indices into `TOOLS` and `BRUSHES`.
    tool: usize,
    brush: usize,
    drag: Option<Drag>,
}

impl Tools {
    pub(super) fn release_all(&mut self) {
        self.drag = None;
    }

    pub(super) fn bar(&mut self, ui: &mut Ui, session: &mut Session) {
        ui.horizontal(|ui| {
            let segments = TOOLS.map(|(_, name, help)| Segment { name, help });
            let width = (ui.available_width() - 64.0).min(570.0);
            let clicked = widgets::segments(ui, "Tool", &segments, self.tool, width);
            self.tool = clicked.map_or(self.tool, |(index, _)| index);
            widgets::from_right(ui, |ui| undo::buttons(ui, session));
        });
    }

    /// Returns a hint if the pointer is over the stage.
    pub(super) fn show(
        &mut self,
        ui: &mut Ui,
        session: &mut Session,
        stage: &mut Stage,
        selected: &mut Item,
    ) -> Option<String> {
        // The stage shows the last valid design, which is not the one that would be edited.
        let is_stale = session.problem().is_some() && self.drag.is_none();
        self.advice(ui, session, stage, is_stale);
        let tool = if is_stale { Tool::Select } else { TOOLS[self.tool].0 };
        let (response, hint) = stage.canvas(ui, session, tool == Tool::Select);
        let painter = ui.painter_at(response.rect.expand(12.0));
        if is_stale {
            return hint;
        }
        if selected.exists(session.instrument().design()) {
            marks::selection(&painter, session.instrument(), stage, *selected);
        }
        if matches!(tool, Tool::Paint(_)) {
            marks::nodes(&painter, stage);
        }
        self.handle_pointer(&response, session, stage, selected);
        let pointer = response.hover_pos().or(response.interact_pointer_pos())?;
        match (tool, &self.drag) {
            (Tool::Select, _) => return hint,
            (Tool::Paint(_), _) => {
                painter.circle_stroke(
                    pointer,
                    BRUSHES[self.brush].0.max(3.0),
                    (1.0, theme::BRIGHT),
                );
            }
            (_, Some(Drag::Fitting(_, start))) => {
                painter.line_segment([*start, pointer], (1.5, theme::ORANGE));
            }
            _ => {}
        }
        ui.ctx().set_cursor_icon(CursorIcon::Crosshair);
        Some(match tool {
            Tool::Paint(_) => "Paint goes on all of a bank, and right through a block.".into(),
            _ => "On a bank it is fitted to every element. Hold Shift for only this one.".into(),
        })
    }

    fn advice(&mut self, ui: &mut Ui, session: &Session, stage: &mut Stage, is_stale: bool) {
        let (tool, _, help) = TOOLS[self.tool];
        let help = if is_stale { "This is the last valid design, which plays on." } else { help };
        widgets::from_right(ui, |ui| {
            if matches!(tool, Tool::Paint(_)) && !is_stale {
                let brushes = BRUSHES.map(|(_, segment)| segment);
                let clicked = widgets::segments(ui, "Brush", &brushes, self.brush, 160.0);
                self.brush = clicked.map_or(self.brush, |(index, _)| index);
            }
            stage.release_button(ui, session);
            widgets::caption(ui, help, (egui::FontId::proportional(12.0), theme::QUIET));
        });
    }

    fn handle_pointer(
        &mut self,
        response: &Response,
        session: &mut Session,
        stage: &Stage,
        selected: &mut Item,
    ) {
        let (context, tool) = (&response.ctx, TOOLS[self.tool].0);
        let (events, time) = context.input(|input| (input.events.clone(), input.time));
        for event in events {
            match event {
                Event::PointerButton {
                    pos,
                    button: PointerButton::Primary,
                    pressed,
                    modifiers,
                } => {
                    match (self.drag.take(), tool) {
                        (Some(Drag::Fitting(element, start)), Tool::Fit(sort)) if !pressed => {
                            let ends =
                                [Some((element, start)), stage.plan.element_at(pos).zip(Some(pos))];
                            *selected = fit(session, stage, sort, ends, modifiers.shift)
                                .unwrap_or(*selected);
                        }
                        (drag, _) => finish(session, drag, tool),
                    }
                    if pressed && stage::is_over(response, pos) {
                        self.press(session, stage, pos, selected);
                    }
                }
                Event::PointerMoved(point) => self.brush(stage, point),
                Event::PointerGone => finish(session, self.drag.take(), tool),
                _ => {}
            }
        }
        if let Some(Drag::Painting { edited, .. }) = &mut self.drag {
            context.request_repaint();
            if time - *edited >= EDIT_INTERVAL {
                *edited = time;
                self.drag.iter().for_each(|drag| paint(session, drag, tool));
            }
        }
    }

    fn press(&mut self, session: &Session, stage: &Stage, point: Pos2, selected: &mut Item) {
        let (instrument, element) = (session.instrument(), stage.plan.element_at(point));
        // An edit in this very frame may have left the stage behind.
        if !stage.shows(instrument) {
            return;
        }
        let part = element.map(|element| Item::Part(instrument.spec().elements[element].entry));
        match (TOOLS[self.tool].0, element) {
            (Tool::Select, _) => {
                let fitting = stage.handle_at(point).map(|own| Item::of(own, instrument.spec()));
                *selected = fitting.or(part).unwrap_or(*selected);
            }
            (Tool::Fit(_), Some(element)) => self.drag = Some(Drag::Fitting(element, point)),
            (Tool::Paint(_), Some(element)) if instrument.part_of(element).modal.is_some() => {
                session.report("It has no nodes to paint. Switch off Made of modes first.");
            }
            (Tool::Paint(_), Some(element)) if instrument.part_of(element).dimensions() > 0 => {
                let original = Box::new(instrument.design().clone());
                let stroke = Stroke::new(stage.nodes(element).grid);
                self.drag =
                    Some(Drag::Painting { element, original, stroke, last: point, edited: 0.0 });
                self.brush(stage, point);
                *selected = part.unwrap_or(*selected);
            }
            _ => {}
        }
    }

    fn brush(&mut self, stage: &Stage, point: Pos2) {
        let Some(Drag::Painting { element, stroke, last, .. }) = &mut self.drag else { return };
        let Some(figure) = stage.plan.figures.get(*element) else { return };
        let size = |to| figure.point([0.0; 2]).distance(figure.point(to)).max(1.0);
        let reach = [[1.0, 0.0], [0.0, 1.0]].map(|to| BRUSHES[self.brush].0 / size(to));
        let from = std::mem::replace(last, point);
        let steps = (from.distance(point) / 2.0).ceil().max(1.0);
        for step in 1..=steps as u32 {
            stroke.dab(figure.place(from.lerp(point, step as f32 / steps)), reach);
        }
    }
}

fn paint(session: &mut Session, drag: &Drag, tool: Tool) {
    let (Drag::Painting { element, original, stroke, .. }, Tool::Paint(state)) = (drag, tool)
    else {
        return;
    };
    let mut design = (**original).clone();
    let index = session.instrument().spec().elements.get(*element).map(|element| element.entry);
    if let Some(part) = index.and_then(|index| design.parts.get_mut(index)) {
        *part = stroke.applied(part, state);
        session.propose(design);
    }
}

fn finish(session: &mut Session, drag: Option<Drag>, tool: Tool) {
    if let Some(drag) = drag {
        paint(session, &drag, tool);
        session.finish_edit();
    }
}

/// Adds a fitting for a drag between two points, each on an element. With `is_alone` it goes on
/// one element of a bank.
fn fit(
    session: &mut Session,
    stage: &Stage,
    sort: Fitting,
    [start, end]: [Option<(usize, Pos2)>; 2],
    is_alone: bool,
) -> Option<Item> {
    let instrument = Some(session.instrument()).filter(|own| stage.shows(own))?;
    let (spec, mut from) = (instrument.spec(), start?);
    let is_link = matches!(sort, Fitting::Connection | Fitting::Contact);
    let mut to = end.filter(|end| is_link && (end.0 != from.0 || end.1.distance(from.1) > 20.0));
    let is_line = |(element, _): (usize, Pos2)| instrument.part_of(element).dimensions() == 1;
    match &mut to {
        None if sort == Fitting::Connection => return None,
        // A link's values are relative to where it starts, and suit a string.
        Some(to) if is_line(*to) && !is_line(from) => std::mem::swap(to, &mut from),
        _ => {}
    }
    let place = |(element, point): (usize, Pos2)| {
        let [x, y] = stage.plan.figures[element].place(point);
        let at = [x, y, 0.42, 0.6].map(|at| (f64::from(at.clamp(0.01, 0.99)) * 1e3).round() / 1e3);
        let at = List(at[..instrument.part_of(element).dimensions()].to_vec());
        PlaceEntry { on: spec.elements[element].name.clone(), at, ..PlaceEntry::default() }
    };
    let bank = spec.bank_of(from.0);
    let is_whole = bank.len() > 1 && !is_alone && to.is_none_or(|to| !bank.contains(&to.0));
    let (mut first, mut second) = (place(from), to.map(place));
    if is_whole {
        first.on = instrument.part_of(from.0).name.clone();
        // Without a place, the far ends are spread over their element.
        second.iter_mut().for_each(|place| place.at = List::default());
    }
    let mut design = instrument.design().clone();
    let added = add_fitting(&mut design, sort, first, second);
    session.propose(design);
    session.finish_edit();
    Some(added)
}
