//! Makes devices for which the library picks the extensions, on the minor version of Vulkan that the
//! argument gives. `scripts/check-registries` has the validation layer look at their dependencies.

use vulkane::safe::{ApiVersion, DeviceCreateInfo, DeviceFeatures, Instance, InstanceCreateInfo};

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let minor: usize = std::env::args().nth(1).ok_or("give a minor version")?.parse()?;
    let versions = [ApiVersion::V1_0, ApiVersion::V1_1, ApiVersion::V1_2, ApiVersion::V1_3];
    let instance = Instance::new(InstanceCreateInfo {
        api_version: versions[minor],
        optional_extensions: &["VK_KHR_surface"],
        ..Default::default()
    })?;
    let physical = instance.enumerate_physical_devices()?.remove(0);
    for optional_features in [DeviceFeatures::new(), physical.supported_features()] {
        physical.create_device(DeviceCreateInfo {
            optional_features,
            optional_extensions: &["VK_KHR_swapchain"],
            ..Default::default()
        })?;
    }
    Ok(())
}
