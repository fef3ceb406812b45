//! Turns the pointer into gestures and edits.

use egui::{PointerButton, Pos2};

use super::handles::Handle;
use super::lines::{FRETS, stopped_length};
use super::motion::Motion;
use super::plan::{Figure, Plan};
use super::tool::Tool;
use crate::control::Gesture;
use crate::editor::session::{EDIT_INTERVAL, Session};
use crate::instrument::{Instrument, Kind};

/// Points that the pointer moves before a press becomes a drag.
const DRAG_THRESHOLD: f32 = 4.0;
/// Points a second that give an ordinary stroke, or an ordinary strum.
const USUAL_SPEED: f32 = 420.0;
/// Seconds in which a bow takes up the pointer's speed, and gives it up. The second carries the
/// note through a change of direction.
const BOW_LAG: [f32; 2] = [0.03, 0.22];
/// The mouse's bows, apart from a Morph's.
const HANDS: std::ops::Range<u8> = 240..250;
const CLICK_VELOCITY: f32 = 0.78;

/// The stage's layout and clock in one frame.
pub(super) struct Frame<'a> {
    pub(super) plan: &'a Plan,
    pub(super) motions: &'a [Motion],
    /// Seconds since the window opened, and since the last frame.
    pub(super) time: f64,
    pub(super) seconds: f32,
}

#[derive(Clone, Copy, Debug)]
struct Bow {
    element: usize,
    hand: u8,
    at: [f32; 2],
    speed: f32,
}

#[derive(Debug)]
enum Drag {
    /// On something to bow. If the pointer is let go without moving, it plucks instead.
    Poised {
        element: usize,
        start: Pos2,
    },
    Bowing(Bow),
    /// The course that sounded under the press is silent until the pointer has left its lane.
    Strumming {
        pressed: Option<usize>,
    },
    Stopping {
        element: usize,
        start: Option<Pos2>,
    },
    Damping(Option<usize>),
    /// Each edit is made to `original`, in which `handle` keeps its meaning.
    Moving {
        handle: Handle,
        original: Instrument,
        start: Pos2,
        at: Option<[f32; 2]>,
        edited: f64,
    },
}

#[derive(Debug, Default)]
pub(super) struct Mouse {
    pub(super) tool: Tool,
    drag: Option<(Drag, PointerButton)>,
    last: Pos2,
    /// Points moved since the last frame.
    travelled: f32,
    /// Bows that were left playing.
    latched: Vec<Bow>,
    /// Strings with a finger left on them, and how far up.
    stops: Vec<(usize, f32)>,
}

impl Mouse {
    /// Forgets its bows and fingers, once the engine has released them.
    pub(super) fn release_all(&mut self) {
        *self = Self { tool: self.tool, ..Self::default() };
    }

    pub(super) fn is_busy(&self) -> bool {
        self.drag.is_some()
    }

    pub(super) fn has_left_any(&self) -> bool {
        !self.latched.is_empty() || !self.stops.is_empty()
    }

    /// Puts the bows and fingers that were left back on, since a silent model hands none on to its
    /// edited successor.
    pub(super) fn restore(&self, session: &Session) {
        self.latched.iter().for_each(|bow| play(session, bow));
        for &(element, semitones) in &self.stops {
            session.gesture(Gesture::Stop { element, semitones: Some(semitones) });
        }
    }

    pub(super) fn button(&self) -> Option<PointerButton> {
        self.drag.as_ref().map(|(_, button)| *button)
    }

    pub(super) fn is_stopping(&self) -> bool {
        self.tool == Tool::Stop || matches!(self.drag, Some((Drag::Stopping { .. }, _)))
    }

    /// The instrument as it was when a drag began, the fitting, and where it is now.
    pub(super) fn dragged(&self) -> Option<(&Instrument, Handle, [f32; 2])> {
        match &self.drag {
            Some((Drag::Moving { handle, original, at: Some(at), .. }, _)) => {
                Some((original, *handle, *at))
            }
            _ => None,
        }
    }

    pub(super) fn press(
        &mut self,
        session: &Session,
        frame: &Frame,
        (point, button): (Pos2, PointerButton),
        handle: Option<Handle>,
    ) {
        let (instrument, element) = (session.instrument(), frame.plan.element_at(point));
        let tool = if button == PointerButton::Secondary { Tool::Stop } else { self.tool };
        (self.last, self.travelled) = (point, 0.0);
        let drag = match (tool, element, handle) {
            (Tool::Stop, Some(element), _)
                if instrument.part_of(element).kind() == Kind::String =>
            {
                let fret = semitones(frame, element, point).round();
                let is_there =
                    |&(own, stop): &(usize, f32)| own == element && (stop - fret).abs() < 0.75;
                let stop = (fret > 0.0 && !self.stops.iter().any(is_there)).then_some(fret);
                self.stop(session, element, stop);
                Drag::Stopping { element, start: Some(point) }
            }
            (Tool::Stop, ..) => return,
            (_, _, Some(handle)) => Drag::Moving {
                handle,
                original: instrument.clone(),
                start: point,
                at: None,
                edited: 0.0,
            },
            (Tool::Damp, ..) => Drag::Damping(None),
            (_, Some(element), _) if tool.on(instrument, element) == Tool::Bow => {
                Drag::Poised { element, start: point }
            }
            (_, Some(element), _) => {
                self.sound(session, frame, element, point, CLICK_VELOCITY);
                Drag::Strumming { pressed: Some(element) }
            }
            (_, None, _) => Drag::Strumming { pressed: None },
        };
        self.drag = Some((drag, button));
        if tool == Tool::Damp {
            self.drag(session, frame, point);
        }
    }

    pub(super) fn drag(&mut self, session: &Session, frame: &Frame, point: Pos2) {
        let Some((mut drag, button)) = self.drag.take() else { return };
        let from = std::mem::replace(&mut self.last, point);
        self.travelled += from.distance(point);
        match &mut drag {
            &mut Drag::Poised { element, start } if start.distance(point) > DRAG_THRESHOLD => {
                let hand = self.take_hand(session, frame, element, start);
                drag = Drag::Bowing(Bow {
                    element,
                    hand,
                    at: place(frame, element, point),
                    speed: 0.2,
                });
            }
            Drag::Poised { .. } => {}
            Drag::Bowing(bow) => bow.at = place(frame, bow.element, point),
            Drag::Strumming { pressed } => {
                self.strum(session, frame, [from, point], *pressed);
                pressed.take_if(|element| !frame.plan.figures[*element].contains(point));
            }
            Drag::Stopping { element, start } => {
                start.take_if(|start| start.distance(point) > DRAG_THRESHOLD);
                if start.is_none() {
                    self.stop(session, *element, Some(semitones(frame, *element, point)));
                }
            }
            Drag::Damping(damped) => {
                let under = frame.plan.element_at(point);
                if under != *damped {
                    damp(session, std::mem::replace(damped, under), 0.0);
                    damp(session, under, 1.0);
                }
            }
            Drag::Moving { handle, original, start, at, .. } => {
                let figure =
                    handle.place(original).and_then(|place| frame.plan.figures.get(place.element));
                if let Some(figure) = figure.filter(|_| at.is_some() || start.distance(point) > 2.0)
                {
                    *at = Some(figure.place(point).map(|at| at.clamp(0.01, 0.99)));
                }
            }
        }
        self.drag = Some((drag, button));
    }

    /// Keeps a bow moving, or a dragged fitting edited, whether or not the pointer moves.
    pub(super) fn tick(&mut self, session: &mut Session, frame: &Frame) {
        let relative_speed = std::mem::take(&mut self.travelled) / frame.seconds / USUAL_SPEED;
        match &mut self.drag {
            Some((Drag::Bowing(bow), _)) => {
                let wanted = (0.5 * relative_speed.sqrt()).min(0.9);
                let lag = BOW_LAG[usize::from(wanted < bow.speed)];
                bow.speed += (wanted - bow.speed) * (1.0 - (-frame.seconds / lag).exp());
                play(session, bow);
            }
            Some((Drag::Moving { handle, original, at: Some(at), edited, .. }, _))
                if frame.time - *edited >= EDIT_INTERVAL =>
            {
                *edited = frame.time;
                edit(session, *handle, original, *at);
            }
            _ => {}
        }
    }

    /// With `latches`, a bow is left playing.
    pub(super) fn release(&mut self, session: &mut Session, frame: &Frame, latches: bool) {
        match self.drag.take().map(|(drag, _)| drag) {
            Some(Drag::Poised { element, start }) => match self.latched_near(frame, element, start)
            {
                Some(bow) => lift(session, &bow),
                None if latches => {
                    let hand = self.take_hand(session, frame, element, start);
                    self.latch(
                        session,
                        Bow { element, hand, at: place(frame, element, start), speed: 0.5 },
                    );
                }
                None => self.sound(session, frame, element, start, CLICK_VELOCITY),
            },
            Some(Drag::Bowing(bow)) if latches => {
                self.latch(session, Bow { speed: bow.speed.max(0.3), ..bow })
            }
            Some(Drag::Bowing(bow)) => lift(session, &bow),
            Some(Drag::Damping(damped)) => damp(session, damped, 0.0),
            Some(Drag::Moving { handle, original, at: Some(at), .. }) => {
                edit(session, handle, &original, at);
                session.finish_edit();
            }
            Some(Drag::Moving { start, .. }) => {
                let under = frame.plan.element_at(start);
                under.iter().for_each(|&element| {
                    self.sound(session, frame, element, start, CLICK_VELOCITY)
                });
            }
            _ => {}
        }
    }

    fn latch(&mut self, session: &Session, bow: Bow) {
        play(session, &bow);
        self.latched.push(bow);
    }

    /// Takes from the latched bows the one on a string, or the one under a point of a surface.
    fn latched_near(&mut self, frame: &Frame, element: usize, point: Pos2) -> Option<Bow> {
        let figure = frame.plan.figures.get(element)?;
        let is_near = |bow: &Bow| {
            !matches!(figure, Figure::Sheet(_)) || figure.point(bow.at).distance(point) < 18.0
        };
        let index = self.latched.iter().position(|bow| bow.element == element && is_near(bow))?;
        Some(self.latched.remove(index))
    }

    /// The hand of the latched bow at a point, or else a free one, or else the oldest.
    fn take_hand(&mut self, session: &Session, frame: &Frame, element: usize, point: Pos2) -> u8 {
        let near = self.latched_near(frame, element, point).map(|bow| bow.hand);
        let is_free = |hand: &u8| self.latched.iter().all(|bow| bow.hand != *hand);
        near.or(HANDS.into_iter().find(is_free)).unwrap_or_else(|| {
            let oldest = self.latched.remove(0);
            lift(session, &oldest);
            oldest.hand
        })
    }

    fn stop(&mut self, session: &Session, element: usize, semitones: Option<f32>) {
        self.stops.retain(|(own, _)| *own != element);
        self.stops.extend(semitones.map(|semitones| (element, semitones)));
        session.gesture(Gesture::Stop { element, semitones });
    }

    /// Sounds each course that the pointer has crossed.
    fn strum(
        &self,
        session: &Session,
        frame: &Frame,
        [from, to]: [Pos2; 2],
        spared: Option<usize>,
    ) {
        let relative_speed = self.travelled / frame.seconds / USUAL_SPEED;
        let velocity = (0.45 + 0.2 * relative_speed.sqrt()).min(1.0);
        for course in frame.plan.runs.iter().flat_map(|run| &run.courses) {
            let figure = frame.plan.figures[course.start];
            let Figure::Line { foot, .. } = figure else { continue };
            let when = (foot.x - from.x) / (to.x - from.x);
            let is_crossed = when > 0.0 && when <= 1.0;
            if is_crossed && spared != Some(course.start) && figure.contains(from.lerp(to, when)) {
                self.sound(session, frame, course.start, from.lerp(to, when), velocity);
            }
        }
    }

    fn sound(&self, session: &Session, frame: &Frame, element: usize, point: Pos2, velocity: f32) {
        let at = Some(place(frame, element, point));
        let is_string = session.instrument().part_of(element).kind() == Kind::String;
        session.gesture(match self.tool.on(session.instrument(), element) {
            Tool::Pluck => Gesture::Pluck { element, at, velocity },
            Tool::Bow if is_string => Gesture::Pluck { element, at, velocity },
            _ => Gesture::Strike { element, at, velocity },
        });
    }
}

/// The place for a gesture: on a string, along its sounding length.
fn place(frame: &Frame, element: usize, point: Pos2) -> [f32; 2] {
    let [along, across] = frame.plan.figures[element].place(point);
    [along / frame.motions[element].length.min(1.0), across].map(|at| at.clamp(0.04, 0.96))
}

fn semitones(frame: &Frame, element: usize, point: Pos2) -> f32 {
    let length = frame.plan.figures[element].place(point)[0];
    -12.0 * length.clamp(stopped_length(f32::from(FRETS + 12)), 1.0).log2()
}

fn play(session: &Session, &Bow { element, hand, at, speed }: &Bow) {
    session.gesture(Gesture::Bow { element, hand, at, speed, force: 1.0 });
}

fn lift(session: &Session, &Bow { element, hand, .. }: &Bow) {
    session.gesture(Gesture::Lift { element, hand });
}

fn damp(session: &Session, element: Option<usize>, amount: f32) {
    element.into_iter().for_each(|element| session.gesture(Gesture::Damp { element, amount }));
}

fn edit(session: &mut Session, handle: Handle, original: &Instrument, at: [f32; 2]) {
    if let Some(Err(error)) = handle.moved(original, at).map(|design| session.edit(design)) {
        session.report(error);
    }
}
