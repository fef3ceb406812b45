//! Carries the tuning and what MIDI has set up to the audio thread, and MIDI's changes back to the project.

use triple_buffer::{Input, Output, triple_buffer};

use crate::engine::{Engine, MidiSetup};
use crate::instrument::KeyPitches;

/// Each order has a higher number than the last. A report bears the number of the order that it follows
/// from, so that one made just before a project was loaded cannot pass for that project's.
type Numbered<T> = (u64, T);

pub(super) fn link() -> (ProjectEnd, EngineEnd) {
    let (orders_in, orders_out) = triple_buffer(&Default::default());
    let (reports_in, reports_out) = triple_buffer(&Default::default());
    let (number, setup, pitches) = Default::default();
    (
        ProjectEnd { orders: orders_in, reports: reports_out, number, setup },
        EngineEnd {
            orders: orders_out,
            reports: reports_in,
            number,
            setup,
            pitches,
            is_new: false,
        },
    )
}

pub(super) struct ProjectEnd {
    orders: Input<Numbered<(KeyPitches, MidiSetup)>>,
    reports: Output<Numbered<MidiSetup>>,
    number: u64,
    setup: MidiSetup,
}

impl ProjectEnd {
    pub(super) fn send(&mut self, pitches: KeyPitches, setup: MidiSetup) {
        (self.number, self.setup) = (self.number + 1, setup);
        self.orders.write((self.number, (pitches, setup)));
    }

    /// The setup as it was last sent or reported.
    pub(super) fn latest(&mut self) -> MidiSetup {
        if self.reports.update() && self.reports.output_buffer().0 == self.number {
            self.setup = self.reports.output_buffer().1;
        }
        self.setup
    }
}

/// All of it is real-time safe.
pub(crate) struct EngineEnd {
    orders: Output<Numbered<(KeyPitches, MidiSetup)>>,
    reports: Input<Numbered<MidiSetup>>,
    number: u64,
    pitches: KeyPitches,
    setup: MidiSetup,
    /// Whether the engine has yet to be given them.
    is_new: bool,
}

impl EngineEnd {
    /// Takes in the latest order. Call it before reading the parameters: a project's come before its setup,
    /// and a change of bend range that came after it would undo it.
    pub(crate) fn receive(&mut self) {
        if self.orders.update() {
            (self.number, (self.pitches, self.setup)) = *self.orders.output_buffer();
            self.is_new = true;
        }
    }

    /// Gives the engine whatever `receive` took in.
    pub(crate) fn deliver(&mut self, engine: &mut Engine) {
        if std::mem::take(&mut self.is_new) {
            engine.set_tuning(&self.pitches);
            engine.restore_midi_setup(&self.setup);
        }
    }

    /// The next `deliver` is to an engine that knows nothing yet.
    pub(crate) fn start_over(&mut self) {
        self.is_new = true;
    }

    /// Tells the project of anything that MIDI has changed. Returns whether there was something.
    pub(crate) fn report(&mut self, engine: &mut Engine) -> bool {
        let Some(setup) = engine.take_midi_setup().filter(|setup| *setup != self.setup) else {
            return false;
        };
        self.setup = setup;
        self.reports.write((self.number, setup));
        true
    }

    #[cfg(test)]
    pub(crate) fn pitches(&mut self) -> &KeyPitches {
        self.receive();
        &self.pitches
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::control::{Event, Retuning};

    #[test]
    fn a_report_that_crosses_with_an_order_is_not_taken_for_its_result() {
        let ((mut project, mut end), mut engine) = (link(), Engine::new(48_000.0).unwrap());
        let mut transpose = |semitones| {
            end.receive();
            end.deliver(&mut engine);
            engine.send(Event::Retune(Retuning::MasterCoarse(semitones)));
            end.report(&mut engine)
        };
        assert!(transpose(1) && !transpose(1));
        project.send(KeyPitches::default(), MidiSetup::default());
        assert_eq!(project.latest(), MidiSetup::default());
        assert!(transpose(1));
        assert_ne!(project.latest(), MidiSetup::default());
    }
}
