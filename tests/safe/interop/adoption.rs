//! Handles that other code made.

use std::ptr::null;
use std::sync::Arc;

use super::*;

/// A device with one queue in each of the first `families`, and no feature.
fn raw_device(physical: &PhysicalDevice, families: u32) -> raw::VkDevice {
    let queue = |family| raw::VkDeviceQueueCreateInfo {
        queueFamilyIndex: family,
        queueCount: 1,
        pQueuePriorities: &1.0,
        ..Default::default()
    };
    let queues: Vec<_> = (0..families).map(queue).collect();
    let info = raw::VkDeviceCreateInfo {
        queueCreateInfoCount: families,
        pQueueCreateInfos: queues.as_ptr(),
        ..Default::default()
    };
    let mut device = raw::VkDevice::NULL;
    // SAFETY: the device has these families.
    let result =
        unsafe { physical.dispatch().vkCreateDevice(physical.raw(), &info, null(), &mut device) };
    assert_eq!(result, raw::VK_SUCCESS);
    device
}

/// Runs when it is dropped.
struct Finally<F: FnMut()>(F);

impl<F: FnMut()> Drop for Finally<F> {
    fn drop(&mut self) {
        self.0();
    }
}

/// A buffer as `INFO` describes it, and a guard that frees its memory through the raw device.
fn raw_buffer(device: &Device) -> (raw::VkBuffer, impl Send + Sync + use<>) {
    let (vk, handle) = (device.dispatch().clone(), device.raw());
    let info = raw::VkBufferCreateInfo { size: SIZE, usage: TRANSFERS, ..Default::default() };
    let (mut buffer, mut needs, mut memory) = Default::default();
    // SAFETY: the memory is as the buffer needs it.
    unsafe {
        assert_eq!(vk.vkCreateBuffer(handle, &info, null(), &mut buffer), raw::VK_SUCCESS);
        vk.vkGetBufferMemoryRequirements(handle, buffer, &mut needs);
        let info = raw::VkMemoryAllocateInfo {
            allocationSize: needs.size,
            memoryTypeIndex: needs.memoryTypeBits.trailing_zeros(),
            ..Default::default()
        };
        assert_eq!(vk.vkAllocateMemory(handle, &info, null(), &mut memory), raw::VK_SUCCESS);
        assert_eq!(vk.vkBindBufferMemory(handle, buffer, memory, 0), raw::VK_SUCCESS);
    }
    // SAFETY: a guard is dropped after its buffer, and before its device.
    (buffer, Finally(move || unsafe { vk.vkFreeMemory(handle, memory, null()) }))
}

fn alive(sim: &Sim, kind: &str) -> usize {
    sim.live_objects().get(kind).copied().unwrap_or(0)
}

#[test]
fn owned_handles_are_destroyed_after_their_last_child() {
    let machine = Machine::simulated(Profile::discrete());
    let (sim, mut handle) = (machine.sim(), raw::VkInstance::NULL);
    // SAFETY: each handle is new, and is as it is described.
    let (device, buffer) = unsafe {
        assert_eq!(
            sim.entry().vkCreateInstance(&Default::default(), null(), &mut handle),
            raw::VK_SUCCESS
        );
        let instance =
            Instance::adopt(sim.entry(), handle, ApiVersion::V1_0, &[], Ownership::owned())
                .unwrap();
        let physical = instance.enumerate_physical_devices().unwrap().remove(0);
        let info = AdoptedDeviceInfo::new(0, 0);
        let device =
            physical.adopt_device(raw_device(&physical, 1), &info, Ownership::owned()).unwrap();
        let (buffer, memory) = raw_buffer(&device);
        let buffer =
            Buffer::adopt(&device, buffer, INFO, Ownership::owned().keeping(memory)).unwrap();
        (device, buffer)
    };
    assert_eq!(device.api_version(), ApiVersion::V1_0);
    fill(&device.queue(), &buffer, 4).unwrap();
    assert_holds(&device.queue(), &buffer, 4);
    drop(device);
    assert_eq!(["VkInstance", "VkDevice", "VkBuffer"].map(|kind| alive(sim, kind)), [1; 3]);
    drop(buffer);
    assert!(sim.live_objects().is_empty());
}

#[test]
fn a_borrowed_device_works_and_is_left_alive() {
    for maker in Gpu::each() {
        let (instance, witness) = (maker.device.instance(), Arc::new(()));
        let of_instance: Vec<_> = instance.enabled().extensions().collect();
        let of_device: Vec<_> =
            maker.device.enabled().extensions().filter(|it| !of_instance.contains(it)).collect();
        let info = AdoptedDeviceInfo::new(maker.queue.family(), 0)
            .extensions(&of_device)
            .features(maker.device.features());
        let lent = || Ownership::borrowed().keeping(witness.clone());
        // SAFETY: the maker outlives them, and only this thread uses the queue.
        let device = unsafe {
            let entry = instance.entry().clone();
            let instance = Instance::adopt(
                entry,
                instance.raw(),
                instance.api_version(),
                &of_instance,
                lent(),
            )
            .unwrap();
            refused(
                instance.physical_device_from_raw(raw::VkPhysicalDevice::NULL),
                "no physical device",
            );
            let physical =
                instance.physical_device_from_raw(maker.device.physical_device().raw()).unwrap();
            physical.adopt_device(maker.device.raw(), &info, lent()).unwrap()
        };
        assert_eq!(
            (device.features(), device.enabled()),
            (maker.device.features(), maker.device.enabled())
        );

        let theirs = maker.buffer(SIZE, MemoryUsage::DeviceOnly);
        // SAFETY: it is as described, and outlives the adopted one.
        let mut ours = unsafe { Buffer::adopt(&device, theirs.raw(), INFO, lent()) }.unwrap();
        refused(ours.map(), "was adopted");
        refused(device.allocator().bind_buffer(&mut ours, MemoryUsage::Upload), "bound already");
        refused(fill(&device.queue(), &theirs, 1), "another device");
        fill(&device.queue(), &ours, 1).unwrap();
        fill(&device.queue(), &ours, 2).unwrap();
        assert_eq!(Arc::strong_count(&witness), 4);
        drop((ours, device));
        assert_eq!(Arc::strong_count(&witness), 1);
        assert_holds(&maker.queue, &theirs, 2);
    }
}

#[test]
fn dropping_an_adopted_device_leaves_the_queues_of_other_code_alone() {
    let maker = Gpu::simulated(Profile::discrete());
    let gate = Semaphore::timeline(&maker.device, 0).unwrap();
    let blocked = SubmitInfo::new(&[]).wait_value(&gate, 1, PipelineStage::ALL_COMMANDS);
    let blocked = maker.queue.submit_with(blocked).unwrap();
    let (physical, info) =
        (maker.device.physical_device(), AdoptedDeviceInfo::new(2, 0).queue(1, 0));
    // SAFETY: the maker has these queues, outlives the device, and does not use them.
    let device =
        unsafe { physical.adopt_device(maker.device.raw(), &info, Ownership::borrowed()) }.unwrap();
    assert_eq!(device.queue().family(), 2);
    refused(device.try_get_queue(0, 0), "was not created");
    let buffer = device.allocator().create_buffer(INFO, MemoryUsage::DeviceOnly).unwrap();
    fill(&device.get_queue(1, 0), &buffer, 9).unwrap();
    assert_holds(&device.queue(), &buffer, 9);
    drop((buffer, device));
    assert!(!blocked.is_finished().unwrap());
}

#[test]
fn a_guard_outlives_the_work_in_flight() {
    let gpu = Gpu::simulated(Profile::native());
    let (sim, (handle, memory)) = (gpu.sim(), raw_buffer(&gpu.device));
    // SAFETY: the buffer is new, and is as described.
    let buffer =
        unsafe { Buffer::adopt(&gpu.device, handle, INFO, Ownership::owned().keeping(memory)) }
            .unwrap();
    sim.hold();
    let work = fill(&gpu.queue, &buffer, 1).unwrap();
    drop(buffer);
    assert_eq!(["VkBuffer", "VkDeviceMemory"].map(|kind| alive(sim, kind)), [1; 2]);
    sim.release();
    work.wait().unwrap();
    assert_eq!(["VkBuffer", "VkDeviceMemory"].map(|kind| alive(sim, kind)), [0; 2]);
}

#[test]
fn an_adopted_image_keeps_its_contents_and_is_given_back_in_a_layout() {
    for gpu in Gpu::each() {
        let (texels, layout) = (noise(3, 16 * 8 * 4), ImageLayout::TRANSFER_DST_OPTIMAL);
        let theirs = gpu.queue.upload_image(PICTURE, &texels, layout).unwrap();
        // SAFETY: it is as described and outlives the result, or the call is refused.
        let adopt = |handle, info, layout| unsafe {
            Image::adopt(&gpu.device, handle, info, layout, Ownership::borrowed())
        };
        refused(adopt(raw::VkImage::NULL, PICTURE, layout), "null");
        refused(adopt(theirs.raw(), PICTURE.mip_levels(9), layout), "mip_levels");
        refused(
            adopt(theirs.raw(), PICTURE, ImageLayout::COLOR_ATTACHMENT_OPTIMAL),
            "needs the usage",
        );
        let ours = adopt(theirs.raw(), PICTURE, layout).unwrap();

        let (copy, mut encoder) = (gpu.image(PICTURE), gpu.queue.encoder().unwrap());
        encoder.copy_image(
            &ours,
            &copy,
            &[ImageCopy::new(ImageRegion::mip(0), ImageRegion::mip(0))],
        );
        encoder.transition(&ours, Subresources::ALL, layout);
        encoder.submit().unwrap().wait().unwrap();
        drop(ours);
        for image in [&copy, &theirs] {
            assert_computed_eq!(
                gpu.queue.read_image::<u8>(image, ImageRegion::mip(0)).unwrap(),
                texels
            );
        }
    }
}

#[test]
fn a_description_that_cannot_be_true_is_refused_and_an_owned_handle_destroyed() {
    let machine =
        Machine::simulated(Profile::khr_timeline().with_features(|it| it.shaderInt64 = 0));
    let (sim, one) = (machine.sim(), || AdoptedDeviceInfo::new(0, 0));
    let physical = machine.instance().enumerate_physical_devices().unwrap().remove(0);
    // SAFETY: the handle is new or null, and has one queue. Any other description is refused.
    let adopt = |handle, info| unsafe { physical.adopt_device(handle, &info, Ownership::owned()) };
    for (info, words) in [
        (AdoptedDeviceInfo::new(3, 0), "has 0 there"),
        (one().queue(1, 1), "has 1 there"),
        (one().queue(0, 0), "listed twice"),
        (one().extensions(&["VK_KHR_unheard_of"]), "does not offer it"),
        (one().extensions(&["VK_KHR_swapchain"]), "VK_KHR_surface"),
        (one().features(DeviceFeatures::new().with_shader_int64()), "does not have it"),
        (
            one().features(DeviceFeatures::new().with_timeline_semaphore()),
            "VK_KHR_timeline_semaphore",
        ),
    ] {
        refused(adopt(raw_device(&physical, 1), info), words);
        assert_eq!(alive(sim, "VkDevice"), 0, "{words}");
    }
    refused(adopt(raw::VkDevice::NULL, one()), "null");

    let device = adopt(raw_device(&physical, 1), one()).unwrap();
    let ((buffer, memory), empty) = (raw_buffer(&device), BufferCreateInfo { size: 0, ..INFO });
    // SAFETY: both are refused.
    unsafe {
        refused(
            Buffer::adopt(&device, buffer, empty, Ownership::owned().keeping(memory)),
            "size is 0",
        );
        refused(
            Instance::adopt(
                sim.entry(),
                raw::VkInstance::NULL,
                ApiVersion::V1_0,
                &[],
                Ownership::owned(),
            ),
            "null",
        );
    }
    assert_eq!(["VkBuffer", "VkDeviceMemory"].map(|kind| alive(sim, kind)), [0; 2]);
}
