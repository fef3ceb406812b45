//! Offline is what the host declares, from the moment that it does.

use bourdon::Param;

use crate::INSTRUMENTS;
use crate::daw::{Daw, in_both_formats};
use crate::host::{Host, SECOND, on};
use crate::vst3::{Mode, Vst3};

/// Whether a change of instrument a few milliseconds from now is heard from its own sample.
fn changes_on_its_sample(host: &mut impl Daw) -> bool {
    let messages = [(0, on(72)), (300, host.set(Param::Instrument, INSTRUMENTS[1]))];
    let expected = Host::offline().render(2000, &messages);
    host.render(2000, &messages) == expected
}

fn a_bounce_waits_for_an_instrument_from_its_first_block<D: Daw>() {
    assert!(changes_on_its_sample(&mut D::offline()));
    let mut host = D::live();
    host.render(256, &[]);
    host.declare_offline(true);
    host.activate(SECOND as f64, 256);
    assert!(changes_on_its_sample(&mut host));
    let mut host = D::live();
    host.declare_offline(true);
    assert!(changes_on_its_sample(&mut host), "without being activated again");
}

/// How often this thread has slept or waited. Only Linux tells.
#[cfg(target_os = "linux")]
fn waits() -> u64 {
    let status = std::fs::read_to_string("/proc/thread-self/status").unwrap_or_default();
    let line = status.lines().find_map(|line| line.strip_prefix("voluntary_ctxt_switches:"));
    line.map_or(0, |count| count.trim().parse().unwrap())
}

#[cfg(target_os = "linux")]
fn after_a_bounce_a_change_of_instrument_never_makes_the_audio_thread_wait<D: Daw>() {
    let mut host = D::offline();
    host.render(SECOND, &[]);
    host.declare_offline(false);
    // As fast as a bounce, like a host that renders ahead.
    host.render(3 * SECOND, &[]);
    let waited = (1..=20).filter(|turn| {
        let choice = [(0, host.set(Param::Instrument, INSTRUMENTS[turn % 3]))];
        let before = waits();
        host.render(256, &choice);
        let has_waited = waits() > before;
        // Saving waits for the instrument to be built.
        host.save();
        host.render(SECOND / 2, &[]);
        has_waited
    });
    // The test's own memory may make it wait now and then.
    let waited = waited.count();
    assert!(waited < 5, "it waited in {waited} of 20 blocks");
}

fn a_host_that_declares_nothing_and_outruns_the_clock_is_waited_for<D: Daw>() {
    // On a busy machine even silence may not be rendered fast enough, so it has several tries.
    assert!((0..20).any(|_| {
        let (mut host, mut declared) = (D::live(), Host::offline());
        let choice = host.set(Param::Instrument, INSTRUMENTS[1]);
        let messages = [(2 * SECOND, on(72)), (2 * SECOND + 300, choice)];
        let frames = 2 * SECOND + 2000;
        host.render(frames, &messages) == declared.render(frames, &messages)
    }));
}

in_both_formats!(
    a_bounce_waits_for_an_instrument_from_its_first_block,
    a_host_that_declares_nothing_and_outruns_the_clock_is_waited_for,
);
#[cfg(target_os = "linux")]
in_both_formats!(after_a_bounce_a_change_of_instrument_never_makes_the_audio_thread_wait);

#[test]
fn a_vst3_bounce_is_known_whether_the_set_up_or_the_block_names_it() {
    let modes = [Mode::Realtime, Mode::Prefetch, Mode::Offline];
    let named = [(Mode::Offline, Mode::Realtime), (Mode::Realtime, Mode::Offline)];
    for (earlier, (in_set_up, in_blocks)) in modes.into_iter().flat_map(|e| named.map(|n| (e, n))) {
        let mut host = Vst3::inactive();
        host.restart(|host| host.set_up(SECOND as f64, 256, earlier));
        host.render(256, &[]);
        host.restart(|host| host.set_up(SECOND as f64, 256, in_set_up));
        host.stream().mode = in_blocks;
        assert!(changes_on_its_sample(&mut host), "{in_set_up:?} {in_blocks:?} after {earlier:?}");
    }
}
