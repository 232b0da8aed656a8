//! The rows of the generated tables that drive the safe layer.
//!
//! A requirement is text of the form that [`alternatives`](super::enabled::alternatives) reads.

use super::{
    EXTENSIONS, FORMATS, SPIRV_CAPABILITIES, SPIRV_EXTENSIONS, TOPOLOGIES, VkFormat,
    VkPrimitiveTopology, VkStructureType,
};

/// A feature struct's `sType`, its size, and what provides it. Row 0 is the 1.0 struct.
pub(crate) type FeatureStructRow = (VkStructureType, usize, &'static str);

/// A feature's names, and each struct that holds it, best first, as a row and a byte offset.
pub(crate) type FeatureRow = (&'static [&'static str], &'static [(usize, usize)]);

#[derive(Debug)]
pub(crate) struct ExtensionRow {
    pub name: &'static str,
    pub is_instance: bool,
    pub requires: &'static str,
    /// The extension itself, or the core version that took it in.
    pub provided_by: &'static str,
}

impl ExtensionRow {
    pub(super) const fn new(
        name: &'static str,
        is_instance: bool,
        requires: &'static str,
        provided_by: &'static str,
    ) -> Self {
        Self { name, is_instance, requires, provided_by }
    }

    pub fn named(name: &str) -> Option<&'static Self> {
        EXTENSIONS.binary_search_by_key(&name, |row| row.name).ok().map(|at| &EXTENSIONS[at])
    }
}

/// Formats of one class can view each other's images.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) struct FormatClass(pub(super) u32);

/// What a shader or a clear takes the components of a format for.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Numeric {
    Float,
    Signed,
    Unsigned,
}

#[derive(Debug)]
pub(crate) struct FormatRow {
    pub(super) value: i32,
    pub compatibility_class: FormatClass,
    /// That of the first component other than alpha.
    pub numeric: Numeric,
    pub block_size: u32,
    pub block_extent: [u32; 3],
    /// The bits of those that it has of red, green, blue, alpha, depth and stencil, in this order.
    /// A compressed format has none.
    pub component_bits: &'static [u32],
    pub depth_bits: u32,
    pub stencil_bits: u32,
    pub is_compressed: bool,
    /// Subsampled or in several planes.
    pub is_chroma: bool,
    /// Its components share machine words.
    pub is_packed: bool,
    /// Alpha is its only component, so it cannot be copied to or from any other format.
    pub is_alpha_only: bool,
    /// Each side of an image must be a power of two.
    pub needs_powers_of_two: bool,
}

impl FormatRow {
    /// A binary search that constants can use, as those of a vertex type do.
    pub const fn of(format: VkFormat) -> Option<&'static Self> {
        let mut rows = FORMATS;
        while let (before, [middle, after @ ..]) = rows.split_at(rows.len() / 2) {
            if middle.value == format.0 {
                return Some(middle);
            }
            rows = if middle.value < format.0 { after } else { before };
        }
        None
    }
}

#[derive(Debug)]
pub(crate) struct TopologyRow {
    pub(super) value: i32,
    /// Its primitives share no vertices, as those of a strip or a fan do.
    pub is_list: bool,
    pub has_adjacency: bool,
}

impl TopologyRow {
    pub fn of(topology: VkPrimitiveTopology) -> Option<&'static Self> {
        TOPOLOGIES.iter().find(|row| row.value == topology.0)
    }
}

/// A SPIR-V capability (`Float16`) or extension (`SPV_KHR_multiview`) that Vulkan knows.
#[derive(Debug)]
pub(crate) struct SpirvRow {
    pub name: &'static str,
    /// A shader may use it if any one of these holds.
    pub enables: &'static [SpirvEnable],
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum SpirvEnable {
    /// The device has this version: `VK_VERSION_1_1`.
    Version(&'static str),
    /// This extension is enabled.
    Extension(&'static str),
    /// The feature in this row of `FEATURES` is enabled, and the requirement is met.
    Feature { index: usize, requires: &'static str },
    /// A member of a properties struct has the bits of `value`, and the requirement is met.
    Property {
        structure: &'static str,
        member: &'static str,
        /// Of the member, in bytes.
        offset: usize,
        value: u32,
        requires: &'static str,
    },
}

impl SpirvRow {
    pub(super) const fn new(name: &'static str, enables: &'static [SpirvEnable]) -> Self {
        Self { name, enables }
    }

    pub fn capability(name: &str) -> Option<&'static Self> {
        Self::find(SPIRV_CAPABILITIES, name)
    }

    pub fn extension(name: &str) -> Option<&'static Self> {
        Self::find(SPIRV_EXTENSIONS, name)
    }

    fn find(rows: &'static [Self], name: &str) -> Option<&'static Self> {
        rows.binary_search_by_key(&name, |row| row.name).ok().map(|at| &rows[at])
    }
}

#[cfg(test)]
mod tests {
    use std::mem::offset_of;

    use super::*;
    use crate::raw::{
        FEATURES, VK_SUBGROUP_FEATURE_BALLOT_BIT, VkPhysicalDeviceVulkan11Properties,
    };

    fn enables(capability: &str) -> &'static [SpirvEnable] {
        SpirvRow::capability(capability).expect(capability).enables
    }

    #[test]
    fn a_topology_says_whether_it_is_a_list_and_has_adjacency() {
        use VkPrimitiveTopology as T;
        let those = |has: fn(&TopologyRow) -> bool| -> Vec<T> {
            (0..=10).map(T).filter(|&one| has(TopologyRow::of(one).unwrap())).collect()
        };
        let (lines, triangles) = (T::LINE_LIST_WITH_ADJACENCY, T::TRIANGLE_LIST_WITH_ADJACENCY);
        assert_eq!(
            those(|row| row.is_list),
            [T::POINT_LIST, T::LINE_LIST, T::TRIANGLE_LIST, lines, triangles, T::PATCH_LIST]
        );
        assert_eq!(
            those(|row| row.has_adjacency),
            [lines, T::LINE_STRIP_WITH_ADJACENCY, triangles, T::TRIANGLE_STRIP_WITH_ADJACENCY]
        );
        assert!(TopologyRow::of(T(-1)).is_none());
    }

    #[test]
    fn a_capability_lists_the_version_or_the_feature_that_enables_it() {
        assert_eq!(enables("Shader"), [SpirvEnable::Version("VK_VERSION_1_0")]);
        let SpirvEnable::Feature { index, requires } = enables("Int8")[0] else {
            panic!("Int8 is enabled by {:?}", enables("Int8"));
        };
        assert_eq!(FEATURES[index].0[0], "shaderInt8");
        assert_eq!(requires, "VK_VERSION_1_2,VK_KHR_shader_float16_int8");
        assert!(SpirvRow::capability("Kernel").is_none());
    }

    #[test]
    fn features_of_one_name_in_different_structs_are_told_apart() {
        let names = enables("PhysicalStorageBufferAddresses").iter().map(|enable| match enable {
            SpirvEnable::Feature { index, .. } => FEATURES[*index].0[0],
            other => panic!("{other:?} is not a feature"),
        });
        assert_eq!(names.collect::<Vec<_>>(), ["bufferDeviceAddress", "bufferDeviceAddressEXT"]);
    }

    #[test]
    fn a_capability_lists_the_property_that_enables_it() {
        let ballot = SpirvEnable::Property {
            structure: "VkPhysicalDeviceVulkan11Properties",
            member: "subgroupSupportedOperations",
            offset: offset_of!(VkPhysicalDeviceVulkan11Properties, subgroupSupportedOperations),
            value: VK_SUBGROUP_FEATURE_BALLOT_BIT.0,
            requires: "VK_VERSION_1_1",
        };
        assert_eq!(enables("GroupNonUniformBallot"), [ballot]);
    }

    #[test]
    fn a_spirv_extension_lists_its_version_and_its_vulkan_extension() {
        assert_eq!(
            SpirvRow::extension("SPV_KHR_multiview").unwrap().enables,
            [SpirvEnable::Version("VK_VERSION_1_1"), SpirvEnable::Extension("VK_KHR_multiview")],
        );
    }
}
