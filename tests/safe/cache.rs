//! The pipeline cache and its file.

use std::fs::File;
use std::path::{Path, PathBuf};
use std::process;
use std::time::Duration;

use crate::prelude::*;

fn filled(gpu: &Gpu) -> PipelineCache {
    let cache = PipelineCache::new(&gpu.device).unwrap();
    ComputePipeline::builder(gpu.wgsl(crate::compute::ADD).entry("add"))
        .cache(&cache)
        .build()
        .unwrap();
    cache
}

fn load(gpu: &Gpu, path: &Path) -> Result<PipelineCache> {
    // SAFETY: only the library writes to the folder.
    unsafe { PipelineCache::load(&gpu.device, path) }
}

/// A folder that does not exist yet.
fn new_folder(name: &str) -> PathBuf {
    let folder = Path::new(env!("CARGO_TARGET_TMPDIR")).join(format!("{name} {}", process::id()));
    // Wine gives the same process ID again and again, and a test that fails leaves its folder.
    if folder.exists() {
        std::fs::remove_dir_all(&folder).unwrap();
    }
    folder
}

/// Starts the action while the file is open, and closes the file a moment later.
fn while_open<T>(file: File, action: impl FnOnce() -> T) -> T {
    std::thread::scope(|scope| {
        scope.spawn(|| {
            std::thread::sleep(Duration::from_millis(100));
            drop(file);
        });
        action()
    })
}

#[test]
fn a_saved_cache_loads_and_leaves_no_other_file() {
    let gpu = Gpu::new();
    let folder = new_folder("cäche");
    let path = folder.join("pipelines.bin");
    assert_eq!(load(&gpu, &path).unwrap().origin(), CacheOrigin::New);
    let cache = filled(&gpu);
    std::thread::scope(|scope| {
        for _ in 0..2 {
            scope.spawn(|| {
                for _ in 0..10 {
                    cache.save(&path).unwrap();
                    assert_eq!(load(&gpu, &path).unwrap().origin(), CacheOrigin::Loaded);
                }
            });
        }
    });
    let inner = folder.join("a folder");
    std::fs::create_dir(&inner).unwrap();
    assert!(matches!(refused(cache.save(&inner), "a folder"), Error::File(_)));
    refused(load(&gpu, &inner), "a folder");
    assert_eq!(std::fs::read_dir(&folder).unwrap().count(), 2);
    std::fs::remove_dir_all(folder).unwrap();
}

#[test]
fn a_cache_is_saved_while_a_reader_has_its_file_open() {
    let gpu = Gpu::new();
    let (folder, cache) = (new_folder("open cache"), filled(&gpu));
    let path = folder.join("pipelines.bin");
    std::fs::create_dir_all(&folder).unwrap();
    std::fs::write(&path, "an older file").unwrap();
    while_open(File::open(&path).unwrap(), || cache.save(&path)).unwrap();
    assert_eq!(load(&gpu, &path).unwrap().origin(), CacheOrigin::Loaded);
    std::fs::remove_dir_all(folder).unwrap();
}

#[cfg(windows)]
#[test]
fn a_file_that_is_not_shared_is_waited_for_but_not_for_ever() {
    use std::os::windows::fs::OpenOptionsExt;
    let gpu = Gpu::new();
    let (folder, cache) = (new_folder("unshared cache"), filled(&gpu));
    let path = folder.join("pipelines.bin");
    cache.save(&path).unwrap();
    let unshared = || File::options().read(true).share_mode(0).open(&path).unwrap();
    while_open(unshared(), || cache.save(&path)).unwrap();
    assert_eq!(while_open(unshared(), || load(&gpu, &path)).unwrap().origin(), CacheOrigin::Loaded);

    let held = unshared();
    refused(cache.save(&path), "pipelines.bin");
    refused(load(&gpu, &path), "pipelines.bin");
    drop(held);
    assert_eq!(load(&gpu, &path).unwrap().origin(), CacheOrigin::Loaded);
    assert_eq!(std::fs::read_dir(&folder).unwrap().count(), 1);
    std::fs::remove_dir_all(folder).unwrap();
}

#[test]
fn data_that_is_damaged_or_from_another_driver_is_not_used() {
    let gpu = Gpu::new();
    let bytes = filled(&gpu).to_bytes().unwrap();
    let origin = |gpu: &Gpu, bytes: &[u8]| {
        // SAFETY: no checksum is made to fit.
        unsafe { PipelineCache::from_bytes(&gpu.device, bytes) }.unwrap().origin()
    };
    assert_eq!(origin(&gpu, &bytes), CacheOrigin::Loaded);
    for at in (0..bytes.len()).step_by(bytes.len() / 200 + 1) {
        assert_eq!(origin(&gpu, &bytes[..at]), CacheOrigin::Damaged);
        let mut flipped = bytes.clone();
        flipped[at] ^= 1 << (at % 8);
        assert_eq!(origin(&gpu, &flipped), CacheOrigin::Damaged);
    }
    let edits: [fn(&mut raw::VkPhysicalDeviceProperties); 3] = [
        |all| all.driverVersion ^= 1,
        |all| all.deviceID ^= 1,
        |all| all.pipelineCacheUUID[15] ^= 1,
    ];
    for edit in edits {
        let other = Gpu::simulated(Profile::native().with_properties(edit));
        assert_eq!(origin(&other, &bytes), CacheOrigin::OtherDriver);
    }
}

/// A file that release 1.0.0 wrote, and who wrote it. Neither ever changes.
struct Released {
    file: &'static [u8],
    vendor_id: u32,
    device_id: u32,
    driver_version: u32,
    uuid: u128,
    pointer_bits: u32,
}

const FORMAT_1: [Released; 2] = [
    Released {
        file: include_bytes!("caches/format-1-radv-64.bin"),
        vendor_id: 0x1002,
        device_id: 0x73bf,
        driver_version: 0x0640_0007,
        uuid: 0x080b_7eb0_bbaf_49ed_ac5e_4b3a_8f97_f741,
        pointer_bits: 64,
    },
    Released {
        file: include_bytes!("caches/format-1-lavapipe-32.bin"),
        vendor_id: 0x1_0005,
        device_id: 0,
        driver_version: 1,
        uuid: u128::from_be_bytes(*b"25.0.7-2~bpo12+1"),
        pointer_bits: 32,
    },
];

/// The simulated device claims to be the writer. The real driver behind it then gets the data, and
/// Vulkan has it ignore data whose own header names another driver.
#[test]
fn the_files_of_format_1_open_whole() {
    for Released { file, vendor_id, device_id, driver_version, uuid, pointer_bits } in FORMAT_1 {
        let gpu = Gpu::simulated(Profile::native().with_properties(move |all| {
            (all.vendorID, all.deviceID) = (vendor_id, device_id);
            (all.driverVersion, all.pipelineCacheUUID) = (driver_version, uuid.to_be_bytes());
        }));
        let origin = |bytes: &[u8]| {
            // SAFETY: the file is as the library wrote it, or cut off.
            unsafe { PipelineCache::from_bytes(&gpu.device, bytes) }.unwrap().origin()
        };
        let is_ours = pointer_bits == usize::BITS;
        let expected = if is_ours { CacheOrigin::Loaded } else { CacheOrigin::OtherDriver };
        assert_eq!(origin(file), expected, "the file of {pointer_bits} bits");
        assert_eq!(origin(&file[..file.len() - 1]), CacheOrigin::Damaged);
    }
}
