//! The inspector: the selected entry's values, what is wrong with the design, and its cost.

mod common;
mod element;
mod fittings;
mod footer;
mod instrument;
mod kind;
mod losses;
mod mapping;
mod pitch;
mod playing;
mod shape;
mod sounding;
mod zones;

use egui::{Frame, Margin, Panel, RichText, ScrollArea, Ui};

use self::element::Tabs;
use self::footer::Footer;
use self::mapping::Learner;
use self::zones::Zones;
use super::form::{self, Form, InputError, plain};
use super::item::Item;
use super::tuner::BackgroundTuner;
use super::{reconcile, references};
use crate::Error;
use crate::editor::session::{EDIT_INTERVAL, Session};
use crate::editor::stash::Stash;
use crate::editor::theme;
use crate::editor::widgets::{self, Icon};
use crate::instrument::Design;

#[derive(Default)]
pub(super) struct Inspector {
    /// The item and the count of loads that the rest of this is about.
    subject: (Item, u64),
    input_error: Option<InputError>,
    /// Whether a fader is being dragged, whose edits are spaced out and undone as one.
    is_sliding: bool,
    /// An edit that is waiting for its turn, and when the last one was made.
    pending: Option<(Design, Stash)>,
    edited: f64,
    learner: Learner,
    zones: Zones,
    tabs: Tabs,
    footer: Footer,
}

fn margins(top: i8, bottom: i8) -> Frame {
    Frame::NONE.inner_margin(Margin { left: 16, right: 16, top, bottom })
}

impl Inspector {
    pub(super) fn release_all(&mut self) {
        (self.input_error, self.pending, self.learner, self.tabs) = Default::default();
    }

    pub(super) fn show(
        &mut self,
        ui: &mut Ui,
        session: &mut Session,
        selected: &mut Item,
        tuner: &mut BackgroundTuner,
    ) {
        let subject = (*selected, session.loads());
        if std::mem::replace(&mut self.subject, subject) != subject {
            self.release_all();
        }
        let footer = Panel::bottom("cost").resizable(false).exact_size(58.0).frame(margins(9, 6));
        footer.show(ui, |ui| self.footer.show(ui, session));
        let latest = || (session.design().clone(), session.stash().clone());
        let (item, (mut design, mut stash)) =
            (*selected, self.pending.take().unwrap_or_else(latest));
        let problem =
            session.problem().map(|own| (own.clone(), Item::at_fault(session.design(), own)));
        let mut is_reverted = false;
        if let Some((problem, faulty)) = &problem {
            let panel = Panel::bottom("problem").resizable(false).exact_size(96.0);
            panel.frame(margins(8, 6).fill(theme::PANEL.lerp_to_gamma(theme::RED, 0.1))).show(
                ui,
                |ui| {
                    is_reverted = show_problem(ui, session.design(), (problem, *faulty), selected);
                },
            );
        }
        let action = margins(12, 4).show(ui, |ui| title(ui, &design, item)).inner;
        ScrollArea::vertical().id_salt(item).auto_shrink(false).show(ui, |ui| {
            margins(0, 10).show(ui, |ui| {
                ui.spacing_mut().item_spacing.y = 5.0;
                ui.spacing_mut().interact_size.y = form::ROW;
                let problem = problem.as_ref().filter(|(_, faulty)| *faulty == item);
                let Self { input_error, is_sliding, learner, zones, tabs, .. } = self;
                let (problem, section) = (problem.map(|(own, _)| own), Default::default());
                let (stash, owner) =
                    (&mut stash, format!("{} {}", item.sort(), item.index().unwrap_or(0)));
                let form =
                    &mut Form { ui, problem, input_error, is_sliding, stash, owner, section };
                match item {
                    Item::Instrument => instrument::show(form, &mut design, session.instrument()),
                    Item::Zones => zones.show(form, &mut design, session.instrument()),
                    Item::Part(index) => {
                        let (playing, sounding) = (session.instrument(), tuner.of(index));
                        if element::show(form, &mut design, index, tabs, playing, &sounding) {
                            tuner.retune(form.ui.ctx(), session, index);
                        }
                    }
                    Item::Mapping(index) => {
                        mapping::show(form, &mut design, index, learner, session)
                    }
                    _ => fittings::show(form, &mut design, item, session.instrument()),
                }
            });
        });
        match action {
            Some(Icon::Copy) => *selected = references::duplicate(&mut design, item),
            Some(_) => {
                reconcile::remove(&mut design, &mut stash, item);
                *selected = Item::Instrument;
            }
            None if is_reverted => {
                ui.ctx().request_repaint();
                return session.revert();
            }
            None => {}
        }
        self.commit(ui, session, design, stash);
    }

    fn commit(&mut self, ui: &Ui, session: &mut Session, mut design: Design, mut stash: Stash) {
        let (time, is_held) = ui.input(|input| (input.time, input.pointer.any_down()));
        let was_sliding = self.is_sliding;
        self.is_sliding &= is_held;
        let is_changed = design != *session.design();
        if is_changed {
            reconcile::reconcile(&mut design, &mut stash);
            ui.ctx().request_repaint();
            if self.is_sliding && time - self.edited < EDIT_INTERVAL {
                self.pending = Some((design, stash));
            } else {
                self.edited = time;
                session.propose_with(design, stash);
            }
        }
        if (is_changed || was_sliding) && !self.is_sliding {
            session.finish_edit();
            ui.ctx().request_repaint();
        }
    }
}

/// The entry's title. Returns the icon of a button that was pressed.
fn title(ui: &mut Ui, design: &Design, item: Item) -> Option<Icon> {
    widgets::from_right(ui, |ui| {
        ui.spacing_mut().item_spacing.x = 3.0;
        let buttons = [(Icon::Bin, "Remove"), (Icon::Copy, "Duplicate")];
        let mut pressed = None;
        for (icon, name) in buttons.into_iter().filter(|_| item.index().is_some()) {
            pressed =
                pressed.or(widgets::icon_button(ui, icon, name, true).clicked().then_some(icon));
        }
        widgets::caption(ui, &item.title(design), (theme::LARGE, theme::BRIGHT));
        pressed
    })
}

/// Returns whether the user asked for the last valid design.
fn show_problem(
    ui: &mut Ui,
    design: &Design,
    (problem, faulty): (&Error, Item),
    selected: &mut Item,
) -> bool {
    let is_reverted = widgets::from_right(ui, |ui| {
        let revert = ui.button("Revert").on_hover_text("Returns to the design that is playing.");
        if faulty != *selected && ui.button("Show me").clicked() {
            *selected = faulty;
        }
        widgets::caption(ui, "Cannot be played", (theme::BODY, theme::RED));
        revert.clicked()
    });
    let steps = problem.place().split(", ").skip(usize::from(faulty != Item::Instrument));
    let place: Vec<_> =
        [faulty.title(design)].into_iter().chain(steps.map(str::to_owned)).collect();
    let text = RichText::new(plain(&format!("{}: {}", place.join(", "), problem.cause())));
    let area = ScrollArea::vertical().min_scrolled_height(0.0).auto_shrink(false);
    area.show(ui, |ui| ui.label(text.size(12.0).color(theme::BRIGHT)));
    is_reverted
}
