//! What the renderer relies on in the trees' meshes and atlases.

use glam::{Vec2, Vec3, Vec4};

use super::dead_wood::{dead_tree, log};
use super::mesh::{Mesh, Vertex};
use super::obj::Model;
use super::spruce::Season;
use super::{birch, bush, cactus, dead_wood, pine, spruce};
use crate::colour::to_srgb;
use crate::grid::Grid;

/// The most triangles of each level.
const TRIANGLE_BUDGETS: [usize; 3] = [3000, 550, 160];

fn models() -> [Model; 7] {
    [
        spruce::model(),
        birch::model(),
        pine::model(),
        dead_tree::model(),
        log::model(),
        bush::model(),
        cactus::model(),
    ]
}

fn triangles(mesh: &Mesh) -> impl Iterator<Item = [Vertex; 3]> {
    mesh.triangles.iter().map(|corners| corners.map(|corner| mesh.vertices[corner]))
}

fn widest_radius(mesh: &Mesh) -> f32 {
    mesh.vertices.iter().map(|vertex| vertex.position.with_y(0.0).length()).fold(0.0, f32::max)
}

/// The triangle's normal, twice as long as its area is large.
fn area_vector([a, b, c]: [Vertex; 3]) -> Vec3 {
    (b.position - a.position).cross(c.position - a.position)
}

/// The texels under an even lattice of points on a triangle.
fn texels_under([a, b, c]: [Vertex; 3], atlas: &Grid<Vec4>) -> Vec<Vec4> {
    const STEPS: usize = 24;
    let lattice = (0..STEPS).flat_map(|i| (0..STEPS - i).map(move |j| Vec2::new(i as f32, j as f32)));
    let texel = |step: Vec2| {
        let weights = (step + 1.0 / 3.0) / STEPS as f32;
        let place = (a.uv + (b.uv - a.uv) * weights.x + (c.uv - a.uv) * weights.y)
            * Vec2::new(atlas.width as f32, atlas.height as f32);
        atlas.at(place.x as i32, place.y as i32)
    };
    lattice.map(texel).collect()
}

fn opaque_share(triangle: [Vertex; 3], atlas: &Grid<Vec4>) -> f32 {
    let texels = texels_under(triangle, atlas);
    texels.iter().filter(|texel| texel.w >= 0.5).count() as f32 / texels.len() as f32
}

#[test]
fn every_level_is_one_unit_tall_and_within_its_triangle_budget() {
    for model in models() {
        for (mesh, budget) in model.levels.iter().zip(TRIANGLE_BUDGETS) {
            let name = model.name;
            assert!((mesh.height() - 1.0).abs() < 1e-4, "{name}'s top is at {}", mesh.height());
            assert!((1..=budget).contains(&mesh.triangles.len()), "{name} has {}", mesh.triangles.len());
            assert!(mesh.vertices.iter().all(|vertex| vertex.normal.is_normalized()), "{name}");
            assert!(mesh.vertices.iter().all(|vertex| vertex.uv == vertex.uv.clamp(Vec2::ZERO, Vec2::ONE)));
        }
    }
}

#[test]
fn a_models_levels_are_about_equally_wide() {
    for model in models() {
        for mesh in &model.levels {
            let ratio = widest_radius(mesh) / widest_radius(&model.levels[0]);
            assert!((0.85..1.15).contains(&ratio), "{}: {ratio}", model.name);
        }
    }
}

#[test]
fn wood_faces_the_way_of_its_normals() {
    for model in [dead_tree::model(), log::model(), cactus::model()] {
        for triangle in model.levels.iter().flat_map(triangles) {
            let normal: Vec3 = triangle.iter().map(|vertex| vertex.normal).sum();
            assert!(area_vector(triangle).dot(normal) > 0.0, "{} at {}", model.name, triangle[0].position);
        }
    }
}

#[test]
fn cards_are_more_than_half_filled() {
    let kinds = [
        (spruce::model(), spruce::atlas(Season::Summer)),
        (birch::model(), birch::atlas()),
        (pine::model(), pine::atlas()),
        (bush::model(), bush::atlas()),
    ];
    for (model, atlas) in &kinds {
        for mesh in &model.levels {
            let mut card_area = 0.0;
            let mut opaque_area = 0.0;
            for triangle in triangles(mesh) {
                let share = opaque_share(triangle, atlas);
                if share < 1.0 {
                    card_area += area_vector(triangle).length();
                    opaque_area += area_vector(triangle).length() * share;
                }
            }
            assert!(opaque_area > card_area * 0.5, "{}: {}", model.name, opaque_area / card_area);
        }
    }
}

#[test]
fn the_spruces_core_is_opaque_and_snow_changes_no_outline() {
    let summer = spruce::atlas(Season::Summer);
    let winter = spruce::atlas(Season::Winter);
    assert!(summer.cells.iter().zip(&winter.cells).all(|(summer, winter)| summer.w == winter.w));
    let patch = spruce::CORE_PATCH;
    for y in patch.corner[1]..patch.corner[1] + patch.size[1] {
        let row = &summer.cells[y * summer.width + patch.corner[0]..][..patch.size[0]];
        assert!(row.iter().all(|texel| texel.w == 1.0), "row {y} has a gap");
    }
}

#[test]
fn the_mossy_log_is_opaque_and_not_green_on_average() {
    let atlas = dead_wood::atlas();
    for mesh in &log::model().levels {
        let mut colour = Vec3::ZERO;
        for triangle in triangles(mesh) {
            assert_eq!(opaque_share(triangle, &atlas), 1.0);
            let texels = texels_under(triangle, &atlas);
            colour += texels.iter().map(|texel| to_srgb(texel.truncate())).sum::<Vec3>()
                * area_vector(triangle).length();
        }
        assert!(colour.y < colour.x, "{colour}");
    }
}

#[test]
fn an_obj_file_names_its_levels_and_gives_back_their_triangles() {
    let model = bush::model();
    let mut names = Vec::new();
    let mut positions = Vec::new();
    let mut corners = Vec::new();
    let text = model.to_obj();
    for line in text.lines() {
        let words: Vec<&str> = line.split(' ').collect();
        match words[0] {
            "o" => names.push(words[1]),
            "v" => positions.push(Vec3::from([1, 2, 3].map(|at| words[at].parse().unwrap()))),
            "f" => corners.extend(words[1..].iter().map(|corner| {
                let back: isize = corner.split('/').next().unwrap().parse().unwrap();
                positions[positions.len() - back.unsigned_abs()]
            })),
            _ => {}
        }
    }
    assert_eq!(names, ["bush_LOD0", "bush_LOD1", "bush_LOD2"]);
    let wanted: Vec<Vertex> = model.levels.iter().flat_map(triangles).flatten().collect();
    assert_eq!(corners.len(), wanted.len());
    assert!(corners.iter().zip(wanted).all(|(read, wanted)| read.abs_diff_eq(wanted.position, 6e-5)));
}
