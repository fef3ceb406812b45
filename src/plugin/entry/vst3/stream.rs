//! Reads and writes a saved state on a host's stream, which may take only a little at a time.
//!
//! SHARED-WORKER: nice-plug never sees a state being loaded, and so posts no task for one.

use std::io::{self, BufReader, Read, Write};

use nice_plug::plugin::PluginState;
use nice_plug::wrapper::vst3::vst3::ComRef;
use nice_plug::wrapper::vst3::vst3::Steinberg::{IBStream, IBStreamTrait, kResultOk};

/// Far more than the largest instrument and tuning. It only ends a stream that never does.
const MOST_BYTES: u64 = 1 << 28;

pub(super) struct Stream<'a>(pub(super) ComRef<'a, IBStream>);

impl Stream<'_> {
    /// Reads from where the host has left the stream, since it may hold a header of the host's own.
    pub(super) fn read_state(self) -> Option<PluginState> {
        serde_json::from_reader(BufReader::new(self.take(MOST_BYTES))).ok()
    }

    pub(super) fn write_state(mut self, state: &PluginState) -> io::Result<()> {
        self.write_all(&serde_json::to_vec(state)?)
    }
}

fn length(bytes: &[u8]) -> i32 {
    bytes.len().try_into().unwrap_or(i32::MAX)
}

impl Read for Stream<'_> {
    /// The count is believed and the result is not, since some hosts call a short read a failure.
    fn read(&mut self, bytes: &mut [u8]) -> io::Result<usize> {
        let (wanted, mut count) = (length(bytes), 0);
        // SAFETY: both pointers are to live values, and `bytes` has room for what is wanted.
        unsafe { self.0.read(bytes.as_mut_ptr().cast(), wanted, &mut count) };
        Ok(count.clamp(0, wanted) as usize)
    }
}

impl Write for Stream<'_> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        // A host that leaves the count alone has taken everything.
        let (offered, mut count) = (length(bytes), length(bytes));
        // SAFETY: both pointers are to live values, and the host only reads from `bytes`.
        match unsafe { self.0.write(bytes.as_ptr().cast_mut().cast(), offered, &mut count) } {
            result if result == kResultOk => Ok(count.clamp(0, offered) as usize),
            _ => Err(io::Error::other("the host refused the state")),
        }
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}
