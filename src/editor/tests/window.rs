use egui::{Rect, ViewportId, vec2};

use super::*;
use crate::editor::geometry::{Geometry, SMALLEST_SIZE};

impl Rig {
    pub(super) fn asks_to_repaint(&self) -> bool {
        self.ui.output().viewport_output[&ViewportId::ROOT].repaint_delay < std::time::Duration::MAX
    }

    /// Whether the audio thread wakes the window within a frame.
    pub(super) fn is_woken(&mut self) -> bool {
        self.sound.render(&mut self.heard);
        self.ui.state_mut().session.remote.update()
    }
}

#[test]
fn it_draws_every_frame_while_sound_rings_and_none_when_all_is_still() {
    let mut rig = Rig::new(&instrument("[[element]]\nname = \"a\"\nnotes = \"A3\"\ndecay = 0.6"));
    rig.run(30);
    assert!(!rig.asks_to_repaint() && !rig.is_woken());
    rig.sound.engine.send(crate::Event::NoteOn { channel: 0, key: 57, velocity: 0.8 });
    assert!(rig.is_woken());
    rig.sound.engine.send(crate::Event::NoteOff { channel: 0, key: 57 });
    for _ in 0..20 {
        rig.run(1);
        assert!(rig.asks_to_repaint());
    }
    rig.run(180);
    assert!(!rig.asks_to_repaint() && !rig.is_woken());
}

#[test]
fn a_closed_window_takes_no_pictures() {
    let mut rig = Rig::new(&every_kind());
    rig.ui.state_mut().close();
    rig.sound.engine.send(crate::Event::NoteOn { channel: 0, key: 57, velocity: 0.8 });
    assert!(!rig.is_woken() && rig.heard.iter().any(|sample| *sample != 0.0));
}

#[test]
fn every_instrument_fits_the_smallest_stage_and_every_widget_has_a_name() {
    let strings = |notes| instrument(&format!("[[element]]\nname = \"a\"\n{notes}"));
    let extremes = [
        instrument(""),
        every_kind(),
        strings("notes = \"A3\""),
        strings("scale = { from = \"C2\", to = \"D#7\", mode = \"chromatic\" }"),
        strings("kind = \"mass\"\nscale = { from = \"C3\", to = \"C5\", mode = \"major\" }"),
    ];
    let factory = Instrument::factory_names().map(|name| Instrument::factory(name).unwrap());
    for instrument in factory.chain(extremes) {
        let mut rig = Rig::sized(&instrument, SMALLEST_SIZE);
        let stage = rig.ui.get_by_label("Stage").rect();
        let plan = &rig.ui.state().view.as_ref().unwrap().stage.plan;
        for (index, figure) in plan.figures.iter().enumerate() {
            let extent = Rect::from_two_pos(figure.point([0.0, 1.0]), figure.point([1.0, 0.0]));
            assert!(stage.contains_rect(extent), "{}: {figure:?}", instrument.title());
            let course = &instrument.spec().elements[index].course;
            let found = plan.element_at(figure.point([0.5; 2]));
            assert!(found.is_some_and(|found| course.contains(&found)), "{}", instrument.title());
        }
        rig.ui.check_accessibility();
        for label in [
            "Page: Movement",
            "Page: Keys",
            "Page: Controllers",
            "Controller: OSC",
            "Browse instruments",
            "Save as…",
        ] {
            rig.click_at(rig.centre(label));
            rig.run(1);
            rig.ui.check_accessibility();
        }
    }
}

#[test]
fn the_zoom_and_the_size_are_saved_within_their_limits() {
    let mut rig = Rig::new(&every_kind());
    let saved = |rig: &Rig| Geometry::saved(&rig.session().params.shared);
    rig.ui.set_size(vec2(1000.0, 700.0));
    rig.run(2);
    assert_eq!(saved(&rig), Geometry { width: 1000.0, height: 700.0, zoom: 1.0 });
    rig.click("Zoom");
    rig.click("200 %");
    assert_eq!((saved(&rig).zoom, rig.ui.ctx.zoom_factor()), (2.0, 2.0));
    let absurd = r#"{"width":-5,"height":1e9,"zoom":0}"#;
    rig.session().params.shared.set_saved_text("window", absurd.into());
    assert_eq!(saved(&rig), Geometry { width: 900.0, height: 4096.0, zoom: 0.75 });
}

#[test]
fn keys_are_the_hosts_unless_a_field_is_active() {
    let mut rig = Rig::new(&every_kind());
    rig.ui.get_by_label("Save as…").focus();
    rig.run(2);
    rig.ui.key_press(Key::Space);
    rig.run(3);
    assert!(!rig.has("Name") && !rig.ui.state().is_typing);
    rig.click("Decay value");
    assert!(rig.ui.state().is_typing);
    rig.enter("2");
    assert!(!rig.ui.state().is_typing);
}

#[test]
fn a_panic_is_shown_and_the_sound_goes_on_and_the_window_can_be_restarted() {
    let mut rig = Rig::new(&every_kind());
    rig.sound.engine.send(crate::Event::NoteOn { channel: 0, key: 60, velocity: 0.8 });
    rig.host.must_panic.store(true, Ordering::Relaxed);
    rig.click("Pedal A: flat");
    assert!(rig.says("the host fell over") && !rig.has("Stage") && rig.listen(3) > -60.0);
    rig.click("Restart the window");
    assert!(rig.has("Stage"));
}

#[test]
fn the_benchmark_refuses_an_instrument_that_makes_no_sound() {
    assert!(crate::editor::measure_window(&instrument("")).is_err());
    let cost = crate::editor::measure_window(&every_kind()).unwrap();
    assert!(cost.frame_seconds > 0.0 && cost.audio_share.is_finite());
}

#[test]
fn each_landmark_lies_on_its_widget() {
    use super::landmarks::*;

    let narrow = vec2(NARROW[0] as f32, NARROW[1] as f32);
    let usual = [STAGE, OUTPUT_VALUE, MORPH_PAGE, TAKE_THE_MORPH, PREVIOUS, NEXT];
    for (size, landmarks) in [(DEFAULT_SIZE, &usual[..]), (narrow, &[ZOOM, ZOOM_125])] {
        let mut rig = Rig::sized(&every_kind(), size);
        for &(label, [x, y]) in landmarks {
            let rect = rig.ui.get_by_label(label).rect();
            assert!(rect.contains(Pos2::new(x as f32, y as f32)), "{label} is now at {rect:?}");
            rig.click(label);
        }
    }
}
