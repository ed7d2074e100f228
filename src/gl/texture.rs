//! 2D textures and array textures, with ways to change their texels that do not make the processor wait.

use bytemuck::Pod;
use glow::{HasContext, PixelUnpackData};

use super::bindings::BoundTexture;
use super::{Gpu, tally};
use crate::Error;
use crate::world::geometry::rect::Window;
pub(crate) use crate::world::wrap::Wrap;

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Format {
    R8,
    Rg8,
    Rgba8,
    /// Only for [`Filter::Nearest`], since OpenGL ES 3.0 cannot filter 32-bit floats.
    Rg32F,
    Depth24,
    /// Depths for a `sampler2DShadow`, which compares each with the depth that it is given, and filters the results.
    ComparedDepth24,
}

/// A [`Format`] in OpenGL's terms.
struct GlFormat {
    /// How the GPU stores the texels.
    internal: i32,
    /// The channels of the texels that are uploaded.
    channels: u32,
    /// The type of each channel that is uploaded.
    channel_type: u32,
}

impl Format {
    fn to_gl(self) -> GlFormat {
        match self {
            Self::R8 => {
                GlFormat { internal: glow::R8 as i32, channels: glow::RED, channel_type: glow::UNSIGNED_BYTE }
            }
            Self::Rg8 => {
                GlFormat { internal: glow::RG8 as i32, channels: glow::RG, channel_type: glow::UNSIGNED_BYTE }
            }
            Self::Rgba8 => GlFormat {
                internal: glow::RGBA8 as i32,
                channels: glow::RGBA,
                channel_type: glow::UNSIGNED_BYTE,
            },
            Self::Rg32F => {
                GlFormat { internal: glow::RG32F as i32, channels: glow::RG, channel_type: glow::FLOAT }
            }
            Self::Depth24 | Self::ComparedDepth24 => GlFormat {
                internal: glow::DEPTH_COMPONENT24 as i32,
                channels: glow::DEPTH_COMPONENT,
                channel_type: glow::UNSIGNED_INT,
            },
        }
    }

    fn bytes_per_texel(self) -> usize {
        match self {
            Self::R8 => 1,
            Self::Rg8 => 2,
            Self::Rgba8 | Self::Depth24 | Self::ComparedDepth24 => 4,
            Self::Rg32F => 8,
        }
    }
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Filter {
    Nearest,
    /// Blends texels within the nearest mipmap.
    Bilinear,
    Trilinear,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) struct TextureSpec {
    /// The width and height of level 0, in texels.
    pub size: [u32; 2],
    /// The number of layers of an array texture; `None` for a 2D texture.
    pub layers: Option<u32>,
    /// The number of mipmap levels, counting level 0.
    pub levels: u32,
    pub format: Format,
    pub filter: Filter,
    /// Along u, and along v.
    pub wrap: [Wrap; 2],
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
            wrap: [Wrap::Clamp; 2],
        }
    }

    pub fn level_size(&self, level: u32) -> [u32; 2] {
        self.size.map(|side| (side >> level).max(1))
    }

    /// The memory that all levels and layers take, in bytes.
    pub fn bytes(&self) -> usize {
        let bytes_per_layer: usize = (0..self.levels).map(|level| self.level_bytes(level)).sum();
        bytes_per_layer * self.layers.unwrap_or(1) as usize
    }

    /// The memory that one level of one layer takes, in bytes.
    fn level_bytes(&self, level: u32) -> usize {
        let [width, height] = self.level_size(level);
        width as usize * height as usize * self.format.bytes_per_texel()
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
    /// A texture of undefined content. Fails if a side is past the driver's limit.
    pub fn new(gpu: &Gpu, spec: TextureSpec) -> Result<Self, Error> {
        let [width, height] = spec.size;
        let limit = gpu.limits.texture_size;
        if width.max(height) > limit {
            return Err(Error::Gl(format!(
                "a {width}x{height} texture is past the driver's limit of {limit}"
            )));
        }
        let id = gpu.made(unsafe { gpu.gl.create_texture() })?;
        let texture = Self { gpu: gpu.clone(), id, spec };
        gpu.record_resize(0, spec.bytes());
        texture.bind_to_edit();
        texture.set_sampling();
        for level in 0..spec.levels {
            texture.allocate(level, None);
        }
        Ok(texture)
    }

    /// Tells GL how to filter and wrap the texture, which must be bound for editing.
    fn set_sampling(&self) {
        let spec = &self.spec;
        let has_mipmaps = spec.levels > 1;
        let mag_filter = if spec.filter == Filter::Nearest { glow::NEAREST } else { glow::LINEAR };
        let min_filter = match spec.filter {
            _ if !has_mipmaps => mag_filter,
            Filter::Nearest => glow::NEAREST_MIPMAP_NEAREST,
            Filter::Bilinear => glow::LINEAR_MIPMAP_NEAREST,
            Filter::Trilinear => glow::LINEAR_MIPMAP_LINEAR,
        };
        let [wrap_u, wrap_v] = spec.wrap.map(|wrap| match wrap {
            Wrap::Repeat => glow::REPEAT,
            Wrap::Clamp => glow::CLAMP_TO_EDGE,
            Wrap::Mirror => glow::MIRRORED_REPEAT,
        });
        let set =
            |name, value: u32| unsafe { self.gpu.gl.tex_parameter_i32(spec.target(), name, value as i32) };
        set(glow::TEXTURE_MIN_FILTER, min_filter);
        set(glow::TEXTURE_MAG_FILTER, mag_filter);
        set(glow::TEXTURE_WRAP_S, wrap_u);
        set(glow::TEXTURE_WRAP_T, wrap_v);
        set(glow::TEXTURE_MAX_LEVEL, spec.levels - 1);
        if spec.format == Format::ComparedDepth24 {
            set(glow::TEXTURE_COMPARE_MODE, glow::COMPARE_REF_TO_TEXTURE);
            set(glow::TEXTURE_COMPARE_FUNC, glow::LEQUAL);
        }
    }

    /// Makes room for one level of every layer, and fills it with any `texels`. The texture must be bound for editing.
    fn allocate(&self, level: u32, texels: Option<&[u8]>) {
        let gl = &self.gpu.gl;
        let target = self.spec.target();
        let GlFormat { internal, channels, channel_type } = self.spec.format.to_gl();
        let [width, height] = self.spec.level_size(level).map(|side| side as i32);
        let level = level as i32;
        let data = PixelUnpackData::Slice(texels);
        unsafe {
            match self.spec.layers {
                Some(layers) => gl.tex_image_3d(
                    target,
                    level,
                    internal,
                    width,
                    height,
                    layers as i32,
                    0,
                    channels,
                    channel_type,
                    data,
                ),
                None => {
                    gl.tex_image_2d(target, level, internal, width, height, 0, channels, channel_type, data)
                }
            }
        }
    }

    /// Fills a whole level of one layer. Use this only while loading, since the upload waits for any draw that reads
    /// the texture.
    pub fn upload(&self, level: u32, layer: u32, texels: &[u8]) {
        let [width, height] = self.begin_upload(level, texels);
        let gl = &self.gpu.gl;
        let target = self.spec.target();
        let GlFormat { channels, channel_type, .. } = self.spec.format.to_gl();
        let level = level as i32;
        let data = PixelUnpackData::Slice(Some(texels));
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
                    channels,
                    channel_type,
                    data,
                ),
                None => gl.tex_sub_image_2d(target, level, 0, 0, width, height, channels, channel_type, data),
            }
        }
    }

    /// Changes a window of one level of a 2D texture. `texel` gives the new value for each place in the window.
    pub fn update<T: Pod>(&self, level: u32, window: Window, texel: impl Fn([usize; 2]) -> T) {
        if !window.is_empty() {
            self.update_from(level, window, &Vec::from_iter(window.places().map(texel)));
        }
    }

    /// Changes a window of one level of a 2D texture to `texels`, which fill the window row by row.
    ///
    /// The texels go by way of a new buffer, so that the driver can queue the copy behind the draws that read the old
    /// texels.
    pub fn update_from<T: Pod>(&self, level: u32, window: Window, texels: &[T]) {
        assert!(size_of::<T>() == self.spec.format.bytes_per_texel() && self.spec.layers.is_none());
        assert_eq!(texels.len(), window.size().iter().product::<usize>());
        let bytes: &[u8] = bytemuck::cast_slice(texels);
        tally(&self.gpu.uploaded, bytes.len());
        self.bind_to_edit();
        let gl = &self.gpu.gl;
        let GlFormat { channels, channel_type, .. } = self.spec.format.to_gl();
        let [x, y] = window.start.map(|coordinate| coordinate as i32);
        let [width, height] = window.size().map(|side| side as i32);
        unsafe {
            let Ok(buffer) = gl.create_buffer() else { return };
            gl.bind_buffer(glow::PIXEL_UNPACK_BUFFER, Some(buffer));
            gl.buffer_data_u8_slice(glow::PIXEL_UNPACK_BUFFER, bytes, glow::STREAM_DRAW);
            let data = PixelUnpackData::BufferOffset(0);
            gl.tex_sub_image_2d(
                glow::TEXTURE_2D,
                level as i32,
                x,
                y,
                width,
                height,
                channels,
                channel_type,
                data,
            );
            gl.bind_buffer(glow::PIXEL_UNPACK_BUFFER, None);
            gl.delete_buffer(buffer);
        }
    }

    /// Gives a texture of one level a new picture, without waiting for the draws that read the old picture. `texels`
    /// fill one layer after another.
    ///
    /// `size` must differ from the current size, because drivers write a picture of the same size in place.
    pub fn replace(&mut self, size: [u32; 2], texels: &[u8]) {
        assert!(size != self.spec.size && self.spec.levels == 1);
        let bytes_before = self.spec.bytes();
        self.spec.size = size;
        assert_eq!(texels.len(), self.spec.bytes());
        self.gpu.record_resize(bytes_before, self.spec.bytes());
        tally(&self.gpu.uploaded, texels.len());
        // This may be called between two draws of one program, which must find its texture on the unit again.
        let displaced = self.gpu.bindings.textures[0].get();
        self.bind_to_edit();
        self.allocate(0, Some(texels));
        if let Some(BoundTexture { target, id }) = displaced {
            self.gpu.bind_texture(0, target, id);
        }
    }

    /// Checks that `texels` fill one layer of `level`, tallies them, and binds the texture for editing. Returns the
    /// width and height of the level.
    fn begin_upload(&self, level: u32, texels: &[u8]) -> [i32; 2] {
        assert_eq!(texels.len(), self.spec.level_bytes(level));
        tally(&self.gpu.uploaded, texels.len());
        self.bind_to_edit();
        self.spec.level_size(level).map(|side| side as i32)
    }

    /// GL edits the texture on the active unit. `bind` alone does not activate a unit that has the texture already.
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
        self.gpu.record_resize(self.spec.bytes(), 0);
        self.gpu.bindings.forget();
        unsafe { self.gpu.gl.delete_texture(self.id) }
    }
}
