//! The VST3 entry points, and the factory that makes a [`Component`].
//!
//! Every `unsafe` call here rests on VST3's contract that a pointer from the host is null or valid.

mod component;

use std::ffi::c_void;

use nice_plug::wrapper::vst3::PluginInfo;
use nice_plug::wrapper::vst3::vst3::Steinberg::*;
use nice_plug::wrapper::vst3::vst3::{Class, ComWrapper};

use self::component::Component;
use crate::plugin::Bourdon;

#[unsafe(export_name = "GetPluginFactory")]
extern "system" fn factory() -> *mut IPluginFactory {
    let factory = ComWrapper::new(Factory(PluginInfo::for_plugin::<Bourdon>()));
    factory.to_com_ptr().map_or(std::ptr::null_mut(), |factory| factory.into_raw())
}

#[cfg_attr(windows, unsafe(export_name = "InitDll"))]
#[cfg_attr(target_os = "macos", unsafe(export_name = "bundleEntry"))]
#[cfg_attr(not(any(windows, target_os = "macos")), unsafe(export_name = "ModuleEntry"))]
extern "system" fn open_library(#[cfg(not(windows))] _library: *mut c_void) -> bool {
    nice_plug::wrapper::setup_logger::<Bourdon>();
    true
}

#[cfg_attr(windows, unsafe(export_name = "ExitDll"))]
#[cfg_attr(target_os = "macos", unsafe(export_name = "bundleExit"))]
#[cfg_attr(not(any(windows, target_os = "macos")), unsafe(export_name = "ModuleExit"))]
extern "system" fn close_library() -> bool {
    true
}

struct Factory(PluginInfo);

impl Class for Factory {
    type Interfaces = (IPluginFactory, IPluginFactory2, IPluginFactory3);
}

/// Answers a question about class number `index`, of which there is only one.
unsafe fn describe<T>(index: int32, place: *mut T, answer: T) -> tresult {
    if index != 0 || place.is_null() {
        return kInvalidArgument;
    }
    unsafe { place.write(answer) };
    kResultOk
}

impl IPluginFactoryTrait for Factory {
    unsafe fn getFactoryInfo(&self, info: *mut PFactoryInfo) -> tresult {
        unsafe { describe(0, info, self.0.create_factory_info()) }
    }

    unsafe fn countClasses(&self) -> int32 {
        1
    }

    unsafe fn getClassInfo(&self, index: int32, info: *mut PClassInfo) -> tresult {
        unsafe { describe(index, info, self.0.create_class_info()) }
    }

    unsafe fn createInstance(
        &self,
        class: FIDString,
        interface: FIDString,
        object: *mut *mut c_void,
    ) -> tresult {
        let class = unsafe { class.cast::<[u8; 16]>().as_ref() };
        if class != Some(self.0.cid) || interface.is_null() || object.is_null() {
            return kInvalidArgument;
        }
        let component = Component::new().and_then(|new| ComWrapper::new(new).to_com_ptr());
        let Some(component) = component else { return kInternalError };
        let unknown: *mut FUnknown = component.as_ptr();
        unsafe { ((*(*unknown).vtbl).queryInterface)(unknown, interface.cast(), object) }
    }
}

impl IPluginFactory2Trait for Factory {
    unsafe fn getClassInfo2(&self, index: int32, info: *mut PClassInfo2) -> tresult {
        unsafe { describe(index, info, self.0.create_class_info_2()) }
    }
}

impl IPluginFactory3Trait for Factory {
    unsafe fn getClassInfoUnicode(&self, index: int32, info: *mut PClassInfoW) -> tresult {
        unsafe { describe(index, info, self.0.create_class_info_unicode()) }
    }

    unsafe fn setHostContext(&self, _: *mut FUnknown) -> tresult {
        kResultOk
    }
}

#[cfg(test)]
mod tests {
    use nice_plug::prelude::Vst3Plugin;
    use nice_plug::wrapper::vst3::vst3::Steinberg::Vst::*;
    use nice_plug::wrapper::vst3::vst3::{ComPtr, Interface};

    use super::*;

    #[test]
    fn the_tail_is_known_before_the_first_block() {
        // SAFETY: these are the calls of a host, with pointers to values that outlive them.
        unsafe {
            let factory = ComPtr::from_raw(factory()).unwrap();
            let (class, interface) = (Bourdon::PLATFORM_VST3_CLASS_ID, IAudioProcessor::IID);
            let mut object = std::ptr::null_mut();
            factory.createInstance(class.as_ptr().cast(), interface.as_ptr().cast(), &mut object);
            let processor = ComPtr::<IAudioProcessor>::from_raw(object.cast()).unwrap();
            let mut setup = ProcessSetup {
                processMode: ProcessModes_::kRealtime as _,
                symbolicSampleSize: SymbolicSampleSizes_::kSample32 as _,
                maxSamplesPerBlock: 64,
                sampleRate: 96_000.0,
            };
            assert_eq!(processor.setupProcessing(&mut setup), kResultOk);
            assert_eq!(processor.getTailSamples(), 30 * 96_000);
        }
    }
}
