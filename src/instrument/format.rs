//! The numbered formats of an instrument file, and which of them a design needs.

use super::schema::Design;
use crate::Error;

/// The format of a file that uses none of the `ADDITIONS`, which every release reads.
pub(super) const FIRST: i64 = 1;
pub(super) const NEWEST: i64 = 2;

/// Something that a file could not say in the first format.
struct Addition {
    /// As a message names it.
    name: &'static str,
    format: i64,
    is_used_by: fn(&Design) -> bool,
}

/// Every key or word that is added to the format needs a row here.
const ADDITIONS: &[Addition] =
    &[Addition { name: "`tuning`", format: 2, is_used_by: |design| design.tuning.is_some() }];

fn additions(design: &Design) -> impl Iterator<Item = &'static Addition> {
    ADDITIONS.iter().filter(|addition| (addition.is_used_by)(design))
}

/// The oldest format that can hold a design, which is the one that it is written in.
pub(super) fn needed(design: &Design) -> i64 {
    additions(design).map(|addition| addition.format).fold(FIRST, i64::max)
}

/// Refuses a file that uses more than the format it states. An older release could not open it,
/// and would not say why.
pub(super) fn check(design: &Design) -> Result<(), Error> {
    let Some(addition) = additions(design).find(|addition| addition.format > design.format) else {
        return Ok(());
    };
    let (stated, needed) = (design.format, needed(design));
    let cause =
        format!("format {stated} does not have it; begin the file with `format = {needed}`");
    Err(Error::new(cause).at(addition.name))
}
