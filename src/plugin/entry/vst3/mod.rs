//! The VST3 entry points, and the factory that makes a [`Component`].
//!
//! Every `unsafe` call here rests on VST3's contract that a pointer from the host is null or valid.

mod automation;
mod buses;
mod component;
mod controller;
mod events;
mod note_ids;
mod processor;
mod result;
mod run_loop;
mod stream;
mod view;

use std::ffi::c_void;
use std::sync::Mutex;

use nice_plug::wrapper::vst3::PluginInfo;
use nice_plug::wrapper::vst3::vst3::Steinberg::*;
use nice_plug::wrapper::vst3::vst3::{Class, ComPtr, ComRef, ComWrapper};

use self::component::Component;
use crate::plugin::Bourdon;
use crate::runtime::sync::lock;

#[unsafe(export_name = "GetPluginFactory")]
extern "system" fn factory() -> *mut IPluginFactory {
    let info = PluginInfo::for_plugin::<Bourdon>();
    let factory = ComWrapper::new(Factory { info, run_loop: Mutex::default() });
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

struct Factory {
    info: PluginInfo,
    /// A Linux host's, if it offers one to plugins that have no window open.
    run_loop: Mutex<Option<ComPtr<Linux::IRunLoop>>>,
}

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
        unsafe { describe(0, info, self.info.create_factory_info()) }
    }

    unsafe fn countClasses(&self) -> int32 {
        1
    }

    unsafe fn getClassInfo(&self, index: int32, info: *mut PClassInfo) -> tresult {
        unsafe { describe(index, info, self.info.create_class_info()) }
    }

    unsafe fn createInstance(
        &self,
        class: FIDString,
        interface: FIDString,
        object: *mut *mut c_void,
    ) -> tresult {
        let class = unsafe { class.cast::<[u8; 16]>().as_ref() };
        if class != Some(self.info.cid) || interface.is_null() || object.is_null() {
            return kInvalidArgument;
        }
        let component = Component::new(lock(&self.run_loop).clone());
        let component = component.and_then(|new| ComWrapper::new(new).to_com_ptr());
        let Some(component) = component else { return kInternalError };
        let unknown: *mut FUnknown = component.as_ptr();
        unsafe { ((*(*unknown).vtbl).queryInterface)(unknown, interface.cast(), object) }
    }
}

impl IPluginFactory2Trait for Factory {
    unsafe fn getClassInfo2(&self, index: int32, info: *mut PClassInfo2) -> tresult {
        unsafe { describe(index, info, self.info.create_class_info_2()) }
    }
}

impl IPluginFactory3Trait for Factory {
    unsafe fn getClassInfoUnicode(&self, index: int32, info: *mut PClassInfoW) -> tresult {
        unsafe { describe(index, info, self.info.create_class_info_unicode()) }
    }

    unsafe fn setHostContext(&self, host: *mut FUnknown) -> tresult {
        *lock(&self.run_loop) = unsafe { ComRef::from_raw(host) }.and_then(|host| host.cast());
        kResultOk
    }
}
