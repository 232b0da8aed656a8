//! Where a draw lands.

use crate::raw::{VkExtent2D, VkOffset2D, VkRect2D, VkViewport};
use crate::safe::Result;
use crate::safe::context::Context;

/// A rectangle of pixels. A size converts into the one at the origin.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Default)]
#[non_exhaustive]
pub struct Rect {
    /// Its top left corner.
    pub offset: [u32; 2],
    /// Its width and height.
    pub extent: [u32; 2],
}

impl Rect {
    /// From its top left corner and its size.
    pub const fn new(offset: [u32; 2], extent: [u32; 2]) -> Self {
        Self { offset, extent }
    }

    fn end(&self, axis: usize) -> u64 {
        u64::from(self.offset[axis]) + u64::from(self.extent[axis])
    }

    pub(crate) fn is_empty(&self) -> bool {
        self.extent.contains(&0)
    }

    pub(crate) fn contains(&self, other: &Self) -> bool {
        let holds =
            |axis| self.offset[axis] <= other.offset[axis] && other.end(axis) <= self.end(axis);
        other.is_empty() || (holds(0) && holds(1))
    }

    /// The smallest that contains both, which must have been checked.
    pub(crate) fn around(self, other: Self) -> Self {
        if self.is_empty() || other.is_empty() {
            return if self.is_empty() { other } else { self };
        }
        let offset = [0, 1].map(|axis| self.offset[axis].min(other.offset[axis]));
        let extent = [0, 1].map(|axis| self.end(axis).max(other.end(axis)) as u32 - offset[axis]);
        Self { offset, extent }
    }

    pub(crate) fn checked(&self) -> Result<VkRect2D> {
        let most = i32::MAX as u64;
        ensure!(self.end(0) <= most && self.end(1) <= most, "", "{self:?} reaches past 2^31 - 1");
        let ([x, y], [width, height]) = (self.offset.map(u32::cast_signed), self.extent);
        Ok(VkRect2D { offset: VkOffset2D { x, y }, extent: VkExtent2D { width, height } })
    }
}

impl From<[u32; 2]> for Rect {
    fn from(extent: [u32; 2]) -> Self {
        Self::new([0; 2], extent)
    }
}

/// Maps clip space to pixels and depths. A size or a [`Rect`] converts into one.
#[derive(Debug, Clone, Copy, PartialEq)]
#[must_use]
pub struct Viewport {
    offset: [f32; 2],
    extent: [f32; 2],
    depths: [f32; 2],
}

impl Viewport {
    /// From its top left corner and its size, with depths from 0 to 1.
    pub const fn new(offset: [f32; 2], extent: [f32; 2]) -> Self {
        Self { offset, extent, depths: [0.0, 1.0] }
    }

    /// The depths of the near and the far plane.
    pub const fn depths(self, near: f32, far: f32) -> Self {
        Self { depths: [near, far], ..self }
    }

    /// The same pixels, with y pointing up. It needs Vulkan 1.1 or `VK_KHR_maintenance1`.
    pub const fn flip_y(mut self) -> Self {
        self.offset[1] += self.extent[1];
        self.extent[1] = -self.extent[1];
        self
    }

    pub(crate) fn checked(&self, context: &Context) -> Result<VkViewport> {
        let Self { offset: [x, y], extent: [width, height], depths: [near, far] } = *self;
        let (most, [low, high]) =
            (context.limits.maxViewportDimensions, context.limits.viewportBoundsRange);
        ensure!(width > 0.0, "VkViewport-width-01770", "the viewport's width is {width}");
        ensure!(
            height > 0.0 || context.has_maintenance1,
            "VkViewport-apiVersion-07917",
            "the viewport's height is {height}, which needs Vulkan 1.1 or VK_KHR_maintenance1"
        );
        ensure!(
            width <= most[0] as f32 && height.abs() <= most[1] as f32,
            "VkViewport-width-01771",
            "the viewport is {width} x {height}, but maxViewportDimensions is {most:?}"
        );
        ensure!(
            [x, y, x + width, y + height].iter().all(|edge| (low..=high).contains(edge)),
            "VkViewport-x-01232",
            "{self:?} leaves viewportBoundsRange, {low}..={high}"
        );
        context.check_depths("the viewport's", [near, far], "VkViewport-minDepth-01234")?;
        Ok(VkViewport { x, y, width, height, minDepth: near, maxDepth: far })
    }
}

impl<T: Into<Rect>> From<T> for Viewport {
    fn from(rect: T) -> Self {
        let Rect { offset, extent } = rect.into();
        Self::new(offset.map(|at| at as f32), extent.map(|side| side as f32))
    }
}

impl Context {
    pub(super) fn check_depths(
        &self,
        whose: &str,
        depths: [f32; 2],
        rule: &'static str,
    ) -> Result<()> {
        ensure!(
            depths.iter().all(|depth| (0.0..=1.0).contains(depth))
                || self.enabled.has("VK_EXT_depth_range_unrestricted"),
            rule,
            "{whose} depths are {depths:?}, but must lie between 0.0 and 1.0"
        );
        Ok(())
    }
}
