//! The layouts of the images of one command buffer.

use std::ops::Range;

use super::scope::{ScopeAccess, TableAccess};
use super::{
    Access, AccessKind, Dependency, ImageHeader, Mode, Part, RangeMap, Selection, Time, Tracker,
    Transition, WHOLE,
};
use crate::safe::{ImageLayout, PipelineStage2 as Stages};

/// What images that are only sampled rest in.
pub(crate) const TEXTURE_LAYOUT: ImageLayout = ImageLayout::SHADER_READ_ONLY_OPTIMAL;

/// An access that needs a layout, which is not `UNDEFINED`.
#[derive(Debug, Clone, Copy)]
pub(crate) struct ImageAccess {
    pub access: Access,
    pub layout: ImageLayout,
    /// The contents from before are not needed.
    pub discards: bool,
}

impl ImageAccess {
    pub const fn new(access: Access, layout: ImageLayout) -> Self {
        Self { access, layout, discards: false }
    }
}

/// Subresources are needed in one layout while they are in another: in an explicit recording because of
/// earlier commands, and in an encoder because of the same command.
#[derive(Debug)]
pub(crate) struct LayoutConflict {
    pub image: ImageHeader,
    pub range: Range<u64>,
    pub needed: ImageLayout,
    pub actual: ImageLayout,
}

#[derive(Debug)]
pub(super) struct ImageUse {
    pub header: ImageHeader,
    pub layouts: RangeMap<LayoutUse>,
}

/// The default is that of subresources which the command buffer does not use.
#[derive(Debug, Clone, Copy, PartialEq, Default)]
pub(super) struct LayoutUse {
    /// What they must be in when the command buffer starts, or `UNDEFINED` if anything will do.
    pub first: ImageLayout,
    /// The stages that no barrier of the command buffer holds back.
    pub first_stages: Stages,
    pub first_discards: bool,
    /// What the commands so far leave them in.
    pub current: ImageLayout,
    pub is_written: bool,
    pub has_transition: bool,
    /// The last command that named them, and its stages.
    time: Time,
    stages: Stages,
    /// For an encoder: the last command that has a transition before it.
    transition_time: Time,
}

impl LayoutUse {
    pub fn is_used(&self) -> bool {
        self.current != ImageLayout::UNDEFINED
    }

    pub fn sampled_by(stages: Stages) -> Self {
        Self {
            first: TEXTURE_LAYOUT,
            first_stages: stages,
            current: TEXTURE_LAYOUT,
            ..Self::default()
        }
    }
}

impl Tracker {
    /// Gives an image a record of its own, in which its reads so far as a texture count.
    pub(super) fn list(&mut self, header: &ImageHeader) -> &mut RangeMap<LayoutUse> {
        let image = self.images.get_or_insert_with(header.index, || {
            let (mut layouts, stages) =
                (RangeMap::default(), self.scope.whole_read_stages(header.index));
            let all = stages | self.history.whole_read_stages(header.index);
            if !all.is_empty() {
                let time =
                    if stages.is_empty() || self.mode == Mode::Explicit { 0 } else { self.now };
                layouts.update(WHOLE, |_| LayoutUse { time, stages, ..LayoutUse::sampled_by(all) });
            }
            ImageUse { header: *header, layouts }
        });
        for (table, stages) in self.history.texture_tables() {
            for run in table.all_runs(Part::Textures, header.index) {
                image.layouts.update(run, |known| {
                    if known.is_used() { known } else { LayoutUse::sampled_by(stages) }
                });
            }
        }
        &mut image.layouts
    }

    /// A draw samples all of an image in [`TEXTURE_LAYOUT`]. Returns false, and does nothing, if the image
    /// has a record of its own, and so needs [`access_image`](Self::access_image).
    #[inline(always)]
    pub fn try_read_texture(&mut self, index: u32, stages: Stages) -> bool {
        let is_resting = !self.images.keys().contains(index);
        if is_resting {
            self.scope.read_whole(super::index::Word::of(index), stages);
        }
        is_resting
    }

    pub fn access_image(
        &mut self,
        image: &ImageHeader,
        selection: &Selection,
        access: ImageAccess,
    ) -> Result<(), LayoutConflict> {
        image.ranges(selection).try_for_each(|range| self.access_range(image, range, access))
    }

    pub(super) fn access_range(
        &mut self,
        image: &ImageHeader,
        range: Range<u64>,
        wanted: ImageAccess,
    ) -> Result<(), LayoutConflict> {
        let (ImageAccess { access, layout, discards }, index) = (wanted, image.index);
        self.note_written(access);
        if self.mode == Mode::Explicit {
            self.scope.add(index, range.clone(), access);
            return self.expect_layout(image, range, layout);
        }
        self.list(image);
        if layout != TEXTURE_LAYOUT {
            self.turned.insert(index);
        }
        let (now, scope, barriers) = (self.now, &mut self.scope, &mut self.barriers);
        let layouts = &mut self.images.get_mut(index).expect("it was just listed").layouts;
        layouts.try_update(range, |run, mut known| {
            if !known.is_used() {
                (known.first, known.first_discards, known.current) = (layout, discards, layout);
            }
            let is_settled = known.is_written || known.has_transition || known.current != layout;
            if !is_settled || (known.time == now && !known.has_transition) {
                known.first_stages |= access.stages;
            }
            if known.time != now {
                (known.time, known.stages) = (now, access.stages);
                if known.current != layout {
                    known.transition_time = now;
                    let old = if discards { ImageLayout::UNDEFINED } else { known.current };
                    let dependency = Dependency { src: Stages::empty(), dst: access.stages };
                    barriers.add(Transition {
                        image: *image,
                        range: run.clone(),
                        old,
                        new: layout,
                        dependency,
                    });
                    (known.current, known.has_transition) = (layout, true);
                }
            } else if known.current != layout {
                return Err(LayoutConflict {
                    image: *image,
                    range: run,
                    needed: layout,
                    actual: known.current,
                });
            } else if known.transition_time == now && !known.stages.contains(access.stages) {
                known.stages |= access.stages;
                let own = barriers.transitions.iter_mut().filter(|one| one.image.index == index);
                own.for_each(|one| one.dependency.dst |= access.stages);
            }
            known.is_written |= !access.is_read();
            scope.accesses.push(ScopeAccess {
                index,
                since: known.transition_time,
                range: run,
                access,
            });
            Ok(known)
        })
    }

    /// Puts the textures of the tables that the next command reads back into their layout. What the command
    /// needs in another layout, its shaders must not index.
    pub(super) fn restore_textures(&mut self) {
        let is_turned = |known: &LayoutUse| known.is_used() && known.current != TEXTURE_LAYOUT;
        let (mut due, now) = (Vec::new(), self.now);
        for TableAccess { table, access, .. } in
            self.scope.tables.iter().filter(|one| one.part == Part::Textures)
        {
            for index in table.among(Part::Textures, &self.turned) {
                let ImageUse { header, layouts } =
                    self.images.get(index).expect("a turned image is listed");
                for (run, known) in table
                    .all_runs(Part::Textures, index)
                    .into_iter()
                    .flat_map(|run| layouts.runs(run))
                {
                    if known.is_used() && !(is_turned(&known) && known.time == now) {
                        due.push((*header, run, ImageAccess::new(*access, TEXTURE_LAYOUT)));
                    }
                }
            }
        }
        for (image, run, access) in due {
            self.access_range(&image, run, access)
                .expect("the command needs them in no other layout");
            let is_still_turned = self.list(&image).runs(WHOLE).any(|(_, known)| is_turned(&known));
            self.turned.set(image.index, is_still_turned);
        }
    }

    /// For an explicit recording: a command needs the subresources in `layout`, which is not `UNDEFINED`.
    pub(super) fn expect_layout(
        &mut self,
        image: &ImageHeader,
        range: Range<u64>,
        layout: ImageLayout,
    ) -> Result<(), LayoutConflict> {
        self.list(image).try_update(range, |run, known| match known.current {
            ImageLayout::UNDEFINED => Ok(LayoutUse { first: layout, current: layout, ..known }),
            actual if actual == layout => Ok(known),
            actual => Err(LayoutConflict { image: *image, range: run, needed: layout, actual }),
        })
    }

    /// For an explicit recording: a command puts the subresources into `layout`, which is not `UNDEFINED`.
    pub fn set_layout(&mut self, image: &ImageHeader, selection: &Selection, layout: ImageLayout) {
        for range in image.ranges(selection) {
            self.scope.add(
                image.index,
                range.clone(),
                Access::new(Stages::ALL_COMMANDS, AccessKind::Transition),
            );
            self.change_layout(image, range, layout);
        }
    }

    pub(super) fn change_layout(
        &mut self,
        image: &ImageHeader,
        range: Range<u64>,
        layout: ImageLayout,
    ) {
        self.list(image).update(range, |known| LayoutUse {
            current: layout,
            has_transition: true,
            ..known
        });
    }

    /// For an explicit recording: commands that the library cannot see do anything to the image, in whatever
    /// layouts it has.
    pub fn keep_image(&mut self, image: &ImageHeader) {
        self.list(image);
        self.scope.add(image.index, WHOLE, Access::ANY);
    }

    /// For an explicit recording: starts a barrier command, whose images are then named.
    pub fn begin_barrier(&mut self) {
        self.now += 1;
    }

    /// Returns whether the barrier command had not named any of the subresources yet.
    pub fn name_in_barrier(&mut self, image: &ImageHeader, selection: &Selection) -> bool {
        let (now, mut is_new) = (self.now, true);
        for range in image.ranges(selection) {
            self.list(image).update(range, |known| {
                is_new &= known.time != now;
                LayoutUse { time: now, ..known }
            });
        }
        is_new
    }

    /// The selection in pieces, with the layouts that the commands so far leave them in, or else `UNDEFINED`.
    pub fn layouts_of(
        &mut self,
        image: &ImageHeader,
        selection: &Selection,
    ) -> Vec<(Selection, ImageLayout)> {
        let (layouts, mut runs) = (&*self.list(image), Vec::<(Range<u64>, ImageLayout)>::new());
        for (run, known) in image.ranges(selection).flat_map(|range| layouts.runs(range)) {
            match runs.last_mut() {
                Some((last, layout)) if (last.end, *layout) == (run.start, known.current) => {
                    last.end = run.end
                }
                _ => runs.push((run, known.current)),
            }
        }
        runs.into_iter()
            .flat_map(|(run, layout)| image.selections(&run).map(move |piece| (piece, layout)))
            .collect()
    }

    fn first_subresource(&self, index: u32) -> LayoutUse {
        self.images.get(index).map(|image| image.layouts.at(0).0).unwrap_or_default()
    }

    /// The stages that must wait for an image with one subresource to be ready. Empty if they are unknown.
    pub fn first_stages(&self, index: u32) -> Stages {
        if self.mode == Mode::Explicit {
            Stages::empty()
        } else {
            self.first_subresource(index).first_stages
        }
    }

    /// The stages of the last command that used an image with one subresource.
    pub fn last_stages(&self, index: u32) -> Stages {
        self.first_subresource(index).stages
    }
}
