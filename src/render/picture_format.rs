//! Which format a file's name asks for, and a picture's bytes in that format.

use std::io::Cursor;
use std::path::Path;

use image::codecs::bmp::BmpEncoder;
use image::codecs::gif::GifEncoder;
use image::codecs::jpeg::JpegEncoder;
use image::codecs::png::PngEncoder;
use image::codecs::pnm::{PnmEncoder, PnmSubtype, SampleEncoding};
use image::codecs::tga::TgaEncoder;
use image::codecs::tiff::TiffEncoder;
use image::codecs::webp::WebPEncoder;
use image::{ExtendedColorType, ImageEncoder, ImageResult, Pixel, Rgb};

use crate::Diagnostic;

/// A GIF's palette is fitted to one pixel in this many. Fitting it to all takes seconds, and looks the same.
const GIF_SAMPLING: i32 = 10;

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum PictureFormat {
    Png,
    Jpeg,
    Bmp,
    Tga,
    Tiff,
    WebP,
    Gif,
    Ppm,
    Pam,
    /// Grey only.
    Pgm,
}

/// A kind of file that a picture cannot be saved as.
struct OtherKind {
    /// Follows "is the extension of" in the message.
    name: &'static str,
    /// In lower case, with spaces between them.
    extensions: &'static str,
    /// Follows the advice on pictures' extensions.
    advice: &'static str,
}

const OTHER_KINDS: [OtherKind; 7] = [
    OtherKind {
        name: "a picture format that corrie does not write",
        extensions: "astc avif basis cr2 cur dds dng dpx exr ff hdr heic heif icns ico j2k jp2 jpf jpx jxl jxr kra \
                     ktx ktx2 nef ora pbm pcx pfm pic pict psb psd pvr qoi sgi wbmp xbm xcf xpm",
        advice: "",
    },
    OtherKind {
        name: "a film",
        extensions: "3g2 3gp asf avi flv h264 h265 hevc m2ts m2v m4v mjpeg mjpg mkv mng mov mp4 mpeg mpg mts mxf ogg \
                     ogv qt swf ts vob webm wmv y4m",
        advice: "; `corrie render` writes films as .mp4, .m4v, .mov, .mkv, .webm, .avi or .ogv",
    },
    OtherKind {
        name: "a model",
        extensions: "3ds 3mf abc blend dae fbx geo glb gltf mtl obj ply stl usd usda usdc usdz wrl x3d",
        advice: "; `corrie export` writes a model as .glb",
    },
    OtherKind {
        name: "a file of heights or map data",
        extensions: "asc bil bip bsq bt dem dt0 dt1 dt2 f32 flt geojson geotiff gpkg gpx grd hf2 hgt kml kmz las laz \
                     mbtiles nc r16 r32 r8 raw shp ter vrt xyz",
        advice: "; `corrie export` writes heights",
    },
    OtherKind {
        name: "a scene, a material or a shader",
        extensions: "frag glsl shader vert xml",
        advice: "; under this one, a picture would overwrite or pass for an input",
    },
    OtherKind {
        name: "a document",
        extensions: "ai csv doc docx emf eps htm html json md odg odp ods odt pdf ppt pptx ps rtf svg svgz tex toml \
                     txt wmf xls xlsx yaml yml",
        advice: "",
    },
    OtherKind {
        name: "an archive or a sound",
        extensions: "7z bz2 flac gz m4a mp3 opus rar tar tgz wav xz zip zst",
        advice: "",
    },
];

impl PictureFormat {
    /// The format that the extension of `path` names, in any letter case. An unknown extension, or none, gets PNG.
    /// Fails for the extension of any other kind of file, since other programs would misread a PNG under that name.
    pub fn of(path: &Path) -> Result<Self, Diagnostic> {
        let extension = path.extension().unwrap_or_default().to_string_lossy().to_ascii_lowercase();
        Ok(match extension.as_str() {
            "jpg" | "jpeg" | "jpe" | "jfif" => Self::Jpeg,
            "bmp" | "dib" => Self::Bmp,
            "tga" => Self::Tga,
            "tif" | "tiff" => Self::Tiff,
            "webp" => Self::WebP,
            "gif" => Self::Gif,
            "ppm" | "pnm" => Self::Ppm,
            "pam" => Self::Pam,
            "pgm" => Self::Pgm,
            other => match OTHER_KINDS.iter().find(|kind| kind.has(other)) {
                Some(kind) => return Err(kind.refusal(path, other)),
                None => Self::Png,
            },
        })
    }

    /// The bytes of a whole file. `rgba` has four bytes a pixel, top row first; its alpha is left out.
    pub fn encode(self, rgba: &[u8], [width, height]: [u32; 2]) -> ImageResult<Vec<u8>> {
        let (pixels, _) = rgba.as_chunks::<4>();
        let colours = pixels.iter().map(|&[red, green, blue, _]| [red, green, blue]);
        let (samples, layout): (Vec<u8>, _) = match self {
            Self::Pgm => (colours.map(|colour| Rgb(colour).to_luma()[0]).collect(), ExtendedColorType::L8),
            _ => (colours.flatten().collect(), ExtendedColorType::Rgb8),
        };
        let mut bytes = Cursor::new(Vec::new());
        let file = &mut bytes;
        match self {
            Self::Png => PngEncoder::new(file).write_image(&samples, width, height, layout),
            Self::Jpeg => JpegEncoder::new(file).write_image(&samples, width, height, layout),
            Self::Bmp => BmpEncoder::new(file).write_image(&samples, width, height, layout),
            Self::Tga => TgaEncoder::new(file).write_image(&samples, width, height, layout),
            Self::Tiff => TiffEncoder::new(file).write_image(&samples, width, height, layout),
            Self::WebP => WebPEncoder::new_lossless(file).write_image(&samples, width, height, layout),
            Self::Gif => {
                GifEncoder::new_with_speed(file, GIF_SAMPLING).write_image(&samples, width, height, layout)
            }
            Self::Ppm | Self::Pam | Self::Pgm => {
                let subtype = match self {
                    Self::Ppm => PnmSubtype::Pixmap(SampleEncoding::Binary),
                    Self::Pgm => PnmSubtype::Graymap(SampleEncoding::Binary),
                    _ => PnmSubtype::ArbitraryMap,
                };
                PnmEncoder::new(file).with_subtype(subtype).write_image(&samples, width, height, layout)
            }
        }?;
        Ok(bytes.into_inner())
    }
}

impl OtherKind {
    fn has(&self, extension: &str) -> bool {
        self.extensions.split(' ').any(|known| known == extension)
    }

    fn refusal(&self, path: &Path, extension: &str) -> Diagnostic {
        let Self { name, advice, .. } = self;
        Diagnostic::error(path, format!("cannot write the picture: .{extension} is the extension of {name}"))
            .with_help(format!(
                "use a name that ends in .png, .jpg, .webp, .tif, .bmp, .tga, .gif or .ppm{advice}"
            ))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// A red and a blue half, 16 pixels wide and 8 high.
    fn halves() -> Vec<u8> {
        [[255, 0, 0, 255].repeat(8), [0, 0, 255, 255].repeat(8)].concat().repeat(8)
    }

    fn encoded(name: &str) -> Vec<u8> {
        PictureFormat::of(Path::new(name)).unwrap().encode(&halves(), [16, 8]).unwrap()
    }

    #[test]
    fn each_extension_gets_its_own_signature_and_the_same_picture() {
        let signatures: [(&str, &[u8]); 13] = [
            ("a.png", b"\x89PNG"),
            ("a.JPG", b"\xff\xd8\xff"),
            ("a.Bmp", b"BM"),
            ("a.tga", b"\0\0\x0a"),
            ("a.TIFF", b"II*\0"),
            ("a.webp", b"RIFF"),
            ("a.gif", b"GIF89a"),
            ("a.ppm", b"P6"),
            ("a.pam", b"P7"),
            ("a", b"\x89PNG"),
            ("a.", b"\x89PNG"),
            ("a.mp4.tmp", b"\x89PNG"),
            ("shot-1.5", b"\x89PNG"),
        ];
        for (name, signature) in signatures {
            let bytes = encoded(name);
            assert!(bytes.starts_with(signature), "{name}");
            // TGA alone has no signature that a reader goes by.
            let format = image::guess_format(&bytes).unwrap_or(image::ImageFormat::Tga);
            let picture = image::load_from_memory_with_format(&bytes, format).unwrap().into_rgb8();
            assert_eq!(picture.dimensions(), (16, 8), "{name}");
            assert!(picture[(1, 4)][0] > 240 && picture[(14, 4)][2] > 240, "{name}");
        }
    }

    #[test]
    fn a_pgm_holds_the_luma() {
        // In Rec. 709, red counts 0.2126 and blue 0.0722.
        let bytes = encoded("a.pgm");
        assert!(bytes.starts_with(b"P5") && bytes.ends_with(&[[54; 8], [18; 8]].concat()));
    }

    #[test]
    fn the_extension_of_another_kind_is_refused_with_what_to_use() {
        for (name, advice) in [
            ("a.exr", ".png"),
            ("a.KTX2", ".png"),
            ("a.MP4", "`corrie render`"),
            ("a.obj", ".glb"),
            ("a.r16", "`corrie export`"),
            ("a.pdf", ".png"),
            ("a.png.gz", ".png"),
        ] {
            let refusal = PictureFormat::of(Path::new(name)).unwrap_err().to_string();
            assert!(refusal.contains(name) && refusal.contains(advice), "{refusal}");
        }
    }
}
