//! The pages of eight knobs that CLAP hosts put on a hardware controller.

use nice_plug::prelude::{RemoteControlsContext, RemoteControlsSection};

use crate::instrument::Param::{self, *};
use crate::runtime::HostParams;

#[rustfmt::skip]
const PAGES: &[(&str, &[Param])] = &[
    ("Main", &[PlateStiffness, Decay, Brightness, BowPressure, BowPosition, Rattle, Buzz, Output]),
    ("Macros", &[Macro1, Macro2, Macro3, Macro4, Macro5, Macro6, Macro7, Macro8]),
    ("Playing", &[BowPressure, BowSpeed, BowPosition, StrikePosition, HammerTime, Articulation,
        DampOnRelease]),
    ("Body", &[PlateStiffness, MassRatioBowed, MassRatioPlucked, MassRatioHammered,
        MassRatioSympathetic, Rattle]),
    ("Mix", &[LevelBowed, LevelDrone, LevelPlucked, LevelHammered, LevelSympathetic, LevelPlate,
        InputLevel, Output]),
    ("Wheel", &[WheelString1, WheelString2, WheelString3, WheelString4, WheelString5, WheelLatch,
        BowSpeed, Key]),
    // In the order of a harp's pedals, from left to right.
    ("Pedals", &[PedalD, PedalC, PedalB, PedalE, PedalF, PedalG, PedalA, AsPedalled]),
    ("Player", &[Humanise, VibratoDepth, VibratoRate, Legato, Portamento, Transpose, VelocityCurve]),
    ("Room", &[Room, LevelRoom]),
    ("Movement", &[Tempo]),
    ("Setup", &[Instrument, Key, ReferencePitch, Mpe, BendRange, MpeBendRange, MtsEsp, Morph]),
];

pub(super) fn describe(params: &HostParams, context: &mut impl RemoteControlsContext) {
    context.add_section("Bourdon", |section| {
        for (name, knobs) in PAGES {
            section.add_page(*name, |page| {
                knobs.iter().for_each(|&param| params.add_to_page(param, page));
            });
        }
    });
}
