//! naga writes a function's variables in the order of a hash map, which depends on the width of a
//! pointer and on the processor. They are sorted here, so that a source gives the same SPIR-V on
//! every host: `include_shader!` runs where the program is built, and the compiler where it runs.

use crate::words::{Output, instructions, op};

/// The storage class of a function's own variables.
const FUNCTION: u32 = 7;

/// Sorts each function's variables by their IDs. They stand together at its start, and none refers
/// to another.
pub fn sort_variables(words: &[u32]) -> Vec<u32> {
    let is_local = |each: &(u32, &[u32])| matches!(each, (op::VARIABLE, [_, _, FUNCTION, ..]));
    let mut all: Vec<_> = instructions(words).collect();
    for run in all.chunk_by_mut(|first, second| is_local(first) && is_local(second)) {
        run.sort_by_key(|&(_, operands)| operands.get(1));
    }
    let mut out = Output::like(words);
    all.into_iter().for_each(|(opcode, operands)| out.push(opcode, operands));
    out.0
}
