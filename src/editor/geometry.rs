//! The window's size and zoom, which a project saves and a new instance takes from the last window.

use std::path::PathBuf;

use egui::{Vec2, vec2};
use serde::{Deserialize, Serialize};

use crate::error::Error;
use crate::instrument::text;
use crate::runtime::Shared;

/// In points, which the zoom multiplies.
pub(super) const DEFAULT_SIZE: Vec2 = vec2(1200.0, 780.0);
pub(super) const SMALLEST_SIZE: Vec2 = vec2(900.0, 600.0);
pub(super) const LARGEST_SIZE: Vec2 = vec2(4096.0, 4096.0);
pub(super) const ZOOMS: [f32; 7] = [0.75, 0.9, 1.0, 1.25, 1.5, 1.75, 2.0];
const SAVED_AS: &str = "window";

/// The window's size in points, and its zoom.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub(super) struct Geometry {
    pub(super) width: f32,
    pub(super) height: f32,
    pub(super) zoom: f32,
}

impl Geometry {
    pub(super) fn new(size: Vec2, zoom: f32) -> Self {
        let size = size.round().clamp(SMALLEST_SIZE, LARGEST_SIZE);
        Self { width: size.x, height: size.y, zoom: zoom.clamp(ZOOMS[0], ZOOMS[ZOOMS.len() - 1]) }
    }

    pub(super) fn saved(shared: &Shared) -> Self {
        let saved = shared.saved_text(SAVED_AS).and_then(|json| serde_json::from_str(&json).ok());
        saved
            .map_or(Self::new(DEFAULT_SIZE, 1.0), |saved: Self| Self::new(saved.size(), saved.zoom))
    }

    pub(super) fn save(self, shared: &Shared) {
        if let Ok(json) = serde_json::to_string(&self) {
            shared.set_saved_text(SAVED_AS, json);
        }
    }

    /// As `saved`, but a project that holds none starts as the last window was left, and a window
    /// that is yet to open is made to fit the `room` on the screen.
    pub(super) fn for_opening(shared: &Shared, room: Option<Vec2>) -> Self {
        if shared.saved_text(SAVED_AS).is_none()
            && let Some(json) = usual_file().and_then(|file| text::read(&file).ok())
        {
            shared.set_saved_text_quietly(SAVED_AS, json);
        }
        let saved = Self::saved(shared);
        let fitted = room.filter(|_| !shared.is_window_open()).map_or(saved, |it| saved.fitted(it));
        if let Some(json) = serde_json::to_string(&fitted).ok().filter(|_| fitted != saved) {
            shared.set_saved_text_quietly(SAVED_AS, json);
        }
        fitted
    }

    /// Makes the project's size and zoom those with which new instances start.
    pub(super) fn keep_as_usual(shared: &Shared) -> Result<(), Error> {
        let Some((file, json)) = usual_file().zip(shared.saved_text(SAVED_AS)) else {
            return Ok(());
        };
        text::write(&file, &json, true).map(drop)
    }

    /// This, or the nearest that fits within `room`. It zooms out as far as it has to for the usual
    /// layout to show whole, and only then gives up points.
    pub(super) fn fitted(self, room: Vec2) -> Self {
        let fits = |size: Vec2, zoom: f32| (room - size * zoom).min_elem() >= 0.0;
        let needed = self.size().min(DEFAULT_SIZE);
        let mut zooms = [self.zoom].into_iter().chain(ZOOMS.into_iter().rev());
        let zoom = zooms.find(|&zoom| zoom <= self.zoom && fits(needed, zoom)).unwrap_or(ZOOMS[0]);
        Self::new(self.size().min((room / zoom).floor()), zoom)
    }

    pub(super) fn size(self) -> Vec2 {
        vec2(self.width, self.height)
    }
}

fn usual_file() -> Option<PathBuf> {
    Some(crate::folders::config()?.join("window.json"))
}
