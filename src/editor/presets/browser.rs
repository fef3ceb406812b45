//! The list of instruments, which takes the stage's place while it is open.

use egui::{Frame, Panel, ScrollArea, Ui};

use super::library::{Entry, USER};
use super::{IMPORTED, Presets};
use crate::editor::history::Change;
use crate::editor::session::Session;
use crate::editor::undo;
use crate::editor::widgets::{self, Icon};

const ALL: &str = "All";

impl Presets {
    pub(in crate::editor) fn browser(&mut self, ui: &mut Ui, session: &mut Session) {
        ui.horizontal(|ui| {
            widgets::field(ui, &mut self.search, "Search", 220.0);
            widgets::from_right(ui, |ui| {
                if widgets::icon_button(ui, Icon::Close, "Close the browser", true).clicked() {
                    self.is_browsing = false;
                }
                let help = "Adds an instrument file to your presets, or loads a tuning.";
                if ui.button("Import…").on_hover_text(help).clicked() {
                    self.ask_for_file("Import an instrument or tuning", IMPORTED);
                }
                undo::buttons(ui, session);
            });
        });
        ui.add_space(4.0);
        let side = Panel::left("categories").resizable(false).exact_size(140.0);
        let side = side.show_separator_line(false).frame(Frame::NONE);
        side.show(ui, |ui| ScrollArea::vertical().show(ui, |ui| self.categories(ui)));
        let margin = egui::Margin { left: 12, ..Default::default() };
        Frame::NONE.inner_margin(margin).show(ui, |ui| {
            let list = ScrollArea::vertical().id_salt(&self.category).auto_shrink(false);
            list.show(ui, |ui| self.instruments(ui, session));
        });
    }

    fn categories(&mut self, ui: &mut Ui) {
        ui.spacing_mut().item_spacing.y = 2.0;
        let named = self.entries.iter().map(|entry| entry.category.as_str());
        let mut names: Vec<_> = [ALL].into_iter().chain(named).chain([USER]).collect();
        names.dedup();
        for name in names {
            let category = (name != ALL).then(|| name.to_owned());
            if widgets::row(ui, name, "", self.category == category).clicked() {
                self.category = category;
            }
        }
    }

    fn instruments(&mut self, ui: &mut Ui, session: &mut Session) {
        ui.spacing_mut().item_spacing.y = 2.0;
        let search = self.search.to_lowercase();
        let is_shown = |entry: &Entry| {
            let text = format!("{} {} {}", entry.name, entry.category, entry.description);
            self.category.as_ref().is_none_or(|category| *category == entry.category)
                && search.split_whitespace().all(|word| text.to_lowercase().contains(word))
        };
        let (current, mut heading, mut chosen) = (self.current(session), None, None);
        for (index, entry) in self.entries.iter().enumerate().filter(|(_, entry)| is_shown(entry)) {
            if heading.replace(&entry.category) != Some(&entry.category) {
                widgets::heading(ui, &entry.category);
                ui.add_space(4.0);
            }
            let row = widgets::row(ui, &entry.name, &entry.description, current == Some(index));
            if current == Some(index) && std::mem::take(&mut self.must_reveal) {
                row.scroll_to_me(None);
            }
            if row.double_clicked() && current == Some(index) {
                self.is_browsing = false;
            } else if row.clicked() {
                chosen = Some(entry.origin.clone());
            }
        }
        ui.add_space(8.0);
        if heading.is_none() && !search.trim().is_empty() {
            widgets::note(ui, "No instrument matches the search.");
        }
        if let Some(folder) =
            self.folder.as_ref().filter(|_| self.category.as_deref() == Some(USER))
        {
            widgets::note(
                ui,
                format!("Save as and Import keep your presets in {}", folder.display()),
            );
        }
        if let Some(Err(error)) = chosen.map(|origin| self.load(session, origin, Change::Load)) {
            session.report(error);
        }
    }
}
