//! Reads what the polygons are made from: an outline, triangles, or polygons.

use std::path::Path;

use bisectra::delaunay::{Crossings, Goal};
use bisectra::polygon::{Input, Lattice, Pattern};
use bisectra::{Error, Real, Tag, TriMesh};

use super::options::MethodArgs;
use crate::failure::{Failure, Result};
use crate::files::{InputArgs, is_snapshot};
use crate::formats::{self, Document, Loaded, Numbers, Plan, ReadOptions};
use crate::meshing::warn_of_all_but_lines;
use crate::model::{AnyMesh, Model};
use crate::triangulate::{restore_tags, subdomains, triangulate};
use crate::{console, with_mesh};

/// A seed nearer to a segment than this share of its box would give a tiny cell, and is left out.
const CLEARANCE: f64 = 0.2;

pub enum Source {
    Triangles(Box<Model>),
    Polygons(Arrays),
}

pub fn not_plane() -> Failure {
    Failure::input("polygons need a mesh in the plane z = 0")
}

impl Source {
    /// Also gives the input as a document.
    pub fn load(input: &InputArgs, method: &MethodArgs) -> Result<(Self, Document)> {
        let path = &input.input;
        let loaded = match Plan::read(path)? {
            Some(plan) => {
                let model = mesh_plan(plan, input, method)?;
                let document = model.to_document();
                return Ok((Self::Triangles(model.into()), document));
            }
            None if is_snapshot(path) => Loaded {
                document: input.load(&input.arena.setup())?.to_document(),
                polygons: Default::default(),
                warnings: Vec::new(),
                numbers: Numbers::default(),
            },
            None => input.read_polygons()?,
        };
        if !loaded.document.is_planar() {
            return Err(not_plane().in_file(path));
        }
        let needs_outline = method.is_tree() || method.lattice.is_some();
        let needs_triangles = method.method.is_some() || method.improves() || needs_outline;
        let cells = loaded.document.cells().len() + loaded.polygons.elements.len();
        if cells == 1 && needs_triangles {
            let arrays = Arrays::of(&loaded);
            let tag = arrays.cell_tags[0];
            let mut model = mesh_plan(arrays.plan(&loaded), input, method)?;
            model.workspace.change(|mesh| {
                let cells: Vec<_> = mesh.cells().map(|(cell, _)| cell).collect();
                with_mesh!(mesh, |mesh| cells
                    .iter()
                    .try_for_each(|&cell| mesh.set_cell_tag(cell, tag)))
            })?;
            Ok((Self::Triangles(model.into()), loaded.document))
        } else if needs_outline {
            let cause = "a tree or a lattice needs an outline, such as a .poly file or one polygon";
            Err(Failure::input(format!("{cause}; this is a mesh of {cells} cells")).in_file(path))
        } else if loaded.polygons.is_empty() {
            Self::of_triangles(loaded, input, method).map_err(|failure| failure.in_file(path))
        } else if needs_triangles {
            Err(Failure::input(
                "the cells are polygons already; leave out the method to refine or inspect them, \
                 or pass --only-simplices",
            )
            .in_file(path))
        } else {
            Ok((Self::Polygons(Arrays::of(&loaded)), loaded.document))
        }
    }

    fn of_triangles(
        loaded: Loaded,
        input: &InputArgs,
        method: &MethodArgs,
    ) -> Result<(Self, Document)> {
        let Loaded { document, numbers, .. } = loaded;
        let mut bare = document.clone();
        (bare.point_data, bare.mid_edges, bare.catalog.periodic) = Default::default();
        let mut model = Model::build(bare, &numbers, &input.arena.setup())?;
        if method.improves() {
            improve(&mut model, &Plan::default(), method, 0.0)?;
        }
        Ok((Self::Triangles(model.into()), document))
    }
}

/// The vertices of a plan in order, if its segments form one loop.
fn only_loop(plan: &Plan) -> Option<Vec<u32>> {
    let mut left = plan.segments.clone();
    let mut corners = Vec::from(left.pop()?);
    while !left.is_empty() {
        let last = *corners.last()?;
        let [from, to] = left.swap_remove(left.iter().position(|ends| ends.contains(&last))?);
        corners.push(if from == last { to } else { from });
    }
    (corners.pop()? == corners[0]).then_some(corners)
}

/// Reads the one polygon that a mesh is clipped by.
pub fn window(path: &Path) -> Result<(Arrays, Document)> {
    if let Some(plan) = Plan::read(path)? {
        warn_of_all_but_lines(path, &plan);
        let cause = "--clip needs one polygon, so the segments must form one closed loop";
        let corners = only_loop(&plan).ok_or_else(|| Failure::input(cause).in_file(path))?;
        let points = plan.points.iter().map(|&[x, y]| [x, y, 0.0]).collect();
        let (offsets, cell_tags) = (vec![0, corners.len() as u32], vec![0]);
        let arrays = Arrays { offsets, corners, cell_tags, ..Arrays::default() };
        return Ok((arrays, Document::from_cells(points, 2, Vec::new())));
    }
    let loaded = formats::read(path, &ReadOptions { polygons: true, ..ReadOptions::default() })?;
    console::warn_of(path, &loaded.warnings);
    if !loaded.document.is_planar() {
        return Err(not_plane().in_file(path));
    }
    let arrays = Arrays::of(&loaded);
    match arrays.offsets.len() - 1 {
        1 => Ok((arrays, loaded.document)),
        cells => Err(Failure::input(format!(
            "--clip needs one polygon; this is a mesh of {cells} cells"
        ))
        .in_file(path)),
    }
}

fn mesh_plan(mut plan: Plan, input: &InputArgs, method: &MethodArgs) -> Result<Model> {
    let path = &input.input;
    console::warn_of(path, &plan.warnings);
    if plan.areas_are_unsure {
        plan.regions.iter_mut().for_each(|region| region.max_area = f64::INFINITY);
    }
    if let Some(counts) = method.lattice {
        sow(&mut plan, counts, method.pattern()).map_err(|failure| failure.in_file(path))?;
    }
    let built = triangulate(&plan, Crossings::Refuse, &input.arena.setup());
    let (mut model, _) = built.map_err(|failure| failure.in_file(path))?;
    let has_bounds = plan.regions.iter().any(|region| region.max_area.is_finite());
    if !method.is_tree() && (method.improves() || has_bounds || !plan.passes.is_empty()) {
        let asked = plan.passes.last().map(|pass| pass.0);
        let is_bare = method.is_voronoi() && method.lattice.is_none() && !plan.segments.is_empty();
        improve(&mut model, &plan, method, asked.unwrap_or(if is_bare { 30.0 } else { 0.0 }))?;
    }
    restore_tags(&plan, &mut model);
    Ok(model)
}

fn improve(model: &mut Model, plan: &Plan, method: &MethodArgs, default_angle: f64) -> Result<()> {
    fn call<R: Real>(
        mesh: &mut TriMesh<'_, R>,
        plan: &Plan,
        method: &MethodArgs,
        angle: f64,
    ) -> std::result::Result<(), Error> {
        let mut bounded = subdomains::<R>(plan);
        bounded.retain(|subdomain| subdomain.max_area.to_f64().is_finite());
        let mut goal = Goal::default();
        (goal.min_angle, goal.nonobtuse) = (R::from_f64(angle), method.is_voronoi());
        goal.max_area = R::from_f64(method.max_area.unwrap_or(f64::INFINITY));
        goal.subdomains = &bounded;
        mesh.improve(&mut goal).map(drop)
    }
    console::progress("improving the triangles");
    let angle = method.min_angle.unwrap_or(default_angle);
    model.workspace.run(|mesh, _| match mesh {
        AnyMesh::Tri32(mesh) => call(mesh, plan, method, angle),
        AnyMesh::Tri64(mesh) => call(mesh, plan, method, angle),
        _ => Ok(()),
    })
}

/// Adds the seeds of a lattice over the plan's points.
fn sow(plan: &mut Plan, counts: [u32; 2], pattern: Pattern) -> Result<()> {
    if plan.segments.is_empty() || plan.convex_hull {
        return Err(Failure::input("--lattice needs a closed outline, and not only points"));
    }
    let extreme = |pick: fn(f64, f64) -> f64| {
        [0, 1].map(|axis| plan.points.iter().map(|point| point[axis]).fold(f64::NAN, pick))
    };
    let [low, high] = [extreme(f64::min), extreme(f64::max)];
    let in_boxes = |point: [f64; 2]| {
        [0, 1].map(|axis| {
            (point[axis] - low[axis]) / (high[axis] - low[axis]) * f64::from(counts[axis])
        })
    };
    let mut seeds: Vec<_> = Lattice::new(low, high, counts, pattern).seeds().map(Some).collect();
    for ends in &plan.segments {
        let [a, b] = ends.map(|end| in_boxes(plan.points[end as usize]));
        let [columns, rows] = [0, 1].map(|axis| {
            let [from, to] = [a[axis].min(b[axis]) - CLEARANCE, a[axis].max(b[axis]) + CLEARANCE];
            from as usize..=(to as usize).min(counts[axis] as usize - 1)
        });
        for place in
            rows.flat_map(|row| columns.clone().map(move |it| row * counts[0] as usize + it))
        {
            seeds[place].take_if(|seed| distance([a, b], in_boxes(*seed)) < CLEARANCE);
        }
    }
    let (width, first) = (plan.values.len() / plan.points.len(), plan.point_numbers.iter().max());
    let first = first.map_or(0, |last| last + 1);
    plan.points.extend(seeds.into_iter().flatten());
    plan.point_numbers.extend((first..).take(plan.points.len() - plan.point_numbers.len()));
    if width > 0 {
        console::warn("the attributes of the vertices are left out, since the seeds have none");
        plan.values.clear();
    }
    Ok(())
}

fn distance([a, b]: [[f64; 2]; 2], point: [f64; 2]) -> f64 {
    let [[u, v], [x, y]] = [b, point].map(|end| [end[0] - a[0], end[1] - a[1]]);
    let share = ((u * x + v * y) / (u * u + v * v)).clamp(0.0, 1.0);
    libm::hypot(x - share * u, y - share * v)
}

/// The cells of a file as the kernel takes them: the triangles, and then the other polygons.
#[derive(Default)]
pub struct Arrays {
    offsets: Vec<u32>,
    corners: Vec<u32>,
    cell_tags: Vec<Tag>,
    edges: Vec<[u32; 2]>,
    edge_tags: Vec<Tag>,
    numbers: Numbers,
}

impl Arrays {
    fn of(Loaded { document, polygons, numbers, .. }: &Loaded) -> Self {
        let (mut offsets, mut corners) = (vec![0], Vec::new());
        for cell in polygons.with_triangles(document) {
            corners.extend(cell);
            offsets.push(corners.len() as u32);
        }
        let tag = |&label: &u32| document.catalog.labels[label as usize].tag;
        let cell_tags = document.tags(2).chain(polygons.elements.labels.iter().map(tag)).collect();
        let mut seen = std::collections::HashSet::new();
        let listed = document.elements[1].vertices.chunks_exact(2).map(|ends| [ends[0], ends[1]]);
        let (edges, edge_tags) = listed
            .zip(document.tags(1))
            .filter(|&([a, b], _)| seen.insert([a.min(b), a.max(b)]))
            .unzip();
        Self { offsets, corners, cell_tags, edges, edge_tags, numbers: numbers.clone() }
    }

    pub fn input<'i, R>(&'i self, points: &'i [[R; 2]]) -> Input<'i, R> {
        let mut input = Input::new(points, &self.offsets, &self.corners);
        input.cell_tags = &self.cell_tags;
        (input.edges.vertices, input.edges.tags) = (self.edges[..].into(), &self.edge_tags);
        input
    }

    /// The only cell as an outline. Its listed edges come first, so that their tags count.
    fn plan(self, loaded: &Loaded) -> Plan {
        let points: Vec<_> = loaded.document.points.iter().map(|&[x, y, _]| [x, y]).collect();
        let sides = self.corners.iter().zip(self.corners.iter().cycle().skip(1));
        let mut plan =
            Plan { segments: self.edges, segment_markers: self.edge_tags, ..Plan::default() };
        plan.segments.extend(sides.map(|(&tail, &head)| [tail, head]));
        plan.segment_markers.resize(plan.segments.len(), 0);
        plan.segment_numbers = (0..plan.segments.len() as u64).collect();
        plan.point_numbers = (0..points.len() as u32).map(|it| self.numbers.node(it)).collect();
        Plan { points, ..plan }
    }

    pub fn failure(&self, error: Error) -> Failure {
        Failure::from(error).reworded(|error| self.explain(error))
    }

    /// Names a cell or an edge by the file's numbers for its nodes.
    fn explain(&self, error: Error) -> Option<String> {
        let nodes = |ids: &[u32]| {
            let numbers = ids.iter().take(8).map(|&id| self.numbers.node(id).to_string());
            numbers.chain((ids.len() > 8).then(|| "...".into())).collect::<Vec<_>>().join(", ")
        };
        let cell = |id: usize| {
            nodes(&self.corners[self.offsets[id] as usize..self.offsets[id + 1] as usize])
        };
        Some(match error {
            Error::TangledCell(id) => format!(
                "the polygon with nodes {} crosses or touches itself, or overlaps a neighbour",
                cell(id.index())
            ),
            Error::FlatCell(id) => format!("the triangle with nodes {} is flat", cell(id.index())),
            Error::NotInMesh { row, .. } => {
                format!("the listed edge with nodes {} belongs to no cell", nodes(&self.edges[row]))
            }
            _ => return None,
        })
    }
}
