//! The user's handle to a pool of command buffers.

use std::fmt;
use std::sync::Arc;

use super::{CommandBuffer, SecondaryCommandBuffer};
use crate::raw::VkCommandBufferLevel as Level;
use crate::safe::command_memory::FamilyPool;
use crate::safe::error::call;
use crate::safe::{Device, Result};

/// Makes command buffers for one queue family, and reuses their memory once they are done with.
///
/// Each command buffer has a `VkCommandPool` of its own, so any thread can record into it without a
/// lock. What a burst of command buffers has left behind is given back after some ordinary use. A clone is another handle to the same pool.
#[derive(Clone)]
pub struct CommandPool(Arc<FamilyPool>);

impl CommandPool {
    /// A pool for a family in which the device has a queue.
    ///
    /// # Errors
    ///
    /// The device has no queue in that family.
    pub fn new(device: &Device, family: u32) -> Result<Self> {
        call("CommandPool::new", || {
            let context = device.context();
            match context.queues.iter().find(|queue| queue.family.index == family) {
                Some(queue) => Ok(Self(FamilyPool::new(context, queue.family))),
                None => refuse!(
                    "vkCreateCommandPool-queueFamilyIndex-01937",
                    "family is {family}, but the device has queues only in {:?}",
                    context.families
                ),
            }
        })
    }

    /// A command buffer to submit to a queue.
    ///
    /// # Errors
    ///
    /// The driver ran out of memory.
    pub fn allocate_primary(&self) -> Result<CommandBuffer> {
        CommandBuffer::allocate(&self.0, Level::PRIMARY)
    }

    /// A command buffer for a primary one to execute.
    ///
    /// # Errors
    ///
    /// The driver ran out of memory.
    pub fn allocate_secondary(&self) -> Result<SecondaryCommandBuffer> {
        CommandBuffer::allocate(&self.0, Level::SECONDARY).map(SecondaryCommandBuffer)
    }

    /// The index of its queue family.
    pub fn family(&self) -> u32 {
        self.0.family.index
    }

    /// Gives back the memory of the command buffers that were dropped.
    pub fn trim(&self) {
        self.0.trim();
    }
}

impl fmt::Debug for CommandPool {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "CommandPool(family {})", self.family())
    }
}
