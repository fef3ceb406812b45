//! Every order of set-up and mode, states on grudging streams, and instances that are deleted.

use bourdon::Param;

use super::com::Steinberg::Vst::*;
use super::com::Steinberg::kResultOk;
use super::stream::{Bus, Input};
use super::{Mode, Vst3};
use crate::audio::Audio;
use crate::daw::Daw;
use crate::host::{Host, Message, SECOND, beside, on};
use crate::{INSTRUMENTS, assert_passed, run_alone};

const RATE: f64 = SECOND as f64;

fn note(host: &mut impl Daw) -> Audio {
    host.render(SECOND / 10, &[(0, on(72))])
}

#[test]
fn the_tail_is_known_before_the_first_block() {
    let mut host = Vst3::inactive();
    host.set_up(96_000.0, 64, Mode::Realtime);
    assert_eq!(unsafe { host.stream().processor.getTailSamples() }, 30 * 96_000);
}

#[test]
fn state_buses_and_set_ups_may_come_in_any_order() {
    let mut saved = Vst3::offline();
    let settings = [(Param::Instrument, INSTRUMENTS[2]), (Param::PlateStiffness, "20")];
    let settings = settings.map(|(param, text)| (0, saved.set(param, text)));
    let expected = saved.render(SECOND / 10, &[settings[0], settings[1], (0, on(72))]);
    let state = saved.save();
    let steps: [&dyn Fn(&mut Vst3); 4] = [
        &|host| assert!(host.load(&state)),
        &|host| host.activate_bus(BusDirections_::kInput, false),
        &|host| host.stream().flush(&[]),
        &|host| {
            host.set_up(44_100.0, 32, Mode::Offline);
            host.set_active(true);
            host.set_active(false);
        },
    ];
    let modes = [Mode::Realtime, Mode::Prefetch, Mode::Offline];
    for order in 0..24 {
        let (mut host, mut left, mut digits) = (Vst3::new(order % 2 == 0), steps.to_vec(), order);
        while !left.is_empty() {
            let next = digits % left.len();
            digits /= left.len();
            left.remove(next)(&mut host);
        }
        host.set_up(RATE, 512, modes[order % 3]);
        host.set_active(true);
        // Some hosts never say that processing has begun.
        if order % 4 < 2 {
            host.set_processing(true);
        }
        assert_eq!(note(&mut host).first_difference(&expected), None, "order {order}");
    }
}

#[test]
fn a_block_before_any_set_up_is_silent_and_keeps_its_parameters_and_64_bits_are_refused() {
    let mut host = Vst3::inactive();
    let change = host.set(Param::Decay, "4");
    let (inputs, mut samples) = (host.stream().translate(&[(70, change)]), [[f32::NAN; 64]; 2]);
    let buses =
        [Bus::NullList, Bus::Whole].map(|bus| (bus, samples.each_mut().map(|s| s.as_mut_ptr())));
    assert_ne!(host.stream().process(0..64, buses, &inputs), kResultOk);
    assert_eq!((samples, host.text(Param::Decay)), ([[0.0; 64]; 2], "4.00".to_owned()));

    let symbolic = SymbolicSampleSizes_::kSample64 as _;
    let mut setup = ProcessSetup {
        processMode: 0,
        symbolicSampleSize: symbolic,
        maxSamplesPerBlock: 64,
        sampleRate: RATE,
    };
    assert_ne!(unsafe { host.stream().processor.setupProcessing(&mut setup) }, kResultOk);
    host.activate(RATE, 64);
    assert!(note(&mut host).peak() > 1e-3);
}

/// A test build aborts if `setActive` allocates or frees.
#[test]
fn it_is_switched_off_and_on_from_the_audio_thread_with_an_instrument_on_its_way() {
    let mut host = Vst3::live();
    for name in [INSTRUMENTS[1], INSTRUMENTS[2]] {
        let (choice, component) = (host.set(Param::Instrument, name), host.component.clone());
        let stream = host.stream();
        let audio_thread = || {
            stream.render(2, &[(1, choice)]);
            assert_eq!([0, 1].map(|on| unsafe { component.setActive(on) }), [kResultOk; 2]);
            stream.render(SECOND / 10, &[(0, on(72))])
        };
        let expected = Host::offline().render(SECOND / 10, &[(0, choice), (0, on(72))]);
        assert_eq!(beside(audio_thread, || {}).first_difference(&expected), None, "{name}");
    }
}

#[test]
fn a_state_is_the_claps_and_survives_a_stream_that_takes_a_few_bytes_at_a_time() {
    let (mut clap, mut host) = (Host::live(), Vst3::live());
    let settings = [(Param::Instrument, "cello"), (Param::Decay, "3"), (Param::WheelLatch, "on")];
    let settings = settings.map(|(param, text)| (0, clap.set(param, text)));
    clap.render(1, &settings);
    host.render(1, &settings);
    host.portion = 7;
    let state = host.save();
    assert_eq!(String::from_utf8_lossy(&state), String::from_utf8_lossy(&clap.save()[8..]));

    let mut reopened = Vst3::live();
    reopened.portion = 7;
    assert!(!reopened.load(&state[..state.len() - 1]) && !reopened.load(&[]));
    assert!(reopened.load(&state));
    assert_eq!(reopened.save(), state);
}

#[test]
fn a_value_from_the_controller_acts_at_once_only_while_no_block_will_bring_it() {
    let mut host = Vst3::live();
    let (id, controller) = (host.id(Param::Key).get(), host.controller.clone());
    let before = host.text(Param::Key);
    unsafe { controller.setParamNormalized(id, 1.0) };
    assert_eq!(host.text(Param::Key), before);
    host.stream().flush(&[(0, Input::Point(id, 1.0))]);
    assert_eq!(unsafe { controller.getParamNormalized(id) }, 1.0);
    host.set_processing(false);
    unsafe { controller.setParamNormalized(id, 0.0) };
    assert_eq!(unsafe { controller.getParamNormalized(id) }, 0.0);
}

/// Keeps this process to one core, so that a thread with work waiting cannot run beside the others.
fn pin_to_one_core() {
    if !cfg!(target_os = "linux") {
        return;
    }
    let status = std::fs::read_to_string("/proc/self/status").unwrap();
    let cores = status.lines().find_map(|line| line.strip_prefix("Cpus_allowed_list:")).unwrap();
    let core = cores.trim().split([',', '-']).next().unwrap();
    let mut taskset = std::process::Command::new("taskset");
    taskset.args(["--all-tasks", "--cpu-list", "--pid", core, &std::process::id().to_string()]);
    assert!(taskset.output().unwrap().status.success());
}

#[test]
fn instances_deleted_under_automation_leave_the_host_standing() {
    if let Some(output) = run_alone(&[]) {
        return drop(assert_passed(&output));
    }
    pin_to_one_core();
    let mut idle = Vst3::live();
    let automated = [Param::PlateStiffness, Param::Decay, Param::Brightness, Param::Output];
    let ids = automated.map(|param| idle.id(param));
    let step = |step: usize| ids.map(|id| (8 * step, Message::Set(id, (step % 7) as f64 / 7.0)));
    let automation: Vec<_> = (0..240).flat_map(step).collect();
    for _ in 0..60 {
        let mut host = Vst3::live();
        host.drive(64, true);
        host.render_while(30 * 64, &automation, |_| {});
    }
    assert!(note(&mut idle).peak() > 1e-3);
}
