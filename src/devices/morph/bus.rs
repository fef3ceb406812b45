//! Finds and opens serial ports. The ports and the clock sit behind a trait, so that tests can
//! measure time limits on a clock of their own.

use std::env::consts::OS;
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
        for port in paths
            .iter()
            .filter(|path| !path.is_empty())
            .filter_map(|path| named(&call_out(OS, path)))
        {
            if !ports.contains(&port) {
                ports.push(port);
            }
        }
        ports
    }

    fn open(&self, port: &Port) -> Result<Box<dyn Line + '_>, Condition> {
        // The crate opens exclusively, and reports a port held elsewhere as `NoDevice`.
        match serialport::new(&port.path, baud_rate(OS, &device_of(&port.path))).open() {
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
        // Wine waits until the buffer is full, so it is asked for what is there, or for one byte.
        let waiting = cfg!(windows).then(|| self.bytes_to_read().unwrap_or(0).max(1) as usize);
        let length = buffer.len().min(waiting.unwrap_or(usize::MAX));
        self.read(&mut buffer[..length])
    }
}

/// The port at a path, if there is one.
#[cfg(unix)]
fn named(path: &str) -> Option<Port> {
    use std::os::unix::fs::MetadataExt;
    let node = std::fs::metadata(path).ok()?;
    let occupant = occupant(OS, [node.rdev(), node.ino()], [node.ctime(), node.ctime_nsec()]);
    Some(Port { path: path.to_owned(), occupant })
}

/// What tells one device node from the next at the same path. Linux uses a pseudo-terminal's numbers
/// again, and only its time of change differs. macOS does not, and changes that time at every write.
#[cfg(unix)]
fn occupant(system: &str, numbers: [u64; 2], changed_at: [i64; 2]) -> String {
    format!("{numbers:?} {:?}", (system != "macos").then_some(changed_at))
}

/// The port of a name such as `COM3`, if there is one. Opening it could not tell a port that is
/// missing from one that is in use.
#[cfg(windows)]
fn named(path: &str) -> Option<Port> {
    #[link(name = "kernel32")]
    unsafe extern "system" {
        fn QueryDosDeviceW(name: *const u16, target: *mut u16, capacity: u32) -> u32;
    }
    let name = path.trim_start_matches(r"\\.\").trim_start_matches(r"\\?\");
    let (name, mut target) = (name.encode_utf16().chain([0]).collect::<Vec<_>>(), [0; 1024]);
    // SAFETY: the name ends in a zero, and the target has the room that is stated.
    let length = unsafe { QueryDosDeviceW(name.as_ptr(), target.as_mut_ptr(), 1024) };
    let occupant = String::from_utf16_lossy(&target[..length as usize]);
    (length > 0).then(|| Port { path: path.to_owned(), occupant })
}

/// macOS has two names for each port, and opening the `tty.` one waits for a carrier.
fn call_out(system: &str, path: &str) -> String {
    match path.strip_prefix("/dev/tty.") {
        Some(name) if system == "macos" => format!("/dev/cu.{name}"),
        _ => path.to_owned(),
    }
}

fn device_of(path: &str) -> std::path::PathBuf {
    // On Windows, following a path would open the port.
    cfg!(unix).then(|| std::fs::canonicalize(path).ok()).flatten().unwrap_or_else(|| path.into())
}

/// On macOS a pseudo-terminal, such as the emulator's, refuses every rate. With 0, none is set.
fn baud_rate(system: &str, device: &std::path::Path) -> u32 {
    let is_pseudo = system == "macos" && device.to_string_lossy().starts_with("/dev/ttys");
    if is_pseudo { 0 } else { BAUD_RATE }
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
    #[cfg(unix)]
    fn a_write_to_a_port_on_macos_does_not_make_it_another_device() {
        let is_same = |system, numbers, time| {
            occupant(system, numbers, time) == occupant(system, [9, 1], [100, 0])
        };
        assert!(is_same("macos", [9, 1], [101, 5]) && !is_same("macos", [9, 2], [100, 0]));
        assert!(is_same("linux", [9, 1], [100, 0]) && !is_same("linux", [9, 1], [100, 5]));
    }

    #[test]
    fn macos_opens_the_call_out_twin_and_sets_no_rate_on_a_pseudo_terminal() {
        let paths = ["macos", "linux"].map(|system| call_out(system, "/dev/tty.usbmodem1"));
        assert_eq!(paths, ["/dev/cu.usbmodem1", "/dev/tty.usbmodem1"]);
        let ports = [("macos", "/dev/ttys004"), ("macos", "/dev/cu.usb"), ("linux", "/dev/ttys0")];
        let rates = ports.map(|(system, path)| baud_rate(system, path.as_ref()));
        assert_eq!(rates, [0, BAUD_RATE, BAUD_RATE]);
    }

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
