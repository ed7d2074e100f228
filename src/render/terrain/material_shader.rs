//! The textures and uniforms of `material.glsl` for one material, in each of the shader's versions.

use std::rc::Rc;
use std::sync::{Arc, LazyLock};

use arrayvec::ArrayVec;
use nalgebra::{Point3, Vector3};

use super::canopy::Canopy;
use super::inputs::TerrainInputs;
use super::layer::{self, Layer};
use super::material_variants::{self, Target, Variant};
use super::patches::{Patch, PatchStorage};
use crate::Error;
use crate::assets::material::Parameter;

use crate::assets::{Image, Material};
use crate::gl::{Program, Texture};
use crate::render::images::{Content, Uploader};
use crate::render::light::Light;
use crate::render::resource_cache::SameResource;
use crate::render::{DebugView, shaders};
use crate::world::geometry::frustum::Aabb;
use crate::world::heights::ground::Ground;
use crate::world::heights::mosaic::MosaicTile;
use crate::world::layer_sampler::{FINE_VARIATION, LayerRules};
use crate::world::layers::{LayerSet, MOST_LAYERS};

/// A page's border reaches this share of its tile's width past it.
const BORDER_SHARE: f64 = 0.07;

/// The least and greatest distance from `eye` to a tile's bounds and a margin around it.
pub(super) fn ranges(ground: &Ground, bounds: &Aabb, eye: &Point3<f64>) -> [f32; 2] {
    let [width, depth] = ground.cell();
    let bounds = bounds.grown(((bounds.max.x - bounds.min.x) * BORDER_SHARE).min(width.max(depth) * 2.0));
    [bounds.distance(eye) as f32, bounds.reach(eye) as f32]
}

/// The uniforms whose effect a preview can show, beside the light's: of the terrain, and the endings of a layer's.
const PREVIEWED: &[&str] = &[
    "mapStrength",
    "blendSharpness",
    "edgeNoise",
    "variation",
    "variationSize",
    "colorMapStrength",
    "sharpness",
];
const PREVIEWED_OF_LAYERS: &[&str] = &["Data", "Strength", "Tint", "Hue", "Saturation"];

/// The share of their range over which the shapes of trees' shadows fade.
const TREE_SHADOW_FADE: f32 = 0.4;

static BLANK: LazyLock<Arc<Image>> =
    LazyLock::new(|| Arc::new(Image { width: 1, height: 1, rgba: vec![128, 128, 255, 255] }));

type Textures = Vec<(&'static str, Rc<Texture>)>;

pub(super) struct MaterialShader {
    ground: Ground,
    programs: Vec<(Variant, Rc<Program>)>,
    /// Only for pages.
    preview: Option<Rc<Program>>,
    pub material: Material,
    light: Light,
    textures: Textures,
    set: LayerSet,
    pub layers: Vec<Layer>,
    canopy: Option<Canopy>,
    painted: bool,
    has_bumps: bool,
    /// How often a map that is stretched with the terrain repeats along each axis, against along x.
    fitted_stretch: Vector3<f32>,
    /// The factors of the near, the normal and the far scale.
    scales: [f64; 3],
    /// From the near to the normal scale, and on to the far one. One that is off is never crossed.
    detail_fades: [[f32; 2]; 2],
    /// The start and width of each fade by distance that is in use.
    pub fades: Vec<[f32; 2]>,
}

/// A start and a width as the shader takes them.
fn fade([start, width]: [f32; 2]) -> [f32; 2] {
    [start, width.max(1e-3).recip()]
}

/// Where the shapes of trees' shadows give way to the light map's blob shadows.
fn tree_shadow_fade(light: &Light) -> Option<[f32; 2]> {
    light.near_trees().map(|near| [near.range * (1.0 - TREE_SHADOW_FADE), near.range * TREE_SHADOW_FADE])
}

/// Those that a preview can show, or else the others.
fn values(material: &Material, previewed: bool) -> Vec<[f32; 4]> {
    let is_previewed = |parameter: &Parameter| {
        let names = if parameter.layer.is_some() { PREVIEWED_OF_LAYERS } else { PREVIEWED };
        parameter.declared.is_some_and(|uniform| names.contains(&uniform.name) || uniform.is_of_the_light())
    };
    let parameters = material.parameters().iter().filter(|parameter| is_previewed(parameter) == previewed);
    parameters.map(|parameter| material.explicit(&parameter.name).unwrap_or(parameter.default)).collect()
}

/// The material's own, by the names of their uniforms; the layers' colours first.
fn upload(
    uploader: &mut Uploader,
    material: &Material,
    rules: &LayerRules,
    layers: &[Layer],
) -> Result<Textures, Error> {
    let mut textures = vec![(
        "uAlbedo",
        uploader.array(layers.iter().map(|layer| (Arc::clone(&layer.albedo), Content::Albedo)).collect())?,
    )];
    if layers.iter().any(|layer| layer.bumps.is_some()) {
        let blank = (BLANK.clone(), Content::Normals { flip_green: false });
        textures.push((
            "uBumps",
            uploader
                .array(layers.iter().map(|layer| layer.bumps.clone().unwrap_or(blank.clone())).collect())?,
        ));
    }
    if material.number("reliefStrength") != 0.0 {
        textures.push((
            "uRelief",
            uploader.required(material, "reliefMap", Content::Normals { flip_green: false })?,
        ));
    }
    if rules.noise.is_some() {
        textures.push(("uVariation", uploader.required(material, "variationMap", Content::Colour)?));
    }
    if let Some(map) = material.texture("colorMap") {
        textures.push(("uColorMap", uploader.clamped(map, Content::Colour)?));
    }
    let splats = [("uSplat0", "splatMap"), ("uSplat1", "splatMap2")];
    for ((uniform, name), splat) in splats.into_iter().zip(&rules.splats) {
        if let Some((map, (_, alpha_paints))) = material.texture(name).zip(splat.as_ref()) {
            textures.push((
                uniform,
                uploader.clamped(map, if *alpha_paints { Content::Colour } else { Content::OpaquePaint })?,
            ));
        }
    }
    Ok(textures)
}

impl MaterialShader {
    /// It also serves other tiles of the same size and material.
    pub fn new(
        uploader: &mut Uploader,
        inputs: &TerrainInputs,
        tile: &MosaicTile,
        target: Target,
    ) -> Result<Self, Error> {
        let (material, rules) =
            (&inputs.scene.description.terrains[tile.terrain].material, inputs.scene.layer_rules(tile));
        let (ground, debug) = (inputs.ground().clone(), inputs.settings.debug_view);
        let (set, layers) = layer::all(
            uploader.resources,
            material,
            &tile.size,
            rules.layers.clone(),
            debug == DebugView::Weights,
        )?;
        let mut textures = upload(uploader, material, &rules, &layers)?;
        let canopy = Canopy::of(inputs.forests, inputs.preset).filter(|_| inputs.light.light_map.is_some());
        if canopy.is_some() {
            textures.push(("uCrowns", Canopy::crowns(uploader.resources)?));
        }
        let has = |name: &str| textures.iter().any(|(uniform, _)| *uniform == name);
        let options = [
            ("OVER_FOUR_LAYERS", layers.len() > 4),
            ("FITTED_LAYERS", layers.iter().any(|layer| layer.is_fitted)),
            ("SIZED_LAYERS", layers.iter().any(|layer| !layer.is_fitted)),
            ("TENTS", set.tents),
            ("SHARP_BLEND", set.sharpness != 1.0),
            ("HEIGHT_BLEND", layers.iter().any(|layer| layer.blends_by_height)),
            ("DETILING", layers.iter().any(|layer| layer.is_detiled)),
            ("RELIEF", has("uRelief")),
            ("VARIATION", has("uVariation")),
            ("LIGHT_MAP", inputs.light.light_map.is_some()),
            ("CANOPY", canopy.is_some()),
            ("TREE_SHADOWS", inputs.light.near_trees().is_some()),
            ("SPLAT", has("uSplat0") || has("uSplat1")),
            ("COLOR_MAP", has("uColorMap")),
            ("SAMPLER_OPTIONS", layers.iter().any(Layer::has_sampler_options)),
            ("DEBUG_WEIGHTS", debug == DebugView::Weights),
            ("DEBUG_NORMALS", debug == DebugView::Normals),
            ("DEBUG_LOD", debug == DebugView::Lod),
        ];
        let general = Variant { target, bumps: has("uBumps"), painted: !ground.paint.is_empty() };
        let programs = material_variants::compile(uploader.resources, &options, general, inputs.is_hazy())?;
        let previewed: Vec<_> =
            options.into_iter().filter(|(name, _)| shaders::PREVIEW_OPTIONS.contains(name)).collect();
        let preview =
            (target == Target::Pages).then(|| uploader.resources.program(&shaders::PREVIEW, &previewed));

        let is_finer_nearby =
            material.number("detailScale") != 1.0 || layers.iter().any(|layer| layer.grain.is_some());
        let fades = [
            is_finer_nearby.then(|| material.pair("detailRange")),
            (material.number("farScale") != 1.0).then(|| material.pair("farRange")),
            (has("uBumps") || has("uRelief")).then(|| material.pair("normalRange")),
            canopy.map(|canopy| canopy.fade),
            tree_shadow_fade(inputs.light),
        ];
        Ok(Self {
            preview: preview.transpose()?,
            detail_fades: [fades[0].unwrap_or([-2.0, 1.0]), fades[1].unwrap_or([1e30, 1.0])],
            has_bumps: has("uBumps"),
            fitted_stretch: tile.size.map(|side| (tile.size.x / side) as f32),
            scales: [material.number("detailScale").into(), 1.0, material.number("farScale").into()],
            fades: fades.into_iter().flatten().collect(),
            painted: has("uSplat0") || has("uSplat1"),
            material: material.clone(),
            light: inputs.light.clone(),
            ground,
            programs,
            textures,
            set,
            layers,
            canopy,
        })
    }

    /// Equal for as long as it lays its maps out in the same way.
    pub fn pattern(&self) -> impl PartialEq + use<> {
        let maps: Vec<_> = self
            .textures
            .iter()
            .map(|(uniform, texture)| (*uniform, SameResource(texture.clone())))
            .collect();
        let sampling: Vec<_> = self.layers.iter().map(|layer| layer.rows[layer::SAMPLING_ROW]).collect();
        (SameResource(self.programs[0].1.clone()), values(&self.material, false), maps, sampling)
    }

    /// With the pattern and the light: equal for as long as it draws the same.
    pub fn revision(&self) -> impl PartialEq + use<> {
        (values(&self.material, true), self.canopy)
    }

    /// Roughly, for a texel of a slope near the eye: two planes of each octave, and one fetch from each other map.
    pub fn fetches(&self) -> f32 {
        let maps = 1 + usize::from(self.has_bumps);
        let is_scaled = self.scales != [1.0; 3];
        let has_grain = self.layers.iter().any(|layer| layer.grain.is_some());
        let octaves = 1 + usize::from(is_scaled) + usize::from(has_grain);
        let others = self.textures.len() - maps + usize::from(self.light.light_map.is_some());
        (1 + others + 2 * octaves * maps) as f32
    }

    /// Whether it has a map that is stretched once over each tile.
    pub fn has_tile_maps(&self) -> bool {
        self.painted || self.textures.iter().any(|(uniform, _)| *uniform == "uColorMap")
    }

    pub fn variants(&self) -> impl Iterator<Item = Variant> {
        self.programs.iter().map(|(variant, _)| *variant)
    }

    /// The shortest version that can draw a patch, as seen from the local point `eye`.
    pub fn variant(&self, target: Target, patch: &Patch, eye: &Point3<f64>) -> Variant {
        let is_near = || {
            let [nearest, _] = ranges(&self.ground, &patch.tile.bounds(&self.ground), eye);
            nearest < self.material.pair("normalRange").iter().sum()
        };
        let bumps = self.has_bumps && (patch.is_painted || target != Target::Pages || is_near());
        Variant { target, bumps, painted: patch.is_painted }
    }

    pub fn program(&self, variant: Variant) -> &Program {
        &self.programs.iter().find(|(known, _)| *known == variant).unwrap_or(&self.programs[0]).1
    }

    /// Binds a version's program, and sets all that is the same for every patch.
    pub fn bind(&self, variant: Variant) -> &Program {
        self.set_material(self.program(variant).bind()).set("uCutoffs", variant.target.cutoffs())
    }

    /// Binds the program of the previews, for one of the mosaic's tiles or for its image in the surround.
    pub fn bind_preview(&self, owner: usize, is_inside: bool) -> &Program {
        let program = self.set_material(self.preview.as_ref().expect("pages have previews").bind());
        self.set_origin(program, &Point3::origin(), owner, is_inside);
        program
            .set("uHeightPlane", self.ground.to_world.row(1).transpose().cast::<f32>())
            .set("uCutoffs", Target::Pages.cutoffs())
    }

    fn set_material<'a>(&self, program: &'a Program) -> &'a Program {
        let (material, ground) = (&self.material, &self.ground);
        // A splat map that is absent reads the other one, and counts for nothing.
        for (uniform, texture) in self.textures.iter().filter(|(uniform, _)| uniform.starts_with("uSplat")) {
            program.texture(if *uniform == "uSplat0" { "uSplat1" } else { "uSplat0" }, texture);
        }
        self.textures.iter().for_each(|(uniform, texture)| _ = program.texture(uniform, texture));
        let paints = |layer: usize| {
            let uniform = ["uSplat0", "uSplat1"][layer / 4];
            f32::from(layer < self.layers.len() && self.textures.iter().any(|(name, _)| *name == uniform))
        };

        let ([[near, near_rate], [far, far_rate]], [height_noise, slope_noise]) =
            (self.detail_fades.map(fade), material.pair("edgeNoise"));
        self.light.set(program, ground.to_shading_space(&self.light.lighting.to_sun));
        let (up, normal_range) = (ground.to_shading_space(&Vector3::y()), fade(material.pair("normalRange")));
        let sky_gradient = self.light.lighting.sky_gradient();
        let rows: ArrayVec<_, MOST_LAYERS> = self.layers.iter().map(|layer| layer.rows).collect();
        let longest_side = |name: &str| {
            let found = self.textures.iter().find(|(uniform, _)| *uniform == name);
            found.map_or(1.0, |(_, texture)| texture.spec.size[0].max(texture.spec.size[1]) as f32)
        };
        let levels_past_albedo = |name: &str| (longest_side(name) / longest_side("uAlbedo")).log2();
        program
            .set_array("uLayers", rows.as_flattened())
            .set_array("uBands", &layer::band_rows(&self.layers))
            .set("uBandRule", [self.set.sharpness, self.set.height_span.recip()])
            .set("uFittedStretch", self.fitted_stretch)
            .set("uBumpLevel", [levels_past_albedo("uBumps")])
            .set(
                "uReliefLevel",
                [levels_past_albedo("uRelief") - material.number("reliefSize").max(1e-3).log2()],
            )
            .set_array("uSplatChannels", &[0, 4].map(|first| std::array::from_fn(|at| paints(first + at))))
            .set("uAlbedoSize", self.textures[0].1.spec.size.map(|side| side as f32))
            .set("uUp", up)
            .set("uSlopeUp", up)
            .set("uSkyGradient", ground.to_shading_space(&sky_gradient) * sky_gradient.norm() as f32)
            .set_array("uDetailRanges", &[[near, near_rate, far, far_rate]; 3])
            .set("uReliefRange", normal_range)
            .set("uBumpRange", normal_range)
            .set("uReliefStrength", [material.number("reliefStrength")])
            .set("uVariationAmount", [material.number("variation"), height_noise, slope_noise])
            .set("uShade", self.light.strengths)
            .set(
                "uCanopyColor",
                self.canopy.map(|canopy| canopy.colour.push(canopy.grain)).unwrap_or_default(),
            )
            .set("uCanopyRange", self.canopy.map(|canopy| fade(canopy.fade)).unwrap_or_default())
            .set("uTreeShadowRange", tree_shadow_fade(&self.light).map(fade).unwrap_or_default())
            .set("uColorMapStrength", [material.number("colorMapStrength")])
    }

    /// Sets what depends on a patch.
    pub fn set_patch(&self, program: &Program, patch: &Patch, storage: &PatchStorage) {
        self.set_origin(program, &patch.origin, patch.owner, self.ground.lattice.contains(patch.tile));
        program
            .texture("uNormals", &storage.normals)
            .set("uNormalsFrame", patch.normals_frame)
            .set("uHeightPlane", patch.height_plane)
            .set("uDebugColor", layer::DEBUG_COLOURS[patch.tile.level as usize % MOST_LAYERS]);
        if patch.is_painted {
            program
                .texture("uPaint0", &storage.paint[0])
                .texture("uPaint1", &storage.paint[1])
                .set("uPaintFrame", patch.paint_frame);
        }
        let owner = &self.ground.mosaic.tiles[patch.owner];
        let octaves =
            |layer: &Layer| layer.octave_rows(patch.origin.coords - layer.anchor(owner), self.scales);
        let rows: ArrayVec<_, MOST_LAYERS> = self.layers.iter().map(octaves).collect();
        program.set_array("uOctaves", rows.as_flattened());
    }

    /// Places the textures that span the land, for positions that are relative to a local point.
    fn set_origin(&self, program: &Program, origin: &Point3<f64>, owner: usize, is_inside: bool) {
        let (material, ground, origin) = (&self.material, &self.ground, origin.coords);
        let narrow = |values: [f64; 4]| values.map(|value| value as f32);
        let repeats = |name: &str| f64::from(material.number(name).max(1e-3)).recip();
        let (relief, broad) = (repeats("reliefSize"), repeats("variationSize"));
        let tiling = |repeats: f64| {
            narrow([repeats, repeats, (origin.x * repeats).fract(), (origin.z * repeats).fract()])
        };
        // From a position to the unit square, scaled and shifted.
        let spanning = |[scale, offset]: [f64; 2]| {
            let [x, z] = [ground.size.x, ground.size.z].map(|side| scale / side);
            narrow([x, z, origin.x * x + offset, origin.z * z + offset])
        };
        program
            .set("uReliefFrame", (origin * relief).map(f64::fract).push(relief).cast::<f32>())
            .set_array("uVariationFrames", &[tiling(broad), tiling(broad * FINE_VARIATION)]);
        if self.has_tile_maps() {
            let to_own = &ground.mosaic.tiles[owner].to_own;
            let [u, v] = [0, 1].map(|row| to_own.row(row).transpose().push(0.0).cast().into());
            let frame = [spanning([1.0, 0.0]), u, v];
            program.set_array("uSplatFrame", &frame).set_array("uColorMapFrame", &frame);
        }
        if let Some(canopy) = self.canopy {
            program.set("uCrownFrame", tiling(canopy.size.recip()));
        }
        if let Some(near) = self.light.near_trees() {
            near.map.borrow().set(program, &origin.into());
        }
        if let Some(light_map) = &self.light.light_map {
            let cascade = if is_inside { 0 } else { light_map.textures.len() - 1 };
            let frame = light_map.texels.borrow().0[cascade].0.frame();
            program.texture("uLightMap", &light_map.textures[cascade]).set("uLightFrame", spanning(frame));
        }
    }
}
