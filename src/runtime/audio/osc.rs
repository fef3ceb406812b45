//! The audio thread's end of OSC. It remembers what it holds, so that it can always release it.

use std::net::SocketAddr;

use super::render_mode::RenderMode;
use crate::control::{Event, Gesture};
use crate::devices::osc::{Command, Osc, Request};
use crate::engine::Engine;

/// The most notes, bows and fingers that are held. With more, the oldest ends.
const MOST_HOLDS: usize = 256;

struct Hold {
    ending: Request,
    sender: SocketAddr,
    /// Seconds of audio since its sender was heard from.
    quiet_seconds: f32,
}

/// Everything but `new` is real-time safe.
pub(super) struct OscInput {
    holds: Vec<Hold>,
    is_starting: bool,
}

impl OscInput {
    pub fn new() -> Self {
        Self { holds: Vec::with_capacity(MOST_HOLDS), is_starting: false }
    }

    /// Drops the notes that were sent while the audio was stopped, which would all sound at once.
    pub fn restart(&mut self) {
        self.is_starting = true;
    }

    /// Ends the bows and fingers, and leaves the notes.
    pub fn release_gestures(&mut self, engine: &mut Engine) {
        self.release_if(engine, |hold| matches!(hold.ending, Request::Gesture(..)));
    }

    /// Plays what has arrived, before a block of `seconds`.
    pub fn play(&mut self, osc: &Osc, engine: &mut Engine, seconds: f32, mode: RenderMode) {
        let is_stale = osc.take_release();
        let is_muted = std::mem::take(&mut self.is_starting) || is_stale || mode.is_offline();
        // Around a change of instrument, an element's index may be meant for the other one.
        let playing = engine.model().map(|model| model.instrument().identity());
        let is_for_other_model =
            |request| matches!(request, Request::Gesture(_, named) if Some(named) != playing);
        self.release_if(engine, |hold| is_for_other_model(hold.ending));
        for command in osc.commands().filter(|command| !is_for_other_model(command.request)) {
            // A fader's place still holds, however late it comes.
            if !is_muted || matches!(command.request, Request::Move(_)) {
                self.apply(command, engine);
            }
        }
        let timeout = osc.timeout_seconds();
        self.release_if(engine, |hold| is_muted || hold.quiet_seconds >= timeout);
        self.holds.iter_mut().for_each(|hold| hold.quiet_seconds += seconds);
    }

    fn apply(&mut self, Command { request, sender }: Command, engine: &mut Engine) {
        for hold in &mut self.holds {
            // A command-line tool pings from a new port each time.
            if hold.sender == sender
                || (request == Request::Ping && hold.sender.ip() == sender.ip())
            {
                hold.quiet_seconds = 0.0;
            }
        }
        if request == Request::Release {
            return self.release_if(engine, |_| true);
        }
        if let Some(ending) = request.ending() {
            // A key is held once however often it is sent, so it comes up before it goes down again.
            if ending != request && matches!(request, Request::Event(..)) {
                self.release_if(engine, |hold| hold.ending == ending);
            }
            self.holds.retain(|hold| hold.ending != ending);
            if ending != request {
                if self.holds.len() == MOST_HOLDS {
                    send(self.holds.remove(0).ending, engine);
                }
                self.holds.push(Hold { ending, sender, quiet_seconds: 0.0 });
            }
        }
        send(request, engine);
    }

    fn release_if(&mut self, engine: &mut Engine, ends: impl Fn(&Hold) -> bool) {
        self.holds.extract_if(.., |hold| ends(hold)).for_each(|hold| send(hold.ending, engine));
    }
}

fn send(request: Request, engine: &mut Engine) {
    match request {
        // The only controller is the sustain pedal, which has no channel of its own, and so is every channel's.
        Request::Event(Event::Controller { number, value, .. }) => {
            (0..16).for_each(|channel| engine.send(Event::Controller { channel, number, value }));
        }
        Request::Event(event) => engine.send(event),
        Request::Gesture(gesture, _) => engine.gesture(gesture),
        Request::Move(axes) => {
            let moves = axes.into_iter().flatten();
            moves.for_each(|(control, value)| engine.gesture(Gesture::Move { control, value }));
        }
        Request::Set(..) | Request::Release | Request::Ping => {}
    }
}
