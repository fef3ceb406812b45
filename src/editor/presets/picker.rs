//! Chooses a file. It is drawn in the window, since a system dialog would block the host or need a
//! desktop portal.

use std::path::{Path, PathBuf};

use egui::{ScrollArea, Ui};

use super::library::{contents, has_extension};
use crate::editor::theme;
use crate::editor::widgets::{self, Icon};

pub(super) struct Picker {
    pub(super) title: &'static str,
    extensions: &'static [&'static str],
    folder: PathBuf,
    /// The path field's text.
    typed: String,
    /// Each with whether it is a folder.
    entries: Vec<(PathBuf, bool)>,
    problem: Option<String>,
}

impl Picker {
    pub(super) fn new(
        title: &'static str,
        extensions: &'static [&'static str],
        start: &Path,
    ) -> Self {
        let (folder, typed, entries, problem) = Default::default();
        let mut picker = Self { title, extensions, folder, typed, entries, problem };
        picker.enter(start);
        picker
    }

    fn enter(&mut self, folder: &Path) {
        let paths = match contents(folder) {
            Ok(paths) => paths,
            Err(error) => return self.problem = Some(error.to_string()),
        };
        let is_wanted = |path: &Path| self.extensions.iter().any(|end| has_extension(path, end));
        let entries = paths.into_iter().map(|path| (path.is_dir(), path));
        let entries = entries.filter(|(is_folder, path)| *is_folder || is_wanted(path));
        self.entries = entries.map(|(is_folder, path)| (path, is_folder)).collect();
        self.entries.sort_by_key(|(_, is_folder)| !is_folder);
        (self.typed, self.problem) = (folder.display().to_string(), None);
        self.folder = folder.to_owned();
    }

    /// Returns the file that was chosen.
    pub(super) fn show(&mut self, ui: &mut Ui) -> Option<PathBuf> {
        let mut chosen = None;
        ui.horizontal(|ui| {
            let parent = self.folder.parent();
            if widgets::icon_button(ui, Icon::Up, "Parent folder", parent.is_some()).clicked() {
                chosen = parent.map(Path::to_owned);
            }
            let field = widgets::field(ui, &mut self.typed, "Path", ui.available_width());
            if widgets::is_entered(&field) {
                let typed = Path::new(self.typed.trim().trim_matches('"'));
                chosen = Some(match (typed.strip_prefix("~"), dirs::home_dir()) {
                    (Ok(rest), Some(home)) => home.join(rest),
                    _ => self.folder.join(typed),
                });
            }
        });
        if let Some(problem) = &self.problem {
            ui.colored_label(theme::RED, problem);
        }
        ui.scope(|ui| {
            ui.spacing_mut().item_spacing.y = 0.0;
            let list = ScrollArea::vertical().id_salt(&self.folder).auto_shrink(false);
            let list = list.max_height(280.0).min_scrolled_height(280.0);
            list.show_rows(ui, theme::ROW + 2.0, self.entries.len(), |ui, rows| {
                for (path, is_folder) in &self.entries[rows] {
                    let name = path.file_name().unwrap_or_default().to_string_lossy();
                    let name = if *is_folder { format!("{name}/") } else { name.into_owned() };
                    if widgets::row(ui, &name, "", false).clicked() {
                        chosen = Some(path.clone());
                    }
                }
            });
        });
        widgets::note(ui, format!("Showing folders and .{} files.", self.extensions.join(", .")));
        let path = chosen?;
        if path.is_file() {
            return Some(path);
        }
        self.enter(&path);
        None
    }
}
