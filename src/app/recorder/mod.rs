//! Records what the app plays. The audio thread only fills a ring, and another writes the file.

mod files;
mod tap;
#[cfg(test)]
mod tests;

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::thread;
use std::time::Duration;

use self::files::Files;
use self::tap::Item;
pub(super) use self::tap::Tap;
use crate::error::Error;
use crate::runtime::HostParams;
use crate::runtime::app_link::AppLink;
use crate::runtime::sync::WorkerThread;

/// Ten seconds at 48 kHz, which is how long the disk may keep the writer waiting.
const RING_ITEMS: usize = 1 << 19;
/// Between writes, and so the most that a killed app can lose.
const INTERVAL: Duration = Duration::from_millis(100);

/// Dropping the thread finishes a recording that is under way.
pub(super) fn start(
    link: &Arc<AppLink>,
    params: &Arc<HostParams>,
) -> Result<(WorkerThread, Tap), Error> {
    let (tap, ring) = Tap::new(link, RING_ITEMS);
    let mut writer = Writer::new(link, params, ring);
    let run = move |stop: &AtomicBool| {
        while !stop.load(Ordering::Relaxed) {
            thread::park_timeout(INTERVAL);
            writer.catch_up();
        }
        writer.catch_up();
        writer.finish(None);
    };
    Ok((WorkerThread::spawn("bourdon-recorder", run).map_err(Error::new)?, tap))
}

struct Writer {
    link: Arc<AppLink>,
    params: Arc<HostParams>,
    ring: rtrb::Consumer<Item>,
    /// `None` between recordings, and from a failure to the next start.
    files: Option<Files>,
    most_frames: u32,
}

impl Writer {
    fn new(link: &Arc<AppLink>, params: &Arc<HostParams>, ring: rtrb::Consumer<Item>) -> Self {
        let (link, params) = (Arc::clone(link), Arc::clone(params));
        Self { link, params, ring, files: None, most_frames: files::MOST_FRAMES }
    }

    fn catch_up(&mut self) {
        for _ in 0..self.ring.slots() {
            if let Some(error) = self.ring.pop().ok().and_then(|item| self.take(item).err()) {
                self.finish(Some(error));
            }
        }
        if let Some(error) = self.files.as_mut().and_then(|files| files.flush().err()) {
            self.finish(Some(error));
        }
        let seconds = self.files.as_ref().map(|files| files.seconds() as u64);
        self.link.report(|status| status.recorded_seconds = seconds);
    }

    fn take(&mut self, item: Item) -> Result<(), Error> {
        match (item, &mut self.files) {
            (Item::Start(sample_rate), _) => {
                self.finish(None);
                self.link.report(|status| status.finished = None);
                let folder = self.link.choices().recordings_folder();
                let folder = folder.ok_or_else(|| Error::new("there is no home folder"))?;
                let instrument = self.params.shared.instrument();
                let files = Files::new(folder, instrument.title(), sample_rate, self.most_frames);
                self.files = Some(files);
            }
            (Item::Stop, _) => self.finish(None),
            (Item::Frame(frame), Some(files)) => files.write(frame)?,
            (Item::Gap(frames), Some(files)) => files.skip(frames)?,
            (Item::Rate(sample_rate), Some(files)) => files.set_sample_rate(sample_rate)?,
            (_, None) => {}
        }
        Ok(())
    }

    /// Closes the recording, keeping what was written, and tells the window how it ended.
    fn finish(&mut self, error: Option<Error>) {
        let (take, closed) = self.files.take().map(Files::finish).unzip();
        if let Some(error) = error.or(closed.and_then(Result::err)) {
            self.link.set_recording(false);
            self.params.shared.post_message(format!("The recording has stopped: {error}."));
        }
        if let Some(take) = take.filter(|take| !take.files.is_empty()) {
            self.link.report(|status| status.finished = Some(take));
        }
    }
}
