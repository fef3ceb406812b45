//! What the browser has been asked to show.

use std::collections::BTreeMap;

use super::favourites::Favourites;
use super::library::{Entry, USER};
use super::search;

pub(super) const ALL: &str = "All";
pub(super) const FAVOURITES: &str = "Favourites";

#[derive(Clone, Debug, PartialEq)]
pub(super) struct Filter {
    pub(super) search: String,
    /// One of `categories`.
    pub(super) category: String,
    /// A sound must have all of these.
    pub(super) tags: Vec<String>,
}

impl Default for Filter {
    fn default() -> Self {
        Self { search: String::new(), category: ALL.to_owned(), tags: Vec::new() }
    }
}

/// The user's own three, and then the factory's.
pub(super) fn categories(entries: &[Entry]) -> Vec<&str> {
    let named = entries.iter().map(|entry| entry.category.as_str()).filter(|name| *name != USER);
    let mut names: Vec<_> = [ALL, FAVOURITES, USER].into_iter().chain(named).collect();
    names.dedup();
    names
}

impl Filter {
    pub(super) fn is_searching(&self) -> bool {
        self.search.contains(char::is_alphanumeric)
    }

    /// The indices of the entries to show, in order.
    pub(super) fn apply(&self, entries: &[Entry], favourites: &Favourites) -> Vec<usize> {
        let is_in_category = |entry: &Entry| match self.category.as_str() {
            ALL => true,
            FAVOURITES => favourites.has(&entry.origin),
            category => category == entry.category,
        };
        let has_tags = |entry: &Entry| self.tags.iter().all(|tag| entry.tags.contains(tag));
        let mut shown = search::rank(entries, &self.search);
        shown.retain(|&index| is_in_category(&entries[index]) && has_tags(&entries[index]));
        shown
    }

    /// The chosen tags and those of the sounds that are shown, in order, with how many have each.
    pub(super) fn offered_tags<'a>(
        &self,
        shown: impl Iterator<Item = &'a Entry>,
    ) -> BTreeMap<String, usize> {
        let mut counts: BTreeMap<_, _> = self.tags.iter().map(|tag| (tag.clone(), 0)).collect();
        for tag in shown.flat_map(|entry| &entry.tags) {
            *counts.entry(tag.clone()).or_default() += 1;
        }
        counts
    }

    pub(super) fn toggle_tag(&mut self, tag: &str) {
        match self.tags.iter().position(|own| own == tag) {
            Some(index) => _ = self.tags.remove(index),
            None => self.tags.push(tag.to_owned()),
        }
    }
}
