//! The mouse wheel on a control. Notches that follow one another closely make one turn, as a drag does.

use egui::{Context, Event, Id, MouseWheelUnit, Ui, Vec2};

/// Seconds without a notch that end a turn.
const PAUSE: f64 = 0.5;
/// Points on a trackpad that count as one notch.
const POINTS_IN_A_NOTCH: f32 = 20.0;
const FINE: f32 = 0.1;

/// What the wheel was last used for.
#[derive(Clone, Copy, Default)]
struct Use {
    /// The control that it turns, and the travel that it has reached. With `None` it scrolls a page.
    control: Option<(Id, f32)>,
    until: f64,
}

fn id() -> Id {
    Id::unique("mouse wheel")
}

fn current(context: &Context) -> Option<Use> {
    let now = context.input(|input| input.time);
    context.data(|data| data.get_temp::<Use>(id())).filter(|it| now < it.until)
}

fn keep(context: &Context, control: Option<(Id, f32)>) {
    let until = context.input(|input| input.time) + PAUSE;
    context.data_mut(|data| data.insert_temp(id(), Use { control, until }));
}

/// Whether the wheel is still turning a control.
pub(in crate::editor) fn is_turning(context: &Context) -> bool {
    let Some(Use { control: Some(_), until }) = current(context) else { return false };
    context.request_repaint_after_secs((until - context.input(|input| input.time)) as f32);
    true
}

/// Whether a press of a button has just cut a turn short. Call it at the start of a frame.
pub(in crate::editor) fn is_interrupted(context: &Context) -> bool {
    let is_pressed = context.input(|input| input.pointer.any_pressed());
    let ended = is_pressed.then(|| context.data_mut(|data| data.remove_temp::<Use>(id())));
    ended.flatten().is_some_and(|it| it.control.is_some())
}

/// Notes any notches that no control has taken. A page that is being scrolled then goes on scrolling when
/// a knob passes under the pointer. Call it at the end of a frame.
pub(in crate::editor) fn note_scrolling(context: &Context) {
    let is_wheel = |event: &Event| matches!(event, Event::MouseWheel { .. });
    if context.input(|input| input.events.iter().any(is_wheel)) {
        keep(context, None);
    }
}

/// Takes this frame's notches for the control under the pointer, and returns the travel that they lead
/// to. `notch` is the travel of one.
pub(super) fn turn(ui: &Ui, control: Id, travel: f32, notch: f32) -> Option<f32> {
    let from = match current(ui.ctx()).map(|it| it.control) {
        Some(None) => return None,
        // Kept apart from the value, which may move in steps.
        Some(Some((own, reached))) if own == control => reached,
        _ => travel,
    };
    let mut notches = 0.0;
    ui.input_mut(|input| {
        input.smooth_scroll_delta = Vec2::ZERO;
        input.events.retain(|event| {
            let &Event::MouseWheel { unit, delta, modifiers, .. } = event else { return true };
            let size = if unit == MouseWheelUnit::Point { POINTS_IN_A_NOTCH } else { 1.0 };
            // Some systems turn the wheel sideways while Shift is held.
            notches += if modifiers.shift { FINE * (delta.x + delta.y) } else { delta.y } / size;
            false
        });
    });
    let reached = (notches != 0.0).then(|| (from + notches * notch).clamp(0.0, 1.0))?;
    keep(ui.ctx(), Some((control, reached)));
    Some(reached)
}
