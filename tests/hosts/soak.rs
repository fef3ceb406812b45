//! Everything at once, at random: a minute of audio, or an hour with `BOURDON_FULL=1`.

use bourdon::{Instrument, Param};
use fastrand::Rng;

use crate::host::{Host, Message};
use crate::{assert_passed, run_alone};

const RATES: [usize; 5] = [22_050, 44_100, 48_000, 88_200, 96_000];
const BLOCKS: [usize; 5] = [7, 32, 256, 1000, 4096];
const SECONDS_IN_A_ROUND: usize = 10;

/// One second of playing and automation, in which every key that goes down comes up.
fn random_second(host: &Host, random: &mut Rng, rate: usize) -> Vec<(usize, Message)> {
    let mut messages = Vec::new();
    for _ in 0..40 {
        let (frame, channel) = (random.usize(..rate), random.u8(..16));
        let (number, value) = (random.u8(..128), random.u8(..128));
        let message = match random.u8(..40) {
            0..12 => {
                let release = random.usize(frame..rate);
                messages.push((frame, Message::Midi([0x90 | channel, number, value])));
                messages.push((release, Message::Midi([0x80 | channel, number, 0])));
                continue;
            }
            12..18 => {
                let controller = random.choice([1, 2, 11, 64, 74, number]).unwrap();
                Message::Midi([0xb0 | channel, controller, value])
            }
            18..24 => {
                Message::Midi([random.choice([0xa0, 0xd0, 0xe0]).unwrap() | channel, number, value])
            }
            24 => {
                let slots = Instrument::factory_names().count() + 2;
                Message::Set(host.id(Param::Instrument), random.usize(..slots) as f64)
            }
            _ => {
                // A test must not take a real Morph from whoever is playing it.
                let is_fair = |param: &&Param| !matches!(param, Param::Instrument | Param::Morph);
                let fair: Vec<_> = Param::ALL.iter().filter(is_fair).collect();
                let param = *random.choice(fair).unwrap();
                let (min, max) = param.bounds();
                let steps = (random.f64() * f64::from(max - min)).round();
                Message::Set(
                    host.id(param),
                    if param.is_continuous() { random.f64() } else { steps },
                )
            }
        };
        messages.push((frame, message));
    }
    messages.sort_by_key(|(frame, _)| *frame);
    messages
}

/// A line of `/proc/self/status`. Other systems have none, and give 0.
fn status(name: &str) -> usize {
    let status = std::fs::read_to_string("/proc/self/status").unwrap_or_default();
    let line = status.lines().find_map(|line| line.strip_prefix(name));
    line.map_or(0, |line| line.split_whitespace().next().unwrap().parse().unwrap())
}

fn round(host: &mut Host, random: &mut Rng, state: &mut Vec<u8>) {
    let rate = random.choice(RATES).unwrap();
    host.activate(rate as f64, 4096);
    let mut peak = 0.0f32;
    for _ in 0..SECONDS_IN_A_ROUND {
        host.stream().block = random.choice(BLOCKS).unwrap();
        host.stream().playing = random.u8(..4) > 0;
        let messages = random_second(host, random, rate);
        let audio = host.render_while(rate, &messages, |host| match random.u8(..4) {
            0 => assert!(host.load(state)),
            1 => *state = host.save(),
            2 => {
                let mut visitor = Host::live();
                assert!(visitor.load(state));
                visitor.render(256, &[]);
            }
            _ => {}
        });
        peak = peak.max(audio.peak());
    }
    assert!(peak > 0.0, "the round was silent");

    // With the pedals up and the wheel let go, only a stuck note can keep it sounding.
    let settings = [(Param::WheelLatch, "off"), (Param::Decay, "0.1"), (Param::Brightness, "1")];
    let mut messages = settings.map(|(param, text)| (0, host.set(param, text))).to_vec();
    messages.extend((0..16).map(|channel| (0, Message::Midi([0xb0 | channel, 64, 0]))));
    host.stream().block = 4096;
    host.render(rate, &messages);
    let dies_away = (0..60).any(|_| host.render(rate, &[]).level() < -80.0);
    assert!(dies_away, "a note is stuck");
}

#[test]
fn a_long_random_set_leaves_no_bad_sample_stuck_note_or_growth() {
    // Alone, so that the memory and threads counted are this test's.
    if let Some(output) = run_alone(&[("MALLOC_ARENA_MAX", "1")]) {
        return drop(assert_passed(&output));
    }
    let seconds = if std::env::var_os("BOURDON_FULL").is_some() { 3600 } else { 60 };
    let (mut random, mut host) = (Rng::with_seed(10), Host::live());
    let mut state = host.save();
    round(&mut host, &mut random, &mut state);
    let (kilobytes, threads) = (status("RssAnon:"), status("Threads:"));
    for _ in 1..seconds / SECONDS_IN_A_ROUND {
        round(&mut host, &mut random, &mut state);
    }
    assert!(status("Threads:") <= threads);
    // Instruments differ in size, and the allocator keeps some of what is freed.
    let growth = status("RssAnon:").saturating_sub(kilobytes);
    assert!(growth < 16 << 10, "memory grew by {growth} kB");
}
