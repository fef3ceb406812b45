//! Reads a design's modulations for one control, and chooses what a new one starts as.

use crate::editor::names;
use crate::editor::session::Session;
use crate::editor::widgets::Sweep;
use crate::instrument::mapping::Source;
use crate::instrument::modulators::Modulator;
use crate::instrument::resolve::{Lfo, Speed};
use crate::instrument::schema::{self, Modulation};
use crate::instrument::{Design, Param, keys};

/// The lengths that a control's menu offers for a sweep, in beats.
pub(in crate::editor) const SWEEPS: [f64; 7] = [0.5, 1.0, 2.0, 4.0, 8.0, 16.0, 32.0];
/// A control that stands above this travel is first modulated downward, and by so much.
const HIGH: f32 = 0.55;
const DOWNWARD: f64 = -0.5;
/// The first depth on the pitch of A4, which makes a vibrato of about 20 cents.
const VIBRATO: f64 = 0.06;

pub(super) fn is_on(entry: &Modulation, param: Param) -> bool {
    entry.parameter.eq_ignore_ascii_case(param.id())
}

/// A control's modulations and learnt controllers, each with its place in the design.
pub(in crate::editor) fn entries_of(design: &Design, param: Param) -> Vec<(usize, Modulation)> {
    let own = design.modulations.iter().enumerate().filter(|(_, entry)| is_on(entry, param));
    own.map(|(index, entry)| (index, entry.clone())).collect()
}

/// A sentence on each thing that moves a control.
pub(in crate::editor) fn describe(design: &Design, param: Param) -> Vec<String> {
    let sentence = |(_, entry): (usize, Modulation)| {
        let source = names::of_source(&entry.source);
        match entry.depth.map(|depth| 100.0 * depth) {
            None => format!("{source} turns it."),
            Some(depth) if entry.bipolar == Some(true) => {
                format!("{source} moves it by {:.0} % both ways.", depth.abs())
            }
            Some(depth) => format!("{source} moves it by {depth:+.0} %."),
        }
    };
    entries_of(design, param).into_iter().map(sentence).collect()
}

/// How far modulations can take a control, and where they have it now.
pub(in crate::editor) fn sweep_of(session: &Session, param: Param) -> Option<Sweep> {
    let own = session.instrument().movement().modulations.iter().filter(|it| it.param == param);
    let reaches = own.filter_map(|it| it.reach).map(|[from, to]| [from.min(to), from.max(to)]);
    let reach = reaches.reduce(|sum, reach| [sum[0] + reach[0], sum[1] + reach[1]])?;
    let reach = reach.map(|turn| (param.travel(session.value(param)) + turn).clamp(0.0, 1.0));
    let now = session.remote.picture().snapshot.movement.settings[param];
    Some(Sweep { reach, now: param.travel(now).clamp(reach[0], reach[1]) })
}

/// A modulation that is easy to hear, toward the side on which the control has room. A level goes down.
pub(super) fn new_entry(source: Source, param: Param, value: f32) -> Modulation {
    let (depth, bipolar) = match param {
        Param::ReferencePitch => (VIBRATO, Some(true)),
        _ if param.travel(value) > HIGH => (DOWNWARD, None),
        _ => (keys::modulation::DEPTH.start, None),
    };
    Modulation { source, parameter: param.id().to_owned(), depth: Some(depth), bipolar }
}

pub(super) fn lfo_mut(design: &mut Design, index: usize) -> &mut Option<schema::Lfo> {
    if index == 0 { &mut design.lfo_1 } else { &mut design.lfo_2 }
}

/// The LFO that can sweep a control once in so many beats, without changing how anything else moves.
pub(in crate::editor) fn lfo_for_sweep(design: &Design, param: Param, beats: f64) -> Option<usize> {
    let rank = |&index: &usize| {
        let source = Source::Modulator(Modulator::LFOS[index]);
        let uses = design.sources().filter(|it| **it == source).count();
        let own =
            design.modulations.iter().filter(|it| it.source == source && is_on(it, param)).count();
        let lfo = Lfo::new([&design.lfo_1, &design.lfo_2][index].as_ref());
        let fits = lfo.speed == Speed::Locked(beats);
        (fits || uses == own).then_some((own == 0, !(fits && uses > 0), index))
    };
    [0, 1].iter().filter_map(rank).min().map(|(.., index)| index)
}
