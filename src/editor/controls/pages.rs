//! The Sound and Keys pages, and the mixer under them.

use egui::{Align2, Color32, Rect, Role, Sense, Ui, WidgetInfo, pos2, vec2};

use super::column::Column;
use super::visible::{Control, Section};
use crate::editor::widgets::{self, Icon};
use crate::editor::{status, theme};
use crate::instrument::{Group, Param};

const KNOBS: [(Section, &str); 6] = [
    (Section::Macros, "Macros"),
    (Section::Bow, "Bow"),
    (Section::Strike, "Pluck and strike"),
    (Section::Tone, "Tone"),
    (Section::Coupling, "Coupling"),
    (Section::Player, "Player"),
];

impl Column<'_> {
    /// The controls that shape this instrument.
    pub(in crate::editor) fn sound(&mut self, ui: &mut Ui) {
        let (visible, width) = (self.visible, ui.available_width());
        if let Some((follow, pedals)) = visible.of(Section::Pedals).split_last() {
            widgets::heading(ui, "Pedals");
            self.pedals(ui, pedals);
            self.switch(ui, follow, width);
        }
        KNOBS.into_iter().for_each(|(section, title)| self.section(ui, section, title));
        if let Some((latch, strings)) = visible.of(Section::Wheel).split_last() {
            widgets::heading(
                ui,
                if strings.is_empty() { "Drones" } else { "Strings on the wheel" },
            );
            if !strings.is_empty() {
                let each = (width + 4.0) / strings.len() as f32 - 4.0;
                ui.horizontal(|ui| {
                    ui.spacing_mut().item_spacing.x = 4.0;
                    strings.iter().for_each(|string| self.switch(ui, string, each));
                });
            }
            self.switch(ui, latch, width);
        }
        visible.of(Section::Room).into_iter().for_each(|room| self.choice(ui, room));
    }

    /// How keys and controllers are taken.
    pub(in crate::editor) fn keys(&mut self, ui: &mut Ui) {
        let visible = self.visible;
        visible.of(Section::Notes).into_iter().for_each(|control| self.choice(ui, control));
        self.knobs(ui, &visible.of(Section::Playing));
        self.section(ui, Section::Pitch, "Pitch");
    }

    /// Whether to follow an MTS-ESP master and an MPE controller, and what has come of each.
    pub(in crate::editor) fn protocols(&mut self, ui: &mut Ui) {
        for control in self.visible.of(Section::Protocols) {
            self.choice(ui, control);
            match control.param {
                Param::MtsEsp => status::mts_esp(ui, self.session),
                _ => status::mpe(ui, self.session),
            }
        }
    }

    /// A fader and a meter for each group that is heard.
    pub(in crate::editor) fn mixer(&mut self, ui: &mut Ui) {
        ui.label(widgets::capitals("Mix", theme::QUIET));
        ui.spacing_mut().item_spacing.y = 3.0;
        for control in self.visible.of(Section::Mix) {
            let picture = self.session.remote.picture();
            let level = match Group::ALL.iter().position(|group| group.level() == control.param) {
                Some(_) if picture.snapshot.is_silent => Some(0.0),
                Some(group) => Some(picture.snapshot.levels[group]),
                None => (control.param == Param::Output).then_some(picture.peak),
            };
            self.dial(control, |dial| dial.fader(ui, level));
        }
    }

    fn section(&mut self, ui: &mut Ui, section: Section, title: &str) {
        let controls = self.visible.of(section);
        if !controls.is_empty() {
            widgets::heading(ui, title);
            self.knobs(ui, &controls);
        }
    }

    /// Each pedal is a column of three notches, with flat at the top as on a harp.
    fn pedals(&mut self, ui: &mut Ui, pedals: &[&Control]) {
        let notches = [("flat", Icon::Flat), ("natural", Icon::Natural), ("sharp", Icon::Sharp)];
        let (_, rect) = ui.allocate_space(vec2(ui.available_width(), 82.0));
        let pitch = (rect.width() - 6.0) / 7.0;
        for (column, &pedal) in pedals.iter().enumerate() {
            let (letter, help) = (&pedal.label, self.whole_help(pedal));
            let left = rect.left() + column as f32 * pitch + if column < 3 { 0.0 } else { 10.0 };
            let slot = Rect::from_min_size(pos2(left, rect.top() + 17.0), vec2(pitch - 4.0, 64.0));
            ui.painter().rect_filled(slot, theme::CORNER, theme::RAISED);
            let place = (pos2(slot.center().x, rect.top()), Align2::CENTER_TOP);
            widgets::text(ui.painter(), place, letter, (theme::SMALL, theme::QUIET), pitch);
            for (index, (name, icon)) in notches.into_iter().enumerate() {
                let corner = slot.min + vec2(2.0, 2.0 + 20.0 * index as f32);
                let cell = Rect::from_min_size(corner, vec2(slot.width() - 4.0, 20.0));
                let response = ui.interact(cell, ui.scope_id().with((letter, index)), Sense::CLICK);
                let is_chosen = self.session.value(pedal.param) as usize == index;
                response.widget_info(|| {
                    let name = format!("{}: {name}", pedal.name);
                    WidgetInfo::selected(Role::RadioButton, true, is_chosen, name)
                });
                let ink = widgets::plate(ui, &response, Color32::TRANSPARENT, is_chosen);
                icon.paint(ui.painter(), cell.center(), if is_chosen { ink } else { theme::FAINT });
                if response.clicked() {
                    self.choose(pedal.param, index, &response);
                }
                response.on_hover_text(&help);
            }
            self.stepped_menu(ui, pedal, slot);
        }
    }
}
