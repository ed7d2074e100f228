//! The sky that a mesh hides from the ground at its feet. Without that shade, whatever stands there seems to float.
//!
//! The mesh is first reduced to a *plan*: its lowest and highest point over each texel of the ground. From each texel,
//! rays then walk outwards over the plan and mark the elevations that the mesh hides, as bits of one number. That is
//! after Therrien, Levesque and Gilet, "Screen Space Indirect Lighting with Visibility Bitmask" (2023).

use std::f32::consts::TAU;

use nalgebra::{Matrix3, Vector2, Vector3};

use crate::world::geometry::frustum::Aabb;
use crate::world::math::{mix, smoothstep};
use crate::world::plants::tree_model::TreeModel;

/// The shade reaches this many times the mesh's height from its foot, or the foot's width if that is less.
const REACH: f32 = 1.5;
/// The shade fades out over this last share of its reach.
const RIM_SHARE: f32 = 0.6;
/// The rays from each texel.
const RAYS: usize = 12;
/// The length of a ray's steps, in texels. With longer steps it would slip through slanting walls.
const STEP: f32 = 0.7;
/// The share of the sky's light that even enclosed ground gets, since the mesh reflects some.
const LEAST_SKY: f32 = 0.3;

/// The lowest and the highest point of a mesh over one texel.
#[derive(Clone, Copy)]
struct Span {
    low: f32,
    high: f32,
}

impl Span {
    const EMPTY: Self = Self { low: f32::MAX, high: f32::MIN };

    fn add(&mut self, height: f32) {
        self.low = self.low.min(height);
        self.high = self.high.max(height);
    }
}

/// A square of texels on the ground around a mesh.
#[derive(Clone, Copy)]
struct Frame {
    /// The texels along a side.
    side: usize,
    /// The least x and z.
    corner: Vector2<f32>,
    texel_width: f32,
}

impl Frame {
    /// Counts texels from the corner.
    fn place_of(self, xz: Vector2<f32>) -> Vector2<f32> {
        (xz - self.corner) / self.texel_width
    }

    /// The index of the texel at a place. `None` outside the square.
    fn index(self, place: Vector2<f32>) -> Option<usize> {
        let is_inside = place.iter().all(|&at| at >= 0.0 && at < self.side as f32);
        is_inside.then(|| place.y as usize * self.side + place.x as usize)
    }

    /// The places of the texels' centres, row by row.
    fn centres(self) -> impl Iterator<Item = Vector2<f32>> {
        let centre = move |at: usize| Vector2::new((at % self.side) as f32, (at / self.side) as f32);
        (0..self.side.pow(2)).map(move |at| centre(at).add_scalar(0.5))
    }
}

pub(super) struct Plan {
    frame: Frame,
    /// Row by row.
    spans: Vec<Span>,
    /// The x and z of the middle of the mesh's foot.
    middle: Vector2<f32>,
    /// Half the foot's size along x and z.
    half_foot: Vector2<f32>,
    /// How far from the foot the shade ends.
    reach: f32,
}

impl Plan {
    /// The plan of a mesh that `axes` have turned and scaled. `foot` is a box around the part of it that is near the
    /// ground, as high as the whole.
    pub fn draw(model: &TreeModel, axes: &Matrix3<f32>, foot: &Aabb, side: usize) -> Self {
        let size = (foot.max - foot.min).cast::<f32>();
        let reach = (size.y.min(size.xz().max()) * REACH).max(f32::MIN_POSITIVE);
        let width = size.xz().max() + 2.0 * reach;
        let middle = foot.centre().coords.xz().cast();
        let frame = Frame { side, corner: middle.add_scalar(-width / 2.0), texel_width: width / side as f32 };
        let project = |position: Vector3<f32>| {
            let turned = axes * position;
            frame.place_of(turned.xz()).push(turned.y)
        };
        let mut spans = vec![Span::EMPTY; side * side];
        for (span, pixel) in spans.iter_mut().zip(model.draw_projected(project, [side; 2])) {
            pixel.inspect(|fragment| span.add(fragment.nearness));
        }
        // From above, walls and thin poles cover no pixel. Their edges stand for them.
        for triangle in model.parts.iter().flat_map(|part| &part.triangles) {
            let [a, b, c] = triangle.map(|vertex| project(vertex.position));
            for [from, to] in [[a, b], [b, c], [c, a]] {
                let steps = ((to - from).xy().norm() / STEP).ceil().clamp(1.0, (side * 4) as f32);
                for step in 0..steps as usize {
                    let point = from.lerp(&to, step as f32 / steps);
                    frame.index(point.xy()).inspect(|&at| spans[at].add(point.z));
                }
            }
        }
        Self { frame, spans, middle, half_foot: size.xz() / 2.0, reach }
    }

    /// The share of the sky that shows along one `ray`, from ground of this `height` at the place `from`.
    fn sky_along(&self, from: Vector2<f32>, height: f32, ray: Vector2<f32>) -> f32 {
        let frame = self.frame;
        // A matt surface gets equal light from equal ranges of the squared sine of the elevation.
        let bits_below = |rise: f32, run: f32| {
            let squared_rise = rise.max(0.0).powi(2);
            let bits = (squared_rise / (squared_rise + run * run) * u32::BITS as f32 + 0.5) as u32;
            u32::MAX.unbounded_shr(u32::BITS - bits.min(u32::BITS))
        };
        let mut hidden = 0;
        // The elevations under the mesh at the last step. A roof joins them to those under it at this step.
        let mut under_last = u32::MAX;
        for step in 0.. {
            let run = (step as f32 + 0.5) * STEP;
            let Some(at) = frame.index(from + ray * run) else { break };
            let Span { low, high } = self.spans[at];
            if high <= height {
                under_last = 0;
                continue;
            }
            // A wall may lie anywhere in its texel, and so on average half a texel past where the ray enters.
            let distance = (run + 0.5) * frame.texel_width;
            let under = bits_below(low - height, distance);
            hidden |= (bits_below(high - height, distance) | under_last) & !under;
            under_last = under;
        }
        hidden.count_zeros() as f32 / u32::BITS as f32
    }
}

/// The share of the sky that shows from the ground around a mesh.
#[derive(Clone)]
pub(crate) struct Contact {
    frame: Frame,
    /// Row by row, from 0 to 1.
    sky: Vec<f32>,
}

impl Contact {
    /// `ground_height` takes an x and z of the plan.
    pub(super) fn new(plan: &Plan, ground_height: impl Fn(Vector2<f32>) -> f32) -> Self {
        let frame = plan.frame;
        let rays: [_; RAYS] = std::array::from_fn(|ray| {
            let (sin, cos) = ((ray as f32 + 0.5) * TAU / RAYS as f32).sin_cos();
            Vector2::new(cos, sin)
        });
        let sky_at = |place: Vector2<f32>| {
            let xz = frame.corner + place * frame.texel_width;
            let from_foot = ((xz - plan.middle).abs() - plan.half_foot).map(|past| past.max(0.0)).norm();
            // The outermost texels are left clear.
            let reach = (plan.reach - frame.texel_width / 2.0).max(f32::MIN_POSITIVE);
            let faded = smoothstep(1.0 - RIM_SHARE, 1.0, from_foot / reach);
            if faded == 1.0 {
                return 1.0;
            }
            let height = ground_height(xz);
            let open = rays.iter().map(|&ray| plan.sky_along(place, height, ray)).sum::<f32>() / RAYS as f32;
            mix(open.max(LEAST_SKY), 1.0, faded)
        };
        Self { frame, sky: frame.centres().map(sky_at).collect() }
    }

    /// How far from the mesh's origin the shade reaches along x or z.
    pub fn reach(&self) -> f32 {
        let Frame { side, corner, texel_width } = self.frame;
        corner.amax().max(corner.add_scalar(side as f32 * texel_width).amax())
    }

    pub fn texel_width(&self) -> f32 {
        self.frame.texel_width
    }

    /// From 0 to 1, at an x and z of the plan.
    #[inline]
    pub fn sky(&self, xz: Vector2<f32>) -> f32 {
        let side = self.frame.side;
        let place = self.frame.place_of(xz).add_scalar(-0.5);
        if !place.iter().all(|&at| at >= 0.0 && at < (side - 1) as f32) {
            return 1.0;
        }
        let column = place.x as u32 as usize;
        let row = place.y as u32 as usize;
        let along = |first: usize| mix(self.sky[first], self.sky[first + 1], place.x - column as f32);
        let first = row * side + column;
        mix(along(first), along(first + side), place.y - row as f32)
    }
}
