//! Images, views, samplers and their commands.

use ImageLayout as Layout;

use crate::prelude::*;

const RGBA: Format = Format::R8G8B8A8_UNORM;
const COPIED: ImageUsage = ImageUsage::TRANSFER_SRC.union(ImageUsage::TRANSFER_DST);
const TEXTURE: ImageUsage = COPIED.union(ImageUsage::SAMPLED);
const FROM: Layout = Layout::TRANSFER_SRC_OPTIMAL;
const TO: Layout = Layout::TRANSFER_DST_OPTIMAL;

fn flat(format: Format, extent: [u32; 2]) -> ImageCreateInfo {
    ImageCreateInfo::new_2d(format, extent, TEXTURE)
}

fn level<T: bytemuck::Pod>(gpu: &Gpu, image: &Image, mip: u32) -> Vec<T> {
    gpu.queue.read_image(image, ImageRegion::mip(mip)).unwrap()
}

#[test]
fn every_shape_is_written_viewed_and_read() {
    use ImageViewType as View;
    for gpu in Gpu::each() {
        for (info, texels, view_type) in [
            (ImageCreateInfo::new_1d(RGBA, 9, TEXTURE), 9, View::TYPE_1D),
            (ImageCreateInfo::new_1d(RGBA, 9, TEXTURE).array_layers(2), 18, View::TYPE_1D_ARRAY),
            (flat(RGBA, [3, 5]).array_layers(4), 60, View::TYPE_2D_ARRAY),
            (ImageCreateInfo::new_3d(RGBA, [2, 3, 4], TEXTURE), 24, View::TYPE_3D),
            (ImageCreateInfo::new_cube(RGBA, 2, TEXTURE), 24, View::CUBE),
        ] {
            let data = noise(texels, 4 * texels as usize);
            let image = gpu.queue.upload_image(info, &data, Layout::GENERAL).unwrap();
            assert_eq!(image.view().unwrap().view_type(), view_type);
            assert_computed_eq!(level::<u8>(&gpu, &image, 0), data);
        }
    }
}

#[test]
fn compressed_blocks_are_copied_whole() {
    let gpu = Gpu::with(
        DeviceFeatures::new().with_texture_compression_bc().with_texture_compression_etc2(),
    );
    let has_bc = gpu.device.features().contains(Feature::TEXTURE_COMPRESSION_BC);
    let format = if has_bc { Format::BC1_RGB_UNORM_BLOCK } else { Format::ETC2_R8G8B8_UNORM_BLOCK };
    let data = noise(1, 3 * 2 * 8);
    let image = gpu.queue.upload_image(flat(format, [10, 6]), &data, FROM).unwrap();
    assert_computed_eq!(level::<u8>(&gpu, &image, 0), data);
    let corner = ImageRegion::mip(0).offset([8, 4, 0]);
    assert_computed_eq!(gpu.queue.read_image::<u8>(&image, corner).unwrap(), data[40..]);
    refused(gpu.queue.read_image::<u8>(&image, corner.offset([2, 0, 0])), "in steps of");
    gpu.refuses("compressed", |rec| rec.clear_image(&image, TO, Subresources::ALL, [0.0; 4]));

    let words = gpu.image(flat(Format::R32G32_UINT, [2, 1]));
    let blocks = ImageCopy::new(ImageRegion::mip(0).extent([8, 4, 1]), ImageRegion::mip(0));
    gpu.run(|rec| {
        rec.transition(&words, Subresources::ALL, TO);
        rec.copy_image(&image, FROM, &words, TO, &[blocks]);
    });
    assert_computed_eq!(level::<u8>(&gpu, &words, 0), data[..16]);
}

#[test]
fn depth_and_stencil_are_cleared_and_read_apart() {
    let gpu = Gpu::new();
    if crate::canvas::stencil_format(&gpu) != Format::D32_SFLOAT_S8_UINT {
        return driver_lacks("D32_SFLOAT_S8_UINT");
    }
    let usage = COPIED | ImageUsage::DEPTH_STENCIL_ATTACHMENT;
    let image = gpu.image(ImageCreateInfo::new_2d(Format::D32_SFLOAT_S8_UINT, [2, 2], usage));
    let clear = |rec: &mut CommandBufferRecording<'_>, value| {
        rec.image_barrier(ImageBarrier::depth(&image, Layout::UNDEFINED, TO));
        rec.clear_image(&image, TO, Subresources::ALL, value);
    };
    gpu.refuses("another kind", |rec| clear(rec, [0.0; 4].into()));
    gpu.refuses("between 0.0 and 1.0", |rec| clear(rec, ClearValue::depth(2.0)));
    gpu.refuses("use the other", |rec| rec.image_barrier(ImageBarrier::color(&image, TO, TO)));
    gpu.run(|rec| clear(rec, ClearValue::DepthStencil(0.25, 7)));
    let aspect = |aspect| ImageRegion::mip(0).aspect(aspect);
    assert_computed_eq!(
        gpu.queue.read_image::<f32>(&image, aspect(ImageAspect::DEPTH)).unwrap(),
        [0.25; 4]
    );
    assert_computed_eq!(
        gpu.queue.read_image::<u8>(&image, aspect(ImageAspect::STENCIL)).unwrap(),
        [7; 4]
    );
    refused(gpu.queue.read_image::<u8>(&image, ImageRegion::mip(0)), "one aspect");
}

#[test]
fn mip_levels_are_averages() {
    for gpu in Gpu::each() {
        let stripes: Vec<u8> = (0..8 * 4).flat_map(|at| [at % 2 * 200; 4]).collect();
        let info = flat(RGBA, [8, 4]).all_mip_levels();
        let image =
            gpu.queue.upload_image(info, &stripes, Layout::SHADER_READ_ONLY_OPTIMAL).unwrap();
        assert_eq!(image.mip_levels(), 4);
        for (mip, texels) in [(1, 8), (2, 2), (3, 1)] {
            let bytes = level::<u8>(&gpu, &image, mip);
            assert_eq!(bytes.len(), 4 * texels);
            assert_computed!(bytes.iter().all(|byte| byte.abs_diff(100) <= 1), "{bytes:?}");
            assert_eq!(image.layout(mip, 0), Some(Layout::SHADER_READ_ONLY_OPTIMAL));
        }
    }
}

#[test]
fn a_blit_scales_and_mirrors_and_a_resolve_averages() {
    let gpu = Gpu::new();
    let small = gpu.queue.upload_image(flat(RGBA, [2, 1]), &[1u32, 2], FROM).unwrap();
    let (large, all) = (gpu.image(flat(RGBA, [4, 1])), ImageRegion::mip(0));
    let blit = ImageBlit::new(all, all).mirror([true, false, false]);
    gpu.run(|rec| {
        rec.transition(&large, Subresources::ALL, TO);
        rec.blit_image(&small, FROM, &large, TO, &[blit], Filter::NEAREST);
    });
    assert_computed_eq!(level::<u32>(&gpu, &large, 0), [2, 2, 1, 1]);

    let target = ImageCreateInfo::new_2d(RGBA, [4, 1], COPIED | ImageUsage::COLOR_ATTACHMENT);
    let samples = gpu.image(target.samples(SampleCount::TYPE_4));
    gpu.run(|rec| {
        rec.transition(&samples, Subresources::ALL, TO);
        rec.clear_image(&samples, TO, Subresources::ALL, [1.0, 0.0, 0.0, 1.0]);
        rec.transition(&samples, Subresources::ALL, FROM);
        rec.resolve_image(&samples, FROM, &large, TO, &[ImageCopy::default()]);
    });
    assert_computed_eq!(level::<[u8; 4]>(&gpu, &large, 0), [[255, 0, 0, 255]; 4]);
    refused(gpu.queue.read_image::<u8>(&samples, all), "resolve it first");
    gpu.refuses("blitted", |rec| {
        rec.blit_image(&samples, FROM, &large, TO, &[blit], Filter::NEAREST)
    });
    let integers = gpu.image(flat(Format::R32_UINT, [1, 1]));
    gpu.refuses("cannot turn", |rec| {
        rec.blit_image(&small, FROM, &integers, TO, &[blit], Filter::NEAREST)
    });
}

#[test]
fn rows_may_have_gaps_in_the_buffer() {
    let gpu = Gpu::new();
    let buffer = gpu.queue.upload_buffer(&[0u32, 1, 2, 0, 3, 4], TRANSFERS).unwrap();
    let image = gpu.image(flat(RGBA, [2, 2]));
    let write = |rec: &mut CommandBufferRecording<'_>, offset, row| {
        rec.transition(&image, Subresources::ALL, TO);
        let region = BufferImageCopy::new(offset, ImageRegion::mip(0)).row_length(row);
        rec.copy_buffer_to_image(&buffer, &image, TO, &[region]);
    };
    gpu.refuses("within 24", |rec| write(rec, 8, 3));
    gpu.refuses("multiple of 4", |rec| write(rec, 2, 2));
    gpu.refuses("row_length is 1", |rec| write(rec, 0, 1));
    gpu.refuses("2^31", |rec| write(rec, 0, u32::MAX));
    gpu.run(|rec| write(rec, 4, 3));
    assert_computed_eq!(level::<u32>(&gpu, &image, 0), [1, 2, 3, 4]);
}

#[test]
fn layouts_are_known_for_each_subresource() {
    let gpu = Gpu::new();
    let image = gpu.image(flat(RGBA, [4, 4]).mip_levels(2).array_layers(3));
    let one = Subresources::ALL.mips(1..).layers(1..2);
    let clear = |rec: &mut CommandBufferRecording<'_>, part| {
        rec.clear_image(&image, TO, part, [0.0; 4]);
    };
    let change = ImageBarrier::color(&image, Layout::UNDEFINED, TO).subresources(one);
    let (prepare, early) =
        (gpu.record(|rec| rec.image_barrier(change)), gpu.record(|rec| clear(rec, one)));
    refused(gpu.queue.submit(&[&early, &prepare], None), "but it is in UNDEFINED");
    assert_eq!(image.layout(1, 1), Some(Layout::UNDEFINED));
    gpu.queue.submit(&[&prepare, &early], None).unwrap();
    assert_eq!(
        [(1, 1), (1, 0), (2, 0)].map(|at| image.layout(at.0, at.1)),
        [Some(TO), Some(Layout::UNDEFINED), None]
    );
    refused(
        gpu.queue.submit(&[&gpu.record(|rec| clear(rec, Subresources::ALL))], None),
        "mip level 0",
    );
    gpu.refuses("earlier commands leave it in", |rec| {
        rec.image_barrier(ImageBarrier::color(&image, TO, FROM).subresources(one));
        clear(rec, one);
    });
    gpu.refuses("same subresource", |rec| rec.pipeline_barrier(&[], &[], &[change, change]));
    gpu.refuses("needs the usage", |rec| {
        rec.transition(&image, one, Layout::COLOR_ATTACHMENT_OPTIMAL)
    });
    gpu.refuses("nothing can be changed", |rec| rec.transition(&image, one, Layout::UNDEFINED));
    gpu.refuses("0..2", |rec| clear(rec, one.mips(2..3)));
    refused(gpu.queue.read_image::<u8>(&image, ImageRegion::mip(0)), "no contents");
}

#[test]
fn bad_images_and_views_are_refused() {
    let gpu = Gpu::new();
    let new = |info| Image::new(&gpu.device, info);
    refused(new(flat(RGBA, [0, 4])), "no side may be 0");
    refused(new(flat(RGBA, [u32::MAX, 4])), "at most");
    refused(new(flat(RGBA, [4, 4]).mip_levels(4)), "1 to 3");
    refused(new(flat(RGBA, [4, 4]).array_layers(0)), "array_layers");
    refused(new(flat(Format::UNDEFINED, [4, 4])), "UNDEFINED");
    refused(new(flat(RGBA, [4, 4]).samples(SampleCount(3))), "one count");
    refused(new(flat(RGBA, [4, 4]).mip_levels(2).samples(SampleCount::TYPE_4)), "one mip level");
    refused(new(ImageCreateInfo::new_cube(RGBA, 4, TEXTURE).array_layers(5)), "needs 6");
    refused(new(ImageCreateInfo::new_3d(RGBA, [4; 3], TEXTURE).array_layers(2)), "3D image has 1");
    refused(
        new(ImageCreateInfo::new_2d(RGBA, [4, 4], ImageUsage::DEPTH_STENCIL_ATTACHMENT)),
        "not supported",
    );

    refused(new(flat(RGBA, [4, 4])).unwrap().view(), "bind it first");
    refused(gpu.image(ImageCreateInfo::new_2d(RGBA, [4, 4], COPIED)).view(), "a view needs");
    let (image, view) = (gpu.image(flat(RGBA, [4, 4])), ImageViewCreateInfo::new());
    refused(ImageView::new(&image, view.view_type(ImageViewType::CUBE)), "can only be");
    refused(ImageView::new(&image, view.aspect(ImageAspect::DEPTH)), "has COLOR");
    refused(ImageView::new(&image, view.format(Format::R32_UINT)), "mutable_format");
    let mutable = gpu.image(flat(RGBA, [4, 4]).mutable_format());
    refused(ImageView::new(&mutable, view.format(Format::R8_UNORM)), "class");
    let srgb = ImageView::new(&mutable, view.format(Format::R8G8B8A8_SRGB)).unwrap();
    assert_eq!(srgb.format(), Format::R8G8B8A8_SRGB);
    let cubes = gpu.image(ImageCreateInfo::new_cube(RGBA, 4, TEXTURE).array_layers(12));
    refused(cubes.view(), "imageCubeArray");
}

#[test]
fn samplers_are_checked_and_counted() {
    let profile = Profile::native().with_properties(|all| all.limits.maxSamplerAllocationCount = 2);
    let anisotropy = DeviceFeatures::new().with_sampler_anisotropy();
    let gpu = Machine::simulated(profile).gpu(DeviceNeeds::new().features(anisotropy));
    let (new, linear) = (|info| Sampler::new(&gpu.device, info), SamplerCreateInfo::linear());
    refused(new(linear.anisotropy(f32::NAN)), "between 1 and");
    refused(new(linear.lod(2.0..=1.0)), "empty");
    refused(new(linear.lod_bias(1e9)), "maxSamplerLodBias");
    refused(new(linear.compare(CompareOp(99))), "99");
    refused(
        new(linear.address_mode(AddressMode::MIRROR_CLAMP_TO_EDGE)),
        "samplerMirrorClampToEdge",
    );
    let first = new(linear.anisotropy(2.0)).unwrap();
    let _second = new(linear.compare(CompareOp::LESS)).unwrap();
    refused(new(linear), "maxSamplerAllocationCount");
    drop(first);
    new(linear).unwrap();
    refused(Sampler::new(&Gpu::new().device, linear.anisotropy(2.0)), "samplerAnisotropy");
}

#[test]
fn an_exclusive_image_stays_in_its_family() {
    let gpu = Gpu::simulated(Profile::discrete());
    let image = gpu.image(flat(RGBA, [4, 4]).exclusive_to(2));
    gpu.refuses("exclusive to family 2", |rec| rec.transition(&image, Subresources::ALL, TO));
}

#[test]
fn a_format_of_only_alpha_is_copied_to_no_other() {
    const A8_UNORM: Format = Format(1_000_470_001);
    let features = Feature::from_name("maintenance5").into_iter().collect();
    let Some(gpu) = Machine::real().needing(features) else { return };
    let features = gpu.device.physical_device().format_properties(A8_UNORM).optimalTilingFeatures;
    if !features.contains(FormatFeatures::TRANSFER_SRC | FormatFeatures::TRANSFER_DST) {
        return driver_lacks("A8_UNORM");
    }
    let usage = ImageUsage::TRANSFER_SRC | ImageUsage::TRANSFER_DST;
    let [alpha, red] = [A8_UNORM, Format::R8_UNORM]
        .map(|format| gpu.image(ImageCreateInfo::new_2d(format, [1, 1], usage)));
    let mut encoder = gpu.queue.encoder().unwrap();
    encoder.copy_image(&alpha, &red, &[ImageCopy::default()]);
    refused(encoder.finish(), "of one size and kind");
}
