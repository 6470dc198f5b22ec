//! The six-node mesh of one step, its supports and loads, and its displacements.

use bisectra::crack::SixNodes;
use bisectra::elasticity::{Analysis, Axes, Body, Cells, Element, Input, NodeState, Place, Solver};
use bisectra::{Error, Tag, Tagged, TriMesh, VertexId};

use super::Case;
use super::abaqus::Exchange;
use super::problem::{Load, Point, Target};
use super::shape::distance;
use crate::failure::{Failure, Result};
use crate::formats::{Document, Field};
use crate::problem::Spanned;

/// The six-node triangles of one step.
pub struct Nodes {
    pub points: Vec<Point>,
    /// A row for each cell id, as the kernel wrote them.
    rows: Vec<[u32; 6]>,
    /// Both halves of each boundary edge, and their tags.
    edges: Vec<[u32; 2]>,
    tags: Vec<Tag>,
}

impl Nodes {
    pub fn new(case: &Case, mesh: &TriMesh<'_, f64>, tips: &[VertexId]) -> Result<Self> {
        let mut points = vec![[0.0; 2]; mesh.six_node_count()];
        let mut rows = vec![[0; 6]; mesh.cells().len()];
        let mut project =
            |carrier, _: &[Point; 2], point: &mut Point| case.outline.project(carrier, point);
        mesh.six_nodes(tips, Some(&mut project), &mut points, &mut rows)?;
        let (mut edges, mut tags) = (Vec::new(), Vec::new());
        for side in mesh.boundary_facets() {
            let (row, first) = (rows[side.facet.cell.index()], (side.facet.corner + 1) % 3);
            edges.extend([[row[first], row[3 + first]], [row[3 + first], row[(first + 1) % 3]]]);
            tags.extend([side.tag.unwrap_or(0); 2]);
        }
        Ok(Self { points, rows, edges, tags })
    }

    pub fn for_kernel(&self) -> SixNodes<'_, f64> {
        SixNodes { points: &self.points, cells: &self.rows }
    }

    pub fn cells(&self) -> impl Iterator<Item = &[u32; 6]> {
        self.rows.iter().filter(|row| row[0] != u32::MAX)
    }

    /// Tells whether a cut has left more than one node at a point.
    fn are_doubled_at(&self, point: Point, tolerance: f64) -> bool {
        let gaps = || self.points.iter().map(|&node| distance(node, point));
        let least = gaps().fold(tolerance, f64::min);
        gaps().filter(|&gap| gap <= least).count() > 1
    }

    /// A second-order mesh, with the solution if there is one.
    pub fn to_document(&self, states: &[NodeState]) -> Document {
        let corners = Vec::from_iter(self.cells().flat_map(|row| [row[0], row[1], row[2]]));
        let count = corners.iter().max().map_or(0, |&last| last as usize + 1);
        let mut middles = Vec::new();
        for (row, side) in self.cells().flat_map(|row| [(row, 0), (row, 1), (row, 2)]) {
            let (a, b) = (row[side], row[(side + 1) % 3]);
            middles.push(([a.min(b), a.max(b)], row[3 + side] as usize));
        }
        middles.sort_unstable();
        middles.dedup();
        let (edges, middles): (Vec<_>, Vec<_>) = middles.into_iter().unzip();
        let in_space = |[x, y]: Point| [x, y, 0.0];
        let points =
            |nodes: &[usize]| nodes.iter().map(|&node| in_space(self.points[node])).collect();
        let fields = |nodes: &[usize]| {
            let states = || nodes.iter().map(|&node| &states[node]);
            vec![
                Field::real(
                    "displacement",
                    3,
                    states().flat_map(|at| in_space(at.displacement)).collect(),
                ),
                Field::real("stress", 3, states().flat_map(|at| at.stress).collect()),
                Field::real("von_mises", 1, states().map(|at| at.von_mises).collect()),
            ]
        };
        let vertices = Vec::from_iter(0..count);
        let mut document = Document::from_cells(points(&vertices), 2, corners);
        (document.mid_edges.edges, document.mid_edges.points) = (edges, points(&middles));
        if !states.is_empty() {
            (document.point_data, document.mid_edges.data) = (fields(&vertices), fields(&middles));
        }
        document
    }
}

impl Case {
    /// The state of each node, or `None` if the host's solver has yet to run.
    pub fn solve(
        &self,
        nodes: &Nodes,
        host: Option<&Exchange>,
        step: u32,
    ) -> Result<Option<Vec<NodeState>>> {
        let round =
            Vec::from_iter(nodes.cells().map(|row| [0, 3, 1, 4, 2, 5].map(|slot| row[slot])));
        let material = self.problem.material.get_ref().for_kernel();
        let mut input = Input::new(&nodes.points[..], Cells::Uniform(round[..].into()), material);
        input.edges = Tagged { vertices: nodes.edges[..].into(), tags: &nodes.tags };
        input.element = Element::SixNode;
        let limits = input.limits();
        let mut arena = vec![0; Body::arena_size(&limits)];
        let mut body = Body::build(&mut arena, &limits, &input).map_err(|error| match error {
            // The advice after a rule is for elements that do not lock.
            Error::BadMaterial(rule) => {
                self.file.fault(&self.problem.material, rule.split(';').next().unwrap_or(rule))
            }
            _ => error.into(),
        })?;
        if step == 0 {
            self.warn_of_locking();
            self.warn_of_loads_in_the_air(&mut body);
        }
        self.apply_conditions(nodes, &mut body)?;
        let mut displacements = vec![[0.0; 2]; nodes.points.len()];
        if let Some(host) = host {
            if !host.solve(step, nodes, &material, &body, &mut displacements)? {
                return Ok(None);
            }
        } else {
            let mut work = vec![0; body.scratch_size(Analysis::Static(Solver::Direct))];
            let explain = |error| match error {
                Error::MissingSupport(node) => Failure::input(format!(
                    "a support is missing: the part at {:?} is free to shift or turn",
                    nodes.points[node.index()]
                )),
                _ => error.into(),
            };
            body.solve(Solver::Direct, &mut work, &mut displacements)
                .map_err(|error| self.file.in_it(explain(error)))?;
        }
        let mut states = vec![NodeState::default(); displacements.len()];
        body.recover(&displacements, &mut states)?;
        Ok(Some(states))
    }

    fn apply_conditions(&self, nodes: &Nodes, body: &mut Body<'_>) -> Result<()> {
        for entry in &self.problem.support {
            let support = entry.get_ref();
            let (axes, value) = match (support.x, support.y) {
                (Some(x), Some(y)) => (Axes::Both, [x, y]),
                (Some(x), None) => (Axes::X, [x, 0.0]),
                (None, Some(y)) => (Axes::Y, [0.0, y]),
                (None, None) => return Err(self.file.fault(entry, "give `x`, `y` or both")),
            };
            for place in self.places(nodes, entry, &support.target())? {
                body.support(place, axes, |_| value)
                    .map_err(|error| self.file.fault(entry, error))?;
            }
        }
        for entry in &self.problem.load {
            let (&Load { force, traction, normal, shear, .. }, target) =
                (entry.get_ref(), entry.get_ref().target());
            let is_spread = traction.is_some() || normal.is_some() || shear.is_some();
            if force.is_some() != target.at.is_some() || is_spread == target.at.is_some() {
                let rule =
                    "`at` takes `force`; `along` and `on` take `normal`, `shear` or `traction`";
                return Err(self.file.fault(entry, rule));
            }
            let ([x, y], normal, shear) =
                (traction.unwrap_or_default(), normal.unwrap_or(0.0), shear.unwrap_or(0.0));
            for place in self.places(nodes, entry, &target)? {
                let outcome = match force {
                    Some(force) => body.add_force(place, |_| force),
                    None => body.add_traction(place, |_, [nx, ny]| {
                        [x + normal * nx - shear * ny, y + normal * ny + shear * nx]
                    }),
                };
                outcome.map_err(|error| self.file.fault(entry, error))?;
            }
        }
        Ok(())
    }

    fn places<T>(
        &self,
        nodes: &Nodes,
        entry: &Spanned<T>,
        target: &Target<'_>,
    ) -> Result<Vec<Place>> {
        match *target {
            Target { at: Some(point), along: None, on: None } => {
                if nodes.are_doubled_at(point, self.outline.tolerance) {
                    let cause = format!(
                        "{point:?} is ambiguous, as both faces of a crack have a node there; take a point beside the crack"
                    );
                    return Err(self.file.fault(entry, cause));
                }
                Ok(vec![Place::Point(point)])
            }
            Target { at: None, along: Some([from, to]), on: None } => {
                Ok(vec![Place::Segment(from, to)])
            }
            Target { at: None, along: None, on: Some(name) } => {
                let pieces = (1..).zip(&self.outline.pieces);
                let named = pieces.filter(|(_, piece)| piece.name.as_deref() == Some(name));
                let places = Vec::from_iter(named.map(|(tag, _)| Place::Tag(tag)));
                let unknown = || self.file.fault(entry, format_args!("no curve is named `{name}`"));
                (!places.is_empty()).then_some(places).ok_or_else(unknown)
            }
            _ => Err(self.file.fault(entry, "give one of `at`, `along` and `on`")),
        }
    }
}
