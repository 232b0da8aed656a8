//! From syntax trees to the Vulkan API: filters, aliases, values and requirements.
//!
//! Only what a core version or a supported extension requires is taken, with all that it reaches.
//! Every name in the result is defined, so that a broken registry is one error here and not many
//! from the compiler.

mod commands;
mod constants;
mod counts;
mod enumerations;
mod features;
mod formats;
mod foundation;
mod index;
pub(crate) mod model;
mod nesting;
mod platform;
mod records;
pub(crate) mod requirement;
mod spirv;
mod topologies;
mod types;

use crate::error::Result;
use crate::parse::ast::Registry;
pub(crate) use foundation::version;
use index::Index;
use model::{Api, Version};

pub(crate) fn api(
    version: Version,
    main: &Registry<'_>,
    video: Option<&Registry<'_>>,
) -> Result<Api> {
    let index = Index::new(main, video)?;
    let types = types::all(&index)?;
    let constants = constants::all(&index)?;
    nesting::check(&index, &types, &constants)?;
    let (feature_structs, features) = features::all(&index, &types, &main.tags);
    let spirv = spirv::Context {
        index: &index,
        types: &types,
        feature_structs: &feature_structs,
        features: &features,
    };
    let api = Api {
        version,
        core_versions: index.core_versions.iter().cloned().collect(),
        tags: main.tags.clone(),
        macros: constants::macros(&index),
        commands: commands::all(&index, &types)?,
        formats: formats::all(main, &types)?,
        topologies: topologies::all(&types),
        spirv_capabilities: spirv.table(&main.spirv_capabilities)?,
        spirv_extensions: spirv.table(&main.spirv_extensions)?,
        property_structs: records::extending(&index, &types, "VkPhysicalDeviceProperties2"),
        type_counts: counts::types(&index, main, &types),
        extensions: index.extensions,
        constants,
        types,
        feature_structs,
        features,
    };
    foundation::check(&api, main)?;
    Ok(api)
}
