//! The pipeline cache and its file.

use std::path::{Path, PathBuf};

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

#[test]
fn a_saved_cache_loads_and_leaves_no_other_file() {
    let gpu = Gpu::new();
    let folder =
        PathBuf::from(env!("CARGO_TARGET_TMPDIR")).join(format!("cäche {}", std::process::id()));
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
