//! Sets the uniforms of `material.glsl`: for a material on its ground and in its light, and for one patch of ground.

use arrayvec::ArrayVec;
use nalgebra::{Point3, Vector3};

use super::canopy::Canopy;
use super::edits::PAGE_REACH;
use super::fade::{Fade, distances_to_tile};
use super::layer::{self, Layer};
use super::material_shader::MaterialShader;
use super::material_variants::{Target, Variant};
use super::patches::{Patch, PatchStorage};
use super::relight;
use super::surroundings::{LayerSurroundings, affinity_rows};
use super::texture_frame::TextureFrame;
use crate::assets::Material;
use crate::gl::{Program, Texture};
use crate::render::light::Light;
use crate::render::resources::BuiltInProgram;
use crate::world::heights::ground::Ground;
use crate::world::layer_sampler::FINE_VARIATION;
use crate::world::layers::MOST_LAYERS;

/// The shapes of trees' shadows fade over this share of their range.
const TREE_SHADOW_FADE: f32 = 0.4;
/// The width of one repeat of the noise that frays a wet shore, in heights of the wet band.
const SHORE_NOISE_SIZE: f64 = 60.0;

/// The fade from the shapes of trees' shadows to the light map's blob shadows. `None` where trees cast only blobs.
pub(super) fn tree_shadow_fade(light: &Light) -> Option<Fade> {
    let range = light.near_trees()?.range;
    Some(Fade { start: range * (1.0 - TREE_SHADOW_FADE), width: range * TREE_SHADOW_FADE })
}

/// In texels.
fn longest_side(texture: &Texture) -> f32 {
    let [width, height] = texture.spec.size;
    width.max(height) as f32
}

/// The material of one of the mosaic's tiles, with the ground that it lies on and the light that falls on it.
#[derive(Clone, Copy)]
pub(super) struct TileShader<'a> {
    pub material_shader: &'a MaterialShader,
    pub material: &'a Material,
    pub ground: &'a Ground,
    pub light: &'a Light,
    pub canopy: Option<&'a Canopy>,
    pub surroundings: &'a LayerSurroundings,
}

impl<'a> TileShader<'a> {
    /// Every variant that the material has for a target.
    pub fn variants_for(self, target: Target) -> impl Iterator<Item = Variant> + use<'a> {
        let variants = &self.material_shader.programs.variants;
        variants.iter().copied().filter(move |variant| variant.target == target)
    }

    /// The shortest variant that can draw a patch, as seen from the local point `eye`.
    pub fn variant(self, target: Target, patch: &Patch, eye: &Point3<f64>) -> Variant {
        let is_near = || {
            let distances = distances_to_tile(self.ground, &patch.tile.bounds(self.ground), eye);
            distances.start < self.material_shader.normal_fade.end()
        };
        let painted = patch.paint_frame.is_some();
        // Only unpainted pages have a variant that leaves out the normal maps, and with them the roughness maps.
        let has_roughness = !self.material_shader.gloss.roughness_maps.is_empty();
        let has_bumps = self.material_shader.textures.bumps.is_some();
        let bumps = has_bumps && (painted || has_roughness || target != Target::Pages || is_near());
        Variant { target, bumps, painted }
    }

    /// The program that `bind` binds for a variant.
    pub fn program(self, variant: Variant) -> &'a BuiltInProgram {
        self.material_shader.programs.get(variant)
    }

    /// Binds a variant's program, and sets all uniforms that are the same for every patch.
    pub fn bind(self, variant: Variant) -> &'a Program {
        self.bind_program(self.program(variant), variant.target)
    }

    /// Binds the program of the previews, for the mosaic's tile `owner`. Without `is_inside`, the program draws that
    /// tile's image in the surround.
    pub fn bind_preview(self, owner: usize, is_inside: bool) -> &'a Program {
        let preview = self.material_shader.preview.as_ref().expect("pages have previews");
        let program = self.bind_program(preview, Target::Pages);
        self.set_origin(program, &Point3::origin(), owner, is_inside);
        self.surroundings
            .set(program, self.ground, &Point3::origin(), || self.ground.local_bounds(self.ground.margin()));
        program.set("uHeightPlane", self.ground.to_world.row(1).transpose().cast::<f32>())
    }

    fn bind_program(self, program: &'a BuiltInProgram, target: Target) -> &'a Program {
        let cutoffs = target.cutoffs();
        program
            .bind()
            .set("uLayerCutoff", [cutoffs.layer])
            .set("uPlaneCutoff", [cutoffs.plane])
            .set("uBandCutoff", [cutoffs.detiling_band]);
        program.set_material(self.material);
        self.set_textures(program);
        self.set_layers(program);
        self.set_light(program);
        program
    }

    fn set_textures(self, program: &Program) {
        let textures = &self.material_shader.textures;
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

        let layer_count = self.material_shader.layers.len();
        let has_splat = |layer: usize| layer < layer_count && textures.splats[layer / 4].is_some();
        let splat_channels = [0, 4]
            .map(|first_layer| std::array::from_fn(|channel| f32::from(has_splat(first_layer + channel))));
        // The shader works out one mipmap for the colours, and adds these offsets for the other maps.
        let levels_past_albedo = |texture: Option<&Texture>| {
            (texture.map_or(1.0, longest_side) / longest_side(&textures.albedo)).log2()
        };
        let bump_level = levels_past_albedo(textures.bumps.as_deref());
        let relief_level =
            levels_past_albedo(textures.relief.as_deref()) - self.material_shader.relief_size.log2();
        program
            .set_array("uSplatChannels", &splat_channels)
            .set("uAlbedoSize", textures.albedo.spec.size.map(|side| side as f32))
            .set("uBumpLevel", [bump_level])
            .set("uReliefLevel", [relief_level]);
    }

    fn set_layers(self, program: &Program) {
        let shader = self.material_shader;
        let rows: ArrayVec<_, MOST_LAYERS> = shader.layers.iter().map(|layer| layer.rows).collect();
        let [near_start, near_rate] = shader.near_fade.to_uniform();
        let [far_start, far_rate] = shader.far_fade.to_uniform();
        // Some values are set more than once. With a copy for each place that reads it, a value needs no register
        // between those places.
        program
            .set_array("uLayers", rows.as_flattened())
            .set_array("uGloss", &shader.gloss.rows)
            .set_array("uBands", &layer::band_rows(&shader.layers))
            .set_array("uAffinities", &affinity_rows(&shader.layer_set))
            .set("uBandRule", [shader.layer_set.sharpness, shader.layer_set.height_span.recip()])
            .set("uFittedStretch", shader.fitted_stretch)
            .set_array("uDetailRanges", &[[near_start, near_rate, far_start, far_rate]; 3])
            .set("uReliefRange", shader.normal_fade.to_uniform())
            .set("uBumpRange", shader.normal_fade.to_uniform())
            .set("uLastGroup", [f32::from(shader.layers.len() > 4)]);
    }

    fn set_light(self, program: &Program) {
        let light = self.light;
        let up = self.ground.to_shading_space(&Vector3::y());
        let sky_gradient = light.lighting.sky_gradient();
        let canopy_colour = self.canopy.map(|canopy| canopy.colour.push(canopy.grain));
        let canopy_range = self.canopy.map(|canopy| canopy.fade.to_uniform());
        let tree_shadow_range = tree_shadow_fade(light).map(Fade::to_uniform);
        let towards_bright_sky = self.ground.to_shading_space(&(light.lighting.to_sun + Vector3::y()));
        light.set(program, self.ground.to_shading_space(&light.lighting.to_sun));
        relight::set_for_material(program, &light.lighting, self.ground);
        program
            .set("uReliefGradient", towards_bright_sky * self.material.number("shadeRelief"))
            .set("uUp", up)
            .set("uSlopeUp", up)
            .set("uSkyGradient", self.ground.to_shading_space(&sky_gradient) * sky_gradient.norm() as f32)
            .set("uShade", light.strengths)
            .set("uCanopyColor", canopy_colour.unwrap_or_default())
            .set("uCanopyRange", canopy_range.unwrap_or_default())
            .set("uTreeShadowRange", tree_shadow_range.unwrap_or_default());
    }

    /// Sets the uniforms that depend on a patch. `program` must come from `bind`.
    pub fn set_patch(self, program: &Program, patch: &Patch, storage: &PatchStorage) {
        let is_inside = self.ground.lattice.contains(patch.tile);
        self.set_origin(program, &patch.origin, patch.owner, is_inside);
        let with_border = || {
            let bounds = patch.tile.bounds(self.ground);
            bounds.grown((bounds.max.x - bounds.min.x) * PAGE_REACH)
        };
        self.surroundings.set(program, self.ground, &patch.origin, with_border);
        program
            .texture("uNormals", &storage.normals)
            .set("uNormalsFrame", patch.normals_frame.to_uniform())
            .set("uSmoothNormalsFrame", patch.normals_frame.to_uniform())
            .set("uHeightPlane", patch.height_plane)
            .set("uShoreHeightPlane", patch.height_plane)
            .set("uDebugColor", layer::DEBUG_COLOURS[patch.tile.level as usize % MOST_LAYERS]);
        if let Some(paint_frame) = patch.paint_frame {
            program.texture("uPaint", &storage.paint).set("uPaintFrame", paint_frame.to_uniform());
        }
        storage.shade.set(program, self.light);
        let owner = &self.ground.mosaic.tiles[patch.owner];
        let octaves = |layer: &Layer| {
            layer.octave_rows(patch.origin.coords - layer.anchor(owner), self.material_shader.scales)
        };
        let rows: ArrayVec<_, MOST_LAYERS> = self.material_shader.layers.iter().map(octaves).collect();
        program.set_array("uOctaves", rows.as_flattened());
    }

    /// Places the textures that belong to no layer, for positions that are relative to the local point `origin`.
    /// `owner` and `is_inside` are as for `bind_preview`.
    fn set_origin(self, program: &Program, origin: &Point3<f64>, owner: usize, is_inside: bool) {
        let shader = self.material_shader;
        let relief_repeats = f64::from(shader.relief_size).recip();
        let relief_offset = (origin.coords * relief_repeats).map(f64::fract);
        let variation_repeats = f64::from(shader.variation_size).recip();
        let broad_variation = TextureFrame::repeating(variation_repeats, origin);
        let fine_variation = TextureFrame::repeating(variation_repeats * FINE_VARIATION, origin);
        program
            .set("uReliefFrame", relief_offset.push(relief_repeats).cast::<f32>())
            .set_array("uVariationFrames", &[broad_variation.to_uniform(), fine_variation.to_uniform()]);
        if shader.has_tile_maps() {
            // Three rows take a position to the ground's unit square, and on to the u and v of the owner's own maps.
            let to_unit_square = self.frame_over_land(origin, 1.0, 0.0);
            let to_own = &self.ground.mosaic.tiles[owner].to_own;
            let [to_u, to_v] = [0, 1].map(|row| to_own.row(row).transpose().push(0.0).cast().into());
            let rows = [to_unit_square.to_uniform(), to_u, to_v];
            program.set_array("uSplatFrame", &rows).set_array("uColorMapFrame", &rows);
        }
        if let Some(height) = shader.gloss.wet_shore {
            let repeats = (f64::from(height) * SHORE_NOISE_SIZE).recip();
            program.set("uShoreNoiseFrame", TextureFrame::repeating(repeats, origin).to_uniform());
        }
        if let Some(canopy) = self.canopy {
            program.set("uCrownFrame", TextureFrame::repeating(canopy.size.recip(), origin).to_uniform());
        }
        if let Some(near) = self.light.near_trees() {
            near.map.borrow().set(program, origin);
        }
        if let Some(light_map) = &self.light.light_map {
            // The first cascade covers the terrain, and the last cascade covers its surround too.
            let cascade = if is_inside { 0 } else { light_map.textures.len() - 1 };
            let [scale, offset] = light_map.texels.borrow().0[cascade].0.frame();
            let frame = self.frame_over_land(origin, scale, offset);
            program.texture("uLightMap", &light_map.textures[cascade]).set("uLightFrame", frame.to_uniform());
        }
    }

    /// The frame of a texture whose coordinates are those of the ground's unit square, times `scale` and plus `offset`.
    fn frame_over_land(self, origin: &Point3<f64>, scale: f64, offset: f64) -> TextureFrame {
        let scale_x = scale / self.ground.size.x;
        let scale_z = scale / self.ground.size.z;
        TextureFrame {
            scale: [scale_x, scale_z],
            offset: [origin.x * scale_x + offset, origin.z * scale_z + offset],
        }
    }
}
