//! Finds, among what a device offers, the format that is nearest to the user's choice.

use cpal::{
    BufferSize, SampleFormat, StreamConfig, SupportedBufferSize, SupportedStreamConfigRange,
};

use crate::runtime::app_link::{AudioChoice, AudioSystem};

const RATES: [u32; 6] = [44_100, 48_000, 88_200, 96_000, 176_400, 192_000];
const BUFFERS: [u32; 8] = [32, 64, 128, 256, 512, 1024, 2048, 4096];
const USUAL_BUFFER: u32 = 256;
/// What the engine can be converted to.
const LEAST_RATE: u32 = 8000;
const GREATEST_RATE: u32 = 384_000;
/// The best first.
const SAMPLE_FORMATS: [SampleFormat; 5] =
    [SampleFormat::F32, SampleFormat::I32, SampleFormat::I24, SampleFormat::F64, SampleFormat::I16];

#[derive(Debug, PartialEq)]
pub(super) struct Format {
    pub config: StreamConfig,
    pub samples: SampleFormat,
    /// The frames in a block, if the device does as it has said.
    pub buffer: u32,
    /// What the window offers.
    pub sample_rates: Vec<u32>,
    pub buffers: Vec<u32>,
}

/// `None` if the device offers nothing that can be played. `own_rate` is the one that it prefers.
pub(super) fn nearest(
    system: AudioSystem,
    offers: &[SupportedStreamConfigRange],
    own_rate: u32,
    choice: &AudioChoice,
) -> Option<Format> {
    let wanted = choice.sample_rate.unwrap_or(own_rate).clamp(LEAST_RATE, GREATEST_RATE);
    let rate_of = |offer: &SupportedStreamConfigRange| {
        wanted.max(offer.min_sample_rate()).min(offer.max_sample_rate())
    };
    let ranked = offers.iter().filter_map(|offer| {
        let quality = SAMPLE_FORMATS.iter().position(|it| *it == offer.sample_format())?;
        let (rate, channels) = (rate_of(offer), offer.channels());
        let is_playable = channels > 0 && (LEAST_RATE..=GREATEST_RATE).contains(&rate);
        is_playable.then_some(((rate.abs_diff(wanted), channels < 2, channels, quality), offer))
    });
    let (_, offer) = ranked.min_by_key(|(rank, _)| *rank)?;
    let sample_rate = rate_of(offer);

    let asked = choice.buffer.unwrap_or(USUAL_BUFFER);
    let (buffer_size, buffer, buffers) = match *offer.buffer_size() {
        // WASAPI's mixer always runs at the device's own period, with room for about two. Only a
        // longer buffer than that makes a difference.
        SupportedBufferSize::Range { min, max } if system == AudioSystem::Wasapi && min == max => {
            let longer = BUFFERS.into_iter().filter(|&frames| frames > 2 * min);
            let buffers = [min].into_iter().chain(longer).collect();
            match choice.buffer.filter(|&frames| frames > 2 * min) {
                Some(frames) => (BufferSize::Fixed(frames), frames, buffers),
                None => (BufferSize::Default, min, buffers),
            }
        }
        SupportedBufferSize::Range { min, max } => {
            let within = |frames: u32| frames.max(min).min(max);
            (BufferSize::Fixed(within(asked)), within(asked), BUFFERS.map(within).into())
        }
        SupportedBufferSize::Unknown => (BufferSize::Fixed(asked), asked, BUFFERS.into()),
    };
    let is_offered = |rate: &u32| offers.iter().any(|offer| offer.contains_rate(*rate));
    Some(Format {
        config: StreamConfig { channels: offer.channels(), sample_rate, buffer_size },
        samples: offer.sample_format(),
        buffer,
        sample_rates: sorted(RATES.into_iter().filter(is_offered).chain([sample_rate])),
        buffers: sorted(Vec::into_iter(buffers).chain([buffer])),
    })
}

fn sorted(numbers: impl Iterator<Item = u32>) -> Vec<u32> {
    numbers.collect::<std::collections::BTreeSet<_>>().into_iter().collect()
}

#[cfg(test)]
mod tests {
    use SampleFormat::*;

    use super::*;

    fn offer(
        channels: u16,
        rate: u32,
        [min, max]: [u32; 2],
        samples: SampleFormat,
    ) -> SupportedStreamConfigRange {
        let buffers = SupportedBufferSize::Range { min, max };
        SupportedStreamConfigRange::new(channels, rate, rate, buffers, samples)
    }

    fn choice(sample_rate: Option<u32>, buffer: Option<u32>) -> AudioChoice {
        AudioChoice { sample_rate, buffer, ..AudioChoice::default() }
    }

    #[test]
    fn wasapi_runs_at_the_devices_own_period_unless_a_much_longer_buffer_is_chosen() {
        let offers = [offer(2, 44_100, [441; 2], F32), offer(2, 48_000, [480; 2], F32)];
        let format = |buffer| nearest(AudioSystem::Wasapi, &offers, 48_000, &choice(None, buffer));
        for buffer in [None, Some(256), Some(480), Some(512)] {
            let format = format(buffer).unwrap();
            assert_eq!((format.config.buffer_size, format.buffer), (BufferSize::Default, 480));
            assert_eq!(format.buffers, [480, 1024, 2048, 4096]);
        }
        assert_eq!(format(Some(2048)).unwrap().config.buffer_size, BufferSize::Fixed(2048));
    }

    #[test]
    fn a_choice_that_the_device_lacks_becomes_the_nearest_that_it_has() {
        let offers = [44_100, 96_000].map(|rate| offer(2, rate, [100, 600], I16));
        let format = |rate, buffer| {
            nearest(AudioSystem::Alsa, &offers, 96_000, &choice(rate, buffer)).unwrap()
        };
        let played = |format: Format| (format.config.sample_rate, format.buffer);
        assert_eq!(played(format(None, None)), (96_000, 256));
        assert_eq!(played(format(Some(48_000), Some(16))), (44_100, 100));
        assert_eq!(played(format(Some(u32::MAX), Some(u32::MAX))), (96_000, 600));
        let Format { sample_rates, buffers, .. } = format(None, None);
        assert_eq!((sample_rates, buffers), (vec![44_100, 96_000], vec![100, 128, 256, 512, 600]));
    }

    #[test]
    fn stereo_and_fine_samples_are_preferred_and_neither_is_needed() {
        let best = |offers: &[(u16, SampleFormat)]| {
            let offers = offers.iter().map(|&(count, kind)| offer(count, 48_000, [64, 512], kind));
            let offers: Vec<_> = offers.collect();
            let format = nearest(AudioSystem::CoreAudio, &offers, 48_000, &choice(None, None));
            format.map(|format| (format.config.channels, format.samples))
        };
        assert_eq!(best(&[(1, F32), (8, F32), (2, I16), (2, I32)]), Some((2, I32)));
        assert_eq!(best(&[(1, F32), (18, I24)]), Some((18, I24)));
        assert_eq!(best(&[(1, I16), (2, DsdU8)]), Some((1, I16)));
        assert_eq!(best(&[(2, DsdU8), (0, F32)]), None);
    }
}
