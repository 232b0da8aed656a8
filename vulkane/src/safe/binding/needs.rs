//! What a pipeline's shaders need of a layout, and of the sets that are bound.

use std::fmt;
use std::ops::Range;

use super::{PipelineLayoutInner, SetInner, Written};
use crate::safe::context::{Definition, ShaderUse, Uses};
use crate::safe::resource::{Numeric, SamplerInner, Texels, ViewInner};
use crate::safe::{
    DescriptorType as Type, EntryPoint, Filter, Format, ImageViewType, MipmapMode, NumericType,
    Result, SampleCount, ShaderBinding, ShaderImage, ShaderStage,
};

/// A binding that a shader uses.
#[derive(Debug)]
pub(crate) struct Slot {
    pub used: ShaderBinding,
    pub uses: Uses,
    /// Among the descriptors of its set.
    pub positions: Range<usize>,
    /// The set and the positions of each separate sampler that it is sampled with.
    pub samplers: Vec<(usize, Range<usize>)>,
}

/// What a pipeline needs of one set.
#[derive(Debug, Default)]
pub(crate) struct SetNeeds {
    /// A set that has met these needs meets all with the same definition, and has their layout.
    pub definition: Definition,
    pub slots: Vec<Slot>,
    /// Or acceleration structures, which commands change as they do layouts.
    pub has_images: bool,
    /// It shares an image and a sampler with another set, so it cannot be checked alone.
    pub is_entangled: bool,
    /// A slot has a use that is not only a read.
    pub writes: bool,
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
                needs[own].has_images |= used.image.is_some()
                    || used.descriptor_type == Type::ACCELERATION_STRUCTURE_KHR;
                let uses = uses_of(entry.stage, used);
                needs[own].writes |= !uses.writes().is_empty();
                needs[own].slots.push(Slot { used: used.clone(), uses, positions, samplers });
            }
        }
        for (set, (own_layout, _)) in needs.iter_mut().zip(&layout.definitions) {
            set.definition =
                layout.owned.context.define(&(own_layout, set.is_entangled, &set.slots));
        }
        Ok(needs)
    }
}

/// Asking for a size counts as a read.
fn uses_of(stage: ShaderStage, used: &ShaderBinding) -> Uses {
    let how = match used.descriptor_type {
        Type::SAMPLER => return Uses::NONE,
        Type::UNIFORM_BUFFER => ShaderUse::Uniform,
        Type::ACCELERATION_STRUCTURE_KHR => ShaderUse::Traced,
        _ if used.writes => ShaderUse::Storage,
        Type::STORAGE_BUFFER | Type::STORAGE_IMAGE | Type::STORAGE_TEXEL_BUFFER => {
            ShaderUse::ReadOnlyStorage
        }
        _ => ShaderUse::Sampled,
    };
    Uses::shader(stage, how)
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
    /// Its descriptors suit the shader. `bound` gives the set that is bound to a number.
    pub fn check<'a>(
        &self,
        set: &SetInner,
        bound: impl Fn(usize) -> Option<&'a SetInner>,
    ) -> Result<()> {
        let used = &self.used;
        for written in set.descriptors[self.positions.clone()].iter().flatten() {
            match (written, &used.image) {
                (Written::Buffer(buffer, bytes), _) => ensure!(
                    bytes.end - bytes.start >= used.min_size,
                    "",
                    "the shader needs {} bytes, but the set has {} of {}",
                    used.min_size,
                    bytes.end - bytes.start,
                    buffer.owned
                ),
                (Written::Texels(view), Some(image)) => self.check_texels(image, &view.0.texels)?,
                (Written::Image(view, _, own), Some(image)) => {
                    self.check_view(image, view)?;
                    let own = own.as_deref().filter(|_| image.sampled && self.samplers.is_empty());
                    let others = self.samplers.iter().filter_map(|(set, positions)| {
                        bound(*set)?.descriptors.get(positions.clone())
                    });
                    own.map_or(Ok(()), |one| self.check_sampler(image, view, one))?;
                    // Which element of an array samples it is an index, and so is trusted.
                    for array in others {
                        let mut checks = array
                            .iter()
                            .flatten()
                            .filter_map(Written::sampler)
                            .map(|one| self.check_sampler(image, view, one));
                        if let Some(Err(first)) = checks.next()
                            && !checks.any(|check| check.is_ok())
                        {
                            return Err(first);
                        }
                    }
                }
                _ => {}
            }
        }
        Ok(())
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

    fn check_sampler(
        &self,
        image: &ShaderImage,
        view: &ViewInner,
        sampler: &SamplerInner,
    ) -> Result<()> {
        let (info, compares) = (&sampler.info, sampler.info.compare.is_some());
        let blends =
            info.filters.contains(&Filter::LINEAR) || info.mipmap_mode == MipmapMode::LINEAR;
        ensure!(
            compares || !blends || view.texels.can_blend,
            "magFilter-04553",
            "{} is LINEAR, which the device lacks for {:?}",
            sampler.owned,
            view.format
        );
        // Of several samplers, some may be for comparisons and some not.
        ensure!(
            compares == image.compared || (image.compared && self.samplers.len() > 1),
            "",
            "only one of the shader and {} compares depths",
            sampler.owned
        );
        Ok(())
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
