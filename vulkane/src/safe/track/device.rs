//! What the submissions in flight access, and what the next one must therefore wait for.
//!
//! Finished work needs no barrier, since the host has seen it finish, and submitting makes all that it
//! wrote visible.

use std::ops::Range;

use smallvec::SmallVec;

use super::claims::Claims;
use super::history::{Observer, Search};
use super::index::IndexSet;
use super::layouts::LayoutUse;
use super::{
    Access, AccessKind, Barriers, Dependency, History, ImageLayouts, LayoutConflict, Mode,
    Obstacle, Part, Shrink, TEXTURE_LAYOUT, Time, TrackedTable, Tracker, Transition, WHOLE,
};
use crate::safe::{ImageLayout, PipelineStage2 as Stages, ResourceId};

/// Why a command buffer cannot be submitted now.
#[derive(Debug)]
pub(crate) enum Refusal {
    Claimed {
        index: u32,
        obstacle: Obstacle,
        is_in_table: bool,
    },
    /// An explicit command buffer expects another layout.
    Layout(LayoutConflict),
    /// An explicit command buffer reads the textures of a table, of which this one is in another layout.
    TableLayout(u32),
}

/// That of one device.
#[derive(Debug)]
pub(crate) struct DeviceAccesses {
    pub claims: Claims,
    queues: Vec<QueueHistory>,
    /// That of the earlier command buffers of the submission which is being checked.
    batch: History,
    /// The layouts from before that submission, oldest change first.
    undo: Vec<(u32, Range<u64>, ImageLayout)>,
}

#[derive(Debug)]
struct QueueHistory {
    history: History,
    /// The last submission in it, or 0 if it is empty.
    latest: Time,
    finished: Time,
    shrink: Shrink,
}

/// A submission that is being checked.
#[derive(Debug)]
pub(crate) struct Batch {
    queue: usize,
    /// How many of its command buffers are in `DeviceAccesses::batch`.
    earlier: Time,
    /// For each queue: the last submission that it must wait for, or 0.
    pub waits: SmallVec<[Time; 4]>,
}

impl DeviceAccesses {
    pub fn new(queues: usize) -> Self {
        let queue = |_| QueueHistory {
            history: History::default(),
            latest: 0,
            finished: 0,
            shrink: Shrink::above(4096),
        };
        Self {
            claims: Claims::default(),
            queues: (0..queues).map(queue).collect(),
            batch: History::default(),
            undo: Vec::new(),
        }
    }

    /// Forgets the submissions of a queue up to `finished`.
    #[inline]
    pub fn expire(&mut self, queue: usize, finished: Time) {
        let queue = &mut self.queues[queue];
        if queue.latest == 0 || finished <= std::mem::replace(&mut queue.finished, finished) {
            return;
        }
        let should_shrink = queue.shrink.note(queue.history.size()).is_some();
        if finished < queue.latest {
            queue.history.expire(finished + 1);
            if should_shrink {
                queue.history.shrink();
            }
        } else if should_shrink {
            (queue.history, queue.latest) = (History::default(), 0);
        } else {
            queue.history.clear();
            queue.latest = 0;
        }
    }

    /// The last submission of a queue that keeps the host from an access to some of a resource, or 0.
    pub fn last_user(
        &mut self,
        queue: usize,
        index: u32,
        range: &Range<u64>,
        kind: AccessKind,
    ) -> Time {
        match &mut self.queues[queue] {
            QueueHistory { latest: 0, .. } => 0,
            queue => {
                queue
                    .history
                    .find(index, range, Access::new(Stages::HOST, kind), Observer::Host)
                    .latest
            }
        }
    }

    /// Checks that nothing which a command buffer accesses is claimed. The obstacle `exempt` does not count.
    pub fn check_claims(
        &mut self,
        tracker: &Tracker,
        exempt: Option<Obstacle>,
        is_alive: &dyn Fn(ResourceId) -> bool,
    ) -> Result<(), Refusal> {
        while let Some(refusal @ Refusal::Claimed { index, .. }) =
            self.first_claimed(tracker, exempt)
        {
            if is_alive(self.claims.id(index)) {
                return Err(refusal);
            }
            self.claims.forget(index);
        }
        Ok(())
    }

    fn first_claimed(&self, tracker: &Tracker, exempt: Option<Obstacle>) -> Option<Refusal> {
        let (claims, history, mut first) = (&self.claims, &tracker.history, None);
        if claims.is_empty() {
            return None;
        }
        let mut check = |index, range: &Range<u64>, kind, is_in_table| {
            if let Some(obstacle) = claims.obstacle(claims.id(index), range, kind, exempt) {
                first.get_or_insert(Refusal::Claimed { index, obstacle, is_in_table });
            }
        };
        let among = |number, _| claims.indices().word(number);
        history.for_each_access(false, &among, &mut |index, range, access| {
            check(index, range, access.kind, false)
        });
        history.for_each_table_access(&mut |table, part, _| {
            for index in table.among(part, claims.indices()) {
                for (range, kind) in claims.taken(index) {
                    if history.is_reached_by_table(index, &range, Access::new(Stages::HOST, kind)) {
                        check(index, &range, AccessKind::Write, true);
                    }
                }
            }
        });
        first
    }

    /// Starts checking a submission. It ends with [`commit`](Self::commit) or [`undo`](Self::undo).
    #[inline]
    pub fn begin(&mut self, queue: usize) -> Batch {
        self.undo.clear();
        Batch { queue, earlier: 0, waits: SmallVec::from_elem(0, self.queues.len()) }
    }

    /// Works out what the next command buffer of a submission must wait for, and gives its images the layouts
    /// that it leaves them in. Returns the barriers that must stand in front of it, which an explicit one does
    /// not have. `epoch_of` gives the epoch in which the command buffer has pinned a table.
    pub fn resolve(
        &mut self,
        batch: &mut Batch,
        layouts: &mut ImageLayouts,
        tracker: &Tracker,
        epoch_of: &dyn Fn(&TrackedTable) -> u64,
    ) -> Result<Barriers, Refusal> {
        let mut resolver = Resolver {
            accesses: self,
            batch,
            layouts,
            is_explicit: tracker.mode == Mode::Explicit,
            table_stages: tracker
                .history
                .texture_tables()
                .fold(Stages::empty(), |all, (_, stages)| all | stages),
            barriers: Barriers { written: Stages(u64::MAX), ..Barriers::default() },
        };
        let resolved = resolver.add_layouts(tracker, epoch_of)?;
        let Resolver { mut barriers, .. } = resolver;
        for (queue, QueueHistory { history, latest, .. }) in self.queues.iter_mut().enumerate() {
            if *latest > 0 && queue != batch.queue {
                let mut search = Search::new(Observer::OtherQueue);
                search.add_all(history, &tracker.history, &|_, _| u64::MAX);
                batch.waits[queue] = batch.waits[queue].max(search.latest);
            }
        }
        for history in self.histories_before(batch).filter(|_| tracker.mode == Mode::Automatic) {
            let mut search = Search::new(Observer::SameQueue);
            search.add_all(history, &tracker.history, &|number, _| {
                !(tracker.images.keys().word(number) | resolved.word(number))
            });
            barriers.memory.add(search.dependency.src, search.dependency.dst);
        }
        Ok(barriers)
    }

    /// Those of the work that runs before the next command buffer on its queue, unless they are empty.
    fn histories_before(&mut self, batch: &Batch) -> impl Iterator<Item = &mut History> {
        let queue = &mut self.queues[batch.queue];
        [
            (queue.latest > 0).then_some(&mut queue.history),
            (batch.earlier > 0).then_some(&mut self.batch),
        ]
        .into_iter()
        .flatten()
    }

    /// Another command buffer follows this one in its submission.
    pub fn continue_after(&mut self, batch: &mut Batch, tracker: &Tracker, barriers: &Barriers) {
        if batch.earlier == 0 {
            self.batch.clear();
        }
        batch.earlier += 1;
        add_to(&mut self.batch, tracker, barriers, batch.earlier);
    }

    /// Adds a command buffer of a submission that was made, with the barriers that stood in front of it.
    pub fn commit(&mut self, queue: usize, number: Time, tracker: &Tracker, barriers: &Barriers) {
        let queue = &mut self.queues[queue];
        add_to(&mut queue.history, tracker, barriers, number);
        queue.latest = number;
    }

    /// Puts back the layouts from before a submission that is not made.
    pub fn undo(&mut self, layouts: &mut ImageLayouts) {
        self.undo
            .drain(..)
            .rev()
            .for_each(|(index, range, layout)| layouts.set(index, range, layout));
    }
}

fn add_to(history: &mut History, tracker: &Tracker, barriers: &Barriers, time: Time) {
    history.barriers.add(barriers.memory, time);
    for one in &barriers.transitions {
        history.add(
            one.image.index,
            one.range.clone(),
            Access::new(one.dependency.dst, AccessKind::Transition),
            time,
        );
    }
    history.append(&tracker.history, time);
}

/// Takes the images of one command buffer from the layouts that they are in to those that it leaves.
struct Resolver<'a> {
    accesses: &'a mut DeviceAccesses,
    batch: &'a mut Batch,
    layouts: &'a mut ImageLayouts,
    is_explicit: bool,
    /// The stages at which the command buffer reads textures through tables.
    table_stages: Stages,
    barriers: Barriers,
}

impl Resolver<'_> {
    /// Returns the images without a record of their own that it has dealt with.
    fn add_layouts(
        &mut self,
        tracker: &Tracker,
        epoch_of: &dyn Fn(&TrackedTable) -> u64,
    ) -> Result<IndexSet, Refusal> {
        let mut textures = IndexSet::default();
        for word in tracker.history.whole_read_words() {
            let unready =
                self.layouts.unready.word(word.number) & !tracker.images.keys().word(word.number);
            for index in word.and(unready).indices() {
                textures.insert(index);
                self.add(
                    index,
                    WHOLE,
                    LayoutUse::sampled_by(tracker.history.whole_read_stages(index)),
                )?;
            }
        }
        for (table, stages) in tracker.history.texture_tables() {
            for index in table.among(Part::Textures, &self.layouts.unready) {
                let own = tracker.images.get(index).map(|image| &image.layouts);
                for run in table.runs(Part::Textures, index, &WHOLE, epoch_of(table)) {
                    match own {
                        None => self
                            .add(index, run, LayoutUse::sampled_by(stages))
                            .map_err(|_| Refusal::TableLayout(index))?,
                        Some(_) if self.is_explicit => {}
                        Some(own) => {
                            let mut unused = own.runs(run).filter(|(_, used)| !used.is_used());
                            unused.try_for_each(|(run, _)| {
                                self.add(index, run, LayoutUse::sampled_by(stages))
                            })?
                        }
                    }
                }
            }
        }
        for (index, image) in tracker.images.iter() {
            image
                .layouts
                .runs(WHOLE)
                .filter(|(_, used)| used.is_used())
                .try_for_each(|(run, used)| self.add(index, run, used))?;
        }
        Ok(textures)
    }

    fn add(&mut self, index: u32, mut range: Range<u64>, used: LayoutUse) -> Result<(), Refusal> {
        while range.start < range.end {
            let (header, layouts) = self.layouts.get(index);
            let (image, (actual, end)) = (*header, layouts.at(range.start));
            let run = range.start..end.min(range.end);
            range.start = run.end;
            let is_ready = [ImageLayout::UNDEFINED, actual].contains(&used.first);
            if self.is_explicit && !is_ready {
                return Err(Refusal::Layout(LayoutConflict {
                    image,
                    range: run,
                    needed: used.first,
                    actual,
                }));
            } else if !is_ready {
                let dst = if used.first == TEXTURE_LAYOUT {
                    used.first_stages | self.table_stages
                } else {
                    used.first_stages
                };
                let mut src = self.wait_for(index, &run, Access::new(dst, AccessKind::Transition));
                if image.is_presentable {
                    // These are the stages that wait for the image to be acquired.
                    src |= dst;
                }
                let old = if used.first_discards { ImageLayout::UNDEFINED } else { actual };
                self.barriers.add(Transition {
                    image,
                    range: run.clone(),
                    old,
                    new: used.first,
                    dependency: Dependency { src, dst },
                });
            } else if !self.is_explicit {
                let is_changed = used.is_written || used.has_transition;
                let access = Access::new(
                    used.first_stages,
                    if is_changed { AccessKind::Write } else { AccessKind::Read },
                );
                let src = self.wait_for(index, &run, access);
                self.barriers.memory.add(src, access.stages);
            }
            if actual != used.current {
                self.accesses.undo.push((index, run.clone(), actual));
                self.layouts.set(index, run, used.current);
            }
        }
        Ok(())
    }

    /// Returns the stages on its own queue that an access must wait for. A transition also waits for other queues.
    fn wait_for(&mut self, index: u32, range: &Range<u64>, access: Access) -> Stages {
        for (queue, other) in self.accesses.queues.iter_mut().enumerate() {
            if other.latest > 0
                && queue != self.batch.queue
                && access.kind == AccessKind::Transition
            {
                let latest = other.history.find(index, range, access, Observer::OtherQueue).latest;
                self.batch.waits[queue] = self.batch.waits[queue].max(latest);
            }
        }
        let own = self.accesses.histories_before(self.batch);
        own.fold(Stages::empty(), |all, history| {
            all | history.find(index, range, access, Observer::SameQueue).stages
        })
    }
}
