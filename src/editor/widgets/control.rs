//! What every control shares: its right-click menu, and its look while it does nothing.

use egui::{
    Align, Id, Layout, Order, Popup, PopupCloseBehavior, PopupKind, Rect, RectAlign, Role,
    ScrollArea, Sense, SetOpenCommand, Ui, Vec2, WidgetInfo,
};

const MENU_WIDTH: f32 = 256.0;
/// Points that the tallest menu leaves above and below it.
const MENU_MARGIN: f32 = 24.0;
const DIMMED_OPACITY: f32 = 0.36;

/// Opens a menu at a right-click within `rect`, to the left of it so that the control can be watched. It
/// stays open until a click elsewhere, or `Ui::close`.
pub(in crate::editor) fn context_menu(ui: &Ui, id: Id, rect: Rect, contents: impl FnOnce(&mut Ui)) {
    // Only one menu is open at a time, so a control within one has none of its own.
    if ui.layer_id().order == Order::Foreground {
        return;
    }
    let is_asked =
        ui.input(|input| input.pointer.secondary_clicked()) && ui.rect_contains_pointer(rect);
    Popup::new(id.with("menu"), ui.ctx().clone(), rect, ui.layer_id())
        .kind(PopupKind::Menu)
        .align(RectAlign::LEFT_START)
        .align_alternatives(&[])
        .layout(Layout::top_down(Align::Min))
        .open_memory(is_asked.then_some(SetOpenCommand::Bool(true)))
        .close_behavior(PopupCloseBehavior::CloseOnClickOutside)
        .show(|ui| {
            ui.set_width(MENU_WIDTH);
            ui.spacing_mut().item_spacing.y = 1.0;
            let height = ui.ctx().content_rect().height() - 2.0 * MENU_MARGIN;
            ScrollArea::vertical()
                .max_height(height)
                .min_scrolled_height(height)
                .show(ui, contents);
        });
}

/// Draws a control, faintly if there is a `reason` why it does nothing. It can still be set.
pub(in crate::editor) fn dimmed<R>(
    ui: &mut Ui,
    name: &str,
    reason: Option<&str>,
    draw: impl FnOnce(&mut Ui) -> R,
) -> R {
    let opacity = ui.opacity();
    if let Some(reason) = reason {
        let (corner, id) = (ui.cursor().min, ui.scope_id().with((name, "dimmed")));
        ui.interact(Rect::from_min_size(corner, Vec2::ZERO), id, Sense::hover()).widget_info(
            || WidgetInfo::labeled(Role::Status, true, format!("{name} is dimmed. {reason}")),
        );
        ui.multiply_opacity(DIMMED_OPACITY);
    }
    let drawn = draw(ui);
    ui.set_opacity(opacity);
    drawn
}
