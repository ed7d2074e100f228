//! The tuned path: cached chunks, with one fetch a pixel from the page cache.

use std::cell::RefCell;
use std::rc::Rc;

use nalgebra::{Point3, Vector4};

use super::ViewLod;
use super::chunks::Part;
use super::direct::ShadedTile;
use super::ground_pass::GroundPass;
use super::inputs::TerrainInputs;
use super::material_variants::Target;
use super::pages::{Demand, Key, Kind, Page, Pages, Purpose, Shown, Survey};
use super::shading::Shading;
use crate::Error;
use crate::gl::{Gpu, Program};
use crate::render::images::Uploader;
use crate::render::view::{Role, View};
use crate::render::{DebugView, shaders};
use crate::world::geometry::frustum::Aabb;
use crate::world::geometry::screen::Footprint;
use crate::world::heights::quadtree::tile::Tile;
use crate::world::lod::select::PageSize;
use crate::world::pages::atlas::Resident;
use crate::world::pages::forecast::Forecast;
use crate::world::pages::layout::PageLayouts;
use crate::world::pages::projection::{PageView, Projection};
use crate::world::pages::{LAYER_SIDE, PAGE_CONTENT};

/// Pages are filtered twice, when baked and when drawn. Sharper mipmaps make up for that.
const BIAS: f32 = -0.5;
/// Tiles seen at a slant are larger by this share of their foreshortening.
const SLANT: f64 = 0.8;
/// A new pattern needs new pages at once, so one that keeps changing is taken up only this often, in frames.
const PATTERN_PERIOD: u32 = 24;

/// How a tile gets its colour. All but the last are versions of `terrain.frag`.
#[derive(Clone, Copy, PartialEq)]
enum Method {
    OnePage,
    /// From a new page, and the one that still shows through it.
    Fade,
    /// From an outdated page and its previews.
    Previews,
    /// From the material, at every pixel.
    Direct {
        /// See `Coarseness::softness`.
        softness: f32,
    },
}

const PAGED_METHODS: [Method; 3] = [Method::OnePage, Method::Fade, Method::Previews];

/// What a view asks of the page cache.
pub(super) struct PageRequest<'a> {
    pub purpose: Purpose,
    pub forecast: &'a Forecast,
    pub most_slots: usize,
    pub complete: bool,
    pub stays_in_place: bool,
}

pub(super) struct VirtualTexturePath {
    pub shading: Shading,
    /// The revision before, during the first frame after a change; and a later one that has yet to take over.
    previous: Option<Shading>,
    next: Option<Shading>,
    /// Frames since the pattern changed.
    pattern_age: u32,
    /// Whether the cache may hold outdated pages, and whether this frame shows any.
    is_changing: bool,
    shows_outdated: bool,
    /// The main view's, in local space.
    eye: Point3<f64>,
    pages: Rc<RefCell<Pages>>,
    /// One for each of `PAGED_METHODS`.
    programs: [Rc<Program>; 3],
    /// False in the view that gives each level of the quadtree a colour, since shaded tiles would share one.
    may_shade: bool,
    layouts: PageLayouts,
    /// For each page of the main view. The water's views have only maps, since ripples hide what those lack.
    projections: Vec<Projection>,
    /// The same for the place to get ready for.
    later_projections: Vec<Projection>,
    /// For each page of the view in hand.
    methods: Vec<Method>,
}

impl VirtualTexturePath {
    pub fn new(uploader: &mut Uploader, inputs: &TerrainInputs) -> Result<Self, Error> {
        let shading = Shading::new(uploader, inputs, Target::Pages)?;
        let pages = Pages::shared(uploader.resources, inputs.camera, inputs.preset)?;
        let capacity = pages.borrow().capacity();
        let mut program = |method: Method| {
            let options = [
                ("HAZE", inputs.is_hazy()),
                ("PREVIEWS", method == Method::Previews),
                ("FADE", method == Method::Fade),
            ];
            uploader.resources.program(&shaders::TERRAIN, &options)
        };
        Ok(Self {
            previous: None,
            next: None,
            pattern_age: PATTERN_PERIOD,
            is_changing: false,
            shows_outdated: false,
            layouts: PageLayouts::new(shading.wall_detail),
            projections: Vec::with_capacity(capacity),
            later_projections: Vec::new(),
            methods: Vec::with_capacity(capacity),
            may_shade: inputs.settings.debug_view != DebugView::Lod,
            shading,
            pages,
            eye: Point3::origin(),
            programs: [program(Method::OnePage)?, program(Method::Fade)?, program(Method::Previews)?],
        })
    }

    /// Goes on from an earlier version on the same ground. Its own material takes over in `begin_frame`.
    pub fn inherit(&mut self, old: Self) {
        let Self { shading, programs, .. } = std::mem::replace(self, old);
        (self.next, self.programs) = (Some(shading), programs);
    }

    /// `is_final` says that no further change is expected.
    pub fn begin_frame(&mut self, is_final: bool) {
        self.take_up_material(is_final);
        self.pages.borrow_mut().follow_edits(&self.shading);
    }

    fn take_up_material(&mut self, is_final: bool) {
        let mut pages = self.pages.borrow_mut();
        if self.is_changing {
            self.is_changing = std::mem::take(&mut self.shows_outdated);
            pages.drop_outdated(&self.shading, self.is_changing);
        }
        (self.previous, self.pattern_age) = (None, self.pattern_age.saturating_add(1));
        let may_repattern = is_final || self.pattern_age >= PATTERN_PERIOD;
        let Some(next) = self.next.take_if(|next| may_repattern || next.pattern == self.shading.pattern)
        else {
            return;
        };
        let last = std::mem::replace(&mut self.shading, next);
        if last.revision != self.shading.revision {
            pages.note_new_revision();
        }
        if last.pattern != self.shading.pattern {
            pages.drop_pattern(&last);
            (self.layouts, self.pattern_age) = (PageLayouts::new(self.shading.wall_detail), 0);
        } else if last.revision != self.shading.revision {
            (self.previous, self.is_changing) = (Some(last), true);
        }
    }

    /// False while a newer material waits, or has nothing but drafts.
    pub fn is_current(&self) -> bool {
        self.next.is_none() && self.pattern_age > 0
    }

    /// Pages that span `angle`, but no more finely than the material's finest detail.
    pub fn page_size(&self, angle: f64) -> PageSize {
        PageSize {
            angle,
            slant: SLANT / f64::from(self.shading.sharpness).exp2(),
            smallest: f64::from(PAGE_CONTENT) * self.shading.finest_detail,
        }
    }

    pub fn request(&mut self, lod: &mut ViewLod, request: &PageRequest) {
        let Some(lod_view) = &lod.view else { return };
        let ground = &self.shading.ground;
        let purpose = request.purpose;
        if purpose == Purpose::Picture {
            self.eye = lod.ranges.eye;
        }
        let demand = Demand {
            shading: &self.shading,
            purpose,
            view: PageView { eye: lod.ranges.eye, frustum: lod_view.frustum },
            forecast: request.forecast,
            eye: if purpose == Purpose::Later { lod.ranges.eye } else { self.eye },
            complete: request.complete,
            stays_in_place: request.stays_in_place || request.complete,
            may_shade: self.may_shade && purpose == Purpose::Picture,
        };
        let tiles = &lod.selection.pages;
        let projections =
            if purpose == Purpose::Later { &mut self.later_projections } else { &mut self.projections };
        if purpose != Purpose::Water {
            self.layouts.choose_all(
                ground,
                tiles,
                (&demand.view, &lod_view.pages),
                request.most_slots,
                projections,
            );
        }
        let mut layout = |tile, bounds: &Aabb| match purpose {
            Purpose::Water => Projection::from_above(bounds),
            _ => self.layouts.choose(ground, tile, bounds, &demand.view, &lod_view.pages),
        };
        let mut survey = Survey { facets: &mut lod.selection.facets, layout: &mut layout };
        let mut pages = self.pages.borrow_mut();
        for (at, wanted) in tiles.iter().enumerate() {
            if self.pattern_age > 0 || request.complete {
                let projection = if purpose == Purpose::Water {
                    Projection::from_above(&wanted.bounds)
                } else {
                    projections[at]
                };
                pages.request(&demand, wanted, projection, &mut survey);
            } else if purpose != Purpose::Later {
                pages.request_draft(&self.shading, wanted);
            }
        }
    }

    /// Whether this frame evaluates the material at all.
    pub fn has_work(&self) -> bool {
        self.is_changing || self.pages.borrow().has_work()
    }

    pub fn warm_up(&self, gpu: &Gpu) {
        self.shading.cast_tree_shadows(gpu, &self.eye);
        self.pages.borrow_mut().warm_up(gpu, &self.shading);
    }

    /// `eye` is the local point that the pages are for.
    pub fn bake_pages(&mut self, gpu: &Gpu, eye: &Point3<f64>) {
        self.pages.borrow_mut().bake(gpu, &self.shading, eye);
    }

    /// Previews the outdated pages that a planned view shows.
    pub fn preview_changes(&mut self, gpu: &Gpu, lod: &ViewLod, role: Role) {
        if !self.is_changing {
            return;
        }
        let mut pages = self.pages.borrow_mut();
        for at in 0..lod.selection.pages.len() {
            if let Some(key) = self.shown(&pages, lod, role, at).map(|shown| shown.front.key) {
                self.shows_outdated |= pages.preview(&key, &self.shading);
            }
        }
        pages.draw_previews(gpu, self.previous.as_ref(), &self.shading);
    }

    /// The key of the page that one of a view's tiles should have.
    fn own_key(&self, lod: &ViewLod, role: Role, at: usize) -> Key {
        let kind = if role == Role::Main { Kind::of(&self.projections[at]) } else { Kind::Map };
        Key::new(&self.shading, lod.selection.pages[at].tile, kind)
    }

    /// The pages to draw for one of a view's tiles.
    fn shown<'a>(&self, pages: &'a Pages, lod: &ViewLod, role: Role, at: usize) -> Option<Shown<'a>> {
        let view = PageView { eye: lod.ranges.eye, frustum: lod.view.as_ref()?.frustum };
        pages.shown(&self.shading, self.own_key(lod, role, at), &lod.selection.pages[at].bounds, &view)
    }

    fn method(&self, shown: &Shown) -> Method {
        match shown.behind {
            Some(_) => Method::Fade,
            None if shown.front.page.is_outdated(&self.shading) => Method::Previews,
            None => Method::OnePage,
        }
    }

    /// Returns the share of the picture that borrowed a coarser page.
    pub fn draw(&mut self, pass: &GroundPass) -> f64 {
        pass.gpu.apply(pass.state);
        let role = pass.view.role;
        let tiles = &pass.lod.selection.pages;
        let mut methods = std::mem::take(&mut self.methods);
        let direct = |at| {
            let softness = self.pages.borrow().softness_if_shaded(&self.own_key(pass.lod, role, at));
            softness.filter(|_| role == Role::Main).map(|softness| Method::Direct { softness })
        };
        // Most tiles have one page. Drawing those finds the others.
        methods.clear();
        methods.extend((0..tiles.len()).map(|at| direct(at).unwrap_or(Method::OnePage)));
        let mut borrowed = 0.0;
        for (method, program) in PAGED_METHODS.into_iter().zip(&self.programs) {
            if pass.view.warm_up || methods.contains(&method) {
                borrowed += self.draw_pages(pass, program, method, &mut methods);
            }
        }
        let shaded = tiles.iter().zip(&methods).filter_map(|(page, method)| match *method {
            Method::Direct { softness } => Some(ShadedTile { page, softness }),
            _ => None,
        });
        let direct = &mut self.pages.borrow_mut().direct;
        direct.draw(pass, &self.shading, shaded);
        if pass.view.warm_up && role == Role::Main {
            direct.warm_up(pass, &self.shading);
        }
        self.methods = methods;
        borrowed
    }

    /// Draws the tiles that `methods` gives this method, or corrects their entries.
    fn draw_pages(
        &self,
        pass: &GroundPass,
        program: &Program,
        method: Method,
        methods: &mut [Method],
    ) -> f64 {
        let pages = self.pages.borrow();
        let selection = &pass.lod.selection;
        let eye = &pass.lod.ranges.eye;
        let role = pass.view.role;
        pass.haze.set(pass.view.bind(program), pass.view);
        program.texture("uPages", &pages.texture).set("uBias", [BIAS - self.shading.sharpness]);
        pages.previews.set_textures(program);
        let chunks = pass.bind_chunks(program);
        let mut borrowed = 0.0;
        for (at, wanted) in selection.pages.iter().enumerate() {
            if methods[at] != method {
                continue;
            }
            let Some(shown) = self.shown(&pages, pass.lod, role, at) else { continue };
            methods[at] = self.method(&shown);
            if methods[at] != method {
                continue;
            }
            let Resident { key, place, page } = shown.front;
            let [u, v] = cache_rows(shown.front, eye);
            program.set("uPageU", u).set("uPageV", v);
            if let Some(behind) = shown.behind {
                let [u, v] = cache_rows(behind, eye);
                program.set("uBehindU", u).set("uBehindV", v).set("uOpacity", [page.opacity]);
            }
            if method == Method::Previews {
                program.set("uPreviewFrame", pages.previews.frame(place.number(), &page.bounds, eye));
            }
            chunks.draw(&selection.chunks[wanted.chunks.clone()], Part::Ground);
            let own = self.own_key(pass.lod, role, at);
            if role == Role::Main && (key.tile != own.tile || own.kind == Kind::Side && key.kind == Kind::Map)
            {
                borrowed += self.share_of_picture(wanted.tile, pass.view);
            }
        }
        borrowed
    }

    /// Taking the tile as flat between its corners, with nothing in front of it.
    fn share_of_picture(&self, tile: Tile, view: &View) -> f64 {
        let ground = &self.shading.ground;
        let [[u0, v0], [u1, v1]] = tile.unit_square(ground);
        let corners =
            [[u0, v0], [u0, v1], [u1, v1], [u1, v0]].map(|[u, v]| ground.point(u, v) - view.eye.coords);
        let facing = if ground.is_mirrored() != view.mirrored { -1.0 } else { 1.0 };
        (Footprint::of(corners, &view.view_projection).share() * facing).max(0.0)
    }
}

/// From a local position that is relative to `eye` to a page's place in the cache, as `terrain.vert` takes it.
fn cache_rows(resident: &Resident<Key, Page>, eye: &Point3<f64>) -> [Vector4<f32>; 2] {
    let [x, y, layer] = resident.place.corner();
    let [across, up] = resident.page.projection.rows_from(eye);
    let in_layer = |row: Vector4<f64>, corner: u32| {
        ((row + Vector4::w() * f64::from(corner)) / f64::from(LAYER_SIDE)).cast::<f32>()
    };
    let mut u = in_layer(across, x);
    u.y = layer as f32;
    [u, in_layer(up, y)]
}
