//! One device, through Vulkane and through ash.

use ash::vk::{self, Handle};
use vulkane::safe::{Device, DeviceNeeds, Instance, Queue, QueueFlags, ShaderModule};

use crate::{Result, driver, validation};

/// The rows that are built on ash share Vulkane's device, so all meet the same driver and features.
pub struct Gpu {
    pub device: Device,
    pub ash_instance: ash::Instance,
    pub ash_physical: vk::PhysicalDevice,
    pub ash_device: ash::Device,
    _loader: ash::Entry,
}

impl Gpu {
    pub fn new() -> Result<Self> {
        Self::with(DeviceNeeds::new())
    }

    pub fn with(needs: DeviceNeeds) -> Result<Self> {
        let instance = Instance::new(validation::instance_info())?;
        let device = instance.select_device(&needs.queue(QueueFlags::GRAPHICS))?;
        let physical = device.physical_device();
        // SAFETY: it is the loader that made these handles, and `device` keeps them alive.
        unsafe {
            let loader = ash::Entry::load()?;
            let ash_instance =
                ash::Instance::load(loader.static_fn(), to_ash(physical.instance().raw()));
            let ash_device = ash::Device::load(ash_instance.fp_v1_0(), to_ash(device.raw()));
            let ash_physical = to_ash(physical.raw());
            Ok(Self { device, ash_instance, ash_physical, ash_device, _loader: loader })
        }
    }

    /// A file of the folder `shaders`.
    pub fn shader(&self, name: &str) -> Result<ShaderModule> {
        Ok(ShaderModule::from_bytes(&self.device, &spirv(name)?)?)
    }
}

/// A command buffer of ash's, which is used again and again.
pub struct RawCommands<'a> {
    device: &'a ash::Device,
    pool: vk::CommandPool,
    commands: vk::CommandBuffer,
    fence: vk::Fence,
    queue: Queue,
}

impl<'a> RawCommands<'a> {
    pub fn new(gpu: &'a Gpu) -> Result<Self> {
        let (device, queue) = (&gpu.ash_device, gpu.device.queue());
        // SAFETY: the device has a queue in that family, and nothing else has the pool.
        unsafe {
            let info = vk::CommandPoolCreateInfo::default().queue_family_index(queue.family());
            let pool = device.create_command_pool(&info, None)?;
            let info =
                vk::CommandBufferAllocateInfo::default().command_pool(pool).command_buffer_count(1);
            let commands = device.allocate_command_buffers(&info)?[0];
            let fence = device.create_fence(&Default::default(), None)?;
            Ok(Self { device, pool, commands, fence, queue })
        }
    }

    /// Records, submits, waits and resets.
    #[inline(always)]
    pub fn run(&mut self, record: impl FnOnce(&ash::Device, vk::CommandBuffer)) -> Result {
        let Self { device, pool, commands, fence, .. } = *self;
        let begin = vk::CommandBufferBeginInfo::default()
            .flags(vk::CommandBufferUsageFlags::ONE_TIME_SUBMIT);
        // SAFETY: the command buffer is new or was reset.
        unsafe { device.begin_command_buffer(commands, &begin) }?;
        record(device, commands);
        let submit = vk::SubmitInfo::default().command_buffers(std::slice::from_ref(&commands));
        // SAFETY: whoever recorded vouches for the commands. The pool and the fence are this one's,
        // and the queue is locked.
        unsafe {
            device.end_command_buffer(commands)?;
            self.queue.with_raw(|queue| device.queue_submit(to_ash(queue), &[submit], fence))?;
            device.wait_for_fences(&[fence], true, u64::MAX)?;
            device.reset_fences(&[fence])?;
            Ok(device.reset_command_pool(pool, Default::default())?)
        }
    }
}

impl Drop for RawCommands<'_> {
    fn drop(&mut self) {
        // SAFETY: each run was waited for.
        unsafe {
            self.device.destroy_fence(self.fence, None);
            self.device.destroy_command_pool(self.pool, None);
        }
    }
}

/// What `with-driver` made of a file of the folder `shaders`.
pub fn spirv(name: &str) -> Result<Vec<u8>> {
    Ok(std::fs::read(driver::built_files()?.join(format!("{name}.spv")))?)
}

pub fn to_ash<H: Handle>(handle: impl Into<u64>) -> H {
    H::from_raw(handle.into())
}
