//! JACK, with ports for MIDI and the sidechain beside the outputs.

use std::sync::Arc;

use jack::{
    AudioIn, AudioOut, Client, ClientOptions, ClientStatus, Control, Frames, MidiIn, MidiOut,
    NotificationHandler, Port, PortFlags, PortSpec, ProcessHandler, ProcessScope, RawMidi,
    TransportBBT, TransportState,
};

use super::stream::{Fault, Socket, Stream};
use crate::app::midi;
use crate::app::player::Extras;
use crate::app::real_time::in_real_time;
use crate::control::{Event, Transport};
use crate::runtime::app_link::{AudioSystem, Playback};

/// The longest block that JACK allows.
const MOST_FRAMES: usize = 8192;

/// `midi_source` is a port to connect to the MIDI input.
pub(super) fn open(midi_source: Option<&str>) -> Result<Stream, Fault> {
    let opened = Client::new("bourdon", ClientOptions::NO_START_SERVER);
    let (client, _) = opened.map_err(|_| Fault::NotRunning)?;
    start(client, midi_source).map_err(|_| Fault::Other)
}

fn start(client: Client, midi_source: Option<&str>) -> Result<Stream, jack::Error> {
    let socket = Arc::new(Socket::default());
    let output = |name| client.register_port(name, AudioOut::default());
    let input = |name| client.register_port(name, AudioIn::default());
    let ports = Ports {
        outputs: [output("output_1")?, output("output_2")?],
        sidechain: [input("sidechain_1")?, input("sidechain_2")?],
        midi_input: client.register_port("midi_input", MidiIn::default())?,
        midi_output: client.register_port("midi_output", MidiOut::default())?,
        mono: vec![0.0; MOST_FRAMES],
        socket: Arc::clone(&socket),
    };
    let outputs = [ports.outputs[0].name()?, ports.outputs[1].name()?];
    let (midi_input, buffer) = (ports.midi_input.name()?, client.buffer_size());
    let sample_rate = client.sample_rate();
    let active = client.activate_async(Notices(Arc::clone(&socket), sample_rate), ports)?;

    let (client, audio) = (active.as_client(), AudioOut::default());
    let flags = PortFlags::IS_INPUT | PortFlags::IS_PHYSICAL;
    let mut speakers = client.ports(None, Some(audio.jack_port_type()), flags);
    speakers.sort_by_key(|name| !name.starts_with("system:"));
    for (output, speaker) in outputs.iter().zip(&speakers) {
        // A patchbay may have connected them already.
        let _ = client.connect_ports_by_name(output, speaker);
    }
    if let Some(source) = midi_source
        && let Err(error) = client.connect_ports_by_name(source, &midi_input)
    {
        eprintln!("bourdon: cannot listen to {source}: {error}");
    }
    let playback = Playback {
        system: AudioSystem::Jack,
        device: client.name().to_owned(),
        sample_rate,
        buffer,
        sample_rates: Vec::new(),
        buffers: Vec::new(),
        dropouts: 0,
    };
    Ok(Stream { socket, playback, _handle: Box::new(active) })
}

/// The socket, and the rate at which it was opened.
struct Notices(Arc<Socket>, Frames);

impl NotificationHandler for Notices {
    unsafe fn shutdown(&mut self, _: ClientStatus, _: &str) {
        self.0.fail(Fault::NotRunning);
    }

    fn sample_rate(&mut self, _: &Client, rate: Frames) -> Control {
        if rate != self.1 {
            self.0.fail(Fault::Changed);
        }
        Control::Continue
    }

    fn xrun(&mut self, _: &Client) -> Control {
        self.0.count_dropout();
        Control::Continue
    }
}

struct Ports {
    outputs: [Port<AudioOut>; 2],
    sidechain: [Port<AudioIn>; 2],
    midi_input: Port<MidiIn>,
    midi_output: Port<MidiOut>,
    /// The mean of the sidechain's two sides.
    mono: Vec<f32>,
    socket: Arc<Socket>,
}

impl ProcessHandler for Ports {
    fn process(&mut self, client: &Client, scope: &ProcessScope) -> Control {
        in_real_time(|| {
            let [left, right] = self.sidechain.each_ref().map(|port| port.as_slice(scope));
            for ((mono, left), right) in self.mono.iter_mut().zip(left).zip(right) {
                *mono = Some(0.5 * (left + right)).filter(|mean| mean.is_finite()).unwrap_or(0.0);
            }
            let events = self.midi_input.iter(scope).flat_map(|message| {
                midi::decode(message.bytes).map(move |event| (message.time as usize, event))
            });
            let transport = client.transport().query().ok();
            let is_playing =
                transport.as_ref().is_some_and(|it| it.state == TransportState::Rolling);
            let mut block = Block {
                events,
                writer: self.midi_output.writer(scope),
                is_playing,
                song: transport.and_then(|it| it.pos.bbt()).map(|place| song(place, is_playing)),
            };
            let outputs = self.outputs.each_mut().map(|port| port.as_mut_slice(scope));
            self.socket.play(self.mono.get(..left.len()), outputs, &mut block);
        });
        Control::Continue
    }
}

/// JACK counts bars and beats from 1, and its beat is the time signature's and not a quarter note.
fn song(place: TransportBBT, is_playing: bool) -> Transport {
    let TransportBBT { bar, beat, tick, sig_num, sig_denom, ticks_per_beat, bpm, .. } = place;
    let in_bar = beat as f64 - 1.0 + tick as f64 / ticks_per_beat;
    let beats = (bar as f64 - 1.0) * f64::from(sig_num) + in_bar;
    let quarters = 4.0 / f64::from(sig_denom);
    Transport { tempo: bpm * quarters, beat: is_playing.then_some(beats * quarters) }
}

struct Block<'a, I> {
    events: I,
    writer: jack::MidiWriter<'a>,
    is_playing: bool,
    song: Option<Transport>,
}

impl<I: Iterator<Item = (usize, Event)>> Extras for Block<'_, I> {
    fn is_playing(&self) -> bool {
        self.is_playing
    }

    fn transport(&self) -> Option<Transport> {
        self.song
    }

    fn next_event(&mut self) -> Option<(usize, Event)> {
        self.events.next()
    }

    fn send(&mut self, bytes: &[u8]) {
        // A full port loses the message, as a full cable would.
        let _ = self.writer.write(&RawMidi { time: 0, bytes });
    }
}

#[test]
fn a_transport_masters_place_is_counted_in_quarter_notes_from_zero() {
    let start = TransportBBT { bpm: 90.0, ticks_per_beat: 1920.0, ..TransportBBT::default() };
    assert_eq!(song(start, true), Transport { tempo: 90.0, beat: Some(0.0) });
    let jig = TransportBBT { bar: 3, beat: 2, tick: 960, sig_num: 6.0, sig_denom: 8.0, ..start };
    assert_eq!(song(jig, true), Transport { tempo: 45.0, beat: Some(6.75) });
    assert_eq!(song(jig, false).beat, None);
}
