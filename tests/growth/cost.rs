//! What one unit of work costs, in counts that do not depend on the load of the machine.

use crate::heap;

#[derive(Debug, Clone, Copy)]
pub struct Cost {
    heap_bytes: u64,
}

/// It calls `unit` with the numbers from 0 to `UNITS`.
pub const UNITS: usize = 9;

/// The median, so that a table that doubles now and then does not count.
pub fn cost_of(mut unit: impl FnMut(usize)) -> Cost {
    let costs: [Cost; UNITS] =
        std::array::from_fn(|at| Cost { heap_bytes: heap::taken_by(|| unit(at)) });
    let median = |count: fn(Cost) -> u64| *costs.map(count).select_nth_unstable(UNITS / 2).1;
    Cost { heap_bytes: median(|cost| cost.heap_bytes) }
}

/// In a program of ten times the size, a unit costs at most one and a half times as much.
#[track_caller]
pub fn assert_flat(cost_at: impl Fn(usize) -> Cost) {
    let [small, large] = [200, 2000].map(cost_at);
    // An ordered map may take one more node.
    let is_flat = large.heap_bytes <= small.heap_bytes * 3 / 2 + 512;
    assert!(is_flat, "a unit costs {small:?} among 200, and {large:?} among 2,000");
}
