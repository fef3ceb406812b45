//! Packets handed to a listener, heard in rendered audio; and real ports on loopback.

use std::net::UdpSocket;
use std::time::{Duration, Instant};

use rosc::{OscBundle, OscMessage, OscPacket, OscType};

use super::listener::{Listener, MOST_MESSAGES_A_SECOND, MOST_PACKET_BYTES};
use super::shared::MOST_WAITING_COMMANDS;
use super::*;
use crate::devices::tests::{Rig, eventually, octave_on, string_with};
use crate::instrument::mapping::Source;
use crate::runtime::RenderMode;

const BOWED: &str = "[[element]]\nname = 'low string'\nnotes = ['D3']\nexciter = 'bow'\ndecay = 1";
const BOW: &str = "/bourdon/bow/low_string 0.5";

/// From an address and arguments with spaces between.
fn message(shared: &str) -> OscPacket {
    let mut words = shared.split(' ');
    let argument = |word: &str| match (word.parse(), word.parse()) {
        (Ok(whole), _) => OscType::Int(whole),
        (_, Ok(number)) => OscType::Float(number),
        _ => OscType::String(word.into()),
    };
    let addr = words.next().unwrap().into();
    OscPacket::Message(OscMessage { addr, args: words.map(argument).collect() })
}

fn bundle(content: Vec<OscPacket>) -> OscPacket {
    OscPacket::Bundle(OscBundle { timetag: (0, 1).into(), content })
}

fn bytes(packet: &OscPacket) -> Vec<u8> {
    rosc::encoder::encode(packet).unwrap()
}

/// A listener with no socket, and a clock that stands still.
struct Wire {
    listener: Listener,
    now: Instant,
    port: u16,
}

impl Wire {
    fn send(&mut self, shared: &str) {
        self.send_bytes(&bytes(&message(shared)));
    }

    fn send_bytes(&mut self, packet: &[u8]) {
        self.listener.receive(packet, ([127, 0, 0, 1], self.port).into(), self.now);
    }
}

/// A bowed string alone, or if there is `more`, a plucked one with that.
fn wired(more: &str) -> (Rig, Wire) {
    let bowed = || Instrument::from_toml(&format!("format = 1\n{BOWED}")).unwrap();
    let rig = Rig::new(&if more.is_empty() { bowed() } else { string_with(more) });
    let osc = &rig.devices.osc;
    osc.configure(OscSettings { timeout_seconds: 5.0, ..OscSettings::default() });
    let wire = Wire { listener: Listener::new(osc.shared.clone()), now: Instant::now(), port: 1 };
    (rig, wire)
}

/// Whether the bowed string still sounds after two seconds, as only a bow can make it.
fn is_sustained(rig: &mut Rig) -> bool {
    rig.render(2.0).span(1.8, 2.0).level() > -60.0
}

fn on_any_port() -> OscSettings {
    "0".parse().unwrap()
}

#[test]
fn it_is_off_and_on_loopback_unless_told_otherwise() {
    let status = Rig::new(&string_with("")).devices.osc.status();
    assert!(!status.settings.is_on && status.listening_on.is_none());
    let socket = |text: &str| text.parse::<OscSettings>().map(|s| s.socket().to_string());
    assert_eq!(socket("9001").unwrap(), "127.0.0.1:9001");
    assert_eq!(socket("0.0.0.0:9001").unwrap(), "0.0.0.0:9001");
    assert!(socket("70000").is_err());
}

#[test]
fn notes_bows_and_fingers_sound_at_their_pitch_until_they_end() {
    for (start, hertz, end) in [
        (&["/bourdon/note 57 100"][..], 220.0, "/bourdon/note 57.0 0.0"),
        (
            &["/bourdon/sustain 1", "/bourdon/note 52 90 2", "/bourdon/note 52 0 2"],
            164.8,
            "/bourdon/sustain 0",
        ),
        (&[BOW], 146.8, "/bourdon/lift/low_string"),
        (&["/bourdon/stop/low_string 5", BOW], 196.0, "/bourdon/release"),
    ] {
        let (mut rig, mut wire) = wired("");
        wire.send_bytes(&bytes(&bundle(start.iter().copied().map(message).collect())));
        let found = rig.render(1.0).span(0.5, 1.0).spectrum().peak_near(hertz, 300.0);
        assert!((found / hertz - 1.0).abs() < 0.005, "{start:?}: {found} Hz");
        assert!(is_sustained(&mut rig), "{start:?}");
        wire.send(end);
        assert!(!is_sustained(&mut rig), "{end}");
    }
}

#[test]
fn plucks_and_strikes_land_where_asked_and_a_hand_damps_them() {
    for verb in ["pluck", "strike"] {
        let (mut rig, mut wire) = wired("\n");
        wire.send(&format!("/bourdon/{verb}/string 0"));
        assert!(rig.render(0.1).level() < -200.0, "a button coming up plays nothing");
        wire.send(&format!("/bourdon/{verb}/string 1 0.5"));
        let sound = rig.render(0.3);
        let spectrum = sound.spectrum();
        assert!(spectrum.partial(660.0) > spectrum.partial(440.0) + 20.0, "{verb}");
        wire.send("/bourdon/damp/string 1");
        assert!(rig.render(0.3).span(0.2, 0.3).level() < sound.level() - 70.0);
    }
}

#[test]
fn ten_hands_are_ten_bows_on_a_surface() {
    let (mut rig, mut wire) = wired(
        "[[element]]\nname = 'mesh'\nkind = 'membrane'\nnotes = ['A3']\ndecay = 0.5\nnodes = [9, 11]",
    );
    for hand in 1..=10 {
        wire.send(&format!("/bourdon/bow/mesh 0.8 1 {} 0.4 {hand}", 0.09 * hand as f32));
    }
    (1..10).for_each(|hand| wire.send(&format!("/bourdon/lift/mesh {hand}")));
    rig.render(2.0);
    assert!(!rig.engine.is_silent());
    wire.send("/bourdon/lift/mesh 10");
    rig.render(3.0);
    assert!(rig.engine.is_silent());
}

#[test]
fn any_address_drives_its_mapping_and_can_be_learnt() {
    let (mut rig, mut wire) = wired(&octave_on("osc /pad/2"));
    let learning = rig.devices.start_learning();
    for (shared, hertz) in [("/other 1 1", 220.0), ("/pad 0.1 0.5", 311.1), ("/pad/2 7", 440.0)] {
        wire.send(shared);
        rig.assert_pitch(hertz);
    }
    ["/ping", "/label text", "/bourdon/param/decay 1"]
        .into_iter()
        .for_each(|shared| wire.send(shared));
    assert_eq!(learning.heard(), Some(Source::Osc("/pad/2".into())));
    assert_eq!(rig.devices.osc.status().refused, 0);
}

#[test]
fn parameters_and_pedals_take_numbers_and_names() {
    let (rig, mut wire) = wired("");
    for (shared, param, value) in [
        ("/bourdon/param/plate_stiffness 4.5", Param::PlateStiffness, 4.5),
        ("/bourdon/param/output 99", Param::Output, 12.0),
        ("/bourdon/param/wheel_latch on", Param::WheelLatch, 1.0),
        ("/bourdon/pedal/F Sharp", Param::PedalF, 2.0),
        ("/bourdon/pedal/b 0", Param::PedalB, 0.0),
    ] {
        wire.send(shared);
        assert_eq!(rig.devices.osc.overrides().get(param), Some(value));
    }
}

#[test]
fn what_a_vanished_sender_held_ends_though_another_goes_on() {
    for start in [BOW, "/bourdon/note 57 100"] {
        let (mut rig, mut wire) = wired("");
        wire.send(start);
        // Twice the timeout passes each time. A ping counts from any port.
        for (port, shared) in [(1, "/fader 1"), (2, "/bourdon/ping")] {
            wire.port = port;
            for _ in 0..5 {
                wire.send(shared);
                assert!(is_sustained(&mut rig));
            }
        }
        let other = |_| {
            wire.send("/fader 1");
            is_sustained(&mut rig)
        };
        assert_eq!([0; 4].map(other), [true, false, false, false]);
    }
}

#[test]
fn nothing_is_left_held_by_an_edit_a_bounce_a_restart_an_overflow_or_a_panic() {
    let upsets: [fn(&mut Rig, &mut Wire); 6] = [
        |rig, _| rig.load(&string_with(BOWED)),
        |rig, _| rig.mode = RenderMode::Offline,
        |rig, _| rig.device_io.restart(),
        |rig, _| rig.devices.osc.release_all(),
        |_, wire| (0..=MOST_WAITING_COMMANDS).for_each(|_| wire.send(BOW)),
        |rig, wire| {
            wire.send("/bourdon/panic");
            assert!(rig.devices.notices.take().unwrap().contains("a test asked for this panic"));
        },
    ];
    for (index, upset) in upsets.into_iter().enumerate() {
        let (mut rig, mut wire) = wired("");
        wire.send(BOW);
        assert!(rig.render(0.2).level() > -60.0);
        upset(&mut rig, &mut wire);
        assert!(!is_sustained(&mut rig), "upset {index}");
        rig.mode = RenderMode::Live;
        wire.send(BOW);
        assert!(is_sustained(&mut rig), "after upset {index}");
    }
}

#[test]
fn a_mistake_is_explained_and_leaves_the_bow_on() {
    let (mut rig, mut wire) = wired("");
    wire.send(BOW);
    let shared = |shared| bytes(&message(shared));
    let whole = bytes(&bundle(vec![message("/a 1"), message("/b 1")]));
    let mistakes = [
        (b"hello".to_vec(), "a packet of 5 bytes is not OSC"),
        (Vec::new(), "a packet of 0 bytes is not OSC"),
        (whole[..whole.len() - 2].to_vec(), "is not OSC"),
        (vec![b'/'; MOST_PACKET_BYTES + 1], "4097 bytes is over the limit of 4096"),
        (shared("/bourdon/notes 60 1"), "did you mean `note`?"),
        (shared("/bourdon/note 60"), "/bourdon/note: argument 2, the velocity, is missing"),
        (shared("/bourdon/note 128 1"), "argument 1, the key, must be from 0 to 127"),
        (shared("/bourdon/bow/low_string NaN"), "the speed, must be a number"),
        (shared("/bourdon/bow/low_strung 1"), "did you mean `low string`?"),
        (shared("/bourdon/param/decoy 1"), "did you mean `decay`?"),
        (shared("/bourdon/param/morph 1"), "only the host or the window"),
        (shared("/bourdon/pedal/c blunt"), "not one of flat, natural, sharp"),
    ];
    for (packet, explanation) in &mistakes {
        wire.send_bytes(packet);
        let problem = rig.devices.osc.status().problem.unwrap();
        assert!(problem.contains(explanation), "{problem}");
    }
    assert_eq!(rig.devices.osc.status().refused, mistakes.len() as u64);
    let first = "OSC from 127.0.0.1:1: a packet of 5 bytes is not OSC";
    assert_eq!(rig.devices.notices.take().unwrap(), first, "the rest came too soon to be shown");
    assert!(is_sustained(&mut rig));
}

#[test]
fn past_the_rate_limit_only_endings_get_through_until_the_next_second() {
    let (mut rig, mut wire) = wired("");
    for _ in 0..MOST_MESSAGES_A_SECOND + 5 {
        wire.send(BOW);
        rig.device_io.play(&mut rig.engine, 0.0, RenderMode::Live, drop);
    }
    assert_eq!(rig.devices.osc.status().refused, 5);
    assert!(rig.devices.notices.take().unwrap().contains("over 10000 messages"));
    assert!(is_sustained(&mut rig));
    wire.send("/bourdon/lift/low_string");
    wire.send(BOW);
    assert!(!is_sustained(&mut rig));
    wire.now += Duration::from_secs(1);
    wire.send(BOW);
    assert!(is_sustained(&mut rig));
}

#[test]
fn no_damaged_or_deeply_nested_packet_panics_or_spoils_the_sound() {
    let (mut rig, mut wire) = wired("");
    let mut nested = message("/a 1");
    while bytes(&nested).len() + 20 <= MOST_PACKET_BYTES {
        nested = bundle(vec![nested]);
    }
    wire.send_bytes(&bytes(&nested));
    assert_eq!(rig.devices.osc.status().accepted, 1);
    let lines = [
        "/bourdon/bow/low_string 0.5 1.0 0.2 0.3 1",
        "/bourdon/note 60.0 99.0 1",
        "/bourdon/stop/low_string 2.0",
        "/bourdon/strike/low_string 1.0 0.3",
        "/bourdon/pedal/a flat",
    ];
    let sound = bytes(&bundle(lines.map(message).into()));
    let mut random = fastrand::Rng::with_seed(6);
    for _ in 0..5000 {
        let mut packet = sound.clone();
        (0..random.usize(1..6)).for_each(|_| packet[random.usize(..sound.len())] = random.u8(..));
        packet.truncate(random.usize(..3 * sound.len()));
        wire.now += Duration::from_millis(1);
        wire.send_bytes(&packet);
        assert!(!rig.devices.osc.shared.must_release.load(Ordering::Relaxed), "{packet:?} panics");
        rig.render(0.001);
    }
    let status = rig.devices.osc.status();
    assert!(status.accepted > 5000 && status.refused > 1000, "{status:?}");
    wire.send("/bourdon/release");
    assert!(!is_sustained(&mut rig));
    assert_eq!(rig.engine.faults(), 0);
}

#[test]
fn switching_off_lets_go_gives_the_parameters_back_and_frees_the_port() {
    let (mut rig, _) = wired("");
    let devices = rig.devices.clone();
    devices.osc.configure(on_any_port());
    let (address, sender) =
        (devices.osc.status().listening_on.unwrap(), UdpSocket::bind("127.0.0.1:0").unwrap());
    for shared in [BOW, "/bourdon/note 57 100", "/bourdon/param/decay 2"] {
        sender.send_to(&bytes(&message(shared)), address).unwrap();
    }
    eventually(|| devices.osc.status().accepted == 3);
    // A new timeout leaves the port and the bow alone.
    devices.osc.configure(OscSettings { timeout_seconds: 60.0, ..on_any_port() });
    assert!(is_sustained(&mut rig) && devices.may_play());
    devices.osc.configure(OscSettings::default());
    assert!(!is_sustained(&mut rig) && !devices.may_play());
    assert_eq!(devices.osc.overrides().get(Param::Decay), None);
    UdpSocket::bind(address).unwrap();
}

#[test]
fn a_taken_port_is_reported_and_taken_once_it_is_free() {
    let (devices, other) = (Rig::no_pads(), UdpSocket::bind("127.0.0.1:0").unwrap());
    let address = other.local_addr().unwrap();
    devices.osc.configure(address.to_string().parse().unwrap());
    assert!(devices.notices.take().unwrap().contains("another program or instance has the port"));
    assert_eq!(devices.osc.status().listening_on, None);
    drop(other);
    eventually(|| devices.osc.status().listening_on == Some(address));
    assert_eq!((devices.osc.status().problem, devices.notices.take()), (None, None));
}
