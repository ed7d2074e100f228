//! A plot of ground as one mesh with one texture.

use nalgebra::{Point3, Vector3};
use serde_json::json;

use super::glb::Glb;
use super::materials::{self, Sampling};
use super::selection::Plot;
use super::texture::GroundPictures;
use crate::Error;
use crate::world::grids::sparse_grid::SparseGrid;
use crate::world::heights::simplify::{Simplified, simplify};

pub(super) struct GroundMesh {
    /// The world point that positions are written relative to, which keeps them precise.
    pub origin: Point3<f64>,
    /// The vertices, in the world.
    pub points: Vec<Point3<f64>>,
    texture_coordinates: Vec<[f32; 2]>,
    pub triangles: Vec<[u32; 3]>,
    /// How far the mesh strays from the ground, in world units.
    pub error: f64,
    /// Whether the triangles ran out before the error was met.
    pub is_cut_short: bool,
}

impl GroundMesh {
    /// The `exact` cells keep the heightmap's own triangles.
    pub fn new(plot: &Plot, exact: &SparseGrid<bool>, error: f64, most_triangles: usize) -> Self {
        let ground = plot.ground;
        let Simplified { places, triangles, error, is_cut_short } =
            simplify(ground, plot.cells, exact, error, most_triangles);
        let rect = plot.rect();
        let in_texture =
            |place: &[f64; 2]| [0, 1].map(|axis| ((place[axis] - rect.min[axis]) / rect.size()[axis]) as f32);
        let corner = Point3::new(rect.min[0] * ground.size.x, 0.0, rect.min[1] * ground.size.z);
        Self {
            origin: ground.to_world.transform_point(&corner),
            points: places.iter().map(|&[u, v]| ground.point(u, v)).collect(),
            texture_coordinates: places.iter().map(in_texture).collect(),
            triangles,
            error,
            is_cut_short,
        }
    }

    /// Adds a node with this mesh.
    pub fn write(&self, glb: &mut Glb, name: &str, pictures: &GroundPictures) -> Result<(), Error> {
        let positions: Vec<[f32; 3]> =
            self.points.iter().map(|point| (point - self.origin).cast().into()).collect();
        let attributes = json!({
            "POSITION": glb.add_attribute(&positions),
            "NORMAL": glb.add_attribute(&self.normals()),
            "TEXCOORD_0": glb.add_attribute(&self.texture_coordinates),
        });
        let indices = glb.add_indices(&self.triangles);
        let image = materials::add_jpeg(glb, name, &pictures.colours)?;
        let texture = materials::add_texture(glb, name, image, Sampling::CLAMPED);
        let mut material = json!({
            "name": name,
            "pbrMetallicRoughness": { "baseColorTexture": { "index": texture }, "metallicFactor": 0 },
        });
        if let Some(roughness) = &pictures.roughness {
            let name = &format!("{name} roughness");
            let image = materials::add_jpeg(glb, name, roughness)?;
            let texture = materials::add_texture(glb, name, image, Sampling::CLAMPED);
            material["pbrMetallicRoughness"]["metallicRoughnessTexture"] = json!({ "index": texture });
        }
        if pictures.is_lit {
            glb.make_unlit(&mut material);
        }
        let material = glb.add("materials", material);
        let primitive = json!({ "attributes": attributes, "indices": indices, "material": material });
        let mesh = glb.add("meshes", json!({ "name": name, "primitives": [primitive] }));
        glb.add_root(name, json!({ "mesh": mesh, "translation": self.origin.coords.as_slice() }));
        Ok(())
    }

    /// The normal at each point, from the triangles around it, weighted by their areas. The ground's own normals
    /// would belong to relief that the mesh leaves out.
    fn normals(&self) -> Vec<[f32; 3]> {
        let mut sums = vec![Vector3::zeros(); self.points.len()];
        for corners in &self.triangles {
            let [a, b, c] = corners.map(|corner| self.points[corner as usize]);
            // The length of this cross product is twice the triangle's area.
            let weighted_normal = (b - a).cross(&(c - a));
            for &corner in corners {
                sums[corner as usize] += weighted_normal;
            }
        }
        sums.into_iter().map(|sum| sum.try_normalize(0.0).unwrap_or(Vector3::y()).cast().into()).collect()
    }
}
