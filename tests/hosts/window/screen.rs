//! An X server of the test's own, and the plugin's window embedded on it.

use std::io::{BufRead, BufReader};
use std::ops::Range;
use std::process::{Child, Command, Stdio};

use clack_extensions::gui::{GuiApiType, GuiConfiguration, PluginGui, Window};
use x11rb::connection::Connection;
use x11rb::protocol::Event;
use x11rb::protocol::xproto::{
    ConnectionExt, CreateWindowAux, EventMask, ImageFormat, WindowClass,
};
use x11rb::rust_connection::RustConnection;

use crate::daw::{Daw, eventually};
use crate::host::Host;
use crate::vst3::Vst3;
use crate::{assert_passed, run_alone};

/// Ends a process when dropped.
pub struct Running(pub Child);

impl Drop for Running {
    fn drop(&mut self) {
        let _ = self.0.kill();
        let _ = self.0.wait();
    }
}

pub struct Screen(RustConnection);

/// A host that can show its plugin's window.
pub trait Embeds: Daw {
    fn embed(&mut self, frame: u32);
    fn remove(&mut self);
    fn serve_window(&mut self);
}

impl Embeds for Host {
    fn embed(&mut self, frame: u32) {
        let (gui, plugin) = (self.extension::<PluginGui>(), self.instance.plugin_handle());
        gui.create(&plugin, GuiConfiguration { api_type: GuiApiType::X11, is_floating: false })
            .unwrap();
        // SAFETY: the frame lasts as long as the screen, which outlasts the plugin.
        unsafe { gui.set_parent(&plugin, Window::from_x11_handle(frame.into())) }.unwrap();
        gui.show(&plugin).unwrap();
    }

    fn remove(&mut self) {
        self.extension::<PluginGui>().destroy(&self.instance.plugin_handle());
    }

    fn serve_window(&mut self) {
        self.instance.call_on_main_thread_callback();
    }
}

impl Embeds for Vst3 {
    fn embed(&mut self, frame: u32) {
        self.attach(frame);
    }

    fn remove(&mut self) {
        self.detach();
    }

    fn serve_window(&mut self) {
        self.main_thread.turn();
    }
}

pub fn xdotool(line: &str) -> Command {
    let mut command = Command::new("xdotool");
    command.args(line.split_whitespace());
    command
}

impl Screen {
    /// Runs the calling test again in a process of its own, with its own display and user folders.
    /// Only that process gets a screen.
    pub fn alone() -> Option<Self> {
        const MARK: &str = "BOURDON_TEST_SCREEN";
        if std::env::var_os(MARK).is_some() {
            return Some(Self(x11rb::connect(None).unwrap().0));
        }
        let arguments = "-displayfd 1 -screen 0 2600x1400x24 -nolisten tcp -noreset".split(' ');
        let server = Command::new("Xvfb")
            .args(arguments)
            .stdout(Stdio::piped())
            .stderr(Stdio::null())
            .spawn();
        let mut server = Running(server.expect("`cargo xtask test` installs Xvfb"));
        let (mut display, home) = (String::from(":"), tempfile::tempdir().unwrap());
        BufReader::new(server.0.stdout.take().unwrap()).read_line(&mut display).unwrap();
        let home = home.path().to_str().unwrap();
        let variables = [
            (MARK, "1"),
            ("DISPLAY", display.trim()),
            ("LP_NUM_THREADS", "1"),
            ("XDG_DATA_HOME", home),
            ("XDG_CONFIG_HOME", home),
            ("BOURDON_MORPH_PORTS", &format!("{home}/morph")),
        ];
        assert_passed(&run_alone(&variables).unwrap());
        None
    }

    /// A window of the host's, `left` pixels from the screen's edge, that listens for keys.
    pub fn frame(&self, left: i16) -> u32 {
        let (id, root) = (self.0.generate_id().unwrap(), self.0.setup().roots[0].root);
        let keys = CreateWindowAux::new().background_pixel(0).event_mask(EventMask::KEY_PRESS);
        self.0
            .create_window(
                0,
                id,
                root,
                left,
                0,
                1300,
                1400,
                0,
                WindowClass::COPY_FROM_PARENT,
                0,
                &keys,
            )
            .unwrap();
        self.0.map_window(id).unwrap().check().unwrap();
        id
    }

    /// Opens the plugin's window in a frame, and returns it once it has been drawn.
    pub fn open(&self, host: &mut impl Embeds, frame: u32) -> u32 {
        host.embed(frame);
        eventually("the window to be drawn", || {
            host.serve_window();
            self.child(frame).is_some_and(|window| self.is_drawn(window))
        });
        self.child(frame).unwrap()
    }

    pub fn close(&self, host: &mut impl Embeds, frame: u32) {
        host.remove();
        eventually("the window to go", || self.child(frame).is_none());
    }

    /// Whether the name at the top left is there, light on dark.
    pub fn is_drawn(&self, window: u32) -> bool {
        let has = |greens: Range<u8>| {
            self.shows(window, [10, 10, 100, 30], |[_, green, _]| greens.contains(&green))
        };
        has(180..255) && has(10..60)
    }

    /// Whether any pixel of an area has a red, green and blue that pass a test.
    pub fn shows(
        &self,
        window: u32,
        [x, y, width, height]: [u16; 4],
        test: impl Fn([u8; 3]) -> bool,
    ) -> bool {
        let image =
            self.0.get_image(ImageFormat::Z_PIXMAP, window, x as i16, y as i16, width, height, !0);
        let pixels = image.unwrap().reply().map(|image| image.data).unwrap_or_default();
        pixels.chunks(4).any(|pixel| test([pixel[2], pixel[1], pixel[0]]))
    }

    pub fn size(&self, window: u32) -> [u16; 2] {
        let geometry = self.0.get_geometry(window).unwrap().reply().unwrap();
        [geometry.width, geometry.height]
    }

    /// The symbols of the keys that have reached a frame since the last call.
    pub fn keys(&self) -> Vec<u32> {
        let events = std::iter::from_fn(|| self.0.poll_for_event().unwrap());
        let symbol =
            |code| self.0.get_keyboard_mapping(code, 1).unwrap().reply().unwrap().keysyms[0];
        let presses = events.filter_map(|event| match event {
            Event::KeyPress(press) => Some(symbol(press.detail)),
            _ => None,
        });
        presses.collect()
    }

    pub fn child(&self, frame: u32) -> Option<u32> {
        self.0.query_tree(frame).unwrap().reply().unwrap().children.first().copied()
    }
}
