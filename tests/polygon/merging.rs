//! Polylla and cavities.

use std::collections::BTreeSet;

use bisectra::delaunay::Goal;
use bisectra::polygon::{Conversion, Limits, PolygonMesh, Seeds};
use bisectra::{CellId, Error, Input, Pool, TriMesh, VertexId};
use fastrand::Rng;

use crate::common::{Owned, for_each_seed};
use crate::oracle::{Totals, arena, convert, length, outline, sizes};
use crate::shapes::{Drawing, Flat, Point, awkward, on_lattice, public_polygon, scattered};

pub const MERGES: [Conversion<'static, f64>; 4] = [
    Conversion::Triangles,
    Conversion::Polylla,
    Conversion::Cavities(Seeds::All),
    Conversion::Outlines,
];

pub fn triangles(points: &[Point], cells: &[[u32; 3]]) -> Flat<f64> {
    let limits = bisectra::Limits::new(points.len() as u32 + 20, cells.len() as u32);
    Owned::new(&limits, |arena| TriMesh::build(arena, &limits, &Input::new(points, cells))).unwrap()
}

/// Squares that are each cut by either diagonal.
pub fn grid(rng: &mut Rng, side: u32) -> Flat<f64> {
    let pairs = |end: u32| (0..end).flat_map(move |y| (0..end).map(move |x| [x, y]));
    let points: Vec<Point> =
        pairs(side + 1).map(|place| place.map(|it| 0.1 * f64::from(it))).collect();
    let cells = pairs(side).flat_map(|[x, y]| {
        let mut corners = [0, 1, side + 2, side + 1].map(|step| y * (side + 1) + x + step);
        corners.rotate_left(rng.usize(..2));
        [[0, 1, 2], [0, 2, 3]].map(|half| half.map(|corner| corners[corner]))
    });
    triangles(&points, &cells.collect::<Vec<_>>())
}

/// Eight triangles around the origin, whose spokes grow longer all the way round.
fn fan(is_slit: bool) -> Flat<f64> {
    let rim =
        [[10, 0], [8, 8], [0, 12], [-9, 9], [-13, 0], [-10, -10], [0, -15], [11, -11], [10, 0]];
    let points: Vec<Point> = [[0, 0]].iter().chain(&rim).map(|it| it.map(f64::from)).collect();
    let cells = (1..9).map(|it| [0, it, if is_slit { it + 1 } else { it % 8 + 1 }]);
    triangles(&points, &cells.collect::<Vec<_>>())
}

#[test]
fn a_grid_of_triangles_becomes_its_squares() {
    for_each_seed(4, |rng| {
        let grid = grid(rng, 7);
        for conversion in [Conversion::Polylla, Conversion::Cavities(Seeds::All)] {
            let mesh = convert(&grid, conversion).unwrap();
            assert_eq!((sizes(&mesh), mesh.points()), ((49, 64), grid.points()));
            for figures in mesh.cell_ids().map(|cell| mesh.cell_figures(cell).unwrap()) {
                assert!((figures.min_angle - 90.0).abs() + (figures.area - 0.01).abs() < 1e-12);
            }
        }
    });
}

#[test]
fn a_barrier_is_carried_on_through_the_middle_edge() {
    let mesh = convert(&fan(false), Conversion::Polylla).unwrap();
    assert_eq!(mesh.offsets(), [0, 6, 12]);
    for corners in mesh.cell_ids().map(|cell| outline(&mesh, cell)) {
        assert!([[10.0, 0.0], [0.0, 0.0], [-13.0, 0.0]].iter().all(|it| corners.contains(it)));
    }
}

#[test]
fn a_turn_that_underflows_does_not_decide_the_direction() {
    let points = [[0.75, 0.25], [0.0, 0.375], [0.0, 0.25], [5e-324, 0.1]];
    let fan = triangles(&points, &[[0, 1, 2], [0, 2, 3]]);
    let mut merged = convert(&fan, Conversion::Outlines).unwrap();
    assert_eq!((merged.cell_count(), merged.validate()), (1, Ok(())));
}

#[test]
fn no_cell_holds_both_lips_of_a_slit() {
    let (even, mut uneven) = (fan(true), fan(true));
    uneven.move_vertex(VertexId(9), [16.0, 0.0]).unwrap();
    let merges = MERGES.into_iter().flat_map(|merge| [(&even, merge), (&uneven, merge)]);
    for (slit, conversion) in merges.chain([(&even, Conversion::CentroidDual)]) {
        Totals::of_triangles(slit).assert_kept_by(&mut convert(slit, conversion).unwrap());
    }
}

/// The corners of each group of triangles whose paths end at the same edge, and the group's size.
fn terminal_regions(mesh: &Flat<f64>) -> Vec<(BTreeSet<VertexId>, usize)> {
    let across = |cell: CellId| {
        let points = mesh.cell_points(cell).unwrap();
        let side = |facet: usize| length(points[(facet + 1) % 3], points[(facet + 2) % 3]);
        let longest = (0..3).max_by(|&a, &b| side(a).total_cmp(&side(b))).unwrap();
        mesh.neighbours(cell).unwrap()[longest].map_or(cell, |facet| facet.cell)
    };
    let mut regions = vec![(BTreeSet::new(), 0); mesh.cells().len()];
    for cell in mesh.cell_ids() {
        let end = mesh.cell_ids().fold(cell, |reached, _| across(reached));
        let region = &mut regions[end.min(across(end)).index()];
        region.0.extend(mesh.cells()[cell.index()]);
        region.1 += 1;
    }
    regions.retain(|region| region.1 > 0);
    regions
}

#[test]
fn polylla_gives_each_simple_terminal_region_and_cuts_the_others() {
    let mut repaired = 0;
    for_each_seed(12, |rng| {
        let triangles = Drawing::of_points(scattered(rng, 150)).triangulate().unwrap();
        let mesh = convert(&triangles, Conversion::Polylla).unwrap();
        let corners = |cell| mesh.cell_corners(cell).unwrap().iter().copied().collect();
        let cells: Vec<BTreeSet<_>> = mesh.cell_ids().map(corners).collect();
        for (region, size) in terminal_regions(&triangles) {
            assert_eq!(cells.contains(&region), region.len() == size + 2);
            repaired += usize::from(region.len() != size + 2);
        }
    });
    assert!(repaired > 0);
}

#[test]
fn a_cavity_holds_the_triangles_of_an_exhaustive_search() {
    let right = triangles(&[[0.0, 0.0], [4.0, 0.0], [0.0, 3.0]], &[[0, 1, 2]]);
    assert_eq!(right.dual(CellId(0)).unwrap().centre, [2.0, 1.5]);
    for_each_seed(3, |rng| {
        let mut square = Drawing::rectangle(1.0, 1.0);
        square.points.extend(scattered(rng, 60));
        let mut mesh = square.triangulate::<f64>().unwrap();
        let cells: Vec<_> = mesh.cell_ids().collect();
        let centres: Vec<_> = cells.iter().map(|&cell| mesh.dual(cell).unwrap().centre).collect();
        for (&seed, &centre) in cells.iter().zip(&centres) {
            if !centre.iter().all(|x| (0.0..1.0).contains(x)) {
                continue;
            }
            let mut expected = cells.clone();
            expected.retain(|&cell| {
                let own = centres[cell.index()];
                length(own, centre) < length(own, mesh.cell_points(cell).unwrap()[0])
            });
            let mut found = vec![CellId::NONE; expected.len()];
            let needed = expected.len();
            assert_eq!(
                mesh.circumcentre_cavity(seed, &mut found[1..]),
                Err(Error::BufferTooSmall { needed })
            );
            assert_eq!(mesh.circumcentre_cavity(seed, &mut found), Ok(needed));
            assert_eq!(found, expected);

            let merged = convert(&mesh, Conversion::Cavities(Seeds::Listed(&[seed]))).unwrap();
            assert_eq!(merged.cell_count() as usize, cells.len() + 1 - needed);
        }
    });
}

#[test]
fn each_rule_takes_its_seeds_with_the_largest_circles_first() {
    let mesh =
        Drawing::of_points(scattered(&mut Rng::with_seed(5), 300)).triangulate::<f64>().unwrap();
    let radius = |cell| length(mesh.dual(cell).unwrap().centre, mesh.cell_points(cell).unwrap()[0]);
    let angle = |cell| mesh.cell_quality(cell).unwrap().min_angle;
    let area = |cell| mesh.cell_measure(cell).unwrap();
    let rules: [(_, &dyn Fn(CellId) -> bool); 5] = [
        (Seeds::All, &|_| true),
        (Seeds::AngleBelow(20.0), &|cell| angle(cell) < 20.0),
        (Seeds::AngleAbove(20.0), &|cell| angle(cell) > 20.0),
        (Seeds::AreaBelow(1e-3), &|cell| area(cell) < 1e-3),
        (Seeds::AreaAbove(1e-3), &|cell| area(cell) > 1e-3),
    ];
    let fingerprint = |seeds: Seeds<'_, f64>| {
        convert(&mesh, Conversion::Cavities(seeds)).map(|it| it.fingerprint())
    };
    for (rule, admits) in rules {
        let mut seeds: Vec<_> = mesh.cell_ids().filter(|&cell| admits(cell)).collect();
        seeds.sort_by(|&a, &b| radius(b).total_cmp(&radius(a)));
        assert_eq!(fingerprint(rule).unwrap(), fingerprint(Seeds::Listed(&seeds)).unwrap());
    }
    assert_eq!(fingerprint(Seeds::AreaBelow(f64::NAN)), Err(Error::BadArgument("seeds")));
    assert_eq!(fingerprint(Seeds::Listed(&[CellId(900)])), Err(Error::NoSuchCell(CellId(900))));
}

fn assert_merges(triangles: &Flat<f64>, conversions: &[Conversion<'_, f64>]) {
    let totals = Totals::of_triangles(triangles);
    for &conversion in conversions {
        let mut mesh = convert(triangles, conversion).unwrap();
        totals.assert_kept_by(&mut mesh);
        assert_eq!(mesh.corners().len() as u32, triangles.cell_count() + 2 * mesh.cell_count());
    }
}

#[test]
fn merging_keeps_areas_tags_and_boundaries() {
    for_each_seed(40, |rng| {
        let drawing =
            if rng.bool() { awkward(rng).0 } else { Drawing::of_points(on_lattice(rng, 60, 9)) };
        let Ok(mut mesh) = drawing.triangulate::<f64>() else { return };
        mesh.with_room(|mesh| mesh.improve(&mut Goal::default())).unwrap();
        for cell in mesh.cell_ids().filter(|_| rng.u8(..9) == 0).collect::<Vec<_>>() {
            mesh.set_cell_tag(cell, 7).unwrap();
        }
        // Coarsening leaves dead slots.
        mesh.refine_where(|_| true);
        mesh.coarsen_where(|points| points[0][0] < 0.3);
        assert_merges(&mesh, &MERGES);
    });
}

#[test]
fn the_public_outlines_merge() {
    for name in ["A", "airfoil", "box", "double_hex", "kaiserslautern", "la"] {
        let Some(drawing) = public_polygon(name) else { return };
        assert_merges(&drawing.triangulate().unwrap(), &MERGES);
    }
}

#[test]
fn a_conversion_fits_its_limits_and_names_the_pool_that_is_short() {
    let triangles = grid(&mut Rng::with_seed(0), 3);
    for conversion in MERGES.into_iter().chain([Conversion::Voronoi, Conversion::CentroidDual]) {
        let expected = convert(&triangles, conversion).unwrap().fingerprint();
        let Limits { vertices, cells, corners, .. } = conversion.limits(&triangles);
        let short = (0..vertices)
            .map(|it| (Pool::Vertices, it, Limits::new(it, cells, corners)))
            .chain((0..cells).map(|it| (Pool::Cells, it, Limits::new(vertices, it, corners))))
            .chain((0..corners).map(|it| (Pool::Corners, it, Limits::new(vertices, cells, it))));
        for (pool, capacity, limits) in short {
            match PolygonMesh::from_triangles(
                arena::<f64>(&limits),
                &limits,
                &triangles,
                &conversion,
            ) {
                Ok(mesh) => assert_eq!(mesh.fingerprint(), expected),
                Err(error) => assert_eq!(error, Error::Full { pool, capacity }),
            }
        }
    }
}
