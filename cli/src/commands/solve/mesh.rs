//! The mesh of a problem file: a grid, an outline or a file, perhaps turned into polygons.

use bisectra::delaunay::{Crossings, Goal};
use bisectra::elasticity::Vector;
use bisectra::polygon::{Conversion, PolygonMesh, Seeds};
use bisectra::{Rows, Tagged, TriMesh};

use super::outline::{check_holes, plan_of};
use super::schema::{Cells, Mesh};
use super::scope::Scope;
use crate::console;
use crate::failure::{Failure, Result};
use crate::formats::{
    self, Document, Elements, GroupName, Label, Loaded, NodalConditions, Plan, Polygons,
    ReadOptions,
};
use crate::model::{AnyMesh, Memory, Setup};
use crate::problem::Spanned;
use crate::triangulate::{restore_tags, subdomains, triangulate};

/// Less than any solution takes for a cell, to refuse a hopeless mesh before it is made.
const BYTES_PER_CELL: f64 = 200.0;

/// A turn of less than this many radians is the rounding of a straight side.
const STRAIGHT: f64 = 1e-4;

/// Triangles and polygons in the plane. The kernel's tags are the indices of their labels.
#[derive(Default)]
pub struct Sheet {
    pub document: Document,
    pub polygons: Polygons,
    /// Those of a PolyMesher file.
    pub conditions: NodalConditions,
}

/// A sheet as the kernel takes it.
pub struct Arrays {
    pub points: Vec<Vector>,
    pub offsets: Vec<u32>,
    pub corners: Vec<u32>,
    edges: Vec<[u32; 2]>,
    edge_tags: Vec<i32>,
}

impl Arrays {
    /// A corner at which a cell turns inward, if there is one.
    pub fn reflex_corner(&self) -> Option<Vector> {
        self.offsets.windows(2).find_map(|ends| {
            let corners = &self.corners[ends[0] as usize..ends[1] as usize];
            let point = |place: usize| self.points[corners[place % corners.len()] as usize];
            let turn = |place: usize| {
                let [a, b, c] = [place, place + 1, place + 2].map(point);
                let (u, v) = ([b[0] - a[0], b[1] - a[1]], [c[0] - b[0], c[1] - b[1]]);
                f64::atan2(u[0] * v[1] - u[1] * v[0], u[0] * v[0] + u[1] * v[1])
            };
            // A file's cells may run either way round.
            let sense = (0..corners.len()).map(turn).sum::<f64>().signum();
            let place = (0..corners.len()).find(|&place| sense * turn(place) < -STRAIGHT)?;
            Some(point(place + 1))
        })
    }

    pub fn edges(&self) -> Tagged<'_> {
        Tagged { vertices: self.edges.as_slice().into(), tags: &self.edge_tags }
    }
}

impl Sheet {
    pub fn new(scope: &Scope<'_>, given: &Spanned<Mesh>, memory: Memory) -> Result<Self> {
        let (keys, fault) = (given.get_ref(), |cause| Err(scope.file.fault(given, cause)));
        let plan = keys
            .file
            .as_ref()
            .map(|path| Plan::read(&scope.file.resolve(path)))
            .transpose()?
            .flatten();
        if keys.grid.is_none() && (keys.from.or(keys.to).is_some() || keys.map.is_some()) {
            return fault("`from`, `to` and `map` need `grid`");
        } else if keys.outline.is_none() && !keys.holes.is_empty() {
            return fault("`holes` needs `outline`");
        } else if keys.outline.is_none()
            && plan.is_none()
            && keys.max_area.or(keys.min_angle).is_some()
        {
            return fault("`max_area` and `min_angle` need `outline` or a .poly file");
        }
        let meshed =
            |plan| Self::mesh(&plan, keys, memory).map_err(|cause| scope.file.blame(given, cause));
        let sheet = match (&keys.grid, &keys.outline, &keys.file, &keys.polymesher) {
            (Some(counts), None, None, None) => Self::grid(scope, keys, counts, memory)?,
            (None, Some(outline), None, None) => {
                let sheet = meshed(plan_of(outline, &keys.holes))?;
                check_holes(scope.file, outline, &keys.holes)?;
                sheet
            }
            (None, None, Some(path), None) => {
                plan.map_or_else(|| Self::read(&scope.file.resolve(path)), meshed)?
            }
            (None, None, None, Some(_)) if keys.cells.is_some() => {
                return fault("`cells` would remove the nodes that PolyMesher holds and loads");
            }
            (None, None, None, Some(path)) => {
                let path = scope.file.resolve(path.get_ref());
                let (loaded, conditions) = formats::read_polymesher(&path)?;
                Self { conditions, ..Self::of(loaded, &path)? }
            }
            _ => return fault("the mesh needs one of `grid`, `outline`, `file` and `polymesher`"),
        };
        let conversion = match keys.cells {
            Some(_) if !sheet.polygons.is_empty() => {
                return fault("`cells` needs a mesh of triangles");
            }
            None | Some(Cells::Triangles) => return Ok(sheet),
            Some(Cells::Polylla) => Conversion::Polylla,
            Some(Cells::Cavities) => Conversion::Cavities(Seeds::All),
            Some(Cells::Voronoi) => Conversion::Voronoi,
            Some(Cells::Dual) => Conversion::CentroidDual,
        };
        sheet.converted(&conversion).map_err(|cause| scope.file.blame(given, cause))
    }

    /// Rectangles, or the triangles on their rising diagonals. The sides are tagged from the bottom.
    fn grid(
        scope: &Scope<'_>,
        keys: &Mesh,
        counts: &Spanned<[u32; 2]>,
        memory: Memory,
    ) -> Result<Self> {
        let [columns, rows] = *counts.get_ref();
        if columns == 0 || rows == 0 {
            return Err(scope.file.fault(counts, "a grid needs a cell or more along each axis"));
        }
        expect_room(f64::from(columns) * f64::from(rows), memory)?;
        let (from, to) = (keys.from.unwrap_or([0.0; 2]), keys.to.unwrap_or([1.0; 2]));
        let map = keys.map.as_ref().map(|map| scope.list(Some(map))).transpose()?;
        let node = |i, j| j * (columns + 1) + i;
        let mut sheet = Self::default();
        for (i, j) in (0..=rows).flat_map(|j| (0..=columns).map(move |i| (i, j))) {
            let shares = [f64::from(i) / f64::from(columns), f64::from(j) / f64::from(rows)];
            let point =
                [0, 1].map(|axis| from[axis] * (1.0 - shares[axis]) + to[axis] * shares[axis]);
            let [x, y] = map.as_ref().map_or(point, |map| map.at(point, 0.0));
            sheet.document.points.push([x, y, 0.0]);
            let [a, b, c, d] = [node(i, j), node(i + 1, j), node(i + 1, j + 1), node(i, j + 1)];
            match keys.cells {
                _ if i == columns || j == rows => {}
                None => sheet.push(&[a, b, c, d], 0),
                Some(_) => [[a, b, c], [a, c, d]].iter().for_each(|half| sheet.push(half, 0)),
            }
        }
        for i in 0..columns {
            sheet.push(&[node(i, 0), node(i + 1, 0)], 1);
            sheet.push(&[node(i + 1, rows), node(i, rows)], 3);
        }
        for j in 0..rows {
            sheet.push(&[node(columns, j), node(columns, j + 1)], 2);
            sheet.push(&[node(0, j + 1), node(0, j)], 4);
        }
        let catalog = &mut sheet.document.catalog;
        catalog.labels = (0..=4).map(Label::from_tag).collect();
        let names = (1..).zip(["bottom", "right", "top", "left"]);
        catalog.names = names
            .map(|(group, name)| GroupName { dimension: 1, group, name: name.into() })
            .collect();
        Ok(sheet)
    }

    fn mesh(plan: &Plan, keys: &Mesh, memory: Memory) -> Result<Self> {
        plan.warnings.iter().for_each(console::warn);
        let (mut model, _) =
            triangulate(plan, Crossings::Refuse, &Setup { memory, ..Setup::default() })?;
        let (mut goal, mut regions) = (Goal::default(), subdomains(plan));
        regions.retain(|region| !plan.areas_are_unsure && f64::is_finite(region.max_area));
        (goal.min_angle, goal.max_area) =
            (keys.min_angle.unwrap_or(30.0), keys.max_area.unwrap_or(f64::INFINITY));
        (goal.subdomains, goal.nonobtuse) = (&regions, keys.cells == Some(Cells::Voronoi));
        if goal.max_area > 0.0 {
            let area: f64 =
                model.mesh().cells().map(|(cell, _)| model.mesh().cell_measure(cell)).sum();
            expect_room(area / goal.max_area, memory)?;
        }
        model.workspace.run(|mesh, _| match mesh {
            AnyMesh::Tri64(mesh) => mesh.improve(&mut goal).map(drop),
            _ => Ok(()),
        })?;
        restore_tags(plan, &mut model);
        Ok(Self { document: model.to_document(), ..Self::default() })
    }

    fn read(path: &std::path::Path) -> Result<Self> {
        let options = ReadOptions { polygons: true, ..ReadOptions::default() };
        Self::of(formats::read(path, &options)?, path)
    }

    fn of(loaded: Loaded, path: &std::path::Path) -> Result<Self> {
        console::warn_of(path, &loaded.warnings);
        let mut sheet =
            Self { document: loaded.document, polygons: loaded.polygons, ..Self::default() };
        if !sheet.document.is_planar() {
            return Err(Failure::input("this is no mesh in the plane z = 0").in_file(path));
        } else if !std::mem::take(&mut sheet.document.mid_edges).is_empty() {
            console::warn("the mid-edge nodes are left out, so the cells become straight");
        }
        sheet.document.point_data.clear();
        Ok(sheet)
    }

    fn converted(self, conversion: &Conversion<'_, f64>) -> Result<Self> {
        let (arrays, cell_tags) = (self.arrays(), tags(&self.document.elements[2]));
        let mut input =
            bisectra::Input::new(arrays.points.as_slice(), Rows::flat(&arrays.corners, 3)?);
        (input.facets, input.cell_tags) = (arrays.edges(), &cell_tags);
        let mut limits = bisectra::Limits::new(arrays.points.len() as u32, cell_tags.len() as u32);
        limits.records = 2 * arrays.edges.len() as u32 + limits.vertices;
        let mut first = vec![0; TriMesh::<f64>::arena_size(&limits)];
        let triangles = TriMesh::build(&mut first, &limits, &input)?;
        let limits = conversion.limits(&triangles);
        let mut second = vec![0; PolygonMesh::<f64>::arena_size(&limits)];
        let mesh = PolygonMesh::from_triangles(&mut second, &limits, &triangles, conversion)?;

        let Document { points, elements: [marks, ..], catalog, .. } = self.document;
        let mut sheet =
            Self { document: Document { catalog, ..Document::default() }, ..Self::default() };
        sheet.document.points = mesh.points().iter().map(|&[x, y]| [x, y, 0.0]).collect();
        for (ends, &tag) in mesh.offsets().windows(2).zip(mesh.cell_tags()) {
            sheet.push(&mesh.corners()[ends[0] as usize..ends[1] as usize], tag as u32);
        }
        mesh.tagged_edges()
            .for_each(|edge| sheet.push(&edge.vertices.map(|end| end.0), edge.tag as u32));
        let marked: std::collections::HashMap<_, _> = marks
            .vertices
            .iter()
            .map(|&old| points[old as usize].map(f64::to_bits))
            .zip(marks.labels)
            .collect();
        for (node, &[x, y]) in (0..).zip(mesh.points()) {
            if let Some(&label) = marked.get(&[x, y, 0.0].map(f64::to_bits)) {
                sheet.push(&[node], label);
            }
        }
        Ok(sheet)
    }

    fn push(&mut self, corners: &[u32], label: u32) {
        if corners.len() > 3 {
            return self.polygons.push(corners, label);
        }
        let elements = &mut self.document.elements[corners.len() - 1];
        elements.vertices.extend(corners);
        elements.labels.push(label);
    }

    /// The triangles come first.
    pub fn arrays(&self) -> Arrays {
        let edges = &self.document.elements[1];
        let (mut offsets, mut corners) = (vec![0], Vec::new());
        for cell in self.polygons.with_triangles(&self.document) {
            corners.extend(cell);
            offsets.push(corners.len() as u32);
        }
        Arrays {
            points: self.document.points.iter().map(|&[x, y, _]| [x, y]).collect(),
            offsets,
            corners,
            edges: edges.vertices.chunks(2).map(|ends| [ends[0], ends[1]]).collect(),
            edge_tags: tags(edges),
        }
    }
}

fn tags(elements: &Elements) -> Vec<i32> {
    elements.labels.iter().map(|&label| label as i32).collect()
}

fn expect_room(cells: f64, memory: Memory) -> Result<()> {
    if cells * BYTES_PER_CELL > memory.ceiling() as f64
        || cells > f64::from(bisectra::Limits::MAX / 4)
    {
        return Err(Failure::stopped(format!(
            "{cells:.0} cells do not fit in {}",
            memory.describe()
        )));
    }
    Ok(())
}
