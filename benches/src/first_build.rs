//! The first debug build of an empty program with one dependency, with its default features.

use std::fs;
use std::path::Path;
use std::process::{Command, Stdio};

use crate::measure::Bench;
use crate::{Result, driver};

/// How often each row is built. The median one is shown.
const TURNS: usize = 3;
const HERE: &str = env!("CARGO_MANIFEST_DIR");
/// Cargo builds a dependency that is named by a path for incremental compilation, and one from a
/// registry or a git URL without. The other rows are all built in the second way.
const BY_PATH: &str = "vulkane by path";
/// Without its other back ends, which the rest do not have.
const WGPU: &str =
    r#"wgpu = { version = "31", default-features = false, features = ["std", "vulkan", "wgsl"] }"#;

pub fn run(bench: &Bench) -> Result {
    let ours = format!("vulkane = {{ path = {:?} }}", format!("{HERE}/.."));
    let mut rows = vec![("ash", "ash = \"0.38\""), ("vulkane", &ours), (BY_PATH, &ours)];
    if cfg!(feature = "heavy-peers") {
        rows.extend([("wgpu", WGPU), ("vulkano", "vulkano = \"0.35\"")]);
    }
    rows.retain(|row| bench.wants("first build", row.0));
    let mut builds = vec![Vec::new(); rows.len()];
    for _ in 0..TURNS {
        for (&(row, dependency), builds) in rows.iter().zip(&mut builds) {
            builds.push(build_twice(dependency, row == BY_PATH)?);
        }
    }
    let mut figures = Vec::new();
    for ((row, _), mut builds) in rows.into_iter().zip(builds) {
        builds.sort_by(|a, b| a[0].seconds.total_cmp(&b[0].seconds));
        let [first, second] = builds[TURNS / 2];
        println!("{}  {:.1} s", bench.label("first build", row), first.seconds);
        println!("{}  {} MiB", bench.label("largest process", row), first.peak_kib >> 10);
        println!("{}  {:.2} s", bench.label("second build", row), second.seconds);
        figures.push((row, first.seconds));
    }
    bench.keep("first build", &figures)
}

fn build_twice(dependency: &str, is_incremental: bool) -> Result<[Usage; 2]> {
    let folder = driver::built_files()?.join("first-build");
    create(&folder, dependency)?;
    let cargo = |command| cargo(&folder, command, is_incremental);
    cargo("fetch")?;
    let both = [cargo("build")?, cargo("build")?];
    fs::remove_dir_all(folder)?;
    Ok(both)
}

fn create(folder: &Path, dependency: &str) -> Result {
    if folder.exists() {
        fs::remove_dir_all(folder)?;
    }
    fs::create_dir_all(folder.join("src"))?;
    let package = "[workspace]\n[package]\nname = \"empty\"\nedition = \"2024\"";
    fs::write(folder.join("Cargo.toml"), format!("{package}\n[dependencies]\n{dependency}\n"))?;
    fs::write(folder.join("src/main.rs"), "fn main() {}\n")?;
    fs::copy(Path::new(HERE).join("Cargo.lock"), folder.join("Cargo.lock"))?;
    Ok(())
}

/// Of a process and all that it started.
#[derive(Clone, Copy)]
struct Usage {
    seconds: f64,
    peak_kib: libc::c_long,
}

fn cargo(folder: &Path, command: &str, is_incremental: bool) -> Result<Usage> {
    let child = Command::new(env!("CARGO"))
        .args([command, "--quiet"])
        .current_dir(folder)
        .env("CARGO_TARGET_DIR", folder.join("target"))
        .env("CARGO_INCREMENTAL", if is_incremental { "1" } else { "0" })
        // A compiler cache would make it no first build.
        .env("RUSTC_WRAPPER", "")
        .stdin(Stdio::null())
        .spawn()?;
    let (id, mut status) = (child.id() as libc::pid_t, 0);
    // SAFETY: all zeroes are a `rusage`, and `wait4` writes only that and the status.
    let (waited, usage) = unsafe {
        let mut usage: libc::rusage = std::mem::zeroed();
        (libc::wait4(id, &mut status, 0, &mut usage), usage)
    };
    if (waited, status) != (id, 0) {
        return Err(format!("cargo {command} failed in {}", folder.display()).into());
    }
    let seconds = |time: libc::timeval| time.tv_sec as f64 + time.tv_usec as f64 / 1e6;
    Ok(Usage {
        seconds: seconds(usage.ru_utime) + seconds(usage.ru_stime),
        peak_kib: usage.ru_maxrss,
    })
}
