//! Encoders, their passes, and bundles.

use std::sync::Arc;

use vulkane::safe::*;

use crate::commands::{
    attachments_for, bind, buffer_region, declare, draw, label, on_buffers, run_shaders, set_state,
    sets_for, with_rendering,
};
use crate::descriptors::with_build;
use crate::world::{Drawing, Outcome, Turn, actions};

actions!(encode 22 bundle 3);

/// Now and then a pool for a pass to use, which is mostly reset and mostly of one of the `kinds`.
fn queries_for(
    t: &mut Turn<'_>,
    encoder: &mut CommandEncoder,
    kinds: &[QueryType],
) -> Option<Arc<QueryPool>> {
    let found = t.find(|side| &side.queries, |one| kinds.contains(&one.query_type()));
    let pool = found.ok().filter(|_| t.chance(20))?;
    if !t.is_wild() {
        encoder.reset_queries(&pool, ..);
    }
    Some(pool)
}

const COUNTERS: &[QueryType] = &[QueryType::OCCLUSION, QueryType::PIPELINE_STATISTICS];

fn compute(t: &mut Turn<'_>, encoder: &mut CommandEncoder) -> Outcome {
    let queries = queries_for(t, encoder, COUNTERS);
    let times = queries_for(t, encoder, &[QueryType::TIMESTAMP]);
    let mut own = encoder.compute_pass(t.name());
    let pass = &mut own;
    queries.iter().for_each(|pool| pass.begin_query(pool, t.u32(2)));
    label!(t, pass);
    declare!(t, pass.declare_buffer, BufferAccess);
    declare!(t, pass.declare_buffer_for_next, BufferAccess);
    run_shaders!(t, pass, bind_pipeline, |_, _| ());
    times.iter().for_each(|pool| pass.write_timestamp(pool, t.u32(2)));
    declare!(t, pass.declare_buffer_for_next, BufferAccess);
    label!(t, pass);
    queries.iter().filter(|_| !t.is_wild()).for_each(|pool| pass.end_query(pool));
    t.lose(own);
    Ok(())
}

fn render(t: &mut Turn<'_>, encoder: &mut CommandEncoder) -> Outcome {
    let drawing = t.find(|side| &side.drawings, |one| one.pass.is_none())?;
    let (views, sets) = (attachments_for(t, &drawing)?, sets_for(t, drawing.pipeline.layout())?);
    let queries = queries_for(t, encoder, COUNTERS);
    let times = queries_for(t, encoder, &[QueryType::TIMESTAMP]);
    with_rendering(t, &views, |t, info| {
        let mut pass = encoder.render_pass(t.name(), info);
        queries.iter().for_each(|pool| pass.begin_query(pool, t.u32(2)));
        for _ in 0..=t.below(2) {
            t.calls += 1;
            label!(t, pass);
            declare!(t, pass.declare_buffer, BufferAccess);
            if t.chance(15) {
                if let Ok(bundle) = finish_bundle(t, pass.bundle_encoder(), &drawing) {
                    pass.execute_bundles(&[&t.keep(|side| &side.bundles, bundle)]);
                }
                continue;
            }
            if let Some(bundle) = t.any(|side| &side.bundles).ok().filter(|_| t.chance(20)) {
                pass.execute_bundles(&vec![&*bundle; t.below(3) as usize]);
                continue;
            }
            pass.bind_pipeline(&drawing.pipeline);
            set_state!(t, pass);
            bind!(t, pass, drawing.pipeline.layout(), &sets);
            draw!(t, pass, drawing);
        }
        times.iter().for_each(|pool| pass.write_timestamp(pool, t.u32(2)));
        label!(t, pass);
        queries.iter().filter(|_| !t.is_wild()).for_each(|pool| pass.end_query(pool));
        t.lose(pass);
        Ok(())
    })
}

fn on_images(t: &mut Turn<'_>, encoder: &mut CommandEncoder) -> Outcome {
    let (src, dst) = (t.image(ImageUsage::TRANSFER_SRC)?, t.image(ImageUsage::TRANSFER_DST)?);
    let (from, to) = (t.region(&src), t.region(&dst));
    match t.below(8) {
        0 => encoder.copy_image(
            &src,
            &dst,
            &vec![ImageCopy::new(from, to); t.or_wild(1) as usize % 3],
        ),
        1 => encoder.resolve_image(&src, &dst, &[ImageCopy::new(from, to)]),
        2 => encoder.blit_image(&src, &dst, &[ImageBlit::new(from, to)], t.filter()),
        3 => encoder.clear_image(&dst, t.subresources(&dst), t.clear_value(dst.format())),
        4 => encoder.generate_mipmaps(&dst),
        5 => encoder.transition(&dst, t.subresources(&dst), t.layout(ImageLayout::GENERAL)),
        6 => encoder.copy_buffer_to_image(
            &*t.buffer(BufferUsage::TRANSFER_SRC)?,
            &dst,
            &buffer_region(t, &dst),
        ),
        _ => encoder.copy_image_to_buffer(
            &src,
            &*t.buffer(BufferUsage::TRANSFER_DST)?,
            &buffer_region(t, &src),
        ),
    }
    Ok(())
}

pub fn command(t: &mut Turn<'_>, encoder: &mut CommandEncoder) -> Outcome {
    declare!(t, encoder.declare_buffer, BufferAccess);
    declare!(t, encoder.exclude_from_tables);
    match t.below(20) {
        0..=5 => render(t, encoder)?,
        6..=10 => compute(t, encoder)?,
        11..=13 => on_buffers!(t, encoder),
        14..=16 => on_images(t, encoder)?,
        17 => with_build(t, |builds| encoder.build_structures(builds))?,
        18 => {
            let pool =
                t.find(|side| &side.queries, |one| one.query_type() == QueryType::TIMESTAMP)?;
            encoder.reset_queries(&pool, t.elements(pool.count()));
            encoder.write_timestamp(&pool, t.u32(2));
        }
        _ if t.chance(20) => encoder.end_label(),
        _ => encoder.begin_label(t.name()),
    }
    t.calls += 1;
    Ok(())
}

fn encode(t: &mut Turn<'_>) -> Outcome {
    let (queue, is_reusable) = (t.queue(), t.chance(35));
    let mut encoder = if is_reusable { queue.reusable_encoder() } else { queue.encoder() }?;
    (0..=t.below(3)).for_each(|_| _ = command(t, &mut encoder));
    if t.is_wild() {
        return Ok(());
    }
    let commands = t.keep(|side| &side.commands, encoder.finish()?);
    (0..=u32::from(is_reusable)).try_for_each(|_| crate::queues::submit_soon(t, &commands))
}

fn finish_bundle(
    t: &mut Turn<'_>,
    mut bundle: RenderBundleEncoder,
    drawing: &Drawing,
) -> Outcome<RenderBundle> {
    let sets = sets_for(t, drawing.pipeline.layout())?;
    label!(t, bundle);
    if !t.is_wild() {
        bundle.bind_pipeline(&drawing.pipeline);
    }
    set_state!(t, bundle);
    bind!(t, bundle, drawing.pipeline.layout(), &sets);
    draw!(t, bundle, drawing);
    label!(t, bundle);
    Ok(bundle.finish()?)
}

fn bundle(t: &mut Turn<'_>) -> Outcome {
    let drawing = t.find(|side| &side.drawings, |one| one.pass.is_none())?;
    let encoder =
        t.queue().bundle_encoder(crate::pipelines::target(&drawing.formats, drawing.samples));
    let bundle = finish_bundle(t, encoder, &drawing)?;
    t.add(|side| &side.bundles, bundle)
}
