//! The drivers. The loader takes its driver from the environment, so each gets a process.

use std::path::{Path, PathBuf};
use std::process::Command;

use crate::Result;

/// Names the driver in a process that has been set up for it.
const VARIABLE: &str = "VULKANE_BENCH_DRIVER";

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Driver {
    /// Lavapipe with every `vkCmd*` doing nothing, so that a wrapper's own cost shows.
    Null,
    Lavapipe,
    SwiftShader,
    /// AMD's driver on a faked kernel. It records and submits as on a card, but nothing executes.
    Radv,
    /// Lavapipe with the validation layer at hand.
    Validated,
}

impl Driver {
    pub fn name(self) -> &'static str {
        match self {
            Self::Null => "null",
            Self::Lavapipe => "lavapipe",
            Self::SwiftShader => "swiftshader",
            Self::Radv => "radv",
            Self::Validated => "validated",
        }
    }

    pub fn named(name: &str) -> Option<Self> {
        let all = [Self::Null, Self::Lavapipe, Self::SwiftShader, Self::Radv, Self::Validated];
        all.into_iter().find(|one| one.name() == name)
    }

    pub fn current() -> Option<Self> {
        Self::named(&std::env::var(VARIABLE).ok()?)
    }

    /// Installs this driver, and runs a program of this crate on it. If `under` is not empty, it is the
    /// command that starts the program.
    pub fn run(self, under: &[String], program: &Path, arguments: &[String]) -> Result {
        let status = Command::new(concat!(env!("CARGO_MANIFEST_DIR"), "/with-driver"))
            .arg(self.name())
            .arg(built_files()?)
            .args(under)
            .arg(program)
            .args(arguments)
            .env(VARIABLE, self.name())
            .status()?;
        match status.success() {
            true => Ok(()),
            false => Err(format!("the run on {} ended with {status}", self.name()).into()),
        }
    }
}

/// Where `with-driver` puts the shaders and the null driver.
pub fn built_files() -> Result<PathBuf> {
    Ok(std::env::current_exe()?.with_file_name("bench-files"))
}

/// Builds `src/bin/counting.rs` beside this program and with its features, so that only it is compiled.
pub fn build_counting_program() -> Result<PathBuf> {
    let program = std::env::current_exe()?.with_file_name("counting");
    let target_folder = program.ancestors().nth(2).ok_or("this program is in no target folder")?;
    let status = Command::new(env!("CARGO"))
        .args(["build", "--quiet", "--release", "--bin", "counting", "--manifest-path"])
        .arg(concat!(env!("CARGO_MANIFEST_DIR"), "/Cargo.toml"))
        .arg("--target-dir")
        .arg(target_folder)
        .args((!cfg!(feature = "heavy-peers")).then_some("--no-default-features"))
        .status()?;
    match status.success() {
        true => Ok(program),
        false => Err(format!("the build of the program counting ended with {status}").into()),
    }
}
