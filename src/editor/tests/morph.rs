use super::*;
use crate::control::Touch;
use crate::devices::morph::{Access, Condition, DeviceStatus, Identity, Role, Status};
use crate::instrument::morph_map::Station;

/// The Controllers page of an instance whose devices are as `change` leaves them.
fn page(change: impl Fn(&mut Status) + 'static) -> Harness<'static, App> {
    let show = move |ui: &mut egui::Ui, app: &mut App| {
        let mut status = app.session.params.shared.morph().status();
        change(&mut status);
        crate::editor::morph::page(ui, &mut app.session, &status);
    };
    let builder = Harness::builder().with_size([300.0, 800.0]);
    builder.build_ui_state(show, Sound::with_app(&every_kind()).unwrap().1)
}

#[test]
fn one_click_takes_the_morph_and_another_releases_it() {
    let mut rig = Rig::new(&every_kind());
    rig.click("Page: Controllers");
    assert!(rig.says("Connect a Morph by USB") && rig.says("zones and 0 touches"));
    rig.click("Take the Morph");
    assert!(rig.session().params.is_on(Param::Morph));
    rig.click("Release");
    assert!(!rig.session().params.is_on(Param::Morph));
    rig.click("Morph sensitivity value");
    rig.enter("light");
    assert!(rig.says("Sensitivity takes a number"));
    rig.click("Morph sensitivity value");
    rig.enter("2,5");
    assert_eq!(rig.session().params.shared.morph().status().sensitivity, 2.5);
}

#[test]
fn with_no_morph_the_page_says_what_to_do() {
    page(|status| status.access = Access::Holding).get_by_label_contains("No Morph found. Connect");
    page(|status| status.access = Access::Waiting).get_by_label_contains("another instance has");
}

#[test]
fn a_device_shows_its_firmware_and_touches_and_takes_a_role() {
    let mut page = page(|status| {
        let touch = Touch {
            number: 1,
            at: [0.3, 0.6],
            mm_per_second: [0.0; 2],
            grams: 126.0,
            lands: false,
        };
        status.access = Access::Holding;
        status.devices.push(DeviceStatus {
            path: "port".into(),
            identity: Some(Identity { serial: "SM01".into(), firmware: "0.19.298".into() }),
            role: Some(Role::First),
            station: Some(Station::Alone),
            condition: Condition::Playing,
            touches: vec![touch; 2],
            frames: 1,
            lost_frames: 0,
        });
    });
    page.get_by_label("port is playing. Firmware 0.19.298.");
    page.get_by_label_contains("zones and 2 touches");
    page.get_by_label("Role of SM01: Second").click();
    page.run_steps(2);
    let saved = serde_json::to_value(page.state().session.params.shared.morph().preferences());
    assert_eq!(saved.unwrap()["roles"]["SM01"], "second");
}
