//! Devices that have optional features, and the count of the barriers on them.

use crate::prelude::*;

/// It has those of the features that the driver has, and a second queue if there is one.
pub fn gpu_on(machine: Machine, features: DeviceFeatures) -> Gpu {
    machine.gpu(DeviceNeeds::new().optional_features(features).side_queue(QueueFlags::COMPUTE))
}

/// The simulated discrete card, on which the memory for reading back is not coherent.
pub fn discrete(features: DeviceFeatures) -> Gpu {
    gpu_on(Machine::simulated(Profile::discrete()), features)
}

pub fn vulkan_1_0(features: DeviceFeatures) -> Gpu {
    let mut profile = Profile::vulkan_1_0();
    // The storage buffers of WGSL need it.
    profile.only_extensions.get_or_insert_default().push("VK_KHR_storage_buffer_storage_class");
    gpu_on(Machine::simulated(profile), features)
}

/// An old release of vk.xml has no feature for pushing descriptors, and then this is empty.
pub fn pushing() -> DeviceFeatures {
    Feature::from_name("pushDescriptor").into_iter().collect()
}

/// Whether there are any features, and the device has them all.
pub fn has(gpu: &Gpu, features: DeviceFeatures) -> bool {
    !features.is_empty() && features.difference(gpu.device.features()).is_empty()
}

/// One `vkCmdPipelineBarrier2`, as the lines of [`Sim::barriers_of`].
pub type Batch = Vec<String>;

/// The barrier commands that this thread records in `body`, without those that are only for the host.
pub fn batches_of(gpu: &Gpu, body: impl FnOnce()) -> Vec<Batch> {
    let mut batches = gpu.sim().barriers_of(body);
    batches.retain(|batch| !batch.iter().all(|line| line.ends_with("-> HOST")));
    batches
}
