use std::sync::Arc;

use nice_plug::context::PluginApi;
use nice_plug::context::gui::{GuiContext, GuiContextInner};
use nice_plug::plugin::{ParamValue, PluginState};
use nice_plug::prelude::{ParamPtr, Params};

use super::*;
use crate::devices::morph::Role;
use crate::devices::osc::OscSettings;
use crate::engine::Engine;
use crate::instrument::{FACTORY, Instrument, Param, Settings, Tuning};

fn instance() -> Arc<HostParams> {
    HostParams::new(&Settings::default()).0
}

fn set(params: &HostParams, param: Param, value: f32) {
    params.set_from_host(param, param.travel(value));
}

/// Loads a state as a host would, and returns the message that the window then shows.
fn load(params: &HostParams, values: &[(&str, ParamValue)], fields: &[(&str, &str)]) -> String {
    let state = PluginState {
        version: String::new(),
        params: values.iter().map(|(id, value)| (id.to_string(), value.clone())).collect(),
        fields: fields.iter().map(|(name, text)| (name.to_string(), text.to_string())).collect(),
    };
    params.load(state, &Settings::default());
    params.shared.message().unwrap_or_default()
}

fn factory(index: usize) -> Instrument {
    Instrument::factory(FACTORY[index].name).unwrap()
}

#[test]
fn text_reads_back_as_the_same_text_all_along_every_control() {
    for &param in Param::ALL {
        for step in 0..=2000 {
            let text = param.text(param.at_travel(step as f32 / 2000.0));
            let value = param.parse(&text).unwrap();
            assert_eq!(param.text(param.at_travel(param.travel(value))), text, "{param:?}");
        }
    }
}

#[test]
fn values_read_as_people_type_them() {
    for (param, text, value) in [
        (Param::Output, "-6dB", -6.0),
        (Param::Output, "Off", -60.0),
        (Param::Key, "+3", 3.0),
        (Param::Articulation, "as_designed", 0.0),
        (Param::WheelLatch, "ON", 1.0),
        (Param::Instrument, FACTORY[1].name, 1.0),
    ] {
        assert_eq!(param.parse(text), Ok(value));
    }
    for (param, text) in [(Param::Key, "1.5"), (Param::Decay, "nan"), (Param::Mpe, "1")] {
        assert!(param.parse(text).is_err(), "{text}");
    }
    assert_eq!(Param::Output.parse_near("99"), Some(12.0));
    assert_eq!(Param::PlateStiffness.title(), "Plate Stiffness");
    assert_eq!(Param::Instrument.text(1.0), factory(1).title());
    assert_eq!(Param::Instrument.text(127.0), "(empty slot 127)");
}

#[test]
fn controls_are_skewed_as_the_table_says_and_return_to_their_exact_defaults() {
    assert!((Param::PlateStiffness.at_travel(0.5) - 12.0).abs() < 1e-3);
    assert!((Param::MassRatioBowed.at_travel(0.4) - 1.0).abs() < 1e-4);
    for &param in Param::ALL {
        assert_eq!(param.at_travel(param.travel(param.default_value())), param.default_value());
    }
}

#[test]
fn only_a_change_to_a_filled_slot_replaces_an_edit() {
    let params = instance();
    set(&params, Param::Instrument, 1.0);
    assert!(*params.shared.instrument() == factory(1));
    params.shared.replace_instrument(factory(2)).unwrap();
    for slot in [1.0, 127.0] {
        set(&params, Param::Instrument, slot);
        assert!(*params.shared.instrument() == factory(2));
    }
    set(&params, Param::Instrument, 0.0);
    set(&params, Param::Instrument, 127.0);
    assert!(*params.shared.instrument() == factory(0));
}

/// A host that passes nothing on by itself, as REAPER does while a plugin is bypassed.
struct Bypassed;

impl GuiContextInner for Bypassed {
    fn plugin_api(&self) -> PluginApi {
        PluginApi::Vst3
    }

    unsafe fn raw_begin_set_parameter(&self, _: ParamPtr) {}
    unsafe fn raw_set_parameter_normalized(&self, _: ParamPtr, _: f32) {}
    unsafe fn raw_end_set_parameter(&self, _: ParamPtr) {}
    fn set_state(&self, _: PluginState) {}
    fn request_restart(&self) {}

    fn get_state(&self) -> PluginState {
        unreachable!("the window never reads the state through the host")
    }
}

#[test]
fn the_hosts_late_echoes_of_the_windows_choices_load_nothing_and_its_own_choices_still_do() {
    let (gui, edited) = (GuiContext::new(Arc::new(Bypassed)), factory(9));
    let many: Vec<usize> = (1..5).cycle().take(302).collect();
    let cases: [(&[usize], &[usize]); 8] = [
        (&[1], &[1]),
        (&[1, 2, 0], &[0]),
        (&[1, 2, 3], &[1, 2, 3]),
        (&[1, 2, 3], &[3]),
        (&[1, 2, 3], &[1, 2, 3, 1, 2, 3]),
        (&[1, 2, 0], &[1, 2, 0]),
        (&[2, 1, 2], &[2]),
        (&many, &many),
    ];
    for (choices, echoes) in cases {
        let (params, mut receiver) = HostParams::new(&Settings::default());
        let mut engine = Engine::new(48_000.0).unwrap();
        let mut run = |blocks| (0..blocks).for_each(|_| _ = receiver.exchange_models(&mut engine));
        for &slot in choices {
            params.edit(&gui, Param::Instrument, slot as f32);
        }
        params.shared.replace_instrument(edited.clone()).unwrap();
        run(10 * echo::BLOCKS_TO_REST);
        for &slot in echoes {
            set(&params, Param::Instrument, slot as f32);
            run(1);
            assert!(*params.shared.instrument() == edited, "{choices:?} echoed as {echoes:?}");
        }
        run(echo::BLOCKS_TO_REST);
        for slot in [4, 1].into_iter().skip(usize::from(choices.len() > 1)) {
            set(&params, Param::Instrument, slot as f32);
            assert!(*params.shared.instrument() == factory(slot), "{slot} after {choices:?}");
        }
    }
}

#[test]
fn a_project_keeps_its_tuning_and_texts_and_its_instrument_wins_over_the_slot() {
    let (first, second) = (instance(), instance());
    let tuning = Tuning::default().with_scale("fifths\n1\n3/2\n").unwrap();
    first.shared.replace_instrument(factory(2)).unwrap();
    first.shared.replace_tuning(tuning.clone());
    first.shared.set_saved_text("window", "800 600".to_owned());

    set(&second, Param::Instrument, 1.0);
    let revision = second.shared.revision();
    second.deserialize_fields(&first.serialize_fields());
    assert!(*second.shared.instrument() == factory(2));
    assert_eq!(*second.shared.tuning(), tuning);
    assert_eq!(second.shared.saved_text("window").as_deref(), Some("800 600"));
    assert!(second.shared.revision() > revision && second.shared.message().is_none());
}

#[test]
fn what_cannot_be_read_is_reported_and_kept_until_it_is_replaced() {
    let params = instance();
    let fields = [("format", "1"), ("instrument", "format = 1\n[[str"), ("scl", "cut\n12\n")];
    let message = load(&params, &[("instrument", ParamValue::I32(1))], &fields);
    assert!(message.contains("instrument cannot be read"), "{message}");
    assert!(message.contains("tuning cannot be read"), "{message}");
    assert!(*params.shared.instrument() == factory(1));
    assert!(fields.iter().all(|(name, text)| params.serialize_fields()[*name] == *text));

    set(&params, Param::Instrument, 2.0);
    assert_eq!(params.serialize_fields()["instrument"], factory(2).to_toml());
}

#[test]
fn a_newer_state_says_so_and_is_saved_again_whole() {
    let params = instance();
    let fields = [("format", "99"), ("instrument", "format = 99"), ("hologram", "on")];
    let message = load(&params, &[("rosin", ParamValue::F32(0.25))], &fields);
    assert!(message.contains("newer version"), "{message}");
    let saved = params.serialize_fields();
    assert!(fields.iter().all(|(name, text)| saved[*name] == *text));
    assert_eq!(saved["unknown_parameters"], r#"{"rosin":{"f32":0.25}}"#);
}

#[test]
fn impossible_values_are_reported_once() {
    let params = instance();
    let values = [("output", ParamValue::F32(1e9)), ("key", ParamValue::String("D".into()))];
    assert!(load(&params, &values, &[]).ends_with("for: output, key."));
    params.deserialize_fields(&params.serialize_fields());
    assert_eq!(params.shared.message(), None);
}

#[test]
fn a_panic_on_the_audio_thread_or_in_a_build_becomes_a_message() {
    let (params, receiver) = HostParams::new(&Settings::default());
    receiver.report_panic();
    assert!(params.shared.message().unwrap().contains("fault"));
    assert!(state::catch_load_panic::<()>(|| panic!("on purpose")).is_err());
}

#[test]
fn every_change_to_the_saved_state_is_noted_for_the_host_and_nothing_else_is() {
    type Act = fn(&HostParams);
    let changes: [Act; 6] = [
        |params| params.shared.replace_instrument(factory(2)).unwrap(),
        |params| params.shared.replace_tuning(Tuning::default().with_scale("x\n1\n3/2\n").unwrap()),
        |params| params.shared.set_saved_text("window", "wide".to_owned()),
        |params| params.shared.morph().set_sensitivity(2.0),
        |params| params.shared.morph().set_role("SM1", Role::Second),
        |params| {
            params.shared.devices().osc.configure(OscSettings { port: 1, ..Default::default() })
        },
    ];
    let others: [Act; 5] = [
        |params| params.shared.set_saved_text("window", "wide".to_owned()),
        |params| params.shared.post_message("no part of the state"),
        |params| params.shared.rebuild(),
        |params| set(params, Param::Instrument, 1.0),
        |params| {
            let state = params.save();
            params.shared.replace_tuning(Tuning::default());
            params.load(state, &Settings::default());
        },
    ];
    let params = instance();
    for (number, change) in changes.into_iter().enumerate() {
        let before = params.serialize_fields();
        change(&params);
        assert!(params.serialize_fields() != before && params.shared.take_change(), "{number}");
    }
    for (number, other) in others.into_iter().enumerate() {
        other(&params);
        params.shared.serve();
        assert!(!params.shared.take_change(), "{number}");
    }
}
