//! The variables that a shader finds ready: the inputs that Horde3D's engine fed, and OpenGL's built-in variables.
//! Core OpenGL has dropped most of its built-in variables, so each of those gets a stand-in.

use super::Storage;
use crate::shader::stage::Stage;

/// An attribute or a uniform that the renderer feeds.
#[derive(Debug, Clone, Copy)]
pub(in crate::shader) struct EngineInput {
    pub storage: Storage,
    pub type_name: &'static str,
    pub name: &'static str,
}

/// Everything that the renderer feeds to a user's shader.
pub(in crate::shader) const ENGINE_INPUTS: [EngineInput; 13] = [
    EngineInput { storage: Storage::Attribute, type_name: "vec3", name: "vertPos" },
    EngineInput { storage: Storage::Attribute, type_name: "float", name: "terHeight" },
    EngineInput { storage: Storage::Uniform, type_name: "vec4", name: "terBlockParams" },
    EngineInput { storage: Storage::Uniform, type_name: "mat4", name: "worldMat" },
    EngineInput { storage: Storage::Uniform, type_name: "mat3", name: "worldNormalMat" },
    EngineInput { storage: Storage::Uniform, type_name: "mat4", name: "viewMat" },
    EngineInput { storage: Storage::Uniform, type_name: "mat4", name: "viewMatInv" },
    EngineInput { storage: Storage::Uniform, type_name: "mat4", name: "projMat" },
    EngineInput { storage: Storage::Uniform, type_name: "mat4", name: "viewProjMat" },
    EngineInput { storage: Storage::Uniform, type_name: "mat4", name: "viewProjMatInv" },
    EngineInput { storage: Storage::Uniform, type_name: "vec3", name: "viewerPos" },
    EngineInput { storage: Storage::Uniform, type_name: "vec2", name: "frameBufSize" },
    EngineInput { storage: Storage::Uniform, type_name: "vec4", name: "corrieClipPlane" },
];

pub(in crate::shader) fn engine_input(name: &str) -> Option<&'static EngineInput> {
    ENGINE_INPUTS.iter().find(|input| input.name == name)
}

/// The length of every built-in array, and the value of limits such as `gl_MaxLights`.
pub(in crate::shader) const ARRAY_LENGTH: usize = 8;

/// One of OpenGL's built-in variables.
#[derive(Debug, Clone)]
pub(in crate::shader) struct BuiltIn {
    /// The name, with its `gl_`. Both ends of a varying have the name that the vertex stage uses.
    pub name: String,
    /// Empty for [`Role::State`], whose struct type is declared along with the variable.
    pub type_name: &'static str,
    pub is_array: bool,
    pub role: Role,
}

/// What a built-in variable becomes in the translation.
#[derive(Debug, Clone, PartialEq)]
pub(in crate::shader) enum Role {
    /// The variable is still part of GLSL, and needs no stand-in.
    Kept,
    /// A constant with the value [`ARRAY_LENGTH`].
    Constant,
    Varying,
    /// A plain variable that starts with the value of this GLSL expression. In an array, `corrie_i` is the index.
    Value(String),
    /// A struct of OpenGL's fixed pipeline, with these fields.
    State(&'static [Field]),
}

/// A field of a struct of OpenGL's fixed pipeline.
#[derive(Debug, PartialEq)]
pub(in crate::shader) struct Field {
    pub type_name: &'static str,
    pub name: &'static str,
    /// A GLSL expression for the value in the state tables of the OpenGL 2.1 specification.
    pub initial_value: &'static str,
}

/// Opaque black, in GLSL.
const BLACK: &str = "vec4(0.0, 0.0, 0.0, 1.0)";
/// OpenGL's initial ambient colour, in GLSL.
const DARK_GREY: &str = "vec4(0.2, 0.2, 0.2, 1.0)";
/// White for light 0 and black for the other lights, in GLSL.
const WHITE_FOR_FIRST_LIGHT: &str = "vec4(vec3(corrie_i == 0), 1.0)";

/// The fields of `gl_Fog`.
const FOG: &[Field] = &[
    Field { type_name: "vec4", name: "color", initial_value: "vec4(0.0)" },
    Field { type_name: "float", name: "density", initial_value: "1.0" },
    Field { type_name: "float", name: "start", initial_value: "0.0" },
    Field { type_name: "float", name: "end", initial_value: "1.0" },
    Field { type_name: "float", name: "scale", initial_value: "1.0" },
];
/// The fields of each `gl_LightSource`.
const LIGHT: &[Field] = &[
    Field { type_name: "vec4", name: "ambient", initial_value: BLACK },
    Field { type_name: "vec4", name: "diffuse", initial_value: WHITE_FOR_FIRST_LIGHT },
    Field { type_name: "vec4", name: "specular", initial_value: WHITE_FOR_FIRST_LIGHT },
    Field { type_name: "vec4", name: "position", initial_value: "vec4(0.0, 0.0, 1.0, 0.0)" },
    Field { type_name: "vec4", name: "halfVector", initial_value: "vec4(0.0, 0.0, 1.0, 0.0)" },
    Field { type_name: "vec3", name: "spotDirection", initial_value: "vec3(0.0, 0.0, -1.0)" },
    Field { type_name: "float", name: "spotExponent", initial_value: "0.0" },
    Field { type_name: "float", name: "spotCutoff", initial_value: "180.0" },
    Field { type_name: "float", name: "spotCosCutoff", initial_value: "-1.0" },
    Field { type_name: "float", name: "constantAttenuation", initial_value: "1.0" },
    Field { type_name: "float", name: "linearAttenuation", initial_value: "0.0" },
    Field { type_name: "float", name: "quadraticAttenuation", initial_value: "0.0" },
];
/// The fields of `gl_LightModel`.
const LIGHT_MODEL: &[Field] = &[Field { type_name: "vec4", name: "ambient", initial_value: DARK_GREY }];
/// The fields of `gl_FrontMaterial` and `gl_BackMaterial`.
const MATERIAL: &[Field] = &[
    Field { type_name: "vec4", name: "emission", initial_value: BLACK },
    Field { type_name: "vec4", name: "ambient", initial_value: DARK_GREY },
    Field { type_name: "vec4", name: "diffuse", initial_value: "vec4(0.8, 0.8, 0.8, 1.0)" },
    Field { type_name: "vec4", name: "specular", initial_value: BLACK },
    Field { type_name: "float", name: "shininess", initial_value: "0.0" },
];

/// The built-in variable that `name` means in this `stage`, if any.
pub(in crate::shader) fn find(name: &str, stage: Stage) -> Option<BuiltIn> {
    use Stage::{Fragment, Vertex};
    let short_name = name.strip_prefix("gl_")?;
    let is_array = matches!(short_name, "TexCoord" | "FragData" | "LightSource")
        || short_name.starts_with("TextureMatrix");
    let built_in = |type_name, role| BuiltIn { name: name.to_owned(), type_name, is_array, role };
    let variable = |type_name, value: &str| built_in(type_name, Role::Value(value.to_owned()));
    let state = |fields| built_in("", Role::State(fields));
    Some(match (short_name, stage) {
        ("Position", Vertex) | ("FragCoord", Fragment) => built_in("vec4", Role::Kept),
        ("PointSize", Vertex) | ("FragDepth", Fragment) => built_in("float", Role::Kept),
        ("VertexID" | "InstanceID", Vertex) => built_in("int", Role::Kept),
        ("MaxLights" | "MaxTextureCoords" | "MaxTextureUnits" | "MaxClipPlanes", _) => {
            built_in("int", Role::Constant)
        }
        ("Color", Fragment) => find("gl_FrontColor", Vertex)?,
        ("SecondaryColor", Fragment) => find("gl_FrontSecondaryColor", Vertex)?,
        ("FrontColor" | "FrontSecondaryColor", Vertex) | ("TexCoord", _) => built_in("vec4", Role::Varying),
        ("FogFragCoord", _) => built_in("float", Role::Varying),
        ("Vertex", Vertex) => variable("vec4", "vec4(vertPos.xyz, 1.0)"),
        ("Normal", Vertex) => variable("vec3", "vec3(0.0, 0.0, 1.0)"),
        ("Color", Vertex) => variable("vec4", "vec4(1.0)"),
        ("FogCoord", Vertex) => variable("float", "0.0"),
        ("SecondaryColor" | "BackColor" | "BackSecondaryColor" | "ClipVertex", Vertex)
        | ("FragColor" | "FragData", Fragment) => variable("vec4", BLACK),
        (_, Vertex) if short_name.starts_with("MultiTexCoord") => variable("vec4", BLACK),
        ("NormalMatrix", _) => variable("mat3", "transpose(mat3(viewMatInv))"),
        ("NormalScale", _) => variable("float", "1.0"),
        ("Fog", _) => state(FOG),
        ("LightSource", _) => state(LIGHT),
        ("LightModel", _) => state(LIGHT_MODEL),
        ("FrontMaterial" | "BackMaterial", _) => state(MATERIAL),
        _ => variable("mat4", &matrix_expression(short_name)?),
    })
}

/// A GLSL expression for one of OpenGL's old matrices, whose name without `gl_` is like `ModelViewMatrixInverse`.
///
/// Horde3D loaded only the camera into OpenGL's matrices, and gave the node's transform as `worldMat`.
fn matrix_expression(short_name: &str) -> Option<String> {
    let (subject, form) = short_name.split_once("Matrix")?;
    let is_inverse = form.starts_with("Inverse");
    let matrix = match subject {
        "ModelView" if is_inverse => "viewMatInv",
        "ModelView" => "viewMat",
        "Projection" if is_inverse => "viewMat * viewProjMatInv",
        "Projection" => "projMat",
        "ModelViewProjection" if is_inverse => "viewProjMatInv",
        "ModelViewProjection" => "viewProjMat",
        "Texture" => "mat4(1.0)",
        _ => return None,
    };
    match form {
        "" | "Inverse" => Some(matrix.to_owned()),
        "Transpose" | "InverseTranspose" => Some(format!("transpose({matrix})")),
        _ => None,
    }
}
