//! Decides which format a file is in: by its content first, and by its extension second.

use super::input::{Input, Refusal};
use super::options::Options;
use super::picture::Picture;
use super::{esri, labelled, words, xyz};

#[derive(Debug, Clone, Copy, PartialEq)]
pub(super) enum Format {
    Png,
    Picture(Picture),
    Pnm,
    Exr,
    Tiff,
    Esri,
    Hgt,
    Raw,
    /// Bare samples, described by a `.hdr` file.
    Labelled,
    Xyz,
    Terragen,
    Zip,
    Gzip,
    Tar,
    Foreign(Foreign),
}

/// A format that is left to GDAL.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(super) struct Foreign {
    /// What messages call such a file, with its article.
    pub name: &'static str,
    /// The only GDAL drivers that may open such a file.
    pub drivers: &'static [&'static str],
    /// The signatures that such a file may start with.
    marks: &'static [&'static [u8]],
    pub extensions: &'static [&'static str],
}

const fn foreign(
    name: &'static str,
    drivers: &'static [&'static str],
    marks: &'static [&'static [u8]],
    extensions: &'static [&'static str],
) -> Foreign {
    Foreign { name, drivers, marks, extensions }
}

/// A TIFF that corrie's own reader does not support.
pub(super) const UNUSUAL_TIFF: Foreign = foreign("an unusual kind of TIFF", &["GTiff"], &[], &[]);

pub(super) const FOREIGN: [Foreign; 25] = [
    foreign("a NetCDF file", &["netCDF"], &[b"CDF\x01", b"CDF\x02", b"CDF\x05"], &["nc"]),
    foreign(
        "an HDF5, NetCDF or BAG file",
        &["netCDF", "BAG", "HDF5", "HDF5Image"],
        &[b"\x89HDF"],
        &["bag", "h5"],
    ),
    foreign("an HDF4 file", &["HDF4", "HDF4Image"], &[b"\x0e\x03\x13\x01"], &["hdf"]),
    foreign("an Erdas Imagine file", &["HFA"], &[b"EHFA_HEADER"], &[]),
    foreign("a GeoPackage or MBTiles file", &["GPKG", "MBTiles"], &[b"SQLite format 3"], &["gpkg"]),
    foreign("a JPEG 2000 image", &["JP2OpenJPEG"], &[b"\0\0\0\x0cjP  ", b"\xff\x4f\xff\x51"], &["jp2"]),
    foreign("a DTED file", &["DTED"], &[b"UHL1"], &["dt0", "dt1", "dt2"]),
    foreign("a USGS DEM", &["USGSDEM"], &[], &["dem"]),
    foreign("an SDTS transfer", &["SDTS"], &[], &["ddf"]),
    foreign("a Surfer grid", &["GSAG", "GSBG", "GS7BG", "NWT_GRD"], &[b"DSAA", b"DSBB", b"DSRB"], &["grd"]),
    foreign("an ArcInfo binary grid", &["AIG"], &[], &["adf"]),
    foreign("a GRASS ASCII grid", &["GRASSASCIIGrid"], &[b"north:"], &[]),
    foreign("a SAGA grid", &["SAGA"], &[], &["sdat"]),
    foreign("an Idrisi raster", &["RST"], &[], &["rst"]),
    foreign("an ER Mapper raster", &["ERS"], &[b"DatasetHeader"], &["ers"]),
    foreign("a VTP binary terrain", &["BT"], &[b"binterr1."], &["bt"]),
    foreign("an HF2 heightfield", &["HF2"], &[b"HF2\0"], &["hf2"]),
    foreign("a Leveller heightfield", &["Leveller"], &[b"trrn"], &[]),
    foreign("a PCIDSK file", &["PCIDSK"], &[b"PCIDSK  "], &["pix"]),
    foreign("a PCRaster map", &["PCRaster"], &[b"RUU CROSS SYSTEM"], &[]),
    foreign("a ZMap grid", &["ZMap"], &[], &["zmap"]),
    foreign("a GRIB file", &["GRIB"], &[b"GRIB"], &["grb", "grb2", "grib2"]),
    foreign("a NITF file", &["NITF"], &[b"NITF0"], &["ntf"]),
    foreign(
        "a PDS, ISIS or VICAR file",
        &["PDS", "ISIS2", "ISIS3", "VICAR"],
        &[b"PDS_VERSION_ID", b"ODL_VERSION_ID", b"Object = IsisCube", b"LBLSIZE"],
        &["lbl", "cub"],
    ),
    foreign("a GDAL virtual raster", &["VRT"], &[b"<VRTDataset"], &["vrt"]),
];

const SUPPORTED: &str = "heightmaps can be PNG, TGA, BMP, JPEG, WebP, PGM, EXR, TIFF, SRTM .hgt, ESRI ASCII, \
                         XYZ, Terragen, or RAW named .raw, .r16 or .r32; gdal_translate converts most others";
const UNPACK: &str = "unpack it, and open the heightmap inside";
const EXPORT: &str = "save it as a 16-bit PNG or as EXR";
const DOWNLOAD: &str = "download the heightmap itself";

/// A tar archive has its signature at this offset, in bytes.
const TAR_SIGNATURE_OFFSET: u64 = 257;

/// A kind of file that people take for a heightmap.
struct Unsupported {
    /// The signature that such a file starts with.
    mark: &'static [u8],
    name: &'static str,
    /// What the user can do instead.
    help: &'static str,
}

const UNSUPPORTED: [Unsupported; 13] = [
    Unsupported { mark: b"7z\xbc\xaf", name: "a 7-Zip archive", help: UNPACK },
    Unsupported { mark: b"Rar!\x1a", name: "a RAR archive", help: UNPACK },
    Unsupported { mark: b"\xfd7zXZ", name: "an xz archive", help: UNPACK },
    Unsupported { mark: b"BZh9", name: "a bzip2 archive", help: UNPACK },
    Unsupported { mark: b"GIF8", name: "a GIF image", help: EXPORT },
    Unsupported { mark: b"RIFF", name: "a RIFF file", help: EXPORT },
    Unsupported { mark: b"DDS ", name: "a DDS texture", help: EXPORT },
    Unsupported { mark: b"8BPS", name: "a Photoshop document", help: EXPORT },
    Unsupported { mark: b"#?RADIANCE", name: "a Radiance HDR image", help: EXPORT },
    Unsupported { mark: b"LASF", name: "a point cloud", help: "make a grid of it, for instance with PDAL" },
    Unsupported {
        mark: b"version https://git-lfs",
        name: "a Git LFS pointer",
        help: "fetch the file with git lfs pull",
    },
    Unsupported { mark: b"<!DOCTYPE html", name: "a web page", help: DOWNLOAD },
    Unsupported { mark: b"<html", name: "a web page", help: DOWNLOAD },
];

/// Whether a file that starts with `head` is a TIFF or a BigTIFF.
pub(crate) fn is_tiff(head: &[u8]) -> bool {
    matches!(head, [b'I', b'I', 42 | 43, 0, ..] | [b'M', b'M', 0, 42 | 43, ..])
}

impl Foreign {
    /// The refusal of this format where GDAL is not at hand.
    pub fn needs_gdal(self) -> Refusal {
        let help = if cfg!(feature = "gis") {
            "install GDAL, with gdalinfo and gdal_translate on the PATH: `apt install gdal-bin`, \
             `brew install gdal`, or OSGeo4W"
        } else {
            "convert it to GeoTIFF with gdal_translate, or build corrie with its `gis` feature"
        };
        Refusal::from(format!("this is {}, which corrie reads only through GDAL", self.name)).with_help(help)
    }
}

impl Format {
    /// Recognises a file. Refuses a file of an unknown format, or of a known one that holds no heightmap.
    pub fn of(input: &Input, options: &Options) -> Result<Self, Refusal> {
        let head = input.peek(0, 32)?;
        let extension = input.extension();
        match head[..] {
            [] => return Err("the file is empty".into()),
            [0x89, b'P', b'N', b'G', ..] => return Ok(Self::Png),
            [0x76, 0x2f, 0x31, 0x01, ..] => return Ok(Self::Exr),
            _ if is_tiff(&head) => return Ok(Self::Tiff),
            _ => {}
        }
        let headerless = match &extension[..] {
            "hgt" if !options.describes_raw() => Some(Self::Hgt),
            "hgt" => Some(Self::Raw),
            _ => input.is_named_raw().then_some(Self::Raw),
        };
        // Bare samples can start with a signature by chance. So the two-byte signatures are tested only after the
        // extension, and the signatures of `by_mark` are not tested if the user gives both sides.
        let described = headerless.is_some() && options.raw_width.and(options.raw_height).is_some();
        if !described && let Some(format) = Self::by_mark(input, &head)? {
            return Ok(format);
        }
        let text = words::head(input)?;
        let labelled = || (!options.describes_raw() && labelled::has_label(input)).then_some(Self::Labelled);
        if let Some(format) = headerless {
            return Ok(labelled().unwrap_or(format));
        }
        match (&head[..], &text[..]) {
            _ if extension == "hdr" => Err(Refusal::from("this is a header, with no heights in it")
                .with_help("open the .bil, .flt or other file of the same name")),
            ([0xff, 0xd8, 0xff, 0xc0..=0xfe, ..], _) => Ok(Self::Picture(Picture::Jpeg)),
            ([b'B', b'M', ..], _) if extension == "bmp" || labelled().is_none() => {
                Ok(Self::Picture(Picture::Bmp))
            }
            (_, [b'P', b'2' | b'3' | b'5' | b'6', b' ' | b'\t'..=b'\r' | b'#', ..]) => Ok(Self::Pnm),
            _ if esri::recognises(&text) => Ok(Self::Esri),
            _ if extension == "tga" => Ok(Self::Picture(Picture::Tga)),
            _ if options.describes_raw() => Ok(Self::Raw),
            _ if extension == "xyz" || xyz::recognises(&text) => Ok(Self::Xyz),
            _ => labelled().map_or_else(|| Self::by_extension(&extension), Ok),
        }
    }

    /// Recognises a file by the signature in its `head`. Returns `None` if no signature matches.
    fn by_mark(input: &Input, head: &[u8]) -> Result<Option<Self>, Refusal> {
        let starts_with =
            |mark: &[u8]| head.get(..mark.len()).is_some_and(|start| start.eq_ignore_ascii_case(mark));
        Ok(Some(match head {
            [b'P', b'K', 3, 4, ..] | [b'P', b'K', 5, 6, ..] => Self::Zip,
            [0x1f, 0x8b, 8, ..] => Self::Gzip,
            [b'R', b'I', b'F', b'F', _, _, _, _, b'W', b'E', b'B', b'P', ..] => Self::Picture(Picture::WebP),
            _ if starts_with(b"TERRAGEN") => Self::Terragen,
            _ if input.peek(TAR_SIGNATURE_OFFSET, 5)? == b"ustar" => Self::Tar,
            _ => {
                if let Some(Unsupported { name, help, .. }) =
                    UNSUPPORTED.iter().find(|kind| starts_with(kind.mark))
                {
                    return Err(
                        Refusal::from(format!("this is {name}, which is not supported")).with_help(*help)
                    );
                }
                let is_marked = |format: &&Foreign| format.marks.iter().any(|mark| head.starts_with(mark));
                return Ok(FOREIGN.iter().find(is_marked).copied().map(Self::Foreign));
            }
        }))
    }

    fn by_extension(extension: &str) -> Result<Self, Refusal> {
        if let Some(format) = FOREIGN.iter().find(|format| format.extensions.contains(&extension)) {
            return Ok(Self::Foreign(*format));
        }
        match extension {
            "asc" => Err("this is not an ESRI ASCII grid, which starts with ncols and nrows".into()),
            "bil" | "bsq" | "bip" => Err(Refusal::from("the .hdr file that describes it is missing")
                .with_help("put that beside it, or give the layout with --raw-width and --raw-type")),
            _ => Err(Refusal::from("this is not a heightmap in a known format").with_help(SUPPORTED)),
        }
    }
}
