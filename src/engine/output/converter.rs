//! Keeps the physics' steps in time with the host's frames, and carries audio between the two.

use fearless_simd::{Level, Simd};

use super::polyphase::{History, PolyphaseFilter};
use crate::physics::RATE;
use crate::physics::simd::dispatch;

/// The most steps that are rendered at once.
pub(in crate::engine) const MOST_STEPS: usize = 256;

/// Times are counted in units that make a frame and a step both whole, so they never drift.
#[derive(Debug)]
pub(in crate::engine) struct RateConverter {
    frame: u64,
    step: u64,
    /// From the latest step to the next frame.
    phase: u64,
    /// The most frames that `MOST_STEPS` can always cover.
    pub(in crate::engine) most_frames: usize,
    out: PolyphaseFilter,
    sides: [History; 2],
    /// Steps since one was not zero.
    silent_steps: usize,
    into: PolyphaseFilter,
    input: History,
    /// Frames since the input was not zero, as far as it matters.
    quiet_frames: usize,
    level: Level,
}

impl RateConverter {
    pub(in crate::engine) fn new(sample_rate: f64) -> Self {
        let (frame, step) = ((RATE * 1000.0) as u64, (sample_rate * 1000.0).round() as u64);
        let most_frames = ((MOST_STEPS as f64 - 2.0) * sample_rate / RATE) as usize;
        let (out, into) =
            (PolyphaseFilter::new(RATE / sample_rate), PolyphaseFilter::new(sample_rate / RATE));
        Self {
            frame,
            step,
            phase: step,
            most_frames,
            sides: [(); 2].map(|()| History::new(out.taps, MOST_STEPS)),
            silent_steps: out.taps,
            input: History::new(into.taps + step.div_ceil(frame) as usize + 1, most_frames),
            quiet_frames: 0,
            out,
            into,
            level: Level::new(),
        }
    }

    pub(in crate::engine) fn reset(&mut self) {
        (self.phase, self.silent_steps) = (self.step, self.out.taps);
        self.sides.iter_mut().chain([&mut self.input]).for_each(History::clear);
    }

    pub(in crate::engine) fn is_silent(&self) -> bool {
        self.silent_steps >= self.out.taps
    }

    /// The steps that fall at or before the last of the next `frames` frames.
    pub(in crate::engine) fn steps_for(&self, frames: usize) -> usize {
        if self.frame == self.step {
            return frames;
        }
        ((self.phase + (frames as u64 - 1) * self.frame) / self.step) as usize
    }

    /// Reads the host's `frames` of input at the times of the steps that they cover. Missing
    /// samples are silence.
    pub(in crate::engine) fn take_input(
        &mut self,
        input: &[f32],
        frames: usize,
        steps: &mut [f32],
    ) {
        let input = &input[..frames.min(input.len())];
        let tame = |sample: &f32| if sample.is_finite() { sample.clamp(-16.0, 16.0) } else { 0.0 };
        if self.frame == self.step {
            let (given, missing) = steps.split_at_mut(input.len());
            given.iter_mut().zip(input).for_each(|(step, sample)| *step = tame(sample));
            missing.iter_mut().for_each(|step| *step = 0.0);
            return;
        }
        let is_quiet = !input.iter().fold(false, |any, &sample| any | (sample != 0.0));
        if is_quiet && self.quiet_frames > self.input.kept() {
            return steps.fill(0.0);
        }
        self.quiet_frames = if is_quiet { self.quiet_frames + frames } else { 0 };
        self.input.extend((0..frames).map(|frame| input.get(frame).map_or(0.0, tame)));
        dispatch!(self.level, simd => self.listen(simd, frames, steps));
    }

    #[inline(always)]
    fn listen<S: Simd>(&self, simd: S, frames: usize, steps: &mut [f32]) {
        if steps.is_empty() {
            return;
        }
        // From the first step to the last frame, as whole frames less a part of one.
        let age = self.phase + (frames as u64 - 1) * self.frame - self.step;
        let mut back = age.div_ceil(self.frame);
        let (mut part, scale) = (back * self.frame - age, 1.0 / self.frame as f32);
        for step in steps {
            while part >= self.frame {
                (part, back) = (part - self.frame, back - 1);
            }
            let samples = self.input.last(self.into.taps + back as usize);
            [*step] = self.into.read(simd, [samples], part as i64 as f32 * scale);
            part += self.step;
        }
    }

    /// Turns the steps that `steps_for` asked for into frames.
    pub(in crate::engine) fn give_output(
        &mut self,
        steps: &[[f32; 2]],
        left: &mut [f32],
        right: &mut [f32],
    ) {
        let was_silent = self.is_silent();
        let sounding = steps.iter().rposition(|&step| step != [0.0; 2]);
        self.silent_steps = sounding
            .map_or(self.silent_steps.saturating_add(steps.len()), |last| steps.len() - 1 - last);
        let phase = self.phase;
        self.phase = phase + left.len() as u64 * self.frame - steps.len() as u64 * self.step;
        if self.frame == self.step {
            for (step, frame) in steps.iter().zip(left.iter_mut().zip(right)) {
                (*frame.0, *frame.1) = (*step).into();
            }
        } else if was_silent && sounding.is_none() {
            left.fill(0.0);
            right.fill(0.0);
        } else {
            for (side, history) in self.sides.iter_mut().enumerate() {
                history.extend(steps.iter().map(|step| step[side]));
            }
            dispatch!(self.level, simd => self.convert(simd, phase, steps.len(), left, right));
        }
    }

    #[inline(always)]
    fn convert<S: Simd>(
        &self,
        simd: S,
        mut phase: u64,
        steps: usize,
        left: &mut [f32],
        right: &mut [f32],
    ) {
        let sides = [0, 1].map(|side| self.sides[side].last(self.out.taps + steps));
        let (mut taken, scale) = (0, 1.0 / self.step as f32);
        for (left, right) in left.iter_mut().zip(right) {
            while phase >= self.step {
                phase -= self.step;
                taken += 1;
            }
            [*left, *right] = self.out.read(
                simd,
                [&sides[0][taken..], &sides[1][taken..]],
                phase as i64 as f32 * scale,
            );
            phase += self.frame;
        }
    }
}
