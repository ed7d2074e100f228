//! Reads what `corrie export` writes, by the glTF specification alone.

use corrie::nalgebra::{Matrix4, Point3, Quaternion, UnitQuaternion, Vector3};
use serde_json::Value;

use crate::project::Project;

pub type Triangle = [Point3<f64>; 3];

pub struct Glb {
    pub document: Value,
    binary: Vec<u8>,
}

impl Glb {
    pub fn of(project: &Project, flags: &str) -> Self {
        project.run(&format!("export {flags} -o land.glb")).exits(0);
        let bytes = std::fs::read(project.path("land.glb")).unwrap();
        let word = |at: usize| u32::from_le_bytes(bytes[at..at + 4].try_into().unwrap()) as usize;
        assert_eq!((&bytes[..4], word(4), word(8)), (&b"glTF"[..], 2, bytes.len()));
        let (text, rest) = bytes[20..].split_at(word(12));
        Self { document: serde_json::from_slice(text).unwrap(), binary: rest[8..].to_vec() }
    }

    pub fn list(&self, name: &str) -> &[Value] {
        self.document[name].as_array().map_or(&[], Vec::as_slice)
    }

    /// The object of a list that a `number` in the document refers to.
    pub fn get(&self, list: &str, number: &Value) -> &Value {
        &self.list(list)[number.as_u64().unwrap() as usize]
    }

    fn view(&self, owner: &Value) -> &[u8] {
        let view = self.get("bufferViews", &owner["bufferView"]);
        let [start, length] = ["byteOffset", "byteLength"].map(|key| view[key].as_u64().unwrap() as usize);
        &self.binary[start..][..length]
    }

    /// The data of an accessor of the first mesh.
    pub fn words(&self, pointer: &str) -> &[[u8; 4]] {
        self.words_of(self.document["meshes"][0]["primitives"][0].pointer(pointer).unwrap())
    }

    fn words_of(&self, accessor: &Value) -> &[[u8; 4]] {
        self.view(self.get("accessors", accessor)).as_chunks().0
    }

    /// An attribute of the first mesh.
    pub fn floats(&self, attribute: &str) -> Vec<f32> {
        self.words(&format!("/attributes/{attribute}")).iter().map(|&word| f32::from_le_bytes(word)).collect()
    }

    /// The ground's texture.
    pub fn texture(&self) -> image::RgbImage {
        self.image(&0.into()).into_rgb8()
    }

    pub fn image(&self, number: &Value) -> image::DynamicImage {
        image::load_from_memory(self.view(self.get("images", number))).unwrap()
    }

    pub fn node(&self, name: &str) -> Option<&Value> {
        self.list("nodes").iter().find(|node| node["name"] == name)
    }

    /// The material of each primitive of a node.
    pub fn materials(&self, name: &str) -> Vec<&Value> {
        let primitives = &self.get("meshes", &self.node(name).unwrap()["mesh"])["primitives"];
        primitives
            .as_array()
            .unwrap()
            .iter()
            .map(|primitive| self.get("materials", &primitive["material"]))
            .collect()
    }

    /// The triangles of a node and its descendants, in the space of its parent.
    pub fn triangles(&self, name: &str) -> Vec<Triangle> {
        self.triangles_of(self.node(name).unwrap_or_else(|| panic!("no node {name}")))
    }

    fn triangles_of(&self, node: &Value) -> Vec<Triangle> {
        let mut triangles = Vec::new();
        for child in node["children"].as_array().into_iter().flatten() {
            triangles.extend(self.triangles_of(self.get("nodes", child)));
        }
        let primitives = node.get("mesh").and_then(|mesh| self.get("meshes", mesh)["primitives"].as_array());
        for primitive in primitives.into_iter().flatten() {
            let (positions, _) = self.words_of(&primitive["attributes"]["POSITION"]).as_chunks::<3>();
            let point =
                |index| positions[u32::from_le_bytes(index) as usize].map(f32::from_le_bytes).map(f64::from);
            let (corners, _) = self.words_of(&primitive["indices"]).as_chunks::<3>();
            triangles.extend(corners.iter().map(|corners| corners.map(|index| Point3::from(point(index)))));
        }
        let transform = transform(node);
        triangles.iter().map(|triangle| triangle.map(|corner| transform.transform_point(&corner))).collect()
    }
}

pub fn transform(node: &Value) -> Matrix4<f64> {
    let vector =
        |key: &str, default: f64| Vector3::from_fn(|axis, _| node[key][axis].as_f64().unwrap_or(default));
    let rotation =
        Quaternion::from_parts(node["rotation"][3].as_f64().unwrap_or(1.0), vector("rotation", 0.0));
    Matrix4::new_translation(&vector("translation", 0.0))
        * UnitQuaternion::new_normalize(rotation).to_homogeneous()
        * Matrix4::new_nonuniform_scaling(&vector("scale", 1.0))
}

/// The area that triangles cover on the map. A triangle that faces down counts against it.
pub fn area(triangles: &[Triangle]) -> f64 {
    triangles.iter().map(|[a, b, c]| (b - a).cross(&(c - a)).y / 2.0).sum()
}

/// The height at `x`, `z` of the first triangle that covers that place.
pub fn height_at(triangles: &[Triangle], x: f64, z: f64) -> Option<f64> {
    let place = Point3::new(x, 0.0, z);
    triangles.iter().find_map(|&[a, b, c]| {
        let weights =
            [[place, b, c], [a, place, c], [a, b, place]].map(|part| area(&[part]) / area(&[[a, b, c]]));
        weights
            .iter()
            .all(|&weight| weight > -1e-9)
            .then(|| weights[0] * a.y + weights[1] * b.y + weights[2] * c.y)
    })
}
