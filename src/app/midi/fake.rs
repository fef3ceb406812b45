//! MIDI ports that a test plugs in and plays.

use std::any::Any;
use std::sync::{Arc, Mutex, MutexGuard, Weak};

use super::ports::{Port, Ports, Receiver, Sender};

#[derive(Clone, Default)]
pub(in crate::app) struct FakePorts(Arc<Mutex<Devices>>);

#[derive(Default)]
pub(super) struct Devices {
    pub inputs: Vec<Port>,
    pub outputs: Vec<Port>,
    /// The names of the ports that another program holds.
    pub busy: Vec<&'static str>,
    /// Each message that an output got, after the output's name.
    pub sent: Vec<(String, Vec<u8>)>,
    listeners: Vec<(Port, Weak<Mutex<Receiver>>)>,
}

impl FakePorts {
    pub(super) fn devices(&self) -> MutexGuard<'_, Devices> {
        self.0.lock().unwrap()
    }

    /// As in ALSA, the last word of its name is its id.
    pub(in crate::app) fn plug_in_output(&self, name: &str) {
        let id = name.rsplit(' ').next().unwrap().into();
        self.devices().outputs.push(Port { id, name: name.into() });
    }

    /// Has every input send a note whose key is its place in the list.
    pub(super) fn play_all(&self) {
        let devices = self.devices();
        for (key, input) in devices.inputs.iter().enumerate() {
            let listeners = devices.listeners.iter().filter(|(port, _)| port == input);
            for listener in listeners.filter_map(|(_, listener)| listener.upgrade()) {
                listener.lock().unwrap()(&[0x90, key as u8, 127]);
            }
        }
    }
}

impl Ports for FakePorts {
    fn inputs(&self) -> Result<Vec<Port>, String> {
        Ok(self.devices().inputs.clone())
    }

    fn outputs(&self) -> Result<Vec<Port>, String> {
        Ok(self.devices().outputs.clone())
    }

    fn listen(&self, port: &Port, receive: Receiver) -> Option<Box<dyn Any>> {
        let (mut devices, listener) = (self.devices(), Arc::new(Mutex::new(receive)));
        devices.listeners.push((port.clone(), Arc::downgrade(&listener)));
        (!devices.busy.contains(&port.name.as_str())).then(|| Box::new(listener) as _)
    }

    fn open_output(&self, port: &Port) -> Option<Sender> {
        let (ports, name) = (self.clone(), port.name.clone());
        let send = move |bytes: &[u8]| ports.devices().sent.push((name.clone(), bytes.into()));
        (!self.devices().busy.contains(&port.name.as_str())).then(|| Box::new(send) as _)
    }
}
