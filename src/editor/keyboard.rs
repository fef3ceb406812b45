//! The on-screen keyboard: the instrument's range and the keys that are down.

use egui::{Align2, Color32, CornerRadius, FontId, Pos2, Rect, Role, Sense, Ui, WidgetInfo, vec2};

use super::session::Session;
use super::{theme, widgets};
use crate::instrument::pitch::note_name;
use crate::runtime::Command;

/// Points. Octaves are added around the range until the white keys are about this narrow.
const KEY_WIDTH: f32 = 24.0;
/// Where each key of an octave starts, in white keys.
const LEFT: [f32; 12] = [0.0, 0.62, 1.0, 1.76, 2.0, 3.0, 3.6, 4.0, 4.69, 5.0, 5.78, 6.0];

#[derive(Default)]
pub(super) struct Keyboard {
    /// The key under the pressed pointer.
    pressed: Option<u8>,
}

fn is_black(key: u8) -> bool {
    LEFT[usize::from(key % 12)].fract() != 0.0
}

/// Each key and its place, the white ones first.
pub(super) fn keys(rect: Rect, low: u8, high: u8) -> Vec<(u8, Rect)> {
    let (mut first, mut last) = (low / 12, high.div_ceil(12));
    while f32::from(last - first) * 7.0 * KEY_WIDTH < rect.width() - 4.0 * KEY_WIDTH
        && (first > 0 || last < 10)
    {
        let has_less_below = low - first * 12 <= last * 12 - high;
        if first > 0 && (has_less_below || last >= 10) { first -= 1 } else { last += 1 }
    }
    let (start, end) = (first * 12, (last * 12).min(127));
    let left = |key: u8| f32::from(key / 12 - first) * 7.0 + LEFT[usize::from(key % 12)];
    let width = rect.width() / (left(end) + 1.0);
    let place = |key: u8| {
        let size = match is_black(key) {
            true => vec2(0.62 * width, 0.58 * rect.height()),
            false => vec2(width - 1.0, rect.height()),
        };
        (key, Rect::from_min_size(rect.min + vec2(left(key) * width, 0.0), size))
    };
    let mut keys: Vec<_> = (start..=end).map(place).collect();
    keys.sort_by_key(|(key, _)| is_black(*key));
    keys
}

impl Keyboard {
    /// Returns a hint if the pointer is over it.
    pub(super) fn show(&mut self, ui: &mut Ui, session: &Session) -> Option<String> {
        let response = ui.allocate_response(ui.available_size(), Sense::DRAG);
        response.widget_info(|| WidgetInfo::labeled(Role::Group, true, "Keyboard"));
        let range = session.instrument().keys();
        let keys = keys(response.rect, *range.start(), *range.end());
        let under = |at: Pos2| keys.iter().rev().find(|(_, rect)| rect.expand(0.5).contains(at));

        // A quick click goes down and up within one frame.
        let is_clicked = response.contains_pointer() && ui.input(|i| i.pointer.primary_pressed());
        let is_down = response.is_pointer_button_down_on();
        let pointer = ui.input(|input| input.pointer.latest_pos());
        let struck = pointer.filter(|_| is_clicked || is_down).and_then(|at| {
            let (key, rect) = under(at)?;
            Some((*key, 0.35 + 0.65 * (at.y - rect.top()) / rect.height()))
        });
        if is_clicked || struck.map(|(key, _)| key) != self.pressed {
            self.pressed.iter().for_each(|&key| session.send(Command::Key(key, None)));
            struck.iter().for_each(|&(key, force)| session.send(Command::Key(key, Some(force))));
            self.pressed = struck.map(|(key, _)| key);
            ui.ctx().request_repaint();
        }

        let (painter, held) = (ui.painter(), session.remote.picture().snapshot.keys);
        for &(key, rect) in &keys {
            let is_held = held >> key & 1 == 1 || self.pressed == Some(key);
            let fill = match (is_black(key), range.contains(&key)) {
                _ if is_held => theme::CYAN,
                (false, true) => Color32::from_rgb(0xb9, 0xc2, 0xd0),
                (false, false) => Color32::from_rgb(0x3a, 0x42, 0x50),
                (true, _) => theme::STAGE,
            };
            painter.rect_filled(rect, CornerRadius { nw: 0, ne: 0, sw: 3, se: 3 }, fill);
            let foot = rect.center_bottom() - vec2(0.0, 8.0);
            if is_held {
                painter.circle_filled(foot, 2.5, theme::STAGE);
            } else if key % 12 == 0 {
                let ink = if range.contains(&key) { Color32::BLACK } else { theme::QUIET };
                let style = (FontId::proportional(9.5), ink);
                widgets::text(
                    painter,
                    (foot, Align2::CENTER_CENTER),
                    note_name(key.into()),
                    style,
                    30.0,
                );
            }
        }
        let in_range = keys.iter().filter(|(key, _)| range.contains(key)).map(|(_, rect)| *rect);
        let span = in_range.fold(Rect::NOTHING, |all, rect| all.union(rect));
        painter.hline(span.x_range(), response.rect.top() - 3.0, (2.0, theme::CYAN));

        let (key, _) = response.hover_pos().and_then(under)?;
        let [name, low, high] = [key, range.start(), range.end()].map(|&key| note_name(key.into()));
        Some(format!(
            "{name}. Lower on a key is louder. The range is {low} to {high}; other keys fold into it by octaves."
        ))
    }
}
