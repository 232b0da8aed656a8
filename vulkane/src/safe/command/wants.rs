//! The uses of one command or one render pass, gathered so that their barriers can go in front.

use std::sync::Arc;

use super::reads::Reads;
use super::tables::TableWant;
use super::tracker::entry;
use crate::safe::binding::{SetInner, SetNeeds, Written};
use crate::safe::context::Uses;
use crate::safe::resource::{ImageInner, PerSubresource, Selection};
use crate::safe::{Buffer, DescriptorSet, ImageLayout, Result};

#[derive(Debug, Clone, Copy, PartialEq, Default)]
pub(crate) struct Want {
    pub uses: Uses,
    pub layout: ImageLayout,
    /// The contents from before are not needed.
    pub discards: bool,
}

/// Whoever adds a resource keeps it alive until this is cleared.
#[derive(Default)]
pub(crate) struct Wants {
    /// By a buffer's index.
    uses: Vec<Uses>,
    /// The index of each, and whether it can be mapped.
    buffers: Vec<(u32, bool)>,
    /// A buffer may be here, in `buffers`, or in both.
    pub reads: Reads,
    /// By an image's index: its position in `images`, if it is there.
    positions: Vec<Option<u32>>,
    pub images: Vec<(Arc<ImageInner>, PerSubresource<Want>)>,
    pub(super) tables: Vec<TableWant>,
}

impl Wants {
    #[inline]
    pub fn buffer(&mut self, buffer: &Buffer, uses: Uses) {
        self.add_buffer(buffer.0.index(), buffer.1.is_mappable, uses);
    }

    /// For a single use by a draw, which does not write.
    #[inline(always)]
    pub fn read(&mut self, buffer: &Buffer, read: Uses) {
        self.reads.with(read).insert(buffer.0.index());
    }

    #[inline]
    pub fn add_buffer(&mut self, index: u32, is_mappable: bool, uses: Uses) {
        let known = entry(&mut self.uses, index, Uses::NONE);
        if known.is_empty() {
            self.buffers.push((index, is_mappable));
        }
        *known |= uses;
    }

    pub(super) fn of_image(&mut self, image: &Arc<ImageInner>) -> &mut PerSubresource<Want> {
        let position = *entry(&mut self.positions, image.owned.id.index(), None)
            .get_or_insert_with(|| {
                self.images
                    .push((image.clone(), PerSubresource::new(image.all(), Want::default())));
                self.images.len() as u32 - 1
            });
        &mut self.images[position as usize].1
    }

    pub fn image(
        &mut self,
        image: &Arc<ImageInner>,
        selection: &Selection,
        want: Want,
    ) -> Result<()> {
        self.of_image(image).update(selection, |known, mip, layer| {
            if known.uses.is_empty() {
                return Ok(want);
            }
            ensure!(
                known.layout == want.layout,
                "",
                "mip level {mip} of layer {layer} of {} is used in {:?} and in {:?} at once",
                image.owned,
                known.layout,
                want.layout
            );
            Ok(Want {
                uses: known.uses | want.uses,
                discards: known.discards && want.discards,
                ..want
            })
        })
    }

    /// What shaders with these needs do to the set's resources.
    pub fn set(&mut self, needs: &SetNeeds, set: &SetInner) -> Result<()> {
        for slot in needs.slots.iter().filter(|slot| !slot.uses.is_empty()) {
            if let Some(table) = &set.table {
                let is_texture = slot.used.image.is_some();
                self.table(
                    table,
                    if is_texture { [slot.uses, Uses::NONE] } else { [Uses::NONE, slot.uses] },
                );
            }
            for written in set.descriptors[slot.positions.clone()].iter().flatten() {
                if let Written::Image(view, layout, _) = written {
                    let want = Want { uses: slot.uses, layout: *layout, discards: false };
                    self.image(&view.image, &view.selection, want)
                        .map_err(|error| error.about(&slot.used))?;
                } else if let Some((buffer, _)) = written.bytes() {
                    self.add_buffer(
                        buffer.owned.id.index(),
                        buffer.backing.is_mappable(),
                        slot.uses,
                    );
                    if let Written::Structure(structure) = written {
                        self.add_buffer(structure.changing.index(), false, slot.uses);
                    }
                }
            }
        }
        Ok(())
    }

    /// As [`set`](Self::set), for needs that only read buffers.
    #[inline]
    pub fn read_set(&mut self, needs: &SetNeeds, set: &DescriptorSet) {
        let shown = set.1.buffers.as_slice();
        for slot in needs.slots.iter().filter(|slot| !slot.uses.is_empty()) {
            for span in shown[slot.positions.clone()].iter().flatten() {
                self.reads.with(slot.uses).insert(span.index);
            }
        }
    }

    pub fn merge(&mut self, other: &Self) -> Result<()> {
        other.tables.iter().for_each(|(table, uses)| self.table(table, *uses));
        other
            .buffers()
            .for_each(|(index, is_mappable, uses)| self.add_buffer(index, is_mappable, uses));
        other.reads.for_each_word(&mut |read, word| self.reads.with(read).insert_word(word));
        for (image, wants) in &other.images {
            for (run, want) in wants.runs(&image.all()).filter(|run| !run.1.uses.is_empty()) {
                self.image(image, &run, want)?;
            }
        }
        Ok(())
    }

    /// Without those of `reads`: the index of each, and whether it can be mapped.
    pub fn buffers(&self) -> impl Iterator<Item = (u32, bool, Uses)> {
        self.buffers
            .iter()
            .map(|&(index, is_mappable)| (index, is_mappable, self.uses[index as usize]))
    }

    #[inline]
    pub fn is_empty(&self) -> bool {
        self.buffers.is_empty()
            && self.reads.is_empty()
            && self.images.is_empty()
            && self.tables.is_empty()
    }

    /// The index of a resource that is written, and also used only to be read. No barrier can stand between two
    /// draws of a pass.
    pub fn conflict(&self) -> Option<(u32, Uses)> {
        let runs = self.images.iter().flat_map(|(image, wants)| {
            wants.runs(&image.all()).map(|run| (image.owned.id.index(), run.1.uses))
        });
        let mut all =
            self.buffers().map(|(index, _, uses)| (index, uses | self.reads.of(index))).chain(runs);
        let is_harmless = |writes| [Uses::NONE, Uses::DEPTH_STORED, Uses::ANY].contains(&writes);
        all.find(|(_, uses)| !is_harmless(uses.writes()) && !uses.reads().is_empty())
    }

    pub fn clear(&mut self) {
        self.tables.clear();
        self.reads.clear();
        self.buffers.drain(..).for_each(|(index, _)| self.uses[index as usize] = Uses::NONE);
        self.images
            .drain(..)
            .for_each(|(image, _)| self.positions[image.owned.id.index() as usize] = None);
    }
}
