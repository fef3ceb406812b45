//! What the device threads of one instance share: who is there, which layout each plays, and the
//! fingers on all of them. The audio thread never comes here.

use std::sync::Arc;

use super::bus::Port;
use super::preferences::{Preferences, Role};
use super::status::Identity;
use super::status::{Access, Condition, DeviceStatus, Status};
use super::targets::Targets;
use crate::control::{Touch, TouchRouter};
use crate::instrument::morph_map::{MorphMap, Station};
use crate::runtime::sync::DirtyFlag;

struct Device {
    port: Port,
    /// The device has answered or failed at least once.
    is_probed: bool,
    status: DeviceStatus,
}

#[derive(Default)]
pub(super) struct Hub {
    pub access: Access,
    /// Another instance is ahead in the queue, and not merely still closing its ports.
    pub is_outranked: bool,
    pub dirty: Arc<DirtyFlag>,
    pub notice: Option<String>,
    pub preferences: Preferences,
    /// Changes that the user's file has yet to hear of.
    pub unsaved: Preferences,
    pub targets: Arc<Targets>,
    devices: Vec<Device>,
    router: TouchRouter,
}

impl Hub {
    pub fn new(dirty: Arc<DirtyFlag>) -> Self {
        Self { dirty, ..Self::default() }
    }

    pub fn status(&self) -> Status {
        Status {
            access: self.access,
            devices: self.devices.iter().map(|device| device.status.clone()).collect(),
            sensitivity: self.preferences.sensitivity(),
            map: self.router.map().clone(),
            notice: self.notice.clone(),
        }
    }

    /// Fingers that are down carry on in the new zones, without striking again.
    pub fn set_map(&mut self, map: Arc<MorphMap>) {
        if map != *self.router.map() {
            self.router = TouchRouter::new(map);
            self.assign();
        }
    }

    /// Makes the devices match the ports that are there now.
    pub fn set_ports(&mut self, ports: &[Port], known: &[(Port, Identity)]) {
        let mut earlier = std::mem::take(&mut self.devices);
        for port in ports {
            let kept = earlier.iter().position(|device| device.port == *port);
            self.devices.push(kept.map(|index| earlier.swap_remove(index)).unwrap_or_else(|| {
                let identity = known.iter().find(|(other, _)| other == port).map(|k| k.1.clone());
                let status = DeviceStatus {
                    path: port.path.clone(),
                    identity,
                    role: None,
                    station: None,
                    condition: Condition::Connecting,
                    touches: Vec::new(),
                    frames: 0,
                    lost_frames: 0,
                };
                Device { port: port.clone(), is_probed: status.identity.is_some(), status }
            }));
        }
        self.assign();
    }

    pub fn known(&self) -> Vec<(Port, Identity)> {
        let known = |device: &Device| Some((device.port.clone(), device.status.identity.clone()?));
        self.devices.iter().filter_map(known).collect()
    }

    pub fn identified(&mut self, port: &Port, identity: Identity) {
        if let Some(device) = self.device(port) {
            device.status.identity = Some(identity);
        }
        self.set_condition(port, Condition::Connecting);
    }

    /// Records that a device is not scanning, and why. Its touches end.
    pub fn set_condition(&mut self, port: &Port, condition: Condition) {
        if let Some(device) = self.device(port) {
            device.is_probed = true;
            device.status.condition = condition;
            device.status.touches.clear();
        }
        self.assign();
    }

    pub fn is_undecided(&mut self, port: &Port) -> bool {
        self.device(port).is_some_and(|device| device.status.role.is_none())
    }

    pub fn is_left_alone(&mut self, port: &Port) -> bool {
        self.device(port).is_none_or(|d| d.status.role.is_some() && d.status.station.is_none())
    }

    pub fn frame(&mut self, port: &Port, touches: Vec<Touch>, lost_frames: u8) {
        let Some(Device { status, .. }) = self.device(port) else { return };
        let Some(station) = status.station else { return };
        status.condition = Condition::Playing;
        status.frames += 1;
        status.lost_frames += u64::from(lost_frames);
        status.touches = touches.iter().map(|touch| Touch { lands: false, ..*touch }).collect();
        let sensitivity = self.preferences.sensitivity() as f32;
        self.router.route(station, &touches, sensitivity, &mut |stroke| self.targets.tap(stroke));
        self.publish(sensitivity);
    }

    pub fn lights(&mut self, port: &Port, count: usize) -> Vec<f32> {
        let station = self.device(port).and_then(|device| device.status.station);
        station.map_or_else(|| vec![0.0; count], |station| self.router.lights(station, count))
    }

    /// Works out again who plays what, after any change but a new frame.
    pub fn assign(&mut self) {
        // Roles wait for every port, so that they do not depend on which device answers first.
        if self.devices.iter().all(|device| device.is_probed) {
            self.assign_roles();
            self.assign_stations();
        }
        let sensitivity = self.preferences.sensitivity() as f32;
        for station in Station::ALL {
            let device = self.devices.iter().find(|device| device.status.station == Some(station));
            let touches = device.map_or(&[][..], |device| &device.status.touches);
            self.router.route(station, touches, sensitivity, &mut |_| {});
        }
        self.publish(sensitivity);
    }

    fn publish(&mut self, sensitivity: f32) {
        self.targets.hold(&self.router.held());
        let is_first =
            |d: &&Device| matches!(d.status.station, Some(Station::Alone | Station::First));
        let touch = self.devices.iter().find(is_first).and_then(|d| d.status.touches.first());
        self.targets.set_first_touch(touch.map(|touch| touch.axes(sensitivity)));
    }

    fn assign_roles(&mut self) {
        let mut free = vec![Role::First, Role::Second];
        let mut unplaced = Vec::new();
        for Device { status, .. } in &mut self.devices {
            let Some(identity) = &status.identity else { continue };
            match self.preferences.roles.get(&identity.serial) {
                Some(&role) if role == Role::None || free.contains(&role) => {
                    free.retain(|other| *other != role);
                    status.role = Some(role);
                }
                _ => unplaced.push((identity.serial.clone(), status)),
            }
        }
        for (serial, status) in unplaced {
            // A newcomer leaves an absent Morph its role if it can.
            free.sort_by_key(|role| self.preferences.roles.values().any(|other| other == role));
            let role = (!free.is_empty()).then(|| free.remove(0));
            status.role = Some(role.unwrap_or(Role::None));
            if let Some(role) = role.filter(|_| !self.preferences.roles.contains_key(&serial)) {
                self.preferences.roles.insert(serial.clone(), role);
                self.unsaved.roles.insert(serial, role);
                self.dirty.mark();
            }
        }
    }

    fn assign_stations(&mut self) {
        let has = |role| self.devices.iter().any(|device| device.status.role == Some(role));
        let is_pair = has(Role::First) && has(Role::Second);
        let map = self.router.map();
        for Device { status, .. } in &mut self.devices {
            let station = match status.role {
                None | Some(Role::None) => None,
                Some(_) if !is_pair => Some(Station::Alone),
                Some(Role::First) => Some(Station::First),
                Some(Role::Second) => Some(Station::Second),
            };
            // The only Morph stays open even on an instrument that gives it nothing to do.
            status.station = station
                .filter(|station| *station != Station::Second || !map.zones(*station).is_empty());
            if status.role.is_some() && status.station.is_none() {
                status.condition = Condition::LeftAlone;
                status.touches.clear();
            } else if status.condition == Condition::LeftAlone {
                status.condition = Condition::Connecting;
            }
        }
    }

    /// Gives a device a role. Whichever had that role gets this one's old role.
    pub fn set_role(&mut self, serial: &str, role: Role) {
        let roles = &mut self.preferences.roles;
        let old = roles.insert(serial.to_owned(), role);
        self.unsaved.roles.insert(serial.to_owned(), role);
        for (other, its_role) in roles.iter_mut().filter(|(other, _)| *other != serial) {
            if *its_role == role && role != Role::None {
                let remaining = if role == Role::First { Role::Second } else { Role::First };
                *its_role = if old == Some(Role::None) { Role::None } else { remaining };
                self.unsaved.roles.insert(other.clone(), *its_role);
            }
        }
        self.dirty.mark();
        self.assign();
    }

    fn device(&mut self, port: &Port) -> Option<&mut Device> {
        self.devices.iter_mut().find(|device| device.port == *port)
    }
}
