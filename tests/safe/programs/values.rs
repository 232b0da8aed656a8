//! What a program computes, on the CPU.

use super::program::*;

/// The first word of each slot, and the first texel of each subresource.
#[derive(Debug, PartialEq)]
pub struct Values {
    pub slots: [u32; BUFFERS * SLOTS],
    pub texels: [u32; TEXELS],
}

/// What the texture holds that is never written.
pub fn resting_value(texel: usize) -> u32 {
    1009 * texel as u32
}

fn sum(terms: impl IntoIterator<Item = u32>) -> u32 {
    terms.into_iter().fold(0, u32::wrapping_add)
}

impl Values {
    pub fn after<'a>(parts: impl IntoIterator<Item = &'a Part>) -> Self {
        let mut values = Self { slots: [0; _], texels: std::array::from_fn(resting_value) };
        for part in parts {
            match *part {
                Part::Encoded { ref steps, .. } => steps.iter().for_each(|step| values.step(step)),
                Part::Explicit { to, value } | Part::Uploaded { to, value } => {
                    values.transfer(Transfer::Fill { to, value })
                }
            }
        }
        values
    }

    fn first(&self, span: Span) -> u32 {
        self.slots[span.slots().start]
    }

    fn step(&mut self, step: &Step) {
        match *step {
            Step::Transfer(transfer) => self.transfer(transfer),
            Step::ComputePass(ref shaders) => shaders.iter().for_each(|one| _ = self.shade(one)),
            Step::RenderPass { target, load, ref drawings } => {
                if let Load::Clear(value) = load {
                    self.texels[target] = value;
                }
                for draw in drawings.iter().flat_map(Drawing::draws).filter(|one| one.is_shown) {
                    let index = draw.indices.map_or(0, |span| self.first(span) & 0xffff);
                    let attribute = self.slots[draw.vertices.slots().end - 1];
                    let stored = self.first(draw.shader.stored);
                    self.texels[target] = sum([index, attribute, stored, self.shade(&draw.shader)]);
                }
            }
        }
    }

    fn transfer(&mut self, transfer: Transfer) {
        let Self { slots, texels } = self;
        match transfer {
            Transfer::Fill { to, value } => slots[to.slots()].fill(value),
            Transfer::Clear { to, value } => texels[to] = value,
            Transfer::CopyBuffer { from, to } => slots.copy_within(from.slots(), to.slots().start),
            Transfer::CopyImage { from, to } | Transfer::Blit { from, to } => {
                texels[to] = texels[from]
            }
            Transfer::Upload { from, to } => texels[to] = slots[from.slots().start],
            Transfer::Download { from, to } => slots[to.slots().start] = texels[from],
        }
    }

    /// Makes the shader's writes, and returns what it has made of its inputs.
    fn shade(&mut self, shader: &Shader) -> u32 {
        let Extras { sampled, written_span, written_texel, table } = shader.extras;
        let mut terms = vec![
            sum(self.slots[shader.stored.slots()].iter().copied()).wrapping_mul(3),
            self.first(shader.constant).wrapping_mul(5),
        ];
        terms.extend(sampled.map(|texel| self.texels[texel].wrapping_mul(7)));
        if let Some(Indexing { span, texel, .. }) = table {
            terms.push(self.first(TABLE_SPANS[span]).wrapping_mul(11));
            terms.push(self.texels[TABLE_TEXELS[texel]].wrapping_mul(13));
        }
        let mixed = sum(terms);
        // Without the shift, repeated sums would lose their low bits.
        let value = mixed ^ mixed >> 15;
        for slot in written_span.into_iter().flat_map(Span::slots) {
            self.slots[slot] = self.slots[slot].wrapping_add(value);
        }
        if let Some(texel) = written_texel {
            self.texels[texel] = value;
        }
        if let Some(Indexing { span, writes: true, .. }) = table {
            self.slots[TABLE_SPANS[span].slots().start] = value;
        }
        value
    }
}
