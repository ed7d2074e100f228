//! Reads a window of a TIFF picture as rows of RGBA.

use super::Raster;
use super::colouring::{ALPHA, Colouring, Tone};
use super::plane::{Fault, PlaneRows, Samples, StoredImage};
use crate::world::geometry::rect::Window;

/// A picture's values are judged by this many windows along each side.
const PROBES_A_SIDE: usize = 4;
/// The side of each of those windows, in pixels.
const PROBE_SIDE: usize = 256;

impl Raster {
    /// Hands each row of a `window` of one `overview` to `take`, from the top. Overview 0 is the picture itself. Only one
    /// row of chunks is open at a time. Returns the chunks that could not be read.
    pub fn read(
        &self,
        overview: usize,
        window: Window,
        colouring: &Colouring,
        mut take: impl FnMut(&[[u8; 4]]),
    ) -> Vec<Fault> {
        let overview = &self.overviews[overview];
        let stride = overview.image.layout.interleaved();
        let mut planes = planes_of(&overview.image, colouring, window);
        let mask = overview.mask.as_ref().filter(|_| colouring.clears_voids);
        let mut mask_rows = mask.map(|mask| (PlaneRows::new(mask, 0, window), mask.layout.interleaved()));
        let [width, height] = window.size();
        let mut texels = vec![[0; 4]; width];
        let mut has_data = vec![false; width];
        for _ in 0..height {
            texels.fill([0, 0, 0, u8::MAX]);
            has_data.fill(false);
            for rows in &mut planes {
                let plane = rows.plane;
                rows.next(|columns, samples| {
                    // A sparse file may have little else, so this case is kept quick.
                    if matches!(samples, Samples::Missing) && colouring.channels.len() <= ALPHA {
                        return;
                    }
                    let texels = &mut texels[columns.clone()];
                    let has_data = &mut has_data[columns];
                    for (index, channel) in colouring.channels.iter().enumerate() {
                        if channel.band / stride == plane {
                            colouring.fill(index, samples, stride, texels, has_data);
                        }
                    }
                });
            }
            if let Some((rows, mask_stride)) = &mut mask_rows {
                rows.next(|columns, samples| {
                    for (index, has_data) in has_data[columns].iter_mut().enumerate() {
                        *has_data &= samples.get(index * *mask_stride).is_some_and(|value| value != 0.0);
                    }
                });
            }
            if colouring.clears_voids {
                for (texel, &has_data) in texels.iter_mut().zip(&has_data) {
                    texel[ALPHA] *= u8::from(has_data);
                }
            }
            take(&texels);
        }
        planes.into_iter().chain(mask_rows.map(|(rows, _)| rows)).flat_map(|rows| rows.faults).collect()
    }

    /// Whether a sparse file leaves out every chunk under a `window` of an overview.
    pub fn is_blank(&self, overview: usize, window: Window) -> bool {
        let layout = &self.overviews[overview].image.layout;
        let chunks = window.in_blocks_of(self.chunk_size(overview));
        let is_blank =
            |plane| chunks.places().all(|[across, down]| layout.chunk(plane, down, across).is_blank());
        (0..layout.bands / layout.interleaved()).all(is_blank)
    }

    /// Values of `bands` from windows all over the picture, without its voids. Little of a large picture is read.
    pub fn probe(&self, bands: [usize; 3]) -> Vec<f32> {
        let is_fine_enough =
            |&overview: &usize| self.size(overview).into_iter().max() >= Some(PROBES_A_SIDE * PROBE_SIDE);
        let overview = (0..self.overviews.len()).rfind(is_fine_enough).unwrap_or(0);
        let image = &self.overviews[overview].image;
        let size = self.size(overview);
        let stride = image.layout.interleaved();
        let colouring = self.colouring(bands, &Tone::AS_STORED);
        let mut values = Vec::new();
        for place in Window::whole([PROBES_A_SIDE; 2]).places() {
            let [start, end] =
                [0, 1].map(|past| [0, 1].map(|axis| size[axis] * (place[axis] + past) / PROBES_A_SIDE));
            let margins = [0, 1].map(|axis| (end[axis] - start[axis]).saturating_sub(PROBE_SIDE) / 2);
            let window = Window {
                start: [0, 1].map(|axis| start[axis] + margins[axis]),
                end: [0, 1].map(|axis| end[axis] - margins[axis]),
            };
            for mut rows in planes_of(image, &colouring, window) {
                let plane = rows.plane;
                for _ in window.span(1) {
                    rows.next(|columns, samples| {
                        for band in bands.into_iter().filter(|band| band / stride == plane) {
                            let own = (0..columns.len())
                                .filter_map(|pixel| samples.get(pixel * stride + band % stride));
                            values.extend(
                                own.filter(|&value| colouring.is_data(value)).map(|value| value as f32),
                            );
                        }
                    });
                }
            }
        }
        values
    }
}

/// A reader for each plane that holds any of the colouring's bands.
fn planes_of<'a>(image: &'a StoredImage, colouring: &Colouring, window: Window) -> Vec<PlaneRows<'a>> {
    let mut planes: Vec<_> =
        colouring.channels.iter().map(|channel| channel.band / image.layout.interleaved()).collect();
    planes.sort_unstable();
    planes.dedup();
    planes.into_iter().map(|plane| PlaneRows::new(image, plane, window)).collect()
}
