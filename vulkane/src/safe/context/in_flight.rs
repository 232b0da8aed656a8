//! What the GPU is using and what the host has mapped, behind one lock, so that they never meet.

use std::collections::VecDeque;
use std::ops::Range;
use std::sync::Arc;

use smallvec::SmallVec;

use super::{Context, Deadline};
use crate::safe::Result;
use crate::safe::track::{AccessKind, DeviceAccesses};

/// A submission: a position among the device's queues, and a number on that queue's timeline.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) struct Point {
    pub queue: usize,
    pub number: u64,
}

/// A submitted wait for a timeline value that, so far, nothing is going to signal.
pub(crate) trait OpenWait: Send + Sync {
    fn is_open(&self) -> bool;

    /// Signals the value from the host, if that is valid by now. `InFlight` must be locked.
    fn release(&self) -> Result<()>;
}

/// An object that lives until the submission of this number has finished.
pub(crate) struct Retained {
    pub number: u64,
    pub object: Arc<dyn Send + Sync>,
}

/// A submission is checked and made under its lock. What it retains can run a user's code when it is
/// dropped, so that is done without the lock.
pub(crate) struct InFlight {
    pub accesses: DeviceAccesses,
    /// For each queue, oldest first. These keep the context alive, and the context them, until the
    /// device's last handle waits for idle and lets them go.
    pub retained: Vec<VecDeque<Retained>>,
    pub open_waits: VecDeque<Box<dyn OpenWait>>,
    /// What is known to be unused only once the device is idle.
    pub until_idle: Vec<Arc<dyn Send + Sync>>,
}

impl InFlight {
    pub fn new(queues: usize) -> Self {
        Self {
            accesses: DeviceAccesses::new(queues),
            retained: (0..queues).map(|_| VecDeque::new()).collect(),
            open_waits: VecDeque::new(),
            until_idle: Vec::new(),
        }
    }

    /// Whether a submission that has not finished keeps the host from this access to some of a resource.
    pub fn is_in_use(
        &mut self,
        context: &Context,
        index: u32,
        range: &Range<u64>,
        kind: AccessKind,
    ) -> Result<bool> {
        for queue in 0..context.queues.len() {
            let number = self.accesses.last_user(queue, index, range, kind);
            if !context.has_finished(Point { queue, number })? {
                return Ok(true);
            }
        }
        Ok(false)
    }

    pub fn has_open_waits(&mut self) -> bool {
        while self.open_waits.pop_front_if(|wait| !wait.is_open()).is_some() {}
        !self.open_waits.is_empty()
    }
}

impl Context {
    pub fn has_finished(&self, point: Point) -> Result<bool> {
        let timeline = &self.queues[point.queue].timeline;
        Ok(timeline.finished() >= point.number || timeline.poll(self)? >= point.number)
    }

    /// Waits for a submission, and lets go of what has finished. The caller must hold no lock.
    pub fn wait(&self, point: Point, deadline: Deadline) -> Result<bool> {
        let is_in_time = self.queues[point.queue].timeline.wait(self, point.number, deadline)?;
        self.release_finished();
        Ok(is_in_time)
    }

    /// Asks every queue how far it has got, and lets go of what has finished. The caller must hold
    /// no lock.
    pub fn retire(&self) -> Result<()> {
        let polled = self.queues.iter().try_for_each(|queue| queue.timeline.poll(self).map(drop));
        self.release_finished();
        polled
    }

    fn release_finished(&self) {
        // Declared first, so that the objects go after the lock does.
        let mut released: SmallVec<[_; 8]> = SmallVec::new();
        let InFlight { accesses, retained, .. } = &mut *self.in_flight.lock();
        for (position, (queue, retained)) in self.queues.iter().zip(retained).enumerate() {
            let finished = queue.timeline.finished();
            accesses.expire(position, finished);
            while let Some(one) = retained.pop_front_if(|one| one.number <= finished) {
                released.push(one.object);
            }
        }
    }
}
