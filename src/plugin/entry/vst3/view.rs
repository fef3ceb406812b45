//! The window as a VST3 host holds it. Hosts call all of this on their main thread.
//!
//! It replaces nice-plug's view, which could not use the [`Controller`]. LEAKED-HANDLER: what it
//! gives the host's run loop is taken back when the window closes.

use std::cell::{Cell, RefCell};
use std::error::Error;
use std::ffi::{CStr, c_void};
use std::num::NonZeroIsize;
use std::ptr::{NonNull, null_mut};
use std::rc::{Rc, Weak};
use std::sync::Arc;
use std::sync::atomic::Ordering::SeqCst;

use nice_plug::context::gui::GuiContext;
use nice_plug::editor::dpi::{NativeSize, Size};
use nice_plug::editor::{
    Editor, EditorHandle, HostCallbacks, HostMainThreadCaller, HostMethods, ParentWindowHandle,
    SpawnedEditor,
};
use nice_plug::wrapper::vst3::vst3::Steinberg::*;
use nice_plug::wrapper::vst3::vst3::{Class, ComPtr, ComRef, ComWrapper};
use nice_plug_egui::EguiEditorHandle;

use super::controller::Controller;
use super::result::answer;
use super::run_loop::Registration;
use crate::editor::Window;
use crate::plugin::entry::Instance;
use crate::runtime::sync::lock;

const PLATFORM: &CStr = match (cfg!(windows), cfg!(target_os = "macos")) {
    (true, _) => c"HWND",
    (_, true) => c"NSView",
    _ => c"X11EmbedWindowID",
};

/// An instance's one open window. A host may hold many views of it, and only one is attached.
pub(super) struct Embedding {
    controller: Arc<Controller>,
    window: RefCell<Option<Rc<SpawnedEditor<EguiEditorHandle>>>>,
    /// The attached view and its frame.
    view: Cell<*mut IPlugView>,
    frame: RefCell<Option<ComPtr<IPlugFrame>>>,
    registration: RefCell<Option<Registration>>,
}

impl Embedding {
    pub(super) fn new(controller: Arc<Controller>) -> Rc<Self> {
        let (window, frame, registration) = Default::default();
        Rc::new(Self { controller, window, view: Cell::new(null_mut()), frame, registration })
    }

    /// A new view, which the caller owns.
    pub(super) fn view(self: &Rc<Self>) -> *mut IPlugView {
        let (embedding, this) = (Rc::clone(self), Cell::new(null_mut()));
        let view =
            ComWrapper::new(View { embedding, this, frame: None.into(), scale: None.into() });
        view.this.set(view.to_com_ptr().map_or(null_mut(), ComPtr::into_raw));
        view.this.get()
    }

    pub(super) fn close(&self) {
        if self.window.take().is_some() {
            // The window ends its gestures as it closes.
            self.with_editor(Window::wait_until_closed);
            self.controller.serve();
        }
        self.view.set(null_mut());
        self.frame.take();
        self.unregister();
        self.controller.defers_calls.store(false, SeqCst);
    }

    fn open(
        self: &Rc<Self>,
        parent: ParentWindowHandle,
        scale: Option<f64>,
    ) -> Result<(), Box<dyn Error>> {
        let gui = GuiContext::new(Arc::clone(&self.controller) as _);
        let callbacks = Box::new(Callbacks(Rc::downgrade(self)));
        let main_thread_caller = Box::new(Caller(Arc::clone(&self.controller.instance)));
        let host = HostMethods { callbacks, main_thread_caller };
        let spawn = |editor: &Window| editor.spawn(Some(parent), false, scale, gui, Some(host));
        let spawned = self.with_editor(spawn).ok_or("its instance has been deleted")??;
        spawned.handle.show(&spawned.window)?;
        self.window.replace(Some(Rc::new(spawned)));
        Ok(())
    }

    /// Some hosts take the frame away just before they close the window. Its last calls then wait
    /// for `close`.
    fn set_frame(self: &Rc<Self>, frame: Option<ComPtr<IPlugFrame>>) {
        self.unregister();
        let this = Rc::downgrade(self);
        let task = move || _ = this.upgrade().inspect(|this| this.serve());
        let run_loop = frame.as_ref().and_then(ComPtr::cast);
        if let Some((registration, waker)) =
            run_loop.and_then(|run_loop| Registration::on_demand(run_loop, task))
        {
            self.registration.replace(Some(registration));
            self.controller.defers_calls.store(true, SeqCst);
            self.controller.instance.set_waker(Some(waker));
            // Something may have changed while the window was closed.
            self.controller.instance.wake_main_thread();
        }
        self.frame.replace(frame);
    }

    fn unregister(&self) {
        if self.registration.take().is_some() {
            self.controller.instance.set_waker(None);
        }
    }

    fn serve(&self) {
        self.controller.serve();
        self.window().inspect(|open| open.handle.host_main_thread_callback(&open.window));
    }

    fn window(&self) -> Option<Rc<SpawnedEditor<EguiEditorHandle>>> {
        self.window.borrow().clone()
    }

    /// `None` once the instance has gone, which a view may outlive.
    fn with_editor<T>(&self, run: impl FnOnce(&Window) -> T) -> Option<T> {
        lock(&self.controller.instance.editor).as_ref().map(run)
    }
}

struct Callbacks(Weak<Embedding>);

impl HostCallbacks for Callbacks {
    /// The window keeps its new size even if the host will not follow.
    fn request_resize(&mut self, size: Size, scale: f64) -> Result<(), Box<dyn Error>> {
        let embedding = self.0.upgrade().filter(|embedding| embedding.window().is_some());
        if let Some(embedding) = embedding
            && let Some(frame) = { embedding.frame.borrow().clone() }
        {
            let mut rectangle = rectangle(NativeSize::from_size(size, scale));
            // SAFETY: an attached view is alive, and the rectangle is a local.
            unsafe { frame.resizeView(embedding.view.get(), &mut rectangle) };
        }
        Ok(())
    }

    fn destroyed(&mut self) {}
}

struct Caller(Arc<Instance>);

impl HostMainThreadCaller for Caller {
    fn call_main_thread(&mut self) {
        self.0.wake_main_thread();
    }
}

struct View {
    embedding: Rc<Embedding>,
    /// This view, without a reference of its own.
    this: Cell<*mut IPlugView>,
    frame: RefCell<Option<ComPtr<IPlugFrame>>>,
    scale: Cell<Option<f64>>,
}

impl View {
    fn is_attached(&self) -> bool {
        self.embedding.view.get() == self.this.get()
    }

    fn window(&self) -> Option<Rc<SpawnedEditor<EguiEditorHandle>>> {
        self.embedding.window().filter(|_| self.is_attached())
    }
}

impl Drop for View {
    fn drop(&mut self) {
        if self.is_attached() {
            self.embedding.close();
        }
    }
}

impl Class for View {
    type Interfaces = (IPlugView, IPlugViewContentScaleSupport);
}

fn rectangle(size: NativeSize<u32>) -> ViewRect {
    ViewRect { left: 0, top: 0, right: size.width as i32, bottom: size.height as i32 }
}

fn size_of(rectangle: &ViewRect) -> Option<NativeSize<u32>> {
    let side = |from: i32, to: i32| to.checked_sub(from)?.try_into().ok().filter(|&side| side > 0);
    let (width, height) =
        (side(rectangle.left, rectangle.right)?, side(rectangle.top, rectangle.bottom)?);
    Some(NativeSize { width, height })
}

fn parent_window(parent: *mut c_void) -> Option<ParentWindowHandle> {
    let parent = NonNull::new(parent)?;
    Some(match (cfg!(windows), cfg!(target_os = "macos")) {
        (true, _) => ParentWindowHandle::Win32Hwnd(NonZeroIsize::new(parent.as_ptr() as isize)?),
        (_, true) => ParentWindowHandle::AppKitNsView(parent),
        _ => ParentWindowHandle::XlibWindow(parent.as_ptr() as _),
    })
}

impl IPlugViewTrait for View {
    unsafe fn isPlatformTypeSupported(&self, platform: FIDString) -> tresult {
        answer(!platform.is_null() && unsafe { CStr::from_ptr(platform) } == PLATFORM)
    }

    unsafe fn attached(&self, parent: *mut c_void, platform: FIDString) -> tresult {
        let (embedding, Some(parent)) = (&self.embedding, parent_window(parent)) else {
            return kInvalidArgument;
        };
        let is_supported = unsafe { self.isPlatformTypeSupported(platform) } == kResultOk;
        if !is_supported || !embedding.view.get().is_null() {
            return kResultFalse;
        }
        embedding.view.set(self.this.get());
        embedding.set_frame(self.frame.borrow().clone());
        let opened = embedding.open(parent, self.scale.get()).inspect_err(|error| {
            nice_plug::nice_error!("Bourdon: the window could not open: {error}");
            embedding.close();
        });
        answer(opened.is_ok())
    }

    unsafe fn removed(&self) -> tresult {
        answer(self.is_attached().then(|| self.embedding.close()).is_some())
    }

    unsafe fn setFrame(&self, frame: *mut IPlugFrame) -> tresult {
        let frame = unsafe { ComRef::from_raw(frame) }.map(|frame| frame.to_com_ptr());
        self.frame.replace(frame.clone());
        if self.is_attached() {
            self.embedding.set_frame(frame);
        }
        kResultOk
    }

    unsafe fn getSize(&self, place: *mut ViewRect) -> tresult {
        let Some(place) = (unsafe { place.as_mut() }) else { return kInvalidArgument };
        answer(self.embedding.with_editor(|editor| *place = rectangle(editor.size())).is_some())
    }

    unsafe fn onSize(&self, wanted: *mut ViewRect) -> tresult {
        let wanted = unsafe { wanted.as_ref() }.and_then(size_of).zip(self.window());
        answer(wanted.is_some_and(|(size, open)| open.handle.set_size(size, &open.window).is_ok()))
    }

    unsafe fn canResize(&self) -> tresult {
        answer(self.embedding.with_editor(|editor| editor.resize_hint().can_resize) == Some(true))
    }

    unsafe fn checkSizeConstraint(&self, wanted: *mut ViewRect) -> tresult {
        let Some(wanted) = (unsafe { wanted.as_mut() }) else { return kInvalidArgument };
        let allowed = size_of(wanted).zip(self.window());
        let allowed = allowed.and_then(|(size, open)| open.handle.adjust_size(size, &open.window));
        let Some(allowed) = allowed else { return kResultFalse };
        wanted.right = wanted.left.saturating_add_unsigned(allowed.width);
        wanted.bottom = wanted.top.saturating_add_unsigned(allowed.height);
        kResultOk
    }

    // The window has its keys, wheel and focus from the system.
    unsafe fn onKeyDown(&self, _: char16, _: int16, _: int16) -> tresult {
        kResultFalse
    }

    unsafe fn onKeyUp(&self, _: char16, _: int16, _: int16) -> tresult {
        kResultFalse
    }

    unsafe fn onWheel(&self, _: f32) -> tresult {
        kNotImplemented
    }

    unsafe fn onFocus(&self, _: TBool) -> tresult {
        kNotImplemented
    }
}

impl IPlugViewContentScaleSupportTrait for View {
    unsafe fn setContentScaleFactor(&self, scale: f32) -> tresult {
        let (scale, is_valid) = (f64::from(scale), scale.is_finite() && scale > 0.0);
        let open = self.window().filter(|_| is_valid);
        let is_taken = open
            .is_some_and(|open| open.handle.set_fallback_scale_factor(scale, &open.window).is_ok());
        if is_taken {
            self.scale.set(Some(scale));
        }
        answer(is_taken)
    }
}
