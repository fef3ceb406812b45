//! The audio thread's end of a recording.

use std::sync::Arc;

use crate::runtime::app_link::AppLink;

#[derive(Clone, Copy, Debug)]
pub(in crate::app) enum Item {
    /// A recording begins, at this sample rate.
    Start(u32),
    Frame([f32; 2]),
    /// The ring had no room for this many frames.
    Gap(u32),
    Rate(u32),
    Stop,
}

pub(in crate::app) struct Tap {
    link: Arc<AppLink>,
    ring: rtrb::Producer<Item>,
    /// The rate of the recording that the writer has been told of.
    sample_rate: Option<u32>,
    lost_frames: u32,
}

impl Tap {
    pub(in crate::app) fn new(link: &Arc<AppLink>, items: usize) -> (Self, rtrb::Consumer<Item>) {
        let (ring, other_end) = rtrb::RingBuffer::new(items);
        (Self { link: Arc::clone(link), ring, sample_rate: None, lost_frames: 0 }, other_end)
    }

    /// Passes a block on, while a recording is wanted. Real-time safe.
    pub(in crate::app) fn record(&mut self, sample_rate: u32, left: &[f32], right: &[f32]) {
        let wanted = self.link.is_recording().then_some(sample_rate);
        let frames = if wanted.is_some() { left.len() } else { 0 };
        // A gap and a change may come before the frames.
        if self.ring.slots() < frames + 2 {
            self.lost_frames = self.lost_frames.saturating_add(frames as u32);
            return;
        }
        let gap = Some(std::mem::take(&mut self.lost_frames)).filter(|lost| *lost > 0);
        let change = match (std::mem::replace(&mut self.sample_rate, wanted), wanted) {
            (None, Some(rate)) => Some(Item::Start(rate)),
            (Some(before), Some(rate)) if before != rate => Some(Item::Rate(rate)),
            (Some(_), None) => Some(Item::Stop),
            _ => None,
        };
        let sound = left.iter().zip(right).take(frames).map(|(&l, &r)| Item::Frame([l, r]));
        for item in gap.map(Item::Gap).into_iter().chain(change).chain(sound) {
            let _ = self.ring.push(item);
        }
    }
}
