//! Writes a plant's meshes as Wavefront OBJ and MTL, in a form that compresses well.

use std::collections::HashMap;

use super::mesh::{Level, Mesh, Vertex};

/// The decimals of a position. On a tree of 20 m, the last one is 2 mm.
const POSITION_DECIMALS: usize = 4;
/// The decimals of a texture coordinate. The last one is a tenth of a texel of the largest atlas.
const UV_DECIMALS: usize = 4;
/// The decimals of a normal.
const NORMAL_DECIMALS: usize = 3;
/// The decimals of a colour.
const COLOUR_DECIMALS: usize = 2;

/// One plant's file.
pub struct Model {
    pub name: &'static str,
    /// The finest level first.
    pub levels: Vec<Mesh>,
    /// The name of the texture in the model's own material. Without one, a forest's `treeMap` gives the texture.
    pub texture: Option<&'static str>,
}

/// The numbers with spaces between them, and without trailing zeros.
pub fn numbers(values: &[f32], decimals: usize) -> String {
    let shortest = |value: &f32| {
        let text = format!("{value:.decimals$}");
        let text = text.trim_end_matches('0').trim_end_matches('.');
        if text == "-0" { "0" } else { text }.to_owned()
    };
    values.iter().map(shortest).collect::<Vec<_>>().join(" ")
}

impl Model {
    /// A model with all three levels, each one unit tall.
    pub fn new(name: &'static str, texture: Option<&'static str>, mesh: impl Fn(Level) -> Mesh) -> Self {
        let levels = Level::ALL.map(|level| mesh(level).with_unit_height());
        Self { name, levels: levels.into(), texture }
    }

    pub fn to_mtl(&self) -> Option<String> {
        let texture = self.texture?;
        Some(format!("newmtl {}\nKd 1 1 1\nmap_Kd ../textures/{texture}.png\n", self.name))
    }

    pub fn to_obj(&self) -> String {
        let mut writer = Writer { has_colours: self.texture.is_some(), ..Writer::default() };
        if self.texture.is_some() {
            writer.text += &format!("mtllib {}.mtl\n", self.name);
        }
        for (level, mesh) in self.levels.iter().enumerate() {
            if self.levels.len() > 1 {
                writer.text += &format!("o {}_LOD{level}\n", self.name);
            }
            if self.texture.is_some() {
                writer.text += &format!("usemtl {}\n", self.name);
            }
            writer.mesh(mesh);
        }
        writer.text
    }
}

#[derive(Default)]
struct Writer {
    text: String,
    has_colours: bool,
    /// The number of each texture coordinate that has been written.
    uv_numbers: HashMap<String, usize>,
}

impl Writer {
    /// Each face follows its vertices, and counts back to them. Cards of one shape then have the very same lines.
    fn mesh(&mut self, mesh: &Mesh) {
        let mut uv_numbers = Vec::new();
        for corners in &mesh.triangles {
            while corners.iter().any(|&corner| corner >= uv_numbers.len()) {
                uv_numbers.push(self.vertex(&mesh.vertices[uv_numbers.len()]));
            }
            let corner = |index: usize| format!("-{0}/{1}/-{0}", uv_numbers.len() - index, uv_numbers[index]);
            self.text += &format!("f {}\n", corners.map(corner).join(" "));
        }
    }

    /// Returns the number of the vertex's texture coordinate.
    fn vertex(&mut self, vertex: &Vertex) -> usize {
        self.text += &format!("v {}", numbers(vertex.position.as_ref(), POSITION_DECIMALS));
        if self.has_colours {
            self.text += &format!(" {}", numbers(&[vertex.light; 3], COLOUR_DECIMALS));
        }
        self.text += &format!("\nvn {}\n", numbers(vertex.normal.as_ref(), NORMAL_DECIMALS));
        // OBJ measures v from the image's bottom.
        let uv = numbers(&[vertex.uv.x, 1.0 - vertex.uv.y], UV_DECIMALS);
        let next = self.uv_numbers.len() + 1;
        *self.uv_numbers.entry(uv).or_insert_with_key(|uv| {
            self.text += &format!("vt {uv}\n");
            next
        })
    }
}
