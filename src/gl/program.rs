//! Linked shaders and their uniforms.
//!
//! Uniforms are set by name. A program remembers the last value of each scalar and vector, and spares the driver the
//! calls that would change nothing. Each sampler has a texture unit of its own.

use std::cell::{Cell, OnceCell};
use std::ops::Range;

use foldhash::HashMap;
use glow::HasContext;
use nalgebra::{Matrix3, Matrix4};

use super::angle;
use super::bindings::{TEXTURE_UNITS, changes};
use super::uniform_attributes::{self, AttributeValues};
use super::{Gpu, Texture};

/// The types of uniform that take a texture unit.
const SAMPLER_KINDS: [u32; 5] =
    [glow::SAMPLER_2D, glow::SAMPLER_2D_ARRAY, glow::SAMPLER_2D_SHADOW, glow::SAMPLER_3D, glow::SAMPLER_CUBE];

/// Why a program could not be built.
#[derive(Debug, Clone)]
pub(crate) struct ShaderFault {
    /// 0 for the vertex stage and 1 for the fragment stage; `None` where no single stage is at fault, as when the two
    /// would not link.
    pub stage: Option<usize>,
    /// The driver's own words.
    pub log: String,
}

/// Where a uniform's value goes.
enum Place {
    Uniform(glow::UniformLocation),
    /// Some floats of the program's [`AttributeValues`].
    Attributes(Range<usize>),
}

struct Uniform {
    place: Place,
    /// GL's name for the type, such as `FLOAT_VEC3`.
    kind: u32,
    /// For a sampler, the texture unit that it reads.
    unit: u32,
    /// The bits that a scalar or vector was last set to.
    value: Cell<Option<[u32; 4]>>,
}

impl Uniform {
    fn new(place: Place, kind: u32, unit: u32) -> Self {
        Self { place, kind, unit, value: Cell::new(None) }
    }
}

/// A program's uniforms, by their names.
type Uniforms = HashMap<String, Uniform>;

/// A vertex and a fragment shader, linked.
///
/// Compilers drop unused uniforms, so setting one that is absent does nothing.
pub(crate) struct Program {
    gpu: Gpu,
    id: glow::Program,
    /// The vertex and the fragment shader. A host's program has none.
    shaders: Vec<glow::Shader>,
    /// The uniforms are not looked up until something needs them, so that the driver can go on compiling meanwhile.
    uniforms: OnceCell<Result<Uniforms, ShaderFault>>,
    /// The values of the uniforms that `tuned` has turned into constant vertex attributes.
    attribute_values: AttributeValues,
    /// A host's program is not deleted when this is dropped.
    is_the_hosts: bool,
}

impl Program {
    /// Compiles and links a program, and waits for the driver to finish. `attributes` names the vertex inputs in the
    /// order of their locations.
    pub fn new(gpu: &Gpu, vertex: &str, fragment: &str, attributes: &[&str]) -> Result<Self, ShaderFault> {
        let program = Self::begin(gpu, vertex, fragment, attributes)?;
        program.check()?;
        Ok(program)
    }

    /// Like `new`, but the driver may still be compiling when this returns.
    ///
    /// For a driver that gains from it, the vertex shader's uniforms are turned into constant attributes; see
    /// `uniform_attributes.rs`. So each uniform must be declared on a line of its own. ANGLE gets shaders that
    /// `angle.rs` has rewritten.
    pub fn tuned(gpu: &Gpu, vertex: &str, fragment: &str, attributes: &[&str]) -> Result<Self, ShaderFault> {
        if gpu.may_be_angle {
            return Self::begin(gpu, &angle::rewrite(vertex), &angle::rewrite(fragment), attributes);
        }
        let plain = Self::begin(gpu, vertex, fragment, attributes)?;
        if !gpu.prefers_attributes {
            return Ok(plain);
        }
        // Only the compiler knows which uniforms are in use.
        let is_movable = |name: &str| plain.uniform(name).is_some() && !fragment.contains(name);
        let rewritten = uniform_attributes::rewrite(vertex, attributes.len(), is_movable);
        if rewritten.moved.is_empty() {
            return Ok(plain);
        }
        log::debug!("compiling it again with {} uniforms as attributes", rewritten.moved.len());
        let mut all_attributes = attributes.to_vec();
        all_attributes.extend(rewritten.attributes.iter().map(String::as_str));
        let mut program = Self::new(gpu, &rewritten.source, fragment, &all_attributes)?;
        program.attribute_values = AttributeValues::new(attributes.len()..all_attributes.len());
        // The moved uniforms are still set by their names.
        if let Some(Ok(uniforms)) = program.uniforms.get_mut() {
            for (name, floats) in rewritten.moved {
                let Some(&Uniform { kind, .. }) = plain.uniform(&name) else { continue };
                uniforms.insert(name, Uniform::new(Place::Attributes(floats), kind, 0));
            }
        }
        Ok(program)
    }

    /// Wraps a program of the host's. `None` unless that program is linked.
    ///
    /// Only the uniforms whose names start with `prefix` can be set, and they go by the rest of their names. One
    /// sampler may be among them, which gets the last texture unit.
    pub fn of_host(gpu: &Gpu, id: glow::Program, prefix: &str) -> Option<Self> {
        let mut program = Self::bare(gpu, id, true);
        gpu.bindings.forget();
        let is_linked = unsafe { gpu.gl.is_program(id) && gpu.gl.get_program_link_status(id) };
        if !is_linked {
            return None;
        }
        let last_unit = TEXTURE_UNITS as u32 - 1;
        let uniforms = program.find_uniforms(prefix, last_unit).ok()?;
        program.uniforms = OnceCell::from(Ok(uniforms));
        Some(program)
    }

    /// A program of which nothing is known yet but its name.
    fn bare(gpu: &Gpu, id: glow::Program, is_the_hosts: bool) -> Self {
        Self {
            gpu: gpu.clone(),
            id,
            shaders: Vec::new(),
            uniforms: OnceCell::new(),
            attribute_values: AttributeValues::default(),
            is_the_hosts,
        }
    }

    /// Hands the sources to the driver, and asks nothing that would make this thread wait for the compiler.
    fn begin(gpu: &Gpu, vertex: &str, fragment: &str, attributes: &[&str]) -> Result<Self, ShaderFault> {
        let gl = &gpu.gl;
        let refused = |error: crate::Error| ShaderFault { stage: None, log: error.to_string() };
        unsafe {
            let id = gpu.made(gl.create_program()).map_err(refused)?;
            let mut program = Self::bare(gpu, id, false);
            for (stage, source) in [(glow::VERTEX_SHADER, vertex), (glow::FRAGMENT_SHADER, fragment)] {
                let shader = gpu.made(gl.create_shader(stage)).map_err(refused)?;
                program.shaders.push(shader);
                gl.shader_source(shader, source);
                gl.compile_shader(shader);
                gl.attach_shader(id, shader);
            }
            for (location, name) in (0..).zip(attributes) {
                gl.bind_attrib_location(id, location, name);
            }
            gl.link_program(id);
            Ok(program)
        }
    }

    /// Whether `check` would have to wait, as far as the driver tells.
    pub fn is_compiling(&self) -> bool {
        self.uniforms.get().is_none()
            && self.gpu.compiles_in_parallel
            && !unsafe { self.gpu.gl.get_program_completion_status(self.id) }
    }

    /// Waits for the driver's compiler, and fails if the program could not be built.
    pub fn check(&self) -> Result<(), ShaderFault> {
        match self.uniforms() {
            Ok(_) => Ok(()),
            Err(fault) => Err(fault.clone()),
        }
    }

    /// The first call waits for the driver's compiler.
    fn uniforms(&self) -> &Result<Uniforms, ShaderFault> {
        self.uniforms.get_or_init(|| match self.link_fault() {
            Some(fault) => Err(fault),
            None => self.find_uniforms("", 0),
        })
    }

    fn uniform(&self, name: &str) -> Option<&Uniform> {
        self.uniforms().as_ref().ok()?.get(name)
    }

    /// The uniforms that the driver has kept, in no order. An array's name has no brackets.
    pub fn uniform_names(&self) -> impl Iterator<Item = &str> {
        self.uniforms().iter().flat_map(|uniforms| uniforms.keys()).map(String::as_str)
    }

    /// `None` if the program has linked.
    fn link_fault(&self) -> Option<ShaderFault> {
        let gl = &self.gpu.gl;
        unsafe {
            if gl.get_program_link_status(self.id) {
                return None;
            }
            let stage = self.shaders.iter().position(|&shader| !gl.get_shader_compile_status(shader));
            let log = match stage {
                Some(stage) => gl.get_shader_info_log(self.shaders[stage]),
                None => gl.get_program_info_log(self.id),
            };
            Some(ShaderFault { stage, log })
        }
    }

    /// Asks the driver for the uniforms whose names start with `prefix`, and lists them by the rest of their names.
    /// The samplers among them get the texture units from `first_unit` upwards. This leaves the program bound.
    fn find_uniforms(&self, prefix: &str, first_unit: u32) -> Result<Uniforms, ShaderFault> {
        let gl = &self.gpu.gl;
        let limit = self.gpu.limits.texture_units;
        let mut uniforms = Uniforms::default();
        let mut unit = first_unit;
        unsafe {
            self.gpu.use_program(self.id);
            for index in 0..gl.get_active_uniforms(self.id) {
                let Some(active) = gl.get_active_uniform(self.id, index) else { continue };
                let Some(location) = gl.get_uniform_location(self.id, &active.name) else { continue };
                let Some(name) = active.name.trim_end_matches("[0]").strip_prefix(prefix) else { continue };
                let is_sampler = SAMPLER_KINDS.contains(&active.utype);
                if is_sampler {
                    if unit == limit {
                        let log = format!("the shader reads more than {limit} textures");
                        return Err(ShaderFault { stage: None, log });
                    }
                    gl.uniform_1_i32(Some(&location), unit as i32);
                }
                let uniform = Uniform::new(Place::Uniform(location), active.utype, unit);
                uniforms.entry(name.to_owned()).or_insert(uniform);
                unit += u32::from(is_sampler);
            }
        }
        Ok(uniforms)
    }

    /// Binds the program amid a host's own GL calls, and calls `set_uniforms`. Leaves texture unit 0 active.
    pub fn bind_for_host(&self, set_uniforms: impl FnOnce(&Self)) {
        // The host may have bound anything since the last call.
        self.gpu.bindings.forget();
        set_uniforms(self.bind());
        self.gpu.activate_unit(0);
    }

    /// Makes this the program that draws, and whose uniforms the methods below set.
    pub fn bind(&self) -> &Self {
        let is_newly_bound = self.gpu.use_program(self.id);
        if is_newly_bound {
            // Constant attributes belong to the context, so another program may have changed them.
            self.attribute_values.send_all(&self.gpu);
        }
        self
    }

    /// Binds a texture to the unit of the sampler called `name`.
    pub fn texture(&self, name: &str, texture: &Texture) -> &Self {
        if let Some(uniform) = self.uniform(name) {
            texture.bind(uniform.unit);
        }
        self
    }

    /// Sets a scalar or vector of any width from `values`. Spare values are ignored, and missing components are 0.
    /// An unknown name does nothing, since drivers drop the uniforms that a variant does not read.
    pub fn set<const N: usize>(&self, name: &str, values: impl Into<[f32; N]>) -> &Self {
        let Some(uniform) = self.uniform(name) else { return self };
        let values = values.into();
        let [x, y, z, w] = std::array::from_fn(|at| values.get(at).copied().unwrap_or(0.0));
        if !changes(&uniform.value, [x, y, z, w].map(f32::to_bits)) {
            return self;
        }
        let gl = &self.gpu.gl;
        let location = match &uniform.place {
            Place::Uniform(location) => Some(location),
            Place::Attributes(floats) => return self.set_attributes(floats, &[x, y, z, w]),
        };
        unsafe {
            match uniform.kind {
                glow::FLOAT => gl.uniform_1_f32(location, x),
                glow::FLOAT_VEC2 => gl.uniform_2_f32(location, x, y),
                glow::FLOAT_VEC3 => gl.uniform_3_f32(location, x, y, z),
                glow::FLOAT_VEC4 => gl.uniform_4_f32(location, x, y, z, w),
                glow::INT | glow::BOOL => gl.uniform_1_i32(location, x as i32),
                _ => {}
            }
        }
        self
    }

    /// Sets the first elements of an array of `vec4`.
    pub fn set_array(&self, name: &str, values: &[[f32; 4]]) -> &Self {
        if let Some(Uniform { place: Place::Uniform(location), .. }) = self.uniform(name)
            && !values.is_empty()
        {
            unsafe { self.gpu.gl.uniform_4_f32_slice(Some(location), values.as_flattened()) }
        }
        self
    }

    /// Sets a `mat4`, or a `mat3` to the upper left of `matrix`.
    pub fn set_matrix(&self, name: &str, matrix: &Matrix4<f64>) -> &Self {
        let Some(uniform) = self.uniform(name) else { return self };
        let gl = &self.gpu.gl;
        let matrix = matrix.cast::<f32>();
        let upper_left: Matrix3<f32> = matrix.fixed_view::<3, 3>(0, 0).into();
        let values = if uniform.kind == glow::FLOAT_MAT3 { upper_left.as_slice() } else { matrix.as_slice() };
        let location = match &uniform.place {
            Place::Uniform(location) => Some(location),
            Place::Attributes(floats) => return self.set_attributes(floats, values),
        };
        unsafe {
            match uniform.kind {
                glow::FLOAT_MAT4 => gl.uniform_matrix_4_f32_slice(location, false, values),
                glow::FLOAT_MAT3 => gl.uniform_matrix_3_f32_slice(location, false, values),
                _ => {}
            }
        }
        self
    }

    fn set_attributes(&self, floats: &Range<usize>, values: &[f32]) -> &Self {
        self.attribute_values.set(&self.gpu, floats.clone(), values);
        self
    }
}

impl Drop for Program {
    fn drop(&mut self) {
        self.gpu.bindings.forget();
        if !self.is_the_hosts {
            unsafe {
                self.gpu.gl.delete_program(self.id);
                for &shader in &self.shaders {
                    self.gpu.gl.delete_shader(shader);
                }
            }
        }
    }
}
