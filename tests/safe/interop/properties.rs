//! What a physical device tells of itself.

use crate::prelude::*;

fn physical(machine: &Machine) -> PhysicalDevice {
    machine.instance().enumerate_physical_devices().unwrap().remove(0)
}

#[test]
fn the_queries_agree_with_the_structs_that_gather_a_version() {
    let machine = Machine::real();
    let physical = physical(&machine);
    let v11: raw::VkPhysicalDeviceVulkan11Properties = physical.query_properties().unwrap();
    let v12: raw::VkPhysicalDeviceVulkan12Properties = physical.query_properties().unwrap();
    let v13: raw::VkPhysicalDeviceVulkan13Properties = physical.query_properties().unwrap();
    assert!(v11.pNext.is_null());

    let identity = physical.identity().unwrap();
    assert_eq!((identity.device_uuid, identity.driver_uuid), (v11.deviceUUID, v11.driverUUID));
    assert_eq!(identity.luid.is_some(), v11.deviceLUIDValid != 0);
    let driver = physical.driver().unwrap();
    assert_eq!((driver.id, &*driver.name), (v12.driverID, &*raw::text_of(&v12.driverName)));
    assert!(!driver.name.is_empty());
    assert_eq!(driver.conformance_version[1], v12.conformanceVersion.minor);

    let subgroups = physical.subgroups().unwrap();
    assert_eq!(
        (subgroups.size, subgroups.operations),
        (v11.subgroupSize, v11.subgroupSupportedOperations)
    );
    assert!(subgroups.size.is_power_of_two() && subgroups.stages.contains(ShaderStage::COMPUTE));
    assert_eq!(subgroups.size_control.unwrap().sizes, v13.minSubgroupSize..=v13.maxSubgroupSize);
}

#[test]
fn a_missing_struct_names_what_provides_it() {
    let machine = Machine::simulated(Profile::vulkan_1_0());
    let old = physical(&machine);
    let error = refused(old.subgroups(), "VkPhysicalDeviceSubgroupProperties needs Vulkan 1.1");
    assert!(matches!(error, Error::Unsupported(_)));
    refused(old.identity(), "Vulkan 1.1");
    refused(old.driver(), "VK_KHR_driver_properties");
    refused(old.cooperative_matrix_shapes(), "VK_KHR_cooperative_matrix");
    refused(
        old.query_properties::<raw::VkPhysicalDeviceMeshShaderPropertiesEXT>(),
        "VK_EXT_mesh_shader",
    );
    assert!(!old.external_semaphore_support(SemaphoreType::TIMELINE).can_export);
}

#[test]
fn an_extension_gives_a_struct_before_its_promotion() {
    let mut profile = Profile::khr_timeline();
    profile.hidden_extensions.push("VK_EXT_subgroup_size_control");
    let machine = Machine::simulated(profile);
    let physical = physical(&machine);
    assert!(!physical.driver().unwrap().name.is_empty());
    assert_eq!(physical.subgroups().unwrap().size_control, None);
    refused(physical.query_properties::<raw::VkPhysicalDeviceVulkan11Properties>(), "Vulkan 1.2");
}

#[test]
fn the_real_shapes_of_cooperative_matrices_are_those_of_the_raw_query() {
    let machine = Machine::real();
    let physical = physical(&machine);
    if !physical.supports_extension("VK_KHR_cooperative_matrix") {
        assert!(std::env::var_os("VULKANE_REQUIRE_COOPERATIVE_MATRIX").is_none());
        refused(physical.cooperative_matrix_shapes(), "VK_KHR_cooperative_matrix");
        return say_of_this_test("the driver lacks VK_KHR_cooperative_matrix");
    }
    let (vk, handle) = (physical.dispatch(), physical.raw());
    // SAFETY: the device has the extension, and each count matches its array.
    let expected = raw::enumerate(|count, list| unsafe {
        vk.vkGetPhysicalDeviceCooperativeMatrixPropertiesKHR(handle, count, list)
    });
    let (expected, listed) = (expected.unwrap(), physical.cooperative_matrix_shapes().unwrap());
    assert_eq!(listed.len(), expected.len());
    for (shape, raw) in listed.iter().zip(&expected) {
        assert_eq!([shape.m, shape.n, shape.k], [raw.MSize, raw.NSize, raw.KSize]);
        let types = [shape.a, shape.b, shape.c, shape.result];
        assert_eq!(types, [raw.AType, raw.BType, raw.CType, raw.ResultType]);
        assert_eq!(
            (shape.scope, shape.is_saturating),
            (raw.scope, raw.saturatingAccumulation != 0)
        );
    }
    if physical.name().contains("llvmpipe") {
        let halves = |it: &CooperativeMatrixShape| {
            [it.m, it.n, it.k] == [8; 3] && [it.a, it.b] == [ComponentType::FLOAT16; 2]
        };
        assert!(listed.iter().any(halves), "{listed:?}");
    }
}

#[test]
fn the_shapes_of_cooperative_matrices_are_listed_in_order() {
    use ComponentType as T;
    let shapes = vec![
        ([16, 8, 32], [T::FLOAT16, T::FLOAT16, T::FLOAT32, T::FLOAT32]),
        ([8, 4, 2], [T::SINT8, T::UINT8, T::SINT32, T(123_456)]),
    ];
    let machine =
        Machine::simulated(Profile { matrix_shapes: shapes.clone(), ..Profile::native() });
    let physical = physical(&machine);
    let listed = physical.cooperative_matrix_shapes().unwrap();
    let plain = |it: &CooperativeMatrixShape| ([it.m, it.n, it.k], [it.a, it.b, it.c, it.result]);
    assert_eq!(listed.iter().map(plain).collect::<Vec<_>>(), shapes);
    assert!(listed.iter().all(|it| it.scope == MatrixScope::SUBGROUP && !it.is_saturating));

    machine.sim().fail_next(
        "vkGetPhysicalDeviceCooperativeMatrixPropertiesKHR",
        raw::VK_ERROR_OUT_OF_HOST_MEMORY,
    );
    assert!(physical.cooperative_matrix_shapes().unwrap_err().is_out_of_memory());
}
