//! Random accesses, checked against a model that remembers every one of them.

use std::ops::Range;
use std::sync::Arc;

use super::{
    Access, AccessKind, Barriers, BufferRange, Dependency, DeviceAccesses, Extent, ImageLayouts,
    Member, Mode, Part, Time, TrackedTable, Tracker,
};
use crate::safe::PipelineStage2 as Stages;

const STAGES: [Stages; 3] = [Stages::COPY, Stages::COMPUTE_SHADER, Stages::VERTEX_SHADER];
/// Two of them share a word of bits.
const BUFFERS: [u32; 3] = [3, 40, 5000];
const SIZE: u64 = 16;

struct Dice(u64);

impl Dice {
    fn below(&mut self, end: u64) -> u64 {
        self.0 = self.0.wrapping_mul(6364136223846793005).wrapping_add(1442695040888963407);
        (self.0 >> 33) % end
    }

    fn one_of<T: Copy>(&mut self, values: &[T]) -> T {
        values[self.below(values.len() as u64) as usize]
    }

    fn access(&mut self) -> Made {
        let start = self.below(SIZE);
        let end = SIZE.min(start + 1 + self.below(3));
        let kind = self.one_of(&[AccessKind::Read, AccessKind::Read, AccessKind::Write]);
        Made {
            index: self.one_of(&BUFFERS),
            bytes: if self.below(8) == 0 { 0..SIZE } else { start..end },
            access: Access::new(self.one_of(&STAGES), kind),
            waiting: Stages::empty(),
            submission: 0,
        }
    }
}

#[derive(Debug, Clone)]
struct Made {
    index: u32,
    bytes: Range<u64>,
    access: Access,
    /// The stages that barriers have put behind it.
    waiting: Stages,
    submission: Time,
}

impl Made {
    fn buffer(&self) -> BufferRange {
        let (index, bytes) = (self.index, self.bytes.clone());
        BufferRange { index, is_mappable: false, buffer_size: SIZE, bytes }
    }

    fn conflicts_with(&self, other: &Self) -> bool {
        self.index == other.index
            && self.bytes.start.max(other.bytes.start) < self.bytes.end.min(other.bytes.end)
            && !(self.access.is_read() && other.access.is_read())
    }
}

/// The accesses on one queue.
#[derive(Default)]
struct Model(Vec<Made>);

impl Model {
    fn barrier(&mut self, Dependency { src, dst }: Dependency) {
        for one in &mut self.0 {
            if src.intersects(one.access.stages | one.waiting) {
                one.waiting |= dst;
            }
        }
    }

    fn has_hazard(&self, command: &[Made]) -> bool {
        self.0.iter().any(|earlier| {
            command.iter().any(|later| {
                earlier.conflicts_with(later) && !earlier.waiting.contains(later.access.stages)
            })
        })
    }

    /// The last submission that an access conflicts with, or 0.
    fn last_conflict(&self, later: &Made) -> Time {
        let conflicting = self.0.iter().filter(|earlier| earlier.conflicts_with(later));
        conflicting.map(|earlier| earlier.submission).max().unwrap_or(0)
    }
}

/// Returns the accesses of a random command, and the barrier that the tracker puts in front of it.
fn record_command(tracker: &mut Tracker, dice: &mut Dice) -> (Vec<Made>, Dependency) {
    let command: Vec<Made> = (0..=dice.below(3)).map(|_| dice.access()).collect();
    for (buffer, access) in command.iter().map(|one| (one.buffer(), one.access)) {
        if access.is_read() && dice.below(2) == 0 {
            tracker.read_in_draw(&buffer, access.stages);
        } else {
            tracker.access_buffer(&buffer, access);
        }
    }
    let mut barrier = Dependency::default();
    tracker.flush_barriers(|barriers: &Barriers| barrier = barriers.memory);
    (command, barrier)
}

#[test]
fn a_command_gets_a_barrier_if_and_only_if_it_has_a_hazard() {
    let (mut tracker, mut counts) = (Tracker::default(), [0; 2]);
    for seed in 0..300 {
        let (mut dice, mut model) = (Dice(seed), Model::default());
        tracker.clear();
        tracker.begin(Mode::Automatic);
        for step in 0..80 {
            let (command, barrier) = record_command(&mut tracker, &mut dice);
            let has_barrier = !barrier.src.is_empty();
            assert_eq!(has_barrier, model.has_hazard(&command), "seed {seed}, command {step}");
            model.barrier(barrier);
            assert!(!model.has_hazard(&command), "seed {seed}, command {step}: {barrier:?}");
            model.0.extend(command);
            counts[usize::from(has_barrier)] += 1;
        }
    }
    assert!(counts.iter().all(|&count| count > 2000), "one case is rare: {counts:?}");
}

#[test]
fn declared_addresses_tables_and_named_ranges_are_ordered_against_each_other() {
    let mut tracker = Tracker::default();
    for seed in 0..2000 {
        let (mut dice, mut model) = (Dice(seed), Model::default());
        let (table, members) = (Arc::<TrackedTable>::default(), [(); 4].map(|()| dice.access()));
        for one in &members {
            let ranges = [one.buffer().range()].into();
            table.insert(&Member { part: Part::Buffers, index: one.index, ranges });
        }
        let mut declared: Vec<(Extent, Made)> = Vec::new();
        tracker.clear();
        tracker.begin(Mode::Automatic);
        for step in 0..30 {
            if dice.below(3) == 0 {
                let extent = dice.one_of(&[Extent::Encoder, Extent::Pass, Extent::Command]);
                let one = dice.access();
                tracker.declare(&one.buffer(), one.access.kind, extent);
                declared.push((extent, one));
            }
            let (mut command, mut barrier) = (Vec::new(), Dependency::default());
            if dice.below(2) == 0 {
                let stages = dice.one_of(&[STAGES[1], STAGES[1], STAGES[1], STAGES[2]]);
                tracker.use_addresses(stages);
                command.extend(declared.iter().map(|(_, one)| Made {
                    access: Access::new(stages, one.access.kind),
                    ..one.clone()
                }));
            }
            if dice.below(3) == 0 {
                let access = dice.access().access;
                tracker.access_table(&table, Part::Buffers, access);
                command.extend(members.iter().map(|one| Made { access, ..one.clone() }));
            }
            if dice.below(3) == 0 {
                let (named, placed) = record_command(&mut tracker, &mut dice);
                command.extend(named);
                barrier = placed;
            } else {
                tracker.flush_barriers(|barriers| barrier = barriers.memory);
            }
            model.barrier(barrier);
            assert!(!model.has_hazard(&command), "seed {seed}, command {step}: {barrier:?}");
            model.0.extend(command);
            for extent in [Extent::Command, Extent::Pass].into_iter().take(1 + step % 5 / 4) {
                tracker.end_declarations(extent);
                declared.retain(|(its, _)| *its != extent);
            }
        }
    }
}

#[test]
fn a_submission_or_a_mapping_waits_for_what_it_conflicts_with() {
    let (mut tracker, mut layouts) = (Tracker::default(), ImageLayouts::default());
    for seed in 0..100 {
        let (mut dice, mut device) = (Dice(seed), DeviceAccesses::new(2));
        let (mut models, mut latest) = ([Model::default(), Model::default()], [0; 2]);
        for step in 0..120 {
            let queue = dice.below(2) as usize;
            tracker.clear();
            tracker.begin(Mode::Automatic);
            let commands: Vec<_> =
                (0..=dice.below(3)).map(|_| record_command(&mut tracker, &mut dice)).collect();
            tracker.finish();

            let mut batch = device.begin(queue);
            let barriers = device.resolve(&mut batch, &mut layouts, &tracker, &|_| 0).unwrap();
            let accesses = commands.iter().flat_map(|(command, _)| command);
            let wait = accesses.map(|one| models[1 - queue].last_conflict(one)).max();
            assert_eq!(Some(batch.waits[1 - queue]), wait, "seed {seed}, submission {step}");
            latest[queue] += 1;
            device.commit(queue, latest[queue], &tracker, &barriers);

            let model = &mut models[queue];
            model.barrier(barriers.memory);
            for (command, barrier) in commands {
                model.barrier(barrier);
                assert!(!model.has_hazard(&command), "seed {seed}, submission {step}");
                let submission = latest[queue];
                model.0.extend(command.into_iter().map(|one| Made { submission, ..one }));
            }
            if dice.below(3) == 0 {
                let finished = latest[queue].saturating_sub(dice.below(4));
                device.expire(queue, finished);
                model.0.retain(|one| one.submission > finished);
            }
            let host = dice.access();
            assert_eq!(
                device.last_user(queue, host.index, &host.bytes, host.access.kind),
                model.last_conflict(&host),
                "seed {seed}, mapping {step}"
            );
        }
    }
}
