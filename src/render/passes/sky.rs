//! The sky dome. It is drawn after the land, and only where the land may leave it open.
//!
//! Like the dome of Riemer's XNA tutorials, series 4, but with a sun and a horizon that meets the haze.

use std::f32::consts::TAU;
use std::rc::Rc;

use nalgebra::{Point3, Vector3};

use super::dome::Dome;
use super::pass::{MadePass, Order, Pass, PassContext, PassDeclaration, PassInputs};
use crate::Error;
use crate::assets::{self, Material};
use crate::gl::{Depth, Program, State, Texture};
use crate::render::haze::Haze;
use crate::render::images::Content;
use crate::render::resources::{BuiltInProgram, SharedProgram, Uploader};
use crate::render::shaders::Shader;
use crate::render::view::{Role, View};
use crate::scene::Part;
use crate::scene::changes::{Affected, Changes, Place};
use crate::world::light::clouds::CloudLayer;
use crate::world::light::daylight::Daylight;

pub(super) static PASS: PassDeclaration =
    PassDeclaration { name: "sky", order: Order::Last, shaders: &[&SKY, &PANORAMA], is_affected, make };

static SKY: Shader = Shader {
    vertex: "sky.vert",
    fragment: "sky.frag",
    attributes: &["aDirection"],
    options: &["CLOUDS", "CLOUD_LIGHTING", "PAINTED_CLOUDS", "STARS", "THICK_HAZE"],
};
static PANORAMA: Shader = Shader {
    vertex: "panorama.vert",
    fragment: "panorama.frag",
    attributes: &["aDirection"],
    options: &["THICK_HAZE"],
};

/// How bright the moon's halo is, as a share of the sun's.
const MOON_HALO: f32 = 0.2;

struct Sky {
    material: Material,
    daylight: Daylight,
    starless_program: SharedProgram,
    starry_program: SharedProgram,
    dome: Dome,
    cloud_layer: CloudLayer,
    /// A map of the clouds' density, or a painting of them.
    clouds: Option<Rc<Texture>>,
    /// A picture of the whole sky, which takes the place of the gradient, the sun, the stars and the clouds.
    panorama: Option<Rc<Texture>>,
    /// White where a painting gives the clouds their colour.
    cloud_colour: Vector3<f32>,
}

fn is_affected(changes: &Changes) -> bool {
    changes.touches(Place::Node(Part::Sky)) || changes.has(Affected::Light, Place::FIRST_LANDSCAPE)
}

fn make(uploader: &mut Uploader, inputs: &PassInputs) -> Result<MadePass, Error> {
    let Some(node) = &inputs.scene.description.sky else { return Ok(None) };
    Ok(Some(Rc::new(Sky::new(uploader, &node.material, inputs)?)))
}

impl Sky {
    fn new(uploader: &mut Uploader, material: &Material, inputs: &PassInputs) -> Result<Self, Error> {
        let thick_haze =
            ("THICK_HAZE", inputs.scene.haze().density_before_sky > 0.0 && !inputs.shows_bare_ground);
        let painting = material.texture("skyMap");
        let panorama_map = material.texture("panoramaMap");
        let cloud_map = if panorama_map.is_some() {
            None
        } else if painting.is_some() {
            painting
        } else if material.number("cloudCover") > 0.0 {
            material.texture("cloudMap")
        } else {
            None
        };

        let mut program = |has_stars| {
            if panorama_map.is_some() {
                return uploader.resources.program(&PANORAMA, &[thick_haze]);
            }
            let options = [
                ("CLOUDS", cloud_map.is_some()),
                ("CLOUD_LIGHTING", inputs.preset.second_fetch),
                ("PAINTED_CLOUDS", painting.is_some()),
                ("STARS", has_stars),
                thick_haze,
            ];
            uploader.resources.program(&SKY, &options)
        };
        let mut sky = Self {
            material: material.clone(),
            daylight: inputs.scene.daylight(0),
            starless_program: program(false),
            starry_program: program(true),
            dome: Dome::new(&uploader.resources.gpu)?,
            cloud_layer: inputs.scene.cloud_layer(material),
            clouds: None,
            panorama: None,
            cloud_colour: if painting.is_some() {
                Vector3::repeat(1.0)
            } else {
                material.vector("cloudColor")
            },
        };
        if let Some(map) = panorama_map {
            // A panorama has to wrap around, whatever the material says.
            let map = assets::Texture { repeat: true, ..map.clone() };
            sky.panorama = Some(uploader.texture(&map, Content::Colour)?);
        }
        if let Some(map) = cloud_map {
            sky.clouds = Some(uploader.texture(map, Content::Colour)?);
        }
        Ok(sky)
    }

    fn program(&self, has_stars: bool) -> &BuiltInProgram {
        if has_stars { &self.starry_program } else { &self.starless_program }
    }

    /// Binds one of the sky's programs, and sets all its uniforms.
    fn bind(&self, program: &BuiltInProgram, view: &View, haze: &Haze) {
        let tints = &self.daylight.tints;
        view.bind(program);
        haze.set_for_sky(program, view);
        program
            .set_material(&self.material)
            .set("uDip", [haze.dip(view)])
            .set("uZenithColor", self.material.vector("zenithColor").component_mul(&tints.zenith))
            .set("uStars", [tints.stars, view.focal as f32]);
        self.set_sun(program);
        self.set_clouds(program, view, haze.dip(view));
        if let Some(panorama) = &self.panorama {
            self.set_panorama(program, panorama, view);
        }
    }

    /// At night the moon takes the sun's place.
    fn set_sun(&self, program: &Program) {
        let radius = self.material.number("sunSize").to_radians();
        // A sun of no size has no halo either.
        let colour = self.daylight.disc * f32::from(radius > 0.0);
        // For a small radius, this is 1 / (1 - cos(radius)).
        let sharpness = 2.0 / (radius * radius).max(1e-6);
        let halo_strength = if self.daylight.is_moonlit { MOON_HALO } else { 1.0 };
        program
            .set("uSunDirection", self.daylight.lighting.to_sun.cast::<f32>())
            .set("uSunDisc", colour.push(sharpness))
            .set("uHaloColor", colour * halo_strength);
    }

    fn set_clouds(&self, program: &Program, view: &View, dip: f32) {
        let material = &self.material;
        let tints = &self.daylight.tints;
        let layer = &self.cloud_layer;
        let viewer = Point3::new(view.eye.x, view.viewer_height, view.eye.z);
        let overhead = layer.place_overhead(&viewer, dip.into(), view.time);
        program
            .set("uCloudFrame", overhead.push(layer.repeats).cast::<f32>())
            .set("uCloudColor", tints.cloud.component_mul(&self.cloud_colour))
            .set("uCloudShade", material.vector("cloudShade").component_mul(&tints.cloud_shade))
            .set("uCloudCover", [layer.threshold, layer.sharpness]);
        if let Some(clouds) = &self.clouds {
            program.texture("uClouds", clouds);
        }
    }

    fn set_panorama(&self, program: &Program, panorama: &Texture, view: &View) {
        let [width, height] = panorama.spec.size.map(|side| side as f32);
        // The shader is told which mipmap to read, since derivatives would draw a seam where the picture wraps.
        let texels_a_pixel = width / TAU / view.focal as f32;
        let level = texels_a_pixel.log2().clamp(0.0, (panorama.spec.levels - 1) as f32);
        let half_texel = level.ceil().exp2() / height / 2.0;
        let turn = self.material.number("panoramaTurn") / 360.0;
        program
            .texture("uPanorama", panorama)
            .set("uPanoramaFrame", [turn, level, half_texel])
            .set("uLowTint", self.daylight.tints.horizon)
            .set("uHighTint", self.daylight.tints.zenith);
    }
}

impl Pass for Sky {
    fn is_animated(&self) -> bool {
        self.clouds.is_some() && self.material.pair("cloudDrift") != [0.0; 2]
    }

    fn draw(&self, context: &PassContext) {
        let PassContext { gpu, view, haze, .. } = *context;
        if view.role == Role::Refraction || context.is_submerged || view.is_orthographic() {
            return;
        }
        gpu.apply(State { depth: Depth::Test, ..State::FLAT });
        let has_stars = self.daylight.tints.stars > 0.0;
        if view.warm_up {
            // The time of day may change, and the land may cover all sky for now.
            for has_stars in [false, true] {
                self.bind(self.program(has_stars), view, haze);
                self.dome.warm_up();
            }
        }
        self.bind(self.program(has_stars), view, haze);
        for &window in context.open_sky {
            gpu.scissor(Some(view.scissor(window)));
            self.dome.draw_between(view.corner_rays(view.whole_pixels(window)));
        }
        gpu.scissor(view.own_scissor());
    }
}
