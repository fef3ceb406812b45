//! The rows that the inspector is made of. Each shows the problem with its own value under it.

pub(super) mod faders;

use egui::{Align2, FontId, RichText, Sense, TextEdit, Ui, vec2};

use crate::Error;
use crate::editor::stash::{Stash, Value};
use crate::editor::theme;
use crate::editor::widgets::{self, Segment};
use crate::instrument::keys::KeySpec;
use crate::instrument::keywords::Word;

/// The width of a row's label, in points. A fader's label is as wide.
const LABEL_WIDTH: f32 = 80.0;
pub(super) const ROW: f32 = 22.0;

/// A row's label, its key in an instrument file, and what it does.
#[derive(Clone, Copy)]
pub(super) struct Field<'a>(pub(super) &'a str, pub(super) &'a str, pub(super) &'a str);

impl From<&KeySpec> for Field<'_> {
    fn from(key: &KeySpec) -> Self {
        Self(key.label, key.name, key.help)
    }
}

impl<'a> Field<'a> {
    /// The field of one of several rows that a key has.
    pub(super) fn labelled(self, label: &'a str) -> Self {
        Self(label, self.1, self.2)
    }

    /// Shows the problems of another key, or with `""` of none.
    pub(super) fn keyed(self, key: &'a str) -> Self {
        Self(self.0, key, self.2)
    }
}

/// What was typed into a row and could not be read.
#[derive(Clone)]
pub(super) struct InputError {
    row: String,
    typed: String,
    cause: String,
}

pub(super) struct Form<'a> {
    pub(super) ui: &'a mut Ui,
    /// What is wrong with this entry.
    pub(super) problem: Option<&'a Error>,
    pub(super) input_error: &'a mut Option<InputError>,
    /// Set when a fader is dragged.
    pub(super) is_sliding: &'a mut bool,
    pub(super) stash: &'a mut Stash,
    /// How this entry's keys in the stash begin.
    pub(super) owner: String,
    /// The section's title, which begins the name of each of its rows, and the path of its table
    /// within the entry.
    pub(super) section: (String, Vec<&'static str>),
}

/// A message for a file's author, as it reads beside a control.
pub(super) fn plain(cause: &str) -> String {
    format!("{}.", theme::sentence(&cause.replace('`', "")).trim_end_matches('.'))
}

impl Form<'_> {
    pub(super) fn heading(&mut self, title: &str) {
        widgets::heading(self.ui, title);
        self.section = (title.to_owned(), Vec::new());
    }

    /// Draws a section for what lies within a key.
    pub(super) fn nested(&mut self, key: &KeySpec, draw: impl FnOnce(&mut Self)) {
        widgets::heading(self.ui, key.label);
        let path = self.section.1.iter().copied().chain([key.name]).collect();
        let outer = std::mem::replace(&mut self.section, (key.label.to_owned(), path));
        draw(self);
        self.section = outer;
    }

    pub(super) fn note(&mut self, text: impl Into<String>) {
        widgets::note(self.ui, text);
    }

    fn name(&self, label: &str) -> String {
        match self.section.0.as_str() {
            "" => label.to_owned(),
            title => format!("{title}: {}", label.trim()),
        }
    }

    /// Where the stash keeps something of this entry and section.
    pub(super) fn key(&self, name: &str) -> String {
        format!("{}: {}", self.owner, self.name(name))
    }

    /// Sets aside the value that goes with one choice of a menu, and returns the one that went with
    /// the new choice when that was last left.
    pub(super) fn exchange<T: Value>(
        &mut self,
        menu: &str,
        [old, new]: [&str; 2],
        own: T,
    ) -> Option<T> {
        self.stash.put(&self.key(&format!("{menu} {old}")), own);
        self.stash.get(&self.key(&format!("{menu} {new}")))
    }

    /// Changes a value because a switch has moved. If the value is as the switch's last move left it,
    /// that move is reversed instead.
    pub(super) fn flip<T: Value>(
        &mut self,
        switch: &str,
        is_on: bool,
        value: &mut T,
        to: impl FnOnce(&mut T),
    ) {
        let [key, opposite] = [is_on, !is_on].map(|state| self.key(&format!("{switch} {state}")));
        if !self.stash.restore(&opposite, value) {
            let before = value.clone();
            to(value);
            self.stash.note_change(&key, before, value);
        }
    }

    fn error_text(&self, Field(label, key, _): Field) -> Option<String> {
        let input_error = self.input_error.as_ref().filter(|own| own.row == self.name(label));
        let is_here = |problem: &&Error| {
            let keys = problem.place().split(", ").filter_map(|step| step.strip_prefix('`'));
            let own = self.section.1.iter().copied().chain([key]);
            !key.is_empty() && keys.map(|key| key.trim_end_matches('`')).eq(own)
        };
        let cause = input_error.map(|own| own.cause.as_str());
        cause.or(self.problem.filter(is_here).map(Error::cause)).map(plain)
    }

    /// Draws a row, given its name and its label's colour, and then what is wrong with it.
    fn row<R>(&mut self, field: Field, draw: impl FnOnce(&mut Ui, &str, egui::Color32) -> R) -> R {
        let (error_text, name) = (self.error_text(field), self.name(field.0));
        let shown =
            draw(self.ui, &name, if error_text.is_some() { theme::RED } else { theme::STEEL });
        if let Some(error_text) = error_text {
            let text = RichText::new(error_text).size(12.0).color(theme::RED);
            let label = self.ui.add(egui::Label::new(text).wrap());
            let (id, pass) =
                (self.ui.scope_id().with((name, "trouble")), self.ui.ctx().cumulative_pass_nr());
            // It is brought into view when it first shows, and may be scrolled away after that.
            if self.ui.data(|data| data.get_temp::<u64>(id)).is_none_or(|last| last + 1 < pass) {
                label.scroll_to_me(None);
            }
            self.ui.data_mut(|data| data.insert_temp(id, pass));
        }
        shown
    }

    /// A row with its label on the left. `control` gets the rest of it.
    fn labelled<R>(
        &mut self,
        field: Field,
        control: impl FnOnce(&mut Ui, &str, egui::Rect) -> R,
    ) -> R {
        self.row(field, |ui, name, ink| {
            let (_, rect) = ui.allocate_space(vec2(ui.available_width(), ROW));
            let (label, rest) = rect.split_left_right_at_x(rect.left() + LABEL_WIDTH);
            let place = (label.left_center(), Align2::LEFT_CENTER);
            widgets::text(ui.painter(), place, field.0, (FontId::proportional(12.0), ink), 78.0);
            let id = ui.scope_id().with((name, "label"));
            ui.interact(label, id, Sense::hover()).on_hover_text(field.2);
            control(ui, name, rest)
        })
    }

    fn accept_typed<T>(
        &mut self,
        field: Field,
        typed: String,
        read: Result<T, String>,
    ) -> Option<T> {
        let row = self.name(field.0);
        *self.input_error =
            read.as_ref().err().map(|cause| InputError { row, typed, cause: cause.clone() });
        self.ui.ctx().request_repaint();
        read.ok()
    }

    /// A switch. Returns whether it is now on.
    pub(super) fn switch(&mut self, label: &str, help: &str, is_on: bool) -> bool {
        let (name, width) = (self.name(label), self.ui.available_width());
        is_on != widgets::switch(self.ui, label, &name, is_on, width).on_hover_text(help).clicked()
    }

    /// A switch for whether there is a value at all. It comes back on with the one that it had.
    pub(super) fn switch_for<T: Value>(
        &mut self,
        label: &str,
        help: &str,
        value: &mut Option<T>,
        default: T,
    ) {
        let is_on = self.switch(label, help, value.is_some());
        if is_on != value.is_some() {
            self.flip(label, is_on, value, |value| *value = is_on.then_some(default));
        }
    }

    /// Tabs for the ways in which the same thing can be said. Looking at one changes nothing.
    /// Returns the one that is open, if that is not the design's own.
    pub(super) fn tabs<T: Copy + PartialEq>(
        &mut self,
        all: &[(T, &str, &str)],
        own: T,
        open: &mut Option<T>,
    ) -> Option<T> {
        let is_other = |tab: &T| *tab != own && all.iter().any(|(offered, ..)| offered == tab);
        let shown = open.filter(is_other);
        *open = self.segments(all, shown.unwrap_or(own)).or(shown).filter(is_other);
        *open
    }

    /// Says that a tab's values are not yet the design's, and what would be lost if they were.
    /// Returns whether the user asked for them as they stand.
    pub(super) fn preview(&mut self, loss: Option<String>) -> bool {
        self.note("These values are not in use until you change one.");
        if let Some(loss) = loss {
            self.warn(loss);
        }
        self.button("Use these values", "Puts them in place of those on the other tab.")
    }

    pub(super) fn button(&mut self, label: &str, help: &str) -> bool {
        let (name, size) = (self.name(label), vec2(self.ui.available_width(), theme::ROW));
        let button = self.ui.add_sized(size, egui::Button::new(label));
        button.accessible_name(name).on_hover_text(help).clicked()
    }

    /// A line of news, with a button beside it that works while there is something to put right.
    pub(super) fn offer(&mut self, news: &str, is_amiss: bool, label: &str, help: &str) -> bool {
        let name = self.name(label);
        widgets::from_right(self.ui, |ui| {
            let button = ui.add_enabled(is_amiss, egui::Button::new(label)).accessible_name(name);
            let ink = if is_amiss { theme::YELLOW } else { theme::QUIET };
            let news = egui::Label::new(RichText::new(news).size(12.0).color(ink));
            ui.with_layout(egui::Layout::left_to_right(egui::Align::Center), |ui| ui.add(news));
            button.on_hover_text(help).clicked()
        })
    }

    /// A paragraph on something that the user probably did not intend.
    pub(super) fn warn(&mut self, text: impl Into<String>) {
        let text = RichText::new(text).size(12.0).color(theme::YELLOW);
        self.ui.add(egui::Label::new(text).wrap());
    }

    /// A row of alternatives, each with its name and help. Returns a newly chosen one.
    pub(super) fn segments<T: Copy + PartialEq>(
        &mut self,
        all: &[(T, &str, &str)],
        own: T,
    ) -> Option<T> {
        let chosen = all.iter().position(|(value, ..)| *value == own).unwrap_or(usize::MAX);
        let segments: Vec<_> = all.iter().map(|&(_, name, help)| Segment { name, help }).collect();
        let width = self.ui.available_width();
        let (index, _) = widgets::segments(self.ui, &self.section.0, &segments, chosen, width)?;
        (index != chosen).then(|| all[index].0)
    }

    /// A drop-down list of values, each with its name and help. Returns the one that was clicked.
    pub(super) fn menu<T: Clone, S: AsRef<str>>(
        &mut self,
        field: Field,
        all: &[(T, S, &str)],
        is_chosen: impl Fn(&T) -> bool,
    ) -> Option<T> {
        self.labelled(field, |ui, name, rect| {
            let chosen = all.iter().filter(|(value, ..)| is_chosen(value));
            let shown = chosen.map(|(_, name, _)| name.as_ref()).collect::<Vec<_>>().join(", ");
            let mut clicked = None;
            widgets::drop_down(ui, rect, (name, field.2), &shown, |ui| {
                for (value, name, help) in all {
                    if widgets::option(ui, field.0, name.as_ref(), help, is_chosen(value)) {
                        clicked = Some(value.clone());
                    }
                }
            });
            clicked
        })
    }

    /// As `menu`, where one value is chosen. Returns a different one.
    pub(super) fn choice<T: Clone + PartialEq, S: AsRef<str>>(
        &mut self,
        field: Field,
        all: &[(T, S, &str)],
        own: &T,
    ) -> Option<T> {
        self.menu(field, all, |value| value == own).filter(|value| value != own)
    }

    /// A text field, which is read when it is left. `hint` shows while it is empty.
    pub(super) fn text<T>(
        &mut self,
        field: Field,
        (shown, hint): (&str, &str),
        read: impl FnOnce(&str) -> Result<T, String>,
    ) -> Option<T> {
        let refused = self.input_error.as_ref().filter(|own| own.row == self.name(field.0));
        let shown = refused.map_or(shown, |own| &own.typed).to_owned();
        let typed = self.labelled(field, |ui, name, rect| {
            let id = ui.scope_id().with((name, "text"));
            let begun = ui.data_mut(|data| data.remove_temp::<String>(id));
            let mut text = begun.clone().unwrap_or_else(|| shown.clone());
            let edit = TextEdit::singleline(&mut text).id(id).hint_text(hint.to_owned());
            let edit = edit.margin(vec2(8.0, 3.0)).background_color(theme::RAISED);
            let response = ui.place(rect, edit).accessible_name(name).on_hover_text(field.2);
            if response.has_focus() {
                ui.data_mut(|data| data.insert_temp(id, text));
                return None;
            }
            let is_cancelled = ui.input(|input| input.key_pressed(egui::Key::Escape));
            (begun.is_some() && !is_cancelled && text != shown).then_some(text)
        })?;
        let read = read(typed.trim());
        self.accept_typed(field, typed, read)
    }
}

/// An option for a menu, named and explained as its word is.
pub(super) fn option<T>(value: T, word: &Word) -> (T, String, &'static str) {
    (value, word.title(), word.help)
}

/// Options for a menu, from the words of a file.
pub(super) fn worded<T: TryFrom<String>>(words: &[Word]) -> Vec<(T, String, &'static str)> {
    let read = |word: &Word| Some(option(word.text.to_owned().try_into().ok()?, word));
    words.iter().filter_map(read).collect()
}
