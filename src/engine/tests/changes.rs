//! Changing or editing an instrument while it sounds.

use super::measure::cents;
use super::take::Take;
use super::{all, check, each_factory, exact, middle_key, parse};
use crate::instrument::pitch::hertz;
use crate::{Engine, Instrument, Model};

#[test]
fn changing_instrument_gives_no_click_or_burst() {
    let other = parse("[[element]]\nname = 'other'\nnote = 'A3'");
    each_factory(all, |instrument, faults| {
        let take = Take::new(instrument).note(0.0, 0.25, middle_key(instrument), 100);
        let (stayed, changed) =
            (take.render(0.4).mono(), take.load(0.3, &other).render(0.4).mono());
        let steepest = stayed.span(0.29, 0.4).steepest();
        check!(faults, changed.span(0.299, 0.4).steepest() <= 1.1 * steepest, "leaving it clicks");
        let entered =
            exact(&other).note(0.0, 0.1, 57, 100).load(0.3, instrument).render(0.4).mono();
        check!(faults, entered.span(0.34, 0.4).level() < -140.0, "entering it sounds");
    });
}

#[test]
fn held_notes_carry_over_to_the_next_instrument() {
    let [dulcimer, sitar] =
        ["hammered-dulcimer", "bowed-sitar"].map(|name| Instrument::factory(name).unwrap());
    let signal = Take::new(&dulcimer)
        .note(0.0, 9.0, 65, 100)
        .load(0.2, &sitar)
        .render(2.0)
        .mono()
        .span(1.5, 2.0);
    assert!(signal.level() > -30.0);
    assert!(cents(signal.spectrum().pitch_near(hertz(65.0)), hertz(65.0)).abs() < 5.0);
}

#[test]
fn the_old_model_comes_back_once_it_has_faded() {
    let model = |name| Model::new(&Instrument::factory(name).unwrap()).unwrap();
    let mut engine = Engine::new(48_000.0).unwrap();
    let (mut left, mut right) = ([0.0; 1024], [0.0; 1024]);
    engine.load(model("bowed-sitar"));
    engine.send(crate::Event::NoteOn { channel: 0, key: 60, velocity: 0.8 });
    engine.render(&mut left, &mut right);
    engine.load(model("hurdy-gurdy"));
    engine.render(&mut left, &mut right);
    assert!(!engine.can_load() && engine.take_retired().is_none());
    engine.render(&mut left, &mut right);
    assert_eq!(engine.take_retired().unwrap().instrument().title(), "Bowed sitar");
    assert!(engine.can_load());
}

#[test]
fn what_an_edit_does_not_touch_keeps_ringing() {
    let design = |second: &str, cut: &str| {
        parse(&format!(
            "level = -12
            element = [
                {{ name = 'kept', note = 'A3', high = 'C4' }},
                {{ name = 'edited', note = '{second}', low = 'C#4' }},
                {{ name = 'sheet', kind = 'membrane', nodes = [9, 11], note = 1200, decay = 4, treble_decay = 3, deleted = [{cut}] }},
            ]"
        ))
    };
    let before = design("E4", "");
    let strike = crate::control::Gesture::Strike { element: 2, at: None, velocity: 0.8 };
    let take =
        Take::new(&before).note(0.0, 0.1, 57, 100).note(0.0, 0.1, 65, 100).gesture(0.0, strike);
    let untouched = take.render(1.0).mono();
    let reloaded = take.clone().load(0.3, &before).render(1.0).mono();
    assert!(reloaded.minus(&untouched).level() < untouched.level() - 60.0);
    let edited = take
        .load(0.3, &design("G4", "{ nodes = [[2, 2]] }"))
        .render(1.0)
        .mono()
        .span(0.5, 1.0)
        .spectrum();
    let untouched = untouched.span(0.5, 1.0).spectrum();
    assert!((edited.partial(220.0) - untouched.partial(220.0)).abs() < 0.1);
    assert!(edited.partial(hertz(65.0)) < untouched.partial(hertz(65.0)) - 40.0);
    assert!(
        (edited.band(1150.0, 1250.0) - untouched.band(1150.0, 1250.0)).abs() < 3.0,
        "the sheet stopped when it was cut"
    );
}

#[test]
fn a_bow_plays_on_through_an_edit() {
    let sitar = Instrument::factory("bowed-sitar").unwrap();
    let take = Take::new(&sitar).note(0.0, 9.0, 61, 100);
    let (plain, edited) = (take.render(0.8).mono(), take.load(0.5, &sitar).render(0.8).mono());
    for time in [0.5, 0.52, 0.55, 0.7] {
        assert!(
            (edited.span(time, time + 0.03).level() - plain.span(time, time + 0.03).level()).abs()
                < 1.0
        );
    }
}
