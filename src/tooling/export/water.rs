//! Each `<Water>` as a level mesh that covers only what is wet.
//!
//! As in the renderer, the surface is the ground's own triangles, lifted to the water's level. Here they are also cut
//! at the shore and at the edges of areas, after Sutherland and Hodgman, "Reentrant Polygon Clipping" (1974). So the
//! water meets the exported ground with no gap, however coarse that is.

use foldhash::HashMap;
use nalgebra::{Point3, Vector3, Vector4};
use serde_json::json;

use super::glb::Glb;
use super::ground::GroundMesh;
use super::materials::to_linear;
use crate::Scene;
use crate::assets::scene::WaterNode;
use crate::scene::material_rules::lakes;
use crate::world::geometry::areas::Area;
use crate::world::geometry::frustum::Aabb;
use crate::world::shader_constants::shader_constant;

/// The surface is also cut where the water is this many times `clearDepth` deep. Opacity is interpolated between
/// vertices, so one large triangle would otherwise stay clear far out from the shore.
const CONTOURS: [f64; 3] = [0.25, 1.0, 3.0];
/// The roughness of the material, from 0 to 1. Higher values blur what the water mirrors.
const ROUGHNESS: f64 = 0.1;
/// The shallows take their colour this many times sooner than they turn murky.
const TINT_RATE: f32 = shader_constant!("water.frag", TINT_RATE: f32);
/// What each channel adds to brightness.
const LUMA: Vector3<f32> = shader_constant!("water.frag", LUMA: Vector3<f32>);

/// A convex piece of the bed, in the world.
type Polygon = Vec<Point3<f64>>;
/// A point is inside a plane if their product is positive.
type Plane = Vector4<f64>;

/// One area of a lake, or the endless water.
struct Sheet {
    /// The number of the `<Water>`.
    water: usize,
    level: f64,
    area: Option<Area>,
}

impl Sheet {
    fn may_cover(&self, bounds: &Aabb) -> bool {
        self.area.as_ref().is_none_or(|area| area.bounds.overlaps_on_map(bounds))
    }

    /// The upright planes around the sheet, which face inwards.
    fn sides(&self) -> impl Iterator<Item = Plane> {
        let rows = self.area.iter().flat_map(|area| area.rows_from(&Point3::origin()));
        rows.flat_map(|[x, z, offset]| [Plane::new(x, 0.0, z, offset), Plane::new(-x, 0.0, -z, 1.0 - offset)])
    }

    fn part_within(&self, polygon: Polygon) -> Polygon {
        self.sides().fold(polygon, |polygon, side| clipped(&polygon, &side))
    }

    fn parts_outside(&self, mut polygon: Polygon) -> Vec<Polygon> {
        if self.part_within(polygon.clone()).is_empty() {
            return vec![polygon];
        }
        let mut parts = Vec::new();
        for side in self.sides() {
            parts.push(clipped(&polygon, &-side));
            polygon = clipped(&polygon, &side);
        }
        parts.retain(|part| !part.is_empty());
        parts
    }
}

/// The plane that holds all points below a world height.
fn below(height: f64) -> Plane {
    Plane::new(0.0, -1.0, 0.0, height)
}

/// The part of a polygon that is inside a plane. It is empty if no corner is.
fn clipped(polygon: &[Point3<f64>], plane: &Plane) -> Polygon {
    let side = |point: &Point3<f64>| plane.dot(&point.to_homogeneous());
    let mut part = Vec::new();
    for (index, from) in polygon.iter().enumerate() {
        let to = &polygon[(index + 1) % polygon.len()];
        if side(from) > 0.0 {
            part.push(*from);
        }
        if (side(from) > 0.0) != (side(to) > 0.0) {
            // Two polygons walk their common edge in opposite ways, and must find the very same point.
            let [low, high] = if from.y.total_cmp(&to.y).then(from.x.total_cmp(&to.x)).is_lt() {
                [from, to]
            } else {
                [to, from]
            };
            part.push(low + (high - low) * (side(low) / (side(low) - side(high))));
        }
    }
    part
}

/// Adds a node for each water that wets any of the `grounds`, and returns how many do.
pub(super) fn write(glb: &mut Glb, scene: &Scene, grounds: &[GroundMesh]) -> usize {
    let nodes = &scene.description.waters;
    let mut sheets = Vec::new();
    for (water, node) in nodes.iter().enumerate() {
        let level = node.level;
        sheets.extend(node.areas.is_empty().then_some(Sheet { water, level, area: None }));
        sheets.extend(lakes(node).map(|lake| Sheet { water, level, area: Some(lake.area) }));
    }
    // Where sheets overlap, the first has the water: the highest, as in `Scene::water_level_at`.
    sheets.sort_by(|a, b| b.level.total_cmp(&a.level));

    let mut surfaces = Vec::from_iter(nodes.iter().map(|node| Surface::new(node, grounds[0].origin)));
    for ground in grounds {
        for corners in &ground.triangles {
            let triangle = corners.map(|corner| ground.points[corner as usize]);
            let bounds = Aabb::around(triangle);
            let mut uncovered = vec![triangle.to_vec()];
            for sheet in sheets.iter().filter(|sheet| bounds.min.y < sheet.level && sheet.may_cover(&bounds))
            {
                for polygon in std::mem::take(&mut uncovered) {
                    surfaces[sheet.water].cover(sheet.part_within(polygon.clone()));
                    uncovered.extend(sheet.parts_outside(polygon));
                }
            }
        }
    }
    surfaces.retain(|surface| !surface.triangles.is_empty());
    for surface in &surfaces {
        surface.write(glb);
    }
    surfaces.len()
}

/// The mesh of one water.
struct Surface<'a> {
    node: &'a WaterNode,
    /// The world point on the surface that positions are relative to.
    origin: Point3<f64>,
    clear_depth: f64,
    positions: Vec<[f32; 3]>,
    /// The depth of the water at each vertex.
    depths: Vec<f64>,
    triangles: Vec<[u32; 3]>,
    /// The number of each vertex, by the bits of its position.
    numbers: HashMap<[u32; 3], u32>,
}

impl<'a> Surface<'a> {
    fn new(node: &'a WaterNode, near: Point3<f64>) -> Self {
        Self {
            node,
            origin: Point3::new(near.x, node.level, near.z),
            clear_depth: node.material.number("clearDepth").max(f32::EPSILON).into(),
            positions: Vec::new(),
            depths: Vec::new(),
            triangles: Vec::new(),
            numbers: HashMap::default(),
        }
    }

    /// Adds the surface over as much of a piece of the bed as is wet.
    fn cover(&mut self, bed: Polygon) {
        let mut deeper = clipped(&bed, &below(self.node.level));
        for depths in CONTOURS {
            let contour = below(self.node.level - depths * self.clear_depth);
            // A level bed that lies exactly on the contour is inside neither of the contour's two planes.
            if deeper.iter().all(|point| point.y >= contour.w) {
                break;
            }
            self.add_fan(&clipped(&deeper, &-contour));
            deeper = clipped(&deeper, &contour);
        }
        self.add_fan(&deeper);
    }

    fn add_fan(&mut self, bed: &[Point3<f64>]) {
        for pair in bed.get(1..).unwrap_or_default().windows(2) {
            let corners = [bed[0], pair[0], pair[1]];
            let [a, b, c] = corners.map(|corner| self.position(&corner));
            if (b - a).cross(&(c - a)).y != 0.0 {
                let triangle = corners.map(|corner| self.vertex(&corner));
                self.triangles.push(triangle);
            }
        }
    }

    /// The position of the surface over a point of the bed.
    fn position(&self, bed: &Point3<f64>) -> Vector3<f32> {
        Vector3::new(bed.x - self.origin.x, 0.0, bed.z - self.origin.z).cast()
    }

    fn vertex(&mut self, bed: &Point3<f64>) -> u32 {
        let position: [f32; 3] = self.position(bed).into();
        *self.numbers.entry(position.map(f32::to_bits)).or_insert_with(|| {
            self.positions.push(position);
            self.depths.push((self.node.level - bed.y).max(0.0));
            self.positions.len() as u32 - 1
        })
    }

    /// The share of its bed that the water hides from straight above, as `water.frag` has it for a stand-in.
    fn opacity(&self, depth: f64) -> f32 {
        let material = &self.node.material;
        let murk = 1.0 - (-depth / self.clear_depth).exp() as f32;
        let tint = Vector3::repeat(1.0).lerp(&material.vector("shallowColor"), (murk * TINT_RATE).min(1.0));
        let shown = (1.0 - material.number("reflectivity")) * (1.0 - murk) * tint.dot(&LUMA);
        // The shader blends gamma-encoded colours, and glTF linear ones.
        1.0 - to_linear(shown)
    }

    fn write(&self, glb: &mut Glb) {
        let name = self.node.name.as_deref().unwrap_or("Water");
        let colours = Vec::from_iter(self.depths.iter().map(|&depth| [1.0, 1.0, 1.0, self.opacity(depth)]));
        let attributes = json!({
            "POSITION": glb.add_attribute(&self.positions),
            "NORMAL": glb.add_attribute(&vec![[0.0, 1.0, 0.0]; self.positions.len()]),
            "COLOR_0": glb.add_attribute(&colours),
        });
        let indices = glb.add_indices(&self.triangles);
        let colour = self.node.material.vector("deepColor").map(to_linear).push(1.0);
        let base = json!({ "baseColorFactor": colour.as_slice(), "metallicFactor": 0, "roughnessFactor": ROUGHNESS });
        let material = json!({ "pbrMetallicRoughness": base, "alphaMode": "BLEND", "doubleSided": true });
        let material = glb.share("materials", name, material);
        let primitive = json!({ "attributes": attributes, "indices": indices, "material": material });
        let mesh = glb.add("meshes", json!({ "name": name, "primitives": [primitive] }));
        glb.add_root(name, json!({ "mesh": mesh, "translation": self.origin.coords.as_slice() }));
    }
}
