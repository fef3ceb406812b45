//! The foot of the inspector: how loud the instrument is, and what it costs.

use egui::{Align2, Color32, Role, Sense, Ui, WidgetInfo, vec2};

use crate::Model;
use crate::editor::session::Session;
use crate::editor::{theme, widgets};
use crate::instrument::Instrument;

/// The dB that the meter spans, up to full scale.
const METER_RANGE: f32 = 60.0;
/// A peak above this many dBFS leaves the limiter little room.
const HOT: f32 = -3.0;

#[derive(Default)]
pub(super) struct Footer {
    /// An instrument, its share of a core, and its nodes.
    cost: Option<(Instrument, f64, usize)>,
}

impl Footer {
    pub(super) fn show(&mut self, ui: &mut Ui, session: &Session) {
        ui.spacing_mut().item_spacing.y = 4.0;
        let peak = (20.0 * session.remote.picture().peak.log10()).max(-METER_RANGE);
        let text = if peak > -METER_RANGE { format!("{peak:.0} dB") } else { "Silent".to_owned() };
        let help = "The peak level of the output, from -60 to 0 dBFS.";
        let share = 1.0 + peak / METER_RANGE;
        meter(ui, ("Output", help), (peak.into(), &text), share, peak > HOT);

        let instrument = session.instrument();
        let is_known =
            self.cost.as_ref().is_some_and(|own| own.0.identity() == instrument.identity());
        // It takes a build of its own, which can wait for the end of a drag.
        if !is_known && !session.is_editing() {
            let model = Model::new(instrument).ok();
            self.cost =
                model.map(|model| (instrument.clone(), model.estimated_load(), model.nodes()));
        }
        let Some((_, load, nodes)) = self.cost else { return };
        let help = format!(
            "A rough share of one core with all {nodes} nodes ringing. Low notes, soft plates and \
             many elements cost the most."
        );
        let text = format!("{:.1} %", 100.0 * load);
        meter(ui, ("Estimated CPU", &help), (load, &text), load as f32, load > 0.7);
    }
}

/// A label, a bar that is filled to `share`, and a reading.
fn meter(
    ui: &mut Ui,
    (label, help): (&str, &str),
    (value, text): (f64, &str),
    share: f32,
    is_high: bool,
) {
    let response = ui.allocate_response(vec2(ui.available_width(), 18.0), Sense::hover());
    response.widget_info(|| WidgetInfo {
        value: Some(value),
        ..WidgetInfo::labeled(Role::Meter, true, format!("{label} meter"))
    });
    let (rect, painter) = (response.on_hover_text(help).rect, ui.painter());
    let colour = |usual: Color32| if is_high { theme::RED } else { usual };
    let style = (egui::FontId::proportional(12.0), colour(theme::TEXT));
    widgets::text(painter, (rect.left_center(), Align2::LEFT_CENTER), label, style.clone(), 90.0);
    widgets::text(painter, (rect.right_center(), Align2::RIGHT_CENTER), text, style, 50.0);
    let bar = rect.shrink2(vec2(0.0, 6.0)).with_min_x(rect.left() + 92.0);
    let bar = bar.with_max_x(rect.right() - 52.0);
    painter.rect_filled(bar, 3.0, theme::STAGE);
    if share > 0.0 {
        let filled = bar.with_max_x(bar.left() + (bar.width() * share.min(1.0)).max(3.0));
        painter.rect_filled(filled, 3.0, colour(theme::GREEN));
    }
}
