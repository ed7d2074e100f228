//! The tuned path: cached chunks, with one fetch a pixel from the page cache.

use std::rc::Rc;

use nalgebra::{Point3, Vector4};

use super::chunks::Part;
use super::direct::ShadedTile;
use super::edits::Edits;
use super::ground_pass::GroundPass;
use super::inputs::TerrainInputs;
use super::pages::{Demand, Key, Kind, Page, Pages, Purpose, Shown, Survey};
use super::shading::Shading;
use super::view_lod::ViewLod;
use crate::gl::{Gpu, Program};
use crate::render::resources::{Resources, SharedProgram};
use crate::render::scheduler::FrameBudget;
use crate::render::scheduler::timing::FRAMES_BETWEEN_PATTERNS;
use crate::render::view::{Role, View};
use crate::render::{DebugView, shaders};
use crate::scene::changes::{Affected, Changes, Place};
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

/// What all cameras share of the tuned path.
pub(super) struct PagedShading {
    pub shading: Rc<Shading>,
    /// One for each of `PAGED_METHODS`.
    programs: [SharedProgram; 3],
    /// False in the view that gives each level of the quadtree a colour, since shaded tiles would share one.
    may_shade: bool,
}

impl PagedShading {
    pub fn new(resources: &mut Resources, inputs: &TerrainInputs, shading: Rc<Shading>) -> Self {
        let program = |method: Method| {
            let options = [
                ("HAZE", inputs.is_hazy()),
                ("PREVIEWS", method == Method::Previews),
                ("FADE", method == Method::Fade),
            ];
            resources.program(&shaders::TERRAIN, &options)
        };
        Self {
            shading,
            programs: PAGED_METHODS.map(program),
            may_shade: inputs.setup.debug_view != DebugView::Lod,
        }
    }
}

/// A later version of the shading, which the pages have yet to take up.
struct NextShading {
    shading: Rc<Shading>,
    /// Whether it has `Affected::Pattern`, so that all pages will be dropped.
    has_new_pattern: bool,
    /// Whether it has `Affected::Pages`, so that all pages will be outdated.
    has_new_look: bool,
}

/// One camera's side of the tuned path.
pub(super) struct VirtualTexturePath {
    /// What new pages are baked with.
    pub shading: Rc<Shading>,
    /// What pages were baked with before, during the first frame after a change.
    previous: Option<Rc<Shading>>,
    next: Option<NextShading>,
    /// Those that the pages have yet to be checked against.
    edits: Edits,
    /// Frames since the pattern changed.
    pattern_age: u32,
    /// Whether the cache may hold outdated pages.
    is_changing: bool,
    /// Whether this frame shows any outdated page.
    shows_outdated: bool,
    /// The main view's eye, in local space.
    eye: Point3<f64>,
    /// See `PagedShading::programs`.
    programs: [SharedProgram; 3],
    /// See `PagedShading::may_shade`.
    may_shade: bool,
    layouts: PageLayouts,
    /// For each page of the main view. The water's views have only maps, since ripples hide what those lack.
    projections: Vec<Projection>,
    /// For each page of the place to get ready for.
    later_projections: Vec<Projection>,
    /// For each page of the view in hand.
    methods: Vec<Method>,
}

impl VirtualTexturePath {
    /// `page_slots` is the capacity of the camera's page cache.
    pub fn new(paged: &PagedShading, page_slots: usize) -> Self {
        Self {
            shading: paged.shading.clone(),
            previous: None,
            next: None,
            edits: Edits::default(),
            pattern_age: FRAMES_BETWEEN_PATTERNS,
            is_changing: false,
            shows_outdated: false,
            eye: Point3::origin(),
            programs: paged.programs.clone(),
            may_shade: paged.may_shade,
            layouts: PageLayouts::new(paged.shading.materials.wall_detail),
            projections: Vec::with_capacity(page_slots),
            later_projections: Vec::new(),
            methods: Vec::with_capacity(page_slots),
        }
    }

    /// Notes a later version on the same land. The pages take it up in `begin_frame`.
    pub fn take_changes(&mut self, paged: &PagedShading, changes: &Changes) {
        let shading = &paged.shading;
        let place = Place::Landscape(shading.landscape);
        let waiting = self.next.take();
        self.next = Some(NextShading {
            shading: shading.clone(),
            has_new_pattern: changes.has(Affected::Pattern, place)
                || waiting.as_ref().is_some_and(|waiting| waiting.has_new_pattern),
            has_new_look: changes.has(Affected::Pages, place)
                || waiting.is_some_and(|waiting| waiting.has_new_look),
        });
        self.programs = paged.programs.clone();
        self.edits.add(changes, shading.landscape);
        let reshaped = changes.rects(&[Affected::Shape], shading.landscape);
        if !reshaped.is_empty() {
            self.layouts.forget(|tile| tile.rect(&shading.ground, 0.0).overlaps_any(&reshaped));
        }
    }

    /// `is_final` says that no further change is expected.
    pub fn begin_frame(&mut self, pages: &mut Pages, budget: &mut FrameBudget, is_final: bool) {
        if self.is_changing {
            self.is_changing = std::mem::take(&mut self.shows_outdated);
            pages.drop_outdated(&self.shading, self.is_changing);
        }
        self.previous = None;
        self.pattern_age = self.pattern_age.saturating_add(1);
        let may_drop_pages = is_final || self.pattern_age >= FRAMES_BETWEEN_PATTERNS;
        if let Some(next) = self.next.take_if(|next| may_drop_pages || !next.has_new_pattern) {
            self.take_up(next, pages, budget);
        }
        let edits = std::mem::take(&mut self.edits);
        if !edits.is_empty() {
            // While a new pattern waits, the old one has to follow the ground.
            if let Some(next) = &self.next {
                Rc::make_mut(&mut self.shading).ground = next.shading.ground.clone();
            }
            pages.follow_edits(&self.shading, &edits);
            budget.note_change();
        }
    }

    fn take_up(&mut self, next: NextShading, pages: &mut Pages, budget: &mut FrameBudget) {
        let last = std::mem::replace(&mut self.shading, next.shading);
        if next.has_new_pattern {
            pages.drop_landscape(last.landscape);
            self.layouts = PageLayouts::new(self.shading.materials.wall_detail);
            self.pattern_age = 0;
            budget.note_change();
        } else if next.has_new_look {
            self.previous = Some(last);
            self.is_changing = true;
            budget.note_change();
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
            slant: SLANT / f64::from(self.shading.materials.sharpness).exp2(),
            smallest: f64::from(PAGE_CONTENT) * self.shading.materials.finest_detail,
        }
    }

    pub fn request(&mut self, pages: &mut Pages, lod: &mut ViewLod, request: &PageRequest) {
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
    pub fn has_work(&self, pages: &Pages) -> bool {
        self.is_changing || pages.has_work()
    }

    pub fn warm_up(&self, gpu: &Gpu, pages: &mut Pages) {
        self.shading.cast_tree_shadows(gpu, &self.eye);
        pages.warm_up(gpu, &self.shading);
    }

    /// Previews the outdated pages that a planned view shows.
    pub fn preview_changes(&mut self, gpu: &Gpu, pages: &mut Pages, lod: &ViewLod, role: Role) {
        if !self.is_changing {
            return;
        }
        for at in 0..lod.selection.pages.len() {
            if let Some(key) = self.shown(pages, lod, role, at).map(|shown| shown.front.key) {
                self.shows_outdated |= pages.preview(&key, &self.shading);
            }
        }
        pages.draw_previews(gpu, self.previous.as_deref(), &self.shading);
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
    pub fn draw(&mut self, pass: &GroundPass, pages: &mut Pages) -> f64 {
        pass.gpu.apply(pass.state);
        let role = pass.view.role;
        let tiles = &pass.lod.selection.pages;
        let mut methods = std::mem::take(&mut self.methods);
        let direct = |at| {
            let softness = pages.softness_if_shaded(&self.own_key(pass.lod, role, at));
            softness.filter(|_| role == Role::Main).map(|softness| Method::Direct { softness })
        };
        // Most tiles have one page. Drawing those finds the others.
        methods.clear();
        methods.extend((0..tiles.len()).map(|at| direct(at).unwrap_or(Method::OnePage)));
        let mut borrowed = 0.0;
        for (method, program) in PAGED_METHODS.into_iter().zip(&self.programs) {
            if pass.view.warm_up || methods.contains(&method) {
                borrowed += self.draw_pages(pass, pages, program, method, &mut methods);
            }
        }
        let shaded = tiles.iter().zip(&methods).filter_map(|(page, method)| match *method {
            Method::Direct { softness } => Some(ShadedTile { page, softness }),
            _ => None,
        });
        let direct = &mut pages.direct;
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
        pages: &Pages,
        program: &Program,
        method: Method,
        methods: &mut [Method],
    ) -> f64 {
        let selection = &pass.lod.selection;
        let eye = &pass.lod.ranges.eye;
        let role = pass.view.role;
        pass.haze.set(pass.view.bind(program), pass.view);
        program.texture("uPages", &pages.texture).set("uBias", [BIAS - self.shading.materials.sharpness]);
        pages.previews.set_textures(program);
        let chunks = pass.bind_chunks(program);
        let mut borrowed = 0.0;
        for (at, wanted) in selection.pages.iter().enumerate() {
            if methods[at] != method {
                continue;
            }
            let Some(shown) = self.shown(pages, pass.lod, role, at) else { continue };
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
