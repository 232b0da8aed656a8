//! The subresources of an image as one range, and the layouts that submissions leave them in.

use std::ops::Range;

use super::index::{IndexSet, IndexTable};
use super::{RangeMap, TEXTURE_LAYOUT, WHOLE};
use crate::raw::{VkImage, VkImageSubresourceRange};
use crate::safe::check::overlap;
use crate::safe::{ImageAspect, ImageLayout};

/// Subresources that an image has. Neither range is empty.
#[derive(Debug, Clone, PartialEq, Eq)]
pub(crate) struct Selection {
    pub mips: Range<u32>,
    pub layers: Range<u32>,
}

impl Selection {
    pub fn overlaps(&self, other: &Self) -> bool {
        overlap(&self.mips, &other.mips) && overlap(&self.layers, &other.layers)
    }

    pub fn raw(&self, aspects: ImageAspect) -> VkImageSubresourceRange {
        VkImageSubresourceRange {
            aspectMask: aspects,
            baseMipLevel: self.mips.start,
            levelCount: self.mips.len() as u32,
            baseArrayLayer: self.layers.start,
            layerCount: self.layers.len() as u32,
        }
    }
}

/// What tracking and a barrier need of an image.
///
/// Its subresources are numbered layer by layer within each mip level. All aspects share a number. To
/// track aspects or planes apart, number them outside the mip levels here: nothing else knows the order.
#[derive(Debug, Clone, Copy)]
pub(crate) struct ImageHeader {
    pub handle: VkImage,
    pub index: u32,
    pub aspects: ImageAspect,
    pub mips: u32,
    pub layers: u32,
    /// It is a swapchain image.
    pub is_presentable: bool,
}

impl ImageHeader {
    pub fn all(&self) -> Selection {
        Selection { mips: 0..self.mips, layers: 0..self.layers }
    }

    fn count(&self) -> u64 {
        u64::from(self.mips) * u64::from(self.layers)
    }

    /// One range if the selection has all layers, and else one for each mip level.
    #[inline]
    pub fn ranges(&self, selection: &Selection) -> impl Iterator<Item = Range<u64>> + use<> {
        let (per_mip, count) = (u64::from(self.layers), self.count());
        let Selection { mips, layers } = selection.clone();
        let step = if layers == (0..self.layers) { mips.len() } else { 1 };
        mips.step_by(step).map(move |mip| {
            let (first, last) = (u64::from(mip), u64::from(mip) + step as u64 - 1);
            let end = last * per_mip + u64::from(layers.end);
            first * per_mip + u64::from(layers.start)..if end == count { u64::MAX } else { end }
        })
    }

    /// The range as at most three selections.
    #[inline]
    pub fn selections(&self, range: &Range<u64>) -> impl Iterator<Item = Selection> + use<> {
        let (header, mut left) = (*self, range.start..range.end.min(self.count()));
        std::iter::from_fn(move || {
            let len = left.end.checked_sub(left.start).filter(|&len| len > 0)?;
            if len == header.count() {
                left.start = left.end;
                return Some(header.all());
            }
            let per_mip = u64::from(header.layers);
            let (mip, layer) = (left.start / per_mip, left.start % per_mip);
            let (mips, layers) = match layer == 0 && len >= per_mip {
                true => (len / per_mip, per_mip),
                false => (1, len.min(per_mip - layer)),
            };
            left.start += mips * layers;
            let narrow = |start: u64, len: u64| start as u32..(start + len) as u32;
            Some(Selection { mips: narrow(mip, mips), layers: narrow(layer, layers) })
        })
    }

    /// "mip level 1 of layer 0", for the first subresource of a range.
    pub fn describe(&self, range: &Range<u64>) -> String {
        let per_mip = u64::from(self.layers);
        format!("mip level {} of layer {}", range.start / per_mip, range.start % per_mip)
    }
}

/// The layouts that the submissions so far leave the images of a device in.
#[derive(Debug, Default)]
pub(crate) struct ImageLayouts {
    images: IndexTable<(ImageHeader, RangeMap<ImageLayout>)>,
    /// The images that are not wholly in [`TEXTURE_LAYOUT`]. A frame learns from these bits that all its
    /// other textures are ready, without a look at any of them.
    pub(super) unready: IndexSet,
}

impl ImageLayouts {
    /// All of a new image is in `UNDEFINED`.
    pub fn add(&mut self, image: ImageHeader) {
        self.images.get_or_insert_with(image.index, || (image, RangeMap::default()));
        self.unready.insert(image.index);
    }

    pub fn remove(&mut self, index: u32) {
        self.images.remove(index);
        self.unready.set(index, false);
    }

    pub(super) fn get(&self, index: u32) -> (&ImageHeader, &RangeMap<ImageLayout>) {
        let (header, layouts) = self.images.get(index).expect("an image is listed while it lives");
        (header, layouts)
    }

    /// The selection in pieces that have one layout each.
    pub fn runs(&self, index: u32, selection: &Selection) -> Vec<(Selection, ImageLayout)> {
        let ((header, layouts), mut all) = (self.get(index), Vec::new());
        for (run, layout) in header.ranges(selection).flat_map(|range| layouts.runs(range)) {
            all.extend(header.selections(&run).map(|piece| (piece, layout)));
        }
        all
    }

    pub fn set_selection(&mut self, index: u32, selection: &Selection, layout: ImageLayout) {
        self.get(index).0.ranges(selection).for_each(|range| self.set(index, range, layout));
    }

    pub(super) fn set(&mut self, index: u32, range: Range<u64>, layout: ImageLayout) {
        let (_, layouts) = self.images.get_mut(index).expect("an image is listed while it lives");
        layouts.update(range, |_| layout);
        let is_ready = layouts.at(0) == (TEXTURE_LAYOUT, WHOLE.end);
        self.unready.set(index, !is_ready);
    }
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;

    fn selections() -> impl Strategy<Value = Selection> {
        let range = |len: u32| (0..len, 0..len).prop_map(|(a, b)| a.min(b)..a.max(b) + 1);
        (range(3), range(4)).prop_map(|(mips, layers)| Selection { mips, layers })
    }

    fn cells(Selection { mips, layers }: Selection) -> impl Iterator<Item = (usize, usize)> {
        mips.flat_map(move |mip| layers.clone().map(move |layer| (mip as usize, layer as usize)))
    }

    proptest! {
        #[test]
        fn layouts_match_a_plain_table(
            writes in prop::collection::vec((selections(), 0..3usize), 0..12),
            asked in selections(),
        ) {
            let (handle, aspects) = (VkImage::NULL, ImageAspect::COLOR);
            let mut layouts = ImageLayouts::default();
            layouts.add(ImageHeader { handle, index: 9, aspects, mips: 3, layers: 4, is_presentable: false });
            let mut table = [[ImageLayout::UNDEFINED; 4]; 3];
            for (selection, choice) in writes {
                let layout = [TEXTURE_LAYOUT, TEXTURE_LAYOUT, ImageLayout::GENERAL][choice];
                layouts.set_selection(9, &selection, layout);
                cells(selection).for_each(|(mip, layer)| table[mip][layer] = layout);
            }
            let (mut expected, mut seen) = ([[None; 4]; 3], [[None; 4]; 3]);
            for (run, layout) in layouts.runs(9, &asked) {
                for (mip, layer) in cells(run) {
                    prop_assert!(seen[mip][layer].replace(layout).is_none());
                }
            }
            cells(asked).for_each(|(mip, layer)| expected[mip][layer] = Some(table[mip][layer]));
            prop_assert_eq!(seen, expected);
            prop_assert_eq!(layouts.unready.contains(9), table != [[TEXTURE_LAYOUT; 4]; 3]);
        }
    }
}
