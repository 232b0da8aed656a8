//! Parts of an image, as the user names them and as they are once checked.

use std::ops::RangeBounds;

use super::ImageInner;
use crate::raw::{VkExtent3D, VkImageSubresourceLayers, VkOffset3D};
use crate::safe::check::{self, Bounds};
use crate::safe::track::Selection;
use crate::safe::{ImageAspect, Result};

/// Mip levels and layers of an image.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[must_use]
pub struct Subresources {
    mips: Bounds,
    layers: Bounds,
}

impl Subresources {
    /// Every mip level of every layer.
    pub const ALL: Self = Self { mips: Bounds::ALL, layers: Bounds::ALL };

    /// Only these mip levels.
    pub fn mips(self, mips: impl RangeBounds<u32>) -> Self {
        Self { mips: Bounds::of(mips), ..self }
    }

    /// Only these layers.
    pub fn layers(self, layers: impl RangeBounds<u32>) -> Self {
        Self { layers: Bounds::of(layers), ..self }
    }

    pub(crate) fn resolve(&self, image: &ImageInner) -> Result<Selection> {
        let within = |bounds: Bounds, what, len: u32| {
            bounds.within(what, len.into(), "").map(|range| range.start as u32..range.end as u32)
        };
        Ok(Selection {
            mips: within(self.mips, "the range of mip levels", image.info.mip_levels)?,
            layers: within(self.layers, "the range of layers", image.info.array_layers)?,
        })
    }
}

impl Default for Subresources {
    fn default() -> Self {
        Self::ALL
    }
}

impl Selection {
    pub(crate) fn to_public(&self) -> Subresources {
        Subresources::ALL.mips(self.mips.clone()).layers(self.layers.clone())
    }
}

/// A box of texels in one mip level. The default is all of level 0.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Default)]
#[must_use]
pub struct ImageRegion {
    mip: u32,
    layers: Subresources,
    offset: [u32; 3],
    pub(crate) extent: Option<[u32; 3]>,
    aspects: Option<ImageAspect>,
}

impl ImageRegion {
    /// All of a mip level, in every layer and aspect.
    pub fn mip(mip: u32) -> Self {
        Self { mip, ..Self::default() }
    }

    /// Only in these layers.
    pub fn layers(self, layers: impl RangeBounds<u32>) -> Self {
        Self { layers: self.layers.layers(layers), ..self }
    }

    /// Starts at this texel.
    pub fn offset(self, offset: [u32; 3]) -> Self {
        Self { offset, ..self }
    }

    /// Has this size. Otherwise it reaches to the edges.
    pub fn extent(self, extent: [u32; 3]) -> Self {
        Self { extent: Some(extent), ..self }
    }

    /// Only the depth, or only the stencil.
    pub fn aspect(self, aspect: ImageAspect) -> Self {
        Self { aspects: Some(aspect), ..self }
    }

    pub(crate) fn resolve(&self, image: &ImageInner) -> Result<Area> {
        let Self { mip, offset, .. } = *self;
        let selection = self.layers.mips(mip..=mip).resolve(image)?;
        let (size, aspects) = (image.mip_extent(mip), image.checked_aspects(self.aspects)?);
        let room: [u32; 3] = std::array::from_fn(|axis| size[axis].saturating_sub(offset[axis]));
        let extent = self.extent.unwrap_or(room);
        ensure!(
            (0..3).all(|axis| (1..=room[axis]).contains(&extent[axis])),
            "",
            "the region has offset {offset:?} and extent {extent:?}, but must not be empty, and mip level {mip} of {} is {size:?}",
            image.owned
        );
        Ok(Area { selection, offset, extent, aspects })
    }
}

/// A region that lies within an image, and is not empty.
#[derive(Debug, Clone)]
pub(crate) struct Area {
    /// One mip level.
    pub selection: Selection,
    pub offset: [u32; 3],
    pub extent: [u32; 3],
    pub aspects: ImageAspect,
}

impl Area {
    pub fn overlaps(&self, other: &Self) -> bool {
        let side =
            |area: &Self, axis: usize| area.offset[axis]..area.offset[axis] + area.extent[axis];
        self.selection.overlaps(&other.selection)
            && self.aspects.intersects(other.aspects)
            && (0..3).all(|axis| check::overlap(&side(self, axis), &side(other, axis)))
    }

    /// Its subresources, and whether it has all their texels.
    pub fn part_of(&self, image: &ImageInner) -> (&Selection, bool) {
        (
            &self.selection,
            self.extent == image.mip_extent(self.selection.mips.start)
                && self.aspects == image.aspects(),
        )
    }

    /// Its extent in the image's texel blocks, where a part of one counts.
    pub fn blocks(&self, image: &ImageInner) -> [u32; 3] {
        std::array::from_fn(|axis| self.extent[axis].div_ceil(image.format.block_extent[axis]))
    }

    /// Its bytes in a buffer with no gaps. It must have one aspect.
    pub fn packed_size(&self, image: &ImageInner) -> u64 {
        let counts =
            [image.format.bytes_in_buffer(self.aspects), self.selection.layers.len() as u32];
        self.blocks(image).into_iter().chain(counts).map(u64::from).product()
    }

    pub fn to_public(&self) -> ImageRegion {
        let region =
            ImageRegion::mip(self.selection.mips.start).layers(self.selection.layers.clone());
        region.offset(self.offset).extent(self.extent).aspect(self.aspects)
    }

    pub fn raw_layers(&self) -> VkImageSubresourceLayers {
        VkImageSubresourceLayers {
            aspectMask: self.aspects,
            mipLevel: self.selection.mips.start,
            baseArrayLayer: self.selection.layers.start,
            layerCount: self.selection.layers.len() as u32,
        }
    }

    pub fn raw_offset(&self) -> VkOffset3D {
        let [x, y, z] = self.offset.map(u32::cast_signed);
        VkOffset3D { x, y, z }
    }

    pub fn raw_extent(&self) -> VkExtent3D {
        let [width, height, depth] = self.extent;
        VkExtent3D { width, height, depth }
    }
}
