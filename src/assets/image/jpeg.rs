//! Decodes a JPEG, once its markers have told that it is whole and how much memory it takes.

use std::io::Cursor;

use image::codecs::jpeg::JpegDecoder;

use super::in_flight::DECODERS;
use super::input::Input;
use super::{Shrinking, Shrunk, TextureUsage, check_size, whole};

const BASELINE_FRAME: u8 = 0xc0;
const PROGRESSIVE_FRAME: u8 = 0xc2;
const START_OF_SCAN: u8 = 0xda;
const END_OF_IMAGE: [u8; 2] = [0xff, 0xd9];
const MARKER_BYTES: usize = 2;

/// What a file says before its first scan.
struct Headers<'a> {
    frame: Option<Frame<'a>>,
    /// The rest of the file.
    scans: &'a [u8],
}

struct Frame<'a> {
    size: [u32; 2],
    is_progressive: bool,
    /// For each colour component: its name, its blocks across and down in four bits each, and its table.
    components: &'a [[u8; 3]],
}

impl<'a> Headers<'a> {
    fn of(bytes: &'a [u8]) -> Self {
        let mut frame = None;
        let mut rest = bytes.get(MARKER_BYTES..).unwrap_or_default();
        // Segments are skipped whole, because a thumbnail in a segment has markers of its own.
        while let &[0xff, marker @ 0xc0..=0xfe, high, low, ..] = rest
            && marker != START_OF_SCAN
        {
            let end = MARKER_BYTES + usize::from(u16::from_be_bytes([high, low]));
            if (BASELINE_FRAME..=PROGRESSIVE_FRAME).contains(&marker) {
                frame = rest.get(MARKER_BYTES..end).and_then(|segment| Frame::of(marker, segment));
            }
            rest = rest.get(end..).unwrap_or_default();
        }
        Self { frame, scans: rest }
    }

    /// Whether no end marker follows the first scan. The decoder would fill what is missing with grey.
    fn is_cut_short(&self) -> bool {
        !self.scans.windows(MARKER_BYTES).rev().any(|pair| pair == END_OF_IMAGE)
    }
}

impl<'a> Frame<'a> {
    /// `segment` starts with its length in two bytes, and the bits of a sample in one.
    fn of(marker: u8, segment: &'a [u8]) -> Option<Self> {
        let [_, _, _, height_high, height_low, width_high, width_low, _count, components @ ..] = segment
        else {
            return None;
        };
        let size = [[*width_high, *width_low], [*height_high, *height_low]];
        Some(Self {
            size: size.map(|side| u16::from_be_bytes(side).into()),
            is_progressive: marker == PROGRESSIVE_FRAME,
            components: components.as_chunks().0,
        })
    }

    /// The bytes of the decoded pixels. A progressive file adds two for each of its samples, which wait for the last scan.
    fn decoding_bytes(&self) -> u64 {
        let pixels = u64::from(self.size[0]) * u64::from(self.size[1]);
        let blocks = self.components.iter().map(|[_, blocks, _]| u64::from((blocks >> 4) * (blocks & 15)));
        let samples = pixels * blocks.clone().sum::<u64>() / blocks.fold(1, u64::max);
        pixels * self.components.len().min(3) as u64 + if self.is_progressive { samples * 2 } else { 0 }
    }
}

pub(super) fn decode(input: &mut Input, shrinking: Shrinking) -> Result<Shrunk, String> {
    let mut pixel_bytes = 0;
    if let Some(frame) = Headers::of(&input.start).frame {
        check_size(frame.size[0], frame.size[1])?;
        pixel_bytes = frame.decoding_bytes() + shrinking.bytes_left_of(frame.size);
    }
    // The decoder works on a copy of the file. The first copy is gone before the pixels come.
    let _claim = DECODERS.claim(input.length + pixel_bytes.max(input.length))?;
    let bytes = input.all_bytes()?;
    if Headers::of(&bytes).is_cut_short() {
        return Err("the JPEG data is cut short".to_owned());
    }
    let decoder = JpegDecoder::new(Cursor::new(bytes)).map_err(|error| error.to_string())?;
    whole::decode(Box::new(decoder), TextureUsage::Data, shrinking)
}
