//! Host access to memory, only while the GPU is not using it.

use std::fmt;
use std::ops::{Deref, DerefMut, Range, RangeBounds};
use std::ptr::NonNull;

use bytemuck::Pod;

use super::allocation::{Tenant, Users};
use super::{Allocation, DeviceMemory};
use crate::safe::check::Bounds;
use crate::safe::context::InFlight;
use crate::safe::error::call;
use crate::safe::track::{AccessKind, Whereabouts};
use crate::safe::{Error, Result};

impl DeviceMemory {
    /// Maps all of it.
    ///
    /// # Errors
    ///
    /// The memory is not host visible, or [`Error::InUse`]: a submission that uses it has not
    /// finished, or it is mapped through a buffer.
    pub fn map(&mut self) -> Result<Mapping<'_>> {
        self.map_range(..)
    }

    /// Maps some of its bytes, while the GPU may go on using the others.
    ///
    /// # Errors
    ///
    /// As [`map`](Self::map), or the range is empty or out of bounds.
    pub fn map_range(&mut self, bytes: impl RangeBounds<u64>) -> Result<Mapping<'_>> {
        call("DeviceMemory::map", || {
            let bytes = Bounds::of(bytes).within("the range", self.size(), "")?;
            OpenMapping::new(&*self.0, bytes, AccessKind::Write).map(Mapping)
        })
    }

    /// The host address of its first byte, which is valid while `self` lives. The memory is never
    /// moved by defragmentation after this.
    ///
    /// Whoever uses the pointer keeps clear of the GPU and of every [`Mapping`], and flushes memory
    /// that is not coherent.
    ///
    /// # Errors
    ///
    /// The memory is not host visible, or the driver could not map it.
    pub fn as_ptr(&self) -> Result<NonNull<u8>> {
        let address = call("DeviceMemory::as_ptr", || self.0.host_address(0))?;
        self.0.users().is_pinned = true;
        Ok(address)
    }
}

impl Allocation {
    fn host_address(&self, offset: u64) -> Result<NonNull<u8>> {
        let address =
            self.block.host_address()?.wrapping_add((self.placed.offset + offset) as usize);
        NonNull::new(address)
            .ok_or_else(|| Error::vulkan("vkMapMemory", crate::raw::VK_ERROR_MEMORY_MAP_FAILED))
    }
}

/// Bytes of device memory that the host has to itself. While it lives, submitting work that uses
/// them is an error.
///
/// In memory that is not coherent, it shows what the GPU wrote, and is flushed when it is dropped.
/// There it also takes the rest of each `nonCoherentAtomSize` that it touches. If it is forgotten,
/// the bytes stay taken until their memory is freed.
#[must_use]
pub struct Mapping<'a>(pub(crate) OpenMapping<&'a Allocation>);

impl Mapping<'_> {
    /// The bytes.
    pub fn as_slice(&self) -> &[u8] {
        self.0.bytes()
    }

    /// The bytes, to write.
    pub fn as_mut_slice(&mut self) -> &mut [u8] {
        self.0.bytes_mut()
    }

    /// As many whole elements as the bytes hold.
    ///
    /// # Errors
    ///
    /// The bytes are not aligned for `T`, or `T` has no size.
    pub fn as_slice_of<T: Pod>(&self) -> Result<&[T]> {
        Ok(bytemuck::cast_slice(&self[..whole_elements::<T>(self)?]))
    }

    /// As many whole elements as the bytes hold, to write.
    ///
    /// # Errors
    ///
    /// As [`as_slice_of`](Self::as_slice_of).
    pub fn as_mut_slice_of<T: Pod>(&mut self) -> Result<&mut [T]> {
        let whole = whole_elements::<T>(self)?;
        Ok(bytemuck::cast_slice_mut(&mut self.as_mut_slice()[..whole]))
    }

    /// Ends the mapping as dropping it does, but returns the error that dropping can only log.
    ///
    /// # Errors
    ///
    /// The driver could not flush what was written.
    pub fn unmap(mut self) -> Result<()> {
        self.0.flush()
    }
}

impl Deref for Mapping<'_> {
    type Target = [u8];

    fn deref(&self) -> &[u8] {
        self.as_slice()
    }
}

impl DerefMut for Mapping<'_> {
    fn deref_mut(&mut self) -> &mut [u8] {
        self.as_mut_slice()
    }
}

impl fmt::Debug for Mapping<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "Mapping({} bytes)", self.len())
    }
}

/// Bytes of device memory that the host reads. While it lives, submitting work that writes them is an error, and
/// so is a [`Mapping`] of them. Work and other readers may go on reading them.
///
/// In memory that is not coherent, it also takes the rest of each `nonCoherentAtomSize` that it touches. If it is
/// forgotten, the bytes stay taken until their memory is freed.
#[must_use]
pub struct ReadMapping<'a>(pub(crate) OpenMapping<&'a Allocation>);

impl ReadMapping<'_> {
    /// The bytes.
    pub fn as_slice(&self) -> &[u8] {
        self.0.bytes()
    }

    /// As many whole elements as the bytes hold.
    ///
    /// # Errors
    ///
    /// The bytes are not aligned for `T`, or `T` has no size.
    pub fn as_slice_of<T: Pod>(&self) -> Result<&[T]> {
        Ok(bytemuck::cast_slice(&self[..whole_elements::<T>(self)?]))
    }
}

impl Deref for ReadMapping<'_> {
    type Target = [u8];

    fn deref(&self) -> &[u8] {
        self.as_slice()
    }
}

impl fmt::Debug for ReadMapping<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "ReadMapping({} bytes)", self.len())
    }
}

/// How many of the bytes are whole elements.
fn whole_elements<T>(bytes: &[u8]) -> Result<usize> {
    call("Mapping::as_slice_of", || {
        let name = std::any::type_name::<T>();
        ensure!(size_of::<T>() > 0, "", "{name} has no size");
        ensure!(
            bytes.as_ptr().cast::<T>().is_aligned(),
            "",
            "the bytes are not aligned to {} for {name}",
            align_of::<T>()
        );
        Ok(bytes.len() - bytes.len() % size_of::<T>())
    })
}

/// A mapping that borrows or shares its allocation.
pub(crate) struct OpenMapping<A: Deref<Target = Allocation>> {
    allocation: A,
    address: NonNull<u8>,
    /// From the start of the block.
    range: Range<u64>,
    kind: AccessKind,
    is_dirty: bool,
}

// SAFETY: it stands for a `&mut [u8]`, or if it only reads for a `&[u8]`.
unsafe impl<A: Deref<Target = Allocation> + Send> Send for OpenMapping<A> {}
// SAFETY: as for `Send`.
unsafe impl<A: Deref<Target = Allocation> + Sync> Sync for OpenMapping<A> {}

impl<A: Deref<Target = Allocation>> OpenMapping<A> {
    /// `bytes` is a range within the allocation that is not empty.
    pub fn new(allocation: A, bytes: Range<u64>, kind: AccessKind) -> Result<Self> {
        assert!(
            bytes.start < bytes.end && bytes.end <= allocation.size(),
            "the caller checks the range"
        );
        let address = allocation.host_address(bytes.start)?;
        let range = allocation.placed.offset + bytes.start..allocation.placed.offset + bytes.end;
        let atoms = allocation.block.atoms(&range);
        {
            let context = allocation.context();
            let mut in_flight = context.in_flight.lock();
            let mut users = allocation.users();
            let in_use = |problem: &str| {
                let atoms = if atoms == range {
                    ""
                } else {
                    ", or others in the same nonCoherentAtomSize,"
                };
                Err(Error::in_use("", format_args!("the bytes {bytes:?}{atoms} {problem}")))
            };
            if users.is_mapped(&atoms, kind) {
                return in_use("are mapped already");
            }
            // They may be what the GPU needs to decompress it.
            ensure!(
                users.tenants_in(&range).all(|tenant| tenant.kind != super::Kind::Image),
                "",
                "the bytes {bytes:?} hold an image, whose layout is the driver's own"
            );
            for tenant in users.tenants_in(&atoms) {
                if in_flight.accesses.claims.whereabouts(tenant.id) != Whereabouts::Here {
                    return in_use("are released to another device: acquire them first");
                }
                if in_flight.is_in_use(
                    context,
                    tenant.id.index(),
                    &tenant.own_bytes(&atoms),
                    kind,
                )? {
                    return in_use(match kind {
                        AccessKind::Read => {
                            "are written by a submission that has not finished: wait for it first"
                        }
                        _ => "are used by a submission that has not finished: wait for it first",
                    });
                }
            }
            users.set_mapped(&mut in_flight, atoms, kind, true);
        }
        let mapping = Self { allocation, address, range, kind, is_dirty: false };
        mapping.allocation.block.exchange(&mapping.range, false)?;
        Ok(mapping)
    }

    #[inline]
    pub fn bytes(&self) -> &[u8] {
        // SAFETY: the range lies in a mapped block that the allocation keeps alive, and its claims
        // keep the GPU and other mappings from writing to it.
        unsafe {
            std::slice::from_raw_parts(
                self.address.as_ptr(),
                (self.range.end - self.range.start) as usize,
            )
        }
    }

    #[inline]
    pub fn bytes_mut(&mut self) -> &mut [u8] {
        assert!(
            self.kind == AccessKind::Write,
            "only a mapping for writing gives its bytes to write"
        );
        self.is_dirty = true;
        // SAFETY: as in `bytes`. The claims of a writer keep readers out too, and `self` is borrowed exclusively.
        unsafe {
            std::slice::from_raw_parts_mut(
                self.address.as_ptr(),
                (self.range.end - self.range.start) as usize,
            )
        }
    }

    pub fn flush(&mut self) -> Result<()> {
        if self.is_dirty {
            self.allocation.block.exchange(&self.range, true)?;
            self.is_dirty = false;
        }
        Ok(())
    }
}

impl<A: Deref<Target = Allocation>> Drop for OpenMapping<A> {
    fn drop(&mut self) {
        if let Err(error) = self.flush() {
            log::error!("what was written to a mapping may not reach the GPU: {error}");
        }
        let mut in_flight = self.allocation.context().in_flight.lock();
        let atoms = self.allocation.block.atoms(&self.range);
        self.allocation.users().set_mapped(&mut in_flight, atoms, self.kind, false);
    }
}

impl Tenant {
    /// Some bytes of its block, counted from its own start.
    fn own_bytes(&self, range: &Range<u64>) -> Range<u64> {
        range.start.saturating_sub(self.range.start)..range.end - self.range.start
    }
}

impl Users {
    /// Adds a mapping, or ends one. No resource is bound to mapped bytes, so each tenant then was there before.
    fn set_mapped(
        &mut self,
        in_flight: &mut InFlight,
        atoms: Range<u64>,
        kind: AccessKind,
        is_mapped: bool,
    ) {
        for tenant in self.tenants_in(&atoms) {
            in_flight.accesses.claims.set_mapped(
                tenant.id,
                tenant.own_bytes(&atoms),
                kind,
                is_mapped,
            );
        }
        self.mappings.update(atoms, |holders| holders.changed(kind, is_mapped));
    }
}
