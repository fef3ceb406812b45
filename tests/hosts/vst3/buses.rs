//! Buses that are inactive, missing, null or shared, and blocks of every length.

use bourdon::Param;

use super::Vst3;
use super::com::Steinberg::Vst::BusDirections_::{kInput, kOutput};
use super::com::Steinberg::Vst::SpeakerArr::{k51, kEmpty, kMono, kStereo};
use super::com::Steinberg::Vst::*;
use super::com::Steinberg::kResultOk;
use super::stream::Bus;
use crate::audio::Audio;
use crate::daw::Daw;
use crate::host::{Host, SECOND, off, on};

const FRAMES: usize = SECOND / 5;

fn noise(seed: u64) -> Vec<f32> {
    let mut random = fastrand::Rng::with_seed(seed);
    (0..FRAMES).map(|_| random.f32() - 0.5).collect()
}

/// A note and a change of stiffness on strings that ring with the sidechain, in a host that
/// `arrange` has set up.
fn resonate(sidechain: [Vec<f32>; 2], arrange: impl FnOnce(&mut Vst3)) -> Audio {
    let mut host = Vst3::offline();
    host.restart(arrange);
    let choice = host.set(Param::Instrument, "sympathetic-resonator");
    let change = host.set(Param::PlateStiffness, "20");
    let inputs = host.stream().translate(&[(0, choice), (0, on(72)), (5001, change)]);
    host.stream().play_over(sidechain, &inputs)
}

#[test]
fn a_sidechain_that_is_inactive_or_missing_is_silence_and_one_channel_serves_for_two() {
    let silence = resonate([vec![0.0; FRAMES], vec![0.0; FRAMES]], |_| {});
    let mono = resonate([noise(1), noise(1)], |_| {});
    assert!(silence.peak() > 1e-3 && mono != silence);
    for (bus, is_active) in Bus::ALL.into_iter().flat_map(|bus| [(bus, false), (bus, true)]) {
        let right = noise(if bus == Bus::Whole { 1 } else { 2 });
        let audio = resonate([noise(1), right], |host| {
            host.activate_bus(kInput, is_active);
            host.stream().sidechain = bus;
        });
        let expected = if is_active && bus.buffers() > 0 { &mono } else { &silence };
        assert_eq!(audio.first_difference(expected), None, "{bus:?}, active: {is_active}");
    }
}

#[test]
fn the_instrument_plays_on_whatever_is_missing_of_its_output() {
    let play = |bus| {
        let mut host = Vst3::offline();
        host.restart(|host| host.activate_bus(kOutput, bus != Bus::NullChannels));
        host.stream().output = bus;
        let first = host.render(FRAMES, &[(0, on(60)), (10, on(72)), (FRAMES / 2, off(60))]);
        host.stream().output = Bus::Whole;
        (first, host.render(FRAMES, &[]))
    };
    let (whole, after) = play(Bus::Whole);
    assert!(after.peak() > 1e-3);
    for bus in Bus::ALL {
        let (first, second) = play(bus);
        assert!(bus.buffers() == 0 || first.left == whole.left, "{bus:?}");
        assert_eq!(second.first_difference(&after), None, "{bus:?}");
    }
}

#[test]
fn every_way_of_handing_over_blocks_gives_the_samples_of_the_clap() {
    let mut clap = Host::offline();
    let choice = clap.set(Param::Instrument, "sympathetic-resonator");
    let messages = [(0, choice), (0, on(72)), (5001, clap.set(Param::PlateStiffness, "20"))];
    let expected = clap.stream().render_with_input([noise(1), noise(2)], &messages);
    let ways: [fn(&mut Vst3); 7] = [
        |_| {},
        |host| host.stream().in_place = true,
        |host| host.stream().is_sparing = true,
        |host| host.stream().flushes = true,
        |host| host.stream().block = 1,
        |host| host.set_up(SECOND as f64, FRAMES, super::Mode::Offline),
        // Longer than the set-up promised.
        |host| host.stream().block = FRAMES,
    ];
    for (number, way) in ways.into_iter().enumerate() {
        let audio = resonate([noise(1), noise(2)], way);
        assert_eq!(audio.first_difference(&expected), None, "way {number}");
    }
}

#[test]
fn its_own_layout_is_accepted_whatever_lies_beyond_the_hosts_arrays() {
    let mut host = Vst3::inactive();
    let processor = host.stream().processor.clone();
    let accepts = |mut inputs: [u64; 2], input_count, mut outputs: [u64; 2]| unsafe {
        processor.setBusArrangements(inputs.as_mut_ptr(), input_count, outputs.as_mut_ptr(), 1)
            == kResultOk
    };
    for beyond in [kEmpty, kMono, kStereo, u64::MAX] {
        assert!(accepts([kStereo, beyond], 1, [kStereo, beyond]), "{beyond:#x}");
        assert!(!accepts([k51, beyond], 1, [kStereo, beyond]), "{beyond:#x}");
        assert!(!accepts([kStereo, beyond], 1, [kMono, beyond]), "{beyond:#x}");
        assert!(!accepts([kStereo, beyond], 0, [kStereo, beyond]), "{beyond:#x}");
    }
    // A host that has been refused asks what to use instead.
    for direction in [kInput, kOutput] {
        let mut offered = kEmpty;
        unsafe { processor.getBusArrangement(direction as _, 0, &mut offered) };
        assert_eq!(offered, kStereo);
    }
    let (count, mut info) = unsafe { (host.controller.getParameterCount(), std::mem::zeroed()) };
    assert_ne!(unsafe { host.controller.getParameterInfo(count, &mut info) }, kResultOk);
}
