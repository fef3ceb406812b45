//! Keeps the modulation's sources in step with the notes and the song, and passes on what they move.

use super::render::Engine;
use crate::control::{Event, Keyboard, NoteValues, Transport};
use crate::instrument::Param;
use crate::instrument::mapping::Control;
use crate::instrument::modulators::Modulator;
use crate::instrument::resolve::Movement;
use crate::physics::TICK;

impl Engine {
    /// Tells locked LFOs what the song is doing at the next frame. It holds until the next call, so
    /// only a change needs one. With `None` they keep the tempo of `Param::Tempo`.
    pub fn set_transport(&mut self, transport: Option<Transport>) {
        self.is_in_song = transport.is_some();
        let own = Transport { tempo: self.knobs[Param::Tempo].into(), beat: None };
        self.inputs.sources.follow(self.seconds(), transport.unwrap_or(own));
    }

    /// Calls `visit` with each parameter that a learnt controller has set since the last call.
    pub(crate) fn take_learnt(&mut self, mut visit: impl FnMut(Param, f32)) {
        while self.learnt != 0 {
            let param = Param::ALL[self.learnt.trailing_zeros() as usize];
            visit(param, self.knobs[param]);
            self.learnt &= self.learnt - 1;
        }
    }

    pub(super) fn load_movement(&mut self, movement: &Movement) {
        let inputs = &mut self.inputs;
        for modulation in movement.modulations.iter().filter(|it| it.reach.is_none()) {
            // The controller had its usual meaning while it was being learnt.
            if let Control::Controller(number) = modulation.control
                && !inputs.matrix.has_learnt(modulation.control)
            {
                inputs.keyboard.forget_controller(number);
            }
        }
        inputs.sources.load(movement);
        inputs.matrix.load(movement);
        self.settle_modulation();
    }

    /// Works out every parameter afresh, and leaves it to the caller to tell the model.
    pub(super) fn settle_modulation(&mut self) {
        let inputs = &mut self.inputs;
        inputs.sources.press(inputs.keyboard.pressure(&self.knobs));
        inputs.sources.read();
        for &param in Param::ALL {
            let value = inputs.matrix.shared(param, self.knobs[param], &inputs.sources);
            inputs.settings.set(param, value);
        }
    }

    /// Comes before the keyboard has an event. Returns whether the event is a learnt controller, which
    /// then loses its usual meaning.
    pub(super) fn modulate_before(&mut self, event: Event) -> bool {
        let keyboard = &self.inputs.keyboard;
        match event {
            Event::NoteOn { key, velocity, .. } => {
                let note = NoteValues::new(Some(key), Keyboard::curved(velocity, &self.knobs), 0.0);
                let begins_phrase = !keyboard.notes().iter().any(|note| note.is_down);
                self.inputs.sources.trigger(note, begins_phrase);
                self.modulate(true);
                false
            }
            // On an MPE note's own channel, CC 74 is that note's slide.
            Event::Controller { channel, number, value } => {
                let (control, value) = (Control::Controller(number), f32::from(value) / 127.0);
                let is_slide =
                    number == 74 && keyboard.master_of(channel & 15, &self.knobs).is_some();
                let is_learnt = self.inputs.matrix.has_learnt(control);
                if !(is_slide && is_learnt) {
                    self.move_controller(control, value);
                }
                is_learnt && !is_slide
            }
            _ => false,
        }
    }

    /// Comes after the keyboard has had an event.
    pub(super) fn modulate_after(&mut self) {
        let inputs = &mut self.inputs;
        if inputs.matrix.is_active() {
            inputs.sources.press(inputs.keyboard.pressure(&self.knobs));
        }
        self.hold_envelope();
        self.modulate(true);
    }

    /// Gives the modulations a controller's value, from 0 to 1.
    pub(super) fn move_controller(&mut self, control: Control, value: f32) {
        if !self.inputs.matrix.set(control, value) {
            return;
        }
        let learnt = self.inputs.matrix.modulations().filter(|it| it.reach.is_none());
        let params = learnt.filter(|it| it.control.follows(control));
        let params = params.fold(0, |bits, it| bits | 1u128 << it.param as u32);
        for &param in Param::ALL.iter().filter(|&&param| params >> param as u32 & 1 == 1) {
            self.set(param, param.at_travel(value));
        }
        self.learnt |= params;
        self.modulate(true);
    }

    /// Reads the sources if that is due, and returns how many steps may pass before it next is.
    pub(super) fn tick_modulation(&mut self) -> usize {
        if !self.inputs.matrix.is_active() {
            return usize::MAX;
        }
        let since_tick = self.inputs.sources.since_tick();
        if since_tick == 0 {
            self.hold_envelope();
            // Whatever wakes a resting model has it look at everything.
            self.modulate(self.model.as_ref().is_some_and(|model| !model.is_resting()));
        }
        TICK - since_tick
    }

    fn hold_envelope(&mut self) {
        let is_held = !self.inputs.keyboard.notes().is_empty();
        let Some(model) = &mut self.model else { return };
        if let Some(velocity) = model.struck.take() {
            self.inputs.sources.trigger(NoteValues::new(None, velocity, 0.0), !is_held);
        }
        self.inputs.sources.hold(is_held || model.player.is_touched());
    }

    fn modulate(&mut self, tells_model: bool) {
        let inputs = &mut self.inputs;
        if !inputs.matrix.is_active() {
            return;
        }
        let before = inputs.sources.values();
        inputs.sources.read();
        let mut model = self.model.as_mut().filter(|_| tells_model);
        let mut is_room_stale = false;
        for param in inputs.matrix.modulations().map(|modulation| modulation.param) {
            let value = inputs.matrix.shared(param, self.knobs[param], &inputs.sources);
            if value != inputs.settings[param] {
                inputs.settings.set(param, value);
                model.iter_mut().for_each(|model| model.param_changed(param));
                is_room_stale |= param == Param::LevelRoom;
            }
        }
        if let Some(model) = model {
            let values = before.into_iter().zip(inputs.sources.values());
            let mut moved = Modulator::ALL.iter().zip(values).filter(|(_, (old, new))| old != new);
            if moved.any(|(&modulator, _)| model.player.listens_to(Control::Modulator(modulator))) {
                model.mark_dirty();
            }
        }
        if is_room_stale {
            self.set_room();
        }
    }
}

const _: () = assert!(Param::COUNT <= 128, "a set of parameters is the bits of a u128");
