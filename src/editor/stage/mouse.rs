//! Turns the pointer into gestures and edits.

use egui::{PointerButton, Pos2};

use super::handles::Handle;
use super::lines::{FRETS, stopped_length};
use super::motion::Motion;
use super::plan::{Figure, Plan};
use crate::control::Gesture;
use crate::editor::session::{EDIT_INTERVAL, Session};
use crate::instrument::{Action, Instrument, Kind, Play};

/// Points that the pointer moves before a press becomes a drag.
const SLACK: f32 = 4.0;
/// Points a second that give an ordinary stroke, or an ordinary strum.
const USUAL_PACE: f32 = 420.0;
/// Seconds in which a bow takes up the pointer's speed, and gives it up. The second carries the
/// note through a change of direction.
const BOW_LAG: [f32; 2] = [0.03, 0.22];
/// The mouse's bows, apart from a Morph's.
const HANDS: std::ops::Range<u8> = 240..250;
const CLICK_VELOCITY: f32 = 0.78;

#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(super) enum Tool {
    /// Plays each element the way it is made to be played.
    #[default]
    Auto,
    Bow,
    Pluck,
    Strike,
    Stop,
    Damp,
}

/// What one frame knows of the stage.
pub(super) struct Surroundings<'a> {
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
enum Act {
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
    act: Option<(Act, PointerButton)>,
    last: Pos2,
    /// Points moved since the last frame.
    travelled: f32,
    /// Bows that were left playing.
    latched: Vec<Bow>,
    /// Strings with a finger left on them, and how far up.
    stops: Vec<(usize, f32)>,
}

impl Tool {
    /// What it does to an element. `Auto` stands for the element's own way.
    pub(super) fn on(self, instrument: &Instrument, element: usize) -> Self {
        let part = instrument.part_of(element);
        match (self, part.exciter()) {
            (Self::Auto, action) if action.is_bowed() && part.play() != Play::None => Self::Bow,
            (Self::Auto, Action::Hammer) => Self::Strike,
            (Self::Auto, _) if part.kind() == Kind::String => Self::Pluck,
            (Self::Auto, _) => Self::Strike,
            (tool, _) => tool,
        }
    }
}

impl Mouse {
    /// Forgets what it holds, once the engine has let go of it.
    pub(super) fn let_go(&mut self) {
        *self = Self { tool: self.tool, ..Self::default() };
    }

    pub(super) fn is_busy(&self) -> bool {
        self.act.is_some()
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
        self.act.as_ref().map(|(_, button)| *button)
    }

    pub(super) fn is_stopping(&self) -> bool {
        self.tool == Tool::Stop || matches!(self.act, Some((Act::Stopping { .. }, _)))
    }

    /// The instrument as it was when a drag began, the fitting, and where it is now.
    pub(super) fn dragged(&self) -> Option<(&Instrument, Handle, [f32; 2])> {
        match &self.act {
            Some((Act::Moving { handle, original, at: Some(at), .. }, _)) => {
                Some((original, *handle, *at))
            }
            _ => None,
        }
    }

    pub(super) fn press(
        &mut self,
        session: &Session,
        around: &Surroundings,
        (point, button): (Pos2, PointerButton),
        handle: Option<Handle>,
    ) {
        let (instrument, element) = (session.instrument(), around.plan.element_at(point));
        let tool = if button == PointerButton::Secondary { Tool::Stop } else { self.tool };
        (self.last, self.travelled) = (point, 0.0);
        let act = match (tool, element, handle) {
            (Tool::Stop, Some(element), _)
                if instrument.part_of(element).kind() == Kind::String =>
            {
                let fret = semitones(around, element, point).round();
                let is_there =
                    |&(own, stop): &(usize, f32)| own == element && (stop - fret).abs() < 0.75;
                let stop = (fret > 0.0 && !self.stops.iter().any(is_there)).then_some(fret);
                self.stop(session, element, stop);
                Act::Stopping { element, start: Some(point) }
            }
            (Tool::Stop, ..) => return,
            (_, _, Some(handle)) => Act::Moving {
                handle,
                original: instrument.clone(),
                start: point,
                at: None,
                edited: 0.0,
            },
            (Tool::Damp, ..) => Act::Damping(None),
            (_, Some(element), _) if tool.on(instrument, element) == Tool::Bow => {
                Act::Poised { element, start: point }
            }
            (_, Some(element), _) => {
                self.sound(session, around, element, point, CLICK_VELOCITY);
                Act::Strumming { pressed: Some(element) }
            }
            (_, None, _) => Act::Strumming { pressed: None },
        };
        self.act = Some((act, button));
        if tool == Tool::Damp {
            self.drag(session, around, point);
        }
    }

    pub(super) fn drag(&mut self, session: &Session, around: &Surroundings, point: Pos2) {
        let Some((mut act, button)) = self.act.take() else { return };
        let from = std::mem::replace(&mut self.last, point);
        self.travelled += from.distance(point);
        match &mut act {
            &mut Act::Poised { element, start } if start.distance(point) > SLACK => {
                let hand = self.take_hand(session, around, element, start);
                act = Act::Bowing(Bow {
                    element,
                    hand,
                    at: place(around, element, point),
                    speed: 0.2,
                });
            }
            Act::Poised { .. } => {}
            Act::Bowing(bow) => bow.at = place(around, bow.element, point),
            Act::Strumming { pressed } => {
                self.strum(session, around, [from, point], *pressed);
                pressed.take_if(|element| !around.plan.figures[*element].contains(point));
            }
            Act::Stopping { element, start } => {
                start.take_if(|start| start.distance(point) > SLACK);
                if start.is_none() {
                    self.stop(session, *element, Some(semitones(around, *element, point)));
                }
            }
            Act::Damping(damped) => {
                let under = around.plan.element_at(point);
                if under != *damped {
                    damp(session, std::mem::replace(damped, under), 0.0);
                    damp(session, under, 1.0);
                }
            }
            Act::Moving { handle, original, start, at, .. } => {
                let figure =
                    handle.place(original).and_then(|place| around.plan.figures.get(place.element));
                if let Some(figure) = figure.filter(|_| at.is_some() || start.distance(point) > 2.0)
                {
                    *at = Some(figure.place(point).map(|at| at.clamp(0.01, 0.99)));
                }
            }
        }
        self.act = Some((act, button));
    }

    /// Does what goes on from frame to frame, whether or not the pointer moves.
    pub(super) fn tick(&mut self, session: &mut Session, around: &Surroundings) {
        let pace = std::mem::take(&mut self.travelled) / around.seconds / USUAL_PACE;
        match &mut self.act {
            Some((Act::Bowing(bow), _)) => {
                let wanted = (0.5 * pace.sqrt()).min(0.9);
                let lag = BOW_LAG[usize::from(wanted < bow.speed)];
                bow.speed += (wanted - bow.speed) * (1.0 - (-around.seconds / lag).exp());
                play(session, bow);
            }
            Some((Act::Moving { handle, original, at: Some(at), edited, .. }, _))
                if around.time - *edited >= EDIT_INTERVAL =>
            {
                *edited = around.time;
                edit(session, *handle, original, *at);
            }
            _ => {}
        }
    }

    /// With `latches`, a bow is left playing.
    pub(super) fn release(&mut self, session: &mut Session, around: &Surroundings, latches: bool) {
        match self.act.take().map(|(act, _)| act) {
            Some(Act::Poised { element, start }) => match self.latched_near(around, element, start)
            {
                Some(bow) => lift(session, &bow),
                None if latches => {
                    let hand = self.take_hand(session, around, element, start);
                    self.latch(
                        session,
                        Bow { element, hand, at: place(around, element, start), speed: 0.5 },
                    );
                }
                None => self.sound(session, around, element, start, CLICK_VELOCITY),
            },
            Some(Act::Bowing(bow)) if latches => {
                self.latch(session, Bow { speed: bow.speed.max(0.3), ..bow })
            }
            Some(Act::Bowing(bow)) => lift(session, &bow),
            Some(Act::Damping(damped)) => damp(session, damped, 0.0),
            Some(Act::Moving { handle, original, at: Some(at), .. }) => {
                edit(session, handle, &original, at);
                session.finish_edit();
            }
            Some(Act::Moving { start, .. }) => {
                let under = around.plan.element_at(start);
                under.iter().for_each(|&element| {
                    self.sound(session, around, element, start, CLICK_VELOCITY)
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
    fn latched_near(&mut self, around: &Surroundings, element: usize, point: Pos2) -> Option<Bow> {
        let figure = around.plan.figures.get(element)?;
        let is_near = |bow: &Bow| {
            !matches!(figure, Figure::Sheet(_)) || figure.point(bow.at).distance(point) < 18.0
        };
        let index = self.latched.iter().position(|bow| bow.element == element && is_near(bow))?;
        Some(self.latched.remove(index))
    }

    /// The hand of the latched bow at a point, or else a free one, or else the oldest.
    fn take_hand(
        &mut self,
        session: &Session,
        around: &Surroundings,
        element: usize,
        point: Pos2,
    ) -> u8 {
        let near = self.latched_near(around, element, point).map(|bow| bow.hand);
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
        around: &Surroundings,
        [from, to]: [Pos2; 2],
        spared: Option<usize>,
    ) {
        let pace = self.travelled / around.seconds / USUAL_PACE;
        let velocity = (0.45 + 0.2 * pace.sqrt()).min(1.0);
        for course in around.plan.runs.iter().flat_map(|run| &run.courses) {
            let figure = around.plan.figures[course.start];
            let Figure::Line { foot, .. } = figure else { continue };
            let when = (foot.x - from.x) / (to.x - from.x);
            let is_crossed = when > 0.0 && when <= 1.0;
            if is_crossed && spared != Some(course.start) && figure.contains(from.lerp(to, when)) {
                self.sound(session, around, course.start, from.lerp(to, when), velocity);
            }
        }
    }

    fn sound(
        &self,
        session: &Session,
        around: &Surroundings,
        element: usize,
        point: Pos2,
        velocity: f32,
    ) {
        let at = Some(place(around, element, point));
        let is_string = session.instrument().part_of(element).kind() == Kind::String;
        session.gesture(match self.tool.on(session.instrument(), element) {
            Tool::Pluck => Gesture::Pluck { element, at, velocity },
            Tool::Bow if is_string => Gesture::Pluck { element, at, velocity },
            _ => Gesture::Strike { element, at, velocity },
        });
    }
}

/// The place for a gesture: on a string, along its sounding length.
fn place(around: &Surroundings, element: usize, point: Pos2) -> [f32; 2] {
    let [along, across] = around.plan.figures[element].place(point);
    [along / around.motions[element].length.min(1.0), across].map(|at| at.clamp(0.04, 0.96))
}

fn semitones(around: &Surroundings, element: usize, point: Pos2) -> f32 {
    let length = around.plan.figures[element].place(point)[0];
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
