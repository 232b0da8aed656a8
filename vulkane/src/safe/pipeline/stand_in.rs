//! The render passes that stand in for dynamic rendering on a device without it.

use std::sync::Arc;

use super::{Attachment, RenderPass, RenderPassCreateInfo, Subpass};
use crate::raw::VkRenderPass;
use crate::safe::context::{Context, Owned};
use crate::safe::{ImageLayout, LoadOp, Result, SampleCount};

impl RenderPass {
    /// A pass whose attachments are the colours, the depth, and one for each colour that is marked
    /// as resolved. With one subpass, those last do not count for compatibility.
    pub(crate) fn stand_in(
        context: &Arc<Context>,
        colors: &[(Attachment, bool)],
        depth: Option<Attachment>,
    ) -> Result<Arc<Owned<VkRenderPass>>> {
        let all = colors.iter().copied().chain(depth.map(|depth| (depth, false)));
        let numbers = |(one, is_resolved): (Attachment, bool)| {
            [
                one.format.0,
                one.samples.0 as i32,
                one.load.0,
                one.store.0,
                one.initial_layout.0,
                is_resolved.into(),
            ]
        };
        let key: Vec<u32> = all.flat_map(numbers).map(i32::cast_unsigned).collect();
        let known = context.stand_ins.lock().as_ref().and_then(|known| known.get(&key).cloned());
        if let Some(pass) = known {
            return Ok(pass);
        }

        let mut attachments: Vec<Attachment> =
            colors.iter().map(|one| one.0).chain(depth).collect();
        let mut subpass = match (depth, colors.len() as u32) {
            (Some(one), at)
                if one.initial_layout == ImageLayout::DEPTH_STENCIL_READ_ONLY_OPTIMAL =>
            {
                Subpass::new().read_only_depth(at)
            }
            (Some(_), at) => Subpass::new().depth(at),
            (None, _) => Subpass::new(),
        };
        for (at, &(color, is_resolved)) in (0..).zip(colors) {
            subpass.colors.push((at, is_resolved.then_some(attachments.len() as u32)));
            let (samples, store) = (SampleCount::TYPE_1, crate::safe::StoreOp::STORE);
            attachments.extend(is_resolved.then_some(Attachment {
                samples,
                load: LoadOp::DONT_CARE,
                store,
                ..color
            }));
        }
        let subpasses = [subpass];
        let mut info = RenderPassCreateInfo::new(&attachments).subpasses(&subpasses);
        info.is_stand_in = true;
        let pass =
            Arc::new(Arc::into_inner(Self::create(context, &info)?.0).expect("it is new").owned);
        if let Some(known) = &mut *context.stand_ins.lock() {
            known.insert(key, pass.clone());
        }
        Ok(pass)
    }
}
