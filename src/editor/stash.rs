//! Values that the designer has set aside, because the design as it stands has no place for them.
//!
//! They come back when a switch is put back, or a bank regains its length. The stash follows undo
//! and redo with the design, and is not saved.

use std::any::Any;
use std::collections::BTreeMap;
use std::sync::Arc;

/// A value that can be set aside.
pub(super) trait Value: Any + Clone + PartialEq + Send + Sync {}

impl<T: Any + Clone + PartialEq + Send + Sync> Value for T {}

/// Cheap to clone. A key begins with the sort of entry that it concerns.
#[derive(Clone, Default)]
pub(super) struct Stash(BTreeMap<String, Arc<dyn Any + Send + Sync>>);

impl Stash {
    pub(super) fn put<T: Value>(&mut self, key: &str, value: T) {
        self.0.insert(key.to_owned(), Arc::new(value));
    }

    pub(super) fn get<T: Value>(&self, key: &str) -> Option<T> {
        self.0.get(key)?.downcast_ref().cloned()
    }

    fn take<T: Value>(&mut self, key: &str) -> Option<T> {
        self.0.remove(key)?.downcast_ref().cloned()
    }

    /// Drops every value whose key begins with this.
    pub(super) fn forget(&mut self, start: &str) {
        self.0.retain(|key, _| !key.starts_with(start));
    }

    /// Notes what a value has become, so that `restore` can reverse that.
    pub(super) fn note_change<T: Value>(&mut self, key: &str, before: T, after: &T) {
        self.put(key, (before, after.clone()));
    }

    /// Reverses the change that is noted under this key, unless the value has been edited since.
    /// Returns whether it did.
    pub(super) fn restore<T: Value>(&mut self, key: &str, value: &mut T) -> bool {
        let kept = self.take::<(T, T)>(key).filter(|(_, after)| after == value);
        kept.map(|(before, _)| *value = before).is_some()
    }

    /// Cuts a value to fit, starting from what it was before any earlier cut.
    pub(super) fn refit<T: Value>(&mut self, key: &str, value: &mut T, fit: impl FnOnce(&mut T)) {
        self.restore(key, value);
        let whole = value.clone();
        fit(value);
        if *value != whole {
            self.note_change(key, whole, value);
        }
    }

    /// Keeps the entries that fit, among them any that were set aside before. `fits` is given each
    /// one's place among them all.
    pub(super) fn retain<T: Value>(
        &mut self,
        key: &str,
        entries: &mut Vec<T>,
        mut fits: impl FnMut(&mut Self, usize, &mut T) -> bool,
    ) {
        for (index, entry) in self.take::<Vec<(usize, T)>>(key).unwrap_or_default() {
            entries.insert(index.min(entries.len()), entry);
        }
        let mut aside = Vec::new();
        for (index, mut entry) in std::mem::take(entries).into_iter().enumerate() {
            match fits(self, index, &mut entry) {
                true => entries.push(entry),
                false => aside.push((index, entry)),
            }
        }
        if !aside.is_empty() {
            self.put(key, aside);
        }
    }
}
