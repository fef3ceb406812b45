//! Feedback and OSC settings, as a host meets them.

use std::net::UdpSocket;

use bourdon::Param;
use serde_json::json;

use crate::daw::eventually;
use crate::host::{Host, Message, SECOND, on};

#[test]
fn a_pickup_s_envelope_leaves_the_plugin_as_a_controller() {
    // A bounce, so that nobody's gamepad shakes.
    let mut host = Host::offline();
    let mut project = host.save_json();
    project["fields"]["instrument"] = json!(
        "format = 1\nelement = [{ name = 'it', notes = ['A3'], decay = 1 }]\n\
         pickup = [{ on = 'it', feedback = 21 }]"
    );
    host.load_json(&project);
    host.render(2 * SECOND, &[(SECOND / 10, on(57))]);
    let value = |&(frame, message): &(usize, Message)| match message {
        Message::Midi([0xb0, 21, value]) if frame > SECOND / 10 => value,
        other => panic!("{other:?} was sent at {frame}"),
    };
    let values: Vec<_> = host.stream().sent.iter().map(value).collect();
    assert!(values.iter().max() > Some(&64) && values.last() == Some(&0), "{values:?}");
    assert!((20..=200).contains(&values.len()), "{values:?}");
}

#[test]
fn osc_settings_are_saved_and_unreadable_ones_are_kept() {
    let mut host = Host::live();
    let mut project = host.save_json();
    assert!(project["fields"].get("osc").is_none());
    let free = UdpSocket::bind("127.0.0.1:0").unwrap().local_addr().unwrap();
    let osc = json!({ "on": true, "port": free.port(), "parameters": { "output": -60 } });
    project["fields"]["osc"] = json!(osc.to_string());
    host.load_json(&project);
    assert!(UdpSocket::bind(free).is_err());
    assert_eq!(host.render(SECOND / 4, &[(0, on(69))]).peak(), 0.0);

    let louder = host.set(Param::Output, "-3");
    assert!(host.render(SECOND / 4, &[(0, louder)]).peak() > 0.01);
    let saved: serde_json::Value =
        serde_json::from_str(host.save_json()["fields"]["osc"].as_str().unwrap()).unwrap();
    assert_eq!((&saved["port"], &saved["parameters"]), (&osc["port"], &json!({})));
    assert_eq!(saved["address"], "127.0.0.1");

    project["fields"]["osc"] = json!("{\"on\": true, \"port\": \"later\"}");
    host.load_json(&project);
    UdpSocket::bind(free).unwrap();
    assert_eq!(host.save_json()["fields"]["osc"], project["fields"]["osc"]);
}

#[test]
fn a_sleeping_host_is_woken_when_osc_is_switched_on() {
    let mut host = Host::live();
    host.render(SECOND / 10, &[]);
    let mut project = host.save_json();
    assert!(!host.take_process_request());
    project["fields"]["osc"] = json!(json!({ "on": true, "port": 0 }).to_string());
    host.load_json(&project);
    eventually("the host to be woken", || host.take_process_request());
}
