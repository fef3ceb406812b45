//! The app's work on the audio thread, whichever device that thread belongs to.

use super::midi::{self, MidiIo};
use super::recorder::Tap;
use crate::control::{Event, NoteId, Transport};
use crate::runtime::{HostEvents, RenderMode, Renderer};

/// Frames that are rendered and thrown away when the rate changes.
const PRIMING_FRAMES: usize = 16;

/// What an audio system brings to a block besides its sound. Only JACK has any of it.
pub(super) trait Extras {
    /// Whether a transport runs.
    fn is_playing(&self) -> bool {
        false
    }

    /// The tempo and position of the song that another program leads.
    fn transport(&self) -> Option<Transport> {
        None
    }

    /// The block's next MIDI event, and its frame.
    fn next_event(&mut self) -> Option<(usize, Event)> {
        None
    }

    fn send(&mut self, _message: &[u8]) {}
}

impl Extras for () {}

pub(super) struct Player {
    renderer: Renderer,
    midi: MidiIo,
    tap: Tap,
    sample_rate: Option<u32>,
}

impl Player {
    pub(super) fn new(renderer: Renderer, midi: MidiIo, tap: Tap) -> Box<Self> {
        Box::new(Self { renderer, midi, tap, sample_rate: None })
    }

    pub(super) fn sample_rate(&self) -> Option<u32> {
        self.sample_rate
    }

    /// Not for the audio thread. At the rate that it already has, the sound carries on.
    pub(super) fn set_sample_rate(&mut self, sample_rate: u32) {
        if self.sample_rate.replace(sample_rate) != Some(sample_rate) {
            self.renderer.activate(sample_rate as f32);
            // The first block waits for the instrument to be built, which no device's thread may do.
            let [left, right] = &mut [[0.0; PRIMING_FRAMES]; 2];
            self.render(None, left, right, &mut ());
        }
    }

    pub(super) fn release_all(&self) {
        self.midi.release_all();
    }

    /// Real-time safe.
    pub(super) fn render(
        &mut self,
        sidechain: Option<&[f32]>,
        left: &mut [f32],
        right: &mut [f32],
        extras: &mut impl Extras,
    ) {
        let mut block =
            Block { midi: &mut self.midi, extras, room: midi::MOST_EVENTS, event: None };
        self.renderer.process(RenderMode::Live, sidechain, left, right, &mut block);
        self.tap.record(self.sample_rate.unwrap_or_default(), left, right);
    }
}

/// One block's events: first those of the keyboards, and then the audio system's own.
struct Block<'a, E> {
    midi: &'a mut MidiIo,
    extras: &'a mut E,
    /// How many more the keyboards may add, so that a flood of them cannot hold the block up.
    room: usize,
    event: Option<Event>,
}

impl<E: Extras> HostEvents for Block<'_, E> {
    fn is_playing(&self) -> bool {
        self.extras.is_playing()
    }

    fn transport(&self) -> Option<Transport> {
        self.extras.transport()
    }

    fn advance(&mut self) -> Option<usize> {
        let played = (self.room > 0).then(|| self.midi.receive()).flatten();
        self.room = if played.is_some() { self.room - 1 } else { 0 };
        let (frame, event) = played.map(|event| (0, event)).or_else(|| self.extras.next_event())?;
        self.event = Some(event);
        Some(frame)
    }

    fn translate(&mut self, mut play: impl FnMut(Event, Option<NoteId>)) {
        self.event.take().inspect(|&event| play(event, None));
    }

    fn forget_notes(&mut self) {}

    fn send(&mut self, event: Event) {
        if let Some(message) = midi::Message::of(event) {
            self.extras.send(message.bytes());
            self.midi.send(message);
        }
    }
}

#[cfg(test)]
impl Player {
    /// A player of the first instrument, and the other ends of its MIDI.
    pub(super) fn for_test(
        link: &std::sync::Arc<crate::runtime::app_link::AppLink>,
    ) -> (Box<Self>, midi::MidiEnds) {
        let (params, receiver) = crate::runtime::HostParams::new(&Default::default());
        let (midi, ends) = MidiIo::new();
        (Self::new(Renderer::new(params, receiver).0, midi, Tap::new(link, 64).0), ends)
    }
}
