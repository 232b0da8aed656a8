//! Acceleration structures and ray queries.

use crate::prelude::*;

pub const FEATURES: DeviceFeatures = DeviceFeatures::new().with_ray_query();
const NONE: StructureFlags = StructureFlags::empty();
const UPDATE: StructureFlags = StructureFlags::ALLOW_UPDATE;
/// The size of a compacted structure is the result of a query.
pub const COMPACTING: &str = "finishing a compaction";
/// How far a ray along z gets, or 0.
pub const CAST: &str = "enable wgpu_ray_query;
    @group(0) @binding(0) var scene: acceleration_structure;
    @group(0) @binding(1) var<storage, read_write> distance: f32;
    @compute @workgroup_size(1) fn main() {
        var query: ray_query;
        rayQueryInitialize(&query, scene, RayDesc(0, 0xFF, 0, 100, vec3f(), vec3(0, 0, 1)));
        while rayQueryProceed(&query) {}
        let hit = rayQueryGetCommittedIntersection(&query);
        distance = select(hit.t, 0, hit.kind == RAY_QUERY_INTERSECTION_NONE);
    }";

pub fn corners(z: f32) -> [[f32; 3]; 3] {
    [[-1.0, -1.0, z], [3.0, -1.0, z], [-1.0, 3.0, z]]
}

/// A triangle across the z axis.
pub fn wall(gpu: &Gpu, z: f32) -> Buffer {
    gpu.queue.upload_buffer(&corners(z), Geometry::USAGE).unwrap()
}

fn bottom(gpu: &Gpu, z: f32, flags: StructureFlags) -> AccelerationStructure {
    gpu.queue.build_structure(&[Geometry::triangles(&wall(gpu, z), ..)], flags).unwrap()
}

fn top(gpu: &Gpu, bottom: &AccelerationStructure, flags: StructureFlags) -> AccelerationStructure {
    gpu.queue.build_structure(&[GeometryInstance::new(bottom)], flags).unwrap()
}

fn submit(gpu: &Gpu, builds: &[StructureBuild<'_>]) -> Result<Submission> {
    let mut encoder = gpu.queue.encoder()?;
    encoder.build_structures(builds);
    encoder.submit()
}

/// Returns the buffer that gets the distance.
fn encode_cast(gpu: &Gpu, encoder: &mut CommandEncoder, scene: &AccelerationStructure) -> Buffer {
    let pipeline = ComputePipeline::builder(&gpu.wgsl(CAST)).build().unwrap();
    let out = gpu.buffer_for(4, BufferUsage::STORAGE_BUFFER, MemoryUsage::DeviceOnly);
    let mut pass = encoder.compute_pass("cast");
    pass.bind_pipeline(&pipeline);
    pass.bind_descriptor_set(
        0,
        &pipeline.layout().create_set(0, &[scene.into(), (&out).into()]).unwrap(),
    );
    pass.dispatch(1, 1, 1);
    out
}

fn cast(gpu: &Gpu, scene: &AccelerationStructure) -> Result<f32> {
    let mut encoder = gpu.queue.encoder()?;
    let out = encode_cast(gpu, &mut encoder, scene);
    encoder.submit().map(|_| gpu.read::<f32>(&out)[0].round())
}

/// As [`cast`], where any call may fail. `spirv` is that of [`CAST`].
pub fn distance(queue: &Queue, spirv: &[u32], scene: &AccelerationStructure) -> Result<f32> {
    let module = ShaderModule::from_spirv(queue.device(), spirv)?;
    let pipeline = ComputePipeline::builder(&module).build()?;
    let out = queue.upload_buffer(&[-1.0f32], BufferUsage::STORAGE_BUFFER | TRANSFERS)?;
    let set = pipeline.layout().create_set(0, &[scene.into(), (&out).into()])?;
    queue.run(|rec| {
        rec.barrier(MemoryBarrier::new());
        rec.bind_compute_pipeline(&pipeline);
        rec.bind_descriptor_set(0, &set);
        rec.dispatch(1, 1, 1);
        Ok(())
    })?;
    Ok(queue.read_buffer::<f32>(&out, ..)?[0].round())
}

#[test]
fn a_device_without_the_feature_names_it() {
    let gpu = Gpu::new();
    refused(AccelerationStructure::for_instances(&gpu.device, 1, NONE), "accelerationStructure");
    gpu.refuses("accelerationStructure", |rec| rec.build_structures(&[]));
    let binding =
        DescriptorBinding::new(0, DescriptorType::ACCELERATION_STRUCTURE_KHR, ShaderStage::COMPUTE);
    refused(DescriptorSetLayout::new(&gpu.device, &[binding]), "accelerationStructure");
    let any = gpu.wgsl(crate::compute::ADD);
    refused(RayTracingPipeline::builder(&any).build(), "rayTracingPipeline");
}

#[test]
fn one_encoder_builds_updates_and_traces_with_exact_barriers() {
    let Some(gpu) = Machine::simulated(Profile::discrete()).needing(FEATURES) else { return };
    let positions = wall(&gpu, 2.0);
    let geometry = [Geometry::triangles(&positions, ..)];
    let bottom = AccelerationStructure::new(&gpu.device, &geometry, UPDATE).unwrap();
    let (instances, scene) = (
        [GeometryInstance::new(&bottom)],
        AccelerationStructure::for_instances(&gpu.device, 8, UPDATE).unwrap(),
    );
    let (mut encoder, mut outs) = (gpu.queue.encoder().unwrap(), Vec::new());
    let seen = gpu.sim().barriers_of(|| {
        encoder.build_structures(&[StructureBuild::new(&bottom, &geometry)]);
        encoder.build_structures(&[StructureBuild::new(&scene, &instances)]);
        outs.push(encode_cast(&gpu, &mut encoder, &scene));
    });
    let build = "ACCELERATION_STRUCTURE_BUILD_KHR";
    assert_eq!(seen, [[format!("{build} -> {build}")], [format!("{build} -> COMPUTE_SHADER")]]);
    encoder.update_buffer(&positions, 0, &corners(5.0));
    let seen = gpu
        .sim()
        .barriers_of(|| encoder.build_structures(&[StructureBuild::update(&bottom, &geometry)]));
    assert!(
        seen[0][0].contains("COMPUTE_SHADER"),
        "the update does not wait for the rays: {seen:?}"
    );
    encoder.build_structures(&[StructureBuild::update(&scene, &instances)]);
    outs.push(encode_cast(&gpu, &mut encoder, &scene));
    encoder.build_structures(&[StructureBuild::new(&scene, &instances[..0])]);
    outs.push(encode_cast(&gpu, &mut encoder, &scene));
    encoder.submit().unwrap();
    assert_computed_eq!(
        outs.iter().map(|out| gpu.read::<f32>(out)[0].round()).collect::<Vec<_>>(),
        [2.0, 5.0, 0.0]
    );
}

#[test]
fn a_top_level_keeps_its_instances_for_as_long_as_rays_may_meet_them() {
    let Some(gpu) = Machine::simulated(Profile::discrete()).needing(FEATURES) else { return };
    let live = || gpu.sim().live_objects().get("VkAccelerationStructureKHR").copied().unwrap_or(0);
    let (scene, far) = (top(&gpu, &bottom(&gpu, 2.0, NONE), NONE), bottom(&gpu, 7.0, NONE));
    gpu.sim().hold();
    let mut encoder = gpu.queue.encoder().unwrap();
    let out = encode_cast(&gpu, &mut encoder, &scene);
    encoder.submit().unwrap();
    submit(&gpu, &[StructureBuild::new(&scene, &[GeometryInstance::new(&far)])]).unwrap();
    drop(far);
    assert_eq!(live(), 3);
    gpu.sim().release();
    assert_computed_eq!(
        (gpu.read::<f32>(&out)[0].round(), cast(&gpu, &scene).unwrap()),
        (2.0, 7.0)
    );
    assert_eq!(live(), 2);
    drop(scene);
    assert_eq!(live(), 0);
}

#[test]
fn a_submission_is_checked_against_what_the_structures_hold_by_then() {
    let Some(gpu) = Machine::real().needing(FEATURES) else { return };
    let (one, two) =
        (wall(&gpu, 2.0), gpu.queue.upload_buffer(&[corners(3.0); 2], Geometry::USAGE).unwrap());
    let (one, two) = ([Geometry::triangles(&one, ..)], [Geometry::triangles(&two, ..)]);
    let [fixed, changing] =
        [NONE, UPDATE].map(|flags| AccelerationStructure::new(&gpu.device, &two, flags).unwrap());
    let scene = AccelerationStructure::for_instances(&gpu.device, 1, UPDATE).unwrap();
    let instances = [GeometryInstance::new(&changing)];
    refused(cast(&gpu, &scene), "was not built before");
    refused(submit(&gpu, &[StructureBuild::new(&scene, &instances)]), "was not built before");
    refused(submit(&gpu, &[StructureBuild::update(&changing, &one)]), "was not built before");
    // What a refused submission would have built stays unbuilt.
    let builds = [StructureBuild::new(&fixed, &one), StructureBuild::new(&scene, &instances)];
    refused(submit(&gpu, &builds), "was not built before");
    refused(submit(&gpu, &[StructureBuild::update(&scene, &instances)]), "was not built before");
    submit(&gpu, &[StructureBuild::new(&fixed, &one), StructureBuild::new(&changing, &one)])
        .unwrap();
    refused(submit(&gpu, &[StructureBuild::new(&fixed, &one)]), "a second time");
    refused(submit(&gpu, &[StructureBuild::update(&changing, &two)]), "is updated from");

    submit(&gpu, &[StructureBuild::new(&scene, &instances)]).unwrap();
    assert_computed_eq!(cast(&gpu, &scene).unwrap(), 2.0);
    submit(&gpu, &[StructureBuild::new(&changing, &two)]).unwrap();
    refused(cast(&gpu, &scene), "was built anew since");
    submit(&gpu, &[StructureBuild::update(&scene, &instances)]).unwrap();
    assert_computed_eq!(cast(&gpu, &scene).unwrap(), 3.0);
}

#[test]
fn a_source_is_checked_before_the_driver_sees_it() {
    let Some(gpu) = Machine::real().needing(FEATURES) else { return };
    let (buffer, plain) = (wall(&gpu, 1.0), gpu.storage(&[0u32; 9]));
    let good = Geometry::triangles(&buffer, ..);
    for (words, geometries) in [
        ("0 geometries", &[][..]),
        ("but needs", &[Geometry::triangles(&plain, ..)]),
        ("2 corners", &[Geometry::triangles(&buffer, ..24)]),
        ("an element has 12", &[Geometry::triangles(&buffer, ..8)]),
        ("multiple of 4", &[Geometry::triangles(&buffer, 2..)]),
        ("the stride is 0", &[good.stride(0)]),
        ("no positions in D16_UNORM", &[good.format(Format::D16_UNORM)]),
        ("UINT16 or UINT32", &[good.indices(&buffer, .., IndexType::UINT8)]),
        ("4 corners", &[good.indices(&buffer, ..16, IndexType::UINT32)]),
        (
            "boxes have no indices",
            &[Geometry::boxes(&buffer, ..).indices(&buffer, .., IndexType::UINT32)],
        ),
        ("both triangles and boxes", &[good, Geometry::boxes(&buffer, ..)]),
    ] {
        refused(AccelerationStructure::new(&gpu.device, geometries, NONE), words);
    }
    let both = StructureFlags::PREFER_FAST_TRACE | StructureFlags::PREFER_FAST_BUILD;
    refused(AccelerationStructure::new(&gpu.device, &[good], both), "both of");

    let bottom = bottom(&gpu, 1.0, NONE);
    let (scene, instance, good) =
        (top(&gpu, &bottom, NONE), GeometryInstance::new(&bottom), [good]);
    for (words, instances) in [
        ("has no inverse", &[instance.transform([[1.0; 3]; 4])][..]),
        ("only 24 bits", &[instance.custom_index(1 << 24)]),
        ("of the top level", &[GeometryInstance::new(&scene)]),
        ("the source needs", &[instance; 1000]),
    ] {
        refused(submit(&gpu, &[StructureBuild::new(&scene, instances)]), words);
    }
    let (instances, again) = ([instance], StructureBuild::new(&bottom, &good));
    refused(submit(&gpu, &[StructureBuild::new(&scene, &good)]), "of the other level");
    refused(submit(&gpu, &[StructureBuild::update(&bottom, &good)]), "needs the flag ALLOW_UPDATE");
    refused(submit(&gpu, &[again, again]), "built twice");
    refused(
        submit(&gpu, &[again, StructureBuild::new(&scene, &instances)]),
        "by an earlier command",
    );
    let pipeline = ComputePipeline::builder(&gpu.wgsl(CAST)).build().unwrap();
    refused(
        pipeline.layout().create_set(0, &[(&bottom).into(), (&plain).into()]),
        "not of the top level",
    );
}

#[test]
fn compacted_structures_of_both_levels_are_traced_as_the_old_were() {
    let Some(gpu) = Machine::real().needing(FEATURES) else { return };
    let flags = StructureFlags::ALLOW_COMPACTION | UPDATE;
    let (near, far) = (bottom(&gpu, 2.0, flags), bottom(&gpu, 6.0, flags));
    if can_execute(COMPACTING) {
        let small = gpu.queue.compact_structures(&[&near, &far, &top(&gpu, &far, flags)]).unwrap();
        assert!(small[0].size() <= near.size() && small[2].is_top_level());
        drop(far);
        let scenes = [top(&gpu, &small[0], NONE), top(&gpu, &small[1], NONE), small[2].clone()];
        assert_computed_eq!(scenes.map(|scene| cast(&gpu, &scene).unwrap()), [2.0, 6.0, 6.0]);
    }

    refused(gpu.queue.compact_structures(&[&bottom(&gpu, 1.0, NONE)]), "ALLOW_COMPACTION");
    let empty = AccelerationStructure::for_instances(&gpu.device, 1, flags).unwrap();
    refused(gpu.queue.compact_structures(&[&empty]), "was not built");
    let started = gpu.queue.start_compaction(&[&near]).unwrap();
    submit(&gpu, &[StructureBuild::update(&near, &[Geometry::triangles(&wall(&gpu, 3.0), ..)])])
        .unwrap()
        .wait()
        .unwrap();
    assert!(started.is_ready().unwrap());
    if can_execute(COMPACTING) {
        refused(started.finish(), "has changed since");
    }
}
