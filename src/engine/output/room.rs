//! The room: early reflections, and a feedback delay network for the tail (Jot and Chaigne, 1991).
//!
//! Sixteen delay lines feed one another through a Hadamard matrix, which loses nothing, so each line's
//! own loss alone sets the decay. The bass is kept out, so that the room does not muddy a mix. The two
//! outputs are orthogonal sums of the lines, so they are wide and yet do not cancel in mono. No path is
//! shorter than a block, so the room works a block at a time without delaying anything.

use std::f32::consts::TAU;

use crate::instrument::RoomKind;
use crate::physics::{RATE, one_pole};

const LINES: usize = 16;
const BLOCK: usize = 32;
/// Hz. The send is 6 dB an octave weaker below the first, and above the second, as walls and air are.
const PASSBAND: [f32; 2] = [140.0, 9000.0];
/// Hz at which a room's `treble_decay` is stated.
const TREBLE: f32 = 4000.0;
/// The shortest and longest line, and the first and last reflection, in seconds in a room of size 1.
const LINE_SECONDS: [f32; 2] = [0.021, 0.073];
const REFLECTION_SECONDS: [f32; 2] = [0.007, 0.047];
const LARGEST: f32 = 2.0;
/// The level fades in 10 ms, so that a change of room does not click.
const SMOOTHING: f32 = one_pole(0.01, 1);
/// A peak under this (-120 dB) is silence.
const SILENCE: f32 = 1e-6;

/// What a kind of room is like.
struct Acoustics {
    /// The factor on every delay.
    size: f32,
    /// Seconds to fall 60 dB, in the middle of the spectrum and in the treble.
    decay: f32,
    treble_decay: f32,
    /// dB of its whole sound against the direct sound, and the share of that which is early reflections.
    level: f32,
    early: f32,
}

impl RoomKind {
    fn acoustics(self) -> Acoustics {
        let room = |size, decay, treble_decay, level, early| Acoustics {
            size,
            decay,
            treble_decay,
            level,
            early,
        };
        match self {
            Self::Studio => room(0.5, 0.45, 0.33, -10.0, 0.45),
            Self::Chamber => room(0.9, 1.05, 0.7, -7.0, 0.25),
            Self::Hall => room(1.5, 1.9, 1.15, -5.5, 0.15),
            Self::Church => room(LARGEST, 3.8, 1.9, -3.5, 0.08),
        }
    }
}

type Block = [f32; BLOCK];

/// A ring of samples that is written a block at a time.
#[derive(Debug)]
struct Delay {
    /// The first block is repeated after the last, so that any read is one slice.
    samples: Box<[f32]>,
    /// The whole blocks in use, and where the next goes.
    length: usize,
    next: usize,
}

impl Delay {
    fn new(seconds: f32) -> Self {
        let samples = vec![0.0; steps(seconds).next_multiple_of(BLOCK) + 3 * BLOCK].into();
        Self { samples, length: 0, next: 0 }
    }

    /// Empties it, with room for a delay of `longest`.
    fn reset(&mut self, longest: usize) {
        (self.length, self.next) = (longest.next_multiple_of(BLOCK) + BLOCK, 0);
        self.samples[..self.length + BLOCK].fill(0.0);
    }

    /// The block that began `ago` steps before the next one will.
    fn read(&self, ago: usize) -> &Block {
        let start = if ago > self.next { self.next + self.length - ago } else { self.next - ago };
        self.samples[start..].first_chunk().expect("the ring has a spare block")
    }

    fn write(&mut self, block: &Block) {
        self.samples[self.next..][..BLOCK].copy_from_slice(block);
        if self.next == 0 {
            self.samples[self.length..][..BLOCK].copy_from_slice(block);
        }
        self.next = if self.next + BLOCK == self.length { 0 } else { self.next + BLOCK };
    }
}

fn steps(seconds: f32) -> usize {
    (seconds * RATE as f32) as usize
}

/// Delays in steps that rise by about equal ratios over a span of seconds. They are primes, so that no
/// two echoes coincide.
fn spread([least, most]: [f32; 2], size: f32) -> [usize; LINES] {
    let is_prime = |&n: &usize| (2..=n.isqrt()).all(|divisor| !n.is_multiple_of(divisor));
    std::array::from_fn(|index| {
        // The golden ratio keeps the gaps uneven, which would otherwise be heard as a pitch.
        let place = (index as f32 + (0.618_034 * index as f32).fract()) / LINES as f32;
        (0..=steps(size * least * (most / least).powf(place))).rev().find(is_prime).unwrap_or(0)
    })
}

/// The coefficient of a one-pole low-pass filter.
fn pole(hertz: f32) -> f32 {
    1.0 - (-TAU * hertz / RATE as f32).exp()
}

#[derive(Debug)]
pub(in crate::engine) struct Room {
    /// The room that sounds, and the one that is wanted with the gain on its own level.
    kind: Option<RoomKind>,
    wanted: Option<RoomKind>,
    target: f32,
    gain: f32,
    /// The left and the right send, and the states of the filters on each.
    sends: [Delay; 2],
    send_filters: [[f32; 2]; 2],
    lines: [Delay; LINES],
    /// Each reflection's delay and gain, and the gain of the tail.
    reflections: [(usize, f32); LINES],
    tail_gain: f32,
    /// Each line's delay, its gain, and its low-pass filter's coefficient and state.
    delays: [usize; LINES],
    gains: [f32; LINES],
    poles: [f32; LINES],
    lowpass: [f32; LINES],
    /// The block that is coming in and the one that is going out, and how far they have got.
    input: [Block; 2],
    output: [Block; 2],
    position: usize,
    /// Steps for which its lines have been silent; `None` once it has stopped.
    quiet: Option<usize>,
}

impl Room {
    pub(in crate::engine) fn new() -> Self {
        Self {
            kind: None,
            wanted: None,
            target: 0.0,
            gain: 0.0,
            sends: [(); 2].map(|()| Delay::new(LARGEST * REFLECTION_SECONDS[1])),
            send_filters: [[0.0; 2]; 2],
            lines: spread(LINE_SECONDS, LARGEST)
                .map(|delay| Delay::new(delay as f32 / RATE as f32)),
            reflections: [(0, 0.0); LINES],
            tail_gain: 0.0,
            delays: [0; LINES],
            gains: [0.0; LINES],
            poles: [0.0; LINES],
            lowpass: [0.0; LINES],
            input: [[0.0; BLOCK]; 2],
            output: [[0.0; BLOCK]; 2],
            position: 0,
            quiet: None,
        }
    }

    /// Heads for a room, or for none, with a gain on that room's own level.
    pub(in crate::engine) fn set(&mut self, kind: Option<RoomKind>, gain: f32) {
        (self.wanted, self.target) = (kind.filter(|_| gain > 0.0), gain);
    }

    /// Fades out what it holds, and then starts afresh.
    pub(in crate::engine) fn cut(&mut self) {
        self.kind = None;
    }

    pub(in crate::engine) fn reset(&mut self) {
        self.quiet = None;
    }

    pub(in crate::engine) fn is_silent(&self) -> bool {
        self.quiet.is_none()
    }

    fn start(&mut self, kind: RoomKind) {
        let Acoustics { size, decay, treble_decay, level, early } = kind.acoustics();
        let (arrivals, power) = (spread(REFLECTION_SECONDS, size), 10f32.powf(level / 10.0));
        self.sends.iter_mut().for_each(|send| send.reset(arrivals[LINES - 1]));
        // A reflection is weaker by the root of the time that it took, and half go to each side.
        let total: f32 = arrivals.iter().map(|&delay| 1.0 / delay as f32).sum();
        self.reflections =
            arrivals.map(|delay| (delay, (2.0 * early * power / total / delay as f32).sqrt()));
        self.delays = spread(LINE_SECONDS, size);
        let loss =
            |delay: usize, seconds: f32| 1e-3f32.powf(delay as f32 / (seconds * RATE as f32));
        for (index, &delay) in self.delays.iter().enumerate() {
            self.lines[index].reset(delay);
            self.gains[index] = loss(delay, decay);
            // The pole at which a one-pole filter takes the rest of the treble's loss.
            let excess = (self.gains[index] / loss(delay, treble_decay)).powi(2) - 1.0;
            let half = excess / (4.0 * (1.0 - (TAU * TREBLE / RATE as f32).cos()));
            self.poles[index] = 2.0 / (1.0 + (1.0 + 8.0 * half).sqrt());
        }
        // Each line is fed the whole send. What it then gives up is that, once for each time round.
        let kept = self.gains.iter().map(|gain| gain * gain).sum::<f32>() / LINES as f32;
        self.tail_gain = ((1.0 - early) * power * (1.0 - kept) / kept / LINES as f32).sqrt();
        (self.send_filters, self.lowpass) = Default::default();
        (self.output, self.position) = ([[0.0; BLOCK]; 2], 0);
        (self.kind, self.gain, self.quiet) = (Some(kind), self.target, Some(0));
    }

    /// Adds the room to the frames.
    pub(in crate::engine) fn process(&mut self, frames: &mut [[f32; 2]]) {
        if self.is_silent() && self.wanted.is_none() {
            return;
        }
        for frame in frames {
            if self.is_silent() {
                match self.wanted {
                    Some(kind) if *frame != [0.0; 2] => self.start(kind),
                    _ => continue,
                }
            }
            let is_leaving = self.kind.is_none() || self.kind != self.wanted;
            let (target, rate) =
                if is_leaving { (0.0, 8.0 * SMOOTHING) } else { (self.target, SMOOTHING) };
            self.gain += rate * (target - self.gain);
            for (side, sample) in frame.iter_mut().enumerate() {
                self.input[side][self.position] = *sample;
                *sample += self.gain * self.output[side][self.position];
            }
            self.position += 1;
            if self.position == BLOCK {
                self.position = 0;
                self.run_block();
                if is_leaving && self.gain < 1e-4 {
                    self.quiet = None;
                }
            }
        }
    }

    /// Takes in the block of input, and works out the next block of output.
    fn run_block(&mut self) {
        let [bass, treble] = PASSBAND.map(pole);
        for ((send, input), [low, high]) in
            self.sends.iter_mut().zip(&self.input).zip(&mut self.send_filters)
        {
            send.write(&input.map(|sample| {
                *low += bass * (sample - *low);
                *high += treble * (sample - *low - *high);
                *high
            }));
        }
        let mut blocks: [Block; LINES] =
            std::array::from_fn(|line| *self.lines[line].read(self.delays[line]));
        for step in 0..BLOCK {
            for (line, block) in blocks.iter_mut().enumerate() {
                self.lowpass[line] += self.poles[line] * (block[step] - self.lowpass[line]);
                block[step] = self.lowpass[line];
            }
        }
        // A quarter is the Hadamard matrix's own scale.
        for (block, gain) in blocks.iter_mut().zip(self.gains) {
            block.iter_mut().for_each(|sample| *sample *= 0.25 * gain);
        }
        hadamard(&mut blocks);
        // Two rows of the matrix are the two outputs.
        self.output = [5, 10].map(|row| blocks[row].map(|sample| 4.0 * self.tail_gain * sample));
        for (line, (block, (delay, gain))) in blocks.iter_mut().zip(self.reflections).enumerate() {
            // Most reflections stay on their own side, and a third of them are inverted.
            let (side, gain) = (line % 2, if line % 3 == 1 { -gain } else { gain });
            let reflection = self.sends[if line % 5 == 2 { 1 - side } else { side }].read(delay);
            for step in 0..BLOCK {
                self.output[side][step] += gain * reflection[step];
                block[step] += reflection[step];
            }
            self.lines[line].write(block);
        }
        let peak = blocks[0]
            .iter()
            .chain(self.input.as_flattened())
            .fold(0.0f32, |peak, x| peak.max(x.abs()));
        let quiet = if peak < SILENCE { self.quiet.unwrap_or(0) + BLOCK } else { 0 };
        self.quiet = (quiet < 2 * self.delays[LINES - 1]).then_some(quiet);
    }
}

/// The fast Walsh-Hadamard transform across the lines, without its scale.
fn hadamard(blocks: &mut [Block; LINES]) {
    for half in [1, 2, 4, 8] {
        for group in blocks.chunks_mut(2 * half) {
            let (first, second) = group.split_at_mut(half);
            for (a, b) in first.as_flattened_mut().iter_mut().zip(second.as_flattened_mut()) {
                (*a, *b) = (*a + *b, *a - *b);
            }
        }
    }
}
