//! One block's events and transport, as the renderer reads them from nice-plug.

use std::collections::VecDeque;
use std::marker::PhantomData;
use std::sync::MutexGuard;

use nice_plug::midi::NoteEvent;
use nice_plug::prelude::{Plugin, ProcessContext};

use super::notes::{Notes, note_event};
use super::sysex::TuningMessage;
use crate::control::{Event, NoteId, Transport};
use crate::runtime::HostEvents;

pub(super) type HostEvent = NoteEvent<TuningMessage>;
/// The events that an entry point has read past nice-plug.
pub(super) type Inbox<'a> = MutexGuard<'a, VecDeque<HostEvent>>;

pub(super) struct Block<'a, P, C> {
    context: &'a mut C,
    inbox: Option<Inbox<'a>>,
    notes: &'a mut Notes,
    current: Option<HostEvent>,
    plugin: PhantomData<P>,
}

impl<'a, P, C> Block<'a, P, C> {
    pub(super) fn new(context: &'a mut C, inbox: Option<Inbox<'a>>, notes: &'a mut Notes) -> Self {
        Self { context, inbox, notes, current: None, plugin: PhantomData }
    }
}

impl<P, C> Drop for Block<'_, P, C> {
    /// Events that the renderer has not read end with their block.
    fn drop(&mut self) {
        self.inbox.iter_mut().for_each(|inbox| inbox.clear());
    }
}

impl<P: Plugin<SysExMessage = TuningMessage>, C: ProcessContext<P>> HostEvents for Block<'_, P, C> {
    fn is_playing(&self) -> bool {
        self.context.transport().playing
    }

    fn transport(&self) -> Option<Transport> {
        let host = self.context.transport();
        Some(Transport { tempo: host.tempo?, beat: host.pos_beats().filter(|_| host.playing) })
    }

    fn advance(&mut self) -> Option<usize> {
        let from_inbox = self.inbox.as_mut().and_then(|inbox| inbox.pop_front());
        self.current = from_inbox.or_else(|| self.context.next_event());
        self.current.as_ref().map(|event| event.timing() as usize)
    }

    fn translate(&mut self, play: impl FnMut(Event, Option<NoteId>)) {
        let Some(event) = self.current.take() else { return };
        #[cfg(feature = "check-allocations")]
        misbehave_on_request(event);
        self.notes.translate(event, play);
    }

    fn forget_notes(&mut self) {
        self.notes.forget();
    }

    fn send(&mut self, event: Event) {
        // A host that takes no MIDI from its plugins has no use for it.
        if let Some(event) = note_event(event) {
            let _ = self.context.try_send_event(event);
        }
    }
}

/// Lets the host tests prove that the allocation check fires and that a panic is contained.
#[cfg(feature = "check-allocations")]
fn misbehave_on_request(event: HostEvent) {
    if let NoteEvent::MidiProgramChange { channel: 15, program, .. } = event {
        match program {
            126 => drop(std::hint::black_box(Box::new([program; 777]))),
            127 => nice_plug::util::permit_alloc(|| panic!("a test asked for this panic")),
            _ => {}
        }
    }
}
