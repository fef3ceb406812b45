//! The supervisor, with sound cards that a test plugs in, pulls out and clocks by hand.

use std::cell::RefCell;
use std::rc::Rc;
use std::sync::{Arc, Weak};

use super::stream::{Drivers, Fault, Socket, Stream};
use super::supervisor::{RETRY_TICKS, STALL_TICKS, Supervisor};
use crate::app::midi::MidiEnds;
use crate::app::player::Player;
use crate::app::real_time::in_real_time;
use crate::control::Event;
use crate::runtime::app_link::*;

#[derive(Default)]
struct Computer {
    /// The first is the default.
    cards: Vec<&'static str>,
    has_jack: bool,
    must_panic: bool,
    /// What each new stream does as soon as it is open.
    fails_at_once: Option<Fault>,
    socket: Weak<Socket>,
    /// Held by each stream that is open.
    streams: Rc<()>,
    openings: usize,
}

fn card(name: &str) -> AudioDevice {
    AudioDevice { id: name.to_lowercase(), name: name.into() }
}

impl Drivers for Rc<RefCell<Computer>> {
    fn list(&self, _: AudioSystem) -> Vec<AudioDevice> {
        self.borrow().cards.iter().map(|name| card(name)).collect()
    }

    fn open(&self, system: AudioSystem, choice: &AudioChoice) -> Result<Stream, Fault> {
        let (mut computer, socket) = (self.borrow_mut(), Arc::new(Socket::default()));
        assert!(!computer.must_panic, "the driver fell over");
        let is_chosen = |name: &&str| choice.device.as_ref().is_none_or(|it| it.name == *name);
        let device = match system {
            AudioSystem::Jack => computer.has_jack.then_some("bourdon").ok_or(Fault::NotRunning),
            _ => computer.cards.iter().copied().find(is_chosen).ok_or(Fault::Missing),
        }?;
        if Rc::strong_count(&computer.streams) > 1 {
            return Err(Fault::Busy);
        }
        computer.fails_at_once.inspect(|&fault| socket.fail(fault));
        (computer.socket, computer.openings) = (Arc::downgrade(&socket), computer.openings + 1);
        let playback = Playback {
            system,
            device: device.into(),
            sample_rate: choice.sample_rate.unwrap_or(48_000),
            buffer: 256,
            sample_rates: Vec::new(),
            buffers: Vec::new(),
            dropouts: 0,
        };
        Ok(Stream { socket, playback, _handle: Box::new(Rc::clone(&computer.streams)) })
    }
}

struct Rig {
    supervisor: Supervisor<Rc<RefCell<Computer>>>,
    computer: Rc<RefCell<Computer>>,
    link: Arc<AppLink>,
    midi: MidiEnds,
}

impl Rig {
    fn new(cards: &[&'static str]) -> Self {
        let computer =
            Rc::new(RefCell::new(Computer { cards: cards.into(), ..Default::default() }));
        let link = Arc::new(AppLink::default());
        let (player, midi) = Player::for_test(&link);
        let supervisor = Supervisor::new(Arc::clone(&link), Rc::clone(&computer), player);
        Self { supervisor, computer, link, midi }
    }

    fn choose(&self, change: impl FnOnce(&mut AudioChoice)) {
        self.link.choose_for_this_run(|choices| change(&mut choices.audio));
    }

    fn socket(&self) -> Option<Arc<Socket>> {
        self.computer.borrow().socket.upgrade()
    }

    /// Runs some ticks with a block after each, and returns the peak that the last card heard.
    fn run(&mut self, ticks: u32) -> f32 {
        let mut peak = 0.0_f32;
        for _ in 0..ticks {
            self.supervisor.tick();
            let [left, right] = &mut [[0.0; 256]; 2];
            if let Some(socket) = self.socket() {
                in_real_time(|| socket.play(None, [left, right], &mut ()));
            }
            peak = left.iter().fold(peak, |peak, sample| peak.max(sample.abs()));
        }
        peak
    }

    fn press_a_key(&self) {
        self.midi.keyboards.push(Event::NoteOn { channel: 0, key: 69, velocity: 0.9 });
    }

    /// The device that plays, or else what the window says.
    fn state(&self) -> String {
        match self.link.status().output {
            OutputState::Playing(playback) => playback.device,
            OutputState::Failed(sentence) => sentence,
            other => format!("{other:?}"),
        }
    }
}

#[test]
fn a_card_that_is_pulled_out_is_named_and_plays_the_held_note_again_when_it_is_back() {
    let mut rig = Rig::new(&["Speakers", "Interface"]);
    rig.choose(|audio| audio.device = Some(card("Interface")));
    assert_eq!(rig.run(10), 0.0);
    rig.press_a_key();
    assert!(rig.run(60) > 0.01 && rig.state() == "Interface");

    rig.computer.borrow_mut().cards.pop();
    rig.socket().unwrap().fail(Fault::Missing);
    // The speakers stay silent: nobody on a stage or in headphones wants them to take over.
    assert_eq!(rig.run(3 * RETRY_TICKS), 0.0);
    assert_eq!(rig.state(), "Interface is not connected.");

    rig.computer.borrow_mut().cards.push("Interface");
    assert!(rig.run(RETRY_TICKS + 10) > 0.01 && rig.state() == "Interface");
}

#[test]
fn with_no_choice_it_takes_jack_or_else_follows_the_default_output() {
    let mut rig = Rig::new(&[]);
    rig.run(5);
    assert!(rig.state().ends_with(" has no default output."));
    rig.computer.borrow_mut().cards.push("Speakers");
    rig.run(RETRY_TICKS + 5);
    assert_eq!(rig.state(), "Speakers");

    rig.computer.borrow_mut().cards.insert(0, "Headphones");
    rig.socket().unwrap().fail(Fault::Changed);
    rig.run(1);
    assert_eq!(rig.state(), "Opening");
    rig.run(5);
    assert_eq!(rig.state(), "Headphones");

    let mut rig = Rig::new(&["Speakers"]);
    rig.computer.borrow_mut().has_jack = true;
    rig.run(5);
    assert_eq!(rig.state(), "bourdon");
    rig.computer.borrow_mut().has_jack = false;
    rig.socket().unwrap().fail(Fault::NotRunning);
    rig.run(6);
    assert_eq!(rig.state(), "Speakers");
}

#[test]
fn the_notes_that_are_held_when_jack_stops_do_not_sound_for_ever() {
    let mut rig = Rig::new(&["Speakers"]);
    rig.computer.borrow_mut().has_jack = true;
    rig.run(5);
    rig.press_a_key();
    let held = rig.run(100);
    rig.computer.borrow_mut().has_jack = false;
    rig.socket().unwrap().fail(Fault::NotRunning);
    rig.run(800);
    let after = rig.run(20);
    assert!(held > 0.01 && after < 0.1 * held && rig.state() == "Speakers", "{held} {after}");
}

#[test]
fn a_new_choice_closes_the_card_before_it_opens_it_again() {
    let mut rig = Rig::new(&["Speakers"]);
    rig.run(5);
    rig.choose(|audio| audio.sample_rate = Some(96_000));
    rig.run(5);
    rig.socket().unwrap().count_dropout();
    rig.press_a_key();
    assert!(rig.run(100) > 0.01);
    let OutputState::Playing(playback) = rig.link.status().output else {
        panic!("{}", rig.state())
    };
    assert_eq!((playback.sample_rate, playback.dropouts), (96_000, 1));
    assert_eq!(rig.socket().unwrap().unplug().sample_rate(), Some(96_000));
}

#[test]
fn a_card_that_stalls_or_fails_at_once_or_panics_is_never_shown_as_playing() {
    let mut rig = Rig::new(&["Speakers"]);
    rig.run(5);
    rig.supervisor.tick();
    (0..STALL_TICKS).for_each(|_| rig.supervisor.tick());
    let stalled = "The default output has stopped asking for sound.";
    assert_eq!(rig.state(), stalled);

    rig.computer.borrow_mut().fails_at_once = Some(Fault::Changed);
    for _ in 0..3 * RETRY_TICKS {
        rig.run(1);
        assert!(matches!(rig.link.status().output, OutputState::Failed(_)));
    }
    assert_eq!(rig.computer.borrow().openings, 4);

    *rig.computer.borrow_mut() = Computer { must_panic: true, ..Computer::default() };
    rig.run(2 * RETRY_TICKS);
    assert_eq!(rig.state(), "The default output is not working.");
}

#[test]
fn the_dummy_system_opens_nothing_and_the_list_is_read_only_while_it_is_shown() {
    let mut rig = Rig::new(&["Speakers"]);
    rig.choose(|audio| audio.system = Some(AudioSystem::Dummy));
    rig.run(1);
    rig.computer.borrow_mut().cards.push("Interface");
    rig.run(2 * RETRY_TICKS);
    assert_eq!((rig.state().as_str(), rig.computer.borrow().openings), ("Off", 0));
    assert_eq!(rig.link.status().devices.len(), 1);
    rig.link.set_choosing(true);
    rig.run(1);
    assert_eq!(rig.link.status().devices, [card("Speakers"), card("Interface")]);
}
