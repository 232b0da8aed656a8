//! Memory and semaphores that are shared with other devices, processes and APIs.
//!
//! A shared resource belongs to one side at a time. While it is released, the device holds a claim
//! on all of it, as for a mapping, so it can be neither mapped nor submitted. What the other side
//! does cannot be checked, so exporting, importing and acquiring are `unsafe`.

mod handover;
mod memory;
#[cfg_attr(windows, path = "win32.rs")]
#[cfg_attr(not(windows), path = "fd.rs")]
mod os;
mod semaphore;
mod support;

pub use handover::Handover;
pub use support::ExternalSupport;

pub use super::resource::{ExternalHandle, ExternalMemoryInfo};

/// The device extension for sharing buffers and images: `VK_KHR_external_memory_fd`, or on Windows
/// `VK_KHR_external_memory_win32`.
pub const EXTERNAL_MEMORY_EXTENSION: &str = os::MEMORY_EXTENSION;

/// The device extension for sharing semaphores: `VK_KHR_external_semaphore_fd`, or on Windows
/// `VK_KHR_external_semaphore_win32`.
pub const EXTERNAL_SEMAPHORE_EXTENSION: &str = os::SEMAPHORE_EXTENSION;
