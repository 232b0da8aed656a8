//! The layouts that an image may be in.

use super::ImageInner;
use crate::safe::{ImageLayout, ImageUsage, Result};

impl ImageInner {
    /// The image may be in this layout.
    pub(crate) fn check_layout(&self, layout: ImageLayout) -> Result<()> {
        let (usage, rule) = match layout {
            ImageLayout::GENERAL => return Ok(()),
            ImageLayout::PRESENT_SRC_KHR => {
                ensure!(
                    self.header.is_presentable,
                    "",
                    "the layout is {layout:?}, but {} is of no swapchain",
                    self.owned
                );
                return Ok(());
            }
            ImageLayout::COLOR_ATTACHMENT_OPTIMAL => {
                (ImageUsage::COLOR_ATTACHMENT, "VkImageMemoryBarrier-oldLayout-01208")
            }
            ImageLayout::DEPTH_STENCIL_ATTACHMENT_OPTIMAL
            | ImageLayout::DEPTH_STENCIL_READ_ONLY_OPTIMAL => {
                (ImageUsage::DEPTH_STENCIL_ATTACHMENT, "VkImageMemoryBarrier-oldLayout-01209")
            }
            ImageLayout::SHADER_READ_ONLY_OPTIMAL => (
                ImageUsage::SAMPLED | ImageUsage::INPUT_ATTACHMENT,
                "VkImageMemoryBarrier-oldLayout-01211",
            ),
            ImageLayout::TRANSFER_SRC_OPTIMAL => {
                (ImageUsage::TRANSFER_SRC, "VkImageMemoryBarrier-oldLayout-01212")
            }
            ImageLayout::TRANSFER_DST_OPTIMAL => {
                (ImageUsage::TRANSFER_DST, "VkImageMemoryBarrier-oldLayout-01213")
            }
            ImageLayout::UNDEFINED | ImageLayout::PREINITIALIZED => {
                refuse!(
                    "VkImageMemoryBarrier-newLayout-01198",
                    "nothing can be changed to the layout {layout:?}"
                )
            }
            _ => refuse!(
                "",
                "the layout is {layout:?}, but the safe layer has only those of Vulkan 1.0"
            ),
        };
        let own = self.info.usage;
        ensure!(
            own.intersects(usage),
            rule,
            "the layout {layout:?} needs the usage {usage:?}, but {} was created for {own:?}",
            self.owned
        );
        Ok(())
    }
}
