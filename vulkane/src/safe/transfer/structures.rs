//! A built or a compacted acceleration structure, in one call.

use crate::safe::error::call;
use crate::safe::{
    AccelerationStructure, MemoryBarrier, QueryPool, QueryType, Queue, Result, StructureBuild,
    StructureFlags, StructureSource, Submission, check,
};

/// Acceleration structures that are being measured, so that they can be copied into less memory.
#[derive(Debug)]
#[must_use = "nothing is compacted before `finish`"]
pub struct StructureCompaction {
    structures: Vec<AccelerationStructure>,
    /// The turn at which each was last written.
    turns: Vec<u64>,
    sizes: QueryPool,
    measured: Submission,
    queue: Queue,
}

impl Queue {
    /// Creates a structure, builds it from `source`, and waits until it is built. For many, or in every
    /// frame, [`CommandEncoder::build_structures`](crate::safe::CommandEncoder::build_structures) is
    /// faster.
    ///
    /// # Errors
    ///
    /// As [`AccelerationStructure::new`], the queue has no compute, or an instance was never built.
    pub fn build_structure<'a>(
        &self,
        source: impl Into<StructureSource<'a>>,
        flags: StructureFlags,
    ) -> Result<AccelerationStructure> {
        let source = source.into();
        let structure = AccelerationStructure::new(self.device(), source, flags)?;
        let mut encoder = self.encoder()?;
        encoder.build_structures(&[StructureBuild::new(&structure, source)]);
        encoder.submit()?.wait().map(|()| structure)
    }

    /// Copies built structures that have `ALLOW_COMPACTION` into as little memory as they need, and
    /// waits for that. A top level goes on using the old bottom levels until it is built from the new.
    ///
    /// # Errors
    ///
    /// There is no structure, one lacks the flag or was never built, the queue has no compute, or
    /// memory ran out.
    pub fn compact_structures(
        &self,
        structures: &[&AccelerationStructure],
    ) -> Result<Vec<AccelerationStructure>> {
        let compacted = self.start_compaction(structures)?.finish()?;
        self.last_submission().wait().map(|()| compacted)
    }

    /// As [`compact_structures`](Self::compact_structures), without waiting.
    ///
    /// # Errors
    ///
    /// As [`compact_structures`](Self::compact_structures).
    pub fn start_compaction(
        &self,
        structures: &[&AccelerationStructure],
    ) -> Result<StructureCompaction> {
        call("Queue::compact_structures", || {
            self.context().require_structures()?;
            ensure!(!structures.is_empty(), "", "there is no structure");
            let (kind, count) = (
                QueryType::ACCELERATION_STRUCTURE_COMPACTED_SIZE_KHR,
                check::count("structures", structures)?,
            );
            let sizes = QueryPool::new(self.device(), kind, Default::default(), count)?;
            let structures: Vec<_> = structures.iter().copied().cloned().collect();
            let turns = structures.iter().map(|one| one.0.state.lock().written).collect();
            let measured = self.start(&[], |rec| {
                rec.barrier(MemoryBarrier::new());
                rec.measure_structures(&structures, &sizes);
                rec.barrier(MemoryBarrier::new());
                Ok(())
            })?;
            Ok(StructureCompaction { structures, turns, sizes, measured, queue: self.clone() })
        })
    }
}

impl StructureCompaction {
    /// Whether [`finish`](Self::finish) would return without waiting.
    ///
    /// # Errors
    ///
    /// The device was lost.
    pub fn is_ready(&self) -> Result<bool> {
        self.measured.is_finished()
    }

    /// Waits for the sizes, submits the copies, and returns the new structures in the order of the old.
    /// Later work that uses them comes after the copies by itself.
    ///
    /// # Errors
    ///
    /// A structure was built or updated meanwhile, or memory ran out.
    pub fn finish(self) -> Result<Vec<AccelerationStructure>> {
        call("StructureCompaction::finish", || {
            let smaller = |(AccelerationStructure(old), size): (&AccelerationStructure, u64)| {
                AccelerationStructure::create(&old.allocator, old.is_top, old.flags, size)
            };
            let new = self.structures.iter().zip(self.sizes.wait(..)?).map(smaller);
            let new: Vec<_> = new.collect::<Result<_>>()?;
            self.queue.start(&[], |rec| {
                for ((old, &turn), new) in self.structures.iter().zip(&self.turns).zip(&new) {
                    if let Some(name) = old.0.owned.name() {
                        new.set_name(&name);
                    }
                    // SAFETY: the turn was read before the measuring, which has checked the device.
                    unsafe { rec.compact_structure((old, turn), new) };
                }
                rec.barrier(MemoryBarrier::new());
                Ok(())
            })?;
            Ok(new)
        })
    }
}
