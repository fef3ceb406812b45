//! Shows the Morphs and their touches as text.

use std::io::{self, IsTerminal};
use std::time::Instant;

use indicatif::{ProgressBar, ProgressDrawTarget, ProgressStyle};

use crate::cli::print;
use crate::devices::morph::{Access, Condition, DeviceStatus, Role, Status};
use crate::error::Error;
use crate::instrument::morph_map::{Station, Zone};
use crate::instrument::pitch::note_name;

/// Prints what changes. A terminal also gets the live touches, redrawn in place.
pub(super) struct Display {
    lines: Vec<String>,
    pub touches: ProgressBar,
    /// The port and number of each touch that was down when last shown.
    down: Vec<(String, u64)>,
    pub shown_at: Instant,
    pub has_played: bool,
}

impl Display {
    pub fn new() -> Result<Self, Error> {
        let style = ProgressStyle::with_template("{msg}").map_err(Error::new)?;
        let touches =
            ProgressBar::with_draw_target(None, ProgressDrawTarget::stdout()).with_style(style);
        Ok(Self {
            lines: Vec::new(),
            touches,
            down: Vec::new(),
            shown_at: Instant::now(),
            has_played: false,
        })
    }

    pub fn show(&mut self, status: &Status) -> Result<(), Error> {
        self.shown_at = Instant::now();
        self.has_played |= status.devices.iter().any(|device| device.frames > 0);
        let devices =
            status.devices.iter().filter(|device| device.condition != Condition::Connecting);
        let advice = status.advice().filter(|_| status.access != Access::Off).map(str::to_owned);
        let lines: Vec<_> = devices
            .map(|device| describe(device, status))
            .chain(advice)
            .chain(status.notice.clone())
            .collect();
        let mut news: Vec<_> =
            lines.iter().filter(|line| !self.lines.contains(line)).cloned().collect();
        self.lines = lines;

        let (earlier, mut live) = (std::mem::take(&mut self.down), Vec::new());
        for device in &status.devices {
            let zones = device.station.map_or(&[][..], |station| status.map.zones(station));
            for touch in &device.touches {
                let zone = zones.iter().find(|zone| zone.contains(touch.at));
                let place = zone.map_or("no zone".into(), |zone| {
                    format!("{} {}", zone.action.word(), band_name(zone, zone.band(touch.at)))
                });
                let ([x, y], grams) = (touch.at, touch.grams);
                let line =
                    format!("{}: touch at x {x:.2}, y {y:.2}, {grams:4.0} g: {place}", device.path);
                let id = (device.path.clone(), touch.number);
                if !io::stdout().is_terminal() && !earlier.contains(&id) {
                    news.push(line.clone());
                }
                self.down.push(id);
                live.push(line);
            }
        }
        self.touches.set_message(live.join("\n"));
        news.iter().try_for_each(|line| self.touches.suspend(|| print(line)))
    }
}

fn describe(device: &DeviceStatus, status: &Status) -> String {
    let mut text = format!("{}: Morph ", device.path);
    if let Some(identity) = &device.identity {
        let role = device.role.map_or("undecided", Role::word);
        text += &format!("{} (firmware {}, role {role}) ", identity.serial, identity.firmware);
    }
    text += &device.condition.to_string();
    if let (Some(station), Condition::Playing) = (device.station, &device.condition) {
        let alone = if station == Station::Alone { " alone" } else { "" };
        text += &format!("{alone} at sensitivity {}", status.sensitivity);
        for zone in status.map.zones(station) {
            let names: Vec<_> = (0..zone.targets.len()).map(|band| band_name(zone, band)).collect();
            text += &format!(
                "\n  {}, going {}: {}",
                zone.action.word(),
                zone.order.word(),
                names.join(" ")
            );
        }
    }
    text
}

fn band_name(zone: &Zone, band: usize) -> String {
    let target = &zone.targets[band];
    if target.is_surface { target.name.clone() } else { note_name(target.key.into()) }
}
