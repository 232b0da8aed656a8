//! The host reads what the GPU only reads.

use super::*;

#[test]
fn bytes_that_work_in_flight_only_reads_can_be_read() {
    for gpu in simulated(PLAIN) {
        let (kernel, buffer) = (Kernel::new(&gpu), numbered(&gpu, 6, BufferUsage::empty()));
        let explicit = gpu.record(|rec| {
            rec.barrier(MemoryBarrier::new());
            rec.copy_buffer(&buffer, &buffer, &copy(5, 2));
            rec.barrier(MemoryBarrier::to_host());
        });
        let encoded = encoded(&gpu, |encoder| {
            encoder.copy_buffer(&buffer, &buffer, &copy(3, 0));
            kernel.run_all(encoder, &buffer, &[Operation::unary(4, 1)]);
        });
        gpu.sim().hold();
        gpu.queue.submit(&[&encoded, &explicit], None).unwrap();
        for (written, read) in [(0, 3), (1, 4), (2, 5)] {
            assert_eq!(buffer.read::<u32>(slot(read)).unwrap(), [read as u32; 64]);
            assert_in_use(buffer.write(slot(read).start, &[0u32]));
            assert_in_use(buffer.map_range(slot(read)));
            assert_in_use(buffer.read::<u32>(slot(written)));
        }
        assert_in_use(buffer.read::<u8>(slot(3).start - 1..));
        gpu.sim().release();
        assert_computed_eq!(firsts(&gpu, &buffer), [3, 13, 5, 3, 4, 5]);
    }
}

#[test]
fn a_later_reader_does_not_hide_a_writer_in_flight() {
    for gpu in simulated(PLAIN) {
        let buffer = numbered(&gpu, 2, BufferUsage::empty());
        let writes = encoded(&gpu, |encoder| fill(encoder, &buffer, 0, 9));
        let reads = encoded(&gpu, |encoder| encoder.copy_buffer(&buffer, &buffer, &copy(0, 1)));
        gpu.sim().hold();
        [writes, reads].iter().for_each(|one| gpu.queue.submit(&[one], None).unwrap());
        assert_in_use(buffer.read::<u32>(slot(0)));
        gpu.sim().release_one();
        assert_computed_eq!(buffer.read::<u32>(slot(0)).unwrap(), [9; 64]);
        assert_in_use(buffer.write(0, &[1u32]));
        gpu.sim().release();
        buffer.write(0, &[1u32]).unwrap();
        assert_computed_eq!(firsts(&gpu, &buffer), [1, 9]);
    }
}
