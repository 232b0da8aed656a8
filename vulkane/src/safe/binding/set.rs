//! Descriptor sets.

use std::mem::ManuallyDrop;
use std::sync::Arc;
use std::sync::atomic::{AtomicU64, Ordering::Relaxed};

use smallvec::SmallVec;

use super::descriptor::Resource;
use super::{
    Contents, Descriptor, DescriptorBinding, DescriptorSetLayout, SetKind, Table, Written,
};
use crate::raw::{self, VkDescriptorSet};
use crate::safe::command_memory::update_set;
use crate::safe::context::{CompatibilityId, Owned};
use crate::safe::error::call;
use crate::safe::track::{Holds, Tracked, TrackedHandle};
use crate::safe::unshared::Unshared;
use crate::safe::{Error, Result};

/// Resources for shaders. It keeps alive what was written to it.
///
/// Every descriptor must be written before the set is bound. While a command buffer holds the set,
/// recorded or in flight, it cannot be written. Sets are cheap, so make another.
pub struct DescriptorSet(pub(crate) TrackedHandle<SetInner>, pub(crate) SetHeader);

wrapper!(DescriptorSet, VkDescriptorSet);

/// What binding a set reads of it. It stands in the user's handle, which is in the cache already.
#[derive(Clone, Copy)]
pub(crate) struct SetHeader {
    pub handle: VkDescriptorSet,
    /// That of its layout if it can be bound with no further look at it, and else one that no layout has. The
    /// number also tells its device.
    pub bindable_as: CompatibilityId,
}

/// What a draw reads comes first.
#[repr(C)]
pub(crate) struct SetInner {
    /// The last needs that it was found to meet, such as those of a shadow, a depth and a main pass.
    met: [AtomicU64; 3],
    /// That of its id.
    pub index: u32,
    pub contents: Contents,
    /// The set of a bindless table has its descriptors here.
    pub table: Option<Arc<Table>>,
    /// It goes back to the layout's pools.
    pub owned: ManuallyDrop<Owned<VkDescriptorSet>>,
    pub layout: DescriptorSetLayout,
}

impl DescriptorSet {
    /// A set in which nothing is written yet.
    ///
    /// # Errors
    ///
    /// The layout is for pushing or for a bindless table, or the driver ran out of memory.
    pub fn new(layout: &DescriptorSetLayout) -> Result<Self> {
        call("DescriptorSet::new", || {
            check_kind(layout)?;
            SetInner::new(layout, |set| {
                set.contents.resize(layout.0.len());
                Ok(())
            })
            .map(Self::wrap)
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
            check_kind(layout)?;
            let object = SetInner::new(layout, |set| {
                let mut raw = SmallVec::new();
                layout.0.check_all(descriptors, true, &mut set.contents, &mut raw)?;
                // SAFETY: each descriptor suits its element, and nothing else has the set.
                unsafe { update_set(&set.owned.context, set.owned.handle, &raw) };
                if raw.len() < descriptors.len() {
                    let elements = layout.0.elements().zip(descriptors);
                    elements.for_each(|((binding, _), one)| set.write_inline(binding, one));
                }
                Ok(())
            })?;
            let header = SetHeader { handle: object.owned.handle, bindable_as: layout.0.id };
            Ok(Self(TrackedHandle::new(object), header))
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
        let header = set.header();
        Self(TrackedHandle::new(set), header)
    }

    /// Another handle to the same set. Neither can write it while the other lives.
    pub(crate) fn share(&self) -> Self {
        Self(TrackedHandle::new(self.0.clone()), self.1)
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
        let checked = |one: &Descriptor<'_>| one.checked(&self.0.owned.context, &binding, true);
        let written: Result<SmallVec<[Written; 1]>> = descriptors.iter().map(checked).collect();
        let written = written.map_err(|error| error.about(format_args!("binding {number}")))?;
        if self.0.get_mut().is_none() {
            self.0.owned.context.retire()?;
        }
        let Some(set) = self.0.get_mut() else {
            let problem = format_args!(
                "binding {number} is written, but a command buffer holds {}: wait for that and reset \
                 it, or make a new set",
                *self.0.owned
            );
            return Err(Error::in_use("vkUpdateDescriptorSets-None-03047", problem));
        };
        let raw: SmallVec<[_; 1]> = (first..)
            .zip(&written)
            .filter_map(|(element, one)| one.raw(&binding, element))
            .collect();
        // SAFETY: each descriptor suits its element, and nothing else holds the set.
        unsafe { update_set(&set.owned.context, set.owned.handle, &raw) };
        descriptors.iter().for_each(|one| set.write_inline(&binding, one));
        (positions.start + first as usize..)
            .zip(written)
            .for_each(|(position, one)| set.contents.replace(position, one));
        set.met = Default::default();
        if self.1.bindable_as != set.layout.0.id {
            self.1 = set.header();
        }
        Ok(())
    }
}

fn check_kind(layout: &DescriptorSetLayout) -> Result<()> {
    let kind = layout.0.kind;
    ensure!(kind == SetKind::Written, "", "the layout is for {kind}, and has no sets to write");
    Ok(())
}

impl Tracked for SetInner {
    #[inline]
    fn holds(&self) -> &Holds {
        &self.owned.context.holds
    }

    #[inline]
    fn index(&self) -> u32 {
        self.index
    }
}

impl SetInner {
    /// The layout is not one for pushing.
    #[inline(always)]
    pub fn new(
        layout: &DescriptorSetLayout,
        fill: impl FnOnce(&mut Self) -> Result<()>,
    ) -> Result<Arc<Self>> {
        let owned = ManuallyDrop::new(layout.0.pools.lock().take(&layout.0)?);
        let mut set = Unshared::new(|| Self {
            met: Default::default(),
            index: owned.id.index(),
            contents: Contents::default(),
            table: None,
            owned,
            layout: layout.clone(),
        });
        fill(&mut set).map(|()| set.share())
    }

    fn header(&self) -> SetHeader {
        // A set is mostly written in order, so its last descriptor tells soonest.
        let is_plain =
            self.table.is_none() && self.contents.written.iter().rev().all(Option::is_some);
        SetHeader {
            handle: self.owned.handle,
            bindable_as: if is_plain { self.layout.0.id } else { CompatibilityId(u64::MAX) },
        }
    }

    /// Does nothing unless the descriptor, which was checked against the binding, is the bytes of an inline block.
    fn write_inline(&mut self, to: &DescriptorBinding, descriptor: &Descriptor<'_>) {
        let Resource::Inline(bytes) = descriptor.resource else { return };
        let block = raw::VkWriteDescriptorSetInlineUniformBlockEXT {
            dataSize: to.count,
            pData: bytes.as_ptr().cast(),
            ..Default::default()
        };
        let write = raw::VkWriteDescriptorSet {
            pNext: std::ptr::from_ref(&block).cast(),
            dstSet: self.owned.handle,
            dstBinding: to.binding,
            descriptorCount: to.count,
            descriptorType: to.descriptor_type,
            ..Default::default()
        };
        let context = &self.owned.context;
        // SAFETY: the bytes are as many as the block has, and the set is borrowed exclusively.
        unsafe {
            context.table.vkUpdateDescriptorSets(context.handle, 1, &write, 0, std::ptr::null())
        };
    }

    /// Every descriptor is written.
    pub fn check_complete(&self) -> Result<()> {
        match self.contents.written.iter().position(Option::is_none) {
            None => Ok(()),
            Some(at) => refuse!(
                "vkCmdDraw-None-08114",
                "{} of {} was never written",
                self.layout.0.describe(at),
                *self.owned
            ),
        }
    }

    /// Whether its descriptors were found to suit the needs of this number.
    #[inline(always)]
    pub fn has_met(&self, needs: CompatibilityId) -> bool {
        self.met.iter().any(|met| met.load(Relaxed) == needs.0)
    }

    /// Of two threads that note at once, one may be forgotten.
    #[inline]
    pub fn note_met(&self, needs: CompatibilityId) {
        self.met[2].store(self.met[1].load(Relaxed), Relaxed);
        self.met[1].store(self.met[0].load(Relaxed), Relaxed);
        self.met[0].store(needs.0, Relaxed);
    }
}

impl Drop for SetInner {
    fn drop(&mut self) {
        // SAFETY: the field is not used again.
        let mut owned = unsafe { ManuallyDrop::take(&mut self.owned) };
        let has_epochs = owned.renew();
        let mut pools = self.layout.0.pools.lock();
        if has_epochs { pools.spare.push(owned) } else { pools.unused.push(owned.handle) }
    }
}
