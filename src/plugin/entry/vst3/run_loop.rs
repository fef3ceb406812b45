//! A Linux host's run loop, which is the only way onto its main thread.
//!
//! An open window has a socket watched, which is prompt, and works in hosts that run no timers. A
//! closed one has only a timer, so that a large project does not use up the host's descriptors.
//! Make and drop both on the host's main thread.

use std::rc::Rc;

use nice_plug::wrapper::vst3::vst3::Steinberg::Linux::*;
use nice_plug::wrapper::vst3::vst3::Steinberg::kResultOk;
use nice_plug::wrapper::vst3::vst3::{Class, ComPtr, ComWrapper};

use crate::plugin::entry::instance::Waker;

/// A task that the run loop calls until this is dropped.
pub(super) struct Registration {
    run_loop: ComPtr<IRunLoop>,
    handler: Registered,
}

enum Registered {
    Timer(ComPtr<ITimerHandler>),
    #[cfg(target_os = "linux")]
    Socket(ComPtr<IEventHandler>),
}

impl Registration {
    /// `None` if the host refuses, or on another system.
    pub(super) fn timer(
        run_loop: ComPtr<IRunLoop>,
        milliseconds: u64,
        task: impl Fn() + 'static,
    ) -> Option<Self> {
        let handler = ComWrapper::new(Handler(Rc::new(task))).to_com_ptr()?;
        // SAFETY: the handler lives until it is unregistered.
        let is_running = cfg!(target_os = "linux")
            && unsafe { run_loop.registerTimer(handler.as_ptr(), milliseconds) } == kResultOk;
        is_running.then(|| Self { run_loop, handler: Registered::Timer(handler) })
    }

    /// The task runs soon after any thread has called the waker. `None` if the host refuses.
    #[cfg(target_os = "linux")]
    pub(super) fn on_demand(
        run_loop: ComPtr<IRunLoop>,
        task: impl Fn() + 'static,
    ) -> Option<(Self, Waker)> {
        use std::io::{Read, Write};
        use std::os::fd::AsRawFd;
        use std::os::unix::net::UnixStream;
        use std::sync::Arc;

        // Ardour watches nothing but sockets. Each side keeps both ends open, since writing to a
        // socket with no reader raises a signal.
        let ends = Arc::new(UnixStream::pair().ok()?);
        ends.0.set_nonblocking(true).and(ends.1.set_nonblocking(true)).ok()?;
        let watched = Arc::clone(&ends);
        let handler = Handler(Rc::new(move || {
            while (&watched.0).read(&mut [0; 256]).is_ok_and(|count| count > 0) {}
            task();
        }));
        let handler = ComWrapper::new(handler).to_com_ptr()?;
        // SAFETY: the handler, and the socket that it holds, live until it is unregistered.
        let result = unsafe { run_loop.registerEventHandler(handler.as_ptr(), ends.0.as_raw_fd()) };
        // A socket that is too full to write to is waking the host already.
        let waker: Waker = Box::new(move || _ = (&ends.1).write(&[1]));
        (result == kResultOk)
            .then(|| (Self { run_loop, handler: Registered::Socket(handler) }, waker))
    }

    #[cfg(not(target_os = "linux"))]
    pub(super) fn on_demand(_: ComPtr<IRunLoop>, _: impl Fn() + 'static) -> Option<(Self, Waker)> {
        None
    }
}

impl Drop for Registration {
    fn drop(&mut self) {
        // SAFETY: the handler is the one that was registered.
        unsafe {
            match &self.handler {
                Registered::Timer(handler) => self.run_loop.unregisterTimer(handler.as_ptr()),
                #[cfg(target_os = "linux")]
                Registered::Socket(handler) => {
                    self.run_loop.unregisterEventHandler(handler.as_ptr())
                }
            }
        };
    }
}

struct Handler(Rc<dyn Fn()>);

impl Handler {
    /// The host may answer the task by closing the window, which drops this handler.
    fn run(&self) {
        Rc::clone(&self.0)();
    }
}

impl Class for Handler {
    type Interfaces = (ITimerHandler, IEventHandler);
}

impl ITimerHandlerTrait for Handler {
    unsafe fn onTimer(&self) {
        self.run();
    }
}

impl IEventHandlerTrait for Handler {
    unsafe fn onFDIsSet(&self, _: FileDescriptor) {
        self.run();
    }
}
