//! What the plugin tells a host about itself, and how it takes being started and stopped.

use bourdon::Param;
use clack_extensions::gui::PluginGui;
use clack_extensions::latency::PluginLatency;
use clack_extensions::params::{ParamInfoBuffer, ParamInfoFlags, PluginParams};
use clack_extensions::remote_controls::{PluginRemoteControls, RemoteControlsPageBuffer};
use clack_extensions::tail::{PluginTail, TailLength};
use clack_host::prelude::*;

use crate::INSTRUMENTS;
use crate::audio::hertz;
use crate::host::{ENTRY, Host, SECOND, off, on};

#[test]
fn every_parameter_is_automatable_under_its_id_in_title_case() {
    let mut host = Host::inactive();
    let (params, mut buffer) = (host.extension::<PluginParams>(), ParamInfoBuffer::new());
    for (index, param) in (0..).zip(Param::ALL) {
        let info = params.get_info(&host.instance.plugin_handle(), index, &mut buffer).unwrap();
        let name = str::from_utf8(info.name).unwrap();
        assert_eq!(name.to_lowercase().replace(' ', "_"), param.id());
        assert!(name.split(' ').all(|word| !word.starts_with(char::is_lowercase)), "{name}");
        assert!(info.flags.contains(ParamInfoFlags::IS_AUTOMATABLE));
        assert_eq!(info.flags.contains(ParamInfoFlags::IS_STEPPED), !param.is_continuous());
    }
    assert_eq!(host.text(Param::Morph), "off");
}

#[test]
fn every_parameter_is_on_a_remote_control_page() {
    let mut host = Host::inactive();
    let pages = host.extension::<PluginRemoteControls>();
    let (plugin, mut buffer) = (host.instance.plugin_handle(), RemoteControlsPageBuffer::new());
    let knobs = |index| pages.get(&plugin, index, &mut buffer).unwrap().param_ids;
    let ids: Vec<_> = (0..pages.count(&plugin)).flat_map(knobs).flatten().collect();
    for &param in Param::ALL {
        assert!(ids.contains(&host.id(param)), "{param:?}");
    }
}

#[test]
fn there_is_no_latency_and_the_tail_outlasts_the_ringing() {
    for name in INSTRUMENTS {
        let mut host = Host::offline();
        assert_eq!(host.extension::<PluginLatency>().get(&host.instance.plugin_handle()), 0);
        let choice = host.set(Param::Instrument, name);
        host.render(SECOND / 2, &[(0, choice), (0, on(57)), (SECOND / 2 - 1, off(57))]);
        let tail = host.extension::<PluginTail>();
        let TailLength::Finite(frames) = tail.get(&host.stream().processor.plugin_handle()) else {
            panic!("the tail is endless")
        };
        let end = host.render(frames as usize, &[]).slice(frames as usize - SECOND..);
        assert!(end.level() < -80.0, "{name} is still at {} dB", end.level());

        let latch = host.set(Param::WheelLatch, "on");
        host.render(1, &[(0, latch)]);
        assert!(tail.get(&host.stream().processor.plugin_handle()).is_infinite());
    }
}

#[test]
fn the_tail_is_known_before_the_first_block_and_the_host_hears_of_each_change() {
    let mut host = Host::inactive();
    host.activate(96_000.0, 256);
    let tail = host.extension::<PluginTail>();
    for (changes, (decay, seconds)) in [("2", 30), ("0.5", 60), ("4", 30)].into_iter().enumerate() {
        let frames = tail.get(&host.stream().processor.plugin_handle()).to_raw();
        assert!(frames.abs_diff(seconds * 96_000) < 100, "{frames} frames, not {seconds} s");
        host.render(1000, &[]);
        assert_eq!(host.stream().processor.access_handler(|heard| heard.0), changes);
        let change = host.set(Param::Decay, decay);
        host.render(1000, &[(0, change)]);
    }
}

#[test]
fn the_instrument_and_its_pitch_survive_any_change_of_rate() {
    let mut host = Host::live();
    let choice = host.set(Param::Instrument, INSTRUMENTS[2]);
    let first = host.render(SECOND / 2, &[(0, choice), (0, on(72))]);
    for rate in [8000, 44_100, 384_000, 500, 96_000] {
        host.activate(rate as f64, 1024);
        let audio = host.render(rate / 2, &[(0, on(72))]);
        match rate {
            500 => assert_eq!(audio.peak(), 0.0),
            _ => assert!(audio.peak() > 1e-2 && audio.cents_from(hertz(72.0)).abs() <= 10),
        }
    }
    for _ in 0..2 {
        host.activate(SECOND as f64, 64);
        assert_eq!(host.render(SECOND / 2, &[(0, on(72))]).first_difference(&first), None);
    }
}

#[test]
fn instances_can_be_destroyed_in_the_middle_of_a_load() {
    let mut survivor = Host::live();
    for slot in (0..3).cycle().take(30) {
        let mut host = Host::live();
        let choice = host.set(Param::Instrument, INSTRUMENTS[slot]);
        host.render(2, &[(1, choice)]);
    }
    let choice = survivor.set(Param::Instrument, INSTRUMENTS[2]);
    assert!(survivor.render(SECOND / 10, &[(0, choice), (0, on(72))]).peak() > 1e-3);
}

#[test]
fn a_host_with_no_extensions_is_offered_no_window_since_opening_one_would_abort_it() {
    let info = HostInfo::new("A bare host", "Bourdon", "", "1").unwrap();
    let mut bare =
        PluginInstance::<()>::new(|_| (), |_| (), &ENTRY, c"bourdon.instrument", &info).unwrap();
    assert!(bare.plugin_handle().get_extension::<PluginGui>().is_none());
}

#[test]
fn a_block_with_no_sidechain_is_played() {
    let mut host = Host::live();
    host.render(256, &[(0, on(72))]);
    let (mut output, mut ports) = ([[0.0f32; 256]; 2], AudioPorts::with_capacity(2, 1));
    let channels =
        AudioPortBufferType::f32_output_only(output.iter_mut().map(|side| &mut side[..]));
    let result = host.stream().processor.process(
        &InputAudioBuffers::empty(),
        &mut ports.with_output_buffers([AudioPortBuffer { latency: 0, channels }]),
        &InputEvents::empty(),
        &mut OutputEvents::void(),
        None,
        None,
    );
    let expected = Host::live().render(512, &[(0, on(72))]).slice(256..);
    assert!(result.is_ok() && expected.peak() > 0.0 && expected.left == output[0]);
}
