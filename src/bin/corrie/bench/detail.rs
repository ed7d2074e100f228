//! How much of the finished picture's detail a frame in motion keeps.

use corrie::Picture;

/// How many frames of a flight are compared with a capture of the same view.
const COMPARED_FRAMES: u32 = 4;

/// Whether a frame is one of those: they are evenly spaced, and end with the last. Frames count from 1.
pub fn is_compared(number: u32, frames: u32) -> bool {
    (1..=COMPARED_FRAMES).any(|part| (frames * part).div_ceil(COMPARED_FRAMES) == number)
}

/// A frame in motion against a capture.
#[derive(Debug, Clone, Copy)]
pub struct Fidelity {
    /// The share of fine contrast. `None` where the capture has no contrast to keep.
    pub detail_kept: Option<f64>,
    /// The mean difference in a channel, of 255.
    pub colour_error: f64,
}

impl Fidelity {
    pub fn of(moving: &Picture, still: &Picture) -> Self {
        let contrast = |picture: &Picture| fine_contrast(picture.rgba(), picture.width() as usize);
        let wanted = contrast(still);
        let channels = moving.rgba().iter().zip(still.rgba());
        let differences: f64 = channels.map(|(got, want)| f64::from(got.abs_diff(*want))).sum();
        Self {
            detail_kept: (wanted > 0.0).then(|| contrast(moving) / wanted),
            // Alpha never differs.
            colour_error: differences / (still.rgba().len() / 4 * 3) as f64,
        }
    }
}

/// The sum of the absolute Laplacian of the brightness, over all pixels but those on the picture's edge.
fn fine_contrast(rgba: &[u8], width: usize) -> f64 {
    let brightness =
        |pixel: &[u8; 4]| pixel[..3].iter().map(|&channel| f64::from(channel)).sum::<f64>() / 3.0;
    let grey: Vec<_> = rgba.as_chunks().0.iter().map(brightness).collect();
    let inner = (width..grey.len().saturating_sub(width)).filter(|at| (1..width - 1).contains(&(at % width)));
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
