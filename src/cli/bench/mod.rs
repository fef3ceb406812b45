//! `bourdon bench`. `docs/performance.md` gives the method.

mod budgets;
mod costs;
mod instance;
mod plan;
mod playing;
mod report;
mod scaling;
mod stages;
mod tables;
mod trial;
mod worst;

use std::path::PathBuf;

use indicatif::{ProgressBar, ProgressStyle};

use self::plan::{FULL, QUICK, Subject};
use self::report::{Entry, Morph, Report, Window};
use crate::Error;
use crate::editor::measure_window;
use crate::instrument::Instrument;
use crate::physics::simd::levels;

#[derive(clap::Args)]
pub(super) struct Options {
    /// Factory names or instrument files [default: every factory instrument]
    #[arg(value_name = "INSTRUMENT")]
    instruments: Vec<PathBuf>,
    /// Take rough figures in a fraction of the time, without the Morph driver
    #[arg(long)]
    quick: bool,
    /// Print JSON, for scripts
    #[arg(long)]
    json: bool,
}

pub(super) fn run(options: &Options) -> Result<(), Error> {
    let report = measure(options)?;
    super::print(&match options.json {
        true => serde_json::to_string_pretty(&report).map_err(Error::new)?,
        false => tables::text(&report),
    })
}

fn measure(options: &Options) -> Result<Report, Error> {
    let (is_whole, effort) =
        (options.instruments.is_empty(), if options.quick { QUICK } else { FULL });
    let factory: Vec<_> = Instrument::factory_names().map(PathBuf::from).collect();
    let subject = |argument: &PathBuf| {
        let (instrument, model) = super::build(argument)?;
        Ok(Subject { name: argument.display().to_string(), instrument, model })
    };
    let arguments = if is_whole { &factory } else { &options.instruments };
    let subjects = arguments.iter().map(subject).collect::<Result<Vec<_>, Error>>()?;
    // The bar draws only on a terminal, and clears itself when dropped.
    let style = ProgressStyle::with_template("Timing {msg:24} {wide_bar} {pos}/{len}");
    let progress =
        ProgressBar::new(subjects.len() as u64 + 1).with_style(style.map_err(Error::new)?);

    // Memory comes first, before there is any freed memory for an instance to reuse unseen.
    let footprints = instance::measure(&subjects)?;
    let mut instruments = Vec::new();
    for (Subject { name, instrument, model }, instance) in subjects.iter().zip(footprints) {
        progress.set_message(name.clone());
        let nodes = model.nodes();
        let costs = costs::measure(instrument, nodes, effort).map_err(|e| e.in_file(name))?;
        let tail = worst::tail(instrument, effort).map_err(|e| e.in_file(name))?;
        instruments.push(Entry { name: name.clone(), nodes, costs, tail, instance });
        progress.inc(1);
    }

    progress.set_message("the rest");
    let mut by_cost: Vec<_> = subjects.iter().zip(&instruments).collect();
    by_cost.sort_by(|a, b| a.1.costs.playing.total_cmp(&b.1.costs.playing));
    let by_cost: Vec<_> = by_cost.into_iter().map(|(subject, _)| subject).collect();
    let mut report = Report {
        version: env!("CARGO_PKG_VERSION"),
        vector_level: levels().first().map_or("none", |(name, _)| name),
        effort,
        blocks: worst::blocks(&by_cost, effort)?,
        strings: is_whole.then(|| scaling::measure(effort)).transpose()?,
        windows: windows(&subjects)?,
        morph: if is_whole && !options.quick { morph()? } else { None },
        instruments,
        budgets: Vec::new(),
    };
    report.budgets = budgets::rows(&report);
    Ok(report)
}

/// The first instrument, and those with most to draw. The window's test has no sidechain.
fn windows(subjects: &[Subject]) -> Result<Vec<Window>, Error> {
    let all = || subjects.iter().filter(|subject| !trial::takes_input(&subject.instrument));
    let chosen = [
        all().next(),
        all().max_by_key(|subject| subject.model.nodes()),
        all().max_by_key(|subject| subject.instrument.spec().elements.len()),
    ];
    let is_chosen = |one: &&Subject| chosen.iter().flatten().any(|other| other.name == one.name);
    let window = |Subject { name, instrument, .. }: &Subject| {
        let cost = measure_window(instrument).map_err(|error| error.in_file(name))?;
        let (frame_seconds, audio_share) = (cost.frame_seconds, cost.audio_share);
        Ok(Window { name: name.clone(), frame_seconds, audio_share })
    };
    all().filter(is_chosen).map(window).collect()
}

#[cfg(unix)]
fn morph() -> Result<Option<Morph>, Error> {
    let latency = crate::devices::morph::measure_latency()?;
    Ok(Some(Morph {
        median_seconds: latency.median_seconds,
        frames_per_second: latency.frames_per_second,
        release_seconds: latency.release_seconds,
        resume_seconds: latency.resume_seconds,
    }))
}

/// The emulated Morph needs a pseudo-terminal.
#[cfg(not(unix))]
fn morph() -> Result<Option<Morph>, Error> {
    Ok(None)
}
