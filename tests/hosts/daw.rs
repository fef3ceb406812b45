//! What the CLAP host and the VST3 host have in common, for tests that run through both.

use std::time::{Duration, Instant};

use bourdon::Param;
use clack_extensions::render::{PluginRender, RenderMode};
use clack_host::utils::ClapId;
use fastrand::Rng;

use crate::audio::Audio;
use crate::host::{Host, Message, SECOND, Song};

pub trait Daw: Sized {
    fn inactive() -> Self;

    /// Activates it, or deactivates and activates it again.
    fn activate(&mut self, rate: f64, block: usize);

    /// Says that a bounce begins or has ended, in the format's own way.
    fn declare_offline(&mut self, is_offline: bool);

    /// Sets the size of the next blocks, and whether the transport runs.
    fn drive(&mut self, block: usize, playing: bool);

    /// Gives the next render a tempo, and the beat that it starts from.
    fn locate(&mut self, song: Song);

    /// Chooses afresh among the liberties that the format allows a host.
    fn take_liberties(&mut self, _: &mut Rng) {}

    /// Returns to long blocks with a whole output. The transport stays as it is.
    fn give_up_liberties(&mut self);

    fn render(&mut self, frames: usize, messages: &[(usize, Message)]) -> Audio;

    /// Renders on another thread while `meanwhile` runs on this one.
    fn render_while(
        &mut self,
        frames: usize,
        messages: &[(usize, Message)],
        meanwhile: impl FnOnce(&mut Self),
    ) -> Audio;

    fn id(&self, param: Param) -> ClapId;

    /// The message that sets a parameter as if `text` were typed into the host.
    fn set(&mut self, param: Param, text: &str) -> Message;

    fn save(&mut self) -> Vec<u8>;
    fn load(&mut self, state: &[u8]) -> bool;
    fn save_json(&mut self) -> serde_json::Value;
    fn load_json(&mut self, state: &serde_json::Value);

    /// Serves the main thread once. Returns whether the project has been marked as changed since
    /// the last call.
    fn take_dirty(&mut self) -> bool;

    fn live() -> Self {
        let mut host = Self::inactive();
        host.activate(SECOND as f64, 256);
        host
    }

    fn offline() -> Self {
        let mut host = Self::inactive();
        host.declare_offline(true);
        host.activate(SECOND as f64, 256);
        host
    }

    /// Waits for the project to be marked as changed, and then until it is marked no more.
    #[track_caller]
    fn assert_marked_dirty(&mut self, by: &str) {
        eventually(&format!("{by} to mark the project as changed"), || self.take_dirty());
        while !self.stays_clean() {}
    }

    /// Whether no mark comes for longer than the plugin leaves between two.
    fn stays_clean(&mut self) -> bool {
        (0..50).all(|_| {
            std::thread::sleep(Duration::from_millis(10));
            !self.take_dirty()
        })
    }
}

/// Repeats `check` until it holds. The limit is only there to end a test that has failed.
#[track_caller]
pub fn eventually(what: &str, mut check: impl FnMut() -> bool) {
    let start = Instant::now();
    while !check() {
        assert!(start.elapsed() < Duration::from_secs(90), "waited in vain for {what}");
        std::thread::sleep(Duration::from_millis(10));
    }
}

/// Makes a test in each format of a function that takes any `Daw`.
macro_rules! in_both_formats {
    ($($test:ident),+ $(,)?) => {$(
        mod $test {
            #[test]
            fn clap() {
                super::$test::<crate::host::Host>();
            }

            #[test]
            fn vst3() {
                super::$test::<crate::vst3::Vst3>();
            }
        }
    )+};
}
pub(crate) use in_both_formats;

impl Daw for Host {
    fn inactive() -> Self {
        Self::inactive()
    }

    fn activate(&mut self, rate: f64, block: usize) {
        self.activate(rate, block);
    }

    fn declare_offline(&mut self, is_offline: bool) {
        let mode = if is_offline { RenderMode::Offline } else { RenderMode::Realtime };
        self.extension::<PluginRender>().set(&self.instance.plugin_handle(), mode).unwrap();
    }

    fn drive(&mut self, block: usize, playing: bool) {
        (self.stream().block, self.stream().playing) = (block, playing);
    }

    fn locate(&mut self, song: Song) {
        self.stream().song = Some(song);
    }

    fn give_up_liberties(&mut self) {
        self.stream().block = 4096;
    }

    fn render(&mut self, frames: usize, messages: &[(usize, Message)]) -> Audio {
        self.render(frames, messages)
    }

    fn render_while(
        &mut self,
        frames: usize,
        messages: &[(usize, Message)],
        meanwhile: impl FnOnce(&mut Self),
    ) -> Audio {
        self.render_while(frames, messages, meanwhile)
    }

    fn id(&self, param: Param) -> ClapId {
        self.id(param)
    }

    fn set(&mut self, param: Param, text: &str) -> Message {
        self.set(param, text)
    }

    fn save(&mut self) -> Vec<u8> {
        self.save()
    }

    fn load(&mut self, state: &[u8]) -> bool {
        self.load(state)
    }

    fn save_json(&mut self) -> serde_json::Value {
        self.save_json()
    }

    fn load_json(&mut self, state: &serde_json::Value) {
        self.load_json(state);
    }

    fn take_dirty(&mut self) -> bool {
        if self.instance.access_shared_handler(|frame| frame.take_callback_request()) {
            self.instance.call_on_main_thread_callback();
        }
        self.instance.access_handler(|project| project.is_dirty.take())
    }
}
