//! How many barrier commands an encoder needs, by a simple model.
//!
//! A barrier is a global one from some stages to some stages, and covers all their accesses. A
//! command, or a whole render pass, needs one if it changes the layout of a subresource that the
//! encoder has used, or conflicts with an earlier access and no barrier since covers that pair of
//! stages. The barrier has exactly the stages of those conflicts. A change of layout is a write, whose
//! barrier is one for that image alone.

use std::cell::Cell;

use super::dice::Mix;
use super::program::{Access, Cells};
use super::{MOSTLY_EVERYTHING, for_each_encoder};
use crate::prelude::*;

/// Which earlier accesses a command is compared with. Both ways are correct, and since each covers
/// pairs of stages that the other leaves open, neither always needs fewer barriers.
#[derive(Clone, Copy, PartialEq)]
enum History {
    All,
    SinceLastWrite,
}

struct Earlier {
    access: Access,
    /// The stages that barriers have put behind it.
    covered: PipelineStage2,
}

fn needed(commands: &[Vec<Access>], kept: History) -> usize {
    let (mut history, mut count) = (Vec::<Earlier>::new(), 0);
    let mut layouts = std::collections::HashMap::<Cells, ImageLayout>::new();
    for command in commands {
        let mut changed: Cells = 0;
        for access in command {
            let before = access.layout.and_then(|layout| layouts.insert(access.cells, layout));
            if before.is_some() && before != access.layout {
                changed |= access.cells;
            }
        }
        let with_changes =
            |&one: &Access| Access { writes: one.writes || one.cells & changed != 0, ..one };
        let accesses: Vec<Access> = command.iter().map(with_changes).collect();

        history.iter_mut().for_each(|earlier| earlier.access.cells &= !changed);
        let (mut src, mut dst) = (PipelineStage2::NONE, PipelineStage2::NONE);
        for access in &accesses {
            for earlier in &history {
                if access.conflicts_with(&earlier.access) && !earlier.covered.contains(access.stage)
                {
                    src |= earlier.access.stage;
                    dst |= access.stage;
                }
            }
        }
        count += usize::from(changed != 0 || !dst.is_empty());

        let written = accesses.iter().filter(|one| one.writes).fold(0, |all, one| all | one.cells);
        for Earlier { access, covered } in &mut history {
            if src.contains(access.stage) {
                *covered |= dst;
            }
            if kept == History::SinceLastWrite {
                access.cells &= !written;
            }
        }
        for &access in command {
            history.push(Earlier { access, covered: PipelineStage2::NONE });
            if access.cells & changed != 0 {
                // The barrier that changes a layout shows the change to the stages of its command.
                let users = command.iter().filter(|other| other.cells == access.cells);
                let covered =
                    users.map(|other| other.stage).fold(access.stage, PipelineStage2::union);
                history.push(Earlier { access: Access { writes: true, ..access }, covered });
            }
        }
    }
    count
}

/// The count of inference runtimes: a barrier whenever a dispatch conflicts with one since the last.
fn greedy(commands: &[Vec<Access>]) -> usize {
    let (mut since_barrier, mut count) = (Vec::<Access>::new(), 0);
    for command in commands {
        if command.iter().any(|one| since_barrier.iter().any(|other| one.conflicts_with(other))) {
            since_barrier.clear();
            count += 1;
        }
        since_barrier.extend(command);
    }
    count
}

#[test]
fn the_model_counts_known_cases() {
    use PipelineStage2 as Stage;
    let read = |cells, stage| Access { cells, stage, writes: false, layout: None };
    let write = |cells, stage| Access { writes: true, ..read(cells, stage) };
    let image = |layout, stage| Access { layout: Some(layout), ..read(1, stage) };
    let (copy, compute, fragment) = (Stage::COPY, Stage::COMPUTE_SHADER, Stage::FRAGMENT_SHADER);
    let (copied, sampled) =
        (ImageLayout::TRANSFER_SRC_OPTIMAL, ImageLayout::SHADER_READ_ONLY_OPTIMAL);
    for (accesses, count) in [
        (vec![write(1, copy), write(2, copy), read(4, compute), read(4, copy)], 0),
        (vec![write(1, copy), write(2, copy), read(1, compute), read(2, compute)], 1),
        (vec![write(1, copy), read(1, compute), write(2, copy), read(2, compute)], 2),
        (vec![write(1, copy), read(1, compute), read(1, fragment), read(1, compute)], 2),
        (vec![read(3, fragment), write(2, copy), write(1, copy)], 1),
        (vec![image(sampled, compute), image(sampled, fragment)], 0),
        (vec![image(copied, copy), image(sampled, compute), image(sampled, compute)], 1),
        (vec![image(copied, copy), image(sampled, compute), image(sampled, fragment)], 2),
    ] {
        let commands: Vec<_> = accesses.iter().map(|&access| vec![access]).collect();
        let counts = [History::All, History::SinceLastWrite].map(|kept| needed(&commands, kept));
        assert_eq!(counts, [count; 2], "{accesses:?}");
    }
}

/// The library also follows chains of barriers, so one of its barriers can be narrower than the model's. About one
/// encoder in a thousand then needs one more later on.
#[test]
fn encoders_have_no_more_barriers_than_the_model_needs() {
    let (all_placed, all_needed) = (Cell::new(0), Cell::new(0));
    for_each_encoder(MOSTLY_EVERYTHING, |seed, commands, recorded| {
        let placed = recorded.barriers.concat().len();
        let [all, recent] =
            [History::All, History::SinceLastWrite].map(|kept| needed(commands, kept));
        assert!(
            placed <= all.max(recent) + 1,
            "seed {seed:#x} needs {all} or {recent} barriers, but has {placed}"
        );
        all_placed.update(|sum| sum + placed);
        all_needed.update(|sum| sum + all.max(recent));
    });
    assert!(all_placed <= all_needed, "{all_placed:?} barriers, where {all_needed:?} are needed");
}

#[test]
fn dispatches_on_buffers_have_the_barriers_of_the_greedy_count() {
    for_each_encoder(&[Mix::Kernels], |seed, commands, recorded| {
        let right = greedy(commands);
        assert_eq!(needed(commands, History::All), right, "the model, for seed {seed:#x}");
        assert_eq!(recorded.barriers.concat().len(), right, "seed {seed:#x}");
    });
}
