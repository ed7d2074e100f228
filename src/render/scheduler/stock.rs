//! The results of one kind of slow work. While a new result is being made, an older one stands in for it.

use std::sync::Arc;

use super::work::{Owed, Task, Urgency, Work};

/// All the inputs of a piece of slow work. Equal recipes give the same result.
pub(in crate::render) trait Recipe: PartialEq {
    const TASK: Task;

    /// How badly the result of `wanted` is needed while only the result of this other recipe is at hand.
    fn urgency_of(&self, wanted: &Self) -> Urgency;
}

struct Made<R, V> {
    recipe: Arc<R>,
    value: V,
}

struct Entry<R, V> {
    wanted: Arc<R>,
    made: Option<Made<R, V>>,
    /// `None` once the wanted result is at hand.
    urgency: Option<Urgency>,
}

impl<R: Recipe, V> Entry<R, V> {
    /// What `urgency` would be with the result of `recipe` at hand.
    fn urgency_with(&self, recipe: &Arc<R>) -> Option<Urgency> {
        let is_wanted = Arc::ptr_eq(recipe, &self.wanted) || *recipe == self.wanted;
        (!is_wanted).then(|| recipe.urgency_of(&self.wanted))
    }

    fn has_use_for(&self, recipe: &Arc<R>) -> bool {
        self.urgency.is_some() && self.urgency_with(recipe) != Some(Urgency::Missing)
    }

    fn accept(&mut self, recipe: &Arc<R>, value: V) {
        self.urgency = self.urgency_with(recipe);
        self.made = Some(Made { recipe: recipe.clone(), value });
    }
}

/// One value `V` for each distinct recipe `R` that is wanted. Values must be cheap to clone.
pub(in crate::render) struct Stock<R, V> {
    entries: Vec<Entry<R, V>>,
}

impl<R, V> Default for Stock<R, V> {
    fn default() -> Self {
        Self { entries: Vec::new() }
    }
}

impl<R, V: Clone> Clone for Stock<R, V> {
    fn clone(&self) -> Self {
        let clone_made = |made: &Made<R, V>| Made { recipe: made.recipe.clone(), value: made.value.clone() };
        let clone_entry = |entry: &Entry<R, V>| Entry {
            wanted: entry.wanted.clone(),
            made: entry.made.as_ref().map(clone_made),
            urgency: entry.urgency,
        };
        Self { entries: self.entries.iter().map(clone_entry).collect() }
    }
}

impl<R: Recipe, V: Clone> Stock<R, V> {
    /// Replaces all that is wanted. Values at hand are kept where they are right or can stand in.
    pub fn want(&mut self, recipes: impl IntoIterator<Item = R>) {
        let earlier = std::mem::take(&mut self.entries);
        for recipe in recipes {
            if self.entries.iter().any(|entry| *entry.wanted == recipe) {
                continue;
            }
            let mut entry = Entry { wanted: Arc::new(recipe), made: None, urgency: Some(Urgency::Missing) };
            for made in earlier.iter().filter_map(|earlier| earlier.made.as_ref()) {
                if entry.has_use_for(&made.recipe) {
                    entry.accept(&made.recipe, made.value.clone());
                }
            }
            self.entries.push(entry);
        }
    }

    pub fn owed(&self) -> impl Iterator<Item = Owed> {
        let owed = |(number, entry): (usize, &Entry<R, V>)| {
            Some(Owed { work: Work { task: R::TASK, number }, urgency: entry.urgency? })
        };
        self.entries.iter().enumerate().filter_map(owed)
    }

    /// The recipe for a `Work::number`.
    pub fn wanted(&self, number: usize) -> Arc<R> {
        self.entries[number].wanted.clone()
    }

    /// Whether the result of a recipe would be of any use. The scene may have moved on while it was being made.
    pub fn has_use_for(&self, recipe: &Arc<R>) -> bool {
        self.entries.iter().any(|entry| entry.has_use_for(recipe))
    }

    /// Takes the result of a recipe, wherever that is of use.
    pub fn deliver(&mut self, recipe: &Arc<R>, value: &V) {
        for entry in self.entries.iter_mut().filter(|entry| entry.has_use_for(recipe)) {
            entry.accept(recipe, value.clone());
        }
    }

    /// The value, or its stand-in, for the first wanted recipe that `is_sought`.
    pub fn get(&self, is_sought: impl Fn(&R) -> bool) -> Option<&V> {
        let entry = self.entries.iter().find(|entry| is_sought(&entry.wanted))?;
        entry.made.as_ref().map(|made| &made.value)
    }

    pub fn get_mut(&mut self, is_sought: impl Fn(&R) -> bool) -> Option<&mut V> {
        let entry = self.entries.iter_mut().find(|entry| is_sought(&entry.wanted))?;
        entry.made.as_mut().map(|made| &mut made.value)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// Any number can stand in for another with the same tens.
    #[derive(PartialEq)]
    struct Number(u32);

    impl Recipe for Number {
        const TASK: Task = Task::PackLayer;

        fn urgency_of(&self, wanted: &Self) -> Urgency {
            if self.0 / 10 == wanted.0 / 10 { Urgency::Outdated } else { Urgency::Missing }
        }
    }

    fn urgencies(stock: &Stock<Number, u32>) -> Vec<Urgency> {
        stock.owed().map(|owed| owed.urgency).collect()
    }

    #[test]
    fn an_older_value_stands_in_until_the_wanted_one_comes_and_a_late_one_does_not_replace_that() {
        let mut stock = Stock::default();
        stock.want([11, 11, 25].map(Number));
        assert_eq!(urgencies(&stock), [Urgency::Missing; 2]);
        stock.deliver(&stock.wanted(0), &11);
        stock.deliver(&stock.wanted(1), &25);
        assert_eq!(urgencies(&stock), []);

        stock.want([12, 25, 30].map(Number));
        assert_eq!(urgencies(&stock), [Urgency::Outdated, Urgency::Missing]);
        assert_eq!(stock.get(|wanted| wanted.0 == 12), Some(&11));
        let abandoned = stock.wanted(0);

        stock.want([Number(11)]);
        assert_eq!(urgencies(&stock), []);
        assert!(!stock.has_use_for(&abandoned));
        stock.deliver(&abandoned, &12);
        assert_eq!(stock.get(|_| true), Some(&11));
    }
}
