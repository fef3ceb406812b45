//! ALSA, Core Audio, WASAPI and ASIO, through `cpal`.

use std::sync::Arc;
use std::time::Duration;

use cpal::traits::{DeviceTrait, HostTrait, StreamTrait};
use cpal::{
    BufferSize, Device, ErrorKind, FromSample, Host, HostId, SampleFormat, SizedSample,
    StreamConfig,
};

use super::format;
use super::stream::{Fault, Socket, Stream};
use crate::app::real_time::in_real_time;
use crate::runtime::app_link::{AudioChoice, AudioDevice, AudioSystem, Playback};

/// A longer block is rendered in pieces.
const MOST_FRAMES: usize = 1024;
const LONGEST_OPENING: Duration = Duration::from_secs(5);
/// The greatest sample that every integer format can hold. At 1, one of 24 bits wraps round.
const FULL_SCALE: f32 = 1.0 - 1.0 / (1 << 23) as f32;

fn host_id(system: AudioSystem) -> Option<HostId> {
    system.title().replace(' ', "").parse().ok()
}

pub(super) fn has(system: AudioSystem) -> bool {
    host_id(system).is_some()
}

fn host(system: AudioSystem) -> Result<Host, Fault> {
    // ALSA would print a page of complaints at each attempt on a device that is not there.
    #[cfg(target_os = "linux")]
    let _ = alsa::Output::local_error_handler();
    cpal::host_from_id(host_id(system).ok_or(Fault::NotRunning)?).map_err(|_| Fault::NotRunning)
}

/// Each output that the system has, under the name that it gives.
fn outputs(host: &Host) -> impl Iterator<Item = (AudioDevice, Device)> {
    host.output_devices().into_iter().flatten().filter_map(|it| Some((identify(&it)?, it)))
}

fn identify(device: &Device) -> Option<AudioDevice> {
    let (id, description) = (device.id().ok()?, device.description().ok()?);
    Some(AudioDevice { id: id.id().to_owned(), name: description.name().to_owned() })
}

pub(super) fn list(system: AudioSystem) -> Vec<AudioDevice> {
    let Ok(host) = host(system) else { return Vec::new() };
    for_the_user(system, outputs(&host).map(|(device, _)| device).collect())
}

/// Leaves out ALSA's many routes to each card, and tells devices of one name apart.
fn for_the_user(system: AudioSystem, mut devices: Vec<AudioDevice>) -> Vec<AudioDevice> {
    const CONVERTERS: &str = "null lavrate samplerate speexrate speex upmix vdownmix oss a52";
    const ROUTES: [&str; 6] = ["hw:", "front:", "surround", "dmix:", "dsnoop:", "usbstream"];
    let is_plumbing = |id: &str| {
        // A card is listed by its number as well, which changes with what else is plugged in.
        let is_numbered = id.split_once("CARD=").is_some_and(|(_, card)| {
            card.split(',').next().is_some_and(|card| card.parse::<u32>().is_ok())
        });
        is_numbered
            || CONVERTERS.split(' ').any(|name| name == id)
            || ROUTES.iter().any(|route| id.starts_with(route))
    };
    devices.retain(|device| system != AudioSystem::Alsa || !is_plumbing(&device.id));
    let names: Vec<_> = devices.iter().map(|device| device.name.clone()).collect();
    for (index, AudioDevice { id, name }) in devices.iter_mut().enumerate() {
        let twins = |names: &[String]| names.iter().filter(|other| *other == name).count();
        if twins(&names) > 1 {
            *name = match system {
                AudioSystem::Alsa => format!("{name} ({id})"),
                _ => format!("{name} ({})", twins(&names[..=index])),
            };
        }
    }
    devices
}

/// By the name in the window, the system's own name, or the id.
pub(super) fn find(system: AudioSystem, name: &str) -> Option<AudioDevice> {
    let all: Vec<_> = outputs(&host(system).ok()?).map(|(device, _)| device).collect();
    let shown = for_the_user(system, all.clone());
    shown.into_iter().chain(all).find(|device| device.name == name || device.id == name)
}

pub(super) fn open(system: AudioSystem, choice: &AudioChoice) -> Result<Stream, Fault> {
    let host = host(system)?;
    let by_id = |id: &str| outputs(&host).find(|(it, _)| it.id == id).map(|(_, device)| device);
    if let Some(AudioDevice { id, name }) = &choice.device {
        // In another USB socket, the same device may have another id.
        let by_name = || outputs(&host).find(|(it, _)| it.name == *name).map(|(_, device)| device);
        return start(system, &by_id(id).or_else(by_name).ok_or(Fault::Missing)?, name, choice);
    }
    let default = host.default_output_device().ok_or(Fault::Missing)?;
    let AudioDevice { id, name } = identify(&default).ok_or(Fault::Missing)?;
    // Where WASAPI's stand-in for the default device will not open, the device itself may.
    start(system, &default, &name, choice).or_else(|fault| {
        let itself = (system == AudioSystem::Wasapi).then(|| by_id(&id)).flatten();
        start(system, &itself.ok_or(fault)?, &name, choice)
    })
}

fn start(
    system: AudioSystem,
    device: &Device,
    name: &str,
    choice: &AudioChoice,
) -> Result<Stream, Fault> {
    let offers: Vec<_> = device.supported_output_configs().map_err(fault_of)?.collect();
    let own_rate = device.default_output_config().map_err(fault_of)?.sample_rate();
    let format = format::nearest(system, &offers, own_rate, choice).ok_or(Fault::Unsupported)?;
    let attempt = |config| {
        let socket = Arc::new(Socket::default());
        let build = match format.samples {
            SampleFormat::I16 => build::<i16>,
            SampleFormat::I24 => build::<cpal::I24>,
            SampleFormat::I32 => build::<i32>,
            SampleFormat::F64 => build::<f64>,
            _ => build::<f32>,
        };
        build(device, config, &socket).map(|stream| (stream, socket, config))
    };
    // A driver may refuse a buffer within the range that it gave, as ASIO's do between their steps.
    let (stream, socket, config) = attempt(format.config).or_else(|error| {
        attempt(StreamConfig { buffer_size: BufferSize::Default, ..format.config })
            .map_err(|_| fault_of(error))
    })?;
    stream.play().map_err(fault_of)?;
    let is_told = system != AudioSystem::Wasapi || config.buffer_size == BufferSize::Default;
    let playback = Playback {
        system,
        device: name.to_owned(),
        sample_rate: config.sample_rate,
        buffer: stream.buffer_size().ok().filter(|_| is_told).unwrap_or(format.buffer),
        sample_rates: format.sample_rates,
        buffers: format.buffers,
        dropouts: 0,
    };
    Ok(Stream { socket, playback, _handle: Box::new(stream) })
}

fn build<T: SizedSample + FromSample<f32>>(
    device: &Device,
    config: StreamConfig,
    socket: &Arc<Socket>,
) -> Result<cpal::Stream, cpal::Error> {
    let (playing, failing) = (Arc::clone(socket), Arc::clone(socket));
    let (channels, mut sides) = (config.channels.into(), Box::new([[0.0; MOST_FRAMES]; 2]));
    let play = move |data: &mut [T], _: &_| {
        in_real_time(|| {
            for piece in data.chunks_mut(MOST_FRAMES * channels) {
                let [left, right] = sides.each_mut().map(|it| &mut it[..piece.len() / channels]);
                playing.play(None, [left, right], &mut ());
                interleave(left, right, piece, channels);
            }
        })
    };
    let fail = move |error: cpal::Error| match error.kind() {
        ErrorKind::Xrun => failing.count_dropout(),
        ErrorKind::RealtimeDenied => {}
        _ => failing.fail(fault_of(error)),
    };
    device.build_output_stream(config, play, fail, Some(LONGEST_OPENING))
}

/// Fills the first two channels, or the only one with their mean.
fn interleave<T: SizedSample + FromSample<f32>>(
    left: &[f32],
    right: &[f32],
    data: &mut [T],
    channels: usize,
) {
    let convert = |sample: f32| T::from_sample(sample.clamp(-1.0, FULL_SCALE));
    for ((frame, &left), &right) in data.chunks_mut(channels).zip(left).zip(right) {
        match frame {
            [first, second, rest @ ..] => {
                (*first, *second) = (convert(left), convert(right));
                rest.fill(T::EQUILIBRIUM);
            }
            only => only.fill(convert(0.5 * (left + right))),
        }
    }
}

fn fault_of(error: cpal::Error) -> Fault {
    match error.kind() {
        ErrorKind::DeviceNotAvailable => Fault::Missing,
        ErrorKind::HostUnavailable => Fault::NotRunning,
        ErrorKind::DeviceBusy => Fault::Busy,
        ErrorKind::PermissionDenied => Fault::Forbidden,
        ErrorKind::UnsupportedConfig => Fault::Unsupported,
        ErrorKind::DeviceChanged | ErrorKind::StreamInvalidated => Fault::Changed,
        _ => Fault::Other,
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn shown(system: AudioSystem, devices: &[(&str, &str)]) -> Vec<String> {
        let device = |&(id, name): &(&str, &str)| AudioDevice { id: id.into(), name: name.into() };
        let shown = for_the_user(system, devices.iter().map(device).collect());
        shown.into_iter().map(|device| device.name).collect()
    }

    #[test]
    fn the_list_leaves_out_alsas_plumbing_and_no_two_names_are_alike() {
        let routes = "sysdefault:CARD=U hw:CARD=U,DEV=0 plughw:CARD=U,DEV=0 plughw:CARD=1,DEV=0 \
                      surround51:CARD=U,DEV=0 dmix:CARD=U,DEV=0 null";
        let mut devices: Vec<_> = routes.split(' ').map(|id| (id, "USB")).collect();
        devices.push(("pipewire", "PipeWire"));
        assert_eq!(
            shown(AudioSystem::Alsa, &devices),
            ["USB (sysdefault:CARD=U)", "USB (plughw:CARD=U,DEV=0)", "PipeWire"]
        );
        let twins = [("null", "Speakers"), ("b", "Screen"), ("c", "Speakers")];
        assert_eq!(shown(AudioSystem::Wasapi, &twins), ["Speakers (1)", "Screen", "Speakers (2)"]);
    }

    #[test]
    fn any_number_of_channels_is_filled_and_full_scale_does_not_wrap() {
        let filled = |channels| {
            let mut data = vec![9_i16; 2 * channels];
            interleave(&[0.5, 1.0], &[0.25, -1.0], &mut data, channels);
            data
        };
        assert_eq!(filled(1), [12_288, 0]);
        assert_eq!(filled(3), [16_384, 8192, 0, i16::MAX, i16::MIN, 0]);
        let mut data = [<cpal::I24 as cpal::Sample>::EQUILIBRIUM; 2];
        interleave(&[1.0], &[-1.0], &mut data, 2);
        assert_eq!(data.map(cpal::I24::inner), [(1 << 23) - 1, -(1 << 23)]);
    }

    #[test]
    fn the_native_system_is_in_every_build() {
        assert!(has(AudioSystem::NATIVE) && !has(AudioSystem::Dummy));
    }
}
