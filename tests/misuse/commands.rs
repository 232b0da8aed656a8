//! Explicit recording, and the commands that encoders have too.

use std::sync::Arc;

use vulkane::safe::*;

use crate::descriptors::{Held, set_for, with_build};
use crate::world::{Drawing, Needs, Outcome, Turn, View, actions};

actions!(record 22 record_secondary 3);

/// What goes to one number of a pipeline.
pub enum Bound {
    Set(Arc<(DescriptorSet, Needs)>, Vec<u32>),
    Table(Arc<BindlessTable>),
    Pushed(Vec<Held>),
}

pub fn sets_for(t: &mut Turn<'_>, layout: &PipelineLayout) -> Outcome<Vec<(u32, Bound)>> {
    let mut all = Vec::new();
    for (index, layout) in (0..).zip(layout.set_layouts()) {
        let dynamic = layout
            .bindings()
            .iter()
            .filter(|one| format!("{:?}", one.descriptor_type).contains("DYNAMIC"));
        let offsets = vec![
            t.or_wild(0);
            dynamic.map(|one| one.count.min(4) as usize).sum::<usize>()
                + usize::from(t.is_wild())
        ];
        let bound = match DescriptorSet::new(layout).err().map(|error| error.to_string()) {
            Some(why) if why.contains("table") => Bound::Table(t.any(|side| &side.tables)?),
            Some(_) => Bound::Pushed(Held::all(t, layout)?),
            None => Bound::Set(set_for(t, layout)?, offsets),
        };
        all.extend((!t.is_wild()).then(|| (t.or_wild(index), bound)));
    }
    Ok(all)
}

/// Binds sets and constants to a recording, a pass or a bundle.
macro_rules! bind {
    ($t:ident, $to:ident, $layout:expr, $sets:expr) => {
        for (index, bound) in $sets {
            match bound {
                $crate::commands::Bound::Set(set, offsets) => {
                    $to.bind_descriptor_set_with_offsets(*index, &set.0, offsets)
                }
                $crate::commands::Bound::Table(table) => {
                    $to.bind_descriptor_set(*index, table.set())
                }
                $crate::commands::Bound::Pushed(all) => {
                    $to.push_descriptor_set(*index, &$crate::descriptors::Held::descriptors(all))
                }
            }
            $t.calls += 1;
        }
        if ($layout.push_constant_size() > 0) != $t.is_wild() {
            $to.push_constants($t.or_wild(0), &[1.0f32; 4]);
            $t.calls += 1;
        }
    };
}

/// Binds buffers and draws. Counts stay small, since a large one would only take long.
macro_rules! draw {
    ($t:ident, $to:ident, $drawing:expr) => {
        if let Ok(buffer) = $t.buffer(BufferUsage::VERTEX_BUFFER) {
            $to.bind_vertex_buffer($t.or_wild(0), &buffer, $t.range(buffer.size()));
            $t.calls += 1;
        }
        if let Ok(buffer) = $t.buffer(BufferUsage::INDEX_BUFFER) {
            $to.bind_index_buffer(&buffer, $t.range(buffer.size()), one_of!($t, IndexType: UINT16 UINT32));
            $t.calls += 1;
        }
        for _ in 0..$t.below(4) {
            let (count, instances, offset, stride) = ($t.or_wild(3) % 300, $t.u32(3) % 40, $t.offset(256), $t.or_wild(20));
            let (arguments, counts) = ($t.arguments(BufferUsage::INDIRECT_BUFFER).ok(), $t.arguments(BufferUsage::INDIRECT_BUFFER).ok());
            let counted = counts.as_deref().map(|buffer| DrawCount::new(buffer, $t.offset(256), $t.u32(3)));
            match ($drawing.is_mesh != $t.is_wild(), $t.below(12), arguments.as_deref().zip(counted)) {
                #[cfg(vk_has = "VK_EXT_mesh_shader")]
                (true, 0, Some((buffer, _))) => $to.draw_mesh_tasks_indirect(buffer, offset, $t.u32(3), stride),
                #[cfg(vk_has = "VK_EXT_mesh_shader")]
                (true, 1, Some((buffer, counted))) => $to.draw_mesh_tasks_indirect_count(buffer, offset, counted, stride),
                #[cfg(vk_has = "VK_EXT_mesh_shader")]
                (true, ..) => $to.draw_mesh_tasks($t.u32(3), $t.u32(2), 1),
                (_, 0, Some((buffer, _))) => $to.draw_indirect(buffer, offset, $t.u32(3), stride),
                (_, 1, Some((buffer, _))) => $to.draw_indexed_indirect(buffer, offset, $t.u32(3), stride),
                (_, 2, Some((buffer, counted))) => $to.draw_indirect_count(buffer, offset, counted, stride),
                (_, 3, Some((buffer, counted))) => $to.draw_indexed_indirect_count(buffer, offset, counted, stride),
                (_, 4..=6, _) => $to.draw_indexed(count, instances, $t.u32(2), $t.u32(2) as i32, $t.u32(2)),
                _ => $to.draw(count, instances, $t.u32(2), $t.u32(2)),
            }
            $t.calls += 1;
        }
    };
}

macro_rules! set_state {
    ($t:ident, $to:ident) => {
        while $t.chance(15) {
            match $t.below(12) {
                0 => $to.set_line_width($t.float(1.0)),
                1 => $to.set_depth_bias(DepthBias::new($t.float(1.0), $t.float(0.0)).clamp($t.float(0.0))),
                2 => $to.set_depth_bounds($t.float(0.0)..=$t.float(1.0)),
                3 => $to.set_blend_constants([$t.float(1.0); 4]),
                4 => $to.set_stencil_reference($t.u32(4)),
                5 => $to.set_stencil_write_mask($t.u32(4)),
                6 => $to.set_cull_mode(one_of!($t, CullMode: NONE BACK)),
                7 => $to.set_front_face(one_of!($t, FrontFace: CLOCKWISE)),
                8 => $to.set_depth_write_enable($t.chance(50)),
                9 => $to.set_depth_compare_op($t.compare()),
                10 => $to.set_viewport($t.viewport()),
                _ => $to.set_scissor($t.rect()),
            }
            $t.calls += 1;
        }
    };
}

/// Now and then gives some bytes of a buffer to `$method`, and an access if `$access` names its type.
macro_rules! declare {
    ($t:ident, $to:ident.$method:ident $(, $access:ident)?) => {
        if let Some(buffer) = $t.any(|side| &side.buffers).ok().filter(|_| $t.chance(20)) {
            $to.$method(&buffer, $t.range(buffer.size()) $(, $t.pick(&[$access::Read, $access::Write]))?);
            $t.calls += 1;
        }
    };
}

/// The labels of a pass or a bundle, which need not be balanced.
macro_rules! label {
    ($t:ident, $to:ident) => {
        while $t.chance(15) {
            match $t.below(6) {
                0 => $to.end_label(),
                1 => $to.insert_label($t.name()),
                _ => $to.begin_label($t.name()),
            }
            $t.calls += 1;
        }
    };
}

/// Binds a compute or a ray-tracing pipeline, and runs it. `$prepare` gets the sets first.
macro_rules! run_shaders {
    ($t:ident, $to:ident, $bind:ident, $prepare:expr) => {
        let tracer = $t.any(|side| &side.tracers).ok().filter(|_| $t.chance(25));
        let compute = $t.any(|side| &side.computes)?;
        let layout = tracer.as_ref().map_or(compute.layout(), |table| table.pipeline().layout());
        let sets = $crate::commands::sets_for($t, layout)?;
        $prepare(&mut *$to, &sets);
        match tracer.as_ref().filter(|_| !$t.is_wild()) {
            Some(table) => $to.bind_ray_tracing_pipeline(table.pipeline()),
            None => $to.$bind(&compute),
        }
        bind!($t, $to, layout, &sets);
        for _ in 0..=$t.below(2) {
            let (arguments, offset) = (
                $t.arguments(BufferUsage::INDIRECT_BUFFER).ok().filter(|_| $t.chance(25)),
                $t.offset(256),
            );
            match (&tracer, arguments) {
                (Some(table), Some(buffer)) => $to.trace_rays_indirect(table, &buffer, offset),
                (Some(table), None) => $to.trace_rays(table, $t.u32(3), 1, 1),
                (None, Some(buffer)) => $to.dispatch_indirect(&buffer, offset),
                (None, None) => $to.dispatch($t.u32(3), $t.u32(2), 1),
            }
            $t.calls += 1;
        }
    };
}

/// The commands on buffers and queries that need no layout.
macro_rules! on_buffers {
    ($t:ident, $to:ident) => {{
        let (src, dst) =
            ($t.buffer(BufferUsage::TRANSFER_SRC)?, $t.buffer(BufferUsage::TRANSFER_DST)?);
        let (offset, size) = ($t.offset(dst.size()), $t.bytes(16));
        match $t.below(8) {
            0 => $to.fill_buffer(&dst, offset, size, 1),
            1 => $to.update_buffer(&dst, offset, &vec![1u8; size as usize % 70_000]),
            2 => $to.keep_buffer(&src),
            3 => {
                let pool = $t.any(|side| &side.queries)?;
                $to.copy_query_results(&pool, $t.elements(pool.count()), &dst, offset);
            }
            _ => {
                let region = |_| BufferCopy {
                    src_offset: $t.offset(src.size()),
                    dst_offset: $t.offset(dst.size()),
                    size,
                };
                let regions: Vec<_> = (0..2).map(region).collect();
                $to.copy_buffer(&src, &dst, &regions[..$t.pick(&[0, 1, 1, 1, 1, 1, 1, 2])]);
            }
        }
    }};
}

pub(crate) use {bind, declare, draw, label, on_buffers, run_shaders, set_state};

pub fn buffer_region(t: &mut Turn<'_>, image: &Image) -> [BufferImageCopy; 1] {
    let copy = BufferImageCopy::new(t.offset(64), t.region(image));
    [if t.chance(20) { copy.row_length(t.or_wild(8)).image_height(t.or_wild(8)) } else { copy }]
}

/// Views for the colour and the depth of a pipeline.
pub fn attachments_for(t: &mut Turn<'_>, drawing: &Drawing) -> Outcome<Vec<Arc<View>>> {
    let drawn = ImageUsage::COLOR_ATTACHMENT | ImageUsage::DEPTH_STENCIL_ATTACHMENT;
    let view = |&format: &Format| {
        t.find(
            |side| &side.views,
            |one| {
                (one.view.format(), one.samples) == (format, drawing.samples)
                    && one.usage.intersects(drawn)
            },
        )
    };
    drawing.formats.iter().map(view).collect()
}

pub fn with_rendering(
    t: &mut Turn<'_>,
    views: &[Arc<View>],
    then: impl FnOnce(&mut Turn<'_>, RenderingInfo<'_>) -> Outcome,
) -> Outcome {
    let other = t.any(|side| &side.views)?;
    let mut all = Vec::new();
    for one in views {
        let attachment = RenderingAttachment::new(&one.view);
        all.push(match t.below(12) {
            0 => attachment.resolve(&other.view),
            1 => attachment.read_only(),
            2 => attachment.overwrite().discard(),
            3..=5 => attachment,
            _ => attachment.clear(t.clear_value(one.view.format())),
        });
    }
    let colors = vec![all[0]; t.or_wild(1) as usize % 10];
    let info = all[1..].iter().copied().fold(RenderingInfo::new(&colors), RenderingInfo::depth);
    let info = if t.chance(20) { info.area(t.rect()) } else { info };
    then(t, info)
}

fn lay_out(rec: &mut CommandBufferRecording<'_>, sets: &[(u32, Bound)]) {
    for (_, bound) in sets {
        let needs = match bound {
            Bound::Set(set, _) => set.1.clone(),
            Bound::Pushed(all) => Held::needs(all),
            Bound::Table(_) => Vec::new(),
        };
        for (image, layout) in needs {
            image
                .upgrade()
                .iter()
                .for_each(|image| rec.transition(image, Subresources::default(), layout));
        }
    }
}

fn draws(
    t: &mut Turn<'_>,
    rec: &mut CommandBufferRecording<'_>,
    drawing: &Drawing,
    sets: &[(u32, Bound)],
) {
    rec.bind_graphics_pipeline(&drawing.pipeline);
    if t.chance(90) {
        rec.set_viewport_and_scissor(t.rect());
    }
    t.calls += 2;
    set_state!(t, rec);
    bind!(t, rec, drawing.pipeline.layout(), sets);
    draw!(t, rec, drawing);
}

fn pass(t: &mut Turn<'_>, rec: &mut CommandBufferRecording<'_>) -> Outcome {
    let drawing = t.any(|side| &side.drawings)?;
    let (views, sets) = (attachments_for(t, &drawing)?, sets_for(t, drawing.pipeline.layout())?);
    let secondary = t.any(|side| &side.secondaries).ok().filter(|_| t.chance(15));
    let queries = t.any(|side| &side.queries).ok().filter(|_| t.chance(15));
    queries.iter().for_each(|pool| rec.reset_queries(pool, ..));
    lay_out(rec, &sets);
    if let Some(pass) = &drawing.pass {
        let own: Vec<_> = views.iter().map(|one| &one.view).collect();
        let framebuffer = if t.chance(80) {
            Framebuffer::new(pass, &own)
        } else {
            Framebuffer::with_extent(pass, &own, t.rect().extent)
        }?;
        let values: Vec<_> = own
            .iter()
            .take(t.or_wild(2) as usize)
            .map(|view| t.clear_value(view.format()))
            .collect();
        let (mut begin, other) =
            (RenderPassBegin::new(&framebuffer, &values), t.any(|side| &side.passes)?);
        match t.below(10) {
            0 => begin = begin.area(t.rect()),
            1 => begin = begin.render_pass(&other.0),
            _ => {}
        }
        rec.begin_render_pass_with(if secondary.is_some() { begin.secondaries() } else { begin });
    } else {
        for (view, layout) in views.iter().zip([
            ImageLayout::COLOR_ATTACHMENT_OPTIMAL,
            ImageLayout::DEPTH_STENCIL_ATTACHMENT_OPTIMAL,
        ]) {
            view.image
                .upgrade()
                .iter()
                .for_each(|image| rec.transition(image, Subresources::default(), layout));
        }
        with_rendering(t, &views, |_, info| {
            rec.begin_rendering(if secondary.is_some() { info.secondaries() } else { info });
            Ok(())
        })?;
    }
    queries.iter().for_each(|pool| rec.begin_query(pool, t.u32(2)));
    match secondary.filter(|_| !t.is_wild()) {
        Some(one) => rec.execute_commands(&vec![&*one; t.below(3) as usize]),
        None => draws(t, rec, &drawing, &sets),
    }
    if t.is_wild() {
        _ = command(t, rec);
    }
    queries.iter().filter(|_| !t.is_wild()).for_each(|pool| rec.end_query(pool));
    if t.chance(8) {
        rec.next_subpass(one_of!(t, SubpassContents: INLINE SECONDARY_COMMAND_BUFFERS));
    }
    t.calls += 1;
    if drawing.pass.is_some() != t.is_wild() {
        rec.end_render_pass()
    } else {
        rec.end_rendering()
    }
    Ok(())
}

fn on_images(t: &mut Turn<'_>, rec: &mut CommandBufferRecording<'_>) -> Outcome {
    let (src, dst) = (t.image(ImageUsage::TRANSFER_SRC)?, t.image(ImageUsage::TRANSFER_DST)?);
    let (from, to) = if t.chance(30) {
        (ImageLayout::GENERAL, ImageLayout::GENERAL)
    } else {
        (ImageLayout::TRANSFER_SRC_OPTIMAL, ImageLayout::TRANSFER_DST_OPTIMAL)
    };
    rec.transition(&src, t.subresources(&src), t.layout(from));
    rec.transition(&dst, t.subresources(&dst), t.layout(to));
    t.calls += 2;
    let (from, to, regions) = (t.layout(from), t.layout(to), (t.region(&src), t.region(&dst)));
    match t.below(7) {
        0 => rec.copy_image(
            &src,
            from,
            &dst,
            to,
            &vec![ImageCopy::new(regions.0, regions.1); t.or_wild(1) as usize % 3],
        ),
        1 => rec.resolve_image(&src, from, &dst, to, &[ImageCopy::new(regions.0, regions.1)]),
        2 => rec.blit_image(
            &src,
            from,
            &dst,
            to,
            &[ImageBlit::new(regions.0, regions.1).mirror([(); 3].map(|()| t.chance(20)))],
            t.filter(),
        ),
        3 => rec.clear_image(&dst, to, t.subresources(&dst), t.clear_value(dst.format())),
        4 => rec.generate_mipmaps(&dst, to, t.layout(ImageLayout::GENERAL)),
        5 => rec.copy_buffer_to_image(
            &*t.buffer(BufferUsage::TRANSFER_SRC)?,
            &dst,
            to,
            &buffer_region(t, &dst),
        ),
        _ => rec.copy_image_to_buffer(
            &src,
            from,
            &*t.buffer(BufferUsage::TRANSFER_DST)?,
            &buffer_region(t, &src),
        ),
    }
    Ok(())
}

fn barrier(t: &mut Turn<'_>, rec: &mut CommandBufferRecording<'_>) -> Outcome {
    let (src, dst, buffer, image) =
        (t.stages(), t.stages(), t.any(|side| &side.buffers)?, t.any(|side| &side.images)?);
    let old = t.layout(image.layout(0, 0).unwrap_or_default());
    let on_image =
        t.pick(&[ImageBarrier::new, ImageBarrier::new, ImageBarrier::color, ImageBarrier::depth])(
            &image,
            old,
            t.layout(ImageLayout::GENERAL),
        );
    match t.below(4) {
        0 => rec.barrier(MemoryBarrier::new().src(src.0, src.1).dst(dst.0, dst.1)),
        1 => rec.memory_barrier(
            one_of!(t, PipelineStage: TRANSFER),
            one_of!(t, PipelineStage: HOST),
            one_of!(t, AccessFlags: TRANSFER_WRITE),
            one_of!(t, AccessFlags: HOST_READ),
        ),
        2 => rec.buffer_barrier(
            BufferBarrier::new(&buffer)
                .bytes(t.range(buffer.size()))
                .src(src.0, src.1)
                .dst(dst.0, dst.1),
        ),
        _ => rec.pipeline_barrier(
            &[],
            &[],
            &vec![
                on_image.subresources(t.subresources(&image)).dst(dst.0, dst.1);
                t.or_wild(1) as usize % 3
            ],
        ),
    }
    Ok(())
}

pub fn command(t: &mut Turn<'_>, rec: &mut CommandBufferRecording<'_>) -> Outcome {
    declare!(t, rec.declare_buffer, BufferAccess);
    declare!(t, rec.exclude_from_tables);
    match t.below(24) {
        0..=5 => pass(t, rec)?,
        6..=9 => {
            run_shaders!(t, rec, bind_compute_pipeline, |rec, sets| lay_out(rec, sets));
        }
        10..=13 => on_buffers!(t, rec),
        14..=16 => on_images(t, rec)?,
        17 | 18 => barrier(t, rec)?,
        19 => with_build(t, |builds| rec.build_structures(builds))?,
        20 => rec.execute_commands(&[&*t.any(|side| &side.secondaries)?]),
        21 => {
            let pool = t.any(|side| &side.queries)?;
            rec.reset_queries(&pool, t.elements(pool.count()));
            if (pool.query_type() == QueryType::TIMESTAMP) != t.is_wild() {
                rec.write_timestamp(&pool, t.u32(2), t.stages().0);
            } else {
                rec.begin_query(&pool, t.u32(2));
                _ = command(t, rec);
                rec.end_query(&pool);
            }
        }
        22 if t.is_wild() => {
            let drawing = t.any(|side| &side.drawings)?;
            draws(t, rec, &drawing, &[]);
        }
        _ => match t.below(5) {
            0 => rec.end_label(),
            1 => rec.insert_label(t.name()),
            2 => rec.keep_image(&*t.any(|side| &side.images)?),
            _ => rec.begin_label(t.name()),
        },
    }
    t.calls += 1;
    Ok(())
}

fn fill(t: &mut Turn<'_>, mut rec: CommandBufferRecording<'_>) -> Outcome {
    for _ in 0..=t.below(4) {
        _ = command(t, &mut rec);
        if rec.error().is_some() && t.chance(80) {
            break;
        }
    }
    if t.is_wild() {
        t.lose(rec);
        return Ok(());
    }
    Ok(rec.end()?)
}

fn pool(t: &mut Turn<'_>) -> Outcome<CommandPool> {
    let family = t.queue().family();
    Ok(CommandPool::new(t.device(), t.or_wild(family))?)
}

fn record(t: &mut Turn<'_>) -> Outcome {
    let old = t.chance(30).then(|| t.side().commands.take(t)).flatten();
    let mut commands =
        old.map_or_else(|| pool(t).and_then(|pool| Ok(pool.allocate_primary()?)), Ok)?;
    commands.set_name(t.name());
    let usage = if t.chance(50) {
        CommandBufferUsage::empty()
    } else {
        one_of!(t, CommandBufferUsage: ONE_TIME_SUBMIT SIMULTANEOUS_USE)
    };
    let outcome = fill(t, commands.begin_with(usage)?);
    if outcome.is_ok() || t.is_wild() {
        let commands = t.keep(|side| &side.commands, commands);
        crate::queues::submit_soon(t, &commands)?;
    }
    outcome
}

fn record_secondary(t: &mut Turn<'_>) -> Outcome {
    let old = t.chance(30).then(|| t.side().secondaries.take(t)).flatten();
    let mut commands =
        old.map_or_else(|| pool(t).and_then(|pool| Ok(pool.allocate_secondary()?)), Ok)?;
    if t.chance(40) {
        fill(t, commands.begin_outside_pass()?)?;
    } else {
        let drawing = t.any(|side| &side.drawings)?;
        let sets = sets_for(t, drawing.pipeline.layout())?;
        let target = drawing
            .pass
            .as_ref()
            .map_or(crate::pipelines::target(&drawing.formats, drawing.samples), |pass| {
                pass.subpass(t.or_wild(0))
            });
        let mut rec = commands.begin(target)?;
        draws(t, &mut rec, &drawing, &sets);
        if t.is_wild() {
            _ = command(t, &mut rec);
        }
        rec.end()?;
    }
    t.add(|side| &side.secondaries, commands)
}
