//! LFOs, the envelope, notes and controllers move parameters and mappings.

use super::measure::{Audio, cents};
use super::take::Take;
use crate::instrument::modulators::LfoShape;
use crate::instrument::pitch::hertz;
use crate::{Engine, Instrument, Param};

/// A steady tone, whatever the keys do.
const TONE: &str = "level = -20
    element = [{ name = 'string', note = 'A3', exciter = 'none', play = 'none', decay = 0.1 }]
    exciter = [{ name = 'tone', kind = 'sine', on = 'string', pitch = 'A3', always = true }]";
/// Two plucked strings that ring on, and share no partial.
const PAIR: &str = "level = -20\nelement = [{ name = 's', notes = ['C3', 'F#4'], decay = 4 }]";

fn instrument(base: &str, more: &str) -> Instrument {
    Instrument::from_toml(&format!("format = 2\n{base}\n{more}")).unwrap()
}

fn route(source: &str, param: &str, depth: f32) -> String {
    format!("modulation = [{{ source = '{source}', parameter = '{param}', depth = {depth} }}]")
}

/// The tone, with a source that takes a macro from 0 to 1.
fn probe(source: &str, more: &str) -> Take {
    let more = format!("{}\n{more}", route(source, "macro_1", 1.0));
    Take::new(&instrument(TONE, &more)).set(Param::Macro1, 0.0)
}

/// Holds a probe's source to these values at these times.
#[track_caller]
fn assert_reads(take: &Take, expected: &[(f64, f32)]) {
    for &(time, value) in expected {
        let read = take.perform(time, |_| {}).1.inputs.settings[Param::Macro1];
        assert!((read - value).abs() < 0.02, "it is {read} at {time} s, and not {value}");
    }
}

#[test]
fn a_locked_lfo_follows_the_songs_tempo_and_position_and_runs_on_while_it_is_stopped() {
    let ramp = probe("lfo_1", "lfo_1 = { shape = 'ramp-up', beats = 2 }");
    assert_reads(&ramp, &[(0.25, 0.25), (0.9, 0.9), (1.1, 0.1)]);
    assert_reads(&ramp.clone().set(Param::Tempo, 60.0), &[(0.5, 0.25)]);
    let song = ramp
        .set(Param::Tempo, 30.0)
        .transport(0.0, 60.0, Some(-1.0))
        .transport(0.5, 240.0, Some(-0.5))
        .transport(0.7, 240.0, Some(101.0))
        .transport(0.8, 120.0, None);
    assert_reads(&song, &[(0.2, 0.6), (0.6, 0.95), (0.75, 0.6), (1.0, 0.9)]);
}

#[test]
fn a_free_lfo_ignores_the_tempo_and_starts_with_the_song_or_the_phrase() {
    let lfo = "lfo_2 = { shape = 'ramp-up', rate = 1, phase = 0.1";
    let free = probe("lfo_2", &format!("{lfo} }}")).note(0.2, 0.1, 60, 100);
    let free = free.transport(0.0, 200.0, None).transport(0.5, 50.0, Some(7.0));
    assert_reads(&free, &[(0.4, 0.5), (0.7, 0.3)]);
    let phrased = probe("lfo_2", &format!("{lfo}, retrigger = true }}"));
    let phrased = phrased.note(0.2, 0.3, 60, 99).note(0.4, 0.2, 62, 99).note(0.7, 0.2, 64, 99);
    assert_reads(&phrased, &[(0.3, 0.2), (0.6, 0.5), (0.8, 0.2)]);
}

#[test]
fn each_shape_is_what_it_says_and_the_random_ones_cover_their_range() {
    use LfoShape::*;
    for (shape, expected) in [
        (Sine, [0.0, 0.146, 1.0, 0.5]),
        (Triangle, [0.0, 0.25, 1.0, 0.5]),
        (RampUp, [0.0, 0.125, 0.5, 0.75]),
        (RampDown, [1.0, 0.875, 0.5, 0.25]),
        (Square, [1.0, 1.0, 0.0, 0.0]),
    ] {
        for (position, value) in [-3.0, 0.125, 7.5, 1e6 + 0.75].into_iter().zip(expected) {
            assert!((shape.at(position, 0) - value).abs() < 1e-3, "{shape:?} at {position}");
        }
    }
    let mut tenths = [0; 10];
    for cycle in (-500..500).map(f64::from) {
        let value = Random.at(cycle, 0);
        assert!(value == Random.at(cycle + 0.9, 0) && value != Random.at(cycle, 1));
        assert!((Drift.at(cycle - 0.001, 0) - value).abs() < 1e-3);
        tenths[(9.999 * value) as usize] += 1;
    }
    assert!(tenths.iter().all(|count| (70..130).contains(count)), "{tenths:?}");
}

#[test]
fn the_envelope_rises_falls_and_is_held_by_keys_the_pedal_and_touches() {
    let shape = "envelope = { attack = 0.2, decay = 0.2, sustain = 0.5, release = 0.4 }";
    let take = probe("envelope", shape).note(0.1, 0.6, 60, 100);
    assert_reads(&take, &[(0.1, 0.0), (0.2, 0.5), (0.3, 1.0), (0.6, 0.5), (0.9, 0.05), (1.2, 0.0)]);
    assert_reads(&take.clone().cc(0.5, 64, 127), &[(1.2, 0.5)]);
    assert_reads(&take.note(0.6, 0.5, 62, 100), &[(0.7, 1.0), (1.0, 0.5)]);
    let pluck = crate::control::Gesture::Pluck { element: 0, at: None, velocity: 0.5 };
    assert_reads(&probe("envelope", shape).gesture(0.1, pluck), &[(0.3, 1.0), (0.5, 0.1)]);
}

#[test]
fn velocity_key_pressure_and_controllers_reach_a_parameter() {
    let played =
        |source| probe(source, "").note(0.1, 0.3, 78, 32).midi(0.2, &[0xd0, 95]).cc(0.3, 21, 127);
    assert_reads(&played("velocity"), &[(0.1, 0.0), (0.11, 0.25), (0.5, 0.25)]);
    assert_reads(&played("key"), &[(0.11, 0.75)]);
    assert_reads(&played("pressure"), &[(0.15, 0.0), (0.25, 0.75), (0.5, 0.0)]);
    assert_reads(&played("cc 21"), &[(0.25, 0.0), (0.35, 1.0)]);
}

#[test]
fn modulations_add_up_around_the_knob_and_leave_it_where_it_is() {
    let both = "lfo_1.shape = 'square'
        modulation = [
            { source = 'lfo_1', parameter = 'macro_1', depth = 0.2, bipolar = true },
            { source = 'cc 21', parameter = 'macro_1', depth = -0.1 },
        ]";
    let take = Take::new(&instrument(TONE, both)).cc(0.2, 21, 127).set_at(1.2, Param::Macro1, 0.1);
    assert_reads(&take, &[(0.1, 0.7), (0.3, 0.6), (1.1, 0.2), (1.3, 0.0)]);
    assert_eq!(take.perform(0.3, |_| {}).1.settings()[Param::Macro1], 0.5);
}

#[test]
fn an_lfo_is_heard_on_a_level_on_the_room_and_on_a_mapping_even_out_of_silence() {
    let square = "lfo_1 = { shape = 'square', beats = 2 }";
    let halves = |more: &str, room| {
        let take = Take::new(&instrument(TONE, &format!("{square}\n{more}")));
        let audio = take.set(Param::Room, room).render(2.0).mono();
        audio.span(1.3, 1.5).level() - audio.span(1.8, 2.0).level()
    };
    let by = Param::Output.turned(0.0, -0.2);
    assert!((halves(&route("lfo_1", "output", -0.2), 1.0) - f64::from(by)).abs() < 0.1);
    assert!(halves(&route("lfo_1", "level_room", 1.0), 4.0).abs() > halves("", 4.0).abs() + 1.0);
    let gate = "mapping = [{ source = 'lfo_1', on = 'tone', target = 'force', range = [1, 0] }]";
    assert!(halves(gate, 1.0) < -60.0);
}

#[test]
fn each_note_of_a_chord_has_its_own_velocity_and_key() {
    let chord = |more: &str| {
        let take = Take::new(&instrument(PAIR, more)).note(0.0, 2.0, 48, 127);
        take.note(0.0, 2.0, 66, 32).render(1.0).mono()
    };
    let falls = |more: &str| {
        let audio = chord(more);
        [48, 66].map(|key| audio.key_level(key, [0.1, 0.3]) - audio.key_level(key, [0.7, 0.9]))
    };
    let (plain, shortened) = (falls(""), falls(&route("velocity", "decay", -0.25)));
    for (index, velocity) in [1.0, 32.0 / 127.0].into_iter().enumerate() {
        let wanted = 1.0 / f64::from(Param::Decay.turned(1.0, -0.25 * velocity));
        let ratio = shortened[index] / plain[index];
        assert!((ratio / wanted - 1.0).abs() < 0.05, "{ratio} for {wanted}");
    }
    let tightened =
        "mapping = [{ source = 'key', on = 's', target = 'tension', range = [1, 1.2] }]";
    let spectrum = chord(tightened).span(0.0, 0.5).spectrum();
    for key in [48.0, 66.0] {
        let wanted = hertz(key) * 1.2f64.powf((key - 24.0) / 72.0).sqrt();
        assert!(cents(spectrum.peak_near(wanted, 30.0), wanted).abs() < 3.0, "{key}");
    }
}

#[test]
fn a_learnt_controller_turns_the_knob_and_loses_its_usual_meaning() {
    let plain = instrument(PAIR, "");
    let learnt = "modulation = [
        { source = 'cc 7', parameter = 'decay' }, { source = 'cc 22', parameter = 'legato' }]";
    let learnt = instrument(PAIR, learnt);
    // The first value comes while it is being learnt.
    let take = Take::new(&plain).cc(0.0, 7, 10).load(0.05, &learnt).cc(0.1, 7, 0).cc(0.1, 22, 64);
    let (audio, mut engine) = take.note(0.2, 1.0, 48, 100).perform(0.5, |_| {});
    let by_hand = Take::new(&plain).set(Param::Decay, 0.1).note(0.2, 1.0, 48, 100).render(0.5);
    assert!(audio.mono().minus(&by_hand.mono()).level() < by_hand.level() - 60.0);
    let mut moved = Vec::new();
    engine.take_learnt(|param, value| moved.push((param, param.text(value))));
    assert_eq!(moved, [(Param::Decay, "0.100 x".into()), (Param::Legato, "on".into())]);
}

#[test]
fn changing_a_modulation_leaves_every_sample_of_a_ringing_note_as_it_was() {
    for name in ["harp", "violin"] {
        let plain = Instrument::factory(name).unwrap();
        let mut design = plain.design().clone();
        design.modulations =
            instrument(PAIR, &route("cc 21", "decay", 0.5)).design().modulations.clone();
        let edited = Instrument::from_design(design).unwrap();
        let take = Take::new(&plain).note(0.0, 1.0, 67, 100);
        let (audio, mut engine) = take.clone().load(0.2, &edited).perform(0.4, |_| {});
        assert!(audio == take.render(0.4), "{name}");
        assert_eq!(engine.model().unwrap().instrument(), &edited);
        assert_eq!(engine.take_retired().unwrap().instrument(), &plain);
    }
}

#[test]
fn no_block_size_changes_a_sample_and_a_reset_repeats_them_all() {
    let mut design = Instrument::factory("bowed-sitar").unwrap().design().clone();
    let moving = instrument(
        "element = [{ name = 's', note = 'A3' }]",
        "lfo_1 = { shape = 'drift', beats = 0.5 }
        lfo_2 = { shape = 'random', rate = 9, retrigger = true }
        modulation = [
            { source = 'lfo_1', parameter = 'plate_stiffness', depth = -0.8 },
            { source = 'lfo_2', parameter = 'macro_1', depth = 0.4, bipolar = true },
            { source = 'envelope', parameter = 'level_room', depth = -0.5 },
            { source = 'velocity', parameter = 'bow_position', depth = 0.2 },
            { source = 'cc 21', parameter = 'output', depth = -0.2 },
        ]",
    );
    let own = moving.design().clone();
    (design.lfo_1, design.lfo_2, design.modulations) = (own.lfo_1, own.lfo_2, own.modulations);
    let mut take = Take::new(&Instrument::from_design(design).unwrap());
    take = take.transport(0.0, 97.0, Some(3.0)).transport(0.31, 140.0, Some(16.0));
    take = take.note(0.013, 0.2, 64, 90).note(0.27, 0.1, 67, 50).cc(0.3, 21, 99);
    for rate in [44_100.0, 48_000.0] {
        (take.rate, take.blocks) = (rate, vec![4096]);
        let (expected, mut engine) = take.perform(0.5, |_| {});
        take.blocks = vec![1, 7, 32, 333, 64];
        assert!(take.render(0.5) == expected, "at {rate} Hz");
        let mut again = || {
            engine.reset();
            phrase(&mut engine)
        };
        assert!(again() == again());
    }
}

fn phrase(engine: &mut Engine) -> Audio {
    let (mut left, mut right) = (vec![0.0; 9000], vec![0.0; 9000]);
    engine.send(crate::Event::NoteOn { channel: 0, key: 64, velocity: 0.7 });
    engine.render(&mut left, &mut right);
    engine.send(crate::Event::Controller { channel: 0, number: 21, value: 127 });
    Audio { left, right, rate: 1.0 }
}

#[test]
fn a_mistaken_modulation_is_refused_with_its_place_and_cause() {
    for (text, message) in [
        ("source = 'lfo_3', parameter = 'decay'", "lfo_1, lfo_2, envelope"),
        ("source = 'LFO 1', parameter = 'decai', depth = 1", "did you mean `decay`"),
        ("source = 'lfo_1', parameter = 'decay'", "modulation 1, `depth`: `lfo_1` needs one"),
        ("source = 'key', parameter = 'decay', depth = 2", "must be from -1 to 1"),
        ("source = 'key', parameter = 'legato', depth = 1", "`legato` moves in steps"),
        ("source = 'cc 9', parameter = 'instrument'", "cannot move `instrument`"),
        ("source = 'cc 9', parameter = 'decay', bipolar = true", "it needs a `depth`"),
        ("source = 'macro_1', parameter = 'decay', depth = 1", "give it a [[mapping]]"),
    ] {
        let text = format!("format = 2\n{PAIR}\nmodulation = [{{ {text} }}]");
        let error = Instrument::from_toml(&text).unwrap_err().to_string();
        assert!(error.contains(message), "{error}");
    }
    let mapping = "mapping = [{ source = 'key', on = 's', target = 'x', range = [0, 1] }]";
    for more in [mapping, &route("key", "decay", 1.0)] {
        let error = Instrument::from_toml(&format!("format = 1\n{PAIR}\n{more}")).unwrap_err();
        assert!(error.to_string().contains("`format = 2`"), "{error}");
        let whole = instrument(PAIR, more);
        assert_eq!(Instrument::from_toml(&whole.to_toml()), Ok(whole));
    }
}
