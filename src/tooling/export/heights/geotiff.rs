//! Heights as a GeoTIFF of floats, which lies where the terrain's own file does.

use std::io::Cursor;

use nalgebra::{Matrix2, Vector2};
use tiff::TiffResult;
use tiff::encoder::colortype::Gray32Float;
use tiff::encoder::{DirectoryEncoder, TiffEncoder, TiffKindStandard};
use tiff::tags::Tag;

use super::HEIGHT_ROUNDING;
use super::grid::SampleGrid;
use crate::Scene;
use crate::assets::scene::TerrainNode;
use crate::elevation::{GeoKey, GeoValue, Georeference, Placement};
use crate::world::heights::ground::Ground;
use crate::world::heights::mosaic::MosaicTile;

/// The value of a void.
const NO_DATA: f32 = -32768.0;
/// The tag in which GDAL keeps its own metadata, as XML.
const GDAL_METADATA: u16 = 42112;
/// Without this, a reader may take the heights to be in the unit of the map, such as feet.
const HEIGHTS_IN_METRES: &str =
    r#"<GDALMetadata><Item name="UNITTYPE" sample="0" role="unittype">metre</Item></GDALMetadata>"#;
/// The start of GeoTIFF's own directory: the versions of its layout, its keys and its codes.
const KEY_VERSIONS: [u16; 3] = [1, 1, 0];
/// Tiles agree on where they lie if they differ by less than this many cells.
const TILE_SLACK: f64 = 0.5;
/// A grid whose rows lean by less than this slope runs due east, but for rounding.
const LEAST_TURN: f64 = 1e-9;

type Directory<'a, 'b> = DirectoryEncoder<'a, &'b mut Cursor<Vec<u8>>, TiffKindStandard>;

/// Where on the globe a ground lies, going by the file of one of its tiles.
pub(super) struct SourceMap<'a> {
    tile: &'a MosaicTile,
    georeference: &'a Georeference,
}

impl<'a> SourceMap<'a> {
    /// Returns `None` unless every tile's file says where it lies, and all agree with the scene.
    pub fn of(scene: &'a Scene, ground: &'a Ground, remarks: &mut Vec<String>) -> Option<Self> {
        let tiles = &ground.mosaic.tiles;
        let node = |tile: &MosaicTile| &scene.description.terrains[tile.terrain];
        let map = |tile| Some(Self { tile, georeference: node(tile).heightmap.georeference.as_ref()? });
        let first = tiles.iter().find_map(map)?;
        if !tiles.iter().all(|tile| map(tile).is_some_and(|other| first.agrees_with(&other))) {
            remarks.push(
                "warning: the scene does not lay the tiles out as their files do, so the georeference is left out".into(),
            );
            return None;
        }
        if first.georeference.is_vague {
            remarks.push(
                "warning: the coordinates are the source's, but its coordinate system is not passed on in full; \
                 `gdal_edit.py -a_srs` sets it"
                    .into(),
            );
        }
        if !tiles.iter().all(|tile| has_elevations_of_file(node(tile))) {
            remarks.push(
                "note: the scene scales or lifts its file's elevations, and the heights are the scene's"
                    .into(),
            );
        }
        Some(first)
    }

    /// The map's coordinates of a place in the ground's unit square.
    fn point(&self, place: [f64; 2]) -> Vector2<f64> {
        let own = self.tile.to_own.transform_point(&place.into());
        // A sample lies in the middle of its cell of the map.
        let cells = [0, 1].map(|axis| own[axis] * (self.tile.samples[axis] - 1) as f64 + 0.5);
        self.georeference.placement.point(cells).into()
    }

    /// How far east and south the ground's own x and z lead, as two columns.
    pub fn axes(&self) -> Matrix2<f64> {
        let mut axes = Matrix2::from_columns(
            &[[1.0, 0.0], [0.0, 1.0]].map(|end| self.point(end) - self.point([0.0; 2])),
        );
        axes.row_mut(1).neg_mut();
        axes
    }

    fn agrees_with(&self, other: &Self) -> bool {
        let [cell_width, _] = self.georeference.placement.cell();
        let is_near = |place| (self.point(place) - other.point(place)).norm() < cell_width * TILE_SLACK;
        self.georeference.keys == other.georeference.keys
            && is_near(other.tile.rect.min)
            && is_near(other.tile.rect.max)
    }
}

/// Whether a terrain's world heights are its file's elevations, as far as the file gives any.
fn has_elevations_of_file(node: &TerrainNode) -> bool {
    let Some([low, high]) = node.heightmap.range_m() else { return true };
    let floor = node.transform.m24;
    let top = floor + node.transform.m22;
    (floor - low).abs().max((top - high).abs()) <= (high - low) * HEIGHT_ROUNDING
}

/// The bytes of the file. With no `source`, its coordinates are the world's x, and its negative z for north.
pub(super) fn encode(grid: &SampleGrid, source: Option<&SourceMap>) -> TiffResult<Vec<u8>> {
    let georeference = match source {
        Some(source) => Georeference {
            placement: placement(grid, |sample| source.point(grid.place(sample))),
            ..source.georeference.clone()
        },
        None => Georeference::local(placement(grid, |sample| {
            let point = grid.point(sample);
            Vector2::new(point.x, -point.z)
        })),
    };
    let [columns, rows] = grid.size;
    let mut file = Cursor::new(Vec::new());
    let mut encoder = TiffEncoder::new(&mut file)?;
    let mut image = encoder.new_image::<Gray32Float>(columns as u32, rows as u32)?;
    let tags = image.encoder();
    write_placement(tags, &georeference.placement)?;
    write_keys(tags, &georeference.keys)?;
    tags.write_tag(Tag::from_u16_exhaustive(GDAL_METADATA), HEIGHTS_IN_METRES)?;
    tags.write_tag(Tag::GdalNodata, NO_DATA.to_string().as_str())?;

    let mut heights =
        grid.samples().map(|sample| if grid.is_void(sample) { NO_DATA } else { grid.height(sample) as f32 });
    while image.next_strip_sample_count() > 0 {
        let strip = Vec::from_iter(heights.by_ref().take(image.next_strip_sample_count() as usize));
        image.write_strip(&strip)?;
    }
    image.finish()?;
    Ok(file.into_inner())
}

/// The placement of a grid whose samples lie at the coordinates that `point` gives.
fn placement(grid: &SampleGrid, point: impl Fn([usize; 2]) -> Vector2<f64>) -> Placement {
    let [across, down] = grid.size.map(|samples| samples - 1);
    let first = point([0, 0]);
    let column_step = (point([across, 0]) - first) / across as f64;
    let row_step = (point([0, down]) - first) / down as f64;
    Placement { corner: first.into(), column_step: column_step.into(), row_step: row_step.into() }
        .moved([-0.5; 2])
}

/// Writes a scale and a tie point, which every reader knows. Only a turned grid needs a matrix.
fn write_placement(tags: &mut Directory, placement: &Placement) -> TiffResult<()> {
    let [x, y] = placement.corner;
    let [column_x, column_y] = placement.column_step;
    let [row_x, row_y] = placement.row_step;
    if column_y.abs() <= column_x * LEAST_TURN && row_x.abs() <= -row_y * LEAST_TURN {
        tags.write_tag(Tag::ModelPixelScaleTag, &[column_x, -row_y, 0.0][..])?;
        return tags.write_tag(Tag::ModelTiepointTag, &[0.0, 0.0, 0.0, x, y, 0.0][..]);
    }
    let matrix = [[column_x, row_x, 0.0, x], [column_y, row_y, 0.0, y], [0.0; 4], [0.0, 0.0, 0.0, 1.0]];
    tags.write_tag(Tag::ModelTransformationTag, matrix.as_flattened())
}

/// Writes GeoTIFF's own directory. Each entry is a key's number, the tag that holds its value, the value's length, and
/// where it starts. A code stands in the entry itself.
fn write_keys(tags: &mut Directory, keys: &[GeoKey]) -> TiffResult<()> {
    let mut directory = [&KEY_VERSIONS[..], &[keys.len() as u16]].concat();
    let mut reals: Vec<f64> = Vec::new();
    let mut texts = String::new();
    for GeoKey { id, value } in keys {
        directory.push(*id);
        match value {
            GeoValue::Code(code) => directory.extend([0, 1, *code]),
            GeoValue::Reals(values) => {
                directory.extend([
                    Tag::GeoDoubleParamsTag.to_u16(),
                    values.len().try_into()?,
                    reals.len().try_into()?,
                ]);
                reals.extend(values);
            }
            GeoValue::Text(text) => {
                // A TIFF's text is ASCII.
                let text = text.replace(|letter: char| !letter.is_ascii() || letter.is_control(), "_");
                directory.extend([
                    Tag::GeoAsciiParamsTag.to_u16(),
                    text.len().try_into()?,
                    texts.len().try_into()?,
                ]);
                texts += &text;
            }
        }
    }
    if !reals.is_empty() {
        tags.write_tag(Tag::GeoDoubleParamsTag, &reals[..])?;
    }
    if !texts.is_empty() {
        tags.write_tag(Tag::GeoAsciiParamsTag, texts.as_str())?;
    }
    tags.write_tag(Tag::GeoKeyDirectoryTag, &directory[..])
}
