//! A small scene in a folder of its own, whose picture can be worked out by hand.

use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;

use tempfile::TempDir;

pub const SCENE: &str = "ramp.scene.xml";
pub const MATERIAL: &str = "ramp.material.xml";

/// Two plain layers under a sun straight overhead: red up to height 10, and blue from there.
pub const RED_AND_BLUE: &str = r#"<Material>
  <!-- Low ground lies to the west. -->
  <Uniform name="sunDir" a="0" b="-1" c="0" />
  <Uniform name="lowData" a="-10" b="10" c="-1" d="1" />
  <Uniform name="lowTint" a="1" b="0" c="0" />
  <Uniform name="highData" a="10" b="30" c="-1" d="1" />
  <Uniform name="highTint" a="0" b="0" c="1" />
</Material>
"#;

const SHADER: &str = r#"[[FX]]
context AMBIENT { VertexShader = compile GLSL VERTEX; PixelShader = compile GLSL PIXEL; }

[[VERTEX]]
#include "utilityLib/vertCommon.glsl"
uniform mat4 viewProjMat;
uniform vec4 terBlockParams;
attribute vec3 vertPos;
attribute float terHeight;
void main() {
    vec3 place = vec3(vertPos.xz * terBlockParams.z + terBlockParams.xy, terHeight).xzy;
    gl_Position = viewProjMat * calcWorldPos(vec4(place, 1.0));
}

[[PIXEL]]
void main() {
    gl_FragColor = vec4(COLOUR, 1.0);
}
"#;

pub struct Project(TempDir);

impl Project {
    /// A ramp 100 wide and deep that rises from 0 in the west to 20 in the east.
    pub fn ramp() -> Self {
        let project = Self(TempDir::new().unwrap());
        let row: Vec<_> = (0..18).map(|column| (column * 3855).to_string()).collect();
        project.write("ramp.pgm", &format!("P2 18 18 65535\n{}", (row.join(" ") + "\n").repeat(18)));
        project.write(MATERIAL, RED_AND_BLUE);
        project.write_scene("");
        project
    }

    /// The ramp with more `nodes` beside it.
    pub fn write_scene(&self, nodes: &str) {
        let terrain = format!(
            r#"<Terrain heightmap="ramp.pgm" smooth="false" material="{MATERIAL}" sx="100" sy="20" sz="100" />"#
        );
        self.write(SCENE, &format!("<Group>\n  {terrain}\n  {nodes}\n</Group>\n"));
    }

    /// Gives the ramp a shader of its own, `flat.shader`, whose line 17 sets the colour.
    pub fn use_shader(&self, colour: &str) {
        self.write("flat.shader", &SHADER.replace("COLOUR", colour));
        self.write(MATERIAL, r#"<Material><Shader source="flat.shader" /></Material>"#);
    }

    pub fn path(&self, name: impl AsRef<Path>) -> PathBuf {
        self.0.path().join(name)
    }

    pub fn write(&self, name: &str, text: &str) {
        fs::write(self.path(name), text).unwrap();
    }

    pub fn read(&self, name: &str) -> String {
        fs::read_to_string(self.path(name)).unwrap()
    }

    /// Replaces some text that the file must hold.
    pub fn edit(&self, name: &str, old: &str, new: &str) {
        let text = self.read(name);
        assert!(text.contains(old), "{name} has no {old}");
        self.write(name, &text.replace(old, new));
    }

    /// The command with these words, in the project's folder and with no display.
    pub fn command(&self, words: &str) -> Command {
        let mut command = Command::new(env!("CARGO_BIN_EXE_corrie"));
        command.args(words.split_whitespace()).current_dir(self.0.path());
        command.env_remove("DISPLAY").env_remove("WAYLAND_DISPLAY").env_remove("WAYLAND_SOCKET");
        command
    }
}
