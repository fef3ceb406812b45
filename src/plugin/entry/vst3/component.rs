//! One VST3 instance: nice-plug's wrapper behind the same interfaces, with some methods replaced.

use std::cell::RefCell;
use std::rc::Rc;
use std::sync::atomic::AtomicBool;
use std::sync::atomic::Ordering::SeqCst;
use std::sync::{Arc, Mutex};

use nice_plug::context::PluginApi;
use nice_plug::wrapper::vst3::Wrapper;
use nice_plug::wrapper::vst3::vst3::Steinberg::Linux::IRunLoop;
use nice_plug::wrapper::vst3::vst3::Steinberg::Vst::ChannelContext::*;
use nice_plug::wrapper::vst3::vst3::Steinberg::Vst::*;
use nice_plug::wrapper::vst3::vst3::Steinberg::{
    FIDString, FUnknown, IBStream, IPlugView, IPluginBaseTrait, TBool, TUID, kInvalidArgument,
    kResultOk, tresult,
};
use nice_plug::wrapper::vst3::vst3::{Class, ComPtr, ComRef};

use super::controller::Controller;
use super::events::MOST_EVENTS;
use super::processor::{self, Processor};
use super::result::answer;
use super::run_loop::Registration;
use super::stream::Stream;
use super::view::Embedding;
use crate::instrument::Param;
use crate::plugin::Bourdon;
use crate::plugin::entry::{Instance, in_real_time};
use crate::runtime::sync::lock;

/// How often a Linux host is told of changes while the window is closed.
const TICK_MILLISECONDS: u64 = 200;
const SIDECHAIN: (MediaType, BusDirection) =
    (MediaTypes_::kAudio as _, BusDirections_::kInput as _);

pub(super) struct Component {
    wrapper: Wrapper<Bourdon>,
    instance: Arc<Instance>,
    controller: Arc<Controller>,
    /// The audio thread only tries the lock, and fails only if the host sets up during a block.
    processor: Mutex<Processor>,
    is_sidechain_active: AtomicBool,
    // Hosts reach the rest only on their main thread.
    embedding: Rc<Embedding>,
    factory_run_loop: Option<ComPtr<IRunLoop>>,
    timer: RefCell<Option<Registration>>,
}

impl Component {
    pub(super) fn new(factory_run_loop: Option<ComPtr<IRunLoop>>) -> Option<Self> {
        let (wrapper, instance) = Instance::wrapped(PluginApi::Vst3, Wrapper::<Bourdon>::new)?;
        // One more block's worth, for the events of blocks that had no audio.
        instance.inbox()?.reserve(2 * MOST_EVENTS);
        // SAFETY: the pointers are to locals, which are plain data.
        let id = |index| unsafe {
            let mut info: ParameterInfo = std::mem::zeroed();
            wrapper.getParameterInfo(index, &mut info);
            info.id
        };
        let controller =
            Controller::new(Arc::clone(&instance), (0..Param::COUNT as i32).map(id).collect());
        let mut first_controller = 0;
        unsafe { wrapper.getMidiControllerAssignment(0, 0, 0, &mut first_controller) };
        Some(Self {
            wrapper,
            instance,
            processor: Mutex::new(Processor::new(first_controller)),
            is_sidechain_active: true.into(),
            embedding: Embedding::new(Arc::clone(&controller)),
            controller,
            factory_run_loop,
            timer: RefCell::default(),
        })
    }

    /// Lets go of everything that is the host's.
    fn leave_host(&self) {
        self.embedding.close();
        self.timer.take();
        lock(&self.controller.handler).take();
    }

    /// The next block starts from silence.
    fn restart(&self) {
        // SAFETY: it takes no pointer. nice-plug answers it by resetting the plugin.
        unsafe { self.wrapper.setProcessing(1) };
    }
}

impl Drop for Component {
    fn drop(&mut self) {
        self.leave_host();
        self.instance.disconnect();
    }
}

impl Class for Component {
    type Interfaces = <Wrapper<Bourdon> as Class>::Interfaces;
}

/// Passes methods of an interface on to the wrapper as they are.
macro_rules! forward {
    ($interface:ident: $($method:ident($($name:ident: $type:ty),*) -> $result:ty;)*) => {$(
        unsafe fn $method(&self, $($name: $type),*) -> $result {
            // SAFETY: the caller's promises are the ones that the wrapper needs.
            unsafe { $interface::$method(&self.wrapper, $($name),*) }
        }
    )*};
}

impl IPluginBaseTrait for Component {
    unsafe fn initialize(&self, host: *mut FUnknown) -> tresult {
        let run_loop = unsafe { ComRef::from_raw(host) }.and_then(|host| host.cast());
        let run_loop = run_loop.or_else(|| self.factory_run_loop.clone());
        let controller = Arc::clone(&self.controller);
        let tick = move || controller.serve();
        self.timer.replace(
            run_loop.and_then(|found| Registration::timer(found, TICK_MILLISECONDS, tick)),
        );
        unsafe { self.wrapper.initialize(host) }
    }

    unsafe fn terminate(&self) -> tresult {
        self.leave_host();
        unsafe { self.wrapper.terminate() }
    }
}

impl IComponentTrait for Component {
    unsafe fn activateBus(
        &self,
        media: MediaType,
        way: BusDirection,
        bus: i32,
        is_on: TBool,
    ) -> tresult {
        if (media, way) == SIDECHAIN && bus == 0 {
            self.is_sidechain_active.store(is_on != 0, SeqCst);
        }
        unsafe { self.wrapper.activateBus(media, way, bus, is_on) }
    }

    /// HEAVY-ACTIVATION: `setupProcessing` has done all that takes time.
    unsafe fn setActive(&self, is_on: TBool) -> tresult {
        in_real_time(|| match is_on {
            0 => {
                self.controller.is_processing.store(false, SeqCst);
                self.instance.inbox().iter_mut().for_each(|inbox| inbox.clear());
            }
            _ => self.restart(),
        });
        kResultOk
    }

    unsafe fn setState(&self, stream: *mut IBStream) -> tresult {
        let Some(stream) = (unsafe { ComRef::from_raw(stream) }) else { return kInvalidArgument };
        let loaded = Stream(stream).read_state().map(|state| self.controller.load(state));
        self.instance.finish_load(loaded.is_some());
        answer(loaded.is_some())
    }

    unsafe fn getState(&self, stream: *mut IBStream) -> tresult {
        let Some(stream) = (unsafe { ComRef::from_raw(stream) }) else { return kInvalidArgument };
        answer(Stream(stream).write_state(&self.controller.save()).is_ok())
    }

    forward! { IComponentTrait:
        getControllerClassId(class: *mut TUID) -> tresult;
        setIoMode(mode: IoMode) -> tresult;
        getBusCount(media: MediaType, way: BusDirection) -> i32;
        getBusInfo(media: MediaType, way: BusDirection, bus: i32, info: *mut BusInfo) -> tresult;
        getRoutingInfo(input: *mut RoutingInfo, output: *mut RoutingInfo) -> tresult;
    }
}

impl IAudioProcessorTrait for Component {
    /// PAST-THE-END: there is one layout, so there is nothing to tell nice-plug.
    unsafe fn setBusArrangements(
        &self,
        inputs: *mut SpeakerArrangement,
        input_count: i32,
        outputs: *mut SpeakerArrangement,
        output_count: i32,
    ) -> tresult {
        let is_one_stereo_bus = |buses: *mut SpeakerArrangement, count| {
            count == 1 && unsafe { buses.as_ref() }.is_some_and(|bus| bus.count_ones() == 2)
        };
        answer(is_one_stereo_bus(inputs, input_count) && is_one_stereo_bus(outputs, output_count))
    }

    unsafe fn setupProcessing(&self, setup: *mut ProcessSetup) -> tresult {
        let Some(setup) = (unsafe { setup.as_ref() }) else { return kInvalidArgument };
        lock(&self.processor).set_up(setup, &self.wrapper, &self.instance)
    }

    unsafe fn setProcessing(&self, is_on: TBool) -> tresult {
        self.controller.is_processing.store(is_on != 0, SeqCst);
        if is_on != 0 {
            self.restart();
        }
        kResultOk
    }

    unsafe fn process(&self, block: *mut ProcessData) -> tresult {
        let Some(block) = (unsafe { block.as_ref() }) else { return kInvalidArgument };
        let has_sidechain = self.is_sidechain_active.load(SeqCst);
        in_real_time(|| match self.processor.try_lock() {
            Ok(mut processor) => unsafe {
                processor.process(block, has_sidechain, &self.wrapper, &self.controller)
            },
            Err(_) => unsafe { processor::refuse(block) },
        })
    }

    unsafe fn getTailSamples(&self) -> u32 {
        self.instance.tail_frames()
    }

    forward! { IAudioProcessorTrait:
        getBusArrangement(way: BusDirection, bus: i32, found: *mut SpeakerArrangement) -> tresult;
        canProcessSampleSize(size: i32) -> tresult;
        getLatencySamples() -> u32;
    }
}

impl IEditControllerTrait for Component {
    unsafe fn getParameterInfo(&self, index: i32, info: *mut ParameterInfo) -> tresult {
        // PAST-THE-END
        match index < unsafe { self.wrapper.getParameterCount() } {
            true => unsafe { self.wrapper.getParameterInfo(index, info) },
            false => kInvalidArgument,
        }
    }

    unsafe fn setParamNormalized(&self, id: ParamID, value: ParamValue) -> tresult {
        match self.controller.param(id) {
            Some(_) if value.is_nan() => return kInvalidArgument,
            Some(param) => _ = self.controller.apply_if_stopped(param, value as f32),
            // A MIDI controller acts only in a block.
            None => {}
        }
        kResultOk
    }

    unsafe fn setComponentHandler(&self, handler: *mut IComponentHandler) -> tresult {
        let handler = unsafe { ComRef::from_raw(handler) }.map(|handler| handler.to_com_ptr());
        *lock(&self.controller.handler) = handler;
        kResultOk
    }

    unsafe fn createView(&self, _: FIDString) -> *mut IPlugView {
        self.embedding.view()
    }

    forward! { IEditControllerTrait:
        setComponentState(state: *mut IBStream) -> tresult;
        setState(state: *mut IBStream) -> tresult;
        getState(state: *mut IBStream) -> tresult;
        getParameterCount() -> i32;
        getParamStringByValue(id: ParamID, value: ParamValue, text: *mut String128) -> tresult;
        getParamValueByString(id: ParamID, text: *mut TChar, value: *mut ParamValue) -> tresult;
        normalizedParamToPlain(id: ParamID, value: ParamValue) -> ParamValue;
        plainParamToNormalized(id: ParamID, value: ParamValue) -> ParamValue;
        getParamNormalized(id: ParamID) -> ParamValue;
    }
}

impl IMidiMappingTrait for Component {
    forward! { IMidiMappingTrait:
        getMidiControllerAssignment(bus: i32, channel: i16, number: CtrlNumber, id: *mut ParamID)
            -> tresult;
    }
}

impl INoteExpressionControllerTrait for Component {
    forward! { INoteExpressionControllerTrait:
        getNoteExpressionCount(bus: i32, channel: i16) -> i32;
        getNoteExpressionInfo(bus: i32, channel: i16, index: i32,
            info: *mut NoteExpressionTypeInfo) -> tresult;
        getNoteExpressionStringByValue(bus: i32, channel: i16, id: NoteExpressionTypeID,
            value: NoteExpressionValue, text: *mut String128) -> tresult;
        getNoteExpressionValueByString(bus: i32, channel: i16, id: NoteExpressionTypeID,
            text: *const TChar, value: *mut NoteExpressionValue) -> tresult;
    }
}

impl IProcessContextRequirementsTrait for Component {
    forward! { IProcessContextRequirementsTrait: getProcessContextRequirements() -> u32; }
}

impl IUnitInfoTrait for Component {
    forward! { IUnitInfoTrait:
        getUnitCount() -> i32;
        getUnitInfo(index: i32, info: *mut UnitInfo) -> tresult;
        getProgramListCount() -> i32;
        getProgramListInfo(index: i32, info: *mut ProgramListInfo) -> tresult;
        getProgramName(list: ProgramListID, index: i32, name: *mut String128) -> tresult;
        getProgramInfo(list: ProgramListID, index: i32, key: CString, text: *mut String128)
            -> tresult;
        hasProgramPitchNames(list: ProgramListID, index: i32) -> tresult;
        getProgramPitchName(list: ProgramListID, index: i32, key: i16, name: *mut String128)
            -> tresult;
        getSelectedUnit() -> UnitID;
        selectUnit(unit: UnitID) -> tresult;
        getUnitByBus(media: MediaType, way: BusDirection, bus: i32, channel: i32, unit: *mut UnitID)
            -> tresult;
        setUnitProgramData(list: i32, index: i32, data: *mut IBStream) -> tresult;
    }
}

impl IInfoListenerTrait for Component {
    forward! { IInfoListenerTrait: setChannelContextInfos(list: *mut IAttributeList) -> tresult; }
}
