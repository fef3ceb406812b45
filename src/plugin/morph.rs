//! Plays the live Morph into the engine and out to the host, except during a bounce.

use std::time::Instant;

use nice_plug::context::PluginApi;
use nice_plug::midi::{Channel, Key, NoteEvent, VoiceID};
use nice_plug::prelude::ProcessContext;

use super::Bourdon;
use crate::devices::morph::{Morph, Performer};
use crate::engine::Engine;
use crate::play::Event;

/// A host that renders this much faster than the clock is bouncing.
const FASTEST_LIVE_PACE: f32 = 1.25;
/// The most that a bounce can owe, and that live playing can save against a host's bursts.
const SLACK_SECONDS: (f32, f32) = (-0.25, 1.0);

pub(super) struct LiveMorph {
    performer: Performer,
    sample_rate: f32,
    declared_offline: bool,
    /// How far the clock is ahead of the audio since activation.
    slack_seconds: f32,
    /// When the last block began, and how long it lasted.
    last_block: Option<(Instant, f32)>,
}

impl LiveMorph {
    pub(super) fn new(morph: &Morph) -> Self {
        Self {
            performer: Performer::new(morph),
            sample_rate: 1.0,
            declared_offline: false,
            slack_seconds: 0.0,
            last_block: None,
        }
    }

    pub(super) fn activate(&mut self, sample_rate: f32, declared_offline: bool) {
        (self.sample_rate, self.declared_offline) = (sample_rate, declared_offline);
        (self.slack_seconds, self.last_block) = (0.0, None);
    }

    /// The host is starting to process again.
    pub(super) fn restart(&mut self) {
        self.performer.start_over();
    }

    /// Comes before a block of `frames` is rendered. Returns whether that block is live.
    pub(super) fn play(
        &mut self,
        frames: usize,
        engine: &mut Engine,
        context: &mut impl ProcessContext<Bourdon>,
    ) -> bool {
        let seconds = frames as f32 / self.sample_rate;
        // nice-plug tells a VST3 the mode of the set-up before last. Believing it would let the
        // Morph into a bounce, and then leave it dead for the set.
        let is_live = match context.plugin_api() {
            PluginApi::Vst3 => self.keeps_to_the_clock(Instant::now(), seconds),
            _ => !self.declared_offline,
        };
        let out = |event| {
            engine.touch(event);
            // A host that takes no MIDI from its plugins has no use for the take.
            note_event(event).map(|event| context.try_send_event(event));
        };
        match is_live {
            true => self.performer.perform(seconds, out),
            false => self.performer.sit_out(seconds, out),
        }
        is_live
    }

    /// A bounce is known from its first block, since a host starts with no slack and must earn it.
    fn keeps_to_the_clock(&mut self, now: Instant, seconds: f32) -> bool {
        if let Some((began, lasted)) = self.last_block.replace((now, seconds)) {
            let earned = FASTEST_LIVE_PACE * (now - began).as_secs_f32() - lasted;
            self.slack_seconds =
                (self.slack_seconds + earned).clamp(SLACK_SECONDS.0, SLACK_SECONDS.1);
        }
        self.slack_seconds > 0.0
    }
}

pub(super) fn note_event(event: Event) -> Option<NoteEvent<()>> {
    let (timing, voice_id) = (0, VoiceID::Wildcard);
    Some(match event {
        Event::NoteOn { channel, key, velocity } => {
            let (channel, key) = (Channel::Number(channel), Key::Number(key));
            NoteEvent::NoteOn { timing, voice_id, channel, key, velocity }
        }
        Event::NoteOff { channel, key } => {
            let (channel, key) = (Channel::Number(channel), Key::Number(key));
            NoteEvent::NoteOff { timing, voice_id, channel, key, velocity: 0.0 }
        }
        Event::PitchBend { channel, value } => {
            NoteEvent::MidiPitchBend { timing, channel, value: (value + 1.0) * 8192.0 / 16_383.0 }
        }
        Event::ChannelPressure { channel, value } => {
            NoteEvent::MidiChannelPressure { timing, channel, pressure: value }
        }
        Event::Controller { channel, number, value } => {
            NoteEvent::MidiCC { timing, channel, cc: number, value: f32::from(value) / 127.0 }
        }
        _ => return None,
    })
}

#[cfg(test)]
mod tests {
    use std::time::Duration;

    use super::*;

    #[test]
    fn a_vst3_bounce_never_hears_the_morph_and_a_performance_does_from_its_second_block() {
        let mut morph = LiveMorph::new(&Morph::default());
        let mut now = Instant::now();
        // Whether each 10 ms block is live, when they come after these many milliseconds.
        let mut run = |morph: &mut LiveMorph, gaps: &[u64]| {
            let is_live = |gap: &u64| {
                now += Duration::from_millis(*gap);
                morph.keeps_to_the_clock(now, 0.01)
            };
            gaps.iter().map(is_live).collect::<Vec<_>>()
        };
        assert_eq!(run(&mut morph, &[5; 500]), [false; 500]);
        morph.activate(48_000.0, true);
        assert_eq!(run(&mut morph, &[10; 100])[1..], [true; 99]);
        // A host that works in bursts of eight blocks is still live.
        assert_eq!(run(&mut morph, &[0, 0, 0, 0, 0, 0, 0, 80].repeat(20)), [true; 160]);
    }
}
