//! The pitch and octave-band levels of one note, and the tables that hold them for each fixture.

use std::collections::BTreeMap;
use std::f64::consts::TAU;
use std::fmt;
use std::path::{Path, PathBuf};

use realfft::RealFftPlanner;

pub const RATE: usize = 48_000;
/// A note is held for the first two spans, and rings on through the third. In frames.
const SPANS: [(usize, usize); 3] = [(0, RATE * 3 / 10), (RATE * 3 / 10, HELD), (HELD, LENGTH)];
pub const HELD: usize = RATE * 12 / 10;
pub const LENGTH: usize = RATE * 17 / 10;
/// The octave bands are centred on 31.25 Hz to 16 kHz.
const BANDS: usize = 10;
const LOWEST_BAND: f64 = 31.25;

const MOST_CENTS: f64 = 3.0;
const MOST_DECIBELS: f64 = 2.0;
/// A band this many dB under the note's loudest is masked, and need only stay down there.
const MASKED: f64 = 60.0;
/// The same for a band that lies this many times lower than the note. All that it holds is the rumble of a
/// bow, which in the release itself differs by 10 dB from one kind of vector instructions to another.
const MASKED_RUMBLE: f64 = 50.0;
const RUMBLE: f64 = 8.0;

pub struct Fingerprint {
    /// Of the partial that gives the note its pitch.
    hertz: f64,
    /// dB by which the left channel is louder than the right.
    balance: f64,
    /// dBFS of each band in each span.
    levels: Vec<f64>,
}

/// Where to look for a note's pitch.
#[derive(Clone, Copy)]
pub enum Pitch {
    Near(f64),
    /// At the strongest partial up to 2 kHz.
    Strongest,
}

impl Pitch {
    pub fn of_key(key: u8) -> Self {
        Self::Near(440.0 * ((f64::from(key) - 69.0) / 12.0).exp2())
    }
}

/// The power of both channels in each bin, and the width of a bin in Hz.
fn spectrum(channels: [&[f32]; 2], window: impl Fn(f64) -> f64) -> (Vec<f64>, f64) {
    let count = channels[0].len();
    let size = (2 * count).next_power_of_two();
    let transform = RealFftPlanner::new().plan_fft_forward(size);
    let (mut bins, mut power) = (transform.make_output_vec(), vec![0.0; size / 2 + 1]);
    for channel in channels {
        let mut input = vec![0.0; size];
        for (index, &sample) in channel.iter().enumerate() {
            input[index] = f64::from(sample) * window((index as f64 + 0.5) / count as f64);
        }
        transform.process(&mut input, &mut bins).unwrap();
        for (power, bin) in power.iter_mut().zip(&bins) {
            *power += bin.norm_sqr() / (count * size) as f64;
        }
    }
    (power, RATE as f64 / size as f64)
}

fn decibels(power: f64) -> f64 {
    10.0 * power.max(1e-20).log10()
}

impl Fingerprint {
    fn measure(channels: [&[f32]; 2], pitch: Pitch) -> Self {
        let mut levels = Vec::new();
        for (start, end) in SPANS {
            // Flat, but for a fade over a tenth at each end.
            let tukey = |at: f64| (2.5 * TAU * at.min(1.0 - at).min(0.1)).sin().powi(2);
            let (power, bin) = spectrum(channels.map(|channel| &channel[start..end]), tukey);
            let edge = |band: usize| (LOWEST_BAND * (band as f64 - 0.5).exp2() / bin) as usize;
            let band = |band| decibels(power[edge(band)..edge(band + 1)].iter().sum());
            levels.extend((0..BANDS).map(band));
        }
        let hann = |at: f64| 1.0 - (TAU * at).cos();
        let (power, bin) = spectrum(channels.map(|channel| &channel[..HELD]), hann);
        let bins = |low: f64, high: f64| (low / bin).ceil() as usize..=(high / bin) as usize;
        let search = match pitch {
            Pitch::Near(hertz) => bins(hertz / 1.04, hertz * 1.04),
            Pitch::Strongest => bins(30.0, 2000.0),
        };
        let peak = search.max_by(|&a, &b| power[a].total_cmp(&power[b])).unwrap() as f64 * bin;
        // The mean frequency about the peak, which for a course of strings is their mean.
        let reach = (0.007 * peak).max(2.5);
        let lobe = || bins(peak - reach, peak + reach);
        let hertz = lobe().map(|at| at as f64 * bin * power[at]).sum::<f64>()
            / lobe().map(|at| power[at]).sum::<f64>();
        let [left, right] = channels
            .map(|channel| decibels(channel.iter().map(|&x| f64::from(x).powi(2)).sum::<f64>()));
        Self { hertz, balance: left - right, levels }
    }

    /// How this departs from the pinned one, in words.
    fn differences(&self, pinned: &Self) -> Vec<String> {
        let mut found = Vec::new();
        let cents = 1200.0 * (self.hertz / pinned.hertz).log2();
        if cents.is_nan() || cents.abs() > MOST_CENTS {
            found.push(format!("the pitch has moved by {cents:.1} cents"));
        }
        if (self.balance - pinned.balance).abs() > MOST_DECIBELS {
            found.push(format!("the balance is {:.1} dB, not {}", self.balance, pinned.balance));
        }
        let loudest = pinned.levels.iter().fold(f64::MIN, |most, &level| level.max(most));
        for (index, (now, then)) in self.levels.iter().zip(&pinned.levels).enumerate() {
            let centre = LOWEST_BAND * f64::from(1 << (index % BANDS));
            let floor =
                loudest - if RUMBLE * centre < pinned.hertz { MASKED_RUMBLE } else { MASKED };
            if (now.max(floor) - then.max(floor)).abs() > MOST_DECIBELS {
                let span = ["at first", "while held", "after release"][index / BANDS];
                found.push(format!("{centre} Hz {span} is at {now:.1} dB, not {then}"));
            }
        }
        found
    }
}

impl fmt::Display for Fingerprint {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{:.3}\t{:.1}", self.hertz, self.balance)?;
        self.levels.iter().try_for_each(|level| write!(f, "\t{level:.1}"))
    }
}

/// A file or folder among the fixtures of format 1.
pub fn fixture(name: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/fixtures/format-1").join(name)
}

/// The files in a folder of fixtures, each with its name.
pub fn fixtures_in(folder: &str) -> Vec<(String, PathBuf)> {
    let paths = fixture(folder).read_dir().unwrap().map(|entry| entry.unwrap().path());
    let mut files: Vec<_> =
        paths.map(|path| (path.file_stem().unwrap().to_string_lossy().into(), path)).collect();
    files.sort();
    files
}

/// The rows of a table of fixtures, split at the tabs. Lines that begin with `#` are comments.
pub fn rows(table: &str) -> Vec<Vec<String>> {
    let text = std::fs::read_to_string(fixture(table)).unwrap();
    let rows = text.lines().filter(|line| !line.starts_with('#'));
    rows.map(|line| line.split('\t').map(str::to_owned).collect()).collect()
}

/// Holds notes to a table of fingerprints, and gathers the faults so that one run shows them all.
pub struct Pins {
    unmet: BTreeMap<String, Fingerprint>,
    faults: Vec<String>,
}

impl Pins {
    pub fn new(table: &str) -> Self {
        let pin = |row: Vec<String>| {
            let numbers: Vec<f64> = row[1..].iter().map(|cell| cell.parse().unwrap()).collect();
            assert_eq!(numbers.len(), 2 + SPANS.len() * BANDS, "{}", row[0]);
            let (hertz, balance, levels) = (numbers[0], numbers[1], numbers[2..].to_vec());
            (row[0].clone(), Fingerprint { hertz, balance, levels })
        };
        Self { unmet: rows(table).into_iter().map(pin).collect(), faults: Vec::new() }
    }

    /// Compares `LENGTH` frames with the row for `case`. If there is none, the fault is the row that
    /// a new fixture needs.
    pub fn check(&mut self, case: &str, channels: [&[f32]; 2], pitch: Pitch) {
        let Some(pinned) = self.unmet.remove(case) else {
            return self.faults.push(format!("{case}\t{}", Fingerprint::measure(channels, pitch)));
        };
        let found = Fingerprint::measure(channels, Pitch::Near(pinned.hertz));
        self.faults.extend(found.differences(&pinned).iter().map(|it| format!("{case}: {it}")));
    }

    #[track_caller]
    pub fn finish(mut self) {
        self.faults.extend(self.unmet.keys().map(|case| format!("{case}: it was never played")));
        assert!(self.faults.is_empty(), "\n{}\n", self.faults.join("\n"));
    }
}
