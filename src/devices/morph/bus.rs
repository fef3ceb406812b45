//! Finds and opens serial ports. The ports and the clock sit behind a trait, so that tests can
//! measure time limits on a clock of their own.

use std::io::{self, Read, Write};
use std::time::{Duration, Instant};

use serialport::{ErrorKind, SerialPort, SerialPortInfo, SerialPortType};

use super::Condition;

/// Names ports, separated by commas, to be used in place of those found by USB id.
const PORTS_VARIABLE: &str = "BOURDON_MORPH_PORTS";
/// Seconds added to the time allowed for each reply. Tests set it, since an emulated Morph is a
/// thread that a busy machine may keep waiting for longer than any real one takes.
const GRACE_VARIABLE: &str = "BOURDON_MORPH_GRACE";
const USB_ID: (u16, u16) = (0x2c2f, 0x0003);
const BAUD_RATE: u32 = 115_200;
const WRITE_TIMEOUT: Duration = Duration::from_millis(100);

#[derive(Clone, Debug, PartialEq, Eq)]
pub(super) struct Port {
    pub path: String,
    /// Differs when another device takes over the same path.
    pub occupant: String,
}

/// An open port.
pub(super) trait Line {
    fn send(&mut self, bytes: &[u8]) -> io::Result<()>;
    /// Waits for at least one byte. Gives 0 at the end of the stream.
    fn receive(&mut self, buffer: &mut [u8], timeout: Duration) -> io::Result<usize>;
}

pub(super) trait Bus: Send + Sync {
    /// The ports that have a Morph on them. Opens none.
    fn list(&self) -> Vec<Port>;
    fn open(&self, port: &Port) -> Result<Box<dyn Line + '_>, Condition>;
    /// The time since some fixed moment.
    fn now(&self) -> Duration;
    /// Pauses this thread. It may return early.
    fn pause(&self, time: Duration);
    /// How much longer than a real Morph a device may take to reply.
    fn grace(&self) -> Duration {
        Duration::ZERO
    }
}

/// The computer's own ports and clock.
pub(super) struct SystemBus {
    named: Option<Vec<String>>,
    epoch: Instant,
    grace: Duration,
}

impl SystemBus {
    /// Uses the ports given, or else those in the environment, or else looks on USB.
    pub fn new(named: Option<Vec<String>>) -> Self {
        let named = named.or_else(|| {
            let list = std::env::var_os(PORTS_VARIABLE)?;
            Some(list.to_string_lossy().split(',').map(|path| path.trim().to_owned()).collect())
        });
        let grace = std::env::var(GRACE_VARIABLE).ok().and_then(|text| text.parse::<u8>().ok());
        Self { named, epoch: Instant::now(), grace: Duration::from_secs(grace.unwrap_or(0).into()) }
    }
}

impl Bus for SystemBus {
    fn list(&self) -> Vec<Port> {
        let Some(paths) = &self.named else {
            // Without sysfs, as in some sandboxes, the serial-port crate panics.
            if cfg!(target_os = "linux") && !std::path::Path::new("/sys/class/tty").is_dir() {
                return Vec::new();
            }
            return morphs_among(serialport::available_ports().unwrap_or_default());
        };
        let mut ports = Vec::new();
        for port in paths.iter().filter(|path| !path.is_empty()).filter_map(|path| named(path)) {
            if !ports.contains(&port) {
                ports.push(port);
            }
        }
        ports
    }

    fn open(&self, port: &Port) -> Result<Box<dyn Line + '_>, Condition> {
        // The crate opens exclusively, and reports a port held elsewhere as `NoDevice`.
        match serialport::new(&port.path, BAUD_RATE).open() {
            Ok(port) => Ok(Box::new(port)),
            Err(error) => Err(match error.kind {
                ErrorKind::NoDevice => Condition::Busy,
                ErrorKind::Io(io::ErrorKind::PermissionDenied) => Condition::Forbidden,
                _ => Condition::Faulty(format!("cannot be opened ({error})")),
            }),
        }
    }

    fn now(&self) -> Duration {
        self.epoch.elapsed()
    }

    fn pause(&self, time: Duration) {
        std::thread::park_timeout(time);
    }

    fn grace(&self) -> Duration {
        self.grace
    }
}

impl Line for Box<dyn SerialPort> {
    fn send(&mut self, bytes: &[u8]) -> io::Result<()> {
        self.set_timeout(WRITE_TIMEOUT)?;
        self.write_all(bytes)
    }

    fn receive(&mut self, buffer: &mut [u8], timeout: Duration) -> io::Result<usize> {
        // To Windows a timeout of zero means for ever.
        self.set_timeout(timeout.max(Duration::from_millis(1)))?;
        self.read(buffer)
    }
}

#[cfg(unix)]
fn named(path: &str) -> Option<Port> {
    use std::os::unix::fs::MetadataExt;
    let node = std::fs::metadata(path).ok()?;
    let occupant = format!("{} {} {}", node.rdev(), node.ctime(), node.ctime_nsec());
    Some(Port { path: path.to_owned(), occupant })
}

/// A COM port has no file to look at, so it is taken on trust.
#[cfg(not(unix))]
fn named(path: &str) -> Option<Port> {
    Some(Port { path: path.to_owned(), occupant: String::new() })
}

fn morphs_among(ports: Vec<SerialPortInfo>) -> Vec<Port> {
    let mut morphs: Vec<Port> = ports
        .into_iter()
        // macOS lists each device twice, and the `tty.` twin waits for a carrier.
        .filter(|port| !port.port_name.starts_with("/dev/tty."))
        .filter_map(|port| match port.port_type {
            SerialPortType::UsbPort(usb) if (usb.vid, usb.pid) == USB_ID => {
                Some(Port { path: port.port_name, occupant: usb.serial_number.unwrap_or_default() })
            }
            _ => None,
        })
        .collect();
    morphs.sort_by(|a, b| a.path.cmp(&b.path));
    morphs
}

#[cfg(test)]
mod tests {
    use serialport::UsbPortInfo;

    use super::*;

    #[test]
    fn only_ports_with_the_morphs_usb_id_are_listed() {
        let usb = |name: &str, vid, pid| SerialPortInfo {
            port_name: name.into(),
            port_type: SerialPortType::UsbPort(UsbPortInfo {
                vid,
                pid,
                serial_number: None,
                manufacturer: None,
                product: None,
            }),
        };
        let found = morphs_among(vec![
            usb("/dev/ttyACM0", 0x2341, 0x0003),
            usb("/dev/ttyACM1", 0x2c2f, 0x0005),
            usb("/dev/ttyACM2", 0x2c2f, 0x0003),
            usb("/dev/tty.usbmodem1", 0x2c2f, 0x0003),
            usb("/dev/cu.usbmodem1", 0x2c2f, 0x0003),
            SerialPortInfo { port_name: "/dev/ttyS0".into(), port_type: SerialPortType::Unknown },
        ]);
        let paths: Vec<_> = found.iter().map(|port| port.path.as_str()).collect();
        assert_eq!(paths, ["/dev/cu.usbmodem1", "/dev/ttyACM2"]);
    }
}
