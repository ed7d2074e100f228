//! Pictures in the shapes in which people download them.

use corrie::nalgebra::Vector3;
use corrie::{Camera, Quality};
use image::RgbImage;

use crate::studio::*;

#[test]
fn an_oblong_map_keeps_its_proportions() {
    let studio = Studio::flat(300.0);
    // Square stripes: three across, and two down.
    let texel = |x: u32, y: u32| [u8::from(x < 32) * 255, u8::from(y < 32) * 255, 0].into();
    RgbImage::from_fn(96, 64, texel).save(studio.path("oblong.png")).unwrap();
    let scene = studio.scene(&format!("{UNLIT} grassMap=oblong.png grassSize=30"), "");
    for quality in CACHED_AND_EXACT {
        let shot = studio.shoot(&scene, camera([160.0, 120.0, 170.0], [160.0, 0.0, 170.0]), quality);
        for (column, row) in (10..22).flat_map(|column| (13..21).map(move |row| (column, row))) {
            let wanted = [column % 3 == 0, row % 2 == 0, false].map(|is_on| f64::from(is_on) * 255.0);
            assert_near(
                shot.at([f64::from(column) * 10.0 + 5.0, 0.0, f64::from(row) * 10.0 + 5.0]),
                wanted,
                3.0,
            );
        }
    }
}

#[test]
fn a_panorama_lies_in_every_direction_with_no_seam_and_in_the_water() {
    let studio = Studio::flat(1000.0);
    // Each texel holds the x and y of its own direction, with north in the middle.
    let texel = |x: u32, y: u32| {
        let (bearing, elevation) = (
            (f64::from(x) + 0.5 - 256.0).to_radians() * 360.0 / 512.0,
            (128.0 - f64::from(y) - 0.5).to_radians() * 180.0 / 256.0,
        );
        [bearing.sin() * elevation.cos(), elevation.sin(), bearing.cos() * elevation.cos()]
            .map(|part| (127.5 + 120.0 * part) as u8)
            .into()
    };
    RgbImage::from_fn(512, 256, texel).save(studio.path("all.png")).unwrap();
    studio.material("water.xml", "reflectivity=1 waveHeight=0 glint=0");
    for (turn, north) in [(0, -Vector3::z()), (90, -Vector3::x())] {
        studio.material("sky.xml", &format!("panoramaMap=all.png panoramaTurn={turn} haze=0"));
        let scene = studio
            .scene("sunDir=0,-1,0", r#"<Sky material="sky.xml" /><Water material="water.xml" ty="20" />"#);
        assert_eq!(scene.diagnostics(), []);
        let colour = |ray: Vector3<f64>| {
            (Vector3::new(ray.dot(&north.cross(&Vector3::y())), ray.y.abs(), ray.dot(&north)) * 120.0)
                .add_scalar(127.0)
        };
        for forward in [[0.0, 0.1, 1.0], [1.0, 0.0, 0.0], [0.3, 5.0, -1.0]] {
            let eye = [500.0, 21.0, 500.0].into();
            let shot =
                studio.shoot(&scene, Camera::look_at(eye, eye + Vector3::from(forward)), Quality::Medium);
            for (pixel, found) in shot.pixels().filter(|&(pixel, _)| shot.ray(pixel).y.abs() > 0.08) {
                assert_near(found, colour(shot.ray(pixel)), 4.0);
            }
        }
    }
    studio.material("sky.xml", "skyMap=all.png");
    assert!(
        studio.scene("", r#"<Sky material="sky.xml" />"#).diagnostics()[0]
            .to_string()
            .contains("panoramaMap")
    );
}

#[test]
fn one_picture_of_a_plant_is_drawn_whole() {
    let studio = Studio::flat(100.0);
    // Red above and blue below, in every column. Cut into two rows, no clump would have both.
    studio.image("plant.png", |_, v| if v < 0.5 { [1.0, 0.0, 0.0, 1.0] } else { [0.0, 0.0, 1.0, 1.0] });
    let shares = ["coverGrid=1,1", ""].map(|grid| {
        studio.material(
            "cover.xml",
            &format!("coverMap=plant.png clumps=60 flowers=0 stones=0 clumpSize=1,1 {grid}"),
        );
        let scene = studio.scene("", r#"<GroundCover material="cover.xml" />"#);
        assert_eq!(scene.diagnostics().len(), usize::from(grid.is_empty()));
        let shot = studio.shoot(&scene, camera([50.0, 2.0, 50.0], [50.0, 0.0, 40.0]), Quality::Medium);
        let [red, blue] = [0, 2].map(|channel| shot.find(|colour| is_mostly(channel, colour)).len() as f64);
        blue / (red + blue)
    });
    assert!((0.35..0.55).contains(&shares[0]) && shares[1] < 0.05, "{shares:?}");
}
