//! Sorts elements into entities, because in Gmsh groups belong to entities, not to elements.

use std::collections::{BTreeMap, BTreeSet, HashMap, HashSet};

use crate::formats::document::Document;
use crate::formats::losses::Losses;

/// A dimension, and a number among the entities of that dimension.
pub(super) type Entity = (usize, i32);

/// An entity and its elements.
pub(super) struct Block {
    pub dimension: usize,
    pub entity: i32,
    pub groups: Vec<i32>,
    pub elements: Vec<u32>,
}

impl Block {
    pub fn key(&self) -> Entity {
        (self.dimension, self.entity)
    }
}

pub(super) struct Plan {
    /// In ascending dimension.
    pub blocks: Vec<Block>,
    /// The numbers that stand in for negative groups.
    renumbered: BTreeMap<i32, i32>,
}

/// The positive numbers that `taken` lacks.
fn unused(taken: HashSet<i32>) -> impl Iterator<Item = i32> {
    (1..i32::MAX).filter(move |number| !taken.contains(number))
}

impl Plan {
    pub fn new(document: &Document, losses: &mut Losses<'_>) -> Self {
        let labels = &document.catalog.labels;
        let numbers =
            || labels.iter().flat_map(|label| label.groups.iter().copied().chain([label.tag]));
        let negative: BTreeSet<i32> = numbers().filter(|&group| group < 0).collect();
        let taken = numbers().chain(document.catalog.names.iter().map(|name| name.group));
        let mut plan = Self {
            blocks: Vec::new(),
            renumbered: negative.into_iter().zip(unused(taken.collect())).collect(),
        };
        if !plan.renumbered.is_empty() {
            let changes: Vec<_> =
                plan.renumbered.iter().map(|(from, to)| format!("{from} became {to}")).collect();
            losses.note(format!("negative tags; {}", changes.join(", ")));
        }
        let entities_are_tags = labels
            .iter()
            .all(|label| label.groups.is_empty() && label.tag == label.entity && label.tag >= 0);
        for dimension in 0..4 {
            plan.add_blocks(document, dimension, entities_are_tags);
        }
        plan
    }

    pub fn group(&self, group: i32) -> i32 {
        self.renumbered.get(&group).copied().unwrap_or(group)
    }

    fn add_blocks(&mut self, document: &Document, dimension: usize, entities_are_tags: bool) {
        let labels = &document.catalog.labels;
        let linked = document.catalog.periodic.iter().flat_map(|link| [link.entity, link.master]);
        let mut fresh = unused(labels.iter().map(|label| label.entity).chain(linked).collect());
        let mut entities = HashSet::new();
        let mut blocks_by_content = HashMap::new();
        let mut label_to_block = vec![None; labels.len()];
        for (element, &index) in (0..).zip(&document.elements[dimension].labels) {
            let block = *label_to_block[index as usize].get_or_insert_with(|| {
                let label = &labels[index as usize];
                *blocks_by_content.entry(label).or_insert_with(|| {
                    let usable =
                        (label.entity > 0 || entities_are_tags) && entities.insert(label.entity);
                    let entity =
                        if usable { label.entity } else { fresh.next().unwrap_or(i32::MAX) };
                    // meshio refuses a file in which only some entities have a group, so the others get 0.
                    let groups = if label.groups.is_empty() && !entities_are_tags {
                        &[label.tag]
                    } else {
                        &label.groups[..]
                    };
                    let groups = groups.iter().map(|&group| self.group(group)).collect();
                    self.blocks.push(Block { dimension, entity, groups, elements: Vec::new() });
                    self.blocks.len() - 1
                })
            });
            self.blocks[block].elements.push(element);
        }
    }
}
