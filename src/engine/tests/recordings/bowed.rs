//! Bowed notes.

use super::Measure::*;
use super::{BOWED, Case};
use crate::Param;

#[test]
fn the_hurdy_gurdys_melody_string() {
    Case {
        instrument: "hurdy-gurdy",
        settings: &[
            (Param::WheelString1, 0.0),
            (Param::WheelString2, 0.0),
            (Param::WheelString5, 0.0),
        ],
        keys: &[57, 62, 65, 69, 74, 60, 72],
        in_room: &[(Wander, 0.4, 4.0), (Flutter, 1.0, 3.0), (Between, -40.0, -28.0)],
        dry: &[(Flutter, 0.5, 3.0), (Between, -46.0, -28.0)],
        ..BOWED
    }
    .check();
}

#[test]
fn the_hurdy_gurdys_drone() {
    Case {
        instrument: "hurdy-gurdy",
        settings: &[
            (Param::WheelString2, 0.0),
            (Param::WheelString3, 0.0),
            (Param::WheelString5, 0.0),
        ],
        sounds: Some(45),
        keys: &[62],
        in_room: &[(Wander, 0.8, 5.0), (Flutter, 1.0, 3.0), (Between, -42.0, -18.0)],
        dry: &[(Flutter, 0.5, 3.0), (Between, -48.0, -18.0)],
        ..BOWED
    }
    .check();
}

#[test]
fn the_cello() {
    Case {
        instrument: "cello",
        keys: &[39, 48, 54, 57, 69, 45, 63],
        in_room: &[
            (Rise, 70.0, 240.0),
            (Wander, 1.2, 12.0),
            (Flutter, 0.6, 4.0),
            (BetweenAtFirst, -36.0, -20.0),
            (Between, -45.0, -33.0),
            (Repeat, 1.0, 5.0),
        ],
        dry: &[(Flutter, 0.5, 4.0), (Between, -48.0, -33.0), (Repeat, 0.8, 5.0)],
        ..BOWED
    }
    .check();
}

#[test]
fn the_violin() {
    Case {
        instrument: "violin",
        keys: &[57, 64, 69, 72, 81, 60, 76],
        in_room: &[
            (Wander, 1.2, 20.0),
            (Flutter, 0.6, 5.0),
            (Between, -48.0, -30.0),
            (Repeat, 1.0, 5.0),
        ],
        dry: &[(Flutter, 0.5, 5.0), (Between, -50.0, -30.0)],
        ..BOWED
    }
    .check();
}

#[test]
fn the_nyckelharpa() {
    Case {
        instrument: "nyckelharpa",
        keys: &[55, 60, 64, 69, 74],
        in_room: &[
            (Wander, 0.8, 8.0),
            (Flutter, 0.6, 4.0),
            (Between, -46.0, -30.0),
            (Repeat, 1.0, 5.0),
        ],
        dry: &[(Flutter, 0.4, 4.0), (Between, -50.0, -30.0)],
        ..BOWED
    }
    .check();
}

#[test]
fn the_sitars_bowed_strings() {
    Case {
        instrument: "bowed-sitar",
        keys: &[57, 60, 64, 69, 74],
        in_room: &[
            (Wander, 1.2, 15.0),
            (Flutter, 0.6, 4.0),
            (Between, -46.0, -30.0),
            (Repeat, 1.0, 5.0),
        ],
        dry: &[(Flutter, 0.4, 4.0), (Between, -50.0, -30.0)],
        ..BOWED
    }
    .check();
}
