//! The generated enums, flags and plain structs, under shorter names.

pub use crate::raw::{
    VK_WHOLE_SIZE as WHOLE_SIZE, VkAccessFlags as AccessFlags, VkBorderColor as BorderColor,
    VkBufferUsageFlags as BufferUsage, VkCommandBufferUsageFlags as CommandBufferUsage,
    VkCompareOp as CompareOp, VkComponentSwizzle as ComponentSwizzle,
    VkDebugUtilsMessageSeverityFlagsEXT as MessageSeverity,
    VkDebugUtilsMessageTypeFlagsEXT as MessageType, VkDescriptorType as DescriptorType,
    VkFilter as Filter, VkFormat as Format, VkFormatFeatureFlags as FormatFeatures,
    VkFormatProperties as FormatProperties, VkImageAspectFlags as ImageAspect,
    VkImageLayout as ImageLayout, VkImageType as ImageType, VkImageUsageFlags as ImageUsage,
    VkImageViewType as ImageViewType, VkMemoryHeapFlags as MemoryHeapFlags,
    VkMemoryPropertyFlags as MemoryPropertyFlags, VkObjectType as ObjectType,
    VkPhysicalDeviceLimits as Limits, VkPhysicalDeviceType as PhysicalDeviceType,
    VkPipelineStageFlags as PipelineStage, VkQueueFlags as QueueFlags,
    VkSampleCountFlags as SampleCount, VkSamplerAddressMode as AddressMode,
    VkSamplerMipmapMode as MipmapMode, VkShaderStageFlags as ShaderStage,
};
pub(crate) use crate::raw::{VkAttachmentLoadOp as LoadOp, VkAttachmentStoreOp as StoreOp};
pub use crate::raw::{
    VkBlendFactor as BlendFactor, VkBlendOp as BlendOp, VkColorComponentFlags as ColorComponents,
    VkColorSpaceKHR as ColorSpace, VkCullModeFlags as CullMode, VkDynamicState as DynamicState,
    VkFrontFace as FrontFace, VkIndexType as IndexType, VkLogicOp as LogicOp,
    VkPolygonMode as PolygonMode, VkPresentModeKHR as PresentMode, VkPrimitiveTopology as Topology,
    VkQueryPipelineStatisticFlags as PipelineStatistics, VkQueryType as QueryType,
    VkStencilOp as StencilOp, VkSubpassContents as SubpassContents, VkVertexInputRate as InputRate,
};
pub use crate::raw::{
    VkBuildAccelerationStructureFlagsKHR as StructureFlags, VkGeometryFlagsKHR as GeometryFlags,
    VkGeometryInstanceFlagsKHR as GeometryInstanceFlags,
};
#[cfg(vk_has = "VK_KHR_cooperative_matrix")]
pub use crate::raw::{VkComponentTypeKHR as ComponentType, VkScopeKHR as MatrixScope};
pub use crate::raw::{
    VkDriverId as DriverId, VkSemaphoreType as SemaphoreType,
    VkSubgroupFeatureFlags as SubgroupOperations,
};
// An alias cannot be used as a constructor, so each registry's own type is taken.
#[cfg(vk_has = "VK_VERSION_1_3")]
pub use crate::raw::{VkAccessFlags2 as AccessFlags2, VkPipelineStageFlags2 as PipelineStage2};
#[cfg(not(vk_has = "VK_VERSION_1_3"))]
pub use crate::raw::{
    VkAccessFlags2KHR as AccessFlags2, VkPipelineStageFlags2KHR as PipelineStage2,
};

// Every registry has these two under the names of the first extension that had them.
pub(crate) const TASK_STAGE: ShaderStage = crate::raw::VK_SHADER_STAGE_TASK_BIT_NV;
pub(crate) const MESH_STAGE: ShaderStage = crate::raw::VK_SHADER_STAGE_MESH_BIT_NV;
pub(crate) const RAY_STAGES: ShaderStage = ShaderStage::RAYGEN
    .union(ShaderStage::MISS)
    .union(ShaderStage::CLOSEST_HIT)
    .union(ShaderStage::ANY_HIT)
    .union(ShaderStage::INTERSECTION)
    .union(ShaderStage::CALLABLE);

impl From<PipelineStage> for PipelineStage2 {
    #[inline]
    fn from(stages: PipelineStage) -> Self {
        Self(stages.0.into())
    }
}

impl From<AccessFlags> for AccessFlags2 {
    #[inline]
    fn from(access: AccessFlags) -> Self {
        Self(access.0.into())
    }
}
