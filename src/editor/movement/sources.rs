//! The controls of an LFO and of the envelope.

use egui::{Ui, vec2};

use super::entries::lfo_mut;
use super::key_dial::{KeyDial, nearest_length};
use super::plot;
use crate::editor::controls::Column;
use crate::editor::designer::fader_scale::rounded;
use crate::editor::{theme, widgets};
use crate::instrument::keys::{KeySpec, envelope, lfo};
use crate::instrument::modulators::{LfoShape, Modulator};
use crate::instrument::resolve::{Envelope, Lfo, Speed};
use crate::instrument::{Design, Param, schema};

/// A value as a design holds it, which is not at all if it is the default.
fn given(key: &KeySpec, value: f64) -> Option<f64> {
    (value != key.number(None)).then_some(value)
}

fn why_idle(column: &Column, source: Modulator) -> Option<String> {
    let is_followed = column.session.instrument().movement().follows(source);
    (!is_followed)
        .then(|| format!("{} moves nothing yet. Add a modulation.", source.spec().title()))
}

pub(super) fn lfo(ui: &mut Ui, column: &mut Column, index: usize) {
    let (source, design) = (Modulator::LFOS[index], column.session.design());
    let own = Lfo::new([&design.lfo_1, &design.lfo_2][index].as_ref());
    let (owner, idle) = (&source.spec().title(), why_idle(column, source));
    let (idle, width) = (idle.as_deref(), ui.available_width());
    let view = column.session.remote.picture().snapshot.movement;
    let beats_a_second =
        view.song_tempo.unwrap_or(column.session.value(Param::Tempo).into()) / 60.0;
    let change = |column: &mut Column, change: &dyn Fn(&mut schema::Lfo)| {
        let change = |design: &mut Design| change(lfo_mut(design, index).get_or_insert_default());
        column.state.editing.change(column.session, change);
    };
    widgets::dimmed(ui, owner, idle, |ui| {
        plot::lfo(ui, owner, (index, own), view.positions[index]);
        ui.horizontal(|ui| {
            let (_, rect) = ui.allocate_space(vec2(0.45 * width, theme::ROW));
            let (name, shown) = (format!("{owner}: Shape"), own.shape.spec().title());
            widgets::drop_down(ui, rect, (&name, lfo::SHAPE.help), &shown, |ui| {
                for &shape in LfoShape::ALL {
                    let (word, is_usual) = (shape.spec(), shape == lfo::SHAPE.word(None));
                    if widgets::option(ui, "Shape", &word.title(), word.help, shape == own.shape) {
                        change(column, &|lfo| lfo.shape = (!is_usual).then_some(shape));
                    }
                }
            });
            let (name, is_locked) =
                (format!("{owner}: Lock to the song"), matches!(own.speed, Speed::Locked(_)));
            let lock =
                widgets::switch(ui, "Lock to the song", &name, is_locked, ui.available_width());
            if lock.on_hover_text("Keeps it in time with the song's tempo and position.").clicked()
            {
                // It goes on at about the speed that it had.
                let (beats, rate) = match own.speed {
                    Speed::Locked(beats) => {
                        let range = lfo::RATE.range;
                        (None, Some(rounded(beats_a_second / beats, 3).clamp(range.min, range.max)))
                    }
                    Speed::Free(rate) => {
                        (given(&lfo::BEATS, nearest_length(beats_a_second / rate)), None)
                    }
                };
                change(column, &|lfo| (lfo.beats, lfo.rate) = (beats, rate));
            }
        });
        let (key, name) = (&lfo::RETRIGGER, format!("{owner}: {}", lfo::RETRIGGER.label));
        if widgets::switch(ui, key.label, &name, own.retriggers, width)
            .on_hover_text(key.help)
            .clicked()
        {
            change(column, &|lfo| lfo.retrigger = (!own.retriggers).then_some(true));
        }
    });

    type Store = fn(&mut schema::Lfo, f64);
    let speed: (_, _, _, Store) = match own.speed {
        Speed::Locked(beats) => (&lfo::BEATS, beats, lfo::BEATS.number(None), |it, new| {
            it.beats = given(&lfo::BEATS, new)
        }),
        Speed::Free(rate) => (&lfo::RATE, rate, lfo::RATE.start, |it, new| it.rate = Some(new)),
    };
    let phase: Store = |it, new| it.phase = given(&lfo::PHASE, new);
    ui.horizontal(|ui| {
        ui.spacing_mut().item_spacing.x = 0.0;
        for (key, value, default, store) in [speed, (&lfo::PHASE, own.phase, 0.0, phase)] {
            KeyDial { key, owner, value, default, idle }.show(
                (column.session, &mut column.state.editing),
                |dial| dial.knob(ui, width / 3.0),
                |design, new| store(lfo_mut(design, index).get_or_insert_default(), new),
            );
        }
        if let Some(tempo) = column.visible.get(Param::Tempo) {
            column.dial(tempo, |dial| dial.knob(ui, width / 3.0));
        }
    });
}

pub(super) fn envelope(ui: &mut Ui, column: &mut Column) {
    type Field = fn(&mut schema::Envelope) -> &mut Option<f64>;

    let mut written = column.session.design().envelope.clone().unwrap_or_default();
    let (own, owner) = (Envelope::new(Some(&written)), "Envelope");
    let (idle, width) = (why_idle(column, Modulator::Envelope), ui.available_width());
    let level = column.session.remote.picture().snapshot.movement.envelope;
    widgets::dimmed(ui, owner, idle.as_deref(), |ui| plot::envelope(ui, owner, own, level));
    let no_fall = (own.sustain == 1.0).then_some("With Sustain at 100 %, it does not fall.");
    let stages: [(_, Field, _); 4] = [
        (&envelope::ATTACK, |it| &mut it.attack, None),
        (&envelope::DECAY, |it| &mut it.decay, no_fall),
        (&envelope::SUSTAIN, |it| &mut it.sustain, None),
        (&envelope::RELEASE, |it| &mut it.release, None),
    ];
    ui.horizontal(|ui| {
        ui.spacing_mut().item_spacing.x = 0.0;
        for (key, field, reason) in stages {
            let (value, default) = (key.number(*field(&mut written)), key.number(None));
            KeyDial { key, owner, value, default, idle: idle.as_deref().or(reason) }.show(
                (column.session, &mut column.state.editing),
                |dial| dial.knob(ui, width / 4.0),
                |design, new| *field(design.envelope.get_or_insert_default()) = given(key, new),
            );
        }
    });
}
