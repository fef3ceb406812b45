//! The thread that holds the port, and turns packets into commands.

use std::io::{self, ErrorKind};
use std::net::{SocketAddr, UdpSocket};
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::{Duration, Instant};

use rosc::{OscMessage, OscPacket};

use super::message::{self, Request};
use super::shared::{Command, SharedState};
use crate::error::Error;
use crate::runtime::sync::lock;
use crate::runtime::sync::{WorkerThread, catch_panic};

/// Room for a bundle of some seventy bows. It also bounds how deep the decoder can recurse.
pub(super) const MOST_PACKET_BYTES: usize = 4096;
/// Ten bows at 500 frames a second take half of this.
pub(super) const MOST_MESSAGES_A_SECOND: u32 = 10_000;
/// The largest that UDP carries. A smaller buffer would cut packets short without a word.
const BUFFER_BYTES: usize = 65_536;
const STOP_INTERVAL: Duration = Duration::from_millis(50);
const RETRY_INTERVAL: Duration = Duration::from_millis(500);
/// A sender that keeps making a mistake must not flood the window and the log.
const NOTICE_INTERVAL: Duration = Duration::from_secs(10);
/// The longest address or cause that the status shows.
const MOST_SHOWN_CHARACTERS: usize = 200;

/// The first try for the port is made at once, so that it is open when this returns.
pub(super) fn start(shared: &Arc<SharedState>, address: SocketAddr) -> Option<WorkerThread> {
    let mut listener = Listener::new(Arc::clone(shared));
    let socket = listener.open(address);
    let run = move |stop: &AtomicBool| listener.run(address, socket, stop);
    WorkerThread::spawn("bourdon-osc", run)
        .map_err(|error| Listener::new(shared.clone()).fail(error))
        .ok()
}

pub(super) struct Listener {
    shared: Arc<SharedState>,
    /// When the current second began, and its messages so far.
    second: (Instant, u32),
    last_notice: Option<Instant>,
}

impl Listener {
    pub fn new(shared: Arc<SharedState>) -> Self {
        Self { shared, second: (Instant::now(), 0), last_notice: None }
    }

    fn run(&mut self, address: SocketAddr, mut socket: Option<UdpSocket>, stop: &AtomicBool) {
        let mut buffer = vec![0; BUFFER_BYTES];
        while !stop.load(Ordering::Relaxed) {
            match socket.as_ref().map(|socket| socket.recv_from(&mut buffer)) {
                Some(Ok((size, sender))) => self.receive(&buffer[..size], sender, Instant::now()),
                Some(Err(error)) if is_pause(&error) => {}
                Some(Err(error)) => {
                    socket = None;
                    self.fail(format!("OSC has lost {address}: {error}"));
                }
                None => {
                    std::thread::park_timeout(RETRY_INTERVAL);
                    socket = self.open(address);
                }
            }
        }
    }

    fn open(&self, address: SocketAddr) -> Option<UdpSocket> {
        let open = || -> io::Result<_> {
            let socket = UdpSocket::bind(address)?;
            socket.set_read_timeout(Some(STOP_INTERVAL))?;
            let bound = socket.local_addr()?;
            let mut status = lock(&self.shared.status);
            (status.listening_on, status.problem) = (Some(bound), None);
            Ok(socket)
        };
        let explain = |error: io::Error| {
            let cause = match error.kind() {
                ErrorKind::AddrInUse => "another program or instance has the port".into(),
                ErrorKind::AddrNotAvailable => "this computer has no such address".into(),
                _ => error.to_string(),
            };
            self.fail(format!("OSC cannot listen on {address}: {cause}. It will keep trying."));
        };
        open().map_err(explain).ok()
    }

    fn fail(&self, problem: String) {
        let mut status = lock(&self.shared.status);
        status.listening_on = None;
        if status.problem.as_ref() != Some(&problem) {
            self.shared.notices.post(&problem);
            status.problem = Some(problem);
        }
    }

    pub fn receive(&mut self, packet: &[u8], sender: SocketAddr, now: Instant) {
        let read = || self.read(packet, sender, now);
        let outcome = catch_panic("it was dropped", read).unwrap_or_else(|panic| {
            self.shared.must_release.store(true, Ordering::Release);
            Err(Error::new(panic))
        });
        if let Err(error) = outcome {
            self.refuse(error, sender, now);
        }
    }

    fn read(&mut self, packet: &[u8], sender: SocketAddr, now: Instant) -> Result<(), Error> {
        if packet.len() > MOST_PACKET_BYTES {
            let cause = format!("{} bytes is over the limit of {MOST_PACKET_BYTES}", packet.len());
            return Err(Error::new(cause));
        }
        let malformed = || Error::new(format!("a packet of {} bytes is not OSC", packet.len()));
        let (rest, packet) = rosc::decoder::decode_udp(packet).map_err(|_| malformed())?;
        // The sound part of a damaged bundle is played, since it may end a note.
        self.unpack(&packet, sender, now);
        rest.iter().all(|&byte| byte == 0).then_some(()).ok_or_else(malformed)
    }

    fn unpack(&mut self, packet: &OscPacket, sender: SocketAddr, now: Instant) {
        match packet {
            OscPacket::Bundle(bundle) => {
                bundle.content.iter().for_each(|packet| self.unpack(packet, sender, now));
            }
            OscPacket::Message(message) => {
                if let Err(error) = self.take(message, sender, now) {
                    self.refuse(error.at(shown(&message.addr)), sender, now);
                }
            }
        }
    }

    fn take(
        &mut self,
        message: &OscMessage,
        sender: SocketAddr,
        now: Instant,
    ) -> Result<(), Error> {
        let instrument = lock(&self.shared.instrument).clone();
        let request =
            message::read(message, &instrument.ok_or_else(|| Error::new("no instrument"))?)?;
        if !self.is_within_rate(now) && !request.is_ending() {
            let cause = format!("over {MOST_MESSAGES_A_SECOND} messages came in one second");
            return Err(Error::new(cause));
        }
        let shared = &self.shared;
        match request {
            Request::Set(param, value) => {
                let before = shared.overrides.get(param);
                shared.overrides.set(param, value);
                if shared.overrides.get(param) != before {
                    shared.dirty.mark();
                }
            }
            Request::Move([Some(_), ..]) => shared.learn.received(&message.addr),
            _ => {}
        }
        // The queue is full only when no audio is running, and then what is in it is stale.
        if !shared.commands.push(Command { request, sender }) {
            shared.must_release.store(true, Ordering::Release);
        }
        let mut status = lock(&shared.status);
        status.accepted += 1;
        status.last_address = Some(shown(&message.addr));
        Ok(())
    }

    fn is_within_rate(&mut self, now: Instant) -> bool {
        let (began, count) = &mut self.second;
        if now.saturating_duration_since(*began) >= Duration::from_secs(1) {
            (*began, *count) = (now, 0);
        }
        *count = count.saturating_add(1);
        *count <= MOST_MESSAGES_A_SECOND
    }

    fn refuse(&mut self, error: Error, sender: SocketAddr, now: Instant) {
        let problem = format!("OSC from {sender}: {}", shown(&error.to_string()));
        if self.last_notice.is_none_or(|last| now - last >= NOTICE_INTERVAL) {
            self.last_notice = Some(now);
            self.shared.notices.post(&problem);
        }
        let mut status = lock(&self.shared.status);
        status.refused += 1;
        status.problem = Some(problem);
    }
}

fn is_pause(error: &io::Error) -> bool {
    matches!(error.kind(), ErrorKind::WouldBlock | ErrorKind::TimedOut | ErrorKind::Interrupted)
}

/// A sender's text, fit for a window or a terminal.
fn shown(text: &str) -> String {
    text.chars().filter(|letter| !letter.is_control()).take(MOST_SHOWN_CHARACTERS).collect()
}
