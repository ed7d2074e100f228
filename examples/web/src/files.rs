//! The files that a user has dropped on the page.

use std::borrow::Cow;
use std::collections::{BTreeSet, HashMap};
use std::io;
use std::sync::{Arc, Mutex};

use corrie::FileSource;
use wasm_bindgen::prelude::*;

/// A browser gives a file's name without its folder. So any path finds a file by its last part, in any letter case.
#[wasm_bindgen]
#[derive(Clone, Default)]
pub struct Files {
    /// By name, in lower case.
    contents: HashMap<String, Arc<Vec<u8>>>,
    /// The paths that have led to a file. Clones share them.
    found: Arc<Mutex<BTreeSet<String>>>,
}

#[wasm_bindgen]
impl Files {
    #[wasm_bindgen(constructor)]
    pub fn new() -> Self {
        Self::default()
    }

    /// Replaces any file of the same name.
    pub fn add(&mut self, name: &str, bytes: Vec<u8>) {
        self.contents.insert(key(name), Arc::new(bytes));
    }

    /// The paths by which files were read since the last call.
    #[wasm_bindgen(js_name = takeFound)]
    pub fn take_found(&self) -> Vec<String> {
        self.found
            .lock()
            .map(|mut found| std::mem::take(&mut *found).into_iter().collect())
            .unwrap_or_default()
    }
}

impl Files {
    /// These files, and one more.
    pub(crate) fn with(&self, name: &str, text: &str) -> Self {
        let mut files = self.clone();
        files.add(name, text.into());
        files
    }

    /// Keeps a file that is not the user's out of [`Self::take_found`].
    pub(crate) fn forget_found(&self, path: &str) {
        if let Ok(mut found) = self.found.lock() {
            found.remove(path);
        }
    }
}

impl FileSource for Files {
    fn read(&self, path: &str) -> io::Result<Cow<'_, [u8]>> {
        let bytes = self.contents.get(&key(path)).ok_or(io::ErrorKind::NotFound)?;
        if let Ok(mut found) = self.found.lock() {
            found.insert(path.to_owned());
        }
        Ok(bytes.as_slice().into())
    }
}

fn key(path: &str) -> String {
    path.rsplit(['/', '\\']).next().unwrap_or(path).to_lowercase()
}
