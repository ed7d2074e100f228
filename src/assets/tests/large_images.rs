//! Pictures that a scene keeps at less than their full size. Small budgets let small pictures stand for large ones.

use std::collections::HashMap;
use std::io::Cursor;
use std::path::Path;
use std::sync::Arc;

use image::{DynamicImage, ImageFormat, RgbImage};

use super::{MATERIAL, Project, SCENE};
use crate::assets::finer::{self, Wish};
use crate::assets::image::{Averaging, Goal, Image, Shrinking, TextureUsage};
use crate::assets::{Cache, Loader, SceneDescription};
use crate::error::Diagnostic;
use crate::files::file::File;
use crate::files::source::Pack;

/// Red rises by one with each column, and green with each row.
fn ramps(width: u32, height: u32) -> RgbImage {
    RgbImage::from_fn(width, height, |x, y| [x as u8, y as u8, 77].into())
}

fn load_within(project: &Project, kept_bytes: usize) -> SceneDescription {
    Loader::new(&mut Cache::default()).with_kept_bytes(kept_bytes).load_scene(&project.path(SCENE)).unwrap()
}

/// Reads an image again, at its full size.
fn whole(image: &Arc<Image>) -> Result<Vec<u8>, Diagnostic> {
    let wish = Wish::new(image, image.full_size(), 4).unwrap();
    finer::read(vec![wish], || true).remove(0).finer.map(|finer| finer.to_image().rgba)
}

fn rgba(picture: RgbImage) -> Vec<u8> {
    DynamicImage::from(picture).into_rgba8().into_raw()
}

#[test]
fn a_halved_ramp_has_the_value_of_each_texels_centre_in_every_format_and_shape() {
    let project = Project::new();
    for [width, height] in [[64, 32], [65, 33], [50, 27]] {
        let bytes = DynamicImage::from(ramps(width, height));
        let words = DynamicImage::from(bytes.to_rgba16());
        let floats = DynamicImage::from(bytes.to_rgb32f());
        let of_bytes = ["a.png", "a.tif", "a.tga", "a.bmp", "a.webp"].map(|name| (name, &bytes));
        for (name, picture) in
            of_bytes.into_iter().chain([("b.png", &words), ("b.tif", &words), ("c.tif", &floats)])
        {
            picture.save(project.path(name)).unwrap();
            let shrinking = Shrinking { goal: Goal::Halvings(2), averaging: Averaging::Plain };
            let image =
                Image::read(&File::Disk(project.path(name)), TextureUsage::Data, shrinking).unwrap().image;
            assert_eq!([image.width, image.height], [width / 4, height / 4], "{name}");
            let centre =
                |at: u32, side: u32| (f64::from(at) + 0.5) * f64::from(side) / f64::from(side / 4) - 0.5;
            for (x, y) in (0..image.width).flat_map(|x| (0..image.height).map(move |y| (x, y))) {
                let wanted = [centre(x, width), centre(y, height), 77.0, 255.0];
                // Each halving rounds by up to half a level.
                let is_near = image
                    .texel(x, y)
                    .iter()
                    .zip(wanted)
                    .all(|(&got, want)| (f64::from(got) - want).abs() <= 1.0);
                assert!(is_near, "{name}, {width} wide, at {x}, {y}: {:?}", image.texel(x, y));
            }
        }
    }
}

#[test]
fn a_png_or_a_tiff_is_never_in_memory_whole() {
    const SIDE: u32 = 1024;
    let project = Project::new();
    let picture = image::ImageBuffer::from_pixel(SIDE, SIDE, image::Rgba([0x1234u16; 4]));
    for name in ["a.png", "a.tif"] {
        picture.save(project.path(name)).unwrap();
        let shrinking = Shrinking { goal: Goal::Halvings(3), averaging: Averaging::Plain };
        let read =
            || drop(Image::read(&File::Disk(project.path(name)), TextureUsage::Data, shrinking).unwrap());
        let peak = allocation_counter::measure(read).bytes_max;
        assert!(peak < u64::from(SIDE * SIDE * 4), "{name}: {peak}");
    }
}

#[test]
fn eight_layers_of_four_maps_share_the_budget_and_what_places_layers_stays_whole() {
    let project = Project::new();
    ramps(256, 256).save(project.path("splat.bmp")).unwrap();
    let kinds = ["Map", "NormalMap", "HeightMap", "AOMap"];
    let samplers: Vec<_> = ('a'..='h').flat_map(|layer| kinds.map(|kind| format!("{layer}{kind}"))).collect();
    let mut lines = "<Sampler name='splatMap' map='splat.bmp'/>".to_owned();
    for name in &samplers {
        std::fs::copy(project.path("splat.bmp"), project.path(name)).unwrap();
        lines += &format!("<Sampler name='{name}' map='{name}'/>");
    }
    project.write(MATERIAL, format!("<Material>{lines}</Material>"));
    let scene = load_within(&project, 32 * 128 * 128 * 4);
    let image = |name: &str| &scene.terrains[0].material.texture(name).unwrap().image;
    for name in &samplers {
        assert_eq!((image(name).rgba.len(), image(name).full_size()), (128 * 128 * 4, [256; 2]), "{name}");
    }
    assert_eq!(image("splatMap").width, 256);
}

#[test]
fn a_picture_is_read_again_only_if_its_file_still_holds_it() {
    let project = Project::with_material("<Sampler name='aMap' map='a.png'/>");
    let mut picture = ramps(128, 128);
    picture.save(project.path("a.png")).unwrap();
    let scene = load_within(&project, 0);
    let image = &scene.terrains[0].material.texture("aMap").unwrap().image;
    assert!(Wish::new(image, [64; 2], 4).is_none());

    picture.save_with_format(project.path("a.png"), ImageFormat::Bmp).unwrap();
    assert_eq!(whole(image), Ok(rgba(picture.clone())));
    picture.put_pixel(127, 127, [127, 127, 78].into());
    picture.save(project.path("a.png")).unwrap();
    assert!(whole(image).unwrap_err().message().contains("has changed"));
    std::fs::remove_file(project.path("a.png")).unwrap();
    let warning = whole(image).unwrap_err().to_string();
    assert!(["warning: ", "a.png", "64 x 64"].iter().all(|part| warning.contains(part)), "{warning}");
}

#[test]
fn a_models_texture_is_kept_small_and_read_again_also_from_a_programs_own_source() {
    let picture = ramps(1024, 2);
    let mut png = Vec::new();
    picture.write_to(&mut Cursor::new(&mut png), ImageFormat::Png).unwrap();
    let files: HashMap<_, Vec<u8>> = HashMap::from([
        ("s.xml", "<Group><Terrain heightmap='h.pgm'/><Model mesh='a.obj'/></Group>".into()),
        ("h.pgm", "P2 2 2 255 1 2 3 4".into()),
        ("a.obj", "mtllib a.mtl\nusemtl a\nv 0 0 0\nv 1 0 0\nv 0 1 0\nvt 0 0\nf 1/1 2/1 3/1".into()),
        ("a.mtl", "newmtl a\nmap_Kd a.png".into()),
        ("a.png", png),
    ]);
    let mut cache = Cache::default();
    let mut loader = Loader::new(&mut cache).with_pack(Some(Pack::new(files))).with_kept_bytes(0);
    let scene = loader.load_scene(Path::new("s.xml")).unwrap();
    let texture = scene.models[0].mesh_material().parts().remove(0).texture;
    assert_eq!([texture.image.width, texture.image.height], [512, 1]);
    assert_eq!(whole(&texture.image), Ok(rgba(picture)));
}
