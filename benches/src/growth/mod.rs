//! Whether a cost stays flat as a program grows. Each row is measured at three sizes, each ten times
//! the one before, and each on a device of its own.

mod costs;
pub mod heap;
mod memory;
mod pieces;

use crate::Result;
use crate::driver::Driver;
use crate::gpu::Gpu;
use crate::measure::{Bench, Timing, group_on};

/// The most that a unit may cost at ten times the size.
pub const TARGET: f64 = 1.5;
const TURNS: usize = 5;
const LIBRARY: &str = "vulkane";

/// Each call measures the nanoseconds of one unit once more.
type Sampler = Box<dyn FnMut() -> Result<f64>>;

/// A cost that should not depend on a size.
pub struct Cost {
    pub name: &'static str,
    /// What a figure is the time of.
    pub unit: &'static str,
    pub least: usize,
    set_up: fn(&Gpu, usize) -> Result<Sampler>,
}

/// A program after which the heap should not depend on a size.
pub struct Residue {
    pub name: &'static str,
    pub least: usize,
    /// It is set for a program that does not run on the null driver.
    pub other_driver: Option<Driver>,
    /// It returns by how much the heap grew.
    run: fn(&Gpu, usize) -> Result<heap::Heap>,
}

pub const COSTS: [Cost; 11] = {
    use costs::*;
    const fn cost(
        name: &'static str,
        unit: &'static str,
        least: usize,
        set_up: fn(&Gpu, usize) -> Result<Sampler>,
    ) -> Cost {
        Cost { name, unit, least, set_up }
    }
    [
        cost("objects alive", "pass", 1000, passes_beside_objects::<true>),
        cost("objects once alive", "pass", 1000, passes_beside_objects::<false>),
        cost("ranges of one buffer", "fill", 100, ranges_of_one_buffer),
        cost("layers of one image", "pass", 20, layers_of_one_image),
        cost("writes beside a frame in flight", "write", 100, host_access::<false>),
        cost("mappings beside a frame in flight", "mapping", 100, host_access::<true>),
        cost("command buffers alive", "dropped buffer", 100, drops_beside_commands::<true>),
        cost("command buffers once alive", "dropped buffer", 100, drops_beside_commands::<false>),
        cost("submissions in flight before a submission", "submission", 100, submissions),
        cost("submissions in flight before a write", "write", 100, unrelated_writes),
        cost("dispatches that read a table", "dispatch", 100, table_dispatches),
    ]
};

pub const RESIDUES: [Residue; 4] = [
    Residue {
        name: "heap after frames of kept bundles",
        least: 20,
        other_driver: None,
        run: memory::kept_bundles,
    },
    Residue {
        name: "heap after dropped objects",
        least: 1000,
        other_driver: None,
        run: memory::dropped_objects,
    },
    Residue {
        name: "heap after dropped set layouts",
        least: 1000,
        other_driver: None,
        run: memory::dropped_layouts,
    },
    // The null driver would not store the commands, which are most of what can stay.
    Residue {
        name: "heap after a burst of encoders",
        least: 20,
        other_driver: Some(Driver::Lavapipe),
        run: memory::burst_of_encoders,
    },
];

fn sizes(least: usize) -> [usize; 3] {
    [least, 10 * least, 100 * least]
}

pub fn run(bench: &Bench) -> Result {
    let wants = |name| bench.wants_on_any_driver(name, LIBRARY);
    let mut costs: Vec<_> = COSTS.iter().filter(|one| wants(one.name)).collect();
    let mut residues: Vec<_> = RESIDUES.iter().filter(|one| wants(one.name)).collect();
    if costs.is_empty() && residues.is_empty() {
        return Err("no row matches: a row's name starts as in \"objects alive\"".into());
    }
    costs.retain(|_| bench.other_driver.is_none());
    residues.retain(|residue| residue.other_driver == bench.other_driver);
    costs.into_iter().try_for_each(|cost| time(bench, cost))?;
    residues.into_iter().try_for_each(|residue| weigh(bench, residue))
}

fn time(bench: &Bench, cost: &Cost) -> Result {
    let (name, sizes) = (cost.name, sizes(cost.least));
    let set_up = |&size: &usize| (cost.set_up)(&pieces::gpu()?, size);
    let mut samplers = sizes.iter().map(set_up).collect::<Result<Vec<_>>>()?;
    let mut turns: [Vec<Vec<f64>>; 3] = Default::default();
    for _ in 0..TURNS {
        for (sampler, turns) in samplers.iter_mut().zip(&mut turns) {
            turns.push(vec![sampler()?]);
        }
    }
    let timings = turns.map(Timing::of);
    for (size, timing) in sizes.iter().zip(&timings) {
        println!("{name}, {size}  {:.1} ns", timing.median);
    }
    for at in 1..sizes.len() {
        println!(
            "{name}, {} / {}  {}",
            sizes[at],
            sizes[at - 1],
            timings[at].over(&timings[at - 1])
        );
    }
    bench.keep(name, &timings.map(|timing| ("ns", timing.median)))
}

fn weigh(bench: &Bench, residue: &Residue) -> Result {
    let (name, mut figures) = (group_on(residue.name, bench.other_driver), Vec::new());
    for size in sizes(residue.least) {
        let grown = (residue.run)(&pieces::gpu()?, size)?;
        let [rust, all] = [grown.rust, grown.all].map(|bytes| bytes as f64 / 1024.0);
        println!("{name}, {size}  {rust:.0} KiB");
        println!("{name}, {size}, with the driver's  {all:.0} KiB");
        figures.extend([("rust", rust), ("all", all)]);
    }
    bench.keep(residue.name, &figures)
}
