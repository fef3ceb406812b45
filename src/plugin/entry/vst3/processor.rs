//! Plays one of the host's blocks as a run of plain ones, split at each change of a parameter.
//!
//! nice-plug is given whole buses, no parameter changes and no incoming events.

use std::ops::Range;
use std::ptr::null_mut;
use std::sync::atomic::Ordering::Relaxed;
use std::sync::atomic::{AtomicI32, AtomicPtr};

use nice_plug::wrapper::vst3::Wrapper;
use nice_plug::wrapper::vst3::vst3::Steinberg::Vst::ProcessContext_::StatesAndFlags_::*;
use nice_plug::wrapper::vst3::vst3::Steinberg::Vst::*;
use nice_plug::wrapper::vst3::vst3::Steinberg::{kResultFalse, kResultOk, tresult};
use nice_plug::wrapper::vst3::vst3::{Class, ComRef, ComWrapper};

use super::automation::{Automation, queues};
use super::buses::{self, MOST_FRAMES, Spares, Stereo};
use super::controller::Controller;
use super::events::Events;
use crate::plugin::Bourdon;
use crate::plugin::entry::Instance;
use crate::runtime::RenderMode;

pub(super) const SAMPLE_32: i32 = SymbolicSampleSizes_::kSample32 as _;
const REALTIME: i32 = ProcessModes_::kRealtime as _;
const PREFETCH: i32 = ProcessModes_::kPrefetch as _;
const OFFLINE: i32 = ProcessModes_::kOffline as _;

/// The audio thread's side of a VST3 instance.
pub(super) struct Processor {
    /// The rate at which the plugin is ready to play.
    sample_rate: Option<f64>,
    /// The mode named by the last block since the set-up.
    block_mode: i32,
    events: Events,
    spares: Spares,
    sent: ComWrapper<SentEvents>,
}

impl Processor {
    pub(super) fn new(first_controller: ParamID) -> Self {
        Self {
            sample_rate: None,
            block_mode: REALTIME,
            events: Events::new(first_controller),
            spares: Spares::new(),
            sent: ComWrapper::new(SentEvents::default()),
        }
    }

    /// HEAVY-ACTIVATION: nice-plug is activated here, on the host's main thread, and only for a new
    /// rate. No other part of a set-up concerns it.
    pub(super) fn set_up(
        &mut self,
        setup: &ProcessSetup,
        wrapper: &Wrapper<Bourdon>,
        instance: &Instance,
    ) -> tresult {
        if setup.symbolicSampleSize != SAMPLE_32 {
            return kResultFalse;
        }
        declare(setup.processMode, instance);
        self.block_mode = REALTIME;
        if self.sample_rate != Some(setup.sampleRate) {
            let mut setup = ProcessSetup { maxSamplesPerBlock: MOST_FRAMES as i32, ..*setup };
            // SAFETY: the pointer is to a local.
            let is_ready = unsafe {
                wrapper.setupProcessing(&mut setup) == kResultOk
                    && wrapper.setActive(1) == kResultOk
            };
            self.sample_rate = is_ready.then_some(setup.sampleRate);
        }
        if self.sample_rate.is_some() { kResultOk } else { kResultFalse }
    }

    /// # Safety
    ///
    /// `block` must be as VST3 promises. The sidechain is read only if it is active.
    pub(super) unsafe fn process(
        &mut self,
        block: &ProcessData,
        is_sidechain_active: bool,
        wrapper: &Wrapper<Bourdon>,
        controller: &Controller,
    ) -> tresult {
        let (instance, frames) = (&controller.instance, block.numSamples.max(0) as u32);
        let changes = unsafe { ComRef::from_raw(block.inputParameterChanges) };
        let mut automation = Automation::new(queues(changes, frames), controller);
        let has_samples = frames > 0 && block.symbolicSampleSize == SAMPLE_32;
        let Some(sample_rate) = self.sample_rate.filter(|_| has_samples || frames == 0) else {
            automation.advance_to(frames, controller);
            return unsafe { refuse(block) };
        };
        let list = unsafe { ComRef::from_raw(block.inputEvents) };
        self.events.read(list, queues(changes, frames), frames);

        let mut given = [Stereo::MISSING; 2];
        if has_samples {
            // Some hosts name the mode only in the set-up, and others only in the block.
            if std::mem::replace(&mut self.block_mode, block.processMode) != block.processMode {
                declare(block.processMode, instance);
            }
            if is_sidechain_active {
                given[0] = unsafe { Stereo::of(block.inputs, block.numInputs) };
            }
            given[1] = unsafe { Stereo::of(block.outputs, block.numOutputs) };
        }
        let mut start = 0;
        loop {
            let next_change = automation.advance_to(start, controller);
            let part = start..next_change.unwrap_or(frames).min(start + MOST_FRAMES);
            if let Some(mut inbox) = instance.inbox() {
                self.events.deliver(part.clone(), &mut inbox);
            }
            if !has_samples {
                return kResultOk;
            }
            if unsafe { self.render(block, given, &part, sample_rate, wrapper) } != kResultOk {
                return unsafe { refuse(block) };
            }
            start = part.end;
            if start == frames {
                unsafe { buses::clear(block.outputs, block.numOutputs, 2, frames) };
                return kResultOk;
            }
        }
    }

    unsafe fn render(
        &mut self,
        block: &ProcessData,
        given: [Stereo; 2],
        part: &Range<u32>,
        sample_rate: f64,
        wrapper: &Wrapper<Bourdon>,
    ) -> tresult {
        let mut channels = self.spares.complete(given, part);
        let [mut input, mut output] = channels.each_mut().map(buses::bus);
        let context = unsafe { block.processContext.as_ref() };
        let mut context = context.map(|context| advanced(*context, part.start, sample_rate));
        self.sent.host.store(block.outputEvents, Relaxed);
        self.sent.start.store(part.start as i32, Relaxed);
        let mut plain = ProcessData {
            numSamples: part.len() as i32,
            numInputs: 1,
            numOutputs: 1,
            inputs: &mut input,
            outputs: &mut output,
            inputParameterChanges: null_mut(),
            outputParameterChanges: null_mut(),
            inputEvents: null_mut(),
            outputEvents: self.sent.as_com_ref().map_or(null_mut(), |list| list.as_ptr()),
            processContext: context.as_mut().map_or(null_mut(), std::ptr::from_mut),
            ..*block
        };
        unsafe { wrapper.process(&mut plain) }
    }
}

/// Answers a block that cannot be played, with silence where the samples are of a known size.
///
/// # Safety
///
/// `block` must be as VST3 promises.
pub(super) unsafe fn refuse(block: &ProcessData) -> tresult {
    if block.numSamples <= 0 {
        return kResultOk;
    }
    if block.symbolicSampleSize == SAMPLE_32 {
        unsafe { buses::clear(block.outputs, block.numOutputs, 0, block.numSamples as u32) };
    }
    kResultFalse
}

/// Real time is also what a host that declares nothing leaves in the field.
fn declare(mode: i32, instance: &Instance) {
    instance.set_render_mode(match (mode, instance.render_mode()) {
        (OFFLINE, _) => RenderMode::Offline,
        (PREFETCH, _) | (_, RenderMode::Live | RenderMode::Offline) => RenderMode::Live,
        (_, RenderMode::Undeclared) => RenderMode::Undeclared,
    });
}

/// The transport as it is `frames` later.
#[allow(clippy::unnecessary_cast, reason = "the flags are signed on Windows")]
fn advanced(mut context: ProcessContext, frames: u32, sample_rate: f64) -> ProcessContext {
    let has = |flag: ProcessContext_::StatesAndFlags| context.state & flag as u32 != 0;
    if frames > 0 && has(kPlaying) {
        if has(kTempoValid) {
            context.projectTimeMusic += f64::from(frames) / sample_rate * context.tempo / 60.0;
        }
        context.projectTimeSamples = context.projectTimeSamples.wrapping_add(frames.into());
        // A bar line may have passed, and nice-plug works the bar out when it is not given.
        context.state &= !(kBarPositionValid as u32);
    }
    context
}

/// Passes the plugin's events on to the host, timed from the start of the host's block.
#[derive(Default)]
struct SentEvents {
    /// Null, or the host's list for the block that is being processed.
    host: AtomicPtr<IEventList>,
    start: AtomicI32,
}

impl Class for SentEvents {
    type Interfaces = (IEventList,);
}

impl IEventListTrait for SentEvents {
    unsafe fn addEvent(&self, event: *mut Event) -> tresult {
        // SAFETY: only nice-plug calls this, during a block and with an event of its own.
        unsafe {
            let Some(host) = ComRef::from_raw(self.host.load(Relaxed)) else { return kResultFalse };
            (*event).sampleOffset += self.start.load(Relaxed);
            host.addEvent(event)
        }
    }

    unsafe fn getEventCount(&self) -> i32 {
        0
    }

    unsafe fn getEvent(&self, _: i32, _: *mut Event) -> tresult {
        kResultFalse
    }
}
