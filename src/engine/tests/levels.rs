//! An element that is written with defaults plays at a like level, whatever its kind.

use super::parse;
use super::take::Take;

/// dBFS RMS over the first 0.3 s, and the peak, with the limiter kept out of it.
fn level(element: &str, exciter: &str, note: &str) -> [f64; 2] {
    let (exciter, fitted) = match exciter {
        "noise" => ("none", "exciter = [{ kind = 'noise', on = 'it' }]"),
        own => (own, ""),
    };
    let entry = format!("{{ name = 'it', {element}, exciter = '{exciter}', note = '{note}' }}");
    let instrument = parse(&format!("level = -30\nelement = [{entry}]\n{fitted}"));
    let key = if instrument.is_pitched() { *instrument.keys().start() } else { 58 };
    let audio = Take::new(&instrument).note(0.0, 1.0, key, 100).render(0.3);
    [audio.level(), 20.0 * f64::from(audio.peak()).log10()].map(|level| level + 30.0)
}

#[test]
fn any_kind_that_is_plucked_struck_or_blown_is_within_eleven_decibels_of_a_string() {
    let kinds = ["bar", "plate", "membrane", "mass"].map(|kind| format!("kind = '{kind}'"));
    let lattices = ["24", "[9, 7]", "[30, 20]", "[6, 5, 4]", "[12, 12, 12]", "[6, 6, 6, 6]"]
        .map(|nodes| format!("kind = 'lattice', nodes = {nodes}"));
    for (exciter, note) in ["hammer", "pluck", "noise"]
        .into_iter()
        .flat_map(|exciter| [(exciter, "C3"), (exciter, "C5")])
    {
        let [string, _] = level("kind = 'string'", exciter, note);
        for element in kinds.iter().chain(&lattices) {
            let [level, peak] = level(element, exciter, note);
            assert!(
                (level - string).abs() < 11.0 && peak < 3.0,
                "{element}, {exciter}, {note}: {level:.1} dB, peak {peak:.1}; a string, {string:.1}"
            );
        }
    }
}
