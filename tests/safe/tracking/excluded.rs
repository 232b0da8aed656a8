//! Bytes of a bindless table that a command buffer is declared not to reach.

use super::*;
use crate::bindless::{SHADER, SIZES};

/// The table has the two slots of one buffer, and the kernel adds 1 to the first word of one.
struct Rig {
    members: [BindlessSlot; 2],
    buffer: Buffer,
    pipeline: ComputePipeline,
    table: BindlessTable,
    gpu: Gpu,
}

impl Rig {
    fn new() -> Option<Self> {
        let gpu = Machine::simulated(Profile::discrete()).needing(SIZES.features())?;
        let (table, module) = (BindlessTable::new(&gpu.queue, SIZES).unwrap(), gpu.wgsl(SHADER));
        let builder = ComputePipeline::builder(module.entry("add")).set_layout(0, table.layout());
        let (pipeline, buffer) =
            (builder.build().unwrap(), numbered(&gpu, 2, BufferUsage::empty()));
        let members = [0, 1].map(|at| table.insert(Descriptor::buffer(&buffer, slot(at))).unwrap());
        Some(Self { members, buffer, pipeline, table, gpu })
    }

    fn add(&self, encoder: &mut CommandEncoder, member: usize) {
        let mut pass = encoder.compute_pass("add");
        pass.bind_pipeline(&self.pipeline);
        pass.bind_descriptor_set(0, self.table.set());
        pass.push_constants(0, &self.members[member].index());
        pass.dispatch(1, 1, 1);
    }

    /// An encoder's and an explicit command buffer, and each again with its calls in the other order.
    fn excluding(&self, member: usize, excluded: Range<u64>) -> [CommandBuffer; 4] {
        let encode = |is_first: bool| {
            encoded(&self.gpu, |encoder| {
                for excludes in [is_first, !is_first] {
                    match excludes {
                        true => encoder.exclude_from_tables(&self.buffer, excluded.clone()),
                        false => self.add(encoder, member),
                    }
                }
            })
        };
        let record = |is_first: bool| {
            self.gpu.record(|rec| {
                if is_first {
                    rec.exclude_from_tables(&self.buffer, excluded.clone());
                }
                rec.barrier(MemoryBarrier::new());
                rec.bind_compute_pipeline(&self.pipeline);
                rec.bind_descriptor_set(0, self.table.set());
                rec.push_constants(0, &self.members[member].index());
                rec.dispatch(1, 1, 1);
                rec.barrier(MemoryBarrier::to_host());
                if !is_first {
                    rec.exclude_from_tables(&self.buffer, excluded.clone());
                }
            })
        };
        [encode(true), encode(false), record(true), record(false)]
    }
}

#[test]
fn the_host_writes_excluded_bytes_in_flight_and_no_others() {
    let Some(rig @ Rig { gpu, buffer, .. }) = &Rig::new() else { return };
    for (turn, commands) in (1u32..).zip(rig.excluding(0, slot(1))) {
        gpu.sim().hold();
        gpu.queue.submit(&[&commands], None).unwrap();
        buffer.write(SLOT, &[10 * turn]).unwrap();
        assert_in_use(buffer.write(SLOT - 1, &[0u8; 2]));
        assert_in_use(buffer.read::<u8>(slot(0)));
        gpu.sim().release();
        assert_computed_eq!(firsts(gpu, buffer), [turn, 10 * turn]);
    }
}

#[test]
fn work_is_submitted_while_the_bytes_that_it_excludes_are_mapped() {
    let Some(rig @ Rig { gpu, buffer, .. }) = &Rig::new() else { return };
    for commands in rig.excluding(0, SLOT + 4..2 * SLOT) {
        let mapping = buffer.map_range(slot(1)).unwrap();
        refused(gpu.queue.submit(&[&commands], None), "mapped");
        drop(mapping);
    }
    let mut mapping = buffer.map_range(slot(1)).unwrap();
    for commands in rig.excluding(0, slot(1)) {
        gpu.queue.submit(&[&commands], None).unwrap();
    }
    mapping.as_mut_slice_of::<u32>().unwrap()[0] = 40;
    drop(mapping);
    gpu.device.wait_idle().unwrap();
    gpu.queue.submit(&[&encoded(gpu, |encoder| rig.add(encoder, 1))], None).unwrap();
    assert_computed_eq!(firsts(gpu, buffer), [4, 41]);
}

#[test]
fn one_command_buffer_excludes_nothing_for_another() {
    let Some(rig @ Rig { gpu, buffer, .. }) = &Rig::new() else { return };
    let plain = || encoded(gpu, |encoder| rig.add(encoder, 0));
    let [first, second, third, _] = rig.excluding(0, slot(1));

    gpu.sim().hold();
    [&plain(), &first].iter().for_each(|one| gpu.queue.submit(&[one], None).unwrap());
    assert_in_use(buffer.write(SLOT, &[5u32]));
    gpu.sim().release_one();
    buffer.write(SLOT, &[5u32]).unwrap();
    gpu.queue.submit(&[&second, &plain()], None).unwrap();
    assert_in_use(buffer.write(SLOT, &[6u32]));
    gpu.sim().release();
    assert_computed_eq!(firsts(gpu, buffer), [4, 5]);

    let _mapping = buffer.map_range(slot(1)).unwrap();
    refused(gpu.queue.submit(&[&third, &plain()], None), "mapped");
}

#[test]
fn a_command_buffer_that_is_recorded_again_forgets_what_it_excluded() {
    let Some(rig @ Rig { gpu, buffer, .. }) = &Rig::new() else { return };
    let [.., mut commands] = rig.excluding(0, slot(1));
    let mut rec = commands.begin().unwrap();
    rec.bind_compute_pipeline(&rig.pipeline);
    rec.bind_descriptor_set(0, rig.table.set());
    rec.push_constants(0, &rig.members[1].index());
    rec.dispatch(1, 1, 1);
    rec.end().unwrap();
    let _mapping = buffer.map_range(slot(1)).unwrap();
    refused(gpu.queue.submit(&[&commands], None), "mapped");
}

#[test]
fn excluded_bytes_that_a_command_names_are_in_use() {
    let Some(rig @ Rig { gpu, buffer, .. }) = &Rig::new() else { return };
    let commands = encoded(gpu, |encoder| {
        encoder.exclude_from_tables(buffer, slot(1));
        rig.add(encoder, 0);
        fill(encoder, buffer, 1, 7);
    });
    gpu.sim().hold();
    gpu.queue.submit(&[&commands], None).unwrap();
    assert_in_use(buffer.write(SLOT, &[5u32]));
    gpu.sim().release();
    assert_computed_eq!(firsts(gpu, buffer), [1, 7]);
}

#[test]
fn the_exclusion_of_a_dropped_buffer_does_not_pass_to_a_new_one() {
    let Some(rig @ Rig { gpu, pipeline, .. }) = &Rig::new() else { return };
    let table = BindlessTable::new(&gpu.queue, SIZES).unwrap();
    let member = table.insert(&rig.buffer).unwrap();
    let commands = gpu.record(|rec| {
        rec.exclude_from_tables(&numbered(gpu, 1, BufferUsage::empty()), ..);
        rec.bind_compute_pipeline(pipeline);
        rec.bind_descriptor_set(0, table.set());
        rec.push_constants(0, &member.index());
        rec.dispatch(1, 1, 1);
    });
    gpu.device.poll().unwrap();
    let new = numbered(gpu, 1, BufferUsage::empty());
    let _slot = table.insert(&new).unwrap();
    let _mapping = new.map().unwrap();
    refused(gpu.queue.submit(&[&commands], None), "mapped");
}

#[test]
fn an_exclusion_is_checked_and_needs_no_table() {
    let other = Gpu::new();
    for gpu in simulated(PLAIN) {
        let [own, foreign] = [&gpu, &other].map(|gpu| gpu.buffer(64, MemoryUsage::Upload));
        let both = |buffer: &Buffer, bytes: Range<u64>| {
            [
                gpu.try_record(|rec| rec.exclude_from_tables(buffer, bytes.clone())),
                try_encode(&gpu, |encoder| encoder.exclude_from_tables(buffer, bytes.clone())),
            ]
        };
        for (buffer, bytes, words) in [(&foreign, 0..4, "another device"), (&own, 4..65, "0..64")] {
            for result in both(buffer, bytes) {
                assert!(refused(result, words).to_string().contains("exclude_from_tables:"));
            }
        }
        let _mapping = own.map().unwrap();
        for commands in both(&own, 0..64) {
            gpu.queue.submit(&[&commands.unwrap()], None).unwrap();
        }
    }
}
