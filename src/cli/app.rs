//! `bourdon` with no command: the standalone app's options.

use clap::ValueEnum;
use clap::builder::{PossibleValuesParser, TypedValueParser};

use crate::devices::osc::OscSettings;
use crate::error::Error;
use crate::runtime::app_link::AudioSystem;

/// `None` is `auto`.
#[derive(Clone)]
#[cfg_attr(not(feature = "standalone"), allow(dead_code))]
struct Backend(Option<AudioSystem>);

fn backends() -> impl TypedValueParser<Value = Backend> {
    PossibleValuesParser::new(["auto", "jack", "alsa", "core-audio", "wasapi", "asio", "dummy"])
        .map(|name| Backend(AudioSystem::from_str(&name, false).ok()))
}

#[derive(clap::Args)]
pub(super) struct Options {
    /// The audio system. `auto` tries JACK first, and `dummy` makes no sound
    #[arg(short, long, value_name = "NAME", value_parser = backends())]
    backend: Option<Backend>,
    /// The audio device. An unknown name lists them
    #[arg(long, value_name = "NAME")]
    output_device: Option<String>,
    /// Sample rate, or the nearest that the device has. JACK sets its own
    #[arg(short = 'r', long, value_name = "HZ")]
    #[arg(value_parser = clap::value_parser!(u32).range(8000..=384_000))]
    sample_rate: Option<u32>,
    /// Samples in a block. Raise it if the sound crackles. JACK sets its own
    #[arg(short, long, value_name = "N")]
    #[arg(value_parser = clap::value_parser!(u32).range(16..=16_384))]
    period_size: Option<u32>,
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
    crate::app::run(crate::app::RunOptions {
        system: options.backend.map(|Backend(system)| system),
        output_device: options.output_device,
        sample_rate: options.sample_rate,
        buffer: options.period_size,
        midi_input: options.midi_input,
        midi_output: options.midi_output,
        jack_midi_input: options.connect_jack_midi_input,
        osc: options.osc,
        autosave: !options.no_autosave,
    })
}
