//! Where OSC listens, and how long it waits for a sender that has gone quiet.

use std::net::{IpAddr, Ipv4Addr, SocketAddr};
use std::ops::RangeInclusive;
use std::str::FromStr;

use serde::{Deserialize, Serialize};

#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
#[serde(default)]
pub(crate) struct OscSettings {
    #[serde(rename = "on")]
    pub is_on: bool,
    /// This computer's own address to listen on. `0.0.0.0` is all of them.
    pub address: IpAddr,
    /// 0 takes any that is free.
    pub port: u16,
    /// A sender's notes, bows and fingers are released once it has sent nothing for this long.
    pub timeout_seconds: f32,
}

impl Default for OscSettings {
    /// Only this computer, since OSC has no passwords. The timeout outlasts most held notes.
    fn default() -> Self {
        let address = Ipv4Addr::LOCALHOST.into();
        Self { is_on: false, address, port: 9000, timeout_seconds: 10.0 }
    }
}

impl OscSettings {
    pub const TIMEOUTS: RangeInclusive<f32> = 0.5..=3600.0;

    pub fn socket(&self) -> SocketAddr {
        SocketAddr::new(self.address, self.port)
    }

    /// Whether only this computer can reach the address.
    pub fn is_local(&self) -> bool {
        self.address.to_canonical().is_loopback()
    }

    pub(super) fn repaired(self) -> Self {
        let (least, most) = Self::TIMEOUTS.into_inner();
        let seconds = Some(self.timeout_seconds).filter(|seconds| !seconds.is_nan());
        let seconds = seconds.unwrap_or(Self::default().timeout_seconds);
        Self { timeout_seconds: seconds.clamp(least, most), ..self }
    }
}

impl FromStr for OscSettings {
    type Err = String;

    /// Switched on, from `9000` or `0.0.0.0:9000`.
    fn from_str(text: &str) -> Result<Self, String> {
        let usual = Self { is_on: true, ..Self::default() };
        match (text.parse::<u16>(), text.parse::<SocketAddr>()) {
            (Ok(port), _) => Ok(Self { port, ..usual }),
            (_, Ok(socket)) => Ok(Self { address: socket.ip(), port: socket.port(), ..usual }),
            _ => Err("give a port, as in 9000, or an address and port, as in 0.0.0.0:9000".into()),
        }
    }
}
