//! A window of a picture in memory, and blends of its texels. Colours are weighted by their alpha, so that whatever
//! colour lies under "no data" does not show.

use crate::world::geometry::rect::Window;

/// The index of alpha among a texel's channels.
pub(super) const ALPHA: usize = 3;
/// A place between two texels is rounded to this many steps.
const STEPS: u32 = 256;

pub(super) struct Texels {
    /// Which of the picture's texels these are.
    pub window: Window,
    /// Four bytes for each texel, row by row.
    pub bytes: Vec<u8>,
}

impl Texels {
    pub fn transparent(window: Window) -> Self {
        let [width, height] = window.size();
        Self { window, bytes: vec![0; width * height * 4] }
    }

    pub fn all(&self) -> &[[u8; 4]] {
        self.bytes.as_chunks().0
    }

    fn index(&self, [x, y]: [usize; 2]) -> usize {
        let Window { start, end } = self.window;
        (y - start[1]) * (end[0] - start[0]) + x - start[0]
    }

    /// The texel at a `place` of the picture, which must lie in the window.
    pub fn at_mut(&mut self, place: [usize; 2]) -> &mut [u8; 4] {
        let index = self.index(place);
        &mut self.bytes.as_chunks_mut().0[index]
    }

    /// Copies the texels that both windows hold.
    pub fn copy_from(&mut self, other: &Self) {
        let shared = self.window.within(other.window);
        let length = shared.size()[0] * 4;
        for y in shared.span(1).filter(|_| length > 0) {
            let to = self.index([shared.start[0], y]) * 4;
            let from = other.index([shared.start[0], y]) * 4;
            self.bytes[to..to + length].copy_from_slice(&other.bytes[from..from + length]);
        }
    }

    /// The bilinear blend at a `place` of the picture, where the first texel's middle is at 0.5. Past the window's
    /// edges, the outermost texels go on.
    #[inline]
    pub fn blend_at(&self, place: [f64; 2]) -> [u8; 4] {
        let Window { start, end } = self.window;
        let width = end[0] - start[0];
        let in_steps = |axis: usize| {
            let last = (end[axis] - start[axis] - 1) as u32 * STEPS;
            (((place[axis] - 0.5 - start[axis] as f64) * f64::from(STEPS) + 0.5) as u32).min(last)
        };
        let x = in_steps(0);
        let y = in_steps(1);
        let first = (y / STEPS) as usize * width + (x / STEPS) as usize;
        let across = x % STEPS;
        let down = y % STEPS;
        let texels = self.all();
        if across == 0 && down == 0 {
            return texels[first];
        }
        let right = usize::from(across > 0);
        let below = if down > 0 { width } else { 0 };
        let mut mean = Mean::default();
        mean.add(texels[first], (STEPS - across) * (STEPS - down));
        mean.add(texels[first + right], across * (STEPS - down));
        mean.add(texels[first + below], (STEPS - across) * down);
        mean.add(texels[first + below + right], across * down);
        mean.texel((STEPS * STEPS).into())
    }
}

/// The sums of some texels, each with a weight.
#[derive(Clone, Copy, Default)]
pub(super) struct Mean {
    colour: [u64; 3],
    alpha: u64,
}

impl Mean {
    #[inline]
    pub fn add(&mut self, [red, green, blue, alpha]: [u8; 4], weight: u32) {
        let weight = u64::from(weight) * u64::from(alpha);
        self.colour[0] += u64::from(red) * weight;
        self.colour[1] += u64::from(green) * weight;
        self.colour[2] += u64::from(blue) * weight;
        self.alpha += weight;
    }

    /// `total_weight` counts the transparent texels too.
    #[inline]
    pub fn texel(self, total_weight: u64) -> [u8; 4] {
        let colour_share = (self.alpha.max(1) as f64).recip();
        let colour = |channel: usize| (self.colour[channel] as f64 * colour_share + 0.5) as u8;
        [colour(0), colour(1), colour(2), (self.alpha as f64 / total_weight as f64 + 0.5) as u8]
    }

    /// The mean colour, opaque unless every texel was transparent.
    pub fn opaque(self) -> [u8; 4] {
        let [red, green, blue, _] = self.texel(1);
        [red, green, blue, if self.alpha > 0 { u8::MAX } else { 0 }]
    }
}

/// `upper` laid over `lower`.
#[inline]
pub(super) fn over(upper: [u8; 4], lower: [u8; 4]) -> [u8; 4] {
    if upper[ALPHA] == u8::MAX || lower[ALPHA] == 0 {
        return upper;
    }
    let mut mean = Mean::default();
    mean.add(upper, u8::MAX.into());
    mean.add(lower, (u8::MAX - upper[ALPHA]).into());
    mean.texel(u8::MAX.into())
}
