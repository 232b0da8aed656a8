//! The tables that the safe layer is driven by: extensions, features, properties, formats and
//! topologies.

use std::collections::{HashMap, HashSet};

use super::names::{ident, link, snake_case, table};
use crate::resolve::model::{Api, Channel, Feature, Format, Topology};

pub(super) fn all(api: &Api) -> Vec<String> {
    [extensions, feature_structs, features, feature_names, property_structs, formats, topologies]
        .map(|table| table(api))
        .into()
}

fn extensions(api: &Api) -> String {
    let rows = api.extensions.iter().map(|(name, extension)| {
        let (instance, requires) = (extension.instance, extension.requires.to_string());
        let provided_by = extension.provided_by.to_string();
        format!("ExtensionRow::new({name:?}, {instance}, {requires:?}, {provided_by:?})")
    });
    table("EXTENSIONS", "ExtensionRow", &rows.collect::<Vec<_>>())
}

fn feature_structs(api: &Api) -> String {
    let mut rows = Vec::new();
    for of in &api.feature_structs {
        let (name, provided_by) = (ident(&of.name), of.provided_by.to_string());
        // The first has no `sType`: it is a member of the chain's root.
        let tag = match rows.is_empty() {
            true => "VkStructureType(-1)".to_owned(),
            false => format!("{name}::STRUCTURE_TYPE"),
        };
        rows.push(format!("({tag}, size_of::<{name}>(), {provided_by:?})"));
    }
    table("FEATURE_STRUCTS", "FeatureStructRow", &rows)
}

fn features(api: &Api) -> String {
    let mut rows = Vec::new();
    for Feature { member, tags, homes, .. } in &api.features {
        let names: Vec<_> = tags.iter().map(|tag| format!("{member}{tag}")).collect();
        let homes = homes.iter().map(|&home| {
            let name = ident(&api.feature_structs[home].name);
            format!("({home}, offset_of!({name}, {}))", ident(member))
        });
        rows.push(format!("(&{names:?}, &[{}])", homes.collect::<Vec<_>>().join(", ")));
    }
    let (count, rows) = (rows.len(), table("FEATURES", "FeatureRow", &rows));
    format!("pub(crate) const FEATURE_COUNT: usize = {count};\n{rows}")
}

/// A macro that hands the constant and the builder method of each feature to another macro.
fn feature_names(api: &Api) -> String {
    let (mut taken, mut rows) = (HashSet::new(), String::new());
    for (position, feature) in api.features.iter().enumerate() {
        let doc = describe(api, feature);
        for tag in &feature.tags {
            let snake = format!("{}_{}", snake_case(&feature.member), tag.to_ascii_lowercase());
            let snake = snake.trim_end_matches('_');
            if !snake.is_empty() && taken.insert(snake.to_owned()) {
                let constant = snake.to_ascii_uppercase();
                rows += &format!("            {position} {constant} with_{snake} {doc:?};\n");
            }
        }
    }
    format!(
        "macro_rules! for_each_feature {{
    ($callback:ident) => {{
        $callback! {{
{rows}        }}
    }};
}}
pub(crate) use for_each_feature;
"
    )
}

fn describe(api: &Api, feature: &Feature) -> String {
    let home = feature.homes.last().map_or("", |&home| &api.feature_structs[home].name);
    format!("`{}` of {}.", feature.member, link(home, home))
}

fn property_structs(api: &Api) -> String {
    let rows = api.property_structs.iter().map(|(name, provided_by)| {
        format!("({}::STRUCTURE_TYPE, {:?})", ident(name), provided_by.to_string())
    });
    table("PROPERTY_STRUCTS", "(VkStructureType, &str)", &rows.collect::<Vec<_>>())
}

fn formats(api: &Api) -> String {
    let mut classes = HashMap::new();
    let rows = api.formats.iter().map(|(value, format)| {
        let Format { class, numeric, block_size, block_extent, compressed, chroma, .. } = format;
        let next = classes.len();
        let class_index = *classes.entry(class).or_insert(next);
        let bits: Vec<u32> = format.components.values().copied().collect();
        let (depth, stencil) = (format.bits(Channel::Depth), format.bits(Channel::Stencil));
        let is_alpha_only = format.components.keys().eq(&[Channel::Alpha]);
        let (packed, is_pvrtc1) = (format.packed, class.starts_with("PVRTC1"));
        format!(
            "FormatRow {{ value: {value}, \
             compatibility_class: FormatClass({class_index}), numeric: Numeric::{numeric:?}, \
             block_size: {block_size}, block_extent: {block_extent:?}, component_bits: &{bits:?}, \
             depth_bits: {depth}, stencil_bits: {stencil}, is_compressed: {compressed}, \
             is_chroma: {chroma}, is_packed: {packed}, is_alpha_only: {is_alpha_only}, \
             needs_powers_of_two: {is_pvrtc1} }}"
        )
    });
    table("FORMATS", "FormatRow", &rows.collect::<Vec<_>>())
}

fn topologies(api: &Api) -> String {
    let rows = api.topologies.iter().map(|(value, Topology { list, adjacency })| {
        format!("TopologyRow {{ value: {value}, is_list: {list}, has_adjacency: {adjacency} }}")
    });
    table("TOPOLOGIES", "TopologyRow", &rows.collect::<Vec<_>>())
}
