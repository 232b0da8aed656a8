//! What a pipeline's shaders need of a layout, and of the sets that are bound.

use std::fmt;
use std::hash::{Hash, Hasher};
use std::ops::Range;

use super::contents::Summary;
use super::{Contents, PipelineLayoutInner, SetKind, Written};
use crate::safe::context::{Compatibility, CompatibilityId, Stages, Subject};
use crate::safe::resource::{Numeric, Texels, ViewInner};
use crate::safe::track::{Access, AccessKind};
use crate::safe::{
    DescriptorType as Type, EntryPoint, Format, ImageViewType, NumericType, Result, SampleCount,
    ShaderBinding, ShaderImage, ShaderStage,
};

/// A binding that a shader uses.
#[derive(Debug)]
pub(crate) struct Slot {
    pub used: ShaderBinding,
    stage: ShaderStage,
    /// Among the descriptors of its set.
    positions: Range<usize>,
    /// The set and the positions of each separate sampler that it is sampled with.
    samplers: Vec<(usize, Range<usize>)>,
}

/// What shaders do to the resources of some descriptors that no dynamic offset moves.
#[derive(Debug)]
pub(crate) struct SlotAccess {
    pub positions: Range<usize>,
    pub access: Access,
    /// The first of the slots that make it.
    pub slot: usize,
}

/// A descriptor that a dynamic offset moves.
#[derive(Debug)]
pub(crate) struct DynamicBuffer {
    pub position: usize,
    /// Of the offset. It is a power of two.
    pub alignment: u64,
    /// Unless no shader uses it.
    pub access: Option<Access>,
}

/// What a pipeline needs of one set.
#[derive(Debug, Default)]
pub(crate) struct SetNeeds {
    /// A set that has met these needs meets all with the same number, and they do the same to it.
    pub id: CompatibilityId,
    /// That of its layout, and that of all that must agree for the set to stay bound.
    pub layout: CompatibilityId,
    pub prefix: CompatibilityId,
    pub accesses: Vec<SlotAccess>,
    pub dynamic: Vec<DynamicBuffer>,
    pub is_table: bool,
    pub has_inputs: bool,
    /// It has an image and another set the sampler, or the reverse.
    pub is_entangled: bool,
    pub slots: Vec<Slot>,
    _compatibility: Option<Compatibility>,
}

/// Feeds all that a check or an access depends on. A name does not count.
impl Hash for Slot {
    fn hash<H: Hasher>(&self, state: &mut H) {
        let ShaderBinding { set, descriptor_type, reads, writes, min_size, image, .. } = self.used;
        let image = image.map(|image| {
            let ShaderImage {
                view_type,
                multisampled,
                scalar,
                format,
                atomic,
                sampled,
                compared,
                needs_normalized,
                input_attachment_index,
                written_components,
            } = image;
            (
                view_type,
                scalar,
                format,
                [multisampled, atomic, sampled, compared, needs_normalized],
                input_attachment_index,
                written_components,
            )
        });
        (
            set,
            descriptor_type,
            reads,
            writes,
            min_size,
            image,
            self.stage,
            &self.positions,
            &self.samplers,
        )
            .hash(state);
    }
}

impl fmt::Display for ShaderBinding {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "binding {} of set {}", self.binding, self.set)?;
        if self.name.is_empty() { Ok(()) } else { write!(f, " ({:?})", self.name) }
    }
}

impl SetNeeds {
    /// Checks the entry points against the layout. The result has an element for each of its sets.
    pub fn of(layout: &PipelineLayoutInner, entries: &[&EntryPoint]) -> Result<Vec<Self>> {
        let mut needs: Vec<Self> = layout.sets.iter().map(|_| Self::default()).collect();
        for entry in entries {
            if let Some(Range { end, .. }) = entry.push_constants {
                ensure!(
                    layout.push_stages.contains(entry.stage) && end <= layout.push_size,
                    "layout-10069",
                    "{:?} uses {end} bytes of push constants, but the layout has {} for {:?}",
                    entry.stage,
                    layout.push_size,
                    layout.push_stages
                );
            }
            for used in &entry.bindings {
                let positions =
                    locate(layout, entry.stage, used).map_err(|error| error.about(used))?;
                let samplers = used.samplers.iter().filter_map(|&(set, binding)| {
                    Some((set as usize, layout.sets.get(set as usize)?.0.find(binding)?.1))
                });
                let (own, samplers): (_, Vec<_>) = (used.set as usize, samplers.collect());
                for &(other, _) in samplers.iter().filter(|sampler| sampler.0 != own) {
                    (needs[own].is_entangled, needs[other].is_entangled) = (true, true);
                }
                needs[own].has_inputs |= used.descriptor_type == Type::INPUT_ATTACHMENT;
                needs[own].slots.push(Slot {
                    used: used.clone(),
                    stage: entry.stage,
                    positions,
                    samplers,
                });
            }
        }
        for ((needs, set), prefix) in needs.iter_mut().zip(&layout.sets).zip(&layout.prefixes[1..])
        {
            let described = (set.0.id, needs.is_entangled, &needs.slots);
            let compatibility =
                layout.owned.context.compatibilities.of(Subject::SetNeeds, &described);
            (needs.id, needs.layout, needs.prefix) = (compatibility.id(), set.0.id, prefix.id());
            (needs.is_table, needs._compatibility) =
                (set.0.kind == SetKind::Table, Some(compatibility));
            needs.dynamic = set
                .0
                .dynamic
                .iter()
                .map(|&(position, alignment)| DynamicBuffer { position, alignment, access: None })
                .collect();
            (0..needs.slots.len()).for_each(|slot| needs.add_access(slot));
        }
        Ok(needs)
    }

    /// Stages that do the same to the same descriptors make one access. Asking for a size counts as a read.
    fn add_access(&mut self, slot: usize) {
        let Slot { used, stage, positions, .. } = &self.slots[slot];
        if used.descriptor_type == Type::SAMPLER {
            return;
        }
        let kind = if used.writes { AccessKind::Write } else { AccessKind::Read };
        let (access, mut is_dynamic) = (Access::new(Stages::of_shader(*stage), kind), false);
        for dynamic in
            self.dynamic.iter_mut().filter(|dynamic| positions.contains(&dynamic.position))
        {
            let known = dynamic.access.get_or_insert(access);
            *known = Access::new(
                known.stages | access.stages,
                if used.writes { kind } else { known.kind },
            );
            is_dynamic = true;
        }
        // The slots of a table have no positions that could tell them apart.
        let is_same = |known: &&mut SlotAccess| {
            known.positions == *positions
                && known.access.kind == kind
                && !self.has_inputs
                && self.slots[known.slot].used.binding == used.binding
        };
        match self.accesses.iter_mut().find(is_same) {
            _ if is_dynamic => {}
            Some(known) => known.access.stages |= access.stages,
            None => self.accesses.push(SlotAccess { positions: positions.clone(), access, slot }),
        }
    }

    /// The descriptors suit the shaders, as far as they tell by themselves.
    #[inline]
    pub fn check(&self, contents: &Contents) -> Result<()> {
        for slot in &self.slots {
            for (position, written) in
                slot.positions.clone().zip(&contents.written[slot.positions.clone()])
            {
                match written {
                    Some(Written::Buffer(buffer))
                        if buffer.range.bytes.end - buffer.range.bytes.start
                            >= slot.used.min_size => {}
                    _ => slot.check(contents, position).map_err(|error| error.about(&slot.used))?,
                }
            }
        }
        Ok(())
    }

    /// The samplers of other sets suit its images. `bound` gives the descriptors that are bound to a number.
    pub fn check_foreign_samplers<'a>(
        &self,
        contents: &Contents,
        bound: &dyn Fn(usize) -> Option<&'a Contents>,
    ) -> Result<()> {
        for slot in &self.slots {
            for (set, samplers) in
                slot.samplers.iter().filter(|(set, _)| *set != slot.used.set as usize)
            {
                let Some(other) = bound(*set) else { continue };
                let mut images = slot.positions.clone();
                images
                    .try_for_each(|image| {
                        slot.check_samplers((contents, image), other, samplers.clone())
                    })
                    .map_err(|error| error.about(&slot.used))?;
            }
        }
        Ok(())
    }
}

fn locate(
    layout: &PipelineLayoutInner,
    stage: ShaderStage,
    used: &ShaderBinding,
) -> Result<Range<usize>> {
    let found = layout.sets.get(used.set as usize).and_then(|set| set.0.find(used.binding));
    let Some((binding, positions)) = found else {
        refuse!("layout-07988", "{stage:?} uses it, but the layout lacks it")
    };
    let stages = binding.stages;
    ensure!(stages.contains(stage), "layout-07988", "{stage:?} uses it, but it is for {stages:?}");
    let (wanted, given) = (used.descriptor_type, binding.descriptor_type);
    let serves = matches!(
        (wanted, given),
        (Type::UNIFORM_BUFFER, Type::UNIFORM_BUFFER_DYNAMIC | Type::INLINE_UNIFORM_BLOCK)
            | (Type::STORAGE_BUFFER, Type::STORAGE_BUFFER_DYNAMIC)
            | (Type::SAMPLER | Type::SAMPLED_IMAGE, Type::COMBINED_IMAGE_SAMPLER)
    );
    ensure!(
        wanted == given || serves,
        "layout-07990",
        "the shader needs {wanted:?}, but the layout has {given:?}"
    );
    if let Some(ShaderImage { format, written_components, .. }) = used.image
        && format != Format::UNDEFINED
    {
        let needed = format.component_bits().len();
        ensure!(
            written_components >= needed,
            "RuntimeSpirv-OpImageWrite-07112",
            "the shader writes {written_components} components, but {format:?} needs {needed}"
        );
    }
    let (count, len) = (used.count.unwrap_or(binding.len()), binding.len());
    ensure!(count <= len, "layout-07991", "the shader has {count} elements, but the layout {len}");
    ensure!(
        !binding.is_inline() || used.min_size <= binding.count.into(),
        "",
        "the shader reads {} bytes, but the inline block has {}",
        used.min_size,
        binding.count
    );
    Ok(positions.start..positions.end.min(positions.start + count as usize))
}

impl Slot {
    /// The descriptor at this position suits the shader, and so do the samplers of the same set that it is used with.
    #[inline(never)]
    fn check(&self, contents: &Contents, position: usize) -> Result<()> {
        match (&contents.written[position], &self.used.image) {
            (Some(Written::Buffer(buffer)), _) => {
                let (needed, size) =
                    (self.used.min_size, buffer.range.bytes.end - buffer.range.bytes.start);
                let name = buffer.owner.as_ref().map_or_else(
                    || "the pushed buffer".to_owned(),
                    |owner| owner.owned.to_string(),
                );
                ensure!(
                    size >= needed,
                    "",
                    "the shader needs {needed} bytes, but the set has {size} of {name}"
                );
                Ok(())
            }
            (Some(Written::Texels(view)), Some(image)) => self.check_texels(image, &view.0.texels),
            (Some(Written::Image(view, _, own)), Some(image)) => {
                self.check_view(image, view)?;
                if own.is_some() && image.sampled && self.samplers.is_empty() {
                    self.check_samplers((contents, position), contents, position..position + 1)?;
                }
                let mut local =
                    self.samplers.iter().filter(|(set, _)| *set == self.used.set as usize);
                local.try_for_each(|(_, samplers)| {
                    self.check_samplers((contents, position), contents, samplers.clone())
                })
            }
            _ => Ok(()),
        }
    }

    fn check_view(&self, image: &ShaderImage, view: &ViewInner) -> Result<()> {
        let is_layered_input = self.used.descriptor_type == Type::INPUT_ATTACHMENT
            && view.view_type == ImageViewType::TYPE_2D_ARRAY;
        ensure!(
            image.view_type == view.view_type || is_layered_input,
            "viewType-07752",
            "the shader needs {:?}, but {} is {:?}",
            image.view_type,
            view.owned,
            view.view_type
        );
        let samples = view.image.info.samples;
        ensure!(
            image.multisampled == (samples != SampleCount::TYPE_1),
            if image.multisampled {
                "RuntimeSpirv-samples-08726"
            } else {
                "RuntimeSpirv-samples-08725"
            },
            "{} has {samples:?} samples, and the shader does not agree",
            view.owned
        );
        ensure!(
            !image.compared || view.texels.can_compare,
            "None-06479",
            "the shader compares depths, which {:?} does not allow",
            view.format
        );
        self.check_texels(image, &view.texels)
    }

    fn check_texels(&self, image: &ShaderImage, texels: &Texels) -> Result<()> {
        let (format, scalar) = (texels.format, image.scalar);
        ensure!(
            texels.numeric.is(scalar.numeric) && texels.is_64_bit == (scalar.bits == 64),
            "format-07753",
            "the shader takes the texels for {scalar}, but they are {format:?}"
        );
        ensure!(
            image.written_components >= texels.components,
            "OpImageWrite-08795",
            "the shader writes {} components, but {format:?} needs {}",
            image.written_components,
            texels.components
        );
        ensure!(
            !image.atomic || texels.has_atomics,
            "None-02691",
            "the shader uses atomics, which the device lacks for {format:?}"
        );
        if [Type::STORAGE_IMAGE, Type::STORAGE_TEXEL_BUFFER].contains(&self.used.descriptor_type) {
            let [can_read, can_write] = texels.without_format;
            let is_able = (can_read || !self.used.reads) && (can_write || !self.used.writes);
            match image.format {
                Format::UNDEFINED => ensure!(
                    is_able,
                    "OpTypeImage-07027",
                    "the shader names no format, which the device needs for {format:?}"
                ),
                named => ensure!(
                    named == format,
                    "",
                    "the shader names {named:?}, but the view is {format:?}"
                ),
            }
        }
        Ok(())
    }

    /// One of an array of samplers suits the image at a position. Which of them samples it is an index, and so is trusted.
    #[inline]
    fn check_samplers(
        &self,
        (images, image): (&Contents, usize),
        contents: &Contents,
        samplers: Range<usize>,
    ) -> Result<()> {
        let Some(used) = &self.used.image else { return Ok(()) };
        let can_filter = |sampler: &Summary| {
            sampler.compares || !sampler.blends || images.summaries[image].can_blend
        };
        // Of several samplers, some may be for comparisons and some not.
        let agrees = |sampler: &Summary| {
            sampler.compares == used.compared || (used.compared && self.samplers.len() > 1)
        };
        let summaries = contents.summaries.get(samplers.clone()).unwrap_or_default();
        if summaries.is_empty()
            || summaries.iter().any(|sampler| can_filter(sampler) && agrees(sampler))
        {
            return Ok(());
        }
        let sampler = contents.written[samplers.start].as_ref().and_then(Written::sampler);
        let (Some(sampler), Some(Written::Image(view, ..))) = (sampler, &images.written[image])
        else {
            return Ok(());
        };
        ensure!(
            can_filter(&summaries[0]),
            "magFilter-04553",
            "{} is LINEAR, which the device lacks for {:?}",
            sampler.owned,
            view.format
        );
        refuse!("", "only one of the shader and {} compares depths", sampler.owned)
    }
}

impl Numeric {
    pub(crate) fn is(self, numeric: NumericType) -> bool {
        matches!(
            (self, numeric),
            (Self::Float, NumericType::Float)
                | (Self::Signed, NumericType::Sint)
                | (Self::Unsigned, NumericType::Uint)
        )
    }
}
