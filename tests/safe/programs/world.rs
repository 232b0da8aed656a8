//! The objects that programs run on.

use std::collections::HashMap;
use std::sync::Arc;

use parking_lot::Mutex;

use super::dice::Abilities;
use super::program::*;
use super::values::{Values, resting_value};
use crate::machines::{has, pushing};
use crate::prelude::*;

const FORMAT: Format = Format::R32_UINT;
const TABLE: BindlessTableCreateInfo = BindlessTableCreateInfo::new().textures(4).buffers(4);

/// Programs use those of them that the device has.
pub fn features() -> DeviceFeatures {
    TABLE.features().union(pushing()).with_fragment_stores_and_atomics()
}

pub fn target() -> RenderTarget {
    RenderTarget::dynamic(&[FORMAT], None, SampleCount::TYPE_1)
}

pub struct Table {
    pub table: BindlessTable,
    pub spans: [BindlessSlot; TABLE_SPANS.len()],
    pub texels: [BindlessSlot; TABLE_TEXELS.len()],
    module: ShaderModule,
}

/// What tells one pipeline from another.
#[derive(Debug, Clone, PartialEq, Eq, Hash)]
struct Variant {
    entry: String,
    binding: Binding,
}

impl Variant {
    fn of(shader: &Shader, verb: &str) -> Self {
        let Extras { sampled, written_span, written_texel, table } = shader.extras;
        let words = [
            Some(verb),
            sampled.map(|_| "sampling"),
            table.map(|table| if table.writes { "changing_table" } else { "indexing" }),
            written_span.map(|_| "adding"),
            written_texel.map(|_| "storing"),
        ];
        let binding = if shader.binding == Binding::Fresh { Binding::Kept } else { shader.binding };
        Self { entry: words.into_iter().flatten().collect::<Vec<_>>().join("_"), binding }
    }
}

pub struct World<'a> {
    pub gpu: &'a Gpu,
    pub abilities: Abilities,
    pub buffers: [Buffer; BUFFERS],
    pub views: [ImageView; TEXELS],
    pub table: Option<Table>,
    images: Vec<Image>,
    module: ShaderModule,
    vertex: ShaderModule,
    computes: Mutex<HashMap<Variant, ComputePipeline>>,
    graphics: Mutex<HashMap<Variant, GraphicsPipeline>>,
    sets: Mutex<HashMap<(ResourceId, Shader), Arc<DescriptorSet>>>,
}

struct Place {
    image: usize,
    mip: u32,
    layer: u32,
}

fn place(texel: usize) -> Place {
    match texel {
        ..8 => Place { image: texel / 4, mip: texel as u32 / 2 % 2, layer: texel as u32 % 2 },
        _ => Place { image: texel - 6, mip: 0, layer: 0 },
    }
}

pub fn region(texel: usize) -> ImageRegion {
    let Place { mip, layer, .. } = place(texel);
    ImageRegion::mip(mip).layers(layer..=layer).extent([1; 3])
}

fn images(gpu: &Gpu) -> Vec<Image> {
    let usage = ImageUsage::TRANSFER_SRC
        | ImageUsage::TRANSFER_DST
        | ImageUsage::SAMPLED
        | ImageUsage::STORAGE
        | ImageUsage::COLOR_ATTACHMENT;
    let plain = ImageCreateInfo::new_2d(FORMAT, [2, 2], usage);
    let layered = plain.mip_levels(2).array_layers(2);
    let resting = RESTING.map(|texel| {
        let info = ImageCreateInfo::new_2d(FORMAT, [1, 1], ImageUsage::SAMPLED);
        let layout = ImageLayout::SHADER_READ_ONLY_OPTIMAL;
        gpu.queue.upload_image(info, &[resting_value(texel)], layout).unwrap()
    });
    [layered, layered, plain, plain]
        .map(|info| gpu.image(info))
        .into_iter()
        .chain(resting)
        .collect()
}

impl<'a> World<'a> {
    pub fn new(gpu: &'a Gpu) -> Self {
        let usage = BufferUsage::STORAGE_BUFFER
            | BufferUsage::UNIFORM_BUFFER
            | BufferUsage::VERTEX_BUFFER
            | BufferUsage::INDEX_BUFFER;
        let size = Span::whole(0).bytes().end;
        let buffers = [(); _].map(|()| gpu.buffer_for(size, usage, MemoryUsage::DeviceOnly));
        let images = images(gpu);
        let views = std::array::from_fn(place).map(|Place { image, mip, layer }| {
            let info = ImageViewCreateInfo::new().mips(mip..=mip).layers(layer..=layer);
            ImageView::new(&images[image], info).unwrap()
        });
        let enabled = gpu.device.features();
        let abilities = Abilities {
            side_queue: enabled.contains(Feature::TIMELINE_SEMAPHORE),
            pushing: has(gpu, pushing()),
            table: has(gpu, TABLE.features()),
            fragment_stores: enabled.contains(Feature::FRAGMENT_STORES_AND_ATOMICS),
        };
        let shaders = include_str!("shaders.wgsl");
        let table = abilities.table.then(|| {
            let table = BindlessTable::new(&gpu.queue, TABLE).unwrap();
            let member = |span: Span| Descriptor::buffer(&buffers[span.buffer], span.bytes());
            Table {
                spans: TABLE_SPANS.map(|span| table.insert(member(span)).unwrap()),
                texels: TABLE_TEXELS.map(|texel| table.insert(&views[texel]).unwrap()),
                module: gpu.wgsl(&[include_str!("table.wgsl"), shaders].concat()),
                table,
            }
        });
        let vertex = naga::compile_glsl(include_str!("point.vert"), naga::ShaderStage::Vertex);
        Self {
            vertex: ShaderModule::from_spirv(&gpu.device, &vertex.unwrap()).unwrap(),
            module: gpu.wgsl(shaders),
            computes: Mutex::default(),
            graphics: Mutex::default(),
            sets: Mutex::default(),
            gpu,
            abilities,
            buffers,
            views,
            table,
            images,
        }
    }

    pub fn image(&self, texel: usize) -> &Image {
        &self.images[place(texel).image]
    }

    pub fn side_queue(&self) -> Queue {
        self.gpu.device.queue_for(QueueFlags::COMPUTE).unwrap()
    }

    /// `first_stages` read binding 0, and `stage` reads the others.
    fn set_layout(
        &self,
        shader: &Shader,
        first_stages: ShaderStage,
        stage: ShaderStage,
    ) -> DescriptorSetLayout {
        use DescriptorType as Type;
        let [storage, uniform] = match shader.binding {
            Binding::Dynamic => [Type::STORAGE_BUFFER_DYNAMIC, Type::UNIFORM_BUFFER_DYNAMIC],
            _ => [Type::STORAGE_BUFFER, Type::UNIFORM_BUFFER],
        };
        let (extras, binding) = (shader.extras, |at, kind| DescriptorBinding::new(at, kind, stage));
        let mut all = vec![DescriptorBinding::new(0, storage, first_stages), binding(1, uniform)];
        all.extend(extras.sampled.map(|_| binding(2, Type::SAMPLED_IMAGE)));
        all.extend(extras.written_span.map(|_| binding(3, storage)));
        all.extend(extras.written_texel.map(|_| binding(4, Type::STORAGE_IMAGE)));
        match shader.binding {
            Binding::Pushed => DescriptorSetLayout::for_pushing(&self.gpu.device, &all).unwrap(),
            _ => DescriptorSetLayout::new(&self.gpu.device, &all).unwrap(),
        }
    }

    pub fn table_of(&self, shader: &Shader) -> Option<&Table> {
        shader.extras.table.and(self.table.as_ref())
    }

    fn module_of(&self, shader: &Shader) -> &ShaderModule {
        self.table_of(shader).map_or(&self.module, |table| &table.module)
    }

    pub fn compute_pipeline(&self, shader: &Shader) -> ComputePipeline {
        let build = |variant: &Variant| {
            let layout = self.set_layout(shader, ShaderStage::COMPUTE, ShaderStage::COMPUTE);
            let mut builder =
                ComputePipeline::builder(self.module_of(shader).entry(&variant.entry));
            if let Some(Table { table, .. }) = self.table_of(shader) {
                builder = builder.set_layout(1, table.layout());
            }
            builder.set_layout(0, &layout).build().unwrap()
        };
        self.computes
            .lock()
            .entry(Variant::of(shader, "dispatch"))
            .or_insert_with_key(build)
            .clone()
    }

    pub fn graphics_pipeline(&self, shader: &Shader) -> GraphicsPipeline {
        let build = |variant: &Variant| {
            let both = ShaderStage::VERTEX | ShaderStage::FRAGMENT;
            let layout = self.set_layout(shader, both, ShaderStage::FRAGMENT);
            let mut builder = GraphicsPipeline::builder(target(), &self.vertex)
                .fragment(self.module_of(shader).entry(&variant.entry))
                .topology(Topology::POINT_LIST)
                .vertex_input(
                    &[VertexBinding::new(0, SLOT_BYTES as u32, InputRate::INSTANCE)],
                    &[VertexAttribute::new(0, 0, FORMAT, 0)],
                );
            if let Some(Table { table, .. }) = self.table_of(shader) {
                builder = builder.set_layout(1, table.layout());
            }
            builder.set_layout(0, &layout).build().unwrap()
        };
        self.graphics.lock().entry(Variant::of(shader, "draw")).or_insert_with_key(build).clone()
    }

    pub fn descriptors(&self, shader: &Shader) -> Vec<Descriptor<'_>> {
        let of_span = |span: Span| match &self.buffers[span.buffer] {
            buffer if span.len == SLOTS => buffer.into(),
            buffer => Descriptor::buffer(buffer, span.bytes()),
        };
        let of_texel = |texel: usize| Descriptor::from(&self.views[texel]);
        let mut all = vec![of_span(shader.stored), of_span(shader.constant)];
        all.extend(shader.extras.sampled.map(of_texel));
        all.extend(shader.extras.written_span.map(of_span));
        all.extend(shader.extras.written_texel.map(of_texel));
        all
    }

    /// The set of a shader whose descriptors are not pushed, and its dynamic offsets.
    pub fn set(
        &self,
        layout: &PipelineLayout,
        mut shader: Shader,
    ) -> (Arc<DescriptorSet>, Vec<u32>) {
        let mut offsets = Vec::new();
        if shader.binding == Binding::Dynamic {
            let spans = [&mut shader.stored, &mut shader.constant];
            for span in spans.into_iter().chain(&mut shader.extras.written_span) {
                offsets.push(span.bytes().start as u32);
                span.first = 0;
            }
        }
        let create = || Arc::new(layout.create_set(0, &self.descriptors(&shader)).unwrap());
        let set = match shader.binding {
            Binding::Fresh => create(),
            _ => self.sets.lock().entry((layout.id(), shader)).or_insert_with(create).clone(),
        };
        (set, offsets)
    }

    /// Submits copies of all cells, and returns a function that waits for them.
    pub fn start_reading(&self) -> impl FnOnce() -> Values + use<> {
        let queue = &self.gpu.queue;
        let buffers = self.buffers.each_ref().map(|one| queue.start_read_buffer(one, ..).unwrap());
        let written: Vec<Readback<u32>> = (0..RESTING.start)
            .map(|at| queue.start_read_image(self.image(at), region(at)).unwrap())
            .collect();
        move || {
            let words: Vec<u32> = buffers.iter().flat_map(|one| one.wait().unwrap()).collect();
            let texel = |at| {
                written
                    .get(at)
                    .map_or(resting_value(at), |one: &Readback<u32>| one.wait().unwrap()[0])
            };
            Values {
                slots: std::array::from_fn(|at| words[at * SLOT_BYTES as usize / 4]),
                texels: std::array::from_fn(texel),
            }
        }
    }
}
