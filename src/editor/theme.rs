//! Colours, type and spacing.

use egui::{
    Color32, Context, CornerRadius, FontId, Margin, Shadow, Stroke, TextStyle, Theme, vec2,
};

use crate::instrument::Group;

pub(super) const STAGE: Color32 = Color32::from_rgb(0x0d, 0x10, 0x15);
pub(super) const PANEL: Color32 = Color32::from_rgb(0x15, 0x19, 0x20);
pub(super) const RAISED: Color32 = Color32::from_rgb(0x20, 0x26, 0x30);
pub(super) const HOVERED: Color32 = Color32::from_rgb(0x2b, 0x33, 0x40);
pub(super) const SELECTED: Color32 = Color32::from_rgb(0x39, 0x45, 0x57);
pub(super) const RULE: Color32 = Color32::from_rgb(0x25, 0x2b, 0x36);
pub(super) const BRIGHT: Color32 = Color32::from_rgb(0xf4, 0xf7, 0xfb);
pub(super) const TEXT: Color32 = Color32::from_rgb(0xd3, 0xd9, 0xe3);
pub(super) const QUIET: Color32 = Color32::from_rgb(0x97, 0xa1, 0xb2);
pub(super) const FAINT: Color32 = Color32::from_rgb(0x56, 0x60, 0x70);

pub(super) const CYAN: Color32 = Color32::from_rgb(0x4f, 0xdc, 0xee);
pub(super) const PURPLE: Color32 = Color32::from_rgb(0xb0, 0x8c, 0xff);
pub(super) const GREEN: Color32 = Color32::from_rgb(0x86, 0xdf, 0x9b);
pub(super) const ORANGE: Color32 = Color32::from_rgb(0xff, 0x9d, 0x45);
pub(super) const YELLOW: Color32 = Color32::from_rgb(0xff, 0xdc, 0x55);
pub(super) const RED: Color32 = Color32::from_rgb(0xff, 0x70, 0x6b);
/// Whatever modulates, or is modulated.
pub(super) const PINK: Color32 = Color32::from_rgb(0xff, 0x7e, 0xc8);
pub(super) const STEEL: Color32 = Color32::from_rgb(0xa9, 0xbb, 0xd6);

pub(super) const SMALL: FontId = FontId::proportional(11.5);
pub(super) const BODY: FontId = FontId::proportional(13.0);
pub(super) const LARGE: FontId = FontId::proportional(16.0);

/// The height of a button.
pub(super) const ROW: f32 = 26.0;
pub(super) const CORNER: f32 = 5.0;

pub(super) fn colour(group: Group) -> Color32 {
    match group {
        Group::Bowed => CYAN,
        Group::Drone => Color32::from_rgb(0x4a, 0xb4, 0xe6),
        Group::Plucked => PURPLE,
        Group::Hammered => Color32::from_rgb(0xd0, 0x8e, 0xf5),
        Group::Sympathetic => GREEN,
        Group::Plate => STEEL,
    }
}

/// What a group is called, wherever its colour is used.
pub(super) fn title(group: Group) -> &'static str {
    match group {
        Group::Bowed => "Bowed",
        Group::Drone => "Drones",
        Group::Plucked => "Plucked",
        Group::Hammered => "Hammered",
        Group::Sympathetic => "Sympathetic",
        Group::Plate => "Body",
    }
}

/// A name with a capital first letter, and spaces for underscores.
pub(super) fn sentence(name: &str) -> String {
    let mut letters = name.chars().map(|letter| if letter == '_' { ' ' } else { letter });
    letters.next().into_iter().flat_map(char::to_uppercase).chain(letters).collect()
}

pub(super) fn install(context: &Context) {
    context.set_theme(Theme::Dark);
    // egui's shortcuts for the zoom are the host's, and would pass its limits.
    context.options_mut(|options| options.zoom_with_keyboard = false);
    // A field is then read before a press on the stage selects something else.
    context.options_mut(|options| {
        options.input_options.surrender_focus_on = egui::SurrenderFocusOn::Presses
    });
    context.all_styles_mut(|style| {
        let fonts = [
            (TextStyle::Small, SMALL),
            (TextStyle::Body, BODY),
            (TextStyle::Button, BODY),
            (TextStyle::Heading, LARGE),
        ];
        style.text_styles.extend(fonts);
        style.interaction.selectable_labels = false;
        style.interaction.tooltip_delay = 0.4;
        let spacing = &mut style.spacing;
        spacing.item_spacing = vec2(6.0, 6.0);
        spacing.button_padding = vec2(11.0, 4.0);
        spacing.interact_size = vec2(ROW, ROW);
        spacing.tooltip_width = 280.0;
        spacing.menu_margin = Margin::same(8);
        // A bar that always shows is the sign that there is more.
        (spacing.scroll.dormant_handle_opacity, spacing.scroll.floating_width) = (0.3, 4.0);

        let visuals = &mut style.visuals;
        (visuals.panel_fill, visuals.window_fill, visuals.extreme_bg_color) =
            (PANEL, RAISED, STAGE);
        visuals.window_stroke = Stroke::new(1.0, SELECTED);
        visuals.popup_shadow =
            Shadow { offset: [0, 6], blur: 20, spread: 0, color: Color32::from_black_alpha(130) };
        visuals.weak_text_color = Some(QUIET);
        visuals.selection.bg_fill = SELECTED;
        visuals.selection.stroke = Stroke::new(1.0, BRIGHT);
        visuals.text_cursor.stroke = Stroke::new(1.5, CYAN);
        // A blinking cursor would keep a still window repainting.
        visuals.text_cursor.blink = false;
        let widgets = &mut visuals.widgets;
        for (state, fill, text) in [
            (&mut widgets.noninteractive, PANEL, TEXT),
            (&mut widgets.inactive, RAISED, TEXT),
            (&mut widgets.hovered, HOVERED, BRIGHT),
            (&mut widgets.active, SELECTED, BRIGHT),
            (&mut widgets.open, HOVERED, BRIGHT),
        ] {
            (state.bg_fill, state.weak_bg_fill, state.expansion) = (fill, fill, 0.0);
            (state.fg_stroke, state.bg_stroke) = (Stroke::new(1.2, text), Stroke::NONE);
            state.corner_radius = CornerRadius::from(CORNER);
        }
        widgets.noninteractive.bg_stroke = Stroke::new(1.0, RULE);
    });
}
