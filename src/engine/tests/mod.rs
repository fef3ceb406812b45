//! Tests on rendered audio. Most run over every factory instrument.
//!
//! By default they take the extremes of each grid and a seeded sample. `BOURDON_FULL=1` takes all of
//! it, and `BOURDON_INSTRUMENTS=harp,mine.toml` only those instruments or files.

mod automation;
mod bowing;
mod changes;
mod descriptors;
mod dynamics;
mod energy;
mod exciters;
mod expression;
mod files;
mod grids;
mod levels;
mod mappings;
pub(crate) mod measure;
mod modal;
mod modulation;
mod modulation_safety;
mod mpe;
mod parts;
mod pedals;
mod phrasing;
mod pieces;
mod pitch;
mod presets;
mod recordings;
mod solvers;
mod sound;
mod style;
pub(crate) mod take;
mod theory;
mod tuning;
mod voices;
mod voicing;
mod wheel;

use self::measure::cents;
use self::take::Take;
use crate::instrument::pitch::hertz;
use crate::instrument::resolve::Element;
use crate::instrument::{Kind, Play};
use crate::{Instrument, Param};

pub(crate) fn is_full() -> bool {
    std::env::var_os("BOURDON_FULL").is_some_and(|value| value != "0")
}

/// All of `grid` in a full run, or else its ends and `extra` seeded picks.
fn sampled<T: Clone>(grid: impl IntoIterator<Item = T>, extra: usize) -> Vec<T> {
    let mut grid: Vec<_> = grid.into_iter().collect();
    let count = grid.len();
    if !is_full() && count > extra + 2 {
        grid.swap(1, count - 1);
        fastrand::Rng::with_seed(count as u64).shuffle(&mut grid[2..]);
        grid.truncate(extra + 2);
    }
    grid
}

/// The faults found in one instrument.
#[derive(Default)]
struct Faults(Vec<String>);

/// Records a fault unless a condition holds, so that one run reports them all.
macro_rules! check {
    ($faults:expr, $holds:expr, $($message:tt)*) => {
        let holds: bool = $holds;
        if !holds {
            $faults.0.push(format!($($message)*));
        }
    };
}
use check;

/// Runs a test on each factory instrument that it applies to.
fn each_factory(
    applies: impl Fn(&str, &Instrument) -> bool,
    test: impl Fn(&Instrument, &mut Faults),
) {
    let wanted = std::env::var("BOURDON_INSTRUMENTS").ok();
    let (mut report, mut tested) = (String::new(), 0);
    let names: Vec<_> = match &wanted {
        Some(list) => list.split(',').collect(),
        None => Instrument::factory_names().collect(),
    };
    for name in names {
        let path = std::path::Path::new(name);
        let instrument = Instrument::factory(name).or_else(|_| Instrument::load(path)).unwrap();
        if applies(&path.file_stem().unwrap().to_string_lossy(), &instrument) {
            let mut faults = Faults::default();
            test(&instrument, &mut faults);
            tested += 1;
            report.extend(
                faults
                    .0
                    .iter()
                    .take(8)
                    .map(|fault| format!("\n{name} ({} in all): {fault}", faults.0.len())),
            );
        }
    }
    assert!(tested > 0 || wanted.is_some(), "it applies to no instrument");
    assert!(report.is_empty(), "{report}");
}

fn all(_: &str, _: &Instrument) -> bool {
    true
}

/// The first element of the bank that keys play by default.
fn lead(instrument: &Instrument) -> &Element {
    let mut elements = instrument.spec().elements.iter();
    elements
        .find(|element| !matches!(element.play, Play::None | Play::Drone))
        .expect("keys play something")
}

/// The ratio to its note of the partial that an instrument is tuned by. A tubular bell has none at its note.
fn tuned_partial(instrument: &Instrument) -> f64 {
    let listed = lead(instrument).modal.as_ref().and_then(|modal| modal.partials.first());
    listed.map_or(1.0, |&[ratio, ..]| ratio)
}

fn is_bowed(instrument: &Instrument) -> bool {
    lead(instrument).exciter.is_bowed()
}

fn has_bowed_strings(_: &str, instrument: &Instrument) -> bool {
    is_bowed(instrument) && lead(instrument).kind == Kind::String
}

fn has_pitched_bows(_: &str, instrument: &Instrument) -> bool {
    is_bowed(instrument) && instrument.is_pitched()
}

/// A take of a factory instrument.
fn factory(name: &str) -> Take {
    exact(&Instrument::factory(name).unwrap())
}

/// A take with an exact player, and no room.
fn exact(instrument: &Instrument) -> Take {
    Take::new(instrument).set(Param::Humanise, 0.0).set(Param::Room, 1.0)
}

/// Two bare bowed strings that stop as soon as they are let go.
fn two_strings() -> Take {
    Take::new(&parse(
        "level = -12\n[[element]]\nname = 's'\nnotes = ['A3', 'E4']\nexciter = 'bow'\ndamp_on_release = true",
    ))
}

/// Holds the last 0.4 s of a take of 1 s to these fractional keys.
#[track_caller]
fn assert_sounds(take: Take, keys: &[f64]) {
    let spectrum = take.render(1.0).mono().span(0.6, 1.0).spectrum();
    for &key in keys {
        let error = cents(spectrum.peak_near(hertz(key), 60.0), hertz(key));
        assert!(error.abs() < 3.0, "{key} is {error:.1} cents out");
        assert!(spectrum.partial(hertz(key)) > spectrum.band(0.0, 1e6) - 12.0, "{key} is missing");
    }
}

fn middle_key(instrument: &Instrument) -> u8 {
    instrument.keys().start().midpoint(*instrument.keys().end())
}

/// A parameter's value at a fraction of its control's travel.
fn travel(param: Param, fraction: f32) -> f32 {
    use crate::instrument::Range;
    match param.range() {
        Range::Curve { min, middle, max } => {
            min + (max - min) * fraction.powf(-((middle - min) / (max - min)).log2())
        }
        Range::Logarithmic { min, max } => min * (max / min).powf(fraction),
        _ => unreachable!("{param:?} is not continuous"),
    }
}

/// An instrument from the body of a file.
fn parse(text: &str) -> Instrument {
    Instrument::from_toml(&format!("format = 1\n{text}")).unwrap()
}
