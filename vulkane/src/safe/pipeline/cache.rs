//! Keeping compiled pipelines between runs.

use std::path::Path;
use std::sync::Arc;
use std::{io, ptr};

use super::cache_file;
use crate::raw::{self, VkPipelineCache, VkPipelineCacheCreateInfo};
use crate::safe::context::{Context, Owned};
use crate::safe::{Device, Error, Result};

/// What a [`PipelineCache`] started with. In every case but `Loaded`, that is nothing.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub enum CacheOrigin {
    /// There was no data, or no file.
    New,
    /// The driver was given the data.
    Loaded,
    /// The data is empty, cut off, changed, or no cache.
    Damaged,
    /// Another GPU or another version of the driver wrote the data.
    OtherDriver,
    /// A later release of the library wrote the data.
    OtherFormat,
}

/// Lets the driver skip compiling what it has compiled before. Any thread may use it, and a clone
/// is another handle to the same cache.
///
/// Drivers trust cache data, so it reaches one only if its checksum holds and that driver wrote it.
#[derive(Clone)]
pub struct PipelineCache(Arc<CacheInner>);

wrapper!(PipelineCache, VkPipelineCache);

struct CacheInner {
    owned: Owned<VkPipelineCache>,
    origin: CacheOrigin,
}

impl PipelineCache {
    /// An empty cache.
    ///
    /// # Errors
    ///
    /// The driver ran out of memory.
    pub fn new(device: &Device) -> Result<Self> {
        Self::create(device, Err(CacheOrigin::New))
    }

    /// A cache from what [`to_bytes`](Self::to_bytes) gave. Data that cannot be used is no error:
    /// the cache is empty, and [`origin`](Self::origin) says why.
    ///
    /// # Safety
    ///
    /// The data is not forged: nobody has changed it and made the checksum fit. Damage by accident,
    /// and data of any other kind, are found.
    ///
    /// # Errors
    ///
    /// The driver ran out of memory.
    pub unsafe fn from_bytes(device: &Device, bytes: &[u8]) -> Result<Self> {
        let identity = cache_file::identity(device.physical_device().properties());
        Self::create(device, cache_file::decode(&identity, bytes))
    }

    /// As [`from_bytes`](Self::from_bytes), from a file that need not exist.
    ///
    /// # Safety
    ///
    /// As for [`from_bytes`](Self::from_bytes). Keep the file where only the user can write.
    ///
    /// # Errors
    ///
    /// The file exists and cannot be read, or the driver ran out of memory.
    pub unsafe fn load(device: &Device, path: impl AsRef<Path>) -> Result<Self> {
        match cache_file::read(path.as_ref()) {
            // SAFETY: the caller vouches for the file.
            Ok(bytes) => unsafe { Self::from_bytes(device, &bytes) },
            Err(error) if error.kind() == io::ErrorKind::NotFound => Self::new(device),
            Err(error) => Err(file_error(path.as_ref(), error)),
        }
    }

    fn create(device: &Device, data: Result<&[u8], CacheOrigin>) -> Result<Self> {
        let origin = data.err().unwrap_or(CacheOrigin::Loaded);
        let data = data.unwrap_or_default();
        // Some drivers read the data in place, as words.
        let aligned: Vec<u64> = data.chunks(8).map(word_of).collect();
        let info = VkPipelineCacheCreateInfo {
            initialDataSize: data.len(),
            pInitialData: if data.is_empty() { ptr::null() } else { aligned.as_ptr().cast() },
            ..Default::default()
        };
        // SAFETY: the data is empty, or what this driver returned.
        let owned = unsafe {
            Owned::create(device.context(), "vkCreatePipelineCache", |table, device, cache| {
                table.vkCreatePipelineCache(device, &info, ptr::null(), cache)
            })
        }?;
        Ok(Self(Arc::new(CacheInner { owned, origin })))
    }

    /// What it started with.
    pub fn origin(&self) -> CacheOrigin {
        self.0.origin
    }

    /// Its contents, with a version, the driver's identity and a checksum.
    ///
    /// # Errors
    ///
    /// The driver ran out of memory.
    pub fn to_bytes(&self) -> Result<Vec<u8>> {
        let context = &self.0.owned.context;
        let get = |size: &mut usize, data: *mut u64| {
            // SAFETY: the cache is alive, and `data` is null or has room for `size` bytes.
            let result = unsafe {
                context.table.vkGetPipelineCacheData(context.handle, self.raw(), size, data.cast())
            };
            context.check("vkGetPipelineCacheData", result)
        };
        // Another thread may add to the cache between the two calls.
        loop {
            let mut size = 0;
            get(&mut size, ptr::null_mut())?;
            let mut words = vec![0u64; size.div_ceil(8)];
            if get(&mut size, words.as_mut_ptr())? != raw::VK_INCOMPLETE {
                let identity = cache_file::identity(context.physical.properties());
                return Ok(cache_file::encode(&identity, &bytemuck::cast_slice(&words)[..size]));
            }
        }
    }

    /// Writes [`to_bytes`](Self::to_bytes) to a file, and creates its folder if need be. The old
    /// file stays whole until the new one is. On Windows this and [`load`](Self::load) wait for each
    /// other, and for about two seconds while anything else has the file open.
    ///
    /// # Errors
    ///
    /// The file cannot be written, or the driver ran out of memory.
    pub fn save(&self, path: impl AsRef<Path>) -> Result<()> {
        let path = path.as_ref();
        cache_file::write_atomically(path, &self.to_bytes()?)
            .map_err(|error| file_error(path, error))
    }

    pub(super) fn handle(cache: Option<&Self>, context: &Context) -> Result<VkPipelineCache> {
        cache.map_or(Ok(VkPipelineCache::NULL), |one| {
            one.0.owned.belongs_to(context).map(|()| one.raw())
        })
    }
}

fn word_of(bytes: &[u8]) -> u64 {
    let mut word = [0; 8];
    word[..bytes.len()].copy_from_slice(bytes);
    u64::from_ne_bytes(word)
}

fn file_error(path: &Path, error: io::Error) -> Error {
    Error::File(Arc::new(crate::safe::FileError { path: path.to_owned(), error }))
}
