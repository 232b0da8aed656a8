//! The semaphores that go with an image of a swapchain.

use std::ptr;
use std::sync::Arc;

use smallvec::SmallVec;

use super::{Backing, Image, ImageCreateInfo, ImageInner};
use crate::raw::{VkImage, VkSemaphore, VkSemaphoreCreateInfo};
use crate::safe::context::{Context, Owned, Point};
use crate::safe::{ImageLayout, Result};

type Shared = Arc<Owned<VkSemaphore>>;

#[derive(Debug, Clone, Default)]
pub(crate) struct Presentable {
    is_acquired: bool,
    /// What the first submission since it was acquired waits for, until there is one.
    acquire: Option<Shared>,
    /// A signal of one comes after the image was acquired again, so its last wait has ended.
    signals: SmallVec<[Shared; 2]>,
    /// How many of them submissions have signalled since it was acquired.
    signalled: usize,
    /// The last of those submissions. Each runs after the one before.
    pub last: Option<Point>,
}

impl Presentable {
    /// Notes that a submission uses it. Returns what that must wait for, and what it must signal.
    pub fn take_turn(
        &mut self,
        image: &Owned<VkImage>,
        point: Point,
    ) -> Result<(Option<Shared>, Option<VkSemaphore>)> {
        ensure!(
            self.is_acquired,
            "",
            "{image} is of a swapchain, and is not that of the current frame"
        );
        if self.last.replace(point) == Some(point) {
            return Ok((None, None));
        }
        if self.signalled == self.signals.len() {
            self.signals.push(Owned::semaphore(&image.context)?.into());
        }
        self.signalled += 1;
        Ok((self.acquire.take(), Some(self.signals[self.signalled - 1].handle)))
    }
}

impl Owned<VkSemaphore> {
    /// A binary semaphore whose state its owner keeps.
    pub(crate) fn semaphore(context: &Arc<Context>) -> Result<Self> {
        // SAFETY: the default description is valid.
        unsafe {
            Self::create(context, "vkCreateSemaphore", |table, device, semaphore| {
                table.vkCreateSemaphore(
                    device,
                    &VkSemaphoreCreateInfo::default(),
                    ptr::null(),
                    semaphore,
                )
            })
        }
    }
}

impl ImageInner {
    /// # Safety
    ///
    /// `handle` is an image of a swapchain of the device, is as `info` describes it, and is valid
    /// for as long as `swapchain` lives.
    pub(crate) unsafe fn presentable(
        context: &Arc<Context>,
        handle: VkImage,
        info: ImageCreateInfo,
        swapchain: Arc<dyn Send + Sync>,
    ) -> Result<Image> {
        let format = info.check(context)?;
        // SAFETY: the caller vouches for the handle, and the backing keeps the swapchain alive.
        let owned = unsafe { Owned::borrowed(context, handle) };
        Ok(Image(Arc::new(Self::assemble(
            owned,
            info,
            format,
            Backing::foreign(swapchain),
            Some(Presentable::default()),
        ))))
    }

    /// Under the lock of what is in flight, so that no submission is half checked.
    fn with_presentable<T>(&self, body: impl FnOnce(&mut Presentable) -> T) -> T {
        let _no_submission = self.owned.context.in_flight.lock();
        body(&mut self.presentable.as_ref().expect("it is of a swapchain").lock())
    }

    pub(crate) fn note_acquired(&self, semaphore: Shared) {
        self.with_presentable(|it| {
            (it.is_acquired, it.acquire, it.signalled, it.last) = (true, Some(semaphore), 0, None)
        });
    }

    /// It will never be presented. Returns the last submission that used it.
    pub(crate) fn note_abandoned(&self) -> Option<Point> {
        self.with_presentable(|it| {
            it.is_acquired = false;
            it.last
        })
    }

    /// How many submissions have used it since it was acquired.
    pub(crate) fn turns(&self) -> usize {
        self.with_presentable(|it| it.signalled)
    }

    /// If it is ready to be presented, takes it away from submissions. Returns the semaphores to
    /// wait for, and the last submission. `InFlight` must be locked.
    pub(crate) fn start_presenting(&self) -> Option<(SmallVec<[VkSemaphore; 4]>, Point)> {
        let is_ready = self.layouts(&self.all())[0].1 == ImageLayout::PRESENT_SRC_KHR;
        let mut it = self.presentable.as_ref().filter(|_| is_ready)?.lock();
        let last = it.last?;
        it.is_acquired = false;
        Some((it.signals[..it.signalled].iter().map(|one| one.handle).collect(), last))
    }

    pub(crate) fn cancel_presenting(&self) {
        self.with_presentable(|it| it.is_acquired = true);
    }
}
