//! The measurements that tell a recorded note from a modelled one. `docs/realism.md` explains each.

use std::f64::consts::TAU;

use realfft::num_complex::Complex64;

use super::measure::{Signal, decibels};

/// Seconds between the frames of a partial's track.
const HOP: f64 = 0.005;
/// Partials are used up to this many Hz, and there are no more than so many.
const TOP: f64 = 4000.0;
const MOST_PARTIALS: u32 = 13;

pub(super) fn median(values: impl IntoIterator<Item = f64>) -> f64 {
    let mut values: Vec<_> = values.into_iter().collect();
    values.sort_by(f64::total_cmp);
    values[(values.len() - 1) / 2].midpoint(values[values.len() / 2])
}

pub(super) fn mean(values: &[f64]) -> f64 {
    values.iter().sum::<f64>() / values.len() as f64
}

/// The RMS about the mean.
pub(super) fn deviation(values: &[f64]) -> f64 {
    let middle = mean(values);
    mean(&values.iter().map(|value| (value - middle).powi(2)).collect::<Vec<_>>()).sqrt()
}

/// What is left of evenly spaced values once the best straight line is taken off.
fn detrended(values: &[f64]) -> Vec<f64> {
    let (middle, level) = ((values.len() - 1) as f64 / 2.0, mean(values));
    let places = || (0..values.len()).map(|index| index as f64 - middle);
    let slope = places().zip(values).map(|(x, y)| x * y).sum::<f64>()
        / places().map(|x| x * x).sum::<f64>();
    places().zip(values).map(|(x, y)| y - level - slope * x).collect()
}

/// A pitched note that begins at the start of a signal.
pub(super) struct Tone<'a> {
    signal: &'a Signal,
    hertz: f64,
    /// Hz.
    partials: Vec<f64>,
}

impl<'a> Tone<'a> {
    /// Its partials are found between two times, each a little beyond the last, as a stiff string has them.
    pub(super) fn new(signal: &'a Signal, hertz: f64, [from, to]: [f64; 2]) -> Self {
        let spectrum = signal.span(from, to).spectrum();
        let mut partials: Vec<f64> = Vec::new();
        for n in (1..=MOST_PARTIALS).take_while(|&n| f64::from(n) * hertz <= TOP.max(3.2 * hertz)) {
            let guess =
                partials.last().map_or(hertz, |last| last / f64::from(n - 1) * f64::from(n));
            partials.push(
                spectrum.peak_near(guess, 1200.0 * (1.0 + 0.15 * hertz / guess).log2().min(0.04)),
            );
        }
        Self { signal, hertz, partials }
    }

    /// A frequency's complex amplitude at each hop, over a window of so many periods of the note.
    fn track(&self, hertz: f64, [from, to]: [f64; 2], periods: f64) -> Vec<Complex64> {
        let Signal { samples, rate } = self.signal;
        let count = ((periods / self.hertz).max(periods / 300.0) * rate) as usize;
        let turn = |index: usize| Complex64::from_polar(1.0, -TAU * hertz * index as f64 / rate);
        let window = |index: usize| (TAU / 2.0 * index as f64 / count as f64).sin().powi(6);
        let wave: Vec<_> = (0..count).map(|index| turn(index) * window(index)).collect();
        let starts =
            ((from * rate) as usize..(to * rate) as usize - count).step_by((HOP * rate) as usize);
        starts
            .map(|start| {
                turn(start)
                    * wave.iter().zip(&samples[start..]).map(|(w, x)| w * x).sum::<Complex64>()
            })
            .collect()
    }

    fn levels(&self, hertz: f64, span: [f64; 2], periods: f64) -> Vec<f64> {
        self.track(hertz, span, periods).iter().map(|z| decibels(z.norm_sqr())).collect()
    }

    /// Cents from the written pitch at each hop, from the lowest partials, over 30 ms.
    pub(super) fn pitch_track(&self, span: [f64; 2]) -> Vec<f64> {
        // A partial that strayed by half the rate of the hops would be taken for another.
        let harmonics = (1..=5)
            .map(|n| f64::from(n) * self.hertz)
            .take_while(|&it| it < 2000.0 || it == self.hertz);
        let tracks: Vec<_> = harmonics.map(|hertz| (hertz, self.track(hertz, span, 6.0))).collect();
        let hop = (HOP * self.signal.rate).floor() / self.signal.rate;
        let cents = |frame: usize| {
            let steps = tracks.iter().map(|(hertz, z)| (z[frame + 1] * z[frame].conj(), hertz));
            let (sum, weight) = steps.fold((0.0, 0.0), |(sum, weight), (step, hertz)| {
                let own = step.norm() * hertz * hertz;
                (sum + own * step.arg() / (TAU * hop * hertz), weight + own)
            });
            1200.0 * (1.0 + sum / weight).log2()
        };
        (0..tracks[0].1.len() - 1).map(cents).collect::<Vec<_>>().windows(6).map(mean).collect()
    }

    /// dB by which each partial's level moves, once its trend and what all share are taken out.
    pub(super) fn flutter(&self, span: [f64; 2]) -> f64 {
        let levels: Vec<_> =
            self.partials.iter().map(|&hertz| detrended(&self.levels(hertz, span, 6.0))).collect();
        let shared: Vec<_> =
            (0..levels[0].len()).map(|frame| median(levels.iter().map(|it| it[frame]))).collect();
        median(
            levels.iter().map(|own| {
                deviation(&own.iter().zip(&shared).map(|(a, b)| a - b).collect::<Vec<_>>())
            }),
        )
    }

    /// dB midway between partials, against those to either side, in windows of 16 periods.
    pub(super) fn between(&self, [from, to]: [f64; 2]) -> f64 {
        let length = 16.0 / self.hertz;
        let count = (((to - from - length) / (length / 4.0)).max(0.0) as usize + 1).min(40);
        let starts = (0..count)
            .map(|index| from + (to - from - length).max(0.0) * index as f64 / count as f64);
        let spectra: Vec<_> =
            starts.map(|start| self.signal.span(start, start + length).spectrum()).collect();
        let density = |hertz: f64, reach: f64| {
            let powers =
                spectra.iter().map(|spectrum| spectrum.density(hertz - reach, hertz + reach));
            decibels(powers.sum())
        };
        let (gap, peak) = (0.15 * self.hertz, 0.02 * self.hertz);
        median(self.partials.windows(2).map(|pair| {
            density(pair[0].midpoint(pair[1]), gap)
                - density(pair[0], peak).midpoint(density(pair[1], peak))
        }))
    }

    /// Milliseconds until it comes within 3 dB of the level that it has over a span.
    pub(super) fn rise(&self, [from, to]: [f64; 2]) -> f64 {
        let half = (1.0 / self.hertz).max(0.01);
        let level = |time: f64| self.signal.span((time - half).max(0.0), time + half).level();
        let times = |from: f64| {
            (0..).map(move |step| from + HOP * f64::from(step)).take_while(move |&time| time < to)
        };
        let sustained = median(times(from).map(level));
        1000.0 * times(0.0).find(|&time| level(time) > sustained - 3.0).unwrap_or(to)
    }

    /// dB RMS by which its partials differ from those of another take, loudness aside.
    pub(super) fn difference(&self, other: &Signal) -> f64 {
        let [own, other] = [self.signal, other].map(|signal| signal.span(0.05, 0.5).spectrum());
        let reach = 0.2 * self.hertz;
        let difference = |hertz: &f64| {
            own.band(hertz - reach, hertz + reach) - other.band(hertz - reach, hertz + reach)
        };
        deviation(&self.partials.iter().map(difference).collect::<Vec<_>>())
    }

    /// dB RMS by which each partial departs from one exponential, over its first 35 dB.
    pub(super) fn ripple(&self, until: f64) -> f64 {
        let ripples = self.partials.iter().filter_map(|&hertz| {
            let levels = self.levels(hertz, [0.03, until], 10.0);
            let floor = levels.iter().fold(f64::MIN, |most, &level| level.max(most)) - 35.0;
            let end = levels.iter().rposition(|&level| level > floor)?;
            (end > 30).then(|| deviation(&detrended(&levels[..end])))
        });
        median(ripples)
    }
}
