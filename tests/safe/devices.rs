//! Choosing and creating devices, on new drivers and old.

use crate::prelude::*;
use crate::rig::sim::Listing;

fn fills_a_buffer(gpu: &Gpu) {
    let buffer = gpu.buffer(16, MemoryUsage::DeviceOnly);
    gpu.run(|rec| rec.fill_buffer(&buffer, 0, WHOLE_SIZE, 9));
    assert_computed_eq!(gpu.read::<u32>(&buffer), [9; 4]);
}

#[test]
fn a_vulkan_1_0_device_runs_on_fences() {
    let gpu = Gpu::simulated(Profile { trap_disabled_commands: true, ..Profile::vulkan_1_0() });
    assert_eq!(gpu.device.api_version(), ApiVersion::V1_0);
    for _ in 0..10 {
        fills_a_buffer(&gpu);
    }
    assert!(gpu.sim().calls("vkCreateFence") <= 2, "fences are pooled");
    refused(Semaphore::timeline(&gpu.device, 0), "timelineSemaphore");
}

#[test]
fn a_1_1_device_has_timelines_under_their_khr_names() {
    let gpu = Gpu::simulated(Profile { trap_disabled_commands: true, ..Profile::khr_timeline() });
    assert!(gpu.device.enabled().has("VK_KHR_timeline_semaphore"));
    fills_a_buffer(&gpu);
    assert_eq!(gpu.sim().calls("vkCreateFence"), 0);
}

#[test]
fn the_lower_of_instance_and_device_version_governs() {
    let machine = Machine::simulated(Profile { trap_disabled_commands: true, ..Profile::native() });
    let instance = InstanceCreateInfo { api_version: ApiVersion::V1_0, ..machine.info() };
    let device = Instance::new(instance).unwrap().select_device(&DeviceNeeds::new()).unwrap();
    assert_eq!(device.api_version(), ApiVersion::V1_0);
    assert!(device.physical_device().properties().api_version > ApiVersion::V1_0);
    fills_a_buffer(&Gpu { queue: device.queue(), device, machine });
}

#[test]
fn a_feature_brings_its_extension() {
    let needs = DeviceNeeds::new().features(DeviceFeatures::new().with_host_query_reset());
    let gpu = Machine::simulated(Profile::khr_timeline()).gpu(needs);
    assert!(gpu.device.enabled().has("VK_EXT_host_query_reset"));
    assert!(gpu.device.dispatch().is_available("vkResetQueryPool"));
}

#[test]
fn each_supported_feature_can_be_enabled() {
    let machine = Machine::real();
    let physical = machine.instance().select_physical_device(&DeviceNeeds::new()).unwrap();
    let supported = physical.supported_features();
    let all = DeviceCreateInfo { optional_features: supported, ..Default::default() };
    let enabled = physical.create_device(all).unwrap().features();
    assert!(enabled.iter().count() > 20);
    // Those that are left exclude some of the others.
    for feature in supported.difference(enabled).iter() {
        let one = DeviceFeatures::new().with(feature);
        let info = DeviceCreateInfo { enabled_features: one, ..Default::default() };
        assert!(physical.create_device(info).unwrap().features().contains(feature));
    }
}

#[test]
fn all_that_is_missing_is_listed() {
    let profile = Profile::vulkan_1_0().with_features(|features| features.wideLines = 0);
    let machine = Machine::simulated(profile);
    let physical = machine.instance().enumerate_physical_devices().unwrap().remove(0);
    let info = DeviceCreateInfo {
        enabled_features: DeviceFeatures::new().with_wide_lines().with_timeline_semaphore(),
        enabled_extensions: &["VK_KHR_swapchain"],
        ..Default::default()
    };
    for name in ["wideLines", "timelineSemaphore", "VK_KHR_swapchain"] {
        refused(physical.create_device(info.clone()), name);
    }
    assert_eq!(machine.sim().calls("vkCreateDevice"), 0);
}

#[test]
fn the_best_device_is_chosen_or_each_is_explained() {
    use PhysicalDeviceType as Type;
    let devices = vec![
        Listing::new("soft", Type::CPU),
        Listing::new("odd", Type(77)),
        Listing::new("small", Type::INTEGRATED_GPU),
        Listing::new("big", Type::DISCRETE_GPU),
    ];
    let machine = Machine::simulated(Profile { devices, ..Profile::native() });
    let instance = machine.instance();
    let best = |needs: DeviceNeeds| instance.select_physical_device(&needs);
    assert_eq!(best(DeviceNeeds::new()).unwrap().name(), "big");
    assert_eq!(best(DeviceNeeds::new().prefer(Type::INTEGRATED_GPU)).unwrap().name(), "small");
    let odd = best(DeviceNeeds::new().condition("oddness", |one| one.name() == "odd")).unwrap();
    assert!(format!("{:?}", odd.properties().device_type).contains("77"));
    for name in ["soft", "odd", "small", "big"] {
        let needs = DeviceNeeds::new().extension("VK_EXT_none").condition("luck", |_| false);
        refused(best(needs), &format!("{name} lacks"));
    }
}

#[test]
fn queues_are_checked() {
    let machine = Machine::simulated(Profile::discrete());
    let physical = machine.instance().enumerate_physical_devices().unwrap().remove(0);
    let create = |queues: &[QueueCreateInfo]| {
        physical
            .create_device(DeviceCreateInfo { queue_create_infos: queues, ..Default::default() })
    };
    refused(create(&[QueueCreateInfo::single(3)]), "only 3");
    refused(create(&[QueueCreateInfo::single(1), QueueCreateInfo::single(1)]), "twice");
    refused(create(&[QueueCreateInfo::new(0, &[])]), "1 to 2");
    refused(create(&[QueueCreateInfo::new(0, &[1.0; 3])]), "1 to 2");
    refused(create(&[QueueCreateInfo::new(0, &[f32::NAN])]), "between");

    let device =
        create(&[QueueCreateInfo::new(0, &[1.0, 0.5]), QueueCreateInfo::single(2)]).unwrap();
    assert_eq!(device.get_queue(0, 1).index(), 1);
    assert_eq!(device.queue_for(QueueFlags::TRANSFER).unwrap().family(), 2);
    assert_eq!(device.queue_for(QueueFlags::COMPUTE).unwrap().family(), 0);
    refused(device.try_get_queue(1, 0), "was not created");
    refused(CommandPool::new(&device, 1), "only in [0, 2]");
    refused(device.queue().one_shot(&device, 2, |_| Ok(())), "family is 2");
}

#[test]
fn a_group_makes_a_device() {
    for machine in [Machine::real(), Machine::simulated(Profile::vulkan_1_0())] {
        let groups = machine.instance().enumerate_physical_device_groups().unwrap();
        let device = groups[0].create_device(DeviceCreateInfo::default()).unwrap();
        assert_eq!(device.physical_device(), &groups[0].physical_devices()[0]);
        drop(groups);
        fills_a_buffer(&Gpu { queue: device.queue(), device, machine });
    }
}

#[test]
fn chains_reach_creation_and_submission() {
    let gpu = Gpu::simulated(Profile::native());
    let mut external = raw::VkExternalMemoryBufferCreateInfo::default();
    let info = BufferCreateInfo { size: 4, usage: TRANSFERS };
    // SAFETY: a struct with no handle types asks for nothing.
    unsafe { Buffer::with_chain(&gpu.device, info, raw::Chain::new().with(&mut external)) }
        .unwrap();
    assert_eq!(gpu.sim().last_chain("vkCreateBuffer"), [external.sType]);

    let mut protected = raw::VkProtectedSubmitInfo::default();
    let chain = raw::Chain::new().with(&mut protected);
    // SAFETY: a submission that is not protected asks for nothing.
    unsafe { gpu.queue.submit_with_chain(SubmitInfo::new(&[]), chain) }.unwrap().wait().unwrap();
    assert_eq!(gpu.sim().calls("vkQueueSubmit"), 1);
}

#[test]
fn an_unknown_format_has_no_features() {
    let gpu = Gpu::new();
    let properties = gpu.device.physical_device().format_properties(Format(123_456));
    assert!(properties.optimalTilingFeatures.is_empty());
    let usage = ImageUsage::SAMPLED;
    refused(Image::new_2d_bound(&gpu.device, Format(123_456), [4, 4], usage), "123456");
}

#[test]
fn an_extension_that_became_a_feature_needs_that_feature() {
    let machine = Machine::real();
    let physical = machine.instance().enumerate_physical_devices().unwrap().remove(0);
    let (name, feature) = ("VK_KHR_draw_indirect_count", Feature::DRAW_INDIRECT_COUNT);
    let created = physical
        .create_device(DeviceCreateInfo { enabled_extensions: &[name], ..Default::default() });
    match physical.supports_extension(name) || physical.supported_features().contains(feature) {
        true => assert!(created.unwrap().features().contains(feature)),
        false => drop(refused(created, "drawIndirectCount")),
    }
}
