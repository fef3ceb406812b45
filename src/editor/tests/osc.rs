use super::*;

#[test]
fn the_osc_page_opens_a_port_and_shows_what_arrives() {
    let mut rig = Rig::new(&every_kind());
    rig.press("Page: Controllers");
    rig.press("Controller: OSC");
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

#[test]
fn a_projects_network_address_is_kept_and_used_only_while_the_user_allows_it() {
    let mut rig = Rig::new(&every_kind());
    let (params, file) = (Arc::clone(&rig.session().params), rig.folder.path().join("osc.toml"));
    let osc = &params.shared.devices().osc;
    osc.keep_permissions_in(file.clone());
    let mut project = params.serialize_fields();
    project.insert("osc".into(), r#"{"on":true,"address":"0.0.0.0","port":0}"#.into());
    let is_local = || osc.status().listening_on.unwrap().ip().is_loopback();
    params.deserialize_fields(&project);
    rig.run(2);
    rig.press("Page: Controllers");
    rig.press("Controller: OSC");
    assert!(is_local() && rig.says("you have not allowed that") && rig.says("Until you allow"));
    rig.fill("Timeout", "90");
    assert!(is_local() && params.serialize_fields()["osc"].contains("0.0.0.0"));

    std::fs::write(&file, "allowed = 7").unwrap();
    rig.press("Allow network access");
    assert!(is_local() && rig.says("permission was not saved"));
    assert_eq!(std::fs::read_to_string(&file).unwrap(), "allowed = 7");
    std::fs::remove_file(&file).unwrap();
    params.deserialize_fields(&project);
    rig.run(2);
    rig.press("Allow network access");
    assert!(!is_local() && !rig.says("you have not allowed that"));
    params.deserialize_fields(&project);
    assert!(!is_local() && params.shared.message().is_none());

    rig.press("Withdraw network access");
    params.deserialize_fields(&project);
    assert!(is_local());
    osc.configure_as_commanded("0.0.0.0:0".parse().unwrap());
    assert!(!is_local());
    assert_eq!(std::fs::read_to_string(&file).unwrap().trim(), "allowed = []");
}
