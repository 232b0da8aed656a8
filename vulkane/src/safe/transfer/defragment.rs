//! Moving resources together, so that blocks of memory can be given back.

use std::collections::{HashMap, VecDeque};
use std::fmt;
use std::sync::Arc;

use super::Movable;
use super::movable::Twin;
use crate::safe::context::InFlight;
use crate::safe::error::call;
use crate::safe::memory::{Allocation, Compaction};
use crate::safe::{Allocator, MemoryBarrier, Queue, ResourceId, Result, Submission};

/// Empties the emptiest blocks of an allocator, by copying their resources on the GPU, step by step.
///
/// Each step replaces the buffers and images that you lend it by copies in a new place, with the
/// same contents, layouts and names. Views, descriptor sets and recordings made before still hold
/// the old ones: submitting work that uses them is an error, and the old memory is freed once they
/// are dropped. So make them anew for each resource that a step reports.
///
/// A resource stays where it is while it is mapped or in flight, and always if it has a device
/// address, an extension chain, memory bound by hand, or is an image with no transfer usage. Between
/// steps you may allocate and free, and dropping the defragmentation abandons it at no loss.
///
/// ```
/// use vulkane::safe::*;
///
/// let device = Device::select(&DeviceNeeds::new())?;
/// let mut buffers: Vec<Buffer> = Vec::new();
/// let mut defragmentation = device.allocator().defragment(&device.queue());
/// while !defragmentation.is_finished() {
///     let step = defragmentation.step(&mut buffers, 4 << 20)?;
///     for position in step.moved {
///         println!("{:?} is new", buffers[position]);
///     }
/// }
/// # Ok::<(), Error>(())
/// ```
#[must_use = "nothing moves before a step"]
pub struct Defragmentation {
    /// Each resource that is still to move, and its reserved place. `None` before the first step.
    moves: Option<VecDeque<(ResourceId, Arc<Allocation>)>>,
    compaction: Compaction,
    allocator: Allocator,
    queue: Queue,
}

/// What one step of a [`Defragmentation`] did.
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct DefragmentationStep {
    /// The positions, among those that were lent, of the resources that were replaced.
    pub moved: Vec<usize>,
    /// Their size.
    pub bytes_moved: u64,
    /// The copies. Later work on the same queue comes after them by itself. Other queues and
    /// mappings must wait for this, and the old memory is freed once it has finished.
    pub submission: Submission,
}

struct Move {
    position: usize,
    twin: Twin,
    place: Arc<Allocation>,
}

impl Allocator {
    /// Starts a defragmentation of this allocator and its TLSF pools, with copies on `queue`.
    pub fn defragment(&self, queue: &Queue) -> Defragmentation {
        Defragmentation {
            moves: None,
            compaction: Compaction::default(),
            allocator: self.clone(),
            queue: queue.clone(),
        }
    }
}

impl Defragmentation {
    /// Whether nothing is left to move.
    pub fn is_finished(&self) -> bool {
        self.moves.as_ref().is_some_and(VecDeque::is_empty)
    }

    /// Submits copies of at most `max_bytes`, or of one resource that is larger, and does not wait.
    ///
    /// The first step plans all moves from the resources that it is lent. A planned resource that is
    /// not lent, or cannot move, when its turn comes is passed over. So it always ends.
    ///
    /// # Errors
    ///
    /// The queue or a resource belongs to another device, or the driver failed. No resource was
    /// replaced then, and the step can be tried again.
    pub fn step<'a, M: Into<Movable<'a>>>(
        &mut self,
        resources: impl IntoIterator<Item = M>,
        max_bytes: u64,
    ) -> Result<DefragmentationStep> {
        let mut resources: Vec<Movable<'a>> = resources.into_iter().map(Into::into).collect();
        call("Defragmentation::step", || self.run(&mut resources, max_bytes))
    }

    fn run(
        &mut self,
        resources: &mut [Movable<'_>],
        max_bytes: u64,
    ) -> Result<DefragmentationStep> {
        let context = self.queue.context();
        ensure!(
            std::ptr::eq(&**self.allocator.context(), context),
            "",
            "the queue belongs to another device"
        );
        resources.iter().try_for_each(|resource| resource.check_device(context))?;
        context.retire()?;
        let planned = match self.moves.take() {
            Some(planned) => planned,
            None => self.plan(resources)?,
        };
        let planned = self.moves.insert(planned);

        let positions: HashMap<ResourceId, usize> =
            resources.iter().map(Movable::id).zip(0..).collect();
        let (mut moves, mut bytes, mut turns) = (Vec::new(), 0, 0);
        for (id, place) in &*planned {
            if let Some(&position) = positions.get(id) {
                if !moves.is_empty() && bytes + place.size() > max_bytes {
                    break;
                }
                if let Some(twin) = resources[position].twin(place)? {
                    bytes += place.size();
                    moves.push(Move { position, twin, place: place.clone() });
                }
            }
            turns += 1;
        }
        let submission = copy(&self.queue, resources, &mut moves)?;
        planned.drain(..turns);

        let mut step = DefragmentationStep { moved: Vec::new(), bytes_moved: 0, submission };
        for Move { position, twin, place } in moves {
            step.moved.push(position);
            step.bytes_moved += place.size();
            resources[position].replace_by(twin, place);
        }
        Ok(step)
    }

    fn plan(
        &mut self,
        resources: &[Movable<'_>],
    ) -> Result<VecDeque<(ResourceId, Arc<Allocation>)>> {
        let (mut ids, mut allocations) = (Vec::new(), Vec::new());
        let mut in_flight = self.queue.context().in_flight.lock();
        for resource in resources {
            if let Some(allocation) = resource.free_to_move(&self.queue, &mut in_flight)? {
                ids.push(resource.id());
                allocations.push(allocation.clone());
            }
        }
        drop(in_flight);
        let mut compaction = Compaction::default();
        let moves = compaction.plan(&self.allocator, &allocations)?;
        self.compaction = compaction;
        Ok(moves.into_iter().map(|(position, place)| (ids[position], Arc::new(place))).collect())
    }
}

/// Takes out the moves whose resources are in use, and submits the copies of the others.
fn copy(queue: &Queue, resources: &[Movable<'_>], moves: &mut Vec<Move>) -> Result<Submission> {
    let context = queue.context();
    let mark = |in_flight: &mut InFlight, moves: &[&Move], is_moved| {
        moves.iter().for_each(|one| {
            in_flight.accesses.claims.set_moved(resources[one.position].id(), is_moved)
        })
    };
    // Once a resource is marked, under the same lock, no other thread can submit work that uses it.
    let mut in_flight = context.in_flight.lock();
    let is_free =
        |one: &Move| Ok(resources[one.position].free_to_move(queue, &mut in_flight)?.is_some());
    let is_free: Vec<bool> = moves.iter().map(is_free).collect::<Result<_>>()?;
    let chosen: Vec<&Move> =
        moves.iter().zip(&is_free).filter(|one| *one.1).map(|one| one.0).collect();
    mark(&mut in_flight, &chosen, true);
    drop(in_flight);
    let submitted = match chosen.is_empty() {
        true => Ok(queue.last_submission()),
        false => queue.start(&[], |rec| {
            rec.0.is_relocation = true;
            rec.barrier(MemoryBarrier::new());
            chosen.iter().for_each(|one| resources[one.position].copy_to(&one.twin, rec));
            rec.pipeline_barrier(&[MemoryBarrier::new(), MemoryBarrier::to_host()], &[], &[]);
            Ok(())
        }),
    };
    if submitted.is_err() {
        mark(&mut context.in_flight.lock(), &chosen, false);
    }
    let mut is_free = is_free.into_iter();
    moves.retain(|_| is_free.next() == Some(true));
    submitted
}

impl fmt::Debug for Defragmentation {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Defragmentation")
            .field("moves_left", &self.moves.as_ref().map(VecDeque::len))
            .finish_non_exhaustive()
    }
}
