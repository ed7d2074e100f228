//! A TIFF as a picture. Opening it reads only its tags, and any window of it or of its overviews can then be read.

mod colouring;
mod plane;
mod reading;
mod store;

use super::layout::{Layout, Photometric};
use super::tags::{GDAL_METADATA, MASK, OVERVIEW, Tag, Tags};
use crate::elevation::binary::Number;
use crate::elevation::input::Refusal;
pub(crate) use colouring::{Colouring, Tone};
pub(crate) use plane::Fault;
use plane::StoredImage;
pub(crate) use store::Store;

pub(crate) struct Raster {
    /// The picture itself, and then its smaller copies from the largest down.
    overviews: Vec<Overview>,
    /// The band that holds alpha.
    alpha: Option<usize>,
    /// Empty, unless the samples are indices.
    palette: Vec<u8>,
    /// The bands that the file calls red, green and blue.
    named_bands: Option<[usize; 3]>,
    /// The value that stands for "no data".
    pub(in crate::elevation) void: Option<f64>,
    /// The width and the height of the original, if GDAL has converted the picture.
    pub converted_from: Option<[usize; 2]>,
}

struct Overview {
    image: StoredImage,
    /// Is 0 where the image has no data.
    mask: Option<StoredImage>,
}

impl Raster {
    /// `beside` gives the file whose name is the picture's with an ending added. GDAL may keep overviews and masks there.
    pub(in crate::elevation) fn open(
        store: &Store,
        beside: impl Fn(&str) -> Option<Store>,
    ) -> Result<Self, Refusal> {
        let mut raster = store.inspect(|input| Self::of_first_image(store, &mut Tags::new(input)?))?;
        let mut smaller = images(store, |kind| kind & (OVERVIEW | MASK) == OVERVIEW);
        smaller.extend(beside(".ovr").iter().flat_map(|store| images(store, |kind| kind & MASK == 0)));
        let mut masks = images(store, |kind| kind & MASK != 0);
        masks.extend(
            [".msk", ".msk.ovr"].into_iter().filter_map(beside).flat_map(|store| images(&store, |_| true)),
        );
        let mut take_mask = |image: &StoredImage| {
            let index = masks.iter().position(|mask| mask.size() == image.size())?;
            Some(masks.swap_remove(index))
        };

        raster.overviews[0].mask = take_mask(&raster.overviews[0].image);
        smaller.sort_by_key(|image| std::cmp::Reverse(image.size()));
        for image in smaller {
            let mask = take_mask(&image);
            let finer = &raster.overviews[raster.overviews.len() - 1];
            let is_alike = finer.image.samples() == image.samples() && image.size() < finer.image.size();
            // Without its mask, an overview would show what the picture hides.
            if is_alike && (mask.is_some() || finer.mask.is_none()) {
                raster.overviews.push(Overview { image, mask });
            }
        }
        Ok(raster)
    }

    fn of_first_image(store: &Store, tags: &mut Tags) -> Result<Self, Refusal> {
        let layout = Layout::new(tags)?;
        let mut palette = Vec::new();
        if layout.photometric == Photometric::Palette {
            palette.extend(tags.integers(Tag::ColorMap)?.into_iter().map(|level| (level >> 8) as u8));
            if layout.bits > 16 || palette.len() != 3 << layout.bits {
                return Err(Refusal::damaged("TIFF", "its palette has the wrong size"));
            }
        }
        let is_rgb = layout.photometric == Photometric::Rgb && layout.bands >= 3;
        // Some programs write RGBA and do not say what the fourth band is.
        let has_unnamed_alpha = is_rgb && layout.bands == 4 && tags.integers(Tag::ExtraSamples)?.is_empty();
        let metadata = tags.text(Tag::from_u16_exhaustive(GDAL_METADATA))?.unwrap_or_default();
        let named_bands =
            bands_named_in(&metadata).filter(|bands| bands.iter().all(|&band| band < layout.bands));
        Ok(Self {
            alpha: layout.alpha.or(has_unnamed_alpha.then_some(3)),
            palette,
            named_bands: named_bands.or(is_rgb.then_some([0, 1, 2])),
            void: tags.void()?,
            converted_from: None,
            overviews: vec![Overview { image: StoredImage { store: store.clone(), layout }, mask: None }],
        })
    }

    /// The file that holds the picture itself.
    pub(in crate::elevation) fn store(&self) -> &Store {
        &self.overviews[0].image.store
    }

    fn layout(&self) -> &Layout {
        &self.overviews[0].image.layout
    }

    /// How many overviews there are, counting the picture itself as overview 0.
    pub fn overview_count(&self) -> usize {
        self.overviews.len()
    }

    pub fn size(&self, overview: usize) -> [usize; 2] {
        self.overviews[overview].image.size()
    }

    /// The width and the height of a strip or a tile. A part of one takes as long to read as all that lies above it.
    pub fn chunk_size(&self, overview: usize) -> [usize; 2] {
        let layout = &self.overviews[overview].image.layout;
        [layout.chunk_width, layout.chunk_height]
    }

    pub fn band_count(&self) -> usize {
        self.layout().bands
    }

    /// The bands that are shown unless others are chosen.
    pub fn usual_bands(&self) -> [usize; 3] {
        self.named_bands.unwrap_or(if self.colour_band_count() >= 3 { [0, 1, 2] } else { [0; 3] })
    }

    /// Whether [`Self::usual_bands`] is a guess among several.
    pub fn has_unnamed_bands(&self) -> bool {
        self.named_bands.is_none() && ![1, 3].contains(&self.colour_band_count())
    }

    fn colour_band_count(&self) -> usize {
        self.band_count() - usize::from(self.alpha.is_some())
    }

    pub fn has_palette(&self) -> bool {
        !self.palette.is_empty()
    }

    pub fn has_floats(&self) -> bool {
        self.layout().sample.number == Number::Float
    }

    /// The greatest value of the samples' type, if that is an unsigned integer.
    pub fn top_level(&self) -> Option<f64> {
        let layout = self.layout();
        (layout.sample.number == Number::Unsigned).then(|| (layout.bits as f64).exp2() - 1.0)
    }

    /// Names the samples' type for people, as in "16-bit signed".
    pub fn sample_type(&self) -> String {
        self.layout().sample.number.describe(self.layout().bits)
    }
}

impl StoredImage {
    fn size(&self) -> [usize; 2] {
        [self.layout.width, self.layout.height]
    }

    /// What an overview must share with its picture.
    fn samples(&self) -> (usize, usize, Number) {
        (self.layout.bands, self.layout.bits, self.layout.sample.number)
    }
}

/// The images of a file whose `NewSubfileType` is wanted. Those that cannot be read are passed over.
fn images(store: &Store, is_wanted: impl Fn(u64) -> bool) -> Vec<StoredImage> {
    let listed = store.inspect(|input| {
        let mut tags = Tags::new(input)?;
        let mut found = Vec::new();
        for index in 0..tags.image_count() {
            tags.image = index;
            if tags.integer(Tag::NewSubfileType).is_ok_and(|kind| is_wanted(kind.unwrap_or(0))) {
                found.extend(
                    Layout::new(&mut tags).map(|layout| StoredImage { store: store.clone(), layout }),
                );
            }
        }
        Ok(found)
    });
    listed.unwrap_or_default()
}

/// The bands that GDAL's `metadata` marks or describes as red, green and blue.
fn bands_named_in(metadata: &str) -> Option<[usize; 3]> {
    let document = roxmltree::Document::parse(metadata).ok()?;
    let band = |colour: &str| {
        let names_it = |item: &roxmltree::Node| {
            matches!(item.attribute("role"), Some("colorinterp" | "description"))
                && item.text().is_some_and(|text| text.trim().eq_ignore_ascii_case(colour))
        };
        document.descendants().find(names_it)?.attribute("sample")?.parse().ok()
    };
    Some([band("red")?, band("green")?, band("blue")?])
}
