//! Everything at once, at random: in each format a minute of audio, or an hour with `BOURDON_FULL=1`.

use std::time::Duration;

use bourdon::{Instrument, Param};
use clack_host::events::event_types::NoteExpressionType::*;
use clack_host::prelude::Pckn;
use fastrand::Rng;

use crate::daw::{Daw, in_both_formats};
use crate::host::{Message, by_id};
use crate::{assert_passed, run_at_home};

const RATES: [usize; 5] = [22_050, 44_100, 48_000, 88_200, 96_000];
const BLOCKS: [usize; 5] = [7, 32, 256, 1000, 4096];
const SECONDS_IN_A_ROUND: usize = 10;

/// One second of playing and automation, in which every key that goes down comes up.
fn random_second(host: &impl Daw, random: &mut Rng, rate: usize) -> Vec<(usize, Message)> {
    let mut messages = Vec::new();
    for _ in 0..40 {
        let (frame, channel) = (random.usize(..rate), random.u8(..16));
        let (number, value) = (random.u8(..128), random.u8(..128));
        let message = match random.u8(..40) {
            0..4 => {
                let (id, release) = (random.u32(..1000), random.usize(frame..rate));
                let note = Pckn::new(0u16, u16::from(channel), u16::from(number), id);
                let kind =
                    random.choice([Tuning, Vibrato, Expression, Brightness, Volume]).unwrap();
                messages.push((frame, Message::NoteOn(note, random.f64())));
                messages.push((release, Message::NoteOff(note)));
                let at = random.usize(frame..rate);
                messages.push((at, Message::Expression(by_id(id), kind, random.f64())));
                continue;
            }
            4..12 => {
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
                let is_fair = |param: &&Param| !matches!(param, Param::Instrument);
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

/// An emulated Morph that is plugged in, played and pulled out at random.
#[cfg(unix)]
#[derive(Default)]
struct Cable(Option<crate::emulator::Emulator>);

#[cfg(unix)]
impl Cable {
    /// Switches `morph` on, and waits until a finger is being read.
    fn plug_in(&mut self, host: &mut impl Daw, random: &mut Rng) {
        let morph = self.0.get_or_insert_with(|| crate::morph::emulator(0));
        morph.device().press(random.u8(..4), [random.f64(), random.f64()], 500.0 * random.f64());
        let switch = host.set(Param::Morph, "on");
        host.render(1, &[(0, switch)]);
        assert!(morph.delivers(3), "the plugin never took the Morph");
    }

    /// With its fingers still down.
    fn pull_out(&mut self) {
        self.0 = None;
    }
}

/// The emulator needs a pseudo-terminal.
#[cfg(not(unix))]
#[derive(Default)]
struct Cable;

#[cfg(not(unix))]
impl Cable {
    fn plug_in(&mut self, _: &mut impl Daw, _: &mut Rng) {}
    fn pull_out(&mut self) {}
}

/// A line of `/proc/self/status`. Other systems have none, and give 0.
fn status(name: &str) -> usize {
    let status = std::fs::read_to_string("/proc/self/status").unwrap_or_default();
    let line = status.lines().find_map(|line| line.strip_prefix(name));
    line.map_or(0, |line| line.split_whitespace().next().unwrap().parse().unwrap())
}

/// Threads, less the few that an instrument with a use for gamepads may bring at any time.
fn thread_count() -> usize {
    let tasks = std::fs::read_dir("/proc/self/task").into_iter().flatten().flatten();
    let names = tasks.filter_map(|task| std::fs::read_to_string(task.path().join("comm")).ok());
    let gamepads = names.filter(|name| matches!(name.trim(), "gilrs" | "bourdon-gamepad")).count();
    status("Threads:") - gamepads.min(3)
}

fn round<D: Daw>(host: &mut D, random: &mut Rng, state: &mut Vec<u8>) {
    let rate = random.choice(RATES).unwrap();
    host.activate(rate as f64, 4096);
    let (mut peak, mut cable) = (0.0f32, Cable::default());
    for second in 0..SECONDS_IN_A_ROUND {
        if second == 0 || random.u8(..4) == 0 {
            cable.plug_in(host, random);
        }
        host.drive(random.choice(BLOCKS).unwrap(), random.u8(..4) > 0);
        host.take_liberties(random);
        let messages = random_second(host, random, rate);
        let audio = host.render_while(rate, &messages, |host| match random.u8(..5) {
            0 => assert!(host.load(state)),
            1 => *state = host.save(),
            2 => {
                let mut visitor = D::live();
                assert!(visitor.load(state));
                visitor.render(256, &[]);
            }
            3 => cable.pull_out(),
            _ => _ = host.take_dirty(),
        });
        peak = peak.max(audio.peak());
    }
    assert!(peak > 0.0, "the round was silent");

    cable.pull_out();
    // With the Morph gone, the pedals up and the wheel let go, only a stuck note can keep it sounding.
    let settings = [(Param::WheelLatch, "off"), (Param::Decay, "0.1"), (Param::Brightness, "1")];
    let mut messages = settings.map(|(param, text)| (0, host.set(param, text))).to_vec();
    messages.extend((0..16).map(|channel| (0, Message::Midi([0xb0 | channel, 64, 0]))));
    host.give_up_liberties();
    host.render(rate, &messages);
    let dies_away = (0..60).any(|_| {
        // The driver learns of the hang-up by the clock, which the audio outruns.
        std::thread::sleep(Duration::from_millis(100));
        host.render(rate, &[]).level() < -80.0
    });
    assert!(dies_away, "a note is stuck");
}

fn a_long_random_set_leaves_no_bad_sample_stuck_note_or_growth<D: Daw>() {
    // Alone, so that the memory and threads counted are this test's, and it can find no real Morph.
    if let Some(output) = run_at_home(&[("MALLOC_ARENA_MAX", "1")]) {
        return drop(assert_passed(&output));
    }
    let seconds = if std::env::var_os("BOURDON_FULL").is_some() { 3600 } else { 60 };
    let (mut random, mut host) = (Rng::with_seed(10), D::live());
    let mut state = host.save();
    round(&mut host, &mut random, &mut state);
    let (kilobytes, threads) = (status("RssAnon:"), thread_count());
    for _ in 1..seconds / SECONDS_IN_A_ROUND {
        round(&mut host, &mut random, &mut state);
    }
    // The thread that served the Morph's port ends once the port is missed.
    let has_no_more_threads = (0..600).any(|_| {
        std::thread::sleep(Duration::from_millis(100));
        thread_count() <= threads
    });
    assert!(has_no_more_threads);
    // Instruments differ in size, and the allocator keeps some of what is freed.
    let growth = status("RssAnon:").saturating_sub(kilobytes);
    assert!(growth < 16 << 10, "memory grew by {growth} kB");
}

in_both_formats!(a_long_random_set_leaves_no_bad_sample_stuck_note_or_growth);
