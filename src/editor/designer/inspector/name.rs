//! The row that renames an entry.

use crate::editor::designer::form::{Field, Form};
use crate::editor::designer::item::Item;
use crate::editor::designer::references;
use crate::instrument::Design;

pub(super) fn show(form: &mut Form, design: &mut Design, item: Item) {
    let field = Field("Name", "name", "What connections, zones and mappings know it by.");
    let own = item.name(design).unwrap_or_default().to_owned();
    form.text(field, (&own, "Name it, to map it"), |name| references::rename(design, item, name));
}
