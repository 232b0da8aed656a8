//! What a registry says, before any filtering.

use super::declarator::Declarator;
use super::depends::Depends;
use super::expression::Expression;
use crate::error::Result;
use crate::source::Origin;

pub(crate) struct Registry<'s> {
    pub origin: Origin<'s>,
    /// Author tags: `KHR`, `EXT`, `NV`, ...
    pub tags: Vec<String>,
    pub types: Vec<Definition<'s, Type<'s>>>,
    pub enum_blocks: Vec<EnumBlock<'s>>,
    pub commands: Vec<Definition<'s, Command<'s>>>,
    pub interfaces: Vec<Definition<'s, Interface<'s>>>,
    pub formats: Vec<Definition<'s, Format>>,
    pub spirv_capabilities: Vec<Definition<'s, Vec<Enable>>>,
    pub spirv_extensions: Vec<Definition<'s, Vec<Enable>>>,
}

impl<'s> Registry<'s> {
    pub fn empty(origin: Origin<'s>) -> Self {
        Self {
            origin,
            tags: Vec::new(),
            types: Vec::new(),
            enum_blocks: Vec::new(),
            commands: Vec::new(),
            interfaces: Vec::new(),
            formats: Vec::new(),
            spirv_capabilities: Vec::new(),
            spirv_extensions: Vec::new(),
        }
    }
}

/// The comma-separated APIs that an element belongs to. Without a list it belongs to all.
#[derive(Debug, Clone)]
pub(crate) struct Apis(pub Option<String>);

impl Apis {
    pub fn includes(&self, api: &str) -> bool {
        self.0.as_ref().is_none_or(|list| list.split(',').any(|item| item.trim() == api))
    }
}

/// A named element. When `body` is `Ok`, the name is a C identifier or names no item of the API.
pub(crate) struct Definition<'s, T> {
    pub name: String,
    pub apis: Apis,
    pub origin: Origin<'s>,
    pub body: Result<T>,
}

impl<T> Definition<'_, T> {
    pub fn body(&self) -> Result<&T> {
        self.body.as_ref().map_err(Clone::clone)
    }
}

pub(crate) enum Type<'s> {
    Alias(String),
    /// Defined by a header outside the registry.
    External {
        header: String,
    },
    /// An include or other preprocessor machinery, which has no meaning outside C.
    Preprocessor,
    Macro {
        parameters: Option<Vec<String>>,
        body: Expression,
    },
    /// `struct Name;`
    Incomplete,
    Typedef(Declarator),
    Bitmask {
        base: String,
        bits: Option<String>,
    },
    Handle {
        dispatchable: bool,
        object_type: Option<String>,
    },
    Enum,
    Function(Signature<'s>),
    Record {
        is_union: bool,
        members: Vec<Member<'s>>,
        extends: Vec<String>,
    },
}

/// A member of a struct or union, or a parameter.
pub(crate) struct Member<'s> {
    pub apis: Apis,
    pub origin: Origin<'s>,
    pub declarator: Declarator,
    /// The one value that it may have, as for `sType`.
    pub value: Option<String>,
}

pub(crate) struct Signature<'s> {
    /// The return type, with the function's name.
    pub prototype: Declarator,
    pub parameters: Vec<Member<'s>>,
}

pub(crate) enum Command<'s> {
    Alias(String),
    Function(Signature<'s>),
}

pub(crate) struct EnumBlock<'s> {
    pub name: String,
    pub kind: BlockKind,
    pub values: Vec<Definition<'s, Enumerant>>,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum BlockKind {
    Constants,
    Enum,
    Bitmask { wide: bool },
}

pub(crate) struct Enumerant {
    pub extends: Option<String>,
    pub c_type: Option<String>,
    pub value: EnumValue,
}

pub(crate) enum EnumValue {
    Expression(Expression),
    Bit(u32),
    Offset {
        offset: u32,
        extension: Option<u32>,
        negative: bool,
    },
    Alias(String),
    /// Only mentions an enumerant that is defined elsewhere.
    Reference,
}

/// A core version, a part of one, or an extension.
pub(crate) struct Interface<'s> {
    pub kind: InterfaceKind,
    pub requires: Vec<Require<'s>>,
}

pub(crate) enum InterfaceKind {
    Core { major: u32, minor: u32 },
    Extension { number: Option<u32>, instance: bool, depends: Depends, promoted_to: Option<String> },
}

pub(crate) struct Require<'s> {
    pub apis: Apis,
    pub origin: Origin<'s>,
    pub depends: Depends,
    pub types: Vec<Definition<'s, ()>>,
    pub commands: Vec<Definition<'s, ()>>,
    pub enums: Vec<Definition<'s, Enumerant>>,
}

pub(crate) struct Format {
    pub class: String,
    pub block_size: u32,
    pub block_extent: [u32; 3],
    pub compressed: bool,
    pub chroma: bool,
    pub packed: bool,
    pub components: Vec<Component>,
}

pub(crate) struct Component {
    pub name: String,
    /// Zero in a compressed format.
    pub bits: u32,
    pub numeric: String,
}

/// One way in which a SPIR-V capability or extension may be used.
pub(crate) enum Enable {
    Version(String),
    Extension(String),
    Feature { structure: String, member: String, requires: Depends },
    Property { structure: String, member: String, value: String, requires: Depends },
}
