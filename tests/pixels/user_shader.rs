//! Users' own shaders in the renderer.

use corrie::platform::Api;
use corrie::{DebugView, Error, Frame, Quality, Scene, Settings};

use crate::studio::*;

/// A scene whose terrain is coloured by `expression`, written on line 18 of its shader.
fn shaded(studio: &Studio, expression: &str, nodes: &str) -> Scene {
    let shader = format!(
        "[[FX]]
sampler2D tex0;
context AMBIENT {{ VertexShader = compile GLSL VS; PixelShader = compile GLSL FS; }}
[[VS]]
uniform mat4 worldMat;
uniform vec4 terBlockParams;
attribute vec3 vertPos;
attribute float terHeight;
varying vec3 unit;
void main() {{
    unit = vec3(vertPos.x * terBlockParams.z + terBlockParams.x, terHeight, vertPos.z * terBlockParams.z + terBlockParams.y);
    gl_Position = gl_ModelViewProjectionMatrix * worldMat * vec4(unit, 1.0);
}}
[[FS]]
uniform sampler2D tex0;
varying vec3 unit;
void main() {{
    gl_FragColor = vec4({expression}, 1.0);
}}"
    );
    std::fs::write(studio.path("own.shader"), shader).unwrap();
    studio.scene("shader=own.shader tex0=height.png", nodes)
}

#[test]
fn a_shader_gets_the_unit_cube_and_horde3ds_packing() {
    let studio = Studio::new([100.0, 75.0], |u, _| u);
    let above = camera([50.0, 200.0, 50.0], [50.0, 0.0, 50.0]);
    for quality in CACHED_AND_EXACT {
        let at = |expression| {
            studio.shoot(&shaded(&studio, expression, ""), above, quality).at([40.0, 30.0, 70.0]) / 255.0
        };
        assert_near(at("unit"), [0.4, 0.4, 0.7], 0.01);
        // A rise of three in four tilts the normal's x to -0.6.
        assert_near(at("texture2D(tex0, unit.xz).rba"), [0.4, 0.2, 0.5], 0.01);
    }
}

#[test]
fn a_shader_is_clipped_by_water_and_hazed_without_asking() {
    for api in [Api::Gl33, Api::Es30] {
        let studio = Studio::on(api, [400.0, 60.0], |u, v| cone(u, v, 0.15));
        let view = camera([200.0, 45.0, 340.0], [200.0, 15.0, 200.0]);
        let scene = shaded(&studio, "unit.y < 0.3, unit.y > 0.4, 0.0", r#"<Water ty="20" />"#);
        for (debug, own_side) in [(DebugView::Refraction, 0), (DebugView::Reflection, 1)] {
            let shot = studio.shoot_with(&scene, view, Settings::default().debug_view(debug), 0.0);
            let count = |channel| shot.find(|colour| is_mostly(channel, colour)).len();
            assert!(count(own_side) > 1000 && count(1 - own_side) == 0, "{api:?} {debug:?}");
        }
        studio
            .material("sky.xml", "haze=1 hazeHeight=100 hazeColor=1,1,1 horizonColor=1,1,1 glowColor=0,0,0");
        let shot = studio.shoot(
            &shaded(&studio, "vec3(0.0)", r#"<Sky material="sky.xml" />"#),
            view,
            Quality::Medium,
        );
        let range = (view.eye().coords - Colour::new(140.0, 0.0, 230.0)).norm();
        assert_near(shot.at([140.0, 0.0, 230.0]), [255.0 * (1.0 - (-range / 400.0).exp()); 3], 4.0);
    }
}

#[test]
fn the_drivers_error_points_into_the_users_file_and_the_last_scene_still_draws() {
    let studio = Studio::flat(100.0);
    let (good, mut renderer) = (shaded(&studio, "unit", ""), studio.renderer(Settings::default()));
    let frame = Frame::new(good.camera(), SIZE);
    let before = renderer.capture(&good, &frame).unwrap();
    let Err(Error::Input(findings)) = renderer.prepare(&shaded(&studio, "unit * mat2(1.0)", "")) else {
        panic!("the shader compiled")
    };
    assert!(findings[0].file().ends_with("own.shader") && findings[0].line() == Some(18), "{}", findings[0]);
    assert_eq!(renderer.capture(&good, &frame).unwrap(), before);
}
