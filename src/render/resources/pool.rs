//! Shares what several nodes, or several versions of a scene, would each make in the same way.

use std::rc::{Rc, Weak};
use std::sync::Arc;

use crate::Error;

/// A key that is equal only to the very same allocation.
pub(in crate::render) struct Same<T: ?Sized>(pub Arc<T>);

impl<T: ?Sized> PartialEq for Same<T> {
    fn eq(&self, other: &Self) -> bool {
        Arc::ptr_eq(&self.0, &other.0)
    }
}

struct Entry<K, V> {
    key: K,
    value: Weak<V>,
}

/// Finds values by their keys for as long as something else keeps them alive.
pub(in crate::render) struct Pool<K, V> {
    entries: Vec<Entry<K, V>>,
}

impl<K: PartialEq, V> Pool<K, V> {
    pub(super) fn new() -> Self {
        Self { entries: Vec::new() }
    }

    /// The living value that was made for an equal `key`, or else a new one.
    pub fn share(&mut self, key: K, make: impl FnOnce(&K) -> Result<V, Error>) -> Result<Rc<V>, Error> {
        let mut alike = self.entries.iter().filter(|entry| entry.key == key);
        if let Some(value) = alike.find_map(|entry| entry.value.upgrade()) {
            return Ok(value);
        }
        let value = Rc::new(make(&key)?);
        self.entries.push(Entry { key, value: Rc::downgrade(&value) });
        Ok(value)
    }

    /// Lets go of the keys of values that are gone. A key may hold a whole image.
    pub(super) fn tidy(&mut self) {
        self.entries.retain(|entry| entry.value.strong_count() > 0);
    }
}
