//! What fills the fields of a generated set, and how that becomes a descriptor set.

use std::fmt::Debug;

use crate::safe::error::call;
use crate::safe::{
    AccelerationStructure, Buffer, Descriptor, DescriptorBinding, DescriptorSet,
    DescriptorSetLayout, Device, ImageView, PipelineLayout, Result, Sampler, ShaderStage,
};

/// Something that a binding can hold. Implement it for a type of your own that wraps a resource.
pub trait Resource: Debug {
    /// What is written to the binding.
    fn descriptor(&self) -> Descriptor<'_>;
}

/// A whole [`Buffer`], or a part of one from [`Descriptor::buffer`].
pub trait BufferResource: Resource {}

/// An [`ImageView`], or one in another layout from [`Descriptor::in_layout`].
pub trait ImageResource: Resource {}

macro_rules! resources {
    ($($resource:ty),*) => {$(
        impl Resource for $resource {
            fn descriptor(&self) -> Descriptor<'_> {
                self.into()
            }
        }
    )*};
}

resources!(AccelerationStructure, Buffer, ImageView, Sampler);

impl Resource for Descriptor<'_> {
    fn descriptor(&self) -> Descriptor<'_> {
        *self
    }
}

impl BufferResource for Buffer {}
impl BufferResource for Descriptor<'_> {}
impl ImageResource for ImageView {}
impl ImageResource for Descriptor<'_> {}

#[doc(hidden)]
pub fn pipeline_layout(
    device: &Device,
    sets: &[&[DescriptorBinding]],
    push_stages: ShaderStage,
    push_size: u32,
) -> Result<PipelineLayout> {
    let sets = sets.iter().map(|bindings| DescriptorSetLayout::new(device, bindings));
    let sets = sets.collect::<Result<Vec<_>>>()?;
    let sets: Vec<_> = sets.iter().collect();
    PipelineLayout::with_push_constants(device, &sets, push_stages, push_size)
}

/// Bindings go by number, so the layout may have more, for the shader of another stage.
#[doc(hidden)]
pub fn create_set(
    layout: &PipelineLayout,
    index: u32,
    bindings: &[(u32, &[Descriptor<'_>])],
) -> Result<DescriptorSet> {
    call("Set::create", || {
        let Some(layout) = layout.set_layouts().get(index as usize) else {
            refuse!("", "the pipeline layout has no set {index}")
        };
        let mut set = DescriptorSet::new(layout)?;
        for &(binding, descriptors) in bindings {
            set.write_array(binding, 0, descriptors.iter().copied())?;
        }
        Ok(set)
    })
}
