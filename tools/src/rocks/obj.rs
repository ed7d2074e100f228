//! Writes a rock as Wavefront OBJ and MTL. Its many sharp edges share their positions, which keeps the file small.

use std::collections::HashMap;

use super::finish::{Corner, Level};
use crate::plants::obj::numbers;

/// The decimals of a position. On a rock of 3 m, the last one is 3 mm.
const POSITION_DECIMALS: usize = 3;
/// The decimals of a texture coordinate. The last one is half a texel.
const UV_DECIMALS: usize = 3;
/// The decimals of a normal. The last one is 3 degrees at most.
const NORMAL_DECIMALS: usize = 1;
/// The decimals of a colour.
const COLOUR_DECIMALS: usize = 2;

pub fn to_mtl(name: &str) -> String {
    format!("newmtl {name}\nKd 1 1 1\nmap_Kd ../textures/rock.jpg\n")
}

pub fn to_obj(name: &str, levels: &[Level]) -> String {
    let mut writer = Writer { text: format!("mtllib {name}.mtl\n"), lists: HashMap::new() };
    for (number, level) in levels.iter().enumerate() {
        writer.text += &format!("o {name}_LOD{number}\nusemtl {name}\n");
        for corners in &level.triangles {
            let face = corners.each_ref().map(|corner| writer.corner(corner)).join(" ");
            writer.text += &format!("f {face}\n");
        }
    }
    writer.text
}

struct Writer {
    text: String,
    /// For each keyword, the values that have been written.
    lists: HashMap<&'static str, Vec<String>>,
}

impl Writer {
    fn corner(&mut self, corner: &Corner) -> String {
        let position = numbers(corner.position.as_ref(), POSITION_DECIMALS);
        let colour = numbers(&[corner.light; 3], COLOUR_DECIMALS);
        let vertex = self.index("v", format!("{position} {colour}"));
        let uv = self.index("vt", numbers(corner.uv.as_ref(), UV_DECIMALS));
        let normal = self.index("vn", numbers(corner.normal.as_ref(), NORMAL_DECIMALS));
        format!("{vertex}/{uv}/{normal}")
    }

    /// Writes a value unless it has been written, and returns its number.
    fn index(&mut self, keyword: &'static str, value: String) -> usize {
        let list = self.lists.entry(keyword).or_default();
        let known = list.iter().position(|known| *known == value);
        1 + known.unwrap_or_else(|| {
            self.text += &format!("{keyword} {value}\n");
            list.push(value);
            list.len() - 1
        })
    }
}
