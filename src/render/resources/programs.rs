//! The built-in shaders that a renderer has been asked for. Asking is cheap; each is compiled in a step of its own.

use std::cell::OnceCell;
use std::ops::Deref;
use std::rc::Rc;

use crate::Error;
use crate::assets::Material;
use crate::gl::{Gpu, Program};
use crate::render::material_uniforms::MaterialUniforms;
use crate::render::shaders::Shader;

/// A built-in shader with some of its options. A scene is only drawn once all its programs are compiled and checked.
pub(in crate::render) struct BuiltInProgram {
    shader: &'static Shader,
    options: Vec<&'static str>,
    compiled: OnceCell<Program>,
    /// Known once the program is checked.
    material_uniforms: OnceCell<MaterialUniforms>,
}

pub(in crate::render) type SharedProgram = Rc<BuiltInProgram>;

impl BuiltInProgram {
    /// Sets the uniforms that have the names of the material's own. The program must be bound.
    pub fn set_material(&self, material: &Material) -> &Program {
        if let Some(uniforms) = self.material_uniforms.get() {
            uniforms.set(self, material);
        }
        self
    }
}

impl Deref for BuiltInProgram {
    type Target = Program;

    fn deref(&self) -> &Program {
        self.compiled.get().expect("a scene's programs are compiled before it is drawn")
    }
}

/// Compiled programs are kept for good: there are few, and a change of quality should not compile them again.
#[derive(Default)]
pub(in crate::render) struct Programs {
    all: Vec<SharedProgram>,
}

impl Programs {
    /// The shader with those of the options that are true.
    pub fn get(&mut self, shader: &'static Shader, options: &[(&'static str, bool)]) -> SharedProgram {
        let options: Vec<_> = options.iter().filter(|(_, is_on)| *is_on).map(|(name, _)| *name).collect();
        let is_same = |known: &&SharedProgram| std::ptr::eq(known.shader, shader) && known.options == options;
        if let Some(known) = self.all.iter().find(is_same) {
            return known.clone();
        }
        let program = Rc::new(BuiltInProgram {
            shader,
            options,
            compiled: OnceCell::new(),
            material_uniforms: OnceCell::new(),
        });
        self.all.push(program.clone());
        program
    }

    /// Hands the driver one program that it does not have yet, and returns whether there was any. The driver may go on
    /// compiling after this returns.
    pub fn compile_next(&mut self, gpu: &Gpu) -> Result<bool, Error> {
        let Some(next) = self.all.iter().find(|program| program.compiled.get().is_none()) else {
            return Ok(false);
        };
        let compiled = next.shader.compile(gpu, &next.options)?;
        next.compiled.get_or_init(|| compiled);
        Ok(true)
    }

    /// Whether `check` would have to wait.
    pub fn are_compiling(&self) -> bool {
        self.all.iter().filter_map(|program| program.compiled.get()).any(Program::is_compiling)
    }

    /// Waits for the driver to compile all that it has been handed. A program that it refuses is forgotten.
    pub fn check(&mut self) -> Result<(), Error> {
        let mut result = Ok(());
        self.all.retain(|program| {
            let Some(compiled) = program.compiled.get() else { return true };
            if let Err(fault) = compiled.check() {
                result = Err(program.shader.refusal(&program.options, &fault));
                return false;
            }
            program.material_uniforms.get_or_init(|| MaterialUniforms::of(compiled));
            true
        });
        result
    }

    /// Forgets what was asked for by a preparation that has been given up.
    pub(super) fn tidy(&mut self) {
        self.all.retain(|program| program.compiled.get().is_some() || Rc::strong_count(program) > 1);
    }
}
