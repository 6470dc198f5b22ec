//! Takes the mid-edge nodes of second-order elements out of a mesh, and puts them back.

use std::borrow::Cow;

use super::document::{Document, Field, MidEdges, gather_rows};
use super::error::Warnings;
use super::numbers::Numbers;

/// The edges of a simplex in VTK's order. A triangle has the first three, an edge the first.
const EDGES: [[usize; 2]; 6] = [[0, 1], [1, 2], [0, 2], [0, 3], [1, 3], [2, 3]];

fn edges_of(corners: &[u32]) -> impl ExactSizeIterator<Item = [u32; 2]> {
    let count = corners.len() * (corners.len() - 1) / 2;
    EDGES[..count].iter().map(|&[a, b]| [corners[a].min(corners[b]), corners[a].max(corners[b])])
}

/// The nodes of a file's elements other than their corners.
#[derive(Default)]
pub(super) struct HigherNodes {
    mid_edge: Vec<([u32; 2], u32)>,
    beyond_second_order: Vec<u32>,
}

impl HigherNodes {
    pub fn add(&mut self, corners: &[u32], nodes: &[u32]) {
        let edges = edges_of(corners);
        if edges.len() == nodes.len() {
            self.mid_edge.extend(edges.zip(nodes.iter().copied()));
        } else {
            self.beyond_second_order.extend_from_slice(nodes);
        }
    }
}

/// Moves mid-edge nodes to [`Document::mid_edges`] and closes the gaps that they leave.
pub(super) fn set_apart(
    document: &mut Document,
    nodes: HigherNodes,
    numbers: &mut Numbers,
    warnings: &mut Warnings,
) {
    let HigherNodes { mut mid_edge, beyond_second_order } = nodes;
    if !beyond_second_order.is_empty() {
        warnings.push(
            "elements above second order were read as straight ones through their corners".into(),
        );
    } else if mid_edge.is_empty() {
        return;
    }
    let mut is_vertex = vec![true; document.points.len()];
    for node in mid_edge.iter().map(|&(_, node)| node).chain(beyond_second_order) {
        is_vertex[node as usize] = false;
    }
    // A tag on a mid-edge node has no vertex to stay on.
    for &corner in document.elements[1..].iter().flat_map(|elements| &elements.vertices) {
        is_vertex[corner as usize] = true;
    }
    let listed = &mut document.elements[0];
    let on_vertices: Vec<u32> = (0..listed.len() as u32)
        .filter(|&index| is_vertex[listed.vertices[index as usize] as usize])
        .collect();
    if on_vertices.len() < listed.len() {
        warnings.push(format!(
            "left out the tags of {} nodes that are not corners",
            listed.len() - on_vertices.len()
        ));
        *listed = listed.select(0, &on_vertices);
    }

    let vertex_to_node: Vec<u32> =
        (0..).zip(&is_vertex).filter_map(|(node, &kept)| kept.then_some(node)).collect();
    numbers.nodes = numbers.nodes.select(vertex_to_node.iter().copied());
    let mut node_to_vertex = vec![None; is_vertex.len()];
    for (vertex, &node) in (0..).zip(&vertex_to_node) {
        node_to_vertex[node as usize] = Some(vertex);
    }
    let renumber =
        |[a, b]: [u32; 2]| Some([node_to_vertex[a as usize]?, node_to_vertex[b as usize]?]);

    mid_edge.sort_unstable();
    mid_edge.dedup_by_key(|(edge, _)| *edge);
    let (edges, edge_to_node): (Vec<_>, Vec<_>) =
        mid_edge.iter().filter_map(|&(edge, node)| Some((renumber(edge)?, node))).unzip();
    let gather =
        |nodes: &[u32]| document.point_data.iter().map(|field| field.gather(nodes)).collect();
    if !edges.is_empty() {
        document.mid_edges = MidEdges {
            edges,
            points: gather_rows(&document.points, 1, &edge_to_node),
            data: gather(&edge_to_node),
        };
    }
    document.point_data = gather(&vertex_to_node);
    document.points = gather_rows(&document.points, 1, &vertex_to_node);
    for corner in document.elements.iter_mut().flat_map(|elements| &mut elements.vertices) {
        *corner = node_to_vertex[*corner as usize].unwrap_or_default();
    }
    for link in &mut document.catalog.periodic {
        link.pairs = link.pairs.iter().copied().filter_map(renumber).collect();
    }
}

/// A document as a file lists it: with the mid-edge nodes, if any, after the vertices.
pub(super) struct Nodal<'a> {
    pub points: Cow<'a, [[f64; 3]]>,
    pub point_data: Cow<'a, [Field]>,
    pub second_order: bool,
    nodes: [Cow<'a, [u32]>; 4],
}

impl<'a> Nodal<'a> {
    pub fn new(document: &'a Document) -> Self {
        let mut nodal = Self {
            points: Cow::Borrowed(&document.points),
            point_data: Cow::Borrowed(&document.point_data),
            second_order: !document.mid_edges.is_empty(),
            nodes: document
                .elements
                .each_ref()
                .map(|elements| Cow::Borrowed(&elements.vertices[..])),
        };
        if nodal.second_order {
            nodal.add_mid_edge_nodes(document);
        }
        nodal
    }

    /// Gives every edge a node: its own or, failing that, its midpoint.
    fn add_mid_edge_nodes(&mut self, document: &Document) {
        let simplices =
            |dimension: usize| document.elements[dimension].vertices.chunks_exact(dimension + 1);
        let mut edges: Vec<_> = (1..4).flat_map(simplices).flat_map(edges_of).collect();
        edges.sort_unstable();
        edges.dedup();
        let node =
            |edge| (document.points.len() + edges.partition_point(|other| *other < edge)) as u32;
        for dimension in 1..4 {
            let nodes = simplices(dimension)
                .flat_map(|corners| corners.iter().copied().chain(edges_of(corners).map(node)));
            self.nodes[dimension] = nodes.collect();
        }
        self.points.to_mut().extend(edges.iter().map(|&[a, b]| document.edge_node(a, b)));
        for (field, original) in self.point_data.to_mut().iter_mut().zip(&document.point_data) {
            let given = document
                .mid_edges
                .data
                .iter()
                .find(|given| given.name == field.name && given.width == field.width);
            for &[a, b] in &edges {
                let ends = original.row(a as usize).iter().zip(original.row(b as usize));
                match given.zip(document.mid_edges.find(a, b)) {
                    Some((given, edge)) => field.values.extend(given.row(edge)),
                    None => {
                        field.values.extend(ends.map(|(&from, &to)| {
                            if field.integer { from } else { from.midpoint(to) }
                        }))
                    }
                }
            }
        }
    }

    /// The number of nodes of a simplex.
    pub fn width(&self, dimension: usize) -> usize {
        if self.second_order { (dimension + 1) * (dimension + 2) / 2 } else { dimension + 1 }
    }

    /// The nodes of one element, in VTK's order.
    #[inline]
    pub fn element(&self, dimension: usize, index: usize) -> &[u32] {
        let width = self.width(dimension);
        &self.nodes[dimension][index * width..][..width]
    }

    /// The ends, in rising order, and the middle node of each curved edge of an element.
    pub fn mid_edges(
        &self,
        dimension: usize,
        index: usize,
    ) -> impl Iterator<Item = ([u32; 2], u32)> {
        let (corners, middles) = self.element(dimension, index).split_at(dimension + 1);
        edges_of(corners).zip(middles.iter().copied())
    }

    /// The nodes of every element of a dimension.
    pub fn elements(&self, dimension: usize) -> std::slice::ChunksExact<'_, u32> {
        self.nodes[dimension].chunks_exact(self.width(dimension))
    }
}
