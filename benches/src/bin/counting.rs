//! The benchmarks with an allocator that counts. The workload `growth` builds and starts this program,
//! so that counting slows no other workload.

#[global_allocator]
static ALLOCATOR: vulkane_benches::Counting = vulkane_benches::Counting;

fn main() -> std::process::ExitCode {
    vulkane_benches::main()
}
