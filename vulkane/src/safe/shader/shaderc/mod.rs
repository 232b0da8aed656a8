//! All of GLSL, and HLSL, compiled by glslang through [shaderc](::shaderc).
//!
//! ```
//! use vulkane::safe::shaderc::{OptimizationLevel, ShaderKind, compile_with_options};
//!
//! let source = "#version 450\nlayout(local_size_x = WIDTH) in;\nvoid main() {}";
//! let spirv = compile_with_options(source, ShaderKind::Compute, "wide.comp", "main", |options| {
//!     options.add_macro_definition("WIDTH", Some("64"));
//!     options.set_optimization_level(OptimizationLevel::Performance);
//! })?;
//! # Ok::<(), vulkane::safe::Error>(())
//! ```
//!
//! The target is Vulkan 1.0 unless the options say otherwise. Warnings go to `log`.

mod stack;

use std::cell::Cell;
use std::path::{Path, PathBuf};
use std::sync::LazyLock;

pub use ::shaderc::{
    CompileOptions, EnvVersion, IncludeCallbackResult, IncludeType, OptimizationLevel,
    ResolvedInclude, ShaderKind, SourceLanguage, SpirvVersion, TargetEnv,
};

use self::stack::Stack;
use super::spirv::Module;
use super::text::Text;
use crate::safe::Diagnostic;
use crate::safe::error::call;
use crate::safe::{Result, check};

/// glslang keeps its tables of built-ins only while a compiler lives, and they take far longer to
/// make than most shaders.
static COMPILER: LazyLock<::shaderc::Result<::shaderc::Compiler>> =
    LazyLock::new(::shaderc::Compiler::new);

/// Deeper than this, files include one another without end.
const MOST_INCLUDE_DEPTH: usize = 64;

/// Compiles GLSL to SPIR-V.
///
/// No file is read for `file_name`. Errors show it, and `#include "..."` looks beside it. The entry
/// point of GLSL is always `main`.
///
/// # Errors
///
/// [`Error::ShaderCompile`](crate::safe::Error::ShaderCompile), with the line of each fault.
pub fn compile_glsl(
    source: &str,
    kind: ShaderKind,
    file_name: &str,
    entry_point: &str,
) -> Result<Vec<u32>> {
    // Without one, glslang takes a version that Vulkan lacks, and prints its built-ins to stdout.
    if !source.split('#').skip(1).any(|directive| directive.trim_start().starts_with("version")) {
        let text = Text::new("shaderc", file_name, source)?;
        return Err(text.refuse("GLSL starts with a line such as `#version 450`", Some(0)));
    }
    compile_with_options(source, kind, file_name, entry_point, |_| {})
}

/// As [`compile_glsl`], for one entry point of HLSL.
///
/// # Errors
///
/// The source has a fault, or lacks the entry point.
pub fn compile_hlsl(
    source: &str,
    kind: ShaderKind,
    file_name: &str,
    entry_point: &str,
) -> Result<Vec<u32>> {
    compile_with_options(source, kind, file_name, entry_point, |options| {
        options.set_source_language(SourceLanguage::HLSL);
    })
}

/// As [`compile_glsl`], after `configure` has set the language, the target, macros, optimisation or
/// another way to include. It runs on the compiler's thread, and each file is asked for twice.
///
/// # Errors
///
/// The source has a fault or lacks the entry point, or a name holds a NUL.
pub fn compile_with_options<'a>(
    source: &str,
    kind: ShaderKind,
    file_name: &str,
    entry_point: &str,
    configure: impl FnOnce(&mut CompileOptions<'a>) + Send,
) -> Result<Vec<u32>> {
    call("shaderc::compile_with_options", || {
        check::c_string("file_name", file_name)?;
        check::c_string("entry_point", entry_point)
    })?;
    let text = Text::new("shaderc", file_name, source)?;
    let failed = |error| match error {
        ::shaderc::Error::CompilationError(_, log) => text.refuse_all(diagnostics(&text, &log)),
        other => text.refuse(other.to_string().trim_end(), None),
    };
    let compiler = COMPILER.as_ref().map_err(|error| text.refuse(&error.to_string(), None))?;
    let (words, warnings) = Stack::run(&text, |stack| {
        let mut options = CompileOptions::new().map_err(failed)?;
        options.set_include_callback(include_from::<&Path>([]));
        configure(&mut options);
        text.contain(|| {
            // The compiler meets the preprocessor's faults too, and reports them for the right stage.
            let expanded = compiler.preprocess(&text.text, file_name, entry_point, Some(&options));
            expanded.map_or(Ok(()), |expanded| stack.check(&expanded.as_text()))?;
            let output = compiler
                .compile_into_spirv(&text.text, kind, file_name, entry_point, Some(&options))
                .map_err(failed)?;
            Ok((output.as_binary().to_vec(), output.get_warning_messages()))
        })
    })?;
    warnings.lines().for_each(|warning| log::warn!("{warning}"));
    let module = Module::new(&words).map_err(|error| text.refuse_output(&error))?;
    // For a missing function of HLSL glslang writes an empty one, and in GLSL it ignores the name.
    if warnings.contains("Entry point not found")
        || module.entries.iter().all(|entry| entry.name != entry_point)
    {
        return Err(text.refuse(&format!("there is no entry point {entry_point:?}"), None));
    }
    Ok(module.words)
}

/// A callback for [`CompileOptions::set_include_callback`] that reads files: for `#include "..."`
/// beside the file that includes, and then, as for `#include <...>`, in each of these folders.
pub fn include_from<P: Into<PathBuf>>(
    folders: impl IntoIterator<Item = P>,
) -> impl Fn(&str, IncludeType, &str, usize) -> IncludeCallbackResult + 'static {
    reader(folders.into_iter().map(Into::into).collect())
}

fn reader(
    folders: Vec<PathBuf>,
) -> impl Fn(&str, IncludeType, &str, usize) -> IncludeCallbackResult {
    let is_endless = Cell::new(false);
    let unreadable = Cell::new(None);
    move |name, kind, includer, depth| {
        // When `"..."` fails, shaderc asks again for `<...>` and reports only that answer.
        if let Some(problem) = unreadable.take() {
            return Err(problem);
        }
        // glslang goes on after an error, so all that the outermost include still asks for is
        // refused: a file that includes itself twice would otherwise be read 2^64 times.
        is_endless.set(depth > MOST_INCLUDE_DEPTH || depth > 1 && is_endless.get());
        if is_endless.get() {
            return Err(format!("includes are nested more than {MOST_INCLUDE_DEPTH} deep"));
        }
        let beside = Path::new(includer).parent().filter(|_| kind == IncludeType::Relative);
        let folders = beside.into_iter().chain(folders.iter().map(PathBuf::as_path));
        let Some(path) = folders.map(|folder| folder.join(name)).find(|path| path.is_file()) else {
            return Err(format!("no file {name:?} was found"));
        };
        let text = Text::read("shaderc", &path).map_err(|error| {
            // A message is one line of shaderc's log.
            let problem = error.to_string().lines().take(2).last().unwrap_or_default().to_owned();
            unreadable.set((kind == IncludeType::Relative).then(|| problem.clone()));
            problem
        })?;
        Ok(ResolvedInclude { resolved_name: text.file, content: text.text })
    }
}

/// Reads lines of the form `FILE:LINE: error: MESSAGE` and `FILE: error: MESSAGE`.
fn diagnostics(text: &Text, log: &str) -> Vec<Diagnostic> {
    let errors = log.lines().filter_map(|line| {
        // The source's own name may hold anything, the separator too.
        let name = if line.starts_with(&text.file) { text.file.len() } else { 0 };
        let (place, message) = line.split_at(name + line[name..].find(": error: ")?);
        let message = message[": error: ".len()..].trim();
        let place = place.rsplit_once(':').filter(|_| place != text.file);
        Some(match place.and_then(|(file, line)| Some((file, line.parse().ok()?))) {
            Some((file, line)) => text.in_line(message, file, line),
            None => text.diagnostic(message, None),
        })
    });
    let errors: Vec<_> = errors.collect();
    if errors.is_empty() { vec![text.diagnostic(log.trim_end(), None)] } else { errors }
}
