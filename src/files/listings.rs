//! The names in folders, which a search needs wherever a path is not there as it is written.

use std::collections::{BTreeMap, HashMap};
use std::path::{Path, PathBuf};
use std::sync::{Arc, Mutex, PoisonError};

use unicode_normalization::UnicodeNormalization;

/// The folders that one load has listed. Each is listed once, however many names are sought in it. Clones share
/// their listings. The next load starts with none, so that it sees new files.
#[derive(Clone, Default)]
pub(crate) struct Listings(Arc<Mutex<HashMap<PathBuf, Arc<Listing>>>>);

impl Listings {
    /// The entries of `folder`. A folder that cannot be read has none.
    pub(super) fn of(&self, folder: &Path) -> Arc<Listing> {
        let mut listings = self.0.lock().unwrap_or_else(PoisonError::into_inner);
        if let Some(known) = listings.get(folder) {
            return known.clone();
        }
        // Many paths may lead to one folder, such as `west/..` and `east/..`.
        let real_folder = folder.canonicalize().unwrap_or_else(|_| folder.to_owned());
        let listing = listings.entry(real_folder).or_insert_with(|| Arc::new(Listing::read(folder))).clone();
        listings.insert(folder.to_owned(), listing.clone());
        listing
    }
}

/// The names of a folder's entries, by their [`comparable`] forms. Of names that have the same form, the first in
/// alphabetical order is kept.
pub(super) struct Listing(BTreeMap<String, String>);

impl Listing {
    fn read(folder: &Path) -> Self {
        let entries = folder.read_dir().into_iter().flatten().flatten();
        let mut names: Vec<_> = entries.filter_map(|entry| entry.file_name().into_string().ok()).collect();
        names.sort();
        let mut by_form = BTreeMap::new();
        for name in names {
            by_form.entry(comparable(&name)).or_insert(name);
        }
        Self(by_form)
    }

    /// The name of the entry that `name` stands for, in any letter case.
    pub fn real_name(&self, name: &str) -> Option<&str> {
        self.0.get(&comparable(name)).map(String::as_str)
    }

    pub fn names(&self) -> impl Iterator<Item = &str> {
        self.0.values().map(String::as_str)
    }
}

/// A name in lower case, and with its accents composed: macOS stores `é` as two characters where Windows stores one.
fn comparable(name: &str) -> String {
    if name.is_ascii() { name.to_ascii_lowercase() } else { name.to_lowercase().nfc().collect() }
}
