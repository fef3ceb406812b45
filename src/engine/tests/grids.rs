//! Every kind of element builds and is in tune on every key, or says which keys it can take.

use super::measure::cents;
use super::take::Take;
use super::{is_full, parse, sampled};
use crate::control::Gesture;
use crate::instrument::pitch::{hertz, note_name, parse_note};
use crate::{Instrument, Model};

/// Each kind of grid, with each way of holding it.
fn bodies() -> Vec<String> {
    let edges = ["clamped", "pinned", "free"];
    let pairs = edges.iter().enumerate().flat_map(|(n, a)| edges[n..].iter().map(move |b| (a, b)));
    let mut bodies = vec!["kind = 'mass'".to_owned()];
    for (a, b) in pairs {
        let (line, surface) = (format!("['{a}', '{b}']"), format!("['{a}', '{b}', '{b}', '{b}']"));
        bodies.extend([
            format!("kind = 'string', edges = {line}"),
            format!("kind = 'bar', edges = {line}"),
            format!("kind = 'plate', edges = {surface}"),
            format!("kind = 'plate', material = 'bronze', aspect = 1, edges = {surface}"),
            format!("kind = 'plate', material = 'spruce', aspect = 3, edges = {surface}"),
            format!("kind = 'membrane', edges = {surface}"),
            format!("kind = 'lattice', nodes = [6, 5], edges = {surface}"),
        ]);
    }
    bodies
}

/// Whether its grid takes long to build or to step.
fn is_large(body: &str, key: u8) -> bool {
    let is_surface = body.contains("plate") || body.contains("membrane");
    is_surface && key < if is_full() && body.contains("plate") { 24 } else { 60 }
}

fn instrument(body: &str, note: &str) -> Instrument {
    let losses = "decay = 30, treble_decay = 0.3";
    let at = match () {
        () if body.contains("mass") => "",
        () if body.contains("string") || body.contains("bar") => ", at = 0.9",
        () => ", at = [0.87, 0.83]",
    };
    parse(&format!(
        "level = -30\nelement = [{{ name = 'it', note = {note}, {body}, {losses} }}]\n\
         pickup = [{{ on = 'it' {at} }}]"
    ))
}

fn on_key(body: &str, key: u8) -> Instrument {
    instrument(body, &format!("'{}'", note_name(key.into())))
}

/// The keys that a refusal says are possible.
fn offered(refusal: &str) -> [u8; 2] {
    let (_, range) = refusal.split_once("can be tuned from ").expect(refusal);
    let words: Vec<_> = range.split([' ', ',']).collect();
    [words[0], words[2]].map(|name| parse_note(name).unwrap())
}

#[test]
fn every_kind_builds_on_every_key_or_says_which_keys_it_can_take() {
    let mut random = fastrand::Rng::with_seed(14);
    for body in bodies() {
        let large = random.u8(12..60);
        for key in (0..128).filter(|&key| is_full() || key == large || !is_large(&body, key)) {
            let Err(refusal) = Model::new(&on_key(&body, key)) else { continue };
            let [low, high] = offered(&refusal.to_string());
            assert!(!(low..=high).contains(&key), "{body} on key {key}: {refusal}");
            assert!(low <= 36 && high >= 40, "{body}: {refusal}");
        }
    }
}

/// Cents by which the mode nearest to `wanted` lies from it.
fn mistuning(instrument: &Instrument, wanted: f64) -> f64 {
    let strike = Gesture::Strike { element: 0, at: Some([0.85, 0.8]), velocity: 1.0 };
    let audio = Take::new(instrument).gesture(0.0, strike).render((40.0 / wanted).max(0.1));
    cents(audio.mono().spectrum().peak_near(wanted, 100.0), wanted)
}

#[test]
fn every_kind_is_in_tune_on_every_key_that_it_takes() {
    let keys = |body: String| (12..128).map(move |key| (body.clone(), key));
    let cases = bodies().into_iter().flat_map(keys).filter(|(body, key)| !is_large(body, *key));
    let mistuned = sampled(cases, 300).into_iter().filter_map(|(body, key)| {
        let instrument = on_key(&body, key);
        Model::new(&instrument).ok().filter(|model| model.warnings().is_empty())?;
        let error = mistuning(&instrument, hertz(key.into()));
        (error.abs() > 3.0).then(|| format!("{body} on key {key}: {error:.1} cents"))
    });
    let mistuned: Vec<_> = mistuned.collect();
    assert!(mistuned.is_empty(), "{mistuned:#?}");
}

#[test]
fn free_bodies_are_tuned_by_their_lowest_mode_that_bends() {
    let bronze = "kind = 'plate', material = 'bronze', edges = 'free'";
    for (body, wanted) in [("kind = 'bar'", hertz(36.0)), (bronze, 14.2)] {
        let error = mistuning(&instrument(body, &format!("{wanted:?}")), wanted);
        assert!(error.abs() < 3.0, "{body}: {error:.1} cents");
    }
}

#[test]
fn a_body_too_stiff_for_its_nodes_says_how_stiff_it_may_be() {
    let build = |stiffness: &str| {
        let bar = format!("{{ name = 'it', kind = 'bar', nodes = 40, stiffness = {stiffness} }}");
        Model::new(&parse(&format!("element = [{bar}]"))).map(drop)
    };
    let refusal = build("100").unwrap_err().to_string();
    let most = refusal.split_once("can be ").and_then(|(_, rest)| rest.split(' ').next()).unwrap();
    assert_eq!(build(most), Ok(()), "{refusal}");
    assert!(build(&(1.02 * most.parse::<f64>().unwrap()).to_string()).is_err(), "{refusal}");
}

#[test]
fn a_string_above_its_highest_pitch_still_builds_and_says_so() {
    let warnings = |key| Model::new(&on_key("kind = 'string'", key)).unwrap().warnings();
    let warning = warnings(115).concat();
    let [_, highest] = offered(&warning);
    assert!(warning.starts_with("element `it`") && highest >= 106, "{warning}");
    assert!(warnings(highest).is_empty() && !warnings(highest + 1).is_empty());
}
