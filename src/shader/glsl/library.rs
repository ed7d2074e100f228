//! GLSL's own functions and reserved words, and how they have changed since version 1.20.
//!
//! Each list is one string of names, with a single space between two names.

use super::types::{Scalar, Shape, Type};

/// The functions that take only floats, and return the type of their widest argument.
const FLOAT_FUNCTIONS: &str = "acos acosh asin asinh atan atanh ceil cos cosh cross dFdx dFdy degrees exp exp2 \
    faceforward floor fract fwidth inversesqrt log log2 mix mod modf normalize pow radians reflect refract round \
    roundEven sin sinh smoothstep sqrt step tan tanh trunc";
/// The functions that return the type of their widest argument, and in which whole numbers stay whole.
const NUMBER_FUNCTIONS: &str = "abs clamp max min not sign inverse matrixCompMult";
/// The functions that take only floats, and return one float.
const MEASURES: &str = "determinant distance dot length";
/// The functions that return one `bool` for each component of their first argument.
const COMPARISONS: &str = "equal greaterThan greaterThanEqual isinf isnan lessThan lessThanEqual notEqual";
/// The texture lookups whose numbers are all floats.
const FLOAT_LOOKUPS: &str = "texture textureGrad textureLod textureProj textureProjGrad textureProjLod";
/// The texture lookups that take whole numbers too, as a texel's place or as an offset.
const INTEGER_LOOKUPS: &str = "texelFetch texelFetchOffset textureGradOffset textureLodOffset textureOffset \
    textureProjGradOffset textureProjLodOffset textureProjOffset";
/// The functions that fit none of the lists above.
const OTHER_FUNCTIONS: &str = "all any floatBitsToInt floatBitsToUint fma ftransform intBitsToFloat noise1 noise2 \
    noise3 noise4 outerProduct packHalf2x16 packSnorm2x16 packUnorm2x16 textureSize transpose uintBitsToFloat \
    unpackHalf2x16 unpackSnorm2x16 unpackUnorm2x16";
/// Keywords and reserved words of GLSL 3.30 or ES 3.00 that an older driver let pass as names.
const LATER_WORDS: &str = "active atomic_uint buffer case centroid coherent common default filter flat half highp \
    input invariant layout lowp mediump noperspective output packed partition patch precise precision readonly \
    resource restrict row_major sample shared smooth subroutine superp switch uint uvec2 uvec3 uvec4 volatile \
    writeonly image1D image2D image3D imageCube imageBuffer samplerBuffer";

/// The members of `OTHER_FUNCTIONS` that make a constant of constant arguments.
const OTHER_PURE_FUNCTIONS: &str = "all any outerProduct transpose";

fn has(list: &str, name: &str) -> bool {
    list.split(' ').any(|word| word == name)
}

fn any_has(lists: &[&str], name: &str) -> bool {
    lists.iter().any(|list| has(list, name))
}

/// The names of GLSL's functions today.
pub(super) fn functions<'a>() -> impl Iterator<Item = &'a str> {
    let lists = [
        FLOAT_FUNCTIONS,
        NUMBER_FUNCTIONS,
        MEASURES,
        COMPARISONS,
        FLOAT_LOOKUPS,
        INTEGER_LOOKUPS,
        OTHER_FUNCTIONS,
    ];
    lists.into_iter().flat_map(|list| list.split(' '))
}

/// Whether a name that the user declares would clash with a keyword or with one of GLSL's functions.
pub(super) fn is_taken(name: &str) -> bool {
    functions().any(|function| function == name) || has(LATER_WORDS, name) || modern_lookup(name).is_some()
}

/// Today's name for an old texture lookup, such as `textureLod` for `texture2DLod`. `None` for any other name.
pub(super) fn modern_lookup(name: &str) -> Option<String> {
    // GL_EXT_gpu_shader4 has `texelFetch2D` and `textureSize2D`, with the sampler's kind at the end.
    if let Some(modern @ ("texelFetch" | "textureSize")) = name.strip_suffix("2D") {
        return Some(modern.to_owned());
    }
    // The other old names consist of `texture` or `shadow`, the sampler's kind, a variant and perhaps a vendor.
    let rest = name.strip_prefix("texture").or(name.strip_prefix("shadow"))?;
    let kinds = ["1DArray", "2DArray", "2DRect", "1D", "2D", "3D", "Cube"];
    let rest = kinds.iter().find_map(|kind| rest.strip_prefix(kind))?;
    let vendors = ["ARB", "EXT", "_ATI"];
    let variant = vendors.iter().find_map(|vendor| rest.strip_suffix(vendor)).unwrap_or(rest);
    let modern = format!("texture{variant}");
    if is_lookup(&modern) { Some(modern) } else { None }
}

fn is_lookup(name: &str) -> bool {
    any_has(&[FLOAT_LOOKUPS, INTEGER_LOOKUPS], name)
}

/// Whether the function `name` makes a constant of constant arguments.
pub(super) fn is_pure(name: &str) -> bool {
    let is_derivative = name.starts_with("dFd") || name == "fwidth";
    !is_derivative
        && any_has(&[FLOAT_FUNCTIONS, NUMBER_FUNCTIONS, MEASURES, COMPARISONS, OTHER_PURE_FUNCTIONS], name)
}

/// Whether any whole numbers among the `arguments` of the function `name` have to become floats.
pub(super) fn wants_floats(name: &str, arguments: &[Type]) -> bool {
    let takes_only_floats = any_has(&[FLOAT_FUNCTIONS, MEASURES, FLOAT_LOOKUPS], name);
    let takes_matching_types = any_has(&[NUMBER_FUNCTIONS, COMPARISONS], name);
    takes_only_floats || (takes_matching_types && arguments.iter().any(|argument| argument.is_float()))
}

/// The type that GLSL's function `name` returns, given the types of its `arguments` after any promotion.
pub(super) fn result(name: &str, arguments: &[Type]) -> Type {
    let shapes: Vec<_> = arguments.iter().map(|argument| argument.shape).collect();
    match (name, shapes.as_slice()) {
        ("all" | "any", _) => Type::BOOL,
        ("textureSize", _) => Type::vector(Scalar::Int, 2),
        ("transpose", &[Shape::Matrix { columns, rows }]) => Type::matrix(rows, columns),
        ("outerProduct", &[Shape::Vector(_, rows), Shape::Vector(_, columns)]) => Type::matrix(columns, rows),
        _ if any_has(&[FLOAT_FUNCTIONS, NUMBER_FUNCTIONS], name) => widest(arguments),
        _ if has(MEASURES, name) => Type::floats(1),
        _ if is_lookup(name) => Type::floats(4),
        (_, &[Shape::Vector(_, size), ..]) if has(COMPARISONS, name) => Type::vector(Scalar::Bool, size),
        _ => Type::UNKNOWN,
    }
}

/// The first of the types with the most components. A matrix or an unknown type counts as wider than any vector.
fn widest(types: &[Type]) -> Type {
    let width = |ty: &Type| ty.as_vector().map_or(u8::MAX, |(_, size)| size);
    // `max_by_key` returns the last of equals, so the search runs backwards.
    types.iter().copied().rev().max_by_key(width).unwrap_or(Type::UNKNOWN)
}
