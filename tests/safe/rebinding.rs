//! What a recording has accepted once is not accepted where it no longer fits.

use crate::prelude::*;

const COMPUTE: ShaderStage = ShaderStage::COMPUTE;

/// It writes the last of so many words. Its one set has so many buffers.
fn writer(gpu: &Gpu, words: u32, buffers: u32) -> ComputePipeline {
    let source = format!(
        "@group(0) @binding(0) var<storage, read_write> dst: array<u32, {words}>;
        @compute @workgroup_size(1) fn main() {{ dst[{words} - 1] = 1; }}"
    );
    let binding = |at| DescriptorBinding::new(at, DescriptorType::STORAGE_BUFFER, COMPUTE);
    let bindings: Vec<_> = (0..buffers).map(binding).collect();
    let set = DescriptorSetLayout::new(&gpu.device, &bindings).unwrap();
    let layout = PipelineLayout::new(&gpu.device, &[&set]).unwrap();
    ComputePipeline::new(&gpu.device, &layout, &gpu.wgsl(&source), "main").unwrap()
}

fn set_of_one_word(gpu: &Gpu, pipeline: &ComputePipeline) -> DescriptorSet {
    pipeline.layout().create_set(0, &[(&gpu.storage(&[0u32])).into()]).unwrap()
}

fn dispatch(rec: &mut CommandBufferRecording<'_>, pipeline: &ComputePipeline, set: &DescriptorSet) {
    rec.bind_compute_pipeline(pipeline);
    rec.bind_descriptor_set(0, set);
    rec.dispatch(1, 1, 1);
}

#[test]
fn a_set_that_served_one_pipeline_is_checked_for_the_next() {
    let gpu = Gpu::new();
    let first = writer(&gpu, 1, 1);
    let set = set_of_one_word(&gpu, &first);
    for (next, words) in
        [(writer(&gpu, 2, 1), "needs 8 bytes"), (writer(&gpu, 1, 2), "where set 0")]
    {
        gpu.refuses(words, |rec| {
            // The second time, the recording knows the set.
            for _ in 0..2 {
                dispatch(rec, &first, &set);
                rec.barrier(MemoryBarrier::new());
            }
            assert!(rec.error().is_none());
            dispatch(rec, &next, &set);
        });
    }
}

#[test]
fn a_known_set_is_refused_at_another_number_or_with_offsets() {
    let gpu = Gpu::new();
    let pipeline = writer(&gpu, 1, 1);
    let set = set_of_one_word(&gpu, &pipeline);
    for (index, offsets, words) in
        [(1, &[][..], "has 1 sets"), (32, &[], "has 1 sets"), (0, &[0], "1 offsets")]
    {
        gpu.refuses(words, |rec| {
            dispatch(rec, &pipeline, &set);
            rec.bind_descriptor_set_with_offsets(index, &set, offsets);
        });
    }
}

#[test]
fn a_set_of_another_device_is_not_taken_for_a_known_one_with_its_id() {
    let gpus = [Gpu::new(), Gpu::new()];
    let pipelines = gpus.each_ref().map(|gpu| writer(gpu, 1, 1));
    let [own, foreign] = [0, 1].map(|at| set_of_one_word(&gpus[at], &pipelines[at]));
    assert_eq!(own.id().index(), foreign.id().index());
    gpus[0].refuses("another device", |rec| {
        dispatch(rec, &pipelines[0], &own);
        rec.bind_descriptor_set(0, &foreign);
    });
}

#[test]
fn a_command_buffer_that_is_begun_again_holds_its_sets_again() {
    let gpu = Gpu::new();
    let pipeline = writer(&gpu, 1, 1);
    let mut set = set_of_one_word(&gpu, &pipeline);
    let mut commands = gpu.record(|rec| dispatch(rec, &pipeline, &set));
    let mut rec = commands.begin().unwrap();
    rec.bind_compute_pipeline(&pipeline);
    rec.bind_descriptor_set(0, &set_of_one_word(&gpu, &pipeline));
    rec.bind_descriptor_set(0, &set);
    rec.end().unwrap();
    let error = set.write(0, &gpu.storage(&[0u32])).unwrap_err();
    assert!(matches!(error, Error::InUse(_)), "{error}");
}

#[test]
fn a_set_that_served_a_pipeline_is_checked_again_once_it_is_written() {
    let gpu = Gpu::new();
    let pipeline = writer(&gpu, 2, 1);
    let mut set = pipeline.layout().create_set(0, &[(&gpu.storage(&[0u32; 2])).into()]).unwrap();
    drop(gpu.record(|rec| dispatch(rec, &pipeline, &set)));
    set.write(0, &gpu.storage(&[0u32])).unwrap();
    gpu.refuses("needs 8 bytes", |rec| dispatch(rec, &pipeline, &set));
}

#[test]
fn a_set_is_written_only_once_every_command_buffer_has_let_go_of_it() {
    let gpu = Gpu::new();
    let (pipeline, next) = (writer(&gpu, 1, 1), gpu.storage(&[0u32]));
    let mut set = set_of_one_word(&gpu, &pipeline);
    for _ in 0..2 {
        let mut holders: Vec<CommandBuffer> =
            (0..40).map(|_| gpu.record(|rec| dispatch(rec, &pipeline, &set))).collect();
        while let Some(_last) = holders.pop() {
            assert!(matches!(set.write(0, &next), Err(Error::InUse(_))));
        }
        set.write(0, &next).unwrap();
    }
    let commands = gpu.record(|rec| dispatch(rec, &pipeline, &set));
    drop(set);
    gpu.queue.submit_with(SubmitInfo::new(&[&commands])).unwrap().wait().unwrap();
    assert_computed_eq!(gpu.read::<u32>(&next), [1]);
}
