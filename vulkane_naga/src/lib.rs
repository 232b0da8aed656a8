//! How Vulkane compiles with naga. `vulkane::safe::naga` and `include_shader!` both call this, so
//! they write the same SPIR-V. It is no API of its own: use it through `vulkane`.

#![forbid(unsafe_code)]

mod depth;
mod indexing;
mod layout;
mod order;
mod overrides;
mod tokens;
mod words;

use std::error::Error;

pub use depth::{on_own_stack, spirv_depth};
pub use naga;
use naga::back::{pipeline_constants, spv};
use naga::front::{glsl, wgsl};
use naga::proc::{BoundsCheckPolicies, BoundsCheckPolicy};
use naga::valid::{Capabilities, ModuleInfo, ValidationFlags, Validator};
use naga::{Module, ShaderStage, Span};
pub use overrides::{override_ids, write_specializable};
pub use tokens::wgsl_constant_names;

/// Something that is wrong with a shader.
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct Fault {
    /// What it is.
    pub message: String,
    /// Its byte in the source, if it has one.
    pub offset: Option<usize>,
}

/// An error has at least one fault.
pub type Result<T> = std::result::Result<T, Vec<Fault>>;

/// An error of one fault.
pub fn fault(message: impl Into<String>, span: Span) -> Vec<Fault> {
    vec![Fault { message: message.into(), offset: span.to_range().map(|range| range.start) }]
}

/// An error of naga's, with all its causes.
pub fn fault_from(error: &dyn Error, span: Span) -> Vec<Fault> {
    let chain = std::iter::successors(Some(error), |&error| error.source());
    fault(chain.map(ToString::to_string).collect::<Vec<_>>().join(": "), span)
}

/// What source is written in.
#[derive(Debug, Clone, Copy)]
#[non_exhaustive]
pub enum Language<'a> {
    /// WGSL.
    Wgsl,
    /// GLSL for this stage, with these macros.
    Glsl(ShaderStage, &'a [(String, String)]),
}

/// Parses source and hands its module to `then`, on a stack that is deep enough for both.
pub fn parse<T: Send>(
    source: &str,
    language: Language<'_>,
    then: impl Fn(&Module) -> Result<T> + Sync,
) -> Result<T> {
    // What recurses from one declaration or macro to the next has fewer levels than this.
    let marks = source.bytes().filter(u8::is_ascii_punctuation).count();
    let deepest = match language {
        Language::Wgsl => depth::measure(tokens::wgsl(source))?,
        Language::Glsl(_, defines) => {
            on_own_stack(marks, || depth::measure(tokens::glsl(source, defines)?))?
        }
    };
    on_own_stack(marks.max(deepest), || match language {
        Language::Wgsl => then(&parse_wgsl(source)?),
        Language::Glsl(stage, defines) => {
            let options = glsl::Options { stage, defines: defines.iter().cloned().collect() };
            then(&glsl::Frontend::default().parse(&options, source).map_err(|all| {
                let faults = all.errors.iter().flat_map(|at| fault(at.kind.to_string(), at.meta));
                faults.collect::<Vec<_>>()
            })?)
        }
    })
}

fn parse_wgsl(source: &str) -> Result<Module> {
    wgsl::parse_str(source).map_err(|error| {
        let labels = error.labels().map(|label| label.1);
        let details = labels
            .chain(error.notes())
            .filter(|&detail| !detail.is_empty() && !error.message().contains(detail));
        let parts: Vec<_> = [error.message()].into_iter().chain(details).collect();
        let span = error.labels().map(|label| label.0).find(Span::is_defined);
        fault(parts.join("; "), span.unwrap_or_default())
    })
}

fn validate_with(module: &Module, flags: ValidationFlags, can: Capabilities) -> Result<ModuleInfo> {
    Validator::new(flags, can).validate(module).map_err(|error| {
        // The spans go from the function inwards.
        let innermost = error.spans().map(|span| span.0).filter(Span::is_defined).last();
        fault_from(error.as_inner(), innermost.unwrap_or_default())
    })
}

/// Checks that a module can become SPIR-V.
pub fn validate(module: &Module) -> Result<ModuleInfo> {
    if module.entry_points.is_empty() {
        return Err(fault("the source has no entry point", Span::UNDEFINED));
    }
    validate_with(module, ValidationFlags::all(), spv::supported_capabilities())
}

/// Validates a module, and fixes each override at its value in `constants` or at its default.
pub fn resolve(
    module: &Module,
    capabilities: Capabilities,
    constants: &[(String, f64)],
) -> Result<(Module, ModuleInfo)> {
    fix(module, &validate_with(module, ValidationFlags::all(), capabilities)?, constants)
}

fn fix(module: &Module, info: &ModuleInfo, with: &[(String, f64)]) -> Result<(Module, ModuleInfo)> {
    let constants = with.iter().cloned().collect();
    let (module, info) = pipeline_constants::process_overrides(module, info, None, &constants)
        .map_err(|error| fault_from(&error, Span::UNDEFINED))?;
    Ok((module.into_owned(), info.into_owned()))
}

/// SPIR-V in which the overrides are fixed, as by [`resolve`].
pub fn write_fixed(module: &Module, constants: &[(String, f64)], flip_y: bool) -> Result<Vec<u32>> {
    let (module, info) = fix(module, &validate(module)?, constants)?;
    write(&module, &info, flip_y)
}

/// Writes the earliest version of SPIR-V that has all that the module uses.
fn write(module: &Module, info: &ModuleInfo, flip_y: bool) -> Result<Vec<u32>> {
    // Names are kept, so that errors can tell which binding they mean.
    let mut flags = spv::WriterFlags::DEBUG | spv::WriterFlags::LABEL_VARYINGS;
    flags.set(spv::WriterFlags::ADJUST_COORDINATE_SPACE, flip_y);
    // `robustBufferAccess` covers buffers, and nothing covers a shader's own arrays.
    let bounds_check_policies =
        BoundsCheckPolicies { index: BoundsCheckPolicy::Restrict, ..Default::default() };
    let mut minor = 0;
    loop {
        let options = spv::Options {
            lang_version: (1, minor),
            flags,
            bounds_check_policies,
            // Otherwise every use of `f16` would need `storageInputOutput16`, which few have.
            use_storage_input_output_16: false,
            ..Default::default()
        };
        let mut words = Vec::new();
        let written = spv::Writer::new(&options).and_then(|mut writer| {
            writer.write(module, info, None, &None, &mut words)?;
            Ok(writer.get_capabilities_used().iter().map(|&used| first_minor(used)).max())
        });
        minor = match written {
            Ok(Some(needed)) if needed > minor => needed,
            Err(spv::Error::SpirvVersionTooLow(1, needed)) if needed > minor => needed,
            Ok(_) => {
                return layout::confine(&indexing::declare(module, order::sort_variables(&words)));
            }
            Err(error) => return Err(fault_from(&error, Span::UNDEFINED)),
        };
    }
}

/// The x of the first SPIR-V 1.x that a capability works in, where naga does not check that itself.
fn first_minor(capability: spv::Capability) -> u8 {
    use spv::Capability::*;
    match capability {
        RayQueryKHR | RayTracingKHR | MeshShadingEXT => 4,
        VulkanMemoryModel | CooperativeMatrixKHR => 3,
        _ if (GroupNonUniform..=GroupNonUniformQuad).contains(&capability) => 3,
        _ => 0,
    }
}
