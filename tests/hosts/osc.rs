//! OSC over loopback, into both plugins in a host that is playing live.

use std::net::UdpSocket;

use bourdon::Param;
use rosc::{OscMessage, OscPacket, OscType};
use serde_json::{Value, json};

use crate::audio::hertz;
use crate::daw::{Daw, eventually, in_both_formats};
use crate::host::{SECOND, on};

const INSTRUMENT: &str = "format = 1
element = [{ name = 'string', notes = ['A3'], exciter = 'bow', decay = 1, pedals = true }]
mapping = [{ source = 'osc /fader', on = 'string', target = 'tension', range = [1, 4] }]";
const BOW: &str = "/bourdon/bow/string 0.5 1 0.14";

fn free_port() -> u16 {
    UdpSocket::bind("127.0.0.1:0").unwrap().local_addr().unwrap().port()
}

fn project(osc: Value) -> Value {
    let fields = json!({ "format": "1", "instrument": INSTRUMENT, "osc": osc.to_string() });
    json!({ "params": {}, "fields": fields })
}

/// An instance whose project switches OSC on, and a sender.
struct Track<D> {
    host: D,
    port: u16,
    sender: UdpSocket,
}

impl<D: Daw> Track<D> {
    fn new(timeout_seconds: f32) -> Self {
        let (mut host, port) = (D::live(), free_port());
        let osc = json!({ "on": true, "port": port, "timeout_seconds": timeout_seconds });
        host.load_json(&project(osc));
        host.render(256, &[]);
        Self { host, port, sender: UdpSocket::bind("127.0.0.1:0").unwrap() }
    }

    /// Each line is an address and its arguments, with spaces between.
    fn send(&self, lines: &[&str]) {
        for mut words in lines.iter().map(|line| line.split(' ')) {
            let argument =
                |word: &str| word.parse().map_or(OscType::String(word.into()), OscType::Float);
            let (addr, args) = (words.next().unwrap().into(), words.map(argument).collect());
            self.send_bytes(
                &rosc::encoder::encode(&OscPacket::Message(OscMessage { addr, args })).unwrap(),
            );
        }
    }

    fn send_bytes(&self, packet: &[u8]) {
        self.sender.send_to(packet, ("127.0.0.1", self.port)).unwrap();
    }

    fn is_sounding(&mut self, key: f64) -> bool {
        let audio = self.host.render(SECOND / 3, &[]);
        let is_fundamental = audio.level_at(hertz(key)) > audio.level() - 20.0;
        audio.peak() > 1e-2 && is_fundamental && audio.cents_from(hertz(key)).abs() < 10
    }

    #[track_caller]
    fn sounds(&mut self, key: f64) {
        eventually(&format!("key {key}"), || self.is_sounding(key));
    }

    /// Well within the longest timeout.
    #[track_caller]
    fn falls_silent(&mut self) {
        eventually("silence", || self.host.render(SECOND / 10, &[]).peak() < 1e-5);
    }
}

fn notes_bows_pedals_and_a_mapped_address_play_it<D: Daw>() {
    let mut track = Track::<D>::new(3600.0);
    track.send(&["/bourdon/sustain 1", "/bourdon/note 64 100", "/bourdon/note 64 0"]);
    track.sounds(64.0);
    track.host.render(3 * SECOND, &[]);
    assert!(track.is_sounding(64.0));
    track.send(&["/bourdon/sustain 0"]);
    track.falls_silent();
    for (line, key) in [(BOW, 57.0), ("/bourdon/pedal/a sharp", 58.0), ("/fader 0.5", 64.0)] {
        track.send(&[line]);
        track.sounds(key);
    }
    track.send(&["/bourdon/lift/string"]);
    track.falls_silent();
}

fn a_parameter_follows_whichever_of_osc_and_the_host_moved_last<D: Daw>() {
    let mut track = Track::<D>::new(3600.0);
    track.send(&[BOW, "/bourdon/param/reference_pitch 466.16"]);
    track.sounds(58.0);
    let lower = track.host.set(Param::ReferencePitch, "415.3");
    track.host.render(1, &[(0, lower)]);
    track.sounds(56.0);
    track.send(&["/bourdon/param/reference_pitch 440"]);
    track.sounds(57.0);
}

fn a_reopened_project_takes_over_the_port_and_keeps_what_osc_set<D: Daw>() {
    let mut track = Track::<D>::new(3600.0);
    track.send(&[BOW, "/bourdon/pedal/a flat"]);
    track.sounds(56.0);
    // As hosts do, the new instance is made before the old one goes.
    let mut reopened = D::live();
    assert!(reopened.load(&track.host.save()));
    track.host = reopened;
    eventually("the port", || {
        track.send(&[BOW]);
        track.is_sounding(56.0)
    });
}

fn a_vanished_sender_leaves_nothing_stuck<D: Daw>() {
    let mut track = Track::<D>::new(2.0);
    track.send(&[BOW, "/bourdon/sustain 1", "/bourdon/note 60 100"]);
    track.sounds(60.0);
    track.falls_silent();
}

fn bad_packets_harm_nothing_and_switching_off_lets_go<D: Daw>() {
    let mut track = Track::<D>::new(3600.0);
    track.send(&[BOW]);
    for packet in [&b"not OSC"[..], b"", b"/bourdon/note\0\0\0,ii\0\0", &[b'/'; 9000]] {
        track.send_bytes(packet);
    }
    track.send(&["/bourdon/stop/string 2"]);
    track.sounds(59.0);
    track.host.load_json(&project(json!({ "on": false, "port": track.port })));
    track.falls_silent();
    UdpSocket::bind(("127.0.0.1", track.port)).unwrap();
}

fn a_value_from_osc_marks_the_project_and_loading_playing_and_automation_do_not<D: Daw>() {
    let mut track = Track::<D>::new(3600.0);
    let automation = [(Param::Instrument, "cello"), (Param::Output, "-3")];
    let [choice, level] = automation.map(|(param, text)| (0, track.host.set(param, text)));
    track.host.render(SECOND / 10, &[choice, level, (0, on(60))]);
    track.send(&["/bourdon/note 64 100"]);
    assert!(track.host.stays_clean());
    for decay in [2.0, 3.0] {
        track.send(&[&format!("/bourdon/param/decay {decay}")]);
        track.host.assert_marked_dirty("OSC");
        assert_eq!(saved_osc(&mut track.host)["parameters"]["decay"], decay);
    }
}

fn saved_osc(host: &mut impl Daw) -> Value {
    serde_json::from_str(host.save_json()["fields"]["osc"].as_str().unwrap()).unwrap()
}

in_both_formats!(
    notes_bows_pedals_and_a_mapped_address_play_it,
    a_parameter_follows_whichever_of_osc_and_the_host_moved_last,
    a_reopened_project_takes_over_the_port_and_keeps_what_osc_set,
    a_vanished_sender_leaves_nothing_stuck,
    bad_packets_harm_nothing_and_switching_off_lets_go,
    a_value_from_osc_marks_the_project_and_loading_playing_and_automation_do_not,
);

/// All of 127.x.x.x is this computer on Linux, so a second such address shows how wide a port is.
#[cfg(target_os = "linux")]
mod network {
    use super::*;
    use crate::{assert_passed, run_at_home};

    fn a_state_listens_on_loopback_alone_until_this_user_has_allowed_more<D: Daw>() {
        if let Some(output) = run_at_home(&[]) {
            let log = assert_passed(&output);
            return assert_eq!(
                log.matches("OSC listens to this computer only").count(),
                4,
                "{log}"
            );
        }
        let (port, folder) = (free_port(), dirs::config_dir().unwrap().join("bourdon"));
        let is_open_wide = |address: &str| {
            let mut host = D::live();
            host.load_json(&project(json!({ "on": true, "address": address, "port": port })));
            assert_eq!(saved_osc(&mut host)["address"], address);
            assert!(UdpSocket::bind(("127.0.0.1", port)).is_err(), "it does not listen at all");
            UdpSocket::bind(("127.0.0.2", port)).is_err()
        };
        assert!(!is_open_wide("0.0.0.0") && !is_open_wide("::"));
        std::fs::create_dir_all(&folder).unwrap();
        let allow = |text: String| std::fs::write(folder.join("osc.toml"), text).unwrap();
        allow(format!("allowed = ['0.0.0.0:{}']", port ^ 1));
        assert!(!is_open_wide("0.0.0.0"));
        allow(format!("allowed = ['0.0.0.0:{port}'"));
        assert!(!is_open_wide("0.0.0.0"));
        allow(format!("allowed = ['0.0.0.0:{port}']"));
        assert!(is_open_wide("0.0.0.0"));
    }

    in_both_formats!(a_state_listens_on_loopback_alone_until_this_user_has_allowed_more);
}
