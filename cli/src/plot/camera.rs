//! The parallel projection, and the light.

use std::str::FromStr;

use super::{Colour, Point, cross, dot, norm};
use crate::values::numbers;

/// Where the viewer stands, in degrees. The z axis points up.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct View {
    /// From the x axis towards the y axis.
    pub azimuth: f64,
    /// Above the plane z = 0.
    pub elevation: f64,
}

impl View {
    /// From above, with x to the right.
    pub const PLAN: Self = Self { azimuth: -90.0, elevation: 90.0 };
    /// Shows three sides of a box.
    pub const OBLIQUE: Self = Self { azimuth: -58.0, elevation: 24.0 };

    /// Unit vectors to the right, upwards, and to the viewer.
    pub(super) fn axes(self) -> [Point; 3] {
        let [(sin, cos), (rise, run)] =
            [self.azimuth, self.elevation].map(|angle| libm::sincos(angle.to_radians()));
        let (right, to_viewer) = ([-sin, cos, 0.0], [run * cos, run * sin, rise]);
        [right, cross(to_viewer, right), to_viewer]
    }
}

impl FromStr for View {
    type Err = &'static str;

    fn from_str(text: &str) -> Result<Self, Self::Err> {
        let [azimuth, elevation] =
            numbers(text).or(Err("expected two angles in degrees, such as 30,20"))?;
        Ok(Self { azimuth, elevation })
    }
}

/// The colour of either side of a face, whose `normal` points rightwards, downwards and to the
/// viewer. The lamp is above the viewer's left shoulder.
pub(super) fn lit(colour: Colour, normal: Point) -> Colour {
    const LAMP: Point = [-0.2, -0.56, 0.8];
    const SHADOW: Colour = Colour([24, 40, 88]);
    const DEEPEST_SHADE: f64 = 0.4;
    let facing = dot(normal, LAMP) * normal[2].signum() / norm(normal);
    colour.towards(SHADOW, DEEPEST_SHADE * (1.0 - facing.max(0.0)))
}
