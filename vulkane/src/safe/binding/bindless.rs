//! Arrays of descriptors that shaders index, and that change while they are bound.

use std::fmt;
use std::sync::Arc;

use super::descriptor::Resource;
use super::table::{BUFFERS, Place, SAMPLERS, TEXTURES};
use super::{
    Descriptor, DescriptorBinding, DescriptorSet, DescriptorSetLayout, SetInner, SetKind, Table,
};
use crate::safe::context::Context;
use crate::safe::error::call;
use crate::safe::{DescriptorType, DeviceFeatures, Result, ShaderStage};

/// The sizes of a [`BindlessTable`]. Each is 0 unless it is set.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Default)]
#[must_use]
pub struct BindlessTableCreateInfo([u32; 3]);

impl BindlessTableCreateInfo {
    /// With room for nothing yet.
    pub const fn new() -> Self {
        Self([0; 3])
    }

    /// The length of the array of sampled images, which is binding 0.
    pub const fn textures(mut self, count: u32) -> Self {
        self.0[TEXTURES] = count;
        self
    }

    /// The length of the array of samplers, which is binding 1.
    pub const fn samplers(mut self, count: u32) -> Self {
        self.0[SAMPLERS] = count;
        self
    }

    /// The length of the array of storage buffers, which is binding 2.
    pub const fn buffers(mut self, count: u32) -> Self {
        self.0[BUFFERS] = count;
        self
    }

    /// What the device must have enabled for such a table, and for shaders that index it freely.
    pub const fn features(&self) -> DeviceFeatures {
        let mut features = DeviceFeatures::new()
            .with_descriptor_indexing()
            .with_runtime_descriptor_array()
            .with_descriptor_binding_partially_bound()
            .with_descriptor_binding_update_unused_while_pending();
        if self.0[TEXTURES] > 0 || self.0[SAMPLERS] > 0 {
            features = features
                .with_descriptor_binding_sampled_image_update_after_bind()
                .with_shader_sampled_image_array_dynamic_indexing()
                .with_shader_sampled_image_array_non_uniform_indexing();
        }
        if self.0[BUFFERS] > 0 {
            features = features
                .with_descriptor_binding_storage_buffer_update_after_bind()
                .with_shader_storage_buffer_array_dynamic_indexing()
                .with_shader_storage_buffer_array_non_uniform_indexing();
        }
        features
    }

    pub(crate) fn layout(&self, context: &Arc<Context>) -> Result<DescriptorSetLayout> {
        let missing = self.features().difference(context.features);
        ensure!(
            missing.is_empty(),
            "",
            "the table needs the features {missing:?}: enable them on the device"
        );
        ensure!(self.0 != [0; 3], "", "the table has room for nothing");
        let types = [
            DescriptorType::SAMPLED_IMAGE,
            DescriptorType::SAMPLER,
            DescriptorType::STORAGE_BUFFER,
        ];
        let bindings = (0..).zip(types).zip(self.0).filter(|one| one.1 > 0);
        let bindings = bindings.map(|((number, kind), count)| {
            DescriptorBinding::new(number, kind, ShaderStage::ALL).count(count)
        });
        DescriptorSetLayout::create(context, bindings.collect(), SetKind::Table)
    }
}

/// One descriptor set of textures, samplers and storage buffers that every shader stage indexes. It
/// can be changed at any time, from any thread, and a submission costs the same however much it holds.
/// A clone is another handle to the same table.
///
/// An index is trusted, and so is that what it leads to suits the shader. A texture is read in
/// `SHADER_READ_ONLY_OPTIMAL`: an encoder puts it there, and explicit work that leaves one in another
/// layout without naming it is refused.
pub struct BindlessTable {
    set: DescriptorSet,
    table: Arc<Table>,
}

/// A place in a [`BindlessTable`], which keeps its resource alive.
///
/// When it is dropped, the resource stays there for all work that has bound the table so far. Only once
/// that has finished is the index given out again.
#[must_use = "the slot is given up when it is dropped"]
pub struct BindlessSlot {
    table: Arc<Table>,
    place: Place,
}

impl BindlessTable {
    /// `placeholders` has what a free slot of each array shows.
    pub(crate) fn create(
        layout: DescriptorSetLayout,
        placeholders: [Descriptor<'_>; 3],
    ) -> Result<Self> {
        let set = SetInner::new(&layout, |set| {
            Table::new(set, placeholders).map(|table| set.table = Some(Arc::new(table)))
        })?;
        let table = set.table.clone().expect("it was just made");
        Ok(Self { set: DescriptorSet::wrap(set), table })
    }

    /// Puts an image view, a sampler or a buffer into a free slot of its array. An encoder places
    /// barriers for what the table holds when a command is recorded, so insert first.
    ///
    /// # Errors
    ///
    /// The array is full, the resource is of another kind or lacks the usage, or the buffer is mapped.
    /// Or the image is a swapchain's, or exclusive to a family.
    pub fn insert<'a>(&self, resource: impl Into<Descriptor<'a>>) -> Result<BindlessSlot> {
        let descriptor = resource.into();
        call("BindlessTable::insert", || {
            let array = match descriptor.resource {
                Resource::Image(_, None) => TEXTURES,
                Resource::Sampler(_) => SAMPLERS,
                Resource::Buffer(..) => BUFFERS,
                _ => {
                    refuse!("", "a table holds image views, samplers and buffers, each on its own")
                }
            };
            let place = self.table.insert(array, &descriptor)?;
            Ok(BindlessSlot { table: self.table.clone(), place })
        })
    }

    /// What commands bind.
    pub fn set(&self) -> &DescriptorSet {
        &self.set
    }

    /// Names it in errors, validation messages and debuggers.
    pub fn set_name(&self, name: &str) {
        self.set.set_name(name);
    }

    /// The raw handle of its set. It is valid while `self` lives.
    pub fn raw(&self) -> crate::raw::VkDescriptorSet {
        self.set.raw()
    }

    /// What pipelines take. Tables of equal sizes can stand in for each other.
    pub fn layout(&self) -> &DescriptorSetLayout {
        self.set.layout()
    }
}

impl Clone for BindlessTable {
    fn clone(&self) -> Self {
        Self { set: self.set.share(), table: self.table.clone() }
    }
}

impl BindlessSlot {
    /// Its element in the shader's array.
    pub fn index(&self) -> u32 {
        self.place.index
    }
}

impl Drop for BindlessSlot {
    fn drop(&mut self) {
        self.table.release(self.place);
    }
}

impl fmt::Debug for BindlessTable {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_tuple("BindlessTable").field(&*self.set.0.owned).finish()
    }
}

impl fmt::Debug for BindlessSlot {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "BindlessSlot({} of binding {})", self.place.index, self.place.array)
    }
}
