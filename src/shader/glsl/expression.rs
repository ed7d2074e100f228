//! Reads expressions other than calls, and works out their types.

use super::built_ins::{self, ARRAY_LENGTH};
use super::types::{Scalar, Shape, Type};
use super::{Parsed, Parser, Symbol, Value, glsl_name};
use crate::shader::limits::{MAX_NESTING, too_deep};
use crate::shader::token::{Kind, Token, precedence};

/// The operators that assign to their left side.
const ASSIGNMENTS: [&str; 11] = ["=", "+=", "-=", "*=", "/=", "%=", "<<=", ">>=", "&=", "|=", "^="];
/// The operators that stand in front of their one operand.
const PREFIX_OPERATORS: [&str; 6] = ["+", "-", "!", "~", "++", "--"];
/// The most letters in a swizzle such as `.xyzw`.
const MAX_SWIZZLE_LETTERS: usize = 4;

impl Parser {
    /// The expression that starts at token `start` and has just been read.
    pub(super) fn value(&self, start: usize, ty: Type, is_constant: bool) -> Value {
        Value { ty, tokens: start..self.cursor.position, is_constant }
    }

    /// Reads a whole expression, which may be a list joined by the comma operator.
    pub(super) fn expression(&mut self) -> Parsed<Value> {
        let mut value = self.assignment()?;
        while self.cursor.eat(",") {
            self.assignment()?;
            value = self.value(value.tokens.start, Type::UNKNOWN, false);
        }
        Ok(value)
    }

    /// Reads an expression with no comma outside brackets.
    pub(super) fn assignment(&mut self) -> Parsed<Value> {
        self.nested(|parser| {
            let left = parser.binary(0)?;
            if parser.cursor.eat("?") {
                return parser.ternary(&left);
            }
            if !parser.cursor.eat_any(&ASSIGNMENTS) {
                return Ok(left);
            }
            let mut right = parser.assignment()?;
            parser.promote_for(&mut right, left.ty);
            Ok(parser.value(left.tokens.start, left.ty, false))
        })
    }

    /// Reads what follows the `?` of `condition ? a : b`.
    fn ternary(&mut self, condition: &Value) -> Parsed<Value> {
        let mut if_true = self.expression()?;
        self.cursor.expect(":")?;
        let mut if_false = self.assignment()?;
        self.promote_for(&mut if_true, if_false.ty);
        self.promote_for(&mut if_false, if_true.ty);
        let is_constant = condition.is_constant && if_true.is_constant && if_false.is_constant;
        Ok(self.value(condition.tokens.start, if_true.ty, is_constant))
    }

    /// Reads an expression, as far as its binary operators have a precedence above `outer_precedence`.
    fn binary(&mut self, outer_precedence: u8) -> Parsed<Value> {
        let mut left = self.unary()?;
        while let Some(level) = precedence(self.cursor.peek(0))
            && level > outer_precedence
        {
            let operator = self.cursor.take(Kind::Symbol, "an operator")?.text;
            let mut right = self.nested(|parser| parser.binary(level))?;
            self.promote_for(&mut left, right.ty);
            self.promote_for(&mut right, left.ty);
            let ty = left.ty.combined(&operator, right.ty);
            left = self.value(left.tokens.start, ty, left.is_constant && right.is_constant);
        }
        Ok(left)
    }

    /// Reads an operand with any operators in front, and with any subscripts, members, `++` and `--` behind.
    fn unary(&mut self) -> Parsed<Value> {
        let start = self.cursor.position;
        if self.cursor.eat_any(&PREFIX_OPERATORS) {
            let operand = self.nested(Self::unary)?;
            return Ok(self.value(start, operand.ty, operand.is_constant));
        }
        let mut value = self.primary()?;
        for _ in 0..MAX_NESTING {
            value = if self.cursor.eat("[") {
                let index = self.expression()?;
                self.cursor.expect("]")?;
                self.value(start, value.ty.element(), value.is_constant && index.is_constant)
            } else if self.cursor.eat(".") {
                self.member(&value)?
            } else if self.cursor.eat("++") || self.cursor.eat("--") {
                self.value(start, value.ty, false)
            } else {
                return Ok(value);
            };
        }
        Err(too_deep(self.cursor.origin()))
    }

    /// Reads what follows the dot after `owner`: a field, a swizzle or `length()`.
    fn member(&mut self, owner: &Value) -> Parsed<Value> {
        let start = owner.tokens.start;
        let name_index = self.cursor.position;
        let name = self.cursor.take(Kind::Word, "a field's name")?.text;
        if name == "length" && self.cursor.eat("(") {
            self.cursor.expect(")")?;
            return Ok(self.value(start, Type::INT, true));
        }
        let ty = match owner.ty.shape {
            Shape::Vector(scalar, size) if name.len() <= MAX_SWIZZLE_LETTERS => {
                let new_size = name.len() as u8;
                if size == 1 && name.chars().all(|letter| matches!(letter, 'x' | 'r' | 's')) {
                    self.replace_scalar_swizzle(start, scalar, new_size);
                }
                Type::vector(scalar, new_size)
            }
            Shape::Struct(index) => {
                self.rewrite(name_index, glsl_name(&name));
                let field = self.structs[index].iter().find(|field| field.name == name);
                field.map_or(Type::UNKNOWN, |field| field.ty)
            }
            _ => Type::UNKNOWN,
        };
        Ok(self.value(start, ty, owner.is_constant))
    }

    /// Turns the `f.xx` that has just been read into `vec2(f)`, and `f.x` into `f`. Only GLSL 4.20, and some drivers
    /// before that version, let a scalar be swizzled.
    fn replace_scalar_swizzle(&mut self, start: usize, scalar: Scalar, size: u8) {
        let end = self.cursor.position;
        let dot = end - 2;
        self.erase(dot..end);
        if size > 1 {
            self.wrap(&(start..end), &Type::constructor(scalar, size));
        }
    }

    /// Reads an expression in brackets, a literal, a call or a variable.
    fn primary(&mut self) -> Parsed<Value> {
        let start = self.cursor.position;
        if self.cursor.eat("(") {
            let inner = self.expression()?;
            self.cursor.expect(")")?;
            Ok(self.value(start, inner.ty, inner.is_constant))
        } else if self.cursor.eat("true") || self.cursor.eat("false") {
            Ok(self.value(start, Type::BOOL, true))
        } else if self.cursor.is(0, Kind::Number) {
            self.number()
        } else if self.peek_type().is_some() {
            self.construction()
        } else if self.cursor.is(0, Kind::Word) && self.cursor.peek(1) == "(" {
            self.call()
        } else {
            self.variable()
        }
    }

    /// Reads a number. A float loses any suffix `f`, so `1f` becomes `1.0`.
    fn number(&mut self) -> Parsed<Value> {
        let start = self.cursor.position;
        let text = self.cursor.take(Kind::Number, "a number")?.text.to_ascii_lowercase();
        let is_hexadecimal = text.starts_with("0x");
        let scalar = if !is_hexadecimal && text.contains(['.', 'e', 'f']) {
            let digits = text.trim_end_matches('f');
            let literal = if digits.contains(['.', 'e']) { digits.to_owned() } else { format!("{digits}.0") };
            self.rewrite(start, literal);
            Scalar::Float
        } else if text.ends_with('u') {
            Scalar::Uint
        } else {
            Scalar::Int
        };
        Ok(self.value(start, Type::vector(scalar, 1), true))
    }

    /// Reads the name of a variable, and rewrites it to the variable's name in the translation.
    fn variable(&mut self) -> Parsed<Value> {
        let start = self.cursor.position;
        let token = self.cursor.take(Kind::Word, "a value")?;
        let name = token.text.as_str();
        let variable = if let Some(Symbol::Variable(variable)) = self.symbol(name).cloned() {
            let is_local = self.scopes[1..].iter().any(|scope| scope.contains_key(name));
            if !is_local {
                self.note_use(name);
            }
            variable
        } else if let Some(built_in) = built_ins::find(name, self.stage) {
            if name == "gl_TexCoord" {
                self.note_tex_coord_index();
            }
            self.use_built_in(built_in, &token.origin)
        } else {
            return self.name_left_to_driver(start, &token);
        };
        self.rewrite(start, variable.glsl_name);
        Ok(self.value(start, variable.ty, variable.is_constant))
    }

    /// Makes `gl_TexCoord` long enough for the subscript that comes next. Any subscript other than a plain number
    /// may reach every element.
    fn note_tex_coord_index(&mut self) {
        let needed = match self.cursor.peek(1).parse::<usize>() {
            Ok(index) if self.cursor.peek(2) == "]" => index.min(ARRAY_LENGTH - 1) + 1,
            _ => ARRAY_LENGTH,
        };
        self.unit.tex_coord_count = self.unit.tex_coord_count.max(needed);
    }

    /// The value of a name that the parser does not know but a driver may. Any other unknown name is an error.
    fn name_left_to_driver(&self, start: usize, token: &Token) -> Parsed<Value> {
        let name = token.text.as_str();
        if name.starts_with("gl_") {
            let is_constant = name.starts_with("gl_Max");
            Ok(self.value(start, Type::UNKNOWN, is_constant))
        } else if name == "__LINE__" || name == "__FILE__" {
            Ok(self.value(start, Type::INT, true))
        } else {
            Err(self.undeclared(token))
        }
    }
}
