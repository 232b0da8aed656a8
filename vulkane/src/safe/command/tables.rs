//! The bindless tables that a recording binds, and the pins that hold their slots back.

use std::sync::Arc;

use super::recorder::Uses;
use crate::safe::binding::{Pin, Table};
use crate::safe::lock::{self, Mutex};

pub(crate) struct TableUse {
    pub table: Arc<Table>,
    /// From when the table was bound, until the commands are handed on. Commands that are kept for
    /// good would otherwise keep every slot from being freed.
    pin: Mutex<Option<Arc<Pin>>, { lock::TABLE_PIN }>,
}

impl TableUse {
    /// The pin from when the table was bound, or else a new one.
    pub fn pin(&self) -> Arc<Pin> {
        self.pin.lock().clone().unwrap_or_else(|| Arc::new(self.table.pin()))
    }

    /// The commands were handed on, with a pin. This can drop resources, so the caller holds no lock.
    pub fn let_go(&self) {
        let pin = self.pin.lock().take();
        drop(pin);
    }
}

impl Uses {
    /// Of two pins of one table, the older holds back all that the newer does.
    pub(super) fn add_table(&mut self, table: &Arc<Table>, pin: Option<Arc<Pin>>) {
        match (self.tables.iter_mut().find(|known| Arc::ptr_eq(&known.table, table)), pin) {
            (Some(known), Some(pin)) => {
                let own = known.pin.get_mut();
                if own.as_ref().is_none_or(|own| pin.epoch < own.epoch) {
                    *own = Some(pin);
                }
            }
            (Some(_), None) => {}
            (None, pin) => {
                let pin = Mutex::new(Some(pin.unwrap_or_else(|| Arc::new(table.pin()))));
                self.tables.push(TableUse { table: table.clone(), pin });
            }
        }
    }

    /// Adds those of a secondary command buffer or a bundle, and takes over its pins.
    pub(super) fn include(&mut self, other: &Self) {
        self.queries.extend(other.queries.iter().cloned());
        self.structures.extend(other.structures.iter().cloned());
        other.swapchain_images.iter().for_each(|image| self.add_swapchain_image(image));
        self.traces |= other.traces;
        for theirs in &other.tables {
            let pin = theirs.pin.lock().take();
            self.add_table(&theirs.table, pin);
        }
    }
}
