//! An entry of the schema as plain TOML values, so that code can reach any key by its name.

use serde::Serialize;
use toml::{Table, Value};

/// The keys that an entry gives.
pub(crate) fn of(entry: &impl Serialize) -> Table {
    Table::try_from(entry).expect("the schema holds only what TOML can express")
}

/// A list's items, or a value that stands alone.
pub(crate) fn items(value: &Value) -> &[Value] {
    value.as_array().map_or(std::slice::from_ref(value), Vec::as_slice)
}

pub(crate) fn numbers(value: &Value) -> Vec<f64> {
    let number = |item: &Value| item.as_float().or(item.as_integer().map(|whole| whole as f64));
    items(value).iter().filter_map(number).collect()
}
