//! Draws that are recorded once and replayed.

use std::fmt;
use std::sync::Arc;

use crate::raw::VkCommandBufferLevel as Level;
use crate::safe::command::{Recorder, TableUse, View};
use crate::safe::command_memory::{CommandMemory, FamilyPool, RawView};
use crate::safe::error::call;
use crate::safe::lock::{self, Mutex};
use crate::safe::pipeline::{DynamicStates, TargetKey};
use crate::safe::{CommandBufferUsage, Error, Queue, QueueFlags, RenderTarget, Result};

/// Enough for the faces of a cube, the cascades of a shadow or a split screen.
const MAX_VIEWS: usize = 16;
/// Up to this many commands cost a driver less to record again than a secondary command buffer does to execute.
const REPLAYED: usize = 32;

/// Collects the draws of a [`RenderBundle`]. It starts with nothing bound, and with the viewport and the scissor of
/// the pass that executes it.
#[must_use = "the draws are of use only after `finish`"]
pub struct RenderBundleEncoder {
    recorder: Recorder,
    /// That of the pass which has made it, if one did.
    view: Option<View>,
}

/// Draws that any [`RenderPassEncoder`](super::RenderPassEncoder) with the same formats can replay,
/// at a cost that does not grow with their number. It keeps alive all that they use. A clone is
/// another handle to the same bundle.
///
/// It draws with the pass's viewport and scissor, until it sets its own. Vulkan lets no command buffer inherit those,
/// so the first replay with another pair records the draws anew. The last 16 pairs are kept. Inside a query or a label
/// of the pass, the draws are recorded anew each time.
#[derive(Clone)]
pub struct RenderBundle(Arc<Bundle>);

struct Bundle {
    /// The one that was used last is last.
    recorded: Mutex<Vec<Recorded>, { lock::BUNDLE }>,
    recorder: Recorder,
    key: TargetKey,
    /// Which of the viewport and the scissor it takes from the pass.
    inherits: DynamicStates,
}

/// A secondary command buffer with the commands of a bundle.
struct Recorded {
    view: View,
    memory: Arc<CommandMemory>,
}

impl Queue {
    /// An encoder for a bundle that draws to a [`RenderTarget::dynamic`].
    pub fn bundle_encoder(&self, target: impl Into<RenderTarget>) -> RenderBundleEncoder {
        RenderBundleEncoder::new(self.pool(), checked_key(self.pool(), &target.into()), None)
    }
}

fn checked_key(pool: &FamilyPool, target: &RenderTarget) -> Result<TargetKey> {
    ensure!(
        pool.family.flags.contains(QueueFlags::GRAPHICS),
        "",
        "family {} has no graphics",
        pool.family.index
    );
    let key = target.checked(&pool.context)?;
    ensure!(
        key.subpass.is_none(),
        "",
        "the target is a subpass, but must be a RenderTarget::dynamic"
    );
    Ok(key)
}

impl RenderBundleEncoder {
    fn new(pool: &Arc<FamilyPool>, key: Result<TargetKey>, view: Option<View>) -> Self {
        let mut recorder = Recorder::new(pool.take(Level::SECONDARY));
        if let Err(error) = key.and_then(|key| recorder.begin_bundle(key)) {
            recorder.fail("RenderBundleEncoder::finish", "", error);
        }
        Self { recorder, view }
    }

    pub(super) fn for_pass(pass: &Recorder) -> Self {
        let failed = || {
            Error::misuse(
                "",
                format_args!(
                    "the pass that has made it has failed: its encoder's `finish` says why"
                ),
            )
        };
        Self::new(&pass.memory.pool, pass.target().ok_or_else(failed), Some(pass.view()))
    }

    binding_methods!();
    draw_methods!(bind_pipeline);

    /// Ends the bundle.
    ///
    /// # Errors
    ///
    /// The first command that breaks a rule, the target is a subpass or not valid, the queue has no
    /// graphics, or the driver ran out of memory.
    pub fn finish(self) -> Result<RenderBundle> {
        call("RenderBundleEncoder::finish", || {
            let Self { mut recorder, view } = self;
            recorder.end()?;
            let (key, inherits) = recorder
                .inherited
                .as_ref()
                .map(|needs| (needs.key, needs.states))
                .expect("it was begun");
            let bundle = Bundle { recorded: Mutex::default(), recorder, key, inherits };
            match view.map(|view| view.only(inherits)) {
                // One that is kept for good must not hold back the slots of its tables.
                None => bundle.recorder.uses.tables.iter().for_each(TableUse::let_go),
                Some(view) if bundle.is_large() => {
                    _ = bundle.recorded_for(
                        &bundle.recorder.memory.pool,
                        view,
                        &view.checked(&bundle.recorder.context)?,
                    )?
                }
                Some(_) => {}
            }
            Ok(RenderBundle(Arc::new(bundle)))
        })
    }

    #[inline(always)]
    fn recorder(&mut self) -> &mut Recorder {
        &mut self.recorder
    }
}

impl Bundle {
    fn is_large(&self) -> bool {
        self.recorder.memory.list.len() > REPLAYED
    }

    /// Its commands for a family with graphics. The view has what it inherits, and `raw` is the same, checked.
    fn recorded_for(
        &self,
        pool: &Arc<FamilyPool>,
        view: View,
        raw: &RawView,
    ) -> Result<Arc<CommandMemory>> {
        let mut recorded = self.recorded.lock();
        let entry = match recorded
            .iter()
            .rposition(|one| one.view == view && one.memory.pool.family.index == pool.family.index)
        {
            Some(at) => recorded.remove(at),
            None => Recorded { view, memory: Arc::new(self.record(pool, raw)?) },
        };
        if recorded.len() == MAX_VIEWS {
            recorded.remove(0);
        }
        Ok(recorded.push_mut(entry).memory.clone())
    }

    fn record(&self, pool: &Arc<FamilyPool>, view: &RawView) -> Result<CommandMemory> {
        let (mut memory, stand_in) =
            (pool.take(Level::SECONDARY), self.key.stand_in(&pool.context)?);
        memory.weight = self.recorder.memory.list.len();
        stand_in.owner.into_iter().for_each(|pass| memory.keep_alive.push(pass));
        // SAFETY: the target was checked, and its render pass is kept. The commands were checked for it, close all that
        // they open, and the view has what they inherit. Whoever executes them keeps the bundle, and so their objects.
        unsafe {
            memory.begin(
                CommandBufferUsage::SIMULTANEOUS_USE,
                Some(&self.key.raw(stand_in.handle, 0)),
            )?;
            let handle = memory.handle;
            self.recorder.memory.list.record(&pool.context.table, handle, view);
            memory.end(handle)?;
        }
        Ok(memory)
    }
}

impl RenderBundle {
    /// The recording is in an encoder's pass.
    pub(super) fn execute_in(&self, pass: &mut Recorder) -> Result<()> {
        let bundle = &*self.0;
        ensure!(
            Arc::ptr_eq(&bundle.recorder.context, &pass.context),
            "",
            "a bundle belongs to another device"
        );
        // A segment that could not be begun for an earlier bundle has failed the recording.
        let Some(key) = pass.target() else { return Ok(()) };
        ensure!(bundle.key == key, "", "a bundle is for {}, but this is {key}", bundle.key);
        let view = pass.view().only(bundle.inherits);
        let raw = view.checked(&pass.context)?;
        pass.include(&"a bundle", &bundle.recorder, view.scissor.unwrap_or_default())?;
        pass.memory.keep_alive.push(self.0.clone());
        if !(bundle.is_large() && pass.can_execute()) {
            // SAFETY: it was included and is kept, and the view has what it inherits.
            unsafe { pass.replay(&bundle.recorder, &raw) };
            return Ok(());
        }
        let recorded = bundle.recorded_for(&pass.memory.pool, view, &raw)?;
        let handle = recorded.handle;
        pass.memory.keep_alive.push(recorded);
        // SAFETY: as above. The commands were recorded for this family and for simultaneous use, and are kept.
        unsafe { pass.execute(handle) }
    }
}

impl fmt::Debug for RenderBundleEncoder {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "RenderBundleEncoder({} commands)", self.recorder.memory.list.len())
    }
}

impl fmt::Debug for RenderBundle {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "RenderBundle({} commands for {})", self.0.recorder.memory.list.len(), self.0.key)
    }
}
