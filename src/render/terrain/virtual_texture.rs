//! The usual way of painting the ground: cached chunks, with one fetch a pixel from the page cache.
//!
//! In each frame, `begin_frame` takes up changes to the scene, `request` asks the cache for each view's pages,
//! `preview_changes` tints the outdated pages, and `draw` draws each tile with the best page that the cache has.

use std::rc::Rc;

use nalgebra::Point3;

use super::chunks::Part;
use super::direct::ShadedTile;
use super::edits::Edits;
use super::ground_pass::GroundPass;
use super::inputs::TerrainInputs;
use super::page_programs::{ExtrasChoice, PagePrograms, PageVariant, Reading, VariantSet};
use super::page_rows::{ChunkRows, cache_rows};
use super::pages::{Demand, Key, Kind, Pages, Purpose, Shown, Survey};
use super::relight;
use super::shading::Shading;
use super::view_lod::ViewLod;
use crate::gl::{Gpu, Program};
use crate::render::DebugView;
use crate::render::resources::Resources;
use crate::render::scheduler::FrameBudget;
use crate::render::scheduler::timing::FRAMES_BETWEEN_PATTERNS;
use crate::render::view::{Role, View};
use crate::scene::changes::{Affected, Changes, Place};
use crate::world::geometry::frustum::Aabb;
use crate::world::geometry::screen::Footprint;
use crate::world::heights::quadtree::tile::Tile;
use crate::world::lod::lod_view::PageSize;
use crate::world::pages::PAGE_CONTENT;
use crate::world::pages::atlas::Resident;
use crate::world::pages::forecast::Forecast;
use crate::world::pages::layout::PageLayouts;
use crate::world::pages::projection::{PageView, Projection};

/// The bias in mipmaps with which pages are read. Pages are filtered twice, when baked and when drawn, and sharper
/// mipmaps make up for that.
const BIAS: f32 = -0.5;
/// A tile that is seen at a slant may be larger by this share of its foreshortening. See `PageSize::slant`.
const SLANT: f64 = 0.8;

/// How a tile gets its colour.
#[derive(Clone, Copy, PartialEq)]
enum Method {
    /// With the other tiles that have one page, by way of `ChunkRows`; or not at all, for want of a page.
    Batched,
    /// From its pages, with draw calls of its own.
    Alone(PageVariant),
    /// From the material, at every pixel.
    Direct {
        /// See `Coarseness::softness`.
        softness: f32,
    },
}

/// What a view asks of the page cache.
pub(super) struct PageRequest<'a> {
    pub purpose: Purpose,
    pub forecast: &'a Forecast,
    /// The most slots of the cache that the view's pages may fill.
    pub most_slots: usize,
    /// Whether every page is baked now.
    pub complete: bool,
    /// Whether the eye has stopped travelling, though it may turn.
    pub stays_in_place: bool,
}

/// What all cameras share of a landscape that is drawn from pages.
pub(super) struct PagedShading {
    pub shading: Rc<Shading>,
    programs: Rc<PagePrograms>,
    /// Whether tiles may be shaded at every pixel. This is false in the debug view that gives each level of the
    /// quadtree a colour, since shaded tiles of several levels would share a colour.
    may_shade: bool,
}

impl PagedShading {
    pub fn new(resources: &mut Resources, inputs: &TerrainInputs, shading: Rc<Shading>) -> Self {
        Self {
            programs: Rc::new(PagePrograms::new(resources, &shading.materials)),
            shading,
            may_shade: inputs.setup.debug_view != DebugView::Lod,
        }
    }
}

/// A later version of the shading, which the pages have yet to take up.
struct NextShading {
    shading: Rc<Shading>,
    /// Whether the changes have `Affected::Pattern`, so that all pages will be dropped.
    has_new_pattern: bool,
    /// Whether the changes have `Affected::Pages`, so that all pages will be outdated.
    has_new_look: bool,
}

/// Draws one landscape from pages, for one camera.
pub(super) struct VirtualTexturePath {
    /// What new pages are baked with.
    pub shading: Rc<Shading>,
    /// What pages were baked with before a change. It is kept for the first frame after the change, to draw previews.
    previous: Option<Rc<Shading>>,
    next: Option<NextShading>,
    /// The edits that the pages have yet to be checked against.
    edits: Edits,
    /// The frames since the pattern changed. At 0, all pages have just been dropped.
    pattern_age: u32,
    /// Whether the cache may hold outdated pages.
    is_changing: bool,
    /// Whether this frame shows any outdated page.
    shows_outdated: bool,
    /// The main view's eye, in local space.
    eye: Point3<f64>,
    programs: Rc<PagePrograms>,
    /// See `PagedShading::may_shade`.
    may_shade: bool,
    layouts: PageLayouts,
    /// The projection for each page of the main view. The water's views have only maps, since ripples hide what maps
    /// lack.
    projections: Vec<Projection>,
    /// The projection for each page of the place to get ready for.
    later_projections: Vec<Projection>,
    /// The method for each tile of the view that is being drawn. The list is kept for its memory.
    methods: Vec<Method>,
    /// The pages of the chunks that have `Method::Batched`.
    rows: ChunkRows,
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
            rows: ChunkRows::new(page_slots),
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

    /// Drops the outdated pages that are of no more use, and lets the pages take up waiting changes. `is_final` says
    /// that no further change is expected, so that a new pattern need not wait.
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
            // While a new pattern waits, the old pattern has to follow the ground.
            if let Some(next) = &self.next {
                Rc::make_mut(&mut self.shading).ground = next.shading.ground.clone();
            }
            pages.follow_edits(&self.shading, &edits);
            budget.note_change();
        }
    }

    /// Bakes with the `next` shading from now on, and drops or outdates the pages that it makes wrong.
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

    /// Whether the pages follow the newest material. This is false while a newer material waits, and in the frame
    /// that has only drafts of a new pattern.
    pub fn is_current(&self) -> bool {
        self.next.is_none() && self.pattern_age > 0
    }

    /// The size of pages whose tiles span `angle` radians, but which are no finer than the material's finest detail.
    pub fn page_size(&self, angle: f64) -> PageSize {
        PageSize {
            angle,
            slant: SLANT / f64::from(self.shading.materials.sharpness).exp2(),
            smallest: f64::from(PAGE_CONTENT) * self.shading.materials.finest_detail,
        }
    }

    /// Chooses a projection for each page of a view, and asks the cache for those pages.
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
                &demand.view,
                &lod_view.pages,
                request.most_slots,
                projections,
            );
        }
        let mut layout = |tile, bounds: &Aabb| match purpose {
            Purpose::Water => Projection::from_above(bounds),
            Purpose::Picture | Purpose::Later => {
                self.layouts.choose(ground, tile, bounds, &demand.view, &lod_view.pages)
            }
        };
        let mut survey = Survey { facets: &mut lod.selection.facets, layout: &mut layout };
        // A frame cannot afford to bake all pages of a new pattern, so the first frame makes do with drafts.
        let wants_full_pages = self.pattern_age > 0 || request.complete;
        for (at, wanted) in tiles.iter().enumerate() {
            if wants_full_pages {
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

    /// Lets the driver finish compiling what draws into pages, previews and the map of trees' shadows.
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
            let Some(shown) = self.shown(pages, lod, role, at) else { continue };
            let key = shown.front.key;
            self.shows_outdated |= pages.preview(&key, &self.shading);
        }
        pages.draw_previews(gpu, self.previous.as_deref(), &self.shading);
    }

    /// The key of the page that a tile should have. `at` is the tile's index in `Selection::pages`.
    fn own_key(&self, lod: &ViewLod, role: Role, at: usize) -> Key {
        let kind = if role == Role::Main { Kind::of(&self.projections[at]) } else { Kind::Map };
        Key::new(&self.shading, lod.selection.pages[at].tile, kind)
    }

    /// The pages to draw a tile with. `at` is the tile's index in `Selection::pages`.
    fn shown<'a>(&self, pages: &'a Pages, lod: &ViewLod, role: Role, at: usize) -> Option<Shown<'a>> {
        let view = PageView { eye: lod.ranges.eye, frustum: lod.view.as_ref()?.frustum };
        pages.shown(&self.shading, self.own_key(lod, role, at), &lod.selection.pages[at].bounds, &view)
    }

    /// How these pages have to be read.
    fn reading(&self, shown: &Shown) -> Reading {
        match shown.behind {
            Some(_) => Reading::Fade,
            None if shown.front.page.is_outdated(&self.shading) => Reading::Previews,
            None => Reading::OnePage,
        }
    }

    /// Draws a view's tiles, program by program. Returns the share of the picture that borrowed a coarser page.
    pub fn draw(&mut self, pass: &GroundPass, pages: &mut Pages) -> f64 {
        pass.gpu.apply(pass.state);
        let mut in_use = VariantSet::default();
        let borrowed = self.choose_methods(pass, pages, &mut in_use);
        for (variant, program) in self.programs.iter() {
            if pass.view.warm_up || in_use.contains(variant) {
                self.draw_pages(pass, pages, program, variant);
            }
        }
        let tiles = pass.lod.selection.pages.iter().zip(&self.methods);
        let shaded = tiles.filter_map(|(page, method)| match *method {
            Method::Direct { softness } => Some(ShadedTile { page, softness }),
            Method::Batched | Method::Alone(_) => None,
        });
        let direct = &mut pages.direct;
        direct.draw(pass, &self.shading, shaded);
        if pass.view.warm_up && pass.view.role == Role::Main {
            direct.warm_up(pass, &self.shading);
        }
        borrowed
    }

    /// Fills `methods` and `rows` for a view, and adds the variants that they need to `in_use`. Returns the share of
    /// the picture that borrows a coarser page.
    fn choose_methods(&mut self, pass: &GroundPass, pages: &Pages, in_use: &mut VariantSet) -> f64 {
        let selection = &pass.lod.selection;
        let role = pass.view.role;
        let choice = ExtrasChoice::new(&self.programs, pass.view, &self.shading);
        self.rows.clear(selection.chunks.len());
        self.methods.clear();
        self.methods.resize(selection.pages.len(), Method::Batched);
        let mut borrowed = 0.0;
        for (at, wanted) in selection.pages.iter().enumerate() {
            let own = self.own_key(pass.lod, role, at);
            if role == Role::Main
                && let Some(softness) = pages.softness_if_shaded(&own)
            {
                self.methods[at] = Method::Direct { softness };
                continue;
            }
            let Some(shown) = self.shown(pages, pass.lod, role, at) else { continue };
            let reading = self.reading(&shown);
            let extras = choice.for_tile(&wanted.bounds, &shown);
            if reading == Reading::OnePage {
                let rows = cache_rows(shown.front, &pass.lod.ranges.eye);
                self.rows.add_page(rows, wanted.chunks.clone(), |chunk| {
                    let extras = choice.for_chunk(extras, selection.chunks[chunk].tile);
                    in_use.insert(PageVariant { reading, extras });
                    extras
                });
            } else {
                in_use.insert(PageVariant { reading, extras });
                self.methods[at] = Method::Alone(PageVariant { reading, extras });
            }
            let key = shown.front.key;
            let lacks_side_page = own.kind == Kind::Side && key.kind == Kind::Map;
            if role == Role::Main && (key.tile != own.tile || lacks_side_page) {
                borrowed += self.share_of_picture(wanted.tile, pass.view);
            }
        }
        borrowed
    }

    /// Draws all that `choose_methods` has given to one variant.
    fn draw_pages(&self, pass: &GroundPass, pages: &Pages, program: &Program, variant: PageVariant) {
        pass.view.bind(program);
        pass.haze.set(program, pass.view);
        program.texture("uPages", &pages.texture).set("uBias", [BIAS - self.shading.materials.sharpness]);
        if let Some(gloss) = &pages.gloss {
            program.texture("uGlossPages", gloss);
        }
        if self.programs.relight() {
            relight::set(program, pass.view, &self.shading);
        }
        pages.previews.set_textures(program);
        let chunks = pass.bind_chunks(program);
        if variant.reading == Reading::OnePage {
            return self.rows.draw(program, &chunks, variant.extras);
        }
        let eye = &pass.lod.ranges.eye;
        for (at, wanted) in pass.lod.selection.pages.iter().enumerate() {
            if self.methods[at] != Method::Alone(variant) {
                continue;
            }
            let Some(shown) = self.shown(pages, pass.lod, pass.view.role, at) else { continue };
            let Resident { place, page, .. } = shown.front;
            if let Some(behind) = shown.behind {
                let [u, v] = cache_rows(behind, eye);
                let front_gloss = f32::from(page.is_glossy) * page.opacity;
                let gloss_behind = f32::from(behind.page.is_glossy) * (1.0 - page.opacity);
                program
                    .set("uBehindU", u)
                    .set("uBehindV", v)
                    .set("uOpacity", [page.opacity])
                    .set("uGlossShares", [front_gloss, gloss_behind]);
            } else {
                let frame = pages.previews.frame(place.number(), &page.bounds, eye);
                program.set("uPreviewFrame", frame.to_uniform());
            }
            program.set_array("uPageRows", &cache_rows(shown.front, eye));
            chunks.draw_range(Part::Ground, wanted.chunks.clone());
        }
    }

    /// The share of the picture that a tile would fill, if it were flat between its corners and nothing hid it.
    fn share_of_picture(&self, tile: Tile, view: &View) -> f64 {
        let ground = &self.shading.ground;
        let [[min_u, min_v], [max_u, max_v]] = tile.unit_square(ground);
        let on_map = [[min_u, min_v], [min_u, max_v], [max_u, max_v], [max_u, min_v]];
        let corners = on_map.map(|[u, v]| ground.point(u, v) - view.eye.coords);
        // A tile that faces away has a negative share, and a mirror turns that sign.
        let facing = if ground.is_mirrored() != view.mirrored { -1.0 } else { 1.0 };
        (Footprint::of(corners, &view.view_projection).share() * facing).max(0.0)
    }
}
