//! Reads declarations outside functions. Each variable becomes a declaration of its own, since the names in
//! one list may need different treatment.

use super::built_ins::engine_input;
use super::declaration::{Declarator, Qualifiers, Specifier};
use super::types::{Scalar, Type};
use super::{Global, Parsed, Parser, Storage, Symbol, Value, Variable, glsl_name};
use crate::shader::stage::Stage;
use crate::shader::token::{Kind, MAX_TOKEN_BYTES, Token};

/// The most uniforms, attributes, varyings and outputs in one stage.
const MAX_GLOBALS: usize = 1024;

impl Parser {
    /// Reads one declaration or function at the top level.
    pub(super) fn global(&mut self) -> Parsed {
        let start = self.cursor.position;
        if self.cursor.eat(";") {
            self.erase_previous();
            return Ok(());
        }
        if self.drop_precision_statement() {
            return Ok(());
        }
        let qualifiers = self.qualifiers()?;
        if qualifiers.has("invariant") && qualifiers.list.len() == 1 {
            // `invariant gl_Position;` makes two programs agree. Only one program draws the terrain.
            self.expression()?;
            self.cursor.expect(";")?;
            self.erase(start..self.cursor.position);
            return Ok(());
        }
        let defines_struct = self.cursor.peek(0) == "struct";
        if !qualifiers.list.is_empty() && !defines_struct && self.cursor.peek(1) == "{" {
            let message = "interface blocks are not read; declare each variable alone";
            return Err(self.cursor.origin().error(message));
        }
        let specifier_start = self.cursor.position;
        let specifier = self.specifier()?;
        // The type is written again for every variable, so a long type could multiply the size of the code.
        if specifier.type_name.len() > MAX_TOKEN_BYTES {
            let message = format!("this type is too long; the limit is {MAX_TOKEN_BYTES} characters");
            return Err(self.cursor.origin().error(message));
        }
        if self.cursor.peek(1) == "(" {
            return self.function(specifier.ty);
        }
        // Each variable gets its own qualifiers and type. Only a struct's definition stays, as a statement.
        if defines_struct {
            self.erase(start..specifier_start);
            self.end_statement();
        } else {
            self.erase(start..self.cursor.position);
        }
        self.global_variables(&qualifiers, &specifier)
    }

    /// Reads a list of declarators and the `;` that ends the list.
    fn global_variables(&mut self, qualifiers: &Qualifiers, specifier: &Specifier) -> Parsed {
        while self.cursor.peek(0) != ";" {
            let declarator = self.declarator(specifier.ty)?;
            self.global_variable(qualifiers, &specifier.type_name, declarator)?;
            if !self.cursor.eat(",") {
                break;
            }
            self.erase_previous();
        }
        self.cursor.expect(";")?;
        self.erase_previous();
        Ok(())
    }

    /// Puts a `;` after the token that has just been read.
    fn end_statement(&mut self) {
        self.cursor.tokens[self.cursor.position - 1].text.push(';');
    }

    /// The storage that the qualifiers ask for in this stage. `None` for a plain variable.
    fn storage(&self, qualifiers: &Qualifiers) -> Option<Storage> {
        qualifiers.list.iter().find_map(|qualifier| match (qualifier.word, self.stage) {
            ("uniform", _) => Some(Storage::Uniform),
            ("attribute", _) | ("in", Stage::Vertex) => Some(Storage::Attribute),
            ("out", Stage::Fragment) => Some(Storage::Output(qualifiers.location.unwrap_or(0))),
            ("varying" | "in" | "out", _) => Some(Storage::Varying),
            _ => None,
        })
    }

    /// Rewrites the declarator that has just been read as a whole declaration.
    fn global_variable(
        &mut self,
        qualifiers: &Qualifiers,
        type_name: &str,
        declarator: Declarator,
    ) -> Parsed {
        let Declarator { name, start, ty, mut initialiser } = declarator;
        let mut storage = self.storage(qualifiers);
        if self.is_already_declared(&name.text, storage, type_name) {
            self.erase(start..self.cursor.position);
            return Ok(());
        }

        // OpenGL ES has no initialisers for uniforms. Plain numbers become the default of the material's parameter.
        // Any other initialiser turns the uniform into a plain variable.
        let mut default = None;
        if storage == Some(Storage::Uniform)
            && let Some(value) = &initialiser
        {
            default = self.literal_floats(value);
            if default.is_some() {
                self.erase_initialiser(value);
                initialiser = None;
            } else {
                storage = None;
            }
        }

        let is_engine_input = storage.is_some_and(Storage::is_input) && engine_input(&name.text).is_some();
        let glsl_name = if is_engine_input { name.text.clone() } else { glsl_name(&name.text) };
        let is_constant =
            qualifiers.has("const") && initialiser.as_ref().is_none_or(|value| value.is_constant);

        // Some inputs get no value from outside, so the new `main` assigns one.
        let mut assigned_value = None;
        if storage == Some(Storage::Uniform) && name.text == "viewer" && type_name == "vec3" {
            // In 2008, Horde3D's `viewerPos` was called `viewer`.
            storage = None;
            assigned_value = Some("viewerPos".to_owned());
        } else if storage == Some(Storage::Attribute) && !is_engine_input && ty.as_vector().is_some() {
            // OpenGL gives this value to an attribute that has no buffer.
            assigned_value = Some(format!("{type_name}(vec4(0.0, 0.0, 0.0, 1.0))"));
        }

        let new_qualifiers = match storage {
            Some(storage) => self.modern_qualifiers(storage, qualifiers, is_engine_input),
            None if is_constant && assigned_value.is_none() => "const ".to_owned(),
            None => String::new(),
        };
        if let Some(value) = assigned_value {
            self.defer(&name, format!("{glsl_name} = {value};"));
        } else if let Some(value) = initialiser
            && !value.is_constant
        {
            self.defer_initialiser(&name, &glsl_name, &value);
        }
        self.rewrite(start, format!("{new_qualifiers}{type_name} {glsl_name}"));
        self.end_statement();

        self.declare(
            &name.text,
            Symbol::Variable(Variable { ty, is_constant, glsl_name: glsl_name.clone() }),
        );
        let Some(storage) = storage else { return Ok(()) };
        self.add_global(Global {
            name: name.text,
            glsl_name,
            storage,
            type_name: type_name.to_owned(),
            is_array: ty.is_array,
            origin: name.origin,
            is_used: false,
            default,
        })
    }

    /// Whether a declaration only repeats one of OpenGL's, or an earlier one of the stage. The built-in
    /// vertCommon.glsl declares a uniform that Horde3D's early versions of that file left to the user.
    fn is_already_declared(&self, name: &str, storage: Option<Storage>, type_name: &str) -> bool {
        let is_same = |other: &Global| {
            other.name == name && Some(other.storage) == storage && other.type_name == type_name
        };
        name.starts_with("gl_") || self.unit.globals.iter().any(is_same)
    }

    /// Leaves the code `text` for the new `main` to run. Errors in that code point to `name`.
    fn defer(&mut self, name: &Token, text: String) {
        self.unit.deferred.push(Token { kind: Kind::Symbol, text, ..name.clone() });
    }

    /// Moves the initialiser that has just been read into the new `main`, since only a constant can initialise a
    /// global.
    fn defer_initialiser(&mut self, name: &Token, glsl_name: &str, value: &Value) {
        self.defer(name, format!("{glsl_name} ="));
        self.unit.deferred.extend_from_slice(&self.cursor.tokens[value.tokens.clone()]);
        self.defer(name, ";".to_owned());
        self.erase_initialiser(value);
    }

    /// Erases the initialiser that has just been read, with the `=` in front.
    fn erase_initialiser(&mut self, value: &Value) {
        let equals_sign = value.tokens.start - 1;
        self.erase(equals_sign..self.cursor.position);
    }

    fn add_global(&mut self, global: Global) -> Parsed {
        if self.unit.globals.len() == MAX_GLOBALS {
            let message = format!("too many uniforms and varyings; the limit is {MAX_GLOBALS}");
            return Err(global.origin.error(message));
        }
        self.unit.globals.push(global);
        Ok(())
    }

    /// What today's GLSL writes before the type, with a space after each word.
    fn modern_qualifiers(&self, storage: Storage, written: &Qualifiers, is_engine_input: bool) -> String {
        match storage {
            Storage::Uniform => "uniform ".to_owned(),
            Storage::Attribute if is_engine_input && self.stage == Stage::Fragment => "in ".to_owned(),
            Storage::Varying => {
                let mut text = String::new();
                for interpolation in ["flat", "noperspective", "centroid"] {
                    if written.has(interpolation) {
                        text.push_str(interpolation);
                        text.push(' ');
                    }
                }
                text.push_str(if self.stage == Stage::Vertex { "out " } else { "in " });
                text
            }
            // Attributes and outputs become plain variables, which the new `main` fills or reads.
            Storage::Attribute | Storage::Output(_) => String::new(),
        }
    }

    /// The components of a float or a vector that is written out in plain numbers, such as `vec2(1.0, 0.5)`, padded
    /// with zeros. `None` for any other expression.
    fn literal_floats(&self, value: &Value) -> Option<[f32; 4]> {
        let Some((Scalar::Float, size)) = value.ty.as_vector() else { return None };
        let mut numbers = Vec::new();
        for part in self.text_of(value.tokens.clone()).split(['(', ')', ',']) {
            let is_constructor = Type::named(part).is_some();
            if !part.is_empty() && !is_constructor {
                let number = part.parse::<f32>().ok().filter(|number| number.is_finite())?;
                numbers.push(number);
            }
        }
        let size = usize::from(size);
        let mut components = [0.0; 4];
        if numbers.len() != size && numbers.len() != 1 {
            return None;
        }
        // A single number fills every component.
        for (component, &number) in components.iter_mut().take(size).zip(numbers.iter().cycle()) {
            *component = number;
        }
        Some(components)
    }
}
