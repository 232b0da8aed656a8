//! Command pools, command buffers, and the one implementation of every command.
//!
//! A [`Recorder`] checks a command, tells its tracker what that accesses, keeps its objects alive, and gives it to
//! the driver. The first command that fails ends the recording: its error is kept for `end`, and later commands do
//! nothing. An explicit recording, an encoder, its passes and a bundle are each a view of a recorder, and take the
//! methods that they share from the macros of `methods`.

#[macro_use]
mod methods;

mod access;
mod barrier;
mod bind;
mod buffer;
mod buffer_transfer;
mod copy_region;
mod deferred;
mod dispatch;
mod draw;
mod dynamic;
mod image_copy;
mod image_transfer;
mod indirect;
mod label;
mod pass;
mod pool;
mod query;
mod query_pool;
mod recorder;
mod recording;
mod rendering;
mod secondary;
mod sets;
mod structures;
mod tables;
mod trace;

pub use access::BufferAccess;
pub use barrier::{BufferBarrier, ImageBarrier, MemoryBarrier};
pub use buffer::CommandBuffer;
pub use buffer_transfer::BufferCopy;
pub use copy_region::{BufferImageCopy, ImageCopy};
pub(crate) use dynamic::View;
pub(crate) use image_copy::{Direction, check_buffer_area};
pub use image_transfer::ImageBlit;
pub use indirect::DrawCount;
pub(crate) use label::with_label;
pub use pass::RenderPassBegin;
pub use pool::CommandPool;
pub use query_pool::QueryPool;
pub(crate) use query_pool::{QueryPoolInner, QueryState};
pub(crate) use recorder::{Recorder, Scope, Status};
pub use recording::CommandBufferRecording;
pub use rendering::{RenderingAttachment, RenderingInfo};
pub use secondary::SecondaryCommandBuffer;
pub use structures::StructureBuild;
pub(crate) use tables::TableUse;
