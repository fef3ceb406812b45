use egui::vec2;

use super::*;

fn gesture(param: Param) -> [Told; 3] {
    [Told::Begin(param), Told::Set(param), Told::End(param)]
}

fn travel(rig: &Rig, param: Param) -> f32 {
    param.travel(rig.session().params.value(param))
}

#[test]
fn a_drag_is_one_gesture_and_shift_makes_it_fine() {
    let mut rig = Rig::new(&every_kind());
    let knob = rig.centre("Decay");
    rig.drag(knob, knob - vec2(0.0, 45.0));
    assert_eq!(rig.told(), gesture(Param::Decay));
    let coarse = travel(&rig, Param::Decay) - 0.5;
    assert!((0.2..0.26).contains(&coarse), "{coarse}");
    rig.hold(Modifiers::SHIFT);
    rig.drag(knob, knob - vec2(0.0, 45.0));
    let fine = travel(&rig, Param::Decay) - 0.5 - coarse;
    assert!((fine / coarse - 0.1).abs() < 0.02, "{fine}");
}

#[test]
fn a_gesture_ends_though_its_control_goes_away_with_the_instrument() {
    let mut rig = Rig::new(&every_kind());
    let (knob, above) = (rig.centre("Buzz"), rig.centre("Buzz") - vec2(0.0, 30.0));
    rig.button(knob, PointerButton::Primary, true);
    rig.slide(knob, above, 5);
    rig.session().params.shared.replace_instrument(instrument("")).unwrap();
    rig.run(3);
    rig.button(above, PointerButton::Primary, false);
    assert_eq!(rig.told(), gesture(Param::Buzz));
}

#[test]
fn a_value_can_be_typed_and_a_double_click_resets_it() {
    let mut rig = Rig::new(&every_kind());
    for (name, typed, param, value) in [
        ("Output", "-7,5 dB", Param::Output, -7.5),
        ("Plate Stiffness", "900", Param::PlateStiffness, 50.0),
        ("Drum tension macro", "80 %", Param::Macro3, 0.8),
    ] {
        rig.click(&format!("{name} value"));
        rig.enter(typed);
        assert!((rig.session().params.value(param) - value).abs() < 1e-3, "{name}");
        assert_eq!(rig.told(), gesture(param));
        rig.run(40);
        (0..2).for_each(|_| rig.click_at(rig.centre(name)));
        assert_eq!(rig.session().params.value(param), param.default_value());
        assert_eq!(rig.told(), gesture(param));
    }
    rig.click("Decay value");
    rig.enter("long");
    assert!(rig.says("Decay takes a number") && rig.told().is_empty());
}

#[test]
fn a_control_shows_its_new_value_while_the_host_is_idle() {
    let mut rig = Rig::new(&every_kind());
    rig.host.is_idle.store(true, Ordering::Relaxed);
    rig.click("Pedal F: sharp");
    assert_eq!(rig.told(), gesture(Param::PedalF));
    assert_eq!(rig.session().params.value(Param::PedalF), 1.0);
    assert_eq!(rig.ui.get_by_label("Pedal F: sharp").accesskit_node().toggled(), Some(true.into()));
}

#[test]
fn a_control_explains_itself() {
    let mut rig = Rig::new(&every_kind());
    rig.event(Event::PointerMoved(rig.centre("Drum tension macro")));
    rig.run(40);
    assert!(rig.says(
        "Turning it up tightens the drum, which raises the pitch. Hosts list it as Macro 3."
    ));
    assert!(rig.says("Double-click to reset"));
}

#[test]
fn only_what_the_instrument_uses_is_shown() {
    let wheel = "[[element]]\nname = \"a\"\nnotes = [\"A2\", \"E3\"]\nexciter = \"wheel\"";
    let (mut bowed, all) = (Rig::new(&instrument(wheel)), Rig::new(&every_kind()));
    for name in ["Bow Pressure", "Wheel String 2", "Wheel Latch", "Bowed Level"] {
        assert!(bowed.has(name) && !all.has(name), "{name}");
    }
    let others =
        ["Strike Softness", "Plate Stiffness", "Buzz", "Plucked Coupling", "Pedal A: flat"];
    for name in others.into_iter().chain(["Body Level", "Input Level", "Drum tension macro"]) {
        assert!(all.has(name) && !bowed.has(name), "{name}");
    }
    assert!(!bowed.has("Wheel String 3") && !all.has("Rattle") && !all.says("Macro 1"));
    for label in ["Page: Keys", "Articulation: Pluck", "Page: Sound"] {
        bowed.click(label);
    }
    assert!(bowed.has("Strike Softness"));
    let fitted = "element = [{ name = 'a', note = 'A3' }]\nexciter = [{ kind = 'bow', on = 'a' }]";
    assert!(Rig::new(&instrument(fitted)).has("Bow Pressure"));
}

#[test]
fn the_meters_and_the_limiter_follow_the_sound_and_panic_ends_it() {
    let loud = "level = 24\n[[element]]\nname = \"a\"\nnotes = \"A3\"\nexciter = \"wheel\"\nplay = \"drone\"";
    let mut rig = Rig::new(&instrument(loud));
    let meter = |rig: &Rig| rig.ui.get_by_label("Drones meter").accesskit_node().numeric_value();
    assert!(meter(&rig) == Some(-60.0) && rig.has("Limiter") && rig.has("CPU 0.0 %"));
    rig.click("Wheel Latch");
    rig.run(20);
    assert!(meter(&rig) > Some(-6.0) && rig.has("Limiting"));
    assert!(rig.session().remote.picture().load > 0.0);
    rig.ui.state_mut().session.set(Param::Output, -40.0);
    rig.run(150);
    assert!(rig.has("Limiter") && rig.listen(5) > -60.0);
    rig.click("Panic");
    assert!(rig.listen(5) < -120.0 && meter(&rig) == Some(-60.0));
}

#[test]
fn a_turn_of_the_wheel_is_one_gesture_and_one_step_of_undo() {
    let mut rig = Rig::new(&every_kind());
    let knob = rig.centre("Decay");
    rig.wheel(knob, 5);
    rig.run(40);
    assert_eq!(rig.told(), gesture(Param::Decay));
    assert!((travel(&rig, Param::Decay) - 0.6).abs() < 1e-3);
    rig.hold(Modifiers::SHIFT);
    rig.wheel(knob, -5);
    rig.hold(Modifiers::NONE);
    assert!((travel(&rig, Param::Decay) - 0.59).abs() < 1e-3);
    // A click that follows at once is a step of its own.
    rig.click("Pedal A: flat");
    for wanted in [0.59, 0.6, 0.5] {
        rig.click("Undo");
        assert!((travel(&rig, Param::Decay) - wanted).abs() < 1e-3, "{wanted}");
    }
    rig.wheel(rig.centre("Output"), -3);
    assert!(rig.session().value(Param::Output) < -1.0);
    rig.click("Page: Keys");
    rig.wheel(rig.centre("Transpose"), 3);
    assert_eq!(rig.session().value(Param::Transpose), 3.0);
}

#[test]
fn the_wheel_either_scrolls_a_page_or_turns_a_knob() {
    let mut rig = Rig::sized(&every_kind(), crate::editor::geometry::SMALLEST_SIZE);
    let knob = rig.centre("Drum tension macro");
    rig.wheel(knob, -2);
    rig.event(Event::PointerGone);
    rig.run(40);
    assert_eq!(
        (rig.centre("Drum tension macro"), rig.told()),
        (knob, gesture(Param::Macro3).into())
    );
    rig.wheel(rig.centre("Pedal A: flat"), -1);
    rig.run(10);
    rig.wheel(rig.centre("Drum tension macro"), -1);
    rig.run(20);
    rig.event(Event::PointerGone);
    rig.run(20);
    assert!(rig.centre("Drum tension macro").y < knob.y - 60.0 && rig.told().is_empty());
}
