//! The first view of some land. The camera looks from the south, unless the land's near side would hide the rest.

use std::collections::BTreeMap;

use nalgebra::{Point3, Rotation3, Vector3};

use super::land::Land;
use super::writer::tidy;

/// The direction of a camera within land that goes on to the horizon.
const WITHIN_LAND: Direction = Direction { pitch: 21.0, bearing: 20.0 };
/// A camera within land stands at least this many of the land's widths from the middle.
const RANGE_IN_WIDTHS: f64 = 0.62;
/// A camera within land stands at least this many times the peak's height from the middle.
const RANGE_IN_PEAKS: f64 = 3.5;
/// A camera within land is this many times as high as one that aims at the middle. A higher camera looks further past
/// the middle, and shows more of the far side.
const LIFT: f64 = 1.15;

/// The bearing of a camera that sees a whole map, in degrees east of north.
const MAP_BEARING: f64 = 12.0;
/// The least pitch of a camera that sees a whole map, in degrees down.
const MAP_PITCH: f64 = 30.0;
/// The least pitch for a flat map, in degrees down. A flat map has no skyline to show, so it is seen from higher up.
const FLAT_MAP_PITCH: f64 = 42.0;
/// The greatest pitch for any map, in degrees down.
const STEEPEST_MAP_PITCH: f64 = 56.0;
/// A map is flat if its relief is less than this share of its width.
const FLAT_RELIEF: f64 = 0.06;
/// The pitch is raised until, on screen, the map's near cut side is no taller than this share of its land.
const MOST_SIDE_SHARE: f64 = 0.2;
/// If the dry land spans less than this share of the map, the sea is not framed, since the land would be lost in it.
const SMALL_ISLAND: f64 = 0.5;
/// The tangents of half the default field of view, along x and y of a 16:9 picture, less a margin.
const FRAME_TANGENTS: [f64; 2] = [0.70, 0.37];
/// How many times the map is moved towards the middle of the picture.
const CENTRING_STEPS: usize = 6;
/// The least distance between the camera and a map, as a share of the map's width.
const CLEARANCE: f64 = 0.01;

/// Where a camera looks.
#[derive(Clone, Copy)]
struct Direction {
    /// Degrees below the horizon.
    pitch: f64,
    /// Degrees east of north.
    bearing: f64,
}

/// The `<Camera>` element for land that goes on to the horizon.
pub(super) fn within(land: &Land) -> String {
    let pitch = WITHIN_LAND.pitch.to_radians();
    let bearing = WITHIN_LAND.bearing.to_radians();
    let [width, _, depth] = land.size;
    let median_height = land.height(0.5);
    let top = land.height(1.0);
    let range = (land.width() * RANGE_IN_WIDTHS).max((top - median_height) * RANGE_IN_PEAKS);
    let x = width / 2.0 - range * bearing.sin();
    let y = (median_height + range * pitch.tan() * LIFT).max(top);
    let z = depth / 2.0 + range * bearing.cos();
    camera_node(Point3::new(x, y, z), WITHIN_LAND)
}

/// The `<Camera>` element for a map that stands alone. The camera is as near as it can be with the whole map in the
/// picture. `is_real` tells whether the map is of a real place.
pub(super) fn around(land: &Land, is_real: bool) -> String {
    let direction = map_direction(land, is_real);
    let to_world = Rotation3::from_axis_angle(&Vector3::y_axis(), -direction.bearing.to_radians())
        * Rotation3::from_axis_angle(&Vector3::x_axis(), -direction.pitch.to_radians());
    // Along the camera's own axes, x is right, y is up, and the camera looks towards -z.
    let points: Vec<_> = points_to_frame(land).iter().map(|point| to_world.inverse() * point).collect();
    let nearest_z = greatest(points.iter().map(|point| point.z));
    let clearance = land.width() * CLEARANCE;

    let across = tight_fit(&points, 0);
    let up = tight_fit(&points, 1);
    let mut eye = Point3::new(across.offset, up.offset, across.z.max(up.z).max(nearest_z + clearance));
    // The eye has backed off for the tighter axis, which leaves room to spare along the other axis. Centring the
    // map shares that room evenly between the two sides.
    for _ in 0..CENTRING_STEPS {
        for axis in [0, 1] {
            let on_screen = || points.iter().map(|point| (point[axis] - eye[axis]) / (eye.z - point.z));
            let middle = (least(on_screen()) + greatest(on_screen())) / 2.0;
            eye[axis] += middle * (eye.z - nearest_z);
        }
    }
    let mut eye = to_world * eye;
    eye.y = eye.y.max(land.height(1.0) + clearance);
    camera_node(eye, direction)
}

/// Where the eye is when two opposite sides of its frustum both touch the land.
struct TightFit {
    /// The eye's coordinate along the axis that runs between the two sides.
    offset: f64,
    z: f64,
}

/// Pushes the frustum's two sides along `axis` in until each touches `points`. The sides then meet at the eye.
fn tight_fit(points: &[Point3<f64>], axis: usize) -> TightFit {
    let tangent = FRAME_TANGENTS[axis];
    let positive_side = greatest(points.iter().map(|point| point[axis] + tangent * point.z));
    let negative_side = greatest(points.iter().map(|point| -point[axis] + tangent * point.z));
    TightFit {
        offset: (positive_side - negative_side) / 2.0,
        z: (positive_side + negative_side) / 2.0 / tangent,
    }
}

/// The direction from which a whole map is seen. A real place always has north at the back.
fn map_direction(land: &Land, is_real: bool) -> Direction {
    let LeastPitches { from_south, from_north } = least_pitches(land);
    let is_better_from_north = from_south > STEEPEST_MAP_PITCH && from_north < from_south;
    let mut direction = if is_better_from_north && !is_real {
        Direction { pitch: from_north, bearing: MAP_BEARING + 180.0 }
    } else {
        Direction { pitch: from_south, bearing: MAP_BEARING }
    };
    let is_flat = land.height(1.0) - land.height(0.0) < land.width() * FLAT_RELIEF;
    let lowest_pitch = if is_flat { FLAT_MAP_PITCH } else { MAP_PITCH };
    direction.pitch = direction.pitch.clamp(lowest_pitch, STEEPEST_MAP_PITCH);
    direction
}

/// The least pitches, in whole degrees, at which a map's near side stays within `MOST_SIDE_SHARE`.
struct LeastPitches {
    from_south: f64,
    from_north: f64,
}

/// The northernmost and the southernmost dry point at one x.
struct ColumnEnds {
    north: Point3<f64>,
    south: Point3<f64>,
}

fn least_pitches(land: &Land) -> LeastPitches {
    let mut columns = BTreeMap::new();
    for &point in &land.points {
        // The points come row by row from the north, so a column's first is its northern end.
        let ends = columns.entry(point.x.to_bits()).or_insert(ColumnEnds { north: point, south: point });
        ends.south = point;
    }
    // The heights of the two cut sides, and the distance between the sides, each summed over all columns.
    let mut north_side = 0.0;
    let mut south_side = 0.0;
    let mut depth = 0.0;
    let floor = visible_floor(land);
    for ColumnEnds { north, south } in columns.into_values() {
        north_side += north.y - floor;
        south_side += south.y - floor;
        depth += south.z - north.z;
    }
    // On screen, the near side is `near * cos(pitch)` tall, and the land is
    // `depth * sin(pitch) + (far - near) * cos(pitch)` tall. This is the pitch at which their ratio is at its limit.
    let pitch = |near: f64, far: f64| (near / MOST_SIDE_SHARE + near - far).atan2(depth).to_degrees().round();
    LeastPitches { from_south: pitch(south_side, north_side), from_north: pitch(north_side, south_side) }
}

/// The points that a picture of the whole map has to hold.
fn points_to_frame(land: &Land) -> Vec<Point3<f64>> {
    let floor = visible_floor(land);
    let mut points = Vec::new();
    for point in &land.points {
        points.push(*point);
        points.push(Point3::new(point.x, floor, point.z));
    }
    let dry_share = |axis: usize| {
        let coordinates = || land.points.iter().map(|point| point[axis]);
        (greatest(coordinates()) - least(coordinates())) / land.size[axis]
    };
    if dry_share(0).max(dry_share(2)) >= SMALL_ISLAND {
        points.extend(&land.sea_points);
    }
    points
}

/// The world height down to which a map's cut sides are counted.
fn visible_floor(land: &Land) -> f64 {
    land.sea_level.unwrap_or(land.deepest)
}

fn least(values: impl Iterator<Item = f64>) -> f64 {
    values.fold(f64::MAX, f64::min)
}

fn greatest(values: impl Iterator<Item = f64>) -> f64 {
    values.fold(f64::MIN, f64::max)
}

fn camera_node(eye: Point3<f64>, direction: Direction) -> String {
    let [x, y, z] = [eye.x, eye.y, eye.z].map(tidy);
    let Direction { pitch, bearing } = direction;
    format!(r#"<Camera tx="{x}" ty="{y}" tz="{z}" rx="-{pitch}" ry="-{bearing}" />"#)
}
