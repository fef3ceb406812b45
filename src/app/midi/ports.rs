//! The system's MIDI ports, behind a trait so that tests can have each system's habits.

use std::any::Any;

use midir::{Ignore, MidiIO, MidiInput, MidiOutput};

const CLIENT: &str = "Bourdon";

/// Only the two together tell ports apart. On Windows all the ports of one device share an id, and
/// anywhere two devices of one model may share a name.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(in crate::app) struct Port {
    pub id: String,
    pub name: String,
}

pub(in crate::app) type Receiver = Box<dyn FnMut(&[u8]) + Send>;
pub(in crate::app) type Sender = Box<dyn FnMut(&[u8]) + Send>;

/// An error says why there is no MIDI at all. A port that will not open gives `None`, and one that
/// has opened stays so until what it gave is dropped.
pub(in crate::app) trait Ports {
    fn inputs(&self) -> Result<Vec<Port>, String>;
    fn outputs(&self) -> Result<Vec<Port>, String>;
    fn listen(&self, port: &Port, receive: Receiver) -> Option<Box<dyn Any>>;
    fn open_output(&self, port: &Port) -> Option<Sender>;
}

pub(in crate::app) struct SystemPorts(Option<(MidiInput, MidiOutput)>);

impl SystemPorts {
    /// Call it on the main thread. Core MIDI learns of new devices through the run loop of the thread
    /// that made the process's first client, and only the main thread has one that runs.
    pub(in crate::app) fn new() -> Self {
        // ALSA would print its own complaint about a missing sequencer.
        #[cfg(target_os = "linux")]
        let _ = alsa::Output::local_error_handler();
        Self(MidiInput::new(CLIENT).ok().zip(MidiOutput::new(CLIENT).ok()))
    }

    fn clients(&self) -> Result<&(MidiInput, MidiOutput), String> {
        self.0.as_ref().ok_or_else(|| "the system's MIDI service is not running".into())
    }
}

fn list<C: MidiIO>(
    client: &C,
    id: fn(&C::Port) -> String,
) -> impl Iterator<Item = (Port, C::Port)> {
    client.ports().into_iter().filter_map(move |port| {
        Some((Port { id: id(&port), name: client.port_name(&port).ok()? }, port))
    })
}

impl Ports for SystemPorts {
    fn inputs(&self) -> Result<Vec<Port>, String> {
        Ok(list(&self.clients()?.0, |port| port.id()).map(|(port, _)| port).collect())
    }

    fn outputs(&self) -> Result<Vec<Port>, String> {
        Ok(list(&self.clients()?.1, |port| port.id()).map(|(port, _)| port).collect())
    }

    fn listen(&self, port: &Port, mut receive: Receiver) -> Option<Box<dyn Any>> {
        let mut client = MidiInput::new(CLIENT).ok()?;
        client.ignore(Ignore::TimeAndActiveSense);
        let (_, port) = list(&client, |port| port.id()).find(|(it, _)| it == port)?;
        let connection = client.connect(&port, "keyboard", move |_, bytes, ()| receive(bytes), ());
        Some(Box::new(connection.ok()?))
    }

    fn open_output(&self, port: &Port) -> Option<Sender> {
        let client = MidiOutput::new(CLIENT).ok()?;
        let (_, port) = list(&client, |port| port.id()).find(|(it, _)| it == port)?;
        let mut connection = client.connect(&port, "output").ok()?;
        // The next scan finds out if the device has gone.
        Some(Box::new(move |bytes| _ = connection.send(bytes)))
    }
}
