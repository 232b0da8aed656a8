//! Encoders that are recorded once and submitted many times.

use super::*;
use crate::bindless::{SHADER, SIZES};
use crate::canvas::*;

fn reusable(gpu: &Gpu, encode: impl FnOnce(&mut CommandEncoder)) -> CommandBuffer {
    let mut encoder = gpu.queue.reusable_encoder().unwrap();
    encode(&mut encoder);
    encoder.finish().unwrap()
}

/// Each of the two needs what the other wrote, in this submission or the one before.
fn ping_pong() -> [Operation; 2] {
    [Operation::unary(0, 1), Operation::unary(1, 0)]
}

fn after_turns(turns: usize) -> Vec<u32> {
    computed(2, &vec![ping_pong(); turns].concat())
}

#[test]
fn each_submission_sees_what_the_one_before_wrote_and_records_no_command_again() {
    for gpu in simulated(PLAIN) {
        let buffer = numbered(&gpu, 2, BufferUsage::empty());
        let commands = reusable(&gpu, |it| Kernel::new(&gpu).run_all(it, &buffer, &ping_pong()));
        for turn in 1..3 {
            gpu.queue.submit(&[&commands], None).unwrap();
            assert_computed_eq!(firsts(&gpu, &buffer), after_turns(turn));
        }
        gpu.sim().hold();
        (0..3).for_each(|_| gpu.queue.submit(&[&commands], None).unwrap());
        gpu.queue.submit(&[&commands, &commands], None).unwrap();
        drop(commands);
        gpu.device.poll().unwrap();
        gpu.sim().release();
        assert_computed_eq!(firsts(&gpu, &buffer), after_turns(7));
        assert_eq!(gpu.sim().calls("vkCmdDispatch"), 2);
        assert_eq!(gpu.sim().live_objects().get("VkPipeline"), None);
    }
}

#[test]
fn its_bytes_are_the_hosts_only_between_submissions() {
    for gpu in simulated(PLAIN) {
        let buffer = numbered(&gpu, 2, BufferUsage::empty());
        let commands = reusable(&gpu, |it| it.copy_buffer(&buffer, &buffer, &copy(0, 1)));
        for value in [5u32, 6] {
            let mut mapping = buffer.map().unwrap();
            mapping.as_mut_slice_of().unwrap()[0] = value;
            refused(gpu.queue.submit(&[&commands], None), "drop the mapping first");
            drop(mapping);
            gpu.sim().hold();
            (0..2).for_each(|_| gpu.queue.submit(&[&commands], None).unwrap());
            gpu.sim().release_one();
            assert_in_use(buffer.write(0, &[0u32]));
            gpu.sim().release();
            assert_computed_eq!(firsts(&gpu, &buffer), [value; 2]);
        }
    }
}

#[test]
fn each_submission_starts_from_the_layouts_of_the_moment() {
    for gpu in Gpu::each() {
        let usage =
            ImageUsage::COLOR_ATTACHMENT | ImageUsage::TRANSFER_SRC | ImageUsage::TRANSFER_DST;
        let image = gpu.image(ImageCreateInfo::new_2d(RGBA, SIZE, usage));
        let (view, out) = (image.view().unwrap(), gpu.buffer(16, MemoryUsage::Readback));
        let target = RenderTarget::dynamic(&[RGBA], None, SampleCount::TYPE_1);
        let commands = reusable(&gpu, |encoder| {
            let canvas = Canvas::new(&gpu);
            let pipeline = canvas.builder(target.clone()).blend(Blend::ADD).build().unwrap();
            let mut bundle = gpu.queue.bundle_encoder(target);
            bundle.bind_pipeline(&pipeline);
            bundle.push_constants(0, &[2.0 / 255.0, 0.0, 0.0, 1.0, 0f32]);
            bundle.draw(3, 1, 0, 1);
            let colors = [RenderingAttachment::new(&view)];
            let mut pass = encoder.render_pass("brighten", RenderingInfo::new(&colors));
            pass.execute_bundles(&[&bundle.finish().unwrap()]);
            pass.bind_pipeline(&pipeline);
            pass.push_constants(0, &[1.0 / 255.0, 0.0, 0.0, 1.0, 0f32]);
            pass.draw(3, 1, 0, 0);
            pass.end();
            encoder.copy_image_to_buffer(&image, &out, &[BufferImageCopy::default()]);
        });
        for (red, times) in [(10u8, 1), (20, 3)] {
            let color = [f32::from(red) / 255.0; 4];
            let clear = encoded(&gpu, |it| it.clear_image(&image, Subresources::ALL, color));
            gpu.queue.submit(&[&clear], None).unwrap();
            assert_eq!(image.layout(0, 0), Some(ImageLayout::TRANSFER_DST_OPTIMAL));
            (0..times).for_each(|_| gpu.queue.submit(&[&commands], None).unwrap());
            assert_eq!(image.layout(0, 0), Some(ImageLayout::TRANSFER_SRC_OPTIMAL));
            gpu.queue.wait_idle().unwrap();
            let reds = out.read::<[[u8; 4]; 4]>(..).unwrap()[0].map(|pixel| pixel[0]);
            assert_computed_eq!(reds, [red + times, red + 2 * times, red, red]);
        }
    }
}

#[test]
fn a_later_submission_waits_for_another_queue() {
    let gpu = discrete(PLAIN);
    let (buffer, gate) =
        (numbered(&gpu, 2, TRANSFERS), Semaphore::timeline(&gpu.device, 0).unwrap());
    let side = gpu.device.queue_for(QueueFlags::COMPUTE).unwrap();
    let commands = reusable(&gpu, |it| it.copy_buffer(&buffer, &buffer, &copy(0, 1)));
    for value in [1, 2] {
        let mut fills = side.encoder().unwrap();
        fill(&mut fills, &buffer, 0, value);
        let (fills, stage) = (fills.finish().unwrap(), PipelineStage::ALL_COMMANDS);
        side.submit_with(SubmitInfo::new(&[&fills]).wait_value(&gate, value.into(), stage))
            .unwrap();
        gpu.queue.submit(&[&commands], None).unwrap();
        let held = gpu.sim().held();
        gate.signal(value.into()).unwrap();
        assert_eq!(held, 2);
        assert_computed_eq!(firsts(&gpu, &buffer), [value; 2]);
    }
}

#[test]
fn it_holds_the_slots_of_a_table_back_only_while_it_is_in_flight() {
    let Some(gpu) = Machine::simulated(Profile::discrete()).needing(SIZES.features()) else {
        return;
    };
    let (table, module) = (BindlessTable::new(&gpu.queue, SIZES).unwrap(), gpu.wgsl(SHADER));
    let builder = ComputePipeline::builder(module.entry("add")).set_layout(0, table.layout());
    let [counter, spare] = [(); 2].map(|()| numbered(&gpu, 1, BufferUsage::empty()));
    let [used, other] = [&counter, &spare].map(|buffer| table.insert(buffer).unwrap());
    let commands = reusable(&gpu, |encoder| {
        let mut pass = encoder.compute_pass("add");
        pass.bind_pipeline(&builder.build().unwrap());
        pass.bind_descriptor_set(0, table.set());
        pass.push_constants(0, &used.index());
        pass.dispatch(1, 1, 1);
    });
    gpu.queue.submit(&[&commands], None).unwrap();
    assert_computed_eq!(firsts(&gpu, &counter), [1]);
    gpu.sim().hold();
    let seen =
        batches_of(&gpu, || (0..2).for_each(|_| gpu.queue.submit(&[&commands], None).unwrap()));
    assert_eq!(seen.len(), 1, "the second waits for the first");
    drop(other);
    refused(table.insert(&spare), "only until");
    gpu.sim().release();
    assert_computed_eq!(firsts(&gpu, &counter), [3]);
    drop(table.insert(&spare).unwrap());
}

#[test]
fn its_queries_are_written_each_time() {
    let gpu = Gpu::new();
    let pool = QueryPool::timestamps(&gpu.device, 1).unwrap();
    let commands = reusable(&gpu, |encoder| {
        encoder.reset_queries(&pool, ..);
        encoder.write_timestamp(&pool, 0);
    });
    let times = [(); 2].map(|()| {
        gpu.queue.submit_with(SubmitInfo::new(&[&commands])).unwrap().wait().unwrap();
        can_execute("waiting for a query").then(|| pool.wait(..).unwrap()[0])
    });
    assert_computed!(times[0] < times[1], "{times:?}");
}

#[test]
fn a_submission_that_fails_leaves_it_usable() {
    let (gpu, other) = (discrete(PLAIN), Gpu::new());
    let buffer = numbered(&gpu, 2, BufferUsage::empty());
    let commands = reusable(&gpu, |it| Kernel::new(&gpu).run_all(it, &buffer, &ping_pong()));
    refused(other.queue.submit(&[&commands], None), "another device");
    let side = gpu.device.queue_for(QueueFlags::COMPUTE).unwrap();
    refused(side.submit(&[&commands], None), "family");

    gpu.sim().hold();
    let mut turns = 0;
    for call in 1..8 {
        gpu.sim().fail_nth_call(call, raw::VK_ERROR_OUT_OF_HOST_MEMORY);
        turns += usize::from(gpu.queue.submit(&[&commands], None).is_ok());
        gpu.sim().cancel_failure();
        gpu.queue.submit(&[&commands], None).unwrap();
    }
    gpu.sim().release();
    assert!(turns < 7, "no submission failed");
    assert_computed_eq!(firsts(&gpu, &buffer), after_turns(7 + turns));

    let mut failing = gpu.queue.reusable_encoder().unwrap();
    failing.compute_pass("empty").dispatch(1, 1, 1);
    refused(failing.finish(), "dispatch: in the pass \"empty\"");
}
