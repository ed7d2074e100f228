//! What a mesh is drawn with: the materials in its own file, or one texture from its node's material.

use std::collections::HashSet;
use std::ops::Range;
use std::sync::Arc;

use crate::assets::image::{Image, WHITE};
use crate::assets::material::{Material, Texture};
use crate::assets::mesh::{Emission, Mesh, MeshPart, Piece};
use crate::files::report::Report;
use crate::files::text::Origin;
use crate::world::wrap::Wrap;

/// A mesh with its textures. Two are equal if they have the same mesh and the same overriding texture.
#[derive(Clone, Copy)]
pub(crate) struct MeshMaterial<'a> {
    pub mesh: &'a Arc<Mesh>,
    pub(super) material: &'a Material,
    /// The material's sampler that overrides the mesh's own look.
    pub(super) sampler: &'static str,
    /// Whether the node is a `<Model>`, which blends and glows. A `<Forest>` cuts everything out, and does not glow.
    pub(super) is_model: bool,
}

/// Triangles of a mesh that are drawn alike.
pub(crate) struct DrawnPart<'a> {
    /// A range of the mesh's indices.
    pub indices: Range<usize>,
    pub texture: Texture,
    /// Along u, and along v. It takes the place of the texture's own `repeat`.
    pub wrap: [Wrap; 2],
    /// Empty unless the part is blended.
    pub pieces: &'a [Piece],
    /// Whether the file wants only the front of each face drawn.
    pub is_one_sided: bool,
    /// `None` unless the part glows, and its node can draw that.
    pub emission: Option<DrawnEmission>,
}

/// The light that a part gives off.
pub(crate) struct DrawnEmission {
    /// A factor on the gamma-encoded `texture`. It may be above 1.
    pub factor: [f32; 3],
    pub texture: Texture,
    /// Along u, and along v.
    pub wrap: [Wrap; 2],
}

impl DrawnEmission {
    /// For a part that does not glow, in a shader that serves others which do.
    pub fn black() -> Self {
        Self { factor: [0.0; 3], texture: texture_or_white(None), wrap: Default::default() }
    }

    fn of(emission: &Emission) -> Self {
        let factor = emission.encoded_factor();
        let Some(map) = &emission.map else { return Self { factor, ..Self::black() } };
        let texture = Texture { bilinear: !map.is_nearest, ..texture_or_white(Some(&map.image)) };
        Self { factor, texture, wrap: map.wrap }
    }
}

impl<'a> MeshMaterial<'a> {
    /// The same for each level of detail, finest first. There is at least one.
    pub fn levels(&self) -> impl Iterator<Item = MeshMaterial<'a>> + use<'a> {
        let finest = *self;
        std::iter::once(finest).chain(self.mesh.coarser.iter().map(move |mesh| Self { mesh, ..finest }))
    }

    /// The levels that follow [`Self::levels`] for a node that has no impostors.
    pub fn distant_levels(&self) -> impl Iterator<Item = MeshMaterial<'a>> + use<'a> {
        let finest = *self;
        self.mesh.distant.iter().map(move |mesh| Self { mesh, ..finest })
    }

    /// Whether the node's material file names a texture for the whole mesh.
    pub fn is_overridden(&self) -> bool {
        self.material.origin(self.sampler).is_some()
    }

    /// Whether the mesh is drawn with the colours and textures of its own file.
    pub fn is_own(&self) -> bool {
        !self.mesh.parts.is_empty() && !self.is_overridden()
    }

    /// Whether any of the materials that the mesh is drawn with asks for blending.
    pub fn is_see_through(&self) -> bool {
        self.mesh.parts.iter().any(|part| part.surface.is_blended()) && self.is_own()
    }

    /// Whether the mesh's own file asks for emission, in any level of detail.
    pub fn has_emission(&self) -> bool {
        self.levels().flat_map(|level| &level.mesh.parts).any(|part| part.surface.emission.is_some())
    }

    /// Whether the node draws the emission that its mesh may have.
    pub fn draws_emission(&self) -> bool {
        self.is_model && self.is_own()
    }

    /// There is at least one.
    pub fn parts(&self) -> Vec<DrawnPart<'a>> {
        if self.is_own() {
            let drawn = |MeshPart { indices, surface, pieces }: &'a MeshPart| DrawnPart {
                indices: indices.clone(),
                texture: Texture { bilinear: !surface.is_nearest, ..texture_or_white(surface.map.as_ref()) },
                wrap: surface.wrap,
                pieces,
                is_one_sided: surface.is_one_sided,
                emission: surface.emission.as_ref().filter(|_| self.draws_emission()).map(DrawnEmission::of),
            };
            return self.mesh.parts.iter().map(drawn).collect();
        }
        let texture = self.material.texture(self.sampler).cloned().unwrap_or_else(|| texture_or_white(None));
        let wrap = [if texture.repeat { Wrap::Repeat } else { Wrap::Clamp }; 2];
        vec![DrawnPart {
            indices: 0..self.mesh.indices.len(),
            texture,
            wrap,
            pieces: &[],
            is_one_sided: false,
            emission: None,
        }]
    }
}

fn texture_or_white(image: Option<&Arc<Image>>) -> Texture {
    let image = Arc::clone(image.unwrap_or_else(|| &WHITE));
    Texture { image, mipmaps: true, bilinear: true, repeat: true }
}

impl PartialEq for MeshMaterial<'_> {
    fn eq(&self, other: &Self) -> bool {
        Arc::ptr_eq(self.mesh, other.mesh)
            && self.material.texture(self.sampler) == other.material.texture(other.sampler)
    }
}

/// Reports what is wrong with each model file, and what is left out of it. `uses` are the nodes that draw a mesh.
/// However many name one file, each of its findings is reported once, at the first node that it concerns.
pub(super) fn report_findings(uses: &[(MeshMaterial, &Origin)], report: &mut Report) {
    let is_cut_out_instead =
        |used: &MeshMaterial| !used.is_model && used.levels().any(|level| level.is_see_through());
    let unblended = uses.iter().filter(|(used, _)| is_cut_out_instead(used));
    let unblended: HashSet<_> = unblended.map(|(used, _)| Arc::as_ptr(used.mesh)).collect();
    let mut warned_of = HashSet::new();
    let mut warned_of_emission = HashSet::new();
    let mut noted = HashSet::new();
    for (used, node) in uses {
        let address = Arc::as_ptr(used.mesh);
        if !used.is_overridden() && warned_of.insert(address) {
            for warning in &used.mesh.warnings {
                report.warning(node, warning);
            }
        }
        if !used.draws_emission() && used.has_emission() && warned_of_emission.insert(address) {
            if used.is_model {
                let sampler = used.sampler;
                report
                    .note(node, format!("the mesh does not glow, since `{sampler}` replaces its materials"));
            } else {
                let message = "the mesh's emission is ignored in a `<Forest>`";
                report.warning_with_help(node, message, "place it as a `<Model>` to make it glow");
            }
        }
        if noted.insert(address) {
            let mut left_out: Vec<_> = used.mesh.left_out.iter().map(String::as_str).collect();
            if unblended.contains(&address) {
                left_out.push("blending in a `<Forest>`");
            }
            if !left_out.is_empty() {
                report.note(node, format!("the mesh is drawn without: {}", left_out.join(", ")));
            }
        }
    }
}
