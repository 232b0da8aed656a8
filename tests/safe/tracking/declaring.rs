//! Declarations on devices that have no addresses, and those that are wrong.

use std::ops::Bound;

use super::*;
use crate::canvas::Canvas;

type Bytes = (Bound<u64>, Bound<u64>);

/// Makes one declaration with each of the five calls. Each result comes with the call's name.
fn declare_everywhere(
    gpu: &Gpu,
    buffer: &Buffer,
    bytes: Bytes,
) -> [(&'static str, Result<CommandBuffer>); 5] {
    let (canvas, access, name) = (Canvas::new(gpu), BufferAccess::Read, "declare_buffer:");
    let colors = [RenderingAttachment::new(&canvas.view).overwrite()];
    let info = RenderingInfo::new(&colors);
    [
        (name, gpu.try_record(|rec| rec.declare_buffer(buffer, bytes, access))),
        (name, try_encode(gpu, |it| it.declare_buffer(buffer, bytes, access))),
        (name, try_encode(gpu, |it| it.compute_pass("a").declare_buffer(buffer, bytes, access))),
        (
            name,
            try_encode(gpu, |it| it.render_pass("b", info).declare_buffer(buffer, bytes, access)),
        ),
        (
            "declare_buffer_for_next:",
            try_encode(gpu, |it| {
                it.compute_pass("c").declare_buffer_for_next(buffer, bytes, access)
            }),
        ),
    ]
}

#[test]
fn a_wrong_declaration_is_refused_even_if_no_work_follows() {
    use Bound::{Excluded, Included, Unbounded};
    let (gpu, other) = (Gpu::new(), Gpu::new());
    let [own, foreign] = [&gpu, &other].map(|gpu| gpu.buffer(64, MemoryUsage::DeviceOnly));
    for (buffer, bytes, words) in [
        (&foreign, (Unbounded, Unbounded), "another device"),
        (&own, (Unbounded, Excluded(65)), "0..64"),
        (&own, (Included(65), Unbounded), "0..64"),
        (&own, (Included(8), Excluded(4)), "0..64"),
        (&own, (Unbounded, Included(u64::MAX)), "0..64"),
    ] {
        for (call, result) in declare_everywhere(&gpu, buffer, bytes) {
            let error = refused(result, words);
            assert!(error.to_string().contains(call), "{error}");
        }
    }
    let unbound =
        Buffer::new(&gpu.device, BufferCreateInfo { size: 64, usage: TRANSFERS }).unwrap();
    for (_, result) in declare_everywhere(&gpu, &unbound, (Unbounded, Unbounded)) {
        refused(result, "memory");
    }
}

#[test]
fn a_device_without_addresses_takes_declarations_and_orders_nothing_by_them() {
    for gpu in simulated(PLAIN) {
        let (kernel, buffer) = (Kernel::new(&gpu), numbered(&gpu, 4, BufferUsage::empty()));
        for (_, result) in declare_everywhere(&gpu, &buffer, (Bound::Unbounded, Bound::Unbounded)) {
            gpu.queue.submit(&[&result.unwrap()], None).unwrap();
        }
        let barriers =
            || gpu.sim().calls("vkCmdPipelineBarrier") + gpu.sim().calls("vkCmdPipelineBarrier2");
        let (before, mut encoder) = (barriers(), gpu.queue.encoder().unwrap());
        encoder.declare_buffer(&buffer, .., BufferAccess::Write);
        kernel.run_all(&mut encoder, &buffer, &[0, 1, 2].map(|out| Operation::unary(3, out)));
        assert_eq!(barriers(), before);
        encoder.submit().unwrap();
        assert_computed_eq!(firsts(&gpu, &buffer), [10, 10, 10, 3]);
    }
}

#[test]
fn an_explicit_declaration_needs_no_shader_to_count() {
    for gpu in simulated(PLAIN) {
        let buffer = numbered(&gpu, 3, BufferUsage::empty());
        let commands = gpu.record(|rec| {
            rec.declare_buffer(&buffer, ..2 * SLOT, BufferAccess::Read);
            rec.declare_buffer(&buffer, slot(1), BufferAccess::Write);
        });
        gpu.sim().hold();
        gpu.queue.submit(&[&commands], None).unwrap();
        let reads = [0, 1, 2].map(|at| buffer.read::<u8>(slot(at)).is_ok());
        let writes = [0, 1, 2].map(|at| buffer.write(slot(at).start, &[0u8]).is_ok());
        gpu.sim().release();
        assert_eq!([reads, writes], [[true, false, true], [false, false, true]]);
    }
}
