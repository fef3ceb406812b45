//! The standalone app: a small host of its own around the runtime and the editor.
//!
//! The main thread runs the window, as macOS demands. Each other part has a thread, and meets the
//! window only in the [`AppLink`].

mod alert;
mod audio;
mod autosave;
mod host;
mod midi;
mod options;
mod player;
mod real_time;
mod recorder;

use std::sync::{Arc, Mutex, mpsc};
use std::thread;
use std::time::Duration;

pub(crate) use self::alert::alert;
use self::autosave::Autosave;
pub(crate) use self::options::RunOptions;
use self::player::Player;
use crate::editor;
use crate::error::Error;
use crate::instrument::{Param, Settings};
use crate::runtime::app_link::AppLink;
use crate::runtime::sync::{WorkerThread, lock};
use crate::runtime::{HostParams, Loader, Renderer};

/// How long the app's end waits for its devices to close. A driver that hangs is left behind.
const LONGEST_CLOSE: Duration = Duration::from_secs(2);
/// What a shell reports for a program that Ctrl-C has stopped.
const INTERRUPTED: i32 = 130;

/// The threads that write the user's work to disk. Dropping them finishes their files.
type Writers = Mutex<Option<(WorkerThread, Option<Autosave>)>>;

/// Plays until the window is closed. Call it on the main thread.
pub(crate) fn run(options: RunOptions) -> Result<(), Error> {
    if cfg!(target_os = "linux") && std::env::var_os("DISPLAY").is_none_or(|name| name.is_empty()) {
        return Err(Error::new(
            "the app needs an X11 or XWayland display, and DISPLAY is not set. `bourdon --help` \
             lists the commands that work without one",
        ));
    }
    crate::plugin::set_up_logging();
    let mut defaults = Settings::default();
    // A set has many instances and one Morph, but the app has only itself to give it to.
    defaults.set(Param::Morph, 1.0);
    let (params, receiver) = HostParams::new(&defaults);
    let (renderer, remote) = Renderer::new(Arc::clone(&params), receiver);

    let file = crate::folders::config().map(|folder| folder.join("app.toml"));
    let (link, problem) = AppLink::open(file, remote.repaint_notifier());
    let (link, ports) = (Arc::new(link), midi::SystemPorts::new());
    options.apply(&link, &ports)?;

    let autosave =
        options.autosave.then(|| Autosave::start(autosave::usual_folder().as_deref(), &params));
    if let Some(problem) = problem {
        let all: Vec<_> = params.shared.message().into_iter().chain([problem]).collect();
        params.shared.post_message(all.join(" "));
    }
    if let Some(settings) = options.osc {
        params.shared.devices().osc.configure_as_commanded(settings);
    }
    let _loader = Loader::start(&params, Arc::new(host::NoProject))
        .ok_or_else(|| Error::new("cannot start a thread"))?;
    let (recorder, tap) = recorder::start(&link, &params)?;
    let (midi, midi_io) = midi::start(&link, ports)?;
    let audio = audio::start(&link, Player::new(renderer, midi_io, tap), options.jack_midi_input)?;

    let writers = Arc::new(Writers::new(Some((recorder, autosave.flatten()))));
    exit_on_interrupt(Arc::clone(&writers))?;
    let window = editor::create_for_app(Arc::clone(&params), remote, link);
    let outcome = host::show(&window, params);
    *lock(&writers) = None;
    drop_within(LONGEST_CLOSE, (audio, midi));
    outcome
}

fn exit_on_interrupt(writers: Arc<Writers>) -> Result<(), Error> {
    let exit = move || {
        *lock(&writers) = None;
        // SAFETY: it takes no pointer. Unlike `exit`, it runs no library's destructors under the
        // threads that are still using that library.
        unsafe { libc::_exit(INTERRUPTED) }
    };
    ctrlc::set_handler(exit).map_err(Error::new)
}

fn drop_within(limit: Duration, threads: impl Send + 'static) {
    let (done, is_done) = mpsc::channel::<()>();
    // With no thread to be had, they are dropped here.
    let _ = thread::Builder::new().spawn(move || drop((threads, done)));
    let _ = is_done.recv_timeout(limit);
}
