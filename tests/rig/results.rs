//! Drivers on which nothing executes, and how a test says what it could not check.
//!
//! `scripts/with-driver` runs the drivers of real GPUs on a faked kernel, and sets
//! `VULKANE_NOTHING_EXECUTES`. There a test makes all its calls, and only does not compare what the
//! GPU would have written. Every other assertion holds as on any driver.

#![allow(unused_macros, reason = "each test binary uses a part of the rig")]

use std::collections::BTreeSet;
use std::io::Write;
use std::sync::Mutex;

/// Prints past the test harness, which hides the output of a test that passes.
pub fn say(text: &str) {
    // One write keeps the line whole among those of other threads.
    std::io::stderr().write_all(format!("NOT CHECKED: {text}\n").as_bytes()).unwrap();
}

/// Says it under the name of the running test, once for each test.
pub fn say_of_this_test(text: &str) {
    static SAID: Mutex<BTreeSet<String>> = Mutex::new(BTreeSet::new());
    let line = format!("{}: {text}", std::thread::current().name().unwrap_or("a test's thread"));
    if SAID.lock().unwrap().insert(line.clone()) {
        say(&line);
    }
}

/// Whether submitted commands have no effect. A test that leaves something out uses [`can_execute`].
pub fn nothing_executes() -> bool {
    std::env::var_os("VULKANE_NOTHING_EXECUTES").is_some()
}

/// Whether a step that needs a GPU or its kernel driver can be taken. If not, the test says so.
pub fn can_execute(step: &str) -> bool {
    if nothing_executes() {
        say_of_this_test(&format!("{step}, since nothing executes on this driver"));
    }
    !nothing_executes()
}

/// `assert!` for a condition on what the GPU has written. It is evaluated on every driver.
macro_rules! assert_computed {
    ($condition:expr $(, $($message:tt)+)?) => {{
        let holds: bool = $condition;
        if $crate::rig::can_execute("the GPU's results") {
            assert!(holds $(, $($message)+)?);
        }
    }};
}

/// `assert_eq!` for what the GPU has written. Both sides are evaluated on every driver.
macro_rules! assert_computed_eq {
    ($left:expr, $right:expr $(, $($message:tt)*)?) => {
        match (&$left, &$right) {
            (left, right) => {
                if $crate::rig::can_execute("the GPU's results") {
                    assert_eq!(*left, *right $(, $($message)*)?);
                }
            }
        }
    };
}
pub(crate) use {assert_computed, assert_computed_eq};
