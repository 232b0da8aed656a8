//! The device: the handle that owns the queues' work and the default allocator.
//!
//! Other objects hold only the [`Context`]. Submissions in flight hold those objects, and the
//! context holds the submissions. The last [`Device`] handle ends that cycle: it waits for idle,
//! and lets the submissions go.

mod adopt;
mod create;
mod request;
mod select;

use std::fmt;
use std::sync::Arc;
use std::time::Duration;

pub use adopt::AdoptedDeviceInfo;
pub use create::{DeviceCreateInfo, QueueCreateInfo};
pub use select::DeviceNeeds;

use super::command_memory::FamilyPool;
use super::context::{Context, Deadline, Point};
use super::lock::{self, Mutex};
use super::{
    AllocationInfo, Allocator, ApiVersion, DeviceFeatures, DeviceMemory, Instance, Limits,
    MemoryRequirements, PhysicalDevice, Result,
};
use crate::raw::{DeviceDispatch, Enabled, VkDevice};
use crate::safe::error::call;

/// A connection to one GPU. A clone is another handle to the same device.
///
/// Objects made from it may outlive it. Dropping the last handle, and the last
/// [`Queue`](super::Queue), waits for all work to finish. Work that waits for a timeline value
/// that nothing was submitted to signal is let through first.
#[derive(Clone)]
pub struct Device(Arc<Shared>);

struct Shared {
    context: Arc<Context>,
    allocator: Allocator,
    /// For each queue: that of its encoders, and of the commands that it records itself.
    pools: Vec<Arc<FamilyPool>>,
    naming: Mutex<(), { lock::NAMING }>,
}

impl Device {
    fn new(context: Context) -> Self {
        let context = Arc::new(context);
        Self(Arc::new(Shared {
            allocator: Allocator::for_context(&context),
            pools: context
                .queues
                .iter()
                .map(|queue| FamilyPool::new(&context, queue.family))
                .collect(),
            context,
            naming: Mutex::new(()),
        }))
    }

    #[inline]
    pub(crate) fn context(&self) -> &Arc<Context> {
        &self.0.context
    }

    /// That of the queue at this position.
    #[inline]
    pub(crate) fn pool(&self, queue: usize) -> &Arc<FamilyPool> {
        &self.0.pools[queue]
    }

    /// The default allocator.
    pub fn allocator(&self) -> &Allocator {
        &self.0.allocator
    }

    /// Waits until every queue has finished all that was submitted, and frees what that held.
    ///
    /// # Errors
    ///
    /// The device was lost, or the driver ran out of memory.
    pub fn wait_idle(&self) -> Result<()> {
        (0..self.0.context.queues.len()).try_for_each(|queue| self.0.context.wait_idle(queue))
    }

    /// Frees what finished submissions still hold, without waiting. Submitting and waiting do this
    /// too, so only a program that pauses both needs it.
    ///
    /// # Errors
    ///
    /// The device was lost, or the driver ran out of memory.
    pub fn poll(&self) -> Result<()> {
        self.0.context.retire()
    }

    /// Whether a call has reported the device lost.
    pub fn is_lost(&self) -> bool {
        self.0.context.is_lost()
    }

    /// The features that are enabled: those asked for, those they need, and those that the library
    /// enables for itself.
    pub fn features(&self) -> DeviceFeatures {
        self.0.context.features
    }

    /// The version, and the extensions of the device and of its instance.
    pub fn enabled(&self) -> &Enabled {
        &self.0.context.enabled
    }

    /// The lower of the instance's version and the physical device's.
    pub fn api_version(&self) -> ApiVersion {
        self.physical_device().api_version()
    }

    /// The limits of Vulkan 1.0.
    pub fn limits(&self) -> &Limits {
        &self.0.context.limits
    }

    /// What it was made from. For a group, that is its first member.
    pub fn physical_device(&self) -> &PhysicalDevice {
        &self.0.context.physical
    }

    /// The instance that it belongs to.
    pub fn instance(&self) -> &Instance {
        self.physical_device().instance()
    }

    /// Names it in validation messages and debuggers.
    pub fn set_name(&self, name: &str) {
        let _alone = self.0.naming.lock();
        // SAFETY: the device is alive, and the lock keeps other namers out.
        unsafe { self.0.context.name_object(self.raw(), name) };
    }

    /// The raw commands on a device and its children.
    #[inline]
    pub fn dispatch(&self) -> &DeviceDispatch {
        &self.0.context.table
    }

    /// The raw handle. It is valid while `self`, or any object made from it, lives.
    #[inline]
    pub fn raw(&self) -> VkDevice {
        self.0.context.handle
    }
}

impl fmt::Debug for Device {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "Device({:?}, Vulkan {})", self.physical_device().name(), self.api_version())
    }
}

impl Allocator {
    /// An allocator with blocks of its own. It shares the device's budget with all others.
    pub fn new(device: &Device) -> Self {
        Self::for_context(device.context())
    }
}

impl DeviceMemory {
    /// Allocates a whole `VkDeviceMemory` of one memory type. A device allows only a few thousand
    /// of these, so prefer the [`Allocator`].
    ///
    /// # Errors
    ///
    /// The size is 0, the type does not exist or needs a feature, or memory ran out.
    pub fn allocate(device: &Device, size: u64, memory_type: u32) -> Result<Self> {
        call("DeviceMemory::allocate", || {
            let types = device.physical_device().memory_types();
            let Some(one) = types.get(memory_type as usize) else {
                refuse!(
                    "vkAllocateMemory-pAllocateInfo-01714",
                    "memory_type is {memory_type}, but there are only {}",
                    types.len()
                )
            };
            let needs = MemoryRequirements {
                memory_type_bits: 1 << memory_type,
                ..MemoryRequirements::new(size, 1)
            };
            let info = AllocationInfo::default().prefer(one.flags).dedicated();
            device.allocator().check_types_are_usable(&info, needs.memory_type_bits)?;
            device.allocator().allocate_for(&needs, &info, None).map(Self)
        })
    }
}

impl Context {
    /// Waits for one queue, raw submissions included.
    pub(crate) fn wait_idle(&self, queue: usize) -> Result<()> {
        let state = &self.queues[queue];
        loop {
            // Most of the waiting is done without the lock, so that other threads can go on submitting.
            let number = state.timeline.submitted();
            self.wait(Point { queue, number }, Deadline::NEVER)?;
            self.check_not_lost()?;
            let _alone = state.lock.lock();
            // What came meanwhile may wait for a thread that needs the lock first.
            if state.timeline.submitted() == number || !self.in_flight.lock().has_open_waits() {
                // SAFETY: the queue is locked.
                let result = unsafe { self.table.vkQueueWaitIdle(state.handle) };
                return self.check("vkQueueWaitIdle", result).map(drop);
            }
        }
    }
}

impl Shared {
    /// Waits for all queues that the library has, and touches no others.
    fn wait_for_queues(&self) -> Result<()> {
        let (context, table) = (&self.context, &self.context.table);
        if context.adoption.is_none() {
            // SAFETY: each `Queue` holds a device handle, so nothing else can use a queue.
            let result = unsafe { table.vkDeviceWaitIdle(context.handle) };
            return context.check("vkDeviceWaitIdle", result).map(drop);
        }
        let mut outcome = Ok(());
        for queue in &context.queues {
            // SAFETY: as above, and whoever adopted the device keeps other code off these queues.
            match context.check("vkQueueWaitIdle", unsafe { table.vkQueueWaitIdle(queue.handle) }) {
                Err(error) if error.is_device_lost() => outcome = Err(error),
                other => _ = other?,
            }
        }
        outcome
    }

    /// Whether the GPU is known to be done with everything.
    fn finish(&self) -> bool {
        const ATTEMPTS: usize = 100;
        let context = &self.context;
        let mut failures = 0;
        while failures < ATTEMPTS {
            let mut in_flight = context.in_flight.lock();
            let is_blocked = !context.is_lost() && in_flight.has_open_waits();
            if is_blocked {
                failures +=
                    in_flight.open_waits.iter().filter(|wait| wait.release().is_err()).count();
                drop(in_flight);
            } else {
                drop(in_flight);
                // On a lost device the wait still ends, and nothing is in use afterwards.
                match self.wait_for_queues() {
                    Err(error) if !error.is_device_lost() => failures += 1,
                    _ => return true,
                }
            }
            std::thread::sleep(Duration::from_millis(1));
        }
        false
    }
}

impl Drop for Shared {
    fn drop(&mut self) {
        if !self.finish() {
            log::error!("the device could not be waited for, so it is not destroyed");
            std::mem::forget(self.context.clone());
            return;
        }
        for queue in &self.context.queues {
            queue.timeline.note_idle(&self.context);
        }
        let mut in_flight = self.context.in_flight.lock();
        let held: Vec<_> = in_flight.retained.iter_mut().map(std::mem::take).collect();
        let waits =
            (std::mem::take(&mut in_flight.open_waits), std::mem::take(&mut in_flight.until_idle));
        drop(in_flight);
        let stand_ins = self.context.stand_ins.lock().take();
        drop((held, waits, stand_ins));
    }
}
