//! Opens and closes the real window, at the size and zoom that the project saved.
//!
//! Each opening gets an editor of its own, and being dropped is the sign of closing: see
//! FIXED-EDITOR in `plugin/entry`.

use std::error::Error;
use std::sync::{Arc, Mutex};

use atomic_float::AtomicF32;
use nice_plug::context::gui::GuiContext;
use nice_plug::editor::dpi::{LogicalSize, NativeSize};
use nice_plug::editor::{Editor, HostMethods, ParentWindowHandle, ResizeHint, SpawnedEditor};
use nice_plug_egui::baseview::HandlerError;
use nice_plug_egui::{
    EguiEditorHandle, EguiEditorState, EguiNiceSettings, Frame, KeyCapture, NiceEguiApp,
    RepaintNotifier, create_egui_editor,
};

use super::app::App;
use super::geometry::{Geometry, SMALLEST_SIZE, ZOOMS};
use super::screen;
use crate::devices::morph::Reader;
use crate::runtime::HostParams;
use crate::runtime::sync::lock;

/// The editor object. It lives as long as the plugin instance, whether or not it is ever opened.
pub(crate) struct Window {
    app: Arc<Mutex<App>>,
    params: Arc<HostParams>,
    /// The system's pixels to a point, as last seen.
    scale: Arc<AtomicF32>,
    /// Here, so that the Morph plays in a project whose window is never opened.
    _morph_reader: Reader,
    #[cfg(target_os = "linux")]
    threads: super::x11::Threads,
}

impl Window {
    pub(super) fn new(app: App, _morph_reader: Reader) -> Self {
        let params = Arc::clone(&app.session.params);
        Self {
            app: Arc::new(Mutex::new(app)),
            params,
            scale: Arc::new(AtomicF32::new(1.0)),
            _morph_reader,
            #[cfg(target_os = "linux")]
            threads: Default::default(),
        }
    }

    pub(crate) fn repaint_notifier(&self) -> RepaintNotifier {
        lock(&self.app).session.remote.repaint_notifier()
    }

    /// Waits for the thread of a window that has been told to close, where it has one.
    pub(crate) fn wait_until_closed(&self) {
        #[cfg(target_os = "linux")]
        self.threads.wait();
    }
}

impl Drop for Window {
    fn drop(&mut self) {
        self.wait_until_closed();
    }
}

impl Editor for Window {
    type Handle = EguiEditorHandle;

    fn spawn(
        &self,
        parent: Option<ParentWindowHandle>,
        wait_for_parent: bool,
        fallback_scale_factor: Option<f64>,
        gui: GuiContext,
        host: Option<HostMethods>,
    ) -> Result<SpawnedEditor<Self::Handle>, Box<dyn Error>> {
        #[cfg(target_os = "macos")]
        super::macos::check()?;
        // The last opening must not close the session under this one.
        self.wait_until_closed();
        let room = screen::room();
        let first = Geometry::for_opening(&self.params.shared, room);
        let Geometry { width, height, zoom } = first;
        let state = EguiEditorState::from_size(LogicalSize::new(width, height), zoom);
        let settings =
            EguiNiceSettings::new().with_tile("Bourdon").with_resize_hint(self.resize_hint());
        let repaint = self.repaint_notifier();
        let opening = Opening {
            app: Arc::clone(&self.app),
            scale: Arc::clone(&self.scale),
            first,
            room,
            #[cfg(target_os = "linux")]
            x11: Default::default(),
            #[cfg(target_os = "linux")]
            threads: self.threads.clone(),
        };
        let editor = create_egui_editor(state, repaint, settings, opening).ok_or("no editor")?;
        editor.spawn(parent, wait_for_parent, fallback_scale_factor, gui, host)
    }

    fn size(&self) -> NativeSize<u32> {
        let Geometry { width, height, zoom } =
            Geometry::for_opening(&self.params.shared, screen::room());
        let scale = self.scale.load(std::sync::atomic::Ordering::Relaxed);
        NativeSize::from_size(LogicalSize::new(width * zoom, height * zoom).into(), scale.into())
    }

    fn resize_hint(&self) -> ResizeHint {
        // A window's limit is set once, so it allows for the least zoom. Smaller than its zoom
        // needs, the view scrolls.
        let least = SMALLEST_SIZE * ZOOMS[0];
        ResizeHint::resizable().with_min_logical_size(LogicalSize::new(least.x, least.y))
    }

    unsafe fn assume_standalone_in_process(&self) {
        // SAFETY: the caller makes the same promise that baseview asks for.
        unsafe { nice_plug_egui::baseview::assume_standalone_in_process() }
    }
}

/// One opening of the window.
struct Opening {
    app: Arc<Mutex<App>>,
    scale: Arc<AtomicF32>,
    /// The geometry with which the window opened.
    first: Geometry,
    room: Option<egui::Vec2>,
    #[cfg(target_os = "linux")]
    x11: super::x11::X11,
    #[cfg(target_os = "linux")]
    threads: super::x11::Threads,
}

impl NiceEguiApp for Opening {
    fn build(
        &mut self,
        context: egui::Context,
        gui: GuiContext,
        frame: &mut Frame,
    ) -> Result<(), HandlerError> {
        #[cfg(target_os = "linux")]
        {
            self.threads.clone().register_current();
            self.x11.prompt_first_frame(frame.baseview_window(), self.threads.clone());
        }
        frame.set_key_capture(KeyCapture::IgnoreAll);
        frame.set_clear_color(super::theme::STAGE.into());
        screen::remember(&context, self.room);
        lock(&self.app).open(&context, Some(gui));
        Ok(())
    }

    fn ui(&mut self, ui: &mut egui::Ui, frame: &mut Frame) {
        let scale = ui.ctx().native_pixels_per_point().unwrap_or(1.0);
        self.scale.store(scale, std::sync::atomic::Ordering::Relaxed);
        let mut app = lock(&self.app);
        #[cfg(target_os = "linux")]
        ui.input_mut(|input| {
            self.x11.prompts = None;
            self.x11.follow_layout(&mut input.events, frame.baseview_window());
            self.x11.pass_keys_on(&input.events, app.is_typing, frame.baseview_window())
        });
        app.frame(ui);
        #[cfg(target_os = "linux")]
        if ui.ctx().has_requested_repaint() {
            self.x11.request_frame(ui.ctx().cumulative_frame_nr() + 1, frame.baseview_window());
        }
        frame.set_key_capture(match app.is_typing {
            true => KeyCapture::CaptureAll,
            false if app.session.app_link.is_some() => super::standalone::claim_keys(ui),
            false => super::undo::claim_keys(ui),
        });
    }
}

impl Drop for Opening {
    fn drop(&mut self) {
        let mut app = lock(&self.app);
        app.close();
        let shared = &app.session.params.shared;
        if Geometry::saved(shared) != self.first
            && let Err(error) = Geometry::keep_as_usual(shared)
        {
            nice_plug::nice_warn!("Bourdon: the window's size was not remembered: {error}");
        }
    }
}
