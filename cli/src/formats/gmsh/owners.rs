//! Chooses the entity that each node of an MSH 4.1 file is on.
//!
//! As Gmsh reads a periodic link, it moves every node of the copy to the image of the nearest node
//! of the master, whatever pairs are listed. So a copy may only have nodes whose originals are on
//! its master.

use std::collections::HashMap;
use std::iter::successors;

use super::plan::{Block, Entity};
use crate::formats::document::PeriodicLink;
use crate::formats::second_order::Nodal;

/// Copies of copies are followed this far, which also ends a cycle.
const LONGEST_CHAIN: usize = 64;

/// The first entity of the lowest dimension that uses each node and may have it. The other nodes
/// are on the last entity that is no copy.
pub(super) fn node_to_entity(
    blocks: &[Block],
    links: &[PeriodicLink],
    nodal: &Nodal<'_>,
) -> Vec<Entity> {
    let ends = |link: &PeriodicLink| [link.entity, link.master].map(|end| (link.dimension, end));
    let copy_to_master: HashMap<Entity, Entity> = links.iter().map(|it| ends(it).into()).collect();
    let is_original = |entity: &Entity| !copy_to_master.contains_key(entity);
    let entity_to_block: HashMap<Entity, &Block> = blocks.iter().map(|it| (it.key(), it)).collect();
    let mut masters_first = Vec::from_iter(links);
    masters_first.sort_by_cached_key(|link| {
        let masters = successors(Some(ends(link)[1]), |copy| copy_to_master.get(copy).copied());
        masters.take(LONGEST_CHAIN).count()
    });
    let entities =
        || masters_first.iter().map(|link| ends(link)[1]).chain(blocks.iter().map(Block::key));
    let Some(rest) = entities().rfind(is_original).or(entities().next_back()) else {
        return Vec::new();
    };

    // The last block is most of a large mesh, and gets what the others leave.
    let walked = &blocks[..blocks.len().saturating_sub(1)];
    let mut owners = vec![None; nodal.points.len()];
    for dimension in 0..4 {
        for link in masters_first.iter().filter(|link| link.dimension == dimension) {
            let [entity, master] = ends(link);
            let sides = [entity, master].map(|side| entity_to_block.get(&side).copied());
            for pair in link.pairs.iter().chain(&mid_edge_pairs(link, sides, nodal)) {
                let [copy, original] = pair.map(|node| node as usize);
                if is_original(&master) {
                    owners[original].get_or_insert(master);
                }
                if owners[original] == Some(master) {
                    owners[copy].get_or_insert(entity);
                }
            }
        }
        for block in walked.iter().filter(|it| it.dimension == dimension && is_original(&it.key()))
        {
            for &element in &block.elements {
                for &node in nodal.element(dimension, element as usize) {
                    owners[node as usize].get_or_insert(block.key());
                }
            }
        }
    }
    owners.into_iter().map(|owner| owner.unwrap_or(rest)).collect()
}

/// The middle nodes of the copy's edges, each with that of the master's edge between the originals.
fn mid_edge_pairs(
    link: &PeriodicLink,
    sides: [Option<&Block>; 2],
    nodal: &Nodal<'_>,
) -> Vec<[u32; 2]> {
    let ([Some(copy), Some(master)], true) = (sides, nodal.second_order) else { return Vec::new() };
    let [edges, originals] = [copy, master].map(|block| {
        block
            .elements
            .iter()
            .flat_map(|&element| nodal.mid_edges(block.dimension, element as usize))
    });
    let edge_to_middle: HashMap<_, _> = originals.collect();
    let copy_to_original: HashMap<u32, u32> = link.pairs.iter().map(|&pair| pair.into()).collect();
    let pair = |([a, b], middle): ([u32; 2], u32)| {
        let [a, b] = [*copy_to_original.get(&a)?, *copy_to_original.get(&b)?];
        Some([middle, *edge_to_middle.get(&[a.min(b), a.max(b)])?])
    };
    edges.filter_map(pair).collect()
}
