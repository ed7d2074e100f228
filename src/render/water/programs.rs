//! The variants of the water's shader. Each side and height of the eye gets one with only what shows from there.

use crate::assets::scene::WaterNode;
use crate::render::resources::{Resources, SharedProgram};
use crate::render::settings::QualityPreset;
use crate::render::shaders;

pub(super) struct WaterPrograms {
    /// For an eye under the surface.
    pub from_below: SharedProgram,
    /// For an eye just over the surface, which sees far water edge-on.
    pub from_low: SharedProgram,
    /// For any higher eye. It is the same as `from_low` unless there are gusts or the shadows of clouds.
    pub from_high: SharedProgram,
    /// A scene's only water always has the passes, and needs no stand-in.
    pub stand_in: Option<SharedProgram>,
}

impl WaterPrograms {
    pub fn new(
        resources: &mut Resources,
        node: &WaterNode,
        needs_stand_in: bool,
        preset: &QualityPreset,
    ) -> Self {
        let mut program =
            |options: &[&[(&'static str, bool)]]| resources.program(&shaders::WATER, &options.concat());
        let has_clouds = preset.passing_shade.clouds;
        let always = [("TWO_RIPPLES", preset.second_fetch), ("BOUNDED", !node.areas.is_empty())];
        let above = [("FOAM", node.material.number("foam") > 0.0), ("CLOUD_SHADOWS", has_clouds)];
        let high = [("GUSTS", node.material.number("gusts") > 0.0), ("CLOUDS_AT_PIXELS", has_clouds)];
        Self {
            from_below: program(&[&always, &[("FROM_BELOW", true)]]),
            from_low: program(&[&always, &above]),
            from_high: program(&[&always, &above, &high]),
            stand_in: needs_stand_in.then(|| program(&[&always, &above, &high, &[("STAND_IN", true)]])),
        }
    }
}
