//! Random programs of encoders, under synchronization validation and against a model on the CPU.
//!
//! A cell is the first word of a buffer, or the first texel of one mip level and layer of an image.
//! `VULKANE_PROGRAMS` sets how many programs run on each device.

use crate::prelude::*;

const FORMAT: Format = Format::R32_UINT;
const BUFFERS: usize = 4;
const TEXELS: usize = 8;

#[derive(Debug, Clone, Copy)]
struct Inputs {
    stored: usize,
    constant: usize,
    texel: usize,
}

#[derive(Debug, Clone, Copy)]
enum Step {
    Fill(usize, u32),
    Clear(usize, u32),
    CopyBuffer(usize, usize),
    CopyImage(usize, usize),
    Blit(usize, usize),
    Upload(usize, usize),
    Download(usize, usize),
    AddToBuffer(Inputs, usize),
    StoreToImage(Inputs, usize),
    Draw { inputs: Inputs, vertex: usize, target: usize, is_bundled: bool, loads: bool },
}

/// One command buffer, or one flush of an uploader.
#[derive(Debug)]
enum Part {
    Encoded { steps: Vec<Step>, is_on_side_queue: bool },
    Explicit(usize, u32),
    Uploaded(usize, u32),
}

struct Dice(std::vec::IntoIter<u8>);

impl Dice {
    fn below(&mut self, end: usize) -> usize {
        usize::from(self.0.next().unwrap()) % end
    }

    fn other_than(&mut self, end: usize, taken: &[usize]) -> usize {
        let free: Vec<usize> = (0..end).filter(|one| !taken.contains(one)).collect();
        free[self.below(free.len())]
    }

    fn step(&mut self, has_graphics: bool) -> Step {
        let (buffer, texel, value) =
            (self.below(BUFFERS), self.below(TEXELS), self.below(256) as u32);
        let inputs = Inputs { stored: buffer, constant: self.below(BUFFERS), texel };
        let (other_buffer, other_texel) = (
            self.other_than(BUFFERS, &[buffer, inputs.constant]),
            self.other_than(TEXELS, &[texel]),
        );
        match self.below(if has_graphics { 12 } else { 8 }) {
            0 => Step::Fill(buffer, value),
            1 => Step::Clear(texel, value),
            2 => Step::CopyBuffer(buffer, other_buffer),
            3 => Step::CopyImage(texel, other_texel),
            4 => Step::Upload(buffer, texel),
            5 => Step::Download(texel, buffer),
            6 => Step::AddToBuffer(inputs, other_buffer),
            7 => Step::StoreToImage(inputs, other_texel),
            8 => Step::Blit(texel, other_texel),
            _ => Step::Draw {
                inputs,
                vertex: self.below(BUFFERS),
                target: other_texel,
                is_bundled: value & 1 == 0,
                loads: value & 2 == 0,
            },
        }
    }

    fn part(&mut self, may_leave_queue: bool) -> Part {
        let (buffer, value) = (self.below(BUFFERS), self.below(256) as u32);
        match self.below(8) {
            0 => Part::Explicit(buffer, value),
            1 => Part::Uploaded(buffer, value),
            kind => {
                let is_on_side_queue = kind == 2 && may_leave_queue;
                let steps = (0..1 + self.below(6)).map(|_| self.step(!is_on_side_queue)).collect();
                Part::Encoded { steps, is_on_side_queue }
            }
        }
    }
}

#[derive(Debug, Default, PartialEq)]
struct Model {
    buffers: [u32; BUFFERS],
    texels: [u32; TEXELS],
}

impl Model {
    fn run(&mut self, step: Step) {
        let Self { buffers, texels } = self;
        let (old_buffers, old_texels) = (*buffers, *texels);
        let sum = |inputs: Inputs, more: &[u32]| {
            let read = [
                old_buffers[inputs.stored],
                old_buffers[inputs.constant],
                old_texels[inputs.texel],
            ];
            let scaled =
                read.into_iter().zip([3, 5, 7]).map(|(value, factor)| value.wrapping_mul(factor));
            scaled.chain(more.iter().copied()).fold(0, u32::wrapping_add)
        };
        match step {
            Step::Fill(to, value) => buffers[to] = value,
            Step::Clear(to, value) => texels[to] = value,
            Step::CopyBuffer(from, to) => buffers[to] = buffers[from],
            Step::CopyImage(from, to) | Step::Blit(from, to) => texels[to] = texels[from],
            Step::Upload(from, to) => texels[to] = buffers[from],
            Step::Download(from, to) => buffers[to] = texels[from],
            Step::AddToBuffer(inputs, to) => buffers[to] = sum(inputs, &[buffers[to]]),
            Step::StoreToImage(inputs, to) => texels[to] = sum(inputs, &[]),
            Step::Draw { inputs, vertex, target, .. } => {
                texels[target] = sum(inputs, &[buffers[vertex], buffers[inputs.stored]])
            }
        }
    }
}

struct World<'a> {
    gpu: &'a Gpu,
    buffers: [Buffer; BUFFERS],
    images: [Image; 2],
    views: [ImageView; TEXELS],
    computes: [ComputePipeline; 2],
    graphics: GraphicsPipeline,
}

fn target() -> RenderTarget {
    RenderTarget::dynamic(&[FORMAT], None, SampleCount::TYPE_1)
}

/// The image, the mip level and the layer of a cell.
fn place(texel: usize) -> (usize, u32, u32) {
    (texel / 4, texel as u32 / 2 % 2, texel as u32 % 2)
}

fn region(texel: usize) -> ImageRegion {
    let (_, mip, layer) = place(texel);
    ImageRegion::mip(mip).layers(layer..=layer).extent([1; 3])
}

impl<'a> World<'a> {
    fn new(gpu: &'a Gpu) -> Self {
        let usage =
            BufferUsage::STORAGE_BUFFER | BufferUsage::UNIFORM_BUFFER | BufferUsage::VERTEX_BUFFER;
        let buffers = [(); _].map(|()| gpu.buffer_for(16, usage, MemoryUsage::DeviceOnly));
        let usage = ImageUsage::TRANSFER_SRC
            | ImageUsage::TRANSFER_DST
            | ImageUsage::SAMPLED
            | ImageUsage::STORAGE
            | ImageUsage::COLOR_ATTACHMENT;
        let images = [(); 2].map(|()| {
            gpu.image(ImageCreateInfo::new_2d(FORMAT, [2, 2], usage).mip_levels(2).array_layers(2))
        });
        let views = std::array::from_fn(place).map(|(image, mip, layer)| {
            ImageView::new(
                &images[image],
                ImageViewCreateInfo::new().mips(mip..=mip).layers(layer..=layer),
            )
            .unwrap()
        });
        let module = gpu.wgsl(include_str!("programs.wgsl"));
        let computes = ["to_buffer", "to_image"]
            .map(|name| ComputePipeline::builder(module.entry(name)).build().unwrap());
        let (binding, attribute) =
            (VertexBinding::new(0, 4, InputRate::INSTANCE), VertexAttribute::new(0, 0, FORMAT, 0));
        let graphics = GraphicsPipeline::builder(target(), &module)
            .fragment(&module)
            .vertex_input(&[binding], &[attribute]);
        Self { gpu, graphics: graphics.build().unwrap(), buffers, images, views, computes }
    }

    fn set(
        &self,
        layout: &PipelineLayout,
        inputs: Inputs,
        output: Option<Descriptor<'_>>,
    ) -> DescriptorSet {
        let inputs = [
            (&self.buffers[inputs.stored]).into(),
            (&self.buffers[inputs.constant]).into(),
            (&self.views[inputs.texel]).into(),
        ];
        layout.create_set(0, &inputs.into_iter().chain(output).collect::<Vec<_>>()).unwrap()
    }

    fn encode(&self, encoder: &mut CommandEncoder, step: Step) {
        let (buffers, image) = (&self.buffers, |texel| &self.images[place(texel).0]);
        let mut dispatch = |pipeline: &ComputePipeline, inputs, output| {
            let mut pass = encoder.compute_pass("dispatch");
            pass.bind_pipeline(pipeline);
            pass.bind_descriptor_set(0, &self.set(pipeline.layout(), inputs, Some(output)));
            pass.dispatch(1, 1, 1);
        };
        match step {
            Step::AddToBuffer(inputs, to) => {
                dispatch(&self.computes[0], inputs, (&buffers[to]).into())
            }
            Step::StoreToImage(inputs, to) => {
                dispatch(&self.computes[1], inputs, (&self.views[to]).into())
            }
            Step::Fill(to, value) => encoder.fill_buffer(&buffers[to], 0, WHOLE_SIZE, value),
            Step::Clear(to, value) => encoder.clear_image(
                image(to),
                self.views[to].subresources(),
                ClearValue::Uint([value; 4]),
            ),
            Step::CopyBuffer(from, to) => encoder.copy_buffer(
                &buffers[from],
                &buffers[to],
                &[BufferCopy { src_offset: 0, dst_offset: 0, size: 4 }],
            ),
            Step::CopyImage(from, to) => encoder.copy_image(
                image(from),
                image(to),
                &[ImageCopy::new(region(from), region(to))],
            ),
            Step::Blit(from, to) => encoder.blit_image(
                image(from),
                image(to),
                &[ImageBlit::new(region(from), region(to))],
                Filter::NEAREST,
            ),
            Step::Upload(from, to) => encoder.copy_buffer_to_image(
                &buffers[from],
                image(to),
                &[BufferImageCopy::new(0, region(to))],
            ),
            Step::Download(from, to) => encoder.copy_image_to_buffer(
                image(from),
                &buffers[to],
                &[BufferImageCopy::new(0, region(from))],
            ),
            Step::Draw { inputs, vertex, target: to, is_bundled, loads } => {
                let (attachment, set) = (
                    RenderingAttachment::new(&self.views[to]),
                    self.set(self.graphics.layout(), inputs, None),
                );
                let colors = [if loads { attachment } else { attachment.overwrite() }];
                let mut pass = encoder.render_pass("draw", RenderingInfo::new(&colors));
                macro_rules! draw {
                    ($to:ident) => {{
                        $to.bind_pipeline(&self.graphics);
                        $to.bind_descriptor_set(0, &set);
                        $to.bind_vertex_buffer(0, &buffers[vertex], ..);
                        $to.draw(3, 1, 0, 0);
                    }};
                }
                if is_bundled {
                    let mut bundle = self.gpu.queue.bundle_encoder(target());
                    draw!(bundle);
                    pass.execute_bundles(&[&bundle.finish().unwrap()]);
                } else {
                    draw!(pass);
                }
            }
        }
    }

    fn queue_of(&self, part: &Part) -> Queue {
        match part {
            Part::Encoded { is_on_side_queue: true, .. } => {
                self.gpu.device.queue_for(QueueFlags::COMPUTE).unwrap()
            }
            _ => self.gpu.queue.clone(),
        }
    }

    fn record(&self, part: &Part) -> Option<CommandBuffer> {
        match *part {
            Part::Encoded { ref steps, .. } => {
                let mut encoder = self.queue_of(part).encoder().unwrap();
                steps.iter().for_each(|&step| self.encode(&mut encoder, step));
                Some(encoder.finish().unwrap())
            }
            Part::Explicit(to, value) => Some(self.gpu.record(|rec| {
                rec.barrier(MemoryBarrier::new());
                rec.fill_buffer(&self.buffers[to], 0, 4, value);
            })),
            Part::Uploaded(..) => None,
        }
    }

    /// Returns what the GPU left, and what the model did. With `holds`, all stays in flight until
    /// the last part is submitted.
    fn run(&self, seed: u64, holds: bool) -> [Model; 2] {
        let (gpu, mut dice) = (self.gpu, Dice(noise(seed, 4096).into_iter()));
        let may_leave_queue = gpu.device.features().contains(Feature::TIMELINE_SEMAPHORE);
        let zeros = (0..BUFFERS)
            .map(|at| Step::Fill(at, 0))
            .chain((0..TEXELS).map(|at| Step::Clear(at, 0)));
        let mut parts = vec![Part::Encoded { steps: zeros.collect(), is_on_side_queue: false }];
        parts.extend((0..12).map(|_| dice.part(may_leave_queue)));
        // They are recorded in the opposite order, half of them on another thread.
        let record =
            |parts: &[Part]| parts.iter().rev().map(|part| self.record(part)).collect::<Vec<_>>();
        let mut recorded = std::thread::scope(|scope| {
            let late = scope.spawn(|| record(&parts[7..]));
            let early = record(&parts[..7]);
            [late.join().unwrap(), early].into_iter().flatten().collect::<Vec<_>>()
        });
        recorded.reverse();

        if holds {
            gpu.sim().hold();
        }
        let (mut model, mut batch) = (Model::default(), Vec::new());
        for (at, (part, commands)) in parts.iter().zip(&recorded).enumerate() {
            match *part {
                Part::Encoded { ref steps, .. } => steps.iter().for_each(|&step| model.run(step)),
                Part::Explicit(to, value) | Part::Uploaded(to, value) => {
                    model.run(Step::Fill(to, value))
                }
            }
            if let Part::Uploaded(to, value) = *part {
                let mut uploader = Uploader::new(&gpu.queue, FlushingPolicy::new().max_bytes(256));
                uploader.write_buffer(&self.buffers[to], 0, &[value]).unwrap();
            }
            batch.extend(commands);
            let (queue, next) =
                (self.queue_of(part), recorded.get(at + 1).and_then(Option::as_ref));
            if next.is_none_or(|next| next.family() != queue.family()) || dice.below(2) == 0 {
                queue.submit(&std::mem::take(&mut batch), None).unwrap();
            }
        }
        let buffers = self
            .buffers
            .each_ref()
            .map(|one| gpu.queue.start_read_buffer::<u32>(one, ..4).unwrap());
        let texels = std::array::from_fn(|at| {
            gpu.queue.start_read_image::<u32>(&self.images[place(at).0], region(at)).unwrap()
        });
        if holds {
            gpu.sim().release();
        }
        let first = |readback: Readback<u32>| readback.wait().unwrap()[0];
        [Model { buffers: buffers.map(first), texels: texels.map(first) }, model]
    }
}

#[test]
fn random_programs_have_no_hazard_and_match_the_model() {
    let count = std::env::var("VULKANE_PROGRAMS").map_or(25, |count| count.parse().unwrap());
    for (device, gpu) in (0..).zip(Gpu::each()) {
        let world = World::new(&gpu);
        for seed in (0..count).map(|turn: u64| 3 * turn + device) {
            let [ran, modelled] = world.run(seed, device > 0);
            assert_computed_eq!(ran, modelled, "seed {seed}");
            gpu.machine.assert_silent(&format!("seed {seed}"));
        }
    }
}

#[test]
fn the_same_programs_have_hazards_without_their_barriers() {
    if !has_hazard_validation() {
        return;
    }
    // The layer repeats a message only so often, so each program has an instance of its own.
    for seed in 0..3 {
        let gpu = Gpu::simulated(Profile::discrete());
        gpu.sim().without_barriers(|| {
            World::new(&gpu).run(seed, true);
        });
        let messages = gpu.machine.take_messages();
        assert!(
            !messages.is_empty() && messages.iter().all(|id| id.starts_with("SYNC-HAZARD")),
            "{messages:?}"
        );
    }

    // A hazard between two submissions is seen too.
    let gpu = Gpu::simulated(Profile::discrete());
    let world = World::new(&gpu);
    let steps = [Step::Fill(0, 1), Step::CopyBuffer(0, 1)];
    let [first, second] = steps.map(|step| {
        world.record(&Part::Encoded { steps: vec![step], is_on_side_queue: false }).unwrap()
    });
    gpu.sim().without_barriers(|| gpu.queue.submit(&[&first, &second], None).unwrap());
    gpu.queue.wait_idle().unwrap();
    assert_eq!(gpu.machine.take_messages(), ["SYNC-HAZARD-READ-AFTER-WRITE"]);
}
