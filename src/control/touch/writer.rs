//! Spells strokes as MPE: a note on a channel of its own for each, with controllers to say what
//! kind of stroke it is.
//!
//! VST3 delivers all of one sample's controllers before its notes, so nothing here depends on
//! their order: a note never starts and ends in one block, and a held stroke's channel rests for
//! a block before it is used again.

use super::stroke::{
    BEND_STEPS, CROSS_CONTROLLER, Held, KIND_CONTROLLER, POSITION_CONTROLLER, Stroke,
    TWIN_CONTROLLER, to_level,
};
use crate::control::Event;

/// Long enough to be seen and picked up in a piano roll. Its end damps nothing.
const TAP_SECONDS: f32 = 0.06;

#[derive(Clone, Copy, Default)]
enum Use {
    #[default]
    Free,
    Resting,
    Held {
        slot: usize,
        stroke: Stroke,
    },
    Tap {
        key: u8,
        seconds: f32,
    },
}

#[derive(Default)]
pub(crate) struct TakeWriter {
    /// The first is MPE's master channel, and stays free.
    channels: [Use; 16],
}

impl TakeWriter {
    /// Writes what has changed at the start of a block that lasts `seconds`. Taps for which no
    /// channel is left are not asked for, and so wait for the next block.
    pub fn write(
        &mut self,
        held: &Held,
        mut next_tap: impl FnMut() -> Option<Stroke>,
        seconds: f32,
        out: &mut impl FnMut(Event),
    ) {
        let mut unsent = *held;
        for (channel, its_use) in (0..).zip(&mut self.channels) {
            *its_use = match *its_use {
                Use::Held { slot, stroke } => match unsent[slot].take_if(|now| now.is_like(stroke))
                {
                    Some(now) => {
                        express(channel, Some(stroke), now, out);
                        Use::Held { slot, stroke: now }
                    }
                    None => end(channel, stroke.key, out),
                },
                Use::Tap { key, seconds } if seconds >= TAP_SECONDS => end(channel, key, out),
                Use::Resting => Use::Free,
                unchanged => unchanged,
            };
        }
        for (slot, stroke) in unsent.into_iter().enumerate() {
            if let Some((stroke, channel)) = stroke.zip(self.spare_channel()) {
                self.start(channel, stroke, Use::Held { slot, stroke }, out);
            }
        }
        while let Some(channel) = self.spare_channel()
            && let Some(stroke) = next_tap()
        {
            self.start(channel, stroke, Use::Tap { key: stroke.key, seconds: 0.0 }, out);
        }
        for its_use in &mut self.channels {
            if let Use::Tap { seconds: age, .. } = its_use {
                *age += seconds;
            }
        }
    }

    /// Makes the next block end every held note and begin it again, for a listener that is new.
    pub fn start_over(&mut self) {
        for its_use in &mut self.channels {
            if let Use::Held { stroke, .. } = *its_use {
                *its_use = Use::Tap { key: stroke.key, seconds: TAP_SECONDS };
            }
        }
    }

    /// The highest free channel, since keyboards start from the lowest; or else the oldest tap's.
    fn spare_channel(&self) -> Option<u8> {
        let worth = |channel: u8| match self.channels[usize::from(channel)] {
            Use::Free => Some((channel, f32::INFINITY)),
            Use::Tap { seconds, .. } if seconds > 0.0 => Some((channel, seconds)),
            _ => None,
        };
        (1..16).filter_map(worth).max_by(|a, b| a.1.total_cmp(&b.1)).map(|(channel, _)| channel)
    }

    fn start(&mut self, channel: u8, stroke: Stroke, new: Use, out: &mut impl FnMut(Event)) {
        let old = std::mem::replace(&mut self.channels[usize::from(channel)], new);
        if let Use::Tap { key, .. } = old {
            out(Event::NoteOff { channel, key });
        }
        out(Event::Controller { channel, number: KIND_CONTROLLER, value: stroke.kind });
        out(Event::Controller { channel, number: TWIN_CONTROLLER, value: stroke.twin });
        express(channel, None, stroke, out);
        out(Event::NoteOn { channel, key: stroke.key, velocity: to_level(stroke.pressure.max(1)) });
    }
}

fn express(channel: u8, old: Option<Stroke>, new: Stroke, out: &mut impl FnMut(Event)) {
    if old.is_none_or(|old| old.stop != new.stop) {
        out(Event::PitchBend { channel, value: f32::from(new.stop) / BEND_STEPS });
    }
    if old.is_none_or(|old| old.position != new.position) {
        out(Event::Controller { channel, number: POSITION_CONTROLLER, value: new.position });
    }
    if old.is_none_or(|old| old.cross != new.cross) {
        out(Event::Controller { channel, number: CROSS_CONTROLLER, value: new.cross });
    }
    if old.is_none_or(|old| old.pressure != new.pressure) {
        out(Event::ChannelPressure { channel, value: to_level(new.pressure) });
    }
}

fn end(channel: u8, key: u8, out: &mut impl FnMut(Event)) -> Use {
    out(Event::NoteOff { channel, key });
    // A host that chases controllers would otherwise make a stroke of some later, ordinary note.
    out(Event::Controller { channel, number: KIND_CONTROLLER, value: 0 });
    Use::Resting
}
