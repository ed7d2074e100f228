//! OpenGL ES, where `mediump` values have 16 bits, at the ends of the uniforms' ranges.

use corrie::Quality;
use corrie::platform::Api;

use crate::studio::*;

/// Two layers of one strength that overlap everywhere, with the strongest bumps and height blending.
const LAYERS: &str = "aMap=red.png aHeightMap=stripes.png aNormalMap=tilted.png aData=-9,9,-1,1 aSize=100 aBump=4 \
                      bMap=blue.png bHeightMap=inverse.png bNormalMap=tilted.png bData=-9,9,-1,1 bSize=100 bBump=4 \
                      heightBlend=2";

#[test]
fn the_higher_of_two_layers_wins_at_the_strongest_height_blend() {
    let studio = Studio::on(Api::Es30, [100.0, 1.0], |u, _| u * 0.01);
    let grey = |level: f64| [level, level, level, 1.0];
    studio.image("red.png", |_, _| [0.8, 0.0, 0.0, 1.0]);
    studio.image("blue.png", |_, _| [0.0, 0.0, 0.8, 1.0]);
    studio.image("tilted.png", |_, _| [1.0, 1.0, 0.5, 1.0]);
    // Along x, first `a` is high and `b` low, and then the reverse.
    studio.image("stripes.png", |u, _| grey(f64::from(u < 0.5)));
    studio.image("inverse.png", |u, _| grey(f64::from(u >= 0.5)));
    let above = camera([50.0, 120.0, 51.0], [50.0, 0.0, 50.0]);
    for sharpness in [0.25, 8.0] {
        let scene = studio.scene(&format!("{UNLIT} {LAYERS} blendSharpness={sharpness}"), "");
        let shot = studio.shoot(&scene, above, Quality::Exact);
        assert_near(shot.at([25.0, 0.0, 50.0]), [204.0, 0.0, 0.0], 3.0);
        assert_near(shot.at([75.0, 0.0, 50.0]), [0.0, 0.0, 204.0], 3.0);
    }
    // A layer shows wherever it is alone, however low it is there.
    let alone = studio.scene(&format!("{UNLIT} {LAYERS} bStrength=0"), "");
    let shot = studio.shoot(&alone, above, Quality::Exact);
    assert_near(shot.at([75.0, 0.0, 50.0]), [204.0, 0.0, 0.0], 3.0);
}
