//! Descriptor sets.

use std::sync::Arc;

use super::descriptor::Resource;
use super::digest::Digest;
use super::{Descriptor, DescriptorSetLayout, Payload, SetKind, Table, Written, write};
use crate::raw::VkDescriptorSet;
use crate::safe::context::{Context, Lendable, Lent, Owned};
use crate::safe::error::call;
use crate::safe::{Error, ResourceId, Result};

/// Resources for shaders. It keeps alive what was written to it.
///
/// Every descriptor must be written before the set is bound. While a command buffer holds the set,
/// recorded or in flight, it cannot be written. Sets are cheap, so make another.
pub struct DescriptorSet(pub(crate) Lent<SetInner>, pub(crate) Digest);

wrapper!(DescriptorSet, VkDescriptorSet);

pub(crate) struct SetInner {
    pub owned: Owned<VkDescriptorSet>,
    pub layout: DescriptorSetLayout,
    pub descriptors: Vec<Option<Written>>,
    /// The set of a bindless table has its descriptors here.
    pub table: Option<Arc<Table>>,
}

impl DescriptorSet {
    /// A set in which nothing is written yet.
    ///
    /// # Errors
    ///
    /// The layout is for pushing or for a bindless table, or the driver ran out of memory.
    pub fn new(layout: &DescriptorSetLayout) -> Result<Self> {
        call("DescriptorSet::new", || {
            let kind = layout.0.kind;
            ensure!(
                kind == SetKind::Written,
                "",
                "the layout is for {kind}, and has no sets to write"
            );
            SetInner::new(layout).map(|set| Self::wrap(Arc::new(set)))
        })
    }

    /// A set with one descriptor for each element of each binding, in the order of their numbers.
    ///
    /// # Errors
    ///
    /// There are too few or too many, or as [`new`](Self::new) and [`write`](Self::write).
    pub fn with(layout: &DescriptorSetLayout, descriptors: &[Descriptor<'_>]) -> Result<Self> {
        call("DescriptorSet::with", || {
            layout.0.check_count(descriptors.len())?;
            let (mut set, mut rest) = (Self::new(layout)?, descriptors);
            for binding in layout.bindings() {
                let own;
                (own, rest) = rest.split_at(binding.len() as usize);
                set.update(binding.binding, 0, own)?;
            }
            Ok(set)
        })
    }

    /// Writes a binding, or the first element of its array.
    ///
    /// # Errors
    ///
    /// [`Error::InUse`] if a command buffer holds the set. Or the layout lacks the binding, or the
    /// resource does not suit it. Nothing was written then.
    pub fn write<'a>(&mut self, binding: u32, descriptor: impl Into<Descriptor<'a>>) -> Result<()> {
        call("DescriptorSet::write", || self.update(binding, 0, &[descriptor.into()]))
    }

    /// Writes the elements of a binding's array from `first` on.
    ///
    /// # Errors
    ///
    /// As [`write`](Self::write), or the array is too short.
    pub fn write_array<'a, D: Into<Descriptor<'a>>>(
        &mut self,
        binding: u32,
        first: u32,
        descriptors: impl IntoIterator<Item = D>,
    ) -> Result<()> {
        let descriptors: Vec<_> = descriptors.into_iter().map(Into::into).collect();
        call("DescriptorSet::write_array", || self.update(binding, first, &descriptors))
    }

    /// What it is made of.
    pub fn layout(&self) -> &DescriptorSetLayout {
        &self.0.layout
    }

    pub(super) fn wrap(set: Arc<SetInner>) -> Self {
        let digest = Digest::of(&set);
        Self(Lent::new(set), digest)
    }

    /// Another handle to the same set. Neither can write it while the other lives.
    pub(crate) fn share(&self) -> Self {
        Self::wrap(self.0.clone())
    }

    fn update(&mut self, number: u32, first: u32, descriptors: &[Descriptor<'_>]) -> Result<()> {
        let Some((&binding, positions)) = self.0.layout.0.find(number) else {
            refuse!("VkWriteDescriptorSet-dstBinding-00316", "the layout has no binding {number}")
        };
        let end = u64::from(first) + descriptors.len() as u64;
        ensure!(
            end <= binding.len().into(),
            "VkWriteDescriptorSet-dstArrayElement-00321",
            "the elements {first}..{end} are written, but binding {number} has {}",
            binding.len()
        );
        let checked = |one: &Descriptor<'_>| one.checked(&self.0.owned.context, &binding);
        let written: Result<Vec<Written>> = descriptors.iter().map(checked).collect();
        let written = written.map_err(|error| error.about(format_args!("binding {number}")))?;
        if self.0.get_mut().is_none() {
            self.0.owned.context.retire()?;
        }
        let Some(set) = self.0.get_mut() else {
            let problem = format_args!(
                "binding {number} is written, but a command buffer holds {}: wait for that and reset \
                 it, or make a new set",
                self.0.owned
            );
            return Err(Error::in_use("vkUpdateDescriptorSets-None-03047", problem));
        };
        for (element, (one, descriptor)) in (first..).zip(written.into_iter().zip(descriptors)) {
            let inline =
                if let Resource::Inline(bytes) = descriptor.resource { bytes } else { &[] };
            let payload = Payload::new(&one, inline);
            // SAFETY: the descriptor suits the element, and nothing else holds the set.
            unsafe {
                write::send(&set.owned.context, &[payload.raw(set.owned.handle, &binding, element)])
            };
            let position = positions.start + element as usize;
            set.descriptors[position] = Some(one);
            self.1.refresh(set, position);
        }
        Ok(())
    }
}

impl Lendable for SetInner {
    fn home(&self) -> (&Context, ResourceId) {
        (&self.owned.context, self.owned.id)
    }
}

impl SetInner {
    /// For a layout of any kind. A set that is pushed has no handle.
    pub fn new(layout: &DescriptorSetLayout) -> Result<Self> {
        let handle = match layout.0.kind {
            SetKind::Pushed => VkDescriptorSet::NULL,
            _ => layout.0.pools.lock().take(&layout.0)?,
        };
        // SAFETY: the set is spare, and the layout that holds its pool is kept. A null one is never
        // given to the driver.
        let owned = unsafe { Owned::borrowed(&layout.0.owned.context, handle) };
        let descriptors = vec![None; layout.0.len()];
        Ok(Self { owned, layout: layout.clone(), descriptors, table: None })
    }

    /// Every descriptor is written.
    pub fn check_complete(&self) -> Result<()> {
        match self.descriptors.iter().position(Option::is_none) {
            None => Ok(()),
            Some(at) => refuse!(
                "vkCmdDraw-None-08114",
                "{} of {} was never written",
                self.layout.0.describe(at),
                self.owned
            ),
        }
    }
}

impl Drop for SetInner {
    fn drop(&mut self) {
        if self.owned.name().is_some() {
            self.owned.set_name("");
        }
        if !self.owned.handle.is_null() {
            self.layout.0.pools.lock().spare.push(self.owned.handle);
        }
    }
}
