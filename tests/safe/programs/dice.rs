//! Making a random program.

use std::ops::Range;
use std::sync::Arc;

use super::program::*;

/// What a program may use.
#[derive(Debug, Clone, Copy, Default)]
pub struct Abilities {
    pub side_queue: bool,
    pub pushing: bool,
    pub table: bool,
    pub fragment_stores: bool,
}

/// The commands of one encoder. The narrow mixes are those for which a library has short cuts.
#[derive(Debug, Clone, Copy, PartialEq)]
pub enum Mix {
    Everything,
    /// Dispatches on buffers.
    Kernels,
    /// Draws that only read, from buffers and from the textures that are never written.
    Scenery,
}

pub struct Dice {
    state: u64,
    abilities: Abilities,
    bundles: Vec<Arc<[Draw]>>,
}

/// The cells that the draws of a pass or a bundle use so far.
#[derive(Clone, Copy, Default)]
struct Scope {
    used: Cells,
    written: Cells,
}

impl Scope {
    /// Adds the draws, unless one of them would need a barrier inside the pass.
    fn admit(&mut self, draws: &[Draw]) -> bool {
        let mut scope = *self;
        for access in draws.iter().flat_map(Draw::accesses) {
            let cells = access.cells;
            if cells & if access.writes { scope.used } else { scope.written } != 0 {
                return false;
            }
            scope.used |= cells;
            scope.written |= if access.writes { cells } else { 0 };
        }
        *self = scope;
        true
    }
}

impl Dice {
    pub fn new(seed: u64, abilities: Abilities) -> Self {
        let state = (seed + 1).wrapping_mul(0x9e37_79b9_7f4a_7c15);
        Self { state, abilities, bundles: Vec::new() }
    }

    pub fn below(&mut self, end: usize) -> usize {
        self.state = self.state.wrapping_mul(0x5851_f42d_4c95_7f2d).wrapping_add(1);
        (self.state >> 33) as usize % end
    }

    pub fn one_in(&mut self, count: usize) -> bool {
        self.below(count) == 0
    }

    fn within(&mut self, range: Range<usize>) -> usize {
        range.start + self.below(range.len())
    }

    fn value(&mut self) -> u32 {
        self.below(1 << 20) as u32
    }

    /// The number of commands in a pass or a bundle.
    fn length(&mut self) -> usize {
        if self.one_in(16) { self.within(201..260) } else { self.within(1..6) }
    }

    fn span_of(&mut self, len: usize) -> Span {
        Span::new(self.below(BUFFERS), self.below(SLOTS - len + 1), len)
    }

    fn span(&mut self) -> Span {
        let len = [1, 1, 1, 1, 2, 2, 3, SLOTS][self.below(8)];
        self.span_of(len)
    }

    /// A subresource that may be written, and is not `other`.
    fn texel_but(&mut self, other: usize) -> usize {
        (other + self.within(1..RESTING.start)) % RESTING.start
    }

    fn shader(&mut self, extras: Extras) -> Shader {
        let binding = match self.below(6) {
            _ if extras.table.is_some() => Binding::Kept,
            0 => Binding::Fresh,
            1 | 2 => Binding::Dynamic,
            3 if self.abilities.pushing => Binding::Pushed,
            _ => Binding::Kept,
        };
        Shader { binding, stored: self.span(), constant: self.span_of(1), extras }
    }

    fn indexing(&mut self, writes: bool) -> Option<Indexing> {
        let (span, texel) = (self.below(TABLE_SPANS.len()), self.below(TABLE_TEXELS.len()));
        Some(Indexing { span, texel, writes })
    }

    pub fn dispatch(&mut self, mix: Mix) -> Shader {
        let (texel, written_span) = (self.below(TEXELS), Some(self.span()));
        let extras = match if mix == Mix::Kernels { 0 } else { self.below(8) } {
            3 | 4 => Extras { sampled: Some(texel), written_span, ..PLAIN },
            5 => {
                Extras { sampled: Some(texel), written_texel: Some(self.texel_but(texel)), ..PLAIN }
            }
            6 if self.abilities.table => {
                Extras { table: self.indexing(false), written_span, ..PLAIN }
            }
            7 if self.abilities.table => Extras { table: self.indexing(true), ..PLAIN },
            _ => Extras { written_span, ..PLAIN },
        };
        self.shader(extras)
    }

    fn dispatches(&mut self, mix: Mix) -> Step {
        let mut all: Vec<Shader> = Vec::new();
        for _ in 0..self.length() {
            let is_repeated = !all.is_empty() && self.one_in(5);
            // One that comes again finds its set still bound, or bound a short while ago.
            let recent = all.len().saturating_sub(3)..all.len();
            all.push(if is_repeated { all[self.within(recent)] } else { self.dispatch(mix) });
        }
        Step::ComputePass(all)
    }

    fn draw(&mut self, mix: Mix, before: Option<&Draw>) -> Draw {
        let extras = match self.below(if mix == Mix::Scenery { 4 } else { 8 }) {
            2 | 3 => Extras { sampled: Some(self.within(RESTING)), ..PLAIN },
            4 | 5 => Extras { sampled: Some(self.below(TEXELS)), ..PLAIN },
            6 if self.abilities.table => Extras { table: self.indexing(false), ..PLAIN },
            7 if self.abilities.fragment_stores => {
                Extras { written_span: Some(self.span()), ..PLAIN }
            }
            _ => PLAIN,
        };
        let shader = match before {
            Some(before) if self.one_in(3) => before.shader,
            _ => self.shader(extras),
        };
        Draw {
            shader,
            vertices: before
                .filter(|_| self.one_in(3))
                .map_or_else(|| self.span(), |it| it.vertices),
            indices: self.one_in(2).then(|| self.span()),
            is_shown: shader.extras.written_span.is_some() || self.one_in(2),
        }
    }

    /// An earlier bundle, or a new one that suits the scope.
    fn bundle(&mut self, mix: Mix, mut scope: Scope) -> Arc<[Draw]> {
        if !self.bundles.is_empty() && mix == Mix::Everything && self.one_in(2) {
            let at = self.below(self.bundles.len());
            return self.bundles[at].clone();
        }
        let mut draws: Vec<Draw> = Vec::new();
        let length = self.length();
        for _ in 0..ATTEMPTS * length {
            let draw = self.draw(mix, draws.last());
            if draws.len() < length && scope.admit(&[draw]) {
                draws.push(draw);
            }
        }
        self.bundles.push_mut(draws.into()).clone()
    }

    fn render_pass(&mut self, mix: Mix) -> Step {
        let target = self.below(RESTING.start);
        let cells = Access::of_attachment(target).cells;
        let (mut scope, length) = (Scope { used: cells, written: cells }, self.length());
        let mut drawings: Vec<Drawing> = Vec::new();
        for _ in 0..ATTEMPTS * length {
            if drawings.len() == length {
                break;
            }
            let drawing = match self.one_in(length + 2) {
                true => Drawing::Bundle(self.bundle(mix, scope)),
                false => Drawing::Direct(
                    self.draw(mix, drawings.last().and_then(|it| it.draws().last())),
                ),
            };
            if scope.admit(drawing.draws()) {
                drawings.push(drawing);
            }
        }
        let load = match self.below(3) {
            0 if drawings.iter().flat_map(Drawing::draws).any(|it| it.is_shown) => Load::Overwrite,
            1 => Load::Clear(self.value()),
            _ => Load::Keep,
        };
        Step::RenderPass { target, load, drawings }
    }

    fn transfer(&mut self, has_graphics: bool) -> Transfer {
        let (span, slot, value) = (self.span(), self.span_of(1), self.value());
        let from = self.below(RESTING.start);
        let (to, other) = (self.texel_but(from), self.span_of(span.len));
        match self.below(8) {
            0 => Transfer::Clear { to, value },
            1 => Transfer::CopyImage { from, to },
            2 => Transfer::Upload { from: slot, to },
            3 => Transfer::Download { from, to: slot },
            4 if has_graphics => Transfer::Blit { from, to },
            5 | 6 if span.cells() & other.cells() == 0 => {
                Transfer::CopyBuffer { from: span, to: other }
            }
            _ => Transfer::Fill { to: span, value },
        }
    }

    pub fn steps(&mut self, mix: Mix, has_graphics: bool) -> Vec<Step> {
        let count = self.within(1..7);
        let step = |_| match (mix, self.below(4)) {
            (Mix::Kernels, _) | (Mix::Everything, 0) => self.dispatches(mix),
            (Mix::Scenery, _) | (Mix::Everything, 1) if has_graphics => self.render_pass(mix),
            _ => Step::Transfer(self.transfer(has_graphics)),
        };
        (0..count).map(step).collect()
    }

    fn part(&mut self) -> Part {
        let (to, value) = (self.span_of(1), self.value());
        let mix = [Mix::Kernels, Mix::Scenery].get(self.below(6)).map_or(Mix::Everything, |&it| it);
        match self.below(8) {
            0 => Part::Explicit { to, value },
            1 => Part::Uploaded { to, value },
            kind => {
                let is_on_side_queue = kind < 4 && self.abilities.side_queue;
                Part::Encoded { steps: self.steps(mix, !is_on_side_queue), is_on_side_queue }
            }
        }
    }

    /// Its first part gives every cell a value.
    pub fn program(&mut self) -> Vec<Part> {
        let slots = (0..BUFFERS * SLOTS).map(|at| Span::new(at / SLOTS, at % SLOTS, 1));
        let mut start: Vec<_> =
            slots.map(|to| Transfer::Fill { to, value: self.value() }).collect();
        start.extend((0..RESTING.start).map(|to| Transfer::Clear { to, value: self.value() }));
        let steps = start.into_iter().map(Step::Transfer).collect();
        let mut parts = vec![Part::Encoded { steps, is_on_side_queue: false }];
        parts.extend((0..12).map(|_| self.part()));
        parts
    }
}

const PLAIN: Extras =
    Extras { sampled: None, written_span: None, written_texel: None, table: None };
/// How many draws are tried for each that is wanted. Those that do not suit their pass are left out.
const ATTEMPTS: usize = 8;
