//! Removes the offset that a bow or a finger puts on the bridge, and the click of a sudden silence.

use crate::physics::{RATE, angular};

/// Hz of its two poles, which take under 1 dB from the lowest notes.
const CUTOFF: f64 = 9.0;
/// Seconds over which the last frame fades when the network is cleared under it.
const FADE: f32 = 0.001;

#[derive(Clone, Copy, Debug, Default)]
pub(in crate::engine) struct DcBlocker {
    /// The state of each pole, left and right.
    poles: [[f32; 2]; 2],
    /// The last frame, and what is left of it after `cut`.
    last: [f32; 2],
    tail: [f32; 2],
}

impl DcBlocker {
    pub(in crate::engine) fn process(&mut self, frames: &mut [[f32; 2]]) {
        let (rate, fade) = (angular(CUTOFF) as f32, 1.0 - 1.0 / (FADE * RATE as f32));
        let (mut poles, mut tail) = (self.poles, self.tail);
        for frame in frames.iter_mut() {
            for side in 0..2 {
                for pole in &mut poles {
                    frame[side] -= pole[side];
                    pole[side] += rate * frame[side];
                }
                tail[side] *= fade;
                frame[side] += tail[side];
            }
        }
        (self.poles, self.tail) = (poles, tail);
        self.last = frames.last().copied().unwrap_or(self.last);
    }

    /// Fades out from the last frame, since the input has just been silenced.
    pub(in crate::engine) fn cut(&mut self) {
        (self.tail, self.poles) = (self.last, Default::default());
    }

    /// Ends a fade that is over, and empties the filter if its input has fallen silent.
    pub(in crate::engine) fn tick(&mut self, is_input_silent: bool) {
        if is_input_silent {
            (self.poles, self.last) = Default::default();
        }
        self.tail = self.tail.map(|tail| if tail.abs() < 1e-7 { 0.0 } else { tail });
    }

    pub(in crate::engine) fn is_fading(&self) -> bool {
        self.tail != [0.0; 2]
    }

    /// Takes over the offset that another has been removing.
    pub(in crate::engine) fn inherit(&mut self, old: &Self) {
        self.poles = old.poles;
    }
}
