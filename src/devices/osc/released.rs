//! Every OSC address of the release of format 1 means what it did. This may only be added to.

use rosc::{OscMessage, OscType};

use super::message::{Request, read};
use crate::control::{Event, Gesture};
use crate::instrument::mapping::Control;
use crate::{Instrument, Param};

#[test]
fn every_released_address_means_what_it_did() {
    let text = "format = 1\nelement = [{ name = 'low strings', notes = ['A2', 'E3'] }]";
    let instrument = Instrument::from_toml(text).unwrap();
    let request = |address: &str, numbers: &[f32]| {
        let args = numbers.iter().map(|&number| OscType::Float(number)).collect();
        read(&OscMessage { addr: address.to_owned(), args }, &instrument).unwrap()
    };
    let gesture = |gesture| Request::Gesture(gesture, instrument.identity());
    let (channel, key, element, at) = (2, 69, 1, [0.25, 0.5]);

    for (address, numbers, meaning) in [
        (
            "note",
            &[69.0, 127.0, 3.0][..],
            Request::Event(Event::NoteOn { channel, key, velocity: 1.0 }),
        ),
        ("note", &[69.0, 0.0, 3.0], Request::Event(Event::NoteOff { channel, key })),
        (
            "sustain",
            &[1.0],
            Request::Event(Event::Controller { channel: 0, number: 64, value: 127 }),
        ),
        ("param/decay", &[2.0], Request::Set(Param::Decay, 2.0)),
        ("release", &[], Request::Release),
        ("ping", &[], Request::Ping),
    ] {
        assert_eq!(request(&format!("/bourdon/{address}"), numbers), meaning);
    }
    for (offset, letter) in ('a'..='g').enumerate() {
        let meaning = Request::Set(Param::PedalA.plus(offset), 2.0);
        assert_eq!(request(&format!("/bourdon/pedal/{letter}"), &[2.0]), meaning);
    }
    let (hand, speed, force, velocity) = (202, 0.5, 2.0, 0.75);
    for (verb, numbers, meaning) in [
        ("bow", &[0.5, 2.0, 0.25, 0.5, 2.0][..], Gesture::Bow { element, hand, at, speed, force }),
        ("lift", &[2.0], Gesture::Lift { element, hand }),
        ("stop", &[7.0], Gesture::Stop { element, semitones: Some(7.0) }),
        ("pluck", &[0.75, 0.25, 0.5], Gesture::Pluck { element, at: Some(at), velocity }),
        ("strike", &[0.75], Gesture::Strike { element, at: None, velocity }),
        ("damp", &[0.5], Gesture::Damp { element, amount: 0.5 }),
    ] {
        assert_eq!(request(&format!("/bourdon/{verb}/low_strings.2"), numbers), gesture(meaning));
    }
    let axes =
        [Some((Control::osc("/pad"), 0.25)), Some((Control::osc("/pad/2"), 0.5)), None, None];
    assert_eq!(request("/pad", &at), Request::Move(axes));
}
