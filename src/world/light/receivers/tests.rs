//! Shadows of boxes on planes, whose outlines follow from geometry.

use std::sync::Arc;

use nalgebra::{Matrix4, Point3, Vector2, Vector3};

use super::depth_map::{self, Ball, SIDE};
use super::ground::{GroundShade, ShadeRequest};
use super::model::ModelLight;
use crate::world::geometry::frustum::Aabb;
use crate::world::geometry::rect::Rect;
use crate::world::heights::ground::Ground;
use crate::world::light::occluders::{
    ForestOccluders, ModelFrame, ModelOccluder, ModelOccluders, ModelPictures, ModelSource, Occluders, Shape,
    Stuff, SunSpace,
};
use crate::world::plants::forest::{Forest, Planting};
use crate::world::plants::tree_model::{TreeModel, TreePart, TreeVertex};
use crate::world::samples;

/// The width of the land.
const WIDTH: f64 = 100.0;
/// The texels along a side of the ground's shade, which makes them a quarter of a unit wide.
const SHADE_SIDE: usize = 401;

/// A mesh of boxes, each from one corner to another. Like many models, they have no floors.
fn boxes(corners: &[[[f64; 3]; 2]]) -> TreeModel {
    const FACES: [[usize; 4]; 5] = [[0, 4, 6, 2], [1, 3, 7, 5], [2, 6, 7, 3], [0, 2, 3, 1], [4, 5, 7, 6]];
    let mut triangles = Vec::new();
    for &[min, max] in corners {
        let vertices = Aabb { min: min.into(), max: max.into() }.corners().map(|corner| TreeVertex {
            position: corner.coords.cast(),
            normal: Vector3::y(),
            uv: Vector2::zeros(),
            colour: Vector3::repeat(1.0),
            is_leaf: false,
        });
        for [a, b, c, d] in FACES {
            triangles.extend([[a, b, c], [a, c, d]].map(|triangle| triangle.map(|corner| vertices[corner])));
        }
    }
    TreeModel { parts: vec![TreePart::opaque(triangles)] }
}

fn level_ground() -> Ground {
    samples::ground(65, [WIDTH, 100.0], |_, _| 0.0)
}

/// The sun stands in the west, and its rays fall by one for each two that they run along x.
fn sun() -> SunSpace {
    SunSpace::new(&Vector3::new(-2.0, 1.0, 0.0).normalize())
}

fn with_models(ground: &Ground, meshes: &[TreeModel]) -> Occluders {
    let sun = sun();
    let occluder = |(number, mesh): (usize, &TreeModel)| {
        let bounds = Aabb::around(mesh.vertices().map(|vertex| Point3::from(vertex.position.cast())));
        let frame = &ModelFrame::new(bounds, Matrix4::identity(), &sun);
        let pictures = ModelPictures::draw(&ModelSource { number, frame, mesh, error: 0.0, side: 256 }, &sun);
        Arc::new(ModelOccluder::new(Arc::new(pictures), ground, &sun))
    };
    let models = ModelOccluders::new(meshes.iter().enumerate().map(occluder).collect());
    Occluders { models: Arc::new(models), ..Occluders::none(ground, sun) }
}

/// The shares of the sun and of the sky at any x and z of the land.
fn shade_of(occluders: &Occluders) -> impl Fn(f64, f64) -> [f64; 2] + use<> {
    let mut shade = GroundShade::new(0);
    let request = ShadeRequest {
        rect: Rect::UNIT,
        most_side: SHADE_SIDE,
        distance: 0.0,
        is_sunlit: true,
        eye: Point3::origin(),
    };
    shade.draw(occluders, &request);
    move |x, z| {
        let [column, row] = [x, z].map(|at| (at / WIDTH * (shade.side - 1) as f64).round() as usize);
        shade.texels[row * shade.side + column].map(|byte| f64::from(byte) / 255.0)
    }
}

#[test]
fn a_boxs_shadow_ends_where_the_ray_over_its_edge_meets_level_rising_and_falling_ground() {
    for rise in [0.0, 0.3, -0.25] {
        // The ground is 20 high at x = 30, where the box ends.
        let ground = samples::ground(65, [WIDTH, 100.0], |u, _| (20.0 + (u * WIDTH - 30.0) * rise) / 100.0);
        let shade = shade_of(&with_models(&ground, &[boxes(&[[[20.0, 10.0, 45.0], [30.0, 30.0, 55.0]]])]));
        let end = 30.0 + 10.0 / (0.5 + rise);
        for (x, z, wanted) in [
            (31.0, 50.0, 0.0),
            (end - 1.0, 54.5, 0.0),
            (end + 1.0, 50.0, 1.0),
            (35.0, 55.5, 1.0),
            (19.0, 50.0, 1.0),
        ] {
            assert_eq!(shade(x, z)[0], wanted, "rise {rise} at {x}, {z}");
        }
    }
}

#[test]
fn light_passes_through_an_arch() {
    let posts = [[[20.0, 0.0, 44.0], [21.0, 6.0, 46.0]], [[20.0, 0.0, 54.0], [21.0, 6.0, 56.0]]];
    let lintel = [[20.0, 6.0, 44.0], [21.0, 8.0, 56.0]];
    let shade = shade_of(&with_models(&level_ground(), &[boxes(&[posts[0], posts[1], lintel])]));
    // The lintel's shadow lies from x = 20 + 2 * 6 to 21 + 2 * 8.
    let sunlight =
        [[26.0, 50.0], [26.0, 45.0], [31.0, 50.0], [33.0, 50.0], [38.0, 50.0]].map(|[x, z]| shade(x, z)[0]);
    assert_eq!(sunlight, [1.0, 0.0, 1.0, 0.0, 1.0]);
}

#[test]
fn the_ground_beside_a_long_wall_loses_the_sky_that_the_wall_hides() {
    let shade = shade_of(&with_models(&level_ground(), &[boxes(&[[[30.0, 0.0, 48.0], [70.0, 8.0, 50.0]]])]));
    // The view factor of an endless wall that is seen up to an angle is half of 1 less that angle's cosine.
    let sky_at = |distance: f64| 1.0 - (1.0 - distance / distance.hypot(8.0)) / 2.0;
    for distance in [2.5, 3.5, 4.5] {
        // The plan's texels are 1 wide, so it knows where the wall stands only to that.
        let wanted = sky_at(distance - 1.0)..sky_at(distance + 1.0);
        let [_, sky] = shade(50.0, 50.0 + distance);
        assert!(wanted.contains(&sky), "{sky} is not in {wanted:?} at {distance}");
    }
    assert!((sky_at(0.0)..sky_at(2.5)).contains(&shade(50.0, 51.5)[1]));
    assert_eq!(shade(50.0, 64.0)[1], 1.0);
}

#[test]
fn a_model_takes_the_shadow_of_one_that_stands_before_it_and_not_of_one_behind() {
    let wall = boxes(&[[[20.0, 0.0, 40.0], [21.0, 10.0, 60.0]]]);
    let tower = boxes(&[[[31.0, 0.0, 48.0], [35.0, 20.0, 52.0]]]);
    let occluders = with_models(&level_ground(), &[wall, tower]);
    let arriving = |model: usize, point: [f32; 3]| {
        let light = ModelLight::new(occluders.models.list[model].pictures.clone(), &occluders, |_| 1.0);
        let silhouette = &light.pictures.silhouette;
        let place =
            (occluders.sun.of(&point.into()) - silhouette.corner).xy().component_div(&silhouette.texel_size);
        light.texels[place.y as usize * silhouette.size[0] + place.x as usize][2]
    };
    // Ten units behind the wall, its shadow has fallen by five.
    assert_eq!([arriving(1, [31.0, 4.5, 50.0]), arriving(1, [31.0, 5.5, 50.0])], [0, 255]);
    assert_eq!(arriving(0, [20.0, 8.0, 50.0]), 255);
}

#[test]
fn a_log_casts_its_shadow_the_way_it_is_turned() {
    let ground = level_ground();
    let log = boxes(&[[[-4.0, 0.0, -0.5], [4.0, 1.0, 0.5]]]);
    for (turn, along) in [(0.0f64, [1.0, 0.0]), (90.0, [0.0, 1.0]), (60.0, [0.5, -0.866])] {
        let placed = Matrix4::new_rotation(Vector3::y() * turn.to_radians())
            .append_translation(&[50.0, 0.0, 50.0].into());
        let planting = Planting {
            density: 0.0,
            sizes: [2.0; 2],
            placed: [placed].into(),
            ..samples::planting(ground.clone())
        };
        let forest = ForestOccluders {
            forest: Arc::new(Forest::new(planting)),
            shape: Arc::new(Shape::of_solid(&log, 0.0)),
            stuff: Stuff::Solids { alignment: 0.0, view_range: 1e3 },
        };
        let shade = shade_of(&Occluders { forests: vec![forest], ..Occluders::none(&ground, sun()) });
        // The log is 16 long and 2 high. The shadow of its axis lies 2 east of that axis.
        let [x, z] = along;
        for end in [-6.0, 6.0] {
            assert!(shade(52.0 + x * end, 50.0 + z * end)[0] < 0.1, "{turn} {end}");
            assert_eq!(shade(52.0 + z * end * 1.5, 50.0 - x * end * 1.5)[0], 1.0, "{turn} {end}");
        }
    }
}

#[test]
fn a_depth_map_holds_the_first_surface_on_each_ray() {
    let occluders = with_models(&level_ground(), &[boxes(&[[[48.0, 0.0, 45.0], [52.0, 10.0, 55.0]]])]);
    let ball = Ball::near(&Point3::new(55.0, 2.0, 50.0), 16.0, &occluders.sun);
    let mut texels = Vec::new();
    depth_map::draw(&occluders, &ball, &mut texels);
    let met = |point: [f64; 3]| {
        let seen = occluders.sun.rotation * (Point3::from(point) - ball.centre);
        let [column, row] = [seen.x, seen.y].map(|at| ((at + ball.radius) / ball.texel_width()) as usize);
        let [nearness, sunlight] = texels[row * SIDE + column];
        (f64::from(nearness) - seen.z, sunlight)
    };
    // From x = 60, the ray runs 12 along x to the box's western face.
    let (distance, sunlight) = met([60.0, 1.0, 50.0]);
    assert!((distance - 12f64.hypot(6.0)).abs() < 0.2 && sunlight == 0.0, "{distance} {sunlight}");
    assert_eq!(met([60.0, 7.0, 50.0]).1, 1.0);
}
