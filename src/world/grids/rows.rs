//! A grid whose copies share every row that they have not changed.

use std::sync::Arc;

#[derive(Debug, Clone)]
pub(crate) struct Rows<T> {
    columns: usize,
    original: Arc<Vec<T>>,
    /// Empty until the first change.
    changed: Vec<Option<Arc<[T]>>>,
}

impl<T: Clone> Rows<T> {
    /// `values` are whole rows.
    pub fn new(values: Vec<T>, columns: usize) -> Self {
        Self { columns, original: Arc::new(values), changed: Vec::new() }
    }

    #[inline]
    pub fn row(&self, row: usize) -> &[T] {
        match self.changed.get(row) {
            Some(Some(changed)) => changed,
            _ => &self.original[row * self.columns..][..self.columns],
        }
    }

    pub fn row_mut(&mut self, row: usize) -> &mut [T] {
        self.changed.resize(self.original.len() / self.columns, None);
        let original = &self.original[row * self.columns..][..self.columns];
        Arc::make_mut(self.changed[row].get_or_insert_with(|| original.into()))
    }

    /// Row by row.
    pub fn iter(&self) -> impl Iterator<Item = &T> {
        (0..self.original.len() / self.columns).flat_map(|row| self.row(row))
    }
}

impl<T: Clone + PartialEq> PartialEq for Rows<T> {
    fn eq(&self, other: &Self) -> bool {
        self.columns == other.columns && self.iter().eq(other.iter())
    }
}
