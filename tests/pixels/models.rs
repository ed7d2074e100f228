//! Placed models, and rocks that are scattered like trees.

use corrie::{Part, Quality};

use crate::studio::*;

/// A white unit cube that stands on its origin.
pub fn write_cube(studio: &Studio) {
    let corners: String = (0..8)
        .map(|at| {
            format!("v {} {} {} 1 1 1\n", f64::from(at & 1) - 0.5, at >> 1 & 1, f64::from(at >> 2) - 0.5)
        })
        .collect();
    let normals = "vn -1 0 0\nvn 1 0 0\nvn 0 -1 0\nvn 0 1 0\nvn 0 0 -1\nvn 0 0 1\n";
    let faces = [[1, 5, 7, 3], [2, 4, 8, 6], [1, 2, 6, 5], [3, 7, 8, 4], [1, 3, 4, 2], [5, 6, 8, 7]];
    let face = |(normal, [a, b, c, d]): (u8, [u8; 4])| {
        format!("f {a}//{normal} {b}//{normal} {c}//{normal} {d}//{normal}\n")
    };
    std::fs::write(
        studio.path("cube.obj"),
        corners + normals + &String::from_iter((1..).zip(faces).map(face)),
    )
    .unwrap();
}

fn is_red(colour: Colour) -> bool {
    is_mostly(0, colour)
}

#[test]
fn a_model_stands_where_its_transform_says_and_in_the_mirror_too() {
    let studio = Studio::flat(400.0);
    write_cube(&studio);
    studio.material("red.xml", "tint=1,0,0");
    studio.material("water.xml", "reflectivity=1 waveHeight=0 glint=0");
    // Turned on its side, it reaches from x = 200 back to 140, and from y = 35 to 45.
    let nodes = r#"<Group tx="200" tz="200"><Model mesh="cube.obj" material="red.xml" ty="40" rz="90" sx="10" sy="60" sz="-0.1" /></Group>
        <Water material="water.xml" ty="20" />"#;
    let mut scene = studio.scene(UNLIT, nodes);
    assert_eq!(scene.diagnostics(), []);
    let view = camera([170.0, 25.0, 320.0], [170.0, 20.0, 200.0]);
    for quality in [Quality::Low, Quality::High, Quality::Exact] {
        let shot = studio.shoot(&scene, view, quality);
        for y in [40.0, 0.0] {
            for (x, rise, wanted) in [
                (143.0, 0.0, true),
                (197.0, 0.0, true),
                (136.0, 0.0, false),
                (204.0, 0.0, false),
                (170.0, 8.0, false),
                (170.0, -8.0, false),
            ] {
                assert_eq!(is_red(shot.at([x, y + rise, 200.0])), wanted, "{quality:?} {x} {y} {rise}");
            }
        }
    }
    scene.set_uniform(Part::Model(0), "tint", [0.0, 0.5, 0.0, 0.0]).unwrap();
    assert_near(studio.shoot(&scene, view, Quality::Medium).at([170.0, 40.0, 200.0]), [0.0, 127.5, 0.0], 2.0);
}

#[test]
fn a_model_is_lit_shadowed_by_hills_and_hazed() {
    // A wall 100 high along x = 500, and a sun at 45 degrees in the west: at x = 560 the shadow is 40 high.
    let studio = Studio::new([1000.0, 100.0], |u, _| f64::from((0.4..=0.5).contains(&u)));
    write_cube(&studio);
    let tower = r#"<Model mesh="cube.obj" tx="565" tz="500" sx="10" sy="80" sz="40" />"#;
    let light = "sunDir=1,-1,0 shadowStrength=1";
    let view = camera([510.0, 40.0, 500.0], [560.0, 40.0, 500.0]).with_fov(80.0);
    let shot = studio.shoot(&studio.scene(light, tower), view, Quality::Medium);
    // Half of the light is the sky's, and half the sun's by its cosine.
    assert_near(shot.at([560.0, 25.0, 500.0]), [127.5; 3], 3.0);
    assert_near(shot.at([560.0, 60.0, 500.0]), [127.5 * (1.0 + 0.5f64.sqrt()); 3], 3.0);

    studio.material("sky.xml", "haze=20 hazeHeight=100 hazeColor=0,0,1 horizonColor=0,0,1 glowColor=0,0,0");
    // Haze is computed at the vertices, so these lie close to the point.
    let block = r#"<Model mesh="cube.obj" tx="565" ty="22" tz="500" sx="10" sy="6" sz="6" />"#;
    let shot = studio.shoot(
        &studio.scene(light, &format!(r#"{block}<Sky material="sky.xml" />"#)),
        view,
        Quality::Medium,
    );
    let clarity = (-20.0 / 1000.0 * 50f64.hypot(15.0)).exp();
    assert_near(
        shot.at([560.0, 25.0, 500.0]),
        [127.5 * clarity, 127.5 * clarity, 255.0 - 127.5 * clarity],
        6.0,
    );
}

#[test]
fn no_sun_shines_through_a_rock() {
    let studio = Studio::flat(200.0);
    write_cube(&studio);
    studio.image("red.png", |_, _| [1.0, 0.0, 0.0, 1.0]);
    // The sun grazes the side that shows.
    let view = camera([100.0, 5.0, 140.0], [100.0, 5.0, 100.0]);
    for range in [200, 1] {
        let [tree, rock] = ["", "_F01_Rocks"].map(|flag| {
            studio.material("wood.xml", &format!("treeMap=red.png treeSize=10,10 meshRange={range} {flag}"));
            let scene = studio.scene(
                "sunDir=0,-1,0.001",
                r#"<Forest mesh="cube.obj" material="wood.xml"><Tree tx="100" tz="100" /></Forest>"#,
            );
            studio.shoot(&scene, view, Quality::Medium).at([100.0, 5.0, 105.0]).x
        });
        // An upright face sees 85% of the sky's half of the light.
        assert!((rock - 127.5 * 0.85).abs() < 8.0 && tree > rock + 25.0, "{range}: {tree} {rock}");
    }
}
