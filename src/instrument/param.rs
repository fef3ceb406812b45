//! The parameters: one table of ids, ranges and defaults, and a plain struct of their values.

use std::ops::Index;

use super::keywords::{Action, RoomKind};
use crate::error::{Error, suggestion};

/// The values a parameter takes, and how they lie along a control's travel.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Range {
    /// A power curve from `min` to `max` that passes through `middle` at half travel.
    Curve { min: f32, middle: f32, max: f32 },
    /// Equal ratios for equal travel.
    Logarithmic { min: f32, max: f32 },
    /// Whole numbers.
    Steps { min: i32, max: i32 },
    /// The value is an index into these names.
    Choice(&'static [&'static str]),
    /// 0 is off and 1 is on.
    Switch,
}

const fn curve(min: f32, middle: f32, max: f32) -> Range {
    Range::Curve { min, middle, max }
}

const fn ratio(min: f32, max: f32) -> Range {
    Range::Logarithmic { min, max }
}

const MASS_RATIO: Range = ratio(0.01, 1000.0);
const LEVEL: Range = curve(Param::LEVEL_OFF, -12.0, 12.0);
const FOURFOLD: Range = ratio(0.25, 4.0);
const TENFOLD: Range = ratio(0.1, 10.0);
const MACRO: Range = curve(0.0, 0.5, 1.0);
const PEDAL: Range = Range::Choice(&["flat", "natural", "sharp"]);
const ROOM: Range = Range::Choice(&["as designed", "off", "studio", "chamber", "hall", "church"]);
const SWITCH: Range = Range::Switch;

macro_rules! parameters {
    ($($name:ident $id:literal $range:expr, $default:literal $unit:literal $help:literal;)*) => {
        /// A parameter. Values are in its own unit; a choice is its index and a switch is 0 or 1.
        #[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
        #[non_exhaustive]
        pub enum Param {
            $(#[doc = $help] $name,)*
        }

        impl Param {
            /// Every parameter, in the order hosts list them.
            pub const ALL: &[Param] = &[$(Param::$name,)*];
        }

        const TABLE: &[Row] = &[
            $(Row { id: $id, range: $range, default: $default, unit: $unit, help: $help },)*
        ];
    };
}

struct Row {
    id: &'static str,
    range: Range,
    default: f32,
    unit: &'static str,
    help: &'static str,
}

// Hosts may remember a parameter by its position, so new rows go at the end.
parameters! {
    Instrument "instrument" Range::Steps { min: 0, max: 127 }, 0.0 ""
        "The factory instrument. An empty slot changes nothing.";
    PlateStiffness "plate_stiffness" curve(0.1, 12.0, 50.0), 36.0 "/s"
        "Tunes the resonances of the plate or body. Lower is deeper and looser, and higher is smaller and tighter.";
    MassRatioBowed "mass_ratio_bowed" MASS_RATIO, 2.0 ""
        "How hard the bowed strings and drones shake the body. More brings the body out.";
    MassRatioPlucked "mass_ratio_plucked" MASS_RATIO, 2.0 ""
        "How hard the plucked strings shake the body. More brings the body out, and shortens the notes.";
    MassRatioHammered "mass_ratio_hammered" MASS_RATIO, 100.0 ""
        "How hard the struck strings or bars shake the body. More brings the body out, and shortens the notes.";
    MassRatioSympathetic "mass_ratio_sympathetic" MASS_RATIO, 0.5 ""
        "How closely the sympathetic strings follow the body. More makes them answer sooner, and fade sooner.";
    LevelBowed "level_bowed" LEVEL, 0.0 "dB" "How loud the bowed strings are.";
    LevelDrone "level_drone" LEVEL, 0.0 "dB" "How loud the drones are.";
    LevelPlucked "level_plucked" LEVEL, 0.0 "dB" "How loud the plucked strings are.";
    LevelHammered "level_hammered" LEVEL, 0.0 "dB" "How loud the struck strings, bars or skins are.";
    LevelSympathetic "level_sympathetic" LEVEL, 0.0 "dB" "How loud the strings are that ring on in sympathy.";
    LevelPlate "level_plate" LEVEL, 0.0 "dB" "How much of the body is heard.";
    Output "output" LEVEL, 0.0 "dB" "How loud the whole instrument is, before the limiter.";
    BowPressure "bow_pressure" TENFOLD, 1.0 "x"
        "How hard the bow or wheel presses. More leads to a scratch, and less to a whistle.";
    BowSpeed "bow_speed" FOURFOLD, 1.0 "x" "How fast the bow or wheel moves. Faster is louder.";
    BowPosition "bow_position" FOURFOLD, 1.0 "x"
        "How far the bow is from the bridge. Lower is bright and glassy, and higher is soft and flute-like.";
    StrikePosition "strike_position" FOURFOLD, 1.0 "x"
        "How far plucks and strikes land from the bridge or edge. Lower is thinner, and higher is rounder.";
    HammerTime "hammer_time" FOURFOLD, 1.0 "x"
        "How soft the hammer, mallet or finger is. Lower is hard and bright, and higher is mellow.";
    Decay "decay" TENFOLD, 1.0 "x" "How long the notes ring.";
    Brightness "brightness" FOURFOLD, 1.0 "x" "How long the high overtones last. Lower is duller, and higher is more metallic.";
    Rattle "rattle" curve(0.0, 1.0, 100.0), 1.0 "x"
        "How much loud notes bend and roughen as they shake the body.";
    Buzz "buzz" curve(0.0, 1.0, 2.0), 1.0 "x" "How much the strings buzz, and loose parts chatter.";
    Key "key" Range::Steps { min: -6, max: 5 }, 0.0 "st"
        "Retunes the drones and sympathetic strings to the song's key. The notes that you play stay as they are.";
    Articulation "articulation" Range::Choice(&["as designed", "bow", "pluck", "strike"]), 0.0 ""
        "Whether keys bow, pluck or strike.";
    DampOnRelease "damp_on_release" Range::Choice(&["as designed", "on", "off"]), 0.0 ""
        "On stops a note when its key is let go, and off lets it ring.";
    WheelString1 "wheel_string_1" SWITCH, 1.0 "" "Puts the lowest string on the wheel, so that it sounds.";
    WheelString2 "wheel_string_2" SWITCH, 1.0 "" "Puts the second string on the wheel, so that it sounds.";
    WheelString3 "wheel_string_3" SWITCH, 1.0 "" "Puts the third string on the wheel, so that it sounds.";
    WheelString4 "wheel_string_4" SWITCH, 0.0 "" "Puts the fourth string on the wheel, so that it sounds.";
    WheelString5 "wheel_string_5" SWITCH, 1.0 "" "Puts the fifth string on the wheel, so that it sounds.";
    WheelLatch "wheel_latch" SWITCH, 0.0 "" "Keeps the wheel turning with no key held.";
    PedalA "pedal_a" PEDAL, 1.0 "" "Retunes every pedalled A string by a semitone.";
    PedalB "pedal_b" PEDAL, 1.0 "" "Retunes every pedalled B string by a semitone.";
    PedalC "pedal_c" PEDAL, 1.0 "" "Retunes every pedalled C string by a semitone.";
    PedalD "pedal_d" PEDAL, 1.0 "" "Retunes every pedalled D string by a semitone.";
    PedalE "pedal_e" PEDAL, 1.0 "" "Retunes every pedalled E string by a semitone.";
    PedalF "pedal_f" PEDAL, 1.0 "" "Retunes every pedalled F string by a semitone.";
    PedalG "pedal_g" PEDAL, 1.0 "" "Retunes every pedalled G string by a semitone.";
    Mpe "mpe" Range::Choice(&["auto", "on", "off"]), 0.0 ""
        "Lets each note of an MPE controller bend, swell and slide by itself. Auto recognises such a controller.";
    ReferencePitch "reference_pitch" curve(400.0, 440.0, 480.0), 440.0 "Hz" "Tunes the whole instrument, by the pitch of A4.";
    InputLevel "input_level" LEVEL, 0.0 "dB" "How hard the sidechain audio sets the instrument ringing.";
    Morph "morph" SWITCH, 0.0 "" "Asks for the Sensel Morph. The last instance to ask gets it.";
    Macro1 "macro_1" MACRO, 0.5 "" "Each instrument gives it a job and a name of its own.";
    Macro2 "macro_2" MACRO, 0.5 "" "Each instrument gives it a job and a name of its own.";
    Macro3 "macro_3" MACRO, 0.5 "" "Each instrument gives it a job and a name of its own.";
    Macro4 "macro_4" MACRO, 0.5 "" "Each instrument gives it a job and a name of its own.";
    Macro5 "macro_5" MACRO, 0.5 "" "Each instrument gives it a job and a name of its own.";
    Macro6 "macro_6" MACRO, 0.5 "" "Each instrument gives it a job and a name of its own.";
    Macro7 "macro_7" MACRO, 0.5 "" "Each instrument gives it a job and a name of its own.";
    Macro8 "macro_8" MACRO, 0.5 "" "Each instrument gives it a job and a name of its own.";
    BendRange "bend_range" Range::Steps { min: 0, max: 96 }, 2.0 "st"
        "How far the pitch wheel bends, until a controller sets its own range.";
    MpeBendRange "mpe_bend_range" Range::Steps { min: 0, max: 96 }, 48.0 "st"
        "How far an MPE note bends, until a controller sets its own range.";
    AsPedalled "as_pedalled" SWITCH, 0.0 ""
        "White keys play the strings as the pedals have tuned them, for glissandi.";
    Room "room" ROOM, 0.0 "" "The room that the instrument is played in.";
    LevelRoom "level_room" LEVEL, 0.0 "dB" "How much of the room's reverberation is heard.";
    Humanise "humanise" curve(0.0, 1.0, 2.0), 1.0 "x"
        "How much the player drifts, swells, adds vibrato and varies the strokes. 0 is an exact player.";
    VibratoDepth "vibrato_depth" curve(0.0, 1.0, 3.0), 1.0 "x" "How wide the vibrato is.";
    VibratoRate "vibrato_rate" ratio(0.5, 2.0), 1.0 "x" "How fast the vibrato is.";
    Legato "legato" Range::Choice(&["as designed", "on", "off"]), 0.0 ""
        "On plays one note at a time. Off gives every note a new stroke, even where keys overlap.";
    Portamento "portamento" curve(0.0, 0.25, 2.0), 0.0 "s" "How long a note takes to slide from the one before.";
    Transpose "transpose" Range::Steps { min: -24, max: 24 }, 0.0 "st" "Moves every note up or down.";
    VelocityCurve "velocity_curve" curve(-1.0, 0.0, 1.0), 0.0 ""
        "Above 0, a light touch plays louder. Below 0, it takes a heavier one.";
    MtsEsp "mts_esp" Range::Choice(&["auto", "on", "off"]), 0.0 ""
        "Whether to follow an MTS-ESP master. Auto does unless another tuning has been chosen here.";
    Tempo "tempo" curve(20.0, 120.0, 300.0), 120.0 "bpm"
        "The tempo that locked LFOs keep where no host or song gives one, as in the app.";
}

impl Param {
    pub(crate) const COUNT: usize = TABLE.len();
    /// A level this low, in dB, is silence.
    pub(crate) const LEVEL_OFF: f32 = -60.0;

    /// The name used in projects, presets and on the command line.
    pub fn id(self) -> &'static str {
        TABLE[self as usize].id
    }

    /// Finds a parameter by its id, in any letter case.
    pub fn from_id(id: &str) -> Result<Self, Error> {
        let all = || Self::ALL.iter().copied();
        all().find(|param| param.id().eq_ignore_ascii_case(id)).ok_or_else(|| {
            let hint = suggestion(id, all().map(Self::id));
            Error::new(format!("there is no parameter `{id}`{hint}"))
        })
    }

    /// The value at which every instrument sounds as designed.
    pub fn default_value(self) -> f32 {
        TABLE[self as usize].default
    }

    /// The least and greatest value.
    pub fn bounds(self) -> (f32, f32) {
        match self.range() {
            Range::Curve { min, max, .. } | Range::Logarithmic { min, max } => (min, max),
            Range::Steps { min, max } => (min as f32, max as f32),
            Range::Choice(names) => (0.0, names.len() as f32 - 1.0),
            Range::Switch => (0.0, 1.0),
        }
    }

    /// Whether it takes any value between its bounds, and so is smoothed.
    pub fn is_continuous(self) -> bool {
        matches!(self.range(), Range::Curve { .. } | Range::Logarithmic { .. })
    }

    pub(crate) fn range(self) -> Range {
        TABLE[self as usize].range
    }

    pub(crate) fn unit(self) -> &'static str {
        TABLE[self as usize].unit
    }

    pub(crate) fn help(self) -> &'static str {
        TABLE[self as usize].help
    }

    /// The format of the first files and projects that could hold it.
    pub(crate) fn format(self) -> i64 {
        if self < Self::Room { 1 } else { 2 }
    }

    /// The parameter `offset` rows further down, for numbered families such as the macros.
    pub(crate) fn plus(self, offset: usize) -> Self {
        Self::ALL[self as usize + offset]
    }

    /// The nearest value it can take. Not-a-number gives the default.
    pub(crate) fn clamp_value(self, value: f32) -> f32 {
        let (min, max) = self.bounds();
        match value {
            _ if value.is_nan() => self.default_value(),
            _ if self.is_continuous() => value.clamp(min, max),
            _ => value.round().clamp(min, max),
        }
    }
}

/// A value for every parameter, each within its range.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Settings([f32; Param::COUNT]);

impl Default for Settings {
    fn default() -> Self {
        Self(std::array::from_fn(|index| TABLE[index].default))
    }
}

impl Settings {
    /// Sets a parameter to the nearest value it can take.
    pub fn set(&mut self, param: Param, value: f32) {
        self.0[param as usize] = param.clamp_value(value);
    }

    pub(crate) fn is_on(&self, switch: Param) -> bool {
        self[switch] >= 0.5
    }

    /// `None` is auto.
    pub(crate) fn mpe(&self) -> Option<bool> {
        self.on_or_off(Param::Mpe)
    }

    /// `None` is as designed.
    pub(crate) fn damp_on_release(&self) -> Option<bool> {
        self.on_or_off(Param::DampOnRelease)
    }

    /// `None` is as designed.
    pub(crate) fn articulation(&self) -> Option<Action> {
        let actions = [None, Some(Action::Bow), Some(Action::Pluck), Some(Action::Hammer)];
        actions[self[Param::Articulation] as usize]
    }

    /// `None` is as designed.
    pub(crate) fn legato(&self) -> Option<bool> {
        self.on_or_off(Param::Legato)
    }

    /// `None` is auto.
    pub(crate) fn mts_esp(&self) -> Option<bool> {
        self.on_or_off(Param::MtsEsp)
    }

    /// The room to play in, if any, given the instrument's own.
    pub(crate) fn room(&self, designed: Option<RoomKind>) -> Option<RoomKind> {
        match self[Param::Room] as usize {
            0 => designed,
            1 => None,
            choice => Some(RoomKind::ALL[choice - 2]),
        }
    }

    /// For a choice whose names are a default, `on` and `off`.
    fn on_or_off(&self, choice: Param) -> Option<bool> {
        [None, Some(true), Some(false)][self[choice] as usize]
    }
}

impl Index<Param> for Settings {
    type Output = f32;

    fn index(&self, param: Param) -> &f32 {
        &self.0[param as usize]
    }
}
