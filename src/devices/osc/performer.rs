//! The audio thread's end of OSC. It remembers what it holds, so that it can always let go.

use std::net::SocketAddr;
use std::sync::atomic::Ordering;

use super::message::Act;
use super::{Command, Osc};
use crate::control::Gesture;
use crate::engine::Engine;

/// Notes, bows and fingers. With more, the oldest ends.
const MOST_HOLDS: usize = 256;

struct Hold {
    ending: Act,
    sender: SocketAddr,
    /// Seconds of audio since its sender was heard from.
    quiet_seconds: f32,
}

/// Everything but `new` is real-time safe.
pub(in crate::devices) struct Performer {
    holds: Vec<Hold>,
    is_starting: bool,
}

impl Performer {
    pub fn new() -> Self {
        Self { holds: Vec::with_capacity(MOST_HOLDS), is_starting: false }
    }

    /// For when audio starts again: the notes sent meanwhile would all sound at once.
    pub fn start_over(&mut self) {
        self.is_starting = true;
    }

    /// Ends the bows and fingers, and leaves the notes.
    pub fn lift_hands(&mut self, engine: &mut Engine) {
        self.let_go(engine, |hold| matches!(hold.ending, Act::Gesture(..)));
    }

    /// Plays what has arrived, before a block of `seconds`.
    pub fn perform(&mut self, osc: &Osc, engine: &mut Engine, seconds: f32, is_live: bool) {
        let line = &osc.line;
        let is_stale = line.must_let_go.load(Ordering::Relaxed)
            && line.must_let_go.swap(false, Ordering::Acquire);
        let sits_out = std::mem::take(&mut self.is_starting) || is_stale || !is_live;
        // Around a change of instrument, an element's index may be meant for the other one.
        let playing = engine.model().map(|model| model.instrument().identity());
        let is_astray = |act| matches!(act, Act::Gesture(_, named) if Some(named) != playing);
        self.let_go(engine, |hold| is_astray(hold.ending));
        for command in line.commands.drain().filter(|command| !is_astray(command.act)) {
            // A fader's place still holds, however late it comes.
            if !sits_out || matches!(command.act, Act::Move(_)) {
                self.obey(command, engine);
            }
        }
        let timeout = line.timeout_seconds.load(Ordering::Relaxed);
        self.let_go(engine, |hold| sits_out || hold.quiet_seconds >= timeout);
        self.holds.iter_mut().for_each(|hold| hold.quiet_seconds += seconds);
    }

    fn obey(&mut self, Command { act, sender }: Command, engine: &mut Engine) {
        for hold in &mut self.holds {
            // A command-line tool pings from a new port each time.
            if hold.sender == sender || (act == Act::Ping && hold.sender.ip() == sender.ip()) {
                hold.quiet_seconds = 0.0;
            }
        }
        if act == Act::Release {
            return self.let_go(engine, |_| true);
        }
        if let Some(ending) = act.ending() {
            self.holds.retain(|hold| hold.ending != ending);
            if ending != act {
                if self.holds.len() == MOST_HOLDS {
                    play(self.holds.remove(0).ending, engine);
                }
                self.holds.push(Hold { ending, sender, quiet_seconds: 0.0 });
            }
        }
        play(act, engine);
    }

    fn let_go(&mut self, engine: &mut Engine, ends: impl Fn(&Hold) -> bool) {
        self.holds.extract_if(.., |hold| ends(hold)).for_each(|hold| play(hold.ending, engine));
    }
}

fn play(act: Act, engine: &mut Engine) {
    match act {
        Act::Event(event) => engine.send(event),
        Act::Gesture(gesture, _) => engine.gesture(gesture),
        Act::Move(axes) => {
            let moves = axes.into_iter().flatten();
            moves.for_each(|(control, value)| engine.gesture(Gesture::Move { control, value }));
        }
        Act::Set(..) | Act::Release | Act::Ping => {}
    }
}
