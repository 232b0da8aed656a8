//! Mappings that only read.

use super::*;

#[test]
fn read_mappings_overlap_each_other_and_exclude_writers_until_the_last_is_gone() {
    for gpu in Gpu::each() {
        let buffer = numbered(&gpu, 4, BufferUsage::empty());
        let first = buffer.map_read(bytes(0..2)).unwrap();
        let [second, third] = [(); 2].map(|()| buffer.map_read(bytes(1..3)).unwrap());
        assert_eq!([first.len(), second.len()], [512; 2]);
        assert_eq!(first[256..], second[..256]);
        assert_eq!(second.as_slice_of::<u32>().unwrap()[63..65], [1, 2]);
        assert_eq!(buffer.read::<u32>(slot(1)).unwrap(), [1; 64]);

        let writable = || [0, 1, 2, 3].map(|at| buffer.write(slot(at).start, &[at as u32]).is_ok());
        assert_eq!(writable(), [false, false, false, true]);
        refused(buffer.map(), "mapped");
        drop(second);
        assert_eq!(writable(), [false, false, false, true]);
        drop(first);
        assert_eq!(writable(), [true, false, false, true]);
        drop(third);
        assert_eq!(writable(), [true; 4]);

        let _writer = buffer.map_range(slot(1)).unwrap();
        refused(buffer.map_read(..=SLOT), "mapped");
        refused(buffer.read::<u8>(..=SLOT), "mapped");
        assert_eq!(*buffer.map_read(slot(0)).unwrap(), [0; 256]);
    }
}

#[test]
fn a_read_mapping_shares_its_bytes_only_with_work_that_reads() {
    for gpu in simulated(PLAIN) {
        let (kernel, buffer) = (Kernel::new(&gpu), numbered(&gpu, 3, BufferUsage::empty()));
        let reads = encoded(&gpu, |it| kernel.run_all(it, &buffer, &[Operation::unary(2, 0)]));
        let writers = [
            encoded(&gpu, |it| kernel.run_all(it, &buffer, &[Operation::unary(1, 2)])),
            gpu.record(|rec| rec.fill_buffer(&buffer, 3 * SLOT - 4, 4, 0)),
        ];
        let before = buffer.map_read(slot(2)).unwrap();
        for commands in &writers {
            refused(gpu.queue.submit(&[commands], None), "drop the mapping first");
        }
        gpu.sim().hold();
        gpu.queue.submit(&[&reads], None).unwrap();
        let during = buffer.map_read(bytes(1..3)).unwrap();
        assert_eq!(during.as_slice_of::<u32>().unwrap()[63..65], [1, 2]);
        assert_in_use(buffer.map_read(..SLOT + 1));
        drop((before, during));
        gpu.queue.submit(&[&writers[0]], None).unwrap();
        assert_in_use(buffer.map_read(slot(2)));
        gpu.sim().release();
        assert_computed_eq!(firsts(&gpu, &buffer), [7, 1, 4]);
    }
}

#[test]
fn a_read_mapping_of_memory_that_is_not_coherent_is_invalidated_and_never_flushed() {
    let gpu = discrete(PLAIN);
    let buffer = numbered(&gpu, 2, BufferUsage::empty());
    let flushes = gpu.sim().calls("vkFlushMappedMemoryRanges");
    assert_eq!(flushes, 1, "the memory is not coherent");
    let kept = buffer.map_read(slot(1)).unwrap();
    for value in [5, 6] {
        gpu.queue.submit(&[&encoded(&gpu, |it| fill(it, &buffer, 0, value))], None).unwrap();
        gpu.queue.wait_idle().unwrap();
        let mapping = buffer.map_read(4..SLOT + 4).unwrap();
        assert_computed_eq!(mapping.as_slice_of::<u32>().unwrap()[62..], [value, 1]);
    }
    assert_eq!(kept.as_slice_of::<u32>().unwrap(), [1; 64]);
    drop(kept);
    assert_eq!(gpu.sim().calls("vkFlushMappedMemoryRanges"), flushes);
}

/// Invalidating the atom for the reader would throw away what the writer has not flushed.
#[test]
fn a_reader_in_the_atom_of_a_writer_loses_none_of_its_bytes() {
    let gpu = Gpu::simulated(Profile { non_coherent_atom_size: Some(256), ..Profile::discrete() });
    let buffer = numbered(&gpu, 1, BufferUsage::empty());
    let mut writer = buffer.map_range(..8).unwrap();
    writer.fill(3);
    // It may be refused, or be served without harm.
    drop(buffer.map_read(8..16));
    drop(writer);
    assert_computed_eq!(gpu.read::<u8>(&buffer)[..9], [3, 3, 3, 3, 3, 3, 3, 3, 0]);
}

#[test]
fn threads_read_the_same_bytes_at_once() {
    let gpu = discrete(PLAIN);
    let buffer = numbered(&gpu, 2, BufferUsage::empty());
    let read = || {
        for _ in 0..200 {
            let mapping = buffer.map_read(..).unwrap();
            assert_eq!(buffer.read::<u32>(slot(1)).unwrap(), [1; 64]);
            assert_eq!(mapping.as_slice_of::<u32>().unwrap()[64], 1);
        }
    };
    std::thread::scope(|scope| (0..4).for_each(|_| _ = scope.spawn(read)));
    buffer.map().unwrap().fill(0);
}

#[test]
fn a_wrong_or_forgotten_read_mapping_is_harmless() {
    let gpu = discrete(PLAIN);
    let buffer = gpu.buffer(64, MemoryUsage::Readback);
    assert!(refused(buffer.map_read(..65), "0..64").to_string().contains("map_read"));
    refused(buffer.map_read(..=u64::MAX), "0..64");
    refused(buffer.map_read(8..8), "not empty");
    refused(buffer.map_read(1..9).unwrap().as_slice_of::<u32>(), "not aligned");
    assert_eq!(buffer.map_read(..6).unwrap().as_slice_of::<u32>().unwrap().len(), 1);
    refused(gpu.buffer(64, MemoryUsage::DeviceOnly).map_read(..), "HOST_VISIBLE");
    gpu.sim().fail_next("vkInvalidateMappedMemoryRanges", raw::VK_ERROR_OUT_OF_HOST_MEMORY);
    assert!(buffer.map_read(..).unwrap_err().is_out_of_memory());
    buffer.write(0, &[2u8; 64]).unwrap();

    std::mem::forget(buffer.map_read(..).unwrap());
    refused(buffer.write(0, &[1u8]), "mapped");
    assert_computed_eq!(gpu.read::<u8>(&buffer), [2; 64]);
    drop(buffer);
    gpu.device.wait_idle().unwrap();
    gpu.buffer(64, MemoryUsage::Readback).write(0, &[3u8; 64]).unwrap();
}
