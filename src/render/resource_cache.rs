//! Whatever is expensive to make, shared between a scene and its next version.
//!
//! A new scene is prepared while the old one still lives, so all that they have in common is found here,
//! and a failure leaves the old one whole.

use std::any::Any;
use std::rc::{Rc, Weak};
use std::sync::Arc;

use super::shaders::Shader;
use crate::Error;
use crate::gl::{Gpu, Program};

/// A key that is equal only to the very same allocation.
pub(super) struct Same<T: ?Sized>(pub Arc<T>);

impl<T: ?Sized> PartialEq for Same<T> {
    fn eq(&self, other: &Self) -> bool {
        Arc::ptr_eq(&self.0, &other.0)
    }
}

/// A key for something that came from the cache.
pub(super) struct Made<T>(pub Rc<T>);

impl<T> PartialEq for Made<T> {
    fn eq(&self, other: &Self) -> bool {
        Rc::ptr_eq(&self.0, &other.0)
    }
}

pub(super) struct ResourceCache {
    pub gpu: Gpu,
    /// Kept for good: there are few, and a change of quality should not compile them again.
    programs: Vec<(&'static Shader, Vec<&'static str>, Rc<Program>)>,
    entries: Vec<(Box<dyn Any>, Weak<dyn Any>)>,
}

impl ResourceCache {
    pub fn new(gpu: Gpu) -> Self {
        Self { gpu, programs: Vec::new(), entries: Vec::new() }
    }

    /// The shader with those of the options that are true.
    pub fn program(
        &mut self,
        shader: &'static Shader,
        options: &[(&'static str, bool)],
    ) -> Result<Rc<Program>, Error> {
        let options: Vec<_> = options.iter().filter(|(_, on)| *on).map(|(name, _)| *name).collect();
        if let Some((.., program)) =
            self.programs.iter().find(|known| known.0 == shader && known.1 == options)
        {
            return Ok(program.clone());
        }
        let program = Rc::new(shader.compile(&self.gpu, &options)?);
        self.programs.push((shader, options, program.clone()));
        Ok(program)
    }

    /// The `V` that was made for an equal `key` if something still holds it, or else a new one.
    pub fn share<K: PartialEq + 'static, V: 'static>(
        &mut self,
        key: K,
        make: impl FnOnce(&mut Self, &K) -> Result<V, Error>,
    ) -> Result<Rc<V>, Error> {
        let mut equal = self.entries.iter().filter(|(known, _)| known.downcast_ref() == Some(&key));
        if let Some(value) = equal.find_map(|(_, value)| value.upgrade()?.downcast().ok()) {
            return Ok(value);
        }
        let value = Rc::new(make(self, &key)?);
        self.entries.push((Box::new(key), Rc::downgrade(&value) as Weak<dyn Any>));
        Ok(value)
    }

    /// Lets go of the keys of what nothing holds any more. A key may itself hold a value.
    pub fn tidy(&mut self) {
        while let Some(at) = self.entries.iter().position(|(_, value)| value.strong_count() == 0) {
            self.entries.swap_remove(at);
        }
    }
}
