//! As much of GLSL's types as it takes to see where old code needs a conversion.

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) enum Scalar {
    Bool,
    Int,
    Uint,
    Float,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) enum Shape {
    /// A type that the parser does not track. Nothing is rewritten around such a value; the driver judges it.
    Unknown,
    /// A vector with this many components. A scalar counts as a vector of one.
    Vector(Scalar, u8),
    Matrix {
        columns: u8,
        rows: u8,
    },
    /// A struct, by its index in the parser's list of structs.
    Struct(usize),
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) struct Type {
    pub shape: Shape,
    pub is_array: bool,
}

impl Scalar {
    const ALL: [Self; 4] = [Self::Float, Self::Int, Self::Uint, Self::Bool];

    fn name(self) -> &'static str {
        match self {
            Self::Float => "float",
            Self::Int => "int",
            Self::Uint => "uint",
            Self::Bool => "bool",
        }
    }

    /// The name of a vector of this scalar, without the digit for its size.
    fn vector_prefix(self) -> &'static str {
        match self {
            Self::Float => "vec",
            Self::Int => "ivec",
            Self::Uint => "uvec",
            Self::Bool => "bvec",
        }
    }
}

/// Whether `type_name` names a sampler of any kind, such as `sampler2D` or `isamplerCube`.
pub(super) fn is_sampler(type_name: &str) -> bool {
    let Some(kind) = type_name.trim_start_matches(['i', 'u']).strip_prefix("sampler") else { return false };
    ["1D", "2D", "3D", "Cube", "Buffer"].iter().any(|start| kind.starts_with(start))
}

/// The size that ends the name of a vector or matrix type.
fn parse_size(digit: &str) -> Option<u8> {
    match digit {
        "2" => Some(2),
        "3" => Some(3),
        "4" => Some(4),
        _ => None,
    }
}

impl Type {
    pub const UNKNOWN: Self = Self::of(Shape::Unknown);
    pub const BOOL: Self = Self::vector(Scalar::Bool, 1);
    pub const INT: Self = Self::vector(Scalar::Int, 1);

    /// A single value of this shape, and not an array.
    pub const fn of(shape: Shape) -> Self {
        Self { shape, is_array: false }
    }

    pub const fn vector(scalar: Scalar, size: u8) -> Self {
        Self::of(Shape::Vector(scalar, size))
    }

    pub const fn floats(size: u8) -> Self {
        Self::vector(Scalar::Float, size)
    }

    pub const fn matrix(columns: u8, rows: u8) -> Self {
        Self::of(Shape::Matrix { columns, rows })
    }

    /// The built-in type of GLSL that has this name. `void` and samplers count as [`Self::UNKNOWN`].
    pub fn named(name: &str) -> Option<Self> {
        if let Some(sizes) = name.strip_prefix("mat") {
            let (columns, rows) = sizes.split_once('x').unwrap_or((sizes, sizes));
            return Some(Self::matrix(parse_size(columns)?, parse_size(rows)?));
        }
        for scalar in Scalar::ALL {
            if name == scalar.name() {
                return Some(Self::vector(scalar, 1));
            }
            if let Some(size) = name.strip_prefix(scalar.vector_prefix()).and_then(parse_size) {
                return Some(Self::vector(scalar, size));
            }
        }
        if name == "void" || is_sampler(name) { Some(Self::UNKNOWN) } else { None }
    }

    /// The name of a scalar or vector type, such as `float` or `ivec3`.
    pub fn constructor(scalar: Scalar, size: u8) -> String {
        if size == 1 { scalar.name().to_owned() } else { format!("{}{size}", scalar.vector_prefix()) }
    }

    /// The type and number of the components of a single scalar or vector.
    pub fn as_vector(self) -> Option<(Scalar, u8)> {
        match self {
            Self { shape: Shape::Vector(scalar, size), is_array: false } => Some((scalar, size)),
            _ => None,
        }
    }

    /// Whether this is a single float, vector of floats or matrix.
    pub fn is_float(self) -> bool {
        !self.is_array && matches!(self.shape, Shape::Vector(Scalar::Float, _) | Shape::Matrix { .. })
    }

    /// What a whole number, or a vector of whole numbers, turns into where floats are wanted. `None` for any other
    /// type.
    pub fn promoted(self) -> Option<Self> {
        match self.as_vector()? {
            (Scalar::Int | Scalar::Uint, size) => Some(Self::floats(size)),
            _ => None,
        }
    }

    /// The type of `value[index]`.
    pub fn element(self) -> Self {
        match self.shape {
            shape if self.is_array => Self::of(shape),
            Shape::Vector(scalar, _) => Self::vector(scalar, 1),
            Shape::Matrix { rows, .. } => Self::floats(rows),
            _ => Self::UNKNOWN,
        }
    }

    /// The type of `self operator right`, after any promotion.
    pub fn combined(self, operator: &str, right: Self) -> Self {
        use Shape::{Matrix, Unknown, Vector};
        match (self.shape, operator, right.shape) {
            (_, "||" | "^^" | "&&" | "==" | "!=" | "<" | ">" | "<=" | ">=", _) => Self::BOOL,
            (Unknown, ..) | (.., Unknown) => Self::UNKNOWN,
            (Matrix { rows, .. }, "*", Matrix { columns, .. }) => Self::matrix(columns, rows),
            (Matrix { rows, .. }, "*", Vector(_, 2..)) => Self::floats(rows),
            (Vector(_, 2..), "*", Matrix { columns, .. }) => Self::floats(columns),
            // A scalar takes on the shape of the other operand.
            (Vector(_, 1), ..) => right,
            _ => self,
        }
    }
}
