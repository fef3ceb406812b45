//! Why a control does nothing just now.

use super::activity::Activity;
use crate::control::MpeStatus;
use crate::editor::{names, theme};
use crate::engine::snapshot::Snapshot;
use crate::instrument::mapping::{Control, Target};
use crate::instrument::modulators::Modulator;
use crate::instrument::resolve::{Element, Loss, Mapped, Mapping, SIXTY_DB, Speed};
use crate::instrument::{Action, Group, Instrument, InstrumentSpec, Kind, Param, Play, Settings};

/// Seconds. A note that has fallen by 60 dB within this is over before a key can come up.
const SHORTEST_RING: f64 = 0.06;

/// What the host and the controllers are doing, as far as a control depends on it.
#[derive(Clone, Copy, Debug, Default)]
pub(in crate::editor) struct Surroundings {
    /// From 0 to 1, if the performer has taken the vibrato over.
    pub(in crate::editor) vibrato: Option<f32>,
    pub(in crate::editor) is_mpe: bool,
    pub(in crate::editor) has_master: bool,
    pub(in crate::editor) song_tempo: Option<f64>,
}

impl From<&Snapshot> for Surroundings {
    fn from(Snapshot { status, movement, .. }: &Snapshot) -> Self {
        Self {
            vibrato: movement.vibrato,
            is_mpe: status.mpe != MpeStatus::Plain,
            has_master: status.tuning.master.is_some(),
            song_tempo: movement.song_tempo,
        }
    }
}

/// All that decides whether a control acts.
pub(super) struct State<'a> {
    pub(super) instrument: &'a Instrument,
    pub(super) settings: &'a Settings,
    pub(super) surroundings: Surroundings,
    pub(super) activity: Activity,
}

fn unless(acts: bool, reason: &str) -> Option<String> {
    (!acts).then(|| reason.to_owned())
}

impl State<'_> {
    /// `None` if it does act.
    pub(super) fn why_idle(&self, param: Param) -> Option<String> {
        use Param::*;

        let (spec, around) = (self.spec(), self.surroundings);
        if let Some(&group) = Group::ALL.iter().find(|group| group.level() == param) {
            let own = spec.pickups.iter().filter(|pickup| pickup.group == group);
            return self.why_still(own.map(|pickup| pickup.place.element));
        }
        match param {
            BowPressure | BowSpeed | BowPosition => {
                let has_bow = spec.exciters.iter().any(|exciter| exciter.kind == Action::Bow);
                self.why_not_played(Action::is_bowed, "bowed").filter(|_| !has_bow)
            }
            StrikePosition | HammerTime => {
                self.why_not_played(Action::is_struck, "plucked or struck")
            }
            MassRatioBowed | MassRatioPlucked | MassRatioHammered | MassRatioSympathetic => {
                let starts = spec.connections.iter().map(|connection| connection.from.element);
                self.why_still(
                    starts.filter(|&it| spec.elements[it].group.mass_ratio() == Some(param)),
                )
            }
            PlateStiffness => self.why_still(self.elements(is_unpitched_plate)),
            Brightness => unless(
                spec.elements.iter().any(|it| rings(it) && loses_treble(it)),
                "The high overtones already ring for as long as the note does.",
            ),
            Buzz => self.why_still(spec.contacts.iter().map(|contact| contact.from.element)),
            Key => self.why_still(self.elements(follows_key)),
            VibratoDepth => self.why_no_vibrato(),
            VibratoRate => self
                .why_no_vibrato()
                .or_else(|| unless(self.is_raised(VibratoDepth), "Vibrato Depth is at 0.")),
            WheelString1 | WheelString2 | WheelString3 | WheelString4 | WheelString5 => {
                let mut on = *self.settings;
                on.set(param, 1.0);
                let element = spec.wheel_strings()[param as usize - WheelString1 as usize];
                let is_bowed =
                    Activity::new(spec, &on).actions[element].is_some_and(Action::is_bowed);
                let reason = format!("The wheel rests while {}.", self.articulation());
                unless(is_bowed || on.is_on(WheelLatch), &reason)
            }
            AsPedalled => {
                let is_set = (0..7).any(|pedal| self.settings[PedalA.plus(pedal)] != 1.0);
                unless(is_set, "Every pedal is at natural.")
            }
            Room => unless(self.is_raised(LevelRoom), "Room Level is off."),
            LevelRoom => {
                let room = self.settings.room(spec.room.map(|room| room.kind));
                unless(
                    room.is_some(),
                    "There is no room. Choose one under Room, on the Sound page.",
                )
            }
            DampOnRelease => self.why_no_ring(),
            Legato => self.why_no_held_notes().or_else(|| self.why_no_ring()),
            BendRange | Mpe => self.why_no_held_notes(),
            MpeBendRange => self
                .why_no_held_notes()
                .or_else(|| unless(around.is_mpe, "No MPE controller is playing.")),
            MtsEsp => unless(around.has_master, "No MTS-ESP master is running."),
            Tempo => match around.song_tempo {
                Some(tempo) => Some(format!("The song sets the tempo, at {tempo:.1} bpm.")),
                None => unless(self.has_locked_lfo(), "No locked LFO moves anything."),
            },
            _ => {
                let own = Control::Macro(names::macro_index(param)?);
                let mappings = spec.mappings.iter().filter(|mapping| mapping.control == own);
                let reasons: Option<Vec<_>> = mappings.map(|it| self.why_unmapped(it)).collect();
                reasons?.into_iter().next()
            }
        }
    }

    fn spec(&self) -> &InstrumentSpec {
        self.instrument.spec()
    }

    fn elements(&self, is_it: fn(&Element) -> bool) -> impl Iterator<Item = usize> + Clone {
        let all = &self.spec().elements;
        (0..all.len()).filter(move |&index| is_it(&all[index]))
    }

    /// Whether a parameter is above its least value, or a modulation can take it there.
    fn is_raised(&self, param: Param) -> bool {
        let own = self.instrument.movement().modulations.iter().filter(|it| it.param == param);
        self.settings[param] > param.bounds().0
            || own.filter_map(|it| it.reach).any(|reach| reach.iter().any(|&end| end > 0.0))
    }

    fn articulation(&self) -> String {
        let choice = Param::Articulation.text(self.settings[Param::Articulation]);
        format!("Articulation, on the Keys page, is {}", theme::sentence(&choice))
    }

    fn why_not_played(&self, is_it: fn(Action) -> bool, how: &str) -> Option<String> {
        if self.activity.any(is_it) {
            return None;
        }
        Some(match self.activity.actions.iter().all(Option::is_none) {
            true => "No string is on the wheel.".to_owned(),
            false => format!("Nothing is {how} while {}.", self.articulation()),
        })
    }

    /// Why none of some elements moves.
    fn why_still(&self, mut elements: impl Iterator<Item = usize> + Clone) -> Option<String> {
        let first = elements.clone().next()?;
        (!elements.any(|index| self.activity.is_moving[index])).then(|| self.why_unplayed(first))
    }

    fn why_unplayed(&self, index: usize) -> String {
        let element = &self.spec().elements[index];
        let name = super::macro_help::the(&self.spec().banks[element.entry].name, element.kind);
        match (element.play, element.exciter) {
            (Play::None, _) | (_, Action::None) => {
                format!("Nothing that is played reaches {name}.")
            }
            (_, Action::Wheel) if self.settings.articulation().is_none_or(Action::is_bowed) => {
                format!("The wheel does not touch {name}.")
            }
            _ => format!("Keys do not play {name} while {}.", self.articulation()),
        }
    }

    fn why_muted(&self, mut groups: impl Iterator<Item = Group> + Clone) -> Option<String> {
        let first = names::of(groups.clone().next()?.level());
        (!groups.any(|group| self.is_raised(group.level()))).then(|| format!("{first} is off."))
    }

    /// Why none of some elements is heard by its own pickups.
    fn why_unheard(&self, elements: impl Iterator<Item = usize> + Clone) -> Option<String> {
        let moving = elements.clone().filter(|&index| self.activity.is_moving[index]);
        let groups = moving.map(|index| self.spec().elements[index].group);
        self.why_still(elements).or_else(|| self.why_muted(groups))
    }

    /// Why no note can be slurred or bent.
    fn why_no_held_notes(&self) -> Option<String> {
        let spec = self.spec();
        let holds = self.elements(|it| it.play.is_melodic()).next().is_some()
            || self.activity.any(Action::is_bowed)
            || spec.exciters.iter().any(|it| !it.kind.is_struck() && it.kind != Action::Input);
        unless(holds, "Keys only choose where it is struck, so there is no note to slur or bend.")
    }

    /// Why there is nothing left to stop when a key is let go, or the next is played.
    fn why_no_ring(&self) -> Option<String> {
        let (spec, movement) = (self.spec(), self.instrument.movement());
        let lasts = |(element, action): (&Element, &Option<Action>)| {
            let seconds = SIXTY_DB / element.loss.rate() * f64::from(self.settings[Param::Decay]);
            action.is_some_and(|action| !action.is_struck() || seconds > SHORTEST_RING)
        };
        let may_ring = spec.elements.iter().zip(&self.activity.actions).any(lasts)
            || self.activity.actions.iter().all(Option::is_none)
            || movement.modulations.iter().any(|it| it.param == Param::Decay);
        unless(may_ring, "What the keys strike dies away at once, so there is nothing to stop.")
    }

    fn why_no_vibrato(&self) -> Option<String> {
        let has_own = |(element, action): (&Element, &Option<Action>)| {
            let is_fingered = matches!(element.play, Play::Stopped | Play::Together);
            is_fingered && action.is_some() && element.style.is_some_and(|it| it.vibrato > 0.0)
        };
        let is_played = self.spec().elements.iter().zip(&self.activity.actions).any(has_own);
        let reason = match self.surroundings.vibrato {
            Some(depth) if depth > 0.0 => return None,
            Some(_) => "The modulation wheel has taken the vibrato over, and is down.",
            None if is_played && self.is_raised(Param::Humanise) => return None,
            None if is_played => {
                "There is no vibrato until you raise Humanise or the modulation wheel."
            }
            None => "There is no vibrato until you raise the modulation wheel.",
        };
        Some(reason.to_owned())
    }

    fn has_locked_lfo(&self) -> bool {
        let movement = self.instrument.movement();
        let mut lfos = Modulator::LFOS.into_iter().zip(movement.lfos);
        lfos.any(|(source, lfo)| movement.follows(source) && matches!(lfo.speed, Speed::Locked(_)))
    }

    /// Why a mapping changes nothing that is heard.
    fn why_unmapped(&self, mapping: &Mapping) -> Option<String> {
        let spec = self.spec();
        // Factors multiply, but a place is wherever the last mapping puts it.
        let later = spec.mappings.iter().rev().take_while(|it| !std::ptr::eq(*it, mapping));
        for other in later.filter(|it| (&it.mapped, it.target) == (&mapping.mapped, mapping.target))
        {
            if let (Control::Modulator(source), false) = (other.control, other.target.is_factor()) {
                return Some(format!("{} has taken over what it moves.", source.spec().title()));
            }
        }
        match (&mapping.mapped, mapping.target) {
            (Mapped::Elements(all), Target::Level) => self.why_unheard(all.clone()),
            (Mapped::Elements(all), Target::X | Target::Y | Target::Force | Target::Speed) => {
                let is_played = self.activity.actions[all.clone()].iter().any(Option::is_some);
                (!is_played).then(|| self.why_unplayed(all.start))
            }
            (Mapped::Elements(all), _) => self.why_still(all.clone()),
            (Mapped::Dampers(all), _) => {
                self.why_still(spec.dampers[all.clone()].iter().map(|it| it.place.element))
            }
            (Mapped::Pickups(all), _) => {
                let own = spec.pickups[all.clone()].iter();
                self.why_still(own.clone().map(|it| it.place.element))
                    .or_else(|| self.why_muted(own.map(|it| it.group)))
            }
            (Mapped::Exciters(_), _) => None,
        }
    }
}

/// Whether the `plate_stiffness` parameter acts on an element.
pub(super) fn is_unpitched_plate(element: &Element) -> bool {
    element.kind == Kind::Plate && !element.play.is_melodic()
}

/// Whether the `decay` and `brightness` parameters act on an element.
pub(super) fn rings(element: &Element) -> bool {
    element.kind == Kind::String || element.play != Play::None
}

/// Whether its high partials die sooner than its lowest.
fn loses_treble(element: &Element) -> bool {
    match element.treble_loss {
        Loss::Coefficient(sigma) => sigma > 0.0,
        Loss::Rate(rate) => rate > element.loss.rate(),
    }
}

/// Whether the `key` parameter retunes an element.
pub(super) fn follows_key(element: &Element) -> bool {
    element.key.is_some() && matches!(element.group, Group::Drone | Group::Sympathetic)
}
