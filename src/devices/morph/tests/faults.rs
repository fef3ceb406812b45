//! Whatever goes wrong, no bow sticks, and play resumes. All on the simulated clock.

use std::time::Duration;

use super::super::emulator::{Firmware, InjectedFault};
use super::super::reader::SEARCH_INTERVAL;
use super::super::{Condition, Morph};
use super::simulation::{World, simulate};
use super::{BOW, PLUCK, map_of};

/// Bows from 200 ms on, and gives the times at which the number of held strokes changed.
fn bowing(milliseconds: u64, mut script: impl FnMut(u64, &mut World) + Send) -> (Vec<u64>, Morph) {
    let (mut changes, mut held) = (Vec::new(), 0);
    let (_, morph) = simulate(milliseconds, |now, world, morph| {
        if now == 200 {
            world.device.press(0, BOW, 126.0);
        }
        script(now, world);
        if std::mem::replace(&mut held, morph.held_count()) != held {
            changes.push(now);
        }
    });
    (changes, morph)
}

#[test]
fn touches_end_within_100_ms_of_a_hang_up_and_resume_within_2_s_of_the_return() {
    let (changes, _) = bowing(6000, |now, world| match now {
        1000 => world.is_plugged_in = false,
        3001 => {
            (world.is_plugged_in, world.device) = (true, Firmware::new("SM1"));
            world.device.press(0, BOW, 126.0);
        }
        _ => {}
    });
    let [_, ended, resumed] = changes[..] else { panic!("{changes:?}") };
    assert!((1000..1100).contains(&ended), "{ended}");
    // A port that comes back under another name waits for the next search too.
    assert!(resumed + (SEARCH_INTERVAL.as_millis() as u64) < 5001, "{resumed}");
}

#[test]
fn touches_end_within_600_ms_of_silence_and_resume_within_2_s_of_its_end() {
    for back in (2000..3000).step_by(70) {
        let (changes, _) =
            bowing(5000, |now, world| world.device.is_silent = (1000..back).contains(&now));
        let [_, ended, resumed] = changes[..] else { panic!("{changes:?}") };
        assert!((1000..1600).contains(&ended) && resumed < back + 2000, "{changes:?}");
    }
}

#[test]
fn a_bow_carries_on_through_a_bad_reply_and_still_lifts() {
    let noise = InjectedFault::Noise(vec![0x03, 0x26, 0x00, 0xff, 0xff, 0x09]);
    for injected in [InjectedFault::BadChecksum, InjectedFault::Refusal, noise] {
        let (changes, _) = bowing(3000, |now, world| match now {
            1000 => world.device.injected_faults.extend([injected.clone(), injected.clone()]),
            // This time the damaged frame is the one with the End.
            2000 => {
                world.device.lift(0);
                world.device.injected_faults.push_back(injected.clone());
            }
            _ => {}
        });
        assert!(matches!(changes[..], [_, 2000..2100]), "{injected:?}: {changes:?}");
    }
}

#[test]
fn endless_bad_replies_end_the_touches_as_silence_does() {
    for injected in
        [InjectedFault::BadChecksum, InjectedFault::Refusal, InjectedFault::Noise(vec![0x03, 0x26])]
    {
        let (changes, _) = bowing(5000, |now, world| match now {
            1000 => world.device.injected_faults.extend(vec![injected.clone(); 1000]),
            3000 => world.device.injected_faults.clear(),
            _ => {}
        });
        assert!(matches!(changes[..], [_, 1000..1600, 3000..5000]), "{injected:?}: {changes:?}");
    }
}

#[test]
fn split_replies_and_refused_leds_do_not_interrupt_a_bow() {
    let (changes, _) = bowing(2000, |now, world| {
        (world.device.splits_replies, world.device.refuses_leds) = (true, true);
        if now == 1500 {
            world.device.lift(0);
        }
    });
    assert!(matches!(changes[..], [200..400, 1500..1520]), "{changes:?}");
}

#[test]
fn a_touch_whose_end_is_lost_ends_in_the_next_frame() {
    let (changes, _) = bowing(1500, |now, world| {
        if now == 1000 {
            world.device.lose(0);
        }
    });
    assert!(matches!(changes[..], [_, 1000..1010]), "{changes:?}");
}

#[test]
fn an_id_that_starts_again_without_an_end_is_a_new_touch() {
    let (changes, morph) = bowing(1500, |now, world| {
        if now == 1000 {
            world.device.lose(0);
            world.device.press(0, PLUCK, 126.0);
        }
    });
    assert!(matches!(changes[..], [_, 1000..1010]), "{changes:?}");
    assert_eq!(morph.take_taps(), 1);
}

#[test]
fn a_tap_plucks_once_even_if_the_frame_with_its_start_is_lost() {
    let (_, morph) = simulate(1000, |now, world, _| {
        if now == 400 || now == 600 {
            world.device.press(0, PLUCK, 126.0);
            world.device.lift(0);
            world.device.injected_faults.extend((now == 600).then_some(InjectedFault::BadChecksum));
        }
    });
    assert_eq!(morph.take_taps(), 2);
}

#[test]
fn a_resting_finger_does_not_pluck_again_after_a_silence_or_a_change_of_instrument() {
    let mut held = 0;
    let (world, morph) = simulate(5000, |now, world, morph| {
        world.device.is_silent = (1000..2000).contains(&now);
        match now {
            400 => world.device.press(0, PLUCK, 126.0),
            4000 => morph.set_map(map_of("hammered-dulcimer")),
            4500 => morph.set_map(map_of("hurdy-gurdy")),
            4501 => held = morph.held_count(),
            _ => {}
        }
    });
    assert_eq!((morph.take_taps(), held, world.device.greetings), (1, 1, 2));
}

#[test]
fn a_forbidden_port_says_how_to_fix_it_and_plays_once_it_is_fixed() {
    let mut message = String::new();
    let (world, _) = simulate(2000, |now, world, morph| {
        world.obstacle = (now < 1000).then_some(Condition::Forbidden);
        world.device.is_silent = now < 1000;
        if now == 999 {
            message = morph.status().devices[0].condition.to_string();
        }
    });
    let remedy = if cfg!(target_os = "linux") { "--udev-rule" } else { "allow" };
    assert!(message.contains("permission denied") && message.contains(remedy), "{message}");
    assert!(world.device.frames > 50);
}

#[test]
fn a_panic_in_the_driver_ends_the_touches_is_reported_and_is_recovered_from() {
    let (changes, morph) = bowing(3000, |now, _| assert_ne!(now, 1000, "a planted fault"));
    assert!(matches!(changes[..], [_, 1000..1010, 1010..3000]), "{changes:?}");
    assert!(morph.status().notice.unwrap().contains("a planted fault"));
}

#[test]
fn it_keeps_up_with_500_frames_a_second_while_the_leds_follow_a_finger() {
    let (world, morph) = simulate(3000, |now, world, _| {
        world.device.period = Duration::from_millis(2);
        (0..16).for_each(|id| world.device.press(id, [(now % 200) as f64 / 200.0, 0.9], 126.0));
    });
    let status = &morph.status().devices[0];
    assert!(status.frames > 1450 && status.lost_frames == 0, "{status:?}");
    assert!((60..=90).contains(&world.device.led_writes), "{}", world.device.led_writes);
}

#[test]
fn only_four_registers_are_written_and_the_device_is_left_dark_and_idle() {
    let (world, _) = simulate(1000, |_, world, _| world.device.press(0, BOW, 126.0));
    assert_eq!(Vec::from_iter(world.device.written.clone()), [0x24, 0x25, 0x80, 0xe0]);
    // Once to show the finger, and once to go dark.
    assert_eq!((world.device.led_writes, &world.device.leds[..]), (2, &[0; 24][..]));
    assert!(!world.device.is_scanning());
}

#[test]
fn no_byte_stream_panics_hangs_or_leaves_a_bow_stuck() {
    for seed in 0..300 {
        let mut random = fastrand::Rng::with_seed(seed);
        let (from, density) = (random.u64(1..400), random.f32().powi(3));
        let mut last_seen = (usize::MAX, Condition::Connecting);
        let (_, morph) = simulate(4000, |now, world, morph| {
            if (from..1500).contains(&now) && random.f32() < density {
                // Bytes that mean something in the protocol get further into the parser.
                let byte = |random: &mut fastrand::Rng| match random.bool() {
                    true => random.u8(..),
                    false => random.choice([0, 1, 2, 3, 4, 5, 7, 8, 0x26]).unwrap(),
                };
                let mut bytes: Vec<u8> =
                    (0..random.usize(..40)).map(|_| byte(&mut random)).collect();
                match random.u8(..3) {
                    0 => world.noise.extend(bytes),
                    1 => world.device.injected_faults.push_back(InjectedFault::Noise(bytes)),
                    // A frame of the right shape and checksum, with nonsense in it.
                    _ => {
                        let count = bytes.len() / 10;
                        bytes.truncate(count * 10);
                        let time = random.u32(..).to_le_bytes();
                        world
                            .device
                            .script
                            .push_back([&[4, 0][..], &time, &[0, count as u8], &bytes].concat());
                    }
                }
            } else if now == 1500 {
                world.device.injected_faults.clear();
                world.device.script.clear();
            }
            if now == 3999 {
                last_seen = (morph.held_count(), morph.status().devices[0].condition.clone());
            }
        });
        assert_eq!(
            (morph.status().notice, last_seen),
            (None, (0, Condition::Playing)),
            "seed {seed}"
        );
    }
}

#[test]
fn a_fingers_speed_holds_across_lost_frames() {
    let mut speeds = Vec::new();
    simulate(1000, |now, world, morph| match now {
        200 => {
            world.device.press(0, BOW, 126.0);
            world.device.slide(0, [50.0, -20.0]);
        }
        600 => world.device.injected_faults.extend(vec![InjectedFault::BadChecksum; 5]),
        500.. => speeds.push(morph.status().devices[0].touches[0].mm_per_second),
        _ => {}
    });
    let is_steady = |[x, y]: &[f32; 2]| (x - 50.0).abs() < 1.0 && (y + 20.0).abs() < 1.0;
    assert!(speeds.len() > 400 && speeds.iter().all(is_steady), "{speeds:?}");
}
