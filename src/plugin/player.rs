//! The audio thread's work: keeps the engine up to date and renders a block between its events.

use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::Arc;

use nice_plug::prelude::ProcessContext;
use nice_plug::util::permit_alloc;

use super::Bourdon;
use super::notes::{Notes, note_event};
use super::render_mode::{BounceDetector, RenderMode};
use crate::control::Event;
use crate::devices::Console;
use crate::devices::morph::Performer;
use crate::editor::Tap;
use crate::engine::Engine;
use crate::instrument::Param;
use crate::params::{HostParams, Receiver};

pub(super) struct Player {
    params: Arc<HostParams>,
    receiver: Receiver,
    pub(super) tap: Tap,
    /// `None` before activation, and at a sample rate that the engine refuses.
    engine: Option<Engine>,
    sample_rate: f32,
    notes: Notes,
    morph: Performer,
    console: Console,
    bounce: BounceDetector,
    /// Nothing has been rendered since the host activated or reset the plugin.
    starting: bool,
    was_playing: bool,
    /// The engine panicked, and stays silent until it has a new model.
    broken: bool,
}

impl Player {
    pub(super) fn new(params: Arc<HostParams>, receiver: Receiver, tap: Tap) -> Self {
        Self {
            morph: Performer::new(params.shared.morph()),
            console: Console::new(params.shared.devices(), params.shared.morph()),
            params,
            receiver,
            tap,
            engine: None,
            sample_rate: 0.0,
            notes: Notes::new(),
            bounce: BounceDetector::default(),
            starting: true,
            was_playing: false,
            broken: false,
        }
    }

    /// Real-time safe while the rate stays the same, since Ardour calls it on the audio thread.
    pub(super) fn activate(&mut self, sample_rate: f32) {
        if sample_rate != self.sample_rate {
            let shared = &self.params.shared;
            self.engine = Engine::new(sample_rate).map_err(|error| shared.post_message(error)).ok();
            if let Some(engine) = &mut self.engine {
                Param::ALL.iter().for_each(|&param| engine.set(param, self.params.value(param)));
                engine.set_tuning(self.receiver.pitches());
                if !self.receiver.has_model() {
                    shared.rebuild();
                }
            }
            (self.sample_rate, self.broken) = (sample_rate, false);
        }
        self.restart();
    }

    /// The next block starts from silence, with every parameter at its value.
    pub(super) fn restart(&mut self) {
        self.starting = true;
        self.bounce = BounceDetector::default();
        if self.broken {
            self.receiver.request_rebuild();
        }
        self.morph.start_over();
        self.console.start_over();
    }

    pub(super) fn process(
        &mut self,
        mode: RenderMode,
        sidechain: Option<&[f32]>,
        left: &mut [f32],
        right: &mut [f32],
        context: &mut impl ProcessContext<Bourdon>,
    ) {
        let play = || self.play(mode, sidechain, left, right, context);
        // Catching a panic frees memory, so the allocation check is lifted, and put back inside.
        #[cfg(feature = "check-allocations")]
        let play = || nice_assert_no_alloc::assert_no_alloc(play);
        let caught = permit_alloc(|| catch_unwind(AssertUnwindSafe(play)).map_err(drop));
        let rendered = caught.unwrap_or_else(|()| {
            self.broken = true;
            self.receiver.report_panic();
            None
        });
        if rendered.is_none() {
            // With no main input, the output holds whatever the host left in it.
            left.fill(0.0);
            right.fill(0.0);
        }
    }

    /// `None` if there is no working engine to render with.
    fn play(
        &mut self,
        mode: RenderMode,
        sidechain: Option<&[f32]>,
        left: &mut [f32],
        right: &mut [f32],
        context: &mut impl ProcessContext<Bourdon>,
    ) -> Option<()> {
        let (frames, seconds) = (left.len(), left.len() as f32 / self.sample_rate);
        let may_wait = self.bounce.may_wait(mode, seconds);
        self.catch_up(may_wait)?;
        let engine = self.engine.as_mut()?;

        let playing = context.transport().playing;
        if std::mem::replace(&mut self.was_playing, playing) && !playing {
            self.notes.forget();
            engine.send(Event::ReleaseAll);
        }
        #[cfg(feature = "standalone")]
        while let Some(event) = super::standalone::keyboard().and_then(|events| events.pop()) {
            self.console.overhear(event);
            engine.send(event);
        }

        let is_live = mode != RenderMode::Offline;
        // A host that takes no MIDI from its plugins has no use for the take.
        let mut send = |event| _ = note_event(event).map(|event| context.try_send_event(event));
        let touch = |event| {
            engine.touch(event);
            send(event);
        };
        match is_live {
            true => self.morph.perform(seconds, touch),
            false => self.morph.sit_out(seconds, touch),
        }
        self.console.play(engine, seconds, is_live, send);
        self.tap.begin(engine, seconds);
        let mut start = 0;
        loop {
            let event = context.next_event();
            let end = event.map_or(frames, |event| (event.timing() as usize).clamp(start, frames));
            let (left, right) = (&mut left[start..end], &mut right[start..end]);
            match sidechain {
                _ if start == end => {}
                Some(input) => engine.render_with_input(&input[start..end], left, right),
                None => engine.render(left, right),
            }
            start = end;
            let Some(event) = event else { break };
            #[cfg(feature = "check-allocations")]
            misbehave_on_request(event);
            self.notes.translate(event, |event| {
                self.console.overhear(event);
                engine.send(event);
            });
        }
        self.tap.end(engine, [left, right], seconds, self.params.shared.revision());
        Some(())
    }

    /// Gives the engine whatever has changed since the last call.
    fn catch_up(&mut self, may_wait: bool) -> Option<()> {
        let engine = self.engine.as_mut()?;
        // Hosts deliver a choice made while stopped along with the first block. Nothing is sounding
        // yet, and a bounce must not lose its first note, so that block waits whatever the mode.
        if self.starting || may_wait {
            self.receiver.wait_for_model();
        }
        if self.broken {
            self.receiver.has_model().then_some(())?;
            (self.broken, self.starting) = (false, true);
        }
        self.receiver.for_each_change(|param| engine.set(param, self.params.value(param)));
        if self.receiver.has_new_pitches() {
            engine.set_tuning(self.receiver.pitches());
        }
        if self.starting {
            // Ends any fade, so that the engine can take a model now.
            engine.reset();
        }
        if self.receiver.has_model() {
            self.console.lift_hands(engine);
        }
        let loaded = self.receiver.exchange_models(engine);
        if std::mem::take(&mut self.starting) {
            self.notes.forget();
            self.was_playing = false;
            if loaded {
                engine.reset();
            }
        }
        Some(())
    }
}

/// Lets the host tests prove that the allocation check fires and that a panic is contained.
#[cfg(feature = "check-allocations")]
fn misbehave_on_request(event: nice_plug::midi::NoteEvent<()>) {
    if let nice_plug::midi::NoteEvent::MidiProgramChange { channel: 15, program, .. } = event {
        match program {
            126 => drop(std::hint::black_box(Box::new([program; 777]))),
            127 => permit_alloc(|| panic!("a test asked for this panic")),
            _ => {}
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::instrument::Settings;

    #[test]
    fn activating_again_at_the_same_rate_leaves_all_building_to_the_loader() {
        let (params, receiver) = HostParams::new(&Settings::default());
        let mut player = Player::new(Arc::clone(&params), receiver, crate::editor::link().1);
        player.activate(48_000.0);
        for is_broken in [false, true] {
            player.catch_up(false).unwrap();
            params.set_from_host(Param::Instrument, Param::Instrument.travel(1.0));
            player.broken = is_broken;
            player.activate(48_000.0);
            assert!(!player.receiver.has_model());
            params.shared.serve();
            assert!(player.receiver.has_model());
        }
    }
}
