//! The audio thread's work: keeps the engine up to date and renders a block between its events.

use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::Arc;

use nice_plug::util::permit_alloc;

use super::devices::DeviceIo;
use super::morph::MorphInput;
use super::mts_esp::MtsEspInput;
use super::render_mode::{BounceDetector, RenderMode};
use super::window::WindowIo;
use crate::control::{Event, NoteId, Transport};
use crate::engine::Engine;
use crate::instrument::Param;
use crate::runtime::host_params::HostParams;
use crate::runtime::mailbox::Receiver;
use crate::runtime::remote::Remote;

/// The host's side of one block.
pub(crate) trait HostEvents {
    /// Whether the transport runs.
    fn is_playing(&self) -> bool;
    /// The song's tempo and its position at the block's first frame, if there is a song.
    fn transport(&self) -> Option<Transport> {
        None
    }
    /// Moves on to the block's next event, and returns its frame.
    fn advance(&mut self) -> Option<usize>;
    /// Gives `play` what the event that `advance` reached means to the engine.
    fn translate(&mut self, play: impl FnMut(Event, Option<NoteId>));
    /// Forgets the host's notes, once the engine has released them.
    fn forget_notes(&mut self);
    /// Sends the host an event that the plugin played itself.
    fn send(&mut self, event: Event);
}

pub(crate) struct Renderer {
    params: Arc<HostParams>,
    receiver: Receiver,
    window: WindowIo,
    /// `None` before activation, and at a sample rate that the engine refuses.
    engine: Option<Engine>,
    sample_rate: f32,
    morph: MorphInput,
    devices: DeviceIo,
    mts_esp: MtsEspInput,
    bounce: BounceDetector,
    /// Nothing has been rendered since the host activated or reset the plugin.
    starting: bool,
    was_playing: bool,
    /// The engine panicked, and stays silent until it has a new model.
    broken: bool,
}

impl Renderer {
    /// The audio thread's end of an instance, and the window's end of the link between them.
    pub(crate) fn new(params: Arc<HostParams>, receiver: Receiver) -> (Self, Remote) {
        let (window, remote) = WindowIo::new(&params.shared);
        let renderer = Self {
            morph: MorphInput::new(params.shared.morph()),
            devices: DeviceIo::new(params.shared.devices(), params.shared.morph()),
            mts_esp: MtsEspInput::new(),
            params,
            receiver,
            window,
            engine: None,
            sample_rate: 0.0,
            bounce: BounceDetector::default(),
            starting: true,
            was_playing: false,
            broken: false,
        };
        (renderer, remote)
    }

    /// Real-time safe while the rate stays the same, since Ardour calls it on the audio thread.
    pub(crate) fn activate(&mut self, sample_rate: f32) {
        if sample_rate != self.sample_rate {
            let shared = &self.params.shared;
            self.engine = Engine::new(sample_rate).map_err(|error| shared.post_message(error)).ok();
            if let Some(engine) = &mut self.engine {
                Param::ALL.iter().for_each(|&param| engine.set(param, self.params.value(param)));
                self.receiver.setup.start_over();
                if !self.receiver.has_model() {
                    shared.rebuild();
                }
            }
            (self.sample_rate, self.broken) = (sample_rate, false);
        }
        self.restart();
    }

    /// The next block starts from silence, with every parameter at its value.
    pub(crate) fn restart(&mut self) {
        self.starting = true;
        self.bounce = BounceDetector::default();
        if self.broken {
            self.receiver.request_rebuild();
        }
        self.morph.restart();
        self.devices.restart();
        self.mts_esp.restart();
    }

    pub(crate) fn process(
        &mut self,
        mode: RenderMode,
        sidechain: Option<&[f32]>,
        left: &mut [f32],
        right: &mut [f32],
        host: &mut impl HostEvents,
    ) {
        let play = || self.play(mode, sidechain, left, right, host);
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
        host: &mut impl HostEvents,
    ) -> Option<()> {
        let (frames, seconds) = (left.len(), left.len() as f32 / self.sample_rate);
        let may_wait = self.bounce.may_wait(mode, seconds);
        if self.catch_up(may_wait, seconds)? {
            host.forget_notes();
        }
        let engine = self.engine.as_mut()?;

        let playing = host.is_playing();
        if std::mem::replace(&mut self.was_playing, playing) && !playing {
            host.forget_notes();
            engine.send(Event::ReleaseAll);
        }
        engine.set_transport(self.window.demo_transport(engine).or_else(|| host.transport()));

        self.morph.play(seconds, mode, |event| {
            engine.touch(event);
            host.send(event);
        });
        self.devices.play(engine, seconds, mode, |event| host.send(event));
        self.window.begin(engine, seconds);
        let mut start = 0;
        loop {
            let next = host.advance();
            let end = next.map_or(frames, |frame| frame.clamp(start, frames));
            let (left, right) = (&mut left[start..end], &mut right[start..end]);
            match sidechain {
                _ if start == end => {}
                Some(input) => engine.render_with_input(&input[start..end], left, right),
                None => engine.render(left, right),
            }
            start = end;
            if next.is_none() {
                break;
            }
            host.translate(|event, id| {
                self.devices.learn_from(event);
                engine.send_to(event, id);
            });
        }
        self.devices.keep_learnt(engine, mode);
        self.receiver.report_setup(engine);
        self.window.end(engine, [left, right], seconds, self.params.shared.revision());
        Some(())
    }

    /// Gives the engine whatever has changed since the last call. Returns whether it starts from
    /// silence, or `None` if it cannot play.
    fn catch_up(&mut self, may_wait: bool, seconds: f32) -> Option<bool> {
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
        self.receiver.update(engine, |param| self.params.value(param));
        self.mts_esp.update(engine, seconds);
        if self.starting {
            // A learnt controller may have moved any of them during a bounce.
            Param::ALL.iter().for_each(|&param| engine.set(param, self.params.value(param)));
            // Ends any fade, so that the engine can take a model now.
            engine.reset();
        }
        if self.receiver.has_model() {
            self.devices.release_gestures(engine);
        }
        let loaded = self.receiver.exchange_models(engine);
        if self.starting {
            self.was_playing = false;
            if loaded {
                engine.reset();
            }
        }
        Some(std::mem::take(&mut self.starting))
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::instrument::Settings;

    #[test]
    fn activating_again_at_the_same_rate_leaves_all_building_to_the_loader() {
        let (params, receiver) = HostParams::new(&Settings::default());
        let mut renderer = Renderer::new(Arc::clone(&params), receiver).0;
        renderer.activate(48_000.0);
        for is_broken in [false, true] {
            renderer.catch_up(false, 0.0).unwrap();
            params.set_from_host(Param::Instrument, Param::Instrument.travel(1.0));
            renderer.broken = is_broken;
            renderer.activate(48_000.0);
            assert!(!renderer.receiver.has_model());
            params.shared.serve();
            assert!(renderer.receiver.has_model());
        }
    }
}
