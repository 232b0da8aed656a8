//! Memory, buffers, images and samplers.

use std::sync::Arc;

use vulkane::safe::*;

use crate::world::{Outcome, Stop, Turn, View, actions};

actions! {
    memory 2 memory_pool 1 buffer 10 bind 3 arguments 2 map 5 texel_view 2 image 10 view 10 sampler 3
    upload 4 uploader 4 read 4 defragment 1 report 1 drop_one 4 hand_over 1
}

fn usage(t: &mut Turn<'_>) -> MemoryUsage {
    t.pick(&[MemoryUsage::DeviceOnly, MemoryUsage::Upload, MemoryUsage::Readback])
}

fn with_place<T>(
    t: &mut Turn<'_>,
    create: impl FnOnce(AllocationInfo<'_>) -> Result<T>,
) -> Outcome<T> {
    let pool = t.any(|side| &side.memory_pools).ok().filter(|_| t.chance(15));
    let mut info = pool
        .as_deref()
        .map_or(AllocationInfo::new(usage(t)), AllocationInfo::in_pool)
        .name(t.name());
    if t.chance(10) {
        info = info.dedicated();
    }
    if t.is_wild() {
        info = info
            .require(MemoryPropertyFlags(t.wild_bits() as u32))
            .prefer(MemoryPropertyFlags(t.wild_bits() as u32));
    }
    Ok(create(info)?)
}

fn memory(t: &mut Turn<'_>) -> Outcome {
    let (device, size) = (t.device(), t.bytes(1 << 16));
    let memory = match t.chance(50) {
        true => DeviceMemory::allocate(device, size, t.u32(3))?,
        false => {
            let needs = MemoryRequirements::new(size, t.bytes(256));
            with_place(t, |info| device.allocator().allocate(&needs, info))?
        }
    };
    t.add(|side| &side.memories, memory)
}

fn memory_pool(t: &mut Turn<'_>) -> Outcome {
    let info = MemoryPoolCreateInfo::new(usage(t))
        .block_size(t.bytes(1 << 16))
        .max_bytes(t.bytes(1 << 18))
        .name(t.name());
    let info = info
        .strategy(t.pick(&[MemoryPoolStrategy::Tlsf, MemoryPoolStrategy::Linear]))
        .memory_type_bits(t.or_wild(u32::MAX));
    let allocator =
        if t.chance(50) { t.device().allocator().clone() } else { Allocator::new(t.device()) };
    t.add(|side| &side.memory_pools, allocator.create_pool(info)?)
}

fn buffer_info(t: &mut Turn<'_>) -> BufferCreateInfo {
    let usage = some_of!(t, BufferUsage: TRANSFER_SRC TRANSFER_SRC TRANSFER_DST TRANSFER_DST UNIFORM_BUFFER STORAGE_BUFFER STORAGE_BUFFER
        VERTEX_BUFFER INDEX_BUFFER UNIFORM_TEXEL_BUFFER STORAGE_TEXEL_BUFFER);
    let size = t.pick(&[64, 1024, 1024, 8192]);
    BufferCreateInfo {
        size: t.bytes(size),
        usage: usage
            & !(BufferUsage::INDIRECT_BUFFER
                | BufferUsage::ACCELERATION_STRUCTURE_BUILD_INPUT_READ_ONLY),
    }
}

fn buffer(t: &mut Turn<'_>) -> Outcome {
    let (device, info) = (t.device(), buffer_info(t));
    let buffer = match t.below(20) {
        0 => Buffer::new(device, info)?,
        1 => with_place(t, |place| Buffer::exportable(device, info, place))?,
        2 | 3 => {
            let flags = one_of!(t, MemoryPropertyFlags: HOST_VISIBLE DEVICE_LOCAL);
            let (buffer, memory) =
                Buffer::new_bound(device, t.device().physical_device(), info, flags)?;
            t.keep(|side| &side.memories, memory);
            buffer
        }
        _ => with_place(t, |place| device.allocator().create_buffer(info, place))?,
    };
    buffer.set_name(t.name());
    _ = buffer.device_address();
    t.add(|side| &side.buffers, buffer)
}

fn bind(t: &mut Turn<'_>) -> Outcome {
    let (memory, offset, device) =
        (t.any(|side| &side.memories)?, t.offset(1 << 16) & !255 | t.bytes(0), t.device());
    match t.below(5) {
        0 => t.change(|side| &side.buffers, |_, buffer| Ok(buffer.bind_memory(&memory, offset)?)),
        1 => t.change(
            |side| &side.images,
            |t, image| with_place(t, |info| device.allocator().bind_image(image, info).map(drop)),
        ),
        2 => t.change(
            |side| &side.buffers,
            |t, buffer| {
                with_place(t, |info| device.allocator().bind_buffer(buffer, info).map(drop))
            },
        ),
        3 => {
            let mut image = Image::new(device, image_info(t))?;
            image.bind_memory(&memory, offset)?;
            t.add(|side| &side.images, image)
        }
        _ => {
            let mut buffer = Buffer::new(device, buffer_info(t))?;
            buffer.bind_memory(&memory, offset)?;
            t.add(|side| &side.buffers, buffer)
        }
    }
}

/// As a count each word is 0 or 1, and as a position next to nothing.
fn arguments(t: &mut Turn<'_>) -> Outcome {
    let (device, mut words) = (t.device(), [(); 72].map(|()| t.below(2) as u32));
    let mut usage = BufferUsage::INDIRECT_BUFFER;
    if device.features().contains(Feature::ACCELERATION_STRUCTURE) {
        usage |= Geometry::USAGE;
    }
    if t.chance(50) {
        words.fill(0);
    }
    let buffer = device
        .allocator()
        .create_buffer(BufferCreateInfo { size: 288, usage }, MemoryUsage::Upload)?;
    buffer.write(0, &words)?;
    t.add(|side| &side.arguments, buffer)
}

fn map(t: &mut Turn<'_>) -> Outcome {
    if t.chance(20) {
        return t.change(
            |side| &side.memories,
            |t, memory| {
                _ = memory.as_ptr();
                let mut mapping = memory.map_range(t.range(memory.size()))?;
                mapping.fill(7);
                t.lose(mapping);
                Ok(())
            },
        );
    }
    let buffer = t.any(|side| &side.buffers)?;
    match t.below(4) {
        0 => buffer.write(t.offset(buffer.size()), &[1u32; 4])?,
        1 => drop(buffer.read::<[u32; 4]>(t.range(buffer.size()))?),
        2 => {
            let [first, second] = [(); 2].map(|()| buffer.map_read(t.range(buffer.size())));
            let (first, second) = (first?, second?);
            let before = first.to_vec();
            second.as_slice_of::<u64>()?;
            t.lose(second);
            _ = buffer.write(t.offset(buffer.size()), &[2u32; 4]);
            _ = crate::queues::submit(t);
            assert!(*first == *before, "bytes have changed under a mapping that reads them");
            t.lose(first);
        }
        _ => {
            let mut mapping = buffer.map_range(t.range(buffer.size()))?;
            mapping.as_mut_slice_of::<u64>()?.fill(3);
            _ = crate::queues::submit(t);
            t.lose(mapping);
        }
    }
    Ok(())
}

fn texel_view(t: &mut Turn<'_>) -> Outcome {
    let buffer = t.buffer(BufferUsage::UNIFORM_TEXEL_BUFFER)?;
    let view = BufferView::new(&buffer, t.format(), t.range(buffer.size()))?;
    t.add(|side| &side.texel_views, view)
}

fn image_info(t: &mut Turn<'_>) -> ImageCreateInfo {
    let format = t.format();
    let mut usage = some_of!(t, ImageUsage: TRANSFER_SRC TRANSFER_SRC TRANSFER_DST TRANSFER_DST SAMPLED SAMPLED);
    usage |= match format {
        Format::R8G8B8A8_UNORM | Format::R32_UINT => {
            some_of!(t, ImageUsage: COLOR_ATTACHMENT COLOR_ATTACHMENT STORAGE INPUT_ATTACHMENT)
        }
        _ if format.aspects() != ImageAspect::COLOR => ImageUsage::DEPTH_STENCIL_ATTACHMENT,
        _ => ImageUsage::empty(),
    };
    let [x, y, z] = [8; 3].map(|side| t.or_wild(side));
    let info = match t.below(14) {
        0 => ImageCreateInfo::new_1d(format, x, usage),
        1 => ImageCreateInfo::new_3d(format, [x, y, z % 64], usage),
        2 => ImageCreateInfo::new_cube(format, x, usage),
        _ => ImageCreateInfo::new_2d(format, [x, y], usage).samples(t.samples()),
    };
    match t.below(16) {
        0 => info.all_mip_levels(),
        1 => info.mip_levels(t.or_wild(2)).array_layers(t.or_wild(6)),
        2 => info.array_layers(t.or_wild(2)),
        3 => info.mutable_format(),
        4 => info.exclusive_to(t.u32(2)),
        _ => info,
    }
}

fn image(t: &mut Turn<'_>) -> Outcome {
    let (device, info) = (t.device(), image_info(t));
    let image = match t.below(20) {
        0 => Image::new(device, info)?,
        1 => with_place(t, |place| Image::exportable(device, info, place))?,
        _ => with_place(t, |place| device.allocator().create_image(info, place))?,
    };
    _ = (image.layout(t.u32(2), t.u32(2)), image.mip_extent(t.u32(4)));
    let image = t.keep(|side| &side.images, image);
    let view = image.view()?;
    add_view(t, &image, view)
}

fn add_view(t: &mut Turn<'_>, image: &Arc<Image>, view: ImageView) -> Outcome {
    t.add(
        |side| &side.views,
        View { view, image: Arc::downgrade(image), usage: image.usage(), samples: image.samples() },
    )
}

fn view(t: &mut Turn<'_>) -> Outcome {
    let (image, info) = (t.any(|side| &side.images)?, ImageViewCreateInfo::new());
    let info = match t.below(8) {
        0 => info.mips(t.elements(image.mip_levels())).layers(t.elements(image.array_layers())),
        1 => info.format(t.format()),
        2 => info.aspect(t.aspect()),
        3 => info.view_type(
            one_of!(t, ImageViewType: TYPE_1D TYPE_2D TYPE_3D CUBE TYPE_2D_ARRAY CUBE_ARRAY),
        ),
        4 => info.swizzle([(); 4].map(|()| one_of!(t, ComponentSwizzle: IDENTITY R ONE))),
        _ => info.mips(..1).layers(..1),
    };
    let view = ImageView::new(&image, info)?;
    add_view(t, &image, view)
}

fn sampler(t: &mut Turn<'_>) -> Outcome {
    // The compiler of lavapipe 22 crashes on some compute shaders whose sampler has two different filters.
    let filter = t.filter();
    let info = SamplerCreateInfo::nearest()
        .filters(filter, filter)
        .lod(t.float(0.0)..=t.float(4.0))
        .lod_bias(t.float(0.0));
    let info = info
        .mipmap_mode(one_of!(t, MipmapMode: NEAREST LINEAR))
        .border_color(one_of!(t, BorderColor: FLOAT_OPAQUE_WHITE INT_OPAQUE_BLACK));
    let info = info.address_mode(
        one_of!(t, AddressMode: REPEAT CLAMP_TO_BORDER CLAMP_TO_EDGE MIRROR_CLAMP_TO_EDGE),
    );
    let info = match t.below(8) {
        0 => info.anisotropy(t.float(4.0)),
        1 => info.compare(t.compare()),
        _ => info,
    };
    let sampler = Sampler::new(t.device(), info)?;
    t.add(|side| &side.samplers, sampler)
}

fn upload(t: &mut Turn<'_>) -> Outcome {
    let (queue, data) = (t.queue(), vec![1u8; t.bytes(256) as usize % 1000]);
    if t.chance(50) {
        let buffer = queue.upload_buffer(&data, buffer_info(t).usage)?;
        return t.add(|side| &side.buffers, buffer);
    }
    let image = match t.chance(50) {
        true => queue.upload_image(image_info(t), &data, t.layout(ImageLayout::GENERAL))?,
        false => queue.upload_image_rgba([8; 2].map(|side| t.or_wild(side)), &data)?,
    };
    t.add(|side| &side.images, image)
}

fn uploader(t: &mut Turn<'_>) -> Outcome {
    if t.chance(20) {
        let policy = FlushingPolicy::new().max_bytes(t.bytes(600)).max_count(t.or_wild(4) as usize);
        let uploader = Uploader::new(t.queue(), policy);
        return t.add(|side| &side.uploaders, uploader);
    }
    t.change(
        |side| &side.uploaders,
        |t, uploader| {
            match t.below(8) {
                0 => uploader.discard(),
                1 => uploader.after(&*t.any(|side| &side.submissions)?),
                2 | 3 => drop(t.keep(|side| &side.submissions, uploader.flush()?)),
                4 | 5 => {
                    let buffer = t.buffer(BufferUsage::TRANSFER_DST)?;
                    uploader.write_buffer(
                        &buffer,
                        t.offset(buffer.size()),
                        &vec![2u8; t.bytes(32) as usize % 5000],
                    )?;
                }
                _ => {
                    let image = t.image(ImageUsage::TRANSFER_DST)?;
                    uploader.write_image(
                        &image,
                        t.region(&image),
                        &vec![2u8; t.pick(&[4, 256])],
                        t.layout(ImageLayout::GENERAL),
                    )?;
                }
            }
            Ok(())
        },
    )
}

fn read(t: &mut Turn<'_>) -> Outcome {
    let readback = match t.below(4) {
        0 => return Ok(t.any(|side| &side.readbacks)?.poll().map(drop)?),
        1 => return Ok(t.any(|side| &side.readbacks)?.wait().map(drop)?),
        2 => {
            let buffer = t.buffer(BufferUsage::TRANSFER_SRC)?;
            t.queue().start_read_buffer(&buffer, t.range(buffer.size()))?
        }
        _ => {
            let image = t.image(ImageUsage::TRANSFER_SRC)?;
            t.queue().start_read_image(&image, t.region(&image))?
        }
    };
    t.add(|side| &side.readbacks, readback)
}

fn defragment(t: &mut Turn<'_>) -> Outcome {
    let side = t.side();
    let mut buffers: Vec<_> = (0..6).filter_map(|_| side.buffers.take(t)).collect();
    let mut images: Vec<_> = (0..4).filter_map(|_| side.images.take(t)).collect();
    let mut moves = t.device().allocator().defragment(t.queue());
    let all = buffers.iter_mut().map(Movable::from).chain(images.iter_mut().map(Movable::from));
    let outcome = moves.step(all, t.bytes(1 << 20));
    buffers.into_iter().for_each(|one| drop(side.buffers.add(t, one)));
    images.into_iter().for_each(|one| drop(side.images.add(t, one)));
    Ok(outcome.map(drop)?)
}

fn report(t: &mut Turn<'_>) -> Outcome {
    let allocator = t.device().allocator();
    let (report, statistics) = (allocator.report(), allocator.statistics());
    assert!(report.to_svg().contains("<svg") && statistics.used_bytes <= statistics.held_bytes);
    _ = (report.to_string(), allocator.budgets(), allocator.trim());
    t.any(|side| &side.memory_pools).map(|pool| _ = pool.trim())
}

fn drop_one(t: &mut Turn<'_>) -> Outcome {
    t.side().drop_one(t);
    Ok(())
}

fn hand_over(t: &mut Turn<'_>) -> Outcome {
    let (buffer, image) = (t.any(|side| &side.buffers)?, t.any(|side| &side.images)?);
    let handover = if t.chance(50) {
        Handover::new().buffer(&buffer)
    } else {
        Handover::new().image(&image, t.layout(ImageLayout::GENERAL))
    };
    t.queue().release_external(handover).map(drop).map_err(Stop::from)
}
