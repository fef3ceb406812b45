//! Pictures of an LFO and of the envelope, each with where it stands.

use egui::{Pos2, Rect, Role, Sense, Shape, Ui, WidgetInfo, pos2, vec2};

use crate::editor::theme;
use crate::instrument::modulators::LfoShape;
use crate::instrument::resolve::{Envelope, Lfo};

const HEIGHT: f32 = 56.0;
const POINTS: usize = 256;
/// The cycles that are drawn of a shape that never repeats.
const RANDOM_CYCLES: f64 = 8.0;

/// Draws a curve of values from 0 to 1, and returns the box that it fills.
fn curve(ui: &mut Ui, name: &str, now: Option<f32>, at: impl Fn(f32) -> f32) -> Rect {
    let response = ui.allocate_response(vec2(ui.available_width(), HEIGHT), Sense::hover());
    response.widget_info(|| WidgetInfo {
        value: now.map(f64::from),
        ..WidgetInfo::labeled(Role::Meter, true, format!("{name} plot"))
    });
    ui.painter().rect_filled(response.rect, theme::CORNER, theme::STAGE);
    let rect = response.rect.shrink(8.0);
    let shares = (0..POINTS).map(|step| step as f32 / POINTS as f32);
    let points = shares.map(|x| point(rect, x, at(x))).collect();
    ui.painter().add(Shape::line(points, (1.5, theme::PINK)));
    rect
}

fn point(rect: Rect, x: f32, value: f32) -> Pos2 {
    pos2(rect.left() + x * rect.width(), rect.bottom() - value * rect.height())
}

/// `position` is its cycles so far, if it is running.
pub(super) fn lfo(ui: &mut Ui, name: &str, (index, lfo): (usize, Lfo), position: Option<f64>) {
    let is_random = matches!(lfo.shape, LfoShape::Random | LfoShape::Drift);
    let cycles = if is_random { RANDOM_CYCLES } else { 1.0 };
    let start = position.map_or(0.0, |it| ((it - lfo.phase) / cycles).floor() * cycles) + lfo.phase;
    let at = |position| lfo.shape.at(position, index);
    let rect = curve(ui, name, position.map(at), |x| at(start + cycles * f64::from(x)));
    if let Some(position) = position {
        let dot = point(rect, ((position - start) / cycles) as f32, at(position));
        ui.painter().circle(dot, 3.0, theme::BRIGHT, (1.0, theme::PINK));
    }
}

/// Each stage is as wide as the root of its time, so that a short one can be seen beside a long one.
pub(super) fn envelope(ui: &mut Ui, name: &str, own: Envelope, level: Option<f32>) {
    let [attack, decay, release] = [own.attack, own.decay, own.release].map(f32::sqrt);
    let held = 0.25 * (attack + decay + release);
    let rect = curve(ui, name, level, |x| match x * 5.0 * held - attack {
        time if time < 0.0 => 1.0 + time / attack,
        time if time < decay + held => {
            own.sustain + (1.0 - own.sustain) * 0.01f32.powf(time / decay)
        }
        time => own.sustain * 0.01f32.powf((time - decay - held) / release),
    });
    if let Some(level) = level.filter(|level| *level > 0.0) {
        let line = [0.0, 1.0].map(|x| point(rect, x, level));
        ui.painter().line_segment(line, (1.0, theme::BRIGHT.gamma_multiply(0.6)));
    }
}
