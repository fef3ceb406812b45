//! The name, description and tags of a user's preset, and what changing them does to its file.

use std::fs;
use std::path::Path;

use egui::Ui;
use toml_edit::{Array, DocumentMut, value};

use super::library::Entry;
use crate::Error;
use crate::editor::widgets;
use crate::instrument::{Design, Instrument, text};

#[derive(Clone, Debug)]
pub(super) struct Details {
    pub(super) name: String,
    description: String,
    /// With commas between them.
    tags: String,
}

impl Details {
    pub(super) fn new(name: &str, description: &str, tags: &[String]) -> Self {
        Self { name: name.to_owned(), description: description.to_owned(), tags: tags.join(", ") }
    }

    pub(super) fn of(entry: &Entry) -> Self {
        Self::new(&entry.name, &entry.description, &entry.tags)
    }

    /// Shows a field for each. Returns whether Enter was pressed in one.
    pub(super) fn show(&mut self, ui: &mut Ui) -> bool {
        let width = ui.available_width();
        let fields = [
            widgets::field(ui, &mut self.name, "Name", width),
            widgets::field(ui, &mut self.description, "Description", width),
            widgets::field(ui, &mut self.tags, "Tags, with commas between them", width),
        ];
        let is_entered = fields.iter().any(widgets::is_entered);
        // A press on one field takes the focus from another before it is given.
        if !ui.ctx().text_edit_focused() && !ui.input(|input| input.pointer.any_down()) {
            widgets::select_all(ui.ctx(), fields[0].id, &self.name);
            fields[0].request_focus();
        }
        is_entered
    }

    pub(super) fn applied(&self, instrument: &Instrument) -> Result<Instrument, Error> {
        Instrument::from_design(Design {
            title: self.name.trim().to_owned(),
            description: self.description.trim().to_owned(),
            tags: vec![self.tags.clone()],
            ..instrument.design().clone()
        })
    }

    /// Writes these into a preset's file, and gives it its new path, which no other preset may have.
    pub(super) fn write(&self, old: &Path, new: &Path) -> Result<(), Error> {
        if new != old && new.exists() && fs::canonicalize(new).ok() != fs::canonicalize(old).ok() {
            return Err(Error::new("You already have a preset with that name."));
        }
        let wanted = self.applied(&Instrument::load(old)?)?;
        let is_right = |text: &String| Instrument::from_toml(text).is_ok_and(|read| read == wanted);
        let kept = edited_in_place(&text::read(old)?, &wanted).filter(is_right);
        let text = kept.unwrap_or_else(|| wanted.to_toml());
        Instrument::from_toml(&text)?;
        text::write(old, &text, true)?;
        fs::rename(old, new).map_err(|error| text::io_error(new, &error))
    }
}

/// A file's text with the details of `wanted`, and with its author's comments and layout.
fn edited_in_place(text: &str, wanted: &Instrument) -> Option<String> {
    let mut file: DocumentMut = text.parse().ok()?;
    if !file.contains_key("instrument") {
        file["format"] = value(wanted.design().format);
    }
    file["title"] = value(wanted.title());
    file["description"] = value(wanted.description());
    match wanted.tags() {
        [] => _ = file.remove("tags"),
        tags => file["tags"] = value(Array::from_iter(tags)),
    }
    Some(file.to_string())
}

/// Moves a file to the system's bin.
pub(super) fn move_to_bin(path: &Path) -> Result<(), Error> {
    let delete = || {
        #[cfg_attr(not(target_os = "macos"), expect(unused_mut))]
        let mut bin = trash::TrashContext::new();
        // The other way asks the user to let the host control the Finder.
        #[cfg(target_os = "macos")]
        trash::macos::TrashContextExtMacos::set_delete_method(
            &mut bin,
            trash::macos::DeleteMethod::NsFileManager,
        );
        bin.delete(path).map_err(|error| error.to_string())
    };
    // On a thread of its own, since on Windows it sets up COM, which is the host's to do on this one.
    let outcome = std::thread::scope(|scope| scope.spawn(delete).join());
    outcome.unwrap_or_else(|_| Err("an internal error".to_owned())).map_err(|cause| {
        Error::new(format!("it stays, since the bin did not take it: {cause}"))
            .in_file(path.display())
    })
}
