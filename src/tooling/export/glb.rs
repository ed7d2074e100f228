//! Builds a binary glTF 2.0 file: lists of objects in JSON, which name each other by number, and one buffer.

use std::collections::{BTreeMap, BTreeSet};

use foldhash::HashMap;
// glTF takes these numbers from OpenGL.
use glow::{ARRAY_BUFFER, ELEMENT_ARRAY_BUFFER, FLOAT, UNSIGNED_INT};
use serde_json::{Value, json};

use crate::Error;

/// The extension that tells a viewer not to light a material, for a picture that has its light baked in.
const UNLIT: &str = "KHR_materials_unlit";
/// Every chunk and every view of the buffer starts at a multiple of this many bytes.
const ALIGNMENT: usize = 4;
/// The version of the GLB container.
const GLB_VERSION: u32 = 2;
/// The bytes of a GLB file that frame its content: the file's header, and the length and type of its two chunks.
const FRAME_BYTES: usize = 12 + 8 + 8;

/// One of the document's lists. It is kept as text, which for a forest's nodes takes a tenth of the memory.
#[derive(Default)]
struct List {
    /// The objects, with commas between them.
    text: String,
    count: usize,
    /// The number of each object that `Glb::share` has added, by its text without its name.
    shared: HashMap<String, usize>,
}

#[derive(Default)]
pub(super) struct Glb {
    buffer: Vec<u8>,
    lists: BTreeMap<&'static str, List>,
    /// The nodes that have no parent.
    roots: Vec<usize>,
    /// For each name that has been asked for or given, the last number that was put after it.
    names: HashMap<String, usize>,
    /// The names of the extensions that the materials use.
    extensions: BTreeSet<&'static str>,
}

impl Glb {
    /// Appends an object to a list, such as "meshes", and returns its number.
    pub fn add(&mut self, list: &'static str, object: Value) -> usize {
        let list = self.lists.entry(list).or_default();
        if list.count > 0 {
            list.text.push(',');
        }
        list.text += &object.to_string();
        list.count += 1;
        list.count - 1
    }

    /// Like `add`, but equal objects are stored once, under the first one's `name`.
    pub fn share(&mut self, list: &'static str, name: &str, mut object: Value) -> usize {
        let text = object.to_string();
        if let Some(&number) = self.lists.entry(list).or_default().shared.get(&text) {
            return number;
        }
        object["name"] = name.into();
        let number = self.add(list, object);
        self.lists.entry(list).or_default().shared.insert(text, number);
        number
    }

    /// Adds a node, and returns its number. A name that is taken gets a number, since importers tell nodes by name.
    pub fn add_node(&mut self, name: &str, mut node: Value) -> usize {
        let mut unique = name.to_owned();
        while self.names.contains_key(&unique) {
            let number = self.names.entry(name.to_owned()).or_default();
            *number += 1;
            unique = format!("{name} {number}");
        }
        self.names.insert(unique.clone(), 1);
        node["name"] = unique.into();
        self.add("nodes", node)
    }

    /// Adds a node that has no parent.
    pub fn add_root(&mut self, name: &str, node: Value) {
        let node = self.add_node(name, node);
        self.roots.push(node);
    }

    /// Tells viewers not to light a material.
    pub fn make_unlit(&mut self, material: &mut Value) {
        self.extend(material, UNLIT, json!({}));
    }

    /// Gives a material the `settings` of the extension `name`.
    pub fn extend(&mut self, material: &mut Value, name: &'static str, settings: Value) {
        material["extensions"][name] = settings;
        self.extensions.insert(name);
    }

    /// Appends bytes, and returns the number of their view. `target` is the kind of GPU buffer that they are for.
    pub fn add_view(&mut self, bytes: impl IntoIterator<Item = u8>, target: Option<u32>) -> usize {
        let start = self.buffer.len();
        self.buffer.extend(bytes);
        let mut view = json!({ "buffer": 0, "byteOffset": start, "byteLength": self.buffer.len() - start });
        if let Some(target) = target {
            view["target"] = target.into();
        }
        self.buffer.resize(self.buffer.len().next_multiple_of(ALIGNMENT), 0);
        self.add("bufferViews", view)
    }

    /// Appends one vector for each vertex, and returns the number of their accessor.
    pub fn add_attribute<const N: usize>(&mut self, values: &[[f32; N]]) -> usize {
        let bytes = values.as_flattened().iter().flat_map(|value| value.to_le_bytes());
        let view = self.add_view(bytes, Some(ARRAY_BUFFER));
        let extremes = |pick: fn(f32, f32) -> f32| {
            Vec::from_iter((0..N).map(|axis| values.iter().map(|value| value[axis]).reduce(pick)))
        };
        let accessor = json!({
            "bufferView": view,
            "componentType": FLOAT,
            "type": format!("VEC{N}"),
            "count": values.len(),
            "min": extremes(f32::min),
            "max": extremes(f32::max),
        });
        self.add("accessors", accessor)
    }

    /// Appends the corners of triangles, and returns the number of their accessor.
    pub fn add_indices(&mut self, triangles: &[[u32; 3]]) -> usize {
        let indices = triangles.as_flattened();
        let view =
            self.add_view(indices.iter().flat_map(|index| index.to_le_bytes()), Some(ELEMENT_ARRAY_BUFFER));
        let accessor = json!({
            "bufferView": view,
            "componentType": UNSIGNED_INT,
            "type": "SCALAR",
            "count": indices.len(),
        });
        self.add("accessors", accessor)
    }

    /// Refuses a file that has outgrown its format, and otherwise returns the file's length. `text_bytes` is the
    /// length of the JSON, as far as it is known.
    pub fn checked_length(&self, text_bytes: usize) -> Result<u32, Error> {
        u32::try_from(FRAME_BYTES + text_bytes + self.buffer.len()).map_err(|_| {
            Error::Argument("the file would pass the 4 GB that glTF allows; --region exports a part".into())
        })
    }

    /// The bytes of the file: a header, and then two chunks that each start with a length and a type.
    pub fn finish(mut self) -> Result<Vec<u8>, Error> {
        let text = self.take_document();
        let length = self.checked_length(text.len())?;
        let start = [
            &b"glTF"[..],
            &GLB_VERSION.to_le_bytes(),
            &length.to_le_bytes(),
            &(text.len() as u32).to_le_bytes(),
            b"JSON",
            text.as_bytes(),
            &(self.buffer.len() as u32).to_le_bytes(),
            b"BIN\0",
        ];
        Ok([&start[..], &[&self.buffer]].concat().concat())
    }

    /// The JSON, padded to the alignment.
    fn take_document(&mut self) -> String {
        self.add("scenes", json!({ "nodes": self.roots }));
        self.add("buffers", json!({ "byteLength": self.buffer.len() }));
        for name in std::mem::take(&mut self.extensions) {
            self.add("extensionsUsed", name.into());
        }
        let asset = json!({ "version": "2.0", "generator": concat!("corrie ", env!("CARGO_PKG_VERSION")) });
        let mut text = format!(r#"{{"asset":{asset},"scene":0"#);
        for (name, list) in std::mem::take(&mut self.lists) {
            text.extend([",\"", name, "\":[", &list.text, "]"]);
        }
        text.push('}');
        text += &" ".repeat(text.len().next_multiple_of(ALIGNMENT) - text.len());
        text
    }
}
