//! `bourdon` with no command: the standalone app.

#[cfg(feature = "standalone")]
use super::autosave::{self, Autosave};
use crate::devices::osc::OscSettings;
use crate::error::Error;

/// A static, since an interrupt has to finish it too.
#[cfg(feature = "standalone")]
static AUTOSAVE: std::sync::Mutex<Option<Autosave>> = std::sync::Mutex::new(None);

#[derive(clap::Args)]
pub(super) struct Options {
    /// The audio system: jack, alsa, core-audio, wasapi or dummy. `auto` tries JACK first
    #[arg(short, long, default_value = "auto", value_name = "NAME")]
    backend: String,
    /// The audio device, if not the system's default. An unknown name lists them
    #[arg(long, value_name = "NAME")]
    output_device: Option<String>,
    /// Sample rate. JACK sets its own
    #[arg(short = 'r', long, default_value_t = 48_000, value_name = "HZ")]
    #[arg(value_parser = clap::value_parser!(u32).range(8000..=384_000))]
    sample_rate: u32,
    /// Samples in a block. Raise it if the sound crackles. JACK sets its own
    #[arg(short, long, default_value_t = 256, value_name = "N")]
    #[arg(value_parser = clap::value_parser!(u32).range(16..=16_384))]
    period_size: u32,
    /// Listen only to MIDI devices whose name contains this, not to all of them
    #[arg(long, value_name = "NAME")]
    midi_input: Option<String>,
    /// The MIDI device to send Morph gestures and feedback to
    #[arg(long, value_name = "NAME")]
    midi_output: Option<String>,
    /// A JACK MIDI port to listen to as well
    #[arg(long, value_name = "PORT")]
    connect_jack_midi_input: Option<String>,
    /// Listen for OSC on this UDP port: 9000 for this computer alone, 0.0.0.0:9000 for the network
    #[arg(long, value_name = "[ADDRESS:]PORT")]
    osc: Option<OscSettings>,
    /// Neither open the sound that the app last had, nor keep this one for next time
    #[arg(long)]
    no_autosave: bool,
}

#[cfg(not(feature = "standalone"))]
pub(super) fn run(_: Options) -> Result<(), Error> {
    Err(Error::new(
        "this build has no standalone app. `cargo xtask install` builds one, as does `--features \
         standalone`. `bourdon --help` lists the commands that work without it",
    ))
}

#[cfg(feature = "standalone")]
pub(super) fn run(options: Options) -> Result<(), Error> {
    use std::sync::Arc;

    use crate::plugin::standalone;
    use crate::runtime::HostParams;

    if cfg!(target_os = "linux") && std::env::var_os("DISPLAY").is_none_or(|name| name.is_empty()) {
        return Err(Error::new(
            "the app needs an X11 or XWayland display, and DISPLAY is not set. `bourdon --help` \
             lists the commands that work without one",
        ));
    }
    #[cfg(unix)]
    exit_on_interrupt()?;
    // nice-plug alone would open one device, and only if given its exact name.
    let keyboards = super::keyboards::listen(options.midi_input)?;
    // Left on `auto`, nice-plug answers a wrong device name by running with no sound.
    let backend = match options.backend.as_str() {
        "auto" if options.output_device.is_some() || options.midi_output.is_some() => {
            match std::env::consts::OS {
                "macos" => "core-audio",
                "windows" => "wasapi",
                _ => "alsa",
            }
        }
        name => name,
    };
    let forwarded = [
        ("backend", Some(backend.to_owned())),
        ("output-device", options.output_device),
        ("sample-rate", Some(options.sample_rate.to_string())),
        ("period-size", Some(options.period_size.to_string())),
        ("midi-output", options.midi_output),
        ("connect-jack-midi-input", options.connect_jack_midi_input),
    ];
    let arguments =
        forwarded.into_iter().filter_map(|(name, value)| Some(format!("--{name}={}", value?)));
    let set_up = Box::new(move |params: &Arc<HostParams>| {
        if !options.no_autosave {
            finish_autosave();
            let started = Autosave::start(autosave::usual_folder().as_deref(), params);
            *crate::runtime::sync::lock(&AUTOSAVE) = started;
        }
        if let Some(settings) = options.osc {
            params.shared.devices().osc.configure_as_commanded(settings);
        }
    });
    let has_started = standalone::run(arguments, standalone::App { keyboards, set_up });
    finish_autosave();
    match has_started {
        true => Ok(()),
        false => Err(Error::new("the app could not start, for the reason above")),
    }
}

/// Waits until the last change is written.
#[cfg(feature = "standalone")]
fn finish_autosave() {
    *crate::runtime::sync::lock(&AUTOSAVE) = None;
}

/// nice-plug catches Ctrl-C, and then ignores it while a window is open. So the signal is blocked,
/// for this thread and all it starts, and one thread waits for it.
#[cfg(all(feature = "standalone", unix))]
fn exit_on_interrupt() -> Result<(), Error> {
    // SAFETY: a signal set is plain data, and each pointer is to that local or null where allowed.
    let signals = unsafe {
        let mut signals = std::mem::zeroed();
        libc::sigemptyset(&mut signals);
        libc::sigaddset(&mut signals, libc::SIGINT);
        libc::pthread_sigmask(libc::SIG_BLOCK, &signals, std::ptr::null_mut());
        signals
    };
    // SAFETY: both pointers are to live locals. `_exit` runs no destructor under a running thread.
    let wait = move || unsafe {
        libc::sigwait(&signals, &mut 0);
        finish_autosave();
        libc::_exit(128 + libc::SIGINT);
    };
    std::thread::Builder::new().spawn(wait).map(drop).map_err(Error::new)
}
