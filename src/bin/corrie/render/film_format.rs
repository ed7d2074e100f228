//! The films that a flight can be written as, and what ffmpeg is told for each.

use std::path::Path;

use corrie::tooling;

pub(super) struct FilmFormat {
    pub extension: &'static str,
    /// ffmpeg's name for the container.
    pub muxer: &'static str,
    /// Groups of ffmpeg's arguments, with spaces between the words.
    arguments: &'static [&'static str],
    /// Whether the width and the height must be even, since blocks of 2 x 2 pixels share their colour.
    pub needs_even_size: bool,
    /// The most frames a second that players show at the right speed.
    pub highest_frame_rate: f64,
}

/// The colours that all players read, marked so that none has to guess them.
const HD_COLOURS: &str = "-vf scale=out_color_matrix=bt709:out_range=tv,format=yuv420p -color_range tv \
                          -colorspace bt709 -color_primaries bt709 -color_trc bt709";
/// No encoder is named, so ffmpeg takes H.264 if it has that, and otherwise an older one. `-crf` sets the quality of
/// H.264, and `-q:v` that of the older ones.
const H264: &str = "-crf 20 -q:v 3";
/// Puts the index first, so that a browser can start to play before it has the whole file.
const INDEX_FIRST: &str = "-movflags +faststart";
/// Gives each frame a palette of its own. One palette for all would make ffmpeg hold the whole film in memory.
const PALETTES: &str = "-vf split[a][b];[a]palettegen=stats_mode=single[p];[b][p]paletteuse=new=1";

const fn video(
    extension: &'static str,
    muxer: &'static str,
    arguments: &'static [&'static str],
) -> FilmFormat {
    FilmFormat { extension, muxer, arguments, needs_even_size: true, highest_frame_rate: f64::INFINITY }
}

/// Browsers show a frame of an animated picture for 100 ms if it asks for 10 ms or less.
const fn animation(
    extension: &'static str,
    arguments: &'static [&'static str],
    highest_frame_rate: f64,
) -> FilmFormat {
    FilmFormat { extension, muxer: extension, arguments, needs_even_size: false, highest_frame_rate }
}

static FORMATS: [FilmFormat; 10] = [
    video("mp4", "mp4", &[HD_COLOURS, H264, INDEX_FIRST]),
    video("m4v", "mp4", &[HD_COLOURS, H264, INDEX_FIRST]),
    video("mov", "mov", &[HD_COLOURS, H264, INDEX_FIRST]),
    video("mkv", "matroska", &[HD_COLOURS, H264]),
    video("webm", "webm", &[HD_COLOURS, "-crf 30 -b:v 0 -cpu-used 4"]),
    video("avi", "avi", &["-pix_fmt yuv420p -q:v 3"]),
    video("ogv", "ogg", &["-pix_fmt yuv420p -c:v libtheora -q:v 8"]),
    // A GIF counts its time in hundredths of a second, and a WebP in thousandths.
    animation("gif", &[PALETTES, "-loop 0"], 50.0),
    animation("webp", &["-c:v libwebp_anim -quality 75 -loop 0"], 90.0),
    animation("apng", &["-pix_fmt rgb24 -plays 0"], 90.0),
];

impl FilmFormat {
    /// The format that the extension of `path` names, in any letter case.
    pub fn of(path: &Path) -> Option<&'static Self> {
        let extension = path.extension()?;
        FORMATS.iter().find(|format| extension.eq_ignore_ascii_case(format.extension))
    }

    /// Whether a file of this format may also hold one still picture.
    pub fn is_also_a_picture(&self) -> bool {
        tooling::check_picture_name(&Path::new("still").with_extension(self.extension)).is_ok()
    }

    /// What ffmpeg is told about the output.
    pub fn arguments(&self) -> impl Iterator<Item = &'static str> {
        self.arguments.iter().flat_map(|group| group.split(' '))
    }
}
