//! Writes TIFFs in the layouts that the `tiff` crate's encoder cannot.

use std::io::Write;

#[derive(Debug, Clone)]
pub(crate) enum Field {
    Shorts(Vec<u16>),
    Longs(Vec<u32>),
    Reals(Vec<f64>),
    Text(&'static str),
}

#[derive(Debug, Clone, Copy)]
pub(crate) struct SampleType {
    /// TIFF's code: 1 for unsigned, 2 for signed, 3 for float.
    pub format: u16,
    /// The bytes in a sample.
    pub size: usize,
}

impl SampleType {
    pub const U8: Self = Self { format: 1, size: 1 };
    pub const I16: Self = Self { format: 2, size: 2 };
}

#[derive(Debug, Clone)]
pub(crate) struct Tiff {
    pub size: [usize; 2],
    pub sample: SampleType,
    pub bands: usize,
    pub planar: bool,
    /// The side of a tile. Without tiles, strips have two rows.
    pub tile: Option<usize>,
    pub compression: u16,
    pub predictor: u16,
    pub big_endian: bool,
    pub big_tiff: bool,
    /// The index of a chunk to leave out.
    pub sparse: Option<usize>,
    /// Further tags, or ones that replace the usual.
    pub tags: Vec<(u16, Field)>,
}

impl Default for Tiff {
    fn default() -> Self {
        Self {
            size: [5, 3],
            sample: SampleType { format: 3, size: 4 },
            bands: 1,
            planar: false,
            tile: None,
            compression: 1,
            predictor: 1,
            big_endian: false,
            big_tiff: false,
            sparse: None,
            tags: Vec::new(),
        }
    }
}

impl Tiff {
    pub fn write(&self, value: impl Fn(usize, usize) -> f64) -> Vec<u8> {
        self.write_bands(|x, y, band| if band == 0 { value(x, y) } else { 99.0 })
    }

    pub fn write_bands(&self, value: impl Fn(usize, usize, usize) -> f64) -> Vec<u8> {
        let [width, height] = self.size;
        let [across, down] = self.tile.map_or([width, 2], |side| [side; 2]);
        let bands: Vec<_> = (0..self.bands).collect();
        let mut file = vec![0; 16];
        let mut offsets = Vec::new();
        let mut lengths = Vec::new();
        for bands in bands.chunks(if self.planar { 1 } else { self.bands }) {
            for top in (0..height).step_by(down) {
                for left in (0..width).step_by(across) {
                    let bottom = if self.tile.is_some() { top + down } else { height.min(top + down) };
                    let row = |y| {
                        let places =
                            (left..left + across).flat_map(|x| bands.iter().map(move |band| (x, *band)));
                        self.row(places.map(|(x, band)| self.bits(value(x, y, band))).collect(), bands.len())
                    };
                    let mut chunk = self.compress(&(top..bottom).flat_map(row).collect::<Vec<_>>());
                    if self.sparse == Some(offsets.len()) {
                        chunk.clear();
                    }
                    offsets.push(file.len() as u32);
                    lengths.push(chunk.len() as u32);
                    file.extend(chunk);
                }
            }
        }

        let short = |value: usize| Field::Shorts(vec![value as u16]);
        let mut tags = self.tags.clone();
        tags.extend(
            [(256, width), (257, height), (258, self.sample.size * 8), (262, 1), (277, self.bands)]
                .map(|(tag, v)| (tag, short(v))),
        );
        let codes = [
            (259, self.compression),
            (284, 1 + u16::from(self.planar)),
            (317, self.predictor),
            (339, self.sample.format),
        ];
        tags.extend(codes.map(|(tag, code)| (tag, short(code.into()))));
        let offsets = Field::Longs(offsets);
        let lengths = Field::Longs(lengths);
        tags.extend(match self.tile {
            Some(side) => vec![(322, short(side)), (323, short(side)), (324, offsets), (325, lengths)],
            None => vec![(273, offsets), (278, short(down)), (279, lengths)],
        });
        tags.sort_by_key(|(tag, _)| *tag);
        tags.dedup_by_key(|(tag, _)| *tag);
        self.add_directory(file, &tags)
    }

    /// The lowest `size` bytes of `value`, in the file's byte order.
    fn bytes(&self, value: u64, size: usize) -> Vec<u8> {
        if self.big_endian {
            value.to_be_bytes()[8 - size..].to_vec()
        } else {
            value.to_le_bytes()[..size].to_vec()
        }
    }

    /// A value's bit pattern in the file's sample type.
    fn bits(&self, value: f64) -> u64 {
        match (self.sample.format, self.sample.size) {
            (3, 2) => exr::prelude::f16::from_f64(value).to_bits().into(),
            (3, 4) => (value as f32).to_bits().into(),
            (3, _) => value.to_bits(),
            _ => value as i64 as u64,
        }
    }

    /// A row's bytes, with the predictor applied.
    fn row(&self, mut samples: Vec<u64>, bands: usize) -> Vec<u8> {
        let mut size = self.sample.size;
        if self.predictor == 3 {
            samples =
                (0..size).rev().flat_map(|byte| samples.iter().map(move |bits| bits >> (8 * byte))).collect();
            size = 1;
        }
        let left = |at: usize| if self.predictor > 1 && at >= bands { samples[at - bands] } else { 0 };
        (0..samples.len()).flat_map(|at| self.bytes(samples[at].wrapping_sub(left(at)), size)).collect()
    }

    fn compress(&self, bytes: &[u8]) -> Vec<u8> {
        match self.compression {
            5 => {
                weezl::encode::Encoder::with_tiff_size_switch(weezl::BitOrder::Msb, 8).encode(bytes).unwrap()
            }
            8 => {
                let mut encoder = flate2::write::ZlibEncoder::new(Vec::new(), flate2::Compression::fast());
                encoder.write_all(bytes).unwrap();
                encoder.finish().unwrap()
            }
            32773 => {
                let packet = |run: &[u8]| match run {
                    [a, b, c] if a == b && b == c => vec![254, *a],
                    _ => [&[run.len() as u8 - 1], run].concat(),
                };
                bytes.chunks(3).flat_map(packet).collect()
            }
            50000 => {
                ruzstd::encoding::compress_to_vec(bytes, ruzstd::encoding::CompressionLevel::Uncompressed)
            }
            _ => bytes.to_vec(),
        }
    }

    /// Appends the directory of `tags` to the chunks in `file`, and fills in the header.
    fn add_directory(&self, mut file: Vec<u8>, tags: &[(u16, Field)]) -> Vec<u8> {
        let pointer = if self.big_tiff { 8 } else { 4 };
        let mut directory = self.bytes(tags.len() as u64, if self.big_tiff { 8 } else { 2 });
        for (tag, field) in tags {
            let (kind, size, values): (_, _, Vec<u64>) = match field {
                Field::Text(text) => (2, 1, text.bytes().chain([0]).map(u64::from).collect()),
                Field::Shorts(values) => (3, 2, values.iter().map(|value| u64::from(*value)).collect()),
                Field::Longs(values) => (4, 4, values.iter().map(|value| u64::from(*value)).collect()),
                Field::Reals(values) => (12, 8, values.iter().map(|value| value.to_bits()).collect()),
            };
            let mut data: Vec<_> = values.iter().flat_map(|value| self.bytes(*value, size)).collect();
            if data.len() > pointer {
                let offset = self.bytes(file.len() as u64, pointer);
                file.extend(std::mem::replace(&mut data, offset));
            }
            data.resize(pointer, 0);
            let count = self.bytes(values.len() as u64, pointer);
            directory.extend([self.bytes((*tag).into(), 2), self.bytes(kind, 2), count, data].concat());
        }
        let version: &[u64] = if self.big_tiff { &[43, 8, 0] } else { &[42] };
        let mut header = if self.big_endian { b"MM" } else { b"II" }.to_vec();
        header.extend(version.iter().flat_map(|field| self.bytes(*field, 2)));
        header.extend(self.bytes(file.len() as u64, pointer));
        file[..header.len()].copy_from_slice(&header);
        [file, directory, vec![0; pointer]].concat()
    }
}
