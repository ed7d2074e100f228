//! The means to warn of settings that a material knows, but that have no effect beside its other settings.
//!
//! An effect that the file itself sets to 0 is switched off on purpose, so that effect's other settings pass.

use super::Material;
use crate::files::report::Report;

/// A material that is being checked, and the report that gets the warnings.
pub(in crate::assets) struct Audit<'a> {
    pub material: &'a Material,
    pub report: &'a mut Report,
}

impl<'a> Audit<'a> {
    pub fn new(material: &'a Material, report: &'a mut Report) -> Self {
        Self { material, report }
    }

    /// Whether the material's file or a linked file sets a uniform, a sampler or a flag.
    pub fn is_set(&self, name: &str) -> bool {
        self.material.origin(name).is_some()
    }

    /// Warns of each of `names` that the material's own file sets. `when` completes "has no effect ".
    pub fn warn(&mut self, names: &[&str], when: &str) {
        for name in names {
            if let Some(origin) = self.material.own_origin(name) {
                self.report.warning(origin, format!("`{name}` has no effect {when}"));
            }
        }
    }

    /// Warns of `names`, unless the material sets at least one of the settings that they `need`.
    pub fn warn_without(&mut self, names: &[&str], need: &[&str]) {
        if !need.iter().any(|name| self.is_set(name)) {
            self.warn(names, &format!("without `{}`", need.join("` or `")));
        }
    }
}
