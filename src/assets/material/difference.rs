//! How two versions of a material differ.

use std::sync::Arc;

use super::{Definition, Material, Texture};
use crate::assets::parameters::Affected;

impl Material {
    /// Whether `other` is a clone of this material, and neither has been changed since.
    pub fn is_same_version_as(&self, other: &Self) -> bool {
        Arc::ptr_eq(&self.definition, &other.definition) && Arc::ptr_eq(&self.values, &other.values)
    }

    /// What a renderer has to make again for this material, of all that it made for `old`.
    /// The list may name something twice.
    pub fn affected_since(&self, old: &Self) -> Vec<Affected> {
        if self.is_same_version_as(old) {
            return Vec::new();
        }
        if !Arc::ptr_eq(&self.definition, &old.definition) && !self.definition.draws_like(&old.definition) {
            return Affected::BY_ANY_PARAMETER.to_vec();
        }
        let mut affected = Vec::new();
        for parameter in self.parameters() {
            // Some uniforms mean more when they are written out, even with their default value.
            if self.explicit(&parameter.name) != old.explicit(&parameter.name) {
                match parameter.declared {
                    Some(uniform) => affected.extend(uniform.affected),
                    None => affected.extend(Affected::BY_ANY_PARAMETER),
                }
            }
        }
        affected
    }
}

impl Definition {
    /// Whether the same values give the same picture with both definitions.
    /// A user's shader is always taken to have changed.
    fn draws_like(&self, other: &Self) -> bool {
        self.parameters == other.parameters
            && self.textures == other.textures
            && self.painting_alphas == other.painting_alphas
            && self.flags == other.flags
            && self.layers == other.layers
            && self.shader.is_none()
            && other.shader.is_none()
    }
}

/// Images are compared by identity. A loader keeps an image for as long as its file is unchanged.
impl PartialEq for Texture {
    fn eq(&self, other: &Self) -> bool {
        Arc::ptr_eq(&self.image, &other.image)
            && self.mipmaps == other.mipmaps
            && self.bilinear == other.bilinear
            && self.repeat == other.repeat
    }
}
