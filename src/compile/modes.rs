//! The modes of a modal element: from theory, from its list of partials, and at random.

use std::f32::consts::{FRAC_PI_2, FRAC_PI_4, PI, TAU};

use super::levels::gain;
use crate::instrument::resolve::{Element, Loss, Modal, Polarisation, TREBLE};
use crate::instrument::{Edge, Kind};
use crate::physics::{Direction, ModalDesign, Mode, Seed, Shape};

/// A string has no more partials than this, and only the lowest of them swing sideways too.
const MOST_PARTIALS: usize = 192;
const SIDEWAYS_PARTIALS: usize = 16;
/// Radians by which a string's two swings are turned from the soundboard's own directions. A bridge that
/// rocks is moved a little by the sideways one.
const ROCKING: f32 = 0.2;
/// The share of the detuning that the fundamental has. Its two swings must both pass for the note.
const FUNDAMENTAL_SPLIT: f32 = 0.4;
/// How strongly the sideways swing is heard.
const SIDEWAYS_GAIN: f32 = 0.8;
/// A resonator tube's frequency over its bandwidth.
const TUBE_Q: f32 = 35.0;
/// The crowd thins out toward the top by this power, where the ear no longer tells modes apart.
const THINNING: f32 = 1.7;
/// A beam's lowest wavenumbers, where they differ from the plain series: with like ends that are not pinned,
/// and with one end free and the other clamped.
const FIRST_BEAM: f32 = 4.730_04;
const FIRST_CANTILEVER: [f32; 2] = [1.875_1, 4.694_09];

struct Builder<'a> {
    element: &'a Element,
    modal: &'a Modal,
    hertz: f32,
    seed: Seed,
}

/// `index` is the element's, which gives each its own scatter.
pub(super) fn design(element: &Element, modal: &Modal, hertz: f64, index: usize) -> ModalDesign {
    let builder = Builder { element, modal, hertz: hertz as f32, seed: Seed::new(index as u32) };
    let mut modes = match element.kind {
        Kind::String => builder.string(),
        Kind::Bar | Kind::Mass => builder.bar(),
        _ => builder.surface(),
    };
    if modal.tube > 0.0 {
        // A tube that the bar drives sounds as the bar's own mode, less one that dies at the tube's rate.
        let (first, tube) = (&mut modes[0], modal.tube as f32);
        let lag = Mode {
            gain: -tube * first.gain,
            loss: first.loss + PI * builder.hertz * first.ratio / TUBE_Q,
            ..*first
        };
        first.gain *= 1.0 + tube;
        modes.push(lag);
    }
    let is_surface = element.dimensions() > 1;
    let low = modes.len().min(16) - 1;
    let spacing = if is_surface && low > 0 {
        ((modes[low].ratio - modes[0].ratio) / low as f32).abs().max(0.01)
    } else {
        1.0
    };
    ModalDesign {
        frequency: hertz,
        modes,
        is_string: element.kind == Kind::String,
        is_surface,
        spacing,
        cascade: modal.cascade as f32,
        bridge_loss: None,
    }
}

impl Builder<'_> {
    fn is_kept(&self, ratio: f32) -> bool {
        ratio <= 1.0 || ratio * self.hertz <= self.modal.highest as f32
    }

    /// The mode with this number, from 0, as the element's decay times would have it.
    fn mode(&self, number: usize, ratio: f32, shape: Shape) -> Mode {
        let (element, lowest) = (self.element, self.element.loss.rate() as f32);
        let at_treble = match element.treble_loss {
            Loss::Rate(rate) => (rate as f32 - lowest).max(0.0),
            Loss::Coefficient(sigma) => {
                let power = if element.kind == Kind::String { 2 } else { 1 };
                sigma as f32 * PI * PI * (TREBLE as f32 / self.hertz).powi(power)
            }
        };
        let treble = |ratio: f32| {
            at_treble * (ratio * self.hertz / TREBLE as f32).powf(self.modal.slope as f32)
        };
        let scatter = if number == 0 {
            1.0
        } else {
            (self.modal.scatter as f32 * self.seed.normal(number as u32)).exp2()
        };
        Mode {
            ratio,
            bending: f32::from(matches!(element.kind, Kind::Bar | Kind::Plate)),
            loss: scatter * (lowest - treble(1.0)).max(0.2 * lowest),
            treble_loss: scatter * treble(ratio),
            gain: 1.0,
            direction: Direction::NORMAL,
            shape,
        }
    }

    fn string(&self) -> Vec<Mode> {
        let b = (PI * self.element.stiffness.unwrap_or(0.0) as f32 / (2.0 * self.hertz))
            .powi(2)
            .min(0.5);
        let partial = |number: usize| {
            let n = (number + 1) as f32;
            let shape = Shape { waves: [[n * PI, 0.0], Shape::FLAT], fringes: [0.0; 2] };
            let ratio = n * ((1.0 + b * n * n) / (1.0 + b)).sqrt();
            Mode { bending: b * n * n / (1.0 + b * n * n), ..self.mode(number, ratio, shape) }
        };
        let mut modes: Vec<_> =
            (0..MOST_PARTIALS).map(partial).take_while(|mode| self.is_kept(mode.ratio)).collect();
        let Some(Polarisation { detune, decay, angle }) = self.element.polarisation else {
            return modes;
        };
        let count = modes.len().min(SIDEWAYS_PARTIALS);
        let mut sideways = Vec::new();
        for (number, mode) in modes.iter_mut().enumerate().take(count) {
            // The bridge yields differently at each partial, so each has a beat and an aftersound of its own.
            let seed = self.seed.fork(1000 + number as u32);
            let [apart, longer] = [0, 1].map(|part| (0.7 * seed.uniform(part)).exp2());
            let apart = if number == 0 { FUNDAMENTAL_SPLIT } else { apart };
            let (apart, longer) = ((detune * apart / 12.0).exp2(), decay * longer);
            // The two straddle the partial's pitch.
            mode.ratio /= apart.powf(angle.sin().powi(2));
            sideways.push(Mode {
                ratio: mode.ratio * apart,
                loss: mode.loss / longer,
                treble_loss: mode.treble_loss / longer,
                gain: SIDEWAYS_GAIN,
                direction: Direction::at_angle(FRAC_PI_2 - ROCKING),
                ..*mode
            });
            mode.direction = Direction::at_angle(-ROCKING);
        }
        modes.splice(count..count, sideways);
        modes
    }

    /// The listed partials, with the shapes that `shape` gives their numbers.
    fn listed(&self, shape: impl Fn(usize) -> Shape) -> Vec<Mode> {
        let partials = if self.modal.partials.is_empty() {
            &[[1.0, 0.0, 1.0]]
        } else {
            &self.modal.partials[..]
        };
        let kept = partials
            .iter()
            .enumerate()
            .filter(|(number, row)| *number == 0 || self.is_kept(row[0] as f32));
        let mode = |(number, &[ratio, level, decay]): (usize, &[f64; 3])| {
            let mode = self.mode(number, ratio as f32, shape(number));
            Mode {
                gain: gain(level),
                loss: mode.loss / decay as f32,
                treble_loss: mode.treble_loss / decay as f32,
                ..mode
            }
        };
        kept.map(mode).collect()
    }

    fn bar(&self) -> Vec<Mode> {
        let Some(&edges) = self.element.edges.first() else {
            return self.listed(|_| Shape { waves: [Shape::FLAT; 2], fringes: [0.0; 2] });
        };
        if !self.modal.partials.is_empty() {
            return self.listed(|number| beam(edges, number));
        }
        let mode = |number| {
            self.mode(
                number,
                (beam(edges, number).waves[0][0] / beam(edges, 0).waves[0][0]).powi(2),
                beam(edges, number),
            )
        };
        (0..MOST_PARTIALS).map(mode).take_while(|mode| self.is_kept(mode.ratio)).collect()
    }

    /// The listed modes have a rectangle's shapes, in order. The crowd's are waves that cross it at random.
    fn surface(&self) -> Vec<Mode> {
        let shape = |number: usize| {
            let seed = Seed::new(0).fork(2000 + number as u32);
            let (radians, angle) = (
                PI * (2.0 + 1.3 * number as f32).sqrt(),
                FRAC_PI_4 * (1.0 + 0.8 * seed.uniform(0)),
            );
            let waves = [
                [radians * angle.cos(), TAU * seed.uniform(1)],
                [radians * angle.sin(), TAU * seed.uniform(2)],
            ];
            Shape { waves, fringes: [0.0; 2] }
        };
        let mut modes = self.listed(rectangle);
        let (first, lowest) =
            (modes.len(), modes.iter().map(|mode| mode.ratio).fold(0.0, f32::max));
        let span = self.modal.highest as f32 / self.hertz - lowest;
        // A cascade would pass energy into the spare lanes of a part line, so the crowd fills its last.
        let count = if self.modal.crowd == 0 || span <= 0.0 {
            0
        } else {
            (first + self.modal.crowd as usize).next_multiple_of(16) - first
        };
        let place = |rank: f32| (rank / count as f32 * 0.85 + 0.15).powf(THINNING);
        let ratio = |rank: f32| lowest + span * (place(rank) - place(0.0)) / (1.0 - place(0.0));
        modes.extend((0..count).map(|rank| {
            let (number, rank) = (first + rank, rank as f32);
            let mode = self.mode(
                number,
                ratio(rank + 0.6 + 0.4 * self.seed.uniform(3000 + number as u32)),
                shape(number),
            );
            // One mode stands for several where they are thinned out.
            let density = (ratio(rank + 1.0) - ratio(rank)) / (ratio(1.0) - ratio(0.0));
            Mode { gain: gain(self.modal.crowd_level) * density.sqrt(), ..mode }
        }));
        modes
    }
}

/// A rectangle's mode, from 0: one half wave each way, then two by one, one by two, two by two, and so on.
fn rectangle(number: usize) -> Shape {
    let (most, rank) = (number.isqrt() + 1, number - number.isqrt().pow(2));
    let half_waves = if rank % 2 == 0 { [most, rank / 2 + 1] } else { [rank / 2 + 1, most] };
    Shape { waves: half_waves.map(|count| [PI * count as f32, 0.0]), fringes: [0.0; 2] }
}

/// A beam's mode, from 0, in the form that holds to within a few percent even for the lowest.
fn beam(edges: [Edge; 2], number: usize) -> Shape {
    let phase = |edge| match edge {
        Edge::Pinned => 0.0,
        Edge::Clamped | Edge::Free => -FRAC_PI_4,
    };
    let fringe = |edge| match edge {
        Edge::Pinned => 0.0,
        Edge::Clamped => 1.0,
        Edge::Free => -1.0,
    };
    let is_cantilever = edges.contains(&Edge::Free) && edges.contains(&Edge::Clamped);
    let half_waves = number + usize::from(!is_cantilever);
    let radians = match (is_cantilever, number) {
        (true, 0 | 1) => FIRST_CANTILEVER[number],
        (false, 0) if !edges.contains(&Edge::Pinned) => FIRST_BEAM,
        _ => PI * half_waves as f32 - phase(edges[0]) - phase(edges[1]),
    };
    let far_sign = if half_waves % 2 == 1 { 1.0 } else { -1.0 };
    Shape {
        waves: [[radians, phase(edges[0])], Shape::FLAT],
        fringes: [fringe(edges[0]), far_sign * fringe(edges[1])],
    }
}
