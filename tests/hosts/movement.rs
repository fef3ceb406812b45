//! LFOs follow the host's song, and learnt controllers turn knobs that the project keeps.

use bourdon::{Engine, Event, Instrument, Model, Param, Transport};

use crate::audio::Audio;
use crate::daw::{Daw, in_both_formats};
use crate::host::{Message, SECOND, Song};

const NOTE: [u8; 3] = [0x90, 64, 127];
const TURN_DOWN: [u8; 3] = [0xb0, 21, 40];
const FRAMES: usize = SECOND / 2;

fn moving() -> Instrument {
    let movement = "format = 2
        lfo_1 = { shape = 'drift', beats = 0.5 }
        modulation = [
            { source = 'lfo_1', parameter = 'plate_stiffness', depth = -0.8 },
            { source = 'cc 21', parameter = 'output' },
        ]";
    let plain = Instrument::factory("paper-sitar").unwrap().to_toml();
    Instrument::from_toml(&plain.replacen("format = 1", movement, 1)).unwrap()
}

fn with_movement<D: Daw>(mut host: D) -> D {
    let mut state = host.save_json();
    state["fields"]["instrument"] = moving().to_toml().into();
    host.load_json(&state);
    host
}

fn bounce(host: &mut impl Daw, block: usize, messages: &[(usize, Message)]) -> Audio {
    host.activate(SECOND as f64, block);
    host.drive(block, true);
    host.locate(Song { tempo: 93.0, beat: 17.25 });
    host.render(FRAMES, messages)
}

fn a_locked_lfo_follows_the_host_in_blocks_of_any_size<D: Daw>() {
    let mut engine = Engine::new(SECOND as f32).unwrap();
    engine.load(Model::new(&moving()).unwrap());
    engine.reset();
    engine.set_transport(Some(Transport { tempo: 93.0, beat: Some(17.25) }));
    engine.send(Event::from_midi(&NOTE).unwrap());
    let (mut left, mut right) = (vec![0.0; FRAMES], vec![0.0; FRAMES]);
    engine.render(&mut left, &mut right);
    let expected = Audio { rate: SECOND as f64, left, right };

    let (mut host, note) = (with_movement(D::offline()), [(0, Message::Midi(NOTE))]);
    for block in [1024, 37] {
        assert_eq!(bounce(&mut host, block, &note).first_difference(&expected), None, "{block}");
    }
    host.activate(SECOND as f64, 37);
    host.drive(37, true);
    host.locate(Song { tempo: 93.0, beat: 18.0 });
    assert!(host.render(FRAMES, &note).first_difference(&expected).is_some());
}

fn a_learnt_controller_is_kept_by_the_project_but_not_from_a_bounce<D: Daw>() {
    let messages = [(0, Message::Midi(NOTE)), (FRAMES / 2, Message::Midi(TURN_DOWN))];
    let mut host = with_movement(D::offline());
    let first = bounce(&mut host, 256, &messages);
    assert_eq!(bounce(&mut host, 256, &messages).first_difference(&first), None);
    let loud = bounce(&mut host, 256, &messages[..1]).level();

    let mut live = with_movement(D::live());
    live.render(FRAMES, &messages);
    live.assert_marked_dirty("a learnt controller");
    assert!(host.load(&live.save()));
    assert!(bounce(&mut host, 256, &messages[..1]).level() < loud - 15.0);
    // The host's own slider takes over again.
    let raised = [(0, host.set(Param::Output, "-1")), messages[0]];
    let expected = bounce(&mut with_movement(D::offline()), 256, &raised);
    assert_eq!(bounce(&mut host, 256, &raised).first_difference(&expected), None);
}

in_both_formats!(
    a_locked_lfo_follows_the_host_in_blocks_of_any_size,
    a_learnt_controller_is_kept_by_the_project_but_not_from_a_bounce,
);
