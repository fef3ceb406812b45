//! The library's entry points, which hand the host nice-plug's wrappers with their defects mended.
//!
//! These are the defects of nice-plug 0.4.2, under the names that the code uses for them. A mend
//! can go once a release fixes its defect. With all gone, `nice_export_clap!` and
//! `nice_export_vst3!` replace this folder.
//!
//! | Defect | What nice-plug does | Mended in |
//! | --- | --- | --- |
//! | SILENT-REFUSAL | Refuses a damaged state without a word to the plugin | `instance.rs` |
//! | STALE-TAIL | Reports the tail of the last block, and so none before the first | `instance.rs` |
//! | NO-DIRTY | Has no way to tell the host that the state has changed | `instance.rs` |
//! | NO-WAKE | Has no way to wake a CLAP host that has put the plugin to sleep | `instance.rs` |
//! | LATE-MODE | Passes on the render mode only at activation, and in VST3 one set-up late | `instance.rs` |
//! | NULL-BUS | Reads buses that are inactive or missing, and plays nothing unless the output is whole | `clap.rs`, `vst3/buses.rs` |
//! | PAST-THE-END | Reads past the host's bus arrangements, and accepts one parameter too many | `vst3/component.rs` |
//! | NO-HOST-GUI | Aborts on opening a window in a CLAP host that has no `gui` extension | `clap.rs` |
//! | SHARED-WORKER | Posts a task for every VST3 parameter change and state to one worker, which ends on meeting a task of a deleted instance and later aborts the host | `vst3/automation.rs`, `vst3/stream.rs` |
//! | HEAVY-ACTIVATION | Allocates in `setActive`, which Ardour calls on the audio thread | `vst3/component.rs` |
//! | WRONG-THREAD | On Linux, calls the VST3 host from the window's own thread | `vst3/controller.rs` |
//! | UNSAVED-EDITS | Saves a VST3 without the window's edits that no block has yet brought back, as in REAPER while it is bypassed | `vst3/controller.rs` |
//! | LEAKED-HANDLER | On Linux, leaves two sockets and a handler with the host at each opening | `vst3/view.rs` |
//! | LOST-EXPRESSION | Knows only the last 32 VST3 note ids, drops a note-on's tuning, and swaps brightness with expression | `vst3/note_ids.rs` |
//! | EMPTY-BLOCK | Loses the notes and controllers of a VST3 block with no audio | `vst3/events.rs` |
//! | QUEUE-ORDER | Plays the VST3 controllers of one sample in the order of the host's queues | `vst3/events.rs` |
//! | HALF-WAY | Reports its VST3 controller parameters as 0.5, which Ardour saves and sends back | `vst3/events.rs` |
//!
//! Three more are mended elsewhere, because the app has them too.
//!
//! | Defect | What nice-plug does | Mended in |
//! | --- | --- | --- |
//! | UNCHECKED-STATE | Loads values out of range, keeps the current value of a missing parameter, and forgets an unknown one | `runtime/state.rs` |
//! | FIXED-EDITOR | Fixes the window's size before a project is loaded, and never says that it has closed | `editor/window.rs` |
//! | UNCAUGHT-PANIC | Lets a panic abort the host | `runtime/audio/renderer.rs`, `editor/app.rs` |

mod clap;
mod instance;
mod vst3;

pub(super) use self::instance::{ENDLESS, Instance};

/// Runs code that a host may call on its audio thread. A test build aborts if it allocates or frees.
fn in_real_time<T>(run: impl FnOnce() -> T) -> T {
    #[cfg(feature = "check-allocations")]
    let run = || nice_assert_no_alloc::assert_no_alloc(run);
    run()
}
