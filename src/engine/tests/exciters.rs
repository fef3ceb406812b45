//! Noise, oscillators and live audio as exciters.

use std::f64::consts::TAU;

use super::measure::{Signal, Spectrum, cents};
use super::parse;
use super::take::Take;
use crate::Param;

/// An exciter on a string that keys do not play, and that rings too briefly to add a pitch.
fn driven(kind: &str, more: &str) -> Take {
    let string = "name = 'it'\nnotes = ['A3']\ngroup = 'sympathetic'\ndecay = 0.2";
    let exciter = format!("kind = '{kind}'\non = 'it'\nat = 0.07\n{more}");
    Take::new(&parse(&format!("[[element]]\n{string}\n[[exciter]]\n{exciter}")))
}

fn steady(take: Take) -> Spectrum {
    take.render(1.0).mono().span(0.5, 1.0).spectrum()
}

fn sine(hertz: f64, rate: f64) -> Vec<f32> {
    (0..rate as u32)
        .map(|frame| 0.5 * (TAU * hertz * f64::from(frame) / rate).sin() as f32)
        .collect()
}

#[test]
fn an_oscillator_follows_the_key_and_its_bend_unless_it_has_a_pitch() {
    for kind in ["sine", "square", "triangle"] {
        for (more, bend, hertz) in
            [("", 64, 261.63), ("", 96, 277.18), ("pitch = 'E4'", 96, 329.63)]
        {
            let take = driven(kind, more).midi(0.0, &[0xe0, 0, bend]).note(0.0, 1.0, 60, 100);
            let found = steady(take).peak_near(hertz, 500.0);
            assert!(cents(found, hertz).abs() < 1.0, "{kind} {more}: {found} Hz");
        }
    }
}

#[test]
fn each_wave_has_its_own_harmonics() {
    let wave = |kind, hertz: f64| steady(driven(kind, &format!("always = true\npitch = {hertz}")));
    // The string colours them, so each is measured against a sine at the same frequency.
    let harmonic = |kind, number: f64| {
        let hertz = 170.0 * number;
        wave(kind, 170.0).partial(hertz) - wave("sine", hertz).partial(hertz)
    };
    for number in [1.0, 3.0, 5.0] {
        // A square is played at half the height of the others.
        let (square, triangle) = (4.0 / (TAU * number), 32.0 / (TAU * number).powi(2));
        for (kind, amplitude) in [("square", square), ("triangle", triangle)] {
            let error = harmonic(kind, number) - 20.0 * amplitude.log10();
            assert!(error.abs() < 0.5, "harmonic {number} of a {kind} is {error} dB out");
        }
    }
    for (kind, number) in [("sine", 3.0), ("square", 2.0), ("triangle", 4.0)] {
        assert!(harmonic(kind, number) < -60.0, "{kind}");
    }
}

#[test]
fn a_high_square_or_triangle_has_no_alias_below_its_pitch() {
    for kind in ["square", "triangle"] {
        for (key, hertz) in [(93, 1760.0), (105, 3520.0)] {
            let spectrum = steady(driven(kind, "").note(0.0, 1.0, key, 100));
            let margin = spectrum.partial(hertz) - spectrum.band(30.0, 0.9 * hertz);
            assert!(margin > 60.0, "a {kind} at {hertz} Hz aliases {margin:.0} dB down");
        }
    }
}

#[test]
fn noise_rings_every_partial_and_repeats_from_one_render_to_the_next() {
    let string = "name = 'it'\nnotes = ['A3']\ngroup = 'sympathetic'\ndecay = 2";
    let text = format!("[[element]]\n{string}\n[[exciter]]\nkind = 'noise'\non = 'it'\nat = 0.23");
    let take = Take::new(&parse(&text)).note(0.0, 4.0, 60, 100);
    let spectrum = take.render(4.0).mono().flat_spectrum();
    for partial in [1.0, 2.0, 3.0, 5.0, 8.0] {
        let around = |middle: f64| spectrum.band(middle - 25.0, middle + 25.0);
        let rise = around(220.0 * partial) - around(220.0 * partial + 110.0);
        assert!(rise > 10.0, "partial {partial} stands {rise:.0} dB out");
    }
    assert_eq!(take.render(0.1), take.render(0.1));
}

#[test]
fn an_exciter_sounds_while_a_key_is_held_as_hard_as_it_was_struck_or_always() {
    for kind in ["noise", "sine", "square", "triangle", "bow"] {
        let play =
            |more, velocity| driven(kind, more).note(0.3, 0.5, 57, velocity).render(1.6).mono();
        let levels =
            |sound: Signal| [0.1, 0.6, 1.4].map(|from| sound.span(from, from + 0.2).level());
        let ([before, loud, after], [_, soft, _]) = (levels(play("", 120)), levels(play("", 30)));
        assert!(before < -200.0 && after < loud - 60.0, "{kind}: {before}, {loud}, {after}");
        assert!((-45.0..-6.0).contains(&loud) && loud - soft > 15.0, "{kind}: {loud}, {soft}");
        let always = levels(play("always = true", 120));
        assert!(always.iter().all(|level| *level > -55.0), "{kind}: {always:?}");
    }
}

#[test]
fn on_a_string_that_keys_stop_an_oscillator_follows_the_string() {
    let string = "name = 'it'\nnotes = ['A3']\nplay = 'stopped'\nexciter = 'none'\ndecay = 1";
    let text = format!("[[element]]\n{string}\n[[exciter]]\nkind = 'sine'\non = 'it'");
    let spectra = [57, 64].map(|key| steady(Take::new(&parse(&text)).note(0.0, 1.0, key, 100)));
    assert!(cents(spectra[1].peak_near(329.63, 900.0), 329.63).abs() < 3.0);
    let (open, stopped) = (spectra[0].partial(220.0), spectra[1].partial(329.63));
    assert!((open - stopped).abs() < 6.0, "{open} dB open, {stopped} dB stopped");
}

#[test]
fn live_audio_rings_the_string_that_is_in_tune_with_it_at_any_rate() {
    let text = "[[element]]\nname = 'it'\nnotes = ['A3']\ngroup = 'sympathetic'\ndecay = 3\n\
                [[exciter]]\nkind = 'input'\non = 'it'";
    let ring = |hertz: f64, rate: f32, level: f32| {
        let mut take = Take::new(&parse(text)).set(Param::InputLevel, level);
        (take.input, take.rate) = (sine(hertz, rate.into()), rate);
        // The input has ended by then.
        take.render(1.3).mono().span(1.1, 1.3).level()
    };
    let tuned = ring(220.0, 44_100.0, 0.0);
    assert!(tuned > -40.0 && tuned > ring(233.08, 44_100.0, 0.0) + 15.0, "{tuned}");
    assert!((ring(220.0, 96_000.0, 0.0) - tuned).abs() < 0.5);
    assert!((ring(220.0, 44_100.0, -12.0) - tuned + 12.0).abs() < 0.5);
    assert!(ring(220.0, 44_100.0, -60.0) < -200.0);
}
