//! Mappings move what they name, as far as they say, and never pump the network.

use super::measure::{Signal, cents};
use super::take::Take;
use super::{is_full, parse};
use crate::control::Gesture;
use crate::instrument::mapping::{Control, GamepadInput, MorphAxis};
use crate::{Instrument, Param};

const STRING: &str = "[[element]]\nname = 'it'\nnotes = ['A3']\n";
const KNOB: Control = Control::Controller(21);

fn mapping(source: &str, on: &str, target: &str, [low, high]: [f64; 2]) -> String {
    format!(
        "\n[[mapping]]\nsource = '{source}'\non = '{on}'\ntarget = '{target}'\nrange = [{low}, {high}]\n"
    )
}

/// The string, an octave higher at the top of a control's travel.
fn tensioned(source: &str, more: &str) -> Instrument {
    parse(&format!("{STRING}decay = 8{}{more}", mapping(source, "it", "tension", [1.0, 4.0])))
}

fn moved(take: Take, time: f64, control: Control, value: f32) -> Take {
    take.gesture(time, Gesture::Move { control, value })
}

/// A note on `text`, with one of its values mapped to `value`, or else as designed.
fn note(text: &str, mapped: Option<(&str, &str, f64)>, key: u8) -> Signal {
    let more = mapped.map(|(on, target, value)| mapping("cc 21", on, target, [value; 2]));
    let take = Take::new(&parse(&format!("{text}{}", more.unwrap_or_default())));
    moved(take, 0.0, KNOB, 1.0)
        .set(Param::Output, -20.0)
        .note(0.15, 1.0, key, 100)
        .render(1.0)
        .mono()
}

#[track_caller]
fn assert_pitch(signal: &Signal, from: f64, hertz: f64) {
    let spectrum = signal.span(from, from + 0.3).spectrum();
    let found = spectrum.peak_near(hertz, 200.0);
    assert!(cents(found, hertz).abs() < 10.0, "{found} Hz, not {hertz}");
    let margin = spectrum.partial(found) - spectrum.band(0.2 * hertz, 0.7 * hertz);
    assert!(margin > 15.0, "there is a partial below {hertz} Hz, {margin:.0} dB down");
}

#[test]
fn each_kind_of_source_moves_its_own_mapping_and_no_other() {
    type Play = fn(Take) -> Take;
    let sources: [(&str, Play); 5] = [
        ("macro_3", |take| take.set(Param::Macro3, 1.0)),
        ("cc 21", |take| take.midi(0.0, &[0xb5, 21, 127])),
        ("morph y", |take| moved(take, 0.0, Control::Morph(MorphAxis::Y), 1.0)),
        ("gamepad west", |take| moved(take, 0.0, Control::Gamepad(GamepadInput::West), 1.0)),
        ("osc /a/b", |take| moved(take, 0.0, Control::osc("/a/b"), 1.0)),
    ];
    for (mapped, _) in sources {
        for (source, play) in sources {
            let take = play(Take::new(&tensioned(mapped, ""))).note(0.1, 1.0, 57, 100);
            assert_pitch(
                &take.render(0.5).mono(),
                0.2,
                if source == mapped { 440.0 } else { 220.0 },
            );
        }
    }
}

#[test]
fn a_factor_moves_in_equal_ratios_along_its_range_and_curve() {
    for (range, curve, value, tension) in [
        ([1.0, 4.0], 1.0, 0.5, 2.0),
        ([0.5, 2.0], 1.0, 0.0, 0.5),
        ([4.0, 1.0], 1.0, 0.25, 8f64.sqrt()),
        ([1.0, 16.0], 2.0, 0.5, 2.0),
        ([1.0, 4.0], 0.5, 0.25, 2.0),
        ([1.0, 4.0], 1.0, 7.0, 4.0),
    ] {
        let text = format!("{STRING}{}curve = {curve}", mapping("cc 21", "it", "tension", range));
        let take = moved(Take::new(&parse(&text)), 0.0, KNOB, value).note(0.1, 1.0, 57, 100);
        assert_pitch(&take.render(0.5).mono(), 0.2, 220.0 * f64::sqrt(tension));
    }
}

#[test]
fn a_macro_is_as_designed_in_the_middle_and_reaches_each_end_of_its_range() {
    let text = format!("{STRING}{}", mapping("macro_1", "it", "tension", [0.64, 4.0]));
    for (value, hertz) in [(0.0, 176.0), (0.5, 220.0), (0.75, 311.1), (1.0, 440.0)] {
        let take = Take::new(&parse(&text)).set(Param::Macro1, value).note(0.1, 1.0, 57, 100);
        assert_pitch(&take.render(0.5).mono(), 0.2, hertz);
    }
}

#[test]
fn a_held_button_suspends_an_axis_even_through_an_edit_and_the_value_jumps_on_release() {
    let instrument = tensioned("cc 21", "hold = 'cc 22'");
    let take = Take::new(&instrument).midi(0.0, &[0xb0, 21, 0]).note(0.0, 2.0, 57, 100);
    let take = take.midi(0.1, &[0xb0, 22, 127]).midi(0.2, &[0xb0, 21, 127]);
    let sound = take.load(0.6, &instrument).midi(1.0, &[0xb0, 22, 0]).render(1.5).mono();
    for (from, hertz) in [(0.3, 220.0), (0.7, 220.0), (1.1, 440.0)] {
        assert_pitch(&sound, from, hertz);
    }
}

#[test]
fn a_control_keeps_its_place_through_an_edit_made_in_silence() {
    let take = Take::new(&tensioned("cc 21", "")).midi(0.0, &[0xb0, 21, 127]);
    let take = take.load(0.1, &tensioned("cc 21", "curve = 2")).note(0.2, 1.0, 57, 100);
    assert_pitch(&take.render(0.6).mono(), 0.3, 440.0);
}

#[test]
fn mass_tension_and_stiffness_move_the_pitch_as_theory_says() {
    let membrane = "[[element]]\nname = 'it'\nkind = 'membrane'\nnotes = ['A3']\nplay = 'each'\nnodes = [12, 12]";
    let bar = "[[element]]\nname = 'it'\nkind = 'bar'\nnotes = ['A3']\n";
    for (text, target, value, ratio) in [
        (STRING, "mass", 2.25, 1.0 / 1.5),
        (STRING, "mass", 1.0 / 16.0, 4.0),
        (STRING, "tension", 1.0 / 16.0, 0.25),
        (membrane, "mass", 4.0, 0.5),
        (membrane, "tension", 2.25, 1.5),
        (bar, "mass", 4.0, 0.5),
        (bar, "stiffness", 0.5, 0.5),
        (bar, "stiffness", 1.5, 1.5),
    ] {
        assert_pitch(&note(text, Some(("it", target, value)), 57), 0.3, 220.0 * ratio);
    }
}

#[test]
fn stiffness_stretches_a_string_s_partials() {
    let text = format!("{STRING}inharmonicity = 0.0001");
    let stretch = |value| {
        let spectrum = note(&text, Some(("it", "stiffness", value)), 57).span(0.2, 0.7).spectrum();
        cents(spectrum.peak_near(5.0 * 220.0, 100.0), 5.0 * spectrum.peak_near(220.0, 50.0))
    };
    // B goes as the square of the stiffness.
    let ratio = stretch(3.0) / stretch(1.0);
    assert!((7.5..10.5).contains(&ratio), "{ratio}");
}

#[test]
fn damping_multiplies_the_rate_of_decay() {
    let fall = |mapped| {
        let sound = note(&format!("{STRING}decay = 6"), mapped, 57);
        let level = |from| sound.span(from, from + 0.2).spectrum().partial(220.0);
        level(0.3) - level(0.8)
    };
    let ratio = fall(Some(("it", "damping", 4.0))) / fall(None);
    assert!((ratio - 4.0).abs() < 0.2, "{ratio}");
}

#[test]
fn a_light_finger_finds_a_harmonic() {
    let text = format!("{STRING}exciter = 'bow'");
    assert_pitch(&note(&text, Some(("it", "finger", 1.0)), 64), 0.65, 329.6);
    assert_pitch(&note(&text, Some(("it", "finger", 0.2)), 64), 0.65, 660.0);
}

#[test]
fn a_mapped_value_sounds_as_the_same_value_written_in_the_file() {
    let sheet = "[[element]]\nname = 'it'\nkind = 'membrane'\nnotes = ['A3']\nplay = 'each'\nnodes = [12, 14]\n";
    let fitted =
        |sort: &str, rest: &str| format!("{sheet}[[{sort}]]\nname = 'fitting'\non = 'it'\n{rest}");
    let bowed = |rest: &str| format!("{STRING}exciter = 'bow'\n{rest}");
    // The file with `#` for the value; as designed, and as mapped; the target, and its value.
    let mut cases = vec![
        (format!("{sheet}hammer.at = [#, 0.3]"), [0.2, 0.6], "it", "x", 0.6),
        (format!("{sheet}hammer.at = [0.3, #]"), [0.2, 0.6], "it", "y", 0.6),
        (format!("{sheet}hammer.time = #"), [2.0, 0.5], "it", "speed", 4.0),
        (format!("{sheet}level = #"), [0.0, -20.0], "it", "level", 0.1),
        (format!("{STRING}level = #"), [0.0, -20.0], "it", "force", 0.1),
        (bowed("bow.at = #"), [0.14, 0.2], "it", "x", 0.2),
        (bowed("bow.speed = #"), [1.0, 0.5], "it", "speed", 0.5),
        (bowed("bow.pressure = #"), [1.0, 0.5], "it", "force", 0.5),
        (fitted("pickup", "at = [0.3, 0.3]\nlevel = #"), [0.0, -60.0], "fitting", "level", 0.001),
        (fitted("damper", "at = [0.3, 0.3]\namount = #"), [0.05, 0.5], "fitting", "force", 10.0),
        (
            fitted("exciter", "kind = 'sine'\npitch = #\nlevel = 30"),
            [200.0, 300.0],
            "fitting",
            "speed",
            1.5,
        ),
    ];
    let exciters =
        ["sine", "noise", "pluck", "hammer"].map(|kind| ("exciter", format!("kind = '{kind}'\n")));
    for (sort, rest) in
        exciters.into_iter().chain(["pickup", "damper"].map(|sort| (sort, String::new())))
    {
        for (target, at) in [("x", "[#, 0.3]"), ("y", "[0.3, #]")] {
            cases.push((
                fitted(sort, &format!("{rest}at = {at}")),
                [0.1, 0.6],
                "fitting",
                target,
                0.6,
            ));
        }
        if sort == "exciter" {
            cases.push((
                fitted(sort, &format!("{rest}level = #")),
                [0.0, 20.0],
                "fitting",
                "force",
                10.0,
            ));
        }
    }
    let faults = cases.iter().filter_map(|(text, values, on, target, value)| {
        let [designed, written] = values.map(|value| text.replace('#', &value.to_string()));
        let expected = note(&written, None, 57);
        let [without, with] = [None, Some((*on, *target, *value))]
            .map(|mapped| note(&designed, mapped, 57).minus(&expected).level() - expected.level());
        let is_right = without > -25.0 && with < without - 25.0;
        (!is_right)
            .then(|| format!("{target} of\n{text}\ndiffers by {with:.0} dB, unmapped {without:.0}"))
    });
    let faults: Vec<_> = faults.collect();
    assert!(faults.is_empty(), "{}", faults.join("\n\n"));
}

#[test]
fn a_level_mapped_to_nothing_stays_silent_under_a_second_mapping() {
    let text = format!("{STRING}{}", mapping("cc 21", "it", "level", [1.0, 0.0]));
    assert!(note(&text, Some(("it", "level", 2.0)), 57).level() < -200.0);
}

#[test]
fn a_ringing_string_glides_up_an_octave_at_about_the_same_level() {
    let take = Take::new(&tensioned("cc 21", "")).set(Param::Output, -20.0).note(0.0, 2.0, 57, 100);
    let step = |take, n: u8| moved(take, 0.2 + 0.003 * f64::from(n), KNOB, f32::from(n) / 100.0);
    let [still, glided] =
        [take.clone(), (0..=100).fold(take, step)].map(|take| take.render(1.0).mono());
    assert_pitch(&glided, 0.7, 440.0);
    let change = glided.span(0.7, 1.0).level() - still.span(0.7, 1.0).level();
    assert!((-6.0..1.0).contains(&change), "{change} dB");
}

#[test]
fn no_mapping_under_a_square_lfo_pumps_the_network_or_keeps_it_going() {
    let network = "
        element = [
            { name = 'string', notes = ['A1'], decay = 4 },
            { name = 'plate', kind = 'plate', stiffness = 10, decay = 4, nodes = [10, 12] },
            { name = 'block', kind = 'lattice', notes = ['A2'], decay = 4, nodes = [4, 4, 4] },
        ]
        connection = [
            { from.on = 'string', to.on = 'plate', rattle = 0.3 },
            { from.on = 'plate', to.on = 'block' },
        ]
        damper = [{ name = 'felt', on = 'string', amount = 0.01 }]
        exciter = [{ name = 'hiss', kind = 'noise', on = 'plate' }]
        pickup = [{ name = 'ear', on = 'plate', at = [0.3, 0.4] }]";
    let wide = [1.0 / 16.0, 16.0];
    let mut cases = vec![("felt", "force", [0.0, 100.0])];
    cases.extend(["felt", "hiss", "ear"].map(|on| (on, "x", [0.0, 1.0])));
    for on in ["string", "plate", "block"] {
        cases.extend(["mass", "tension", "stiffness", "damping"].map(|target| (on, target, wide)));
    }
    // The string's period, and half of it, are where a swing is pumped.
    let rates: &[f64] = if is_full() { &[0.5, 2.0, 8.0, 20.0, 55.0, 110.0] } else { &[8.0, 55.0] };
    let (seconds, mut faults) = (if is_full() { 30.0 } else { 3.0 }, Vec::new());
    for (on, target, range) in cases {
        let instrument = parse(&format!("{network}{}", mapping("cc 21", on, target, range)));
        let played = |seconds: f64| {
            let take = Take::new(&instrument).set(Param::Output, -50.0);
            (0..seconds as u32).fold(take, |take, at| take.note(f64::from(at) + 0.01, 0.5, 33, 127))
        };
        let still = |value| moved(played(3.0), 0.0, KNOB, value).render(3.0).peak();
        let loudest = [0.0, 0.25, 0.5, 0.75, 1.0].map(still).into_iter().fold(0.0, f32::max);
        for rate in rates {
            let flips = 0..(2.0 * rate * (seconds + 4.0)) as u32;
            let flip = |take, n| moved(take, f64::from(n) / (2.0 * rate), KNOB, (n % 2) as f32);
            let audio = flips.fold(played(seconds), flip).render(seconds + 4.0);
            let (excess, sound) = (20.0 * (audio.peak() / loudest).log10(), audio.mono());
            let fall =
                sound.span(0.0, seconds).level() - sound.span(seconds + 3.0, seconds + 4.0).level();
            if !(excess < 6.0 && fall > 10.0) {
                faults.push(format!(
                    "{target} of {on} at {rate} Hz: {excess:.1} dB up, falls {fall:.0} dB"
                ));
            }
        }
    }
    assert!(faults.is_empty(), "{}", faults.join("\n"));
}
