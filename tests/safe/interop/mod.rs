//! Living beside other devices and other libraries.

mod adoption;
mod indirect;
mod memory;
mod properties;
#[cfg(unix)]
mod semaphores;

use crate::prelude::*;

const SIZE: u64 = 4 * KIB;
const INFO: BufferCreateInfo = BufferCreateInfo { size: SIZE, usage: TRANSFERS };
const PICTURE: ImageCreateInfo = ImageCreateInfo::new_2d(
    Format::R8G8B8A8_UNORM,
    [16, 8],
    ImageUsage::TRANSFER_SRC.union(ImageUsage::TRANSFER_DST),
);

/// Two devices of two instances, on one GPU.
struct Pair {
    a: Queue,
    b: Queue,
    machine: Machine,
}

impl Pair {
    /// With memory that can be shared, and semaphores where the driver has them.
    fn on(machine: Machine) -> Self {
        let [a, b] = [(); 2].map(|()| sharing_device(&machine.instance()).unwrap().queue());
        Self { a, b, machine }
    }

    /// On the real driver, and on a discrete card.
    fn each() -> impl Iterator<Item = Self> {
        [None, Some(Profile::discrete())]
            .into_iter()
            .map(|profile| Self::on(profile.map_or_else(Machine::real, Machine::simulated)))
    }

    /// On the real driver unless there is a profile. `None` as [`Machine::needing`] gives it.
    fn with(profile: Option<Profile>, features: DeviceFeatures) -> Option<Self> {
        Machine::real().needing(features)?;
        let machine = profile.map_or_else(Machine::real, Machine::simulated);
        let [a, b] =
            [(); 2].map(|()| sharing_device_with(&machine.instance(), features).unwrap().queue());
        Some(Self { a, b, machine })
    }

    /// As [`each`](Self::each), and none if the driver lacks a feature.
    fn each_with(features: DeviceFeatures) -> impl Iterator<Item = Self> {
        [None, Some(Profile::discrete())].into_iter().map_while(move |it| Self::with(it, features))
    }

    /// One buffer as `a` and as `b` have it. It is `a`'s.
    fn buffers(&self, memory: MemoryUsage) -> (Buffer, Buffer) {
        self.buffers_for(SIZE, TRANSFERS, memory)
    }

    /// As [`buffers`](Self::buffers), for transfers and for `usage`.
    fn buffers_for(&self, size: u64, usage: BufferUsage, memory: MemoryUsage) -> (Buffer, Buffer) {
        let info = BufferCreateInfo { size, usage: usage | TRANSFERS };
        let buffer = Buffer::exportable(self.a.device(), info, memory).unwrap();
        let twin = import(self.b.device(), &buffer, |memory| memory).unwrap();
        (buffer, twin)
    }
}

/// A faked kernel cannot export memory.
fn can_share_memory() -> bool {
    can_execute("sharing memory")
}

/// It has a queue in each family.
fn sharing_device(instance: &Instance) -> Result<Device> {
    sharing_device_with(instance, DeviceFeatures::new())
}

fn sharing_device_with(instance: &Instance, enabled_features: DeviceFeatures) -> Result<Device> {
    let physical = instance.select_physical_device(&DeviceNeeds::new())?;
    let families = physical.queue_families().iter();
    physical.create_device(DeviceCreateInfo {
        queue_create_infos: &families
            .map(|it| QueueCreateInfo::single(it.index))
            .collect::<Vec<_>>(),
        enabled_features,
        enabled_extensions: &[EXTERNAL_MEMORY_EXTENSION],
        optional_extensions: &[EXTERNAL_SEMAPHORE_EXTENSION],
        ..Default::default()
    })
}

/// `edit` leaves the description true, or makes it one that is refused.
fn import(
    device: &Device,
    buffer: &Buffer,
    edit: impl FnOnce(ExternalMemoryInfo) -> ExternalMemoryInfo,
) -> Result<Buffer> {
    let info = BufferCreateInfo { size: buffer.size(), usage: buffer.usage() };
    // SAFETY: both devices are made alike, and each test hands the buffer over before it uses it.
    unsafe {
        let (handle, memory) = buffer.export()?;
        Buffer::import(device, info, handle, edit(memory))
    }
}

/// Moves a buffer from one device to the other, with the host in between.
fn pass((from, buffer): (&Queue, &Buffer), (to, twin): (&Queue, &Buffer)) -> Result<Submission> {
    from.release_external(Handover::new().buffer(buffer))?.wait()?;
    // SAFETY: the release has finished.
    unsafe { to.acquire_external(Handover::new().buffer(twin)) }
}

fn fill(queue: &Queue, buffer: &Buffer, value: u32) -> Result<Submission> {
    let mut encoder = queue.encoder()?;
    encoder.fill_buffer(buffer, 0, WHOLE_SIZE, value);
    encoder.submit()
}

#[track_caller]
fn assert_holds(queue: &Queue, buffer: &Buffer, value: u32) {
    assert_computed_eq!(queue.read_buffer::<u32>(buffer, ..).unwrap(), [value; SIZE as usize / 4]);
}

/// Counts the descriptors of this process that name the same file as `handle` does now.
#[cfg(target_os = "linux")]
fn descriptors_of(handle: &ExternalHandle) -> impl Fn() -> usize + use<> {
    use std::os::fd::AsRawFd;
    use std::os::unix::fs::MetadataExt;

    let identity = |path| std::fs::metadata(path).ok().map(|it| (it.dev(), it.ino()));
    let wanted = identity(format!("/proc/self/fd/{}", handle.as_raw_fd()).into()).unwrap();
    move || {
        let all = std::fs::read_dir("/proc/self/fd").unwrap().flatten();
        all.filter(|entry| identity(entry.path()) == Some(wanted)).count()
    }
}
