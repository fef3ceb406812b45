//! An element that is written with defaults plays at a like level, whatever its kind.
//!
//! Some constants in `compile/levels.rs` were fitted to a handful of sizes and notes. So the elements
//! here are drawn at random, and a constant must never be fitted to them.

use fastrand::Rng;

use super::parse;
use super::take::Take;
use crate::instrument::pitch::note_name;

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

/// An element of any kind but a string, with any shape, material or number of nodes.
fn random_element(random: &mut Rng) -> String {
    let material = random.choice(["steel", "bronze", "spruce", "glass"]).unwrap();
    let aspect = 1.0 + 1.5 * random.f64();
    match random.u8(..7) {
        0 => format!("kind = 'bar', material = '{material}'"),
        1 => format!("kind = 'plate', material = '{material}', aspect = {aspect:.2}"),
        2 => format!("kind = 'membrane', aspect = {aspect:.2}"),
        3 => "kind = 'mass'".to_owned(),
        _ => {
            let (axes, most) = random.choice([(1, 32), (2, 30), (3, 12), (4, 6)]).unwrap();
            let nodes: Vec<_> = (0..axes).map(|_| random.usize(4..=most)).collect();
            format!("kind = 'lattice', nodes = {nodes:?}")
        }
    }
}

#[test]
fn elements_drawn_at_random_play_about_as_loud_as_a_string() {
    let mut random = Rng::with_seed(15);
    let mut distances = Vec::new();
    for _ in 0..150 {
        let (element, note) = (random_element(&mut random), note_name(random.i32(48..=72)));
        let exciter = random.choice(["hammer", "pluck", "noise"]).unwrap();
        let [string, _] = level("kind = 'string'", exciter, &note);
        let [level, peak] = level(&element, exciter, &note);
        let case = format!("{element}, {exciter}, {note}: {level:.1} dB; a string, {string:.1}");
        // 12 dB is as much as a level fader can add.
        assert!((level - string).abs() < 12.0 && peak < 3.0, "{case}, peak {peak:.1}");
        distances.push((level - string).abs());
    }
    distances.sort_by(f64::total_cmp);
    let median = distances[distances.len() / 2];
    assert!(median < 6.0, "half of them are {median:.1} dB or more from a string");
}
