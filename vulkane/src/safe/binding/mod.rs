//! Descriptor sets, their layouts, and what shaders need of them.
//!
//! A set can be written only while nothing else holds it. So a recording reads it without a lock,
//! and what it has checked once stays true.

mod bindless;
mod contents;
mod descriptor;
mod limits;
mod needs;
mod pipeline_layout;
mod pool;
mod set;
mod set_layout;
mod table;

pub use bindless::{BindlessSlot, BindlessTable, BindlessTableCreateInfo};
pub(crate) use contents::{Contents, Shape};
pub use descriptor::Descriptor;
pub(crate) use descriptor::Written;
pub(crate) use needs::{DynamicBuffer, SetNeeds};
pub use pipeline_layout::PipelineLayout;
pub(crate) use pipeline_layout::PipelineLayoutInner;
pub use set::DescriptorSet;
pub(crate) use set::SetInner;
pub(crate) use set_layout::SetKind;
pub use set_layout::{DescriptorBinding, DescriptorSetLayout};
pub(crate) use table::{Pin, Table};
