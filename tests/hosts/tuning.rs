//! Tuning messages, MTS-ESP, and what a project keeps of MIDI's setup.

use std::env::consts::DLL_SUFFIX;
use std::process::Command;

use bourdon::Param;
use serde_json::json;

use crate::audio::hertz;
use crate::daw::Daw;
use crate::host::{Host, Message, SECOND, off, on};
use crate::vst3::Vst3;
use crate::{assert_passed, run_alone};

/// Key 57 is to sound 57.5.
const SINGLE_NOTE: &[u8] = b"\xf0\x7f\x7f\x08\x02\x00\x01\x39\x39\x40\x00\xf7";
/// One exact string, from G3 to G5, that stops when its key is released.
const STRING: &str = "format = 1\nlow = 'G3'\nhigh = 'G5'\n\
    element = [{ name = 'it', notes = ['G3'], play = 'stopped', damp_on_release = true, decay = 9 }]";

fn string<D: Daw>() -> D {
    let mut host = D::offline();
    host.load_json(&json!({ "params": {}, "fields": { "instrument": STRING } }));
    host
}

/// Sends `messages` and then plays a key, which must sound at a pitch in equal-tempered keys.
#[track_caller]
fn assert_plays(host: &mut impl Daw, messages: &[Message], key: u8, pitch: f64) {
    let messages: Vec<_> = messages.iter().copied().chain([on(key)]).enumerate().collect();
    assert_sounds(host, &messages, pitch);
    host.render(SECOND / 4, &[(0, off(key)), (0, Message::Midi([0xb0, 120, 0]))]);
}

#[track_caller]
fn assert_sounds(host: &mut impl Daw, messages: &[(usize, Message)], pitch: f64) {
    let audio = host.render(SECOND / 2, messages).slice(SECOND / 5..);
    let (cents, level) = (audio.cents_from(hertz(pitch)), audio.level_at(hertz(pitch)));
    assert!(
        cents.abs() <= 5 && level > audio.level() - 25.0,
        "{cents} cents from {pitch}, at {level} dB"
    );
}

fn tuning_messages_retune_it_and_are_saved<D: Daw>() {
    let mut host = string::<D>();
    assert_plays(&mut host, &[Message::SysEx(b"\xf0\x7e\x7f\x09\x01\xf7")], 57, 57.0);
    assert!(host.stays_clean() && host.save_json()["fields"].get("midi").is_none());
    assert_plays(&mut host, &[Message::SysEx(SINGLE_NOTE)], 57, 57.5);
    host.assert_marked_dirty("a tuning message");

    let pitches = (0..128).flat_map(|key| [key, 0x20, 0]);
    let dump =
        b"\xf0\x7e\x00\x08\x01\x00A quarter sharp ".iter().copied().chain(pitches).chain([0, 0xf7]);
    assert_plays(&mut host, &[Message::SysEx(Vec::from_iter(dump).leak())], 60, 60.25);
    assert_plays(&mut host, &[Message::SysEx(b"\xf0\x7f\x7f\x04\x04\x00\x42\xf7")], 60, 62.25);
    host.activate(44_100.0, 128);
    assert_plays(&mut host, &[], 60, 62.25);

    let (state, mut reopened) = (host.save(), string::<D>());
    assert_eq!(host.save_json()["fields"]["format"], "2");
    let untouched = reopened.save();
    assert!(reopened.load(&state));
    assert_plays(&mut reopened, &[], 60, 62.25);
    assert!(reopened.stays_clean() && reopened.save() == state);
    assert!(reopened.load(&untouched));
    assert_plays(&mut reopened, &[], 60, 60.0);
}

#[test]
fn tuning_messages_retune_a_clap_and_are_saved() {
    tuning_messages_retune_it_and_are_saved::<Host>();
}

#[test]
fn tuning_messages_retune_a_vst3_and_are_saved() {
    tuning_messages_retune_it_and_are_saved::<Vst3>();
}

fn a_zone_and_its_bend_range_are_saved<D: Daw>() {
    let rpn = |status, number, value| {
        [[101, 0], [100, number], [6, value]].map(|[cc, value]| Message::Midi([status, cc, value]))
    };
    let mut host = string::<D>();
    let usual = host.set(Param::MpeBendRange, "12");
    let messages = [&[usual][..], &rpn(0xb0, 6, 15), &rpn(0xb1, 0, 24)].concat();
    host.render(64, &messages.into_iter().enumerate().collect::<Vec<_>>());
    host.assert_marked_dirty("an MPE configuration message");

    // A twelfth of the wheel's reach.
    let slide = [(0, Message::Midi([0x92, 57, 100])), (100, Message::Midi([0xe2, 43, 69]))];
    let (state, mut before, mut after) = (host.save(), D::inactive(), D::offline());
    after.render(64, &[]);
    assert!(before.load(&state) && after.load(&state));
    before.activate(SECOND as f64, 256);
    for mut host in [host, before, after] {
        assert_sounds(&mut host, &slide, 59.0);
        assert!(host.stays_clean());
        let moved = host.set(Param::MpeBendRange, "36");
        assert_sounds(&mut host, &[(0, moved)], 60.0);
    }
}

#[test]
fn a_clap_saves_a_zone_and_its_bend_range() {
    a_zone_and_its_bend_range_are_saved::<Host>();
}

#[test]
fn a_vst3_saves_a_zone_and_its_bend_range() {
    a_zone_and_its_bend_range_are_saved::<Vst3>();
}

#[test]
fn a_setup_that_cannot_be_read_is_kept_until_midi_makes_another() {
    let mut host = string::<Host>();
    let mut state = host.save_json();
    state["fields"]["midi"] = json!("{\"tuning\": 7}");
    host.load_json(&state);
    assert_plays(&mut host, &[], 57, 57.0);
    assert_eq!(host.save_json()["fields"]["midi"], state["fields"]["midi"]);
    assert_plays(&mut host, &[Message::SysEx(SINGLE_NOTE)], 57, 57.5);
    assert_ne!(host.save_json()["fields"]["midi"], state["fields"]["midi"]);
}

const MTS_LIBRARY: &str = "BOURDON_MTS_LIBRARY";

#[test]
fn an_mts_esp_master_tunes_both_formats() {
    let Some(path) =
        std::env::var_os(MTS_LIBRARY).filter(|_| std::env::var_os(crate::ALONE).is_some())
    else {
        let folder = tempfile::tempdir().unwrap();
        let path = folder.path().join(format!("mts{DLL_SUFFIX}"));
        let source = concat!(env!("CARGO_MANIFEST_DIR"), "/tests/hosts/mts_library.rs");
        let mut build = Command::new("rustc");
        build.args(["--edition=2024", "--crate-type=cdylib", source, "-o"]).arg(&path);
        assert!(build.status().unwrap().success());
        return drop(assert_passed(&run_alone(&[(MTS_LIBRARY, path.to_str().unwrap())]).unwrap()));
    };
    // SAFETY: it is the library that was just built, and these are its functions.
    let library = unsafe { libloading::Library::new(path) }.unwrap();
    let clients = *unsafe { library.get::<extern "C" fn() -> i32>(b"MTS_GetNumClients") }.unwrap();
    let set_master = *unsafe { library.get::<SetMaster>(b"set_master") }.unwrap();
    let hosts = (string::<Host>(), string::<Vst3>());
    assert_eq!(clients(), 2);
    follow_a_master(hosts.0, set_master);
    follow_a_master(hosts.1, set_master);
    assert_eq!(clients(), 0);
}

type SetMaster = extern "C" fn(Option<&[f64; 128]>, f64, i32);

fn follow_a_master(mut host: impl Daw, set_master: SetMaster) {
    let table = |pitch: &dyn Fn(f64) -> f64| std::array::from_fn(|key| hertz(pitch(key as f64)));
    assert_sounds(&mut host, &[(0, on(60))], 60.0);
    let state = host.save();
    set_master(Some(&table(&|key| key + 0.4)), 2.0, 62);
    assert_sounds(&mut host, &[], 60.4);
    host.render(SECOND / 4, &[(0, Message::Midi([0xb0, 120, 0]))]);
    assert!(host.render(SECOND / 4, &[(0, on(62)), (9999, off(62))]).peak() < 1e-5);
    assert!(host.stays_clean() && host.save() == state);

    // Key 40 is far below the range, and is folded by the period that the master states or that its pitches have.
    let tritave = 12.0 * 3f64.log2();
    for (ratio, period) in
        [(3.0, tritave), (2.0, tritave), (3f64.powf(10.0 / 13.0), tritave * 10.0 / 13.0)]
    {
        set_master(Some(&table(&|key| 60.0 + (key - 60.0) * tritave / 13.0)), ratio, -1);
        assert_plays(&mut host, &[], 40, 60.0 - 20.0 * tritave / 13.0 + 2.0 * period);
    }

    set_master(Some(&table(&|key| key + 0.4)), 2.0, -1);
    let [never, always] = ["off", "on"].map(|choice| host.set(Param::MtsEsp, choice));
    assert_plays(&mut host, &[never], 60, 60.0);
    let fields =
        json!({ "instrument": STRING, "kbm": format!("0\n0\n127\n60\n69\n{}\n0\n", hertz(68.7)) });
    host.load_json(&json!({ "params": {}, "fields": fields }));
    assert_plays(&mut host, &[], 60, 59.7);
    assert_plays(&mut host, &[always], 60, 60.4);
    set_master(None, 2.0, -1);
    assert_plays(&mut host, &[], 60, 59.7);
}
