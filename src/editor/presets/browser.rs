//! The list of sounds, which takes the stage's place while it is open.

use egui::{Frame, Key, Margin, Modifiers, Panel, ScrollArea, TextEdit, Ui, vec2};

use super::filter::{self, FAVOURITES, Filter};
use super::library::{Origin, USER};
use super::row::{self, Request};
use super::{IMPORTED, Presets};
use crate::editor::history::Change;
use crate::editor::session::Session;
use crate::editor::theme;
use crate::editor::undo::{self, COMMAND};
use crate::editor::widgets::{self, Icon};
use crate::runtime::Command;

/// The rows that Page Up and Page Down move by.
const PAGE: isize = 10;

impl Presets {
    pub(in crate::editor) fn browser(&mut self, ui: &mut Ui, session: &mut Session) {
        let before = self.filter.clone();
        if !self.has_dialog() && !egui::Popup::is_any_open(ui.ctx()) {
            self.follow_keys(ui, session);
        }
        ui.horizontal(|ui| self.top_bar(ui, session));
        ui.add_space(4.0);
        let side = Panel::left("categories").resizable(false).exact_size(140.0);
        let side = side.show_separator_line(false).frame(Frame::NONE);
        side.show(ui, |ui| ScrollArea::vertical().show(ui, |ui| self.categories(ui)));
        Frame::NONE.inner_margin(Margin { left: 12, ..Default::default() }).show(ui, |ui| {
            if self.filter != before {
                self.refilter();
            }
            let tags = ScrollArea::vertical().id_salt("tags").max_height(72.0);
            tags.min_scrolled_height(0.0).show(ui, |ui| self.tags(ui));
            let mut list = ScrollArea::vertical().id_salt("sounds").auto_shrink(false);
            if self.filter != before {
                (list, self.must_reveal) = (list.vertical_scroll_offset(0.0), false);
                (self.cursor, self.must_focus) = (None, true);
                self.refilter();
                ui.ctx().request_repaint();
            }
            list.show(ui, |ui| self.sounds(ui, session));
        });
    }

    fn top_bar(&mut self, ui: &mut Ui, session: &mut Session) {
        // Tab steps through the categories, so it must not move the focus.
        let field = TextEdit::singleline(&mut self.filter.search).lock_focus(true);
        let field = field.hint_text("Search").margin(vec2(8.0, 5.0)).desired_width(220.0);
        let field = ui.add(field.background_color(theme::RAISED)).accessible_name("Search");
        if self.dialog.is_none() && std::mem::take(&mut self.must_focus) && !field.has_focus() {
            widgets::select_all(ui.ctx(), field.id, &self.filter.search);
            field.request_focus();
        }
        self.has_keys = field.has_focus();
        field.on_hover_text(format!(
            "Up and Down try each sound, and Enter keeps it. Tab changes the category. \
             {COMMAND}+Enter plays the demo, and {COMMAND}+D makes a favourite."
        ));
        if self.filter != Filter::default() {
            let help = "Clears the search, the category and the tags.";
            if ui.button("Show all").on_hover_text(help).clicked() {
                self.filter = Filter::default();
            }
        }
        widgets::from_right(ui, |ui| {
            if widgets::icon_button(ui, Icon::Close, "Close the browser", true).clicked() {
                self.is_browsing = false;
            }
            let help = "Adds an instrument file to your presets, or loads a tuning.";
            if ui.button("Import…").on_hover_text(help).clicked() {
                self.ask_for_file("Import an instrument or tuning", IMPORTED);
            }
            undo::buttons(ui, session);
            let count = self.shown.len();
            let text = format!("{count} sound{}", if count == 1 { "" } else { "s" });
            widgets::caption(ui, &text, (theme::SMALL, theme::QUIET));
        });
    }

    /// Takes the browser's keys before the search field can.
    fn follow_keys(&mut self, ui: &Ui, session: &mut Session) {
        let count = |modifiers, key| ui.input_mut(|i| i.count_and_consume_key(modifiers, key));
        let plain = |key| count(Modifiers::NONE, key) as isize;
        // Escape in another field only cancels the typing there.
        if self.has_keys && plain(Key::Escape) > 0 {
            self.is_browsing = false;
        }
        if !self.has_keys {
            return;
        }
        let tabs = -(count(Modifiers::SHIFT, Key::Tab) as isize) + plain(Key::Tab);
        if tabs != 0 {
            let all = filter::categories(&self.entries);
            let own = all.iter().position(|name| *name == self.filter.category).unwrap_or(0);
            let next = (own as isize + tabs).rem_euclid(all.len() as isize);
            self.filter.category = all[next as usize].to_owned();
        }
        let rows = plain(Key::ArrowDown) - plain(Key::ArrowUp)
            + PAGE * (plain(Key::PageDown) - plain(Key::PageUp));
        let mut place = self.place(session);
        if rows != 0 && !self.shown.is_empty() {
            let moved = place.map_or(0, |place| place.saturating_add_signed(rows));
            let moved = moved.min(self.shown.len() - 1);
            if place.replace(moved) != Some(moved) {
                self.act(session, self.shown[moved], Request::Load);
            }
            self.must_reveal = true;
        }
        if count(Modifiers::COMMAND, Key::Enter) > 0 {
            session.send(Command::Demo(session.remote.picture().demo.is_none()));
        }
        let request = match () {
            () if count(Modifiers::COMMAND, Key::D) > 0 => Request::Star,
            () if count(Modifiers::COMMAND, Key::E) > 0 => Request::Edit,
            () if plain(Key::Enter) > 0 => Request::LoadAndClose,
            () => return,
        };
        if let Some(&index) = self.shown.get(place.unwrap_or(0)) {
            self.act(session, index, request);
        }
    }

    /// The row that the keys move from: the last one tried, or else the sound that is playing. After
    /// a search there is none, so that they start from the best match.
    fn place(&self, session: &Session) -> Option<usize> {
        let tried =
            self.entries.iter().position(|entry| Some(&entry.origin) == self.cursor.as_ref());
        let playing = self.current(session).filter(|_| !self.filter.is_searching());
        self.shown.iter().position(|&index| Some(index) == tried.or(playing))
    }

    fn categories(&mut self, ui: &mut Ui) {
        ui.spacing_mut().item_spacing.y = 1.0;
        let mut heading = None;
        for name in filter::categories(&self.entries) {
            let first = self.entries.iter().find(|entry| entry.category == name);
            let own = first.and_then(|entry| match entry.origin {
                Origin::Factory { slot: Some(_), .. } => Some("Instruments"),
                Origin::Factory { slot: None, .. } => Some("Presets"),
                Origin::File(_) => None,
            });
            if let Some(title) = own.filter(|_| std::mem::replace(&mut heading, own) != own) {
                widgets::heading(ui, title);
                ui.add_space(2.0);
            }
            if row::category(ui, name, self.filter.category == name).clicked() {
                self.filter.category = name.to_owned();
            }
        }
    }

    fn tags(&mut self, ui: &mut Ui) {
        let offered =
            self.filter.offered_tags(self.shown.iter().map(|&index| &self.entries[index]));
        ui.spacing_mut().interact_size.y = 20.0;
        ui.horizontal_wrapped(|ui| {
            ui.spacing_mut().item_spacing = vec2(4.0, 4.0);
            for (tag, count) in offered {
                let chip = row::tag(ui, &tag, self.filter.tags.contains(&tag));
                if chip.on_hover_text(format!("{count} of these")).clicked() {
                    self.filter.toggle_tag(&tag);
                }
            }
        });
    }

    fn sounds(&mut self, ui: &mut Ui, session: &mut Session) {
        ui.spacing_mut().item_spacing.y = 2.0;
        let (current, place) = (self.current(session), self.place(session));
        let (mut heading, mut asked) = (None, None);
        for (row, &index) in self.shown.iter().enumerate() {
            let entry = &self.entries[index];
            if !self.filter.is_searching()
                && heading.replace(&entry.category) != Some(&entry.category)
            {
                widgets::heading(ui, &entry.category);
                ui.add_space(4.0);
            }
            let is_favourite = self.favourites.has(&entry.origin);
            let (rect, request) = row::sound(ui, entry, current == Some(index), is_favourite);
            asked = request.map(|request| (index, request)).or(asked);
            if row == place.unwrap_or(0) && self.has_keys {
                let stroke = (1.0, theme::CYAN.gamma_multiply(0.6));
                ui.painter().rect_stroke(rect, theme::CORNER, stroke, egui::StrokeKind::Inside);
            }
            if Some(row) == place && std::mem::take(&mut self.must_reveal) {
                ui.scroll_to_rect(rect.expand2(vec2(0.0, 24.0)), None);
            }
        }
        ui.add_space(8.0);
        match (self.filter.category.as_str(), &self.folder) {
            _ if self.shown.is_empty() && self.filter.is_searching() => {
                widgets::note(
                    ui,
                    format!("Nothing in {} matches the search.", self.filter.category),
                );
            }
            (FAVOURITES, _) => widgets::note(ui, "Click the star beside a sound to keep it here."),
            (USER, Some(folder)) => {
                let folder = folder.display();
                widgets::note(ui, format!("Save as and Import keep your presets in {folder}"));
            }
            _ => {}
        }
        if let Some((index, request)) = asked {
            self.act(session, index, request);
            ui.ctx().request_repaint();
        }
    }

    fn act(&mut self, session: &mut Session, index: usize, request: Request) {
        let origin = self.entries[index].origin.clone();
        let outcome = match request {
            // Loading it again would undo what has been done to it since.
            Request::LoadAndClose if self.current(session) == Some(index) => Ok(()),
            Request::Load | Request::LoadAndClose => {
                let outcome = self.load(session, origin.clone(), Change::Load);
                self.cursor = Some(origin);
                outcome
            }
            Request::Star => self.favourites.set(&origin, !self.favourites.has(&origin)),
            Request::Edit | Request::Bin => return self.ask_about(index, request == Request::Bin),
        };
        self.is_browsing &= request != Request::LoadAndClose || outcome.is_err();
        self.refilter();
        outcome.unwrap_or_else(|error| session.report(error));
    }
}
