//! The commands.

mod app;
#[cfg(feature = "standalone")]
mod autosave;
mod bench;
mod gallery;
#[cfg(feature = "standalone")]
mod keyboards;
mod list;
mod midi_file;
mod morph;
mod recording;
mod render;
mod resample;
mod riff;
mod spectrogram;
mod wav_out;

use std::io::{self, Write};
use std::path::{Path, PathBuf};
use std::process::ExitCode;

use clap::{Parser, Subcommand};

use crate::engine::Model;
use crate::error::Error;
use crate::instrument::{FACTORY, Instrument};

/// Bowed, plucked and struck strings on a vibrating body. With no command, opens the app.
#[derive(Parser)]
#[command(name = "bourdon", version, args_conflicts_with_subcommands = true)]
struct Arguments {
    #[command(subcommand)]
    command: Option<Command>,
    #[command(flatten, next_help_heading = "Options of the app")]
    app: app::Options,
}

#[derive(Subcommand)]
enum Command {
    /// List the factory instruments
    List {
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

/// Runs a command line in this process.
#[cfg(test)]
pub(crate) fn run_words(words: &[&str]) -> Result<(), Error> {
    run(Arguments::try_parse_from(words).map_err(Error::new)?)
}

fn run(arguments: Arguments) -> Result<(), Error> {
    match arguments.command {
        None => app::run(arguments.app),
        Some(Command::List { json }) => list::run(json),
        Some(Command::Render(options)) => render::run(&options),
        Some(Command::Gallery { folder }) => gallery::run(&folder),
        Some(Command::Bench(options)) => bench::run(&options),
        Some(Command::Morph(options)) => morph::run(&options),
        Some(Command::Check { file }) => build(&file).and_then(|(_, model)| print(&model.report())),
    }
}

/// Reads and builds what an `INSTRUMENT` argument names: a factory instrument, or else a file.
fn build(argument: &Path) -> Result<(Instrument, Box<Model>), Error> {
    let name = argument.to_string_lossy().to_lowercase();
    let is_factory = FACTORY.iter().any(|factory| factory.name == name);
    // A bare word that names no file is taken for a misspelt name, which gets a suggestion.
    let instrument = match !is_factory && (argument.exists() || name.contains(['.', '/', '\\'])) {
        true => Instrument::load(argument)?,
        false => Instrument::factory(&name)?,
    };
    let model = Model::new(&instrument).map_err(|error| error.in_file(argument.display()))?;
    Ok((instrument, model))
}

/// Writes lines to standard output. A reader that stops early, such as `head`, is not an error.
fn print(text: &str) -> Result<(), Error> {
    match writeln!(io::stdout(), "{}", text.trim_end()) {
        Err(error) if error.kind() != io::ErrorKind::BrokenPipe => {
            Err(Error::new(error).in_file("standard output"))
        }
        _ => Ok(()),
    }
}
