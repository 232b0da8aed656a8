//! The benchmarks. docs/performance.md says how to run them.

fn main() -> std::process::ExitCode {
    vulkane_benches::main()
}
