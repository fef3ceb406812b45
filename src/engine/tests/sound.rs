//! Balance, brightness, loudness and the stereo image.

use super::measure::Audio;
use super::take::Take;
use super::{all, check, each_factory, is_bowed, lead, middle_key, sampled, travel};
use crate::instrument::pitch::hertz;
use crate::instrument::{Action, Group, Kind};
use crate::{Instrument, Param};

fn phrase_seconds(instrument: &Instrument) -> f64 {
    instrument.demo().last().unwrap().0
}

fn is_the_papers(name: &str, _: &Instrument) -> bool {
    name.starts_with("paper-")
        || ["hurdy-gurdy", "bowed-sitar", "hammered-dulcimer"].contains(&name)
}

fn groups(instrument: &Instrument) -> impl Iterator<Item = Group> {
    let pickups = &instrument.spec().pickups;
    Group::ALL.iter().copied().filter(|&group| pickups.iter().any(|pickup| pickup.group == group))
}

#[test]
fn a_new_instance_is_silent() {
    each_factory(all, |instrument, faults| {
        let (audio, engine) = Take::new(instrument).perform(0.3, |_| {});
        check!(faults, audio.peak() == 0.0 && engine.is_silent(), "it sounds");
    });
}

#[test]
fn demos_are_level_stereo_and_free_of_offset() {
    each_factory(all, |instrument, faults| {
        let (seconds, mut is_limited) = (phrase_seconds(instrument), false);
        let (audio, _) = Take::new(instrument)
            .demo(0.0)
            .perform(seconds + 3.0, |engine| is_limited |= engine.is_limiting());
        let (mono, side) = (audio.mono(), audio.side());
        // With three seconds of tail and with none.
        let levels =
            [audio.level(), audio.level() + mono.span(0.0, seconds).level() - mono.level()];
        check!(
            faults,
            levels.iter().all(|level| (level + 20.0).abs() <= 3.0),
            "its demo is at {levels:.1?} dBFS"
        );
        check!(faults, !is_limited, "its demo works the limiter");
        let width = side.level() - mono.level();
        check!(faults, (-24.0..-2.0).contains(&width), "its side is at {width:.1} dB");
        check!(faults, mono.mean().abs() < 1e-4, "it has an offset of {}", mono.mean());
        let rumble = mono.flat_spectrum().band(0.0, 15.0) - mono.flat_spectrum().band(0.0, 1e6);
        check!(faults, rumble < -20.0, "{rumble:.0} dB of it is below 15 Hz");
        check!(
            faults,
            !instrument.description().is_empty()
                && !instrument.category().is_empty()
                && instrument.design().demo.is_some(),
            "it is not described"
        );
    });
}

#[test]
fn the_output_never_passes_full_scale() {
    each_factory(all, |instrument, faults| {
        let loud = Group::ALL
            .iter()
            .fold(Take::new(instrument), |take, group| take.set(group.level(), 12.0));
        let mut take = instrument
            .keys()
            .step_by(3)
            .fold(loud.set(Param::Output, 12.0), |take, key| take.note(0.0, 1.0, key, 127));
        take.rate = 48_000.0;
        let peak = take.render(0.3).peak();
        check!(faults, (0.9..=1.0).contains(&peak), "it peaks at {peak}");
    });
}

fn is_voiced(name: &str, _: &Instrument) -> bool {
    !name.starts_with("paper-")
}

#[test]
fn four_notes_leave_two_decibels_of_headroom() {
    each_factory(is_voiced, |instrument, faults| {
        let (low, high) = instrument.keys().into_inner();
        for root in sampled(low..=high - 12, 1) {
            let take = Take::new(instrument).set(Param::Output, -12.0);
            let take =
                [0, 4, 7, 12].iter().fold(take, |take, up| take.note(0.0, 1.0, root + up, 100));
            let peak = 12.0 + 20.0 * take.render(0.8).peak().log10();
            check!(faults, peak < -2.0, "a chord on {root} peaks at {peak:.1} dBFS");
        }
    });
}

#[test]
fn no_key_is_more_than_five_decibels_from_the_next() {
    // Chance decides which mode of a surface a bow finds, and so how loud it is.
    let is_steady =
        |name: &str, it: &Instrument| is_voiced(name, it) && (it.is_pitched() || !is_bowed(it));
    each_factory(is_steady, |instrument, faults| {
        // Noise takes longer to show its level.
        let is_slow = lead(instrument).exciter == Action::None;
        let seconds = if is_slow { 1.5 } else { 0.5 };
        let level = |key| Take::new(instrument).note(0.0, 2.0, key, 100).render(seconds).level();
        let (low, high) = instrument.keys().into_inner();
        for key in sampled(low..high, 1) {
            let step = level(key + 1) - level(key);
            check!(faults, step.abs() <= 5.0, "the key after {key} is {step:+.1} dB from it");
        }
    });
}

#[test]
fn every_group_can_be_heard() {
    each_factory(all, |instrument, faults| {
        for group in groups(instrument) {
            // A bank that waits for its own articulation is heard with it.
            let is_waiting = group == Group::Plucked && lead(instrument).exciter != Action::Pluck;
            let take = Take::new(instrument)
                .set(Param::Articulation, if is_waiting { 2.0 } else { 0.0 })
                .demo(0.0);
            let whole = take.render(4.0);
            // A body with resonances is heard in all that passes through it.
            let share = match group == Group::Plate && instrument.spec().resonances.is_some() {
                true => {
                    whole.mono().minus(&take.set(group.level(), -60.0).render(4.0).mono()).level()
                }
                false => take.solo(group).render(4.0).level(),
            } - whole.level();
            check!(faults, share > -20.0, "{group:?} is at {share:.0} dB");
        }
    });
}

#[test]
fn the_body_and_sympathetic_strings_keep_their_balance_at_any_velocity() {
    each_factory(all, |instrument, faults| {
        let key = middle_key(instrument);
        for group in
            groups(instrument).filter(|group| matches!(group, Group::Plate | Group::Sympathetic))
        {
            let share = |velocity| {
                let take = Take::new(instrument)
                    .set(Param::Output, -12.0)
                    .note(0.0, 0.5, key, velocity)
                    .note(0.5, 0.5, key + 2, velocity);
                take.clone().solo(group).render(1.0).level() - take.render(1.0).level()
            };
            let shift = share(120) - share(30);
            check!(faults, shift.abs() < 6.0, "{group:?} shifts by {shift:.1} dB");
        }
    });
}

#[test]
fn velocity_spans_twenty_decibels() {
    each_factory(all, |instrument, faults| {
        for key in sampled(instrument.keys().step_by(4), 1) {
            let level = |velocity| {
                let take = Take::new(instrument).set(Param::Output, -12.0);
                // Drones keep nearer one level, and they stir the body too.
                let has_drones = groups(instrument).any(|group| group == Group::Drone);
                let take = if has_drones { take.solo(lead(instrument).group) } else { take };
                take.note(0.0, 1.0, key, velocity).render(0.6).level()
            };
            let span = level(127) - level(20);
            check!(faults, span >= 20.0, "key {key} spans {span:.1} dB");
        }
    });
}

#[test]
fn a_sympathetic_string_answers_its_own_note_and_not_the_next() {
    let strings = |instrument: &Instrument| {
        let elements = instrument.spec().elements.iter().enumerate();
        let strings = elements.filter(|(_, element)| {
            element.group == Group::Sympathetic && element.kind == Kind::String
        });
        let keyed = strings.filter_map(|(index, element)| {
            Some((index, element.key.filter(|key| key.fract() == 0.0)? as u8))
        });
        keyed
            .filter(|(_, key)| instrument.keys().contains(key) && instrument.is_pitched())
            .collect::<Vec<_>>()
    };
    each_factory(
        |_, instrument| !strings(instrument).is_empty(),
        |instrument, faults| {
            for (element, key) in sampled(strings(instrument), 1) {
                let level = |detuned| {
                    let take = Take::new(instrument)
                        .listen_to(element)
                        .set(Param::Key, detuned)
                        .note(0.0, 1.0, key, 100);
                    // The drones would move with the key too.
                    let take = take.set(Param::WheelString1, 0.0).set(Param::WheelString2, 0.0);
                    take.render(1.5).mono().span(1.1, 1.5).level()
                };
                let margin = level(0.0) - level(1.0).max(level(-1.0));
                check!(
                    faults,
                    margin >= 15.0,
                    "element {element} is only {margin:.0} dB louder in tune"
                );
            }
        },
    );
}

/// The most that any third of an octave within 40 dB of the loudest differs by, in dB.
fn difference(a: &Audio, b: &Audio) -> f64 {
    let [a, b] = [a, b].map(|audio| audio.mono().flat_spectrum().thirds());
    let loudest = a.iter().chain(&b).copied().fold(f64::MIN, f64::max);
    a.iter()
        .zip(&b)
        .filter(|(a, b)| a.max(**b) > loudest - 40.0)
        .map(|(a, b)| (a - b).abs())
        .fold(0.0, f64::max)
}

#[test]
fn plate_stiffness_and_the_mass_ratios_are_heard_in_the_full_mix() {
    each_factory(is_the_papers, |instrument, faults| {
        let render = |take: &Take, param, fraction| {
            take.clone().set(param, travel(param, fraction)).render(phrase_seconds(instrument))
        };
        let demo = Take::new(instrument).set(Param::Output, -30.0).demo(0.0);
        let quarters = [0.0, 0.25, 0.5, 0.75, 1.0]
            .map(|fraction| render(&demo, Param::PlateStiffness, fraction));
        for (quarter, pair) in quarters.windows(2).enumerate() {
            let moved = difference(&pair[0], &pair[1]);
            check!(
                faults,
                moved >= 3.0,
                "quarter {} of the stiffness moves {moved:.1} dB",
                quarter + 1
            );
        }
        for (group, param) in
            groups(instrument).filter_map(|group| Some((group, group.mass_ratio()?)))
        {
            // The demo is written for the bow, so the plucked strings play their own notes.
            let open = instrument
                .spec()
                .elements
                .iter()
                .filter(|it| it.group == group)
                .filter_map(|it| it.key);
            let plucks =
                Take::new(instrument).set(Param::Output, -30.0).set(Param::Articulation, 2.0);
            let take = match group {
                Group::Plucked => (0..).zip(open).fold(plucks, |take, (n, key)| {
                    take.note(0.5 * f64::from(n), 0.4, key as u8, 100)
                }),
                _ => demo.clone(),
            };
            let moved = difference(&render(&take, param, 0.0), &render(&take, param, 1.0));
            check!(faults, moved >= 3.0, "{param:?} moves {moved:.1} dB");
        }
    });
}

#[test]
fn the_hurdy_gurdy_keeps_its_pitch_through_a_stiffness_sweep() {
    each_factory(
        |name, _| name.ends_with("hurdy-gurdy"),
        |instrument, faults| {
            for key in sampled(instrument.keys(), 2) {
                let take = Take::new(instrument).solo(Group::Bowed).note(0.0, 9.0, key, 100);
                let signal = take
                    .automate(Param::PlateStiffness, 4.0, 0.002, |time| {
                        travel(Param::PlateStiffness, time as f32 / 4.0)
                    })
                    .render(4.0)
                    .mono();
                for time in (2..39).map(|step| 0.1 * f64::from(step)) {
                    let pitch = signal
                        .span(time, time + 0.1)
                        .spectrum()
                        .peak_near(hertz(key.into()), 100.0);
                    let error = super::measure::cents(pitch, hertz(key.into()));
                    check!(
                        faults,
                        error.abs() < 15.0,
                        "key {key} is {error:.0} cents out at {time:.1} s"
                    );
                }
            }
        },
    );
}

#[test]
fn low_strings_reach_ten_kilohertz_under_a_hard_strike() {
    each_factory(
        |_, instrument| lead(instrument).is_plain_string(),
        |instrument, faults| {
            let take =
                Take::new(instrument).set(Param::Articulation, 3.0).set(Param::Output, -12.0);
            let signal = take.note(0.0, 1.0, *instrument.keys().start(), 127).render(0.06).mono();
            // From the first reflection on, so that only what the string carries counts.
            let share = signal.span(0.003, 0.06).flat_spectrum().share_above(10_000.0);
            check!(faults, share > -60.0, "{share:.0} dB lies above 10 kHz");
        },
    );
}
