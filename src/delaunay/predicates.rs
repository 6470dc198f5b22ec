//! Tests on points in the plane. Both precisions are widened to `f64`, which loses nothing.
//!
//! The two signs that decide the topology are exact: Shewchuk, "Adaptive Precision Floating-Point
//! Arithmetic and Fast Robust Geometric Predicates".

use robust::Coord;

use crate::Real;
use crate::geometry::{Shape, squared_distance};

pub(crate) type Point = [f64; 2];

/// For coordinates of these sizes, and zero, no term of [`in_circle`] overflows or underflows.
pub(super) const EXACT_RANGE: core::ops::Range<f64> = 1e-57..1e57;

/// The first two coordinates. A terrain is triangulated as seen from above.
#[inline(always)]
pub(crate) fn plan<R: Real, const D: usize>(point: &[R; D]) -> Point {
    [point[0].to_f64(), point[1].to_f64()]
}

/// The nearest point that a mesh can hold, at height zero.
#[inline]
pub(crate) fn rounded<R: Real, const D: usize>(point: Point) -> [R; D] {
    core::array::from_fn(|axis| match point.get(axis) {
        Some(&x) if x.abs() >= EXACT_RANGE.start => R::from_f64(x),
        _ => R::ZERO,
    })
}

#[inline(always)]
fn coord([x, y]: Point) -> Coord<f64> {
    Coord { x, y }
}

/// Twice the area of the triangle, positive if it turns left. The sign is exact.
#[inline(always)]
pub(crate) fn orient(a: Point, b: Point, c: Point) -> f64 {
    robust::orient2d(coord(a), coord(b), coord(c))
}

/// Whether `point` lies strictly inside the circle through a triangle that turns left.
#[inline(always)]
pub(crate) fn in_circle([a, b, c]: [Point; 3], point: Point) -> bool {
    // The first stage of Shewchuk's test, which is here so that it is inlined.
    let [u, v, w] = [minus(a, point), minus(b, point), minus(c, point)];
    let [lift_u, lift_v, lift_w] = [dot(u, u), dot(v, v), dot(w, w)];
    let determinant = lift_u * cross(v, w) + lift_v * cross(w, u) + lift_w * cross(u, v);
    // His bound is 5 epsilon times a sum of products, which is at most this sum.
    let noise = 8.0 * f64::EPSILON * (lift_u * (lift_v + lift_w) + lift_v * lift_w) + 1e-300;
    if determinant.abs() > noise {
        determinant > 0.0
    } else {
        in_circle_exactly([a, b, c], point, determinant)
    }
}

/// `estimate` is the determinant as [`in_circle`] rounds it.
#[cold]
#[inline(never)]
fn in_circle_exactly([a, b, c]: [Point; 3], point: Point, estimate: f64) -> bool {
    if estimate == 0.0 && is_small_lattice([a, b, c], point) {
        return false;
    }
    // No exact result lies outside these bounds. One that is not exact could flip an edge for ever.
    (1e-300..f64::INFINITY).contains(&robust::incircle(coord(a), coord(b), coord(c), coord(point)))
}

/// Whether the steps from `point` to the corners are whole multiples of one unit, under 2¹² each.
/// Then [`in_circle`] rounds nothing. Grids are full of such points on one circle.
fn is_small_lattice(corners: [Point; 3], point: Point) -> bool {
    let steps = corners.map(|corner| minus(corner, point));
    let longest = steps.as_flattened().iter().fold(0.0, |longest, x| greater(longest, x.abs()));
    // A sum with this keeps at most 12 bits of a step.
    let large = longest * (1_u64 << 42) as f64;
    let is_exact = |from: f64, step: f64, to: f64| {
        from + step == to && to - step == from && (large + step) - large == step
    };
    (corners.iter().zip(steps))
        .all(|(to, step)| is_exact(point[0], step[0], to[0]) && is_exact(point[1], step[1], to[1]))
}

/// Unlike `f64::min`, this takes no care of NaN, and so is one instruction.
#[inline(always)]
pub(super) fn lesser(a: f64, b: f64) -> f64 {
    if a < b { a } else { b }
}

/// The counterpart of [`lesser`].
#[inline(always)]
pub(super) fn greater(a: f64, b: f64) -> f64 {
    if a > b { a } else { b }
}

#[inline(always)]
pub(crate) fn minus(a: Point, b: Point) -> Point {
    [a[0] - b[0], a[1] - b[1]]
}

#[inline(always)]
pub(crate) fn dot(u: Point, v: Point) -> f64 {
    u[0] * v[0] + u[1] * v[1]
}

#[inline(always)]
pub(crate) fn cross(u: Point, v: Point) -> f64 {
    u[0] * v[1] - u[1] * v[0]
}

/// The point that lies this `share` of the way from `a` to `b`.
#[inline]
pub(crate) fn along(a: Point, b: Point, share: f64) -> Point {
    [a[0] + (b[0] - a[0]) * share, a[1] + (b[1] - a[1]) * share]
}

#[inline]
pub(crate) fn distance(a: Point, b: Point) -> f64 {
    libm::sqrt(squared_distance(&a, &b))
}

/// At least the gap between neighbouring numbers of type `R` near this point.
#[inline]
pub(crate) fn rounding<R: Real>(point: Point) -> f64 {
    R::EPSILON.to_f64() * point[0].abs().max(point[1].abs())
}

/// Whether `point` lies between `a` and `b`, exactly or to within the rounding of coordinates. A
/// mesh could not hold the triangle that the three would make.
pub(crate) fn lies_on<R: Real>([a, b]: [Point; 2], point: Point) -> bool {
    let area = orient(a, b, point);
    if area == 0.0 {
        // Both axes count, since the area may have underflowed, and a walk must get nearer its end.
        let is_between =
            |axis: usize| (a[axis].min(b[axis])..=a[axis].max(b[axis])).contains(&point[axis]);
        return point != a && point != b && is_between(0) && is_between(1);
    }
    let square = squared_distance(&a, &b);
    if squared_distance(&a, &point) >= square || squared_distance(&point, &b) >= square {
        return false;
    }
    let length = libm::sqrt(square);
    let blur = 1.5 * rounding::<R>(a).max(rounding::<R>(b)) + 8.0 * R::EPSILON.to_f64() * length;
    area.abs() <= blur * length
}

/// Whether a triangle turns left by far more than rounding could explain.
#[inline(always)]
pub(super) fn is_plainly_sound<R: Real, const D: usize>([a, b, c]: &[[R; D]; 3]) -> bool {
    let (u, v) = (minus(plan(b), plan(a)), minus(plan(c), plan(a)));
    let noise = 16.0 * R::EPSILON.to_f64() * (dot(u, u) + dot(v, v));
    cross(u, v) > noise + R::MIN_SQUARED_LENGTH.to_f64()
}

/// Whether a mesh may hold this triangle, with one of its corners listed first.
#[inline(always)]
pub(crate) fn is_sound<R: Real, const D: usize>(points: &[[R; D]; 3]) -> bool {
    is_plainly_sound(points) || sound_start(points).is_some()
}

/// The corner to list first. Seen from its tip, a needle's area drowns in rounding.
#[cold]
#[inline(never)]
pub(super) fn sound_start<R: Real, const D: usize>(points: &[[R; D]; 3]) -> Option<usize> {
    let turns_left = orient(plan(&points[0]), plan(&points[1]), plan(&points[2])) > 0.0;
    let from = |start: usize| [0, 1, 2].map(|step| points[(start + step) % 3]);
    (0..3).find(|&start| turns_left && Shape::of(&from(start)).is_positive())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_point_beyond_an_end_is_off_the_line_although_the_area_underflows() {
        let line = [[0.0, 0.125], [5e-324, 0.0]];
        assert!(lies_on::<f64>(line, [0.0, 0.0625]));
        assert!(!lies_on::<f64>(line, [0.0, 0.25]));
    }

    #[test]
    fn the_circle_test_is_exact_on_and_beside_lattices() {
        let mut random = fastrand::Rng::with_seed(1);
        let mut shortcuts = 0;
        for _ in 0..100_000 {
            // The corners of a rectangle lie on one circle, unless one is moved by a rounding.
            let unit = [1.0, 0.1, 1e-9, 1.0 / 1024.0, 30.0][random.usize(..5)];
            let reach = 1 << random.u32(1..20);
            let [x, y] = [(); 2].map(|()| f64::from(random.i32(-reach..reach)) * unit);
            let [far_x, far_y] = [x, y].map(|its| its + f64::from(random.i32(1..reach)) * unit);
            let [a, b, c] = [[x, y], [far_x, y], [far_x, far_y]];
            let point = [x + f64::from(random.i32(-1..=1)) * 1e-16 * (x.abs() + unit), far_y];
            let exact = robust::incircle(coord(a), coord(b), coord(c), coord(point));
            assert_eq!(in_circle([a, b, c], point), exact > 0.0, "{a:?} {c:?} {point:?}");
            shortcuts += u32::from(exact == 0.0 && is_small_lattice([a, b, c], point));
        }
        assert!(shortcuts > 1000);
    }
}
