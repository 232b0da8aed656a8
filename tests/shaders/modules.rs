//! A module is checked against its device before the driver sees it.

use vulkane::safe::*;

use crate::rig::{Gpu, Machine, Profile, refused};
use crate::support::{Listing, copier};

const CAPABILITY: u32 = 17;
const EXTENSION: u32 = 10;

fn trivial() -> Listing {
    Listing::of(&naga::compile_wgsl("@compute @workgroup_size(1) fn main() {}").unwrap())
}

fn with_capability(number: u32) -> Vec<u32> {
    let mut listing = trivial();
    listing.instructions.insert(0, vec![CAPABILITY, number]);
    listing.words()
}

fn with_extension(name: &str) -> Vec<u32> {
    let mut bytes = name.as_bytes().to_vec();
    bytes.resize(name.len() / 4 * 4 + 4, 0);
    let name = bytes.as_chunks().0.iter().copied().map(u32::from_le_bytes);
    let mut listing = trivial();
    listing.instructions.insert(1, [EXTENSION].into_iter().chain(name).collect());
    listing.words()
}

fn in_version(minor: u32, words: &[u32]) -> Vec<u32> {
    [&[words[0], 0x1_0000 | minor << 8], &words[2..]].concat()
}

#[test]
fn a_module_outlives_its_device_and_its_clones() {
    let Gpu { queue, device, machine: _machine } = Gpu::new();
    let module = ShaderModule::from_bytes(&device, bytemuck::cast_slice(&copier())).unwrap();
    let clone = module.clone();
    assert_eq!(clone.raw(), module.raw());
    drop((queue, device, module));
    clone.set_name("copier");
    assert!(format!("{clone:?}").contains("copier"));
    assert_eq!(clone.reflection().entry_points()[0].bindings.len(), 2);
}

#[test]
fn a_capability_needs_its_feature() {
    let arrays_of_cubes = with_capability(45);
    let error = refused(
        ShaderModule::from_spirv(&Gpu::new().device, &arrays_of_cubes),
        "SampledCubeArray, which needs the feature imageCubeArray",
    );
    assert_eq!(error.vuid(), Some("VUID-VkShaderModuleCreateInfo-pCode-08740"));
    let needs = DeviceNeeds::new().features(DeviceFeatures::new().with_image_cube_array());
    ShaderModule::from_spirv(&Machine::real().gpu(needs).device, &arrays_of_cubes).unwrap();
}

#[test]
fn a_capability_needs_its_property() {
    let gpu = Machine::real().gpu(DeviceNeeds::new().api_version(ApiVersion::V1_1));
    // Every device of Vulkan 1.1 has the basic subgroup operations.
    ShaderModule::from_spirv(&gpu.device, &in_version(3, &with_capability(61))).unwrap();
    let partitioned = in_version(3, &with_capability(5297));
    refused(ShaderModule::from_spirv(&gpu.device, &partitioned), "subgroupSupportedOperations");
}

#[test]
fn what_vulkan_does_not_know_is_refused() {
    let gpu = Gpu::new();
    let create = |words: &[u32]| ShaderModule::from_spirv(&gpu.device, words);
    refused(create(&with_capability(6)), "Kernel, which the registry lacks");
    refused(create(&with_capability(999_999)), "capability 999999");
    refused(create(&with_extension("SPV_ACME_magic")), "SPV_ACME_magic, which the registry lacks");
    refused(create(&with_extension("SPV_KHR_shader_clock")), "needs VK_KHR_shader_clock");
    refused(create(&in_version(7, &trivial().words())), "SPIR-V 1.7");
    refused(create(&copier()[..40]), "ShaderModule::from_spirv: the SPIR-V is malformed");
    let mut listing = trivial();
    listing.instructions.remove(listing.find(&[CAPABILITY, 1]));
    refused(create(&listing.words()), "lacks the capability Shader");
}

#[test]
fn vulkan_1_0_takes_only_spirv_1_0() {
    let gpu = Gpu::simulated(Profile::vulkan_1_0());
    let create = |words: &[u32]| ShaderModule::from_spirv(&gpu.device, words);
    create(&trivial().words()).unwrap();
    refused(create(&in_version(3, &trivial().words())), "needs Vulkan 1.1");
    refused(create(&with_capability(61)), "with Vulkan 1.1");
    refused(create(&with_extension("SPV_KHR_multiview")), "Vulkan 1.1, or VK_KHR_multiview");
}

#[test]
fn a_workgroup_that_is_sized_by_ids_needs_maintenance4() {
    let mut listing = Listing::of(&in_version(3, &copier()));
    let (mode, constant) = (listing.find(&[16]), listing.find(&[43]));
    let (function, size) = (listing.instructions[mode][1], listing.instructions[constant][2]);
    listing.instructions[mode] = vec![331, function, 38, size, size, size];
    let words = listing.words();
    assert_eq!(
        Reflection::from_spirv(&words).unwrap().entry_points()[0].workgroup_size,
        Some([4; 3])
    );
    let gpu = Machine::real().gpu(DeviceNeeds::new().api_version(ApiVersion::V1_1));
    refused(ShaderModule::from_spirv(&gpu.device, &words), "maintenance4");
}

#[test]
fn the_unchecked_way_still_reads_the_structure() {
    let gpu = Gpu::new();
    let words = trivial().words();
    // SAFETY: every device takes SPIR-V 1.0 that declares nothing but `Shader`.
    let create = |words: &[u32]| unsafe { ShaderModule::from_spirv_unchecked(&gpu.device, words) };
    assert_eq!(create(&words).unwrap().reflection().version(), (1, 0));
    refused(create(&words[..words.len() - 1]), "ends inside a function");
}
