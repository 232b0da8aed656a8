//! The resources of a command buffer, against what the submissions before it leave them as.

use std::sync::Arc;

use super::submit::{ALL, Attempt, Undo};
use crate::raw::VkCommandBufferLevel;
use crate::safe::command::Recorder;
use crate::safe::command_memory::{BarrierCall, CommandMemory};
use crate::safe::resource::ImageInner;
use crate::safe::track::{Barriers, Obstacle, Refusal, TEXTURE_LAYOUT, TrackedTable};
use crate::safe::{CommandBuffer, CommandBufferUsage, Error, Result};

/// The barriers between an encoder's first accesses and the work before it, in a command buffer of their own.
pub(super) struct Prelude {
    /// That of the encoder's command buffer in its submission.
    pub position: usize,
    pub barriers: Barriers,
    pub memory: CommandMemory,
}

impl<'a> Attempt<'a> {
    /// `position` is that of the command buffer in the submission.
    pub(super) fn check_resources(
        &mut self,
        position: usize,
        commands: &'a CommandBuffer,
        is_last: bool,
    ) -> Result<()> {
        let (context, recorder) = (self.context, &*commands.recorder);
        recorder
            .uses
            .swapchain_images
            .iter()
            .try_for_each(|image| self.take_turn(recorder, image))?;
        let (accesses, tracker) = (&mut self.in_flight.accesses, &recorder.memory.tracker);
        let exempt = if recorder.is_relocation {
            Some(Obstacle::Moved)
        } else {
            self.is_handover.then_some(Obstacle::Released)
        };
        let epoch_of = |table: &TrackedTable| {
            let pins = self.pins.iter().filter(|pin| std::ptr::eq(&*pin.table.tracked, table));
            pins.map(|pin| pin.epoch).min().expect("a submission pins the tables of its commands")
        };
        let resolved =
            accesses.check_claims(tracker, exempt, &|id| context.is_alive(id)).and_then(|()| {
                accesses.resolve(&mut self.batch, &mut context.layouts.lock(), tracker, &epoch_of)
            });
        let barriers = resolved.map_err(|refusal| self.refusal(commands, refusal))?;
        if !is_last {
            self.in_flight.accesses.continue_after(&mut self.batch, tracker, &barriers);
        }
        if !barriers.is_empty() {
            let memory = record_prelude(recorder, &barriers)?;
            self.preludes.push(Prelude { position, barriers, memory });
        }
        for used in &recorder.uses.queries {
            let before = used
                .apply(self.in_flight, self.point)
                .map_err(|error| error.about(format_args!("{commands:?}")))?;
            before.iter().for_each(|state| self.run_after_other_queue(state.submission, ALL));
            self.undo.push(Undo::Queries(&used.pool, used.queries.start, before));
        }
        for used in &recorder.uses.structures {
            let before =
                used.apply(self.point, |earlier| self.run_after_other_queue(earlier, ALL))?;
            // What it leaves there is kept by the structure, until a later submission takes it over here.
            self.contents.extend(before.contents.clone());
            self.undo.push(Undo::Structure(&used.structure, before));
        }
        Ok(())
    }

    fn take_turn(&mut self, recorder: &Recorder, image: &'a Arc<ImageInner>) -> Result<()> {
        let state = image.presentable.as_ref().expect("it is a swapchain image");
        let mut presentable = state.lock();
        self.undo.push(Undo::Presentable(state, presentable.clone()));
        self.run_after_other_queue(presentable.last, ALL);
        let (acquire, present) = presentable.take_turn(&image.owned, self.point)?;
        // An encoder's earlier commands need not wait for the image.
        let stages = Some(recorder.memory.tracker.first_stages(image.header.index))
            .filter(|stages| !stages.is_empty());
        self.acquires.extend(acquire.map(|semaphore| (semaphore, stages.unwrap_or(ALL))));
        self.presents.extend(present);
        Ok(())
    }

    #[cold]
    fn refusal(&self, commands: &CommandBuffer, refusal: Refusal) -> Error {
        const LAYOUT: &str = "vkCmdDraw-None-09600";
        let context = self.context;
        match refusal {
            Refusal::Claimed { index, obstacle: Obstacle::Moved, .. } => Error::misuse(
                "",
                format_args!(
                    "{commands:?} uses {} as it was before defragmentation moved it: make its views and sets anew, and record again",
                    context.label(index)
                ),
            ),
            Refusal::Claimed { index, obstacle, is_in_table } => {
                let state = match obstacle {
                    Obstacle::Released => "released to another device: acquire them first",
                    _ => "mapped: drop the mapping first",
                };
                let (resource, way) =
                    (context.label(index), if is_in_table { " in a bindless table" } else { "" });
                Error::in_use(
                    "",
                    format_args!("{commands:?} uses bytes of {resource}{way} that are {state}"),
                )
            }
            Refusal::Layout(conflict) => Error::misuse(
                LAYOUT,
                format_args!(
                    "{commands:?} needs {} in {:?}, but it is in {:?} by then",
                    context.describe(&conflict),
                    conflict.needed,
                    conflict.actual
                ),
            ),
            Refusal::TableLayout(index) => Error::misuse(
                LAYOUT,
                format_args!(
                    "{commands:?} binds a table that has {}, which is not in {TEXTURE_LAYOUT:?} by then: change its layout, or name it in keep_image if no shader reads it",
                    context.label(index)
                ),
            ),
        }
    }
}

fn record_prelude(recorder: &Recorder, barriers: &Barriers) -> Result<CommandMemory> {
    let mut memory = recorder.memory.pool.take(VkCommandBufferLevel::PRIMARY);
    // SAFETY: the command buffer is new, and outside a render pass. The stages are those of work on this queue. The
    // commands that follow in the same submission keep each image alive, and have checked it for this family.
    unsafe {
        memory.begin(CommandBufferUsage::ONE_TIME_SUBMIT, None)?;
        let handle = memory.handle;
        memory.pool.place(handle, barriers, &mut BarrierCall::default());
        memory.end(handle)?;
    }
    Ok(memory)
}
