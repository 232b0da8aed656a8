//! With a number of allocations alive, free a random one and allocate another.

mod heaps;

use heaps::{GpuAllocator, Heap, Offsets, Vma, Vulkane};

use crate::Result;
use crate::driver::Driver;
use crate::gpu::Gpu;
use crate::measure::{Bench, Clock, Group, Row};

const ALIGNMENT: u64 = 256;
const PAIRS: usize = 500;

pub fn run(bench: &Bench) -> Result {
    // Drivers report just the size that was asked for, or else a multiple of the alignment.
    let sizes = [("", 1), (" of rounded sizes", ALIGNMENT as u32)];
    let cases =
        sizes.into_iter().flat_map(|sizes| [1000, 10_000, 100_000].map(|live| (live, sizes)));
    for (live, (suffix, step)) in cases {
        let (gpu, name) = (Gpu::new()?, format!("churn {live} live{suffix}"));
        let wants = |row| {
            let is_too_slow = live > 10_000 && is_slow(row, bench.other_driver);
            if is_too_slow && bench.wants(&name, row) {
                eprintln!("NOT RUN: {}, which would take many minutes", bench.label(&name, row));
            }
            !is_too_slow && bench.wants(&name, row)
        };
        let mut churns = Vec::new();
        if wants("offset-allocator") {
            churns.push(("offset-allocator", start(Offsets::new(live), live, step)?));
        }
        if wants("VMA") {
            churns.push(("VMA", start(Vma::new(&gpu)?, live, step)?));
        }
        if wants("gpu-allocator") {
            churns.push(("gpu-allocator", start(GpuAllocator::new(&gpu)?, live, step)?));
        }
        if wants("vulkane") {
            churns.push(("vulkane", start(Vulkane::new(&gpu), live, step)?));
        }

        // Until here, all have had the same requests.
        for (row, churn) in &churns {
            if let Some(ratio) = churn.held_over_alive()? {
                println!(
                    "{}  {ratio:.3} x",
                    bench.label(&format!("held over {live} live{suffix}"), row)
                );
            }
        }
        let rows = churns.iter_mut().map(|(row, churn)| Row::new(row, || churn.replace(PAIRS)));
        let group = Group { name: &name, clock: Clock::Cpu, operations: PAIRS };
        bench.compare(&group, rows.collect())?;
    }
    Ok(())
}

/// Whether the row's time grows in step with the number of allocations.
fn is_slow(row: &str, driver: Option<Driver>) -> bool {
    row == "gpu-allocator" || (row == "VMA" && driver == Some(Driver::SwiftShader))
}

/// A heap with its allocations, whatever their type.
trait Churn {
    fn replace(&mut self, pairs: usize) -> Result;
    fn held_over_alive(&self) -> Result<Option<f64>>;
}

struct Live<H: Heap> {
    heap: H,
    /// Each with the size that was asked for.
    allocations: Vec<(Option<H::Allocation>, u32)>,
    /// Every size is a multiple of this power of two.
    step: u32,
    random: Random,
}

/// Fills the heap, and replaces its allocations until it is as scattered as after long use.
fn start<'a, H: Heap + 'a>(heap: H, count: usize, step: u32) -> Result<Box<dyn Churn + 'a>> {
    let mut live = Live { heap, allocations: Vec::new(), step, random: Random(1) };
    for _ in 0..count {
        let size = live.random.size(step);
        live.allocations.push((Some(live.heap.allocate(size)?), size));
    }
    live.replace(2 * count)?;
    Ok(Box::new(live))
}

impl<H: Heap> Churn for Live<H> {
    fn replace(&mut self, pairs: usize) -> Result {
        for _ in 0..pairs {
            let (at, size) =
                (self.random.below(self.allocations.len() as u32), self.random.size(self.step));
            let place = &mut self.allocations[at as usize];
            self.heap.free(place.0.take().expect("every place is filled"))?;
            *place = (Some(self.heap.allocate(size)?), size);
        }
        Ok(())
    }

    fn held_over_alive(&self) -> Result<Option<f64>> {
        let alive: u64 = self.allocations.iter().map(|one| u64::from(one.1)).sum();
        Ok(self.heap.held()?.map(|held| held as f64 / alive as f64))
    }
}

impl<H: Heap> Drop for Live<H> {
    fn drop(&mut self) {
        for allocation in self.allocations.drain(..).filter_map(|one| one.0) {
            self.heap.free(allocation).expect("a heap frees what it allocated");
        }
    }
}

/// Every heap gets the same sequence.
struct Random(u64);

impl Random {
    fn below(&mut self, end: u32) -> u32 {
        self.0 = self.0.wrapping_mul(6_364_136_223_846_793_005).wrapping_add(1);
        (((self.0 >> 32) * u64::from(end)) >> 32) as u32
    }

    /// Spread evenly over the six octaves from 256 B to 16 KiB.
    fn size(&mut self, step: u32) -> u32 {
        let octave = 256 << self.below(6);
        (octave + self.below(octave) + step - 1) & !(step - 1)
    }
}
