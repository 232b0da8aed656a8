//! The file of a pipeline cache. `docs/compute.md` gives the format.

use std::fs::{self, File};
use std::io::{self, Write};
use std::path::Path;
use std::sync::atomic::{AtomicU64, Ordering};
use std::time::Duration;

use parking_lot::Mutex;

use super::CacheOrigin;
use crate::safe::PhysicalDeviceProperties;

const MAGIC: &[u8; 8] = b"VULKANE\x1a";
const VERSION: u32 = 1;

/// The driver that wrote some data, which is the only one that may read it.
pub(super) type Identity = [u8; 32];

pub(super) fn identity(properties: &PhysicalDeviceProperties) -> Identity {
    let PhysicalDeviceProperties { vendor_id, device_id, driver_version, .. } = *properties;
    // A 32-bit and a 64-bit build of one driver may have the same UUID and different data.
    let numbers = [vendor_id, device_id, driver_version, usize::BITS].map(u32::to_le_bytes);
    let mut identity = [0; 32];
    identity[..16].copy_from_slice(numbers.as_flattened());
    identity[16..].copy_from_slice(&properties.pipeline_cache_uuid);
    identity
}

pub(super) fn encode(identity: &Identity, data: &[u8]) -> Vec<u8> {
    let size = (data.len() as u64).to_le_bytes();
    let mut file = [MAGIC, &VERSION.to_le_bytes()[..], identity, &size, data].concat();
    file.extend(crc64(&file).to_le_bytes());
    file
}

/// The driver's data, or why there is none.
pub(super) fn decode<'a>(identity: &Identity, file: &'a [u8]) -> Result<&'a [u8], CacheOrigin> {
    let damaged = CacheOrigin::Damaged;
    let (body, checksum) = file.split_last_chunk().ok_or(damaged)?;
    let rest = body.strip_prefix(MAGIC).filter(|_| crc64(body) == u64::from_le_bytes(*checksum));
    let (version, rest) = rest.and_then(<[u8]>::split_first_chunk).ok_or(damaged)?;
    if u32::from_le_bytes(*version) != VERSION {
        return Err(CacheOrigin::OtherFormat);
    }
    let (writer, rest) = rest.split_first_chunk().ok_or(damaged)?;
    let (size, data) = rest.split_first_chunk().ok_or(damaged)?;
    match (u64::from_le_bytes(*size) == data.len() as u64, writer == identity) {
        (false, _) => Err(damaged),
        (true, false) => Err(CacheOrigin::OtherDriver),
        (true, true) => Ok(data),
    }
}

/// CRC-64/XZ.
fn crc64(bytes: &[u8]) -> u64 {
    let step = |crc: u64, _| (crc >> 1) ^ ((crc & 1) * 0xc96c_5795_d787_0f42);
    let table: [u64; 256] = std::array::from_fn(|byte| (0..8).fold(byte as u64, step));
    !bytes.iter().fold(u64::MAX, |crc, &byte| table[usize::from(crc as u8 ^ byte)] ^ (crc >> 8))
}

/// Repeats an action that fails with an error that may pass, after each of at most `pauses` pauses.
/// They are counted and not timed, so that a process which was stalled does not give up at once.
fn repeat<T>(
    mut pauses: u32,
    may_pass: impl Fn(&io::Error) -> bool,
    mut action: impl FnMut() -> io::Result<T>,
) -> io::Result<T> {
    loop {
        match action() {
            Err(error) if pauses > 0 && may_pass(&error) => pauses -= 1,
            outcome => return outcome,
        }
        std::thread::sleep(Duration::from_millis(10));
    }
}

/// Windows may refuse to replace a file that is open, and to open one that is being replaced or
/// scanned. So there the threads of this process take turns, and others get about two seconds.
fn when_free<T>(path: &Path, mut action: impl FnMut() -> io::Result<T>) -> io::Result<T> {
    static TURN: Mutex<()> = Mutex::new(());
    const ERROR_ACCESS_DENIED: i32 = 5;
    const ERROR_SHARING_VIOLATION: i32 = 32;
    const ERROR_LOCK_VIOLATION: i32 = 33;
    let is_in_use = |error: &io::Error| match error.raw_os_error().filter(|_| cfg!(windows)) {
        // A folder in the file's place gives this error too, and will stay.
        Some(ERROR_ACCESS_DENIED) => !path.is_dir(),
        Some(ERROR_SHARING_VIOLATION | ERROR_LOCK_VIOLATION) => true,
        _ => false,
    };
    repeat(200, is_in_use, || {
        let _turn = cfg!(windows).then(|| TURN.lock());
        action()
    })
}

pub(super) fn read(path: &Path) -> io::Result<Vec<u8>> {
    when_free(path, || fs::read(path))
}

/// A reader sees the old file or the new one, whenever the process or the machine stops.
pub(super) fn write_atomically(path: &Path, bytes: &[u8]) -> io::Result<()> {
    static WRITTEN: AtomicU64 = AtomicU64::new(0);
    if let Some(folder) = path.parent() {
        fs::create_dir_all(folder)?;
    }
    let (temporary, mut file) = loop {
        let turn = WRITTEN.fetch_add(1, Ordering::Relaxed);
        let temporary = path.with_file_name(format!(".vulkane-{}-{turn}.tmp", std::process::id()));
        match File::create_new(&temporary) {
            Err(error) if error.kind() == io::ErrorKind::AlreadyExists => {}
            file => break (temporary, file?),
        }
    };
    let written = file.write_all(bytes).and_then(|()| file.sync_all());
    drop(file);
    written
        .and_then(|()| when_free(path, || fs::rename(&temporary, path)))
        .inspect_err(|_| _ = fs::remove_file(&temporary))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_checksum_has_its_published_check_value() {
        assert_eq!(crc64(b"123456789"), 0x995d_c9bb_df19_39fa);
    }

    /// These bytes stand for the files that users have. They never change.
    #[test]
    fn a_file_of_version_1_opens() {
        let identity: Identity = std::array::from_fn(|at| at as u8);
        let checksum = b"\xf2\x45\xef\x1c\x3b\x3c\x87\xb6";
        let file = [&b"VULKANE\x1a\x01\0\0\0"[..], &identity, b"\x04\0\0\0\0\0\0\0data", checksum]
            .concat();
        assert_eq!(decode(&identity, &file), Ok(&b"data"[..]));
        assert_eq!(encode(&identity, b"data"), file);
    }

    #[test]
    fn an_action_is_repeated_only_while_its_error_may_pass_and_pauses_are_left() {
        use io::ErrorKind::{NotFound, ResourceBusy};
        let outcome = |pauses, errors: &[io::ErrorKind]| {
            let mut errors = errors.iter();
            let action = || errors.next().map_or(Ok(()), |&kind| Err(kind.into()));
            repeat(pauses, |error| error.kind() == ResourceBusy, action).map_err(|it| it.kind())
        };
        assert_eq!(outcome(3, &[ResourceBusy; 3]), Ok(()));
        assert_eq!(outcome(3, &[ResourceBusy, NotFound]), Err(NotFound));
        assert_eq!(outcome(3, &[ResourceBusy; 4]), Err(ResourceBusy));
    }

    #[test]
    fn a_later_version_is_told_from_damage() {
        let mut file = b"VULKANE\x1a\x02\0\0\0anything".to_vec();
        file.extend(crc64(&file).to_le_bytes());
        assert_eq!(decode(&[0; 32], &file), Err(CacheOrigin::OtherFormat));
    }
}
