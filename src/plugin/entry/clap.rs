//! The CLAP entry point.
//!
//! Every `unsafe` call here rests on CLAP's contract: the host passes valid pointers, and the
//! `plugin` that it passes is one that `create` returned and `destroy` has not yet had.

use std::ffi::{CStr, c_char, c_void};
use std::ptr;
use std::sync::atomic::{AtomicPtr, AtomicU32, Ordering::Relaxed};
use std::sync::{Arc, LazyLock, OnceLock};

use clap_sys::entry::clap_plugin_entry;
use clap_sys::ext::gui::CLAP_EXT_GUI;
use clap_sys::ext::render::{CLAP_EXT_RENDER, CLAP_RENDER_OFFLINE, clap_plugin_render};
use clap_sys::ext::state::{CLAP_EXT_STATE, clap_host_state, clap_plugin_state};
use clap_sys::ext::tail::{CLAP_EXT_TAIL, clap_host_tail, clap_plugin_tail};
use clap_sys::factory::plugin_factory::{CLAP_PLUGIN_FACTORY_ID, clap_plugin_factory};
use clap_sys::host::clap_host;
use clap_sys::plugin::{clap_plugin, clap_plugin_descriptor};
use clap_sys::process::{CLAP_PROCESS_ERROR, clap_process, clap_process_status};
use clap_sys::stream::{clap_istream, clap_ostream};
use clap_sys::version::CLAP_VERSION;
use nice_plug::context::PluginApi;
use nice_plug::wrapper::clap::{PluginDescriptor, Wrapper};

use super::Instance;
use crate::plugin::Bourdon;
use crate::runtime::RenderMode;

#[unsafe(export_name = "clap_entry")]
static ENTRY: clap_plugin_entry = clap_plugin_entry {
    clap_version: CLAP_VERSION,
    init: Some(open_library),
    deinit: Some(close_library),
    get_factory: Some(factory),
};
static FACTORY: clap_plugin_factory = clap_plugin_factory {
    get_plugin_count: Some(count),
    get_plugin_descriptor: Some(describe),
    create_plugin: Some(create),
};
static DESCRIPTOR: LazyLock<PluginDescriptor> =
    LazyLock::new(PluginDescriptor::for_plugin::<Bourdon>);
static STATE: clap_plugin_state = clap_plugin_state { save: Some(save), load: Some(load) };
static RENDER: clap_plugin_render = clap_plugin_render {
    has_hard_realtime_requirement: Some(needs_real_time),
    set: Some(set_mode),
};
static TAIL: clap_plugin_tail = clap_plugin_tail { get: Some(tail) };

/// One instance, as the host holds it.
#[repr(C)]
struct Plugin {
    /// A copy of `wrapped` with some functions replaced. It comes first, so that a pointer to it
    /// is a pointer to the whole. The rest need only `plugin_data`, which is the same in both.
    shown: clap_plugin,
    wrapped: clap_plugin,
    instance: Arc<Instance>,
    host: *const clap_host,
    host_tail: OnceLock<clap_host_tail>,
    /// The tail that the host believes in, or 0 if it has yet to ask.
    told_frames: AtomicU32,
}

impl Plugin {
    unsafe fn of<'a>(plugin: *const clap_plugin) -> &'a Self {
        unsafe { &*plugin.cast() }
    }

    /// Null if the host lacks it.
    unsafe fn host_extension<T>(&self, id: &CStr) -> *const T {
        let ask = unsafe { (*self.host).get_extension };
        ask.map_or(ptr::null(), |ask| unsafe { ask(self.host, id.as_ptr()) }.cast())
    }

    unsafe fn wrapped_state(&self) -> Option<&clap_plugin_state> {
        let state = unsafe { self.wrapped.get_extension?(&self.wrapped, CLAP_EXT_STATE.as_ptr()) };
        unsafe { state.cast::<clap_plugin_state>().as_ref() }
    }
}

unsafe fn is(given: *const c_char, id: &CStr) -> bool {
    !given.is_null() && unsafe { CStr::from_ptr(given) } == id
}

extern "C" fn open_library(_: *const c_char) -> bool {
    nice_plug::wrapper::setup_logger::<Bourdon>();
    true
}

extern "C" fn close_library() {}

unsafe extern "C" fn factory(id: *const c_char) -> *const c_void {
    if unsafe { is(id, CLAP_PLUGIN_FACTORY_ID) } {
        (&raw const FACTORY).cast()
    } else {
        ptr::null()
    }
}

extern "C" fn count(_: *const clap_plugin_factory) -> u32 {
    1
}

extern "C" fn describe(_: *const clap_plugin_factory, index: u32) -> *const clap_plugin_descriptor {
    if index == 0 { DESCRIPTOR.clap_plugin_descriptor() } else { ptr::null() }
}

unsafe extern "C" fn create(
    _: *const clap_plugin_factory,
    host: *const clap_host,
    id: *const c_char,
) -> *const clap_plugin {
    if host.is_null() || !unsafe { is(id, DESCRIPTOR.clap_id()) } {
        return ptr::null();
    }
    let made = Instance::wrapped(PluginApi::Clap, || unsafe { Wrapper::<Bourdon>::new(host) });
    let Some((wrapper, instance)) = made else { return ptr::null() };
    let wrapped = *wrapper.clap_plugin.borrow();
    // The wrapper's `destroy` takes this reference back.
    std::mem::forget(wrapper);
    let shown = clap_plugin {
        init: Some(init),
        destroy: Some(destroy),
        process: Some(process),
        get_extension: Some(extension),
        ..wrapped
    };
    let (host_tail, told_frames) = Default::default();
    Box::into_raw(Box::new(Plugin { shown, wrapped, instance, host, host_tail, told_frames }))
        .cast()
}

unsafe extern "C" fn init(plugin: *const clap_plugin) -> bool {
    let this = unsafe { Plugin::of(plugin) };
    if let Some(&host_tail) =
        unsafe { this.host_extension::<clap_host_tail>(CLAP_EXT_TAIL).as_ref() }
    {
        this.host_tail.get_or_init(|| host_tail);
    }
    let state = unsafe { this.host_extension::<clap_host_state>(CLAP_EXT_STATE).as_ref() };
    if let Some(mark_dirty) = state.and_then(|state| state.mark_dirty) {
        let (instance, host) =
            (Arc::downgrade(&this.instance), AtomicPtr::new(this.host.cast_mut()));
        this.instance.set_main_thread_task(move || {
            if instance.upgrade().is_some_and(|instance| instance.take_dirty()) {
                unsafe { mark_dirty(host.load(Relaxed)) };
            }
        });
    }
    if let Some(request_process) = unsafe { (*this.host).request_process } {
        let host = AtomicPtr::new(this.host.cast_mut());
        let request = move || unsafe { request_process(host.load(Relaxed)) };
        this.instance.set_request_process(Box::new(request));
    }
    this.wrapped.init.is_some_and(|init| unsafe { init(plugin) })
}

unsafe extern "C" fn destroy(plugin: *const clap_plugin) {
    let this = unsafe { Plugin::of(plugin) };
    this.instance.disconnect();
    if let Some(destroy) = this.wrapped.destroy {
        unsafe { destroy(plugin) };
    }
    drop(unsafe { Box::from_raw(plugin.cast::<Plugin>().cast_mut()) });
}

unsafe extern "C" fn process(
    plugin: *const clap_plugin,
    block: *const clap_process,
) -> clap_process_status {
    let this = unsafe { Plugin::of(plugin) };
    let Some(&(mut block)) = (unsafe { block.as_ref() }) else { return CLAP_PROCESS_ERROR };
    if !unsafe { has_sidechain(&block) } {
        (block.audio_inputs, block.audio_inputs_count) = (ptr::null(), 0);
    }
    let status = this.wrapped.process.map(|process| unsafe { process(plugin, &block) });
    let told_frames = this.told_frames.load(Relaxed);
    if told_frames != 0
        && told_frames != this.instance.tail_frames()
        && let Some(changed) = this.host_tail.get().and_then(|host_tail| host_tail.changed)
    {
        this.told_frames.store(0, Relaxed);
        unsafe { changed(this.host) };
    }
    status.unwrap_or(CLAP_PROCESS_ERROR)
}

/// NULL-BUS: whether there is a sidechain, with a buffer for each of its channels.
unsafe fn has_sidechain(block: &clap_process) -> bool {
    block.audio_inputs_count > 0
        && unsafe { block.audio_inputs.as_ref() }.is_some_and(|port| {
            let has_buffer = |channel| !unsafe { *port.data32.add(channel) }.is_null();
            !port.data32.is_null() && (0..port.channel_count as usize).all(has_buffer)
        })
}

unsafe extern "C" fn extension(plugin: *const clap_plugin, id: *const c_char) -> *const c_void {
    let this = unsafe { Plugin::of(plugin) };
    if unsafe { is(id, CLAP_EXT_STATE) } {
        (&raw const STATE).cast()
    } else if unsafe { is(id, CLAP_EXT_TAIL) } {
        (&raw const TAIL).cast()
    } else if unsafe { is(id, CLAP_EXT_RENDER) } {
        (&raw const RENDER).cast()
    } else if unsafe { is(id, CLAP_EXT_GUI) && this.host_extension::<()>(CLAP_EXT_GUI).is_null() } {
        // NO-HOST-GUI
        ptr::null()
    } else {
        this.wrapped.get_extension.map_or(ptr::null(), |extension| unsafe { extension(plugin, id) })
    }
}

unsafe extern "C" fn save(plugin: *const clap_plugin, stream: *const clap_ostream) -> bool {
    let save = unsafe { Plugin::of(plugin).wrapped_state() }.and_then(|state| state.save);
    save.is_some_and(|save| unsafe { save(plugin, stream) })
}

unsafe extern "C" fn load(plugin: *const clap_plugin, stream: *const clap_istream) -> bool {
    let this = unsafe { Plugin::of(plugin) };
    let load = unsafe { this.wrapped_state() }.and_then(|state| state.load);
    let is_loaded = load.is_some_and(|load| unsafe { load(plugin, stream) });
    this.instance.finish_load(is_loaded);
    is_loaded
}

unsafe extern "C" fn tail(plugin: *const clap_plugin) -> u32 {
    let this = unsafe { Plugin::of(plugin) };
    let frames = this.instance.tail_frames();
    this.told_frames.store(frames, Relaxed);
    frames
}

extern "C" fn needs_real_time(_: *const clap_plugin) -> bool {
    false
}

/// nice-plug is not told, since it would ask the host to restart the plugin.
unsafe extern "C" fn set_mode(plugin: *const clap_plugin, mode: i32) -> bool {
    let mode = if mode == CLAP_RENDER_OFFLINE { RenderMode::Offline } else { RenderMode::Live };
    unsafe { Plugin::of(plugin) }.instance.set_render_mode(mode);
    true
}
