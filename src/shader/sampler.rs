//! How a shader file asks for a texture to be read.

/// The highest degree of anisotropic filtering that a file can ask for.
const MAX_ANISOTROPY: f32 = 16.0;

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) struct SamplerState {
    pub filter: Filter,
    pub address: Address,
    /// The degree of anisotropic filtering, from 1 (none) to [`MAX_ANISOTROPY`].
    pub max_anisotropy: u8,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Filter {
    Nearest,
    /// Blends texels within the nearest mipmap.
    Bilinear,
    Trilinear,
}

/// What is read beyond a texture's edge.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Address {
    Wrap,
    Clamp,
}

impl SamplerState {
    /// The state that Horde3D gives a sampler unless the file says otherwise.
    pub const DEFAULT: Self = Self { filter: Filter::Trilinear, address: Address::Wrap, max_anisotropy: 8 };

    pub(super) fn set_anisotropy(&mut self, requested: f32) {
        self.max_anisotropy = requested.clamp(1.0, MAX_ANISOTROPY) as u8;
    }
}

impl Filter {
    pub(super) fn parse(written: &str) -> Result<Self, String> {
        match written.trim().to_lowercase().as_str() {
            "none" => Ok(Self::Nearest),
            "bilinear" => Ok(Self::Bilinear),
            "trilinear" => Ok(Self::Trilinear),
            _ => Err(format!("`{written}` is not Trilinear, Bilinear or None")),
        }
    }
}

impl Address {
    /// OpenGL ES 3.0 has no border colour, so `Border` clamps to the edge everywhere.
    pub(super) fn parse(written: &str) -> Result<Self, String> {
        match written.trim().to_lowercase().as_str() {
            "wrap" => Ok(Self::Wrap),
            "clamp" | "border" => Ok(Self::Clamp),
            _ => Err(format!("`{written}` is not Wrap, Clamp or Border")),
        }
    }
}
