//! How much of the finished picture's detail a frame in motion keeps.

use corrie::Picture;

/// How many frames of a flight are compared with a capture of the same view.
const COMPARED_FRAMES: u32 = 4;

/// Whether frame `number` of a flight of `frames` is compared with a capture. The compared frames are evenly
/// spaced, and include the last. Frames count from 1.
pub fn is_compared(number: u32, frames: u32) -> bool {
    (1..=COMPARED_FRAMES).any(|part| (frames * part).div_ceil(COMPARED_FRAMES) == number)
}

/// How closely a frame in motion matches a capture of the same view.
#[derive(Debug, Clone, Copy)]
pub struct Fidelity {
    /// The share of the capture's fine contrast that the frame has. `None` if the capture has no contrast.
    pub detail_kept: Option<f64>,
    /// The mean difference in a colour channel, in levels of 255.
    pub colour_error: f64,
}

impl Fidelity {
    pub fn of(moving: &Picture, still: &Picture) -> Self {
        let contrast = |picture: &Picture| fine_contrast(picture.rgba(), picture.width() as usize);
        let still_contrast = contrast(still);
        let detail_kept = if still_contrast > 0.0 { Some(contrast(moving) / still_contrast) } else { None };
        let channels = moving.rgba().iter().zip(still.rgba());
        let total_difference: f64 = channels.map(|(got, want)| f64::from(got.abs_diff(*want))).sum();
        // Alpha never differs, so only three channels in four count towards the mean.
        let colour_channels = still.rgba().len() / 4 * 3;
        Self { detail_kept, colour_error: total_difference / colour_channels as f64 }
    }
}

/// The sum of the absolute Laplacian of the brightness, over all pixels but those on the picture's edge.
fn fine_contrast(rgba: &[u8], width: usize) -> f64 {
    let brightness =
        |pixel: &[u8; 4]| pixel[..3].iter().map(|&channel| f64::from(channel)).sum::<f64>() / 3.0;
    let grey: Vec<_> = rgba.as_chunks().0.iter().map(brightness).collect();
    let inner_rows = width..grey.len().saturating_sub(width);
    let inner = inner_rows.filter(|at| (1..width - 1).contains(&(at % width)));
    let laplacian =
        |at: usize| 4.0 * grey[at] - grey[at - 1] - grey[at + 1] - grey[at - width] - grey[at + width];
    inner.map(|at| laplacian(at).abs()).sum()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_checkerboard_has_fine_contrast_and_a_ramp_has_none() {
        let contrast = |grey: fn(u8, u8) -> u8| {
            let pixels = (0..6).flat_map(|y| (0..5).flat_map(move |x| [grey(x, y); 4]));
            fine_contrast(&pixels.collect::<Vec<_>>(), 5)
        };
        // Each of the 3 x 4 inner pixels differs by 10 from its four neighbours.
        assert_eq!(contrast(|x, y| (x + y) % 2 * 10), 12.0 * 40.0);
        assert_eq!(contrast(|x, y| x * 7 + y * 3), 0.0);
    }

    #[test]
    fn the_last_frame_is_always_compared() {
        let compared =
            |frames| (1..=frames).filter(|&number| is_compared(number, frames)).collect::<Vec<_>>();
        assert_eq!(compared(120), [30, 60, 90, 120]);
        assert_eq!(compared(1), [1]);
    }
}
