//! Reads glTF 2.0, as JSON or GLB. Only the meshes of its scene are read, at rest and with their base colours.

use std::borrow::Cow;
use std::collections::HashMap;
use std::path::Path;
use std::sync::Arc;

use base64::Engine;
use gltf::material::AlphaMode;
use gltf::mesh::Mode;
use gltf::texture::Info;
use gltf::{Document, Gltf};
use nalgebra::{Matrix4, Point3, Rotation2, Vector2, Vector3};

use super::Neighbours;
use super::primitive::{Primitive, check_textures, check_triangles};
use super::surface::Surface;
use crate::assets::image::{Image, TextureUsage, to_srgb};
use crate::world::shader_constants::shader_constant;

/// The extension that lets a texture name a WebP image.
const WEBP: &str = "EXT_texture_webp";
/// The extensions that a file may require. Each is either read, or changes nothing that is drawn here.
const EXTENSIONS: [&str; 5] = [
    WEBP,
    "KHR_texture_transform",
    "KHR_materials_pbrSpecularGlossiness",
    "KHR_materials_unlit",
    "KHR_lights_punctual",
];
/// The most nodes in a scene. A node counts once for each place where it is used.
const MAX_NODES: usize = 100_000;
/// The alpha below which a material that is not opaque is cut away, unless it says otherwise. glTF sets this default.
const DEFAULT_ALPHA_CUTOFF: f32 = 0.5;
/// The least alpha, as a byte, that the shaders do not cut away.
const LEAST_DRAWN_ALPHA: u32 = (shader_constant!("cutout.glsl", CUT_ALPHA: f32) * 255.0).ceil() as u32;

/// Whether `bytes` look like GLB or like JSON.
pub(super) fn recognises(bytes: &[u8]) -> bool {
    bytes.starts_with(b"glTF") || without_byte_order_mark(bytes).trim_ascii_start().starts_with(b"{")
}

fn without_byte_order_mark(bytes: &[u8]) -> &[u8] {
    bytes.strip_prefix("\u{feff}".as_bytes()).unwrap_or(bytes)
}

/// Whether a file is glTF 1.0. Its GLB header says so, and its JSON has objects where 2.0 has lists.
fn is_version_1(bytes: &[u8]) -> bool {
    let json = gltf::json::deserialize::from_slice::<gltf::json::Value>(without_byte_order_mark(bytes));
    bytes.starts_with(b"glTF\x01") || json.is_ok_and(|json| json["nodes"].is_object())
}

/// The triangles of the file's default scene, or else of its first scene, with the nodes' transforms applied.
pub(super) fn read(bytes: &[u8], neighbours: &Neighbours) -> Result<Vec<Primitive>, String> {
    let Gltf { document, blob } = parse(bytes)?;
    let mut buffers = Vec::new();
    for buffer in document.buffers() {
        buffers.push(match buffer.source() {
            gltf::buffer::Source::Bin => blob.as_deref().ok_or("its binary chunk is missing")?.into(),
            gltf::buffer::Source::Uri(uri) => read_uri(uri, neighbours)?,
        });
    }
    let mut reader = Reader {
        document: &document,
        neighbours,
        buffers,
        maps: HashMap::new(),
        primitives: Vec::new(),
        triangles: 0,
        vertices: 0,
    };
    let scene = document.default_scene().or(document.scenes().next()).ok_or("it has no scene")?;
    // The nodes still to visit, each with the transform of its parent.
    let mut waiting: Vec<_> = scene.nodes().map(|node| (node, Matrix4::identity())).collect();
    let mut visited = 0;
    while let Some((node, parent_transform)) = waiting.pop() {
        if visited + waiting.len() >= MAX_NODES {
            return Err(format!("it has too many nodes, or a node inside itself; the limit is {MAX_NODES}"));
        }
        visited += 1;
        let transform = parent_transform * Matrix4::from(node.transform().matrix());
        if let Some(mesh) = node.mesh() {
            for primitive in mesh.primitives() {
                reader.add(&primitive, &transform)?;
            }
        }
        waiting.extend(node.children().map(|child| (child, transform)));
    }
    Ok(reader.primitives)
}

/// Parses and validates a file.
fn parse(bytes: &[u8]) -> Result<Gltf, String> {
    let damaged = |cause: gltf::Error| {
        if is_version_1(bytes) {
            "it is glTF 1.0, and only 2.0 is read; export it again".to_owned()
        } else {
            format!("it is not a valid glTF 2.0 file: {cause}")
        }
    };
    let Gltf { document, blob } =
        Gltf::from_slice_without_validation(without_byte_order_mark(bytes)).map_err(damaged)?;
    let mut json = document.into_json();
    // The list is emptied, since validation would refuse any required extension that the `gltf` crate does not know.
    for name in json.extensions_required.drain(..) {
        if !EXTENSIONS.contains(&name.as_str()) {
            return Err(format!("it needs the glTF extension {name}, which is not read; export it without"));
        }
    }
    Ok(Gltf { document: Document::from_json(json).map_err(damaged)?, blob })
}

/// The bytes that a URI holds in Base64, or else the bytes of the file that it names.
fn read_uri(uri: &str, neighbours: &Neighbours) -> Result<Cow<'static, [u8]>, String> {
    let Some((_, data)) = uri.strip_prefix("data:").and_then(|rest| rest.split_once(";base64,")) else {
        let path = percent_encoding::percent_decode_str(uri).decode_utf8_lossy();
        return Ok(neighbours.read(&path, neighbours.file)?.bytes);
    };
    let bytes = base64::engine::general_purpose::STANDARD_NO_PAD.decode(data.trim_end_matches('='));
    bytes.map(Cow::from).map_err(|cause| format!("its embedded data is damaged: {cause}"))
}

/// All that is read of a material.
struct BaseColour<'a> {
    /// Multiplies the texture and the vertices' colours, in linear light.
    factor: [f32; 4],
    texture: Option<Info<'a>>,
    /// The least alpha that shows, as a byte. It is 0 for an opaque material.
    cutoff: u8,
}

impl<'a> BaseColour<'a> {
    fn of(material: &gltf::Material<'a>) -> Self {
        let cutoff = match material.alpha_mode() {
            AlphaMode::Opaque => 0.0,
            _ => material.alpha_cutoff().unwrap_or(DEFAULT_ALPHA_CUTOFF),
        };
        let cutoff = (cutoff * 255.0) as u8;
        if let Some(glossy) = material.pbr_specular_glossiness() {
            return Self { factor: glossy.diffuse_factor(), texture: glossy.diffuse_texture(), cutoff };
        }
        let metallic = material.pbr_metallic_roughness();
        Self { factor: metallic.base_color_factor(), texture: metallic.base_color_texture(), cutoff }
    }

    /// Which of a mesh's sets of texture coordinates the texture uses.
    fn coordinate_set(&self) -> u32 {
        let Some(texture) = &self.texture else { return 0 };
        let overriding_set = texture.texture_transform().and_then(|transform| transform.tex_coord());
        overriding_set.unwrap_or(texture.tex_coord())
    }
}

/// An image is decoded once for each cutoff that it is used with, since the cutoff is baked into its alpha.
#[derive(PartialEq, Eq, Hash)]
struct MapKey {
    image_index: usize,
    cutoff: u8,
}

/// Collects the primitives of one file.
struct Reader<'a> {
    document: &'a Document,
    neighbours: &'a Neighbours<'a>,
    buffers: Vec<Cow<'a, [u8]>>,
    /// The images that have been decoded. `None` marks an image that could not be.
    maps: HashMap<MapKey, Option<Arc<Image>>>,
    primitives: Vec<Primitive>,
    /// How many triangles the primitives so far claim to have.
    triangles: usize,
    /// How many vertices the primitives so far claim to have.
    vertices: usize,
}

impl Reader<'_> {
    /// Reads one primitive of a node's mesh. `transform` takes the node's space to the scene's.
    fn add(&mut self, primitive: &gltf::Primitive, transform: &Matrix4<f32>) -> Result<(), String> {
        self.count(primitive)?;
        let base = BaseColour::of(&primitive.material());
        let map = base.texture.as_ref().and_then(|texture| self.map(texture, base.cutoff));
        check_textures(self.maps.len())?;

        let data = primitive.reader(|buffer| self.buffers.get(buffer.index()).map(|bytes| &bytes[..]));
        let positions = data.read_positions().ok_or("a mesh's positions are missing or cut short")?;
        let positions: Vec<_> =
            positions.map(|position| transform.transform_point(&Point3::from(position)).into()).collect();
        let corners = match primitive.indices() {
            Some(_) => data.read_indices().ok_or("a mesh's indices are cut short")?.into_u32().collect(),
            None => Vec::from_iter(0..positions.len() as u32),
        };
        let normal_matrix = transform.fixed_view::<3, 3>(0, 0).try_inverse().unwrap_or_default().transpose();
        let normals = match data.read_normals() {
            Some(normals) => normals.map(|normal| (normal_matrix * Vector3::from(normal)).into()).collect(),
            None => Vec::new(),
        };
        let uvs = match data.read_tex_coords(base.coordinate_set()) {
            Some(uvs) => uvs.into_f32().map(uv_transform(base.texture.as_ref())).collect(),
            None => Vec::new(),
        };
        // A vertex with no colour of its own is white, so that it takes the material's.
        let own_colours = data.read_colors(0).into_iter().flat_map(|colours| colours.into_rgb_f32());
        let linear_colours = own_colours.chain(std::iter::repeat([1.0; 3])).take(positions.len());
        let encode =
            |colour: [f32; 3]| [0, 1, 2].map(|channel| to_srgb(colour[channel] * base.factor[channel]));
        let colours = linear_colours.map(encode).collect();
        let indices = triangle_list(primitive.mode(), corners);
        self.primitives.push(Primitive {
            positions,
            indices,
            normals,
            uvs,
            colours,
            opacities: Vec::new(),
            surface: Surface { map, ..Surface::default() },
        });
        Ok(())
    }

    /// Checks a primitive's size against the limit before it is read, since a sparse accessor can claim any length.
    fn count(&mut self, primitive: &gltf::Primitive) -> Result<(), String> {
        let vertices = primitive.attributes().map(|(_, accessor)| accessor.count()).max().unwrap_or(0);
        let corners = primitive.indices().map_or(vertices, |indices| indices.count());
        self.vertices = self.vertices.saturating_add(vertices);
        self.triangles = self.triangles.saturating_add(corners / 3);
        // Vertices take memory even where no triangle uses them, so every three count as a triangle.
        check_triangles(self.triangles.max(self.vertices / 3))
    }

    /// The image of a texture, with its alpha scaled so that the shaders cut it where `cutoff` says.
    /// An image that cannot be read gives a warning.
    fn map(&mut self, info: &Info, cutoff: u8) -> Option<Arc<Image>> {
        let texture = info.texture();
        let webp_index = texture.extension_value(WEBP).and_then(|extension| extension["source"].as_u64());
        let webp = webp_index.and_then(|index| self.document.images().nth(index as usize));
        let source = texture.source().or(webp).ok_or("its picture is in no format that is read".to_owned());
        let source = self.neighbours.optional("a texture", source)?;
        let key = MapKey { image_index: source.index(), cutoff };
        if let Some(known) = self.maps.get(&key) {
            return known.clone();
        }
        let map = self.neighbours.optional("a texture", self.decode(&source, cutoff));
        let map = map.and_then(|texture| self.neighbours.keep(texture));
        self.maps.insert(key, map.clone());
        map
    }

    fn decode(&self, source: &gltf::Image, cutoff: u8) -> Result<Image, String> {
        let bytes = match source.source() {
            gltf::image::Source::Uri { uri, .. } => read_uri(uri, self.neighbours)?,
            gltf::image::Source::View { view, .. } => {
                let buffer = &self.buffers[view.buffer().index()];
                let bytes = buffer.get(view.offset()..).and_then(|rest| rest.get(..view.length()));
                bytes.ok_or("its data is cut short")?.into()
            }
        };
        let mut image = Image::decode(Path::new(""), &bytes, TextureUsage::Colour)?;
        for alpha in image.rgba.iter_mut().skip(3).step_by(4) {
            // A cutoff of 0 cuts nothing away.
            let scaled = (u32::from(*alpha) * LEAST_DRAWN_ALPHA).checked_div(cutoff.into());
            *alpha = scaled.map_or(255, |scaled| scaled.min(255) as u8);
        }
        Ok(image)
    }
}

/// What `KHR_texture_transform` does to a texture's coordinates: it scales them, then turns them, then moves them.
fn uv_transform(texture: Option<&Info>) -> impl Fn([f32; 2]) -> [f32; 2] + use<> {
    let transform = texture.and_then(Info::texture_transform);
    let [scale_u, scale_v] = transform.as_ref().map_or([1.0; 2], |transform| transform.scale());
    let angle = transform.as_ref().map_or(0.0, |transform| transform.rotation());
    let offset = Vector2::from(transform.as_ref().map_or([0.0; 2], |transform| transform.offset()));
    move |[u, v]| (Rotation2::new(-angle) * Vector2::new(u * scale_u, v * scale_v) + offset).into()
}

/// Three indices for each triangle that `corners` make in this `mode`. Points and lines make none.
fn triangle_list(mode: Mode, corners: Vec<u32>) -> Vec<u32> {
    match mode {
        Mode::Triangles => corners,
        Mode::TriangleStrip => {
            let mut indices = Vec::new();
            for (number, run) in corners.windows(3).enumerate() {
                // Every other triangle of a strip is wound the other way.
                indices.extend(if number % 2 == 0 {
                    [run[0], run[1], run[2]]
                } else {
                    [run[1], run[0], run[2]]
                });
            }
            indices
        }
        Mode::TriangleFan => corners.windows(3).flat_map(|run| [corners[0], run[1], run[2]]).collect(),
        _ => Vec::new(),
    }
}
