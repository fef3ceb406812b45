//! The Vary button.

use super::audible::{factory_sounds, is_sampled, phrase};
use super::*;
use crate::Settings;
use crate::editor::baseline::is_near;
use crate::editor::controls::varied;
use crate::editor::variation::{Variation, reach};

fn changed(before: &Settings, after: &Settings) -> Vec<Param> {
    Param::ALL.iter().copied().filter(|&it| !is_near(it, before[it], after[it])).collect()
}

#[test]
fn each_variation_is_new_and_is_one_step_of_undo() {
    let mut rig = Rig::new(&every_kind());
    let mut all = vec![*rig.sound.engine.settings()];
    for _ in 0..2 {
        rig.click("Vary");
        let now = *rig.sound.engine.settings();
        let moved = changed(all.last().unwrap(), &now);
        assert!(moved.len() >= 5 && moved.iter().all(|&param| reach(param).is_some()), "{moved:?}");
        all.push(now);
    }
    assert_eq!(rig.name(), "Every kind (edited)");
    for wanted in all[..2].iter().rev() {
        rig.click("Undo");
        assert_eq!(changed(wanted, rig.sound.engine.settings()), []);
    }
    assert!(rig.name() == "Every kind" && !rig.can_undo());
}

#[test]
fn no_number_of_variations_wanders_off_and_a_turned_knob_is_the_new_centre() {
    let (mut variation, mut settings) = (Variation::default(), Settings::default());
    for centre in [0.5, 0.95] {
        settings.set(Param::Decay, Param::Decay.at_travel(centre));
        let travels = (0..200).map(|_| {
            settings.set(Param::Decay, variation.next(&[Param::Decay], &settings, 7)[0].1);
            Param::Decay.travel(settings[Param::Decay])
        });
        let [low, high] =
            travels.fold([1.0f32, 0.0], |[low, high], it| [low.min(it), it.max(high)]);
        assert!(
            (low - (centre - 0.1)).abs() < 0.01 && (high - (centre + 0.1).min(1.0)).abs() < 0.01
        );
    }
}

#[test]
fn what_is_off_stays_off() {
    let mut settings = Settings::default();
    settings.set(Param::Buzz, 0.0);
    let values = Variation::default().next(&[Param::Buzz, Param::Rattle], &settings, 7);
    assert!(matches!(values[..], [(Param::Rattle, _)]), "{values:?}");
}

#[test]
fn a_macro_that_retunes_the_notes_is_left_alone() {
    let tuned = instrument(
        "element = [{ name = 'a', note = 'A3' }, { name = 'skin', kind = 'membrane', note = 'A2', play = 'none' }]
        connection = [{ from.on = 'a', to.on = 'skin' }]
        mapping = [
            { source = 'macro_1', on = 'a', target = 'tension', range = [0.8, 1.25] },
            { source = 'macro_2', on = 'skin', target = 'tension', range = [0.8, 1.25] },
        ]",
    );
    let params = varied(&tuned, &Settings::default());
    assert!(!params.contains(&Param::Macro1) && params.contains(&Param::Macro2));
}

#[test]
fn a_variation_of_a_factory_sound_is_about_as_loud_as_the_sound() {
    let mut faults = Vec::new();
    let sounds: Vec<_> = factory_sounds().collect();
    for (name, instrument) in &sounds {
        let seeds: Vec<_> =
            (0..4).filter(|&seed| is_sampled((name, seed), 6, 4 * sounds.len())).collect();
        let level = |settings: &Settings| phrase(instrument, settings).render(2.0).level();
        let Some(usual) = seeds.first().map(|_| level(&instrument.settings())) else { continue };
        for seed in seeds {
            let mut settings = instrument.settings();
            let values = Variation::default().next(&varied(instrument, &settings), &settings, seed);
            values.into_iter().for_each(|(param, value)| settings.set(param, value));
            let change = level(&settings) - usual;
            println!("{name}, {seed}: {change:+.1} dB");
            faults.extend((change.abs() > 6.0).then(|| format!("{name}, {seed}: {change:+.1} dB")));
        }
    }
    assert!(faults.is_empty(), "{faults:#?}");
}
