//! Real windows, on the private displays of `scripts/with-display`.

use std::sync::Arc;

use parking_lot::{Mutex, MutexGuard};
use vulkane::raw_window_handle::HasDisplayHandle;
use winit::event_loop::EventLoop;
use winit::platform::wayland::EventLoopBuilderExtWayland;

use crate::lifetimes::drop_in_order;
use crate::prelude::*;
use crate::x11::XWindow;

/// The display to oneself, if there is one. A desktop is left alone: it may cover a window.
fn display(kind: &str) -> Option<MutexGuard<'static, ()>> {
    static TURN: Mutex<()> = Mutex::new(());
    if std::env::var_os(format!("VULKANE_TEST_{}", kind.to_uppercase())).is_none() {
        say(&format!("windows on {kind}: run the tests through `scripts/with-display {kind}`"));
        return None;
    }
    Some(TURN.lock())
}

fn instance_for(machine: &Machine, display: &impl HasDisplayHandle) -> Option<Instance> {
    instance_with(
        machine,
        Surface::required_extension(display).unwrap(),
        Instance::for_display(display, machine.info()),
    )
}

/// Shows 300 frames of a triangle, with a new size every 20. `resize` gives the window a size.
fn show_triangles(surface: &Surface, resize: impl Fn(&mut Swapchain, [u32; 2])) -> Swapchain {
    let device = surface.instance().select_device(&DeviceNeeds::new().present(surface)).unwrap();
    let (queue, info) = (device.queue(), SwapchainCreateInfo::new(SIZE));
    let mut swapchain = Swapchain::new(&queue, surface, info).unwrap();
    let spirv = naga::compile_wgsl(include_str!("../../examples/headless_triangle.wgsl")).unwrap();
    let shader = ShaderModule::from_spirv(&device, &spirv).unwrap();
    let target = RenderTarget::dynamic(&[swapchain.format()], None, SampleCount::TYPE_1);
    let pipeline = GraphicsPipeline::builder(target, shader.entry("vertex"))
        .fragment(shader.entry("fragment"));
    let pipeline = pipeline.build().unwrap();
    for number in 0..300 {
        let (step, is_new) = (number / 20, number % 20 == 0);
        let size = [100 + step * 70 % 200, 200 - step * 30 % 110];
        if is_new {
            resize(&mut swapchain, size);
        }
        let frame = next(&mut swapchain);
        // A driver that is not told may take some frames to notice.
        assert!(
            number % 20 < 10 || frame.extent() == size,
            "frame {number} is {:?}",
            frame.extent()
        );
        let colors = [RenderingAttachment::new(frame.view()).clear(red(0))];
        if number % 4 == 0 {
            let draw = |rec: &mut CommandBufferRecording<'_>| {
                rec.transition(
                    frame.image(),
                    Subresources::ALL,
                    ImageLayout::COLOR_ATTACHMENT_OPTIMAL,
                );
                rec.begin_rendering(RenderingInfo::new(&colors));
                rec.bind_graphics_pipeline(&pipeline);
                rec.set_viewport_and_scissor(frame.extent());
                rec.draw(3, 1, 0, 0);
                rec.end_rendering();
            };
            submit(&queue, draw).unwrap();
        } else {
            let mut encoder = queue.encoder().unwrap();
            let mut pass = encoder.render_pass("triangle", RenderingInfo::new(&colors));
            pass.bind_pipeline(&pipeline);
            pass.draw(3, 1, 0, 0);
            pass.end();
            encoder.submit().unwrap();
        }
        let generation = frame.generation();
        frame.present().unwrap();
        assert!(generation <= u64::from(step) + 2, "it rebuilds with no cause");
    }
    swapchain
}

fn on_x11(is_xcb: bool) {
    let Some(_turn) = display("x11") else { return };
    let (machine, window) = (Machine::real(), Arc::new(XWindow::open(is_xcb)));
    let Some(instance) = instance_for(&machine, &window) else { return };
    let surface = Surface::new(&instance, window.clone()).unwrap();
    let swapchain = show_triangles(&surface, |swapchain, size| {
        window.resize(size);
        // For every other size, only the driver can tell.
        if size[0] % 20 == 0 {
            swapchain.resize(size);
        }
    });
    let [width, height] = swapchain.extent();
    // Near the three corners of the triangle, and beside it, in hundredths of the window.
    let points =
        [[50, 16], [16, 82], [84, 82], [20, 20]].map(|[x, y]| [x * width / 100, y * height / 100]);
    let seen = window.screen_at(points);
    let expected = [[true, false, false], [false, true, false], [false, false, true], [false; 3]];
    assert_computed_eq!(seen.map(|color| color.map(|level| level > 200)), expected, "{seen:?}");
    assert_eq!(seen[3], [0; 3]);
}

#[test]
fn xlib_shows_a_triangle_through_resizes() {
    on_x11(false);
}

#[test]
fn xcb_shows_a_triangle_through_resizes() {
    on_x11(true);
}

#[test]
fn window_surface_swapchain_and_device_go_in_every_order() {
    let Some(_turn) = display("x11") else { return };
    let machine = Machine::real();
    let Some(instance) = instance_for(&machine, &XWindow::open(true)) else { return };
    for order in 0..24 {
        let window = Arc::new(XWindow::open(true));
        let (surface, alive) =
            (Surface::new(&instance, window.clone()).unwrap(), Arc::downgrade(&window));
        drop_in_order(order, window, surface);
        assert_eq!(alive.strong_count(), 0, "order {order}");
    }
}

#[test]
fn wayland_takes_frames_through_resizes() {
    let Some(_turn) = display("wayland") else { return };
    let events = EventLoop::builder().with_wayland().with_any_thread(true).build().unwrap();
    #[expect(deprecated, reason = "the test has no need of a running loop")]
    let window = Arc::new(events.create_window(Default::default()).unwrap());
    let machine = Machine::real();
    let Some(instance) = instance_for(&machine, &window) else { return };
    if instance.select_physical_device(&DeviceNeeds::new()).unwrap().name().contains("SwiftShader")
    {
        return say("windows on wayland, where SwiftShader crashes");
    }
    let surface = Surface::new(&instance, window).unwrap();
    assert_eq!(show_triangles(&surface, Swapchain::resize).extent(), [280, 110]);
}
