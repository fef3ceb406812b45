//! From fingers on an emulated Morph to sound, LEDs and MIDI, through the plugin with no window.

use std::path::PathBuf;

use crate::emulator::{Emulator, Firmware};
use bourdon::Param;

use crate::audio::{Audio, hertz};
use crate::daw::{Daw, eventually, in_both_formats};
use crate::host::{Host, Message, SECOND, on};
use crate::vst3::{Mode, Vst3};
use crate::{assert_passed, run_at_home};

const BLOCK: usize = 256;
/// LED levels.
const MARK: u8 = 64;
const FINGER: u8 = 255;
const A_MAJOR: [u8; 20] =
    [45, 47, 49, 50, 52, 54, 56, 57, 59, 61, 62, 64, 66, 68, 69, 71, 73, 74, 76, 78];

/// Runs the calling test in a process of its own, where the plugin can find no port but these, and
/// no settings but the test's. Gives the Morphs in that process, and `None` in the first.
fn plug_in<const N: usize>() -> Option<[Emulator; N]> {
    if let Some(output) = run_at_home(&[]) {
        assert_passed(&output);
        return None;
    }
    Some(std::array::from_fn(emulator))
}

fn home() -> PathBuf {
    std::env::var_os("HOME").unwrap().into()
}

pub fn emulator(number: usize) -> Emulator {
    let mut firmware = Firmware::new(&format!("SM0000000000{number}"));
    // A stroke then takes a minute to cross the surface, however slowly the test runs.
    firmware.slow_motion = 40;
    Emulator::plug_in(&home().join(number.to_string()), firmware).unwrap()
}

/// An instance with an instrument and `morph` on, once it is reading `morph`.
fn playing(instrument: &str, morph: &Emulator) -> Host {
    playing_in(instrument, morph)
}

fn playing_in<D: Daw>(instrument: &str, morph: &Emulator) -> D {
    let mut host = D::live();
    let settings =
        [(0, host.set(Param::Instrument, instrument)), (0, host.set(Param::Morph, "on"))];
    host.render(BLOCK, &settings);
    settle(morph);
    host
}

/// Waits until the plugin knows of everything done to a Morph so far.
#[track_caller]
fn settle(morph: &Emulator) {
    assert!(morph.delivers(3));
}

fn press(morph: &Emulator, id: u8, at: [f64; 2], grams: f64) {
    morph.device().press(id, at, grams);
    settle(morph);
}

/// Starts a stroke of ordinary speed, which is a whole number of the device's steps in each frame.
fn bow(morph: &Emulator, at: [f64; 2], grams: f64) {
    let mut device = morph.device();
    device.press(0, at, grams);
    device.slide(0, [0.0, -78.125]);
    drop(device);
    settle(morph);
}

fn lift(morph: &Emulator, id: u8) {
    morph.device().lift(id);
    settle(morph);
}

/// Taps and lets go while no audio runs, and gives what then sounds from silence.
fn tap(host: &mut Host, morph: &Emulator, at: [f64; 2]) -> Audio {
    silence(host);
    press(morph, 0, at, 126.0);
    lift(morph, 0);
    host.render(SECOND / 2, &[])
}

fn silence(host: &mut Host) {
    host.stream().processor.reset();
    host.render(BLOCK, &[]);
}

#[track_caller]
fn assert_leds(morph: &Emulator, marks: &[usize], fingers: &[usize]) {
    let mut expected = [0; 24];
    marks.iter().for_each(|&led| expected[led] = MARK);
    fingers.iter().for_each(|&led| expected[led] = FINGER);
    assert!(morph.reaches(|device| device.leds == expected), "{:?}", morph.device().leds);
}

/// Holds that `key` sounds in tune, and well above each of the `others` that is not its harmonic.
#[track_caller]
fn assert_sounds(audio: &Audio, key: f64, others: &[u8]) {
    let audio = audio.slice(audio.left.len() / 2..);
    let (cents, level) = (audio.cents_from(hertz(key)), audio.level_at(hertz(key)));
    assert!(cents.abs() <= 10 && level > -65.0, "key {key} is {cents} cents out, at {level} dB");
    for other in others.iter().map(|&other| f64::from(other)) {
        let ratio = hertz(other) / hertz(key);
        let margin = level - audio.level_at(hertz(other));
        let is_harmonic = (ratio / ratio.round() - 1.0).abs() < 0.02;
        assert!(is_harmonic || margin > 12.0, "key {key} is only {margin} dB above key {other}");
    }
}

/// The keys of the notes that the plugin began in the last render.
fn keys_sent(host: &mut Host) -> Vec<u8> {
    let key = |(_, message): &(usize, Message)| match message {
        Message::NoteOn(note, _) => note.key.into_specific().map(|key| key as u8),
        _ => None,
    };
    host.stream().sent.iter().filter_map(key).collect()
}

/// Whether the sound holds its level, as only a bow or a wheel can make it.
fn is_sustained(host: &mut impl Daw) -> bool {
    let audio = host.render(4 * SECOND, &[]);
    let (early, late) = (audio.slice(..SECOND).level(), audio.slice(3 * SECOND..).level());
    late > -50.0 && late > early - 6.0
}

fn wheel_rows(host: &mut Host, morph: &Emulator) {
    let strings = [45, 52, 57, 64, 69];
    for (row, key) in strings.into_iter().enumerate() {
        silence(host);
        press(morph, 0, [0.52, 0.9 - 0.2 * row as f64], 126.0);
        assert_sounds(&host.render(SECOND, &[]), key.into(), &strings);
        assert_eq!(keys_sent(host), [key]);
        assert_leds(morph, &[], &[12]);
        lift(morph, 0);
        host.render(BLOCK, &[]);
    }
}

#[test]
fn a_saved_set_plays_the_hurdy_gurdy_from_one_morph_with_melody_from_midi() {
    let Some([morph]) = plug_in() else { return };
    let project = playing("hurdy-gurdy", &morph).save();
    assert!(morph.reaches(|device| !device.is_scanning()));
    let mut host = Host::inactive();
    assert!(host.load(&project));
    host.activate(SECOND as f64, BLOCK);
    settle(&morph);
    wheel_rows(&mut host, &morph);

    press(&morph, 0, [0.5, 0.5], 40.0);
    let light = host.render(SECOND, &[(0, on(62))]);
    assert_sounds(&light, 62.0, &[45, 52]);
    press(&morph, 0, [0.5, 0.5], 800.0);
    assert!(host.render(SECOND, &[]).slice(SECOND / 2..).level() > light.level() + 3.0);
}

#[test]
fn of_two_morphs_the_hurdy_gurdy_leaves_the_second_to_its_overlay() {
    let Some([first, second]) = plug_in() else { return };
    wheel_rows(&mut playing("hurdy-gurdy", &first), &first);
    assert!(second.device().written.is_empty());
}

/// `rows` are the y of the lower and upper bowed string, and `plucks` that of the plucking zones.
fn play_sitar(bowed: &Emulator, rows: [f64; 2], plucked: &Emulator, plucks: f64) {
    let mut host = playing("bowed-sitar", bowed);
    let (marks, is_alone) = ([4, 9, 14, 19], std::ptr::eq(bowed, plucked));
    settle(plucked);
    assert_leds(plucked, &marks, &[]);
    for (y, key) in rows.into_iter().zip([57.0, 64.0]) {
        silence(&mut host);
        bow(bowed, [0.7, y], 126.0);
        assert_sounds(&host.render(SECOND, &[]), key, &[57, 64]);
        press(bowed, 1, [0.3, y], 60.0);
        assert_sounds(&host.render(SECOND, &[]), key + 3.6, &[]);
        assert_leds(bowed, if is_alone { &marks } else { &[] }, &[7, 16]);
        (0..2).for_each(|id| lift(bowed, id));
        assert!(!is_sustained(&mut host));
    }
    let strings = [57, 59, 61, 62, 64];
    for (zone, key) in strings.into_iter().enumerate() {
        let audio = tap(&mut host, plucked, [0.1 + 0.2 * zone as f64, plucks]);
        assert_sounds(&audio, key.into(), &strings);
    }
}

#[test]
fn the_sitar_is_bowed_stopped_and_plucked_on_one_morph() {
    let Some([morph]) = plug_in() else { return };
    play_sitar(&morph, [0.9, 0.5], &morph, 0.1);
}

#[test]
fn the_sitar_is_bowed_on_the_first_morph_and_plucked_on_the_second() {
    let Some([first, second]) = plug_in() else { return };
    play_sitar(&first, [0.9, 0.4], &second, 0.9);
}

/// Each half is a Morph and the y of its ten pairs.
fn play_dulcimer(halves: [(&Emulator, f64); 2]) {
    let mut host = playing("hammered-dulcimer", halves[0].0);
    // Through the body, a string's lowest partial may be weaker than the wash of its neighbours.
    let bare = [(0, host.set(Param::LevelPlate, "-60")), (0, host.set(Param::Room, "off"))];
    host.render(BLOCK, &bare);
    for ((morph, y), keys) in halves.into_iter().zip(A_MAJOR.chunks(10)) {
        assert_leds(morph, &[2, 4, 7, 9, 12, 14, 16, 19, 21], &[]);
        for (zone, &key) in keys.iter().enumerate() {
            let audio = tap(&mut host, morph, [0.05 + 0.1 * zone as f64, y]);
            assert_eq!(keys_sent(&mut host), [key]);
            assert!(audio.slice(..BLOCK).peak() > 1e-3, "key {key} is late");
            assert_sounds(&audio, key.into(), &[key - 2, key + 2]);
        }
    }
}

#[test]
fn taps_between_blocks_strike_the_dulcimers_twenty_pairs_on_one_morph() {
    let Some([morph]) = plug_in() else { return };
    play_dulcimer([(&morph, 0.75), (&morph, 0.25)]);
}

#[test]
fn taps_between_blocks_strike_ten_of_the_dulcimers_pairs_on_each_of_two_morphs() {
    let Some([first, second]) = plug_in() else { return };
    play_dulcimer([(&first, 0.25), (&second, 0.75)]);
}

#[test]
fn ordinary_forces_bow_cleanly_all_along_a_row() {
    let Some([morph]) = plug_in() else { return };
    let mut host = playing("bowed-sitar", &morph);
    for (y, key) in [(0.9, 57.0), (0.5, 64.0)] {
        for (x, grams) in
            [0.05, 0.5, 0.95].into_iter().flat_map(|x| [60.0, 126.0, 300.0].map(|g| (x, g)))
        {
            silence(&mut host);
            bow(&morph, [x, y], grams);
            let audio = host.render(SECOND, &[]);
            assert_sounds(&audio, key, &[]);
            // A whistle loses the fundamental, and a scratch fills the gaps between harmonics.
            let audio = audio.slice(SECOND / 2..);
            let [first, gap, second] = [1.0, 1.5, 2.0].map(|n| audio.level_at(n * hertz(key)));
            assert!(
                first > second - 3.0 && first > gap + 40.0,
                "{x} {grams} g: {first} {gap} {second}"
            );
            lift(&morph, 0);
            host.render(BLOCK, &[]);
        }
    }
}

#[test]
fn a_touch_sounds_in_the_next_block_and_outlasts_the_transport_and_a_change_of_instrument() {
    let Some([morph]) = plug_in() else { return };
    let mut host = playing("hurdy-gurdy", &morph);
    host.stream().playing = true;
    assert_eq!(host.render(BLOCK, &[]).peak(), 0.0);
    // It rests while it is on the wheel, where in time a slide would reach the next string.
    let rest = || press(&morph, 0, [0.5, 0.95], 126.0);
    rest();
    assert!(host.render(BLOCK, &[]).peak() > 1e-5);

    host.stream().playing = false;
    host.render(BLOCK, &[(0, Message::Midi([0xbf, 123, 0])), (0, Message::Midi([0xb0, 120, 0]))]);
    assert!(is_sustained(&mut host));
    host.activate(44_100.0, BLOCK);
    assert!(is_sustained(&mut host));

    let project = host.save();
    let sitar = host.set(Param::Instrument, "bowed-sitar");
    host.render(BLOCK, &[(0, sitar)]);
    // Saving waits for the instrument to be built.
    host.save();
    bow(&morph, [0.5, 0.95], 126.0);
    assert_sounds(&host.render(2 * SECOND, &[]), 57.0, &[45]);
    rest();
    assert!(host.load(&project));
    assert_sounds(&host.render(2 * SECOND, &[]), 45.0, &[]);
    // The same instrument again goes on from its own motion, as after an edit.
    assert!(host.load(&project));
    assert!(is_sustained(&mut host));
    assert_eq!(morph.device().greetings, 1);
    lift(&morph, 0);
    assert!(!is_sustained(&mut host));
}

#[test]
fn the_morph_moves_to_the_latest_track_comes_back_and_survives_unplugging() {
    let Some([morph]) = plug_in() else { return };
    let taken_again = |morph: &Emulator, times| {
        assert!(morph.reaches(|device| device.greetings >= times));
        settle(morph);
    };
    let mut one = playing("hurdy-gurdy", &morph);
    press(&morph, 0, [0.5, 0.9], 126.0);
    assert!(is_sustained(&mut one));
    let mut two = playing("hurdy-gurdy", &morph);
    taken_again(&morph, 2);
    assert_eq!([&mut one, &mut two].map(is_sustained), [false, true]);
    let off = two.set(Param::Morph, "off");
    two.render(BLOCK, &[(0, off)]);
    taken_again(&morph, 3);
    assert_eq!([&mut one, &mut two].map(is_sustained), [true, false]);

    drop(morph);
    assert!((0..100).any(|_| !is_sustained(&mut one)));
    let morph = emulator(0);
    press(&morph, 0, [0.5, 0.9], 126.0);
    assert!(is_sustained(&mut one));
}

#[test]
fn a_recorded_take_played_back_gives_the_same_samples_and_a_bounce_ignores_the_live_morph() {
    let Some([morph]) = plug_in() else { return };
    let mut random = fastrand::Rng::with_seed(7);
    for instrument in crate::INSTRUMENTS {
        let mut live = playing(instrument, &morph);
        silence(&mut live);
        let (mut take, mut heard) = (Vec::new(), Vec::new());
        for step in 0..60 {
            let (mut device, id) = (morph.device(), random.u8(..5));
            match random.u8(..3) {
                0 => device.lift(id),
                _ => device.press(id, [random.f64(), random.f64()], 20.0 + 600.0 * random.f64()),
            }
            device.slide(id, [40.0, 300.0 * (random.f64() - 0.5)]);
            drop(device);
            settle(&morph);
            heard.push(live.render(8 * BLOCK, &[]));
            take.extend(live.stream().sent.iter().map(|&(at, sent)| (step * 8 * BLOCK + at, sent)));
        }
        let [left, right] = [0, 1].map(|side| {
            heard.iter().flat_map(|audio| [&audio.left, &audio.right][side]).copied().collect()
        });
        let heard = Audio { rate: SECOND as f64, left, right };
        assert!(heard.level() > -45.0, "{instrument}: {} dB", heard.level());

        // The bounce holds the Morph, with a finger on it all the while.
        let (project, greetings) = (live.save(), morph.device().greetings);
        let mut bounce = Host::offline();
        assert!(bounce.load(&project));
        drop(live);
        assert!(morph.reaches(|device| device.greetings > greetings));
        bounce.render(BLOCK, &[]);
        press(&morph, 9, [0.5, 0.9], 126.0);
        silence(&mut bounce);
        press(&morph, 10, [0.5, 0.1], 126.0);
        assert_eq!(
            bounce.render(heard.left.len(), &take).first_difference(&heard),
            None,
            "{instrument}"
        );
        assert_eq!(bounce.stream().sent, []);
        (0..11).for_each(|id| morph.device().lose(id));
    }
}

#[test]
fn a_project_keeps_its_roles_whatever_the_users_file_says() {
    let Some([first, second]) = plug_in() else { return };
    let project = playing("hurdy-gurdy", &first).save();
    let folder = dirs::config_dir().unwrap().join("bourdon");
    let swapped = "[roles]\nSM00000000000 = \"second\"\nSM00000000001 = \"first\"";
    std::fs::write(folder.join("morph.toml"), swapped).unwrap();

    let mut reopened = Host::live();
    assert!(reopened.load(&project));
    settle(&first);
    drop(reopened);
    assert!(second.device().written.is_empty());
    let _new = playing("hurdy-gurdy", &second);
    assert!(!first.device().is_scanning());
}

#[test]
fn a_project_saved_as_the_morph_is_switched_on_already_holds_the_users_sensitivity() {
    let Some([]) = plug_in() else { return };
    let folder = dirs::config_dir().unwrap().join("bourdon");
    std::fs::create_dir_all(&folder).unwrap();
    std::fs::write(folder.join("morph.toml"), "sensitivity = 2").unwrap();
    for _ in 0..20 {
        let mut host = Host::live();
        let switch = host.set(Param::Morph, "on");
        host.render(2, &[(1, switch)]);
        assert_eq!(host.save_json()["fields"]["morph"], r#"{"sensitivity":2.0,"roles":{}}"#);
    }
}

fn the_morph_plays_at_any_speed_unless_the_host_declares_a_bounce<D: Daw>() {
    let Some([morph]) = plug_in() else { return };
    let mut host: D = playing_in("hurdy-gurdy", &morph);
    press(&morph, 0, [0.5, 0.9], 126.0);
    assert!(is_sustained(&mut host));
    host.declare_offline(true);
    host.activate(SECOND as f64, BLOCK);
    for _ in 0..10 {
        // Slower than real time.
        std::thread::sleep(std::time::Duration::from_millis(20));
        assert_eq!(host.render(BLOCK, &[]).peak(), 0.0);
    }
    host.declare_offline(false);
    assert!(host.render(BLOCK, &[]).peak() > 0.0 && is_sustained(&mut host));
}

#[test]
fn a_vst3_host_that_prefetches_hears_the_morph_and_may_bounce_without_a_new_set_up() {
    let Some([morph]) = plug_in() else { return };
    let mut host: Vst3 = playing_in("hurdy-gurdy", &morph);
    press(&morph, 0, [0.5, 0.9], 126.0);
    for mode in [Mode::Prefetch, Mode::Offline, Mode::Realtime] {
        host.stream().mode = mode;
        assert_eq!(is_sustained(&mut host), mode != Mode::Offline, "{mode:?}");
    }
}

fn a_copy_of_a_track_waits_for_the_morph_and_a_reopened_set_gives_it_to_the_same_track<D: Daw>() {
    let Some([morph]) = plug_in() else { return };
    let opened = |state: &[u8]| {
        let mut host = D::live();
        assert!(host.load(state));
        host
    };
    let mut original: D = playing_in("hurdy-gurdy", &morph);
    press(&morph, 0, [0.5, 0.9], 126.0);
    let mut copy = opened(&original.save());
    assert_eq!(copy.save_json()["params"]["morph"]["bool"], true);
    std::thread::sleep(std::time::Duration::from_millis(500));
    assert_eq!([&mut original, &mut copy].map(is_sustained), [true, false]);
    assert_eq!(morph.device().greetings, 1);
    eventually("the copy to wait", || copy.save_json()["fields"]["morph_waiting"] == "true");
    assert_eq!(copy.save_json()["fields"]["format"], "2");
    assert!(original.save_json()["fields"].get("morph_waiting").is_none());

    let states = [original.save(), copy.save()];
    drop(original);
    eventually("the copy to have its turn", || is_sustained(&mut copy));
    drop(copy);
    for order in [[0, 1], [1, 0]] {
        let mut set = order.map(|track| opened(&states[track]));
        let expected = order.map(|track| track == 0);
        eventually("the original to play", || set.each_mut().map(is_sustained) == expected);
    }
}

fn a_new_morph_s_role_marks_the_project<D: Daw>() {
    let Some([morph]) = plug_in() else { return };
    let mut host: D = playing_in("hurdy-gurdy", &morph);
    host.assert_marked_dirty("the role");
    let project = host.save();
    drop(host);
    let mut reopened = D::live();
    assert!(reopened.load(&project));
    settle(&morph);
    assert!(reopened.stays_clean());
}

in_both_formats!(
    the_morph_plays_at_any_speed_unless_the_host_declares_a_bounce,
    a_copy_of_a_track_waits_for_the_morph_and_a_reopened_set_gives_it_to_the_same_track,
    a_new_morph_s_role_marks_the_project,
);
