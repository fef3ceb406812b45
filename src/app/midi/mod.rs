//! The app's MIDI keyboards and its MIDI output, including those plugged in while it runs.

mod connections;
#[cfg(test)]
mod fake;
mod message;
mod ports;
#[cfg(test)]
mod tests;

use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Arc, Mutex};
use std::thread;
use std::time::Duration;

use self::connections::{Connections, OpenOutput};
#[cfg(test)]
pub(super) use self::fake::FakePorts;
pub(super) use self::message::{Message, decode};
pub(super) use self::ports::{Ports, SystemPorts};
use crate::control::Event;
use crate::error::Error;
use crate::runtime::app_link::AppLink;
use crate::runtime::sync::{Queue, WorkerThread, catch_panic, lock};

/// What may wait for the audio thread, and for the output.
pub(super) const MOST_EVENTS: usize = 4096;
/// Between looks at the user's choice.
const TICK: Duration = Duration::from_millis(50);
/// Between looks at the system's ports.
const SCAN_TICKS: u32 = 20;
/// The audio thread wakes nobody, so an open output is served at this interval.
const SEND_INTERVAL: Duration = Duration::from_millis(1);

/// The audio thread's ends of the app's MIDI.
pub(super) struct MidiIo {
    keyboards: Arc<Queue<Event>>,
    output: rtrb::Producer<Message>,
}

/// The other ends.
pub(super) struct MidiEnds {
    pub keyboards: Arc<Queue<Event>>,
    output: rtrb::Consumer<Message>,
}

impl MidiIo {
    pub(super) fn new() -> (Self, MidiEnds) {
        let keyboards = Arc::new(Queue::new(MOST_EVENTS));
        let (output, sent) = rtrb::RingBuffer::new(MOST_EVENTS);
        (Self { keyboards: Arc::clone(&keyboards), output }, MidiEnds { keyboards, output: sent })
    }

    /// Real-time safe.
    pub(super) fn receive(&self) -> Option<Event> {
        self.keyboards.pop()
    }

    /// Ends every note in the next block.
    pub(super) fn release_all(&self) {
        self.keyboards.push_or_release(Event::ReleaseAll, Event::ReleaseAll);
    }

    /// Real-time safe. The message is lost if the output has fallen far behind.
    pub(super) fn send(&mut self, message: Message) {
        let _ = self.output.push(message);
    }
}

/// Starts a thread that connects ports and one that sends, so that a slow scan delays no message.
pub(super) fn start(
    link: &Arc<AppLink>,
    ports: impl Ports + Send + 'static,
) -> Result<([WorkerThread; 2], MidiIo), Error> {
    let ((io, MidiEnds { keyboards, output: mut sent }), link) = (MidiIo::new(), Arc::clone(link));
    let output = Arc::new(Mutex::default());
    let its_output = Arc::clone(&output);
    let connect = move |stop: &AtomicBool| {
        let mut connections = Connections::new(ports, keyboards, its_output);
        let (mut last, mut until_scan) = (None, 0);
        while !stop.load(Ordering::Relaxed) {
            let choice = link.choices().midi;
            if until_scan == 0 || last.as_ref() != Some(&choice) {
                if let Ok(midi) = catch_panic("", || connections.follow(&choice)) {
                    link.report(|status| status.midi = midi);
                }
                (last, until_scan) = (Some(choice), SCAN_TICKS);
            }
            until_scan -= 1;
            thread::park_timeout(TICK);
        }
    };
    let send = move |stop: &AtomicBool| {
        while !stop.load(Ordering::Relaxed) {
            thread::park_timeout(if forward(&mut sent, &output) { SEND_INTERVAL } else { TICK });
        }
    };
    let connector = WorkerThread::spawn("bourdon-midi", connect).map_err(Error::new)?;
    Ok(([connector, WorkerThread::spawn("bourdon-midi-out", send).map_err(Error::new)?], io))
}

/// Sends what is waiting, or discards it if no output is open. Returns whether one is.
fn forward(sent: &mut rtrb::Consumer<Message>, output: &Mutex<Option<OpenOutput>>) -> bool {
    let mut output = lock(output);
    while let Ok(message) = sent.pop() {
        output.iter_mut().for_each(|output| output.send(message));
    }
    output.is_some()
}

/// The window's name for the output that has this name, with or without ALSA's numbers.
pub(super) fn find_output(ports: &impl Ports, name: &str) -> Result<String, Error> {
    let outputs = ports.outputs().map_err(Error::new)?;
    let names = connections::names(&outputs);
    let found =
        outputs.iter().zip(&names).find(|(port, shown)| port.name == name || *shown == name);
    found.map(|(_, shown)| shown.clone()).ok_or_else(|| {
        let known: String = names.iter().map(|name| format!("\n  {name}")).collect();
        let known = if known.is_empty() { " none".into() } else { known };
        Error::new(format!("there is no MIDI output `{name}`. This computer has:{known}"))
    })
}
