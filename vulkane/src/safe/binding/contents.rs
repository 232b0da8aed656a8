//! The descriptors of a set, or those that were pushed, and their summaries.
//!
//! The way from a set to one of its resources is a chain of loads, each of which misses the cache when a frame has
//! thousands of sets. So each descriptor is summarised when it is written, and a draw reads only that.

use smallvec::SmallVec;

use super::Written;
use crate::safe::track::TEXTURE_LAYOUT;
use crate::safe::{Filter, MipmapMode};

/// By their positions in their layout.
#[derive(Default)]
#[repr(C)]
pub(crate) struct Contents {
    pub summaries: SmallVec<[Summary; 6]>,
    pub written: SmallVec<[Option<Written>; 4]>,
}

#[derive(Debug, Clone, Copy, Default)]
pub(crate) struct Summary {
    /// That of its buffer or its image.
    pub index: u32,
    pub shape: Shape,
    /// Its view can be filtered linearly.
    pub can_blend: bool,
    /// What its sampler does.
    pub blends: bool,
    pub compares: bool,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq, Default)]
pub(crate) enum Shape {
    /// All of a buffer, unless a dynamic offset moves it.
    WholeBuffer,
    /// All of an image in the layout of textures, which any queue may use at any time.
    Texture,
    /// Only the descriptor itself tells.
    #[default]
    Other,
}

impl Summary {
    #[inline(always)]
    pub(super) fn of(written: &Written) -> Self {
        let mut summary = Self::default();
        match written {
            Written::Buffer(buffer) if buffer.range.is_whole() => {
                (summary.index, summary.shape) = (buffer.range.index, Shape::WholeBuffer)
            }
            Written::Buffer(_) => return summary,
            Written::Image(view, layout, _) => {
                let image = &view.image;
                let is_plain = !image.header.is_presentable && image.info.only_family.is_none();
                if is_plain && *layout == TEXTURE_LAYOUT && view.selection == image.all() {
                    (summary.index, summary.shape) = (image.header.index, Shape::Texture);
                }
                summary.can_blend = view.texels.can_blend;
            }
            _ => {}
        }
        if let Some(sampler) = written.sampler() {
            let info = &sampler.info;
            summary.blends =
                info.filters.contains(&Filter::LINEAR) || info.mipmap_mode == MipmapMode::LINEAR;
            summary.compares = info.compare.is_some();
        }
        summary
    }
}

impl Contents {
    /// Nothing is written afterwards, unless it has had this length.
    #[inline(always)]
    pub fn resize(&mut self, len: usize) {
        if self.written.len() != len {
            self.summaries.clear();
            self.written.clear();
            for _ in 0..len {
                self.summaries.push(Summary::default());
                self.written.push(None);
            }
        }
    }

    pub fn replace(&mut self, position: usize, written: Written) {
        self.summaries[position] = Summary::of(&written);
        self.written[position] = Some(written);
    }
}
