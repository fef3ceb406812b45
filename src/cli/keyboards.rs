//! Connects the app to MIDI keyboards, including those plugged in while it runs.

use std::collections::BTreeMap;
use std::sync::LazyLock;
use std::thread;
use std::time::Duration;

use midir::{Ignore, MidiInput, MidiInputConnection};

use crate::control::{Event, Retuning};
use crate::error::Error;
use crate::runtime::sync::Queue;

const CLIENT: &str = "Bourdon";
const SCAN_INTERVAL: Duration = Duration::from_secs(1);

static EVENTS: LazyLock<Queue<Event>> = LazyLock::new(|| Queue::new(4096));

/// Fills the queue that it returns from every device whose name contains `filter`, until the process
/// ends.
pub(super) fn listen(filter: Option<String>) -> Result<&'static Queue<Event>, Error> {
    let watch = move || match MidiInput::new(CLIENT) {
        Ok(system) => watch(&system, filter.as_deref()),
        Err(error) => eprintln!("bourdon: no MIDI keyboard can be heard: {error}"),
    };
    thread::Builder::new().name("bourdon-midi".into()).spawn(watch).map_err(Error::new)?;
    Ok(&EVENTS)
}

fn watch(system: &MidiInput, filter: Option<&str>) {
    // A port that would not open stays here as `None`, so that it is reported once.
    let mut open: BTreeMap<String, Option<MidiInputConnection<()>>> = BTreeMap::new();
    for scan in 0u64.. {
        let ports: Vec<_> = (system.ports().iter())
            .filter_map(|port| Some((port.id(), system.port_name(port).ok()?)))
            .filter(|(_, name)| is_wanted(name, filter))
            .collect();
        if scan == 0 && ports.is_empty() {
            eprintln!("bourdon: waiting for {}", filter.unwrap_or("a MIDI keyboard"));
        }
        let before = open.len();
        open.retain(|id, _| ports.iter().any(|(present, _)| present == id));
        if open.len() < before {
            // A keyboard pulled out under a held key never sends its release.
            send(Event::ReleaseAll);
        }
        for (id, name) in ports {
            open.entry(id).or_insert_with_key(|id| {
                connect(id)
                    .inspect(|_| eprintln!("bourdon: listening to {name}"))
                    .inspect_err(|error| eprintln!("bourdon: {name}: {error}"))
                    .ok()
            });
        }
        thread::sleep(SCAN_INTERVAL);
    }
}

/// Loopback ports and the app's own would feed its output back in, so they must be asked for.
fn is_wanted(name: &str, filter: Option<&str>) -> bool {
    let has = |part: &str| name.to_lowercase().contains(&part.to_lowercase());
    filter.map_or(!has("Midi Through") && !has(CLIENT), has)
}

fn connect(id: &str) -> Result<MidiInputConnection<()>, Error> {
    let mut input = MidiInput::new(CLIENT).map_err(Error::new)?;
    input.ignore(Ignore::TimeAndActiveSense);
    let port = input.find_port_by_id(id).ok_or_else(|| Error::new("the device has gone"))?;
    let receive = move |_, bytes: &[u8], _: &mut ()| decode(bytes).for_each(send);
    input.connect(&port, "keyboard", receive, ()).map_err(Error::new)
}

fn decode(bytes: &[u8]) -> impl Iterator<Item = Event> {
    Event::from_midi(bytes).into_iter().chain(Retuning::from_sysex(bytes).map(Event::Retune))
}

fn send(event: Event) {
    EVENTS.push_or_release(event, Event::ReleaseAll);
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_device_sends_notes_and_tuning_messages() {
        let messages =
            [&[0x80, 60, 0][..], &[0xf0, 0x7f, 0x7f, 4, 4, 0, 66, 0xf7], &[0xf0, 0x41, 0xf7]];
        let expected =
            [Event::NoteOff { channel: 0, key: 60 }, Event::Retune(Retuning::MasterCoarse(2))];
        assert!(messages.into_iter().flat_map(decode).eq(expected));
    }

    #[test]
    fn every_device_but_a_loopback_is_heard_unless_one_is_named() {
        let names = ["Keystation 49 20:0", "Midi Through Port-0 14:0", "Bourdon:MIDI output"];
        assert_eq!(names.map(|name| is_wanted(name, None)), [true, false, false]);
        assert_eq!(names.map(|name| is_wanted(name, Some("through"))), [false, true, false]);
    }
}
