//! The dispatches of one token of a small transformer, whose tensors are slots of one buffer.

use std::ops::Range;

use super::Operation;

const LAYERS: u64 = 8;
const HEADS: u64 = 4;
/// The activations have the first 32 slots. Each layer then has its weights, keys and values.
pub const SLOTS: u32 = 32 + 3 * LAYERS as u32;

/// Each group depends on the one before it, and its own dispatches are independent. A layer has 25
/// dispatches in 13 groups, and three more stand around the layers.
pub fn token() -> Vec<Operation> {
    let [token, state, normed, query, key, projected, hidden, gated, logits] =
        std::array::from_fn(|at| at as u64);
    let [scores, shares, attended] = [12, 16, 20];
    let one = |at: u64| at..at + 1;
    let of = |a: Range<u64>, b: u64, out: u64| Operation { a, b: one(b), out };
    let mut all = vec![Operation::unary(token, state)];
    for layer in 0..LAYERS {
        let [weights, keys, values] = [0, 1, 2].map(|at| 32 + 3 * layer + at);
        all.push(of(one(state), weights, normed));
        all.extend([query, key, values].map(|out| of(one(normed), weights, out)));
        all.extend([of(one(query), token, query), of(one(key), token, keys)]);
        all.extend((0..HEADS).map(|head| of(one(query), keys, scores + head)));
        all.extend((0..HEADS).map(|head| Operation::unary(scores + head, shares + head)));
        all.extend((0..HEADS).map(|head| of(one(shares + head), values, attended + head)));
        all.extend([
            of(attended..attended + HEADS, weights, projected),
            of(one(state), projected, state),
            of(one(state), weights, normed),
            of(one(normed), weights, hidden),
            Operation::unary(hidden, gated),
            of(one(gated), weights, projected),
            of(one(state), projected, state),
        ]);
    }
    all.extend([Operation::unary(state, normed), Operation::unary(normed, logits)]);
    all
}
