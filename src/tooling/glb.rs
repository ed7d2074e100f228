//! Writes exported terrains as binary glTF 2.0: one node, mesh, material and image for each.

// glTF takes these numbers from OpenGL.
use glow::{
    ARRAY_BUFFER, CLAMP_TO_EDGE, ELEMENT_ARRAY_BUFFER, FLOAT, LINEAR, LINEAR_MIPMAP_LINEAR, UNSIGNED_INT,
};
use serde_json::{Value, json};

use super::ExportedTerrain;

/// The extension that tells a viewer not to light a material, for a picture that has its light baked in.
const UNLIT: &str = "KHR_materials_unlit";
/// Every chunk and every view of the buffer starts at a multiple of this many bytes.
const ALIGNMENT: usize = 4;
/// The version of the GLB container.
const GLB_VERSION: usize = 2;
/// The length of a GLB file's header, in bytes: the magic word, the version and the file's length.
const HEADER_BYTES: usize = 12;

/// The file's one binary buffer, and the JSON that describes what lies in it.
#[derive(Default)]
struct Buffer {
    bytes: Vec<u8>,
    views: Vec<Value>,
    accessors: Vec<Value>,
}

impl Buffer {
    /// Appends bytes, and returns the number of their view. `target` is the kind of GPU buffer that they are for.
    fn add_view(&mut self, bytes: impl IntoIterator<Item = u8>, target: Option<u32>) -> usize {
        let start = self.bytes.len();
        self.bytes.extend(bytes);
        let mut view = json!({ "buffer": 0, "byteOffset": start, "byteLength": self.bytes.len() - start });
        if let Some(target) = target {
            view["target"] = target.into();
        }
        self.views.push(view);
        self.bytes.resize(self.bytes.len().next_multiple_of(ALIGNMENT), 0);
        self.views.len() - 1
    }

    /// Appends one vector for each vertex, and returns the number of their accessor.
    fn add_attribute<const N: usize>(&mut self, values: &[[f32; N]]) -> usize {
        let bytes = values.as_flattened().iter().flat_map(|value| value.to_le_bytes());
        let view = self.add_view(bytes, Some(ARRAY_BUFFER));
        let extremes = |pick: fn(f32, f32) -> f32| {
            Vec::from_iter((0..N).map(|axis| values.iter().map(|value| value[axis]).reduce(pick)))
        };
        self.accessors.push(json!({
            "bufferView": view,
            "componentType": FLOAT,
            "type": format!("VEC{N}"),
            "count": values.len(),
            "min": extremes(f32::min),
            "max": extremes(f32::max),
        }));
        self.accessors.len() - 1
    }

    /// Appends the corners of triangles, and returns the number of their accessor.
    fn add_indices(&mut self, indices: &[u32]) -> usize {
        let view =
            self.add_view(indices.iter().flat_map(|index| index.to_le_bytes()), Some(ELEMENT_ARRAY_BUFFER));
        self.accessors.push(json!({
            "bufferView": view,
            "componentType": UNSIGNED_INT,
            "type": "SCALAR",
            "count": indices.len(),
        }));
        self.accessors.len() - 1
    }
}

/// The bytes of a GLB file that holds the `terrains`.
pub fn glb(terrains: &[ExportedTerrain]) -> Vec<u8> {
    let mut buffer = Buffer::default();
    let mut nodes = Vec::new();
    let mut meshes = Vec::new();
    let mut materials = Vec::new();
    let mut textures = Vec::new();
    let mut images = Vec::new();

    for (number, terrain) in terrains.iter().enumerate() {
        let name = if terrains.len() == 1 { "Terrain".to_owned() } else { format!("Terrain {number}") };
        let attributes = json!({
            "POSITION": buffer.add_attribute(&terrain.positions),
            "NORMAL": buffer.add_attribute(&terrain.normals),
            "TEXCOORD_0": buffer.add_attribute(&terrain.texture_coordinates),
        });
        let indices = buffer.add_indices(terrain.triangles.as_flattened());
        let mut material = json!({
            "name": name,
            "pbrMetallicRoughness": { "baseColorTexture": { "index": number }, "metallicFactor": 0 },
        });
        if terrain.has_baked_light {
            material["extensions"] = json!({ UNLIT: {} });
        }
        nodes.push(json!({ "name": name, "mesh": number, "translation": terrain.origin.coords.as_slice() }));
        let primitive = json!({ "attributes": attributes, "indices": indices, "material": number });
        meshes.push(json!({ "name": name, "primitives": [primitive] }));
        materials.push(material);
        textures.push(json!({ "source": number, "sampler": 0 }));
        let jpeg_view = buffer.add_view(terrain.jpeg.iter().copied(), None);
        images.push(json!({ "name": name, "mimeType": "image/jpeg", "bufferView": jpeg_view }));
    }
    let mut document = json!({
        "asset": { "version": "2.0", "generator": concat!("corrie ", env!("CARGO_PKG_VERSION")) },
        "scene": 0,
        "scenes": [{ "nodes": Vec::from_iter(0..terrains.len()) }],
        "nodes": nodes,
        "meshes": meshes,
        "materials": materials,
        "textures": textures,
        "images": images,
        "samplers": [{
            "magFilter": LINEAR,
            "minFilter": LINEAR_MIPMAP_LINEAR,
            "wrapS": CLAMP_TO_EDGE,
            "wrapT": CLAMP_TO_EDGE,
        }],
        "accessors": buffer.accessors,
        "bufferViews": buffer.views,
        "buffers": [{ "byteLength": buffer.bytes.len() }],
    });
    if terrains.iter().any(|terrain| terrain.has_baked_light) {
        document["extensionsUsed"] = json!([UNLIT]);
    }
    container(&document, &buffer.bytes)
}

/// Packs a document and its buffer as GLB: a header, and then two chunks that each start with a length and a type.
fn container(document: &Value, buffer: &[u8]) -> Vec<u8> {
    let mut text = document.to_string().into_bytes();
    text.resize(text.len().next_multiple_of(ALIGNMENT), b' ');
    let word = |value: usize| (value as u32).to_le_bytes();
    let chunks = [&word(text.len())[..], b"JSON", &text, &word(buffer.len()), b"BIN\0", buffer].concat();
    [&b"glTF"[..], &word(GLB_VERSION), &word(HEADER_BYTES + chunks.len()), &chunks].concat()
}
