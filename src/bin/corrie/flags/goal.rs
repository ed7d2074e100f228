//! Where a straight flight ends.

use corrie::nalgebra::Point3;

use super::parse;

#[derive(clap::Args)]
pub struct Goal {
    /// Where the camera is in the last frame
    #[arg(long, value_name = "X,Y,Z", value_parser = parse::point, allow_hyphen_values = true)]
    pub to_eye: Option<Point3<f64>>,
    /// The point that the camera faces in the last frame
    #[arg(long, value_name = "X,Y,Z", value_parser = parse::point, allow_hyphen_values = true)]
    pub to_look_at: Option<Point3<f64>>,
}

impl Goal {
    pub fn is_given(&self) -> bool {
        self.to_eye.is_some() || self.to_look_at.is_some()
    }
}
