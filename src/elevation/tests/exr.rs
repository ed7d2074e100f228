//! OpenEXR: sample types, layouts, and the choice of a channel.

use std::io::Cursor;

use ::exr::prelude::{
    AnyChannel, AnyChannels, Blocks, Compression, Encoding, FlatSamples, Image, Layer, LayerAttributes,
    LineOrder, Vec2, WritableImage, f16,
};

use super::*;

const SIZE: [usize; 2] = [19, 18];

fn height(x: usize, y: usize) -> f64 {
    ramp(x, y) / 4.0 - 9.0
}

/// Writes a file with the channels `names`, of which the first holds the heights.
pub(super) fn write(names: &[&str], half: bool, encoding: Encoding) -> Vec<u8> {
    let channel = |(index, name): (usize, &&str)| {
        let values = table(SIZE[0], SIZE[1], |x, y| if index == 0 { height(x, y) as f32 } else { 1.0 });
        let halves = FlatSamples::F16(values.iter().copied().map(f16::from_f32).collect());
        AnyChannel::new(*name, if half { halves } else { FlatSamples::F32(values) })
    };
    let channels = AnyChannels::sort(names.iter().enumerate().map(channel).collect());
    let attributes = LayerAttributes::default().with_position(Vec2(-3, 40));
    let mut file = Cursor::new(Vec::new());
    let image = Image::from_layer(Layer::new((SIZE[0], SIZE[1]), attributes, encoding, channels));
    image.write().non_parallel().to_buffered(&mut file).unwrap();
    file.into_inner()
}

#[test]
fn half_and_float_in_lines_and_tiles() {
    let layouts =
        [(Blocks::ScanLines, LineOrder::Decreasing), (Blocks::Tiles(Vec2(8, 16)), LineOrder::Increasing)];
    for compression in [Compression::Uncompressed, Compression::RLE, Compression::ZIP16, Compression::PIZ] {
        for (blocks, line_order) in layouts {
            for half in [true, false] {
                let map =
                    load("a.exr", &write(&["Y"], half, Encoding { compression, blocks, line_order }), &[]);
                assert_values(&map, SIZE, 1e-4, height);
            }
        }
    }
}

#[test]
fn the_channel_of_heights_is_found_by_name() {
    for names in [&["R", "G", "B", "A"][..], &["ground.R", "ground.B"], &["height", "R"], &["bump", "A"]] {
        let map = load("a.exr", &write(names, false, Encoding::UNCOMPRESSED), &[]);
        assert_values(&map, SIZE, 1e-4, height);
        assert!(says(&map, &format!("channel {}", names[0])));
    }
}
