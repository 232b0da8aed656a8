//! Memory types, blocks, pools, budgets and reports.

use crate::prelude::*;
use crate::rig::sim::Budget;

const GIB: u64 = 1 << 30;

fn allocate<'a>(gpu: &Gpu, size: u64, info: impl Into<AllocationInfo<'a>>) -> Result<DeviceMemory> {
    gpu.device.allocator().allocate(&MemoryRequirements::new(size, 256), info)
}

#[test]
fn each_intent_gets_its_memory_type_in_a_small_block() {
    let gpu = Gpu::simulated(Profile::discrete());
    let near = AllocationInfo::new(MemoryUsage::Upload).prefer(MemoryPropertyFlags::DEVICE_LOCAL);
    let infos = [
        MemoryUsage::DeviceOnly.into(),
        MemoryUsage::Upload.into(),
        MemoryUsage::Readback.into(),
        near,
    ];
    assert_eq!(infos.map(|info| allocate(&gpu, 64, info).unwrap().memory_type()), [0, 1, 2, 3]);
    assert!(gpu.sim().memory_allocations().iter().all(|(_, size)| *size <= 4 * MIB));
    let impossible = near.require(MemoryPropertyFlags::LAZILY_ALLOCATED);
    refused(allocate(&gpu, 64, impossible), "LAZILY_ALLOCATED");
}

#[test]
fn bad_sizes_are_errors() {
    let gpu = Gpu::simulated(Profile::discrete());
    refused(allocate(&gpu, 0, MemoryUsage::DeviceOnly), "neither may be 0");
    for size in [u64::MAX, u64::MAX - 255, 1 << 63, 17 * GIB] {
        assert!(allocate(&gpu, size, MemoryUsage::DeviceOnly).unwrap_err().is_out_of_memory());
    }
    refused(DeviceMemory::allocate(&gpu.device, 64, 4), "only 4");
    assert_eq!(gpu.sim().calls("vkAllocateMemory"), 0);
    let odd = MemoryRequirements::new(10, 48);
    let all: Vec<_> = (0..5)
        .map(|_| gpu.device.allocator().allocate(&odd, MemoryUsage::DeviceOnly).unwrap())
        .collect();
    assert!(all.iter().all(|memory| memory.offset().is_multiple_of(48)));
}

#[test]
fn a_memory_type_that_the_device_may_not_allocate_says_why() {
    use MemoryPropertyFlags as Flags;
    let mut profile = Profile::discrete();
    let special = [Flags::DEVICE_COHERENT_AMD, Flags::PROTECTED, Flags(1 << 30)];
    profile.memory.as_mut().unwrap().types.extend(
        special.map(|flag| raw::VkMemoryType {
            propertyFlags: Flags::DEVICE_LOCAL | flag,
            heapIndex: 0,
        }),
    );
    let gpu = Gpu::simulated(profile);
    let feature = format!("needs the feature {:?}", Feature::DEVICE_COHERENT_MEMORY_AMD);
    for (memory_type, words) in [(4, &*feature), (5, "protected memory"), (6, "has a flag")] {
        refused(DeviceMemory::allocate(&gpu.device, 64, memory_type), words);
    }
    let info = BufferCreateInfo { size: 64, usage: BufferUsage::STORAGE_BUFFER };
    let coherent = AllocationInfo::from(MemoryUsage::DeviceOnly).require(special[0]);
    refused(gpu.device.allocator().create_buffer(info, coherent), &feature);
}

#[test]
fn a_full_heap_gives_way_but_required_flags_do_not() {
    let gpu = Gpu::simulated(Profile::discrete().with_heap_size(2, 16 * MIB));
    let (upload, local) =
        (AllocationInfo::new(MemoryUsage::Upload), MemoryPropertyFlags::DEVICE_LOCAL);
    assert_eq!(allocate(&gpu, 17 * MIB, upload.prefer(local)).unwrap().memory_type(), 1);
    assert!(allocate(&gpu, 17 * MIB, upload.require(local)).unwrap_err().is_out_of_memory());
    assert_eq!(allocate(&gpu, 15 * MIB, upload.require(local)).unwrap().memory_type(), 3);
}

#[test]
fn odd_budgets_are_clamped_and_seldom_asked_for() {
    let budget = |budget, usage| Budget { budget, usage };
    let budgets = vec![budget(GIB, 2 * GIB), budget(99 * GIB, 0), budget(256 * MIB, 0)];
    let gpu = Gpu::simulated(Profile { budget: Some(budgets), ..Profile::discrete() });
    let heaps = gpu.device.allocator().budgets();
    assert_eq!((heaps[0].available(), heaps[1].budget), (0, 16 * GIB));

    let asked = || gpu.sim().calls("vkGetPhysicalDeviceMemoryProperties2");
    let before = asked();
    let all: Vec<_> =
        (0..1000).map(|_| allocate(&gpu, KIB, MemoryUsage::DeviceOnly).unwrap()).collect();
    assert!(all.iter().all(|memory| memory.memory_type() == 3), "heap 0 is over its budget");
    assert!(asked() - before <= 2, "asked {} times", asked() - before);
}

#[test]
fn without_the_extension_the_budget_is_an_estimate() {
    let gpu = Gpu::simulated(Profile::discrete());
    let _memory = allocate(&gpu, MIB, AllocationInfo::default().dedicated()).unwrap();
    let heap = gpu.device.allocator().budgets()[0];
    assert_eq!((heap.held, heap.usage), (MIB, MIB));
    assert!((4 * GIB..8 * GIB).contains(&heap.budget));
}

#[test]
fn the_number_of_memory_objects_is_never_passed() {
    let profile = Profile::discrete().with_heap_size(0, 8 * MIB);
    let gpu = Gpu::simulated(Profile { max_memory_allocation_count: Some(64), ..profile });
    let mut all: Vec<_> =
        (0..10_000).map(|_| gpu.buffer(4 * KIB, MemoryUsage::DeviceOnly)).collect();
    let alone = AllocationInfo::new(MemoryUsage::Upload).dedicated();
    let info = BufferCreateInfo { size: 64, usage: TRANSFERS };
    let error = loop {
        match gpu.device.allocator().create_buffer(info, alone) {
            Ok(buffer) => all.push(buffer),
            Err(error) => break error,
        }
    };
    refused::<()>(Err(error), "maxMemoryAllocationCount");
    assert_eq!(gpu.sim().peak_memory_count(), 64);
}

#[test]
fn ten_thousand_buffers_and_images_share_a_few_blocks() {
    // The layer compares each image with all else in its block, which takes minutes at this count.
    let machine = Machine::real();
    let instance = Instance::new(InstanceCreateInfo { validation: false, ..machine.info() });
    let device = instance.unwrap().select_device(&DeviceNeeds::new()).unwrap();
    let gpu = Gpu { queue: device.queue(), device, machine };
    let (info, flags) =
        (BufferCreateInfo { size: 256, usage: TRANSFERS }, MemoryPropertyFlags::empty());
    let both = |_| {
        (
            Buffer::new_bound(&gpu.device, gpu.device.physical_device(), info, flags).unwrap(),
            Image::new_2d_bound(&gpu.device, Format::R8G8B8A8_UNORM, [4, 4], ImageUsage::SAMPLED)
                .unwrap(),
        )
    };
    let all: Vec<_> = (0..10_000).map(both).collect();
    let statistics = gpu.device.allocator().statistics();
    assert_eq!(statistics.allocations, 2 * all.len());
    // How much an image takes is up to the driver: from 64 bytes to 64 KiB.
    let MemoryStatistics { blocks, held_bytes, .. } = statistics;
    assert!(blocks as u64 <= 12 + held_bytes / (16 * MIB), "{statistics:?}");
}

#[test]
fn no_page_holds_a_buffer_and_an_image() {
    let gpu =
        Gpu::simulated(Profile { buffer_image_granularity: Some(1024), ..Profile::discrete() });
    let mut buffers: Vec<_> =
        (0..64).map(|_| Some(gpu.buffer(768, MemoryUsage::DeviceOnly))).collect();
    buffers.chunks_mut(5).for_each(|run| run[1..].fill_with(|| None));
    let info = ImageCreateInfo::new_2d(Format::R8G8B8A8_UNORM, [4, 4], ImageUsage::SAMPLED);
    let _images: Vec<_> = (0..32).map(|_| gpu.image(info)).collect();
    let _more: Vec<_> = (0..64).map(|_| gpu.buffer(100, MemoryUsage::DeviceOnly)).collect();
    let report = gpu.device.allocator().report();
    let pairs = report.blocks.iter().flat_map(|block| block.allocations.windows(2));
    let borders: Vec<_> = pairs.filter(|pair| pair[0].is_image != pair[1].is_image).collect();
    assert!(!borders.is_empty());
    for pair in borders {
        assert!((pair[0].offset + pair[0].size - 1) / 1024 < pair[1].offset / 1024, "{pair:?}");
    }
}

#[test]
fn binding_by_hand_is_checked() {
    let gpu = Gpu::simulated(Profile { buffer_memory_types: 0b11, ..Profile::discrete() });
    let new =
        || Buffer::new(&gpu.device, BufferCreateInfo { size: 1024, usage: TRANSFERS }).unwrap();
    let memory = DeviceMemory::allocate(&gpu.device, 4096, 0).unwrap();
    let (mut a, mut b) = (new(), new());
    refused(a.bind_memory(&DeviceMemory::allocate(&gpu.device, 4096, 2).unwrap(), 0), "has type 2");
    refused(a.bind_memory(&memory, 1), "multiple of");
    refused(a.bind_memory(&memory, 4096), "within 4096");
    a.bind_memory(&memory, 0).unwrap();
    refused(a.bind_memory(&memory, 2048), "bound already");
    refused(b.bind_memory(&memory, 512), "another resource");
    drop(a);
    b.bind_memory(&memory, 512).unwrap();
}

#[test]
fn a_range_is_not_reused_while_the_gpu_uses_it() {
    let gpu = Gpu::simulated(Profile::discrete());
    gpu.sim().hold();
    let buffer = gpu.buffer(KIB, MemoryUsage::DeviceOnly);
    gpu.queue.submit(&[&gpu.record(|rec| rec.fill_buffer(&buffer, 0, KIB, 1))], None).unwrap();
    drop(buffer);
    assert!(allocate(&gpu, KIB, MemoryUsage::DeviceOnly).unwrap().offset() >= KIB);
    gpu.sim().release();
    gpu.device.poll().unwrap();
    assert_eq!(allocate(&gpu, KIB, MemoryUsage::DeviceOnly).unwrap().offset(), 0);
}

#[test]
fn blocks_grow_and_go_back_without_thrashing() {
    let gpu = Gpu::simulated(Profile::discrete());
    let all: Vec<_> =
        (0..60).map(|_| allocate(&gpu, MIB, MemoryUsage::DeviceOnly).unwrap()).collect();
    let sizes: Vec<u64> = gpu.sim().memory_allocations().iter().map(|block| block.1).collect();
    assert!(sizes.is_sorted() && sizes[0] < sizes[sizes.len() - 1], "{sizes:?}");
    drop(all);
    assert_eq!(gpu.sim().memory_allocations().len(), 1);
    let before = gpu.sim().calls("vkAllocateMemory");
    (0..100).for_each(|_| drop(allocate(&gpu, MIB, MemoryUsage::DeviceOnly).unwrap()));
    assert_eq!(gpu.sim().calls("vkAllocateMemory"), before);
    assert!(gpu.device.allocator().trim() > 0);
    assert_eq!(gpu.sim().memory_allocations(), []);
}

#[test]
fn growing_leaves_an_eighth_unused_at_most_beyond_a_small_block() {
    let gpu = Gpu::simulated(Profile::discrete());
    let mut all = Vec::new();
    for _ in 0..1000 {
        all.push(allocate(&gpu, MIB / 4, MemoryUsage::DeviceOnly).unwrap());
        let MemoryStatistics { held_bytes, used_bytes, .. } = gpu.device.allocator().statistics();
        assert!(held_bytes <= used_bytes * 9 / 8 + 4 * MIB, "{held_bytes} for {used_bytes}");
    }
}

#[test]
fn memory_is_dedicated_when_asked_for_preferred_or_large() {
    let dedicated = raw::VkMemoryDedicatedAllocateInfo::default().sType;
    let prefers = Profile { prefers_dedicated: true, ..Profile::discrete() };
    let requires = Profile { requires_dedicated: true, ..Profile::discrete() };
    let plain = AllocationInfo::default();
    for (profile, size, info, is_alone) in [
        (Profile::discrete(), KIB, plain, false),
        (Profile::discrete(), KIB, plain.dedicated(), true),
        (Profile::discrete(), 100 * MIB, plain, true),
        (prefers, KIB, plain, true),
        (requires, KIB, plain, true),
    ] {
        let gpu = Gpu::simulated(profile);
        let buffer = BufferCreateInfo { size, usage: TRANSFERS };
        let _buffer = gpu.device.allocator().create_buffer(buffer, info).unwrap();
        assert_eq!(gpu.device.allocator().report().blocks[0].is_dedicated, is_alone);
        assert_eq!(gpu.sim().last_chain("vkAllocateMemory").contains(&dedicated), is_alone);
    }
}

#[test]
fn the_address_flag_follows_the_feature() {
    let flags = raw::VkMemoryAllocateFlagsInfo::default().sType;
    let info = BufferCreateInfo { size: 64, usage: BufferUsage::SHADER_DEVICE_ADDRESS };
    let needs = DeviceNeeds::new().features(DeviceFeatures::new().with_buffer_device_address());
    let on = Machine::simulated(Profile::discrete()).gpu(needs);
    for memory in [AllocationInfo::default(), AllocationInfo::default().dedicated()] {
        let buffer = on.device.allocator().create_buffer(info, memory).unwrap();
        assert!(on.sim().last_chain("vkAllocateMemory").contains(&flags));
        assert_ne!(buffer.device_address().unwrap(), 0);
    }
    let off = Gpu::simulated(Profile::discrete());
    refused(
        off.device.allocator().create_buffer(info, MemoryUsage::DeviceOnly),
        "bufferDeviceAddress",
    );
    refused(off.buffer(64, MemoryUsage::DeviceOnly).device_address(), "SHADER_DEVICE_ADDRESS");
    assert!(!off.sim().last_chain("vkAllocateMemory").contains(&flags));
}

#[test]
fn a_pool_keeps_to_its_blocks_and_its_cap() {
    let gpu = Gpu::new();
    let info = MemoryPoolCreateInfo::new(MemoryUsage::DeviceOnly).block_size(48 * MIB);
    refused(gpu.device.allocator().create_pool(info.clone().max_bytes(MIB)), "for one block");
    let pool = gpu.device.allocator().create_pool(info.max_bytes(96 * MIB)).unwrap();
    refused(allocate(&gpu, 48 * MIB + 1, &pool), "do not fit");
    let _whole = allocate(&gpu, 48 * MIB, &pool).unwrap();
    let _parts = [32 * MIB - 1, 8 * MIB + 1].map(|size| allocate(&gpu, size, &pool).unwrap());
    assert!(allocate(&gpu, 8 * MIB, &pool).unwrap_err().is_out_of_memory());
    assert_eq!((pool.statistics().blocks, pool.statistics().held_bytes), (2, 96 * MIB));
}

#[test]
fn a_linear_pool_is_a_ring() {
    let gpu = Gpu::new();
    let info = MemoryPoolCreateInfo::new(MemoryUsage::Upload).strategy(MemoryPoolStrategy::Linear);
    let pool = gpu.device.allocator().create_pool(info.block_size(MIB).max_bytes(MIB)).unwrap();
    let mut frames = std::collections::VecDeque::new();
    for frame in 0..10 {
        frames.push_back(allocate(&gpu, MIB / 4, &pool).unwrap());
        assert_eq!(frames.back().unwrap().offset(), frame % 4 * MIB / 4);
        if frames.len() == 3 {
            frames.pop_front();
        }
    }
}

#[test]
fn a_name_stays_text_in_the_picture() {
    let gpu = Gpu::new();
    let name = "</title><script>&\"\u{1}";
    let _memory = allocate(&gpu, MIB, AllocationInfo::default().name(name)).unwrap();
    let report = gpu.device.allocator().report();
    assert_eq!(report.blocks[0].allocations[0].name.as_deref(), Some(name));
    let svg = report.to_svg();
    let picture = roxmltree::Document::parse(&svg).unwrap();
    assert!(picture.descendants().all(|node| !node.has_tag_name("script")));
    let mut texts = picture.descendants().filter_map(|node| node.text());
    assert!(texts.any(|text| text.contains("</title><script>&")));
}
