//! The built-in shaders that a renderer has been asked for. Asking is cheap; each is compiled in a step of its own.

use std::cell::OnceCell;
use std::ops::Deref;
use std::rc::Rc;

use crate::Error;
use crate::assets::Material;
use crate::gl::{Gpu, Program};
use crate::render::material_uniforms::MaterialUniforms;
use crate::render::shaders::{MIST, Shader};

/// A built-in shader with some of its options. A scene is only drawn once all its programs are finished.
pub(in crate::render) struct BuiltInProgram {
    shader: &'static Shader,
    options: Vec<&'static str>,
    compiled: OnceCell<Program>,
    /// Known once the program is finished.
    material_uniforms: OnceCell<MaterialUniforms>,
}

pub(in crate::render) type SharedProgram = Rc<BuiltInProgram>;

impl BuiltInProgram {
    /// Whether the driver has been handed it. The driver may still be compiling.
    pub fn is_begun(&self) -> bool {
        self.compiled.get().is_some()
    }

    /// Hands it to the driver.
    pub fn begin(&self, gpu: &Gpu) -> Result<(), Error> {
        let compiled = self.shader.compile(gpu, &self.options)?;
        self.compiled.get_or_init(|| compiled);
        Ok(())
    }

    /// Waits for the driver's compiler, and fails if that has. The program must have been begun.
    pub fn finish(&self) -> Result<(), Error> {
        self.check().map_err(|fault| self.shader.refusal(&self.options, &fault))?;
        self.material_uniforms.get_or_init(|| MaterialUniforms::of(self));
        Ok(())
    }

    fn is_finished(&self) -> bool {
        self.material_uniforms.get().is_some()
    }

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

/// Finished programs are kept for good: there are few, and a change of quality should not compile them again.
#[derive(Default)]
pub(in crate::render) struct Programs {
    all: Vec<SharedProgram>,
    /// The unfinished ones that have been asked for since `take_asked`.
    asked: Vec<SharedProgram>,
    /// Whether the scene that is being prepared has mist.
    pub has_mist: bool,
}

impl Programs {
    /// The shader with those of the options that are true, and with `MIST` if the scene needs that.
    pub fn get(&mut self, shader: &'static Shader, options: &[(&'static str, bool)]) -> SharedProgram {
        let mut options: Vec<_> = options.iter().filter(|(_, is_on)| *is_on).map(|(name, _)| *name).collect();
        if self.has_mist && shader.draws_through_air() {
            options.push(MIST);
        }
        let is_same = |known: &&SharedProgram| std::ptr::eq(known.shader, shader) && known.options == options;
        let program = match self.all.iter().find(is_same) {
            Some(known) => known.clone(),
            None => {
                let program = BuiltInProgram {
                    shader,
                    options,
                    compiled: OnceCell::new(),
                    material_uniforms: OnceCell::new(),
                };
                self.all.push_mut(Rc::new(program)).clone()
            }
        };
        if !program.is_finished() {
            self.asked.push(program.clone());
        }
        program
    }

    /// The programs that whoever has just asked for them has to finish. One may be listed twice.
    pub fn take_asked(&mut self) -> Vec<SharedProgram> {
        std::mem::take(&mut self.asked)
    }

    /// Forgets what was asked for by a preparation that has failed or been given up.
    pub(super) fn tidy(&mut self) {
        self.asked.clear();
        self.all.retain(|program| program.is_finished() || Rc::strong_count(program) > 1);
    }
}
