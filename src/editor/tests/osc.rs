use super::*;

#[test]
fn the_osc_page_opens_a_port_and_shows_what_arrives() {
    let mut rig = Rig::new(&every_kind());
    rig.press("Page: OSC");
    rig.fill("Port", "70000");
    assert!(rig.says("up to 65535"));
    rig.fill("Port", "0");
    rig.fill("Timeout", "90");
    rig.press("Listen for OSC");
    let devices = Arc::clone(rig.session().params.shared.devices());
    assert_eq!(devices.osc.status().settings.timeout_seconds, 90.0);
    let socket = devices.osc.status().listening_on.unwrap();
    assert!(socket.ip().is_loopback() && rig.has(&format!("Listening on {socket}")));
    std::net::UdpSocket::bind("127.0.0.1:0").unwrap().send_to(b"nonsense", socket).unwrap();
    let has_arrived = (0..3000).any(|_| {
        std::thread::sleep(std::time::Duration::from_millis(10));
        devices.osc.status().refused == 1
    });
    rig.run(2);
    assert!(has_arrived && rig.says("1 refused"));
    rig.press("Listen for OSC");
    assert!(rig.has("Not listening"));
}
