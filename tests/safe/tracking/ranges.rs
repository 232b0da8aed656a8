//! Ranges of one buffer are ordered only where they overlap.

use super::*;
use crate::canvas::*;

#[test]
fn a_hundred_dispatches_that_write_disjoint_ranges_have_no_barrier() {
    let gpu = discrete(PLAIN);
    let (kernel, buffer) = (Kernel::new(&gpu), numbered(&gpu, 101, BufferUsage::empty()));
    let all: Vec<_> = (0..100).map(|out| Operation::unary(100, out)).collect();
    assert_eq!(barriers_inside(&gpu, |encoder| kernel.run_all(encoder, &buffer, &all)), 0);
    assert_computed_eq!(firsts(&gpu, &buffer)[..100], [301; 100]);
}

#[test]
fn a_hundred_copies_that_write_disjoint_ranges_have_no_barrier() {
    let gpu = discrete(PLAIN);
    let [src, dst] = [(); 2].map(|()| numbered(&gpu, 200, BufferUsage::empty()));
    for from in [&src, &dst] {
        let copies = |encoder: &mut CommandEncoder| {
            (0..100).for_each(|at| encoder.copy_buffer(from, &dst, &copy(100 + at, at)))
        };
        assert_eq!(barriers_inside(&gpu, copies), 0);
        assert_computed_eq!(firsts(&gpu, &dst)[..100], Vec::from_iter(100..200));
    }
}

#[test]
fn one_shared_byte_is_a_conflict_and_a_gap_between_regions_is_none() {
    let gpu = discrete(PLAIN);
    let [src, dst] = [(); 2].map(|()| gpu.buffer(64, MemoryUsage::DeviceOnly));
    let region = |to: Range<u64>| BufferCopy {
        src_offset: 0,
        dst_offset: to.start,
        size: to.end - to.start,
    };
    for (second, count) in
        [(0..8, 0), (0..9, 1), (16..24, 0), (15..17, 1), (23..25, 1), (32..64, 0)]
    {
        let barriers = barriers_inside(&gpu, |encoder| {
            encoder.copy_buffer(&src, &dst, &[region(8..16), region(24..32)]);
            encoder.copy_buffer(&src, &dst, &[region(second.clone())]);
        });
        assert_eq!(barriers, count, "{second:?}");
    }
}

#[test]
fn a_token_of_a_decoder_has_106_barriers_for_203_dispatches() {
    let (gpu, token) = (discrete(PLAIN), decoder::token());
    let (kernel, arena) = (Kernel::new(&gpu), numbered(&gpu, decoder::SLOTS, BufferUsage::empty()));
    let barriers = barriers_inside(&gpu, |encoder| kernel.run_all(encoder, &arena, &token));
    assert_computed_eq!(firsts(&gpu, &arena), computed(decoder::SLOTS, &token));
    assert_eq!([token.len(), barriers], [203, 106]);
}

#[test]
fn a_token_of_a_decoder_is_right_on_vulkan_1_0_with_the_same_barriers() {
    let (gpu, token) = (vulkan_1_0(PLAIN), decoder::token());
    let (kernel, arena) = (Kernel::new(&gpu), numbered(&gpu, decoder::SLOTS, BufferUsage::empty()));
    let mut encoder = gpu.queue.encoder().unwrap();
    kernel.run_all(&mut encoder, &arena, &token);
    let barriers = gpu.sim().calls("vkCmdPipelineBarrier");
    encoder.submit().unwrap();
    assert_computed_eq!(firsts(&gpu, &arena), computed(decoder::SLOTS, &token));
    assert_eq!(barriers, 106);
}

#[test]
fn a_draw_may_write_beside_its_indices_and_not_over_them() {
    let features = PLAIN.with_fragment_stores_and_atomics();
    for gpu in simulated(features) {
        if !has(&gpu, features) {
            return driver_lacks("fragmentStoresAndAtomics");
        }
        let canvas = Canvas::new(&gpu);
        let module = gpu.wgsl(
            "@group(0) @binding(0) var<storage, read_write> out: u32;
             @fragment fn main() -> @location(0) vec4f { out = 77; return vec4(1.0); }",
        );
        let target = RenderTarget::dynamic(&[RGBA], None, SampleCount::TYPE_1);
        let pipeline = canvas.builder(target).fragment(&module).build().unwrap();
        let buffer = numbered(&gpu, 2, BufferUsage::INDEX_BUFFER);
        buffer.write(0, &[0u32, 1, 2]).unwrap();
        let draw = |indices: Range<u64>| {
            try_encode(&gpu, |encoder| {
                let out = [Descriptor::buffer(&buffer, slot(1))];
                let colors = [RenderingAttachment::new(&canvas.view).clear(BLACK[0])];
                let mut pass = encoder.render_pass("beside", RenderingInfo::new(&colors));
                pass.bind_pipeline(&pipeline);
                pass.bind_descriptor_set(0, &pipeline.layout().create_set(0, &out).unwrap());
                pass.push_constants(0, &[0f32; 5]);
                pass.bind_index_buffer(&buffer, indices, IndexType::UINT32);
                pass.draw_indexed(3, 1, 0, 0, 2);
            })
        };
        refused(draw(SLOT - 8..SLOT + 4), "is written by FRAGMENT_SHADER, and used by INDEX_INPUT");
        gpu.queue.submit(&[&draw(slot(0)).unwrap()], None).unwrap();
        assert_computed_eq!(firsts(&gpu, &buffer), [0, 77]);
        assert_computed_eq!(reds(&gpu, &canvas.image), [0, 0, 255, 0]);
    }
}
