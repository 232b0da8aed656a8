//! Ranges that are declared as read or written through their addresses.

use BufferAccess::{Read, Write};
use vulkane::safe::shaderc::ShaderKind;

use super::pointers::{ADDRESSES, Pointers, WORDS};
use super::*;
use crate::canvas::*;

/// Declares exactly what the operation accesses, and runs it.
fn run_declared(rig: &Pointers, pass: &mut ComputePassEncoder<'_>, operation: &Operation) {
    pass.declare_buffer_for_next(&rig.buffer, bytes(operation.a.clone()), Read);
    pass.declare_buffer_for_next(&rig.buffer, bytes(operation.b.clone()), Read);
    pass.declare_buffer_for_next(&rig.buffer, slot(operation.out), Write);
    rig.run(pass, operation);
}

#[test]
fn a_decoder_that_declares_each_dispatch_has_the_barriers_of_one_with_descriptors() {
    let Some(rig) = &Pointers::new(decoder::SLOTS, ADDRESSES) else { return };
    let token = decoder::token();
    let barriers = barriers_inside(&rig.gpu, |encoder| {
        let mut pass = encoder.compute_pass("token");
        token.iter().for_each(|operation| run_declared(rig, &mut pass, operation));
    });
    assert_computed_eq!(firsts(&rig.gpu, &rig.buffer), computed(decoder::SLOTS, &token));
    assert_eq!(barriers, 106);
}

#[test]
fn addresses_and_descriptors_are_ordered_against_each_other() {
    let Some(rig) = &Pointers::new(decoder::SLOTS, ADDRESSES) else { return };
    let token = decoder::token();
    let barriers = barriers_inside(&rig.gpu, |encoder| {
        let mut pass = encoder.compute_pass("token");
        for (at, operation) in token.iter().enumerate() {
            match at % 2 {
                0 => run_declared(rig, &mut pass, operation),
                _ => rig.kernel.run(&mut pass, &rig.buffer, operation),
            }
        }
    });
    assert_computed_eq!(firsts(&rig.gpu, &rig.buffer), computed(decoder::SLOTS, &token));
    assert_eq!(barriers, 106);
}

#[test]
fn a_declaration_of_an_encoder_holds_from_there_to_its_end() {
    let Some(rig) = &Pointers::new(8, ADDRESSES) else { return };
    for (access, count) in [(Read, 0), (Write, 3)] {
        let barriers = barriers_inside(&rig.gpu, |encoder| {
            for out in 1..7 {
                if out == 3 {
                    encoder.declare_buffer(&rig.buffer, slot(0), access);
                }
                let mut pass = encoder.compute_pass("one");
                pass.declare_buffer_for_next(&rig.buffer, slot(out), Write);
                pass.declare_buffer_for_next(&rig.buffer, slot(7), Read);
                rig.run(&mut pass, &Operation::unary(7, out));
            }
        });
        assert_eq!(barriers, count, "{access:?}");
        assert_computed_eq!(firsts(&rig.gpu, &rig.buffer), [0, 22, 22, 22, 22, 22, 22, 7]);
    }
}

#[test]
fn a_declaration_of_a_compute_pass_ends_with_it() {
    let Some(rig) = &Pointers::new(8, ADDRESSES) else { return };
    let barriers = barriers_inside(&rig.gpu, |encoder| {
        let mut pass = encoder.compute_pass("in place");
        pass.declare_buffer(&rig.buffer, slot(0), Write);
        (0..3).for_each(|_| rig.run(&mut pass, &Operation::unary(0, 0)));
        pass.end();
        let mut pass = encoder.compute_pass("apart");
        (1..7).for_each(|out| run_declared(rig, &mut pass, &Operation::unary(7, out)));
    });
    assert_eq!(barriers, 2);
    assert_computed_eq!(firsts(&rig.gpu, &rig.buffer)[..2], [13, 22]);
}

#[test]
fn a_declaration_for_the_next_dispatch_is_used_up_by_one_that_uses_no_address() {
    let Some(rig) = &Pointers::new(4, ADDRESSES) else { return };
    let barriers = barriers_inside(&rig.gpu, |encoder| {
        fill(encoder, &rig.buffer, 0, 5);
        let mut pass = encoder.compute_pass("both");
        pass.declare_buffer_for_next(&rig.buffer, slot(0), Write);
        rig.kernel.run(&mut pass, &rig.buffer, &Operation::unary(3, 1));
        run_declared(rig, &mut pass, &Operation::unary(3, 2));
    });
    assert_eq!(barriers, 0);
    assert_computed_eq!(firsts(&rig.gpu, &rig.buffer), [5, 10, 10, 3]);
}

#[test]
fn a_transfer_is_ordered_only_against_the_declared_bytes_that_it_conflicts_with() {
    let Some(rig) = &Pointers::new(4, ADDRESSES) else { return };
    // The kernel reads slot 0 and writes slot 1.
    for (from, to, count) in [(2, 3, 0), (0, 3, 0), (1, 3, 1), (2, 0, 1), (2, 1, 1)] {
        let barriers = barriers_inside(&rig.gpu, |encoder| {
            encoder.declare_buffer(&rig.buffer, ..SLOT, Read);
            encoder.declare_buffer(&rig.buffer, SLOT..=2 * SLOT - 1, Write);
            encoder.copy_buffer(&rig.buffer, &rig.buffer, &copy(from, to));
            rig.pass(encoder, &Operation::unary(0, 1));
        });
        let after = barriers_inside(&rig.gpu, |encoder| {
            run_declared(rig, &mut encoder.compute_pass("first"), &Operation::unary(0, 1));
            encoder.copy_buffer(&rig.buffer, &rig.buffer, &copy(from, to));
        });
        assert_eq!([barriers, after], [count; 2], "a copy from {from} to {to}");
    }
}

#[test]
fn a_render_pass_is_ordered_only_if_one_of_its_draws_can_use_an_address() {
    let Some(Pointers { gpu, buffer, .. }) = &Pointers::new(1, ADDRESSES) else { return };
    let (canvas, target) =
        (Canvas::new(gpu), RenderTarget::dynamic(&[RGBA], None, SampleCount::TYPE_1));
    // The address lies in the colour, which this shader does not use otherwise.
    let source = "layout(push_constant) uniform Push { Words red; };
        layout(location = 0) out vec4 color;
        void main() { color = vec4(float(red.at[0]) / 255.0); }";
    let module = gpu.glsl(ShaderKind::Fragment, &[WORDS, source].concat());
    let pulling = canvas.builder(target.clone()).fragment(&module).build().unwrap();
    let plain = canvas.builder(target.clone()).build().unwrap();
    let constants = [&buffer.device_address().unwrap().to_ne_bytes()[..], &[0; 12]].concat();
    let mut bundle = gpu.queue.bundle_encoder(target);
    bundle.bind_pipeline(&pulling);
    bundle.push_constant_bytes(0, &constants);
    bundle.draw(3, 1, 0, 0);
    let bundle = bundle.finish().unwrap();

    // It fills the buffer before and after the pass.
    let barriers = |red: u32, is_for_encoder: bool, draws: &dyn Fn(&mut RenderPassEncoder<'_>)| {
        barriers_inside(gpu, |encoder| {
            if is_for_encoder {
                encoder.declare_buffer(buffer, .., Read);
            }
            encoder.fill_buffer(buffer, 0, 4, red);
            let colors = [RenderingAttachment::new(&canvas.view).clear(BLACK[0])];
            let mut pass = encoder.render_pass("pulled", RenderingInfo::new(&colors));
            draws(&mut pass);
            if !is_for_encoder {
                pass.declare_buffer(buffer, .., Read);
            }
            pass.end();
            encoder.fill_buffer(buffer, 4, 4, 0);
        })
    };
    let draw = |pass: &mut RenderPassEncoder<'_>, pipeline: &GraphicsPipeline| {
        pass.bind_pipeline(pipeline);
        pass.push_constant_bytes(0, &constants);
        pass.draw(3, 1, 0, 0);
    };
    for is_for_encoder in [false, true] {
        assert_eq!(barriers(1, is_for_encoder, &|pass| draw(pass, &plain)), 0);
        assert_eq!(barriers(2, is_for_encoder, &|pass| draw(pass, &pulling)), 2);
        assert_computed_eq!(reds(gpu, &canvas.image), [2, 0, 0, 0]);
        assert_eq!(barriers(3, is_for_encoder, &|pass| pass.execute_bundles(&[&bundle])), 2);
        assert_computed_eq!(reds(gpu, &canvas.image), [3, 0, 0, 0]);
    }
}

#[test]
fn a_build_is_ordered_by_a_declaration() {
    let features = ADDRESSES.union(crate::structures::FEATURES);
    let Some(Pointers { gpu, buffer, .. }) = &Pointers::new(1, features) else { return };
    let wall = crate::structures::wall(gpu, 1.0);
    let geometry = [Geometry::triangles(&wall, ..)];
    for (declared, count) in [(4..8, 0), (0..4, 1)] {
        let structure =
            AccelerationStructure::new(&gpu.device, &geometry, StructureFlags::empty()).unwrap();
        let barriers = barriers_inside(gpu, |encoder| {
            encoder.declare_buffer(buffer, declared, Read);
            encoder.fill_buffer(buffer, 0, 4, 1);
            encoder.build_structures(&[StructureBuild::new(&structure, &geometry)]);
        });
        assert_eq!(barriers, count);
    }
}

/// Each reads slot 0 and writes slot 1, and declares that in another way.
const WAYS: [fn(&Pointers) -> CommandBuffer; 4] = [
    |rig| {
        rig.gpu.record(|rec| {
            rec.declare_buffer(&rig.buffer, slot(0), Read);
            rec.declare_buffer(&rig.buffer, slot(1), Write);
            rec.bind_compute_pipeline(&rig.pipeline);
            rec.push_constant_bytes(0, &rig.constants(&Operation::unary(0, 1)));
            rec.dispatch(1, 1, 1);
            rec.barrier(MemoryBarrier::to_host());
        })
    },
    |rig| {
        encoded(&rig.gpu, |encoder| {
            encoder.declare_buffer(&rig.buffer, slot(0), Read);
            encoder.declare_buffer(&rig.buffer, slot(1), Write);
            rig.pass(encoder, &Operation::unary(0, 1));
        })
    },
    |rig| {
        encoded(&rig.gpu, |encoder| {
            let mut pass = encoder.compute_pass("pass");
            pass.declare_buffer(&rig.buffer, slot(0), Read);
            pass.declare_buffer(&rig.buffer, slot(1), Write);
            rig.run(&mut pass, &Operation::unary(0, 1));
        })
    },
    |rig| {
        encoded(&rig.gpu, |encoder| {
            run_declared(rig, &mut encoder.compute_pass("next"), &Operation::unary(0, 1))
        })
    },
];

#[test]
fn the_host_keeps_all_that_work_in_flight_has_not_declared() {
    let Some(rig @ Pointers { gpu, buffer, .. }) = &Pointers::new(3, ADDRESSES) else { return };
    for (value, way) in (1u32..).zip(WAYS) {
        buffer.write(0, &[value]).unwrap();
        let (commands, mapping) = (way(rig), buffer.map_range(slot(0)).unwrap());
        refused(gpu.queue.submit(&[&commands], None), "drop the mapping first");
        drop(mapping);
        gpu.sim().hold();
        gpu.queue.submit(&[&commands], None).unwrap();
        assert_eq!(buffer.read::<u32>(..4).unwrap(), [value]);
        assert_in_use(buffer.write(SLOT - 1, &[0u8]));
        assert_in_use(buffer.read::<u8>(SLOT..=SLOT));
        buffer.write(slot(2).start, &[value]).unwrap();
        gpu.sim().release();
        assert_computed_eq!(firsts(gpu, buffer), [value, 3 * value + 1, value]);
    }
}

#[test]
fn a_declared_buffer_lives_until_its_work_has_finished() {
    for way in WAYS {
        let Some(mut rig) = Pointers::new(2, ADDRESSES) else { return };
        let commands = way(&rig);
        rig.buffer = numbered(&rig.gpu, 2, BufferUsage::empty());
        let gpu = &rig.gpu;
        gpu.sim().hold();
        gpu.queue.submit(&[&commands], None).unwrap();
        drop(commands);
        gpu.device.poll().unwrap();
        assert_eq!(gpu.sim().live_objects()["VkBuffer"], 2);
        gpu.sim().release();
        assert_eq!(firsts(gpu, &rig.buffer), [0, 1]);
        assert_eq!(gpu.sim().live_objects()["VkBuffer"], 1);
    }
}

#[test]
fn another_queue_waits_for_a_declared_write_and_not_for_a_declared_read() {
    let Some(rig @ Pointers { gpu, buffer, .. }) = &Pointers::new(1, ADDRESSES) else { return };
    let side = gpu.device.queue_for(QueueFlags::COMPUTE).unwrap();
    let (gate, copied) =
        (Semaphore::timeline(&gpu.device, 0).unwrap(), numbered(gpu, 1, TRANSFERS));
    let out = numbered(gpu, 1, BufferUsage::SHADER_DEVICE_ADDRESS);
    let mut constants = rig.constants(&Operation::unary(0, 0));
    constants[16..24].copy_from_slice(&out.device_address().unwrap().to_ne_bytes());
    for (value, access, held) in [(1, Read, 1), (2, Write, 2)] {
        let gated = encoded(gpu, |encoder| {
            let mut pass = encoder.compute_pass("gated");
            pass.declare_buffer(buffer, .., access);
            pass.declare_buffer(&out, .., Write);
            pass.bind_pipeline(&rig.pipeline);
            pass.push_constant_bytes(0, &constants);
            pass.dispatch(1, 1, 1);
        });
        let stage = PipelineStage::ALL_COMMANDS;
        gpu.queue.submit_with(SubmitInfo::new(&[&gated]).wait_value(&gate, value, stage)).unwrap();
        let mut reads = side.encoder().unwrap();
        reads.copy_buffer(buffer, &copied, &copy(0, 0));
        reads.submit().unwrap();
        let seen = gpu.sim().held();
        gate.signal(value).unwrap();
        gpu.device.wait_idle().unwrap();
        assert_eq!(seen, held, "{access:?}");
    }
}
