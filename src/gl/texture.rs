//! 2D textures and arrays of them.

use bytemuck::Pod;
use glow::{HasContext, PixelUnpackData};

use super::{Gpu, add};
use crate::Error;
use crate::world::geometry::rect::Window;

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Format {
    Rg8,
    Rgba8,
    /// Only for `Filter::Nearest`.
    Rg32F,
    Depth24,
}

impl Format {
    /// Internal format, client format, client type, and bytes per texel.
    fn describe(self) -> (u32, u32, u32, usize) {
        match self {
            Self::Rg8 => (glow::RG8, glow::RG, glow::UNSIGNED_BYTE, 2),
            Self::Rgba8 => (glow::RGBA8, glow::RGBA, glow::UNSIGNED_BYTE, 4),
            Self::Rg32F => (glow::RG32F, glow::RG, glow::FLOAT, 8),
            Self::Depth24 => (glow::DEPTH_COMPONENT24, glow::DEPTH_COMPONENT, glow::UNSIGNED_INT, 4),
        }
    }
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Filter {
    Nearest,
    /// Within the nearest mipmap.
    Bilinear,
    Trilinear,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Wrap {
    Clamp,
    Repeat,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) struct TextureSpec {
    pub size: [u32; 2],
    /// Makes the texture an array.
    pub layers: Option<u32>,
    pub levels: u32,
    pub format: Format,
    pub filter: Filter,
    pub wrap: Wrap,
}

impl TextureSpec {
    /// One level of RGBA, bilinear and clamped.
    pub fn plain(size: [u32; 2]) -> Self {
        Self {
            size,
            layers: None,
            levels: 1,
            format: Format::Rgba8,
            filter: Filter::Bilinear,
            wrap: Wrap::Clamp,
        }
    }

    pub fn level_size(&self, level: u32) -> [u32; 2] {
        self.size.map(|side| (side >> level).max(1))
    }

    pub fn bytes(&self) -> usize {
        let texels =
            (0..self.levels).map(|level| self.level_size(level)).map(|[w, h]| w as usize * h as usize);
        texels.sum::<usize>() * self.layers.unwrap_or(1) as usize * self.format.describe().3
    }

    fn target(&self) -> u32 {
        if self.layers.is_some() { glow::TEXTURE_2D_ARRAY } else { glow::TEXTURE_2D }
    }
}

pub(crate) struct Texture {
    pub(super) gpu: Gpu,
    pub(super) id: glow::Texture,
    pub spec: TextureSpec,
}

impl Texture {
    /// A texture of undefined content.
    pub fn new(gpu: &Gpu, spec: TextureSpec) -> Result<Self, Error> {
        let (gl, target) = (&gpu.gl, spec.target());
        let limit = gpu.limits.texture_size;
        if spec.size.iter().any(|&side| side > limit) {
            let [width, height] = spec.size;
            return Err(Error::Gl(format!(
                "a {width}x{height} texture is past the driver's limit of {limit}"
            )));
        }
        let texture = Self { gpu: gpu.clone(), id: gpu.made(unsafe { gl.create_texture() })?, spec };
        gpu.resized(0, spec.bytes());
        texture.bind_to_edit();
        let (internal, format, kind, _) = spec.format.describe();
        let (shrink, enlarge) = match (spec.filter, spec.levels > 1) {
            (Filter::Nearest, false) => (glow::NEAREST, glow::NEAREST),
            (Filter::Nearest, true) => (glow::NEAREST_MIPMAP_NEAREST, glow::NEAREST),
            (_, false) => (glow::LINEAR, glow::LINEAR),
            (Filter::Bilinear, true) => (glow::LINEAR_MIPMAP_NEAREST, glow::LINEAR),
            (Filter::Trilinear, true) => (glow::LINEAR_MIPMAP_LINEAR, glow::LINEAR),
        };
        let wrap = if spec.wrap == Wrap::Repeat { glow::REPEAT } else { glow::CLAMP_TO_EDGE };
        let parameters = [
            (glow::TEXTURE_MIN_FILTER, shrink),
            (glow::TEXTURE_MAG_FILTER, enlarge),
            (glow::TEXTURE_WRAP_S, wrap),
            (glow::TEXTURE_WRAP_T, wrap),
            (glow::TEXTURE_MAX_LEVEL, spec.levels - 1),
        ];
        unsafe {
            parameters.into_iter().for_each(|(name, value)| gl.tex_parameter_i32(target, name, value as i32));
            for level in 0..spec.levels {
                let [width, height] = spec.level_size(level).map(|side| side as i32);
                let (level, internal, none) = (level as i32, internal as i32, PixelUnpackData::Slice(None));
                match spec.layers {
                    Some(layers) => gl.tex_image_3d(
                        target,
                        level,
                        internal,
                        width,
                        height,
                        layers as i32,
                        0,
                        format,
                        kind,
                        none,
                    ),
                    None => gl.tex_image_2d(target, level, internal, width, height, 0, format, kind, none),
                }
            }
        }
        Ok(texture)
    }

    /// Fills a whole level of one layer. For loading only: it waits for any draw that reads the texture.
    pub fn upload(&self, level: u32, layer: u32, texels: &[u8]) {
        let ((_, format, kind, _), [width, height]) =
            (self.spec.format.describe(), self.begin_upload(level, texels));
        let (gl, target, level, data) =
            (&self.gpu.gl, self.spec.target(), level as i32, PixelUnpackData::Slice(Some(texels)));
        unsafe {
            match self.spec.layers {
                Some(_) => gl.tex_sub_image_3d(
                    target,
                    level,
                    0,
                    0,
                    layer as i32,
                    width,
                    height,
                    1,
                    format,
                    kind,
                    data,
                ),
                None => gl.tex_sub_image_2d(target, level, 0, 0, width, height, format, kind, data),
            }
        }
    }

    /// Changes a window of one level. The texels go by way of a new buffer, so that the driver can queue the copy
    /// behind the draws that read the old ones.
    pub fn update<T: Pod>(&self, level: u32, window: Window, texel: impl Fn([usize; 2]) -> T) {
        let (gl, (_, format, kind, bytes)) = (&self.gpu.gl, self.spec.format.describe());
        assert!(size_of::<T>() == bytes && self.spec.layers.is_none());
        if window.is_empty() {
            return;
        }
        let texels: Vec<T> = window.places().map(texel).collect();
        let [[x, y], [width, height]] = [window.start, window.size()].map(|pair| pair.map(|at| at as i32));
        add(&self.gpu.uploaded, texels.len() * bytes);
        self.bind_to_edit();
        unsafe {
            let Ok(buffer) = gl.create_buffer() else { return };
            gl.bind_buffer(glow::PIXEL_UNPACK_BUFFER, Some(buffer));
            gl.buffer_data_u8_slice(
                glow::PIXEL_UNPACK_BUFFER,
                bytemuck::cast_slice(&texels),
                glow::STREAM_DRAW,
            );
            let data = PixelUnpackData::BufferOffset(0);
            gl.tex_sub_image_2d(glow::TEXTURE_2D, level as i32, x, y, width, height, format, kind, data);
            gl.bind_buffer(glow::PIXEL_UNPACK_BUFFER, None);
            gl.delete_buffer(buffer);
        }
    }

    /// Gives a plain texture a new picture without waiting for the draws that read the old one. Drivers
    /// write a picture of the same size in place, so `size` must differ from the last.
    pub fn replace(&mut self, size: [u32; 2], texels: &[u8]) {
        assert!(size != self.spec.size && self.spec.layers.is_none() && self.spec.levels == 1);
        let before = self.spec.bytes();
        self.spec.size = size;
        self.gpu.resized(before, self.spec.bytes());
        let ((internal, format, kind, _), [width, height]) =
            (self.spec.format.describe(), self.begin_upload(0, texels));
        let data = PixelUnpackData::Slice(Some(texels));
        unsafe {
            self.gpu.gl.tex_image_2d(
                glow::TEXTURE_2D,
                0,
                internal as i32,
                width,
                height,
                0,
                format,
                kind,
                data,
            )
        }
    }

    /// Returns the size of the level, which `texels` must fill.
    fn begin_upload(&self, level: u32, texels: &[u8]) -> [i32; 2] {
        let size = self.spec.level_size(level);
        assert_eq!(texels.len(), size[0] as usize * size[1] as usize * self.spec.format.describe().3);
        add(&self.gpu.uploaded, texels.len());
        self.bind_to_edit();
        size.map(|side| side as i32)
    }

    fn bind_to_edit(&self) {
        self.bind(0);
        self.gpu.activate_unit(0);
    }

    pub(super) fn bind(&self, unit: u32) {
        self.gpu.bind_texture(unit, self.spec.target(), self.id);
    }
}

impl Drop for Texture {
    fn drop(&mut self) {
        self.gpu.resized(self.spec.bytes(), 0);
        self.gpu.bindings.forget();
        unsafe { self.gpu.gl.delete_texture(self.id) }
    }
}
