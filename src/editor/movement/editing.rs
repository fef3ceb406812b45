//! Changes to an instrument's movement, and the wait for a controller that is being learnt.

use std::time::Duration;

use egui::{Align2, Area, Frame, Id, Key, Order, Rect, Ui, vec2};

use super::entries::{is_on, lfo_for_sweep, lfo_mut, new_entry};
use crate::devices::learn::Learning;
use crate::editor::session::{EDIT_INTERVAL, Session};
use crate::editor::{names, theme};
use crate::instrument::mapping::Source;
use crate::instrument::modulators::Modulator;
use crate::instrument::schema::Modulation;
use crate::instrument::{Design, Param};

/// How often MIDI learn polls for a controller that has moved, since nothing notifies the window.
const LOOK_INTERVAL: Duration = Duration::from_millis(50);

/// What a controller is being learnt for.
#[derive(Clone, Debug, PartialEq)]
pub(in crate::editor) enum Purpose {
    /// To turn a control itself.
    Turn(Param),
    /// To be the source of a new modulation.
    Modulate(Param),
    /// To take the place of this modulation's source.
    Replace(Modulation),
}

#[derive(Default)]
pub(in crate::editor) struct Editing {
    /// An edit of a drag that is waiting for its turn, and when the last one was made.
    pending: Option<Design>,
    edited: f64,
    learning: Option<(Purpose, Learning)>,
}

impl Editing {
    /// Makes a change that is a step of undo by itself.
    pub(super) fn change(&mut self, session: &mut Session, change: impl FnOnce(&mut Design)) {
        self.slide(session, change);
        self.play(session);
        session.finish_edit();
    }

    /// Makes one of the changes of a drag, which are spaced out and undone as one.
    pub(super) fn slide(&mut self, session: &Session, change: impl FnOnce(&mut Design)) {
        change(self.pending.get_or_insert_with(|| session.design().clone()));
    }

    fn play(&mut self, session: &mut Session) {
        let Some(mut design) = self.pending.take() else { return };
        // A table that says nothing would still make the instrument an edited one, of format 2.
        design.lfo_1.take_if(|lfo| *lfo == Default::default());
        design.lfo_2.take_if(|lfo| *lfo == Default::default());
        design.envelope.take_if(|envelope| *envelope == Default::default());
        if session.problem().is_some() {
            session.propose(design);
        } else if let Err(error) = session.edit(design) {
            session.report(error);
        }
        session.name_step("the change to the movement");
    }

    /// Plays a drag's latest change if that is due, or if the drag is over. Call it at the end of a frame.
    pub(in crate::editor) fn flush(&mut self, ui: &Ui, session: &mut Session, is_held: bool) {
        if self.pending.is_some() {
            let time = ui.input(|input| input.time);
            if !is_held || time - self.edited >= EDIT_INTERVAL {
                self.edited = time;
                self.play(session);
            }
            ui.ctx().request_repaint();
        }
    }

    pub(in crate::editor) fn add(&mut self, session: &mut Session, source: Source, param: Param) {
        let entry = new_entry(source, param, session.value(param));
        self.change(session, |design| design.modulations.push(entry));
    }

    pub(in crate::editor) fn remove(&mut self, session: &mut Session, index: usize) {
        self.change(session, |design| _ = design.modulations.remove(index));
    }

    /// Has an LFO sweep a control once in so many beats. A sweep that it had already keeps its depth.
    pub(in crate::editor) fn sweep(&mut self, session: &mut Session, param: Param, beats: f64) {
        let Some(index) = lfo_for_sweep(session.design(), param, beats) else {
            return session.report(
                "Both LFOs move other things, at other speeds. Choose one of them under \
                 Modulate with, or free one on the Movement page.",
            );
        };
        let [source, other] = [index, 1 - index].map(|it| Source::Modulator(Modulator::LFOS[it]));
        let entry = new_entry(source.clone(), param, session.value(param));
        self.change(session, |design| {
            let lfo = lfo_mut(design, index).get_or_insert_default();
            let usual = crate::instrument::keys::lfo::BEATS.number(None);
            (lfo.beats, lfo.rate) = ((beats != usual).then_some(beats), None);
            let all = &mut design.modulations;
            let find =
                |from: &Source| all.iter().position(|it| it.source == *from && is_on(it, param));
            match find(&source).or(find(&other)) {
                Some(own) => all[own].source = source,
                None => all.push(entry),
            }
        });
    }

    pub(in crate::editor) fn learn(&mut self, session: &Session, purpose: Purpose) {
        self.learning = Some((purpose, session.params.shared.devices().start_learning()));
    }

    /// While a controller is being learnt, says so over the `stage`, and takes the one that moves.
    pub(in crate::editor) fn listen(&mut self, ui: &Ui, session: &mut Session, stage: Rect) {
        let Some((purpose, learning)) = self.learning.take() else { return };
        ui.ctx().request_repaint_after(LOOK_INTERVAL);
        if let Some(source) = learning.heard() {
            return self.take(session, purpose, source);
        }
        let name = |param| names::within(session.design(), param);
        let job = match &purpose {
            Purpose::Turn(param) => format!("turn {}", name(*param)),
            Purpose::Modulate(param) => format!("modulate {}", name(*param)),
            Purpose::Replace(entry) => format!("replace {}", names::of_source(&entry.source)),
        };
        let area = Area::new(Id::unique("MIDI learn")).order(Order::Foreground);
        let area = area.pivot(Align2::CENTER_TOP).fixed_pos(stage.center_top() + vec2(0.0, 48.0));
        let cancel = area.show(ui.ctx(), |ui| {
            let frame = Frame::popup(ui.style()).fill(theme::PANEL).stroke((1.0, theme::PINK));
            let row = |ui: &mut Ui| {
                ui.colored_label(theme::BRIGHT, format!("Move the controller that is to {job}."));
                ui.button("Cancel").accessible_name("Cancel MIDI learn").clicked()
            };
            frame.show(ui, |ui| ui.horizontal(row).inner).inner
        });
        if !cancel.inner && !ui.input(|input| input.key_pressed(Key::Escape)) {
            self.learning = Some((purpose, learning));
        }
    }

    fn take(&mut self, session: &mut Session, purpose: Purpose, source: Source) {
        match purpose {
            Purpose::Turn(param) => self.change(session, |design| {
                design.modulations.retain(|it| it.depth.is_some() || !is_on(it, param));
                let parameter = param.id().to_owned();
                design.modulations.push(Modulation {
                    source,
                    parameter,
                    depth: None,
                    bipolar: None,
                });
            }),
            Purpose::Modulate(param) => self.add(session, source, param),
            Purpose::Replace(old) => self.change(session, |design| {
                let is_it = |it: &&mut Modulation| {
                    (&it.source, &it.parameter) == (&old.source, &old.parameter)
                };
                if let Some(entry) = design.modulations.iter_mut().find(is_it) {
                    entry.source = source;
                }
            }),
        }
    }
}
