//! The plants of ground cover: their cost, their colours, their reach and their wind.

use corrie::{Camera, DebugView, Frame, Offscreen, PassStats, Quality, Scene, Settings};

use crate::studio::*;

const COVER: &str = r#"<GroundCover material="cover.xml" layer="grass" />"#;
/// White plants that keep their colour and stand still.
const PLAIN: &str = "coverMap=white.png followLayer=0 stones=0 flowers=0";

/// Level ground, 400 wide, with a black picture for it and a white one for its plants.
fn field() -> Studio {
    let studio = Studio::flat(400.0);
    studio.image("black.png", |_, _| [0.0, 0.0, 0.0, 1.0]);
    studio.image("white.png", |_, _| [1.0; 4]);
    studio
}

/// Unlit, black ground under a cover with these `settings`.
fn meadow(studio: &Studio, settings: &str) -> Scene {
    studio.material("cover.xml", settings);
    studio.scene(&format!("{UNLIT} grassMap=black.png grassData=-9,9,-1,1"), COVER)
}

/// The share of the pixels in some `rows` that show plants.
fn covered(shot: &Shot, rows: std::ops::Range<u32>) -> f64 {
    let plants = shot.find(|colour| colour.min() > 60.0);
    plants.iter().filter(|[_, y]| rows.contains(y)).count() as f64 / (rows.len() as f64 * f64::from(SIZE[0]))
}

/// What the ground cover's pass costs.
fn cost(studio: &Studio, scene: &Scene, camera: Camera) -> PassStats {
    let target = Offscreen::new(studio.context.gl(), SIZE).unwrap();
    let mut renderer = studio.renderer(Settings::default().profile(true));
    let stats = renderer.draw(scene, &Frame::new(camera, SIZE).target(Some(target.framebuffer()))).unwrap();
    stats.passes().iter().find(|pass| pass.name == "ground cover").copied().unwrap()
}

#[test]
fn an_orthographic_camera_sees_as_full_a_meadow_as_a_perspective_one_at_the_same_scale() {
    let studio = field();
    let scene = meadow(&studio, &format!("{PLAIN} clumpSize=0.5,0.8"));
    // Both eyes are 30 from the middle, where a field of view of 37 degrees takes in a height of 20.
    for eye in [[200.0, 15.0, 226.0], [200.0, 30.0, 200.01]] {
        let perspective = camera(eye, [200.0, 0.0, 200.0]).with_fov(37.0);
        let wanted = covered(&studio.shoot(&scene, perspective, Quality::Medium), 70..130);
        let shot = studio.shoot(&scene, perspective.with_orthographic(20.0), Quality::Medium);
        for rows in [0..70, 70..130, 130..200] {
            let share = covered(&shot, rows);
            assert!(wanted > 0.05 && (share / wanted - 1.0).abs() < 0.25, "{eye:?}: {share} of {wanted}");
        }
    }
}

#[test]
fn zooming_an_orthographic_camera_thins_a_meadow_as_distance_does() {
    let studio = field();
    let scene = meadow(&studio, PLAIN);
    let [close, middling, far_out] = [4.0, 25.0, 300.0].map(|height| {
        let view = camera([200.0, 500.0, 700.0], [200.0, 0.0, 200.0]).with_orthographic(height);
        covered(&studio.shoot(&scene, view, Quality::Medium), 0..SIZE[1])
    });
    assert!(close > 0.5 && (0.02..0.3).contains(&middling) && far_out == 0.0, "{close} {middling} {far_out}");
}

#[test]
fn tints_of_the_cover_and_of_its_layer_leave_petals_to_their_own() {
    let studio = field();
    // The flowers' row has grey petals over green leaves.
    studio.image("sheet.png", |_, v| {
        if (0.5..0.75).contains(&v) { [0.6, 0.6, 0.6, 1.0] } else { [0.3, 0.6, 0.2, 1.0] }
    });
    let shoot = |cover: &str, layer: &str| {
        let flowers = "coverMap=sheet.png coverGrid=1,2 flowers=1 stones=0 clumps=100 clumpSize=1,1";
        studio.material("cover.xml", &format!("{flowers} {cover}"));
        let scene = studio.scene(&format!("{UNLIT} grassMap=black.png grassData=-9,9,-1,1 {layer}"), COVER);
        studio.shoot(&scene, camera([200.0, 6.0, 206.0], [200.0, 0.0, 200.0]), Quality::Medium)
    };
    let greys =
        |shot: &Shot| shot.find(|colour| colour.min() > 100.0 && colour.max() - colour.min() < 3.0).len();
    let mostly = |shot: &Shot, channel| shot.find(|colour| is_mostly(channel, colour)).len();
    let petals = greys(&shoot("", ""));
    assert!(petals > 1000);
    for shot in [shoot("tint=1,0,0", ""), shoot("", "grassTint=2,0,0")] {
        assert!(greys(&shot).abs_diff(petals) < petals / 20 && mostly(&shot, 0) > petals / 2);
    }
    let blue = shoot("flowerTint=0,0,1", "");
    assert!(greys(&blue) == 0 && mostly(&blue, 2).abs_diff(petals) < petals / 10);
    assert_eq!(mostly(&shoot("followLayer=0", "grassTint=2,0,0"), 0), 0);
}

#[test]
fn a_card_is_cut_to_its_picture_and_loses_none_of_it() {
    let studio = field();
    let view = camera([200.0, 6.0, 206.0], [200.0, 0.0, 200.0]);
    let is_in_disc = |u: f64, v: f64| (u - 0.5).hypot(v - 0.5) < 0.25;
    // One texel in each corner keeps a card whole.
    let is_corner = |u: f64, v: f64| (u - 0.5).abs() > 0.48 && (0.45..0.465).contains(&(v - 0.5).abs());
    let [whole, cut] = [true, false].map(|has_corners| {
        studio.image("disc.png", |u, v| match (is_in_disc(u, v), has_corners && is_corner(u, v)) {
            (true, _) => [1.0; 4],
            (_, is_kept) => [0.0, 0.0, 0.0, if is_kept { 0.52 } else { 0.0 }],
        });
        let scene = meadow(
            &studio,
            "coverMap=disc.png coverGrid=1,1 followLayer=0 stones=0 clumps=100 clumpSize=3,3",
        );
        let shown = covered(&studio.shoot(&scene, view, Quality::Medium), 0..SIZE[1]);
        // A driver that counts no fragments leaves only the picture to be compared.
        let [_, fragments] = corrie::tooling::shader_runs(&cost(&studio, &scene, view)).unwrap_or_default();
        [shown, fragments as f64]
    });
    // The square around the disc is a quarter of the card. Some drivers count whole blocks of pixels along each edge.
    assert!(whole[0] > 0.02 && (cut[0] / whole[0] - 1.0).abs() < 0.02, "{cut:?} of {whole:?}");
    assert!(cut[1] <= whole[1] * 0.4, "{cut:?} of {whole:?}");
}

#[test]
fn the_outer_range_carries_a_meadow_on_but_not_for_an_eye_in_the_air() {
    let studio = field();
    let furthest = |settings: &str, height: f64| {
        let scene = meadow(&studio, &format!("{PLAIN} clumpSize=0.3,0.3 ranges=60,20 {settings}"));
        let view = camera([200.0, height, 350.0], [200.0, 0.0, 280.0]).with_fov(20.0);
        let shot = studio.shoot(&scene, view, Quality::Medium);
        let hits = shot.find(|colour| colour.min() > 60.0).into_iter();
        let places = hits.filter_map(|at| scene.cast_ray(shot.camera.eye(), shot.ray(at)));
        places.map(|place| 350.0 - place.z).fold(0.0, f64::max)
    };
    // From a height of 4, the ray over a clump meets the ground up to an eighth further off.
    assert!((20.0..34.0).contains(&furthest("", 4.0)));
    assert!((65.0..100.0).contains(&furthest("outerRange=200", 4.0)));
    assert_eq!(furthest("outerRange=200", 31.0), 0.0);
}

#[test]
fn a_gust_runs_downwind_over_a_meadow() {
    let studio = field();
    studio.image("grey.png", |_, _| [0.5, 0.5, 0.5, 1.0]);
    let scene = meadow(
        &studio,
        "coverMap=grey.png followLayer=0 stones=0 flowers=0 clumps=40000 ranges=300,280 clumpSize=1,1 sway=0.3",
    );
    // A pixel is a quarter of a unit wide.
    let view = camera([200.0, 50.0, 250.0], [200.0, 0.0, 200.0]).with_orthographic(50.0);
    // The mean brightness of the plants in strips across the picture's middle, each 2 units wide.
    let strips = |time: f64| -> Vec<f64> {
        let shot = studio.shoot_with(&scene, view, Settings::default(), time);
        let strip = |left: u32| {
            let pixels = (left..left + 8).flat_map(|x| (80..120).map(move |y| [x, y]));
            let plants: Vec<_> = pixels.map(|at| shot.pixel(at).z).filter(|&blue| blue > 60.0).collect();
            plants.iter().sum::<f64>() / plants.len() as f64
        };
        (0..SIZE[0]).step_by(8).map(strip).collect()
    };
    let [before, after] = [0.0, 2.0].map(strips);
    let mismatch = |shift: usize| (0..25).map(|at| (before[at] - after[at + shift]).abs()).sum::<f64>();
    // Gusts travel 7 units a second, mostly along x. So their fronts move 15 units along x, or a little more.
    let best_shift = (0..15).min_by(|&a, &b| mismatch(a).total_cmp(&mismatch(b))).unwrap();
    assert!(
        (6..=10).contains(&best_shift) && mismatch(best_shift) < mismatch(0) * 0.7,
        "{before:?} {after:?}"
    );
}

#[test]
fn clearings_leave_their_share_of_a_meadow_bare() {
    let studio = field();
    let view = camera([200.0, 60.0, 200.01], [200.0, 0.0, 200.0]);
    let [full, half, none] = [0.0, 0.5, 1.0].map(|share| {
        let settings = format!("{PLAIN} ranges=400,400 clumps=40000 clearings={share} clearingSize=6");
        covered(&studio.shoot(&meadow(&studio, &settings), view, Quality::Medium), 0..SIZE[1])
    });
    assert!(full > 0.03 && (0.35..0.6).contains(&(half / full)) && none == 0.0, "{full} {half} {none}");
}

#[test]
fn reeds_stand_in_the_shallows_and_are_mirrored() {
    // The ground rises by 1 in 10 along x, and meets the water at 40.
    let studio = Studio::new([100.0, 10.0], |u, _| u);
    studio.image("black.png", |_, _| [0.0, 0.0, 0.0, 1.0]);
    studio.image("white.png", |_, _| [1.0; 4]);
    studio.material("water.xml", "deepColor=0,0,0 glint=0 wind=0,0 clearDepth=0.01");
    studio
        .material("cover.xml", &format!("{PLAIN} shore=-0.5,0 clumpSize=1,1 clumpWidth=0.3 ranges=150,150"));
    let scene = studio.scene(
        &format!("{UNLIT} grassMap=black.png grassData=-99,99,-1,1"),
        &format!(r#"<Water ty="4" material="water.xml" />{COVER}"#),
    );
    let is_plant = |colour: Colour| colour.min() > 200.0;
    let shot = studio.shoot(&scene, camera([37.5, 30.0, 50.01], [37.5, 0.0, 50.0]), Quality::Medium);
    let hit = |at| scene.cast_ray(shot.camera.eye(), shot.ray(at)).unwrap().x;
    let places: Vec<_> = shot.find(is_plant).into_iter().map(hit).collect();
    assert!(places.len() > 30 && places.iter().all(|x| (34.5..40.5).contains(x)), "{places:?}");

    let settings = Settings::default().debug_view(DebugView::Reflection);
    let mirror = studio.shoot_with(&scene, camera([30.0, 5.0, 50.0], [40.0, 4.0, 50.0]), settings, 0.0);
    assert!(mirror.find(is_plant).len() > 100);
}
