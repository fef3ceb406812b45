//! Chooses what to play from a MIDI file: its channels and tracks, without the drums.

use std::collections::BTreeSet;
use std::fmt::Display;

use super::drums::DrumChannels;
use super::{Cue, Message, MidiFile};
use crate::control::{Event, Keyboard, Retuning, Transport};
use crate::error::Error;
use crate::instrument::{Param, Settings};
use crate::physics::RATE;

/// The parts that were asked for, counted from 1. An empty list asks for all.
#[derive(clap::Args, Default)]
pub(in crate::cli) struct Parts {
    /// Play only this MIDI channel, from 1 to 16, even if it holds drums. It may be repeated
    #[arg(long = "channel", value_name = "N", value_delimiter = ',', requires = "song")]
    channels: Vec<usize>,
    /// Play only this track of the MIDI file, counted from 1. It may be repeated
    #[arg(long = "track", value_name = "N", value_delimiter = ',', requires = "song")]
    tracks: Vec<usize>,
}

#[derive(Debug, Default, PartialEq)]
pub(in crate::cli) struct Song {
    /// In order, each with its time in seconds.
    pub(in crate::cli) events: Vec<(f64, Event)>,
    /// The tempo and the position at the start and at each change, with its time in seconds.
    pub(in crate::cli) tempos: Vec<(f64, Transport)>,
    /// The length of the whole file, so that its parts line up when rendered one by one.
    pub(in crate::cli) seconds: f64,
    /// What the user should know was left out.
    pub(in crate::cli) notice: Option<String>,
}

impl Parts {
    fn has_channel(&self, channel: u8) -> bool {
        self.channels.is_empty() || self.channels.contains(&(usize::from(channel) + 1))
    }

    fn has_track(&self, track: usize) -> bool {
        self.tracks.is_empty() || self.tracks.contains(&track)
    }
}

impl Cue {
    /// The channel of a note that begins.
    fn note_channel(&self) -> Option<u8> {
        let Message::Play(Event::NoteOn { channel, .. }) = self.message else { return None };
        Some(channel)
    }
}

impl MidiFile {
    /// What an instrument with these settings is to play.
    pub(in crate::cli) fn song(
        &self,
        parts: &Parts,
        is_pitched: bool,
        settings: &Settings,
    ) -> Result<Song, Error> {
        self.check(parts)?;
        let with_notes: BTreeSet<_> = self.notes().map(|(track, _)| track).collect();
        // A track with no notes sets the others up, with their bend ranges and volumes.
        let is_heard = |cue: &Cue| parts.has_track(cue.track) || !with_notes.contains(&cue.track);
        let (mut drums, mpe_members) = (DrumChannels::default(), self.mpe_members(*settings));
        let mut events = Vec::new();
        for cue in &self.cues {
            drums.follow(&cue.message);
            // A tuning is the whole song's, whichever track holds it.
            if let Message::Exclusive(bytes) = &cue.message {
                events.extend(
                    Retuning::from_sysex(bytes).map(|it| (cue.seconds, Event::Retune(it), false)),
                );
            }
            if let Message::Play(event) = cue.message
                && let Some(channel) =
                    channel_of(event).filter(|&it| is_heard(cue) && parts.has_channel(it))
            {
                let is_drum = drums.contains(channel) && !mpe_members.contains(&channel);
                events.push((cue.seconds, event, is_drum));
            }
        }

        let notes = || events.iter().filter(|(_, event, _)| matches!(event, Event::NoteOn { .. }));
        let are_drums_meant = !parts.channels.is_empty()
            || ((!parts.tracks.is_empty() || !is_pitched) && notes().all(|(.., is_drum)| *is_drum));
        let left_out = notes().filter(|(.., is_drum)| *is_drum && !are_drums_meant);
        let notice =
            drums_notice(left_out.filter_map(|(_, event, _)| channel_of(*event)).collect());
        // A note may outlast its channel's change to drums, and must still end.
        let is_kept = |&(_, event, is_drum): &(f64, Event, bool)| {
            !is_drum || are_drums_meant || matches!(event, Event::NoteOff { .. })
        };
        let events = events.into_iter().filter(is_kept).map(|(seconds, event, _)| (seconds, event));
        Ok(Song {
            events: events.collect(),
            tempos: self.tempos.clone(),
            seconds: self.seconds,
            notice,
        })
    }

    /// The track and the channel of each note, both counted from 1.
    fn notes(&self) -> impl Iterator<Item = (usize, usize)> {
        self.cues.iter().filter_map(|cue| Some((cue.track, usize::from(cue.note_channel()?) + 1)))
    }

    fn check(&self, parts: &Parts) -> Result<(), Error> {
        if let Some(channel) = parts.channels.iter().find(|channel| !(1..=16).contains(*channel)) {
            return Err(
                Error::new(format!("channels are from 1 to 16, not {channel}")).at("--channel")
            );
        }
        if let Some(track) = parts.tracks.iter().find(|track| !(1..=self.tracks).contains(*track)) {
            let cause = format!("its tracks are from 1 to {}, not {track}", self.tracks);
            return Err(Error::new(cause).at("--track"));
        }
        let is_chosen = |(track, channel): (usize, usize)| {
            parts.has_track(track) && parts.has_channel(channel as u8 - 1)
        };
        if (parts.channels.is_empty() && parts.tracks.is_empty()) || self.notes().any(is_chosen) {
            return Ok(());
        }
        let (tracks, channels): (BTreeSet<_>, BTreeSet<_>) = self.notes().unzip();
        Err(Error::new(match tracks.is_empty() {
            true => "the file has no notes".to_owned(),
            false => format!(
                "the parts that were chosen have no notes; the file's are in {}, on {}",
                listed("track", &tracks),
                listed("channel", &channels)
            ),
        }))
    }

    /// The channels that carry a note as members of an MPE zone. Switching MPE off makes no drums of them.
    fn mpe_members(&self, mut settings: Settings) -> BTreeSet<u8> {
        if settings.mpe() == Some(false) {
            settings.set(Param::Mpe, Param::Mpe.default_value());
        }
        let (mut keyboard, mut members, mut changes) =
            (Keyboard::default(), BTreeSet::new(), Vec::new());
        let mut now = 0;
        for cue in &self.cues {
            let Message::Play(event) = cue.message else { continue };
            let step = (cue.seconds * RATE) as usize;
            keyboard.pass(step - std::mem::replace(&mut now, step));
            keyboard.send(event, None, &settings, &mut changes);
            changes.clear();
            if let Event::NoteOn { channel, .. } | Event::NoteOff { channel, .. } = event {
                members.extend(keyboard.master_of(channel, &settings).map(|_| channel));
            }
        }
        members
    }
}

/// The channel of a MIDI 1.0 channel message.
fn channel_of(event: Event) -> Option<u8> {
    match event {
        Event::NoteOn { channel, .. }
        | Event::NoteOff { channel, .. }
        | Event::PitchBend { channel, .. }
        | Event::ChannelPressure { channel, .. }
        | Event::Controller { channel, .. }
        | Event::KeyPressure { channel, .. } => Some(channel),
        _ => None,
    }
}

/// `channels` has an entry for each note that was left out.
fn drums_notice(channels: Vec<u8>) -> Option<String> {
    let notes =
        if channels.len() == 1 { "1 note".to_owned() } else { format!("{} notes", channels.len()) };
    let channels: BTreeSet<_> = channels.into_iter().map(|channel| channel + 1).collect();
    Some(format!(
        "the General MIDI drums on {} are left out ({notes}); `--channel {}` plays them",
        listed("channel", &channels),
        channels.first()?
    ))
}

/// Such as "channels 1, 2 and 4".
fn listed(noun: &str, numbers: &BTreeSet<impl Display>) -> String {
    let numbers: Vec<_> = numbers.iter().map(ToString::to_string).collect();
    match numbers.split_last() {
        Some((last, others @ [_, ..])) => format!("{noun}s {} and {last}", others.join(", ")),
        _ => format!("{noun} {}", numbers.concat()),
    }
}

#[cfg(test)]
mod tests;
