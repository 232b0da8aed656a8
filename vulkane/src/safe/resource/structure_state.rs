//! What the submissions so far leave in an acceleration structure.
//!
//! A GPU that walks a structure with nothing in it, or with the address of one that is gone, may
//! hang. So each use is checked in the order of submission, as the layouts of images are.

use std::sync::Arc;
use std::sync::atomic::{AtomicU64, Ordering};

use super::StructureInner;
use super::geometry::Shape;
use crate::safe::Result;
use crate::safe::context::Point;

/// What one build or update puts into a structure.
#[derive(Default)]
pub(crate) struct Contents {
    pub shapes: Vec<Shape>,
    /// Each once, and those that can change first.
    pub bottoms: Vec<Arc<StructureInner>>,
}

#[derive(Clone, Default)]
pub(crate) struct StructureState {
    pub contents: Option<Arc<Contents>>,
    /// The turn of its last build or update, and that of its last build.
    pub written: u64,
    built: u64,
    written_by: Option<Point>,
}

#[derive(Clone)]
pub(crate) enum Step {
    Read,
    Build(Arc<Contents>),
    Update(Arc<Contents>),
    /// It becomes a copy of this one, whose `written` must be this.
    Copy(Arc<StructureInner>, u64),
}

/// What a command does to a structure.
#[derive(Clone)]
pub(crate) struct StructureUse {
    pub structure: Arc<StructureInner>,
    pub step: Step,
}

impl StructureUse {
    /// Returns the state from before, and tells `after` of the submissions that wrote what it needs.
    /// `InFlight` must be locked.
    pub fn apply(
        &self,
        submission: Point,
        mut after: impl FnMut(Option<Point>),
    ) -> Result<StructureState> {
        static TURNS: AtomicU64 = AtomicU64::new(1);
        let structure = &*self.structure;
        let (name, mut state) = (&structure.owned, structure.state.lock());
        let before = state.clone();
        after(before.written_by);
        let contents = match &self.step {
            Step::Read => {
                let bottoms = &built(structure, &before)?.bottoms;
                for bottom in bottoms.iter().take_while(|bottom| bottom.is_changing()) {
                    let its = bottom.state.lock();
                    ensure!(
                        its.built < before.written,
                        "",
                        "{name} is read, but {} in it was built anew since: build or update it too",
                        bottom.owned
                    );
                    after(its.written_by);
                }
                return Ok(before);
            }
            Step::Copy(source, written) => {
                let its = source.state.lock();
                ensure!(
                    its.written == *written,
                    "",
                    "{} has changed since it was measured",
                    source.owned
                );
                after(its.written_by);
                *state = StructureState { written_by: Some(submission), ..its.clone() };
                return Ok(before);
            }
            Step::Build(contents) => {
                ensure!(
                    before.contents.is_none() || structure.is_top || structure.is_changing(),
                    "",
                    "{name} is built a second time, which needs the flag ALLOW_UPDATE"
                );
                contents
            }
            Step::Update(contents) => {
                structure.check_update(&built(structure, &before)?.shapes, &contents.shapes)?;
                contents
            }
        };
        for bottom in &contents.bottoms {
            let its = bottom.state.lock();
            built(bottom, &its)?;
            after(its.written_by);
        }
        let written = TURNS.fetch_add(1, Ordering::Relaxed);
        let built = if matches!(self.step, Step::Build(_)) { written } else { before.built };
        *state = StructureState {
            contents: Some(contents.clone()),
            written,
            built,
            written_by: Some(submission),
        };
        Ok(before)
    }
}

impl StructureInner {
    pub fn check_update(&self, old: &[Shape], new: &[Shape]) -> Result<()> {
        ensure!(!old.is_empty(), "", "{} is updated, but was not built before", self.owned);
        ensure!(
            old == new,
            "vkCmdBuildAccelerationStructuresKHR-primitiveCount-03769",
            "{} was built from {old:?}, but is updated from {new:?}",
            self.owned
        );
        Ok(())
    }
}

fn built<'a>(structure: &StructureInner, state: &'a StructureState) -> Result<&'a Contents> {
    match &state.contents {
        Some(contents) => Ok(contents),
        None => refuse!("", "{} is read, but was not built before", structure.owned),
    }
}
