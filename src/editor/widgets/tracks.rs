//! Paints a knob and a fader's track, each with its modulation.

use std::f32::consts::PI;

use egui::{Color32, Painter, Pos2, Rect, Shape, Vec2, pos2, vec2};

use crate::editor::theme;

/// What modulations do to a control, in travel from 0 to 1.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(in crate::editor) struct Sweep {
    pub(in crate::editor) reach: [f32; 2],
    pub(in crate::editor) now: f32,
}

/// All that is painted of a control but its words.
pub(super) struct Track {
    /// Where the value and its default lie, from 0 to 1.
    pub(super) travel: f32,
    pub(super) home: f32,
    pub(super) colour: Color32,
    pub(super) sweep: Option<Sweep>,
    pub(super) is_learnt: bool,
    /// Whether the pointer is on it.
    pub(super) is_active: bool,
}

impl Track {
    pub(super) fn knob(&self, painter: &Painter, centre: Pos2) {
        let toward = |travel: f32| Vec2::angled((0.75 + 1.5 * travel) * PI);
        let arc = |radius: f32, [from, to]: [f32; 2]| {
            let width = (to - from).max(0.004);
            let steps = (24.0 * width).ceil();
            let point = |step| centre + radius * toward(from + width * step as f32 / steps);
            (0..=steps as u32).map(point).collect()
        };
        painter.add(Shape::line(arc(18.5, [0.0, 1.0]), (2.5, theme::HOVERED)));
        painter.add(Shape::line(arc(18.5, [0.0, self.travel]), (2.5, self.colour)));
        painter.circle_filled(centre + 22.5 * toward(self.home), 1.1, theme::FAINT);
        if let Some(Sweep { reach, now }) = self.sweep {
            painter.add(Shape::line(arc(22.5, reach), (2.0, theme::PINK)));
            painter.circle(centre + 22.5 * toward(now), 2.6, theme::BRIGHT, (1.0, theme::PINK));
        }
        let cap = if self.is_active { theme::SELECTED } else { theme::HOVERED };
        painter.circle_filled(centre + vec2(0.0, 1.5), 14.0, Color32::from_black_alpha(90));
        painter.circle(centre, 13.0, cap, (1.0, theme::SELECTED));
        let pointer = [4.5, 11.5].map(|radius| centre + radius * toward(self.travel));
        painter.line_segment(pointer, (2.0, self.ink(theme::BRIGHT)));
    }

    /// `filled` is the stretch of the track that has the control's colour.
    pub(super) fn fader(&self, painter: &Painter, track: Rect, filled: [f32; 2]) {
        let x = |travel: f32| track.left() + travel * track.width();
        painter.rect_filled(track, 3.0, theme::STAGE);
        if filled[1] > filled[0] {
            let bar = track.with_min_x(x(filled[0])).with_max_x(x(filled[1]));
            painter.rect_filled(bar, 3.0, self.colour.gamma_multiply(0.85));
        }
        let tick = track.bottom() + 2.0..=track.bottom() + 5.0;
        painter.vline(x(self.home), tick, (1.0, theme::FAINT));
        let cap = Rect::from_center_size(pos2(x(self.travel), track.center().y), vec2(6.0, 15.0));
        let ink = self.ink(if self.is_active { theme::BRIGHT } else { theme::STEEL });
        painter.rect_filled(cap, 2.0, ink);
        if let Some(Sweep { reach, now }) = self.sweep {
            let y = track.top() - 3.0;
            painter.hline(x(reach[0])..=x(reach[1]), y, (2.0, theme::PINK));
            painter.circle(pos2(x(now), y), 2.6, theme::BRIGHT, (1.0, theme::PINK));
        }
    }

    fn ink(&self, usual: Color32) -> Color32 {
        if self.is_learnt { theme::PINK } else { usual }
    }
}
