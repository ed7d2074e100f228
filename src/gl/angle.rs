//! Rewrites a built-in shader for ANGLE, on which browsers run WebGL. The result draws the same picture.
//!
//! - `flat` inputs are interpolated. OpenGL takes their value from a triangle's last vertex, and Direct3D and Metal
//!   from its first. ANGLE makes up for that with a geometry shader, or by rewriting the indices of each draw.
//! - Loops test first. ANGLE's software rasteriser, SwiftShader, spoils the results of a `do` loop for the pixels that
//!   leave it before their neighbours do, and those pixels turn black.

/// Whether the driver of this `GL_RENDERER` may be ANGLE. Not every browser says that it is.
pub(super) fn may_be_angle(renderer: &str) -> bool {
    cfg!(target_family = "wasm") || renderer.starts_with("ANGLE")
}

/// `flat`, `do {` and `} while (...);` must each start a line, and no loop may use `continue`. Lines keep their numbers.
pub(crate) fn rewrite(source: &str) -> String {
    let mut rewritten = String::new();
    for line in source.lines() {
        let code = line.trim_start();
        if code == "do {" {
            rewritten += "for (bool goesOn = true; goesOn;) {";
        } else if let Some(condition) = code.strip_prefix("} while ") {
            rewritten += &format!("goesOn = {condition} }}");
        } else {
            rewritten += code.strip_prefix("flat ").unwrap_or(line);
        }
        rewritten.push('\n');
    }
    rewritten
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn angle_is_told_by_its_name() {
        assert!(may_be_angle("ANGLE (Intel, Intel(R) HD Graphics 4000 Direct3D11 vs_5_0 ps_5_0)"));
        assert!(!may_be_angle("V3D 4.2"));
    }

    #[test]
    fn a_loop_still_runs_once_and_then_while_its_condition_holds() {
        let source = "flat in float vStep;\n    do {\n        x += vStep;\n    } while (x < 1.0);\n";
        let wanted = "in float vStep;\nfor (bool goesOn = true; goesOn;) {\n        x += vStep;\ngoesOn = (x < 1.0); }\n";
        assert_eq!(rewrite(source), wanted);
    }
}
