//! The tags of one of a TIFF's images, as plain numbers and text.

use std::io::BufReader;

use tiff::decoder::Decoder;
use tiff::decoder::ifd::Value;
pub(super) use tiff::tags::Tag;
use tiff::{Directory, TiffError, TiffResult};

use crate::elevation::input::{Input, Refusal, Stream};
use crate::elevation::options::ByteOrder;

/// The most images that are looked at, so that a file of many pages is not searched to its end for overviews and masks.
const MOST_IMAGES: usize = 64;

/// The tag in which GDAL keeps its own metadata, as XML.
pub(super) const GDAL_METADATA: u16 = 42112;
/// The bit of `NewSubfileType` that marks a smaller copy of the image.
pub(super) const OVERVIEW: u64 = 1;
/// The bit of `NewSubfileType` that marks a mask of voids.
pub(super) const MASK: u64 = 4;

pub(super) struct Tags<'a> {
    decoder: Decoder<BufReader<Stream<'a>>>,
    images: Vec<Directory>,
    /// The index of the image whose tags are read.
    pub image: usize,
}

impl<'a> Tags<'a> {
    pub fn new(input: &'a Input) -> Result<Self, Refusal> {
        let mut decoder = Decoder::new(input.inspect()?).map_err(refusal)?;
        let mut images = Vec::new();
        let mut next = decoder.ifd_pointer();
        while images.len() < MOST_IMAGES
            && let Some(pointer) = next
        {
            match decoder.read_directory(pointer) {
                Ok(image) => {
                    next = image.next();
                    images.push(image);
                }
                Err(error) if images.is_empty() => return Err(refusal(error)),
                Err(_) => break,
            }
        }
        Ok(Self { decoder, images, image: 0 })
    }

    pub fn image_count(&self) -> usize {
        self.images.len()
    }

    pub fn byte_order(&self) -> ByteOrder {
        match self.decoder.byte_order() {
            tiff::tags::ByteOrder::LittleEndian => ByteOrder::Little,
            tiff::tags::ByteOrder::BigEndian => ByteOrder::Big,
        }
    }

    /// The first of a tag's integers.
    pub fn integer(&mut self, tag: Tag) -> Result<Option<u64>, Refusal> {
        Ok(self.integers(tag)?.first().copied())
    }

    /// A tag's integers, or none if the tag is absent.
    pub fn integers(&mut self, tag: Tag) -> Result<Vec<u64>, Refusal> {
        self.list(tag, Value::into_u64)
    }

    /// A tag's floats, or none if the tag is absent.
    pub fn reals(&mut self, tag: Tag) -> Result<Vec<f64>, Refusal> {
        self.list(tag, |value| match value {
            Value::Float(value) => Ok(value.into()),
            value => value.into_f64(),
        })
    }

    /// A tag's text. It is read as bytes, since names of places come in any encoding.
    pub fn text(&mut self, tag: Tag) -> Result<Option<String>, Refusal> {
        Ok(self.bytes(tag)?.map(|bytes| String::from_utf8_lossy(&bytes).trim_end_matches('\0').to_owned()))
    }

    /// The bytes of a tag whose values are bytes.
    pub fn bytes(&mut self, tag: Tag) -> Result<Option<Vec<u8>>, Refusal> {
        const LONGEST: u64 = 1 << 20;
        let mut directory = self.decoder.read_directory_tags(&self.images[self.image]);
        let Some(entry) = directory.find_entry(tag) else { return Ok(None) };
        let mut bytes = vec![0; entry.count().min(LONGEST) as usize];
        directory.find_tag_bytes(tag, &mut bytes, 0).map_err(refusal)?;
        Ok(Some(bytes))
    }

    /// The image's width and height.
    pub fn size(&mut self) -> Result<[usize; 2], Refusal> {
        let width = self.integer(Tag::ImageWidth)?.unwrap_or(0);
        let height = self.integer(Tag::ImageLength)?.unwrap_or(0);
        Ok([width as usize, height as usize])
    }

    /// The value that stands for "no data".
    pub fn void(&mut self) -> Result<Option<f64>, Refusal> {
        Ok(self.text(Tag::GdalNodata)?.and_then(|text| text.trim().replace(',', ".").parse().ok()))
    }

    fn list<T>(&mut self, tag: Tag, convert: fn(Value) -> TiffResult<T>) -> Result<Vec<T>, Refusal> {
        let mut directory = self.decoder.read_directory_tags(&self.images[self.image]);
        let values = match directory.find_tag(tag).map_err(refusal)? {
            Some(Value::List(values)) => values,
            value => Vec::from_iter(value),
        };
        values.into_iter().map(convert).collect::<Result<_, _>>().map_err(refusal)
    }
}

fn refusal(error: TiffError) -> Refusal {
    match error {
        TiffError::IoError(error) => error.into(),
        TiffError::UnsupportedError(cause) => unsupported(cause),
        error => Refusal::damaged("TIFF", error),
    }
}

/// The refusal of a sound TIFF that GDAL may still be able to read.
pub(super) fn unsupported(cause: impl std::fmt::Display) -> Refusal {
    let mut refusal = Refusal::from(format!("this kind of TIFF is not supported: {cause}")).with_help(
        "install GDAL, or convert it: gdal_translate -b 1 -ot Float32 -co COMPRESS=DEFLATE in.tif out.tif",
    );
    refusal.gdal_may_help = true;
    refusal
}
