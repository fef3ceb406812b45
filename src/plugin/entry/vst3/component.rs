//! One VST3 instance: nice-plug's wrapper behind the same interfaces, with three methods mended.

use std::sync::Arc;

use nice_plug::wrapper::vst3::Wrapper;
use nice_plug::wrapper::vst3::vst3::Class;
use nice_plug::wrapper::vst3::vst3::Steinberg::Vst::ChannelContext::*;
use nice_plug::wrapper::vst3::vst3::Steinberg::Vst::*;
use nice_plug::wrapper::vst3::vst3::Steinberg::{
    FIDString, FUnknown, IBStream, IPlugView, IPluginBaseTrait, TBool, TUID, kResultOk, tresult,
};

use crate::plugin::Bourdon;
use crate::plugin::entry::Instance;

pub(super) struct Component {
    wrapper: Wrapper<Bourdon>,
    instance: Arc<Instance>,
}

impl Component {
    pub(super) fn new() -> Option<Self> {
        let wrapper = Wrapper::new();
        Some(Self { wrapper, instance: Instance::newest()? })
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

impl IComponentTrait for Component {
    unsafe fn setState(&self, state: *mut IBStream) -> tresult {
        // SAFETY: as in `forward`.
        let result = unsafe { IComponentTrait::setState(&self.wrapper, state) };
        if result != kResultOk {
            self.instance.report_damaged_state();
        }
        result
    }

    forward! { IComponentTrait:
        getControllerClassId(class: *mut TUID) -> tresult;
        setIoMode(mode: IoMode) -> tresult;
        getBusCount(media: MediaType, way: BusDirection) -> i32;
        getBusInfo(media: MediaType, way: BusDirection, bus: i32, info: *mut BusInfo) -> tresult;
        getRoutingInfo(input: *mut RoutingInfo, output: *mut RoutingInfo) -> tresult;
        activateBus(media: MediaType, way: BusDirection, bus: i32, is_on: TBool) -> tresult;
        setActive(is_on: TBool) -> tresult;
        getState(state: *mut IBStream) -> tresult;
    }
}

impl IAudioProcessorTrait for Component {
    unsafe fn setupProcessing(&self, setup: *mut ProcessSetup) -> tresult {
        // Hosts ask for the tail between this and activation, where the plugin learns the rate.
        // SAFETY: the host's pointer is null or valid.
        if let Some(setup) = unsafe { setup.as_ref() } {
            self.instance.set_sample_rate(setup.sampleRate as f32);
        }
        // SAFETY: as in `forward`.
        unsafe { self.wrapper.setupProcessing(setup) }
    }

    unsafe fn getTailSamples(&self) -> u32 {
        self.instance.tail_frames()
    }

    forward! { IAudioProcessorTrait:
        setBusArrangements(inputs: *mut SpeakerArrangement, input_count: i32,
            outputs: *mut SpeakerArrangement, output_count: i32) -> tresult;
        getBusArrangement(way: BusDirection, bus: i32, found: *mut SpeakerArrangement) -> tresult;
        canProcessSampleSize(size: i32) -> tresult;
        getLatencySamples() -> u32;
        setProcessing(is_on: TBool) -> tresult;
        process(block: *mut ProcessData) -> tresult;
    }
}

impl IPluginBaseTrait for Component {
    forward! { IPluginBaseTrait:
        initialize(host: *mut FUnknown) -> tresult;
        terminate() -> tresult;
    }
}

impl IEditControllerTrait for Component {
    forward! { IEditControllerTrait:
        setComponentState(state: *mut IBStream) -> tresult;
        setState(state: *mut IBStream) -> tresult;
        getState(state: *mut IBStream) -> tresult;
        getParameterCount() -> i32;
        getParameterInfo(index: i32, info: *mut ParameterInfo) -> tresult;
        getParamStringByValue(id: ParamID, value: ParamValue, text: *mut String128) -> tresult;
        getParamValueByString(id: ParamID, text: *mut TChar, value: *mut ParamValue) -> tresult;
        normalizedParamToPlain(id: ParamID, value: ParamValue) -> ParamValue;
        plainParamToNormalized(id: ParamID, value: ParamValue) -> ParamValue;
        getParamNormalized(id: ParamID) -> ParamValue;
        setParamNormalized(id: ParamID, value: ParamValue) -> tresult;
        setComponentHandler(handler: *mut IComponentHandler) -> tresult;
        createView(name: FIDString) -> *mut IPlugView;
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
