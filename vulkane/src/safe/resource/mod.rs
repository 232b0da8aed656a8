//! Buffers, images, views and samplers.
//!
//! A resource keeps its memory alive, and no two resources share a byte of it. Every queue of the
//! device may use a resource, so ownership is handed over only to other devices.

mod adopt;
mod backing;
mod buffer;
mod buffer_view;
mod clear_value;
mod external;
mod format;
mod geometry;
mod image;
mod image_info;
mod layouts;
mod presentable;
mod region;
mod sampler;
mod structure;
mod structure_state;
mod texels;
mod view;

pub(crate) use backing::Backing;
pub(crate) use buffer::BufferInner;
pub use buffer::{Buffer, BufferCreateInfo};
pub use buffer_view::BufferView;
pub use clear_value::ClearValue;
pub(crate) use external::{Exported, External};
pub use external::{ExternalHandle, ExternalMemoryInfo};
pub(crate) use format::Numeric;
pub(crate) use geometry::Described;
pub use geometry::{Geometry, GeometryInstance, StructureSource};
pub use image::Image;
pub(crate) use image::ImageInner;
pub use image_info::ImageCreateInfo;
pub(crate) use image_info::checked_format;
pub(crate) use presentable::Presentable;
pub(crate) use region::Area;
pub use region::{ImageRegion, Subresources};
pub(crate) use sampler::SamplerInner;
pub use sampler::{Sampler, SamplerCreateInfo};
pub use structure::AccelerationStructure;
pub(crate) use structure::StructureInner;
pub(crate) use structure_state::{Contents, Step, StructureState, StructureUse};
pub(crate) use texels::Texels;
pub(crate) use view::ViewInner;
pub use view::{ImageView, ImageViewCreateInfo};
