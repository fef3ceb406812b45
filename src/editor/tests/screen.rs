//! The window fits the screen, and draws every letter.

use egui::{ViewportCommand, ViewportId, vec2};

use super::*;
use crate::editor::geometry::Geometry;
use crate::editor::screen;

#[test]
fn a_window_opens_within_the_screen_by_zooming_out_and_then_by_shrinking() {
    let shared = &Sound::with_app(&every_kind()).unwrap().1.session.params.shared;
    for ([width, height, zoom], room, expected) in [
        ([1200.0, 780.0, 1.0], [1904.0, 970.0], [1200.0, 780.0, 1.0]),
        ([1200.0, 780.0, 2.0], [1904.0, 980.0], [1200.0, 780.0, 1.25]),
        ([1200.0, 780.0, 1.0], [1350.0, 658.0], [1200.0, 780.0, 0.75]),
        ([1200.0, 780.0, 1.0], [1008.0, 490.0], [1200.0, 653.0, 0.75]),
        ([3000.0, 2000.0, 1.0], [1904.0, 970.0], [1904.0, 970.0, 1.0]),
        ([900.0, 600.0, 1.0], [1350.0, 658.0], [900.0, 600.0, 1.0]),
    ] {
        Geometry { width, height, zoom }.save(shared);
        shared.take_change();
        let opened = Geometry::for_opening(shared, Some(room.into()));
        assert_eq!([opened.width, opened.height, opened.zoom], expected);
        assert!(Geometry::saved(shared) == opened && !shared.take_change());
    }
}

#[test]
fn a_project_that_is_loaded_into_an_open_window_keeps_it_within_the_screen() {
    let mut rig = Rig::new(&every_kind());
    screen::remember(&rig.ui.ctx, Some(vec2(1500.0, 900.0)));
    Geometry { width: 3000.0, height: 800.0, zoom: 1.0 }.save(&rig.session().params.shared);
    rig.run(1);
    let commands = &rig.ui.output().viewport_output[&ViewportId::ROOT].commands;
    assert!(commands.contains(&ViewportCommand::InnerSize(vec2(1500.0, 800.0))), "{commands:?}");
}

/// The harness panics at a letter that no font draws.
#[test]
fn a_name_in_a_script_that_the_windows_own_font_lacks_is_drawn_from_the_systems() {
    let mut fonts = fontdb::Database::new();
    fonts.load_system_fonts();
    if !fonts.faces().any(|face| face.post_script_name == "DejaVuSans") {
        return println!("SKIPPED: DejaVu Sans is not installed");
    }
    let (mut rig, name) = (Rig::factory(), "კვარტეტი Տավիղ נבל عود");
    rig.save_as(name);
    rig.click("Browse instruments");
    rig.click("Category: User");
    assert!(rig.name() == name && rig.has(name));
}
