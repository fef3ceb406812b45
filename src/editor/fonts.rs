//! Finds a font on the system for any letter that the window's own font lacks.

use std::collections::HashMap;
use std::sync::{Arc, Mutex, OnceLock};

use egui::epaint::text::{FallbackRequest, FontData, FontInsert, FontProvider};
use fontdb::{Database, FaceInfo, ID, Stretch, Style, Weight};
use skrifa::{FontRef, MetadataProvider};

use crate::runtime::sync::lock;

/// Nothing is read until a letter is missing, which most windows never find.
#[derive(Default)]
struct SystemFonts {
    /// The system's fonts, and their ids from the plainest.
    found: OnceLock<(Database, Vec<ID>)>,
    read: Mutex<HashMap<ID, FontData>>,
}

pub(super) fn install(context: &egui::Context) {
    context.set_font_providers(vec![Arc::new(SystemFonts::default())]);
}

/// Least for the faces that are most like the window's own.
fn strangeness(face: &FaceInfo) -> impl Ord + use<> {
    let is_serif = face.post_script_name.contains("Serif");
    let is_plain = face.style == Style::Normal && face.stretch == Stretch::Normal;
    let weight = face.weight.0.abs_diff(Weight::NORMAL.0);
    (!is_plain, weight, face.monospaced, is_serif, !face.post_script_name.contains("Sans"))
}

fn draws(file: &[u8], index: u32, letter: char) -> bool {
    FontRef::from_index(file, index).is_ok_and(|font| {
        font.charmap().map(letter).is_some_and(|glyph| font.outline_glyphs().get(glyph).is_some())
    })
}

impl FontProvider for SystemFonts {
    fn font_for(&self, request: &FallbackRequest<'_>) -> Option<FontInsert> {
        let letter = request.cluster.chars().next()?;
        let (fonts, order) = self.found.get_or_init(|| {
            let mut fonts = Database::new();
            fonts.load_system_fonts();
            let mut faces: Vec<_> = fonts.faces().collect();
            faces.sort_by_key(|face| (strangeness(face), &face.post_script_name));
            let order = faces.iter().map(|face| face.id).collect();
            (fonts, order)
        });
        let has_it = |id: &&ID| {
            fonts.with_face_data(**id, |file, index| draws(file, index, letter)) == Some(true)
        };
        let id = *order.iter().find(has_it)?;
        let mut read = lock(&self.read);
        let whole = |file: &[u8], index| FontData { index, ..FontData::from_owned(file.to_vec()) };
        let data = read.get(&id).cloned().or_else(|| fonts.with_face_data(id, whole))?;
        read.insert(id, data.clone());
        Some(FontInsert { name: format!("system {id}"), data, families: Vec::new() })
    }
}
