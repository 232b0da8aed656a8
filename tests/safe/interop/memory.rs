//! Buffers and images that two devices share.

use raw::{VK_QUEUE_FAMILY_EXTERNAL as EXTERNAL, VK_QUEUE_FAMILY_IGNORED as IGNORED};

use super::*;
use crate::failures::{SURVIVED, fail_each_call};

#[test]
fn a_buffer_goes_to_another_device_and_back() {
    if !can_share_memory() {
        return;
    }
    for pair in Pair::each() {
        let (a, b) = (&pair.a, &pair.b);
        let support = a.device().physical_device().external_buffer_support(TRANSFERS).unwrap();
        assert!(support.can_export && support.can_import);
        let (buffer, twin) = pair.buffers(MemoryUsage::DeviceOnly);
        for round in 0..3 {
            fill(a, &buffer, round).unwrap();
            pass((a, &buffer), (b, &twin)).unwrap();
            assert_holds(b, &twin, round);
            fill(b, &twin, round + 10).unwrap();
            pass((b, &twin), (a, &buffer)).unwrap();
            assert_holds(a, &buffer, round + 10);
        }
    }
}

#[test]
fn an_image_crosses_in_the_layout_that_both_sides_name() {
    if !can_share_memory() {
        return;
    }
    for pair in Pair::each() {
        let (a, b, texels) = (&pair.a, &pair.b, noise(1, 16 * 8 * 4));
        for info in [PICTURE, PICTURE.exclusive_to(a.family())] {
            let image = Image::exportable(a.device(), info, MemoryUsage::DeviceOnly).unwrap();
            // SAFETY: both are made alike, and only the side that has acquired the image uses it.
            let twin = unsafe {
                let (handle, memory) = image.export().unwrap();
                Image::import(b.device(), info, handle, memory).unwrap()
            };
            let mut uploader = Uploader::new(a, FlushingPolicy::new());
            uploader
                .write_image(&image, ImageRegion::mip(0), &texels, ImageLayout::GENERAL)
                .unwrap();
            uploader.flush().unwrap();

            let layout = ImageLayout::TRANSFER_SRC_OPTIMAL;
            let sampled = Handover::new().image(&image, ImageLayout::SHADER_READ_ONLY_OPTIMAL);
            refused(a.release_external(sampled), "needs the usage");
            a.release_external(Handover::new().image(&image, layout)).unwrap().wait().unwrap();
            assert_eq!(image.layout(0, 0), Some(layout));
            refused(a.read_image::<u8>(&image, ImageRegion::mip(0)), "acquire them first");
            // SAFETY: the release has finished, in this layout.
            unsafe { b.acquire_external(Handover::new().image(&twin, layout)) }.unwrap();
            assert_eq!(twin.layout(0, 0), Some(layout));
            assert_eq!(b.read_image::<u8>(&twin, ImageRegion::mip(0)).unwrap(), texels);
        }
    }
}

#[test]
fn only_the_side_that_has_a_buffer_can_map_or_use_it() {
    if !can_share_memory() {
        return;
    }
    for pair in Pair::each() {
        // On the discrete card this memory is not coherent.
        let (a, b, (buffer, twin)) = (&pair.a, &pair.b, pair.buffers(MemoryUsage::Readback));
        let bytes = noise(2, SIZE as usize);
        assert!(matches!(refused(twin.map(), "acquire them first"), Error::InUse(_)));
        refused(fill(b, &twin, 1), "acquire them first");

        let mut mapping = buffer.map().unwrap();
        mapping.copy_from_slice(&bytes);
        refused(a.release_external(Handover::new().buffer(&buffer)), "drop the mapping first");
        drop(mapping);
        let early = record_for(a, |rec| rec.fill_buffer(&buffer, 0, 4, 1)).unwrap();
        pass((a, &buffer), (b, &twin)).unwrap().wait().unwrap();
        assert_eq!(twin.read::<u8>(..).unwrap(), bytes);
        refused(buffer.write(0, &[1u8]), "acquire them first");
        refused(a.submit(&[&early], None), "acquire them first");

        pass((b, &twin), (a, &buffer)).unwrap().wait().unwrap();
        assert_eq!(buffer.read::<u8>(..).unwrap(), bytes);
        a.submit(&[&early], None).unwrap();
    }
}

#[test]
fn a_handover_that_is_refused_changes_nothing() {
    if !can_share_memory() {
        return;
    }
    let pair = Pair::on(Machine::real());
    let (a, (buffer, twin)) = (&pair.a, pair.buffers(MemoryUsage::Upload));
    let plain = a.device().allocator().create_buffer(INFO, MemoryUsage::DeviceOnly).unwrap();
    let both = |other| a.release_external(Handover::new().buffer(&buffer).buffer(other));
    refused(both(&plain), "neither exportable nor imported");
    refused(both(&twin), "another device");
    refused(both(&buffer), "named twice");
    let idle = Semaphore::binary(a.device()).unwrap();
    refused(a.release_external(Handover::new().buffer(&buffer).wait(&idle)), "no signal");
    // SAFETY: it is refused.
    refused(unsafe { a.acquire_external(Handover::new().buffer(&buffer)) }, "is not released");
    buffer.write(0, &[1u32]).unwrap();

    a.release_external(Handover::new().buffer(&buffer)).unwrap();
    refused(a.release_external(Handover::new().buffer(&buffer)), "released already");
    // SAFETY: it is refused.
    refused(
        unsafe { a.acquire_external(Handover::new().buffer(&buffer).wait(&idle)) },
        "no signal",
    );
    refused(buffer.map(), "acquire them first");
    refused(import(a.device(), &plain, |memory| memory), "not created as exportable");
    refused(import(a.device(), &twin, |memory| memory), "not created as exportable");
}

#[test]
fn a_release_waits_for_other_queues_and_names_the_external_family() {
    if !can_share_memory() {
        return;
    }
    let mut old = Profile::khr_timeline();
    old.hidden_extensions.push("VK_KHR_synchronization2");
    for (profile, own) in [(Profile::discrete(), 0), (old, IGNORED)] {
        let pair = Pair::on(Machine::simulated(profile));
        let (sim, (buffer, twin)) = (pair.machine.sim(), pair.buffers(MemoryUsage::DeviceOnly));
        let (side, gate) =
            (pair.a.device().get_queue(2, 0), Semaphore::timeline(pair.a.device(), 0).unwrap());
        let write = record_for(&side, |rec| rec.fill_buffer(&buffer, 0, WHOLE_SIZE, 6)).unwrap();
        side.submit_with(SubmitInfo::new(&[&write]).wait_value(&gate, 1, PipelineStage::TRANSFER))
            .unwrap();
        let released = pair.a.release_external(Handover::new().buffer(&buffer)).unwrap();
        assert_eq!(sim.held(), 2);
        gate.signal(1).unwrap();
        released.wait().unwrap();
        // SAFETY: the release has finished.
        unsafe { pair.b.acquire_external(Handover::new().buffer(&twin)) }.unwrap();
        assert_holds(&pair.b, &twin, 6);
        assert_eq!(sim.external_transfers(), [[own, EXTERNAL], [EXTERNAL, own]]);
    }
}

#[test]
fn imported_memory_outlives_its_exporter() {
    if !can_share_memory() {
        return;
    }
    let Pair { a, b, machine: _machine } = &Pair::on(Machine::real());
    let first = sharing_device(a.device().instance()).unwrap().queue();
    let buffer = Buffer::exportable(first.device(), INFO, MemoryUsage::DeviceOnly).unwrap();
    fill(&first, &buffer, 3).unwrap();
    first.release_external(Handover::new().buffer(&buffer)).unwrap().wait().unwrap();
    // SAFETY: both are made alike, and the release has finished.
    let twin = unsafe {
        let (handle, memory) = buffer.export().unwrap();
        drop((buffer, first));
        let twin = Buffer::import(b.device(), INFO, handle, memory).unwrap();
        b.acquire_external(Handover::new().buffer(&twin)).unwrap();
        twin
    };
    assert_holds(b, &twin, 3);
}

#[test]
fn a_description_that_cannot_be_true_never_reaches_the_driver() {
    if !can_share_memory() {
        return;
    }
    let pair = Pair::on(Machine::simulated(Profile {
        requires_dedicated: true,
        buffer_memory_types: 0b111,
        ..Profile::discrete()
    }));
    let (sim, device) = (pair.machine.sim(), pair.b.device());
    let buffer = Buffer::exportable(pair.a.device(), INFO, MemoryUsage::Upload).unwrap();
    let chain = sim.last_chain("vkAllocateMemory");
    assert!(chain.contains(&raw::VkStructureType::MEMORY_DEDICATED_ALLOCATE_INFO));
    let roomy = |it: ExternalMemoryInfo| ExternalMemoryInfo::new(2 * it.size, it.memory_type);

    refused(import(device, &buffer, |it| it.exported_by([1; 16], [2; 16])), "another GPU");
    for memory_type in [3, 4, u32::MAX] {
        refused(
            import(device, &buffer, |it| ExternalMemoryInfo::new(it.size, memory_type)),
            "takes only",
        );
    }
    refused(import(device, &buffer, |_| ExternalMemoryInfo::new(0, 1)), "must end within");
    refused(import(device, &buffer, |it| it.offset(u64::MAX)), "must end within");
    refused(import(device, &buffer, |it| roomy(it).offset(1)), "multiple of");
    refused(import(device, &buffer, |it| roomy(it).offset(SIZE).dedicated(true)), "must be 0");
    refused(import(device, &buffer, |it| it.dedicated(false)), "not dedicated");
    assert_eq!((sim.calls("vkAllocateMemory"), sim.calls("vkGetMemoryFdKHR")), (1, 1));

    let _twin = import(device, &buffer, |memory| memory).unwrap();
    assert_eq!(sim.memory_allocations(), [(1, SIZE); 2]);
    assert_eq!(device.allocator().budgets()[1].held, SIZE);
}

#[test]
fn a_device_without_the_extension_says_so() {
    for gpu in Gpu::each() {
        let memory = MemoryUsage::DeviceOnly;
        refused(Buffer::exportable(&gpu.device, INFO, memory), EXTERNAL_MEMORY_EXTENSION);
        refused(Image::exportable(&gpu.device, PICTURE, memory), EXTERNAL_MEMORY_EXTENSION);
        refused(Semaphore::exportable_binary(&gpu.device), EXTERNAL_SEMAPHORE_EXTENSION);

        let physical = gpu.device.physical_device();
        let is_offered = physical.supports_extension(EXTERNAL_MEMORY_EXTENSION);
        assert_eq!(physical.external_buffer_support(TRANSFERS).unwrap().can_export, is_offered);
        assert_eq!(physical.external_image_support(PICTURE).unwrap().can_import, is_offered);
        assert!(
            !physical.external_image_support(PICTURE.array_layers(u32::MAX)).unwrap().can_import
        );
        refused(physical.external_buffer_support(BufferUsage::empty()), "usage is empty");
        let unknown = ImageCreateInfo::new_2d(Format(-1), [1, 1], ImageUsage::SAMPLED);
        refused(physical.external_image_support(unknown), "does not know");
    }
}

/// Exports memory that is not dedicated, as another program may, with a buffer `SIZE` bytes in.
#[cfg(unix)]
#[test]
fn a_buffer_is_imported_at_an_offset() {
    use std::os::fd::FromRawFd;

    if !can_share_memory() {
        return;
    }
    let pair = Pair::on(Machine::real());
    let (a, b, fd_type) = (&pair.a, &pair.b, raw::VkExternalMemoryHandleTypeFlags::OPAQUE_FD);
    let (vk, device) = (a.device().dispatch(), a.device().raw());
    let mappable = MemoryPropertyFlags::HOST_VISIBLE | MemoryPropertyFlags::HOST_COHERENT;
    let memory_type = a.device().physical_device().find_memory_type(!0, mappable).unwrap();
    let export = raw::VkExportMemoryAllocateInfo { handleTypes: fd_type, ..Default::default() };
    let info = raw::VkMemoryAllocateInfo {
        pNext: (&raw const export).cast(),
        allocationSize: 3 * SIZE,
        memoryTypeIndex: memory_type,
        ..Default::default()
    };
    let (mut memory, mut address, mut fd) = (raw::VkDeviceMemory::NULL, std::ptr::null_mut(), -1);
    // SAFETY: the memory is mappable and exportable, is written before it is acquired, and is as the
    // import describes it.
    let twin = unsafe {
        assert_eq!(
            vk.vkAllocateMemory(device, &info, std::ptr::null(), &mut memory),
            raw::VK_SUCCESS
        );
        assert_eq!(
            vk.vkMapMemory(device, memory, 0, WHOLE_SIZE, Default::default(), &mut address),
            raw::VK_SUCCESS
        );
        address.cast::<u8>().write_bytes(1, 3 * SIZE as usize);
        address.cast::<u8>().add(SIZE as usize).write_bytes(2, SIZE as usize);
        let get = raw::VkMemoryGetFdInfoKHR { memory, handleType: fd_type, ..Default::default() };
        assert_eq!(vk.vkGetMemoryFdKHR(device, &get, &mut fd), raw::VK_SUCCESS);
        vk.vkFreeMemory(device, memory, std::ptr::null());
        let described = ExternalMemoryInfo::new(3 * SIZE, memory_type).offset(SIZE);
        let twin =
            Buffer::import(b.device(), INFO, ExternalHandle::from_raw_fd(fd), described).unwrap();
        b.acquire_external(Handover::new().buffer(&twin)).unwrap();
        twin
    };
    assert_holds(b, &twin, 0x0202_0202);
    assert_eq!(twin.read::<u8>(..).unwrap(), [2; SIZE as usize]);
}

#[cfg(target_os = "linux")]
#[test]
fn a_descriptor_is_closed_once_however_its_import_ends() {
    if !can_share_memory() {
        return;
    }
    let pair = Pair::on(Machine::simulated(Profile::native()));
    let (sim, device) = (pair.machine.sim(), pair.b.device());
    let buffer = Buffer::exportable(pair.a.device(), INFO, MemoryUsage::DeviceOnly).unwrap();
    // SAFETY: the handle is only closed.
    let open = descriptors_of(&unsafe { buffer.export() }.unwrap().0);
    let before = open();
    refused(import(device, &buffer, |it| it.offset(SIZE)), "must end within");
    assert_eq!(open(), before);
    sim.fail_next("vkAllocateMemory", raw::VK_ERROR_INVALID_EXTERNAL_HANDLE);
    let error = import(device, &buffer, |memory| memory).unwrap_err();
    assert_eq!((error.vk_result(), open()), (Some(raw::VK_ERROR_INVALID_EXTERNAL_HANDLE), before));
    drop(import(device, &buffer, |memory| memory).unwrap());
    assert_eq!(open(), before);
    drop(buffer);
    assert!(open() < before);
}

#[test]
fn a_failure_anywhere_in_sharing_leaks_nothing() {
    if !can_share_memory() {
        return;
    }
    let run = |machine: &Machine, validation| {
        let instance = Instance::new(InstanceCreateInfo { validation, ..machine.info() })?;
        let (a, b) = (sharing_device(&instance)?.queue(), sharing_device(&instance)?.queue());
        let buffer = Buffer::exportable(a.device(), INFO, MemoryUsage::DeviceOnly)?;
        let twin = import(b.device(), &buffer, |memory| memory)?;
        fill(&a, &buffer, 5)?;
        pass((&a, &buffer), (&b, &twin))?;
        assert_eq!(b.read_buffer::<u32>(&twin, ..4)?, [5]);
        Ok(())
    };
    assert!(
        fail_each_call(&Profile::native(), raw::VK_ERROR_OUT_OF_HOST_MEMORY, &SURVIVED, run) > 20
    );
}
