//! From a plan to a model, with faults told in the file's own numbers.

use std::collections::BTreeSet;
use std::time::Instant;

use bisectra::delaunay::{Crossings, Domain, Subdomain};
use bisectra::{Error, Real, Rows, TriMesh, VertexId};

use crate::failure::Result;
use crate::formats::Plan;
use crate::model::{AnyMesh, Kind, Model, Precision, Setup, Shape, Workspace};
use crate::{console, with_mesh};

/// What is wrong with a point that the kernel refuses to triangulate.
pub const EXTREME: &str =
    "has a coordinate that is too large or too near zero to be meshed exactly; scale or round it";

/// This many duplicates are named.
const SHOWN: usize = 5;

/// The plan's regions at a precision. Each has its place from 1 as its tag, since two with one tag
/// may have different bounds.
pub fn subdomains<R: Real>(plan: &Plan) -> Vec<Subdomain<R>> {
    let narrow = |(tag, region): (i32, &Subdomain<f64>)| Subdomain {
        point: region.point.map(R::from_f64),
        max_area: R::from_f64(region.max_area),
        tag,
    };
    (1..).zip(&plan.regions).map(narrow).collect()
}

/// Gives the cells their regions' own tags, in place of those of [`subdomains`].
pub fn restore_tags(plan: &Plan, model: &mut Model) {
    if plan.regions.is_empty() {
        return;
    }
    model.workspace.change(|mesh| {
        let cells: Vec<_> = mesh.cells().map(|(cell, _)| (cell, mesh.cell_tag(cell))).collect();
        for (cell, place) in cells.into_iter().filter(|&(_, place)| place > 0) {
            let tag = plan.regions[place as usize - 1].tag;
            // The cell is live.
            let _ = with_mesh!(&mut *mesh, |mesh| mesh.set_cell_tag(cell, tag));
        }
    });
}

/// The constrained Delaunay triangulation of a plan, and the number of vertices that were merged.
///
/// # Errors
/// Name the segments or vertices at fault.
pub fn triangulate(plan: &Plan, crossings: Crossings, setup: &Setup) -> Result<(Model, usize)> {
    console::progress("triangulating");
    let kind = Kind { shape: Shape::Planar, precision: setup.precision.unwrap_or_default() };
    let built = match kind.precision {
        Precision::F32 => build::<f32>(plan, crossings, kind, setup),
        Precision::F64 => build::<f64>(plan, crossings, kind, setup),
    };
    let (workspace, merged) =
        built.map_err(|failure| failure.reworded(|error| explain(plan, error)))?;
    if !merged.is_empty() {
        let name = |ids: &[VertexId; 2]| ids.map(|id| plan.point_numbers[id.index()]);
        let pairs =
            merged.iter().take(SHOWN).map(name).map(|[lost, kept]| format!("{lost} into {kept}"));
        let (pairs, more) =
            (pairs.collect::<Vec<_>>().join(", "), merged.len().saturating_sub(SHOWN));
        let more = if more > 0 { format!(", and {more} more") } else { String::new() };
        console::warn(format_args!("vertices at the same point were merged: {pairs}{more}"));
    }
    warn_of_empty_regions(plan, workspace.mesh());
    Ok((Model::new(workspace, Vec::new()), merged.len()))
}

fn warn_of_empty_regions(plan: &Plan, mesh: &AnyMesh<'_>) {
    if plan.regions.is_empty() {
        return;
    }
    let places: BTreeSet<_> = mesh.cells().map(|(cell, _)| mesh.cell_tag(cell)).collect();
    for (_, region) in (1..).zip(&plan.regions).filter(|(place, _)| !places.contains(place)) {
        let [x, y] = region.point;
        console::warn(format_args!(
            "the region at ({x}, {y}) has no cells: its point is outside, or in another region"
        ));
    }
}

fn build<R: Real>(
    plan: &Plan,
    crossings: Crossings,
    kind: Kind,
    setup: &Setup,
) -> Result<(Workspace, Vec<[VertexId; 2]>)>
where
    for<'a> AnyMesh<'a>: From<TriMesh<'a, R>>,
{
    let narrow = |values: &[f64]| values.iter().copied().map(R::from_f64).collect::<Vec<_>>();
    let (points, holes) = (narrow(plan.points.as_flattened()), narrow(plan.holes.as_flattened()));
    let (values, subdomains) = (narrow(&plan.values), subdomains(plan));
    let mut domain = Domain::new(Rows::flat(&points, 2)?, &plan.segments[..]);
    if !values.is_empty() {
        domain.values = Rows::flat(&values, values.len() / plan.points.len())?;
    }
    (domain.segment_tags, domain.holes) = (&plan.segment_markers, Rows::flat(&holes, 2)?);
    domain.directed_segments = if plan.is_directed { plan.segments.len() } else { 0 };
    (domain.subdomains, domain.crossings) = (&subdomains, crossings);
    domain.convex_hull |= plan.convex_hull;
    domain.construction = plan.construction;

    let (mut merged, start) = (Vec::new(), Instant::now());
    let mut workspace = Workspace::create(kind, domain.limits(), setup.memory, |arena, limits| {
        merged.clear();
        let mut note = |lost, kept| merged.push([lost, kept]);
        let mut mesh = TriMesh::triangulate_with(arena, limits, &domain, &mut note)?;
        for (vertex, &marker) in (0..).zip(&plan.point_markers).filter(|(_, marker)| **marker != 0)
        {
            mesh.set_vertex_tag(VertexId(vertex), Some(marker))?;
        }
        Ok(mesh.into())
    })?;
    workspace.add_kernel_time(start.elapsed());
    Ok((workspace, merged))
}

fn explain(plan: &Plan, error: Error) -> Option<String> {
    let vertex = |id: VertexId| match plan.point_numbers.get(id.index()) {
        Some(number) => format!("vertex {number}"),
        None => "a crossing".into(),
    };
    let segment = |row: usize| {
        let [from, to] = plan.segments[row].map(|end| plan.point_numbers[end as usize]);
        format!("segment {} (from vertex {from} to {to})", plan.segment_numbers[row])
    };
    Some(match error {
        Error::CrossingSegments([first, second]) => format!(
            "{} crosses {}; give them a common vertex, or use `mesh --split-crossings`",
            segment(second),
            segment(first)
        ),
        Error::OpenOutline { row } => format!(
            "{} has the outside on both sides, so an outline is open; close it, or use `mesh --convex-hull`",
            segment(row)
        ),
        Error::Sliver(corners) => format!(
            "{} must form a triangle, which is flat at this precision; remove one of them",
            corners.map(vertex).join(", ")
        ),
        Error::BadCoordinate(id) | Error::ExtremeCoordinate(id) => {
            format!("{} {EXTREME}", vertex(id))
        }
        _ => return None,
    })
}
