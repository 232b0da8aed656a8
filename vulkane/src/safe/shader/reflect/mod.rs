//! From the declarations of a module to the interface of each entry point.

#![forbid(unsafe_code)]

mod bindings;
mod varyings;

use std::collections::{BTreeSet, HashMap};
use std::fmt;
use std::ops::Range;
use std::sync::Arc;

use super::spirv::codes::{builtin, decoration, mode, op, storage};
use super::spirv::{self, Entry, Module, Type, Types, Usage, Uses, Variable};
use super::{EntryPoint, SpecializationConstant};
use crate::raw;
use crate::safe::error::call;
use crate::safe::types::{MESH_STAGE, TASK_STAGE};
use crate::safe::{Result, ShaderStage, sort};

/// The rule for a module that is well formed, but not as Vulkan wants it.
const ENVIRONMENT: &str = "VkShaderModuleCreateInfo-pCode-08737";

/// What a SPIR-V module declares, read without a device.
///
/// ```
/// use vulkane::safe::*;
///
/// let spirv = naga::compile_wgsl(
///     "@group(0) @binding(3) var<storage, read_write> counts: array<u32>;
///      @compute @workgroup_size(64) fn clear() { counts[0] = 0; }",
/// )?;
/// let reflection = Reflection::from_spirv(&spirv)?;
/// let clear = &reflection.entry_points()[0];
/// assert_eq!(clear.workgroup_size, Some([64, 1, 1]));
/// let counts = &clear.bindings[0];
/// assert_eq!((counts.binding, counts.reads, counts.writes), (3, false, true));
/// # Ok::<(), Error>(())
/// ```
#[derive(Clone)]
pub struct Reflection(Arc<Inner>);

struct Inner {
    module: Module,
    /// By function.
    usage: HashMap<u32, Usage>,
    entry_points: Vec<EntryPoint>,
    constants: Vec<SpecializationConstant>,
}

impl Reflection {
    /// Reads a module. Instructions that are newer than the reader are passed over, and are taken
    /// to read and write whatever they name.
    ///
    /// # Errors
    ///
    /// The words are not a module, or a variable lacks its binding or its location.
    pub fn from_spirv(spirv: &[u32]) -> Result<Self> {
        call("Reflection::from_spirv", || Self::read(spirv))
    }

    /// As [`from_spirv`](Self::from_spirv), for the contents of a file in either byte order.
    ///
    /// # Errors
    ///
    /// As for [`from_spirv`](Self::from_spirv).
    pub fn from_bytes(spirv: &[u8]) -> Result<Self> {
        call("Reflection::from_bytes", || Self::read(&spirv::words_of(spirv)?))
    }

    pub(super) fn read(spirv: &[u32]) -> Result<Self> {
        let module = Module::new(spirv)?;
        let types = Types::new(&module, &[])?;
        let usage = Usage::of_functions(&types)?;
        let entry_points = module.entries.iter().map(|entry| reflect(&types, &usage, entry));
        let entry_points = entry_points.collect::<Result<_>>()?;
        let constants = specialization_constants(&types);
        Ok(Self(Arc::new(Inner { module, usage, entry_points, constants })))
    }

    /// In the module's order, with every specialization constant at its default.
    pub fn entry_points(&self) -> &[EntryPoint] {
        &self.0.entry_points
    }

    /// Sorted by ID.
    pub fn specialization_constants(&self) -> &[SpecializationConstant] {
        &self.0.constants
    }

    /// The names of the capabilities that the module declares, such as `Float16`.
    pub fn capabilities(&self) -> impl Iterator<Item = String> {
        self.0.module.capabilities.iter().map(|&number| {
            spirv::capability_names(number).next().map_or_else(|| number.to_string(), Into::into)
        })
    }

    /// The extensions that the module declares, such as `SPV_KHR_multiview`.
    pub fn extensions(&self) -> &[String] {
        &self.0.module.extensions
    }

    /// The major and the minor version of SPIR-V.
    pub fn version(&self) -> (u32, u32) {
        (1, self.0.module.minor_version())
    }

    /// An entry point as it is with these values, each given as an ID and the bits of the value.
    /// As in Vulkan, an ID that the module lacks has no effect.
    ///
    /// # Errors
    ///
    /// There is no entry point of that index, or the values leave an array or the workgroup empty.
    pub fn specialize(&self, entry_index: usize, values: &[(u32, u64)]) -> Result<EntryPoint> {
        call("Reflection::specialize", || {
            let rule = "VkPipelineShaderStageCreateInfo-pSpecializationInfo-06849";
            let module = &self.0.module;
            let Some(entry) = module.entries.get(entry_index) else {
                refuse!("", "there is no entry point {entry_index} among {}", module.entries.len())
            };
            let types = Types::new(module, values)?;
            if let Some((id, length)) = types.bad_array {
                let name = module.name(id).unwrap_or("an expression of specialization constants");
                refuse!(rule, "{name} is {length}, which cannot be the length of an array");
            }
            let entry = reflect(&types, &self.0.usage, entry)?;
            if let Some(size) = entry.workgroup_size.filter(|size| size.contains(&0)) {
                refuse!(rule, "the workgroup of {:?} has the size {size:?}", entry.name);
            }
            Ok(entry)
        })
    }

    /// Whether the module declares the capability `PhysicalStorageBufferAddresses`.
    pub(crate) fn has_device_addresses(&self) -> bool {
        let mut names =
            self.0.module.capabilities.iter().flat_map(|&number| spirv::capability_names(number));
        names.any(|name| name == "PhysicalStorageBufferAddresses")
    }

    pub(super) fn module(&self) -> &Module {
        &self.0.module
    }
}

impl fmt::Debug for Reflection {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Reflection")
            .field("entry_points", &self.0.entry_points)
            .field("specialization_constants", &self.0.constants)
            .finish_non_exhaustive()
    }
}

fn specialization_constants(types: &Types<'_>) -> Vec<SpecializationConstant> {
    let module = types.module;
    let constants = module.declarations().filter_map(|it| {
        let (op::SPEC_CONSTANT_TRUE..=op::SPEC_CONSTANT, Type::Vector(scalar, 1)) =
            (it.opcode, types.get(it.word(0)))
        else {
            return None;
        };
        Some(SpecializationConstant {
            id: module.decoration(it.word(1), decoration::SPEC_ID)?,
            name: module.name(it.word(1)).unwrap_or_default().to_owned(),
            scalar,
            default: *types.constant(it.word(1))?.first()?,
        })
    });
    // `local_size_x_id` declares a second constant, without a name, under the ID of the first.
    let mut constants: Vec<_> = constants.collect();
    sort::by_key(&mut constants, |each| (each.id, each.scalar.bits, each.name.is_empty()));
    constants.dedup_by_key(|each| (each.id, each.scalar.bits));
    constants
}

/// An entry point, and the variables that it uses.
struct Scope<'a> {
    module: &'a Module,
    types: &'a Types<'a>,
    usage: &'a Usage,
    stage: ShaderStage,
    variables: Vec<Variable>,
}

fn reflect(types: &Types<'_>, usage: &HashMap<u32, Usage>, entry: &Entry) -> Result<EntryPoint> {
    let (module, usage) = (types.module, &usage[&entry.function]);
    // To Vulkan, a variable that the entry point lists is used, whatever the code does.
    let ids: BTreeSet<_> = usage.variables().chain(entry.interface.iter().copied()).collect();
    let variables = ids.iter().filter_map(|id| module.variables.get(id).copied()).collect();
    let scope = Scope { module, types, usage, stage: stage(entry.model), variables };
    let modes = scope.modes(entry);
    Ok(EntryPoint {
        name: entry.name.clone(),
        stage: scope.stage,
        bindings: scope.bindings()?,
        push_constants: scope.push_constants()?,
        workgroup_size: scope.workgroup_size(entry, &modes)?,
        workgroup_memory: scope.workgroup_memory(),
        task_payload: scope.largest(storage::TASK_PAYLOAD, Types::natural_size),
        shader_record: scope.largest(storage::SHADER_RECORD, Types::size),
        hit_attributes: scope.largest(storage::HIT_ATTRIBUTE, Types::natural_size),
        is_vendor_mesh: matches!(entry.model, 5267 | 5268),
        builtins_declared: scope.builtins_declared(),
        inputs: scope.varyings(storage::INPUT)?,
        outputs: scope.varyings(storage::OUTPUT)?,
        builtins_read: scope.builtins(storage::INPUT),
        builtins_written: scope.builtins(storage::OUTPUT),
        push_members: scope.push_members(),
        builtin_arrays: scope.builtin_arrays(),
        modes,
    })
}

fn stage(execution_model: u32) -> ShaderStage {
    match execution_model {
        0 => ShaderStage::VERTEX,
        1 => ShaderStage::TESSELLATION_CONTROL,
        2 => ShaderStage::TESSELLATION_EVALUATION,
        3 => ShaderStage::GEOMETRY,
        4 => ShaderStage::FRAGMENT,
        5 => ShaderStage::COMPUTE,
        5267 | 5364 => TASK_STAGE,
        5268 | 5365 => MESH_STAGE,
        5313 => raw::VK_SHADER_STAGE_RAYGEN_BIT_KHR,
        5314 => raw::VK_SHADER_STAGE_INTERSECTION_BIT_KHR,
        5315 => raw::VK_SHADER_STAGE_ANY_HIT_BIT_KHR,
        5316 => raw::VK_SHADER_STAGE_CLOSEST_HIT_BIT_KHR,
        5317 => raw::VK_SHADER_STAGE_MISS_BIT_KHR,
        5318 => raw::VK_SHADER_STAGE_CALLABLE_BIT_KHR,
        _ => ShaderStage::default(),
    }
}

impl<'a> Scope<'a> {
    fn in_class(&self, class: u32) -> impl Iterator<Item = &Variable> {
        self.variables.iter().filter(move |variable| variable.class == class)
    }

    /// The variable's own name, or else that of its block.
    fn name(&self, variable: &Variable) -> &str {
        let block = self.types.innermost(variable.holds);
        self.module.name(variable.id).or(self.module.name(block)).unwrap_or_default()
    }

    fn modes(&self, entry: &Entry) -> Vec<(u32, Vec<u32>)> {
        let constant = |&id: &u32| self.types.constant(id)?.first().map(|&value| narrow(value));
        let modes = self.module.modes(entry).map(|it| match it.opcode {
            op::EXECUTION_MODE_ID => (it.word(1), it.from(2).iter().filter_map(constant).collect()),
            _ => (it.word(1), it.from(2).to_vec()),
        });
        modes.collect()
    }

    fn push_constants(&self) -> Result<Option<Range<u32>>> {
        let mut all: Option<Range<u32>> = None;
        for block in self.in_class(storage::PUSH_CONSTANT).map(|variable| variable.holds) {
            let offset = |member| self.module.member_decoration(block, member, decoration::OFFSET);
            let start = self.types.members(block).filter_map(|member| offset(member.0)).min();
            let size = self.types.size(block);
            let Ok(end) = u32::try_from(size) else {
                refuse!(ENVIRONMENT, "the push constants take {size} bytes")
            };
            let own = start.unwrap_or(0)..end;
            if !own.is_empty() {
                let so_far = all.unwrap_or(own.clone());
                all = Some(so_far.start.min(own.start)..so_far.end.max(own.end));
            }
        }
        Ok(all)
    }

    /// Of an array, a matrix or a struct, whose padding is not known here, the first word counts.
    fn push_members(&self) -> Vec<Range<u32>> {
        let mut ranges = Vec::new();
        for variable in self.in_class(storage::PUSH_CONSTANT) {
            let offset =
                |block, member| self.module.member_decoration(block, member, decoration::OFFSET);
            let (mut block, mut base) = (variable.holds, 0u32);
            for inner in self.types.wrappers(block).skip(1) {
                (block, base) = (inner, base.saturating_add(offset(block, 0).unwrap_or(0)));
            }
            for (member, of) in self.types.members(block) {
                let start = offset(block, member).map(|start| start.saturating_add(base));
                let size = match self.types.get(of) {
                    Type::Vector(..) => narrow(self.types.size(of)),
                    _ => 1,
                };
                let start =
                    start.filter(|_| self.usage.of_member(variable.id, member).has(Uses::READ));
                ranges.extend(start.map(|start| start..start.saturating_add(size)));
            }
        }
        ranges
    }

    fn workgroup_size(&self, entry: &Entry, modes: &[(u32, Vec<u32>)]) -> Result<Option<[u32; 3]>> {
        let task_or_mesh = TASK_STAGE | MESH_STAGE;
        if !self.stage.intersects(ShaderStage::COMPUTE | task_or_mesh) {
            return Ok(None);
        }
        // A constant that is the built-in overrules every execution mode.
        let constant = self.module.declarations().find_map(|it| {
            let is_size = it.from(1) == [decoration::BUILT_IN, builtin::WORKGROUP_SIZE];
            self.types.constant(it.word(0)).filter(|_| it.opcode == op::DECORATE && is_size)
        });
        let constant = constant.map(|size| size.iter().copied().map(narrow).collect());
        let mode = modes.iter().find(|of| matches!(of.0, mode::LOCAL_SIZE | mode::LOCAL_SIZE_ID));
        match constant.or(mode.map(|mode| mode.1.clone())).as_deref() {
            Some(&[x, y, z]) => Ok(Some([x, y, z])),
            _ => refuse!(ENVIRONMENT, "the entry point {:?} has no workgroup size", entry.name),
        }
    }

    fn largest(&self, class: u32, size: fn(&Types<'a>, u32) -> u64) -> u64 {
        self.in_class(class).map(|variable| size(self.types, variable.holds)).max().unwrap_or(0)
    }

    fn workgroup_memory(&self) -> u64 {
        self.in_class(storage::WORKGROUP).fold(0, |total: u64, variable| {
            // Blocks lie over one another.
            match self.module.decoration(variable.holds, decoration::BLOCK) {
                Some(_) => total.max(self.types.size(variable.holds)),
                None => total.saturating_add(self.types.natural_size(variable.holds)),
            }
        })
    }
}

fn narrow(value: u64) -> u32 {
    u32::try_from(value).unwrap_or(u32::MAX)
}
