//! What a descriptor set is made of.

use std::ops::Range;
use std::sync::Arc;
use std::{fmt, ptr};

use smallvec::SmallVec;

use super::Written;
use super::contents::Summary;
use super::pool::Pools;
use super::{Contents, Descriptor, limits};
use crate::raw::{
    Chain, VkDescriptorBindingFlags as Flags, VkDescriptorSetLayout, VkDescriptorSetLayoutBinding,
    VkDescriptorSetLayoutBindingFlagsCreateInfo, VkDescriptorSetLayoutCreateFlags,
    VkDescriptorSetLayoutCreateInfo,
};
use crate::safe::command_memory::RawDescriptor;
use crate::safe::context::{Compatibility, CompatibilityId, Context, Owned, Subject};
use crate::safe::error::call;
use crate::safe::lock::{self, Mutex};
use crate::safe::{DescriptorType, Device, Feature, Result, ShaderStage, check, sort};

/// Drivers keep a table that is as long as the highest number.
const MAX_BINDING: u32 = 65535;

/// One binding of a [`DescriptorSetLayout`].
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
#[must_use]
pub struct DescriptorBinding {
    /// Its number in the shader.
    pub binding: u32,
    /// What it holds.
    pub descriptor_type: DescriptorType,
    /// The stages that may use it.
    pub stages: ShaderStage,
    /// The length of its array, or the bytes of an inline uniform block.
    pub count: u32,
}

impl DescriptorBinding {
    /// One descriptor.
    pub const fn new(binding: u32, descriptor_type: DescriptorType, stages: ShaderStage) -> Self {
        Self { binding, descriptor_type, stages, count: 1 }
    }

    /// An array of this length, or an inline uniform block of this many bytes.
    pub const fn count(self, count: u32) -> Self {
        Self { count, ..self }
    }

    pub(crate) fn is_inline(&self) -> bool {
        self.descriptor_type == DescriptorType::INLINE_UNIFORM_BLOCK
    }

    pub(crate) fn is_dynamic(&self) -> bool {
        [DescriptorType::UNIFORM_BUFFER_DYNAMIC, DescriptorType::STORAGE_BUFFER_DYNAMIC]
            .contains(&self.descriptor_type)
    }

    /// How many descriptors are written to it.
    pub(crate) fn len(&self) -> u32 {
        if self.is_inline() { 1 } else { self.count }
    }

    fn check(&self, context: &Context) -> Result<()> {
        let Self { binding, descriptor_type, stages, count } = *self;
        ensure!(binding <= MAX_BINDING, "", "binding {binding} is above {MAX_BINDING}");
        ensure!(count > 0, "", "binding {binding} has a count of 0");
        ensure!(!stages.is_empty(), "", "binding {binding} has no stages");
        check_stages(context, stages, "VkDescriptorSetLayoutBinding-descriptorCount-09465")?;
        if self.is_inline() {
            let rule = "VkDescriptorSetLayoutBinding-descriptorType-04604";
            context.require(Feature::INLINE_UNIFORM_BLOCK, "an inline uniform block", rule)?;
            let rule = "VkDescriptorSetLayoutBinding-descriptorType-02209";
            return check::aligned("the size of an inline uniform block", count.into(), 4, rule);
        }
        if descriptor_type == DescriptorType::ACCELERATION_STRUCTURE_KHR {
            return context.require_structures();
        }
        ensure!(
            (DescriptorType::SAMPLER.0..=DescriptorType::INPUT_ATTACHMENT.0)
                .contains(&descriptor_type.0),
            "",
            "binding {binding} is {descriptor_type:?}, which the safe layer lacks"
        );
        ensure!(
            descriptor_type != DescriptorType::INPUT_ATTACHMENT || stages == ShaderStage::FRAGMENT,
            "VkDescriptorSetLayoutBinding-descriptorType-01510",
            "binding {binding} is an input attachment, which only FRAGMENT has, not {stages:?}"
        );
        Ok(())
    }
}

pub(super) fn check_stages(
    context: &Context,
    stages: ShaderStage,
    rule: &'static str,
) -> Result<()> {
    match stages == ShaderStage::ALL {
        true => Ok(()),
        false => check::known_bits(&context.enabled, "stages", stages, rule),
    }
}

/// The bindings of a descriptor set. It also holds the pools that its sets come from, which grow
/// by themselves. A clone is another handle to the same layout.
///
/// Two layouts with the same bindings can stand in for each other.
#[derive(Clone)]
pub struct DescriptorSetLayout(pub(crate) Arc<SetLayoutInner>);

wrapper!(DescriptorSetLayout, VkDescriptorSetLayout);

/// How descriptors get into the sets of a layout.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub(crate) enum SetKind {
    Written,
    Pushed,
    Table,
}

impl fmt::Display for SetKind {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Self::Written => "sets that are written",
            Self::Pushed => "pushing",
            Self::Table => "a bindless table",
        })
    }
}

pub(crate) struct SetLayoutInner {
    /// Declared first, so that the sets go before their layout does.
    pub(super) pools: Mutex<Pools, { lock::RECYCLING }>,
    pub owned: Owned<VkDescriptorSetLayout>,
    /// Equal for layouts that can stand in for each other.
    pub id: CompatibilityId,
    _compatibility: Compatibility,
    pub kind: SetKind,
    /// Sorted by number.
    pub bindings: Vec<DescriptorBinding>,
    /// Where each binding's descriptors start in a list of all, and where the last ones end. Those
    /// of a table are in no such list.
    starts: Vec<usize>,
    /// The position in that list of each dynamic descriptor, and the alignment of its offset.
    pub dynamic: Vec<(usize, u64)>,
}

impl DescriptorSetLayout {
    /// Calls [`vkCreateDescriptorSetLayout`](crate::raw::DeviceDispatch::vkCreateDescriptorSetLayout).
    ///
    /// # Errors
    ///
    /// A number is used twice, a binding breaks a rule or a limit, or the driver failed.
    pub fn new(device: &Device, bindings: &[DescriptorBinding]) -> Result<Self> {
        call("DescriptorSetLayout::new", || {
            Self::create(device.context(), bindings.to_vec(), SetKind::Written)
        })
    }

    /// A layout that has no sets: its descriptors are
    /// [pushed](crate::safe::CommandBufferRecording::push_descriptor_set). It needs the feature
    /// `pushDescriptor`, or `VK_KHR_push_descriptor`.
    ///
    /// # Errors
    ///
    /// As [`new`](Self::new), there is no binding, or one is dynamic or inline.
    pub fn for_pushing(device: &Device, bindings: &[DescriptorBinding]) -> Result<Self> {
        call("DescriptorSetLayout::for_pushing", || {
            limits::check_pushed(device.context(), bindings)?;
            Self::create(device.context(), bindings.to_vec(), SetKind::Pushed)
        })
    }

    /// What the kind needs of the device and of the bindings was checked.
    pub(super) fn create(
        context: &Arc<Context>,
        mut bindings: Vec<DescriptorBinding>,
        kind: SetKind,
    ) -> Result<Self> {
        sort::by_key(&mut bindings, |one| one.binding);
        if let Some(pair) = bindings.windows(2).find(|pair| pair[0].binding == pair[1].binding) {
            let rule = "VkDescriptorSetLayoutCreateInfo-binding-00279";
            refuse!(rule, "binding {} is listed twice", pair[0].binding);
        }
        bindings.iter().try_for_each(|one| one.check(context))?;
        limits::check(context, &bindings, kind == SetKind::Table)?;

        let raw = |one: &DescriptorBinding| VkDescriptorSetLayoutBinding {
            binding: one.binding,
            descriptorType: one.descriptor_type,
            descriptorCount: one.count,
            stageFlags: one.stages,
            ..Default::default()
        };
        let raw: Vec<_> = bindings.iter().map(raw).collect();
        let flags = vec![
            Flags::UPDATE_AFTER_BIND
                | Flags::UPDATE_UNUSED_WHILE_PENDING
                | Flags::PARTIALLY_BOUND;
            raw.len()
        ];
        let mut flags = VkDescriptorSetLayoutBindingFlagsCreateInfo {
            bindingCount: flags.len() as u32,
            pBindingFlags: flags.as_ptr(),
            ..Default::default()
        };
        let chain = Chain::<VkDescriptorSetLayoutCreateInfo>::new()
            .with_if(kind == SetKind::Table, &mut flags);
        let info = VkDescriptorSetLayoutCreateInfo {
            pNext: chain.head(),
            flags: match kind {
                SetKind::Written => VkDescriptorSetLayoutCreateFlags::empty(),
                SetKind::Pushed => VkDescriptorSetLayoutCreateFlags::PUSH_DESCRIPTOR,
                SetKind::Table => VkDescriptorSetLayoutCreateFlags::UPDATE_AFTER_BIND_POOL,
            },
            bindingCount: raw.len() as u32,
            pBindings: raw.as_ptr(),
            ..Default::default()
        };
        // SAFETY: `info` was checked.
        unsafe { limits::check_support(context, &info) }?;
        // SAFETY: each binding, and all together, were checked.
        let owned = unsafe {
            Owned::create(context, "vkCreateDescriptorSetLayout", |table, device, layout| {
                table.vkCreateDescriptorSetLayout(device, &info, ptr::null(), layout)
            })
        }?;
        let (mut starts, mut dynamic) = (vec![0], Vec::new());
        for one in &bindings {
            let start = starts[starts.len() - 1];
            starts.push(if kind == SetKind::Table { 0 } else { start + one.len() as usize });
            if one.is_dynamic() {
                let alignment = limits::buffer_rules(context, one.descriptor_type).alignment;
                dynamic.extend((start..start + one.len() as usize).map(|at| (at, alignment)));
            }
        }
        let described: Vec<_> = bindings
            .iter()
            .map(|one| (one.binding, one.descriptor_type, one.stages, one.count))
            .collect();
        let compatibility = context.compatibilities.of(Subject::SetLayout, &(kind, described));
        let pools = Mutex::default();
        Ok(Self(Arc::new(SetLayoutInner {
            pools,
            owned,
            id: compatibility.id(),
            _compatibility: compatibility,
            kind,
            bindings,
            starts,
            dynamic,
        })))
    }

    /// Its bindings, sorted by number.
    pub fn bindings(&self) -> &[DescriptorBinding] {
        &self.0.bindings
    }
}

impl SetLayoutInner {
    pub fn len(&self) -> usize {
        self.starts[self.bindings.len()]
    }

    /// The binding and the element of each descriptor, in the order of their positions.
    pub(super) fn elements(&self) -> impl Iterator<Item = (&DescriptorBinding, u32)> {
        self.bindings
            .iter()
            .flat_map(|binding| (0..binding.len()).map(move |element| (binding, element)))
    }

    /// Checks as many descriptors as it has, and adds each to both lists, which are empty. `owns` is as
    /// [`Descriptor::checked`] takes it.
    #[inline]
    pub fn check_all(
        &self,
        descriptors: &[Descriptor<'_>],
        owns: bool,
        contents: &mut Contents,
        raw: &mut SmallVec<[RawDescriptor; 8]>,
    ) -> Result<()> {
        let (context, mut position) = (&*self.owned.context, 0);
        contents.resize(descriptors.len());
        let (summaries, places) = (&mut contents.summaries[..], &mut contents.written[..]);
        for binding in &self.bindings {
            for element in 0..binding.len() {
                let (descriptor, place) = (&descriptors[position], &mut places[position]);
                *place = None;
                // A buffer is written where it stays, since a copy from the stack would stall.
                let written = match descriptor.checked_buffer(context, binding, owns) {
                    Some(buffer) => place.insert(Written::Buffer(buffer)),
                    None => place.insert(
                        descriptor
                            .checked_other(context, binding)
                            .map_err(|error| error.about(self.describe(position)))?,
                    ),
                };
                summaries[position] = Summary::of(written);
                if let Some(one) = written.raw(binding, element) {
                    raw.push(one);
                }
                position += 1;
            }
        }
        Ok(())
    }

    /// There is a descriptor for each element of each binding.
    #[inline]
    pub fn check_count(&self, given: usize) -> Result<()> {
        let wanted = self.len();
        ensure!(given >= wanted, "", "nothing is given for {}", self.describe(given));
        ensure!(given == wanted, "", "{given} descriptors are given, but the layout has {wanted}");
        Ok(())
    }

    /// A binding, and the positions of its descriptors.
    pub fn find(&self, binding: u32) -> Option<(&DescriptorBinding, Range<usize>)> {
        let at = self.bindings.binary_search_by_key(&binding, |one| one.binding).ok()?;
        Some((&self.bindings[at], self.starts[at]..self.starts[at + 1]))
    }

    /// The binding and the element at a position.
    pub fn describe(&self, position: usize) -> String {
        let at = self.starts.partition_point(|&start| start <= position) - 1;
        match (self.bindings[at].binding, self.bindings[at].len()) {
            (binding, 1) => format!("binding {binding}"),
            (binding, _) => format!("element {} of binding {binding}", position - self.starts[at]),
        }
    }
}
