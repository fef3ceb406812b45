use super::ports::Port;
use super::*;
use crate::runtime::app_link::{MidiChoice, MidiStatus, PortState};

struct Rig {
    ports: FakePorts,
    connections: Connections<FakePorts>,
    choice: MidiChoice,
    io: MidiIo,
    sent: rtrb::Consumer<Message>,
    output: Arc<Mutex<Option<OpenOutput>>>,
}

impl Rig {
    /// With inputs of these ids and names.
    fn new(inputs: &[(&str, &str)]) -> Self {
        let (ports, (io, ends), output) = (FakePorts::default(), MidiIo::new(), Arc::default());
        let connections = Connections::new(ports.clone(), ends.keyboards, Arc::clone(&output));
        let rig =
            Self { ports, connections, choice: Default::default(), io, sent: ends.output, output };
        rig.plug_in(inputs);
        rig
    }

    fn plug_in(&self, inputs: &[(&str, &str)]) {
        let port = |&(id, name): &(&str, &str)| Port { id: id.into(), name: name.into() };
        self.ports.devices().inputs = inputs.iter().map(port).collect();
    }

    fn scan(&mut self) -> MidiStatus {
        self.connections.follow(&self.choice)
    }

    /// Scans, and returns the places of the inputs that are heard, after 255 if notes were released.
    fn heard(&mut self) -> Vec<u8> {
        self.scan();
        self.ports.play_all();
        let key = |event| if let Event::NoteOn { key, .. } = event { key } else { 255 };
        std::iter::from_fn(|| self.io.receive()).map(key).collect()
    }

    fn send(&mut self, event: Event) {
        self.io.send(Message::of(event).unwrap());
        forward(&mut self.sent, &self.output);
    }
}

#[test]
fn every_port_of_a_windows_device_is_opened_and_a_busy_one_once_it_is_free() {
    let mut rig = Rig::new(&[("usb#1", "Keys"), ("usb#1", "MIDIIN2 (Keys)"), ("usb#2", "Keys")]);
    rig.ports.devices().busy.push("MIDIIN2 (Keys)");
    assert_eq!(rig.heard(), [0, 2]);
    let states = [
        ("Keys", PortState::Open),
        ("MIDIIN2 (Keys)", PortState::Busy),
        ("Keys (2)", PortState::Open),
    ];
    assert_eq!(rig.scan().inputs, states.map(|(name, state)| (name.to_owned(), state)));
    rig.ports.devices().busy.clear();
    assert_eq!(rig.heard(), [0, 1, 2]);
}

#[test]
fn a_keyboard_that_goes_releases_its_notes_and_its_switch_outlasts_alsas_numbers() {
    let mut rig = Rig::new(&[("20:0", "Keys:Keys 20:0"), ("24:0", "Pads:Pads 24:0")]);
    assert_eq!(rig.heard(), [0, 1]);
    rig.choice.inputs.insert("Pads:Pads".into(), false);
    assert_eq!(rig.heard(), [255, 0]);
    rig.plug_in(&[]);
    assert_eq!(rig.heard(), [255]);
    rig.plug_in(&[("20:0", "Pads:Pads 20:0"), ("24:0", "Keys:Keys 24:0")]);
    assert_eq!(rig.heard(), [1]);
    rig.choice = MidiChoice { filter: Some("20:0".into()), ..MidiChoice::default() };
    assert_eq!(rig.heard(), [255, 0]);
}

#[test]
fn the_output_gets_only_what_is_played_while_it_is_chosen_and_no_note_is_left_on() {
    let (mut rig, note) = (Rig::new(&[]), |key| Event::NoteOn { channel: 2, key, velocity: 1.0 });
    rig.choice.output = Some("Synth".into());
    assert_eq!(rig.scan().output, PortState::Closed);
    rig.send(note(1));
    rig.ports.plug_in_output("Synth 24:0");
    assert_eq!(rig.scan().output, PortState::Open);
    rig.send(note(2));
    rig.choice.output = None;
    rig.scan();
    rig.send(note(3));
    let sent = [[0x92, 2, 127], [0xb2, 123, 0]].map(|it| ("Synth 24:0".to_owned(), it.to_vec()));
    assert_eq!(rig.ports.devices().sent, sent);
}
