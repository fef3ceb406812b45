//! Editing the LFOs, the envelope and the modulations, from the Movement page and from a control's menu.

mod depth;
mod editing;
mod entries;
mod key_dial;
mod list;
mod page;
mod plot;
mod sources;

pub(super) use self::depth::depth_rows;
pub(super) use self::editing::{Editing, Purpose};
pub(super) use self::entries::{SWEEPS, describe, entries_of, lfo_for_sweep, sweep_of};
pub(super) use self::page::MovementPage;
