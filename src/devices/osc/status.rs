//! A plain snapshot of the OSC input, for the window to show.

use std::net::{Ipv4Addr, SocketAddr};

use super::settings::OscSettings;

#[derive(Clone, Debug, Default, PartialEq)]
pub(crate) struct OscStatus {
    pub settings: OscSettings,
    /// Whether this user lets it listen on the settings' address and port.
    pub is_allowed: bool,
    /// `None` while it is off, or cannot have its port.
    pub listening_on: Option<SocketAddr>,
    /// Since the settings last changed: messages taken, and messages or packets refused.
    pub accepted: u64,
    pub refused: u64,
    pub last_address: Option<String>,
    /// Why the port cannot be had, or else the latest refusal.
    pub problem: Option<String>,
}

impl OscStatus {
    /// Why it listens on less than its settings ask for, if it does.
    pub fn restriction(&self) -> Option<String> {
        let wanted = self.settings.socket();
        (self.settings.is_on && !self.is_allowed).then(|| {
            format!(
                "OSC listens to this computer only. Its settings ask for {wanted}, which would let \
                 anyone on the network play, and you have not allowed that on this computer. To \
                 allow it, press \"Allow network access\" under OSC on the Controllers page."
            )
        })
    }

    /// Where to listen, if anywhere.
    pub(super) fn socket(&self) -> Option<SocketAddr> {
        let loopback = SocketAddr::new(Ipv4Addr::LOCALHOST.into(), self.settings.port);
        self.settings.is_on.then(|| if self.is_allowed { self.settings.socket() } else { loopback })
    }
}
