//! The stage: the instrument drawn from its state, and played with the mouse.

mod fittings;
mod handles;
mod lines;
mod motion;
mod mouse;
mod nodes;
mod plan;
mod scene;
mod surfaces;
mod tool;

use egui::{
    CursorIcon, Event, PointerButton, Pos2, Rect, Response, Role, Sense, Ui, WidgetInfo, vec2,
};

pub(super) use self::handles::Handle;
use self::motion::Motion;
use self::mouse::{Frame, Mouse};
pub(super) use self::nodes::{Node, Nodes};
pub(super) use self::plan::Figure;
use self::plan::Plan;
use self::scene::Scene;
use self::tool::Tool;
use super::session::Session;
use super::widgets::{self, Segment};
use super::{controls, theme, undo};
use crate::instrument::Instrument;
use crate::runtime::Command;

const TOOLS: [(Tool, Segment); 6] = [
    (
        Tool::Auto,
        Segment { name: "Auto", help: "Plays each part the way it is made to be played." },
    ),
    (Tool::Bow, Segment { name: "Bow", help: "Drag on anything to bow it. Faster is louder." }),
    (Tool::Pluck, Segment { name: "Pluck", help: "Click to pluck, or sweep across to strum." }),
    (Tool::Strike, Segment { name: "Strike", help: "Click or sweep to strike with a hammer." }),
    (
        Tool::Stop,
        Segment { name: "Finger", help: "Click a string to stop it, as a right click does." },
    ),
    (Tool::Damp, Segment { name: "Damp", help: "Hold the pointer on anything to silence it." }),
];

#[derive(Default)]
pub(super) struct Stage {
    pub(super) plan: Plan,
    /// The motions and the nodes have an entry for each element of `instrument`, in order.
    motions: Vec<Motion>,
    nodes: Vec<Nodes>,
    instrument: Option<Instrument>,
    mouse: Mouse,
    /// Whether the engine has been seen playing `instrument`.
    is_heard: bool,
}

impl Stage {
    pub(super) fn release_all(&mut self) {
        self.mouse.release_all();
    }

    /// Forgets the last instrument.
    pub(super) fn clear(&mut self) {
        self.release_all();
        self.motions.clear();
    }

    /// Returns a hint if the pointer is over it.
    pub(super) fn show(&mut self, ui: &mut Ui, session: &mut Session) -> Option<String> {
        self.toolbar(ui, session);
        self.canvas(ui, session, true).1
    }

    /// Has the mouse play each element in its own way.
    pub(super) fn put_down_tool(&mut self) {
        self.mouse.tool = Tool::Auto;
    }

    /// The picture, which the mouse leaves alone unless `is_played`, and a hint.
    pub(super) fn canvas(
        &mut self,
        ui: &mut Ui,
        session: &mut Session,
        is_played: bool,
    ) -> (Response, Option<String>) {
        let response = ui.allocate_response(ui.available_size(), Sense::DRAG);
        response.widget_info(|| WidgetInfo::labeled(Role::Canvas, true, "Stage"));
        let (rect, painter) = (response.rect, ui.painter_at(response.rect.expand(12.0)));
        let (time, seconds) = ui.input(|input| (input.time, input.unstable_dt.clamp(0.002, 0.1)));
        self.update(session, seconds);
        let room = Rect::from_min_max(rect.min + vec2(0.0, 12.0), rect.max - vec2(0.0, 16.0));
        self.plan = Plan::new(session.instrument(), room);
        if is_played {
            self.listen(&response, session, time, seconds);
        }

        // A drag renumbers nothing in the instrument that it began with.
        let dragged = self.mouse.dragged();
        let instrument = dragged.map_or(session.instrument(), |(original, ..)| original);
        let (handles, mut scene) = (Handle::all(instrument), self.scene(instrument));
        let pointer = response.hover_pos();
        scene.dragged = dragged.map(|(_, handle, at)| (handle, at));
        scene.picked = match dragged {
            Some((_, handle, _)) => Some(handle),
            None if self.mouse.is_busy() || !is_played || session.problem().is_some() => None,
            None => pointer.and_then(|point| scene.handle_at(&handles, point)),
        };
        if scene.picked.is_none() {
            scene.hovered = pointer.and_then(|point| self.plan.element_at(point));
        } else {
            ui.ctx().set_cursor_icon(if dragged.is_some() {
                CursorIcon::Grabbing
            } else {
                CursorIcon::Grab
            });
        }
        scene.draw(&painter, &handles, rect);
        let snapshot = &session.remote.picture().snapshot;
        if snapshot.is_of(session.instrument()) || session.is_editing() {
            snapshot.bows.iter().for_each(|bow| scene.draw_bow(&painter, bow, time));
        }
        (response, pointer.map(|_| scene.hint(self.mouse.tool)))
    }

    /// Whether the plan is of this instrument, and so the following are.
    pub(super) fn shows(&self, instrument: &Instrument) -> bool {
        self.instrument.as_ref().is_some_and(|own| own.identity() == instrument.identity())
    }

    /// Every fitting, and where it is drawn.
    pub(super) fn handles(&self) -> Vec<(Handle, Pos2)> {
        let Some(instrument) = &self.instrument else { return Vec::new() };
        let (scene, all) = (self.scene(instrument), Handle::all(instrument).into_iter());
        all.map(|(handle, place)| (handle, scene.handle_point(handle, place))).collect()
    }

    pub(super) fn handle_at(&self, point: Pos2) -> Option<Handle> {
        let instrument = self.instrument.as_ref()?;
        self.scene(instrument).handle_at(&Handle::all(instrument), point)
    }

    pub(super) fn nodes(&self, element: usize) -> &Nodes {
        &self.nodes[element]
    }

    fn scene<'a>(&'a self, instrument: &'a Instrument) -> Scene<'a> {
        let Self { plan, motions, nodes, mouse, .. } = self;
        let (hovered, picked, dragged) = Default::default();
        Scene {
            instrument,
            plan,
            motions,
            nodes,
            hovered,
            picked,
            dragged,
            is_stopping: mouse.is_stopping(),
        }
    }

    fn toolbar(&mut self, ui: &mut Ui, session: &mut Session) {
        ui.horizontal(|ui| {
            ui.label(widgets::capitals("Mouse", theme::QUIET));
            ui.add_space(2.0);
            let chosen = TOOLS.iter().position(|(tool, _)| *tool == self.mouse.tool).unwrap_or(0);
            let segments = TOOLS.map(|(_, segment)| segment);
            if let Some((index, _)) = widgets::segments(ui, "Mouse", &segments, chosen, 336.0) {
                self.mouse.tool = TOOLS[index].0;
            }
            widgets::from_right(ui, |ui| {
                undo::buttons(ui, session);
                ui.add_space(6.0);
                controls::vary_button(ui, session);
                self.release_button(ui, session);
            });
        });
    }

    /// Shows only while there is something to let go of.
    pub(super) fn release_button(&mut self, ui: &mut Ui, session: &Session) {
        let help = "Lifts the bows and fingers that the mouse left on the instrument.";
        if self.mouse.has_left_any() && ui.button("Let go").on_hover_text(help).clicked() {
            session.send(Command::ReleaseAll);
            self.mouse.release_all();
        }
    }

    /// Brings the motions and nodes up to date with the instrument and the latest picture.
    fn update(&mut self, session: &Session, seconds: f32) {
        let (instrument, snapshot) = (session.instrument(), &session.remote.picture().snapshot);
        let count = instrument.spec().elements.len();
        if self.motions.len() != count {
            self.motions = Motion::at_rest(instrument);
            session.send(Command::ReleaseAll);
            self.mouse.release_all();
        }
        let before = self.instrument.replace(instrument.clone());
        let is_same = before.as_ref().is_some_and(|own| own.identity() == instrument.identity());
        let was_heard = std::mem::replace(&mut self.is_heard, snapshot.is_of(instrument));
        if self.is_heard && !(is_same && was_heard) {
            self.mouse.restore(session);
        }
        // The audio thread would tell of a new pitch or kind, but it may not be running.
        let elements = &instrument.spec().elements;
        if let Some(before) = before.as_ref().filter(|_| !is_same) {
            let pairs = before.spec().elements.iter().zip(elements).zip(&mut self.motions);
            for (((old, new), motion), rest) in pairs.zip(Motion::at_rest(instrument)) {
                if (old.key, old.kind) != (new.key, new.kind) {
                    *motion = rest;
                }
            }
        }
        let is_reshaped =
            |before: Instrument| !is_same && before.design().parts != instrument.design().parts;
        if before.is_none_or(is_reshaped) {
            self.nodes.clear();
        }
        self.nodes.resize_with(count, Nodes::default);
        // During a drag the engine is always an edit behind.
        let is_current = self.is_heard || session.is_editing();
        for (index, (motion, nodes)) in self.motions.iter_mut().zip(&mut self.nodes).enumerate() {
            let part = instrument.part_of(index);
            if is_current && snapshot.elements.len() == count {
                motion.update(snapshot, &snapshot.elements[index], part, seconds);
            }
            let grid = Nodes::grid_for(part, motion.grid);
            if nodes.grid != grid {
                *nodes = Nodes::new(part, grid);
            }
        }
    }

    /// Takes the pointer's events one by one, so that a click or a strum within a frame is not lost.
    fn listen(&mut self, response: &Response, session: &mut Session, time: f64, seconds: f32) {
        let context = &response.ctx;
        for event in context.input(|input| input.events.clone()) {
            // Moving a fitting of the instrument that plays would drop the draft.
            let handle = match event {
                Event::PointerButton { pos, pressed: true, .. } if session.problem().is_none() => {
                    self.handle_at(pos)
                }
                _ => None,
            };
            let frame = Frame { plan: &self.plan, motions: &self.motions, time, seconds };
            match event {
                Event::PointerButton { pos, button, pressed: true, .. }
                    if matches!(button, PointerButton::Primary | PointerButton::Secondary)
                        && is_over(response, pos) =>
                {
                    self.mouse.release(session, &frame, false);
                    self.mouse.press(session, &frame, (pos, button), handle);
                }
                Event::PointerButton { button, pressed: false, modifiers, .. }
                    if self.mouse.button() == Some(button) =>
                {
                    self.mouse.release(session, &frame, modifiers.shift);
                }
                Event::PointerMoved(point) => self.mouse.drag(session, &frame, point),
                // The window library drops a release that comes after the pointer has left.
                Event::PointerGone => self.mouse.release(session, &frame, false),
                _ => {}
            }
        }
        let frame = Frame { plan: &self.plan, motions: &self.motions, time, seconds };
        self.mouse.tick(session, &frame);
        if self.mouse.is_busy() {
            context.request_repaint();
        }
    }
}

/// Whether a point is on the stage, with no menu or dialog over it.
pub(super) fn is_over(stage: &Response, point: Pos2) -> bool {
    stage.interact_rect.contains(point)
        && stage.ctx.layer_id_at(point).is_none_or(|layer| layer == stage.layer_id)
}
