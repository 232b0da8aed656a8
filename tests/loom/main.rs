//! Every interleaving of the threads that mark objects without a lock, and those that drop them.
//!
//! The library's own source is compiled here a second time, with loom's atomics and mutex.

#[allow(dead_code, reason = "only `keep_alive` uses it here")]
#[path = "../../vulkane/src/safe/track/index.rs"]
mod index;
#[allow(dead_code, reason = "`Kept` has no threads to explore")]
#[path = "../../vulkane/src/safe/track/keep_alive.rs"]
mod keep_alive;

mod sync {
    pub use loom::sync::atomic::AtomicU64;

    #[derive(Default)]
    pub struct Mutex<T>(loom::sync::Mutex<T>);

    impl<T> Mutex<T> {
        pub fn lock(&self) -> loom::sync::MutexGuard<'_, T> {
            self.0.lock().unwrap()
        }
    }
}

use std::sync::{Arc, Weak};

use keep_alive::{Holds, KeepAlive, Tracked, TrackedHandle};
use loom::thread;

struct Object {
    holds: Arc<Holds>,
    index: u32,
}

impl Tracked for Object {
    fn holds(&self) -> &Holds {
        &self.holds
    }

    fn index(&self) -> u32 {
        self.index
    }
}

fn object(holds: &Arc<Holds>, index: u32) -> (TrackedHandle<Object>, Weak<Object>) {
    let object = Arc::new(Object { holds: holds.clone(), index });
    let watcher = Arc::downgrade(&object);
    (TrackedHandle::new(object), watcher)
}

fn opened(holds: &Holds) -> KeepAlive {
    let mut keep_alive = KeepAlive::default();
    keep_alive.open(holds);
    keep_alive
}

#[test]
fn a_handle_is_dropped_while_its_recording_marks_more_and_ends() {
    loom::model(|| {
        let holds = Arc::new(Holds::default());
        let ((first, watcher), (near, _), (far, _)) =
            (object(&holds, 1), object(&holds, 2), object(&holds, 130));
        let mut recording = opened(&holds);
        recording.mark(&holds, &first);
        let dropper = thread::spawn(move || drop(first));
        recording.mark(&holds, &near);
        // The marks move to a larger array.
        recording.mark(&holds, &far);
        recording.close(&holds);
        dropper.join().unwrap();
        assert_eq!(watcher.strong_count(), 1);
        recording.release(&holds);
        assert_eq!(watcher.strong_count(), 0);
    });
}

#[test]
fn an_object_lives_until_the_last_of_its_recordings_is_released() {
    loom::model(|| {
        let holds = Arc::new(Holds::default());
        let (handle, watcher) = object(&holds, 7);
        let threads = [(); 2].map(|()| {
            let (holds, watcher) = (holds.clone(), watcher.clone());
            let mut recording = opened(&holds);
            recording.mark(&holds, &handle);
            thread::spawn(move || {
                recording.close(&holds);
                assert!(watcher.strong_count() > 0);
                recording.release(&holds);
            })
        });
        drop(handle);
        threads.into_iter().for_each(|thread| thread.join().unwrap());
        assert_eq!(watcher.strong_count(), 0);
    });
}

#[test]
fn two_handles_of_one_object_are_marked_and_dropped_on_two_threads() {
    loom::model(|| {
        let holds = Arc::new(Holds::default());
        let (handle, watcher) = object(&holds, 7);
        let (other, its_holds) = (TrackedHandle::new(Arc::clone(&handle)), holds.clone());
        let marker = thread::spawn(move || {
            let mut recording = opened(&its_holds);
            recording.mark(&its_holds, &other);
            recording
        });
        drop(handle);
        let mut recording = marker.join().unwrap();
        assert_eq!(watcher.strong_count(), 1);
        recording.release(&holds);
        assert_eq!(watcher.strong_count(), 0);
    });
}

#[test]
fn an_object_that_another_thread_has_marked_is_not_given_out_for_writing() {
    loom::model(|| {
        let holds = Arc::new(Holds::default());
        let (mut handle, _) = object(&holds, 7);
        let (other, its_holds) = (TrackedHandle::new(Arc::clone(&handle)), holds.clone());
        let marker = thread::spawn(move || {
            let mut recording = opened(&its_holds);
            recording.mark(&its_holds, &other);
            recording
        });
        assert!(handle.get_mut().is_none());
        let mut recording = marker.join().unwrap();
        assert!(handle.get_mut().is_none());
        recording.release(&holds);
        assert!(handle.get_mut().is_some());
    });
}
