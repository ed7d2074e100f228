//! How the stones of ground cover lie in the ground.

use corrie::Quality;
use nalgebra::Vector3;

use crate::studio::*;

/// The colour of the ground.
const BLUE: [f64; 4] = [0.2, 0.3, 0.6, 1.0];

/// What stands out of a plane slope.
struct Profile {
    /// How far the stones reach from the plane.
    reach: f64,
    /// The sum of their pixels' colours.
    colour: Vector3<f64>,
}

/// Looks along the contour of a slope that rises by `rise` to the east, at a row of white boulders.
fn profile(rise: f64, settings: &str) -> Profile {
    let studio = Studio::new([100.0, 100.0], |u, _| u * rise);
    studio.image("ground.png", |_, _| BLUE);
    studio.image("white.png", |_, _| [1.0; 4]);
    let stones = "_F01_Boulders stoneMap=white.png stones=1 stoneSize=3,3 clumps=9000 ranges=130,130";
    studio.material("stones.xml", &format!("{stones} {settings}"));
    let scene = studio.scene(
        &format!("{UNLIT} grassMap=ground.png grassData=-900,900,-9,9"),
        r#"<GroundCover material="stones.xml" layer="grass"><Area tx="47" tz="49" sx="6" sz="2" /></GroundCover>"#,
    );
    let normal = Vector3::new(-rise, 1.0, 0.0).normalize();
    let eye_height = 50.0 * rise + 0.02;
    let view = camera([50.0, eye_height, 80.0], [50.0, eye_height, 50.0]).with_fov(20.0);
    let shot = studio.shoot(&scene, view, Quality::Medium);
    let mut profile = Profile { reach: 0.0, colour: Vector3::zeros() };
    for (at, colour) in shot.pixels().filter(|(_, colour)| colour.max() > 60.0) {
        // The eye is in the plane, and 30 from the row.
        let ray = shot.ray(at);
        let above = normal.dot(&ray) * 30.0 / -ray.z;
        if above > 0.2 {
            profile.reach = profile.reach.max(above);
            profile.colour += colour;
        }
    }
    profile
}

#[test]
fn stones_lie_along_a_slope_sink_into_it_and_take_its_colour() {
    let level = profile(0.0, "");
    assert!(level.reach > 0.8 && level.colour.max() < 1.01 * level.colour.min(), "{}", level.reach);
    // A pixel is 0.053 wide there.
    let reaches = |profile: &Profile, share: f64| (profile.reach - level.reach * share).abs() < 0.08;
    assert!(reaches(&profile(1.0, "slopeAlignment=1"), 1.0));
    // An upright stone is wider than high, so its downhill side stands further out.
    assert!(profile(1.0, "").reach > level.reach + 0.16);
    let bedded = profile(1.0, "slopeAlignment=1 sinking=0.5 groundMatch=1");
    assert!(reaches(&bedded, 0.5), "{} of {}", bedded.reach, level.reach);
    let [red, green, blue, _] = BLUE;
    assert_near(bedded.colour * (blue / bedded.colour.z), [red, green, blue], 0.01);
}

#[test]
fn a_rock_with_no_shade_leaves_the_ground_alone_and_is_lit_like_it() {
    let studio = Studio::flat(100.0);
    studio.image("ground.png", |_, _| BLUE);
    // A square plate 4 across and 1 up, whose normal is the ground's.
    let plate = "v -2 1 -2\nv -2 1 2\nv 2 1 2\nv 2 1 -2\nvt 0 0\nvn 0 1 0\nf 1/1/1 2/1/1 3/1/1 4/1/1\n";
    std::fs::write(studio.path("plate.obj"), plate).unwrap();
    let [casting, shadeless] = ["", "_F02_NoShade"].map(|flag| {
        studio.material(
            "rock.xml",
            &format!("_F01_Rocks {flag} treeMap=ground.png treeSize=4,4 groundMatch=1"),
        );
        let scene = studio.scene(
            "grassMap=ground.png grassData=-9,9,-1,1 sunDir=0,-1,-1 shadowStrength=1 treeShadowRange=80",
            r#"<Forest material="rock.xml" mesh="plate.obj"><Tree tx="50" tz="50" /></Forest>"#,
        );
        studio.shoot(&scene, camera([50.0, 60.0, 42.0], [50.0, 0.0, 41.9]), Quality::Medium)
    });
    // The plate ends at z = 42, and under a sun at 45 degrees its shadow ends at 38.
    let in_shadow = [50.0, 0.0, 40.0];
    let open = shadeless.at([70.0, 0.0, 40.0]);
    assert!(casting.at(in_shadow).z < 0.8 * open.z);
    assert_near(shadeless.at(in_shadow), open, 2.0);
    assert_near(shadeless.at([50.0, 4.0, 50.0]), open, 4.0);
}
