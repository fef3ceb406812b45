//! The host as a plugin calls it: its component handler, its window's frame and its run loop.

use std::sync::{Mutex, MutexGuard};
use std::thread::{self, ThreadId};

use super::com::Steinberg::Linux::*;
use super::com::Steinberg::Vst::*;
use super::com::Steinberg::*;
use super::com::{Class, ComPtr, ComRef};

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Edit {
    Begin(ParamID),
    Set(ParamID, f64),
    End(ParamID),
}

pub struct MainThread {
    thread: ThreadId,
    record: Mutex<Record>,
}

#[derive(Default)]
pub struct Record {
    pub edits: Vec<Edit>,
    pub is_dirty: bool,
    /// The size that the plugin has last asked for.
    pub size: Option<[i32; 2]>,
    /// What the plugin did that VST3 forbids. A panic inside its call would abort the tests.
    breaches: Vec<String>,
    gestures: Vec<ParamID>,
    timers: Vec<ComPtr<ITimerHandler>>,
    sockets: Vec<(ComPtr<IEventHandler>, FileDescriptor)>,
}

impl MainThread {
    pub fn new() -> Self {
        Self { thread: thread::current().id(), record: Mutex::default() }
    }

    pub fn record(&self) -> MutexGuard<'_, Record> {
        self.record.lock().unwrap()
    }

    /// One turn of the run loop, in which every timer is due and each socket with something in it is served.
    pub fn turn(&self) {
        #[cfg(windows)]
        dispatch_messages();
        let (timers, sockets) = {
            let record = self.record();
            (record.timers.clone(), record.sockets.clone())
        };
        // SAFETY: each handler is held.
        timers.iter().for_each(|timer| unsafe { timer.onTimer() });
        let ready = sockets.iter().filter(|(_, socket)| is_readable(*socket));
        ready.for_each(|(handler, socket)| unsafe { handler.onFDIsSet(*socket) });
        let breaches = std::mem::take(&mut self.record().breaches);
        assert!(breaches.is_empty(), "{breaches:?}");
    }

    /// For when the plugin has gone.
    pub fn assert_nothing_is_left(&self) {
        let record = self.record();
        assert!(record.breaches.is_empty(), "{:?}", record.breaches);
        assert!(record.gestures.is_empty(), "a gesture never ended");
        let handlers = record.timers.len() + record.sockets.len();
        assert_eq!(handlers, 0, "the plugin left handlers on the run loop");
    }

    /// Takes a call, which `act` records and judges to be in order or not.
    fn take(&self, call: &str, act: impl FnOnce(&mut Record) -> bool) -> tresult {
        let mut record = self.record();
        if thread::current().id() != self.thread {
            record.breaches.push(format!("{call} was called off the main thread"));
        }
        if !act(&mut record) {
            record.breaches.push(format!("{call} was called out of order"));
        }
        kResultOk
    }
}

/// On Windows, a plugin reaches the host's main thread through that thread's queue of messages.
#[cfg(windows)]
fn dispatch_messages() {
    use windows_sys::Win32::UI::WindowsAndMessaging::*;

    let mut message = MSG::default();
    // SAFETY: the message is a local.
    while unsafe { PeekMessageW(&mut message, std::ptr::null_mut(), 0, 0, PM_REMOVE) } != 0 {
        unsafe { DispatchMessageW(&message) };
    }
}

#[cfg(unix)]
fn is_readable(socket: FileDescriptor) -> bool {
    // SAFETY: the pointer is to one request.
    unsafe {
        libc::poll(&mut libc::pollfd { fd: socket, events: libc::POLLIN, revents: 0 }, 1, 0) == 1
    }
}

#[cfg(not(unix))]
fn is_readable(_: FileDescriptor) -> bool {
    false
}

/// Removes what matches, and returns whether anything did.
fn remove<T>(list: &mut Vec<T>, matches: impl Fn(&T) -> bool) -> bool {
    list.extract_if(.., |item| matches(item)).count() > 0
}

impl Class for MainThread {
    type Interfaces = (IComponentHandler, IComponentHandler2, IPlugFrame, IRunLoop);
}

impl IComponentHandlerTrait for MainThread {
    unsafe fn beginEdit(&self, id: ParamID) -> tresult {
        self.take("beginEdit", |record| {
            let is_new = !record.gestures.contains(&id);
            record.gestures.push(id);
            record.edits.push(Edit::Begin(id));
            is_new
        })
    }

    unsafe fn performEdit(&self, id: ParamID, value: f64) -> tresult {
        self.take("performEdit", |record| {
            record.edits.push(Edit::Set(id, value));
            record.gestures.contains(&id) && (0.0..=1.0).contains(&value)
        })
    }

    unsafe fn endEdit(&self, id: ParamID) -> tresult {
        self.take("endEdit", |record| {
            record.edits.push(Edit::End(id));
            remove(&mut record.gestures, |open| *open == id)
        })
    }

    unsafe fn restartComponent(&self, _: i32) -> tresult {
        self.take("restartComponent", |_| true)
    }
}

impl IComponentHandler2Trait for MainThread {
    unsafe fn setDirty(&self, is_dirty: TBool) -> tresult {
        self.take("setDirty", |record| {
            record.is_dirty = is_dirty != 0;
            true
        })
    }

    unsafe fn requestOpenEditor(&self, _: FIDString) -> tresult {
        kNotImplemented
    }

    unsafe fn startGroupEdit(&self) -> tresult {
        kNotImplemented
    }

    unsafe fn finishGroupEdit(&self) -> tresult {
        kNotImplemented
    }
}

impl IPlugFrameTrait for MainThread {
    unsafe fn resizeView(&self, view: *mut IPlugView, size: *mut ViewRect) -> tresult {
        let ViewRect { left, top, right, bottom } = unsafe { *size };
        self.take("resizeView", |record| {
            record.size = Some([right - left, bottom - top]);
            true
        });
        // VST3 has the host answer from within the call.
        unsafe { ComRef::from_raw(view).unwrap().onSize(size) }
    }
}

impl IRunLoopTrait for MainThread {
    unsafe fn registerEventHandler(&self, handler: *mut IEventHandler, socket: i32) -> tresult {
        let handler = unsafe { ComRef::from_raw(handler) }.map(|held| (held.to_com_ptr(), socket));
        self.take("registerEventHandler", |record| {
            handler.map(|h| record.sockets.push(h)).is_some()
        })
    }

    unsafe fn unregisterEventHandler(&self, handler: *mut IEventHandler) -> tresult {
        self.take("unregisterEventHandler", |record| {
            remove(&mut record.sockets, |(held, _)| held.as_ptr() == handler)
        })
    }

    unsafe fn registerTimer(&self, timer: *mut ITimerHandler, _: TimerInterval) -> tresult {
        let timer = unsafe { ComRef::from_raw(timer) }.map(|timer| timer.to_com_ptr());
        self.take("registerTimer", |record| timer.map(|timer| record.timers.push(timer)).is_some())
    }

    unsafe fn unregisterTimer(&self, timer: *mut ITimerHandler) -> tresult {
        self.take("unregisterTimer", |record| {
            remove(&mut record.timers, |held| held.as_ptr() == timer)
        })
    }
}
