//! What is written to a binding.

use std::ops::RangeBounds;
use std::sync::Arc;

use bytemuck::Pod;

use super::{DescriptorBinding, limits};
use crate::raw;
use crate::safe::check::{self, Bounds};
use crate::safe::command_memory::{RawDescriptor, RawResource};
use crate::safe::context::Context;
use crate::safe::resource::{BufferInner, SamplerInner, StructureInner, ViewInner};
use crate::safe::track::{BufferRange, Holds, KeepAlive};
use crate::safe::{
    AccelerationStructure, Buffer, BufferUsage, BufferView, DescriptorType as Type, Feature,
    ImageAspect, ImageLayout, ImageUsage, ImageView, Result, Sampler,
};

/// A resource for a [`DescriptorSet`](super::DescriptorSet).
///
/// It converts from `&Buffer`, `&BufferView`, `&ImageView`, `&Sampler`,
/// `(&ImageView, &Sampler)` and `&AccelerationStructure`.
#[derive(Debug, Clone, Copy)]
#[must_use]
pub struct Descriptor<'a> {
    pub(super) resource: Resource<'a>,
    layout: Option<ImageLayout>,
}

#[derive(Debug, Clone, Copy)]
pub(super) enum Resource<'a> {
    Buffer(&'a Buffer, Bounds),
    Texels(&'a BufferView),
    Image(&'a ImageView, Option<&'a Sampler>),
    Sampler(&'a Sampler),
    Structure(&'a AccelerationStructure),
    Inline(&'a [u8]),
}

/// A descriptor that was checked against its binding.
pub(crate) enum Written {
    Buffer(WrittenBuffer),
    Texels(BufferView),
    Image(Arc<ViewInner>, ImageLayout, Option<Arc<SamplerInner>>),
    Sampler(Arc<SamplerInner>),
    Structure(Arc<StructureInner>),
    Inline,
}

pub(crate) struct WrittenBuffer {
    pub range: BufferRange,
    handle: raw::VkBuffer,
    /// A buffer that is pushed has none, since its recording marks it.
    pub owner: Option<Arc<BufferInner>>,
}

macro_rules! conversions {
    ($($from:ty => |$one:pat_param| $resource:expr;)*) => {$(
        impl<'a> From<$from> for Descriptor<'a> {
            fn from($one: $from) -> Self {
                Self { resource: $resource, layout: None }
            }
        }
    )*};
}

conversions! {
    &'a AccelerationStructure => |structure| Resource::Structure(structure);
    &'a Buffer => |buffer| Resource::Buffer(buffer, Bounds::ALL);
    &'a BufferView => |view| Resource::Texels(view);
    &'a ImageView => |view| Resource::Image(view, None);
    &'a Sampler => |sampler| Resource::Sampler(sampler);
    (&'a ImageView, &'a Sampler) => |(view, sampler)| Resource::Image(view, Some(sampler));
}

impl<'a> Descriptor<'a> {
    /// Some bytes of a buffer. A dynamic offset moves them.
    pub fn buffer(buffer: &'a Buffer, bytes: impl RangeBounds<u64>) -> Self {
        Self { resource: Resource::Buffer(buffer, Bounds::of(bytes)), layout: None }
    }

    /// All bytes of an inline uniform block.
    pub fn inline<T: Pod>(value: &'a T) -> Self {
        Self { resource: Resource::Inline(bytemuck::bytes_of(value)), layout: None }
    }

    /// An image, with or without a sampler, that shaders read in this layout.
    ///
    /// Otherwise a storage image is in `GENERAL`, a depth or stencil input attachment in
    /// `DEPTH_STENCIL_READ_ONLY_OPTIMAL`, and any other in `SHADER_READ_ONLY_OPTIMAL`.
    pub fn in_layout(image: impl Into<Self>, layout: ImageLayout) -> Self {
        Self { layout: Some(layout), ..image.into() }
    }

    #[inline(always)]
    pub(crate) fn as_buffer(&self) -> Option<&'a Buffer> {
        if let Resource::Buffer(buffer, _) = self.resource { Some(buffer) } else { None }
    }

    /// The result keeps a buffer alive only if `owns` says so, and anything else always.
    #[inline(always)]
    pub(crate) fn checked(
        &self,
        context: &Context,
        to: &DescriptorBinding,
        owns: bool,
    ) -> Result<Written> {
        match self.checked_buffer(context, to, owns) {
            Some(buffer) => Ok(Written::Buffer(buffer)),
            None => self.checked_other(context, to),
        }
    }

    /// As [`checked`](Self::checked), if it is a buffer that suits the binding.
    #[inline(always)]
    pub(super) fn checked_buffer(
        &self,
        context: &Context,
        to: &DescriptorBinding,
        owns: bool,
    ) -> Option<WrittenBuffer> {
        let (Resource::Buffer(buffer, bytes), None) = (self.resource, self.layout) else {
            return None;
        };
        let rules = limits::buffer_rules(context, to.descriptor_type);
        let bytes = bytes.try_within(buffer.size())?;
        let is_valid = takes_buffer(to)
            && buffer.is_usable(context, rules.usage)
            && bytes.start & (rules.alignment - 1) == 0
            && bytes.end - bytes.start <= rules.max_size.into();
        is_valid.then(|| WrittenBuffer {
            range: buffer.range(bytes),
            handle: buffer.1.handle,
            owner: owns.then(|| buffer.0.clone()),
        })
    }

    #[inline(never)]
    pub(super) fn checked_other(
        &self,
        context: &Context,
        to: &DescriptorBinding,
    ) -> Result<Written> {
        let (number, kind) = (to.binding, to.descriptor_type);
        let is_image = matches!(self.resource, Resource::Image(..));
        ensure!(is_image || self.layout.is_none(), "", "only an image has a layout");
        match (self.resource, kind) {
            (Resource::Buffer(buffer, bytes), _) if takes_buffer(to) => {
                let checked = wrong_buffer(context, to, &buffer.0, bytes);
                Err(checked.expect_err("`checked_buffer` makes the same checks"))
            }
            (Resource::Texels(view), Type::UNIFORM_TEXEL_BUFFER | Type::STORAGE_TEXEL_BUFFER) => {
                view.0.owned.belongs_to(context)?;
                let (usage, rule) = match kind {
                    Type::UNIFORM_TEXEL_BUFFER => (
                        BufferUsage::UNIFORM_TEXEL_BUFFER,
                        "VkWriteDescriptorSet-descriptorType-08765",
                    ),
                    _ => (
                        BufferUsage::STORAGE_TEXEL_BUFFER,
                        "VkWriteDescriptorSet-descriptorType-08766",
                    ),
                };
                view.0.buffer.check_usage("the buffer", usage, rule)?;
                Ok(Written::Texels(view.clone()))
            }
            (Resource::Image(view, sampler @ Some(_)), Type::COMBINED_IMAGE_SAMPLER)
            | (
                Resource::Image(view, sampler @ None),
                Type::SAMPLED_IMAGE | Type::STORAGE_IMAGE | Type::INPUT_ATTACHMENT,
            ) => {
                let layout = checked_layout(context, kind, &view.0, self.layout)?;
                let sampler = sampler.map(|one| checked_sampler(context, one)).transpose()?;
                Ok(Written::Image(view.0.clone(), layout, sampler))
            }
            (Resource::Sampler(sampler), Type::SAMPLER) => {
                checked_sampler(context, sampler).map(Written::Sampler)
            }
            (
                Resource::Structure(AccelerationStructure(structure)),
                Type::ACCELERATION_STRUCTURE_KHR,
            ) => {
                structure.owned.belongs_to(context)?;
                let rule =
                    "VkWriteDescriptorSetAccelerationStructureKHR-pAccelerationStructures-03579";
                ensure!(structure.is_top, rule, "{} is not of the top level", structure.owned);
                Ok(Written::Structure(structure.clone()))
            }
            (Resource::Inline(bytes), Type::INLINE_UNIFORM_BLOCK) => {
                let (size, count) = (bytes.len(), to.count);
                ensure!(size == count as usize, "", "it has {count} bytes, but the value {size}");
                Ok(Written::Inline)
            }
            (resource, _) => {
                let given = match resource {
                    Resource::Buffer(..) => "a buffer",
                    Resource::Texels(_) => "a buffer view",
                    Resource::Image(_, None) => "an image view with no sampler",
                    Resource::Image(_, Some(_)) => "an image view with a sampler",
                    Resource::Sampler(_) => "a sampler",
                    Resource::Structure(_) => "an acceleration structure",
                    Resource::Inline(_) => "inline data",
                };
                let rule = "VkWriteDescriptorSet-descriptorType-00319";
                refuse!(rule, "{given} is written, but binding {number} is {kind:?}")
            }
        }
    }
}

#[inline(always)]
fn takes_buffer(binding: &DescriptorBinding) -> bool {
    matches!(
        binding.descriptor_type,
        Type::UNIFORM_BUFFER
            | Type::UNIFORM_BUFFER_DYNAMIC
            | Type::STORAGE_BUFFER
            | Type::STORAGE_BUFFER_DYNAMIC
    )
}

#[cold]
fn wrong_buffer(
    context: &Context,
    to: &DescriptorBinding,
    buffer: &BufferInner,
    bytes: Bounds,
) -> Result<()> {
    let limits::BufferRules { usage, alignment, max_size, rules } =
        limits::buffer_rules(context, to.descriptor_type);
    buffer.owned.belongs_to(context)?;
    buffer.check_usage("the buffer", usage, rules[0])?;
    let bytes = bytes.within("the range", buffer.size, "VkDescriptorBufferInfo-range-00342")?;
    check::aligned("the offset", bytes.start, alignment, rules[1])?;
    let size = bytes.end - bytes.start;
    ensure!(
        size <= max_size.into(),
        rules[2],
        "the range has {size} bytes, but the device binds at most {max_size} as {usage:?}"
    );
    Ok(())
}

fn checked_sampler(context: &Context, sampler: &Sampler) -> Result<Arc<SamplerInner>> {
    sampler.0.owned.belongs_to(context)?;
    if sampler.0.info.compare.is_some() {
        let rule = "VkDescriptorImageInfo-mutableComparisonSamplers-04450";
        context.require_portable(Feature::MUTABLE_COMPARISON_SAMPLERS, "a comparison", rule)?;
    }
    Ok(sampler.0.clone())
}

fn checked_layout(
    context: &Context,
    kind: Type,
    view: &ViewInner,
    asked: Option<ImageLayout>,
) -> Result<ImageLayout> {
    use ImageLayout as Layout;
    view.owned.belongs_to(context)?;
    ensure!(
        view.aspects.0.count_ones() == 1,
        "VkDescriptorImageInfo-imageView-01976",
        "{} shows depth and stencil: give it one aspect",
        view.owned
    );
    let (shader, depth) =
        (Layout::SHADER_READ_ONLY_OPTIMAL, Layout::DEPTH_STENCIL_READ_ONLY_OPTIMAL);
    let (usage, layouts, rule): (_, &[Layout], _) = match kind {
        Type::STORAGE_IMAGE => {
            (ImageUsage::STORAGE, &[Layout::GENERAL], "VkWriteDescriptorSet-descriptorType-00339")
        }
        Type::INPUT_ATTACHMENT => (
            ImageUsage::INPUT_ATTACHMENT,
            &[if view.aspects == ImageAspect::COLOR { shader } else { depth }],
            "VkWriteDescriptorSet-descriptorType-00338",
        ),
        _ => (
            ImageUsage::SAMPLED,
            &[shader, depth, Layout::GENERAL],
            "VkWriteDescriptorSet-descriptorType-00337",
        ),
    };
    view.image.check_usage("the binding", usage, rule)?;
    ensure!(
        usage == ImageUsage::SAMPLED || !view.is_swizzled,
        "VkWriteDescriptorSet-descriptorType-00336",
        "{} is swizzled, which only a sampled image may be",
        view.owned
    );
    let layout = asked.unwrap_or(layouts[0]);
    ensure!(
        layouts.contains(&layout),
        "",
        "the layout is {layout:?}, but must be one of {layouts:?}"
    );
    view.image.check_layout(layout).map(|()| layout)
}

impl Written {
    /// As the driver takes it for an element of its binding. An inline block has no such form.
    #[inline(always)]
    pub fn raw(&self, to: &DescriptorBinding, element: u32) -> Option<RawDescriptor> {
        let sampler = || self.sampler().map(|one| one.owned.handle).unwrap_or_default();
        let resource = match self {
            Self::Buffer(WrittenBuffer { range: BufferRange { bytes, .. }, handle, .. }) => {
                RawResource::Buffer(raw::VkDescriptorBufferInfo {
                    buffer: *handle,
                    offset: bytes.start,
                    range: bytes.end - bytes.start,
                })
            }
            Self::Texels(view) => RawResource::Texels(view.raw()),
            Self::Image(view, layout, _) => RawResource::Image(raw::VkDescriptorImageInfo {
                sampler: sampler(),
                imageView: view.owned.handle,
                imageLayout: *layout,
            }),
            Self::Sampler(_) => RawResource::Image(raw::VkDescriptorImageInfo {
                sampler: sampler(),
                ..Default::default()
            }),
            Self::Structure(structure) => RawResource::Structure(structure.owned.handle),
            Self::Inline => return None,
        };
        Some(RawDescriptor {
            binding: to.binding,
            element,
            descriptor_type: to.descriptor_type,
            resource,
        })
    }

    /// Has a recording keep alive what it shows, unless that is a buffer.
    pub fn keep(&self, keep_alive: &mut KeepAlive, holds: &Holds) {
        match self {
            Self::Texels(view) => keep_alive.keep(holds, view.id().index(), &view.0),
            Self::Image(view, ..) => keep_alive.keep(holds, view.owned.id.index(), view),
            Self::Structure(structure) => {
                keep_alive.keep(holds, structure.owned.id.index(), structure)
            }
            Self::Buffer(_) | Self::Sampler(_) | Self::Inline => {}
        }
        if let Self::Image(_, _, Some(sampler)) | Self::Sampler(sampler) = self {
            keep_alive.keep(holds, sampler.owned.id.index(), sampler);
        }
    }

    pub fn sampler(&self) -> Option<&SamplerInner> {
        match self {
            Self::Image(_, _, Some(sampler)) | Self::Sampler(sampler) => Some(sampler),
            _ => None,
        }
    }
}
