//! The nice-plug shell: lifecycle, host events in, `process()`.

mod block;
mod entry;
mod notes;
mod pages;
mod sysex;

use std::sync::Arc;

use nice_plug::prelude::*;

use self::block::Block;
use self::entry::{ENDLESS, Instance};
use self::notes::Notes;
use self::sysex::TuningMessage;
use crate::editor;
use crate::instrument::Settings;
use crate::runtime::{HostParams, Loader, Remote, Renderer, repair_state};

struct Bourdon {
    params: Arc<HostParams>,
    renderer: Renderer,
    notes: Notes,
    /// `None` if the system had no thread to give.
    loader: Option<Loader>,
    /// The window's end of the link to `renderer`, until the host asks for the editor.
    remote: Option<Remote>,
    instance: Arc<Instance>,
}

/// Sends what nice-plug's macros log, and any panic, where the plugins send theirs.
#[cfg(feature = "standalone")]
pub(crate) fn set_up_logging() {
    nice_plug::wrapper::setup_logger::<Bourdon>();
}

impl Default for Bourdon {
    fn default() -> Self {
        let (params, receiver) = HostParams::new(&Settings::default());
        let (renderer, remote) = Renderer::new(Arc::clone(&params), receiver);
        let instance = Instance::new(Arc::clone(&params));
        let loader = Loader::start(&params, Arc::clone(&instance));
        Self { params, renderer, notes: Notes::new(), loader, remote: Some(remote), instance }
    }
}

impl Plugin for Bourdon {
    const NAME: &'static str = "Bourdon";
    const VENDOR: &'static str = "Bourdon";
    const URL: &'static str = "";
    const EMAIL: &'static str = "";
    const VERSION: &'static str = env!("CARGO_PKG_VERSION");

    // No extra outputs: nice-plug's VST3 wrapper crashes in hosts that leave them off.
    const AUDIO_IO_LAYOUTS: &'static [AudioIOLayout] = &[AudioIOLayout {
        main_output_channels: NonZeroU32::new(2),
        aux_input_ports: &[new_nonzero_u32(2)],
        names: PortNames { aux_inputs: &["Sidechain"], ..PortNames::const_default() },
        ..AudioIOLayout::const_default()
    }];

    const MIDI_INPUT: MidiConfig = MidiConfig::MidiCCs;
    const MIDI_OUTPUT: MidiConfig = MidiConfig::MidiCCs;
    const SAMPLE_ACCURATE_AUTOMATION: bool = true;
    // nice-plug allocates for any more in one block.
    const INPUT_EVENT_CAPACITY: usize = 8192;

    type Editor = editor::Window;
    type SysExMessage = TuningMessage;
    // The only task is the entry point's. Other work is the `Loader`'s: see SHARED-WORKER.
    type BackgroundTask = ();

    fn params(&self) -> Arc<dyn Params> {
        Arc::clone(&self.params) as _
    }

    fn task_executor(&mut self) -> TaskExecutor<Self> {
        let instance = Arc::clone(&self.instance);
        Box::new(move |()| instance.run_main_thread_task())
    }

    fn editor(&mut self, executor: AsyncExecutor<Self>) -> Option<Self::Editor> {
        let editor = editor::create(Arc::clone(&self.params), self.remote.take()?);
        self.instance.connect(executor, editor)
    }

    fn filter_state(state: &mut PluginState) {
        repair_state(state, &Settings::default());
    }

    fn activate(
        &mut self,
        _: &AudioIOLayout,
        config: &BufferConfig,
        _: &mut impl ActivateContext<Self>,
    ) -> bool {
        self.instance.set_sample_rate(config.sample_rate);
        self.renderer.activate(config.sample_rate);
        self.instance.set_may_sleep(true);
        self.loader.is_some()
    }

    fn deactivate(&mut self) {
        self.instance.set_may_sleep(false);
    }

    fn reset(&mut self) {
        self.renderer.restart();
    }

    fn process(
        &mut self,
        buffer: &mut Buffer,
        aux: &mut AuxiliaryBuffers,
        context: &mut impl ProcessContext<Self>,
    ) -> ProcessStatus {
        let sidechain = aux.inputs.first_mut().and_then(|input| mix_down(input, buffer.samples()));
        if let [left, right] = buffer.as_slice() {
            let mut block = Block::<Self, _>::new(context, self.instance.inbox(), &mut self.notes);
            self.renderer.process(self.instance.render_mode(), sidechain, left, right, &mut block);
        }
        let tail_frames = self.instance.tail_frames();
        self.instance.set_may_sleep(tail_frames != ENDLESS);
        // Never `Normal`, which lets a host put a quiet plugin to sleep, deaf to mouse and Morph.
        match tail_frames {
            ENDLESS => ProcessStatus::KeepAlive,
            frames => ProcessStatus::Tail(frames),
        }
    }
}

/// Mixes the sidechain to mono in place, which is allowed because nice-plug hands over a copy. A
/// bus that the host has left out can have the wrong length.
fn mix_down<'a>(sidechain: &'a mut Buffer, frames: usize) -> Option<&'a [f32]> {
    let [left, right] = sidechain.as_slice() else { return None };
    let (left, right) = (left.get_mut(..frames)?, right.get(..frames)?);
    for (left, right) in left.iter_mut().zip(right) {
        let mean = 0.5 * (*left + right);
        *left = if mean.is_finite() { mean } else { 0.0 };
    }
    Some(left)
}

impl ClapPlugin for Bourdon {
    const CLAP_ID: &'static str = "bourdon.instrument";
    const CLAP_DESCRIPTION: Option<&'static str> = Some(env!("CARGO_PKG_DESCRIPTION"));
    const CLAP_MANUAL_URL: Option<&'static str> = None;
    const CLAP_SUPPORT_URL: Option<&'static str> = None;
    const CLAP_FEATURES: &'static [ClapFeature] =
        &[ClapFeature::Instrument, ClapFeature::Synthesizer, ClapFeature::Stereo];

    fn remote_controls(&self, context: &mut impl RemoteControlsContext) {
        pages::describe(&self.params, context);
    }
}

impl Vst3Plugin for Bourdon {
    const VST3_CLASS_ID: [u8; 16] = *b"BourdonStringsV1";
    const VST3_SUBCATEGORIES: &'static [Vst3SubCategory] =
        &[Vst3SubCategory::Instrument, Vst3SubCategory::Synth];
}
