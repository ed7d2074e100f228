//! Translates GLSL 1.10 and later into what GLSL 330, 140 and ES 300 share.
//!
//! The parser builds no tree. It works out the type of each expression as it goes, and rewrites the
//! text of tokens that it has passed, so every token keeps its place in the user's file.

pub(super) mod built_ins;
mod call;
mod declaration;
mod expression;
mod global;
mod library;
mod statement;
mod types;

use std::collections::{BTreeMap, HashMap, HashSet};
use std::ops::Range;

use super::cursor::Cursor;
use super::limits::{MAX_NESTING, too_deep};
use super::stage::Stage;
use super::token::Token;
use crate::error::Diagnostic;
use crate::files::text::Origin;
use built_ins::{BuiltIn, Role};
use types::{Scalar, Shape, Type};

/// The prefix of every name that has to change, and of every name that the translation adds.
pub(super) const PREFIX: &str = "corrie_";

/// The name under which code outside any function counts, when noting which function uses which global.
const TOP_LEVEL: &str = "";

/// One translated stage, without the declarations and the `main` that go around it.
#[derive(Debug, Default)]
pub(super) struct Unit {
    pub tokens: Vec<Token>,
    /// Statements for the new `main` to run first. They give globals the first values that are not constant,
    /// since today's GLSL allows a global only a constant initialiser.
    pub deferred: Vec<Token>,
    pub globals: Vec<Global>,
    /// The built-in variables that the code names and that need a stand-in, by name.
    pub built_ins: BTreeMap<String, BuiltInUse>,
    /// How many elements of `gl_TexCoord` the code may touch.
    pub tex_coord_count: usize,
}

#[derive(Debug)]
pub(super) struct BuiltInUse {
    pub built_in: BuiltIn,
    /// Where the code first names the variable.
    pub origin: Origin,
}

/// A variable through which a stage meets the outside: a uniform, an attribute, a varying or an output.
#[derive(Debug)]
pub(super) struct Global {
    /// The name as the user wrote it.
    pub name: String,
    /// The name in the translation.
    pub glsl_name: String,
    pub storage: Storage,
    pub type_name: String,
    pub is_array: bool,
    pub origin: Origin,
    /// Whether `main` can reach code that names the variable.
    pub is_used: bool,
    /// The value of a uniform's initialiser.
    pub default: Option<[f32; 4]>,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) enum Storage {
    Uniform,
    Attribute,
    Varying,
    /// An output of the fragment stage, with its location.
    Output(u32),
}

impl Storage {
    /// Whether the value comes from outside the program.
    pub fn is_input(self) -> bool {
        matches!(self, Self::Uniform | Self::Attribute)
    }
}

impl Global {
    pub fn is_sampler(&self) -> bool {
        types::is_sampler(&self.type_name)
    }

    /// Whether the variable is the one kind of sampler to which a material can give a texture.
    pub fn is_single_sampler_2d(&self) -> bool {
        self.type_name == "sampler2D" && !self.is_array
    }

    /// The number of floats in a single `float`, `vec2`, `vec3` or `vec4`. `None` for any other type, which a
    /// material cannot set.
    pub fn components(&self) -> Option<usize> {
        match Type::named(&self.type_name)?.as_vector() {
            Some((Scalar::Float, size)) if !self.is_array => Some(size.into()),
            _ => None,
        }
    }
}

type Parsed<T = ()> = Result<T, Diagnostic>;

/// What a name in scope stands for.
#[derive(Clone)]
enum Symbol {
    Variable(Variable),
    /// A struct type, by its index in [`Parser::structs`].
    Struct(usize),
}

#[derive(Clone)]
struct Variable {
    ty: Type,
    is_constant: bool,
    /// The name in the translation.
    glsl_name: String,
}

struct StructField {
    name: String,
    ty: Type,
}

/// One overload of a function of the user's.
#[derive(Clone)]
struct Function {
    parameters: Vec<Parameter>,
    result: Type,
}

#[derive(Clone, Copy)]
struct Parameter {
    ty: Type,
    /// Whether the parameter is `out` or `inout`. Its argument must stay a variable, and so cannot be converted.
    is_written: bool,
}

/// The function whose body is being read.
struct CurrentFunction {
    name: String,
    result: Type,
}

/// An expression that has been read.
#[derive(Clone)]
struct Value {
    ty: Type,
    /// The indices of the expression's tokens.
    tokens: Range<usize>,
    is_constant: bool,
}

/// A recursive-descent parser. Each of the modules beside this file adds the methods for one part of the grammar.
struct Parser {
    cursor: Cursor,
    stage: Stage,
    /// Whether the code enables an extension, which may add functions that only the driver knows.
    has_extensions: bool,
    /// The names declared in each open scope, from the global scope inwards.
    scopes: Vec<HashMap<String, Symbol>>,
    /// The fields of each struct type.
    structs: Vec<Vec<StructField>>,
    /// The overloads of each of the user's functions.
    functions: HashMap<String, Vec<Function>>,
    /// `None` outside a function's body.
    current_function: Option<CurrentFunction>,
    /// For each function, and for [`TOP_LEVEL`], the globals and functions that its code names.
    uses: HashMap<String, HashSet<String>>,
    /// The number of levels of nesting around the next token.
    depth: usize,
    unit: Unit,
}

/// Translates the preprocessed `tokens` of one stage. `origin` is where the stage's code starts.
pub(super) fn translate(
    tokens: Vec<Token>,
    stage: Stage,
    origin: &Origin,
    has_extensions: bool,
) -> Result<Unit, Diagnostic> {
    let mut parser = Parser {
        cursor: Cursor::new(tokens, origin),
        stage,
        has_extensions,
        scopes: vec![HashMap::new()],
        structs: Vec::new(),
        functions: HashMap::new(),
        current_function: None,
        uses: HashMap::new(),
        depth: 0,
        unit: Unit::default(),
    };
    while !parser.cursor.is_done() {
        parser.global()?;
    }
    if !parser.functions.contains_key("main") {
        return Err(origin.error("this code has no function `main`"));
    }
    let reachable = reachable_names(&parser.uses);
    for global in &mut parser.unit.globals {
        global.is_used = reachable.contains(global.name.as_str());
    }
    Ok(Unit { tokens: parser.cursor.tokens, ..parser.unit })
}

/// The globals and functions that `main` or the initialiser of a global uses, directly or through calls.
fn reachable_names(uses: &HashMap<String, HashSet<String>>) -> HashSet<&str> {
    let mut reached = HashSet::from([TOP_LEVEL, "main"]);
    let mut unvisited = vec![TOP_LEVEL, "main"];
    while let Some(function) = unvisited.pop() {
        let Some(names) = uses.get(function) else { continue };
        for name in names {
            if reached.insert(name) {
                unvisited.push(name);
            }
        }
    }
    reached
}

/// What a name that the user declares is called in the translation. A name gets [`PREFIX`] if it would clash with
/// GLSL or with the code around the user's.
fn glsl_name(name: &str) -> String {
    // Every global of `glsl/chunk.glsl` has "Chunk" in its name.
    let clashes = name == "main"
        || name.contains("Chunk")
        || library::is_taken(name)
        || built_ins::engine_input(name).is_some();
    if clashes { format!("{PREFIX}{name}") } else { name.to_owned() }
}

impl Parser {
    /// What `name` stands for in the innermost scope that declares it.
    fn symbol(&self, name: &str) -> Option<&Symbol> {
        self.scopes.iter().rev().find_map(|scope| scope.get(name))
    }

    /// Adds `name` to the innermost scope.
    fn declare(&mut self, name: &str, symbol: Symbol) {
        if let Some(scope) = self.scopes.last_mut() {
            scope.insert(name.to_owned(), symbol);
        }
    }

    /// Records that the current function uses the global or function `name`.
    fn note_use(&mut self, name: &str) {
        let user = self.current_function.as_ref().map_or(TOP_LEVEL, |function| &function.name);
        self.uses.entry(user.to_owned()).or_default().insert(name.to_owned());
    }

    /// Records that the code names one of OpenGL's variables at `origin`. Returns the variable to use in its place.
    fn use_built_in(&mut self, built_in: BuiltIn, origin: &Origin) -> Variable {
        let type_named = |name| Type::named(name).unwrap_or(Type::UNKNOWN);
        if built_in.role == Role::Kept {
            return Variable {
                ty: type_named(built_in.type_name),
                is_constant: false,
                glsl_name: built_in.name,
            };
        }
        let shape = if let Role::State(fields) = built_in.role {
            let fields = fields
                .iter()
                .map(|field| StructField { name: field.name.to_owned(), ty: type_named(field.type_name) });
            Shape::Struct(self.add_struct(fields.collect()))
        } else {
            type_named(built_in.type_name).shape
        };
        let stand_in = Variable {
            ty: Type { shape, is_array: built_in.is_array },
            is_constant: built_in.role == Role::Constant,
            glsl_name: format!("{PREFIX}{}", built_in.name),
        };
        let name = built_in.name.clone();
        self.unit.built_ins.entry(name).or_insert(BuiltInUse { built_in, origin: origin.clone() });
        stand_in
    }

    /// Records a struct type, and returns its index in [`Self::structs`].
    fn add_struct(&mut self, fields: Vec<StructField>) -> usize {
        self.structs.push(fields);
        self.structs.len() - 1
    }

    /// Runs `read` one level of nesting down, and fails if that is too deep.
    fn nested<T>(&mut self, read: impl FnOnce(&mut Self) -> Parsed<T>) -> Parsed<T> {
        if self.depth >= MAX_NESTING {
            return Err(too_deep(self.cursor.origin()));
        }
        self.depth += 1;
        let result = read(self)?;
        self.depth -= 1;
        Ok(result)
    }

    /// Runs `read` in a new scope.
    fn scoped(&mut self, read: impl FnOnce(&mut Self) -> Parsed) -> Parsed {
        self.scopes.push(HashMap::new());
        self.nested(read)?;
        self.scopes.pop();
        Ok(())
    }

    /// Replaces the text of the token at `index`.
    fn rewrite(&mut self, index: usize, text: impl Into<String>) {
        self.cursor.tokens[index].text = text.into();
    }

    /// Removes tokens from the output by emptying their text, so that the indices of all tokens stay valid.
    fn erase(&mut self, tokens: Range<usize>) {
        for token in &mut self.cursor.tokens[tokens] {
            token.text.clear();
        }
    }

    /// Removes the token that has just been read from the output.
    fn erase_previous(&mut self) {
        self.rewrite(self.cursor.position - 1, "");
    }

    /// The text of some tokens as rewritten so far, with no spaces between them.
    fn text_of(&self, tokens: Range<usize>) -> String {
        self.cursor.tokens[tokens].iter().map(|token| token.text.as_str()).collect()
    }

    /// Makes the tokens the argument of a call to `constructor`.
    fn wrap(&mut self, tokens: &Range<usize>, constructor: &str) {
        self.cursor.tokens[tokens.start].text.insert_str(0, &format!("{constructor}("));
        self.cursor.tokens[tokens.end - 1].text.push(')');
    }

    /// Spells out the conversion of whole numbers to floats, which OpenGL ES never makes by itself. A value of any
    /// other type is left alone.
    fn promote(&mut self, value: &mut Value) {
        if let Some((scalar, size)) = value.ty.promoted().and_then(Type::as_vector) {
            self.wrap(&value.tokens, &Type::constructor(scalar, size));
            value.ty = Type::vector(scalar, size);
        }
    }

    /// Promotes `value` if the `wanted` type is made of floats.
    fn promote_for(&mut self, value: &mut Value, wanted: Type) {
        if wanted.is_float() {
            self.promote(value);
        }
    }
}
