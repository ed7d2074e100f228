//! Reads the parts that every declaration has, and declarations of local variables.
//!
//! In `const float a = 1.0, b[2];`, `const` is a qualifier, `float` is the specifier, and `a = 1.0` and `b[2]`
//! are declarators.

use super::types::{Shape, Type};
use super::{PREFIX, Parsed, Parser, StructField, Symbol, Value, Variable, glsl_name};
use crate::shader::token::{Kind, Token};

/// The qualifiers of storage and interpolation, in old and new GLSL.
const QUALIFIERS: [&str; 12] = [
    "const",
    "uniform",
    "attribute",
    "varying",
    "in",
    "out",
    "inout",
    "centroid",
    "invariant",
    "flat",
    "smooth",
    "noperspective",
];
/// The qualifiers of precision, which are dropped. Everything is `highp`, as it was on the desktop.
const PRECISIONS: [&str; 3] = ["lowp", "mediump", "highp"];
/// The most fields in one struct.
const MAX_FIELDS: usize = 1024;
/// How far to look, in tokens, for the `]` of a type such as `float[2]`.
const MAX_LOOKAHEAD: usize = 64;

/// The qualifiers in front of a declaration.
#[derive(Default)]
pub(super) struct Qualifiers {
    pub list: Vec<Qualifier>,
    /// The number in `layout(location = ...)`.
    pub location: Option<u32>,
}

pub(super) struct Qualifier {
    pub word: &'static str,
    token_index: usize,
}

impl Qualifiers {
    pub fn has(&self, word: &str) -> bool {
        self.token_index(word).is_some()
    }

    fn token_index(&self, word: &str) -> Option<usize> {
        let qualifier = self.list.iter().find(|qualifier| qualifier.word == word)?;
        Some(qualifier.token_index)
    }
}

/// The type of a declaration.
pub(super) struct Specifier {
    pub ty: Type,
    /// How to write the type again. For a struct's definition this is only the name, so as not to define it twice.
    pub type_name: String,
}

/// One name of a declaration, with its array size and initialiser.
pub(super) struct Declarator {
    /// The name as the user wrote it.
    pub name: Token,
    /// The index of the name's token.
    pub start: usize,
    pub ty: Type,
    pub initialiser: Option<Value>,
}

impl Parser {
    /// The type that the next token names, unless a variable or function has taken that name.
    pub(super) fn peek_type(&self) -> Option<Type> {
        let name = self.cursor.peek(0);
        match self.symbol(name) {
            Some(Symbol::Struct(index)) => Some(Type::of(Shape::Struct(*index))),
            Some(Symbol::Variable(_)) => None,
            None if self.functions.contains_key(name) => None,
            None => Type::named(name),
        }
    }

    /// Whether a declaration comes next. Two words in a row can start nothing else, even if the first word is not
    /// a known type.
    pub(super) fn is_declaration(&self) -> bool {
        if self.cursor.peek(0) == "struct" {
            return true;
        }
        // In `float[2] list`, the second word follows the brackets.
        let mut second_word = 1;
        if self.peek_type().is_some()
            && self.cursor.peek(1) == "["
            && let Some(closing) = (2..MAX_LOOKAHEAD).find(|&ahead| self.cursor.peek(ahead) == "]")
        {
            second_word = closing + 1;
        }
        self.cursor.is(0, Kind::Word) && self.cursor.is(second_word, Kind::Word)
    }

    /// Drops a statement such as `precision mediump float;` if one comes next, and returns whether it did.
    pub(super) fn drop_precision_statement(&mut self) -> bool {
        let found = self.cursor.peek(0) == "precision"
            && PRECISIONS.contains(&self.cursor.peek(1))
            && self.cursor.peek(3) == ";";
        if found {
            let start = self.cursor.position;
            self.cursor.position += 4;
            self.erase(start..self.cursor.position);
        }
        found
    }

    /// Reads any qualifiers. Precisions and `layout` are dropped from the output.
    pub(super) fn qualifiers(&mut self) -> Parsed<Qualifiers> {
        let mut qualifiers = Qualifiers::default();
        loop {
            let next = self.cursor.peek(0);
            // Each word counts as a qualifier only once; a repeated word ends the list.
            if let Some(word) = QUALIFIERS.into_iter().find(|&word| word == next)
                && !qualifiers.has(word)
            {
                qualifiers.list.push(Qualifier { word, token_index: self.cursor.position });
                self.cursor.position += 1;
            } else if PRECISIONS.contains(&next) {
                self.cursor.position += 1;
                self.erase_previous();
            } else if next == "layout" && self.cursor.peek(1) == "(" {
                self.drop_layout(&mut qualifiers)?;
            } else {
                return Ok(qualifiers);
            }
        }
    }

    /// Drops a `layout(...)`, and notes its location in `qualifiers`. GLSL 140 has no `layout` for variables, and
    /// the renderer goes by names.
    fn drop_layout(&mut self, qualifiers: &mut Qualifiers) -> Parsed {
        let start = self.cursor.position;
        while !self.cursor.is_done() && self.cursor.peek(0) != ")" {
            if self.cursor.peek(0) == "location" {
                qualifiers.location = self.cursor.peek(2).parse().ok();
            }
            self.cursor.position += 1;
        }
        self.cursor.expect(")")?;
        self.erase(start..self.cursor.position);
        Ok(())
    }

    /// Reads a type: a name with an optional array size, or the definition of a struct.
    pub(super) fn specifier(&mut self) -> Parsed<Specifier> {
        let start = self.cursor.position;
        if self.cursor.eat("struct") {
            return self.nested(Self::struct_definition);
        }
        let Some(mut ty) = self.peek_type() else { return Err(self.cursor.unexpected("a type")) };
        if matches!(ty.shape, Shape::Struct(_)) {
            self.rewrite(start, glsl_name(self.cursor.peek(0)));
        }
        self.cursor.position += 1;
        ty.is_array = self.array_size()?;
        Ok(Specifier { ty, type_name: self.text_of(start..self.cursor.position) })
    }

    /// Reads what follows the keyword `struct`.
    fn struct_definition(&mut self) -> Parsed<Specifier> {
        let name = if self.cursor.peek(0) == "{" {
            // Each global gets a declaration of its own, so an anonymous struct needs a name to be declared by.
            let name = format!("{PREFIX}struct{}", self.cursor.position);
            self.rewrite(self.cursor.position - 1, format!("struct {name}"));
            name
        } else {
            self.new_name()?.text
        };
        let fields = self.struct_fields()?;
        let index = self.add_struct(fields);
        self.declare(&name, Symbol::Struct(index));
        Ok(Specifier { ty: Type::of(Shape::Struct(index)), type_name: glsl_name(&name) })
    }

    /// Reads a struct's fields and the braces around them.
    fn struct_fields(&mut self) -> Parsed<Vec<StructField>> {
        let mut fields = Vec::new();
        self.cursor.expect("{")?;
        while !self.cursor.eat("}") {
            self.qualifiers()?;
            let specifier = self.specifier()?;
            loop {
                let Declarator { name, ty, .. } = self.declarator(specifier.ty)?;
                if fields.len() == MAX_FIELDS {
                    return Err(name.origin.error(format!("too many fields; the limit is {MAX_FIELDS}")));
                }
                fields.push(StructField { name: name.text, ty });
                if !self.cursor.eat(",") {
                    break;
                }
            }
            self.cursor.expect(";")?;
        }
        Ok(fields)
    }

    /// Reads an array's `[size]` or `[]` if one comes next, and returns whether it did.
    pub(super) fn array_size(&mut self) -> Parsed<bool> {
        let is_array = self.cursor.eat("[");
        if is_array && !self.cursor.eat("]") {
            self.assignment()?;
            self.cursor.expect("]")?;
        }
        Ok(is_array)
    }

    /// Reads a name that is being declared, and renames it if need be. Returns the name as the user wrote it.
    pub(super) fn new_name(&mut self) -> Parsed<Token> {
        let name = self.cursor.take(Kind::Word, "a name")?;
        self.rewrite(self.cursor.position - 1, glsl_name(&name.text));
        Ok(name)
    }

    /// Reads one declarator of a declaration whose specifier is `ty`. The caller brings the name into scope
    /// afterwards, so that `vec4 map = texture2D(map, at)` reads the outer `map`.
    pub(super) fn declarator(&mut self, mut ty: Type) -> Parsed<Declarator> {
        let start = self.cursor.position;
        let name = self.new_name()?;
        ty.is_array |= self.array_size()?;
        let mut initialiser = None;
        if self.cursor.eat("=") {
            let mut value = self.assignment()?;
            self.promote_for(&mut value, ty);
            initialiser = Some(value);
        }
        Ok(Declarator { name, start, ty, initialiser })
    }

    /// Reads a declaration of local variables, up to but not including the `;`.
    pub(super) fn local_declaration(&mut self) -> Parsed {
        let qualifiers = self.qualifiers()?;
        let specifier = self.specifier()?;
        let mut const_token = qualifiers.token_index("const");
        while self.cursor.peek(0) != ";" {
            let Declarator { name, ty, initialiser, .. } = self.declarator(specifier.ty)?;
            // Some drivers took `const` to mean read-only, and allowed any initialiser. There the word is dropped.
            if initialiser.is_some_and(|value| !value.is_constant)
                && let Some(index) = const_token.take()
            {
                self.rewrite(index, "");
            }
            let variable =
                Variable { ty, is_constant: const_token.is_some(), glsl_name: glsl_name(&name.text) };
            self.declare(&name.text, Symbol::Variable(variable));
            if !self.cursor.eat(",") {
                break;
            }
        }
        Ok(())
    }
}
