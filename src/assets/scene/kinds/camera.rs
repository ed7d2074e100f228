//! `<Camera>`: a scene's first view or a stop of its flight, with Horde3D's two ways to give the field of view.

use std::sync::Arc;

use nalgebra::{Matrix4, Point3, Vector3};

use crate::assets::scene::attribute::{
    ABOVE_ZERO, AttributeDeclaration, NumberRule, attribute, unused_feature, unused_tuning,
};
use crate::assets::scene::builder::{PlacedNode, SceneBuilder};
use crate::assets::scene::kind::{NodeKind, Role, Stage};
use crate::assets::scene::unused;
use crate::files::report::Report;
use crate::files::xml::Element;
use crate::{Camera, Error, Severity};

pub(crate) static KIND: NodeKind = NodeKind {
    name: "Camera",
    meaning: "The view with which the scene opens. Unless it is turned, the camera looks north, along its \
              negative z axis. Of several cameras, the first opens the scene, and `corrie render --frames` \
              [flies through them all](command-line.md#flights).",
    role: Role::WithoutMaterial(add),
    stage: Stage::Immediate,
    own_attributes: &[
        FOV,
        NEAR_PLANE,
        FAR_PLANE,
        attribute(
            "topPlane",
            "",
            "Horde3D's way to give `fov`: how far the view reaches above its middle, at the distance `nearPlane`.",
        ),
        attribute(
            "bottomPlane",
            "",
            "The lower edge of the view, measured as `topPlane` is. Without it, the view is symmetrical.",
        ),
        attribute(
            "leftPlane",
            "",
            "Shifts an orthographic view sideways: its middle lies halfway between this and `rightPlane`. The \
             picture's shape sets the view's width.",
        ),
        attribute("rightPlane", "", "Shifts an orthographic view sideways, together with `leftPlane`."),
        attribute(
            "orthographic",
            "false",
            "`true` draws without perspective, as a map does. `topPlane` and `bottomPlane` then give the view's \
             edges in world units.",
        ),
        unused_feature("pipeline", "there are no pipeline files"),
        unused_feature("outputTex", "the program chooses the target"),
        unused_tuning("outputBufferIndex", "the program chooses the target"),
        unused_tuning("occlusionCulling", "what hills hide is always left out"),
    ],
    check_element,
    ..NodeKind::BASE
};

const FOV: AttributeDeclaration = attribute(
    "fov",
    "45",
    "How much the view takes in from top to bottom, in degrees. Lower values zoom in.",
);
const NEAR_PLANE: AttributeDeclaration = attribute(
    "nearPlane",
    "",
    "The distance at which `topPlane` and `bottomPlane` are measured. It clips nothing, since the clipping \
     planes are fitted to each frame.",
);
const FAR_PLANE: AttributeDeclaration = unused_feature("farPlane", PLANES_ARE_FITTED);

/// Why the near and far planes of a file clip nothing.
const PLANES_ARE_FITTED: &str = "the planes are fitted to each frame";
/// Horde3D's default `nearPlane`, in world units.
const HORDE3D_NEAR_PLANE: f64 = 0.1;
/// What `fov` may be, in degrees.
const FOV_RULE: NumberRule =
    NumberRule { wording: "between 0 and 180", holds: |fov| fov > 0.0 && fov < 180.0 };

#[derive(Debug, Clone, PartialEq)]
pub(crate) struct CameraNode {
    pub name: Option<String>,
    /// The camera looks along its negative z axis.
    pub transform: Matrix4<f64>,
    /// The vertical field of view, in degrees.
    pub fov: f64,
    /// The height of an orthographic camera's view, before the transform's scale. `None` means perspective.
    pub orthographic_height: Option<f64>,
}

impl CameraNode {
    pub fn camera(&self) -> Camera {
        let eye = self.transform.transform_point(&Point3::origin());
        let ahead = self.transform.transform_point(&Point3::new(0.0, 0.0, -1.0));
        let up = self.transform.transform_vector(&Vector3::y());
        let camera = Camera::look_at(eye, ahead).with_up(up).with_fov(self.fov);
        match self.orthographic_height {
            Some(height) => camera.with_orthographic(height * up.norm()),
            None => camera,
        }
    }
}

/// The upper and lower edge of a view, measured from the camera's axis.
#[derive(Clone, Copy)]
struct VerticalEdges {
    top: f64,
    bottom: f64,
}

impl VerticalEdges {
    /// An edge that is not written mirrors the other edge.
    fn read(element: &Element, report: &mut Report) -> Option<Self> {
        let top = element.number("topPlane", report);
        let bottom = element.number("bottomPlane", report);
        let top = top.or(bottom.map(|bottom| -bottom))?;
        Some(Self { top, bottom: bottom.unwrap_or(-top) })
    }
}

fn add(node: PlacedNode, builder: &mut SceneBuilder) {
    if builder.scene.camera.is_none() {
        builder.scene.camera = Some(read(&node, builder.report));
        return;
    }
    // Only a flight needs the later cameras, so a mistake in one does not keep the scene from opening.
    let mut own_report = Report::default();
    let camera = read(&node, &mut own_report);
    match own_report.finish() {
        Ok(findings) => {
            findings.into_iter().for_each(|finding| builder.report.add(finding));
            Arc::make_mut(&mut builder.scene.waypoints).push(camera);
        }
        Err(Error::Input(findings)) => {
            for mistake in findings.iter().filter(|finding| finding.severity() == Severity::Error) {
                let message = format!("a flight leaves this camera out: {}", mistake.message());
                builder.report.warning(&node.element.origin, message);
            }
        }
        Err(other) => builder.report.warning(&node.element.origin, other.to_string()),
    }
}

fn read(node: &PlacedNode, report: &mut Report) -> CameraNode {
    let element = &node.element;
    let near = NEAR_PLANE.number(element, ABOVE_ZERO, report);
    let far = FAR_PLANE.number(element, ABOVE_ZERO, report);
    if near.zip(far).is_some_and(|(near, far)| near >= far) {
        report.error(&element.origin, "nearPlane must be less than farPlane");
    }
    let fov = FOV.number(element, FOV_RULE, report).unwrap_or_default();
    let mut camera =
        CameraNode { name: node.name(), transform: node.transform, fov, orthographic_height: None };

    let edges = VerticalEdges::read(element, report);
    if element.boolean("orthographic", report) == Some(true) {
        make_orthographic(&mut camera, edges, element, report);
    } else if let Some(VerticalEdges { top, bottom }) = edges
        && element.attribute(FOV.name).is_none()
    {
        if top <= bottom {
            report.error(&element.origin, "topPlane must be above bottomPlane");
        }
        let degrees_above_axis = |height: f64| height.atan2(near.unwrap_or(HORDE3D_NEAR_PLANE)).to_degrees();
        camera.fov = degrees_above_axis(top) - degrees_above_axis(bottom);
    }
    camera
}

/// Gives the camera the height of its view, and moves it to the view's middle.
fn make_orthographic(
    camera: &mut CameraNode,
    edges: Option<VerticalEdges>,
    element: &Element,
    report: &mut Report,
) {
    let Some(VerticalEdges { top, bottom }) = edges.filter(|edges| edges.top > edges.bottom) else {
        let message = "an orthographic camera with no topPlane above its bottomPlane is drawn in perspective";
        let help =
            r#"give the height of its picture in world units, as in topPlane="500" bottomPlane="-500""#;
        report.warning_with_help(&element.origin, message, help);
        return;
    };
    let left = element.number("leftPlane", report);
    let right = element.number("rightPlane", report);
    let sum_of_sides = left.zip(right).map_or(0.0, |(left, right)| left + right);
    let middle = Vector3::new(sum_of_sides, top + bottom, 0.0) / 2.0;
    camera.transform *= Matrix4::new_translation(&middle);
    camera.orthographic_height = Some(top - bottom);
}

/// Warns of the attributes that have no effect beside the camera's others.
fn check_element(element: &Element, report: &mut Report) {
    let has = |name: &str| element.filled(name).is_some();
    let has_edges = has("topPlane") || has("bottomPlane");
    let is_orthographic = has_edges && element.boolean("orthographic", report) == Some(true);

    if is_orthographic {
        unused::warn_of_attribute(element, "fov", "the camera is orthographic", report);
    } else {
        unused::warn_of_transform(element, &["sx", "sy", "sz"], "a view in perspective has no size", report);
        if has("fov") {
            for name in ["topPlane", "bottomPlane"] {
                unused::warn_of_attribute(element, name, "`fov` sets the view's height", report);
            }
        }
    }
    if is_orthographic || has("fov") || !has_edges {
        unused::warn_of_attribute(element, "nearPlane", PLANES_ARE_FITTED, report);
    }

    let has_one_side = has("leftPlane") != has("rightPlane");
    let is_off_centre =
        unused::value_or_neutral(element, "leftPlane") != -unused::value_or_neutral(element, "rightPlane");
    if has_one_side || (is_off_centre && !is_orthographic) {
        let reason = "only both together move a view, and only an orthographic one";
        for name in ["leftPlane", "rightPlane"] {
            unused::warn_of_attribute(element, name, reason, report);
        }
    } else if !is_orthographic && let Some(left) = element.filled("leftPlane") {
        let message =
            "`leftPlane` and `rightPlane` have no effect: the picture's shape sets the view's width";
        report.note(&left.origin, message);
    }
}
