//! Reads calls of constructors, of the user's functions and of GLSL's own functions.

use super::types::{Shape, Type};
use super::{Function, Parsed, Parser, Value, built_ins, glsl_name, library};
use crate::error::Diagnostic;
use crate::files::suggest::closest;
use crate::shader::token::{Kind, Token};

impl Function {
    /// How many of the `arguments` have to be converted to call this overload. `None` if the arguments do not fit.
    fn conversions_needed(&self, arguments: &[Value]) -> Option<usize> {
        if self.parameters.len() != arguments.len() {
            return None;
        }
        let mut conversions = 0;
        for (parameter, argument) in self.parameters.iter().zip(arguments) {
            if argument.ty == parameter.ty {
                continue;
            }
            let may_convert = argument.ty.promoted() == Some(parameter.ty) || argument.ty == Type::UNKNOWN;
            if !may_convert {
                return None;
            }
            conversions += 1;
        }
        Some(conversions)
    }
}

fn types_of(arguments: &[Value]) -> Vec<Type> {
    arguments.iter().map(|argument| argument.ty).collect()
}

fn are_constant(arguments: &[Value]) -> bool {
    arguments.iter().all(|argument| argument.is_constant)
}

impl Parser {
    /// Reads a call of a type's constructor.
    pub(super) fn construction(&mut self) -> Parsed<Value> {
        let start = self.cursor.position;
        let ty = self.specifier()?.ty;
        let mut arguments = self.arguments()?;
        for (position, argument) in arguments.iter_mut().enumerate() {
            let wanted = match ty.shape {
                _ if ty.is_array => ty.element(),
                Shape::Struct(index) => {
                    self.structs[index].get(position).map_or(Type::UNKNOWN, |field| field.ty)
                }
                // The constructors of scalars, vectors and matrices convert their arguments themselves.
                _ => Type::UNKNOWN,
            };
            self.promote_for(argument, wanted);
        }
        Ok(self.value(start, ty, are_constant(&arguments)))
    }

    /// Reads a call of a function.
    pub(super) fn call(&mut self) -> Parsed<Value> {
        let start = self.cursor.position;
        let name = self.cursor.take(Kind::Word, "a function's name")?;
        let mut arguments = self.arguments()?;
        let Some(Function { parameters, result }) = self.best_overload(&name.text, &arguments) else {
            return self.library_call(start, &name, arguments);
        };
        for (argument, parameter) in arguments.iter_mut().zip(parameters) {
            if !parameter.is_written {
                self.promote_for(argument, parameter.ty);
            }
        }
        self.note_use(&name.text);
        self.rewrite(start, glsl_name(&name.text));
        Ok(self.value(start, result, false))
    }

    /// Reads a call's arguments and the brackets around them.
    fn arguments(&mut self) -> Parsed<Vec<Value>> {
        let mut arguments = Vec::new();
        self.cursor.expect("(")?;
        if self.cursor.peek(1) == ")" {
            self.cursor.eat("void");
        }
        while !self.cursor.eat(")") {
            if !arguments.is_empty() && !self.cursor.eat(",") {
                return Err(self.cursor.unexpected("`,` or `)`"));
            }
            arguments.push(self.assignment()?);
        }
        Ok(arguments)
    }

    /// The overload of the user's function `name` that fits with the fewest conversions. `None` leaves the call
    /// to GLSL's own functions.
    fn best_overload(&self, name: &str, arguments: &[Value]) -> Option<Function> {
        let overloads = self.functions.get(name)?;
        let fitting = overloads.iter().filter(|function| function.conversions_needed(arguments).is_some());
        match fitting.min_by_key(|function| function.conversions_needed(arguments)) {
            Some(best) => Some(best.clone()),
            None if library::is_taken(name) => None,
            // Nothing fits, so any overload will do: the driver explains the mismatch.
            None => overloads.first().cloned(),
        }
    }

    /// Translates the call of one of GLSL's functions that has just been read, from the token `start` on.
    fn library_call(&mut self, start: usize, name: &Token, mut arguments: Vec<Value>) -> Parsed<Value> {
        if let Some(size @ 1..=4) = name.text.strip_prefix("noise").and_then(|size| size.parse().ok()) {
            return Ok(self.replace_noise(start, size));
        }
        if name.text == "ftransform" {
            return self.replace_ftransform(start, name);
        }
        if !self.has_extensions && !library::is_taken(&name.text) {
            return Err(self.undeclared(name));
        }
        let modern_name = library::modern_lookup(&name.text).unwrap_or_else(|| name.text.clone());
        if library::wants_floats(&modern_name, &types_of(&arguments)) {
            for argument in &mut arguments {
                self.promote(argument);
            }
        }
        self.rewrite(start, &modern_name);
        // `shadow2D` and its kin returned a `vec4`, whereas `texture` returns a float for a shadow sampler.
        if modern_name != name.text && name.text.starts_with("shadow") {
            self.wrap(&(start..self.cursor.position), "vec4");
        }
        let result = library::result(&modern_name, &types_of(&arguments));
        let is_constant = library::is_pure(&modern_name) && are_constant(&arguments);
        Ok(self.value(start, result, is_constant))
    }

    /// Replaces a call of `noise1` to `noise4` with `size` zeros. Drivers always returned zero, and OpenGL 4.4 made
    /// that the rule.
    fn replace_noise(&mut self, start: usize, size: u8) -> Value {
        let zero = if size == 1 { "0.0".to_owned() } else { format!("vec{size}(0.0)") };
        self.erase(start..self.cursor.position);
        self.rewrite(start, zero);
        self.value(start, Type::floats(size), true)
    }

    /// Replaces a call of `ftransform` with the product that the function stood for.
    fn replace_ftransform(&mut self, start: usize, name: &Token) -> Parsed<Value> {
        // The fragment stage has no `gl_Vertex`, and so no `ftransform`.
        let find = |variable| built_ins::find(variable, self.stage).ok_or_else(|| self.undeclared(name));
        let matrix = find("gl_ModelViewProjectionMatrix")?;
        let vertex = find("gl_Vertex")?;
        let matrix = self.use_built_in(matrix, &name.origin).glsl_name;
        let vertex = self.use_built_in(vertex, &name.origin).glsl_name;
        self.erase(start..self.cursor.position);
        self.rewrite(start, format!("({matrix} * {vertex})"));
        Ok(self.value(start, Type::floats(4), false))
    }

    /// The error for an unknown `name`, with the closest known name as a hint.
    pub(super) fn undeclared(&self, name: &Token) -> Diagnostic {
        let error = name.origin.error(format!("`{}` is not declared", name.text));
        let mut known: Vec<_> =
            self.scopes.iter().flat_map(|scope| scope.keys().map(String::as_str)).collect();
        known.extend(self.functions.keys().map(String::as_str));
        known.extend(library::functions());
        // Hash maps have no fixed order, and the hint must be the same on every run.
        known.sort_unstable();
        match closest(&name.text, known) {
            Some(likely) => error.with_help(format!("did you mean `{likely}`?")),
            None => error,
        }
    }
}
