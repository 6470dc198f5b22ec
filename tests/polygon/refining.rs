//! The four operators, selections, and calls that run out of room.

use bisectra::polygon::{Input, Limits, Operator, Region, Selection, Tree, TreeKind};
use bisectra::{CellId, Error, Pool};
use fastrand::Rng;

use crate::common::{for_each_seed, for_each_seed_and};
use crate::oracle::{
    Polygons, Totals, area, build, contour, copy, cut, outline, room, sizes, skyline, star,
};
use crate::shapes::{Point, polar};
use crate::trees::KINDS;

const QUARTERS: Operator = Operator::Tree { level_gap: None };
const OPERATORS: [Operator; 5] = [
    QUARTERS,
    Operator::Tree { level_gap: Some(1) },
    Operator::LongestEdge,
    Operator::Centroid,
    Operator::Replication,
];
const SQUARE: [Point; 4] = [[0.0, 0.0], [1.0, 0.0], [1.0, 1.0], [0.0, 1.0]];

fn within(region: Region<f64>) -> Selection<f64> {
    let mut selection = Selection::default();
    selection.region = region;
    selection
}

fn is_convex(mesh: &Polygons) -> bool {
    mesh.cell_ids().all(|cell| mesh.cell_figures(cell).unwrap().max_angle < 180.0 + 1e-6)
}

#[test]
fn a_convex_cell_gains_the_parts_of_its_operator() {
    for corners in [3, 4, 7, 500] {
        let polygon: Vec<_> =
            (0..corners).map(|it| polar(1.0, f64::from(it) * 360.0 / f64::from(corners))).collect();
        for (operator, expected) in [
            (Operator::LongestEdge, (2, corners + 1)),
            (Operator::Centroid, (corners, corners + 1)),
            (Operator::Replication, (corners + 1, 2 * corners)),
        ] {
            let mut mesh = copy(&contour(&polygon), &room(2 * corners));
            mesh.refine(&[CellId(0)], operator).unwrap();
            Totals::of(&mut contour(&polygon)).assert_kept_by(&mut mesh);
            assert_eq!((sizes(&mesh), is_convex(&mesh)), (expected, true));
            if operator == Operator::Replication {
                let share = |cell| area(&outline(&mesh, cell)) / area(&polygon);
                assert!(mesh.cell_ids().any(|cell| (share(cell) - 0.25).abs() < 1e-12));
            }
        }
    }
}

#[test]
fn any_other_cell_is_cut_into_convex_parts_without_new_vertices() {
    for_each_seed(60, |rng| {
        let mut whole = contour(&if rng.bool() { star(rng) } else { skyline(rng) });
        if !is_convex(&whole) {
            let mut mesh = copy(&whole, &room(60));
            assert_eq!(mesh.refine(&[CellId(0)], Operator::Centroid).unwrap().refused, 0);
            Totals::of(&mut whole).assert_kept_by(&mut mesh);
            assert!(is_convex(&mesh) && mesh.vertex_count() == whole.vertex_count());
        }
    });
}

#[test]
fn any_sequence_of_operators_keeps_tags_and_leaves_other_cells_whole() {
    for_each_seed_and(30, &[322], |rng| {
        let corners = if rng.bool() { star(rng) } else { skyline(rng) };
        let mut input = Input::contour(&corners[..]);
        input.cell_tags = &[3];
        (input.edges.vertices, input.edges.tags) = ((&[[1, 0], [1, 2]]).into(), &[8, -9]);
        let mut whole = build(&input).unwrap();
        let mut mesh = cut(&whole, &Tree::new(KINDS[rng.usize(..4)]), 4000);
        for round in 0..6 {
            let operator = OPERATORS[if round < 2 { 0 } else { rng.usize(2..5) }];
            let (chosen, others): (Vec<_>, Vec<_>) =
                mesh.cell_ids().partition(|_| rng.u8(..6) == 0);
            let before: Vec<_> = others.iter().map(|&cell| area(&outline(&mesh, cell))).collect();
            assert_eq!(mesh.refine(&chosen, operator).unwrap().refused, 0);
            Totals::of(&mut whole).assert_kept_by(&mut mesh);
            for (cell, before) in others.into_iter().zip(before) {
                assert!((area(&outline(&mesh, cell)) - before).abs() < 1e-12);
            }
        }
    });
}

#[test]
fn a_longest_edge_is_always_reached() {
    for_each_seed(12, |rng| {
        let mut whole = contour(&star(rng));
        let mut mesh = cut(&whole, &Tree::new(KINDS[rng.usize(..4)]), 4000);
        let mut long = Selection::default();
        long.max_edge = 0.2;
        mesh.refine_where(&long, Operator::LongestEdge, u32::MAX).unwrap();
        assert_eq!(mesh.select(&long).unwrap().count(), 0);
        Totals::of(&mut whole).assert_kept_by(&mut mesh);
    });
}

#[test]
fn an_interrupted_call_ends_in_the_same_mesh() {
    let mut whole = contour(&star(&mut Rng::with_seed(4)));
    let (totals, start) = (Totals::of(&mut whole), cut(&whole, &Tree::new(TreeKind::KdTree), 3000));
    let selection = within(Region::Disc([0.0; 2], 0.05));
    for operator in OPERATORS {
        let mut direct = copy(&start, start.limits());
        let expected = direct.refine_where(&selection, operator, 3).unwrap();

        let mut limits =
            Limits::new(start.vertex_count(), start.cell_count(), start.corners().len() as u32);
        limits.tree = true;
        let mut mesh = copy(&start, &limits);
        let mut outcome = mesh.refine_where(&selection, operator, 3);
        while let Err(Error::Full { pool, .. }) = outcome {
            totals.assert_kept_by(&mut mesh);
            assert_eq!(mesh.refine(&[], operator), Err(Error::Unfinished));
            match pool {
                Pool::Vertices => limits.vertices += 1,
                Pool::Cells => limits.cells += 1,
                _ => limits.corners += 5,
            }
            mesh = copy(&mesh, &limits);
            outcome = mesh.resume();
        }
        assert_eq!(outcome, Ok(expected));
        assert_eq!((mesh.points(), mesh.corners()), (direct.points(), direct.corners()));
    }
}

#[test]
fn a_cancelled_call_leaves_nothing_to_do() {
    let mut mesh = contour(&SQUARE);
    assert!(matches!(mesh.refine(&[CellId(0)], Operator::Centroid), Err(Error::Full { .. })));
    mesh.cancel();
    assert_eq!(mesh.refine(&[], Operator::Centroid).unwrap().levels, 0);
}

#[test]
fn a_level_gap_grades_the_neighbours() {
    let largest_step = |level_gap| {
        let mut mesh = cut(&contour(&SQUARE), &Tree::new(TreeKind::Quadtree), 900);
        let spot = within(Region::Disc([0.499; 2], 0.0));
        mesh.refine_where(&spot, Operator::Tree { level_gap }, 5).unwrap();
        let size = |cell| area(&outline(&mesh, cell)).sqrt();
        let steps = mesh.cell_ids().flat_map(|cell| {
            mesh.neighbours(cell).unwrap().flatten().map(move |other| size(other) / size(cell))
        });
        steps.fold(0.0, f64::max)
    };
    assert_eq!([None, Some(1), Some(2)].map(largest_step), [32.0, 2.0, 4.0]);
}

#[test]
fn refinement_at_a_point_ends_where_the_digits_do() {
    let corners = [[0.1, 0.2], [1.3, 0.1], [0.9, 1.1_f32]];
    let mut whole = build(&Input::contour(&corners)).unwrap();
    for operator in [QUARTERS, Operator::LongestEdge, Operator::Replication] {
        let mut mesh = cut(&whole, &Tree::new(TreeKind::Quadtree), 3000);
        let mut refused = 0;
        for _ in 0..70 {
            let at_tip = mesh
                .cell_ids()
                .map(|cell| (cell, outline(&mesh, cell)))
                .filter(|(_, own)| own.contains(&corners[2].map(f64::from)));
            let smallest = at_tip.min_by(|a, b| area(&a.1).total_cmp(&area(&b.1))).unwrap().0;
            refused = mesh.refine(&[smallest], operator).unwrap().refused;
        }
        assert_eq!(refused, 1, "{operator:?}");
        Totals::of(&mut whole).assert_kept_by(&mut mesh);
    }
}

#[test]
fn a_rounded_point_on_its_edge_does_not_tangle_a_needle() {
    let mut needles = 0;
    for_each_seed(300, |rng| {
        let (tip, share) = ([2.0 + rng.f64(), rng.f64()], 0.1 + 0.8 * rng.f64());
        let width = f64::from(rng.u8(..3)) * f64::EPSILON / 4.0;
        let beside = [0.1 + share * (tip[0] - 0.1), 0.3 + share * (tip[1] - 0.3) + width];
        let points = [[0.1, 0.3], tip, beside, [1.1, -0.9], [1.2, 1.7]];
        let input = Input::new(&points, &[0, 3, 6, 10], &[0, 3, 1, 0, 1, 2, 0, 2, 1, 4]);
        let Ok(whole) = build(&input) else { return };
        needles += 1;
        let (mut mesh, mut long) = (copy(&whole, &room(2000)), Selection::default());
        long.max_edge = 0.5;
        mesh.refine_where(&long, Operator::LongestEdge, 8).unwrap();
        let trees = KINDS.map(|kind| cut(&whole, &Tree::new(kind), 2000));
        // The oracle's rounded areas cannot judge a needle.
        for mut mesh in trees.into_iter().chain([mesh]) {
            assert_eq!(mesh.validate(), Ok(()));
            assert!((mesh.measure() - area(&[0, 3, 1, 4].map(|it| points[it]))).abs() < 1e-12);
        }
    });
    assert!(needles > 100);
}

#[test]
fn selections_take_their_regions_and_limits() {
    let points = [[0.0, 0.0], [1.0, 0.0], [1.0, 1.0], [0.0, 1.0], [5.0, 0.0]];
    let mesh = build(&Input::new(&points, &[0, 4, 7], &[0, 1, 2, 3, 1, 4, 2])).unwrap();
    let taken = |change: fn(&mut Selection<f64>)| {
        let mut selection = Selection::default();
        change(&mut selection);
        mesh.select(&selection).map(|cells| cells.map(|cell| cell.0).collect::<Vec<_>>())
    };
    assert_eq!(taken(|_| ()), Ok(vec![0, 1]));
    assert_eq!(taken(|it| it.region = Region::Box([[4.0, 0.9], [6.0, 2.0]])), Ok(vec![1]));
    assert_eq!(taken(|it| it.region = Region::Disc([-3.0, 5.0], 5.0)), Ok(vec![0]));
    assert_eq!(taken(|it| it.region = Region::Disc([-3.0, 5.0], 4.9)), Ok(vec![]));
    assert_eq!(taken(|it| it.min_area = 1.5), Ok(vec![0]));
    assert_eq!(taken(|it| it.min_edge = 1.0), Ok(vec![]));
    assert_eq!(taken(|it| it.min_edge = 1.1), Ok(vec![0, 1]));
    assert_eq!(taken(|it| it.min_angle = 20.0), Ok(vec![1]));
    assert_eq!(taken(|it| it.max_angle = 90.0), Ok(vec![]));
    assert_eq!(taken(|it| it.max_angle = 89.0), Ok(vec![0, 1]));
    assert_eq!(
        taken(|it| (it.max_edge, it.region) = (2.0, Region::Disc([0.0; 2], 0.5))),
        Ok(vec![])
    );
    assert_eq!(taken(|it| it.max_area = f64::NAN), Err(Error::BadArgument("max_area")));
    assert_eq!(
        taken(|it| it.region = Region::Disc([0.0; 2], -1.0)),
        Err(Error::BadArgument("region"))
    );
}

#[test]
fn a_call_that_cannot_work_changes_nothing() {
    let mut mesh = cut(&contour(&SQUARE), &Tree::new(TreeKind::Quadtree), 90);
    let mut long = Selection::default();
    long.max_edge = 0.1;
    assert_eq!(
        mesh.refine_where(&long, Operator::Centroid, 9),
        Err(Error::BadArgument("max_edge"))
    );
    assert_eq!(mesh.refine(&[CellId(0), CellId(4)], QUARTERS), Err(Error::NoSuchCell(CellId(4))));
    assert_eq!(
        mesh.refine(&[], Operator::Tree { level_gap: Some(0) }),
        Err(Error::BadArgument("level_gap"))
    );
    assert_eq!(sizes(&mesh), (4, 9));
    mesh.refine(&[CellId(0)], Operator::Centroid).unwrap();
    assert_eq!(mesh.refine(&[CellId(1)], QUARTERS), Err(Error::NoTree));
}
