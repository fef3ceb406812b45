//! The clock by which `bourdon bench` times a thread's work.

#[cfg(not(windows))]
pub(crate) type Stopwatch = cpu_time::ThreadTime;
/// Windows counts a thread's CPU time in steps of 16 ms, which is longer than most of what is timed.
#[cfg(windows)]
pub(crate) type Stopwatch = std::time::Instant;

pub(crate) const STOPWATCH_NAME: &str =
    if cfg!(windows) { "wall-clock time" } else { "thread CPU time" };
