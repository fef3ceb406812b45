//! Elements that are made of modes, and what plucked and struck ones add: a second polarisation, stretch,
//! tubes, a cascade and a curved bridge.

use super::descriptors::Tone;
use super::measure::{Signal, cents};
use super::take::Take;
use crate::{Instrument, Param};

fn instrument(text: &str) -> Instrument {
    Instrument::from_toml(&format!("format = 2\nlevel = -12\n{text}")).unwrap()
}

/// A note on a lone A3 with these keys.
fn note(keys: &str, velocity: u8, seconds: f64) -> Signal {
    let it = instrument(&format!("element = [{{ name = 'it', note = 'A3', {keys} }}]"));
    Take::new(&it).note(0.0, 9.0, 57, velocity).render(seconds).mono()
}

#[test]
fn a_modal_string_sounds_as_one_on_a_grid_does() {
    for exciter in ["pluck", "hammer", "bow"] {
        let [grid, modal] =
            ["", ", modal = { scatter = 0, slope = 2, highest = 16000 }"].map(|modal| {
                note(&format!("exciter = '{exciter}'{modal}"), 100, 0.8).span(0.3, 0.8).spectrum()
            });
        for hertz in [220.0, 440.0, 660.0, 1100.0] {
            let difference = modal.partial(hertz) - grid.partial(hertz);
            assert!(difference.abs() < 3.0, "{exciter}: {difference:.1} dB at {hertz} Hz");
        }
        assert!(cents(modal.peak_near(220.0, 50.0), 220.0).abs() < 5.0, "{exciter}");
    }
}

#[test]
fn a_bar_has_the_modes_that_it_lists_or_else_a_beams() {
    let cantilever = "edges = ['clamped', 'free'], hammer = { at = 0.95 }, modal = {}";
    for (keys, ratios) in [
        ("modal = {}", [1.0, 2.7565, 5.4039]),
        (cantilever, [1.0, 6.2669, 17.5475]),
        ("modal = { partials = [[1, 0, 1], [4, 0, 1], [10.1, 0, 1]] }", [1.0, 4.0, 10.1]),
    ] {
        let spectrum = note(&format!("kind = 'bar', {keys}"), 100, 0.3).spectrum();
        for hertz in ratios.map(|ratio| 220.0 * ratio) {
            assert!(
                cents(spectrum.peak_near(hertz, 100.0), hertz).abs() < 1.0,
                "{keys}: {hertz} Hz"
            );
        }
    }
}

#[test]
fn a_tube_swells_the_lowest_mode_a_moment_after_the_blow() {
    let [bare, tubed] = [0, 3].map(|tube| {
        note(&format!("kind = 'mass', play = 'each', modal = {{ tube = {tube} }}"), 100, 0.5)
    });
    let gain = |from, to| tubed.span(from, to).level() - bare.span(from, to).level();
    assert!(
        gain(0.0, 0.01) < 4.0 && (gain(0.3, 0.5) - 12.0).abs() < 0.5,
        "{} {}",
        gain(0.0, 0.01),
        gain(0.3, 0.5)
    );
}

#[test]
fn a_second_polarisation_makes_the_partials_beat_and_outlast_the_first() {
    for modal in ["", "modal = {}, "] {
        let [one, two] = ["", ", polarisation = { angle = 35, detune = 3, decay = 3 }"]
            .map(|second| note(&format!("{modal}decay = 3{second}"), 100, 3.0));
        let [steady, beating] =
            [&one, &two].map(|signal| Tone::new(signal, 220.0, [0.03, 0.6]).ripple(2.0));
        assert!(steady < 0.3 && beating > 1.5, "{modal}: {steady:.1} and {beating:.1} dB");
        assert!(two.span(2.5, 3.0).level() > one.span(2.5, 3.0).level() + 10.0, "{modal}");
    }
}

#[test]
fn a_wide_swing_stretches_a_string_sharp() {
    for modal in ["", "modal = {}, "] {
        let sharp = |velocity, from: f64| {
            let signal = note(
                &format!("{modal}decay = 3, stretch = 100, pluck = {{ at = 0.4 }}"),
                velocity,
                from + 0.2,
            );
            cents(signal.span(from, from + 0.2).spectrum().peak_near(220.0, 150.0), 220.0)
        };
        let [hard, soft, late] = [sharp(127, 0.01), sharp(40, 0.01), sharp(127, 1.5)];
        assert!(
            (30.0..110.0).contains(&hard) && soft.abs() < 2.0 && late.abs() < 1.0,
            "{modal}: {hard} {soft} {late}"
        );
    }
}

#[test]
fn a_cascade_lifts_the_treble_later_for_a_softer_blow() {
    let gong = |cascade, velocity| {
        let it = instrument(&format!(
            "element = [{{ name = 'it', kind = 'plate', note = 'A1', exciter = 'hammer', decay = 12, treble_decay = 4, \
             hammer = {{ time = 6 }}, modal = {{ crowd = 400, highest = 6000, cascade = {cascade} }} }}]"
        ));
        let signal = Take::new(&it)
            .set(Param::Output, -12.0)
            .note(0.0, 9.0, 60, velocity)
            .render(2.0)
            .mono();
        (0..20)
            .map(|n| {
                signal
                    .span(0.1 * f64::from(n), 0.1 * f64::from(n + 1))
                    .spectrum()
                    .band(1000.0, 8000.0)
            })
            .collect::<Vec<_>>()
    };
    let peak = |levels: &[f64]| {
        (0..levels.len()).max_by(|&a, &b| levels[a].total_cmp(&levels[b])).unwrap()
    };
    let (linear, hard, soft) = (gong(0.0, 127), gong(1.0, 127), gong(1.0, 100));
    assert!(peak(&linear) == 0 && hard[5] > linear[5] + 20.0, "{linear:.0?} {hard:.0?}");
    assert!(peak(&soft) > peak(&hard), "{soft:.0?} {hard:.0?}");
    // No blow is too hard.
    assert!(gong(20.0, 127).iter().all(|level| *level < 0.0));
}

#[test]
fn a_curved_bridge_buzzes_under_a_wide_swing_more_than_under_a_narrow_one() {
    let treble = |length, velocity| {
        let it = instrument(&format!(
            "element = [{{ name = 'it', note = 'A3', decay = 8, treble_decay = 2, pluck = {{ time = 1.5 }} }}]
             contact = [{{ from = {{ on = 'it', at = 0.005 }}, gap = 0.02, stiffness = 0.1, length = {length}, curve = 0.3 }}]"
        ));
        Take::new(&it)
            .note(0.0, 9.0, 57, velocity)
            .render(0.4)
            .mono()
            .span(0.2, 0.4)
            .spectrum()
            .share_above(2000.0)
    };
    let [curved, point, soft] = [treble(0.03, 120), treble(0.0, 120), treble(0.03, 20)];
    assert!(curved > point + 3.0 && curved > soft + 10.0, "{curved:.0} {point:.0} {soft:.0}");
}

#[test]
fn a_modal_element_needs_a_pitch_and_has_no_grid() {
    for (keys, cause) in
        [("stiffness = 9", "needs `notes`"), ("note = 99, nodes = [8, 8]", "no grid")]
    {
        let text = format!(
            "format = 2\nelement = [{{ name = 'it', kind = 'plate', modal = {{}}, {keys} }}]"
        );
        assert!(Instrument::from_toml(&text).unwrap_err().to_string().contains(cause));
    }
}

#[test]
fn a_strings_partials_die_sooner_where_the_body_radiates_them_well() {
    let fall = |absorption, key| {
        let it = instrument(&format!(
            "element = [
                {{ name = 'it', notes = ['A3', 'C#4'], modal = {{ scatter = 0 }}, decay = 20, level = -12 }},
                {{ name = 'top', kind = 'plate', resonances = {{ modes = [[220, 12, 30]], absorption = {absorption} }} }},
            ]"
        ));
        let signal = Take::new(&it).note(0.0, 9.0, key, 100).render(1.0).mono();
        signal.key_level(key, [0.2, 0.4]) - signal.key_level(key, [0.7, 0.9])
    };
    let [on_a_peak, beside_it] = [57, 61].map(|key| fall(10, key) - fall(0, key));
    assert!(
        on_a_peak > 10.0 && on_a_peak > 3.0 * beside_it,
        "{on_a_peak:.1} and {beside_it:.1} dB more"
    );
}

#[test]
fn a_pluck_on_a_node_weakens_its_partial_but_leaves_some() {
    let spectrum = note("modal = {}, pluck = { at = 0.5 }", 100, 0.3).spectrum();
    let below = spectrum.partial(660.0) - spectrum.partial(440.0);
    assert!((5.0..20.0).contains(&below), "the second is {below:.0} dB below the third");
}

#[test]
fn a_damper_takes_as_long_as_the_release_says() {
    for release in [0.5, 2.0] {
        let it = instrument(&format!(
            "element = [{{ name = 'it', note = 'A3', modal = {{}}, decay = 60, damp_on_release = true, release = {release} }}]"
        ));
        let signal = Take::new(&it).note(0.0, 0.1, 57, 100).render(0.5).mono();
        let seconds =
            60.0 * 0.2 / (signal.key_level(57, [0.2, 0.3]) - signal.key_level(57, [0.4, 0.5]));
        assert!((seconds / release - 1.0).abs() < 0.15, "{seconds:.2} s for {release}");
    }
}

#[test]
fn a_shorter_knock_is_brighter() {
    let [short, long] = [0.2, 2.0].map(|time| {
        let it = instrument(&format!(
            "element = [{{ name = 'it', note = 'A3', level = -60 }}, {{ name = 'top', kind = 'plate' }}]
             exciter = [{{ kind = 'hammer', on = 'top', time = {time} }}]"
        ));
        Take::new(&it).note(0.0, 1.0, 57, 100).render(0.1).mono().flat_spectrum().centroid()
    });
    assert!(short > 2.0 * long, "{short:.0} and {long:.0} Hz");
}
