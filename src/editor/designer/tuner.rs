//! Measures the pitch of each entry on a thread of its own, and retunes one when it is asked to.

use std::sync::atomic::Ordering::Relaxed;
use std::sync::{Arc, Mutex};
use std::time::Duration;

use crate::editor::session::Session;
use crate::engine::sounding_pitch::{Reading, Tuner, has_pitch};
use crate::instrument::Instrument;
use crate::instrument::schema::List;
use crate::runtime::sync::{WorkerThread, catch_panic, lock};

/// One edit often follows another, so the work waits this long before it starts.
const PAUSE: Duration = Duration::from_millis(150);

/// What is known of an entry's pitch.
#[derive(Clone, Debug, Default, PartialEq)]
pub(super) enum Sounding {
    /// It has no note that is meant to be heard as one, or it could not be played.
    #[default]
    Unpitched,
    Measuring,
    Retuning,
    Read(Vec<Reading>),
}

impl Sounding {
    /// The note that is furthest from its pitch, and its cents.
    pub(super) fn furthest(&self) -> Option<(f64, f64)> {
        let Self::Read(readings) = self else { return None };
        let found = readings.iter().filter_map(|reading| Some((reading.key, reading.cents?)));
        found.max_by(|a, b| a.1.abs().total_cmp(&b.1.abs()))
    }
}

#[derive(Default)]
struct Findings {
    /// One for each entry.
    soundings: Vec<Sounding>,
    /// An entry, and the fine tuning that was found for it.
    retuned: Option<(usize, List<f64>)>,
}

#[derive(Default)]
pub(super) struct BackgroundTuner {
    /// What the findings are about.
    instrument: Option<Instrument>,
    findings: Arc<Mutex<Findings>>,
    worker: Option<WorkerThread>,
}

impl BackgroundTuner {
    pub(super) fn of(&self, entry: usize) -> Sounding {
        lock(&self.findings).soundings.get(entry).cloned().unwrap_or_default()
    }

    /// Starts again if the instrument has changed, and makes an edit of a finished retuning.
    pub(super) fn follow(&mut self, context: &egui::Context, session: &mut Session, first: usize) {
        let is_current = |own: &Instrument| own.identity() == session.instrument().identity();
        if session.is_editing() {
            return;
        } else if !self.instrument.as_ref().is_some_and(is_current) {
            return self.start(context, session, first, false);
        }
        let retuned = lock(&self.findings).retuned.take();
        if let Some((entry, fine_tune)) = retuned {
            let mut design = session.instrument().design().clone();
            design.parts[entry].fine_tune = fine_tune;
            if session.problem().is_none() {
                session.propose(design);
                session.finish_edit();
            }
            self.start(context, session, entry, false);
        }
    }

    pub(super) fn retune(&mut self, context: &egui::Context, session: &Session, entry: usize) {
        self.start(context, session, entry, true);
    }

    /// Measures every entry, from `first` on, which is retuned instead if that is asked for.
    fn start(&mut self, context: &egui::Context, session: &Session, first: usize, retunes: bool) {
        self.worker = None;
        let (instrument, settings) = (session.instrument().clone(), session.settings());
        let spec = instrument.spec();
        let mut entries: Vec<_> = (0..spec.banks.len()).collect();
        entries.retain(|&entry| has_pitch(&spec.elements[spec.banks[entry].elements.start]));
        entries.sort_by_key(|&entry| entry != first);
        let state = |entry| match () {
            () if retunes && entry == first => Sounding::Retuning,
            () if entries.contains(&entry) => Sounding::Measuring,
            () => Sounding::Unpitched,
        };
        let soundings = (0..spec.banks.len()).map(state).collect();
        self.findings = Arc::new(Mutex::new(Findings { soundings, retuned: None }));
        self.instrument = Some(instrument.clone());
        let (findings, context) = (Arc::clone(&self.findings), context.clone());
        context.request_repaint();
        let worker = WorkerThread::spawn("bourdon-tuner", move |stop| {
            std::thread::park_timeout(PAUSE);
            let tuner = Tuner { settings, must_stop: &|| stop.load(Relaxed) };
            for entry in entries {
                let work = || {
                    if retunes && entry == first {
                        let fine_tune = tuner.retune(&instrument, entry)?;
                        lock(&findings).retuned = Some((entry, fine_tune));
                    } else {
                        let readings = tuner.read(&instrument, entry)?;
                        lock(&findings).soundings[entry] = Sounding::Read(readings);
                    }
                    Some(())
                };
                if catch_panic("Tuning stopped", work).ok().flatten().is_none() {
                    lock(&findings).soundings[entry] = Sounding::Unpitched;
                }
                context.request_repaint();
            }
        });
        self.worker = worker.inspect_err(|_| self.findings = Arc::default()).ok();
    }
}
