//! Command pools, command buffers and explicit recording.
//!
//! A command is checked before the driver sees it. The first one that fails ends the recording: its
//! error is kept for `end`, and later commands do nothing. A command buffer keeps alive all that it
//! recorded, and notes the bytes and the layouts that it needs for the checks at submission.

mod barrier;
mod bind;
mod buffer;
mod buffer_transfer;
mod dispatch;
mod draw;
mod dynamic;
mod held;
mod image_copy;
mod image_transfer;
mod indirect;
mod lone_barrier;
#[cfg(vk_has = "VK_EXT_mesh_shader")]
mod mesh;
mod pass;
mod plan;
mod pool;
mod push;
mod query;
mod query_pool;
mod reads;
mod recording;
mod rendering;
mod secondary;
mod set_buffers;
mod structures;
mod tables;
mod trace;
mod tracker;
mod wants;

pub use barrier::{BufferBarrier, ImageBarrier, MemoryBarrier};
pub use buffer::CommandBuffer;
pub use buffer_transfer::BufferCopy;
pub use image_copy::{BufferImageCopy, ImageCopy};
pub(crate) use image_copy::{Direction, check_buffer_area};
pub use image_transfer::ImageBlit;
pub use indirect::DrawCount;
pub use pass::RenderPassBegin;
pub(crate) use plan::{Barriers, Course, Plan};
pub use pool::CommandPool;
pub(crate) use pool::{Status, Storage};
pub use query_pool::QueryPool;
pub(crate) use query_pool::{QueryPoolInner, QueryState};
pub use recording::CommandBufferRecording;
pub(crate) use recording::{Scope, with_label};
pub(crate) use rendering::Operations;
pub use rendering::{RenderingAttachment, RenderingInfo};
pub use secondary::SecondaryCommandBuffer;
pub use structures::StructureBuild;
pub(crate) use tables::{TableCourse, TableUse};
pub(crate) use tracker::{ImageUse, Tracker};
pub(crate) use wants::{Want, Wants};
