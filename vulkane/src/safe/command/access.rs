//! Declaring what a command accesses. Each declaration checks that the resource may be used, keeps it alive, and
//! feeds the checks of mappings and layouts, and an encoder's barriers.

use std::ops::{Range, RangeBounds};
use std::sync::Arc;

use super::{Recorder, Scope};
use crate::safe::check::Bounds;
use crate::safe::context::Context;
use crate::safe::resource::ImageInner;
use crate::safe::track::{
    Access, AccessKind, BufferRange, Extent, ImageAccess, LayoutConflict, Mode, Selection,
};
use crate::safe::{Buffer, BufferUsage, Error, PipelineStage2, Result};

/// What shaders do to the bytes of a buffer that they reach through its device address.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum BufferAccess {
    /// They only read them.
    Read,
    /// They write them, and may read them too.
    Write,
}

impl Recorder {
    /// Checks that the buffer is this device's, and has memory and the usage, which is not empty.
    #[inline(always)]
    pub fn check_buffer(
        &self,
        what: &str,
        buffer: &Buffer,
        usage: BufferUsage,
        rule: &'static str,
    ) -> Result<()> {
        if buffer.is_usable(&self.context, usage) {
            Ok(())
        } else {
            self.check_unusable(what, buffer, usage, rule)
        }
    }

    #[cold]
    fn check_unusable(
        &self,
        what: &str,
        buffer: &Buffer,
        usage: BufferUsage,
        rule: &'static str,
    ) -> Result<()> {
        buffer.0.owned.belongs_to(&self.context)?;
        if self.is_relocation { Ok(()) } else { buffer.0.check_usage(what, usage, rule) }
    }

    /// Keeps a buffer of this device alive.
    #[inline(always)]
    pub fn hold_buffer(&mut self, buffer: &Buffer) {
        self.memory.keep_alive.mark(&self.context.holds, &buffer.0);
    }

    /// Checks and keeps a buffer of any usage, and returns some of its bytes.
    pub fn use_buffer(
        &mut self,
        buffer: &Buffer,
        bytes: Bounds,
        rule: &'static str,
    ) -> Result<BufferRange> {
        buffer.0.owned.belongs_to(&self.context)?;
        buffer.0.check_bound()?;
        self.hold_buffer(buffer);
        bytes.within("the range", buffer.size(), rule).map(|bytes| buffer.range(bytes))
    }

    /// The buffer and the bytes were checked.
    #[inline(always)]
    pub fn access_buffer(&mut self, buffer: &Buffer, bytes: Range<u64>, access: Access) {
        self.hold_buffer(buffer);
        self.memory.tracker.access_buffer(&buffer.range(bytes), access);
    }

    /// As [`access_buffer`](Self::access_buffer), for a read by draws at a single stage.
    #[inline(always)]
    pub(super) fn read_in_draw(
        &mut self,
        buffer: &Buffer,
        bytes: Range<u64>,
        stage: PipelineStage2,
    ) {
        if !self.memory.tracker.is_read_whole(buffer.0.index(), stage) {
            self.hold_buffer(buffer);
            self.memory.tracker.read_in_draw(&buffer.range(bytes), stage);
        }
    }

    /// Commands that can use device addresses make this access. `call` is what the user has called.
    pub fn declare_buffer(
        &mut self,
        call: &'static str,
        buffer: &Buffer,
        bytes: Bounds,
        access: BufferAccess,
        extent: Extent,
    ) {
        self.record(call, "", Scope::ANYWHERE, |rec| {
            let kind =
                if access == BufferAccess::Read { AccessKind::Read } else { AccessKind::Write };
            rec.use_buffer(buffer, bytes, "")
                .map(|range| rec.memory.tracker.declare(&range, kind, extent))
        });
    }

    pub fn declare_for_pass(
        &mut self,
        buffer: &Buffer,
        bytes: impl RangeBounds<u64>,
        access: BufferAccess,
    ) {
        self.declare_buffer("declare_buffer", buffer, Bounds::of(bytes), access, Extent::Pass);
    }

    pub fn exclude_from_tables(&mut self, buffer: &Buffer, bytes: Bounds) {
        self.record("exclude_from_tables", "", Scope::ANYWHERE, |rec| {
            rec.use_buffer(buffer, bytes, "")
                .map(|range| rec.memory.tracker.exclude_from_tables(&range))
        });
    }

    /// Checks that this queue family may use the image, and that it has memory. The caller keeps it alive.
    #[inline]
    pub fn check_image(&mut self, image: &Arc<ImageInner>) -> Result<()> {
        image.check_usable_on(&self.context, self.family().index)?;
        if image.header.is_presentable {
            self.uses.add_swapchain_image(image);
        }
        if image.info.only_family.is_some() {
            self.uses.exclusive.get_or_insert_with(|| image.clone());
        }
        Ok(())
    }

    /// Checks and keeps an image.
    pub fn use_image(&mut self, image: &Arc<ImageInner>) -> Result<()> {
        self.check_image(image).map(|()| _ = self.keep(image.owned.id, image))
    }

    /// The image was checked, and is kept. `rule` is broken if an explicit recording has it in another layout.
    pub fn access_image(
        &mut self,
        image: &ImageInner,
        selection: &Selection,
        access: ImageAccess,
        rule: &'static str,
    ) -> Result<()> {
        let outcome = self.memory.tracker.access_image(&image.header, selection, access);
        outcome.map_err(|conflict| self.layout_error(conflict, rule))
    }

    #[cold]
    pub(super) fn layout_error(&self, conflict: LayoutConflict, rule: &'static str) -> Error {
        let (place, LayoutConflict { needed, actual, .. }) =
            (self.context.describe(&conflict), conflict);
        match self.memory.tracker.mode() {
            Mode::Explicit => Error::misuse(
                rule,
                format_args!(
                    "{place} must be in {needed:?}, but earlier commands leave it in {actual:?}"
                ),
            ),
            Mode::Automatic => Error::misuse(
                "",
                format_args!("{place} is used in {actual:?} and in {needed:?} at once"),
            ),
        }
    }
}

impl super::recorder::Uses {
    pub(super) fn add_swapchain_image(&mut self, image: &Arc<ImageInner>) {
        if !self.swapchain_images.iter().any(|known| Arc::ptr_eq(known, image)) {
            self.swapchain_images.push(image.clone());
        }
    }
}

impl Context {
    /// The first subresource of a conflict, and its image.
    pub(crate) fn describe(&self, LayoutConflict { image, range, .. }: &LayoutConflict) -> String {
        format!("{} of {}", image.describe(range), self.label(image.index))
    }
}
