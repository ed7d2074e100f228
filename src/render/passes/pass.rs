//! What the renderer needs to know of a pass.

use std::ops::Range;
use std::rc::Rc;

use nalgebra::Point3;

use crate::gl::Gpu;
use crate::render::haze::Haze;
use crate::render::light::Light;
use crate::render::resources::Uploader;
use crate::render::settings::QualityPreset;
use crate::render::shaders::Shader;
use crate::render::view::View;
use crate::render::water::Water;
use crate::scene::changes::Changes;
use crate::world::geometry::screen::Window;
use crate::world::heights::ground::Ground;
use crate::{Error, Quality, Scene};

/// A kind of pass.
pub(in crate::render) struct PassDeclaration {
    /// The name under which `Stats::passes` lists the pass.
    pub name: &'static str,
    pub order: Order,
    /// Every shader that the pass can draw with.
    #[cfg_attr(not(test), expect(dead_code, reason = "a test compiles every variant of these"))]
    pub shaders: &'static [&'static Shader],
    /// Whether the pass has to be made again after these changes.
    pub is_affected: fn(&Changes) -> bool,
    /// Makes the pass for one version of a scene.
    pub make: fn(&mut Uploader, &PassInputs) -> Result<MadePass, Error>,
}

/// `None` where the scene has nothing for the pass to draw.
pub(in crate::render) type MadePass = Option<Rc<dyn Pass>>;

/// When a pass is drawn.
#[derive(Clone, Copy, PartialEq)]
pub(in crate::render) enum Order {
    /// Before the plants and the ground, so that the depth test spares what the pass hides.
    First,
    /// After the water, so that only the pixels that show are shaded.
    Last,
}

/// What a pass is made from.
pub(in crate::render) struct PassInputs<'a> {
    pub scene: &'a Scene,
    pub preset: &'a QualityPreset,
    pub quality: Quality,
    /// Whether a debug view is about the ground, which nothing may hide.
    pub shows_bare_ground: bool,
}

/// What a pass is drawn with.
pub(in crate::render) struct PassContext<'a> {
    pub gpu: &'a Gpu,
    pub view: &'a View,
    pub haze: &'a Haze,
    /// The first landscape's light, which falls on everything else too.
    pub light: &'a Light,
    /// The first landscape, whose shadows `light` holds.
    pub ground: &'a Ground,
    pub water: Option<&'a Water>,
    /// Whether the view is the picture of an eye under water.
    pub is_submerged: bool,
    /// Windows of the view, outside of which the land leaves no sky to see.
    pub open_sky: &'a [Window],
}

/// A pass that is ready to draw one scene, from any view.
pub(in crate::render) trait Pass {
    /// Draws into the main view, or into the water's reflection or refraction. `context.view.role` says which.
    fn draw(&self, context: &PassContext);

    /// Draws into the main view, just before the water's surface. This is for what blends and lies under water, since
    /// the surface writes its depth even where the bed shows through.
    fn draw_under_water(&self, _context: &PassContext) {}

    /// Whether the pass's picture changes with time alone.
    fn is_animated(&self) -> bool {
        false
    }

    /// How near to `eye` and how far from it the pass draws, if the near and far planes have to take that in.
    fn distances(&self, _eye: &Point3<f64>) -> Option<Range<f64>> {
        None
    }
}
