//! Whether the barriers of an encoder order its accesses to buffers.
//!
//! The validation layer does not see what a shader reaches through a bindless table, and a software
//! driver computes the right values without any barrier. This check depends on neither.

use vulkane::safe::PipelineStage2 as Stage;

use super::program::{Access, BUFFER_CELLS};
use crate::machines::Batch;

struct Barrier {
    src: Stage,
    dst: Stage,
    /// The barrier of an image orders execution, and does nothing for the memory of a buffer.
    is_global: bool,
}

/// Of the stages that programs use, those that a mask such as `COPY | CLEAR` includes.
fn stages(mask: &str) -> Stage {
    let used = [
        Stage::INDEX_INPUT,
        Stage::VERTEX_ATTRIBUTE_INPUT,
        Stage::VERTEX_SHADER,
        Stage::FRAGMENT_SHADER,
        Stage::COMPUTE_SHADER,
        Stage::COPY,
        Stage::CLEAR,
    ];
    let is_named = |stage: &Stage| {
        mask.split(" | ").any(|it| it == "ALL_COMMANDS" || it == format!("{stage:?}"))
    };
    used.into_iter().filter(is_named).fold(Stage::NONE, Stage::union)
}

fn parse(line: &str) -> Barrier {
    let (src, dst) = line.split(',').next().unwrap().split_once(" -> ").unwrap();
    Barrier { src: stages(src), dst: stages(dst), is_global: !line.contains("mips") }
}

struct Earlier {
    command: usize,
    access: Access,
    /// The stages that wait for it, through one barrier or a chain of them.
    waiting: Stage,
    is_available: bool,
    /// The stages that may access its bytes.
    ordered: Stage,
}

impl Earlier {
    fn new(command: usize, access: Access) -> Self {
        Self { command, access, waiting: Stage::NONE, is_available: false, ordered: Stage::NONE }
    }

    fn pass(&mut self, barrier: &Barrier) {
        if barrier.src.intersects(self.access.stage | self.waiting) {
            self.waiting |= barrier.dst;
            self.is_available |= barrier.is_global && barrier.src.contains(self.access.stage);
            if !self.access.writes || (self.is_available && barrier.is_global) {
                self.ordered |= barrier.dst;
            }
        }
    }
}

/// The first access that no barrier puts behind one that it conflicts with, in words.
pub fn first_race(commands: &[Vec<Access>], barriers: &[Vec<Batch>]) -> Option<String> {
    // For each slot, it has the last write and the reads since.
    let mut history: Vec<Earlier> = Vec::new();
    for (command, (accesses, batches)) in commands.iter().zip(barriers).enumerate() {
        for barrier in batches.iter().flatten().map(|line| parse(line)) {
            history.iter_mut().for_each(|earlier| earlier.pass(&barrier));
        }
        let reads = history.iter().filter(|earlier| !earlier.access.writes);
        let read = reads.fold(0, |all, earlier| all | earlier.access.cells);
        for access in accesses {
            for earlier in &history {
                // A write that follows the reads of an earlier write follows that write too.
                let chained = if access.writes && earlier.access.writes { read } else { 0 };
                let rest = Access { cells: access.cells & !chained, ..*access };
                if rest.conflicts_with(&earlier.access) && !earlier.ordered.contains(access.stage) {
                    let Earlier { command: first, access: other, .. } = earlier;
                    return Some(format!(
                        "{access:x?} of command {command} races {other:x?} of {first}"
                    ));
                }
            }
        }
        let written = accesses.iter().filter(|one| one.writes).fold(0, |all, one| all | one.cells);
        history.iter_mut().for_each(|earlier| earlier.access.cells &= !written);
        history.extend(accesses.iter().map(|&access| {
            let cells = access.cells & BUFFER_CELLS & if access.writes { !0 } else { !written };
            Earlier::new(command, Access { cells, ..access })
        }));
        history.retain(|earlier| earlier.access.cells != 0);
    }
    None
}

#[test]
fn only_a_barrier_between_the_right_stages_ends_a_race() {
    let write = Access { cells: 0b011, stage: Stage::COPY, writes: true, layout: None };
    let races = |cells, line: &str| {
        let read = Access { cells, stage: Stage::COMPUTE_SHADER, writes: false, layout: None };
        first_race(&[vec![write], vec![read]], &[vec![], vec![vec![line.to_owned()]]]).is_some()
    };
    assert!(!races(0b110, "COPY | CLEAR -> COMPUTE_SHADER"));
    assert!(!races(0b110, "ALL_COMMANDS -> ALL_COMMANDS"));
    assert!(!races(0b100, "NONE -> NONE"));
    assert!(races(0b110, "CLEAR -> COMPUTE_SHADER"));
    assert!(races(0b110, "COPY -> FRAGMENT_SHADER"));
    assert!(races(0b110, "COPY -> COMPUTE_SHADER, mips 0..1, GENERAL -> GENERAL"));
}
