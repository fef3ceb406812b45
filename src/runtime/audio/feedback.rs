//! Turns the envelopes of the pickups that feed back into MIDI controllers and a rumble.

use crate::control::Event;
use crate::engine::Engine;

/// At most 100 messages a second for each controller: a tenth of what a MIDI cable carries.
const INTERVAL_SECONDS: f32 = 0.01;
/// A controller rises from 0 to 127 over this many dB below full scale.
const SPAN_DECIBELS: f32 = 60.0;

pub(super) struct Feedback {
    /// The last value of each controller.
    sent: [u8; 128],
    /// Seconds of audio until the next update.
    wait: f32,
}

impl Feedback {
    pub fn new() -> Self {
        Self { sent: [0; 128], wait: 0.0 }
    }

    /// Comes before a block of `seconds`. If an update is due, sends the controllers that have
    /// changed, and returns the highest of all, from 0 to 1.
    pub fn update(
        &mut self,
        engine: &Engine,
        seconds: f32,
        mut out: impl FnMut(Event),
    ) -> Option<f32> {
        if self.wait > 0.0 {
            self.wait -= seconds;
            return None;
        }
        self.wait = INTERVAL_SECONDS - seconds;
        // A controller that the instrument no longer has goes back to 0.
        let mut values = [0u8; 128];
        for (number, envelope) in engine.feedback() {
            let level = (1.0 + 20.0 * envelope.log10() / SPAN_DECIBELS).clamp(0.0, 1.0);
            let value = &mut values[usize::from(number & 127)];
            *value = (*value).max((127.0 * level).round() as u8);
        }
        if values != self.sent {
            let changes = (0..).zip(values).filter(|&(n, value)| value != self.sent[n as usize]);
            changes
                .for_each(|(number, value)| out(Event::Controller { channel: 0, number, value }));
            self.sent = values;
        }
        Some(f32::from(values.into_iter().fold(0, u8::max)) / 127.0)
    }
}
