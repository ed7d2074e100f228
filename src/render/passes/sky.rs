//! The sky dome. It is drawn after the land, so that only the pixels that show are paid for.
//!
//! Like the dome of Riemer's XNA tutorials, series 4, but with a sun and a horizon that meets the haze.

use std::f32::consts::{FRAC_PI_2, TAU};
use std::rc::Rc;

use nalgebra::Vector3;

use super::pass::{MadePass, Order, Pass, PassContext, PassDeclaration, PassInputs};
use crate::Error;
use crate::assets::{self, Material};
use crate::gl::{Attribute, Depth, Geometry, Gpu, Primitive, State, Texture};
use crate::render::haze::Haze;
use crate::render::images::Content;
use crate::render::resources::{BuiltInProgram, SharedProgram, Uploader};
use crate::render::shaders::Shader;
use crate::render::view::{Role, View};
use crate::scene::Part;
use crate::scene::changes::{Affected, Changes, Place};
use crate::world::light::daylight::Daylight;

pub(super) static PASS: PassDeclaration = PassDeclaration {
    name: "sky",
    order: Order::Last,
    lights_objects: false,
    shaders: &[&SKY, &PANORAMA],
    is_affected,
    make,
};

static SKY: Shader = Shader {
    vertex: "sky.vert",
    fragment: "sky.frag",
    attributes: &["aDirection"],
    options: &["CLOUDS", "CLOUD_LIGHTING", "PAINTED_CLOUDS", "STARS"],
};
static PANORAMA: Shader =
    Shader { vertex: "panorama.vert", fragment: "panorama.frag", attributes: &["aDirection"], options: &[] };

const SEGMENTS: u16 = 40;
/// Above the horizon. A few more close the dome below.
const RINGS: u32 = 16;
/// How bright the moon's halo is beside the sun's.
const MOON_HALO: f32 = 0.2;
/// Rings crowd towards the horizon, where the gradient is steepest, by this power. A few more, in radians, lie below it.
const RING_CROWDING: f32 = 1.7;
const LOW_RINGS: [f32; 4] = [-FRAC_PI_2, -0.9, -0.5, -0.2];
/// Repeats of the cloud map in one height of the clouds, at a `cloudSize` of 1.
const CLOUD_REPEATS: f32 = 0.28;
/// The density at which cloud starts in a clear sky, and how far `cloudCover` lowers it.
const CLOUD_THRESHOLD: f32 = 0.85;
const CLOUD_RANGE: f32 = 0.9;
/// More gives clouds harder edges.
const CLOUD_SHARPNESS: f32 = 5.0;

struct Sky {
    material: Material,
    daylight: Daylight,
    /// Without stars, and with them.
    programs: [SharedProgram; 2],
    dome: Geometry<[f32; 3]>,
    clouds: Option<Rc<Texture>>,
    /// It takes the place of all else.
    panorama: Option<Rc<Texture>>,
    /// White where a picture gives the clouds their colour.
    cloud_colour: Vector3<f32>,
}

fn is_affected(changes: &Changes) -> bool {
    changes.touches(Place::Node(Part::Sky)) || changes.has(Affected::Light, Place::FIRST_LANDSCAPE)
}

fn make(uploader: &mut Uploader, inputs: &PassInputs) -> Result<MadePass, Error> {
    let Some(node) = &inputs.scene.description.sky else { return Ok(None) };
    let sky = Sky::new(uploader, &node.material, inputs.scene.daylight(0), inputs.preset.second_fetch)?;
    Ok(Some(Rc::new(sky)))
}

impl Sky {
    fn new(
        uploader: &mut Uploader,
        material: &Material,
        daylight: Daylight,
        lit_clouds: bool,
    ) -> Result<Self, Error> {
        let (painted, panorama) = (material.texture("skyMap"), material.texture("panoramaMap"));
        let map = painted.or(material.texture("cloudMap").filter(|_| material.number("cloudCover") > 0.0));
        let map = map.filter(|_| panorama.is_none());
        let options = [
            ("CLOUDS", map.is_some()),
            ("CLOUD_LIGHTING", lit_clouds),
            ("PAINTED_CLOUDS", painted.is_some()),
        ];
        let mut program = |stars| match panorama {
            Some(_) => uploader.resources.program(&PANORAMA, &[]),
            None => uploader.resources.program(&SKY, &[&options[..], &[("STARS", stars)]].concat()),
        };
        Ok(Self {
            material: material.clone(),
            daylight,
            programs: [program(false), program(true)],
            cloud_colour: painted.map_or(material.vector("cloudColor"), |_| Vector3::repeat(1.0)),
            dome: dome(&uploader.resources.gpu)?,
            panorama: panorama
                .map(|map| {
                    uploader.texture(&assets::Texture { repeat: true, ..map.clone() }, Content::Colour)
                })
                .transpose()?,
            clouds: map.map(|map| uploader.texture(map, Content::Colour)).transpose()?,
        })
    }

    fn bind(&self, program: &BuiltInProgram, view: &View, haze: &Haze) {
        let (material, Daylight { lighting, disc, is_moonlit, tints, .. }) = (&self.material, self.daylight);
        let [drift_x, drift_z] =
            material.pair("cloudDrift").map(|speed| (f64::from(speed) * view.time / -1000.0).fract() as f32);
        let radius = material.number("sunSize").to_radians();
        let disc = disc * f32::from(radius > 0.0);
        haze.set(view.bind(program), view);
        program
            .set_material(material)
            .set("uDip", [haze.dip(view)])
            .set("uZenithColor", material.vector("zenithColor").component_mul(&tints.zenith))
            .set("uCloudFrame", [drift_x, drift_z, CLOUD_REPEATS / material.number("cloudSize").max(1e-3)])
            .set("uSunDirection", lighting.to_sun.cast::<f32>())
            .set("uSunDisc", disc.push(2.0 / (radius * radius).max(1e-6)))
            .set("uHaloColor", disc * if is_moonlit { MOON_HALO } else { 1.0 })
            .set("uStars", [tints.stars, view.focal as f32])
            .set("uCloudColor", tints.cloud.component_mul(&self.cloud_colour))
            .set("uCloudShade", material.vector("cloudShade").component_mul(&tints.cloud_shade))
            .set(
                "uCloudCover",
                [CLOUD_THRESHOLD - material.number("cloudCover") * CLOUD_RANGE, CLOUD_SHARPNESS],
            );
        if let Some(clouds) = &self.clouds {
            program.texture("uClouds", clouds);
        }
        if let Some(panorama) = &self.panorama {
            let [width, height] = panorama.spec.size.map(|side| side as f32);
            let level =
                (width / TAU / view.focal as f32).log2().clamp(0.0, (panorama.spec.levels - 1) as f32);
            program
                .texture("uPanorama", panorama)
                .set(
                    "uPanoramaFrame",
                    [material.number("panoramaTurn") / 360.0, level, level.ceil().exp2() / height / 2.0],
                )
                .set("uLowTint", tints.horizon)
                .set("uHighTint", tints.zenith);
        }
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
            self.bind(&self.programs[usize::from(!has_stars)], view, haze);
            self.dome.draw_part(Primitive::Triangles, 0..3);
        }
        self.bind(&self.programs[usize::from(has_stars)], view, haze);
        self.dome.draw();
    }
}

fn dome(gpu: &Gpu) -> Result<Geometry<[f32; 3]>, Error> {
    let above = (0..=RINGS).map(|ring| (ring as f32 / RINGS as f32).powf(RING_CROWDING) * FRAC_PI_2);
    let ring = |elevation: f32| {
        let direction = move |turn: f32| {
            Vector3::new(turn.cos() * elevation.cos(), elevation.sin(), turn.sin() * elevation.cos())
        };
        (0..SEGMENTS).map(move |segment| direction(segment as f32 / SEGMENTS as f32 * TAU).into())
    };
    let vertices: Vec<[f32; 3]> = LOW_RINGS.into_iter().chain(above).flat_map(ring).collect();
    let quad = |here: u16| {
        let next = here - here % SEGMENTS + (here + 1) % SEGMENTS;
        [here, next, here + SEGMENTS, next, next + SEGMENTS, here + SEGMENTS]
    };
    let indices: Vec<_> = (0..vertices.len() as u16 - SEGMENTS).flat_map(quad).collect();
    Geometry::fixed(gpu, &[Attribute::Floats(3)], &vertices, &indices)
}
