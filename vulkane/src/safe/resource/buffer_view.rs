//! Buffers that a shader reads as texels.

use std::ops::RangeBounds;
use std::ptr;
use std::sync::Arc;

use super::image_info::checked_format;
use super::{Buffer, BufferInner, Texels};
use crate::raw::{VkBufferView, VkBufferViewCreateInfo};
use crate::safe::check::{self, Bounds};
use crate::safe::context::Owned;
use crate::safe::error::call;
use crate::safe::track::BufferRange;
use crate::safe::{BufferUsage, Format, FormatFeatures, Result};

/// Bytes of a buffer as texels of a format. It keeps the buffer alive. A clone is another handle to
/// the same view.
#[derive(Clone)]
pub struct BufferView(pub(crate) Arc<BufferViewInner>);

wrapper!(BufferView, VkBufferView);

pub(crate) struct BufferViewInner {
    pub owned: Owned<VkBufferView>,
    pub buffer: Arc<BufferInner>,
    pub range: BufferRange,
    pub texels: Texels,
}

impl BufferView {
    /// Calls [`vkCreateBufferView`](crate::raw::DeviceDispatch::vkCreateBufferView).
    ///
    /// # Errors
    ///
    /// The buffer has no texel usage, the device lacks the format for it, the bytes are not aligned
    /// or not whole texels, or the driver failed.
    pub fn new(buffer: &Buffer, format: Format, bytes: impl RangeBounds<u64>) -> Result<Self> {
        call("BufferView::new", || {
            let (whole, buffer, context) = (buffer, &buffer.0, &buffer.0.owned.context);
            buffer.check_bound()?;
            let row = checked_format(context, format, "VkBufferViewCreateInfo-format-parameter")?;
            check_usage(buffer, format)?;
            let rule = "VkBufferViewCreateInfo-offset-00931";
            let bytes = Bounds::of(bytes).within("the range", buffer.size, rule)?;
            let (size, limits) = (bytes.end - bytes.start, &context.limits);
            check::aligned("the offset", bytes.start, limits.minTexelBufferOffsetAlignment, "")?;
            let texel = u64::from(row.block_size);
            check::aligned("the size", size, texel, "VkBufferViewCreateInfo-range-00929")?;
            ensure!(
                size / texel <= limits.maxTexelBufferElements.into(),
                "VkBufferViewCreateInfo-range-00930",
                "it has {} texels, but maxTexelBufferElements is {}",
                size / texel,
                limits.maxTexelBufferElements
            );
            let info = VkBufferViewCreateInfo {
                buffer: buffer.owned.handle,
                format,
                offset: bytes.start,
                range: size,
                ..Default::default()
            };
            // SAFETY: the buffer is bound, and the format and the range were checked.
            let owned = unsafe {
                Owned::create(context, "vkCreateBufferView", |table, device, view| {
                    table.vkCreateBufferView(device, &info, ptr::null(), view)
                })
            }?;
            let texels = Texels::of_buffer(context, format);
            Ok(Self(Arc::new(BufferViewInner {
                owned,
                buffer: Arc::clone(buffer),
                range: whole.range(bytes),
                texels,
            })))
        })
    }

    /// The format of its texels.
    pub fn format(&self) -> Format {
        self.0.texels.format
    }
}

fn check_usage(buffer: &BufferInner, format: Format) -> Result<()> {
    let (uniform, storage) = (BufferUsage::UNIFORM_TEXEL_BUFFER, BufferUsage::STORAGE_TEXEL_BUFFER);
    ensure!(
        buffer.usage.intersects(uniform | storage),
        "VkBufferViewCreateInfo-buffer-00932",
        "{} was created for neither {uniform:?} nor {storage:?}",
        buffer.owned
    );
    let features = buffer.owned.context.physical.format_properties(format).bufferFeatures;
    for (usage, needed, rule) in [
        (uniform, FormatFeatures::UNIFORM_TEXEL_BUFFER, "VkBufferViewCreateInfo-format-08778"),
        (storage, FormatFeatures::STORAGE_TEXEL_BUFFER, "VkBufferViewCreateInfo-format-08779"),
    ] {
        ensure!(
            !buffer.usage.contains(usage) || features.contains(needed),
            rule,
            "the buffer has the usage {usage:?}, for which the device lacks {format:?}"
        );
    }
    Ok(())
}
