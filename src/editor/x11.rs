//! Makes up for the faults that the window library, baseview 0.4, has only under X11.

use std::cell::OnceCell;
use std::sync::Arc;
use std::sync::mpsc::{self, RecvTimeoutError};
use std::time::{Duration, Instant};

use egui::{Event, Key, Modifiers};
use raw_window_handle::{HasWindowHandle, RawWindowHandle};
use x11rb::connection::Connection;
use x11rb::protocol::present::ConnectionExt as _;
use x11rb::protocol::xproto::{
    ConnectionExt, EventMask, KEY_PRESS_EVENT, KEY_RELEASE_EVENT, KeyButMask, KeyPressEvent,
};
use x11rb::rust_connection::RustConnection;

/// A window's thread ends in milliseconds. This only keeps a stuck one from hanging the host.
const LONGEST_WAIT: Duration = Duration::from_secs(3);
/// How often a window that has not yet drawn is prompted to.
const PROMPT_INTERVAL: Duration = Duration::from_millis(50);

/// The threads of an instance's windows. baseview seldom waits for one when its window is closed,
/// and a host that exits while the graphics driver is still being shut down there crashes.
#[derive(Clone, Default)]
pub(super) struct Threads(Arc<()>);

impl Threads {
    /// Counts the calling thread among them until it ends.
    pub(super) fn register_current(self) {
        thread_local!(static MEMBER: OnceCell<Threads> = const { OnceCell::new() });
        MEMBER.with(|member| _ = member.set(self));
    }

    /// Waits until no clone is left.
    pub(super) fn wait(&self) {
        let start = Instant::now();
        while Arc::strong_count(&self.0) > 1 && start.elapsed() < LONGEST_WAIT {
            std::thread::sleep(Duration::from_millis(1));
        }
    }
}

#[derive(Default)]
pub(super) struct X11 {
    /// Tried once, when it is first needed.
    connection: Option<Option<RustConnection>>,
    /// The keys that the host has seen go down, and so must see come up.
    down: Vec<Key>,
    /// Dropping it ends the prompts for a first frame.
    pub(super) prompts: Option<mpsc::Sender<()>>,
}

impl X11 {
    /// Asks for the first frame again and again. If baseview asks for it before the host shows the window,
    /// it misses the answer and never draws.
    pub(super) fn prompt_first_frame(&mut self, window: &impl HasWindowHandle, threads: Threads) {
        let (Some(window), (sender, receiver)) = (id_of(window), mpsc::channel()) else { return };
        let prompt = move || {
            threads.register_current();
            let mut connection = None;
            while receiver.recv_timeout(PROMPT_INTERVAL) == Err(RecvTimeoutError::Timeout) {
                let x11 = connection.get_or_insert_with(|| x11rb::connect(None).ok()).as_ref()?;
                notify(&x11.0, window, 0)?;
            }
            Some(())
        };
        let thread = std::thread::Builder::new().name("bourdon-prompt".into()).spawn(prompt);
        self.prompts = thread.ok().map(|_| sender);
    }

    /// Asks for a frame at the screen's next refresh. baseview waits for the one after, and so
    /// animates at 30 frames a second. It draws on any notice that bears the number of the coming
    /// frame, counted from 0, and ignores all others.
    pub(super) fn request_frame(
        &mut self,
        frame: u64,
        window: &impl HasWindowHandle,
    ) -> Option<()> {
        let (x11, window) = self.connect(window)?;
        notify(x11, window, frame as u32)
    }

    /// Names each letter that is pressed with Ctrl as the keyboard's layout does. baseview goes by
    /// its place on a US keyboard, which would make Ctrl+Z redo on a German one.
    pub(super) fn follow_layout(&mut self, events: &mut [Event], window: &impl HasWindowHandle) {
        const US_ROWS: [(u8, &str); 3] = [(24, "QWERTYUIOP"), (38, "ASDFGHJKL"), (52, "ZXCVBNM")];
        let mut letter = |key: Key| {
            let code = |(first, row): (u8, &str)| Some(first + row.find(key.name())? as u8);
            let code = US_ROWS.into_iter().find_map(code)?;
            let map = self.connect(window)?.0.get_keyboard_mapping(code, 1).ok()?.reply().ok()?;
            let letter = char::from_u32(*map.keysyms.first()?).filter(char::is_ascii_alphabetic)?;
            Key::from_name(&letter.to_string())
        };
        for event in events {
            if let Event::Key { key, modifiers: Modifiers { ctrl: true, .. }, .. } = event {
                *key = letter(*key).unwrap_or(*key);
            }
        }
    }

    /// Sends the host its keys. baseview keeps even those it is told to ignore.
    pub(super) fn pass_keys_on(
        &mut self,
        events: &[Event],
        is_typing: bool,
        window: &impl HasWindowHandle,
    ) {
        for event in events {
            let &Event::Key { key, pressed, modifiers, .. } = event else { continue };
            let is_kept = is_typing || super::undo::shortcut(key, modifiers).is_some();
            if if pressed { is_kept } else { !self.down.contains(&key) } {
                continue;
            }
            self.down.retain(|down| *down != key);
            self.down.extend(pressed.then_some(key));
            // A key that cannot be sent is only a shortcut missed.
            let _ = self.send(key, pressed, modifiers, window);
        }
    }

    fn connect(&mut self, window: &impl HasWindowHandle) -> Option<(&RustConnection, u32)> {
        let window = id_of(window)?;
        let connection = self.connection.get_or_insert_with(|| Some(x11rb::connect(None).ok()?.0));
        Some((connection.as_ref()?, window))
    }

    fn send(
        &mut self,
        key: Key,
        is_pressed: bool,
        modifiers: Modifiers,
        window: &impl HasWindowHandle,
    ) -> Option<()> {
        let (x11, window) = self.connect(window)?;
        let tree = x11.query_tree(window).ok()?.reply().ok()?;
        let (first, last) = (x11.setup().min_keycode, x11.setup().max_keycode);
        let map = x11.get_keyboard_mapping(first, last - first + 1).ok()?.reply().ok()?;
        let symbol = keysym(key)?;
        let mut codes = map.keysyms.chunks(usize::from(map.keysyms_per_keycode).max(1));
        let held = [
            (modifiers.shift, KeyButMask::SHIFT),
            (modifiers.ctrl, KeyButMask::CONTROL),
            (modifiers.alt, KeyButMask::MOD1),
        ];
        let event = KeyPressEvent {
            response_type: if is_pressed { KEY_PRESS_EVENT } else { KEY_RELEASE_EVENT },
            detail: first + codes.position(|symbols| symbols.contains(&symbol))? as u8,
            root: tree.root,
            event: Some(tree.parent).filter(|parent| *parent != tree.root)?,
            state: held.iter().filter(|key| key.0).fold(KeyButMask::default(), |a, b| a | b.1),
            same_screen: true,
            ..Default::default()
        };
        let mask = if is_pressed { EventMask::KEY_PRESS } else { EventMask::KEY_RELEASE };
        x11.send_event(true, tree.parent, mask, event).ok()?.check().ok()
    }
}

fn id_of(window: &impl HasWindowHandle) -> Option<u32> {
    match window.window_handle().ok()?.as_raw() {
        RawWindowHandle::Xlib(handle) => handle.window.try_into().ok(),
        RawWindowHandle::Xcb(handle) => Some(handle.window.get()),
        _ => None,
    }
}

/// Has the server send a window the notice for a frame, at the screen's next refresh.
fn notify(x11: &RustConnection, window: u32, frame: u32) -> Option<()> {
    x11.present_notify_msc(window, frame, 0, 1, 0).ok()?.ignore_error();
    x11.flush().ok()
}

/// X11's number for a key. That of a printable one is its character.
fn keysym(key: Key) -> Option<u32> {
    let function = key.name().strip_prefix('F').and_then(|number| number.parse::<u32>().ok());
    Some(match (key, key.symbol_or_name().as_bytes()) {
        (Key::Space, _) => 0x20,
        (Key::Minus, _) => 0x2d,
        (Key::Backspace, _) => 0xff08,
        (Key::Tab, _) => 0xff09,
        (Key::Enter, _) => 0xff0d,
        (Key::Escape, _) => 0xff1b,
        (Key::Home, _) => 0xff50,
        (Key::ArrowLeft, _) => 0xff51,
        (Key::ArrowUp, _) => 0xff52,
        (Key::ArrowRight, _) => 0xff53,
        (Key::ArrowDown, _) => 0xff54,
        (Key::PageUp, _) => 0xff55,
        (Key::PageDown, _) => 0xff56,
        (Key::End, _) => 0xff57,
        (Key::Insert, _) => 0xff63,
        (Key::Delete, _) => 0xffff,
        (_, [character]) => character.to_ascii_lowercase().into(),
        _ => 0xffbd + function?,
    })
}
