//! Draws a parameter as a knob, fader, switch or row of choices, and passes on what is done to it.

use egui::{Rect, Response, Ui, vec2};

use super::duplicates::{self, Duplicate};
use super::menu::Menu;
use super::values;
use super::visible::{Control, VisibleControls};
use crate::editor::movement::{Editing, describe, sweep_of};
use crate::editor::session::Session;
use crate::editor::widgets::{self, Dial, Segment, Turn};
use crate::editor::{names, theme};
use crate::instrument::{Instrument, Param, Range};

/// Letters of a label that fit over a knob when there are four in a row.
const SHORT_LABEL: usize = 11;

/// What the column keeps from frame to frame.
#[derive(Default)]
pub(in crate::editor) struct ColumnState {
    pub(in crate::editor) editing: Editing,
    /// Those that are still hidden. One that has been shown stays so until another instrument is loaded.
    duplicates: Vec<Duplicate>,
    /// The instrument that they were last checked against, and the session's count of loads then.
    checked: Option<(Instrument, u64)>,
}

impl ColumnState {
    /// Catches up with the instrument. Call it on every frame, whichever view is open.
    pub(in crate::editor) fn refresh(&mut self, session: &Session) {
        let (instrument, settings) = (session.instrument(), session.settings());
        match self.checked.replace((instrument.clone(), session.loads())) {
            Some((old, loads)) if loads == session.loads() => {
                if old.identity() != instrument.identity() {
                    let found = duplicates::find(instrument);
                    self.duplicates.retain(|it| found.contains(it));
                }
            }
            _ => {
                (self.editing, self.duplicates) = (Editing::default(), duplicates::find(instrument))
            }
        }
        self.duplicates.retain(|it| it.can_hide(instrument, &settings));
    }

    pub(in crate::editor) fn visible(&self, session: &Session) -> VisibleControls {
        let surroundings = (&session.remote.picture().snapshot).into();
        let mut visible =
            VisibleControls::new(session.instrument(), &session.settings(), surroundings);
        let is_hidden = |it: &mut Control| self.duplicates.iter().any(|own| own.hidden == it.param);
        visible.hidden = visible.all.extract_if(.., is_hidden).map(|it| it.param).collect();
        visible
    }
}

/// The column for one frame.
pub(in crate::editor) struct Column<'a> {
    pub(in crate::editor) session: &'a mut Session,
    pub(in crate::editor) state: &'a mut ColumnState,
    pub(in crate::editor) visible: &'a VisibleControls,
}

impl Column<'_> {
    pub(super) fn knobs(&mut self, ui: &mut Ui, controls: &[&Control]) {
        let is_short = controls.iter().all(|control| control.label.chars().count() <= SHORT_LABEL);
        let saves_a_row = controls.len().div_ceil(4) < controls.len().div_ceil(3);
        let columns = if is_short && saves_a_row { 4 } else { 3 };
        let width = ui.available_width() / columns as f32;
        for row in controls.chunks(columns) {
            ui.horizontal(|ui| {
                ui.spacing_mut().item_spacing.x = 0.0;
                row.iter().for_each(|control| self.dial(control, |dial| dial.knob(ui, width)));
            });
        }
    }

    /// `draw` makes a knob or a fader of it.
    pub(in crate::editor) fn dial(
        &mut self,
        control: &Control,
        draw: impl FnOnce(Dial) -> Vec<Turn>,
    ) {
        let (param, value) = (control.param, self.session.value(control.param));
        let (instrument, (least, most)) = (self.session.instrument().clone(), param.bounds());
        let (help, sweep) = (self.help(control), sweep_of(self.session, param));
        let is_learnt = self.is_learnt(param);
        let turns = draw(Dial {
            name: &control.name,
            label: &control.label,
            help: &help,
            text: values::text(&instrument, param, value),
            travel: param.travel(value),
            home: param.travel(param.default_value()),
            colour: control.colour,
            notch: Some(if param.is_continuous() { Dial::NOTCH } else { (most - least).recip() }),
            idle: control.idle.as_deref(),
            sweep,
            is_learnt,
            is_signed: false,
            menu: Some(&mut |ui| self.menu(ui, control)),
        });
        let session = &mut *self.session;
        for turn in turns {
            match turn {
                Turn::Begin => session.begin(param),
                Turn::Move(travel) => session.set(param, param.at_travel(travel)),
                Turn::End => session.end(param),
                Turn::Reset => session.set(param, param.default_value()),
                Turn::Typed(typed) => match values::read(&instrument, param, &typed) {
                    Ok(value) => session.set(param, value),
                    Err(problem) => session.report(problem),
                },
            }
        }
    }

    pub(super) fn switch(&mut self, ui: &mut Ui, control: &Control, width: f32) {
        let is_on = self.session.is_on(control.param);
        let response = widgets::dimmed(ui, &control.name, control.idle.as_deref(), |ui| {
            widgets::switch(ui, &control.label, &control.name, is_on, width)
        });
        let response = response.on_hover_text(self.whole_help(control));
        if response.clicked() {
            self.choose(control.param, (!is_on).into(), &response);
        }
        self.stepped_menu(ui, control, response.rect);
    }

    pub(super) fn choice(&mut self, ui: &mut Ui, control: &Control) {
        let Range::Choice(words) = control.param.range() else { return };
        widgets::heading(ui, &control.label);
        let (words, help): (Vec<_>, _) =
            (words.iter().map(|word| theme::sentence(word)).collect(), self.whole_help(control));
        let all: Vec<_> = words.iter().map(|name| Segment { name, help: &help }).collect();
        let (chosen, width) = (self.session.value(control.param) as usize, ui.available_width());
        let rect = Rect::from_min_size(ui.cursor().min, vec2(width, theme::ROW));
        let clicked = widgets::dimmed(ui, &control.name, control.idle.as_deref(), |ui| {
            widgets::segments(ui, &control.name, &all, chosen, width)
        });
        if let Some((index, response)) = clicked {
            self.choose(control.param, index, &response);
        }
        self.stepped_menu(ui, control, rect);
    }

    pub(super) fn choose(&mut self, param: Param, index: usize, click: &Response) {
        let value = if click.double_clicked() { param.default_value() } else { index as f32 };
        self.session.set(param, value);
    }

    /// The right-click menu of a control that is not a dial, with a mark if it has been learnt.
    pub(super) fn stepped_menu(&mut self, ui: &Ui, control: &Control, rect: Rect) {
        if self.is_learnt(control.param) {
            ui.painter().circle_filled(rect.right_top() + vec2(-4.0, 4.0), 2.5, theme::PINK);
        }
        widgets::context_menu(ui, ui.scope_id().with(&control.name), rect, |ui| {
            if widgets::option(ui, &control.name, "Reset", "", false) {
                self.session.set(control.param, control.param.default_value());
                ui.close();
            }
            self.menu(ui, control);
        });
    }

    fn menu(&mut self, ui: &mut Ui, control: &Control) {
        for hidden in self.hidden_by(control.param) {
            let name = format!("Show {}", names::within(self.session.design(), hidden));
            let help = "It does the same as this control, over another range.";
            if widgets::option(ui, &control.name, &name, help, false) {
                self.state.duplicates.retain(|duplicate| duplicate.hidden != hidden);
                ui.close();
            }
        }
        Menu { session: self.session, editing: &mut self.state.editing, control }.show(ui);
    }

    /// The controls that this one stands for, of those that would be shown at present.
    fn hidden_by(&self, shown: Param) -> Vec<Param> {
        let own = self.state.duplicates.iter().filter(|duplicate| duplicate.shown == shown);
        own.map(|it| it.hidden).filter(|it| self.visible.hidden.contains(it)).collect()
    }

    fn is_learnt(&self, param: Param) -> bool {
        let modulations = &self.session.instrument().movement().modulations;
        modulations.iter().any(|it| it.param == param && it.reach.is_none())
    }

    fn help(&self, control: &Control) -> String {
        let design = self.session.design();
        let hidden = self.hidden_by(control.param).into_iter();
        let hidden = hidden.map(|it| format!("It stands in for {}.", names::within(design, it)));
        let sentences = [control.help.clone()].into_iter().chain(hidden);
        sentences.chain(describe(design, control.param)).collect::<Vec<_>>().join(" ")
    }

    /// The help of a control that is not a dial, which must also say why it is dimmed.
    pub(super) fn whole_help(&self, control: &Control) -> String {
        control.idle.iter().cloned().chain([self.help(control)]).collect::<Vec<_>>().join("\n")
    }
}
