//! What a frame records through Vulkane and through ash, and the pieces that all frames share.

use ash::vk;
use bytemuck::Pod;
use vulkane::safe::*;

use super::data::SIDE;
use crate::Result;
use crate::gpu::to_ash;

pub const FORMAT: Format = Format::R8G8B8A8_UNORM;

/// The commands of one frame. Each row has a value of its own, with the resources that it writes.
/// What the frame only reads is shared, so ash and Vulkane use the same handles.
pub trait Content: Send {
    fn encode(&self, encoder: &mut CommandEncoder) -> Result;

    /// Records the same through ash, with barriers of its own.
    ///
    /// # Safety
    ///
    /// `commands` is being recorded, on the device of this content, which outlives its execution.
    /// A content that rewrites descriptor sets has no earlier frame in flight.
    unsafe fn record(&self, device: &ash::Device, commands: vk::CommandBuffer);

    fn output(&self) -> Output<'_>;
}

/// Where a frame leaves its result.
pub enum Output<'a> {
    /// The frame leaves it in `COLOR_ATTACHMENT_OPTIMAL`.
    Image(&'a Image),
    Buffer(&'a Buffer),
}

impl Output<'_> {
    pub fn read(&self, queue: &Queue) -> Result<Vec<u32>> {
        Ok(match self {
            Self::Image(image) => queue.read_image(image, ImageRegion::default())?,
            Self::Buffer(buffer) => queue.read_buffer(buffer, ..)?,
        })
    }
}

/// An image that a pass clears and draws to.
pub struct Target {
    pub image: Image,
    pub view: ImageView,
    raw_image: vk::Image,
    raw_view: vk::ImageView,
}

impl Target {
    pub fn new(device: &Device) -> Result<Self> {
        let usage = ImageUsage::COLOR_ATTACHMENT | ImageUsage::SAMPLED | ImageUsage::TRANSFER_SRC;
        let image = Image::new_2d_bound(device, FORMAT, [SIDE; 2], usage)?;
        let view = image.view()?;
        Ok(Self { raw_image: to_ash(image.raw()), raw_view: to_ash(view.raw()), image, view })
    }

    pub fn formats() -> RenderTarget {
        RenderTarget::dynamic(&[FORMAT], None, SampleCount::TYPE_1)
    }

    pub fn cleared(&self) -> [RenderingAttachment<'_>; 1] {
        [RenderingAttachment::new(&self.view).clear([0.0; 4])]
    }

    pub fn pass<'a>(&self, encoder: &'a mut CommandEncoder) -> RenderPassEncoder<'a> {
        encoder.render_pass("frame", RenderingInfo::new(&self.cleared()))
    }

    /// The barrier before a pass that clears the target, after one that drew to it.
    pub fn drawn_to_cleared(&self) -> vk::ImageMemoryBarrier2<'static> {
        self.barrier(Use { layout: vk::ImageLayout::UNDEFINED, ..DRAWN }, DRAWN)
    }

    /// The barrier before a pass that clears the target, after one that sampled it.
    pub fn sampled_to_cleared(&self) -> vk::ImageMemoryBarrier2<'static> {
        let (layout, access) = (vk::ImageLayout::UNDEFINED, vk::AccessFlags2::NONE);
        self.barrier(Use { layout, access, ..SAMPLED }, DRAWN)
    }

    pub fn drawn_to_sampled(&self) -> vk::ImageMemoryBarrier2<'static> {
        self.barrier(DRAWN, SAMPLED)
    }

    fn barrier(&self, before: Use, after: Use) -> vk::ImageMemoryBarrier2<'static> {
        let whole = vk::ImageSubresourceRange::default()
            .aspect_mask(vk::ImageAspectFlags::COLOR)
            .level_count(1)
            .layer_count(1);
        vk::ImageMemoryBarrier2::default()
            .src_stage_mask(before.stage)
            .src_access_mask(before.access)
            .old_layout(before.layout)
            .dst_stage_mask(after.stage)
            .dst_access_mask(after.access)
            .new_layout(after.layout)
            .src_queue_family_index(vk::QUEUE_FAMILY_IGNORED)
            .dst_queue_family_index(vk::QUEUE_FAMILY_IGNORED)
            .image(self.raw_image)
            .subresource_range(whole)
    }

    /// Places the barriers, begins a pass that clears the target, and sets the viewport and the
    /// scissor, as an encoder's pass does.
    ///
    /// # Safety
    ///
    /// As for [`Content::record`]. The barriers are valid, and make the target a colour attachment.
    #[inline]
    pub unsafe fn begin_raw_pass(
        &self,
        device: &ash::Device,
        commands: vk::CommandBuffer,
        barriers: &[vk::ImageMemoryBarrier2<'_>],
    ) {
        let area = vk::Rect2D::default().extent(vk::Extent2D { width: SIDE, height: SIDE });
        let viewport = vk::Viewport::default().width(SIDE as f32).height(SIDE as f32);
        let colors = [vk::RenderingAttachmentInfo::default()
            .image_view(self.raw_view)
            .image_layout(DRAWN.layout)
            .load_op(vk::AttachmentLoadOp::CLEAR)
            .store_op(vk::AttachmentStoreOp::STORE)];
        let rendering = vk::RenderingInfo::default()
            .render_area(area)
            .layer_count(1)
            .color_attachments(&colors);
        let dependency = vk::DependencyInfo::default().image_memory_barriers(barriers);
        // SAFETY: the caller vouches for the command buffer and the barriers, and the area is the view's.
        unsafe {
            device.cmd_pipeline_barrier2(commands, &dependency);
            device.cmd_begin_rendering(commands, &rendering);
            device.cmd_set_viewport(commands, 0, &[viewport.max_depth(1.0)]);
            device.cmd_set_scissor(commands, 0, &[area]);
        }
    }
}

/// One side of an image barrier.
struct Use {
    stage: vk::PipelineStageFlags2,
    access: vk::AccessFlags2,
    layout: vk::ImageLayout,
}

const DRAWN: Use = Use {
    stage: vk::PipelineStageFlags2::COLOR_ATTACHMENT_OUTPUT,
    access: vk::AccessFlags2::COLOR_ATTACHMENT_WRITE,
    layout: vk::ImageLayout::COLOR_ATTACHMENT_OPTIMAL,
};
const SAMPLED: Use = Use {
    stage: vk::PipelineStageFlags2::FRAGMENT_SHADER,
    access: vk::AccessFlags2::SHADER_SAMPLED_READ,
    layout: vk::ImageLayout::SHADER_READ_ONLY_OPTIMAL,
};

/// Makes resources with their contents, many in one submission.
pub struct Loader<'a> {
    device: &'a Device,
    uploader: Uploader,
}

impl<'a> Loader<'a> {
    pub fn new(device: &'a Device) -> Self {
        Self { device, uploader: Uploader::new(&device.queue(), FlushingPolicy::new()) }
    }

    pub fn buffer<T: Pod>(&mut self, data: &[T], usage: BufferUsage) -> Result<Buffer> {
        let (size, usage) = (size_of_val(data) as u64, usage | BufferUsage::TRANSFER_DST);
        let info = BufferCreateInfo { size, usage };
        let buffer = self.device.allocator().create_buffer(info, MemoryUsage::DeviceOnly)?;
        self.uploader.write_buffer(&buffer, 0, data)?;
        Ok(buffer)
    }

    /// A square texture, ready to be sampled.
    pub fn texture(&mut self, side: u32, texels: &[u32]) -> Result<ImageView> {
        let usage = ImageUsage::SAMPLED | ImageUsage::TRANSFER_DST;
        let image = Image::new_2d_bound(self.device, FORMAT, [side; 2], usage)?;
        let layout = ImageLayout::SHADER_READ_ONLY_OPTIMAL;
        self.uploader.write_image(&image, ImageRegion::default(), texels, layout)?;
        Ok(image.view()?)
    }

    /// Waits until all the contents so far have arrived.
    pub fn wait(&mut self) -> Result {
        Ok(self.uploader.flush()?.wait()?)
    }
}

/// A uniform buffer that the host can write, as a program's camera and objects are.
pub fn mappable_uniforms<T: Pod>(device: &Device, data: &[T]) -> Result<Buffer> {
    let info =
        BufferCreateInfo { size: size_of_val(data) as u64, usage: BufferUsage::UNIFORM_BUFFER };
    let buffer = device.allocator().create_buffer(info, MemoryUsage::Upload)?;
    buffer.write(0, data)?;
    Ok(buffer)
}

/// A layout with one descriptor of each of these types, at the bindings from 0 on.
pub fn bindings(types: &[DescriptorType], stages: ShaderStage) -> Vec<DescriptorBinding> {
    (0..).zip(types).map(|(at, &kind)| DescriptorBinding::new(at, kind, stages)).collect()
}
