//! The audio thread's end of OSC, the gamepads and the Morph's axes.

use std::sync::Arc;

use super::feedback::Feedback;
use super::osc::OscInput;
use super::render_mode::RenderMode;
use crate::control::{Event, Gesture};
use crate::devices::Devices;
use crate::devices::gamepad::rest_of;
use crate::devices::morph::Morph;
use crate::engine::Engine;
use crate::instrument::mapping::{Control, GamepadInput, MorphAxis, Source};

/// How far a finger must slide to be learnt.
const DELIBERATE_SLIDE: f32 = 0.1;
/// About 700 g. Every touch has some force, so only a hard press is learnt.
const DELIBERATE_FORCE: f32 = 0.75;
/// How far a stick or trigger must go from rest to be learnt. A stick's whole throw is 0.5.
const DELIBERATE_PUSH: f32 = 0.4;

/// Everything but `new` is real-time safe.
pub(crate) struct DeviceIo {
    devices: Arc<Devices>,
    morph: Arc<Morph>,
    osc: OscInput,
    feedback: Feedback,
    /// The instrument that was told of the axes, and what it was told.
    instrument: Option<usize>,
    morph_axes: [Option<f32>; MorphAxis::ALL.len()],
    gamepad_axes: [Option<f32>; GamepadInput::ALL.len()],
    /// Where the Morph's first finger landed, or was last found to have slid.
    anchor: Option<[f32; 2]>,
}

impl DeviceIo {
    pub fn new(devices: &Arc<Devices>, morph: &Arc<Morph>) -> Self {
        Self {
            devices: Arc::clone(devices),
            morph: Arc::clone(morph),
            osc: OscInput::new(),
            feedback: Feedback::new(),
            instrument: None,
            morph_axes: Default::default(),
            gamepad_axes: Default::default(),
            anchor: None,
        }
    }

    /// Call it when audio starts again, perhaps on a new engine.
    pub fn restart(&mut self) {
        self.osc.restart();
        self.instrument = None;
    }

    /// Ends OSC's bows and fingers. Call it before the engine is given a model, in which the
    /// elements may have other indices.
    pub fn release_gestures(&mut self, engine: &mut Engine) {
        self.osc.release_gestures(engine);
    }

    /// Notes an event from a keyboard or the host, for MIDI learn.
    pub fn learn_from(&self, event: Event) {
        if let Event::Controller { number, .. } = event {
            self.devices.learn.moved(Control::Controller(number));
        }
    }

    /// Comes after a block, and leaves the knobs where learnt controllers have put them. A bounce
    /// leaves no trace, so that the next begins as it did.
    pub fn keep_learnt(&self, engine: &mut Engine, mode: RenderMode) {
        engine.take_learnt(|param, value| {
            if !mode.is_offline() {
                self.devices.osc.overrides().set_learnt(param, value);
                self.devices.dirty.mark();
            }
        });
    }

    /// Comes before a block of `seconds`, and gives `out` the MIDI to send.
    pub fn play(
        &mut self,
        engine: &mut Engine,
        seconds: f32,
        mode: RenderMode,
        mut out: impl FnMut(Event),
    ) {
        self.osc.play(&self.devices.osc, engine, seconds, mode);
        let is_live = !mode.is_offline();
        let instrument = engine.model().map(|model| model.instrument().identity());
        let is_new = std::mem::replace(&mut self.instrument, instrument) != instrument;
        if is_live {
            self.read_morph(engine, &mut out);
            self.read_gamepad(engine);
        }
        if is_new {
            self.resend_controls(engine);
        }
        if let Some(level) = self.feedback.update(engine, seconds, out) {
            self.devices.gamepad.rumble(if is_live { level } else { 0.0 });
        }
    }

    fn read_morph(&mut self, engine: &mut Engine, out: &mut impl FnMut(Event)) {
        let touch = self.morph.first_touch();
        // When the finger lifts, its place is kept and its force is gone.
        let [x, y, force] = self.morph_axes;
        let axes = touch.map_or([x, y, force.map(|_| 0.0)], |axes| axes.map(Some));
        for ((&axis, old), new) in MorphAxis::ALL.iter().zip(&mut self.morph_axes).zip(axes) {
            let [before, now] =
                [*old, new].map(|value| value.map(|value| (127.0 * value).round() as u8));
            // A take needs whatever was heard.
            if let Some(value) = now.filter(|_| now != before && is_mapped(engine, axis)) {
                out(Event::Controller { channel: 0, number: axis.controller(), value });
            }
            move_control(engine, Control::Morph(axis), old, new);
        }

        let Some([x, y, force]) = touch else { return self.anchor = None };
        let [from_x, from_y] = *self.anchor.get_or_insert([x, y]);
        let (across, down) = ((x - from_x).abs(), (y - from_y).abs());
        if across.max(down) > DELIBERATE_SLIDE {
            self.anchor = Some([x, y]);
            let axis = if across > down { MorphAxis::X } else { MorphAxis::Y };
            self.devices.learn.moved(Control::Morph(axis));
        } else if force > DELIBERATE_FORCE {
            self.devices.learn.moved(Control::Morph(MorphAxis::Force));
        }
    }

    fn read_gamepad(&mut self, engine: &mut Engine) {
        for (&input, old) in GamepadInput::ALL.iter().zip(&mut self.gamepad_axes) {
            let (value, rest) = (self.devices.gamepad.value(input), rest_of(input));
            // Until it is first moved, what it is mapped to stays as designed.
            let new = Some(value).filter(|_| old.is_some() || value != rest);
            if move_control(engine, Control::Gamepad(input), old, new)
                && (value - rest).abs() > DELIBERATE_PUSH
            {
                self.devices.learn.moved(Control::Gamepad(input));
            }
        }
    }

    /// Tells a new instrument of the controls that are being held, and forgets the others.
    fn resend_controls(&mut self, engine: &mut Engine) {
        if self.anchor.is_none() {
            self.morph_axes.fill(None);
        }
        for (&axis, value) in MorphAxis::ALL.iter().zip(self.morph_axes) {
            move_control(engine, Control::Morph(axis), &mut None, value);
        }
        for (&input, value) in GamepadInput::ALL.iter().zip(&mut self.gamepad_axes) {
            value.take_if(|value| *value == rest_of(input));
            move_control(engine, Control::Gamepad(input), &mut None, *value);
        }
    }
}

fn is_mapped(engine: &Engine, axis: MorphAxis) -> bool {
    let mut sources =
        engine.model().into_iter().flat_map(|model| model.instrument().design().sources());
    sources.any(|source| *source == Source::Morph(axis))
}

/// Moves a control if it has changed, and returns whether it had.
fn move_control(
    engine: &mut Engine,
    control: Control,
    old: &mut Option<f32>,
    new: Option<f32>,
) -> bool {
    let changed = new.filter(|_| std::mem::replace(old, new) != new);
    changed.inspect(|&value| engine.gesture(Gesture::Move { control, value })).is_some()
}
