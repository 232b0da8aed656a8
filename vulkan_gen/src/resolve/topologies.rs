//! What each primitive topology is like. The registry says so only in its name.

use std::collections::BTreeMap;

use super::model::{Topology, Type};

pub(super) fn all(types: &BTreeMap<String, Type>) -> BTreeMap<i128, Topology> {
    let mut topologies = BTreeMap::new();
    if let Some(Type::Enumeration(enumeration)) = types.get("VkPrimitiveTopology") {
        for enumerant in &enumeration.values {
            let has = |word: &str| enumerant.name.split('_').any(|one| one == word);
            let topology = Topology { list: has("LIST"), adjacency: has("ADJACENCY") };
            topologies.entry(enumerant.value).or_insert(topology);
        }
    }
    topologies
}
