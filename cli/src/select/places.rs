//! Points, balls and regions, as the user writes them.

use std::str::FromStr;

use bisectra::{CellId, Real, Region};

use crate::failure::{Failure, Result};
use crate::model::{AnyMesh, Shape, narrow};
use crate::sizing::{show_point, squared_distance};
use crate::values::list;

/// Two or three coordinates.
#[derive(Clone, Copy, Debug)]
pub struct Point {
    /// The coordinates, with 0 for a z that was not given.
    pub at: [f64; 3],
    /// How many were given.
    pub axes: usize,
}

/// A solid ball or disc.
#[derive(Clone, Debug)]
pub struct Ball {
    centre: Point,
    radius: f64,
}

/// A point, a segment or a ball, to be met by cells of a limited size.
#[derive(Clone, Debug)]
pub enum Locus {
    /// A point.
    Point(Point),
    /// The line between two points.
    Segment([Point; 2]),
    /// What is within a distance of a point.
    Ball(Point, f64),
}

impl Point {
    /// The point with these coordinates, if they are two or three.
    pub fn new(numbers: &[f64]) -> Option<Self> {
        match *numbers {
            [x, y] => Some(Self { at: [x, y, 0.0], axes: 2 }),
            [x, y, z] => Some(Self { at: [x, y, z], axes: 3 }),
            _ => None,
        }
    }

    /// The coordinates of a point in the space of such a mesh.
    ///
    /// # Errors
    /// It lacks a z, or is off the plane of the mesh.
    pub fn in_space_of(self, shape: Shape) -> Result<[f64; 3]> {
        if self.axes < shape.axes() {
            Err(Failure::usage("this mesh lies in space, so give a point as X,Y,Z"))
        } else if shape == Shape::Planar && self.at[2] != 0.0 {
            let place = show_point(self.at);
            Err(Failure::usage(format!("this mesh lies in the plane z = 0, and {place} does not")))
        } else {
            Ok(self.at)
        }
    }
}

impl Locus {
    pub(super) fn in_space_of(&self, shape: Shape) -> Result<Self> {
        let (Self::Point(first) | Self::Ball(first, _) | Self::Segment([first, _])) = self;
        first.in_space_of(shape)?;
        if let Self::Segment([_, second]) = self {
            second.in_space_of(shape)?;
        }
        Ok(self.clone())
    }

    /// The same as the kernel takes it.
    pub fn region<R: Real, const D: usize>(&self) -> Region<R, D> {
        match *self {
            Self::Point(point) => Region::Point(narrow(&point.at)),
            Self::Segment(ends) => Region::Segment(ends.map(|end| narrow(&end.at))),
            Self::Ball(centre, radius) => {
                Region::Ball { centre: narrow(&centre.at), radius: R::from_f64(radius) }
            }
        }
    }
}

impl Ball {
    pub(super) fn in_space_of(&self, shape: Shape) -> Result<Self> {
        let lacks = || Failure::usage("this mesh lies in space, so give a sphere as X,Y,Z,R");
        (self.centre.axes >= shape.axes()).then(|| self.clone()).ok_or_else(lacks)
    }

    /// The cells for which the number of corners `within` the radius is `wanted`.
    pub(super) fn cells(
        &self,
        mesh: &AnyMesh<'_>,
        within: fn(&f64, &f64) -> bool,
        wanted: impl Fn(usize) -> bool,
    ) -> Vec<CellId> {
        let limit = self.radius * self.radius;
        let is_within = |point| within(&squared_distance(point, self.centre.at), &limit);
        let inside: Vec<bool> = mesh.points().map(is_within).collect();
        let count = |corners: &[u32]| corners.iter().filter(|&&v| inside[v as usize]).count();
        mesh.cells().filter(|(_, corners)| wanted(count(corners))).map(|(cell, _)| cell).collect()
    }
}

impl FromStr for Point {
    type Err = &'static str;

    fn from_str(text: &str) -> std::result::Result<Self, Self::Err> {
        let point = list(text).and_then(|numbers| Self::new(&numbers));
        point.ok_or("expected X,Y or X,Y,Z: finite numbers with commas between them")
    }
}

impl FromStr for Ball {
    type Err = &'static str;

    fn from_str(text: &str) -> std::result::Result<Self, Self::Err> {
        const FORM: &str = "expected X,Y,R or X,Y,Z,R: finite numbers with commas between them";
        let mut numbers = list(text).ok_or(FORM)?;
        match numbers.pop().ok_or(FORM)? {
            radius if radius < 0.0 => Err("the radius, which comes last, is negative"),
            radius => Ok(Self { centre: Point::new(&numbers).ok_or(FORM)?, radius }),
        }
    }
}

impl FromStr for Locus {
    type Err = &'static str;

    fn from_str(text: &str) -> std::result::Result<Self, Self::Err> {
        let Some((first, second)) = text.split_once(':') else {
            return text.parse().map(Self::Point);
        };
        match list(second).as_deref() {
            Some(&[radius]) if radius < 0.0 => Err("the radius, which comes last, is negative"),
            Some(&[radius]) => Ok(Self::Ball(first.parse()?, radius)),
            _ => Ok(Self::Segment([first.parse()?, second.parse()?])),
        }
    }
}
