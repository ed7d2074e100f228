//! The textures and uniforms of `material.glsl`, and the choice of what each patch has to fetch.

use std::rc::Rc;
use std::sync::atomic::{AtomicU64, Ordering};
use std::sync::{Arc, LazyLock};

use nalgebra::{Point3, Vector3};

use super::TerrainInputs;
use super::layer::{self, Layer};
use super::patches::Patch;
use crate::Error;
use crate::assets::{Image, Material};
use crate::gl::{Program, Texture};
use crate::render::DebugView;
use crate::render::images::{Content, Uploader};
use crate::render::light::Light;
use crate::render::planted_forest::PlantedForest;
use crate::render::resource_cache::Made;
use crate::render::shaders::Shader;
use crate::world::frustum::Aabb;
use crate::world::ground::Ground;
use crate::world::layer_sampler::FINE_VARIATION;
use crate::world::layers::{LayerSet, MOST_LAYERS};
use crate::world::math::ramp;

/// For each plane: its axis, u and v as Horde3D has them, and u and v with images upright.
const PLANES: [[[f32; 4]; 5]; 3] = {
    let [x, y, z, down] =
        [[1.0, 0.0, 0.0, 0.0], [0.0, 1.0, 0.0, 0.0], [0.0, 0.0, 1.0, 0.0], [0.0, -1.0, 0.0, 0.0]];
    [[x, y, z, z, down], [y, x, z, x, z], [z, x, y, x, down]]
};
/// Below this share of the normal, a plane has no weight.
const PLANE_THRESHOLD: f32 = 0.2;

static BLANK: LazyLock<Arc<Image>> =
    LazyLock::new(|| Arc::new(Image { width: 1, height: 1, rgba: vec![128, 128, 255, 255] }));

pub(super) struct Shading {
    pub ground: Ground,
    /// The same for as long as the material draws the same.
    pub identity: Rc<u64>,
    /// The smallest width on the ground that is worth a texel.
    pub finest_detail: f64,
    /// In mipmaps.
    pub sharpness: f32,
    program: Rc<Program>,
    material: Material,
    light: Light,
    textures: Vec<(&'static str, Rc<Texture>)>,
    set: LayerSet,
    layers: Vec<Layer>,
    /// The colour of distant forest, and the fade in which the ground takes it on.
    canopy: (Vector3<f32>, [f32; 2]),
    painted: bool,
    /// The start and width of each fade by distance that is in use.
    fades: Vec<[f32; 2]>,
}

/// A start and a width as the shader takes them.
fn fade([start, width]: [f32; 2]) -> [f32; 2] {
    [start, width.max(1e-3).recip()]
}

impl Shading {
    pub fn new(
        uploader: &mut Uploader,
        inputs: &TerrainInputs,
        shader: &'static Shader,
        hazy: bool,
    ) -> Result<Self, Error> {
        let (material, sampler) = (
            &inputs.scene.description.terrains[inputs.index].material,
            inputs.scene.layer_sampler(inputs.index),
        );
        let (ground, debug) = (sampler.ground, inputs.settings.debug_view);
        let (set, layers) = layer::all(material, &ground, sampler.layers, debug == DebugView::Weights);

        let mut textures = vec![(
            "uAlbedo",
            uploader
                .array(layers.iter().map(|layer| (layer.map.image.clone(), Content::Albedo)).collect())?,
        )];
        if layers.iter().any(|layer| layer.bumps.is_some()) {
            let blank = (BLANK.clone(), Content::Normals { flip_green: false });
            textures.push((
                "uBumps",
                uploader.array(
                    layers.iter().map(|layer| layer.bumps.clone().unwrap_or(blank.clone())).collect(),
                )?,
            ));
        }
        if material.number("reliefStrength") != 0.0 {
            textures.push((
                "uRelief",
                uploader.required(material, "reliefMap", Content::Normals { flip_green: false })?,
            ));
        }
        if sampler.noise.is_some() {
            textures.push(("uVariation", uploader.required(material, "variationMap", Content::Colour)?));
        }
        if let Some(map) = material.texture("colorMap") {
            textures.push(("uColorMap", uploader.clamped(map, Content::Colour)?));
        }
        let splats = [("uSplat0", "splatMap"), ("uSplat1", "splatMap2")];
        for ((uniform, name), splat) in splats.into_iter().zip(&sampler.splats) {
            if let Some((map, (_, alpha_paints))) = material.texture(name).zip(splat.as_ref()) {
                textures.push((
                    uniform,
                    uploader
                        .clamped(map, if *alpha_paints { Content::Colour } else { Content::OpaquePaint })?,
                ));
            }
        }
        let has = |name: &str| textures.iter().any(|(uniform, _)| *uniform == name);
        let options = [
            ("HAZE", hazy),
            ("TENTS", set.tents),
            ("SHARP_BLEND", set.sharpness != 1.0),
            ("BUMPS", has("uBumps")),
            ("RELIEF", has("uRelief")),
            ("VARIATION", has("uVariation")),
            ("LIGHT_MAP", inputs.light.shade.is_some()),
            ("SPLAT", has("uSplat0") || has("uSplat1")),
            ("COLOR_MAP", has("uColorMap")),
            ("SAMPLER_OPTIONS", layers.iter().any(|layer| layer.sampling() != [false; 3])),
            ("DEBUG_WEIGHTS", debug == DebugView::Weights),
            ("DEBUG_NORMALS", debug == DebugView::Normals),
            ("DEBUG_LOD", debug == DebugView::Lod),
        ];
        let (program, canopy) = (
            uploader.resources.program(shader, &options)?,
            PlantedForest::canopy(inputs.forests, inputs.preset),
        );

        let values: Vec<_> =
            material.parameters().iter().map(|parameter| material.value(&parameter.name)).collect();
        let maps: Vec<_> =
            textures.iter().map(|(uniform, texture)| (*uniform, Made(texture.clone()))).collect();
        let rows: Vec<_> = layers.iter().map(|layer| (layer.rows, layer.sampling())).collect();
        let key = (Made(program.clone()), values, maps, rows, ground.clone(), inputs.light.clone(), canopy);
        let fades = [
            (material.number("detailScale") != 1.0).then(|| material.pair("detailRange")),
            (material.number("farScale") != 1.0).then(|| material.pair("farRange")),
            (has("uBumps") || has("uRelief")).then(|| material.pair("normalRange")),
            (inputs.light.shade.is_some() && !inputs.forests.is_empty()).then_some(canopy.1),
        ];
        static MATERIALS_MADE: AtomicU64 = AtomicU64::new(0);
        let [cell_x, cell_z] = ground.cell();
        let nearest = f64::from(material.number("detailScale").max(1.0));
        Ok(Self {
            identity: uploader
                .resources
                .share(key, |_, _| Ok(MATERIALS_MADE.fetch_add(1, Ordering::Relaxed)))?,
            // Half a texel, since resampling at the same size would blur.
            finest_detail: layers
                .iter()
                .map(|layer| layer.texel_width() / nearest / 2.0)
                .fold(cell_x.min(cell_z) / 4.0, f64::min),
            sharpness: material.number("sharpness").clamp(0.0, 2.0),
            fades: fades.into_iter().flatten().collect(),
            painted: has("uSplat0") || has("uSplat1"),
            material: material.clone(),
            light: inputs.light.clone(),
            ground,
            program,
            textures,
            set,
            layers,
            canopy,
        })
    }

    /// The fades from the near to the normal scale, and on to the far one. One that is off is never crossed.
    fn detail_fades(&self) -> [[f32; 2]; 2] {
        let material = &self.material;
        [
            if material.number("detailScale") == 1.0 { [-2.0, 1.0] } else { material.pair("detailRange") },
            if material.number("farScale") == 1.0 { [1e30, 1.0] } else { material.pair("farRange") },
        ]
    }

    /// The least and greatest distance from `eye` to a tile's bounds and a margin around it.
    fn ranges(&self, bounds: &Aabb, eye: &Point3<f64>) -> [f32; 2] {
        let [width, depth] = self.ground.cell();
        let bounds = bounds.grown(((bounds.max.x - bounds.min.x) * 0.07).min(width.max(depth) * 2.0));
        [bounds.distance(eye) as f32, bounds.reach(eye) as f32]
    }

    /// The most that any fade by distance changes within `bounds` when the eye moves.
    pub fn drift(&self, bounds: &Aabb, from: &Point3<f64>, to: &Point3<f64>) -> f32 {
        if self.fades.is_empty() || from == to {
            return 0.0;
        }
        let ([near, far], [nearer, further]) = (self.ranges(bounds, from), self.ranges(bounds, to));
        let drift = |&[start, width]: &[f32; 2]| {
            let span = ramp(far.max(further), start, width) - ramp(near.min(nearer), start, width);
            span.min((from - to).norm() as f32 / width.max(1e-3))
        };
        self.fades.iter().map(drift).fold(0.0, f32::max)
    }

    /// Binds the program, and sets all that is the same for every patch.
    pub fn bind(&self) -> &Program {
        let (program, material, ground) = (self.program.bind(), &self.material, &self.ground);
        // A splat map that is absent reads the other one, and counts for nothing.
        for (uniform, texture) in self.textures.iter().filter(|(uniform, _)| uniform.starts_with("uSplat")) {
            program.texture(if *uniform == "uSplat0" { "uSplat1" } else { "uSplat0" }, texture);
        }
        self.textures.iter().for_each(|(uniform, texture)| _ = program.texture(uniform, texture));
        let paints = |layer: usize| {
            let uniform = ["uSplat0", "uSplat1"][layer / 4];
            f32::from(layer < self.layers.len() && self.textures.iter().any(|(name, _)| *name == uniform))
        };

        let (mut rows, mut sampling) = ([[[0.0; 4]; 5]; MOST_LAYERS], [[0.0; 4]; MOST_LAYERS]);
        for (at, layer) in self.layers.iter().enumerate() {
            let [no_mipmaps, no_filter, no_repeat] = layer.sampling().map(f32::from);
            (rows[at], sampling[at]) =
                (layer.rows, [no_mipmaps, no_filter, no_repeat, layer.map.image.width as f32]);
        }
        let ([[near, near_rate], [far, far_rate]], [height_noise, slope_noise]) =
            (self.detail_fades().map(fade), material.pair("edgeNoise"));
        self.light.set(program, ground.to_shading_space(&self.light.lighting.to_sun));
        program
            .set_array("uLayers", rows.as_flattened())
            .set_array("uLayerSampling", &sampling)
            .set_array("uSplatChannels", &[0, 4].map(|first| std::array::from_fn(|at| paints(first + at))))
            .set("uUp", ground.to_shading_space(&Vector3::y()))
            .set("uDetailRanges", [near, near_rate, far, far_rate])
            .set("uNormalRange", fade(material.pair("normalRange")))
            .set("uReliefStrength", [material.number("reliefStrength")])
            .set("uVariationAmount", [material.number("variation"), height_noise, slope_noise])
            .set("uShade", self.light.strengths)
            .set("uCanopyColor", self.canopy.0)
            .set("uCanopyRange", fade(self.canopy.1))
            .set("uColorMapStrength", [material.number("colorMapStrength")])
    }

    /// Sets what depends on a patch, as seen from the local point `eye`. Returns the fetches
    /// that its layers take for each texel.
    pub fn set_patch(&self, patch: &Patch, normals: &Texture, eye: &Point3<f64>) -> usize {
        let ranges = self.ranges(&patch.tile.bounds(&self.ground), eye);
        let (program, material, ground, origin) =
            (&self.program, &self.material, &self.ground, patch.origin.coords);
        let narrow = |values: [f64; 4]| values.map(|value| value as f32);
        let repeats = |name: &str| f64::from(material.number(name).max(1e-3)).recip();
        let (relief, broad) = (repeats("reliefSize"), repeats("variationSize"));
        let variation = |repeats: f64| {
            narrow([repeats, repeats, (origin.x * repeats).fract(), (origin.z * repeats).fract()])
        };
        program
            .texture("uNormals", normals)
            .set("uNormalsFrame", patch.normals_frame)
            .set(
                "uUnitFrame",
                narrow([
                    ground.size.x.recip(),
                    ground.size.z.recip(),
                    origin.x / ground.size.x,
                    origin.z / ground.size.z,
                ]),
            )
            .set("uHeightPlane", patch.height_plane)
            .set("uReliefFrame", (origin * relief).map(f64::fract).push(relief).cast::<f32>())
            .set_array("uVariationFrames", &[variation(broad), variation(broad * FINE_VARIATION)])
            .set("uDebugColor", layer::DEBUG_COLOURS[patch.tile.level as usize % MOST_LAYERS]);
        if let Some(shade) = &self.light.shade {
            let sheet = if ground.lattice.contains(patch.tile) { 0 } else { shade.textures.len() - 1 };
            let [scale, offset] = shade.map.0[sheet].grid.frame();
            program
                .texture("uLightMap", &shade.textures[sheet])
                .set("uLightFrame", narrow([scale, scale, offset, offset]));
        }

        let (mut planes, mut count) = (PLANES, 0);
        for axis in (0..3).filter(|&axis| patch.normals.largest[axis] > PLANE_THRESHOLD) {
            planes[count] = PLANES[axis];
            count += 1;
        }
        program.set_array("uPlanes", planes[..count].as_flattened()).set("uPlaneCount", [count as f32]);
        let fetches_a_coat = count * (1 + usize::from(self.layers.iter().any(|layer| layer.bumps.is_some())));

        let ([near, far], present) = (self.detail_fades(), self.present(patch));
        let shown = [
            ranges[0] < near[0] + near[1],
            ranges[1] > near[0] && ranges[0] < far[0] + far[1],
            ranges[1] > far[0],
        ];
        let scales = [material.number("detailScale"), 1.0, material.number("farScale")];
        let (mut coats, mut count) = ([[[0.0; 4]; 2]; MOST_LAYERS * 3], 0);
        for (index, layer) in self.layers.iter().enumerate().filter(|(index, _)| present >> index & 1 == 1) {
            for scale in (0..3).filter(|&scale| shown[scale]) {
                let repeats = layer.repeats * f64::from(scales[scale]);
                let offset = origin
                    .component_mul(&repeats)
                    .map(|offset| if layer.map.repeat { offset.fract() } else { offset });
                coats[count] = [repeats.push(index as f64), offset.push(scale as f64)]
                    .map(|row| row.cast::<f32>().into());
                count += 1;
            }
        }
        program.set_array("uCoats", coats[..count].as_flattened()).set("uCoatCount", [count as f32]);
        count * fetches_a_coat
    }

    /// One bit for each layer that can show on a patch.
    fn present(&self, patch: &Patch) -> u8 {
        if self.painted {
            return u8::MAX;
        }
        let [height_noise, slope_noise] = self.material.pair("edgeNoise").map(f32::abs);
        // The relief's ledges shift the slope as far as the noise does.
        let slope_noise =
            slope_noise * if self.material.number("reliefStrength") == 0.0 { 1.0 } else { 2.0 } + 1e-3;
        let height_noise = height_noise + self.set.height_span * 1e-4;
        let ([low, high], [flattest, steepest]) = (patch.heights, patch.normals.slopes);
        let is_level = self.ground.is_upright() || self.ground.field.normals.is_some();
        let slopes =
            if is_level { [(flattest - slope_noise).max(0.0), steepest + slope_noise] } else { [0.0, 2.0] };
        self.set.present([low - height_noise, high + height_noise], slopes)
    }
}
