//! Holds the app's audio threads to their rule.

/// Runs a driver's callback. A test build aborts if it allocates or frees.
pub(super) fn in_real_time(run: impl FnOnce()) {
    #[cfg(feature = "check-allocations")]
    let run = || nice_assert_no_alloc::assert_no_alloc(run);
    run()
}
