//! What each address means.

use rosc::{OscMessage, OscType};

use super::Overrides;
use crate::control::{Event, Gesture};
use crate::error::{Error, suggestion};
use crate::instrument::mapping::{Control, OSC_COMMANDS};
use crate::instrument::resolve::Bow;
use crate::instrument::{Instrument, Param, Range, keywords};

const VERBS: [&str; 12] = [
    "note", "sustain", "pedal", "param", "bow", "lift", "stop", "pluck", "strike", "damp",
    "release", "ping",
];
/// The numbers of one message that mappings can listen to: enough for a pad or a motion sensor.
const MOST_AXES: usize = 4;
/// OSC's bows are numbered from here, so that they are not taken for the mouse's or the Morph's.
const FIRST_HAND: u8 = 200;
const SUSTAIN: u8 = 64;

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Request {
    Event(Event),
    /// A gesture, and the identity of the instrument whose element it names.
    Gesture(Gesture, usize),
    /// A message's numbers, for the mappings.
    Move([Option<(Control, f32)>; MOST_AXES]),
    Set(Param, f32),
    /// Ends all that OSC holds.
    Release,
    /// Says that the programs on the sender's computer are still there.
    Ping,
}

impl Request {
    /// The request that ends this one, if it lasts. An ending is its own ending.
    pub fn ending(self) -> Option<Self> {
        match self {
            Self::Event(Event::NoteOn { channel, key, .. } | Event::NoteOff { channel, key }) => {
                Some(Self::Event(Event::NoteOff { channel, key }))
            }
            Self::Event(Event::Controller { channel, number, .. }) => {
                Some(Self::Event(Event::Controller { channel, number, value: 0 }))
            }
            Self::Gesture(gesture, instrument) => {
                Some(Self::Gesture(gesture.ending()?, instrument))
            }
            Self::Release => Some(self),
            _ => None,
        }
    }

    pub fn is_ending(self) -> bool {
        self.ending() == Some(self)
    }
}

pub(super) fn read(message: &OscMessage, instrument: &Instrument) -> Result<Request, Error> {
    let (address, arguments) = (message.addr.as_str(), Arguments(&message.args));
    match address.strip_prefix(OSC_COMMANDS) {
        Some(rest) => {
            let (verb, name) = rest.split_once('/').unwrap_or((rest, ""));
            command(verb, name, arguments, instrument)
        }
        None => Ok(movement(address, &message.args)),
    }
}

/// Controllers send much that is not meant for Bourdon, so nothing here is an error.
fn movement(address: &str, arguments: &[OscType]) -> Request {
    Request::Move(std::array::from_fn(|index| {
        let value = number(arguments.get(index)?)?;
        Some(match index {
            0 => (Control::osc(address), value),
            _ => (Control::osc(&format!("{address}/{}", index + 1)), value),
        })
    }))
}

fn command(
    verb: &str,
    name: &str,
    arguments: Arguments,
    instrument: &Instrument,
) -> Result<Request, Error> {
    let on_element = |gesture: &dyn Fn(usize) -> Result<Gesture, Error>| {
        let find = |name: &str| instrument.spec().find(name);
        // An address cannot hold a space.
        let elements = find(name).or_else(|error| find(&name.replace('_', " ")).or(Err(error)))?;
        Ok(Request::Gesture(gesture(elements.start)?, instrument.identity()))
    };
    let hand = |index| Ok::<_, Error>(FIRST_HAND + arguments.whole(index, "hand", 1, 10, Some(1))?);
    let [usual_x, usual_y, ..] = Bow::USUAL_PLACE;
    let place = |index| -> Result<_, Error> {
        let (x, y) = (arguments.optional(index, "x")?, arguments.optional(index + 1, "y")?);
        Ok(x.map(|x| [x, y.unwrap_or(usual_y)]))
    };
    match verb {
        "note" => {
            let key = arguments.whole(0, "key", 0, 127, None)?;
            let velocity = arguments.required(1, "velocity")? / 127.0;
            let channel = arguments.whole(2, "channel", 1, 16, Some(1))? - 1;
            Ok(Request::Event(match velocity > 0.0 {
                true => Event::NoteOn { channel, key, velocity },
                false => Event::NoteOff { channel, key },
            }))
        }
        "sustain" => {
            let value = if arguments.required(0, "pedal")? >= 0.5 { 127 } else { 0 };
            Ok(Request::Event(Event::Controller { channel: 0, number: SUSTAIN, value }))
        }
        "pedal" => setting(&format!("pedal_{name}"), arguments),
        "param" => setting(name, arguments),
        "bow" => on_element(&|element| {
            let speed = arguments.required(0, "speed")?;
            let force = arguments.optional(1, "force")?.unwrap_or(1.0);
            let at = place(2)?.unwrap_or([usual_x, usual_y]);
            Ok(Gesture::Bow { element, hand: hand(4)?, at, speed, force })
        }),
        "lift" => on_element(&|element| Ok(Gesture::Lift { element, hand: hand(0)? })),
        "stop" => on_element(&|element| {
            let semitones = arguments.optional(0, "semitones")?.filter(|&above| above != 0.0);
            Ok(Gesture::Stop { element, semitones })
        }),
        "pluck" | "strike" => on_element(&|element| {
            let (velocity, at) = (arguments.optional(0, "velocity")?.unwrap_or(0.8), place(1)?);
            Ok(match verb {
                "pluck" => Gesture::Pluck { element, at, velocity },
                _ => Gesture::Strike { element, at, velocity },
            })
        })
        // A button sends 0 as it comes up.
        .map(|request| {
            if arguments.0.first().and_then(number) == Some(0.0) { NOTHING } else { request }
        }),
        "damp" => on_element(&|element| {
            Ok(Gesture::Damp { element, amount: arguments.required(0, "amount")?.max(0.0) })
        }),
        "release" => Ok(Request::Release),
        "ping" => Ok(Request::Ping),
        #[cfg(test)]
        "panic" => panic!("a test asked for this panic"),
        _ => Err(Error::new(format!("there is no such address{}", suggestion(verb, VERBS)))),
    }
}

const NOTHING: Request = Request::Move([None; MOST_AXES]);

fn setting(id: &str, arguments: Arguments) -> Result<Request, Error> {
    let param = Param::from_id(id)?;
    if !Overrides::allows(param) {
        return Err(Error::new(format!("only the host or the window can set `{}`", param.id())));
    }
    let names = match param.range() {
        Range::Choice(names) => names,
        Range::Switch => &["off", "on"],
        _ => &[],
    };
    let value = match arguments.0.first() {
        Some(OscType::String(text)) if !names.is_empty() => {
            let name = keywords::find(text, names, |name| name).map_err(Error::new)?;
            names.iter().take_while(|&&other| other != name).count() as f32
        }
        _ => arguments.required(0, "value")?,
    };
    Ok(Request::Set(param, value))
}

/// Any type of number will do, since many senders have only one.
fn number(argument: &OscType) -> Option<f32> {
    let value = match *argument {
        OscType::Float(value) => value,
        OscType::Double(value) => value as f32,
        OscType::Int(value) => value as f32,
        OscType::Long(value) => value as f32,
        OscType::Bool(value) => value.into(),
        _ => return None,
    };
    value.is_finite().then_some(value)
}

#[derive(Clone, Copy)]
struct Arguments<'a>(&'a [OscType]);

impl Arguments<'_> {
    fn optional(self, index: usize, name: &str) -> Result<Option<f32>, Error> {
        let read =
            |argument| number(argument).ok_or_else(|| fault(index, name, "must be a number"));
        self.0.get(index).map(read).transpose()
    }

    fn required(self, index: usize, name: &str) -> Result<f32, Error> {
        self.optional(index, name)?.ok_or_else(|| fault(index, name, "is missing"))
    }

    fn whole(
        self,
        index: usize,
        name: &str,
        least: u8,
        most: u8,
        default: Option<u8>,
    ) -> Result<u8, Error> {
        let value = match default {
            Some(default) if index >= self.0.len() => return Ok(default),
            _ => self.required(index, name)?.round(),
        };
        match (f32::from(least)..=f32::from(most)).contains(&value) {
            true => Ok(value as u8),
            false => Err(fault(index, name, &format!("must be from {least} to {most}"))),
        }
    }
}

fn fault(index: usize, name: &str, cause: &str) -> Error {
    Error::new(format!("argument {}, the {name}, {cause}", index + 1))
}
