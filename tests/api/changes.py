"""Changes to an API: those that can break a program, and those that cannot."""

from __future__ import annotations

from dataclasses import dataclass


@dataclass(frozen=True)
class Change:
    before: str
    old: str
    new: str
    """It takes the place of each `old` in `before`."""

    def after(self) -> str:
        if self.old not in self.before:
            raise SystemExit(f"error: this changes nothing: {self}")
        return self.before.replace(self.old, self.new)


def rewritten(before: str, after: str) -> Change:
    return Change(before, before, after)


def method(signature: str, old: str, new: str) -> Change:
    return Change(f"{PASS} impl<'a, T> Pass<'a, T> {{ pub {signature} {{ loop {{}} }} }}", old, new)


def holding(field: str) -> Change:
    return Change("pub struct Buffer { size: u64 }", "u64", f"u64, more: {field}")


PASS = "pub struct Pass<'a, T>(&'a u8, T);"
SIZE = "pub fn size(&self) -> u64 { 0 }"
BUFFER = f"#[derive(Clone)] pub struct Buffer(u64); impl Buffer {{ {SIZE} }}"
INFO = "pub struct Info { pub size: u64 }"
OPEN_INFO = "pub struct Info { pub size: u64, #[doc(hidden)] pub _more: () }"
TRAIT = "pub trait Waitable { fn wait(&self); fn poll(&self) {} }"
RESULT = "pub struct Error; pub type Result<T, E = Error> = std::result::Result<T, E>;"

BREAKS = [
    # Something is gone.
    Change(BUFFER, SIZE, ""),
    Change(BUFFER, "pub fn", "pub(crate) fn"),
    Change(BUFFER, "pub fn", "#[doc(hidden)] pub fn"),
    Change(BUFFER, "Buffer", "Renamed"),
    Change(BUFFER, "#[derive(Clone)]", ""),
    Change(f"{BUFFER} pub use Buffer as Other;", "pub use", "use"),
    Change("pub use std::fmt::Error;", "fmt", "io"),
    Change("pub struct A; impl From<A> for u64 { fn from(_: A) -> Self { 0 } }", "u64", "u32"),
    Change("pub trait Field {} impl Field for [f32; 2] {}", "; 2", "; 3"),
    # Each auto trait is lost alone.
    holding("std::sync::MutexGuard<'static, u8>"),
    holding("std::panic::AssertUnwindSafe<std::sync::mpsc::Receiver<u8>>"),
    holding("std::marker::PhantomPinned"),
    holding("&'static mut u8"),
    holding("Box<dyn Send + Sync + std::panic::UnwindSafe>"),
    Change("pub struct Mapped<T>(Box<T>);", "Box", "std::sync::Arc"),
    # A signature changes.
    Change(BUFFER, "-> u64", "-> u32"),
    Change(BUFFER, "&self", "&mut self"),
    Change(BUFFER, "&self", "self"),
    Change(BUFFER, "&self", "this: &Self"),
    Change(BUFFER, "&self", "&self, of: u8"),
    Change(BUFFER, "pub fn", "pub unsafe fn"),
    method("const fn f()", "const ", ""),
    method("fn f(a: u32, b: u64)", "a: u32, b: u64", "b: u64, a: u32"),
    method("fn f<A, B>(a: A, b: B)", "<A, B>", "<B, A>"),
    method("fn f() -> impl Iterator<Item = u8> + Send where T: Sized", " + Send", ""),
    Change("pub fn f(_: std::fmt::Error) {}", "fmt", "io"),
    Change("pub const SIZE: u64 = 0;", "u64", "u32"),
    Change(f"{RESULT} pub fn f() -> Result<u8> {{ loop {{}} }}", "Result<u8>", "Result<u8, u8>"),
    Change("pub struct A; impl std::ops::Neg for A { type Output = u8; fn neg(self) -> u8 { 0 } }", "u8", "i8"),
    # A lifetime changes.
    method("fn f(&self) -> &'a u8", "-> &'a", "-> &"),
    method("fn f(&self, name: &str)", "&str", "&'a str"),
    method("fn f(&self, name: &str)", "&str", "&'static str"),
    method("fn f(&mut self)", "&mut", "&'a mut"),
    method("fn f<'b>(&self, name: &'b str) -> &'b str", "-> &'b", "-> &"),
    method("fn f<'b>(name: &'b str)", "<'b>", "<'b: 'a>"),
    method("fn f(then: impl Fn(&'a u8))", "Fn(&'a u8)", "Fn(&u8)"),
    method("fn f(then: Box<dyn Fn() + 'a>)", " + 'a", ""),
    Change("pub struct Pair<'a, 'b> { pub x: &'a u8, pub y: &'b u8 }", "<'a, 'b>", "<'b, 'a>"),
    # A bound changes, on the function or on its block.
    method("fn f<A>(a: A)", "<A>", "<A: Send>"),
    method("fn f<A: ?Sized>(a: &A)", ": ?Sized", ""),
    method("fn f(then: impl FnOnce())", "FnOnce()", "FnOnce() + 'static"),
    method("fn f(then: impl FnOnce())", "FnOnce", "FnMut"),
    method("fn f()", "f()", "f() where T: Copy"),
    Change(
        f"{PASS} impl<T> Pass<'_, T> {{ pub fn a() {{}} pub fn b() {{}} }} impl<T: Copy> Pass<'_, T> {{ pub fn c() {{}} }}",
        "pub fn b() {} } impl<T: Copy> Pass<'_, T> {",
        "} impl<T: Copy> Pass<'_, T> { pub fn b() {}",
    ),
    # An addition that a literal, a `match` or an `impl` does not survive.
    Change(INFO, "u64", "u64, pub more: u8"),
    Change(INFO, "u64", "u64, more: u8"),
    Change(OPEN_INFO, "u64", "u64, more: u8"),
    Change(INFO, "pub struct", "#[non_exhaustive] pub struct"),
    Change(INFO, "}", "} impl Drop for Info { fn drop(&mut self) {} }"),
    Change("#[repr(C)] pub struct A { pub x: u8, pub y: u8 }", "x: u8, pub y", "y: u8, pub x"),
    Change("pub enum Kind { A }", "A", "A, B"),
    Change("#[non_exhaustive] pub enum Kind { A { x: u8 } }", "x: u8", "x: u8, y: u8"),
    Change(TRAIT, "fn wait(&self);", "fn wait(&self); fn more(&self);"),
    Change(TRAIT, "poll(&self) {}", "poll(&self);"),
    Change(TRAIT, "fn wait(&self);", "fn wait(&self); fn more<T>(&self) {}"),
    Change(TRAIT, "Waitable", "Waitable: Send"),
    Change(TRAIT, "pub trait", "pub unsafe trait"),
]

HARMLESS = [
    # Code moves to other files and blocks, or comes from a macro.
    rewritten(BUFFER, f"mod inner {{ {BUFFER} }} pub use inner::Buffer;"),
    rewritten(f"mod a {{ {BUFFER} }} pub use a::Buffer;", f"mod b {{ {BUFFER} }} pub use b::*;"),
    Change(BUFFER, f"impl Buffer {{ {SIZE} }}", f"mod far {{ impl super::Buffer {{ {SIZE} }} }}"),
    Change(BUFFER, SIZE, f"}} macro_rules! sized {{ () => {{ {SIZE} }} }} impl Buffer {{ sized!();"),
    rewritten(
        "mod a { pub struct A; } pub use a::A; pub fn f(_: a::A) {}",
        "mod b { pub struct B; } pub use b::B as A; pub fn f(_: A) {}",
    ),
    rewritten(
        f"{PASS} impl<T: Copy> Pass<'_, T> {{ pub fn f(&self) {{}} }}",
        f"{PASS} impl<'pass, V> Pass<'pass, V> {{ pub fn f(&self) where V: Copy {{}} }}",
    ),
    rewritten(
        "pub struct Two<A, B>(A, B); impl<A, B> Two<A, B> { pub fn f(_: A) {} }",
        "pub struct Two<A, B>(A, B); impl<B, A> Two<A, B> { pub fn f(_: A) {} }",
    ),
    # The same thing is spelled in another way.
    method("fn f(size: u64)", "size", "bytes"),
    method("fn f() -> Self", "Self", "Pass<'a, T>"),
    method("fn f(&self) -> &u8", "f(&self) -> &u8", "f<'s>(&'s self) -> &'s u8"),
    method("fn f(self, x: &u8) -> &u8", "f(self, x: &u8) -> &u8", "f<'x>(self, x: &'x u8) -> &'x u8"),
    method("fn f(x: Pass<'_, u8>)", "Pass<'_, u8>", "Pass<u8>"),
    method("fn f<A: Copy + Send>(a: A)", "<A: Copy + Send>(a: A)", "<B>(a: B) where B: Send + Copy"),
    method("fn f(then: impl Fn(&u8) -> &u8)", "Fn(&u8) -> &u8", "for<'x> Fn(&'x u8) -> &'x u8"),
    method("fn f()", "f()", "f() -> ()"),
    Change("pub fn f(_: std::time::Duration) {}", "std::", "::core::"),
    Change(f"{RESULT} pub fn f() -> Result<u8> {{ loop {{}} }}", "Result<u8>", "std::result::Result<u8, Error>"),
    Change("pub const NAME: &str = \"\";", "&str", "&'static str"),
    # What is private changes.
    Change(BUFFER, "Buffer(u64);", "Buffer { shared: std::sync::Arc<u64> }"),
    Change(BUFFER, "(u64);", "(*const u8); unsafe impl Send for Buffer {} unsafe impl Sync for Buffer {}"),
    Change(f"{BUFFER} impl Drop for Buffer {{ fn drop(&mut self) {{}} }}", "impl Drop for", "impl"),
    rewritten(
        "#[derive(PartialEq)] pub struct Id(u64);",
        "pub struct Id(u64); impl PartialEq for Id { fn eq(&self, _: &Id) -> bool { true } }",
    ),
    # The API grows.
    Change(BUFFER, SIZE, f"{SIZE} pub fn more() {{}}"),
    Change(BUFFER, "(Clone)", "(Clone, Debug)"),
    Change(BUFFER, "pub fn", "pub const fn"),
    Change(f"{BUFFER} pub fn f(_: Buffer) {{}}", "pub fn f", "pub use Buffer as B; pub fn f"),
    method("unsafe fn f()", "unsafe ", ""),
    Change("pub struct Local(*const u8);", "*const u8", "u8"),
    Change(OPEN_INFO, "u64", "u64, pub more: u8"),
    Change(f"#[non_exhaustive] {INFO}", "u64", "u64, pub more: u8"),
    Change("#[non_exhaustive] pub enum Kind { B }", "B", "A, B"),
    Change(TRAIT, "fn wait(&self);", "fn wait(&self); fn more(&self) {}"),
    Change("mod a { pub trait Sealed {} } pub trait Kind: a::Sealed { }", "{ }", "{ fn f(&self); }"),
]
