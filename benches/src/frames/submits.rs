//! The row `submits`: a frame of one `fill_buffer`, so that its cost is that of a submission.

use ash::vk;
use vulkane::safe::*;

use super::content::{Content, Output};
use super::data::{FILLED_BYTES, UNFILLED};
use crate::Result;
use crate::gpu::to_ash;

pub struct Fill(Buffer);

impl Fill {
    pub fn new(device: &Device) -> Result<Self> {
        let usage = BufferUsage::TRANSFER_SRC | BufferUsage::TRANSFER_DST;
        Ok(Self(device.queue().upload_buffer(&UNFILLED, usage)?))
    }
}

impl Content for Fill {
    fn encode(&self, encoder: &mut CommandEncoder) -> Result {
        encoder.fill_buffer(&self.0, 0, FILLED_BYTES, 0);
        Ok(())
    }

    unsafe fn record(&self, device: &ash::Device, commands: vk::CommandBuffer) {
        // SAFETY: this is the command of `encode`, and the caller keeps the buffer alive. The host has
        // waited for the fill before, so no barrier is due.
        unsafe { device.cmd_fill_buffer(commands, to_ash(self.0.raw()), 0, FILLED_BYTES, 0) };
    }

    fn output(&self) -> Output<'_> {
        Output::Buffer(&self.0)
    }
}
