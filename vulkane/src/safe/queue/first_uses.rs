//! The barriers and waits between an encoder's commands and the work that is in flight before them.
//!
//! Nothing is kept for each resource. Finished work needs no barrier, since submitting makes all
//! that it wrote visible. Each command buffer that is still in flight is asked what it does: an
//! encoder's knows exactly, and an explicit one counts as writing all that it holds.

use std::any::Any;
use std::sync::Arc;

use smallvec::SmallVec;

use crate::safe::command::{Barriers, Course, Plan, Storage, TableCourse, TableUse, Tracker, Want};
use crate::safe::context::{Dependency, Hazards, Ledger, Point, Uses, indices_of};
use crate::safe::resource::{ImageInner, PerSubresource};
use crate::safe::{CommandBuffer, CommandBufferUsage, CommandPool, Result};

const UNKNOWN: Hazards = Hazards { written: Uses::ANY, visible: Uses::NONE, read: Uses::NONE };

/// The command buffers in flight on a queue, newest first, with their submissions' numbers.
fn in_flight(ledger: &Ledger, queue: usize) -> impl Iterator<Item = (u64, &Tracker)> {
    ledger.in_flight[queue].iter().rev().filter_map(|(number, held)| {
        Some((*number, &(&**held as &dyn Any).downcast_ref::<Storage>()?.tracker))
    })
}

fn holds(tracker: &Tracker, index: u32) -> bool {
    tracker.touches(index, &(0..u64::MAX))
}

/// Has the bit of each buffer that it counts as writing, among those of the word of this number.
fn may_write(tracker: &Tracker, number: usize) -> u64 {
    match (tracker.is_planned, tracker.tables.is_empty()) {
        (true, _) => tracker.plan.may_write(number),
        (false, true) => tracker.named().fold(0, |all, named| all | named.word(number)),
        (false, false) => u64::MAX,
    }
}

/// The last submission of each other queue that `tracker` must run after. Two explicit command
/// buffers are the user's to order.
pub(super) fn on_other_queues(
    ledger: &Ledger,
    own: usize,
    tracker: &Tracker,
) -> SmallVec<[Point; 2]> {
    let last_on = |queue| {
        let (number, _) = in_flight(ledger, queue).find(|(_, other)| {
            match (tracker.is_planned, other.is_planned) {
                (true, true) => {
                    conflict(&tracker.plan, &other.plan)
                        || (!tracker.plan.tables.is_empty() && conflict(&other.plan, &tracker.plan))
                }
                (true, false) => shares(&tracker.plan, other),
                (false, true) => shares(&other.plan, tracker),
                (false, false) => {
                    turns_a_texture(tracker, other) || turns_a_texture(other, tracker)
                }
            }
        })?;
        Some(Point { queue, number })
    };
    (0..ledger.in_flight.len()).filter(|&queue| queue != own).filter_map(last_on).collect()
}

/// Whether an explicit command buffer holds something that the plan uses.
fn shares(plan: &Plan, explicit: &Tracker) -> bool {
    let mut has_buffer = false;
    plan.for_each_buffer(&|number| may_write(explicit, number), &mut |index, _| {
        has_buffer = has_buffer || holds(explicit, index);
    });
    has_buffer
        || plan.images.iter().any(|one| holds(explicit, one.0.owned.id.index()))
        || plan.tables.iter().any(|table| holds_a_member(explicit, table))
}

/// Any two tables may share a buffer.
fn holds_a_member(explicit: &Tracker, ours: &TableCourse) -> bool {
    (!explicit.tables.is_empty() && !ours.buffers.first.uses.is_empty())
        || explicit
            .named()
            .any(|named| named.words().flat_map(indices_of).any(|index| ours.table.has(index)))
}

/// Whether the first changes the layout of an image that the second may read through a table.
fn turns_a_texture(first: &Tracker, second: &Tracker) -> bool {
    second.tables.iter().any(|theirs| {
        first
            .images
            .iter()
            .any(|used| used.changes_layout && theirs.table.has(used.image.owned.id.index()))
    })
}

fn conflict(ours: &Plan, theirs: &Plan) -> bool {
    let clash = |a: &Course, b: &Course| {
        !a.first.uses.is_empty() && !b.first.uses.is_empty() && (a.is_changed() || b.is_changed())
    };
    let on_image = |(image, courses): &(Arc<ImageInner>, PerSubresource<Course>)| {
        let (id, all) = (image.owned.id, image.all());
        courses.runs(&all).any(|(run, own)| match theirs.image(id) {
            Some(others) => others.runs(&run).any(|other| clash(&own, &other.1)),
            None => clash(&own, &theirs.through_tables(id.index(), |table| table.textures)),
        })
    };
    let mut on_buffer = false;
    ours.for_each_buffer(&|number| theirs.may_write(number), &mut |index, own| {
        on_buffer = on_buffer || clash(&own, &buffer_course(theirs, index));
    });
    on_buffer
        || ours.images.iter().any(on_image)
        || ours
            .tables
            .iter()
            .any(|own| theirs.tables.iter().any(|other| clash(&own.buffers, &other.buffers)))
}

fn buffer_course(plan: &Plan, index: u32) -> Course {
    plan.buffer(index).unwrap_or_else(|| plan.through_tables(index, |table| table.buffers))
}

/// A command buffer with the barriers that must stand before a planned one, if it needs any.
/// `earlier` are those before it in the same submission.
pub(super) fn prelude(
    ledger: &Ledger,
    queue: usize,
    earlier: &[&CommandBuffer],
    storage: &Storage,
) -> Result<Option<CommandBuffer>> {
    let earlier = earlier.iter().rev().map(|commands| &commands.storage.tracker);
    let past: SmallVec<[&Tracker; 16]> =
        earlier.chain(in_flight(ledger, queue).map(|one| one.1)).collect();
    let (plan, mut barriers) = (&storage.tracker.plan, Barriers::default());
    if !past.is_empty() {
        let written = |number| past.iter().fold(0, |all, one| all | may_write(one, number));
        plan.for_each_buffer(&written, &mut |index, course| {
            let hazards = buffer_past(&past, index);
            barriers.memory.add(hazards.dependency(course.first.uses, course.is_changed()));
        });
    }
    let mut strays = Plan::default();
    for ours in &plan.tables {
        past.iter().for_each(|earlier| add_table(&mut barriers, (plan, ours), earlier));
        let uses =
            storage.tracker.tables.iter().filter(|used| Arc::ptr_eq(&used.table, &ours.table));
        let epoch = uses.map(TableUse::epoch).min().unwrap_or(u64::MAX);
        for view in
            ours.table.strays(epoch).iter().filter(|view| plan.image(view.image.owned.id).is_none())
        {
            strays
                .add_image(&view.image)
                .update(&view.selection, |known, _, _| Ok(known.beside(ours.textures)))?;
        }
    }
    for (image, courses) in plan.images.iter().chain(&strays.images) {
        add_image(&mut barriers, image, courses, &image_past(&past, image)?);
    }
    if barriers.is_empty() {
        return Ok(None);
    }

    let mut commands = CommandPool(storage.pool.clone()).allocate_primary()?;
    let mut rec = commands.begin_with(CommandBufferUsage::ONE_TIME_SUBMIT)?;
    rec.place(&barriers)?;
    // To later work, a layout change is a write that these uses have waited for.
    rec.tracker.is_planned = true;
    for one in &barriers.transitions {
        let (uses, layout) = (one.dependency.later, one.layouts[1]);
        let first = Want { uses, layout, discards: false };
        let course = Course { first, hazards: Hazards::after(uses, true), layout };
        rec.tracker.plan.add_image(&one.image.0).update(&one.selection, |_, _, _| Ok(course))?;
    }
    rec.end().map(|()| Some(commands))
}

/// What a table's first uses wait for, on behalf of the members that have no course of their own.
fn add_table(barriers: &mut Barriers, (plan, ours): (&Plan, &TableCourse), earlier: &Tracker) {
    let mut wait = |course: &Course, past: Hazards| {
        barriers.memory.add(past.dependency(course.first.uses, course.is_changed()))
    };
    if !earlier.is_planned {
        if holds_a_member(earlier, ours) {
            [&ours.textures, &ours.buffers].into_iter().for_each(|course| wait(course, UNKNOWN));
        }
        return;
    }
    // Reads need not wait for reads.
    let readers = if ours.buffers.is_changed() { u64::MAX } else { 0 };
    earlier.plan.for_each_buffer(&|_| readers, &mut |index, course| {
        if plan.buffer(index).is_none() && ours.table.has(index) {
            wait(&ours.buffers, course.hazards);
        }
    });
    for (image, courses) in &earlier.plan.images {
        if plan.image(image.owned.id).is_none() && ours.table.has(image.owned.id.index()) {
            courses.runs(&image.all()).for_each(|run| wait(&ours.textures, run.1.hazards));
        }
    }
    earlier.plan.tables.iter().for_each(|theirs| wait(&ours.buffers, theirs.buffers.hazards));
}

/// A resource may have entered a table after the work that used the table was recorded. So a use through
/// a table has waited for nothing, and stands beside the others.
fn buffer_past(past: &[&Tracker], index: u32) -> Hazards {
    let (mut hazards, mut indexed) = (Hazards::default(), Hazards::default());
    for tracker in past {
        match (tracker.is_planned, tracker.plan.buffer(index)) {
            (true, Some(course)) => hazards.add_older(course.hazards),
            (true, None) => indexed
                .add_beside(tracker.plan.through_tables(index, |table| table.buffers).hazards),
            (false, _) if holds(tracker, index) => hazards.add_older(UNKNOWN),
            (false, _) => {}
        }
        if !hazards.written.is_empty() {
            break;
        }
    }
    hazards.add_beside(indexed);
    hazards
}

/// As [`buffer_past`].
fn image_past(past: &[&Tracker], image: &ImageInner) -> Result<PerSubresource<Hazards>> {
    let (id, all, mut indexed) = (image.owned.id, image.all(), Hazards::default());
    let mut hazards = PerSubresource::new(all.clone(), Hazards::default());
    let mut add = |run, other, how: fn(&mut Hazards, Hazards)| {
        hazards.update(&run, |mut known, _, _| {
            how(&mut known, other);
            Ok(known)
        })
    };
    for tracker in past {
        if let Some(courses) = tracker.plan.image(id) {
            courses
                .runs(&all)
                .try_for_each(|(run, course)| add(run, course.hazards, Hazards::add_older))?;
        } else if tracker.is_planned {
            indexed.add_beside(
                tracker.plan.through_tables(id.index(), |table| table.textures).hazards,
            );
        } else if holds(tracker, id.index()) {
            add(all.clone(), UNKNOWN, Hazards::add_older)?;
            break;
        }
    }
    add(all, indexed, Hazards::add_beside).map(|()| hazards)
}

fn add_image(
    barriers: &mut Barriers,
    image: &Arc<ImageInner>,
    courses: &PerSubresource<Course>,
    past: &PerSubresource<Hazards>,
) {
    let state = image.state.lock();
    for (used, course) in courses.runs(&image.all()).filter(|run| !run.1.first.uses.is_empty()) {
        let first = course.first;
        for (part, hazards) in past.runs(&used) {
            for (run, layout) in state.layouts.runs(&part) {
                let is_change = course.is_changed() || layout != first.layout;
                let mut dependency = hazards.dependency(first.uses, is_change);
                if image.is_presentable && layout != first.layout {
                    // These are the stages that wait for the image to be acquired.
                    dependency =
                        Dependency { earlier: dependency.earlier | first.uses, later: first.uses };
                }
                barriers.add_image((image, run), (layout, first), dependency);
            }
        }
    }
}
