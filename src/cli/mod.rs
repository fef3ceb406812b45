//! The commands.

mod app;
mod bench;
mod gallery;
mod instrument_argument;
mod list;
mod midi_file;
mod morph;
mod recording;
mod render;
mod resample;
mod riff;
mod spectrogram;
mod stdout;
mod wav_out;

use std::path::PathBuf;
use std::process::ExitCode;

use clap::{Parser, Subcommand};

use self::instrument_argument::build;
use self::stdout::print;
use crate::error::Error;

/// Bowed, plucked and struck strings on a vibrating body. With no command, opens the app.
#[derive(Parser)]
#[command(name = "bourdon", version, args_conflicts_with_subcommands = true)]
struct Arguments {
    #[command(subcommand)]
    command: Option<Command>,
    #[command(
        flatten,
        next_help_heading = "Options of the app, which replace the window's settings for one run"
    )]
    app: app::Options,
}

#[derive(Subcommand)]
enum Command {
    /// List the factory instruments
    List {
        /// List every factory sound, the presets too, with its tags
        #[arg(long)]
        presets: bool,
        /// Print JSON, for scripts
        #[arg(long)]
        json: bool,
    },
    /// Play a MIDI file, or the instrument's demo phrase, into a WAV file
    Render(render::Options),
    /// Render every factory demo to a folder, with a web page of players and spectrograms
    Gallery {
        /// The folder to write to. It is made if it is missing
        folder: PathBuf,
    },
    /// Validate an instrument, and print its grids, pitches and estimated cost
    Check {
        /// An instrument file or a factory name
        file: PathBuf,
    },
    /// Measure what the instruments cost on this machine, in about a minute
    Bench(bench::Options),
    /// Show Sensel Morphs and their touches, and record them playing an instrument
    Morph(morph::Options),
}

/// Runs the `bourdon` command on this process's arguments. It is public only for `main.rs`, and is
/// not part of the library.
#[doc(hidden)]
pub fn run_command() -> ExitCode {
    match run(Arguments::parse()) {
        Ok(()) => ExitCode::SUCCESS,
        Err(error) => {
            eprintln!("bourdon: {error}");
            ExitCode::FAILURE
        }
    }
}

/// Runs the app on this process's arguments, and shows any error in a box, since there is no
/// terminal. It is public only for `desktop.rs`, and is not part of the library.
#[cfg(feature = "standalone")]
#[doc(hidden)]
pub fn run_from_desktop() -> ExitCode {
    /// Bourdon's app.
    #[derive(Parser)]
    #[command(name = "bourdon-app")]
    struct AppArguments {
        #[command(flatten)]
        app: app::Options,
    }
    let arguments = AppArguments::try_parse().map_err(|error| match error.use_stderr() {
        true => Error::new(error),
        // It is the help that was asked for.
        false => error.exit(),
    });
    let Err(error) = arguments.and_then(|it| app::run(it.app)) else { return ExitCode::SUCCESS };
    eprintln!("bourdon: {error}");
    crate::app::alert(&error.to_string());
    ExitCode::FAILURE
}

/// Runs a command line in this process.
#[cfg(test)]
pub(crate) fn run_words(words: &[&str]) -> Result<(), Error> {
    run(Arguments::try_parse_from(words).map_err(Error::new)?)
}

fn run(arguments: Arguments) -> Result<(), Error> {
    match arguments.command {
        None => app::run(arguments.app),
        Some(Command::List { presets: true, json }) => list::sounds(json),
        Some(Command::List { presets: false, json }) => list::slots(json),
        Some(Command::Render(options)) => render::run(&options),
        Some(Command::Gallery { folder }) => gallery::run(&folder),
        Some(Command::Bench(options)) => bench::run(&options),
        Some(Command::Morph(options)) => morph::run(&options),
        Some(Command::Check { file }) => build(&file).and_then(|(_, model)| print(&model.report())),
    }
}
