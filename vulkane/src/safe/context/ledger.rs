//! What the GPU is using and what the host has mapped, behind one lock, so that they never meet.
//!
//! Neither side writes to the resources. A mapping asks each submission in flight whether it
//! touches a range, and a submission is asked the same for each live mapping. Both lists are short,
//! so the cost of a submission does not grow with the number of buffers that it uses.

use std::any::Any;
use std::collections::{BTreeSet, VecDeque};
use std::ops::Range;
use std::sync::{Arc, Weak};

use parking_lot::Mutex;

use super::{Context, Deadline, ResourceId};
use crate::safe::Result;

/// A submission: a position among the device's queues, and a number on that queue's timeline.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) struct Point {
    pub queue: usize,
    pub number: u64,
}

/// Something that a submission keeps alive.
pub(crate) trait Footprint: Any + Send + Sync {
    /// Whether it uses these bytes of the buffer or the image that has the index.
    fn touches(&self, _index: u32, _bytes: &Range<u64>) -> bool {
        false
    }
}

/// A submitted wait for a timeline value that, so far, nothing is going to signal.
pub(crate) trait OpenWait: Send + Sync {
    fn is_open(&self) -> bool;

    /// Signals the value from the host, if that is valid by now. The ledger must be locked.
    fn release(&self) -> Result<()>;
}

/// Bytes of a resource that the host has mapped, or that are released to another device.
#[derive(Debug)]
pub(crate) struct Claim {
    /// Shared by the claims of one mapping.
    pub mapping: u64,
    /// It may be gone, since a mapping can outlive it.
    pub resource: ResourceId,
    pub bytes: Range<u64>,
}

impl Claim {
    /// In place of a mapping: the resource is released.
    pub const AWAY: u64 = u64::MAX;
    /// In place of a mapping: its release or its acquisition is being submitted.
    pub const MOVING: u64 = u64::MAX - 1;

    pub fn is_away(&self) -> bool {
        self.mapping >= Self::MOVING
    }
}

/// The indices of the images whose layouts have changed since its owner last looked.
pub(crate) type LayoutWatch = Mutex<BTreeSet<u32>>;

/// Dropping a resource can lock the ledger, so nothing that holds one is dropped under its lock.
#[derive(Default)]
pub(crate) struct Ledger {
    pub claims: Vec<Claim>,
    pub mappings_made: u64,
    /// For each queue, what its submissions hold, oldest first. These keep the context alive, and
    /// the context them, until the device's last handle waits for idle and lets them go.
    pub in_flight: Vec<VecDeque<(u64, Arc<dyn Footprint>)>>,
    pub open_waits: Vec<Box<dyn OpenWait>>,
    pub layout_watches: Vec<Weak<LayoutWatch>>,
    /// What is known to be unused only once the device is idle.
    pub until_idle: Vec<Arc<dyn Footprint>>,
}

impl Ledger {
    /// Whether a submission that has not finished uses these bytes.
    pub fn is_in_flight(
        &self,
        context: &Context,
        resource: ResourceId,
        bytes: &Range<u64>,
    ) -> Result<bool> {
        for (queue, held) in self.in_flight.iter().enumerate() {
            let finished = context.queues[queue].timeline.finished();
            let mut unfinished = held.iter().rev().take_while(|entry| entry.0 > finished);
            if let Some(&(number, _)) =
                unfinished.find(|entry| entry.1.touches(resource.index(), bytes))
                && context.is_alive(resource)
                && !context.has_finished(Point { queue, number })?
            {
                return Ok(true);
            }
        }
        Ok(false)
    }

    pub fn has_open_waits(&mut self) -> bool {
        self.open_waits.retain(|wait| wait.is_open());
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
        for (index, queue) in self.queues.iter().enumerate() {
            let finished = queue.timeline.finished();
            let next =
                || self.ledger.lock().in_flight[index].pop_front_if(|entry| entry.0 <= finished);
            while let Some(entry) = next() {
                drop(entry);
            }
        }
    }
}
