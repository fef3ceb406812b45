//! What the window says of MIDI and MTS-ESP.

use super::*;
use crate::control::{MasterTuning, ScaleName};
use crate::{KeyPitches, Retuning};

impl Rig {
    fn midi(&mut self, messages: &[[u8; 3]]) {
        messages
            .iter()
            .for_each(|bytes| self.sound.engine.send(crate::Event::from_midi(bytes).unwrap()));
        self.run(4);
    }

    /// With room for the whole of the Keys page.
    fn on_keys() -> Self {
        let mut rig =
            Self::sized(&Instrument::factory("cello").unwrap(), Vec2::new(1200.0, 1100.0));
        rig.click("Page: Keys");
        rig
    }
}

#[test]
fn it_says_what_auto_made_of_the_controller_and_forgets_a_zone_when_asked() {
    let mut rig = Rig::on_keys();
    assert!(rig.says("as a plain keyboard"));
    rig.midi(&[[0xb0, 101, 0], [0xb0, 100, 6], [0xb0, 6, 15]]);
    assert!(rig.says("which the controller announced"));
    assert!(rig.session().params.serialize_fields().contains_key("midi"));
    rig.click("Forget the controller's setup");
    assert!(rig.says("as a plain keyboard") && !rig.says("Forget"));
    assert!(!rig.session().params.serialize_fields().contains_key("midi"));

    rig.click("Page: Sound");
    assert!(!rig.has("MPE"));
    rig.midi(&[[0xe1, 0, 64], [0xb1, 74, 64], [0xd1, 0, 0], [0x91, 60, 100]]);
    assert!(rig.has("MPE"));
    rig.click("Page: Keys");
    assert!(rig.says("recognised from the playing"));
}

#[test]
fn it_names_the_controller_that_silences_the_instrument_for_as_long_as_it_does() {
    for (number, name) in [(2, "breath"), (7, "volume"), (11, "expression")] {
        let mut rig = Rig::factory();
        rig.midi(&[[0xb0, number, 0]]);
        assert!(!rig.says("Silenced"), "a lone zero silences nothing");
        rig.midi(&[[0xb0, number, 90], [0xb0, number, 40], [0xb0, number, 0]]);
        assert!(rig.says(&format!("Silenced by {name} (CC {number})")));
        rig.midi(&[[0xb0, number, 60]]);
        assert!(!rig.says("Silenced"));
    }
}

#[test]
fn it_shows_a_retuning_by_midi_which_reset_tuning_undoes() {
    let mut rig = Rig::on_keys();
    rig.sound.engine.send(crate::Event::Retune(Retuning::MasterFine(0.5)));
    rig.run(4);
    assert!(rig.has("Retuned by MIDI"));
    rig.click("Reset tuning");
    assert!(!rig.has("Retuned by MIDI"));
    assert_eq!(
        rig.session().params.serialize_fields()["format"],
        rig.playing().design().format.to_string()
    );
}

#[test]
fn it_names_the_scale_of_an_mts_esp_master_and_says_why_it_is_not_followed() {
    let (mut rig, mut name) = (Rig::on_keys(), ScaleName([0; _]));
    assert!(rig.says("There is no master"));
    name.0[..5].copy_from_slice(b"Pelog");
    rig.sound.engine.set_master_tuning(Some(MasterTuning { pitches: KeyPitches::default(), name }));
    rig.run(4);
    assert!(rig.has("Following the master's scale: Pelog") && rig.has("MTS-ESP: Pelog"));
    rig.click("Tuning");
    rig.click("Tuning > Vallotti");
    assert!(rig.says("The tuning above is used") && !rig.has("MTS-ESP: Pelog"));
    rig.click("MTS ESP: Off");
    assert!(rig.has("Ignoring the master's scale: Pelog"));
}
