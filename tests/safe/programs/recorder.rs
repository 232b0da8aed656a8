//! The steps of a program as calls of the library.

use std::collections::HashMap;
use std::sync::Arc;

use parking_lot::Mutex;

use super::program::*;
use super::world::{World, region, target};
use crate::machines::{Batch, batches_of};
use crate::prelude::*;

/// Records the encoders of one program, on any thread.
pub struct Recorder<'a> {
    world: &'a World<'a>,
    /// The key is the address of the draws, which the program keeps alive.
    bundles: Mutex<HashMap<usize, RenderBundle>>,
    watches_barriers: bool,
}

pub struct Recorded {
    pub commands: CommandBuffer,
    /// The barrier commands in front of each command, and lastly those of `finish`.
    pub barriers: Vec<Vec<Batch>>,
}

/// What a pass or a bundle has bound, so that it is not bound again.
#[derive(Default)]
struct Bound {
    layout: Option<ResourceId>,
    shader: Option<Shader>,
    vertices: Option<Span>,
    indices: Option<Span>,
}

/// Passes and bundles have the same methods, and no trait.
macro_rules! bind {
    ($world:ident, $to:ident, $bound:ident, $pipeline:ident, $shader:expr) => {
        let (layout, shader) = ($pipeline.layout(), $shader);
        if $bound.layout.replace(layout.id()) != Some(layout.id()) {
            $to.bind_pipeline(&$pipeline);
            $world.table_of(shader).inspect(|it| $to.bind_descriptor_set(1, it.table.set()));
        }
        if $bound.shader.replace(*shader) != Some(*shader) {
            match shader.binding {
                Binding::Pushed => $to.push_descriptor_set(0, &$world.descriptors(shader)),
                _ => match $world.set(layout, *shader) {
                    (set, offsets) if offsets.is_empty() => $to.bind_descriptor_set(0, &set),
                    (set, offsets) => $to.bind_descriptor_set_with_offsets(0, &set, &offsets),
                },
            }
        }
    };
}

macro_rules! draw {
    ($world:ident, $to:ident, $bound:ident, $draw:ident) => {{
        let Draw { shader, vertices, indices, is_shown } = *$draw;
        let pipeline = $world.graphics_pipeline(&shader);
        bind!($world, $to, $bound, pipeline, &shader);
        $to.push_constants(0, &(table_indices($world, &shader).unwrap_or(0) | u32::from(is_shown)));
        if $bound.vertices.replace(vertices) != Some(vertices) {
            $to.bind_vertex_buffer(0, &$world.buffers[vertices.buffer], vertices.bytes());
        }
        if let Some(span) = indices.filter(|&span| $bound.indices.replace(span) != Some(span)) {
            $to.bind_index_buffer(&$world.buffers[span.buffer], span.bytes(), IndexType::UINT16);
        }
        let instance = vertices.len as u32 - 1;
        match indices {
            Some(_) => $to.draw_indexed(1, 1, 0, 0, instance),
            None => $to.draw(1, 1, 0, instance),
        }
    }};
}

fn table_indices(world: &World<'_>, shader: &Shader) -> Option<u32> {
    let (table, Indexing { span, texel, .. }) = (world.table_of(shader)?, shader.extras.table?);
    Some(table.spans[span].index() << 8 | table.texels[texel].index() << 16)
}

impl<'a> Recorder<'a> {
    /// Only a simulated device with `vkCmdPipelineBarrier2` can watch barriers.
    pub fn new(world: &'a World<'a>, watches_barriers: bool) -> Self {
        Self { world, bundles: Mutex::default(), watches_barriers }
    }

    fn watch(&self, command: impl FnOnce()) -> Vec<Batch> {
        if self.watches_barriers {
            return batches_of(self.world.gpu, command);
        }
        command();
        Vec::new()
    }

    pub fn record(&self, mut encoder: CommandEncoder, steps: &[Step]) -> Recorded {
        let (world, mut barriers) = (self.world, Vec::new());
        for step in steps {
            match step {
                Step::Transfer(one) => {
                    barriers.push(self.watch(|| self.transfer(&mut encoder, *one)))
                }
                Step::ComputePass(shaders) => {
                    let (mut pass, mut bound) = (encoder.compute_pass("kernels"), Bound::default());
                    for shader in shaders {
                        barriers.push(self.watch(|| {
                            let pipeline = world.compute_pipeline(shader);
                            bind!(world, pass, bound, pipeline, shader);
                            table_indices(world, shader).inspect(|all| pass.push_constants(0, all));
                            pass.dispatch(1, 1, 1);
                        }));
                    }
                }
                Step::RenderPass { target, load, drawings } => barriers
                    .push(self.watch(|| self.render(&mut encoder, *target, *load, drawings))),
            }
        }
        let mut commands = None;
        barriers.push(self.watch(|| commands = Some(encoder.finish().unwrap())));
        Recorded { commands: commands.unwrap(), barriers }
    }

    fn render(&self, encoder: &mut CommandEncoder, target: usize, load: Load, all: &[Drawing]) {
        let (world, attachment) = (self.world, RenderingAttachment::new(&self.world.views[target]));
        let colors = [match load {
            Load::Keep => attachment,
            Load::Clear(value) => attachment.clear(ClearValue::Uint([value; 4])),
            Load::Overwrite => attachment.overwrite(),
        }];
        let mut pass = encoder.render_pass("points", RenderingInfo::new(&colors));
        let mut bound = Bound::default();
        for drawing in all {
            match drawing {
                Drawing::Direct(draw) => draw!(world, pass, bound, draw),
                Drawing::Bundle(draws) => {
                    pass.execute_bundles(&[&self.bundle(draws)]);
                    bound = Bound::default();
                }
            }
        }
    }

    fn bundle(&self, draws: &Arc<[Draw]>) -> RenderBundle {
        let world = self.world;
        let record = || {
            let (mut bundle, mut bound) =
                (world.gpu.queue.bundle_encoder(target()), Bound::default());
            draws.iter().for_each(|draw| draw!(world, bundle, bound, draw));
            bundle.finish().unwrap()
        };
        self.bundles.lock().entry(Arc::as_ptr(draws).addr()).or_insert_with(record).clone()
    }

    fn transfer(&self, encoder: &mut CommandEncoder, transfer: Transfer) {
        let world = self.world;
        let (buffer, image) = (|span: Span| &world.buffers[span.buffer], |at| world.image(at));
        let between = |span: Span, texel| [BufferImageCopy::new(span.bytes().start, region(texel))];
        let size = |span: Span| SLOT_BYTES * span.len as u64;
        match transfer {
            Transfer::Fill { to, value } if to.len == SLOTS => {
                encoder.fill_buffer(buffer(to), 0, WHOLE_SIZE, value)
            }
            Transfer::Fill { to, value } => {
                encoder.fill_buffer(buffer(to), to.bytes().start, size(to), value)
            }
            Transfer::Clear { to, value } => {
                let subresources = world.views[to].subresources();
                encoder.clear_image(image(to), subresources, ClearValue::Uint([value; 4]))
            }
            Transfer::CopyBuffer { from, to } => {
                let (src_offset, dst_offset) = (from.bytes().start, to.bytes().start);
                let copy = BufferCopy { src_offset, dst_offset, size: size(to) };
                encoder.copy_buffer(buffer(from), buffer(to), &[copy])
            }
            Transfer::CopyImage { from, to } => encoder.copy_image(
                image(from),
                image(to),
                &[ImageCopy::new(region(from), region(to))],
            ),
            Transfer::Blit { from, to } => {
                let blit = ImageBlit::new(region(from), region(to));
                encoder.blit_image(image(from), image(to), &[blit], Filter::NEAREST)
            }
            Transfer::Upload { from, to } => {
                encoder.copy_buffer_to_image(buffer(from), image(to), &between(from, to))
            }
            Transfer::Download { from, to } => {
                encoder.copy_image_to_buffer(image(from), buffer(to), &between(to, from))
            }
        }
    }
}
