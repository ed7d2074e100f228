//! Reads the materials of an MTL file. A bad statement gets a warning, and costs nothing but itself.

use std::collections::BTreeSet;

use nalgebra::Vector3;

use super::number::{BRIGHTEST_UNIT_COLOUR, Numbers, are_finite};
use super::statement::{Source, Statement, quoted};
use super::texture_map::TextureMap;
use crate::assets::image::to_srgb;
use crate::files::file::File;

/// From CIE XYZ to linear red, green and blue, by the sRGB standard.
const RGB_FROM_XYZ: [[f64; 3]; 3] =
    [[3.2406, -1.5372, -0.4986], [-0.9689, 1.8758, 0.0415], [0.0557, -0.2040, 1.0570]];

pub(super) struct Material {
    /// All that follows `newmtl`.
    pub name: String,
    /// The MTL file. The paths of textures start there.
    pub file: File,
    /// `Kd`, gamma-encoded.
    pub colour: Option<[f32; 3]>,
    /// `map_Kd`
    pub colour_map: Option<TextureMap>,
    /// `map_d`
    pub opacity_map: Option<TextureMap>,
    /// `Ke`, in linear light. It may be brighter than white.
    pub emission: Option<[f32; 3]>,
    /// `map_Ke`
    pub emission_map: Option<TextureMap>,
    /// `d`
    dissolve: Option<f32>,
    /// `Tr`
    transparency: Option<f32>,
    /// Items for the note on what is not drawn. They count only if a face has this material.
    pub left_out: BTreeSet<&'static str>,
}

pub(super) fn parse(source: &Source) -> Vec<Material> {
    let mut materials = Vec::new();
    for statement in source.statements().filter(|statement| !statement.keyword.starts_with('#')) {
        if statement.keyword == "newmtl" {
            materials.push(Material::new(&statement.rest, source.file));
        } else if let Some(material) = materials.last_mut() {
            if let Err(cause) = material.take(&statement, source) {
                source.warn(statement.line, format!("{cause}; the line is skipped"));
            }
        } else if matches!(&*statement.keyword, "kd" | "map_kd" | "d" | "tr" | "map_d" | "ke" | "map_ke") {
            source.warn(statement.line, "no `newmtl` has started a material; the line is skipped");
        }
    }
    materials
}

impl Material {
    fn new(name: &str, file: &File) -> Self {
        Self {
            name: name.to_owned(),
            file: file.clone(),
            colour: None,
            colour_map: None,
            opacity_map: None,
            emission: None,
            emission_map: None,
            dissolve: None,
            transparency: None,
            left_out: BTreeSet::new(),
        }
    }

    /// From 0 to 1. `Tr` is not in the specification, and exporters disagree on its sense, so `d` comes first.
    pub fn opacity(&self) -> f32 {
        match (self.dissolve, self.transparency) {
            // Blender before 2.8 writes `d 0` where a texture gives the opacity.
            (Some(0.0), _) if self.colour_map.is_some() || self.opacity_map.is_some() => 1.0,
            (Some(dissolve), _) => dissolve,
            // MeshLab and programs for photogrammetry write `Tr 1` for what is opaque.
            (None, Some(1.0) | None) => 1.0,
            (None, Some(transparency)) => 1.0 - transparency,
        }
    }

    fn take(&mut self, statement: &Statement, source: &Source) -> Result<(), String> {
        if statement.rest.is_empty() {
            return Ok(());
        }
        match &*statement.keyword {
            "kd" => {
                self.colour = self.colour_of(statement, "Kd")?.map(WrittenColour::diffuse).or(self.colour)
            }
            "d" => self.dissolve = share(statement)?.or(self.dissolve),
            "tr" => self.transparency = share(statement)?.or(self.transparency),
            "map_kd" => self.colour_map = TextureMap::parse(statement, source)?,
            "map_d" | "map_opacity" => self.opacity_map = TextureMap::parse(statement, source)?,
            "ke" => {
                self.emission = self.colour_of(statement, "Ke")?.map(WrittenColour::linear).or(self.emission)
            }
            "map_ke" | "map_emissive" => self.emission_map = TextureMap::parse(statement, source)?,
            // Exporters write either black or white for a material that lets no light through.
            "tf" | "kt" if !is_all(statement, 0.0) && !is_all(statement, 1.0) => {
                self.leave_out("transmission")
            }
            "map_tf" | "map_kt" | "map_tr" => self.leave_out("transmission"),
            "bump" | "map_bump" | "norm" | "map_norm" | "map_normal" | "map_kn" => {
                self.leave_out("normal maps")
            }
            "disp" | "map_disp" => self.leave_out("displacement maps"),
            "refl" | "map_refl" => self.leave_out("reflection maps"),
            "decal" => self.leave_out("decals"),
            "map_ks" | "map_ns" | "map_pr" | "map_pm" | "map_ps" | "map_rma" | "map_orm" => {
                self.leave_out("maps of gloss and metal");
            }
            "map_ao" => self.leave_out("occlusion maps"),
            // Nearly every material has some of these, whether its author chose them or not. Models are matt, and
            // ambient light falls on the diffuse colour.
            "ka" | "map_ka" | "ks" | "km" | "kt" | "tf" | "ns" | "ni" | "illum" | "sharpness" | "map_aat"
            | "pr" | "pm" | "ps" | "pc" | "pcr" | "aniso" | "anisor" => {}
            _ => source.leave_out_unknown(statement),
        }
        Ok(())
    }

    fn leave_out(&mut self, what: &'static str) {
        self.left_out.insert(what);
    }

    /// Reads `r g b`, `xyz x y z` or `spectral file` after a `keyword`. One number stands for three.
    fn colour_of(&mut self, statement: &Statement, keyword: &str) -> Result<Option<WrittenColour>, String> {
        let form = statement.words().next().unwrap_or_default();
        if form.eq_ignore_ascii_case("spectral") {
            self.leave_out("colours that are given as a spectrum");
            return Ok(None);
        }
        let is_xyz = form.eq_ignore_ascii_case("xyz");
        let numbers = match finite_numbers(statement, usize::from(is_xyz))?[..] {
            [] => return Ok(None),
            [grey] => [grey; 3],
            [_, _] => return Err(format!("`{keyword}` needs one number or three, but has two")),
            [first, second, third, ..] => [first, second, third],
        };
        Ok(Some(WrittenColour { numbers, is_xyz }))
    }
}

struct WrittenColour {
    numbers: [f32; 3],
    /// Whether the numbers are CIE XYZ, and not red, green and blue.
    is_xyz: bool,
}

impl WrittenColour {
    /// In linear light, as Blender writes it.
    fn linear(self) -> [f32; 3] {
        let xyz = Vector3::from(self.numbers.map(f64::from));
        if self.is_xyz { RGB_FROM_XYZ.map(|row| Vector3::from(row).dot(&xyz) as f32) } else { self.numbers }
    }

    /// As the gamma-encoded colour of a surface, which some programs count from 0 to 255.
    fn diffuse(self) -> [f32; 3] {
        if self.is_xyz {
            self.linear().map(|channel| to_srgb(channel.clamp(0.0, 1.0)))
        } else if self.numbers.iter().any(|&channel| channel > BRIGHTEST_UNIT_COLOUR) {
            self.numbers.map(|channel| (channel / 255.0).clamp(0.0, 1.0))
        } else {
            self.linear().map(|channel| to_srgb(channel.max(0.0)))
        }
    }
}

/// The number of `d` or `Tr`, from 0 to 1. With `-halo` it holds for a surface that faces the eye.
fn share(statement: &Statement) -> Result<Option<f32>, String> {
    let is_halo = statement.words().next().is_some_and(|word| word.eq_ignore_ascii_case("-halo"));
    Ok(finite_numbers(statement, usize::from(is_halo))?.first().map(|share| share.clamp(0.0, 1.0)))
}

fn finite_numbers(statement: &Statement, skipped: usize) -> Result<Numbers, String> {
    let numbers = statement.numbers(skipped)?;
    if are_finite(&numbers) { Ok(numbers) } else { Err(format!("{} is not finite", quoted(&statement.rest))) }
}

/// Whether every number of a statement equals `value`.
fn is_all(statement: &Statement, value: f32) -> bool {
    statement.numbers(0).is_ok_and(|numbers| numbers.iter().all(|&number| number == value))
}
