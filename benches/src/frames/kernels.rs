//! The rows `kernels` and `pushed kernels`: each dispatch has descriptors of its own, and reads the
//! range that the one before wrote.

use std::sync::Arc;

use ash::vk;
use vulkane::safe::*;

use super::content::{Content, Output, bindings};
use super::data::{self, DISPATCHES, KERNEL_WORDS, KERNELS, range};
use crate::Result;
use crate::gpu::{Gpu, to_ash};

/// How a dispatch gets its descriptors.
#[derive(Debug, Clone, Copy)]
pub enum Descriptors {
    InNewSets,
    Pushed,
}

pub struct Assets {
    descriptors: Descriptors,
    layout: PipelineLayout,
    pipelines: Vec<ComputePipeline>,
    weights: Buffer,
}

impl Assets {
    pub fn new(gpu: &Gpu, descriptors: Descriptors) -> Result<Self> {
        let device = &gpu.device;
        let bindings = bindings(&[DescriptorType::STORAGE_BUFFER; 3], ShaderStage::COMPUTE);
        let set = match descriptors {
            Descriptors::InNewSets => DescriptorSetLayout::new(device, &bindings)?,
            Descriptors::Pushed => DescriptorSetLayout::for_pushing(device, &bindings)?,
        };
        let (layout, shader) = (PipelineLayout::new(device, &[&set])?, gpu.shader("kernel.comp")?);
        let pipeline = |at| {
            let entry = ShaderEntry::from(&shader).constant(0, data::factor(at));
            ComputePipeline::builder(entry).layout(&layout).build()
        };
        let pipelines = (0..KERNELS).map(pipeline).collect::<Result<_, Error>>()?;
        let weights =
            device.queue().upload_buffer(&data::weights(), BufferUsage::STORAGE_BUFFER)?;
        Ok(Self { descriptors, layout, pipelines, weights })
    }
}

pub struct Kernels {
    raw_descriptors: RawDescriptors,
    assets: Arc<Assets>,
    values: Buffer,
}

enum RawDescriptors {
    InSets(Box<OwnSets>),
    Pushed(ash::khr::push_descriptor::Device),
}

impl Kernels {
    pub fn new(gpu: &Gpu, assets: Arc<Assets>) -> Result<Self> {
        let usage = BufferUsage::STORAGE_BUFFER | BufferUsage::TRANSFER_SRC;
        let values = gpu.device.queue().upload_buffer(&vec![0u32; KERNEL_WORDS], usage)?;
        let raw_descriptors = match assets.descriptors {
            Descriptors::InNewSets => {
                let sets = OwnSets::new(gpu, &assets.layout.set_layouts()[0])?;
                RawDescriptors::InSets(Box::new(sets))
            }
            Descriptors::Pushed => RawDescriptors::Pushed(ash::khr::push_descriptor::Device::new(
                &gpu.ash_instance,
                &gpu.ash_device,
            )),
        };
        Ok(Self { raw_descriptors, assets, values })
    }
}

impl Content for Kernels {
    fn encode(&self, encoder: &mut CommandEncoder) -> Result {
        let Assets { descriptors, layout, pipelines, weights } = &*self.assets;
        let mut pass = encoder.compute_pass("frame");
        for at in 0..DISPATCHES {
            let ranges = [
                Descriptor::buffer(weights, range(at)),
                Descriptor::buffer(&self.values, range(at)),
                Descriptor::buffer(&self.values, range(at + 1)),
            ];
            pass.bind_pipeline(&pipelines[at % KERNELS]);
            match descriptors {
                Descriptors::InNewSets => {
                    pass.bind_descriptor_set(0, &layout.create_set(0, &ranges)?)
                }
                Descriptors::Pushed => pass.push_descriptor_set(0, &ranges),
            }
            pass.dispatch(1, 1, 1);
        }
        Ok(())
    }

    unsafe fn record(&self, device: &ash::Device, commands: vk::CommandBuffer) {
        let (point, layout) = (vk::PipelineBindPoint::COMPUTE, to_ash(self.assets.layout.raw()));
        let (weights, values) = (to_ash(self.assets.weights.raw()), to_ash(self.values.raw()));
        let pipelines: [vk::Pipeline; KERNELS] =
            std::array::from_fn(|at| to_ash(self.assets.pipelines[at].raw()));
        let barrier = [vk::MemoryBarrier2::default()
            .src_stage_mask(vk::PipelineStageFlags2::COMPUTE_SHADER)
            .src_access_mask(vk::AccessFlags2::SHADER_STORAGE_WRITE)
            .dst_stage_mask(vk::PipelineStageFlags2::COMPUTE_SHADER)
            .dst_access_mask(vk::AccessFlags2::SHADER_STORAGE_READ)];
        let dependency = vk::DependencyInfo::default().memory_barriers(&barrier);
        for at in 0..DISPATCHES {
            let info = |buffer, number| {
                let std::ops::Range { start, end } = range(number);
                [vk::DescriptorBufferInfo { buffer, offset: start, range: end - start }]
            };
            let ranges = [info(weights, at), info(values, at), info(values, at + 1)];
            let writes = |set| {
                [0, 1, 2].map(|binding| {
                    vk::WriteDescriptorSet::default()
                        .dst_set(set)
                        .dst_binding(binding)
                        .descriptor_type(vk::DescriptorType::STORAGE_BUFFER)
                        .buffer_info(&ranges[binding as usize])
                })
            };
            // SAFETY: these are the commands of `encode`. The caller keeps what they use alive, and
            // has no frame in flight that uses the sets.
            unsafe {
                device.cmd_bind_pipeline(commands, point, pipelines[at % KERNELS]);
                match &self.raw_descriptors {
                    RawDescriptors::InSets(own) => {
                        let set = own.sets[at];
                        device.update_descriptor_sets(&writes(set), &[]);
                        device.cmd_bind_descriptor_sets(commands, point, layout, 0, &[set], &[]);
                    }
                    RawDescriptors::Pushed(extension) => {
                        let writes = writes(vk::DescriptorSet::null());
                        extension.cmd_push_descriptor_set(commands, point, layout, 0, &writes);
                    }
                }
                if at > 0 {
                    device.cmd_pipeline_barrier2(commands, &dependency);
                }
                device.cmd_dispatch(commands, 1, 1, 1);
            }
        }
    }

    fn output(&self) -> Output<'_> {
        Output::Buffer(&self.values)
    }
}

/// A set for each dispatch, which ash allocates once and rewrites in every frame.
struct OwnSets {
    device: ash::Device,
    pool: vk::DescriptorPool,
    sets: Vec<vk::DescriptorSet>,
    /// It keeps the device alive.
    _layout: DescriptorSetLayout,
}

impl OwnSets {
    fn new(gpu: &Gpu, layout: &DescriptorSetLayout) -> Result<Self> {
        let (device, count) = (gpu.ash_device.clone(), DISPATCHES as u32);
        let ty = vk::DescriptorType::STORAGE_BUFFER;
        let sizes = [vk::DescriptorPoolSize { ty, descriptor_count: 3 * count }];
        let info = vk::DescriptorPoolCreateInfo::default().max_sets(count).pool_sizes(&sizes);
        let layouts = vec![to_ash(layout.raw()); DISPATCHES];
        // SAFETY: the layout is of this device, and the new pool has room for exactly these sets.
        unsafe {
            let pool = device.create_descriptor_pool(&info, None)?;
            let info = vk::DescriptorSetAllocateInfo::default();
            let sets = device
                .allocate_descriptor_sets(&info.descriptor_pool(pool).set_layouts(&layouts))?;
            Ok(Self { device, pool, sets, _layout: layout.clone() })
        }
    }
}

impl Drop for OwnSets {
    fn drop(&mut self) {
        // SAFETY: a content outlives the execution of its frames.
        unsafe { self.device.destroy_descriptor_pool(self.pool, None) };
    }
}
