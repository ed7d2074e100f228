//! The programs and textures of `material.glsl` for one material. `tile_shader.rs` sets their uniforms.

use std::rc::Rc;
use std::sync::{Arc, LazyLock};

use nalgebra::Vector3;

use super::canopy::Canopy;
use super::fade::Fade;
use super::gloss::Gloss;
use super::inputs::TerrainInputs;
use super::layer::{self, Layer, LayerSource, Scales};
use super::material_variants::{Target, Variant, VariantPrograms};
use super::surroundings::LayerSurroundings;
use crate::Error;
use crate::assets::{Image, Material};
use crate::gl::Texture;
use crate::render::images::Content;
use crate::render::passing_shade::PassingShadeOptions;
use crate::render::resources::{SharedProgram, Uploader};
use crate::render::{DebugView, shaders};
use crate::world::heights::mosaic::MosaicTile;
use crate::world::layer_sampler::LayerRules;
use crate::world::layers::LayerSet;

/// The least width of one repeat of a map, in local units. The width is divided by.
const LEAST_SIZE: f32 = 1e-3;

/// The normal map of a layer that has none.
static FLAT_NORMALS: LazyLock<Arc<Image>> =
    LazyLock::new(|| Arc::new(Image::new([1, 1], vec![128, 128, 255, 255])));

/// What a landscape asks of the programs of all its materials.
#[derive(Clone, Copy, PartialEq)]
pub(super) struct MaterialOptions {
    target: Target,
    debug_view: DebugView,
    has_light_map: bool,
    has_tree_shadows: bool,
    has_occluders: bool,
    has_canopy: bool,
    /// Whether there is a canopy for layers to mind.
    has_crown_cover: bool,
    /// Whether there is water for layers to mind.
    has_shores: bool,
    /// Whether edits have painted anywhere.
    has_paint: bool,
    pub is_hazy: bool,
    /// Whether any of the materials has gloss.
    pub is_glossy: bool,
    pub passing_shade: PassingShadeOptions,
}

impl MaterialOptions {
    /// `None` where a user's shader takes the built-in material's place.
    pub fn of(inputs: &TerrainInputs) -> Option<Self> {
        let surroundings = LayerSurroundings::of(inputs);
        Some(Self {
            target: inputs.target()?,
            debug_view: inputs.setup.debug_view,
            has_light_map: inputs.light.light_map.is_some(),
            has_tree_shadows: inputs.light.near_trees().is_some(),
            has_occluders: inputs.light.occluders().is_some(),
            has_canopy: inputs.canopy().is_some(),
            has_crown_cover: surroundings.crown_cover.is_some(),
            has_shores: surroundings.waters.is_some(),
            has_paint: !inputs.ground().paint.is_empty(),
            is_hazy: inputs.is_hazy(),
            is_glossy: inputs.is_glossy(),
            passing_shade: inputs.preset.passing_shade,
        })
    }
}

/// A material's textures. A texture that is absent has no effect.
pub(super) struct Textures {
    /// An array of the layers' colours.
    pub albedo: Rc<Texture>,
    /// An array of the layers' normal maps, and then of the roughness maps that are in use.
    pub bumps: Option<Rc<Texture>>,
    /// One coarse normal map for distant ground.
    pub relief: Option<Rc<Texture>>,
    /// Noise that varies the colour, and frays the layers' borders, the canopy and a wet shore.
    pub variation: Option<Rc<Texture>>,
    /// A picture that is draped once over each tile.
    pub colour_map: Option<Rc<Texture>>,
    /// The splat maps of the first four layers, and of the last four.
    pub splats: [Option<Rc<Texture>>; 2],
    /// The grain of far woods.
    pub crowns: Option<Rc<Texture>>,
}

impl Textures {
    fn upload(
        uploader: &mut Uploader,
        material: &Material,
        rules: &LayerRules,
        layers: &[Layer],
        gloss: &Gloss,
        has_canopy: bool,
    ) -> Result<Self, Error> {
        const NORMALS: Content = Content::Normals { flip_green: false };
        let colours = layers.iter().map(|layer| (layer.albedo.clone(), Content::Albedo));
        let mut textures = Self {
            albedo: uploader.array(colours.collect())?,
            bumps: None,
            relief: None,
            variation: None,
            colour_map: None,
            splats: [None, None],
            crowns: None,
        };
        if layers.iter().any(|layer| layer.normal_map.is_some()) || !gloss.roughness_maps.is_empty() {
            let normals = layers.iter().map(|layer| match &layer.normal_map {
                Some(image) => (image.clone() as _, Content::Normals { flip_green: layer.flips_green }),
                None => (FLAT_NORMALS.clone() as _, NORMALS),
            });
            let roughness = gloss.roughness_maps.iter().map(|image| (image.clone() as _, NORMALS));
            textures.bumps = Some(uploader.array(normals.chain(roughness).collect())?);
        }
        if material.number("reliefStrength") != 0.0 {
            textures.relief = Some(uploader.required(material, "reliefMap", NORMALS)?);
        }
        if rules.noise.is_some() || rules.layers.minds_canopy() || gloss.wet_shore.is_some() {
            textures.variation = Some(uploader.required(material, "variationMap", Content::Colour)?);
        }
        if let Some(map) = material.texture("colorMap") {
            textures.colour_map = Some(uploader.clamped(map, Content::Colour)?);
        }
        for (splat, name) in textures.splats.iter_mut().zip(["splatMap", "splatMap2"]) {
            if let Some(map) = material.texture(name) {
                let content =
                    if material.alpha_paints(name) { Content::Colour } else { Content::OpaquePaint };
                *splat = Some(uploader.clamped(map, content)?);
            }
        }
        if has_canopy {
            textures.crowns = Some(Canopy::crowns(uploader.resources)?);
        }
        Ok(textures)
    }

    fn has_splats(&self) -> bool {
        self.splats.iter().any(Option::is_some)
    }

    /// How many of the textures belong to no layer.
    fn count_beside_layers(&self) -> usize {
        let [first_splat, second_splat] = &self.splats;
        let all = [&self.relief, &self.variation, &self.colour_map, first_splat, second_splat, &self.crowns];
        all.into_iter().flatten().count()
    }
}

/// What one material is drawn with, whatever its ground and its light.
pub(super) struct MaterialShader {
    pub material: Material,
    pub programs: VariantPrograms,
    /// The program of `previews.rs`. It is present where there are pages.
    pub preview: Option<SharedProgram>,
    pub textures: Textures,
    pub layer_set: LayerSet,
    pub layers: Vec<Layer>,
    pub gloss: Gloss,
    /// Whether the shader reads both the variation and the fraying of the canopy from the variation map.
    reads_noise_twice: bool,
    has_light_map: bool,
    /// How often a map that is stretched with the terrain repeats along each axis, for each repeat along x.
    pub fitted_stretch: Vector3<f32>,
    pub scales: Scales,
    /// The fade from the near to the normal scale.
    pub near_fade: Fade,
    /// The fade from the normal to the far scale.
    pub far_fade: Fade,
    /// The fade from the layers' normal maps to the relief map.
    pub normal_fade: Fade,
    /// Those of the three fades that make any difference to this material.
    pub fades_in_use: Vec<Fade>,
    /// The width of one repeat of the relief map, in local units.
    pub relief_size: f32,
    /// The width of one repeat of the variation map, in local units.
    pub variation_size: f32,
}

impl MaterialShader {
    /// The shader for one of the mosaic's tiles. It also serves other tiles of the same size and material.
    pub fn new(
        uploader: &mut Uploader,
        inputs: &TerrainInputs,
        tile: &MosaicTile,
        options: MaterialOptions,
    ) -> Result<Self, Error> {
        let material = &inputs.scene.description.terrains[tile.terrain].material;
        let rules = inputs.scene.layer_rules(tile);
        let shows_weights = options.debug_view == DebugView::Weights;
        let shows_gloss = options.debug_view == DebugView::Gloss;
        let needs_gloss = options.is_glossy || shows_gloss;
        let layer_set = layer::at_least_one(rules.layers.clone());
        let source = LayerSource {
            material,
            set: &layer_set,
            packed_layers: inputs.packed_layers,
            tile_size: tile.size,
            shows_weights,
        };
        let mut layers = source.layers();
        let gloss = Gloss::new(material, &layer_set, &layers, needs_gloss, options.has_shores);
        let textures = Textures::upload(uploader, material, &rules, &layers, &gloss, options.has_canopy)?;
        let has_relief = textures.bumps.is_some() || textures.relief.is_some();
        for layer in &mut layers {
            layer.set_array_size(textures.albedo.spec.size);
        }
        let defines = [
            ("OVER_FOUR_LAYERS", layers.len() > 4),
            ("FITTED_LAYERS", layers.iter().any(|layer| layer.is_fitted)),
            ("SIZED_LAYERS", layers.iter().any(|layer| !layer.is_fitted)),
            ("TENTS", layer_set.tents),
            ("SHARP_BLEND", layer_set.sharpness != 1.0),
            ("SHARP_PLANES", material.number("projectionSharpness") > 0.0),
            ("HEIGHT_BLEND", layers.iter().any(|layer| layer.blends_by_height)),
            ("DETILING", layers.iter().any(|layer| layer.is_detiled)),
            ("RELIEF", textures.relief.is_some()),
            ("VARIATION", rules.noise.is_some()),
            ("LIGHT_MAP", options.has_light_map),
            ("CANOPY", options.has_canopy),
            ("TREE_SHADOWS", options.has_tree_shadows),
            ("PATCH_SHADE", options.has_occluders),
            ("CANOPY_LAYERS", options.has_crown_cover && layer_set.minds_canopy()),
            ("SHORE_LAYERS", options.has_shores && layer_set.minds_water()),
            ("SPLAT", textures.has_splats()),
            ("COLOR_MAP", textures.colour_map.is_some()),
            ("SAMPLER_OPTIONS", layers.iter().any(Layer::has_sampler_options)),
            ("SHADE_RELIEF", has_relief && material.number("shadeRelief") > 0.0),
            ("WET_SHORE", gloss.wet_shore.is_some()),
            ("SHADE_RATIO", options.is_glossy || options.passing_shade.has_any()),
            ("GLOSS", needs_gloss),
            ("ROUGHNESS", !gloss.roughness_maps.is_empty()),
            ("DEBUG_WEIGHTS", shows_weights),
            ("DEBUG_NORMALS", options.debug_view == DebugView::Normals),
            ("DEBUG_GLOSS", shows_gloss),
            ("DEBUG_LOD", options.debug_view == DebugView::Lod),
        ];
        let fullest =
            Variant { target: options.target, bumps: textures.bumps.is_some(), painted: options.has_paint };
        let pixel_defines = options.passing_shade.with(&[("HAZE", options.is_hazy)]);
        let programs = VariantPrograms::new(uploader.resources, &defines, &pixel_defines, fullest);
        let preview = (options.target == Target::Pages).then(|| {
            let previewed = defines.into_iter().filter(|(name, _)| shaders::PREVIEW_OPTIONS.contains(name));
            uploader.resources.program(&shaders::PREVIEW, &Vec::from_iter(previewed))
        });

        let near_scale = material.number("detailScale");
        let far_scale = material.number("farScale");
        let is_finer_nearby = near_scale != 1.0 || layers.iter().any(|layer| layer.grain_scale.is_some());
        let near_fade = is_finer_nearby.then(|| Fade::of(material, "detailRange"));
        let far_fade = (far_scale != 1.0).then(|| Fade::of(material, "farRange"));
        let normal_fade = Fade::of(material, "normalRange");
        let mut fades_in_use = Vec::new();
        fades_in_use.extend(near_fade);
        fades_in_use.extend(far_fade);
        if has_relief {
            fades_in_use.push(normal_fade);
        }
        Ok(Self {
            material: material.clone(),
            programs,
            preview,
            textures,
            layer_set,
            layers,
            gloss,
            reads_noise_twice: rules.noise.is_some() && rules.layers.minds_canopy(),
            has_light_map: options.has_light_map,
            fitted_stretch: tile.size.map(|side| (tile.size.x / side) as f32),
            scales: Scales { near: near_scale.into(), far: far_scale.into() },
            near_fade: near_fade.unwrap_or(Fade::ALWAYS_COMPLETE),
            far_fade: far_fade.unwrap_or(Fade::NEVER_BEGUN),
            normal_fade,
            fades_in_use,
            relief_size: material.number("reliefSize").max(LEAST_SIZE),
            variation_size: material.number("variationSize").max(LEAST_SIZE),
        })
    }

    /// Roughly how many fetches a texel of a slope near the eye takes: its normal, two planes of each octave of the
    /// layers' maps, and one from each other map.
    pub fn fetches(&self) -> f32 {
        let layer_maps = 1 + usize::from(self.textures.bumps.is_some());
        let is_scaled = self.scales.near != 1.0 || self.scales.far != 1.0;
        let has_grain = self.layers.iter().any(|layer| layer.grain_scale.is_some());
        let octaves = 1 + usize::from(is_scaled) + usize::from(has_grain);
        let other_maps = self.textures.count_beside_layers()
            + usize::from(self.has_light_map)
            + usize::from(self.reads_noise_twice);
        (1 + other_maps + 2 * octaves * layer_maps) as f32
    }

    /// Whether the material has a map that is stretched once over each tile.
    pub fn has_tile_maps(&self) -> bool {
        self.textures.has_splats() || self.textures.colour_map.is_some()
    }
}
