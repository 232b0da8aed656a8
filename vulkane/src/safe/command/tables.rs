//! What a recording knows of the bindless tables that it binds.
//!
//! To an encoder, all textures of a table are one resource, and all its buffers another. A member that
//! the encoder also names has a course of its own, which gets every use of the table as well.

use std::sync::Arc;

use parking_lot::Mutex;

use super::{Barriers, Course, Plan, Tracker, Want, Wants};
use crate::safe::Result;
use crate::safe::binding::{Pin, Table};
use crate::safe::context::{Hazards, Uses};
use crate::safe::resource::{ImageInner, PerSubresource};

pub(crate) struct TableUse {
    pub table: Arc<Table>,
    /// From when the table was bound, until the commands are handed on. Commands that are kept for
    /// good would otherwise keep every slot from being freed.
    pin: Mutex<Option<Arc<Pin>>>,
}

impl TableUse {
    /// The pin from when the table was bound, or else a new one.
    pub fn pin(&self) -> Arc<Pin> {
        self.pin.lock().clone().unwrap_or_else(|| Arc::new(self.table.pin()))
    }

    /// That of its pin. Without one, it has only the slots that are taken.
    pub fn epoch(&self) -> u64 {
        self.pin.lock().as_ref().map_or(u64::MAX, |pin| pin.epoch)
    }

    /// Keeps a pin until the commands are handed on again.
    pub fn hold(&self) {
        let pin = self.pin();
        *self.pin.lock() = Some(pin);
    }

    /// The commands were handed on, with a pin. The ledger must not be locked.
    pub fn let_go(&self) {
        let pin = self.pin.lock().take();
        drop(pin);
    }
}

impl Tracker {
    pub(super) fn add_table(&mut self, table: &Arc<Table>) {
        self.tables
            .push(TableUse { table: table.clone(), pin: Mutex::new(Some(Arc::new(table.pin()))) });
    }

    /// Takes over the pins of a secondary command buffer.
    pub(super) fn add_tables_of(&mut self, secondary: &Self) {
        for theirs in &secondary.tables {
            self.tables.push(TableUse {
                table: theirs.table.clone(),
                pin: Mutex::new(Some(theirs.pin())),
            });
            theirs.let_go();
        }
    }
}

/// The uses of a table's textures, and those of its buffers.
pub(crate) type TableWant = (Arc<Table>, [Uses; 2]);

pub(crate) struct TableCourse {
    pub table: Arc<Table>,
    pub textures: Course,
    pub buffers: Course,
}

impl Wants {
    pub(super) fn table(&mut self, table: &Arc<Table>, uses: [Uses; 2]) {
        match self.tables.iter_mut().find(|known| Arc::ptr_eq(&known.0, table)) {
            Some((_, known)) => *known = [known[0] | uses[0], known[1] | uses[1]],
            None => self.tables.push((table.clone(), uses)),
        }
    }

    /// Adds the uses of the tables to those of their members that have a course, or are about to.
    pub(super) fn add_members(&mut self, plan: &Plan) -> Result<()> {
        for at in 0..self.tables.len() {
            let (table, [textures, buffers]) = self.tables[at].clone();
            let planned = plan.buffers.iter().map(|one| (one.index, one.is_mappable));
            let all = planned.chain(self.buffers().map(|one| (one.0, one.1)));
            let members: Vec<_> =
                all.filter(|one| !buffers.is_empty() && table.has(one.0)).collect();
            members
                .into_iter()
                .for_each(|(index, is_mappable)| self.add_buffer(index, is_mappable, buffers));

            let all =
                plan.images.iter().map(|one| &one.0).chain(self.images.iter().map(|one| &one.0));
            let all = all.filter(|_| !textures.is_empty());
            for view in all.flat_map(|image| table.views_of(image.owned.id)).collect::<Vec<_>>() {
                // What the command needs in another layout, its shaders must not index.
                self.of_image(&view.image).update(&view.selection, |known, _, _| {
                    Ok(match known.uses.is_empty() || known.layout == Table::LAYOUT {
                        true => Want {
                            uses: known.uses | textures,
                            layout: Table::LAYOUT,
                            discards: false,
                        },
                        false => known,
                    })
                })?;
            }
        }
        Ok(())
    }
}

impl Plan {
    pub(super) fn advance_table(
        &mut self,
        (table, [textures, buffers]): &TableWant,
        barriers: &mut Barriers,
    ) {
        // Any two tables may share a buffer.
        for other in self.tables.iter().filter(|other| !Arc::ptr_eq(&other.table, table)) {
            barriers
                .memory
                .add(other.buffers.hazards.dependency(*buffers, !buffers.writes().is_empty()));
        }
        let at = self.tables.iter().position(|known| Arc::ptr_eq(&known.table, table));
        let courses = match at {
            Some(at) => &mut self.tables[at],
            None => self.tables.push_mut(TableCourse {
                table: table.clone(),
                textures: Course::default(),
                buffers: Course::default(),
            }),
        };
        for (course, uses, layout) in [
            (&mut courses.textures, *textures, Table::LAYOUT),
            (&mut courses.buffers, *buffers, Default::default()),
        ] {
            if !uses.is_empty() {
                barriers.memory.add(course.advance(Want { uses, layout, discards: false }));
            }
        }
    }

    /// The course of a resource that has none of its own. `pick` says whether it is an image.
    pub fn through_tables(&self, index: u32, pick: fn(&TableCourse) -> Course) -> Course {
        self.tables
            .iter()
            .filter(|one| one.table.has(index))
            .map(pick)
            .fold(Course::default(), Course::beside)
    }

    /// As [`through_tables`](Self::through_tables), for each subresource.
    pub(super) fn image_through_tables(&self, image: &ImageInner) -> PerSubresource<Course> {
        let mut courses = PerSubresource::new(image.all(), Course::default());
        for one in &self.tables {
            for view in one.table.views_of(image.owned.id) {
                let joined =
                    courses.update(&view.selection, |known, _, _| Ok(known.beside(one.textures)));
                joined.expect("the change cannot fail");
            }
        }
        courses
    }
}

impl Course {
    /// Covers both, whatever order their uses came in.
    pub fn beside(self, other: Self) -> Self {
        if self.first.uses.is_empty() || other.first.uses.is_empty() {
            return if self.first.uses.is_empty() { other } else { self };
        }
        let mut hazards = Hazards { visible: Uses::NONE, ..self.hazards };
        hazards.add_beside(other.hazards);
        Self {
            first: Want { uses: self.first.uses | other.first.uses, ..self.first },
            hazards,
            ..self
        }
    }
}
