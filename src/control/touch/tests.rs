use std::sync::Arc;

use super::reader::TakeReader;
use super::*;
use crate::control::{Event, Gesture};
use crate::instrument::Instrument;
use crate::instrument::morph_map::{MorphMap, Station, Technique};

/// Elements 0 and 1 are bowed, 2 to 4 on a wheel, 5 a surface, and 6 to 52 plucked.
const ELEMENTS: &str = r#"format = 1
element = [
    { name = "bowed", notes = ["A3", "E4"], exciter = "bow" },
    { name = "wheel", notes = ["A2", "E3", "E3"], exciter = "wheel" },
    { name = "skin", kind = "plate" },
    { name = "plucked", scale = { from = "C2", to = "A#5", mode = "chromatic" } },
]"#;

fn resolve(zones: &str) -> Result<Arc<MorphMap>, String> {
    let instrument = Instrument::from_toml(&format!("{ELEMENTS}\n[morph]\nalone = [{zones}]"));
    let instrument = instrument.map_err(|error| error.to_string())?;
    assert!(Instrument::from_toml(&instrument.to_toml()).as_ref() == Ok(&instrument));
    Ok(instrument.morph_map().clone())
}

/// The whole road from touches to gestures, a frame to a block.
struct Rig {
    router: TouchRouter,
    writer: TakeWriter,
    reader: TakeReader,
    down: Vec<u64>,
    taps: std::collections::VecDeque<Stroke>,
    blocks: Vec<Vec<Event>>,
    sensitivity: f32,
}

impl Rig {
    fn new(zones: &str) -> Self {
        Self {
            router: TouchRouter::new(resolve(zones).unwrap()),
            writer: TakeWriter::default(),
            reader: TakeReader::default(),
            down: Vec::new(),
            taps: Default::default(),
            blocks: Vec::new(),
            sensitivity: 1.0,
        }
    }

    /// Each touch is a number, a place and grams, and moves down at an ordinary speed.
    fn frame(&mut self, touches: &[(u64, [f32; 2], f32)]) -> Vec<Gesture> {
        let touch = |&(number, at, grams): &(u64, _, _)| {
            let lands = !self.down.contains(&number);
            Touch { number, at, grams, mm_per_second: [0.0, 75.0], lands }
        };
        let touches: Vec<_> = touches.iter().map(touch).collect();
        self.down = touches.iter().map(|touch| touch.number).collect();
        self.router
            .route(Station::Alone, &touches, self.sensitivity, &mut |t| self.taps.push_back(t));
        let mut events = Vec::new();
        self.writer
            .write(&self.router.held(), || self.taps.pop_front(), 0.01, &mut |e| events.push(e));
        self.blocks.push(events.clone());
        self.read(&events)
    }

    fn read(&mut self, events: &[Event]) -> Vec<Gesture> {
        let mut gestures = Vec::new();
        for event in events {
            self.reader.read(*event, self.router.map(), &mut |gesture| gestures.push(gesture));
        }
        gestures
    }
}

fn plucked(gestures: &[Gesture]) -> Vec<usize> {
    let element =
        |g: &Gesture| if let Gesture::Pluck { element, .. } = g { Some(*element) } else { None };
    gestures.iter().filter_map(element).collect()
}

fn assert_near(value: f32, expected: f32, tolerance: f32) {
    assert!((value - expected).abs() <= tolerance, "{value} is not {expected}");
}

#[test]
fn the_first_finger_on_a_row_bows_and_the_second_stops_the_string() {
    let mut rig = Rig::new(r#"{ action = "bow", at = [0.1, 0.2] }"#);
    let (bow, stop) = ((1, [0.5, 0.25], 126.0), (2, [0.3, 0.1], 50.0));
    let [Gesture::Bow { element: 1, at, speed, force, .. }] = rig.frame(&[bow])[..] else {
        panic!()
    };
    assert_near(at[0], 0.15, 0.003);
    assert_near(speed, 0.5, 0.01);
    assert_near(force, 1.0, 0.02);
    let Gesture::Stop { element: 1, semitones: Some(stopped) } = rig.frame(&[bow, stop])[0] else {
        panic!()
    };
    assert_near(stopped, 3.6, 0.004);

    // A stroke that strays into the other row keeps its string.
    assert_eq!(rig.frame(&[(1, [0.5, 0.9], 126.0), stop]), []);
    // The string stays stopped between strokes, and the next finger is a bow again.
    assert_eq!(rig.frame(&[stop]).last(), Some(&Gesture::Lift { element: 1, hand: 0 }));
    let next = (3, [0.5, 0.25], 126.0);
    assert!(matches!(rig.frame(&[stop, next]).last(), Some(Gesture::Bow { element: 1, .. })));
    assert_eq!(rig.frame(&[]).last(), Some(&Gesture::Stop { element: 1, semitones: None }));
}

#[test]
fn rows_put_strings_on_the_wheel_and_mean_force_turns_it() {
    let mut rig = Rig::new(r#"{ action = "wheel" }"#);
    let gestures = rig.frame(&[(1, [0.5, 0.9], 52.0), (2, [0.5, 0.1], 200.0)]);
    let Some(&Gesture::Wheel { speed, strings: 0b101 }) = gestures.last() else { panic!() };
    assert_near(speed, 0.5, 0.01);
    let gestures = rig.frame(&[(2, [0.5, 0.5], 1008.0)]);
    let Some(&Gesture::Wheel { speed, strings: 0b010 }) = gestures.last() else { panic!() };
    assert_near(speed, 0.8, 0.01);
    assert_eq!(rig.frame(&[]), [Gesture::Wheel { speed: 0.0, strings: 0 }]);
}

#[test]
fn sensitivity_scales_the_force() {
    let (mut light, mut heavy) =
        (Rig::new(r#"{ action = "bow" }"#), Rig::new(r#"{ action = "bow" }"#));
    light.sensitivity = 4.0;
    assert_eq!(light.frame(&[(1, [0.5; 2], 100.0)]), heavy.frame(&[(1, [0.5; 2], 400.0)]));
}

#[test]
fn a_swipe_plucks_every_string_once_however_fast() {
    let mut rig = Rig::new(r#"{ action = "strum" }"#);
    let mut strings = plucked(&rig.frame(&[(1, [0.0, 0.5], 126.0)]));
    for _ in 0..5 {
        strings.extend(plucked(&rig.frame(&[(1, [1.0, 0.5], 126.0)])));
    }
    assert_eq!(strings, (6..53).collect::<Vec<_>>());
}

#[test]
fn a_finger_resting_between_two_strings_does_not_chatter() {
    let mut rig = Rig::new(r#"{ action = "strum", range = [1, 2] }"#);
    let plucks = [0.49, 0.51, 0.49, 0.51].map(|x| plucked(&rig.frame(&[(1, [x, 0.5], 126.0)])));
    assert_eq!(plucks.concat(), [6]);
}

#[test]
fn every_contact_on_a_surface_is_a_bow_of_its_own() {
    let mut rig = Rig::new(r#"{ action = "bow", on = ["skin"] }"#);
    let touches: Vec<_> = (0..10).map(|n| (n, [n as f32 / 10.0, 0.25], 126.0)).collect();
    let gestures = rig.frame(&touches);
    assert_eq!(gestures.len(), 10);
    for (number, gesture) in gestures.into_iter().enumerate() {
        let Gesture::Bow { element: 5, hand, at, .. } = gesture else { panic!() };
        assert_eq!(usize::from(hand), number);
        assert_near(at[0], number as f32 / 10.0, 0.005);
        assert_near(at[1], 0.25, 0.005);
    }
    assert_eq!(rig.frame(&touches[1..]), [Gesture::Lift { element: 5, hand: 0 }]);
}

#[test]
fn a_damping_zone_holds_a_string_until_the_finger_lifts() {
    let mut rig = Rig::new(r#"{ action = "damp", on = ["plucked"] }"#);
    assert_eq!(rig.frame(&[(1, [0.0, 0.5], 200.0)]), [Gesture::Damp { element: 6, amount: 1.0 }]);
    assert_eq!(rig.frame(&[]), [Gesture::Damp { element: 6, amount: 0.0 }]);
}

#[test]
fn a_take_plays_the_same_when_a_host_puts_controllers_before_notes() {
    let zones = r#"{ action = "bow", y = [0, 0.3] }, { action = "strum", y = [0.3, 0.6], at = [0.1, 0.3] },
        { action = "bow", on = ["skin"], y = [0.6, 1] }"#;
    let (mut live, mut played) = (Rig::new(zones), Rig::new(zones));
    let mut random = fastrand::Rng::with_seed(4);
    let mut touches = Vec::new();
    for number in 0..2000 {
        touches.retain(|_| random.f32() > 0.1);
        touches.push((number, [0.0; 2], 0.0));
        for touch in &mut touches {
            (touch.1, touch.2) = ([random.f32(), random.f32()], 500.0 * random.f32());
        }
        let expected = live.frame(&touches);
        let mut events = live.blocks.pop().unwrap();
        events.sort_by_key(|event| matches!(event, Event::NoteOn { .. } | Event::NoteOff { .. }));
        // The last word to each bow, and every pluck, is what is heard.
        let heard = |gestures: Vec<Gesture>| {
            let mut last = std::collections::BTreeMap::new();
            for (index, gesture) in gestures.iter().enumerate() {
                let key = match *gesture {
                    Gesture::Bow { element, hand, .. } | Gesture::Lift { element, hand } => {
                        (0, element, hand)
                    }
                    Gesture::Stop { element, .. } => (1, element, 0),
                    _ => (2, plucked(&gestures[..index]).len(), 0),
                };
                last.insert(key, *gesture);
            }
            last
        };
        assert_eq!(heard(played.read(&events)), heard(expected), "block {number}");
    }
}

#[test]
fn a_note_moved_in_the_piano_roll_plays_its_new_pitch() {
    let moved = |zones: &str, semitones: u8| {
        let mut rig = Rig::new(zones);
        rig.frame(&[(1, [0.0, 0.9], 126.0)]);
        let mut events = rig.blocks.remove(0);
        let Some(Event::NoteOn { key, .. }) = events.last_mut() else { panic!() };
        *key += semitones;
        Rig::new(zones).read(&events)
    };
    assert_eq!(plucked(&moved(r#"{ action = "pluck" }"#, 3)), [9]);
    assert_eq!(
        moved(r#"{ action = "bow" }"#, 9)[0],
        Gesture::Stop { element: 1, semitones: Some(2.0) }
    );
}

#[test]
fn ordinary_notes_are_left_to_the_keyboard_and_a_transport_stop_ends_a_take() {
    let mut rig = Rig::new(r#"{ action = "bow" }"#);
    rig.frame(&[(1, [0.5, 0.9], 126.0)]);
    let map = rig.router.map().clone();
    for event in [
        Event::NoteOn { channel: 15, key: 60, velocity: 0.5 },
        Event::NoteOff { channel: 15, key: 60 },
        Event::PitchBend { channel: 1, value: 0.5 },
        Event::Controller { channel: 15, number: 64, value: 127 },
    ] {
        assert!(!rig.reader.read(event, &map, &mut |_| {}), "{event:?}");
    }
    assert_eq!(rig.read(&[Event::ReleaseAll]), [Gesture::Lift { element: 0, hand: 0 }]);
}

#[test]
fn a_bad_zone_is_refused_with_its_place_and_cause() {
    for (zone, cause) in [
        (r#"action = "bow", on = ["bowd"]"#, "no element `bowd`; did you mean `bowed`?"),
        (r#"action = "bow", x = [0.5, 0.5]"#, "`x`: it must run from lower to higher"),
        (r#"action = "bow", y = [0, nan]"#, "`y`: NaN is out of range"),
        (r#"action = "bow", range = [0, 2]"#, "within 1 to 2"),
        (r#"action = "bow", at = [0.1, 0.9]"#, "`at`: 0.9 is out"),
        (r#"action = "bow", semitones = 60"#, "`semitones`: 60 is out"),
        (r#"action = "hammer""#, "name what to play"),
        (r#"action = "wheel", on = ["skin"]"#, "`skin` is not a string of the wheel"),
    ] {
        let message = resolve(&format!(r#"{{ action = "pluck" }}, {{ {zone} }}"#)).unwrap_err();
        assert!(
            message.starts_with("morph.alone, zone 2, ") && message.contains(cause),
            "{message}"
        );
    }
}

#[test]
fn an_instrument_without_a_section_gets_a_strip_for_each_way_of_playing() {
    let map = resolve("").unwrap();
    let plays = |station| map.zones(station).iter().map(|zone| zone.action).collect::<Vec<_>>();
    assert_eq!(plays(Station::Alone), [Technique::Wheel, Technique::Bow, Technique::Strum]);
    assert_eq!([plays(Station::First), plays(Station::Second)].concat(), plays(Station::Alone));
    for (zone, y) in map.zones(Station::Alone).iter().zip([0.9, 0.5, 0.1]) {
        assert!(zone.contains([0.5, y]) && !zone.contains([0.5, (y + 0.4) % 1.0]));
    }
}

#[test]
fn a_finger_that_reaches_a_new_instruments_zones_before_the_engine_does_plays_on() {
    let mut rig = Rig::new(r#"{ action = "bow" }"#);
    rig.frame(&[(1, [0.5, 0.9], 126.0)]);
    let mut engine = crate::Engine::new(48_000.0).unwrap();
    let sound = |engine: &mut crate::Engine, text: &str, events: &[Event]| {
        engine.load(crate::Model::new(&Instrument::from_toml(text).unwrap()).unwrap());
        events.iter().for_each(|&event| engine.touch(event));
        let [left, right] = &mut [[0.0; 9600]; 2];
        engine.render(left, right);
        left.iter().any(|sample| sample.abs() > 0.01)
    };
    assert!(!sound(&mut engine, "format = 1\ntitle = 'No zones'", &rig.blocks[0]));
    assert!(sound(&mut engine, ELEMENTS, &[]));
}
