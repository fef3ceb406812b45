//! Reads a block's parameter queues, and moves the parameters as the block is rendered.
//!
//! SHARED-WORKER: nice-plug never sees a parameter change, and so posts no task for one.

use nice_plug::wrapper::vst3::vst3::ComRef;
use nice_plug::wrapper::vst3::vst3::Steinberg::Vst::*;
use nice_plug::wrapper::vst3::vst3::Steinberg::kResultOk;

use super::controller::Controller;
use crate::instrument::Param;

/// A value from 0 to 1, and the frame from which it holds.
#[derive(Clone, Copy)]
pub(super) struct Point {
    pub(super) frame: u32,
    pub(super) value: f32,
}

/// The points of one queue, held to the block and to their range. Not-a-number is left out.
pub(super) struct Points<'a> {
    queue: ComRef<'a, IParamValueQueue>,
    indices: std::ops::Range<i32>,
    frames: u32,
}

impl Iterator for Points<'_> {
    type Item = Point;

    fn next(&mut self) -> Option<Point> {
        self.indices.find_map(|index| {
            let (mut offset, mut value) = (0, f64::NAN);
            // SAFETY: the queue lives as long as the block, and the pointers are to locals.
            let result = unsafe { self.queue.getPoint(index, &mut offset, &mut value) };
            let (frame, value) = (frame_in_block(offset, self.frames), value as f32);
            (result == kResultOk && !value.is_nan())
                .then(|| Point { frame, value: value.clamp(0.0, 1.0) })
        })
    }
}

pub(super) fn frame_in_block(offset: i32, frames: u32) -> u32 {
    (offset.max(0) as u32).min(frames.saturating_sub(1))
}

/// Each queue of a block of `frames`, with its parameter's id.
pub(super) fn queues<'a>(
    changes: Option<ComRef<'a, IParameterChanges>>,
    frames: u32,
) -> impl Iterator<Item = (ParamID, Points<'a>)> {
    // SAFETY: the host's list and its queues live as long as the block.
    let count = changes.map_or(0, |changes| unsafe { changes.getParameterCount() });
    (0..count).filter_map(move |index| unsafe {
        let queue = ComRef::from_raw(changes?.getParameterData(index))?;
        Some((queue.getParameterId(), Points { queue, indices: 0..queue.getPointCount(), frames }))
    })
}

/// The points that have yet to act. They stay in the host's queues, so there may be any number.
pub(super) struct Automation<'a>([Option<std::iter::Peekable<Points<'a>>>; Param::COUNT]);

impl<'a> Automation<'a> {
    pub(super) fn new(
        queues: impl Iterator<Item = (ParamID, Points<'a>)>,
        controller: &Controller,
    ) -> Self {
        let mut lanes = [const { None }; Param::COUNT];
        for (id, points) in queues {
            if let Some(param) = controller.param(id) {
                lanes[param as usize] = Some(points.peekable());
            }
        }
        Self(lanes)
    }

    /// Acts on every point up to `frame`, and returns the frame of the next.
    pub(super) fn advance_to(&mut self, frame: u32, controller: &Controller) -> Option<u32> {
        let advance = |(lane, &param): (&mut Option<std::iter::Peekable<Points>>, _)| {
            let lane = lane.as_mut()?;
            while let Some(point) = lane.next_if(|point| point.frame <= frame) {
                controller.apply(param, point.value);
            }
            lane.peek().map(|point| point.frame)
        };
        self.0.iter_mut().zip(Param::ALL).filter_map(advance).min()
    }
}
