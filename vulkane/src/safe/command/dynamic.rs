//! Setting the state that a pipeline leaves to commands.

use std::ops::RangeInclusive;

use super::{Recorder, Scope};
use crate::safe::command_memory::{Data, RawCommand, RawView};
use crate::safe::pipeline::{DynamicStates, check_cull_mode, check_depth_bounds, check_line_width};
use crate::safe::{
    CompareOp, CullMode, DepthBias, DynamicState, FrontFace, Rect, Result, Viewport, check,
};

/// Where the draws of an encoder's pass or of a bundle land. It is set for each pipeline that leaves it dynamic. In a
/// bundle, `None` stands for that of the pass.
#[derive(Debug, Clone, Copy, PartialEq, Default)]
pub(crate) struct View {
    pub viewport: Option<Viewport>,
    pub scissor: Option<Rect>,
}

impl View {
    /// With only those parts that `used` has.
    pub fn only(self, used: DynamicStates) -> Self {
        Self {
            viewport: self.viewport.filter(|_| used.contains(DynamicState::VIEWPORT)),
            scissor: self.scissor.filter(|_| used.contains(DynamicState::SCISSOR)),
        }
    }

    pub fn checked(self, context: &crate::safe::context::Context) -> Result<RawView> {
        let viewport = self.viewport.map(|viewport| viewport.checked(context)).transpose()?;
        Ok(RawView {
            viewport: viewport.unwrap_or_default(),
            scissor: self.scissor.unwrap_or_default().checked()?,
        })
    }
}

/// Each has a state, and a body that checks the value and gives the command.
macro_rules! setters {
    ($($method:ident $(as $name:literal)? ($argument:ident: $type:ty) $state:ident |$rec:pat_param| $command:expr;)*) => {$(
        #[inline]
        pub fn $method(&mut self, $argument: $type) {
            self.record([$($name,)? stringify!($method)][0], "", Scope::GRAPHICS_STATE, |rec| {
                let state = DynamicStates::check(&rec.context, DynamicState::$state)?;
                let command = {
                    let $rec = &mut *rec;
                    $command
                };
                rec.drawing.set.0 |= state.0;
                rec.recheck_if(rec.drawing.dynamic.0 & state.0 == 0);
                // SAFETY: the device has the state, and the value was checked.
                unsafe { rec.emit(command, Data::NONE) };
                Ok(())
            });
        }
    )*};
}

impl Recorder {
    #[inline]
    pub fn set_viewport(&mut self, viewport: impl Into<Viewport>) {
        let viewport = Some(viewport.into());
        self.drawing.view.iter_mut().for_each(|view| view.viewport = viewport);
        if self.drawing.view.is_none() || self.drawing.dynamic.contains(DynamicState::VIEWPORT) {
            self.apply_viewport(viewport);
        }
    }

    #[inline]
    pub fn set_scissor(&mut self, scissor: impl Into<Rect>) {
        let scissor = Some(scissor.into());
        self.drawing.view.iter_mut().for_each(|view| view.scissor = scissor);
        if self.drawing.view.is_none() || self.drawing.dynamic.contains(DynamicState::SCISSOR) {
            self.apply_scissor(scissor);
        }
    }

    pub fn set_viewport_and_scissor(&mut self, rect: impl Into<Rect>) {
        let rect = rect.into();
        self.set_viewport(rect);
        self.set_scissor(rect);
    }

    /// That of an encoder's pass or of a bundle.
    pub fn view(&self) -> View {
        self.drawing.view.unwrap_or_default()
    }

    /// Sets the parts of the view that the pipeline which was just bound leaves dynamic, unless they are set.
    #[inline]
    pub(super) fn apply_view(&mut self) {
        let Some(view) = self.drawing.view else { return };
        let due = DynamicStates(self.drawing.dynamic.0 & !self.drawing.set.0);
        if due.contains(DynamicState::VIEWPORT) {
            self.apply_viewport(view.viewport);
        }
        if due.contains(DynamicState::SCISSOR) {
            self.apply_scissor(view.scissor);
        }
    }

    /// Notes that a bundle takes a state from its pass.
    fn inherit(&mut self, state: DynamicState) {
        let inherited =
            self.inherited.as_mut().expect("only a bundle has a view that lacks a part");
        inherited.states.0 |= DynamicStates::of(state).0;
    }

    setters! {
        apply_viewport as "set_viewport" (viewport: Option<Viewport>) VIEWPORT |it| {
            if viewport.is_none() {
                it.inherit(DynamicState::VIEWPORT);
            }
            RawCommand::SetViewport(viewport.map(|viewport| viewport.checked(&it.context)).transpose()?)
        };
        apply_scissor as "set_scissor" (scissor: Option<Rect>) SCISSOR |it| {
            if scissor.is_none() {
                it.inherit(DynamicState::SCISSOR);
            }
            it.drawing.scissor = scissor.unwrap_or_default();
            it.recheck_if(!it.pass.as_ref().is_some_and(|pass| pass.area.contains(&it.drawing.scissor)));
            RawCommand::SetScissor(scissor.map(|scissor| scissor.checked()).transpose()?)
        };
        set_line_width(width: f32) LINE_WIDTH |it| check_line_width(&it.context, width).map(|()| RawCommand::SetLineWidth(width))?;
        set_depth_bias(bias: DepthBias) DEPTH_BIAS |it| {
            bias.check(&it.context)?;
            RawCommand::SetDepthBias { constant: bias.constant, clamp: bias.clamp, slope: bias.slope }
        };
        set_blend_constants(color: [f32; 4]) BLEND_CONSTANTS |_| RawCommand::SetBlendConstants(color);
        set_depth_bounds(bounds: RangeInclusive<f32>) DEPTH_BOUNDS |it| {
            let (least, most) = bounds.into_inner();
            check_depth_bounds(&it.context, [least, most]).map(|()| RawCommand::SetDepthBounds { least, most })?
        };
        set_stencil_compare_mask(mask: u32) STENCIL_COMPARE_MASK |_| RawCommand::SetStencilCompareMask(mask);
        set_stencil_write_mask(mask: u32) STENCIL_WRITE_MASK |_| RawCommand::SetStencilWriteMask(mask);
        set_stencil_reference(reference: u32) STENCIL_REFERENCE |_| RawCommand::SetStencilReference(reference);
        set_cull_mode(mode: CullMode) CULL_MODE |_| check_cull_mode(mode).map(|()| RawCommand::SetCullMode(mode))?;
        set_front_face(face: FrontFace) FRONT_FACE |it| check::known(&it.context.enabled, "face", face, "").map(|()| RawCommand::SetFrontFace(face))?;
        set_depth_test_enable(enable: bool) DEPTH_TEST_ENABLE |_| RawCommand::SetDepthTestEnable(enable);
        set_depth_write_enable(enable: bool) DEPTH_WRITE_ENABLE |it| {
            it.recheck_if(enable && !it.drawing.writes_depth);
            it.drawing.writes_depth = enable;
            RawCommand::SetDepthWriteEnable(enable)
        };
        set_depth_compare_op(op: CompareOp) DEPTH_COMPARE_OP |it| check::known(&it.context.enabled, "op", op, "").map(|()| RawCommand::SetDepthCompareOp(op))?;
    }
}
