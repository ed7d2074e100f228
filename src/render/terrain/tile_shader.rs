//! Sets the uniforms of `material.glsl`: for a material on its ground and in its light, and for one patch of that.

use arrayvec::ArrayVec;
use nalgebra::{Point3, Vector3};

use super::canopy::Canopy;
use super::layer::{self, Layer};
use super::material_shader::MaterialShader;
use super::material_variants::{Target, Variant};
use super::patches::{Patch, PatchStorage};
use crate::gl::{Program, Texture};
use crate::render::light::Light;
use crate::render::resources::BuiltInProgram;
use crate::world::geometry::frustum::Aabb;
use crate::world::heights::ground::Ground;
use crate::world::layer_sampler::FINE_VARIATION;
use crate::world::layers::MOST_LAYERS;

/// A page's border reaches this share of its tile's width past the tile.
const BORDER_SHARE: f64 = 0.07;
/// The shapes of trees' shadows fade over this share of their range.
const TREE_SHADOW_FADE: f32 = 0.4;
/// The least width of a fade by distance, which is divided by.
const NARROWEST_FADE: f32 = 1e-3;

/// The least and greatest distance from `eye` to a tile's bounds and the border around them.
pub(super) fn ranges(ground: &Ground, bounds: &Aabb, eye: &Point3<f64>) -> [f32; 2] {
    let [width, depth] = ground.cell();
    let border = ((bounds.max.x - bounds.min.x) * BORDER_SHARE).min(width.max(depth) * 2.0);
    let bounds = bounds.grown(border);
    [bounds.distance(eye) as f32, bounds.reach(eye) as f32]
}

/// The start and width of the fade from the shapes of trees' shadows to the light map's blob shadows.
pub(super) fn tree_shadow_fade(light: &Light) -> Option<[f32; 2]> {
    light.near_trees().map(|near| [near.range * (1.0 - TREE_SHADOW_FADE), near.range * TREE_SHADOW_FADE])
}

/// A fade's start and width as the shader takes them: the start, and the rate for each unit of distance.
fn start_and_rate([start, width]: [f32; 2]) -> [f32; 2] {
    [start, width.max(NARROWEST_FADE).recip()]
}

fn longest_side(texture: &Texture) -> f32 {
    let [width, height] = texture.spec.size;
    width.max(height) as f32
}

/// One tile's material, with what it lies on and under.
#[derive(Clone, Copy)]
pub(super) struct TileShader<'a> {
    pub shader: &'a MaterialShader,
    pub ground: &'a Ground,
    pub light: &'a Light,
    pub canopy: Option<&'a Canopy>,
}

impl<'a> TileShader<'a> {
    pub fn variants(self) -> impl Iterator<Item = Variant> + use<'a> {
        self.shader.programs.iter().map(|(variant, _)| *variant)
    }

    /// The shortest version that can draw a patch, as seen from the local point `eye`.
    pub fn variant(self, target: Target, patch: &Patch, eye: &Point3<f64>) -> Variant {
        let is_near = || {
            let [nearest, _] = ranges(self.ground, &patch.tile.bounds(self.ground), eye);
            let [start, width] = self.shader.normal_fade;
            nearest < start + width
        };
        let has_bumps = self.shader.textures.bumps.is_some();
        let bumps = has_bumps && (patch.is_painted || target != Target::Pages || is_near());
        Variant { target, bumps, painted: patch.is_painted }
    }

    /// The program of a version, or else that of the general one.
    pub fn program(self, variant: Variant) -> &'a BuiltInProgram {
        let programs = &self.shader.programs;
        let (_, program) = programs.iter().find(|(known, _)| *known == variant).unwrap_or(&programs[0]);
        program
    }

    /// Binds a version's program, and sets all that is the same for every patch.
    pub fn bind(self, variant: Variant) -> &'a Program {
        self.bind_program(self.program(variant), variant.target)
    }

    /// Binds the program of the previews, for one of the mosaic's tiles or for its image in the surround.
    pub fn bind_preview(self, owner: usize, is_inside: bool) -> &'a Program {
        let preview = self.shader.preview.as_ref().expect("pages have previews");
        let program = self.bind_program(preview, Target::Pages);
        self.set_origin(program, &Point3::origin(), owner, is_inside);
        program.set("uHeightPlane", self.ground.to_world.row(1).transpose().cast::<f32>())
    }

    fn bind_program(self, program: &'a BuiltInProgram, target: Target) -> &'a Program {
        program.bind().set("uCutoffs", target.cutoffs());
        program.set_material(&self.shader.material);
        self.set_textures(program);
        self.set_layers(program);
        self.set_light(program);
        program
    }

    fn set_textures(self, program: &Program) {
        let textures = &self.shader.textures;
        let [first_splat, second_splat] = textures.splats.each_ref().map(Option::as_ref);
        let by_name = [
            ("uAlbedo", Some(&textures.albedo)),
            ("uBumps", textures.bumps.as_ref()),
            ("uRelief", textures.relief.as_ref()),
            ("uVariation", textures.variation.as_ref()),
            ("uColorMap", textures.colour_map.as_ref()),
            // A splat map that is absent reads the other one, and `uSplatChannels` makes it count for nothing.
            ("uSplat0", first_splat.or(second_splat)),
            ("uSplat1", second_splat.or(first_splat)),
            ("uCrowns", textures.crowns.as_ref()),
        ];
        for (name, texture) in by_name {
            if let Some(texture) = texture {
                program.texture(name, texture);
            }
        }

        let is_painted =
            |layer: usize| layer < self.shader.layers.len() && textures.splats[layer / 4].is_some();
        let splat_channels = [0, 4].map(|first| std::array::from_fn(|at| f32::from(is_painted(first + at))));
        let levels_past_albedo = |texture: Option<&Texture>| {
            (texture.map_or(1.0, longest_side) / longest_side(&textures.albedo)).log2()
        };
        program
            .set_array("uSplatChannels", &splat_channels)
            .set("uAlbedoSize", textures.albedo.spec.size.map(|side| side as f32))
            .set("uBumpLevel", [levels_past_albedo(textures.bumps.as_deref())])
            .set(
                "uReliefLevel",
                [levels_past_albedo(textures.relief.as_deref()) - self.shader.relief_size.log2()],
            );
    }

    fn set_layers(self, program: &Program) {
        let shader = self.shader;
        let material = &shader.material;
        let rows: ArrayVec<_, MOST_LAYERS> = shader.layers.iter().map(|layer| layer.rows).collect();
        let [near_start, near_rate] = start_and_rate(shader.near_fade);
        let [far_start, far_rate] = start_and_rate(shader.far_fade);
        let [height_noise, slope_noise] = material.pair("edgeNoise");
        program
            .set_array("uLayers", rows.as_flattened())
            .set_array("uBands", &layer::band_rows(&shader.layers))
            .set("uBandRule", [shader.layer_set.sharpness, shader.layer_set.height_span.recip()])
            .set("uFittedStretch", shader.fitted_stretch)
            .set_array("uDetailRanges", &[[near_start, near_rate, far_start, far_rate]; 3])
            .set("uReliefRange", start_and_rate(shader.normal_fade))
            .set("uBumpRange", start_and_rate(shader.normal_fade))
            .set("uReliefStrength", [material.number("reliefStrength")])
            .set("uVariationAmount", [material.number("variation"), height_noise, slope_noise])
            .set("uColorMapStrength", [material.number("colorMapStrength")]);
    }

    fn set_light(self, program: &Program) {
        let light = self.light;
        let up = self.ground.to_shading_space(&Vector3::y());
        let sky_gradient = light.lighting.sky_gradient();
        light.set(program, self.ground.to_shading_space(&light.lighting.to_sun));
        program
            .set("uUp", up)
            .set("uSlopeUp", up)
            .set("uSkyGradient", self.ground.to_shading_space(&sky_gradient) * sky_gradient.norm() as f32)
            .set("uShade", light.strengths)
            .set(
                "uCanopyColor",
                self.canopy.map(|canopy| canopy.colour.push(canopy.grain)).unwrap_or_default(),
            )
            .set("uCanopyRange", self.canopy.map(|canopy| start_and_rate(canopy.fade)).unwrap_or_default())
            .set("uTreeShadowRange", tree_shadow_fade(light).map(start_and_rate).unwrap_or_default());
    }

    /// Sets what depends on a patch.
    pub fn set_patch(self, program: &Program, patch: &Patch, storage: &PatchStorage) {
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
            |layer: &Layer| layer.octave_rows(patch.origin.coords - layer.anchor(owner), self.shader.scales);
        let rows: ArrayVec<_, MOST_LAYERS> = self.shader.layers.iter().map(octaves).collect();
        program.set_array("uOctaves", rows.as_flattened());
    }

    /// Places the textures that span the land, for positions that are relative to the local point `origin`.
    fn set_origin(self, program: &Program, origin: &Point3<f64>, owner: usize, is_inside: bool) {
        let ground = self.ground;
        let single = |values: [f64; 4]| values.map(|value| value as f32);
        // From a position's x and z to a map with this many repeats in a unit: the scale, then the offset.
        let tiling = |repeats: f64| {
            single([repeats, repeats, (origin.x * repeats).fract(), (origin.z * repeats).fract()])
        };
        // From a position's x and z to the unit square, which is then scaled and shifted.
        let spanning = |[scale, offset]: [f64; 2]| {
            let along_x = scale / ground.size.x;
            let along_z = scale / ground.size.z;
            single([along_x, along_z, origin.x * along_x + offset, origin.z * along_z + offset])
        };
        let relief = f64::from(self.shader.relief_size).recip();
        let variation = f64::from(self.shader.variation_size).recip();
        program
            .set("uReliefFrame", (origin.coords * relief).map(f64::fract).push(relief).cast::<f32>())
            .set_array("uVariationFrames", &[tiling(variation), tiling(variation * FINE_VARIATION)]);
        if self.shader.has_tile_maps() {
            let to_own = &ground.mosaic.tiles[owner].to_own;
            let [u, v] = [0, 1].map(|row| to_own.row(row).transpose().push(0.0).cast().into());
            let frame = [spanning([1.0, 0.0]), u, v];
            program.set_array("uSplatFrame", &frame).set_array("uColorMapFrame", &frame);
        }
        if let Some(canopy) = self.canopy {
            program.set("uCrownFrame", tiling(canopy.size.recip()));
        }
        if let Some(near) = self.light.near_trees() {
            near.map.borrow().set(program, origin);
        }
        if let Some(light_map) = &self.light.light_map {
            let cascade = if is_inside { 0 } else { light_map.textures.len() - 1 };
            let frame = light_map.texels.borrow().0[cascade].0.frame();
            program.texture("uLightMap", &light_map.textures[cascade]).set("uLightFrame", spanning(frame));
        }
    }
}
