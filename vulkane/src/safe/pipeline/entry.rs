//! An entry point of a module, with its specialization constants.

use std::ffi::CString;
use std::sync::Arc;

use crate::raw::{
    VkPipelineShaderStageCreateInfo, VkShaderModule, VkSpecializationInfo, VkSpecializationMapEntry,
};
use crate::safe::context::{Context, Owned};
use crate::safe::error::call;
use crate::safe::{
    EntryPoint, NumericType, PipelineLayout, Result, ScalarType, ShaderModule, ShaderStage, check,
};

/// The value of a specialization constant. It converts from `bool` and from every number.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct SpecializationValue {
    scalar: ScalarType,
    bits: u64,
}

macro_rules! conversions {
    ($($(#[$cfg:meta])* $from:ty: $numeric:ident $bits:literal |$value:ident| $unsigned:expr;)*) => {$(
        $(#[$cfg])*
        impl From<$from> for SpecializationValue {
            fn from($value: $from) -> Self {
                let scalar = ScalarType { numeric: NumericType::$numeric, bits: $bits };
                Self { scalar, bits: $unsigned.into() }
            }
        }
    )*};
}

conversions! {
    bool: Bool 32 |value| value;
    u8: Uint 8 |value| value;
    u16: Uint 16 |value| value;
    u32: Uint 32 |value| value;
    u64: Uint 64 |value| value;
    i8: Sint 8 |value| value.cast_unsigned();
    i16: Sint 16 |value| value.cast_unsigned();
    i32: Sint 32 |value| value.cast_unsigned();
    i64: Sint 64 |value| value.cast_unsigned();
    #[cfg(feature = "half")]
    half::f16: Float 16 |value| value.to_bits();
    f32: Float 32 |value| value.to_bits();
    f64: Float 64 |value| value.to_bits();
}

#[derive(Debug, Clone, Copy)]
enum Key<'a> {
    Id(u32),
    Name(&'a str),
}

/// What a stage of a pipeline runs. A `&ShaderModule` converts into its only entry point for that
/// stage, and [`ShaderModule::entry`] names one.
#[derive(Debug, Clone)]
#[must_use]
pub struct ShaderEntry<'a> {
    pub(super) module: &'a ShaderModule,
    name: Option<&'a str>,
    constants: Vec<(Key<'a>, SpecializationValue)>,
}

impl ShaderModule {
    /// The entry point of this name.
    pub fn entry<'a>(&'a self, name: &'a str) -> ShaderEntry<'a> {
        ShaderEntry { name: Some(name), ..self.into() }
    }
}

impl<'a> From<&'a ShaderModule> for ShaderEntry<'a> {
    fn from(module: &'a ShaderModule) -> Self {
        Self { module, name: None, constants: Vec::new() }
    }
}

impl<'a> ShaderEntry<'a> {
    /// Sets the specialization constant of this ID. The value must have the constant's type.
    pub fn constant(mut self, id: u32, value: impl Into<SpecializationValue>) -> Self {
        self.constants.push((Key::Id(id), value.into()));
        self
    }

    /// As [`constant`](Self::constant), by the name in the source.
    pub fn named_constant(mut self, name: &'a str, value: impl Into<SpecializationValue>) -> Self {
        self.constants.push((Key::Name(name), value.into()));
        self
    }

    /// The positions of the module's entry points that it may stand for.
    fn candidates(&self, stages: ShaderStage) -> Result<Vec<usize>> {
        let all = self.module.reflection().entry_points();
        let fits = |one: &EntryPoint| {
            stages.intersects(one.stage) && self.name.is_none_or(|name| name == one.name)
        };
        let found: Vec<usize> = (0..all.len()).filter(|&at| fits(&all[at])).collect();
        ensure!(
            !found.is_empty(),
            "VkPipelineShaderStageCreateInfo-pName-00707",
            "{} has no entry point {:?} for {stages:?}, only {:?}",
            self.module.0.owned,
            self.name.unwrap_or("of any name"),
            all.iter().map(|one| (&one.name, one.stage)).collect::<Vec<_>>()
        );
        Ok(found)
    }

    /// Each ID once, with the last value that it was given.
    fn values(&self) -> Result<Vec<(u32, SpecializationValue)>> {
        let all = self.module.reflection().specialization_constants();
        let mut values: Vec<(u32, SpecializationValue)> = Vec::new();
        for &(key, value) in &self.constants {
            let Some(declared) = all.iter().find(|one| match key {
                Key::Id(id) => one.id == id,
                Key::Name(name) => one.name == name,
            }) else {
                let known: Vec<_> = all.iter().map(|one| (one.id, &one.name)).collect();
                refuse!("", "the module has no specialization constant {key:?}, only {known:?}")
            };
            ensure!(
                declared.scalar == value.scalar,
                "VkSpecializationMapEntry-constantID-00776",
                "the specialization constant {key:?} is {}, but the value is {}",
                declared.scalar,
                value.scalar
            );
            values.retain(|earlier| earlier.0 != declared.id);
            values.push((declared.id, value));
        }
        Ok(values)
    }

    fn specialize(
        &self,
        position: usize,
        values: &[(u32, SpecializationValue)],
    ) -> Result<EntryPoint> {
        let bits: Vec<_> = values.iter().map(|(id, value)| (*id, value.bits)).collect();
        self.module.reflection().specialize(position, &bits)
    }

    pub(super) fn resolve(&self, context: &Context, stage: ShaderStage) -> Result<Stage<'a>> {
        self.module.0.owned.belongs_to(context)?;
        let (found, values) = (self.candidates(stage)?, self.values()?);
        ensure!(
            found.len() == 1,
            "",
            "{} has {} entry points for {stage:?}: name one with ShaderModule::entry",
            self.module.0.owned,
            found.len()
        );
        let entry = self.specialize(found[0], &values)?;
        let (mut map, mut data) = (Vec::new(), Vec::new());
        for (id, SpecializationValue { scalar, bits }) in values {
            let size = scalar.bits as usize / 8;
            map.push(VkSpecializationMapEntry { constantID: id, offset: data.len() as u32, size });
            let skipped = if cfg!(target_endian = "big") { 8 - size } else { 0 };
            data.extend_from_slice(&bits.to_ne_bytes()[skipped..][..size]);
            data.resize(data.len().next_multiple_of(8), 0);
        }
        let specialization = VkSpecializationInfo {
            mapEntryCount: map.len() as u32,
            pMapEntries: map.as_ptr(),
            dataSize: data.len(),
            pData: data.as_ptr().cast(),
        };
        let name = check::c_string("the entry point", &entry.name)?;
        let alone = self.module.for_entry_alone(found[0])?;
        Ok(Stage { module: self.module, alone, entry, name, specialization, _lists: (map, data) })
    }
}

/// An entry that was found and specialized.
pub(super) struct Stage<'a> {
    module: &'a ShaderModule,
    /// What the driver gets in its place.
    alone: Option<Owned<VkShaderModule>>,
    pub entry: EntryPoint,
    name: CString,
    specialization: VkSpecializationInfo,
    /// What `specialization` points at.
    _lists: (Vec<VkSpecializationMapEntry>, Vec<u8>),
}

impl Stage<'_> {
    /// Whether it can reach buffers that no descriptor shows. Any shader that traces rays counts.
    pub fn can_use_addresses(&self) -> bool {
        crate::safe::types::RAY_STAGES.intersects(self.entry.stage)
            || self.module.reflection().has_device_addresses()
    }

    /// The result points into `self`.
    pub fn raw(&self) -> VkPipelineShaderStageCreateInfo {
        let mut info = VkPipelineShaderStageCreateInfo {
            stage: self.entry.stage,
            module: self.alone.as_ref().map_or(self.module.raw(), |alone| alone.handle),
            pName: self.name.as_ptr(),
            ..Default::default()
        };
        if self.specialization.mapEntryCount > 0 {
            info.pSpecializationInfo = &self.specialization;
        }
        info
    }
}

impl PipelineLayout {
    /// The smallest layout that serves all these shaders, for pipelines that share their sets. A
    /// bare module stands for all its entry points. No buffer gets a dynamic offset.
    ///
    /// # Errors
    ///
    /// There is no shader, two disagree on a binding, an array has no length, or as
    /// [`new`](Self::new).
    pub fn from_shaders<'a, E: Into<ShaderEntry<'a>>>(
        shaders: impl IntoIterator<Item = E>,
    ) -> Result<Self> {
        let shaders: Vec<ShaderEntry<'a>> = shaders.into_iter().map(Into::into).collect();
        call("PipelineLayout::from_shaders", || {
            let Some(first) = shaders.first() else { refuse!("", "there is no shader") };
            let context: &Arc<Context> = first.module.context();
            let mut entries = Vec::new();
            for shader in &shaders {
                shader.module.0.owned.belongs_to(context)?;
                for position in shader.candidates(ShaderStage::ALL)? {
                    entries.push(shader.specialize(position, &shader.values()?)?);
                }
            }
            Self::derive(context, &entries.iter().collect::<Vec<_>>(), &[])
        })
    }
}
