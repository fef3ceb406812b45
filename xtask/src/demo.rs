//! Loads a CLAP plugin as a host would, and records it playing a short tune.

use std::path::Path;

use anyhow::{Context, Result, ensure};
use clack_host::events::event_types::MidiEvent;
use clack_host::prelude::*;

const RATE: u32 = 48_000;
/// One block is one beat, so every note starts on a block.
const BEAT: usize = 12_000;
/// Keys and their beats. Key 0 is a rest.
#[rustfmt::skip]
const TUNE: &[(u8, usize)] = &[
    (69, 3), (71, 1), (72, 2), (76, 2), (74, 1), (72, 1), (71, 2), (72, 1), (74, 1), (76, 3),
    (79, 1), (76, 2), (74, 1), (71, 1), (69, 5), (0, 8),
];

pub fn play(plugin: &Path, wav: &Path) -> Result<()> {
    // SAFETY: this is the project's own plugin, which has just been built.
    let entry = unsafe { PluginEntry::load(plugin) }?;
    let factory = entry.get_plugin_factory().context("it has no plugin factory")?;
    let id = factory.plugin_descriptors().find_map(|found| found.id()).context("it is empty")?;
    let host = HostInfo::new("xtask", "Bourdon", "", env!("CARGO_PKG_VERSION"))?;
    let mut instance = PluginInstance::<()>::new(|_| (), |_| (), &entry, id, &host)?;
    let configuration = PluginAudioConfiguration {
        sample_rate: RATE.into(),
        min_frames_count: 1,
        max_frames_count: BEAT as u32,
    };
    let stopped = instance.activate(|_, _| (), configuration)?;
    let mut processor = stopped.start_processing().ok().context("it would not start")?;

    let mut samples = Vec::new();
    let mut events = Vec::new();
    for &(key, beats) in TUNE {
        events.push(MidiEvent::new(0, 0, [0x90, key, if key == 0 { 0 } else { 100 }]));
        for _ in 0..beats {
            let [left, right] = beat(&mut processor, &std::mem::take(&mut events))?;
            samples.extend(left.into_iter().zip(right).flat_map(<[f32; 2]>::from));
        }
        events.push(MidiEvent::new(0, 0, [0x80, key, 0]));
    }
    instance.deactivate(processor.stop_processing());
    ensure!(samples.iter().any(|sample| sample.abs() > 0.01), "it made no sound");

    let sample_format = hound::SampleFormat::Int;
    let spec =
        hound::WavSpec { channels: 2, sample_rate: RATE, bits_per_sample: 16, sample_format };
    let mut writer = hound::WavWriter::create(wav, spec)?;
    samples.iter().try_for_each(|sample| writer.write_sample((sample * 32_767.0) as i16))?;
    Ok(writer.finalize()?)
}

fn beat(
    processor: &mut StartedPluginAudioProcessor<()>,
    events: &[MidiEvent],
) -> Result<[Vec<f32>; 2]> {
    let mut sidechain = [vec![0.0; BEAT], vec![0.0; BEAT]];
    let mut output = sidechain.clone();
    let mut ports = [(); 2].map(|()| AudioPorts::with_capacity(2, 1));
    let inputs =
        AudioPortBufferType::f32_input_only(sidechain.iter_mut().map(InputChannel::constant));
    let outputs = AudioPortBufferType::f32_output_only(output.iter_mut().map(Vec::as_mut_slice));
    let [input_ports, output_ports] = &mut ports;
    processor.process(
        &input_ports.with_input_buffers([AudioPortBuffer { latency: 0, channels: inputs }]),
        &mut output_ports.with_output_buffers([AudioPortBuffer { latency: 0, channels: outputs }]),
        &InputEvents::from_buffer(&events),
        &mut OutputEvents::void(),
        None,
        None,
    )?;
    Ok(output)
}
