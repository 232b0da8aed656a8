//! Every stage of a ray-tracing pipeline, and the records of its table.

use vulkane::safe::shaderc::{ShaderKind as Kind, compile_with_options};

use crate::prelude::*;
use crate::structures::wall;

const FEATURES: DeviceFeatures = DeviceFeatures::new()
    .with_ray_tracing_pipeline()
    .with_ray_tracing_pipeline_trace_rays_indirect();

fn stage(gpu: &Gpu, kind: Kind, source: &str) -> ShaderModule {
    let source = format!("#version 460\n#extension GL_EXT_ray_tracing : require\n{source}");
    let target = |options: &mut vulkane::shaderc::CompileOptions<'_>| {
        options.set_target_env(
            vulkane::shaderc::TargetEnv::Vulkan,
            vulkane::shaderc::EnvVersion::Vulkan1_2 as u32,
        )
    };
    ShaderModule::from_spirv(
        &gpu.device,
        &compile_with_options(&source, kind, "test", "main", target).unwrap(),
    )
    .unwrap()
}

/// The ray of each launch has its own bit of the mask. What it brings back goes through the callable.
fn pipeline(gpu: &Gpu) -> RayTracingPipeline {
    const RECORD: &str = "layout(shaderRecordEXT) buffer Record { uint own; };";
    let generation = "layout(binding = 0) uniform accelerationStructureEXT scene;
        layout(binding = 1) buffer Out { uint found[]; };
        layout(location = 0) rayPayloadEXT uint payload;
        layout(location = 1) callableDataEXT uint value;
        void main() {
            traceRayEXT(scene, 0, 1 << gl_LaunchIDEXT.x, 0, 0, 0, vec3(0), 0, vec3(0, 0, 1), 100, 0);
            value = payload;
            executeCallableEXT(0, 1);
            found[gl_LaunchIDEXT.x] = value;
        }";
    let answer = format!(
        "{RECORD} layout(location = 0) rayPayloadInEXT uint payload; void main() {{ payload = own; }}"
    );
    let callable = format!(
        "{RECORD} layout(location = 1) callableDataInEXT uint value; void main() {{ value += own; }}"
    );
    let closest = stage(gpu, Kind::ClosestHit, &answer);
    RayTracingPipeline::builder(&stage(gpu, Kind::RayGeneration, generation))
        .callable(&stage(gpu, Kind::Callable, &callable))
        .hit_group(HitGroup::triangles().closest_hit(&closest).any_hit(&stage(
            gpu,
            Kind::AnyHit,
            "void main() { ignoreIntersectionEXT; }",
        )))
        .hit_group(
            HitGroup::boxes(&stage(
                gpu,
                Kind::Intersection,
                "void main() { reportIntersectionEXT(2, 0); }",
            ))
            .closest_hit(&closest),
        )
        .miss(&stage(gpu, Kind::Miss, &answer))
        .build()
        .unwrap()
}

fn records() -> ShaderRecords {
    ShaderRecords::new()
        .miss(0, &1u32)
        .callable(0, &100u32)
        .hit(0, &2u32)
        .hit(1, &[3u32; 30])
        .hit(0, &4u32)
}

#[test]
fn every_stage_runs_with_the_data_of_its_record() {
    let Some(gpu) = Machine::real().needing(FEATURES) else { return };
    let pipeline = pipeline(&gpu);
    let table = ShaderBindingTable::with_records(&gpu.queue, &pipeline, &records()).unwrap();
    let corners =
        gpu.queue.upload_buffer(&[-1.0f32, -1.0, 1.0, 1.0, 1.0, 3.0], Geometry::USAGE).unwrap();
    let [triangle, cube] =
        [Geometry::triangles(&wall(&gpu, 2.0), ..), Geometry::boxes(&corners, ..)]
            .map(|one| gpu.queue.build_structure(&[one], StructureFlags::empty()).unwrap());
    let instances = [
        GeometryInstance::new(&triangle).mask(1),
        GeometryInstance::new(&cube).mask(2).hit_record(1),
        GeometryInstance::new(&triangle).mask(4).hit_record(2),
        GeometryInstance::new(&triangle).mask(8).flags(GeometryInstanceFlags::FORCE_NO_OPAQUE),
    ];
    let (scene, out) = (
        gpu.queue.build_structure(&instances, StructureFlags::empty()).unwrap(),
        gpu.storage(&[0u32; 5]),
    );
    let set = pipeline.layout().create_set(0, &[(&scene).into(), (&out).into()]).unwrap();
    gpu.run(|rec| {
        rec.bind_ray_tracing_pipeline(&pipeline);
        rec.bind_descriptor_set(0, &set);
        rec.trace_rays(&table, 5, 1, 1);
    });
    assert_computed_eq!(gpu.read::<u32>(&out), [102, 103, 104, 101, 101]);

    // Each bind point keeps its own sets.
    let double =
        ComputePipeline::builder(gpu.wgsl(crate::compute::ADD).entry("double")).build().unwrap();
    let counts = gpu.buffer_for(
        12,
        BufferUsage::INDIRECT_BUFFER | BufferUsage::SHADER_DEVICE_ADDRESS,
        MemoryUsage::DeviceOnly,
    );
    let mut encoder = gpu.queue.encoder().unwrap();
    encoder.fill_buffer(&out, 0, WHOLE_SIZE, 0);
    encoder.update_buffer(&counts, 0, &[2u32, 1, 1]);
    let mut pass = encoder.compute_pass("both");
    pass.bind_pipeline(&double);
    pass.bind_descriptor_set(0, &double.layout().create_set(0, &[(&out).into()]).unwrap());
    pass.bind_ray_tracing_pipeline(&pipeline);
    pass.bind_descriptor_set(0, &set);
    pass.trace_rays_indirect(&table, &counts, 0);
    pass.bind_pipeline(&double);
    pass.dispatch(1, 1, 1);
    pass.end();
    drop((table, pipeline, scene, set));
    encoder.submit().unwrap();
    assert_computed_eq!(gpu.read::<u32>(&out), [204, 103, 0, 0, 0]);
}

#[test]
fn tables_and_traces_are_checked_against_the_pipeline() {
    let Some(gpu) = Machine::real().needing(FEATURES) else { return };
    let (pipeline, empty) = (pipeline(&gpu), stage(&gpu, Kind::RayGeneration, "void main() {}"));
    let with = |records| ShaderBindingTable::with_records(&gpu.queue, &pipeline, &records);
    refused(
        ShaderBindingTable::new(&gpu.queue, &pipeline),
        "miss record 0 has 0 bytes of data, but its shaders read 4",
    );
    refused(with(records().hit(2, &0u32)), "the pipeline has 2");
    let limits: raw::VkPhysicalDeviceRayTracingPipelinePropertiesKHR =
        gpu.device.physical_device().query_properties().unwrap();
    match limits.maxShaderGroupStride {
        ..=0x1_0000 => {
            drop(refused(with(records().miss(0, &[[0u32; 4096]; 4])), "maxShaderGroupStride"))
        }
        _ => say_of_this_test("a record that is too long, since the driver takes over 64 KiB"),
    }
    refused(
        RayTracingPipeline::builder(&empty).max_recursion(u32::MAX).build(),
        "maxRayRecursionDepth",
    );
    refused(RayTracingPipeline::builder(&empty).miss(&empty).build(), "no entry point");

    let (table, bare) =
        (with(records()).unwrap(), RayTracingPipeline::builder(&empty).build().unwrap());
    let own = ShaderBindingTable::new(&gpu.queue, &bare).unwrap();
    let after_one = |words, then: &dyn Fn(&mut CommandBufferRecording<'_>)| {
        gpu.refuses(words, |rec| {
            rec.bind_ray_tracing_pipeline(&bare);
            rec.trace_rays(&own, 1, 1, 1);
            then(rec);
        })
    };
    after_one("not the pipeline that was bound last", &|rec| rec.trace_rays(&table, 1, 1, 1));
    after_one("must be a compute pipeline", &|rec| rec.dispatch(1, 1, 1));
    after_one("maxRayDispatchInvocationCount", &|rec| rec.trace_rays(&own, 65535, 65535, 65535));
    after_one("no set is bound", &|rec| {
        rec.bind_ray_tracing_pipeline(&pipeline);
        rec.trace_rays(&table, 1, 1, 1);
    });
}

#[test]
fn counting_invocations_after_a_trace_does_not_crash_lavapipe() {
    let Some(gpu) = Machine::real().needing(FEATURES.with_pipeline_statistics_query()) else {
        return;
    };
    let bare = RayTracingPipeline::builder(&stage(&gpu, Kind::RayGeneration, "void main() {}"))
        .build()
        .unwrap();
    let table = ShaderBindingTable::new(&gpu.queue, &bare).unwrap();
    let pool = QueryPool::pipeline_statistics(
        &gpu.device,
        PipelineStatistics::COMPUTE_SHADER_INVOCATIONS,
        1,
    )
    .unwrap();
    let outcome = gpu.queue.run(|rec| {
        rec.reset_queries(&pool, ..);
        rec.bind_ray_tracing_pipeline(&bare);
        rec.trace_rays(&table, 1, 1, 1);
        rec.begin_query(&pool, 0);
        rec.end_query(&pool);
        Ok(())
    });
    match gpu.device.physical_device().name().contains("llvmpipe") {
        true => drop(refused(outcome, "lavapipe")),
        false => {
            outcome.unwrap();
            if can_execute("waiting for a query") {
                assert_eq!(pool.wait(..).unwrap(), [0]);
            }
        }
    }
}
