//! Reads a material's base colour, its texture, its emission and what its alpha does.

use std::collections::{HashMap, HashSet};
use std::path::Path;
use std::sync::Arc;

use super::buffers::{Buffers, Uri};
use super::document::{self, BaseColour, Material, Whole, item};
use super::uv_layout::UvLayout;
use crate::assets::image::{Image, TextureUsage, to_srgb};
use crate::assets::mesh::Neighbours;
use crate::assets::mesh::emission::{Emission, EmissionMap};
use crate::assets::mesh::primitive::{Primitive, check_textures};
use crate::assets::mesh::surface::{AlphaMode, Surface, Wrap};

// OpenGL's constants, as samplers use them.
const NEAREST: usize = 9728;
const CLAMP_TO_EDGE: usize = 33071;
const MIRRORED_REPEAT: usize = 33648;
/// glTF's default for `alphaCutoff`.
const DEFAULT_CUTOFF: f32 = 0.5;
/// The opacity of glass that lets all light through. Real glass shows by its reflections, which are not drawn.
const CLEAR_GLASS_OPACITY: f32 = 0.25;

/// All that is used of a material.
#[derive(Clone)]
pub(super) struct Look {
    surface: Surface,
    /// Multiplies the vertices' colours, in linear light.
    colour: [f32; 3],
    opacity: f32,
    /// Whether the vertices' own alpha multiplies `opacity`.
    uses_vertex_alpha: bool,
    pub uv_layout: UvLayout,
    /// `None` unless the emission has a map.
    pub emission_uv_layout: Option<UvLayout>,
}

impl Look {
    /// A primitive with this look, but with no shape or texture coordinates yet. `colours` are the file's, and may be
    /// empty.
    pub fn painted(self, mut colours: Vec<[f32; 4]>, vertex_count: usize) -> Primitive {
        // A vertex with no colour of its own is white, so that it takes the material's.
        colours.resize(vertex_count, [1.0; 4]);
        let encoded = |own: &[f32; 4]| [0, 1, 2].map(|channel| to_srgb(own[channel] * self.colour[channel]));
        let opacity = |&[.., alpha]: &[f32; 4]| {
            if self.uses_vertex_alpha { alpha * self.opacity } else { self.opacity }
        };
        Primitive {
            opacities: colours.iter().map(opacity).collect(),
            colours: colours.iter().map(encoded).collect(),
            surface: self.surface,
            ..Primitive::default()
        }
    }
}

/// Reads each material and each image of a file once, when a primitive first uses it.
pub(super) struct Materials<'a> {
    buffers: &'a Buffers<'a>,
    neighbours: &'a Neighbours<'a>,
    /// By the material's index. `None` stands for glTF's default material.
    looks: HashMap<Option<Whole>, Look>,
    /// By the image's index.
    images: HashMap<Whole, Result<Arc<Image>, String>>,
    /// The images that have an alpha, as the materials that ignore it use them.
    opaque_images: HashMap<Whole, Result<Arc<Image>, String>>,
    /// Those of `images` that have no alpha, and so serve any material.
    without_alpha: HashSet<Whole>,
    /// How many images have been copied, to give glass another alpha.
    copied_images: usize,
}

impl<'a> Materials<'a> {
    pub fn new(buffers: &'a Buffers<'a>, neighbours: &'a Neighbours<'a>) -> Self {
        Self {
            buffers,
            neighbours,
            looks: HashMap::new(),
            images: HashMap::new(),
            opaque_images: HashMap::new(),
            without_alpha: HashSet::new(),
            copied_images: 0,
        }
    }

    pub fn look(&mut self, index: Option<Whole>) -> Result<Look, String> {
        if let Some(known) = self.looks.get(&index) {
            return Ok(known.clone());
        }
        let document = self.buffers.document;
        let material = index.map(|index| item(&document.materials, "materials", index)).transpose()?;
        let look = self.read(material.unwrap_or(&Material::default()))?;
        check_textures(self.image_count() + self.copied_images)?;
        self.looks.insert(index, look.clone());
        Ok(look)
    }

    fn read(&mut self, material: &Material) -> Result<Look, String> {
        let plain = BaseColour::default();
        let glossy = material.extensions.specular_glossiness.as_deref();
        let base = glossy.or(material.pbr_metallic_roughness.as_deref()).unwrap_or(&plain);
        self.record_left_out(material, base);
        let alpha_mode = match material.alpha_mode.as_deref() {
            None | Some("OPAQUE") => AlphaMode::Opaque,
            Some("MASK") => AlphaMode::Cutout { cutoff: material.alpha_cutoff.unwrap_or(DEFAULT_CUTOFF) },
            Some("BLEND") => AlphaMode::Blend,
            Some(other) => return Err(format!("its material has the unknown `alphaMode` {other:?}")),
        };
        let info = base.texture.as_ref();
        let ignores_alpha = matches!(alpha_mode, AlphaMode::Opaque | AlphaMode::Cutout { cutoff: ..=0.0 });
        let textured = info
            .and_then(|info| self.neighbours.optional("a texture", self.surface(info.index, ignores_alpha)));
        let emission = self.emission(material);
        let emission_info = material.emissive_texture.as_ref().filter(|_| emission.is_some());
        let [red, green, blue, alpha] = base.factor.unwrap_or([1.0; 4]);
        let look = Look {
            surface: Surface {
                alpha_mode,
                is_one_sided: !material.double_sided,
                emission,
                ..textured.unwrap_or_default()
            },
            colour: [red, green, blue],
            opacity: alpha,
            uses_vertex_alpha: true,
            uv_layout: info.map(UvLayout::of).unwrap_or_default(),
            emission_uv_layout: emission_info.map(UvLayout::of),
        };
        Ok(match &material.extensions.transmission {
            Some(glass) if glass.transmission_texture.is_some() => {
                // The factor alone would turn the frame to glass, along with the panes.
                self.neighbours.leave_out("transmission maps");
                look
            }
            Some(glass) if glass.transmission_factor > 0.0 => self.glazed(look, glass.transmission_factor),
            _ => look,
        })
    }

    /// `None` also where the map cannot be read, since the factor alone would light up a whole house for its windows.
    fn emission(&mut self, material: &Material) -> Option<Emission> {
        let strength = material.extensions.emission.as_ref().and_then(|extension| extension.strength);
        let mut emission = Emission::new(material.emissive_factor, strength.unwrap_or(1.0))?;
        if let Some(info) = &material.emissive_texture {
            let Surface { map, wrap, is_nearest, .. } =
                self.neighbours.optional("its emission", self.surface(info.index, true))?;
            emission.map = Some(EmissionMap { image: map?, wrap, is_nearest });
        }
        Some(emission)
    }

    fn record_left_out(&self, material: &Material, base: &BaseColour) {
        for (is_there, what) in [
            (material.normal_texture.is_some(), "normal maps"),
            (material.occlusion_texture.is_some(), "occlusion maps"),
            (base.gloss_texture.is_some(), "maps of gloss and metal"),
            (material.extensions.levels.is_some(), "the coarser materials of `MSFT_lod`"),
        ] {
            if is_there {
                self.neighbours.leave_out(what);
            }
        }
    }

    /// Stands in for `KHR_materials_transmission` with blending. The material's own alpha still says where there is
    /// glass at all.
    fn glazed(&mut self, mut look: Look, transmission: f32) -> Look {
        // Blending dims an emission, and transmission does not. So a pane is as opaque as it is bright, at the least.
        let even_emission = look.surface.emission.as_ref().filter(|emission| emission.map.is_none());
        let least_opacity = even_emission.map_or(0.0, |emission| to_srgb(emission.brightness()).min(1.0));
        let glass_opacity = (1.0 - transmission.min(1.0) * (1.0 - CLEAR_GLASS_OPACITY)).max(least_opacity);
        let cutoff = match std::mem::replace(&mut look.surface.alpha_mode, AlphaMode::Blend) {
            AlphaMode::Blend => return Look { opacity: look.opacity * glass_opacity, ..look },
            AlphaMode::Opaque => 0.0,
            AlphaMode::Cutout { cutoff } => cutoff,
        };
        let shows = |alpha: u8| f32::from(alpha) / 255.0 * look.opacity >= cutoff;
        let opacity = if shows(u8::MAX) { glass_opacity } else { 0.0 };
        if let Some(map) = look.surface.map.as_mut().filter(|map| map.has_alpha()) {
            *map = Arc::new(map.with_alpha(|alpha| if shows(alpha) { u8::MAX } else { 0 }));
            self.copied_images += 1;
        }
        Look { opacity, uses_vertex_alpha: false, ..look }
    }

    /// A surface with the image and the sampler of a texture.
    fn surface(&mut self, texture_index: Whole, ignores_alpha: bool) -> Result<Surface, String> {
        let document = self.buffers.document;
        let texture = item(&document.textures, "textures", texture_index)?;
        let sampler = texture.sampler.map(|index| item(&document.samplers, "samplers", index)).transpose()?;
        let default_sampler = document::Sampler::default();
        let sampler = sampler.unwrap_or(&default_sampler);
        let wrap = |mode: Option<Whole>| match mode {
            Some(Whole(CLAMP_TO_EDGE)) => Wrap::Clamp,
            Some(Whole(MIRRORED_REPEAT)) => Wrap::Mirror,
            _ => Wrap::Repeat,
        };
        Ok(Surface {
            map: Some(self.first_readable_image(texture, texture_index, ignores_alpha)?),
            wrap: [sampler.wrap_s, sampler.wrap_t].map(wrap),
            is_nearest: sampler.mag_filter == Some(Whole(NEAREST)),
            ..Surface::default()
        })
    }

    /// A texture can offer its picture in several formats. Its own `source`, a PNG or a JPEG, is tried first.
    fn first_readable_image(
        &mut self,
        texture: &document::Texture,
        index: Whole,
        ignores_alpha: bool,
    ) -> Result<Arc<Image>, String> {
        let others = texture.extensions.values().filter_map(|extension| extension["source"].as_f64());
        let mut first_fault = None;
        for source in texture.source.into_iter().chain(others.map(|source| Whole(source as usize))) {
            match self.image(source, ignores_alpha) {
                Ok(image) => return Ok(image),
                Err(cause) => _ = first_fault.get_or_insert(cause),
            }
        }
        Err(first_fault.unwrap_or_else(|| format!("`textures[{index}]` names no image")))
    }

    /// An image as the mesh keeps it. An alpha that is to be ignored goes before the image is shrunk, since it would
    /// weight the colours.
    fn image(&mut self, index: Whole, ignores_alpha: bool) -> Result<Arc<Image>, String> {
        let needs_own = ignores_alpha && !self.without_alpha.contains(&index);
        if let Some(known) = if needs_own { self.opaque_images.get(&index) } else { self.images.get(&index) }
        {
            return known.clone();
        }
        check_textures(self.image_count())?;
        let mut decoded = self.decode(index);
        let mut list = &mut self.images;
        match &mut decoded {
            Ok(image) if image.has_alpha() => {
                if ignores_alpha {
                    image.change_alpha(|_| u8::MAX);
                    list = &mut self.opaque_images;
                }
            }
            _ => _ = self.without_alpha.insert(index),
        }
        let keep = |image| self.neighbours.textures.keep(image, self.neighbours.file);
        let kept = decoded.and_then(keep).map(Arc::new);
        list.insert(index, kept.clone());
        kept
    }

    /// How many of the file's images have been read, in either way.
    fn image_count(&self) -> usize {
        self.images.len() + self.opaque_images.keys().filter(|index| !self.images.contains_key(index)).count()
    }

    fn decode(&self, index: Whole) -> Result<Image, String> {
        let image = item(&self.buffers.document.images, "images", index)?;
        let at_place = |cause: String| format!("`images[{index}]`: {cause}");
        let decode = |bytes: &[u8]| Image::decode(Path::new(""), bytes, TextureUsage::Colour);
        match (image.buffer_view, &image.uri) {
            (Some(view), _) => self.buffers.view(view).and_then(decode).map_err(at_place),
            (None, Some(uri)) => match Uri::parse(uri).map_err(at_place)? {
                Uri::Data(bytes) => decode(&bytes).map_err(at_place),
                Uri::Path(path) => self.neighbours.image(&path, self.neighbours.file),
            },
            (None, None) => Err(format!("`images[{index}]` has neither a `uri` nor a `bufferView`")),
        }
    }
}
