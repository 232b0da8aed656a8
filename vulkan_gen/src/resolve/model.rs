//! The Vulkan API of one registry: filtered, complete, and with every reference checked.

use std::collections::BTreeMap;
use std::fmt;

use super::requirement::Requirement;
pub(crate) use crate::parse::declarator::Bound;
pub(crate) use crate::parse::expression::Operator;

pub(crate) struct Api {
    pub version: Version,
    /// `VK_VERSION_1_0`, ...
    pub core_versions: Vec<String>,
    /// Author tags: `KHR`, `EXT`, `NV`, ...
    pub tags: Vec<String>,
    pub constants: BTreeMap<String, Value>,
    pub macros: BTreeMap<String, Macro>,
    pub types: BTreeMap<String, Type>,
    pub commands: BTreeMap<String, Command>,
    pub extensions: BTreeMap<String, Extension>,
    pub feature_structs: Vec<FeatureStruct>,
    pub features: Vec<Feature>,
    /// The structs that extend `VkPhysicalDeviceProperties2`, and what provides each.
    pub property_structs: BTreeMap<String, Requirement>,
    /// By the value of the format.
    pub formats: BTreeMap<i128, Format>,
    pub topologies: BTreeMap<i128, Topology>,
    pub spirv_capabilities: BTreeMap<String, Vec<Enable>>,
    pub spirv_extensions: BTreeMap<String, Vec<Enable>>,
    pub type_counts: TypeCounts,
}

/// The types that `vk.xml` itself defines, without aliases.
#[derive(Default)]
pub(crate) struct TypeCounts {
    pub structs: usize,
    pub unions: usize,
    pub enums: usize,
    pub flag_bits: usize,
    pub flags: usize,
    pub handles: usize,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Version {
    pub major: u32,
    pub minor: u32,
    pub header: u32,
}

impl Version {
    /// The first release with `VK_MAKE_API_VERSION`.
    pub const OLDEST: Self = Self { major: 1, minor: 2, header: 175 };
}

impl fmt::Display for Version {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}.{}.{}", self.major, self.minor, self.header)
    }
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Scalar {
    Void,
    Char,
    UnsignedLong,
    Size,
    Float,
    Double,
    Integer(Integer),
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) struct Integer {
    pub signed: bool,
    pub bits: u32,
}

impl Integer {
    pub const I32: Self = Self { signed: true, bits: 32 };
    pub const U32: Self = Self { signed: false, bits: 32 };
    pub const U64: Self = Self { signed: false, bits: 64 };

    /// The value that a C conversion to this type gives.
    pub fn wrap(self, value: i128) -> i128 {
        let unused = 128 - self.bits;
        if self.signed { (value << unused) >> unused } else { value & ((1 << self.bits) - 1) }
    }
}

#[derive(Debug, Clone, PartialEq)]
pub(crate) enum Value {
    Integer(i128, Integer),
    Float(f32),
    Text(String),
}

/// A function-like macro over `uint32_t`.
pub(crate) struct Macro {
    pub parameters: Vec<String>,
    pub body: Formula,
}

pub(crate) enum Formula {
    Number(u32),
    Parameter(String),
    Binary(Operator, Box<Formula>, Box<Formula>),
}

#[derive(Debug, Clone, PartialEq, Eq)]
pub(crate) struct CType {
    pub base: Base,
    /// For each level of pointer, innermost first, whether what it points to is `const`.
    pub pointers: Vec<bool>,
    /// Outermost first.
    pub bounds: Vec<Bound>,
}

#[derive(Debug, Clone, PartialEq, Eq)]
pub(crate) enum Base {
    Scalar(Scalar),
    Named(String),
}

impl CType {
    pub fn plain(base: Base) -> Self {
        Self { base, pointers: Vec::new(), bounds: Vec::new() }
    }

    /// The type's name, if it is neither a pointer, an array nor a scalar.
    pub fn plain_name(&self) -> Option<&str> {
        match &self.base {
            Base::Named(name) if self.pointers.is_empty() && self.bounds.is_empty() => Some(name),
            _ => None,
        }
    }
}

pub(crate) enum Type {
    /// The target is never an alias itself.
    Alias(String),
    Typedef(CType),
    /// Only ever used behind a pointer.
    Opaque,
    Handle {
        dispatchable: bool,
        object_type: Option<String>,
    },
    /// An enum, or a flags type. A `FlagBits` type is an alias of its flags type.
    Enumeration(Enumeration),
    Function(Signature),
    Record(Record),
}

pub(crate) struct Enumeration {
    pub is_flags: bool,
    pub integer: Integer,
    /// Names that are not aliases come first.
    pub values: Vec<Enumerant>,
}

pub(crate) struct Enumerant {
    pub name: String,
    pub value: i128,
    pub provided_by: Requirement,
}

pub(crate) struct Record {
    pub is_union: bool,
    pub fields: Vec<Field>,
    /// The value of `sType`.
    pub structure_type: Option<String>,
    pub extends: Vec<String>,
}

pub(crate) enum Field {
    Plain(Variable),
    /// Bit-fields that share one unsigned storage unit.
    Packed {
        unit: Integer,
        members: Vec<BitField>,
    },
}

pub(crate) struct Variable {
    pub name: String,
    pub c_type: CType,
}

pub(crate) struct BitField {
    pub variable: Variable,
    pub shift: u32,
    pub width: u32,
}

pub(crate) struct Signature {
    pub returns: CType,
    pub parameters: Vec<Variable>,
}

pub(crate) struct Command {
    pub level: Level,
    pub signature: Signature,
    /// Its own name first, then its aliases, each with what makes that name valid.
    pub names: Vec<(String, Requirement)>,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Level {
    Entry,
    Instance,
    Device,
}

pub(crate) struct Extension {
    pub instance: bool,
    pub requires: Requirement,
    /// The extension itself, or the core version that took it in.
    pub provided_by: Requirement,
}

pub(crate) struct FeatureStruct {
    pub name: String,
    pub provided_by: Requirement,
}

pub(crate) struct Feature {
    pub member: String,
    /// The author tags that it goes by, best first. An empty tag is the plain name.
    pub tags: Vec<String>,
    /// The indices in `feature_structs` of the structs that hold it, best first.
    pub homes: Vec<usize>,
}

#[derive(Debug, Clone, PartialEq, Eq)]
pub(crate) struct Format {
    /// Formats of one class can view each other's images.
    pub class: String,
    pub block_size: u32,
    pub block_extent: [u32; 3],
    pub compressed: bool,
    /// Subsampled or in several planes.
    pub chroma: bool,
    /// Its components share machine words.
    pub packed: bool,
    /// The bits of each component, by its letter. A compressed format has none.
    pub components: BTreeMap<Channel, u32>,
    /// Of its first component other than alpha.
    pub numeric: Numeric,
}

impl Format {
    /// Zero if it lacks the component.
    pub fn bits(&self, channel: Channel) -> u32 {
        self.components.get(&channel).copied().unwrap_or(0)
    }
}

/// A component of a format, in the order in which a shader sees them.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Channel {
    Red,
    Green,
    Blue,
    Alpha,
    Depth,
    Stencil,
}

/// What a shader takes the components of a format for. The library has the same variants.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Numeric {
    Float,
    Signed,
    Unsigned,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) struct Topology {
    pub list: bool,
    pub adjacency: bool,
}

/// One way in which a SPIR-V capability or extension may be used.
pub(crate) enum Enable {
    Version(String),
    Extension(String),
    /// An index in `features`.
    Feature {
        index: usize,
        requires: Requirement,
    },
    /// A 32-bit member of a properties struct has the bits of `value`.
    Property {
        structure: String,
        member: String,
        value: u32,
        requires: Requirement,
    },
}

/// The author tag that `name` ends with.
pub(crate) fn tag_of<'t>(tags: &'t [String], name: &str) -> Option<&'t str> {
    let matching = tags.iter().filter(|tag| name.ends_with(tag.as_str()));
    matching.max_by_key(|tag| tag.len()).map(String::as_str)
}

/// The type that `name` stands for.
pub(crate) fn unaliased<'t>(types: &'t BTreeMap<String, Type>, name: &'t str) -> &'t str {
    match types.get(name) {
        Some(Type::Alias(target)) => target,
        _ => name,
    }
}
