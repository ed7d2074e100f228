//! Finds the normal maps that were made for DirectX. Their green points down, so they are lit from the wrong side.

use super::Material;
use crate::assets::image::Image;
use crate::files::report::Report;

/// A normal map is judged at about this many places along each side.
const PROBES: u32 = 128;
/// Past this correlation, from -1 to 1, a map's green surely points down.
const SURELY_DOWN: f64 = 0.25;

/// Notes each layer whose normal map looks like DirectX's, unless the material says whether to flip it.
pub(super) fn note_directx_maps(material: &Material, report: &mut Report) {
    // A user's own shader reads normal maps as it likes.
    if material.shader().is_some() {
        return;
    }
    for layer in material.layers() {
        let sampler = format!("{layer}NormalMap");
        let flip = format!("{layer}FlipGreen");
        if let Some(map) = material.written_image(&sampler)
            && material.explicit(&flip).is_none()
            && (material.definition.named_for_directx.contains(&sampler) || has_green_down(map.image))
        {
            let message = format!(
                "`{sampler}` looks like a DirectX normal map, which is lit from the wrong side without `{flip}`"
            );
            let help = format!(r#"add <Uniform name="{flip}" a="1" />, or a="0" if it is right"#);
            report.note_with_help(map.origin, message, help);
        }
    }
}

/// Whether a file's name says that it is for DirectX, as `rock_nor_dx_1k.jpg` and `Rock030_NormalDX.png` do.
pub(super) fn is_named_for_directx(path: &str) -> bool {
    let name = path.rsplit(['/', '\\']).next().unwrap_or(path).to_lowercase();
    let mut words = name.split(|letter: char| !letter.is_ascii_alphabetic());
    words.any(|word| word == "dx" || word == "normaldx" || word.ends_with("directx"))
}

/// Tells from the texels which way green points.
///
/// The slopes of a real surface have no curl. So red changes down the picture by as much as green changes across
/// the picture. The two changes have the same sign if green points down, and opposite signs if green points up.
fn has_green_down(image: &Image) -> bool {
    let probes = |side: u32| (0..side.saturating_sub(2)).step_by((side / PROBES).max(1) as usize);
    let red = |x: u32, y: u32| f64::from(image.texel(x, y)[0]);
    let green = |x: u32, y: u32| f64::from(image.texel(x, y)[1]);
    let mut products = 0.0;
    let mut red_squares = 0.0;
    let mut green_squares = 0.0;
    for y in probes(image.height) {
        for x in probes(image.width) {
            let red_down = red(x + 1, y + 2) - red(x + 1, y);
            let green_across = green(x + 2, y + 1) - green(x, y + 1);
            products += red_down * green_across;
            red_squares += red_down * red_down;
            green_squares += green_across * green_across;
        }
    }
    products > SURELY_DOWN * f64::sqrt(red_squares * green_squares)
}
