//! Where a `colorMap` lies, and photos that are large, in tiles or damaged.

use std::sync::Arc;

use super::tiffs::{in_utm, ramps, rgb};
use super::{MATERIAL, Project, SCENE};
use crate::assets::finer::{self, Answer, Wish};
use crate::assets::{Cache, Image, Loader};
use crate::elevation::tests::tiff_writer::{Field, Tiff};

const PLACE: &str = "<ShaderFlag name='_F05_PlaceColorMap'/>";
/// The coordinates of the heightmap's first sample. Its 11 x 11 samples are 100 m apart.
const NORTH_WEST: [f64; 2] = [500_000.0, 5_000_000.0];
const RED: [u8; 4] = [255, 0, 0, 255];
const BLUE: [u8; 4] = [0, 0, 255, 255];

fn heights(first_sample: [f64; 2]) -> Vec<u8> {
    let tags = in_utm([first_sample[0] - 50.0, first_sample[1] + 50.0], 100.0);
    Tiff { size: [11, 11], tags, ..Tiff::default() }.write(|x, y| (100 + x + y) as f64)
}

/// A square kilometre in UTM zone 32, with `map` as its `colorMap`.
fn land_under(map: &str, lines: &str) -> Project {
    let project = Project::with_material(&format!("<Sampler name='colorMap' map='{map}'/>\n{lines}"));
    project.write("h.tif", heights(NORTH_WEST));
    project.write(
        SCENE,
        format!("<Terrain heightmap='h.tif' material='{MATERIAL}' sx='1000' sy='20' sz='1000'/>"),
    );
    project
}

/// A TIFF of one colour, whose corner lies so many metres east and south of the first sample.
fn plain(colour: [u8; 4], [east, south]: [f64; 2], size: [usize; 2], pixel: f64) -> Vec<u8> {
    let tags = in_utm([NORTH_WEST[0] + east, NORTH_WEST[1] - south], pixel);
    Tiff { size, ..rgb(&tags) }.write_bands(|_, _, band| colour[band].into())
}

/// The texel at so many metres east and south of the first sample.
fn at(image: &Image, east: f64, south: f64) -> [u8; 4] {
    image.texel((east / 1e3 * f64::from(image.width)) as u32, (south / 1e3 * f64::from(image.height)) as u32)
}

#[test]
fn a_photo_is_placed_if_the_material_asks_and_otherwise_gets_a_warning() {
    let photo = plain(RED, [300.0, -200.0], [20, 30], 20.0);
    let project = land_under("a.tif", PLACE);
    let image = project.write("a.tif", &photo).assert_clean().colour_map();
    assert_eq!([at(&image, 302.0, 0.0), at(&image, 698.0, 398.0)], [RED; 2]);
    assert_eq!(
        [[298.0, 0.0], [702.0, 0.0], [500.0, 402.0]].map(|[east, south]| at(&image, east, south)[3]),
        [0; 3]
    );

    let project = land_under("a.tif", "");
    project.write("a.tif", &photo).assert_warning(&format!("{MATERIAL}:2"), "_F05_PlaceColorMap");
    assert_eq!(at(&project.colour_map(), 0.0, 999.0), RED);
    project.write("a.tif", plain(RED, [-50.0, -50.0], [55, 55], 20.0)).assert_clean();
}

#[test]
fn a_photo_that_cannot_be_placed_says_why() {
    let project = land_under("a.tif", PLACE);
    project.write("a.tif", plain(RED, [5000.0, 0.0], [4, 4], 20.0)).assert_warning("a.tif", "covers no part");
    project
        .write("a.tif", rgb(&[]).write_bands(ramps))
        .assert_warning(&format!("{MATERIAL}:3"), "no coordinates");
}

#[cfg(feature = "gis")]
#[test]
fn a_world_file_and_a_prj_place_a_picture_of_another_system() {
    // By `gdaltransform`, the middle of the land is at 9.006361 E, 45.148976 N. The picture's red quarter ends there.
    let project = land_under("a.png", PLACE);
    let picture =
        image::RgbaImage::from_fn(400, 400, |x, y| if x < 200 && y < 200 { RED } else { BLUE }.into());
    picture.save(project.path("a.png")).unwrap();
    project.write("a.pgw", "5e-5\n0\n0\n-5e-5\n8.996386\n45.158951").write("a.prj", "EPSG:4326");
    let image = project.assert_clean().colour_map();
    let corners = [[493.0, 493.0], [507.0, 493.0], [493.0, 507.0]];
    assert_eq!(corners.map(|[east, south]| at(&image, east, south)), [RED, BLUE, BLUE]);
}

#[test]
fn adjacent_terrains_of_one_material_each_get_their_part() {
    let project = land_under("a.tif", PLACE);
    let terrain = |file, x| {
        format!("<Terrain heightmap='{file}' material='{MATERIAL}' tx='{x}' sx='1000' sy='20' sz='1000'/>")
    };
    project.write("east.tif", heights([NORTH_WEST[0] + 1000.0, NORTH_WEST[1]]));
    project.write(SCENE, format!("<Group>{}{}</Group>", terrain("h.tif", 0), terrain("east.tif", 1000)));
    let scene = project.write("a.tif", plain(RED, [1500.0, 0.0], [10, 10], 50.0)).load();
    let [west, east] = [0, 1].map(|terrain| &scene.terrains[terrain].material);
    assert_eq!(
        [west, east].map(|own| at(&own.texture("colorMap").unwrap().image, 700.0, 100.0)[3]),
        [0, 255]
    );
    assert!(!west.is_same_as(east) && !project.remarks().contains("covers no part"));
}

#[test]
fn a_folder_is_one_photo_with_no_seam_and_a_broken_tile_is_left_out() {
    let project = land_under("tiles", PLACE);
    project.write("tiles/a.tif", plain(RED, [0.0, 0.0], [25, 50], 20.0));
    project
        .write("tiles/b.tif", plain(BLUE, [500.0, 0.0], [50, 100], 10.0))
        .image("tiles/preview.png", [0, 255, 0]);
    let image = project.assert_clean().colour_map();
    assert_eq!([at(&image, 499.0, 700.0), at(&image, 501.0, 700.0)], [RED, BLUE]);
    assert!(!image.has_alpha());
    project.write("tiles/b.tif", "II*\0").assert_warning("b.tif", "left out");

    let project = land_under("tiles", "");
    project.image("tiles/p_x0_y0.png", [255, 0, 0]).image("tiles/p_x0_y1.png", [0, 0, 255]);
    assert_eq!(project.assert_clean().colour_map().rgba, [RED, RED, BLUE, BLUE].concat());
}

/// 256 x 256 pixels in tiles of 64, each compressed with Deflate.
fn tiled(value: impl Fn(usize, usize, usize) -> f64) -> Vec<u8> {
    Tiff { size: [256; 2], tile: Some(64), compression: 8, ..rgb(&[]) }.write_bands(value)
}

/// The `colorMap` of a scene that keeps it as small as it can.
fn kept_small(project: &Project) -> Arc<Image> {
    let scene =
        Loader::new(&mut Cache::default()).with_kept_bytes(0).load_scene(&project.path(SCENE)).unwrap();
    scene.terrains[0].material.texture("colorMap").unwrap().image.clone()
}

fn read_whole(image: &Arc<Image>) -> Answer {
    finer::read(vec![Wish::new(image, image.full_size(), 4).unwrap()], || true).remove(0)
}

#[test]
fn a_level_comes_from_an_overview_or_else_is_the_mean_of_its_pixels() {
    let project = land_under("a.tif", "");
    project.write("a.tif", tiled(|x, y, band| [x, y, x % 2 * 100][band] as f64));
    // The mean of 40 to 43 is rounded up.
    assert_eq!(kept_small(&project).texel(10, 20), [42, 82, 50, 255]);

    project
        .write("a.tif.ovr", Tiff { size: [128; 2], ..rgb(&[]) }.write_bands(|_, _, band| RED[band].into()));
    let image = kept_small(&project);
    assert_eq!(image.texel(10, 20), RED);
    assert_eq!(read_whole(&image).finer.unwrap().to_image().texel(41, 80), [41, 80, 100, 255]);
    std::fs::remove_file(project.path("a.tif.ovr")).unwrap();
    assert!(read_whole(&image).finer.is_err_and(|warning| warning.message().contains("has changed")));
}

#[test]
fn damaged_tiles_get_one_warning_and_a_coarser_stand_in() {
    let mut file = tiled(|_, _, band| BLUE[band].into());
    // The tiles are alike, and the first starts after 16 bytes. The first two are overwritten.
    let third = (18..).filter(|&at| file[at..at + 8] == file[16..24]).nth(1).unwrap();
    file[16..third].fill(0xff);
    let project = land_under("a.tif", "");
    project.write("a.tif", &file).assert_warning("a.tif", "damaged");
    assert_eq!(project.colour_map().texel(70, 5), BLUE);

    project.write("a.tif.ovr", Tiff { size: [64; 2], ..rgb(&[]) }.write_bands(|_, _, band| RED[band].into()));
    let answer = read_whole(&kept_small(&project));
    let image = answer.finer.unwrap().to_image();
    assert_eq!([image.texel(127, 63), image.texel(128, 63)], [RED, BLUE]);
    assert_eq!(answer.warnings.len(), 1);
}

#[test]
fn a_photo_far_past_the_limit_of_a_texture_is_read_from_its_overview() {
    const SIDE: u32 = 40_000;
    const TILES: usize = 10 * 10;
    // Every tile of the picture itself lies past the end of the file, so reading one would be warned of.
    let longs = |tag, values| (tag, Field::Longs(values));
    let sides = [256, 257].map(|tag| longs(tag, vec![SIDE]));
    let tile_sides = [322, 323].map(|tag| longs(tag, vec![SIDE / 10]));
    let places = [324, 325].map(|tag| longs(tag, vec![1 << 30; TILES]));
    let project = land_under("a.tif", "");
    project.write(
        "a.tif",
        Tiff { tile: Some(16), ..rgb(&[sides, tile_sides, places].concat()) }.write_bands(ramps),
    );
    project.write("a.tif.ovr", Tiff { size: [80; 2], ..rgb(&[]) }.write_bands(|_, _, band| RED[band].into()));
    let image = kept_small(&project);
    assert_eq!((image.full_size(), image.width, image.texel(70, 70)), ([5000; 2], 78, RED));
}

#[test]
fn a_map_with_no_size_is_told_its_true_one() {
    let project = land_under("red.png", "");
    project.write(SCENE, "<Terrain heightmap='h.tif'/>");
    project.assert_warning(&format!("{SCENE}:1"), r#"add sx="1000" sz="1000" sy="20" ty="100""#);
    project
        .write(SCENE, "<Terrain heightmap='h.tif' sx='9' sz='9'/>")
        .assert_warning(&format!("{SCENE}:1"), "1 unit high");
    project.write(SCENE, "<Group sx='9' sy='9' sz='9'><Terrain heightmap='h.tif'/></Group>").assert_clean();
}

#[test]
fn a_splat_map_says_its_order_where_that_is_not_the_files() {
    let remarks = |layers: [&str; 3]| {
        let lines = layers.map(|layer| format!("<Sampler name='{layer}Map' map='red.png'/>")).concat();
        Project::with_material(&format!("{lines}<Sampler name='splatMap' map='red.png'/>")).remarks()
    };
    assert!(
        remarks(["sand", "grass", "rock"])
            .contains("red paints `grass`, green paints `rock`, blue paints `sand`")
    );
    assert!(!remarks(["grass", "rock", "sand"]).contains("paints"));
}
