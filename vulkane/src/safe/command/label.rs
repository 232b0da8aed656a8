//! Naming groups of commands for debuggers.

use smallvec::SmallVec;

use super::{Recorder, Scope};
use crate::raw::VkDebugUtilsLabelEXT;
use crate::safe::check;
use crate::safe::command_memory::{Data, RawCommand};
use crate::safe::context::Context;

/// Labels are only an aid, so a longer one is cut.
const LONGEST: usize = 1 << 16;

impl Recorder {
    pub fn begin_label(&mut self, name: &str) {
        self.record("begin_label", "", Scope::ANYWHERE, |rec| {
            rec.open_labels += 1;
            rec.emit_label(RawCommand::BeginLabel, name);
            Ok(())
        });
    }

    pub fn end_label(&mut self) {
        self.record("end_label", "vkCmdEndDebugUtilsLabelEXT", Scope::ANYWHERE, |rec| {
            ensure!(rec.open_labels > 0, "commandBuffer-01912", "no label is open");
            ensure!(
                rec.open_labels > rec.outer_labels,
                "",
                "no label is open that was opened in this pass"
            );
            rec.open_labels -= 1;
            rec.emit_label(RawCommand::EndLabel, "");
            Ok(())
        });
    }

    pub fn insert_label(&mut self, name: &str) {
        self.record("insert_label", "", Scope::ANYWHERE, |rec| {
            rec.emit_label(RawCommand::InsertLabel, name);
            Ok(())
        });
    }

    /// From here on, `end_label` closes only labels that are opened later.
    pub fn fence_labels(&mut self) {
        self.outer_labels = self.open_labels;
    }

    /// Closes the labels that were opened since [`fence_labels`](Self::fence_labels), or else all, and takes the
    /// fence away.
    #[inline]
    pub fn close_labels(&mut self) {
        (self.outer_labels..self.open_labels).for_each(|_| self.end_label());
        self.outer_labels = 0;
    }

    #[inline]
    fn emit_label(&mut self, command: RawCommand, name: &str) {
        if self.context.has_debug_utils {
            let name = &name[..name.floor_char_boundary(LONGEST)];
            let mut bytes: SmallVec<[u8; 64]> = match name.contains('\0') {
                true => check::lossy_c_string(name).into_bytes().into(),
                false => SmallVec::from_slice(name.as_bytes()),
            };
            bytes.push(0);
            // SAFETY: the device has the commands, the name ends with its only NUL, and a label that ends is open.
            unsafe { self.emit(command, Data::bytes(&bytes)) };
        }
    }
}

/// Calls `command` with a label, if the device has the commands for labels.
pub(crate) fn with_label(
    context: &Context,
    name: &str,
    command: impl FnOnce(&VkDebugUtilsLabelEXT),
) {
    if context.has_debug_utils {
        let name = check::lossy_c_string(name);
        command(&VkDebugUtilsLabelEXT { pLabelName: name.as_ptr(), ..Default::default() });
    }
}
