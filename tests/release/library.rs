//! Every released item of the library, with its signature and traits. Most of this is checked by
//! being compiled.

use std::fmt::{Debug, Display};
use std::hash::Hash;
use std::ops::{Index, RangeInclusive};
use std::path::Path;
use std::process::ExitCode;

use bourdon::{Engine, Error, Event, Instrument, KeyPitches, Model, Param, Settings, Tuning};

use crate::fingerprint::rows;

type Made<T> = Result<T, Error>;

const _: fn() -> ExitCode = bourdon::run_command;

const _: fn(f32) -> Made<Engine> = Engine::new;
const _: fn(&mut Engine, Box<Model>) = Engine::load;
const _: fn(&mut Engine) -> Option<Box<Model>> = Engine::take_retired;
const _: fn(&Engine) -> Option<&Model> = Engine::model;
const _: fn(&Engine) -> &Settings = Engine::settings;
const _: fn(&mut Engine, Param, f32) = Engine::set;
const _: fn(&mut Engine, &KeyPitches) = Engine::set_tuning;
const _: fn(&mut Engine, Event) = Engine::send;
const _: fn(&mut Engine) = Engine::reset;
const _: fn(&Engine) -> u32 = Engine::faults;
const _: [fn(&Engine) -> bool; 3] = [Engine::can_load, Engine::is_silent, Engine::is_limiting];
const _: fn(&mut Engine, &mut [f32], &mut [f32]) = Engine::render;
const _: fn(&mut Engine, &[f32], &mut [f32], &mut [f32]) = Engine::render_with_input;

const _: fn(&Instrument) -> Made<Box<Model>> = Model::new;
const _: fn(&Model) -> &Instrument = Model::instrument;

const _: fn() -> Option<&'static str> = || Instrument::factory_names().next();
const _: [fn(&str) -> Made<Instrument>; 2] = [Instrument::factory, Instrument::from_toml];
const _: fn(&Path) -> Made<Instrument> = Instrument::load;
const _: fn(&Instrument) -> String = Instrument::to_toml;
const _: [fn(&Instrument) -> &str; 3] =
    [Instrument::title, Instrument::description, Instrument::category];
const _: fn(&Instrument) -> RangeInclusive<u8> = Instrument::keys;
const _: fn(&Instrument) -> bool = Instrument::is_pitched;
const _: fn(&Instrument) -> Settings = Instrument::settings;
const _: fn(&Instrument, &Settings) -> Instrument = Instrument::with_settings;
const _: fn(&Instrument) -> Vec<(f64, Event)> = Instrument::demo;

const _: &[Param] = Param::ALL;
const _: fn(Param) -> &'static str = Param::id;
const _: fn(&str) -> Made<Param> = Param::from_id;
const _: fn(Param) -> f32 = Param::default_value;
const _: fn(Param) -> (f32, f32) = Param::bounds;
const _: fn(Param) -> bool = Param::is_continuous;
const _: fn(&mut Settings, Param, f32) = Settings::set;

const _: [fn(Tuning, &str) -> Made<Tuning>; 2] = [Tuning::with_scale, Tuning::with_mapping];
const _: [fn(Tuning, &Path) -> Made<Tuning>; 2] =
    [Tuning::with_scale_file, Tuning::with_mapping_file];
const _: fn(&Tuning) -> &str = Tuning::description;
const _: fn(&Tuning) -> KeyPitches = Tuning::pitches;

const _: fn(&[u8]) -> Option<Event> = Event::from_midi;
const _: fn(u8, u8, f32) -> [Event; 10] = |channel, key, value| {
    [
        Event::NoteOn { channel, key, velocity: value },
        Event::NoteOff { channel, key },
        Event::PitchBend { channel, value },
        Event::ChannelPressure { channel, value },
        Event::Controller { channel, number: key, value: key },
        Event::KeyPressure { channel, key, value },
        Event::KeyBend { channel, key, semitones: value },
        Event::KeySlide { channel, key, value },
        Event::KeyVibrato { channel, key, value },
        Event::ReleaseAll,
    ]
};

macro_rules! implements {
    ($($type:ty: [$($traits:tt)*];)*) => {$(
        const _: () = {
            const fn check<T: Debug + Send + Sync + Unpin + 'static + $($traits)*>() {}
            check::<$type>();
        };
    )*};
}

implements! {
    Engine: [];
    Model: [];
    Error: [Clone + Eq + Display + std::error::Error];
    Event: [Copy + PartialEq];
    Instrument: [Clone + PartialEq];
    KeyPitches: [Copy + PartialEq + Default];
    Param: [Copy + Ord + Hash];
    Settings: [Copy + PartialEq + Default + Index<Param, Output = f32>];
    Tuning: [Clone + PartialEq + Default];
}

#[rustfmt::skip]
const PARAMS: [Param; 53] = {
    use Param::*;
    [
        Instrument, PlateStiffness, MassRatioBowed, MassRatioPlucked, MassRatioHammered,
        MassRatioSympathetic, LevelBowed, LevelDrone, LevelPlucked, LevelHammered, LevelSympathetic,
        LevelPlate, Output, BowPressure, BowSpeed, BowPosition, StrikePosition, HammerTime, Decay,
        Brightness, Rattle, Buzz, Key, Articulation, DampOnRelease, WheelString1, WheelString2,
        WheelString3, WheelString4, WheelString5, WheelLatch, PedalA, PedalB, PedalC, PedalD, PedalE,
        PedalF, PedalG, Mpe, ReferencePitch, InputLevel, Morph, Macro1, Macro2, Macro3, Macro4,
        Macro5, Macro6, Macro7, Macro8, BendRange, MpeBendRange, AsPedalled,
    ]
};

#[test]
fn every_released_parameter_keeps_its_place_id_range_and_default() {
    let rows = rows("parameters.tsv");
    assert_eq!(rows.len(), PARAMS.len());
    for (index, (row, param)) in rows.iter().zip(PARAMS).enumerate() {
        assert_eq!((Param::ALL[index], param as usize), (param, index));
        assert_eq!((param.id(), Param::from_id(&row[0])), (&*row[0], Ok(param)));
        let (least, most) = param.bounds();
        let pinned = [1, 2, 3].map(|column| row[column].parse::<f32>().unwrap());
        assert_eq!([least, most, param.default_value()], pinned, "{param:?}");
        assert_eq!(param.is_continuous(), row[4] == "f32", "{param:?}");
    }
}
