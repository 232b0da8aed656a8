//! Checking a submission against all that came before it.

use std::ffi::c_void;
use std::ptr;
use std::sync::Arc;

use smallvec::SmallVec;

use super::SubmitInfo;
use super::batch::Batches;
use super::resources::Prelude;
use crate::raw::VkSemaphore;
use crate::safe::binding::Pin;
use crate::safe::command::{QueryPoolInner, QueryState, Recorder, Status, TableUse};
use crate::safe::command_memory::FamilyPool;
use crate::safe::context::{Context, Deadline, InFlight, OpenWait, Owned, Point, Retained, Stages};
use crate::safe::lock::{self, Mutex};
use crate::safe::resource::{Contents, Presentable, StructureInner, StructureState};
use crate::safe::sync::{Binary, Blocked, FenceState, SemaphoreInner, SemaphoreState};
use crate::safe::track::{Barriers, Batch};
use crate::safe::{
    AccessFlags2, CommandBuffer, CommandBufferUsage, Error, Feature, PipelineStage2, Result,
    Semaphore, check,
};

pub(super) const ALL: PipelineStage2 = PipelineStage2::ALL_COMMANDS;

/// `pool` is that of the queue at the position `queue`.
///
/// # Safety
///
/// `chain` is null, or as `Queue::submit_with_chain` wants it.
pub(super) unsafe fn submit(
    pool: &FamilyPool,
    queue: usize,
    info: &SubmitInfo<'_>,
    chain: *mut c_void,
) -> Result<Point> {
    let (context, state) = (&*pool.context, &pool.context.queues[queue]);
    context.retire()?;
    let tables = || info.commands.iter().flat_map(|commands| &commands.recorder.uses.tables);
    // Held here, since the last holder of a pin must hold no lock.
    let pins: Vec<Arc<Pin>> = tables().map(TableUse::pin).collect();
    let point = loop {
        let waiting_for = {
            let _queue = state.lock.lock();
            let in_flight = &mut *context.in_flight.lock();
            context.check_not_lost()?;
            let point = Point { queue, number: state.timeline.submitted() + 1 };
            let mut attempt = Attempt {
                context,
                point,
                stages: pool.stages,
                is_handover: info.is_handover,
                pins: &pins,
                batch: in_flight.accesses.begin(queue),
                in_flight,
                preludes: Vec::new(),
                after: SmallVec::new(),
                undo: SmallVec::new(),
                acquires: Vec::new(),
                presents: Vec::new(),
                contents: Vec::new(),
                is_made: false,
            };
            attempt.check(info)?;
            match attempt.host_wait()? {
                Some(earlier) => earlier,
                // SAFETY: the queue is locked, it was checked, and the caller vouches for the chain.
                None => break unsafe { attempt.make(info, chain) }.map(|()| point)?,
            }
        };
        context.wait(waiting_for, Deadline::NEVER)?;
    };
    tables().for_each(TableUse::let_go);
    Ok(point)
}

/// A submission that is being checked. Each check changes the state that it looks at, so that the
/// next sees the outcome. Dropping the attempt puts all of it back, unless it was made.
pub(super) struct Attempt<'a> {
    pub context: &'a Context,
    pub in_flight: &'a mut InFlight,
    pub point: Point,
    stages: Stages,
    pub is_handover: bool,
    pub pins: &'a [Arc<Pin>],
    pub batch: Batch,
    pub preludes: Vec<Prelude>,
    /// Submissions that it must wait for, at these stages: the last of each queue.
    after: SmallVec<[(Point, PipelineStage2); 2]>,
    pub undo: SmallVec<[Undo<'a>; 2]>,
    /// For the images of swapchains: the semaphores to wait for, and those to signal.
    pub acquires: Vec<(Arc<Owned<VkSemaphore>>, PipelineStage2)>,
    pub presents: Vec<VkSemaphore>,
    /// What acceleration structures hold when its commands use them.
    pub contents: Vec<Arc<Contents>>,
    is_made: bool,
}

pub(super) enum Undo<'a> {
    Commands(&'a Recorder, Option<Point>),
    Presentable(&'a Mutex<Presentable, { lock::OBJECT_STATE }>, Presentable),
    Queries(&'a QueryPoolInner, usize, Vec<QueryState>),
    Semaphore(&'a SemaphoreInner, SemaphoreState),
    Structure(&'a StructureInner, StructureState),
}

impl Drop for Attempt<'_> {
    fn drop(&mut self) {
        if self.is_made {
            return;
        }
        self.in_flight.accesses.undo(&mut self.context.layouts.lock());
        for undo in self.undo.drain(..).rev() {
            match undo {
                Undo::Commands(recorder, last) => *recorder.last_submission.lock() = last,
                Undo::Presentable(image, state) => *image.lock() = state,
                Undo::Queries(pool, first, states) => {
                    pool.states.lock()[first..][..states.len()].copy_from_slice(&states)
                }
                Undo::Semaphore(semaphore, state) => *semaphore.state.lock() = state,
                Undo::Structure(structure, state) => *structure.state.lock() = state,
            }
        }
    }
}

impl<'a> Attempt<'a> {
    fn check(&mut self, info: &SubmitInfo<'a>) -> Result<()> {
        check::count("commands", info.commands)?;
        for (position, commands) in info.commands.iter().enumerate() {
            self.check_state(commands)?;
            self.check_resources(position, commands, position + 1 == info.commands.len())?;
        }
        for queue in 0..self.batch.waits.len() {
            self.run_after_other_queue(Some(Point { queue, number: self.batch.waits[queue] }), ALL);
        }
        for submission in &info.after {
            ensure!(
                ptr::eq(&*submission.context, self.context),
                "",
                "a submission to wait for belongs to another device"
            );
            self.run_after(submission.point, ALL);
        }
        let was_blocked =
            !(info.waits.is_empty() && info.signals.is_empty()) && self.in_flight.has_open_waits();
        let mut is_blocked = was_blocked;
        for &(semaphore, value, stages) in &info.waits {
            is_blocked |= self.check_wait(semaphore, value, stages, was_blocked)?;
        }
        let mut unblocked = Vec::new();
        for &(semaphore, value) in &info.signals {
            let earlier = match value {
                None => self.binary(semaphore, |binary, point| binary.signal(point, is_blocked))?,
                Some(value) => self.remember(semaphore)?.with_timeline(|timeline| {
                    unblocked.extend(
                        timeline
                            .unblocked_by(value)
                            .filter(|waiter| waiter.queue != self.point.queue),
                    );
                    timeline.signal(value, self.point)
                })?,
            };
            self.run_after_other_queue(earlier, ALL);
        }
        let is_behind = |waiter: &Point| {
            self.after
                .iter()
                .any(|(one, _)| one.queue == waiter.queue && one.number >= waiter.number)
        };
        ensure!(
            !unblocked.iter().any(is_behind),
            "",
            "it must run after a submission that waits for its signal, or for a later one, so it could never signal"
        );
        Ok(())
    }

    fn check_state(&mut self, commands: &'a CommandBuffer) -> Result<()> {
        let (context, recorder) = (self.context, &*commands.recorder);
        ensure!(
            ptr::eq(&*recorder.context, context),
            "vkQueueSubmit-commonparent",
            "{commands:?} belongs to another device"
        );
        let family = context.queues[self.point.queue].family.index;
        ensure!(
            commands.family() == family,
            "vkQueueSubmit-pCommandBuffers-00074",
            "{commands:?} is for family {}, but the queue is of family {family}",
            commands.family()
        );
        const STATE: &str = "vkQueueSubmit-pCommandBuffers-00070";
        let usage = match recorder.status {
            Status::Executable => recorder.usage,
            Status::Empty => refuse!(STATE, "nothing was recorded into {commands:?}"),
            Status::Unfinished => {
                refuse!(STATE, "the recording of {commands:?} failed, or was not ended")
            }
        };
        let last = recorder.last_submission.lock().replace(self.point);
        self.undo.push(Undo::Commands(recorder, last));
        if let Some(last) = last {
            ensure!(
                usage != CommandBufferUsage::ONE_TIME_SUBMIT,
                STATE,
                "{commands:?} was begun for one submission, and has had it"
            );
            if usage != CommandBufferUsage::SIMULTANEOUS_USE && !context.has_finished(last)? {
                let problem = format_args!(
                    "{commands:?} is still in flight: wait for it, or begin it for SIMULTANEOUS_USE"
                );
                return Err(Error::in_use("vkQueueSubmit-pCommandBuffers-00071", problem));
            }
        }
        Ok(())
    }

    /// Returns whether the wait is open.
    fn check_wait(
        &mut self,
        semaphore: &'a Semaphore,
        value: Option<u64>,
        stages: PipelineStage2,
        has_open_waits: bool,
    ) -> Result<bool> {
        self.stages.check("waiting", stages, AccessFlags2::empty())?;
        ensure!(
            !stages.is_empty() && !stages.contains(PipelineStage2::HOST),
            "VkSubmitInfo-pWaitDstStageMask-00078",
            "the waiting stages are {stages:?}, but must be some, and not HOST"
        );
        let (signal, is_open) = match value {
            None => {
                (self.binary(semaphore, |binary, point| binary.wait(point, has_open_waits))?, false)
            }
            Some(value) => self.remember(semaphore)?.with_timeline(|timeline| {
                timeline.wait(value, self.point)?;
                Ok((timeline.signal_for(value), timeline.is_open(value)))
            })?,
        };
        // So that the signalling submission is seen to be finished no later than this one is.
        if self.context.features.contains(Feature::TIMELINE_SEMAPHORE) && !has_open_waits {
            self.run_after_other_queue(signal, stages);
        }
        Ok(is_open)
    }

    fn remember(&mut self, semaphore: &'a Semaphore) -> Result<&'a SemaphoreInner> {
        semaphore.0.owned.belongs_to(self.context)?;
        self.undo.push(Undo::Semaphore(&semaphore.0, semaphore.0.state.lock().clone()));
        Ok(&semaphore.0)
    }

    fn binary<T>(
        &mut self,
        semaphore: &'a Semaphore,
        body: impl FnOnce(&mut Binary, Point) -> Result<T>,
    ) -> Result<T> {
        match &mut *self.remember(semaphore)?.state.lock() {
            SemaphoreState::Binary(binary) => body(binary, self.point),
            SemaphoreState::Timeline(_) => {
                refuse!("", "{} has a timeline: use wait_value and signal_value", semaphore.0.owned)
            }
        }
    }

    pub(super) fn run_after_other_queue(&mut self, earlier: Option<Point>, stages: PipelineStage2) {
        if let Some(earlier) = earlier.filter(|earlier| earlier.queue != self.point.queue) {
            self.run_after(earlier, stages);
        }
    }

    pub(super) fn run_after(&mut self, earlier: Point, stages: PipelineStage2) {
        match self.after.iter_mut().find(|(known, _)| known.queue == earlier.queue) {
            Some((known, its)) => {
                (known.number, *its) = (known.number.max(earlier.number), *its | stages)
            }
            None if earlier.number > self.context.queues[earlier.queue].timeline.finished() => {
                self.after.push((earlier, stages))
            }
            None => {}
        }
    }

    /// Without timeline semaphores, a submission that the host must wait for first.
    fn host_wait(&mut self) -> Result<Option<Point>> {
        while !self.context.features.contains(Feature::TIMELINE_SEMAPHORE)
            && let Some((earlier, _)) = self.after.pop()
        {
            if !self.context.has_finished(earlier)? {
                return Ok(Some(earlier));
            }
        }
        Ok(None)
    }

    /// # Safety
    ///
    /// The queue is locked, `info` has passed `check`, and `chain` is as `submit` wants it.
    unsafe fn make(&mut self, info: &SubmitInfo<'_>, chain: *mut c_void) -> Result<()> {
        let (context, point) = (self.context, self.point);
        let queue = &context.queues[point.queue];
        let mut fence_state = None;
        let fence = match info.fence {
            Some(fence) => {
                ensure!(
                    ptr::eq(&*fence.context, context),
                    "vkQueueSubmit-commonparent",
                    "the fence belongs to another device"
                );
                let state = fence_state.insert(fence.state.lock());
                ensure!(
                    **state == FenceState::Unsignaled,
                    "vkQueueSubmit-fence-00063",
                    "the fence is signalled or in flight: wait for it, and reset it"
                );
                Some(fence.cell.clone())
            }
            None => queue.timeline.fence_for_next(context)?,
        };
        let handle = fence.as_ref().map(|fence| fence.handle).unwrap_or_default();
        let mut batches = Batches::default();
        self.fill(&mut batches, info, chain);
        // SAFETY: the caller vouches for the queue and the batches, and the fence is unsignalled.
        let outcome = unsafe { batches.submit(context, queue.handle, self.stages, handle) };
        // After a loss the work may be running all the same, so what it uses is kept.
        if outcome.as_ref().is_err_and(|error| !error.is_device_lost()) {
            return outcome;
        }

        self.is_made = true;
        queue.timeline.advance(fence);
        if let Some(mut state) = fence_state {
            *state = FenceState::Submitted(point);
        }
        self.retain(info);
        outcome
    }

    /// Adds a submission that was made to what is in flight.
    fn retain(&mut self, info: &SubmitInfo<'_>) {
        let (Point { queue, number }, InFlight { accesses, retained, open_waits, .. }) =
            (self.point, &mut *self.in_flight);
        let mut retain =
            |object: Arc<dyn Send + Sync>| retained[queue].push_back(Retained { number, object });
        let mut preludes = std::mem::take(&mut self.preludes).into_iter().peekable();
        for (position, CommandBuffer { recorder, .. }) in info.commands.iter().copied().enumerate()
        {
            match preludes.next_if(|prelude| prelude.position == position) {
                Some(Prelude { barriers, memory, .. }) => {
                    accesses.commit(queue, number, &recorder.memory.tracker, &barriers);
                    retain(Arc::new(memory));
                }
                None => {
                    accesses.commit(queue, number, &recorder.memory.tracker, &Barriers::default())
                }
            }
            retain(recorder.clone());
        }
        self.acquires.iter().for_each(|(semaphore, _)| retain(semaphore.clone()));
        self.pins.iter().for_each(|pin| retain(pin.clone()));
        self.contents.iter().for_each(|contents| retain(contents.clone()));
        info.signals.iter().for_each(|(semaphore, _)| retain(semaphore.0.clone()));
        for &(Semaphore(semaphore), value, _) in &info.waits {
            retain(semaphore.clone());
            let wait =
                value.map(|value| Blocked(semaphore.clone(), value)).filter(OpenWait::is_open);
            open_waits.extend(wait.map(|wait| Box::new(wait) as _));
        }
    }

    fn fill(&self, batches: &mut Batches, info: &SubmitInfo<'_>, chain: *mut c_void) {
        let timeline = |point: Point| self.context.queues[point.queue].timeline.semaphore;
        self.after
            .iter()
            .for_each(|&(point, stages)| batches.wait(timeline(point), point.number, stages));
        self.acquires
            .iter()
            .for_each(|(semaphore, stages)| batches.wait(semaphore.handle, 0, *stages));
        // A chain may count the semaphores of its batch, so the library's own stand apart from it.
        if !chain.is_null() {
            batches.end_batch(ptr::null_mut());
        }
        info.waits.iter().for_each(|&(semaphore, value, stages)| {
            batches.wait(semaphore.raw(), value.unwrap_or(0), stages)
        });
        let mut preludes = self.preludes.iter().peekable();
        for (position, commands) in info.commands.iter().enumerate() {
            preludes
                .next_if(|prelude| prelude.position == position)
                .into_iter()
                .for_each(|prelude| batches.run(self.context, prelude.memory.handle));
            batches.run(self.context, commands.raw());
        }
        info.signals
            .iter()
            .for_each(|&(semaphore, value)| batches.signal(semaphore.raw(), value.unwrap_or(0)));
        if !chain.is_null() {
            batches.end_batch(chain);
        }
        self.presents.iter().for_each(|&semaphore| batches.signal(semaphore, 0));
        if !timeline(self.point).is_null() {
            // The signals of one batch run in no order, and the queue's own must be the last.
            if batches.has_signals() {
                batches.end_batch(ptr::null_mut());
            }
            batches.signal(timeline(self.point), self.point.number);
        }
        batches.end_batch(ptr::null_mut());
    }
}
