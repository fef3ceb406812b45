//! The bytes on the wire, against what Sensel's own library sent and decoded, and real frames.

use std::collections::HashMap;
use std::time::Duration;

use super::super::bus::Bus;
use super::super::driver::{Scanner, identify};
use super::super::emulator::{Firmware, InjectedFault};
use super::super::frame::{Contact, Frame, Phase, Sensor};
use super::super::link::Link;
use super::super::tracker::Tracker;
use super::simulation::simulate;
use super::{Desk, bytes_of, eventually, map_of, reference};

const SENSOR: Sensor = Sensor {
    size_mm: [230.0, 130.0],
    mm_per_unit: 1.0 / 256.0,
    grams_per_unit: 0.125,
    most_contacts: 16,
};

/// The host's bytes and the device's, in a line of the transcript.
fn exchange(line: &str) -> Option<(Vec<u8>, Vec<u8>)> {
    let (host, device) =
        line.split_once(" | H: ").filter(|_| !line.starts_with('#'))?.1.split_once(" | D: ")?;
    Some((bytes_of(host), bytes_of(device)))
}

#[test]
fn the_driver_decodes_the_transcripts_frames_to_the_values_given() {
    let Some(transcript) = reference("transcript.txt") else { return };
    let desk = Desk::new();
    let (emulator, bus) = (desk.plug_in("a", "SM00000000001"), desk.bus());
    let mut link = Link::new(bus.open(&bus.list()[0]).unwrap(), &bus);
    let identity = identify(&mut link).unwrap();
    assert!(transcript.contains(&format!(" firmware={} ", identity.firmware)));
    assert!(transcript.contains(&format!(" text={}\n", identity.serial)));
    let mut scanner = Scanner::start(link).unwrap();
    scanner.link.allow(Duration::from_secs(60));

    let (mut last_counter, mut contacts, mut checked) = (255, Vec::new(), (0, 0));
    for line in transcript.lines() {
        let fields: HashMap<_, _> =
            line.split(' ').filter_map(|field| field.split_once('=')).collect();
        let number = |name: &str| fields[name].parse::<f32>().unwrap();
        if line.starts_with('[') {
            last_counter = 255;
        } else if let Some((_, reply)) = exchange(line).filter(|(host, _)| host == &[0x81, 0x26, 0])
        {
            // The driver does not buffer, so it is given a batch's frames one at a time.
            let mut rest = &reply[..];
            while let [0x03, _, _, length, 0, ..] = *rest {
                let frame = rest.split_off(..usize::from(length) + 6).unwrap();
                emulator.device().injected_faults.push_back(InjectedFault::Noise(frame.to_vec()));
            }
        } else if line.starts_with("= frame") {
            let frame = scanner.frame().unwrap();
            assert_eq!(f32::from(frame.lost_since(last_counter)), number("lost"), "{line}");
            assert_eq!(frame.contacts.len() as f32, number("contacts"), "{line}");
            (last_counter, contacts) = (frame.counter, frame.contacts);
            checked.0 += 1;
        } else if line.starts_with("= contact") {
            let expected = Contact {
                id: number("id") as u8,
                phase: [Phase::Start, Phase::Move, Phase::End][number("state") as usize - 1],
                at_mm: [number("x"), number("y")],
                grams: number("force"),
            };
            assert_eq!(contacts.remove(0), expected);
            checked.1 += 1;
        }
    }
    assert_eq!(checked, (10, 13));
}

#[test]
fn the_emulator_answers_as_the_transcripts_device_did() {
    let Some(transcript) = reference("transcript.txt") else { return };
    let mut checked = 0;
    for connection in transcript.split("\n[").skip(1) {
        let mut device = Firmware::new("SM00000000001");
        // The transcript's LEDs go dark at the closing reset, and the emulator's stay as they are.
        let exchanges =
            connection.lines().filter(|line| !line.starts_with("close: read LED levels"));
        for (host, expected) in exchanges.filter_map(exchange).filter(|(host, _)| host[1] != 0x26) {
            device.receive(&host);
            assert_eq!(device.reply(Duration::ZERO), Some(expected), "{host:02x?}");
            checked += 1;
        }
    }
    assert!(checked > 100);
}

#[test]
fn a_frame_is_read_by_its_own_masks_and_refused_if_it_does_not_fit() {
    let contact = "07 02 80 0A 40 14 F0 03 30 00";
    let parse = |hex: String| Frame::parse(&bytes_of(&hex), &SENSOR).map(|frame| frame.contacts);
    let expected = Contact { id: 7, phase: Phase::Move, at_mm: [10.5, 20.25], grams: 126.0 };
    for (mask, extra) in [(0, 0), (1, 6), (2, 8), (4, 8), (8, 6), (15, 28)] {
        let body = format!(
            "09 00000000 {mask:02x} 02 {}",
            format!("{contact} {}", "EE".repeat(extra)).repeat(2)
        );
        assert_eq!(parse(format!("04 {body}")), Some(vec![expected; 2]));
        assert_eq!(parse(format!("0C {body} 010002000300")), Some(vec![expected; 2]));
        assert_eq!(parse(format!("04 {body} 00")), None);
    }
    assert_eq!(parse(format!("04 09 00000000 00 02 {contact}")), None);
    assert_eq!(parse(format!("04 09 00000000 00 11 {}", contact.repeat(17))), None);
}

#[test]
fn no_payload_panics_the_parser_or_gives_a_touch_off_the_surface() {
    let mut random = fastrand::Rng::with_seed(1);
    let (mut tracker, mut accepted) = (Tracker::default(), 0);
    for _ in 0..200_000 {
        let mut payload: Vec<u8> = (0..random.usize(..120)).map(|_| random.u8(..)).collect();
        // Most random headers are refused at once, so half of them are made plausible.
        if payload.len() > 10 && random.bool() {
            (payload[6], payload[7], payload[9]) =
                (random.u8(..16), random.u8(..4), random.u8(..4));
            payload[8] %= 2;
        }
        if let Some(frame) = Frame::parse(&payload, &SENSOR) {
            accepted += 1;
            for touch in tracker.track(&frame, &SENSOR) {
                assert!(touch.at.iter().all(|at| (0.0..=1.0).contains(at)), "{touch:?}");
                assert!(touch.mm_per_second.iter().all(|speed| speed.is_finite()), "{touch:?}");
            }
        }
    }
    assert!(accepted > 10_000);
}

fn recordings() -> impl Iterator<Item = Vec<Vec<u8>>> {
    let texts =
        ["few-fingers", "sixteen-fingers"].map(|name| reference(&format!("recordings/{name}.hex")));
    texts.into_iter().flatten().map(|text| text.lines().map(bytes_of).collect())
}

#[test]
fn every_start_in_the_real_recordings_strikes_the_dulcimer_once() {
    for payloads in recordings() {
        let contacts = payloads.iter().flat_map(|p| Frame::parse(p, &SENSOR).unwrap().contacts);
        let starts = contacts.filter(|contact| contact.phase == Phase::Start).count();
        let mut taps = 0;
        simulate(7000, |now, world, morph| {
            if now == 1 {
                morph.set_map(map_of("hammered-dulcimer"));
                world.device.script.extend(payloads.clone());
            }
            taps += morph.take_taps();
        });
        assert!(starts > 10 && taps == starts, "{taps} taps from {starts} starts");
    }
}

#[test]
fn the_real_recordings_play_with_no_stuck_touch() {
    for payloads in recordings() {
        for instrument in ["hurdy-gurdy", "bowed-sitar"] {
            let desk = Desk::new();
            let (emulator, (morph, _reader)) = (desk.plug_in("a", "SM1"), desk.instance());
            morph.set_map(map_of(instrument));
            // Its own last frame, repeated, shows that the recording is what ends the touches.
            let padding = vec![payloads[payloads.len() - 1].clone(); 2];
            emulator.device().period = Duration::from_millis(2);
            emulator.device().script.extend([payloads.clone(), padding].concat());
            morph.ask(true);
            assert!(emulator.reaches(|device| device.script.is_empty()));
            assert_eq!((morph.held_count(), morph.status().devices[0].touches.len()), (0, 0));
            assert!(emulator.device().led_writes > 3, "the LEDs follow the fingers that play");
            eventually(|| morph.status().devices[0].frames >= payloads.len() as u64);
        }
    }
}
