//! Memory follows what is in use now, and the cost of a unit does not grow with the program.

mod cost;
mod heap;
mod memory;
#[path = "../rig/mod.rs"]
mod rig;
mod units;

use rig::{Gpu, Machine};
use vulkane::safe::*;

/// The real driver, since the simulated one allocates on the heap that is counted. The validation
/// layer is left out, because its own cost grows with all that these tests make large.
fn bare_gpu(features: DeviceFeatures) -> Gpu {
    let machine = Machine::real();
    let instance =
        Instance::new(InstanceCreateInfo { validation: false, ..machine.info() }).unwrap();
    let needs = DeviceNeeds::new().queue(QueueFlags::GRAPHICS | QueueFlags::COMPUTE);
    let device = instance.select_device(&needs.optional_features(features)).unwrap();
    Gpu { queue: device.queue(), device, machine }
}
