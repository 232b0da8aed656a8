//! The shaders in `corpus/`, ways to edit SPIR-V, and folders for a test's files.

use std::fmt::Debug;
use std::fs;
use std::path::{Path, PathBuf};
use std::sync::LazyLock;

use vulkane::safe::{Diagnostic, EntryPoint, Error, Reflection, Result, naga};

pub const CORPUS: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/tests/shaders/corpus");

/// Each file of the corpus that an enabled compiler takes. GLSL is there for several targets.
pub fn corpus() -> &'static [(String, Vec<u32>)] {
    static ALL: LazyLock<Vec<(String, Vec<u32>)>> = LazyLock::new(|| {
        let mut paths: Vec<_> =
            fs::read_dir(CORPUS).unwrap().map(|at| at.unwrap().path()).collect();
        paths.sort();
        let compiled = paths.iter().flat_map(|path| {
            let name = path.file_name().unwrap().to_str().unwrap();
            let builds = compile(name, &fs::read_to_string(path).unwrap()).into_iter();
            builds.map(move |spirv| (name.to_owned(), spirv.unwrap_or_else(|why| panic!("{why}"))))
        });
        compiled.collect()
    });
    &ALL
}

fn compile(name: &str, source: &str) -> Vec<Result<Vec<u32>>> {
    match name.rsplit_once('.').unwrap().1 {
        "wgsl" => vec![naga::Options::new().file_name(name).compile_wgsl(source)],
        #[cfg(feature = "slang")]
        "slang" => {
            let session = vulkane::safe::slang::SlangSession::with_search_paths(&[CORPUS]);
            vec![session.and_then(|session| session.load_file(name)?.compile_all())]
        }
        #[cfg(feature = "shaderc")]
        extension if extension != "slang" => with_glslang(name, extension, source),
        _ => Vec::new(),
    }
}

#[cfg(feature = "shaderc")]
fn with_glslang(name: &str, extension: &str, source: &str) -> Vec<Result<Vec<u32>>> {
    use vulkane::safe::shaderc::{EnvVersion::*, OptimizationLevel::*, ShaderKind::*, *};
    let (kind, earliest) = match extension {
        "hlsl" => return vec![compile_hlsl(source, Fragment, name, "main")],
        "vert" => (Vertex, Vulkan1_0),
        "tesc" => (TessControl, Vulkan1_0),
        "tese" => (TessEvaluation, Vulkan1_0),
        "geom" => (Geometry, Vulkan1_0),
        "frag" => (Fragment, Vulkan1_0),
        "comp" => (Compute, Vulkan1_1),
        "task" => (Task, Vulkan1_2),
        "mesh" => (Mesh, Vulkan1_2),
        "rgen" => (RayGeneration, Vulkan1_2),
        "rahit" => (AnyHit, Vulkan1_2),
        _ => panic!("no stage is known for {name}"),
    };
    let build = |(target, level): (EnvVersion, _)| {
        compile_with_options(source, kind, name, "main", |options| {
            options.set_target_env(TargetEnv::Vulkan, target as u32);
            options.set_optimization_level(level);
            options.set_generate_debug_info();
        })
    };
    [(earliest, Zero), (Vulkan1_2, Performance), (Vulkan1_3, Zero)].map(build).into()
}

/// Every build of one file of the corpus.
pub fn builds(file: &str) -> Vec<Reflection> {
    let builds = corpus().iter().filter(|each| each.0 == file);
    let builds: Vec<_> = builds.map(|each| Reflection::from_spirv(&each.1).unwrap()).collect();
    assert!(!builds.is_empty(), "{file} is not in the corpus");
    builds
}

pub fn entry<'a>(reflection: &'a Reflection, name: &str) -> &'a EntryPoint {
    reflection.entry_points().iter().find(|entry| entry.name == name).expect(name)
}

/// The name of each binding, with `r` and `w` for what the code does to it.
pub fn accesses(entry: &EntryPoint) -> Vec<String> {
    let letter = |is_set, letter| if is_set { letter } else { "" };
    let each = entry.bindings.iter();
    each.map(|of| format!("{}:{}{}", of.name, letter(of.reads, "r"), letter(of.writes, "w")))
        .collect()
}

/// A compute shader that reads binding 0 and writes binding 1, through a function of its own.
pub fn copier() -> Vec<u32> {
    let source = "
        @group(0) @binding(0) var<storage, read_write> source: array<u32, 4>;
        @group(0) @binding(1) var<storage, read_write> copy: u32;
        fn first() -> u32 { return source[0]; }
        @compute @workgroup_size(1) fn main() { copy = first(); }";
    naga::compile_wgsl(source).unwrap()
}

/// A module taken apart. An instruction is its opcode and then its operands.
#[derive(Clone)]
pub struct Listing {
    pub header: Vec<u32>,
    pub instructions: Vec<Vec<u32>>,
}

impl Listing {
    pub fn of(words: &[u32]) -> Self {
        let (header, mut rest) = words.split_at(5);
        let mut instructions = Vec::new();
        while let [head, ..] = rest {
            let (own, later) = rest.split_at((head >> 16) as usize);
            instructions.push([&[head & 0xFFFF], &own[1..]].concat());
            rest = later;
        }
        Self { header: header.to_vec(), instructions }
    }

    /// The place of the first instruction that starts so.
    pub fn find(&self, start: &[u32]) -> usize {
        self.instructions.iter().position(|each| each.starts_with(start)).unwrap()
    }

    pub fn new_id(&mut self) -> u32 {
        self.header[3] += 1;
        self.header[3] - 1
    }

    pub fn words(&self) -> Vec<u32> {
        let mut words = self.header.clone();
        for instruction in &self.instructions {
            words.push((instruction.len() as u32) << 16 | instruction[0] & 0xFFFF);
            words.extend(&instruction[1..]);
        }
        words
    }
}

/// An empty folder that holds these files.
pub fn folder(name: &str, files: &[(&str, &[u8])]) -> PathBuf {
    let folder = Path::new(env!("CARGO_TARGET_TMPDIR")).join("shaders").join(name);
    if folder.exists() {
        fs::remove_dir_all(&folder).unwrap();
    }
    fs::create_dir_all(&folder).unwrap();
    for (file, contents) in files {
        fs::create_dir_all(folder.join(file).parent().unwrap()).unwrap();
        fs::write(folder.join(file), contents).unwrap();
    }
    folder
}

/// The first fault, which is in this line of this file, whose text the error shows.
#[track_caller]
pub fn fault_at<T: Debug>(result: Result<T>, file: &str, line: u32, text: &str) -> Diagnostic {
    let error = result.unwrap_err();
    let Error::ShaderCompile(compile) = &error else { panic!("not a compile error: {error}") };
    let fault = compile.diagnostics[0].clone();
    assert!(fault.file.ends_with(file), "{error}");
    assert_eq!((fault.line, fault.source_line.as_deref()), (Some(line), Some(text)), "{error}");
    let shown = error.to_string();
    assert!(shown.contains(&format!("{file}:{line}")) && shown.contains(text), "{shown}");
    fault
}

/// The source as editors on other systems save it.
pub fn saved_otherwise(source: &str) -> [String; 4] {
    let windows = source.replace('\n', "\r\n");
    [format!("\u{feff}{source}"), format!("\u{feff}{windows}"), windows, source.replace('\n', "\r")]
}
