//! Descriptors that go straight into a command buffer.
//!
//! They are checked as those of a set are. So each number has a set without a handle, which every push
//! writes anew, while the tracker keeps what it held before.

use std::sync::Arc;

use smallvec::SmallVec;

use super::tracker::Stamp;
use super::{CommandBufferRecording, Scope};
use crate::raw::VkDescriptorSet;
use crate::safe::binding::{Payload, SetInner, SetKind, Written};
use crate::safe::{Descriptor, DescriptorSetLayout, Result};

impl CommandBufferRecording<'_> {
    /// Gives the set `index` of the pipeline that was bound last a descriptor for each element of each
    /// binding, in the order of their numbers. Its layout is one
    /// [for pushing](DescriptorSetLayout::for_pushing). See
    /// [`vkCmdPushDescriptorSetKHR`](crate::raw::DeviceDispatch::vkCmdPushDescriptorSetKHR).
    pub fn push_descriptor_set(&mut self, index: u32, descriptors: &[Descriptor<'_>]) {
        self.record("push_descriptor_set", "vkCmdPushDescriptorSet", Scope::SHADER_STATE, |rec| {
            let layout = rec.set_layout(index as usize)?;
            let kind = layout.0.kind;
            ensure!(
                kind == SetKind::Pushed,
                "set-00365",
                "the layout of set {index} is for {kind}"
            );
            layout.0.check_count(descriptors.len())?;
            let elements =
                || layout.bindings().iter().flat_map(|one| (0..one.count).map(move |at| (one, at)));
            let mut written: SmallVec<[Written; 8]> = SmallVec::new();
            for (at, (descriptor, (binding, _))) in descriptors.iter().zip(elements()).enumerate() {
                let one = descriptor.checked(rec.context, binding);
                written.push(one.map_err(|error| error.about(layout.0.describe(at)))?);
                rec.keep_written(&written[at]);
            }
            let payloads: SmallVec<[_; 8]> =
                written.iter().map(|one| Payload::new(one, &[])).collect();
            let writes = payloads.iter().zip(elements());
            let writes: SmallVec<[_; 8]> = writes
                .map(|(one, (binding, at))| one.raw(VkDescriptorSet::NULL, binding, at))
                .collect();
            let (point, whole, count) = (rec.bound.point, rec.bound.layout, writes.len() as u32);
            // SAFETY: the layout is for pushing, which needs the command. Each descriptor suits its
            // element, and the tracker keeps it.
            unsafe {
                rec.table.vkCmdPushDescriptorSetKHR(
                    rec.handle,
                    point,
                    whole,
                    index,
                    count,
                    writes.as_ptr(),
                )
            };
            rec.remember_pushed(index, layout, written)
        });
    }

    /// It is this device's.
    fn keep_written(&mut self, written: &Written) {
        if let Some((buffer, bytes)) = written.bytes() {
            self.keep(buffer.owned.id, buffer);
            self.tracker.held.use_span(buffer.span(bytes.clone()));
        }
        match written {
            Written::Texels(view) => _ = self.keep(view.id(), &view.0),
            Written::Image(view, ..) => _ = self.keep(view.owned.id, view),
            Written::Structure(structure) => _ = self.keep(structure.owned.id, structure),
            _ => {}
        }
        if let Written::Image(_, _, Some(sampler)) | Written::Sampler(sampler) = written {
            self.keep(sampler.owned.id, sampler);
        }
    }

    fn remember_pushed(
        &mut self,
        index: u32,
        layout: &DescriptorSetLayout,
        written: impl IntoIterator<Item = Written>,
    ) -> Result<()> {
        self.note_pushed(index as usize, None);
        let (pushed, point) = (&mut self.tracker.pushed, self.bound.point);
        let key = (point, index, layout.0.definition);
        let (.., set) =
            match pushed.iter().position(|one| (one.0, one.1, one.2.layout.0.definition) == key) {
                Some(at) => &mut pushed[at],
                None => pushed.push_mut((point, index, Arc::new(SetInner::new(layout)?))),
            };
        let descriptors = &mut Arc::get_mut(set).expect("only the tracker holds it").descriptors;
        descriptors.iter_mut().zip(written).for_each(|(place, one)| *place = Some(one));
        // SAFETY: the tracker holds the set until the recording is over. Only this number of this bind
        // point refers to it, and lets go before it is written again.
        let set = unsafe { &*Arc::as_ptr(set) };
        self.tracker.set_stamp(set.owned.id.index(), Stamp::UNCHECKED);
        self.note_pushed(index as usize, Some(set));
        Ok(())
    }
}
