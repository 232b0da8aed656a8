//! Compute pipelines.

use std::ptr;
use std::sync::Arc;

use super::compiled::{Compiled, Interface, LayoutChoice, common_setters};
use super::{PipelineCache, ShaderEntry};
use crate::raw::VkComputePipelineCreateInfo;
use crate::safe::context::{Context, Owned};
use crate::safe::{Device, EntryPoint, PipelineLayout, Result, ShaderModule, ShaderStage};

/// A compute shader, ready to dispatch. A clone is another handle to the same pipeline.
///
/// ```
/// use vulkane::safe::*;
///
/// let device = Device::select(&DeviceNeeds::new().queue(QueueFlags::COMPUTE))?;
/// let spirv = naga::compile_wgsl(
///     "@group(0) @binding(0) var<storage, read_write> data: array<u32>;
///      @compute @workgroup_size(1) fn main() { data[0] += 1; }",
/// )?;
/// let pipeline = ComputePipeline::builder(&ShaderModule::from_spirv(&device, &spirv)?).build()?;
///
/// let queue = device.queue();
/// let data = queue.upload_buffer(&[41u32], BufferUsage::STORAGE_BUFFER | BufferUsage::TRANSFER_SRC)?;
/// let set = pipeline.layout().create_set(0, &[(&data).into()])?;
/// queue.run(|rec| {
///     rec.bind_compute_pipeline(&pipeline);
///     rec.bind_descriptor_set(0, &set);
///     rec.dispatch(1, 1, 1);
///     Ok(())
/// })?;
/// assert_eq!(queue.read_buffer::<u32>(&data, ..)?, [42]);
/// # Ok::<(), Error>(())
/// ```
#[derive(Clone)]
pub struct ComputePipeline(pub(crate) Arc<Compiled>, [u32; 3]);

wrapper!(ComputePipeline, VkPipeline);

/// Describes a [`ComputePipeline`].
#[derive(Debug, Clone)]
#[must_use]
pub struct ComputePipelineBuilder<'a> {
    shader: ShaderEntry<'a>,
    layout: LayoutChoice<'a>,
    cache: Option<&'a PipelineCache>,
}

impl ComputePipeline {
    /// A pipeline with this layout, for the entry point of this name.
    ///
    /// # Errors
    ///
    /// As [`ComputePipelineBuilder::build`].
    pub fn new(
        device: &Device,
        layout: &PipelineLayout,
        module: &ShaderModule,
        entry_point: &str,
    ) -> Result<Self> {
        let builder = Self::builder(module.entry(entry_point)).layout(layout);
        builder.create(device.context()).map_err(|error| error.during("ComputePipeline::new", INFO))
    }

    /// Starts a description. Unless it is given a layout, it derives one from the shader.
    pub fn builder<'a>(shader: impl Into<ShaderEntry<'a>>) -> ComputePipelineBuilder<'a> {
        ComputePipelineBuilder {
            shader: shader.into(),
            layout: LayoutChoice::default(),
            cache: None,
        }
    }

    /// Its sets and push constants.
    pub fn layout(&self) -> &PipelineLayout {
        &self.0.interface.layout
    }

    /// The invocations of one workgroup along x, y and z, after specialization.
    pub fn workgroup_size(&self) -> [u32; 3] {
        self.1
    }
}

const INFO: &str = "VkComputePipelineCreateInfo";

impl<'a> ComputePipelineBuilder<'a> {
    common_setters!();

    /// Calls [`vkCreateComputePipelines`](crate::raw::DeviceDispatch::vkCreateComputePipelines).
    ///
    /// # Errors
    ///
    /// The module lacks the entry point or a constant, the shader disagrees with the layout or
    /// passes a limit, or the driver failed.
    pub fn build(&self) -> Result<ComputePipeline> {
        let created = self.create(self.shader.module.context());
        created.map_err(|error| error.during("ComputePipelineBuilder::build", INFO))
    }

    fn create(&self, context: &Arc<Context>) -> Result<ComputePipeline> {
        let stage = self.shader.resolve(context, ShaderStage::COMPUTE)?;
        let size = checked_size(context, &stage.entry)?;
        let interface = Interface::new(context, &self.layout, std::slice::from_ref(&stage))?;
        interface.layout.0.check_resources(ShaderStage::COMPUTE, 0)?;
        let cache = PipelineCache::handle(self.cache, context)?;
        let info = VkComputePipelineCreateInfo {
            stage: stage.raw(),
            layout: interface.layout.raw(),
            basePipelineIndex: -1,
            ..Default::default()
        };
        // SAFETY: the shader was checked against the device and the layout.
        let owned = unsafe {
            Owned::create(context, "vkCreateComputePipelines", |table, device, pipeline| {
                table.vkCreateComputePipelines(device, cache, 1, &info, ptr::null(), pipeline)
            })
        }?;
        Ok(ComputePipeline(Arc::new(Compiled { owned, interface, raster: None }), size))
    }
}

fn checked_size(context: &Context, entry: &EntryPoint) -> Result<[u32; 3]> {
    let limits = &context.limits;
    let Some(size) = entry.workgroup_size else { refuse!("", "the shader has no workgroup size") };
    let most = limits.maxComputeWorkGroupSize;
    for (axis, rule) in
        ["RuntimeSpirv-x-06429", "RuntimeSpirv-y-06430", "RuntimeSpirv-z-06431"].iter().enumerate()
    {
        ensure!(
            size[axis] <= most[axis],
            rule,
            "the workgroup is {size:?}, but maxComputeWorkGroupSize is {most:?}"
        );
    }
    let most = limits.maxComputeWorkGroupInvocations;
    ensure!(
        size.iter().map(|&side| u128::from(side)).product::<u128>() <= most.into(),
        "RuntimeSpirv-x-06432",
        "the workgroup is {size:?}, but maxComputeWorkGroupInvocations is {most}"
    );
    let (bytes, most) = (entry.workgroup_memory, limits.maxComputeSharedMemorySize);
    ensure!(
        bytes <= most.into(),
        "RuntimeSpirv-Workgroup-06530",
        "the workgroup shares {bytes} bytes, but maxComputeSharedMemorySize is {most}"
    );
    Ok(size)
}
