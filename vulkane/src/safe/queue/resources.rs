//! The resources of a command buffer, against what the submissions before it leave them as.

use std::sync::Weak;

use super::first_uses;
use super::submit::{ALL, Attempt, Undo};
use crate::safe::binding::Table;
use crate::safe::command::ImageUse;
use crate::safe::context::{Claim, Ledger};
use crate::safe::resource::StructureUse;
use crate::safe::{CommandBuffer, Error, ImageLayout, Result};

impl<'a> Attempt<'a> {
    pub(super) fn check_resources(
        &mut self,
        ledger: &Ledger,
        commands: &'a CommandBuffer,
    ) -> Result<()> {
        let (context, storage) = (self.context, &*commands.storage);
        let tracker = &storage.tracker;
        self.commands.push(commands);
        for earlier in first_uses::on_other_queues(ledger, self.point.queue, tracker) {
            self.run_after(earlier, ALL);
        }
        let mut claims = ledger.claims.iter().filter(|it| !(self.is_handover && it.is_away()));
        let is_used = |claim: &&Claim| {
            tracker.touches(claim.resource.index(), &claim.bytes)
                && context.is_alive(claim.resource)
        };
        if let Some(claim) = claims.find(is_used) {
            let state = match claim.is_away() {
                true => "released to another device: acquire them first",
                false => "mapped: drop the mapping first",
            };
            let index = claim.resource.index();
            let is_named = tracker.named().any(|named| named.contains(index));
            let (resource, way) =
                (context.label(index), if is_named { "" } else { " in a bindless table" });
            return Err(Error::in_use(
                "",
                format_args!("{commands:?} uses bytes of {resource}{way} that are {state}"),
            ));
        }
        if !storage.is_relocation
            && let Some(index) = tracker.named().find_map(|named| context.first_moved(named))
        {
            let resource = context.label(index);
            refuse!(
                "",
                "{commands:?} uses {resource} as it was before defragmentation moved it: make its views and sets anew, and record again"
            );
        }
        for used in &tracker.queries {
            let before = used
                .apply(ledger, self.point)
                .map_err(|error| error.about(format_args!("{commands:?}")))?;
            before.iter().for_each(|state| self.run_after_other_queue(state.submission, ALL));
            self.undo.push(Undo::Queries(&used.pool, used.queries.start, before));
        }
        tracker.structures.iter().try_for_each(|used| self.check_structure(used))?;
        for view in tracker
            .tables
            .iter()
            .filter(|_| !tracker.is_planned)
            .flat_map(|used| used.table.strays(used.epoch()))
        {
            ensure!(
                tracker.held.loans.marks().contains(view.image.owned.id.index()),
                "vkCmdDraw-None-09600",
                "{commands:?} binds a table that has {}, which is not in {:?} by then: change its layout, or name it in keep_image if no shader reads it",
                view.image.owned,
                Table::LAYOUT
            );
        }
        tracker.images.iter().try_for_each(|used| self.check_image(ledger, commands, used))
    }

    fn check_image(
        &mut self,
        ledger: &Ledger,
        commands: &CommandBuffer,
        used: &'a ImageUse,
    ) -> Result<()> {
        let (image, has_other_queues) = (&*used.image, self.context.queues.len() > 1);
        let mut state = image.state.lock();
        if used.changes_layout || has_other_queues || image.is_presentable {
            self.undo.push(Undo::Image(image, state.clone()));
        }
        if let Some(presentable) = &mut state.presentable {
            self.run_after_other_queue(presentable.last, ALL);
            let (acquire, present) = presentable.take_turn(&image.owned, self.point)?;
            // An encoder's earlier commands need not wait for the image.
            let first = commands
                .storage
                .tracker
                .plan
                .image(image.owned.id)
                .map(|all| all.get(0, 0).first.uses);
            let stages = first.map_or(ALL, |uses| uses.stages_and_access().0);
            self.acquires.extend(acquire.map(|semaphore| (semaphore, stages)));
            self.presents.extend(present);
        }
        for (selection, layouts) in
            used.layouts.runs(&image.all()).filter(|run| run.1.last != ImageLayout::UNDEFINED)
        {
            state.layouts.update(&selection, |layout, mip, layer| {
                ensure!(
                    layouts.first == layout || layouts.first == ImageLayout::UNDEFINED,
                    "vkCmdDraw-None-09600",
                    "{commands:?} needs mip level {mip} of layer {layer} of {} in {:?}, but it is in {layout:?} by then",
                    image.owned,
                    layouts.first
                );
                Ok(layouts.last)
            })?;
        }
        if used.changes_layout {
            state.layouts.join();
            for watch in ledger.layout_watches.iter().filter_map(Weak::upgrade) {
                watch.lock().insert(image.owned.id.index());
            }
        }
        // Layouts are known in the order of submission, so other queues must keep to that order.
        if has_other_queues {
            self.run_after_other_queue(state.changed_by, ALL);
            state.used_by.retain(|user| user.queue != self.point.queue);
            if used.changes_layout {
                state.changed_by = Some(self.point);
                state.used_by.drain(..).for_each(|user| self.run_after(user, ALL));
            } else {
                state.used_by.push(self.point);
            }
        }
        Ok(())
    }

    fn check_structure(&mut self, used: &'a StructureUse) -> Result<()> {
        let before = used.apply(self.point, |earlier| self.run_after_other_queue(earlier, ALL))?;
        // What it leaves there is kept by the structure, until a later submission takes it over here.
        self.contents.extend(before.contents.clone());
        self.undo.push(Undo::Structure(&used.structure, before));
        Ok(())
    }
}
