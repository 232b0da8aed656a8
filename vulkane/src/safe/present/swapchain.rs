//! Acquiring images, pacing frames, and rebuilding when the surface changes.

use std::fmt;
use std::sync::Arc;
use std::sync::atomic::Ordering;
use std::time::Duration;

use super::choice::Choice;
use super::generation::Generation;
use super::retired::Retired;
use super::{Acquired, Frame, Surface, SwapchainCreateInfo};
use crate::raw::{self, VkFence, VkResult, VkSemaphore, VkSwapchainKHR};
use crate::safe::context::{Deadline, Owned};
use crate::safe::error::call;
use crate::safe::{
    ColorSpace, Error, Format, Image, ImageView, PresentMode, Queue, Result, Submission,
};

/// Each submission to an image leaves a semaphore signalled until the image is presented. One that
/// comes back from dropped frames with more than this many is given up, and they with it.
const MAX_TURNS: usize = 64;

/// Hands out the images of a window, one frame at a time, and does all their synchronisation.
///
/// It rebuilds itself when the surface changes. Dropping it waits for its queue.
///
/// ```no_run
/// # use vulkane::safe::*;
/// # fn draw(queue: &Queue, surface: &Surface) -> Result<()> {
/// let mut swapchain = Swapchain::new(queue, surface, SwapchainCreateInfo::new([800, 600]))?;
/// if let Acquired::Frame(frame) = swapchain.acquire()? {
///     // Submit any work that draws to `frame.view()`, then:
///     frame.present()?;
/// }
/// # Ok(())
/// # }
/// ```
pub struct Swapchain {
    pub(super) current: Option<Generation>,
    retired: Retired,
    slots: Vec<Slot>,
    pub(super) slot: usize,
    /// The number of the queue's last submission when a frame was last handed out.
    handed_out_after: u64,
    health: Health,
    /// No frame of the current generation was handed out yet.
    is_new: bool,
    pub(super) generation: u64,
    /// The last that was made, for while there is no generation.
    choice: Choice,
    info: SwapchainCreateInfo,
    surface: Surface,
    queue: Queue,
}

/// One of the frames in flight.
struct Slot {
    acquire: Arc<Owned<VkSemaphore>>,
    /// The work of the frame that had it last.
    work: Vec<Submission>,
    /// That frame's image had been presented before, in the generation with this number.
    came_back_in: Option<u64>,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Health {
    Good,
    /// It is rebuilt if the surface has another shape now.
    Doubtful,
    OutOfDate,
    Lost,
}

impl Swapchain {
    /// A swapchain that presents from `queue`. Only queues of that family can use its images.
    ///
    /// # Errors
    ///
    /// The device was not created [to present](crate::safe::DeviceNeeds::present) to the surface,
    /// the surface has a swapchain already or lacks the usage, or the driver failed.
    pub fn new(queue: &Queue, surface: &Surface, info: SwapchainCreateInfo) -> Result<Self> {
        call("Swapchain::new", || {
            let (context, family) = (queue.device().context(), queue.family());
            let cure = "select it with DeviceNeeds::present";
            ensure!(
                context.enabled.has("VK_KHR_swapchain"),
                "",
                "the device lacks VK_KHR_swapchain: {cure}"
            );
            ensure!(
                surface.is_supported_by(&context.physical, family)?,
                "vkQueuePresentKHR-pSwapchains-01292",
                "family {family} of the device cannot present to the surface: {cure}"
            );
            let count = info.frames_in_flight;
            ensure!(
                (1..=16).contains(&count),
                "",
                "frames_in_flight is {count}, but must be 1 to 16"
            );
            let slot = |_| {
                Ok(Slot {
                    acquire: Owned::semaphore(context)?.into(),
                    work: Vec::new(),
                    came_back_in: None,
                })
            };
            let (slots, choice) =
                ((0..count).map(slot).collect::<Result<_>>()?, choose(queue, surface, &info)?);
            if surface.0.is_taken.swap(true, Ordering::AcqRel) {
                return Err(Error::in_use("", format_args!("the surface has a swapchain already")));
            }
            let mut swapchain = Self {
                current: None,
                retired: Retired::new(context),
                slots,
                slot: 0,
                handed_out_after: 0,
                health: Health::OutOfDate,
                is_new: true,
                generation: 0,
                choice,
                info,
                surface: surface.clone(),
                queue: queue.clone(),
            };
            swapchain.info.formats.insert(0, choice.format);
            match swapchain.rebuild(choice, Deadline::NEVER) {
                Err(error) if error.vk_result() != Some(raw::VK_ERROR_OUT_OF_DATE_KHR) => {
                    Err(error)
                }
                _ => Ok(swapchain),
            }
        })
    }

    /// As [`acquire_timeout`](Self::acquire_timeout), for one second.
    ///
    /// # Errors
    ///
    /// As [`acquire_timeout`](Self::acquire_timeout).
    pub fn acquire(&mut self) -> Result<Acquired<'_>> {
        self.acquire_timeout(Duration::from_secs(1))
    }

    /// Waits until fewer than the allowed frames are in flight, and takes the next image. After a
    /// frame that was dropped, it waits for that frame's work and takes the same image again.
    ///
    /// # Errors
    ///
    /// The device was lost, or the driver failed. It can be tried again.
    pub fn acquire_timeout(&mut self, timeout: Duration) -> Result<Acquired<'_>> {
        let deadline = Deadline::after(timeout);
        // A window that is being dragged may change again at once.
        for _ in 0..3 {
            match call("Swapchain::acquire", || self.take_image(deadline)) {
                Ok(Some(skipped)) => return Ok(skipped),
                Ok(None) => {
                    self.handed_out_after = self.queue.state().timeline.submitted();
                    let is_rebuilt = std::mem::take(&mut self.is_new);
                    return Ok(Acquired::Frame(Frame { swapchain: self, is_rebuilt }));
                }
                Err(error) if error.vk_result().is_some_and(|result| self.note(result)) => {}
                Err(error) => return Err(error),
            }
        }
        Ok(if self.health == Health::Lost { Acquired::SurfaceLost } else { Acquired::OutOfDate })
    }

    /// Tells it the window's new size in pixels. Some platforms have no other way to say so.
    pub fn resize(&mut self, extent: [u32; 2]) {
        self.info.extent = extent;
        self.health = self.health.max(Health::Doubtful);
    }

    /// From the next frame on, it presents in the first of these modes that the surface has.
    pub fn set_present_modes(&mut self, modes: &[PresentMode]) {
        self.info.present_modes = modes.to_vec();
        self.health = self.health.max(Health::OutOfDate);
    }

    /// The format of its images. It changes only if the surface stops having it.
    pub fn format(&self) -> Format {
        self.choice.format.0
    }

    /// How the values in its images are shown.
    pub fn color_space(&self) -> ColorSpace {
        self.choice.format.1
    }

    /// How it presents.
    pub fn present_mode(&self) -> PresentMode {
        self.choice.present_mode
    }

    /// The size of its images, which is 0 while it has none.
    pub fn extent(&self) -> [u32; 2] {
        self.current.as_ref().map_or([0; 2], |current| current.choice.shape.extent)
    }

    /// A view of each of its images. Work may use only that of the current [`Frame`].
    pub fn views(&self) -> &[ImageView] {
        self.current.as_ref().map_or(&[], |current| &current.views)
    }

    /// How many values [`Frame::slot`] has.
    pub fn frames_in_flight(&self) -> usize {
        self.slots.len()
    }

    /// The raw handle, which is null while it has no images. It is valid until the next acquire.
    pub fn raw(&self) -> VkSwapchainKHR {
        self.current.as_ref().map(|current| current.raw.handle).unwrap_or_default()
    }

    /// Remembers what a result says of the surface. Returns whether it is such a result.
    fn note(&mut self, result: VkResult) -> bool {
        self.health = self.health.max(match result {
            raw::VK_SUBOPTIMAL_KHR => Health::Doubtful,
            raw::VK_ERROR_OUT_OF_DATE_KHR | raw::VK_ERROR_FULL_SCREEN_EXCLUSIVE_MODE_LOST_EXT => {
                Health::OutOfDate
            }
            raw::VK_ERROR_SURFACE_LOST_KHR => Health::Lost,
            _ => return false,
        });
        true
    }

    /// Leaves an image held, or returns why not.
    fn take_image(&mut self, deadline: Deadline) -> Result<Option<Acquired<'static>>> {
        let context = self.queue.device().context().clone();
        context.check_not_lost()?;
        if let Some(skipped) = self.refresh(deadline)? {
            return Ok(Some(skipped));
        }
        let current = self.current.as_mut().expect("`refresh` leaves a generation");
        if current.held.is_some() {
            let last = self.queue.last_submission();
            let is_free =
                last.point.number == self.handed_out_after || wait_for([&last], deadline)?;
            return Ok((!is_free).then_some(Acquired::TimedOut));
        }
        let slot = &mut self.slots[self.slot];
        if !wait_for(&slot.work, deadline)? {
            return Ok(Some(Acquired::TimedOut));
        }
        self.retired.collect(&context, slot.came_back_in == Some(self.generation))?;
        let (mut index, mut result) = (0, raw::VK_SUCCESS);
        let is_in_time = deadline.wait(|timeout| {
            let (swapchain, semaphore) = (current.raw.handle, slot.acquire.handle);
            // SAFETY: the swapchain is not retired, no image is held, the work that waited for the
            // semaphore has finished, and the timeout is finite.
            result = unsafe {
                context.table.vkAcquireNextImageKHR(
                    context.handle,
                    swapchain,
                    timeout,
                    semaphore,
                    VkFence::NULL,
                    &mut index,
                )
            };
            let has_image =
                context.check("vkAcquireNextImageKHR", result)? == raw::VK_SUBOPTIMAL_KHR;
            Ok(if has_image { raw::VK_SUCCESS } else { result })
        })?;
        if !is_in_time {
            return Ok(Some(Acquired::TimedOut));
        }
        let index = index as usize;
        current.held = Some(index);
        current.images[index].0.note_acquired(slot.acquire.clone());
        slot.came_back_in = current.was_presented[index].then_some(self.generation);
        self.note(result);
        Ok(None)
    }

    /// Leaves a generation that fits the surface, or returns why not.
    fn refresh(&mut self, deadline: Deadline) -> Result<Option<Acquired<'static>>> {
        if self.held_image().is_some_and(|image| image.0.turns() > MAX_TURNS) {
            self.health = self.health.max(Health::OutOfDate);
        }
        match (self.health, &self.current) {
            (Health::Lost, _) => return Ok(Some(Acquired::SurfaceLost)),
            (Health::Good, Some(_)) => return Ok(None),
            (Health::Doubtful, Some(current)) => {
                // SAFETY: `new` has checked that the device supports the surface.
                let now = unsafe { self.surface.capabilities(&self.queue.context().physical) }?;
                if self.info.shape(&now) == current.choice.shape {
                    self.health = Health::Good;
                    return Ok(None);
                }
            }
            _ => {}
        }
        self.rebuild(choose(&self.queue, &self.surface, &self.info)?, deadline)
    }

    /// Makes a new generation, or returns why not.
    fn rebuild(&mut self, choice: Choice, deadline: Deadline) -> Result<Option<Acquired<'static>>> {
        if choice.shape.extent.contains(&0) {
            return Ok(Some(Acquired::Minimized));
        }
        self.retired.collect(self.queue.context(), false)?;
        if self.retired.is_full() {
            if !self.wait_for_frames(deadline)? {
                return Ok(Some(Acquired::TimedOut));
            }
            self.retired.drain(&self.queue)?;
        }
        // The surface has the old raw swapchain only while something holds it.
        self.retire()?;
        self.health = Health::OutOfDate;
        self.current = Some(Generation::new(&self.queue, &self.surface, choice)?);
        (self.health, self.choice, self.is_new) = (Health::Good, choice, true);
        self.generation += 1;
        Ok(None)
    }

    fn held_image(&self) -> Option<&Image> {
        self.current.as_ref().and_then(|current| Some(&current.images[current.held?]))
    }

    /// Returns whether the queue's work, and that of every frame on any queue, finished in time.
    fn wait_for_frames(&self, deadline: Deadline) -> Result<bool> {
        let last = self.queue.last_submission();
        wait_for(self.slots.iter().flat_map(|slot| &slot.work).chain([&last]), deadline)
    }

    /// Lets go of every generation that can be waited for.
    fn finish(&mut self) -> Result<()> {
        self.retire()?;
        if self.queue.context().in_flight.lock().has_open_waits() {
            return Ok(());
        }
        self.wait_for_frames(Deadline::NEVER)?;
        self.retired.finish(&self.queue)
    }

    fn retire(&mut self) -> Result<()> {
        if let Some(current) = self.current.as_mut().filter(|current| current.held.is_some()) {
            current.settle(&self.queue)?;
            let last = current.images[current.held.take().unwrap_or_default()].0.note_abandoned();
            let context = self.queue.device().context().clone();
            self.end_frame(last.map(|point| Submission { context, point }));
        }
        self.current.take().into_iter().for_each(|old| self.retired.push(old));
        Ok(())
    }

    fn end_frame(&mut self, last_use: Option<Submission>) {
        let work = &mut self.slots[self.slot].work;
        work.clear();
        work.extend(last_use.into_iter().chain([self.queue.last_submission()]));
        self.slot = (self.slot + 1) % self.slots.len();
    }

    pub(super) fn present(&mut self) -> Result<()> {
        let current = self.current.as_mut().expect("a frame has a generation");
        let fence = self.retired.fence(self.queue.context(), current)?;
        let (result, last_use) = current.present(&self.queue, fence)?;
        self.end_frame(Some(last_use));
        if result == raw::VK_SUCCESS || self.note(result) {
            return Ok(());
        }
        // Nobody knows what became of the image and its semaphores.
        self.health = self.health.max(Health::OutOfDate);
        self.queue.context().check("vkQueuePresentKHR", result).map(drop)
    }
}

/// Returns whether all of it finished in time.
fn wait_for<'a>(
    work: impl IntoIterator<Item = &'a Submission>,
    deadline: Deadline,
) -> Result<bool> {
    work.into_iter().try_fold(true, |all, one| Ok(all && one.context.wait(one.point, deadline)?))
}

/// The queue must be able to present to the surface.
fn choose(queue: &Queue, surface: &Surface, info: &SwapchainCreateInfo) -> Result<Choice> {
    let physical = queue.device().physical_device();
    // SAFETY: `Swapchain::new` checks that the device supports the surface before it calls this.
    let (capabilities, support) = unsafe {
        let capabilities = surface.capabilities(physical)?;
        (capabilities, surface.support_with(physical, &capabilities)?)
    };
    info.choose(queue.context(), &capabilities, &support)
}

impl Drop for Swapchain {
    fn drop(&mut self) {
        if let Err(error) = self.finish() {
            log::warn!(
                "a swapchain could not be waited for, so it lasts as long as its device: {error}"
            );
        }
        self.current.take().into_iter().for_each(|old| self.retired.push(old));
        self.retired.hand_over(self.queue.context());
        self.surface.0.is_taken.store(false, Ordering::Release);
    }
}

impl fmt::Debug for Swapchain {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(
            f,
            "Swapchain({:?} of {:?}, {:?})",
            self.extent(),
            self.format(),
            self.present_mode()
        )
    }
}
