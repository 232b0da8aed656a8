//! What a program consists of, and what each of its commands accesses.

use std::ops::Range;
use std::sync::Arc;

use vulkane::safe::{ImageLayout, PipelineStage2 as Stage};

pub const BUFFERS: usize = 4;
pub const SLOTS: usize = 8;
/// Every device accepts it as the offset of a descriptor.
pub const SLOT_BYTES: u64 = 256;

/// Two images have four subresources each, and the other four images have one.
pub const TEXELS: usize = 12;
/// These textures are uploaded once, and after that only sampled.
pub const RESTING: Range<usize> = 10..TEXELS;

pub const TABLE_SPANS: [Span; 3] = [Span::new(0, 1, 2), Span::new(0, 5, 1), Span::whole(1)];
pub const TABLE_TEXELS: [usize; 2] = [9, 10];

/// Some slots of a buffer that follow each other.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub struct Span {
    pub buffer: usize,
    pub first: usize,
    pub len: usize,
}

impl Span {
    pub const fn new(buffer: usize, first: usize, len: usize) -> Self {
        Self { buffer, first, len }
    }

    pub const fn whole(buffer: usize) -> Self {
        Self::new(buffer, 0, SLOTS)
    }

    pub fn bytes(self) -> Range<u64> {
        SLOT_BYTES * self.first as u64..SLOT_BYTES * (self.first + self.len) as u64
    }

    /// Its slots, counted through all buffers.
    pub fn slots(self) -> Range<usize> {
        let start = SLOTS * self.buffer + self.first;
        start..start + self.len
    }

    pub fn cells(self) -> Cells {
        ((1 << self.len) - 1) << self.slots().start
    }
}

/// A bit for each slot, and then one for each subresource. Every access to a slot includes its first
/// word, so two accesses share bytes exactly if they share a bit.
pub type Cells = u64;
pub const BUFFER_CELLS: Cells = (1 << (BUFFERS * SLOTS)) - 1;

/// How a shader gets the descriptors of its set 0.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub enum Binding {
    /// A set that all programs share.
    Kept,
    /// A set that is dropped as soon as it is bound.
    Fresh,
    /// A shared set, with a dynamic offset for each buffer.
    Dynamic,
    Pushed,
}

/// What a shader does beyond reading two buffers.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub struct Extras {
    pub sampled: Option<usize>,
    pub written_span: Option<Span>,
    pub written_texel: Option<usize>,
    pub table: Option<Indexing>,
}

/// Positions in `TABLE_SPANS` and `TABLE_TEXELS`.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub struct Indexing {
    pub span: usize,
    pub texel: usize,
    pub writes: bool,
}

/// The resources of a dispatch or a draw.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub struct Shader {
    pub binding: Binding,
    pub stored: Span,
    pub constant: Span,
    pub extras: Extras,
}

/// A draw of one point.
#[derive(Debug, Clone, Copy)]
pub struct Draw {
    pub shader: Shader,
    pub vertices: Span,
    pub indices: Option<Span>,
    /// Otherwise the point is clipped, which leaves the result of an earlier draw to be seen.
    pub is_shown: bool,
}

#[derive(Debug, Clone)]
pub enum Drawing {
    Direct(Draw),
    /// Passes that have the same `Arc` replay the same bundle.
    Bundle(Arc<[Draw]>),
}

#[derive(Debug, Clone, Copy)]
pub enum Load {
    Keep,
    Clear(u32),
    Overwrite,
}

#[derive(Debug, Clone, Copy)]
pub enum Transfer {
    Fill { to: Span, value: u32 },
    Clear { to: usize, value: u32 },
    CopyBuffer { from: Span, to: Span },
    CopyImage { from: usize, to: usize },
    Blit { from: usize, to: usize },
    Upload { from: Span, to: usize },
    Download { from: usize, to: Span },
}

#[derive(Debug, Clone)]
pub enum Step {
    Transfer(Transfer),
    ComputePass(Vec<Shader>),
    RenderPass { target: usize, load: Load, drawings: Vec<Drawing> },
}

/// One command buffer, or one flush of an uploader.
#[derive(Debug)]
pub enum Part {
    Encoded { steps: Vec<Step>, is_on_side_queue: bool },
    Explicit { to: Span, value: u32 },
    Uploaded { to: Span, value: u32 },
}

#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Access {
    pub cells: Cells,
    pub stage: Stage,
    pub writes: bool,
    /// Only an image has one.
    pub layout: Option<ImageLayout>,
}

impl Access {
    fn of_span(span: Span, stage: Stage) -> Self {
        Self { cells: span.cells(), stage, writes: false, layout: None }
    }

    fn of_texel(texel: usize, stage: Stage, layout: ImageLayout) -> Self {
        Self { cells: 1 << (BUFFERS * SLOTS + texel), stage, writes: false, layout: Some(layout) }
    }

    fn writing(self) -> Self {
        Self { writes: true, ..self }
    }

    pub fn of_attachment(texel: usize) -> Self {
        let layout = ImageLayout::COLOR_ATTACHMENT_OPTIMAL;
        Self::of_texel(texel, Stage::COLOR_ATTACHMENT_OUTPUT, layout).writing()
    }

    pub fn conflicts_with(&self, other: &Self) -> bool {
        self.cells & other.cells != 0 && (self.writes || other.writes)
    }
}

impl Shader {
    pub fn accesses(&self, stage: Stage) -> Vec<Access> {
        let Extras { sampled, written_span, written_texel, table } = self.extras;
        let span = |span| Access::of_span(span, stage);
        let sample = |texel| Access::of_texel(texel, stage, ImageLayout::SHADER_READ_ONLY_OPTIMAL);
        let store = |texel| Access::of_texel(texel, stage, ImageLayout::GENERAL).writing();
        let mut all = vec![span(self.stored), span(self.constant)];
        all.extend(sampled.map(sample));
        all.extend(written_span.map(|written| span(written).writing()));
        all.extend(written_texel.map(store));
        if let Some(Indexing { writes, .. }) = table {
            all.extend(TABLE_SPANS.map(|member| Access { writes, ..span(member) }));
            all.extend(TABLE_TEXELS.map(sample));
        }
        all
    }
}

impl Draw {
    pub fn accesses(&self) -> Vec<Access> {
        let mut all = self.shader.accesses(Stage::FRAGMENT_SHADER);
        all.push(Access::of_span(self.shader.stored, Stage::VERTEX_SHADER));
        all.push(Access::of_span(self.vertices, Stage::VERTEX_ATTRIBUTE_INPUT));
        all.extend(self.indices.map(|span| Access::of_span(span, Stage::INDEX_INPUT)));
        all
    }
}

impl Drawing {
    pub fn draws(&self) -> &[Draw] {
        match self {
            Self::Direct(draw) => std::slice::from_ref(draw),
            Self::Bundle(draws) => draws,
        }
    }
}

impl Transfer {
    fn accesses(self) -> Vec<Access> {
        let read = |texel, stage| Access::of_texel(texel, stage, ImageLayout::TRANSFER_SRC_OPTIMAL);
        let write = |texel, stage| {
            Access::of_texel(texel, stage, ImageLayout::TRANSFER_DST_OPTIMAL).writing()
        };
        let copied = |span| Access::of_span(span, Stage::COPY);
        match self {
            // Releases of the specification differ on whether a fill is a clear or a copy.
            Self::Fill { to, .. } => {
                vec![copied(to).writing(), Access::of_span(to, Stage::CLEAR).writing()]
            }
            Self::Clear { to, .. } => vec![write(to, Stage::CLEAR)],
            Self::CopyBuffer { from, to } => vec![copied(from), copied(to).writing()],
            Self::CopyImage { from, to } => vec![read(from, Stage::COPY), write(to, Stage::COPY)],
            Self::Blit { from, to } => vec![read(from, Stage::BLIT), write(to, Stage::BLIT)],
            Self::Upload { from, to } => vec![copied(from), write(to, Stage::COPY)],
            Self::Download { from, to } => vec![read(from, Stage::COPY), copied(to).writing()],
        }
    }
}

/// The accesses of each transfer, dispatch and render pass, in order.
pub fn commands(steps: &[Step]) -> Vec<Vec<Access>> {
    let of_step = |step: &Step| match step {
        Step::Transfer(transfer) => vec![transfer.accesses()],
        Step::ComputePass(all) => {
            all.iter().map(|shader| shader.accesses(Stage::COMPUTE_SHADER)).collect()
        }
        Step::RenderPass { target, drawings, .. } => {
            let drawn = drawings.iter().flat_map(Drawing::draws).flat_map(Draw::accesses);
            vec![drawn.chain([Access::of_attachment(*target)]).collect()]
        }
    };
    steps.iter().flat_map(of_step).collect()
}
