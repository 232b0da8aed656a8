//! How many descriptors a device takes.

use super::DescriptorBinding;
use crate::raw;
use crate::safe::context::Context;
use crate::safe::{BufferUsage, DescriptorType as Type, Error, Result, ShaderStage};

/// What a buffer descriptor must meet. The rules are for its usage, its offset and its size.
pub(super) struct BufferRules {
    pub usage: BufferUsage,
    /// It is a power of two.
    pub alignment: u64,
    pub max_size: u32,
    pub rules: [&'static str; 3],
}

#[inline(always)]
pub(super) fn buffer_rules(context: &Context, descriptor_type: Type) -> BufferRules {
    let limits = &context.limits;
    match descriptor_type {
        Type::UNIFORM_BUFFER | Type::UNIFORM_BUFFER_DYNAMIC => BufferRules {
            usage: BufferUsage::UNIFORM_BUFFER,
            alignment: limits.minUniformBufferOffsetAlignment.max(1),
            max_size: limits.maxUniformBufferRange,
            rules: [
                "VkWriteDescriptorSet-descriptorType-00330",
                "VkWriteDescriptorSet-descriptorType-00327",
                "VkWriteDescriptorSet-descriptorType-00332",
            ],
        },
        _ => BufferRules {
            usage: BufferUsage::STORAGE_BUFFER,
            alignment: limits.minStorageBufferOffsetAlignment.max(1),
            max_size: limits.maxStorageBufferRange,
            rules: [
                "VkWriteDescriptorSet-descriptorType-00331",
                "VkWriteDescriptorSet-descriptorType-00328",
                "VkWriteDescriptorSet-descriptorType-00333",
            ],
        },
    }
}

pub(super) fn indexing(context: &Context) -> raw::VkPhysicalDeviceDescriptorIndexingProperties {
    context
        .physical
        .extended_properties("VK_VERSION_1_2,VK_EXT_descriptor_indexing")
        .unwrap_or_default()
}

/// The bindings can be pushed.
pub(super) fn check_pushed(context: &Context, bindings: &[DescriptorBinding]) -> Result<()> {
    ensure!(
        context.enabled.has("VK_KHR_push_descriptor")
            || context.features.contains_named("pushDescriptor"),
        "VkDescriptorSetLayoutCreateInfo-flags-10354",
        "pushing needs the feature pushDescriptor, or VK_KHR_push_descriptor: enable it on the device"
    );
    if let Some(one) = bindings.iter().find(|one| one.is_dynamic() || one.is_inline()) {
        refuse!("", "binding {} is {:?}, which cannot be pushed", one.binding, one.descriptor_type);
    }
    let most = context
        .physical
        .extended_properties("VK_VERSION_1_4,VK_KHR_push_descriptor")
        .map_or(0, |all: raw::VkPhysicalDevicePushDescriptorPropertiesKHR| all.maxPushDescriptors);
    let count: u64 = bindings.iter().map(|one| u64::from(one.count)).sum();
    ensure!(
        (1..=most.into()).contains(&count),
        "VkDescriptorSetLayoutCreateInfo-flags-00281",
        "there are {count} descriptors, but must be 1 to maxPushDescriptors, {most}"
    );
    Ok(())
}

/// The bindings fit one pipeline layout. With those of tables among them, only the types that a table
/// has are counted, against the higher limits that hold then.
pub(super) fn check(
    context: &Context,
    bindings: &[DescriptorBinding],
    with_tables: bool,
) -> Result<()> {
    let limits = &context.limits;
    let (uniform, storage) = (Type::UNIFORM_BUFFER_DYNAMIC, Type::STORAGE_BUFFER_DYNAMIC);
    let combined = Type::COMBINED_IMAGE_SAMPLER;
    let mut inline = raw::VkPhysicalDeviceInlineUniformBlockPropertiesEXT::default();
    if bindings.iter().any(DescriptorBinding::is_inline) {
        let provided_by = "VK_VERSION_1_3,VK_EXT_inline_uniform_block";
        inline = context.physical.extended_properties(provided_by).unwrap_or(inline);
        check_inline_sizes(context, bindings, inline.maxInlineUniformBlockSize)?;
    }
    let check = |types: &[Type], (name, most): (&str, u32), is_per_stage: bool| {
        let sum = |stage: ShaderStage| -> u64 {
            let fits = |one: &&DescriptorBinding| {
                types.contains(&one.descriptor_type) && one.stages.intersects(stage)
            };
            bindings.iter().filter(fits).map(|one| u64::from(one.len())).sum()
        };
        let count = match is_per_stage {
            true => (0..31).map(|bit| sum(ShaderStage(1 << bit))).max().unwrap_or(0),
            false => sum(ShaderStage::ALL),
        };
        ensure!(count <= most.into(), "", "there are {count} of {types:?}, but {name} is {most}");
        Ok(())
    };
    macro_rules! rows {
        ($($limits:ident: $types:expr => $($per_stage:ident)?, $in_all:ident;)*) => {$(
            $(check(&$types, (stringify!($per_stage), $limits.$per_stage), true)?;)?
            check(&$types, (stringify!($in_all), $limits.$in_all), false)?;
        )*};
    }
    if with_tables {
        let later = indexing(context);
        rows! {
            later: [Type::SAMPLER, combined] =>
                maxPerStageDescriptorUpdateAfterBindSamplers, maxDescriptorSetUpdateAfterBindSamplers;
            later: [Type::STORAGE_BUFFER, storage] =>
                maxPerStageDescriptorUpdateAfterBindStorageBuffers, maxDescriptorSetUpdateAfterBindStorageBuffers;
            later: [combined, Type::SAMPLED_IMAGE, Type::UNIFORM_TEXEL_BUFFER] =>
                maxPerStageDescriptorUpdateAfterBindSampledImages, maxDescriptorSetUpdateAfterBindSampledImages;
        }
        return Ok(());
    }
    if bindings.iter().any(|one| one.descriptor_type == Type::ACCELERATION_STRUCTURE_KHR) {
        context.require_structures()?;
        let structures: raw::VkPhysicalDeviceAccelerationStructurePropertiesKHR = context
            .physical
            .extended_properties("VK_KHR_acceleration_structure")
            .unwrap_or_default();
        rows! {
            structures: [Type::ACCELERATION_STRUCTURE_KHR] =>
                maxPerStageDescriptorAccelerationStructures, maxDescriptorSetAccelerationStructures;
        }
    }
    rows! {
        limits: [Type::SAMPLER, combined] => maxPerStageDescriptorSamplers, maxDescriptorSetSamplers;
        limits: [Type::UNIFORM_BUFFER, uniform] =>
            maxPerStageDescriptorUniformBuffers, maxDescriptorSetUniformBuffers;
        limits: [Type::STORAGE_BUFFER, storage] =>
            maxPerStageDescriptorStorageBuffers, maxDescriptorSetStorageBuffers;
        limits: [uniform] => , maxDescriptorSetUniformBuffersDynamic;
        limits: [storage] => , maxDescriptorSetStorageBuffersDynamic;
        limits: [combined, Type::SAMPLED_IMAGE, Type::UNIFORM_TEXEL_BUFFER] =>
            maxPerStageDescriptorSampledImages, maxDescriptorSetSampledImages;
        limits: [Type::STORAGE_IMAGE, Type::STORAGE_TEXEL_BUFFER] =>
            maxPerStageDescriptorStorageImages, maxDescriptorSetStorageImages;
        limits: [Type::INPUT_ATTACHMENT] =>
            maxPerStageDescriptorInputAttachments, maxDescriptorSetInputAttachments;
        inline: [Type::INLINE_UNIFORM_BLOCK] =>
            maxPerStageDescriptorInlineUniformBlocks, maxDescriptorSetInlineUniformBlocks;
    }
    Ok(())
}

fn check_inline_sizes(context: &Context, bindings: &[DescriptorBinding], most: u32) -> Result<()> {
    let sizes = || bindings.iter().filter(|one| one.is_inline()).map(|one| u64::from(one.count));
    ensure!(
        sizes().all(|size| size <= most.into()),
        "VkDescriptorSetLayoutBinding-descriptorType-08004",
        "an inline uniform block passes maxInlineUniformBlockSize, {most}"
    );
    let most = cfg_select! {
        vk_has = "VK_VERSION_1_3" => context.physical.extended_properties("VK_VERSION_1_3").map_or(
            u32::MAX,
            |all: raw::VkPhysicalDeviceVulkan13Properties| all.maxInlineUniformTotalSize,
        ),
        _ => {{ _ = context; u32::MAX }}
    };
    ensure!(
        sizes().sum::<u64>() <= most.into(),
        "VkPipelineLayoutCreateInfo-descriptorType-06531",
        "the inline uniform blocks pass maxInlineUniformTotalSize, {most}"
    );
    Ok(())
}

/// Asks the driver about a layout that is larger than every driver must take.
///
/// # Safety
///
/// `info` is valid.
pub(super) unsafe fn check_support(
    context: &Context,
    info: &raw::VkDescriptorSetLayoutCreateInfo,
) -> Result<()> {
    if context.enabled.meets("VK_VERSION_1_1,VK_KHR_maintenance3") {
        let mut support = raw::VkDescriptorSetLayoutSupport::default();
        // SAFETY: the command is there, and the caller vouches for `info`.
        unsafe {
            context.table.vkGetDescriptorSetLayoutSupport(context.handle, info, &mut support)
        };
        if support.supported == raw::VK_FALSE {
            return Err(Error::Unsupported(["a descriptor set this large".to_owned()].into()));
        }
    }
    Ok(())
}
