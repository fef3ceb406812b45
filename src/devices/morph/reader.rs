//! The background thread of one instance. It sleeps while `morph` is off; otherwise it waits its
//! turn, watches for ports, and runs a worker on each, so that one stalled Morph cannot hold up
//! the other.

use std::path::PathBuf;
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Arc, LazyLock};
use std::thread;
use std::time::Duration;

use super::arbiter::{Arbiter, Client};
use super::bus::{Bus, Port, SystemBus};
use super::preferences::Preferences;
use super::status::Identity;
use super::worker::Worker;
use super::{Access, Morph, catch_panic};
use crate::runtime::sync::WorkerThread;

const POLL_INTERVAL: Duration = Duration::from_millis(20);
pub(super) const SEARCH_INTERVAL: Duration = Duration::from_millis(500);

static ARBITER: LazyLock<Arc<Arbiter>> = LazyLock::new(Arc::default);

/// A reader's ports, arbiter and preferences file. Tests give it their own.
pub(super) struct Environment {
    pub bus: Arc<dyn Bus>,
    pub arbiter: Arc<Arbiter>,
    pub preferences_file: Option<PathBuf>,
}

/// Owns the thread that reads the Morphs. Dropping it closes the ports and joins the thread.
pub(crate) struct Reader {
    _thread: Option<WorkerThread>,
}

impl Reader {
    /// Starts the thread, which reads the named `ports`, or else those it finds.
    pub fn start(morph: Arc<Morph>, ports: Option<Vec<String>>) -> Self {
        let bus = Arc::new(SystemBus::new(ports));
        let preferences_file = Preferences::usual_file();
        Self::start_in(morph, Environment { bus, arbiter: ARBITER.clone(), preferences_file })
    }

    pub(super) fn start_in(morph: Arc<Morph>, environment: Environment) -> Self {
        morph.preferences_file.get_or_init(|| environment.preferences_file.clone());
        let thread = spawn(&morph, move |morph, quit| {
            morph.reader.get_or_init(thread::current);
            let supervisor = Supervisor { morph, environment, quit };
            while let Err(message) = catch_panic(|| supervisor.run()) {
                morph.hub().notice = Some(message);
                morph.hub().set_ports(&[], &[]);
                thread::park_timeout(SEARCH_INTERVAL);
                if supervisor.has_quit() {
                    break;
                }
            }
        });
        Self { _thread: thread }
    }
}

/// `None`, with a notice, if the system has no thread to give.
fn spawn(
    morph: &Arc<Morph>,
    run: impl FnOnce(&Arc<Morph>, &AtomicBool) + Send + 'static,
) -> Option<WorkerThread> {
    let its_morph = morph.clone();
    let thread = WorkerThread::spawn("bourdon-morph", move |stop| run(&its_morph, stop));
    thread.map_err(|error| morph.hub().notice = Some(error)).ok()
}

struct Supervisor<'a> {
    morph: &'a Arc<Morph>,
    environment: Environment,
    quit: &'a AtomicBool,
}

impl Supervisor<'_> {
    fn has_quit(&self) -> bool {
        self.quit.load(Ordering::Relaxed)
    }

    fn run(&self) {
        let mut client = self.environment.arbiter.join();
        while !self.has_quit() {
            self.save_preferences();
            let ticket = self.morph.ticket();
            let is_next = client.is_next(ticket);
            self.morph.hub().is_outranked = ticket.is_some() && !is_next;
            if is_next && let Some(known) = client.acquire() {
                let known = self.hold(&mut client, known);
                client.release(known);
            } else if ticket.is_some() {
                self.morph.hub().access = Access::Waiting;
                thread::park_timeout(POLL_INTERVAL);
            } else {
                self.morph.hub().access = Access::Off;
                thread::park();
            }
        }
        self.save_preferences();
    }

    /// Plays until the turn passes, and returns who was on each port.
    fn hold(&self, client: &mut Client, mut known: Vec<(Port, Identity)>) -> Vec<(Port, Identity)> {
        let bus = &self.environment.bus;
        let mut workers: Vec<(Port, Option<WorkerThread>)> = Vec::new();
        let mut search_at = Duration::ZERO;
        self.morph.load_preferences();
        while !self.has_quit() && client.is_next(self.morph.ticket()) {
            self.save_preferences();
            if bus.now() >= search_at {
                search_at = bus.now() + SEARCH_INTERVAL;
                let ports = bus.list();
                let mut hub = self.morph.hub();
                hub.set_ports(&ports, &std::mem::take(&mut known));
                hub.access = Access::Holding;
                drop(hub);
                workers.retain(|(port, _)| ports.contains(port));
                for port in ports {
                    if workers.iter().all(|(other, _)| *other != port) {
                        workers.push((port.clone(), self.spawn_worker(port)));
                    }
                }
            }
            thread::park_timeout(POLL_INTERVAL);
        }
        // The touches end here, before any wait for a device to say goodbye.
        let mut hub = self.morph.hub();
        known.extend(hub.known());
        hub.set_ports(&[], &[]);
        hub.is_outranked = self.morph.ticket().is_some();
        hub.access = if hub.is_outranked { Access::Waiting } else { Access::Off };
        drop(hub);
        drop(workers);
        known
    }

    fn spawn_worker(&self, port: Port) -> Option<WorkerThread> {
        let bus = self.environment.bus.clone();
        spawn(self.morph, move |morph, stop| {
            Worker { morph, bus: &*bus, port: &port, stop }.run();
        })
    }

    fn save_preferences(&self) {
        let unsaved = std::mem::take(&mut self.morph.hub().unsaved);
        if let Some(file) = &self.environment.preferences_file
            && unsaved != Preferences::default()
            && let Err(error) = unsaved.merge_into(file)
        {
            self.morph.hub().notice = Some(error.to_string());
        }
    }
}
