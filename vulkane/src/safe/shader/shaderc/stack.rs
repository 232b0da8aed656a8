//! glslang recurses once for each level of a syntax tree, and for each branch of a function, so a sum of
//! three thousand terms would overflow the stack of an ordinary thread.

use std::panic::resume_unwind;
use std::thread;

use crate::safe::Result;
use crate::safe::shader::text::Text;

/// For what macros and includes add to the source. Only the pages that are touched cost memory.
const SPARE: usize = if cfg!(target_pointer_width = "64") { 256 << 20 } else { 64 << 20 };
/// For the compiler's own tables, and for callbacks.
const FIXED: usize = 8 << 20;

/// No less than the stack that glslang takes for a text that has no macros. A level was seen to take 917
/// bytes at most, and 2,150 for a bracket of HLSL.
fn needed_for(text: &str) -> usize {
    let (mut marks, mut open, mut deepest) = (0_usize, 0_usize, 0);
    for mark in text.bytes().filter(|&byte| byte.is_ascii_punctuation() && byte != b'_') {
        match mark {
            b'(' | b'[' | b'{' => open += 1,
            b')' | b']' | b'}' => open = open.saturating_sub(1),
            _ => {}
        }
        (marks, deepest) = (marks + 1, deepest.max(open));
    }
    marks.saturating_add(deepest.saturating_mul(3)).saturating_mul(1280)
}

/// The stack that some work runs on.
pub(super) struct Stack<'a> {
    text: &'a Text,
    size: usize,
}

impl<'a> Stack<'a> {
    /// Runs the work on a thread of its own.
    pub fn run<T: Send>(text: &'a Text, work: impl FnOnce(Self) -> Result<T> + Send) -> Result<T> {
        let size = needed_for(&text.text).saturating_add(SPARE);
        let builder = thread::Builder::new().name("shaderc".into());
        let builder = builder.stack_size(size.saturating_add(FIXED));
        thread::scope(|scope| match builder.spawn_scoped(scope, || work(Self { text, size })) {
            Ok(thread) => thread.join().unwrap_or_else(|panic| resume_unwind(panic)),
            Err(error) => {
                let problem = format!("no thread with a stack of {size} bytes can start: {error}");
                Err(text.refuse(&problem, None))
            }
        })
    }

    /// The source fits, as the preprocessor has expanded it.
    pub fn check(&self, expanded: &str) -> Result<()> {
        if needed_for(expanded) <= self.size {
            return Ok(());
        }
        let problem = format!(
            "macros and includes expand the source to {} bytes, which may overflow the compiler's \
             stack: split it, or pass the expanded text",
            expanded.len()
        );
        Err(self.text.refuse(&problem, None))
    }
}
