//! What a parameter's right-click menu offers beyond its value: MIDI learn and modulation.

use egui::Ui;

use super::visible::Control;
use crate::editor::movement::{Editing, Purpose, SWEEPS, depth_rows, entries_of, lfo_for_sweep};
use crate::editor::names;
use crate::editor::session::Session;
use crate::editor::widgets::{self, Segment};
use crate::instrument::mapping::Source;
use crate::instrument::modulators::Modulator;
use crate::instrument::resolve::{Lfo, Speed};

pub(super) struct Menu<'a> {
    pub(super) session: &'a mut Session,
    pub(super) editing: &'a mut Editing,
    pub(super) control: &'a Control,
}

impl Menu<'_> {
    pub(super) fn show(&mut self, ui: &mut Ui) {
        let param = self.control.param;
        if !param.is_in_presets() {
            return widgets::note(ui, "It belongs to the song, so an instrument cannot move it.");
        }
        self.learn(ui);
        if param.is_continuous() {
            self.sweeps(ui);
            self.sources(ui);
        } else {
            widgets::note(ui, "It moves in steps, so it cannot be modulated.");
        }
    }

    fn option(&self, ui: &mut Ui, name: &str, help: &str, is_chosen: bool) -> bool {
        widgets::option(ui, &self.control.name, name, help, is_chosen)
    }

    fn learn(&mut self, ui: &mut Ui) {
        let help = "Lets the next controller that you move turn this control.";
        if self.option(ui, "MIDI learn", help, false) {
            self.editing.learn(self.session, Purpose::Turn(self.control.param));
            ui.close();
        }
        let entries = entries_of(self.session.design(), self.control.param);
        for (index, entry) in entries.into_iter().filter(|(_, entry)| entry.depth.is_none()) {
            if self.option(ui, &format!("Forget {}", names::of_source(&entry.source)), "", false) {
                self.editing.remove(self.session, index);
                return ui.close();
            }
        }
    }

    /// A row of lengths, each of which sets up a locked LFO and its modulation at one click.
    fn sweeps(&mut self, ui: &mut Ui) {
        let (design, param) = (self.session.design(), self.control.param);
        let entries = entries_of(design, param);
        let is_current = |&beats: &f64| {
            let mut lfos = Modulator::LFOS.into_iter().zip([&design.lfo_1, &design.lfo_2]);
            lfos.any(|(source, lfo)| {
                Lfo::new(lfo.as_ref()).speed == Speed::Locked(beats)
                    && entries.iter().any(|(_, entry)| entry.source == Source::Modulator(source))
            })
        };
        let chosen = SWEEPS.iter().position(is_current).unwrap_or(usize::MAX);
        let words = SWEEPS.map(|beats| {
            let help = match lfo_for_sweep(design, param, beats) {
                Some(lfo) => format!("LFO {} sweeps it in time with the song.", lfo + 1),
                None => "Both LFOs move other things, at other speeds.".to_owned(),
            };
            (beats.to_string(), help)
        });
        let all = words.each_ref().map(|(name, help)| Segment { name, help });
        heading(ui, "Sweep in time, in beats");
        let width = ui.available_width();
        if let Some((index, _)) = widgets::segments(ui, "Beats in a sweep", &all, chosen, width) {
            self.editing.sweep(self.session, param, SWEEPS[index]);
        }
    }

    /// Each source, which a click adds or takes away, with its depth if it is in use.
    fn sources(&mut self, ui: &mut Ui) {
        heading(ui, "Modulate with");
        let param = self.control.param;
        let mut entries = entries_of(self.session.design(), param);
        entries.retain(|(_, entry)| entry.depth.is_some());
        let mut sources: Vec<_> = Modulator::ALL.iter().map(|&it| Source::Modulator(it)).collect();
        for (_, entry) in &entries {
            sources.extend((!sources.contains(&entry.source)).then(|| entry.source.clone()));
        }
        for source in sources {
            let own: Vec<_> = entries.iter().filter(|(_, entry)| entry.source == source).collect();
            let help = match (&source, own.is_empty()) {
                (Source::Modulator(modulator), true) => modulator.spec().help,
                _ => "Click to take it off this control.",
            };
            if self.option(ui, &names::of_source(&source), help, !own.is_empty()) {
                match own.first() {
                    Some((index, _)) => self.editing.remove(self.session, *index),
                    None => self.editing.add(self.session, source, param),
                }
            }
            for (index, _) in own {
                let frame = egui::Frame::NONE.inner_margin(egui::Margin::symmetric(8, 4));
                frame.show(ui, |ui| depth_rows(ui, self.session, self.editing, *index));
            }
        }
        let help = "Lets the next controller that you move push this control from where it stands.";
        if self.option(ui, "A controller…", help, false) {
            self.editing.learn(self.session, Purpose::Modulate(param));
            ui.close();
        }
    }
}

fn heading(ui: &mut Ui, title: &str) {
    widgets::heading(ui, title);
    ui.add_space(4.0);
}
