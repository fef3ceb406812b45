//! Makes a whole stereo sidechain and output of whatever buffers the host has given.
//!
//! NULL-BUS: a host may leave a bus out, give it no channels, or give it null ones.

use std::ops::Range;
use std::ptr::null_mut;

use nice_plug::wrapper::vst3::vst3::Steinberg::Vst::{AudioBusBuffers, AudioBusBuffers__type0};

/// The longest stretch that nice-plug is given at once. A longer block is split.
pub(super) const MOST_FRAMES: u32 = 4096;

/// The left and right channels of the host's first bus. Either may be null.
#[derive(Clone, Copy)]
pub(super) struct Stereo([*mut f32; 2]);

impl Stereo {
    pub(super) const MISSING: Self = Self([null_mut(); 2]);

    /// # Safety
    ///
    /// `buses` must be null or point to `count` buses of 32-bit samples.
    pub(super) unsafe fn of(buses: *mut AudioBusBuffers, count: i32) -> Self {
        let channels = unsafe { channels(buses, count) };
        let [left, right] = [0, 1].map(|side| channels.get(side).copied().unwrap_or(null_mut()));
        Self([left, if right == left { null_mut() } else { right }])
    }
}

unsafe fn channels<'a>(buses: *mut AudioBusBuffers, count: i32) -> &'a [*mut f32] {
    if count <= 0 || buses.is_null() {
        return &[];
    }
    let bus = unsafe { &*buses };
    match unsafe { bus.__field0.channelBuffers32 } {
        channels if channels.is_null() || bus.numChannels <= 0 => &[],
        channels => unsafe { std::slice::from_raw_parts(channels, bus.numChannels as usize) },
    }
}

/// Zeroes `frames` of each output channel from the `first`, and clears the bus's silence flags,
/// which hosts do not.
///
/// # Safety
///
/// As [`Stereo::of`], and each channel must be null or hold `frames` samples.
pub(super) unsafe fn clear(buses: *mut AudioBusBuffers, count: i32, first: usize, frames: u32) {
    let channels = unsafe { channels(buses, count) };
    let (kept, cleared) = channels.split_at(first.min(channels.len()));
    for channel in cleared.iter().filter(|channel| !channel.is_null() && !kept.contains(channel)) {
        unsafe { channel.write_bytes(0, frames as usize) };
    }
    if !channels.is_empty() {
        unsafe { (*buses).silenceFlags = 0 };
    }
}

/// What stands in for the channels that are missing.
pub(super) struct Spares {
    silence: Vec<f32>,
    unheard: [Vec<f32>; 2],
}

impl Spares {
    pub(super) fn new() -> Self {
        let channel = || vec![0.0; MOST_FRAMES as usize];
        Self { silence: channel(), unheard: [channel(), channel()] }
    }

    /// The sidechain's and the output's channels for some frames. One sidechain channel serves for
    /// both.
    pub(super) fn complete(
        &mut self,
        [Stereo(input), Stereo(output)]: [Stereo; 2],
        frames: &Range<u32>,
    ) -> [[*mut f32; 2]; 2] {
        let given = |channel: *mut f32| {
            (!channel.is_null()).then(|| channel.wrapping_add(frames.start as usize))
        };
        let silence = self.silence.as_mut_ptr();
        [
            [0, 1].map(|side| given(input[side]).or(given(input[1 - side])).unwrap_or(silence)),
            [0, 1].map(|side| given(output[side]).unwrap_or(self.unheard[side].as_mut_ptr())),
        ]
    }
}

/// A bus that points to `channels`.
pub(super) fn bus(channels: &mut [*mut f32; 2]) -> AudioBusBuffers {
    let __field0 = AudioBusBuffers__type0 { channelBuffers32: channels.as_mut_ptr() };
    AudioBusBuffers { numChannels: 2, silenceFlags: 0, __field0 }
}
