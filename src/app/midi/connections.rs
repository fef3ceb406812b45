//! Keeps open the MIDI ports that are both there and wanted.

use std::any::Any;
use std::collections::BTreeMap;
use std::sync::{Arc, Mutex};

use super::message::{Message, decode};
use super::ports::{Port, Ports, Sender};
use crate::control::Event;
use crate::runtime::app_link::{MidiChoice, MidiStatus, PortState};
use crate::runtime::sync::{Queue, lock};

const ALL_NOTES_OFF: u8 = 123;

pub(super) struct Connections<P> {
    ports: P,
    keyboards: Arc<Queue<Event>>,
    inputs: BTreeMap<Port, Box<dyn Any>>,
    /// Shared with the thread that sends.
    output: Arc<Mutex<Option<OpenOutput>>>,
}

pub(super) struct OpenOutput {
    port: Port,
    sender: Sender,
    /// A bit for each channel on which a note has been sent.
    channels: u16,
}

impl OpenOutput {
    pub(super) fn send(&mut self, message: Message) {
        let bytes = message.bytes();
        self.channels |= u16::from(bytes[0] >> 4 == 9) << (bytes[0] & 0x0f);
        (self.sender)(bytes);
    }
}

impl Drop for OpenOutput {
    /// The ends of its notes will go elsewhere.
    fn drop(&mut self) {
        for channel in (0..16).filter(|channel| self.channels >> channel & 1 == 1) {
            (self.sender)(&[0xb0 | channel, ALL_NOTES_OFF, 0]);
        }
    }
}

impl<P: Ports> Connections<P> {
    pub(super) fn new(
        ports: P,
        keyboards: Arc<Queue<Event>>,
        output: Arc<Mutex<Option<OpenOutput>>>,
    ) -> Self {
        Self { ports, keyboards, inputs: BTreeMap::new(), output }
    }

    /// Looks at the ports once. One that another program holds is tried again each time.
    pub(super) fn follow(&mut self, choice: &MidiChoice) -> MidiStatus {
        let (inputs, outputs) = (self.ports.inputs(), self.ports.outputs().unwrap_or_default());
        let problem = inputs.as_ref().err().cloned();
        let inputs = self.follow_inputs(&inputs.unwrap_or_default(), choice);
        let names = names(&outputs);
        let chosen = names.iter().position(|name| choice.output.as_ref() == Some(name));
        let output = self.follow_output(chosen.map(|index| &outputs[index]));
        let outputs = names.into_iter().filter(|name| !is_own(name)).collect();
        MidiStatus { problem, inputs, outputs, output }
    }

    fn follow_inputs(&mut self, ports: &[Port], choice: &MidiChoice) -> Vec<(String, PortState)> {
        let named = ports.iter().zip(names(ports));
        // The filter may name a port by ALSA's numbers too.
        let is_wanted = |port: &Port, name: &str| match choice.filter {
            Some(_) if !choice.inputs.contains_key(name) => {
                choice.hears(name) || choice.hears(&port.name)
            }
            _ => choice.hears(name),
        };
        let all: Vec<_> = named.map(|(port, name)| (port, is_wanted(port, &name), name)).collect();
        let before = self.inputs.len();
        self.inputs.retain(|open, _| all.iter().any(|&(port, wanted, _)| wanted && port == open));
        if self.inputs.len() < before {
            // A keyboard pulled out under a held key never sends its release.
            play(&self.keyboards, Event::ReleaseAll);
        }
        let state = |(port, is_wanted, name): (&Port, bool, String)| {
            if is_wanted && !self.inputs.contains_key(port) {
                let keyboards = Arc::clone(&self.keyboards);
                let receive = move |bytes: &[u8]| decode(bytes).for_each(|it| play(&keyboards, it));
                let connection = self.ports.listen(port, Box::new(receive));
                self.inputs.extend(connection.map(|connection| (port.clone(), connection)));
            }
            (name, port_state(is_wanted, self.inputs.contains_key(port)))
        };
        all.into_iter().map(state).filter(|(name, _)| !is_own(name)).collect()
    }

    fn follow_output(&mut self, wanted: Option<&Port>) -> PortState {
        let mut output = lock(&self.output);
        output.take_if(|open| Some(&open.port) != wanted);
        if let (None, Some(port)) = (&*output, wanted) {
            let open = |sender| OpenOutput { port: port.clone(), sender, channels: 0 };
            *output = self.ports.open_output(port).map(open);
        }
        port_state(wanted.is_some(), output.is_some())
    }
}

fn play(keyboards: &Queue<Event>, event: Event) {
    keyboards.push_or_release(event, Event::ReleaseAll);
}

fn port_state(is_wanted: bool, is_open: bool) -> PortState {
    match (is_wanted, is_open) {
        (_, true) => PortState::Open,
        (true, false) => PortState::Busy,
        (false, false) => PortState::Closed,
    }
}

/// ALSA lists the app's own connections among the ports.
fn is_own(name: &str) -> bool {
    name.starts_with("Bourdon:")
}

/// The names by which ports are shown and remembered. They lack the numbers at the end of ALSA's,
/// which change with the order of plugging in, and no two are alike.
pub(super) fn names(ports: &[Port]) -> Vec<String> {
    let mut seen = BTreeMap::<&str, usize>::new();
    let mut names = Vec::new();
    for Port { id, name } in ports {
        let name =
            name.strip_suffix(&format!(" {id}")).filter(|_| id.contains(':')).unwrap_or(name);
        names.push(match *seen.entry(name).and_modify(|count| *count += 1).or_insert(1) {
            1 => name.to_owned(),
            count => format!("{name} ({count})"),
        });
    }
    names
}
