//! Finds a name of the registry that would mean two things in the generated Rust.

use std::collections::HashSet;

use super::names::{rust_name, storage_name};
use crate::resolve::model::{Api, Field, Record, Signature, Type};

/// What the generated code takes from Rust and from the hand-written part of `vulkane::raw`, what
/// that part exports beside it, and what a glob import of it must not hide.
const TAKEN: &str = "\
    bool char f32 f64 i8 i16 i32 i64 i128 isize str u8 u16 u32 u64 u128 usize \
    alloc core std fmt c_char c_ulong c_void CStr Debug Formatter \
    AsMut AsRef Box Clone Copy Default Drop Eq Err Fn FnMut FnOnce From Hash Into IntoIterator \
    Iterator None Ok Option Ord PartialEq PartialOrd Result Send Sized Some String Sync ToOwned \
    ToString TryFrom TryInto Vec \
    chain dispatch enabled enumerate generated handle loader newtype record tables text_of \
    debug_record debug_tagged PROPERTY_STRUCTS FormatClass Numeric TopologyRow TOPOLOGIES \
    Chain CommandRow DeviceDispatch Enabled Entry EntryDispatch Extends ExtensionRow FeatureRow \
    FeatureStructRow FormatRow Handle InstanceDispatch LoadError Named SpirvEnable SpirvRow Tagged \
    Text DEVICE_COMMANDS DEVICE_SLOTS ENTRY_COMMANDS ENTRY_SLOTS EXTENSIONS FEATURES FEATURE_COUNT \
    FEATURE_STRUCTS FORMATS INSTANCE_COMMANDS INSTANCE_SLOTS SPIRV_CAPABILITIES SPIRV_EXTENSIONS";

/// The hand-written methods of the dispatch tables.
const TAKEN_BY_TABLES: [&str; 5] = ["address", "clone", "fmt", "is_available", "load"];

#[derive(Debug)]
pub(crate) struct Clash {
    pub name: String,
    /// Completes a sentence that starts with the name.
    pub reason: &'static str,
}

type Checked = Result<(), Clash>;

fn refuse_if(clashes: bool, name: &str, reason: &'static str) -> Checked {
    if clashes { Err(Clash { name: name.to_owned(), reason }) } else { Ok(()) }
}

#[derive(Default)]
struct Scope(HashSet<String>);

impl Scope {
    fn declare(&mut self, name: &str) -> Checked {
        refuse_if(!self.0.insert(rust_name(name).into_owned()), name, "stands for two things")
    }
}

pub(crate) fn check_names(api: &Api) -> Checked {
    // Enums, flags and handles are tuple structs, whose names are values too.
    let mut values: Vec<&str> = Vec::new();
    let mut others: Vec<&str> = Vec::new();
    values.extend(api.constants.keys().chain(api.macros.keys()).map(String::as_str));
    for (name, of) in &api.types {
        match of {
            Type::Enumeration(enumeration) => {
                values.push(name);
                values.extend(enumeration.values.iter().map(|value| value.name.as_str()));
            }
            Type::Handle { .. } => values.push(name),
            _ => others.push(name),
        }
    }

    let taken: HashSet<&str> = TAKEN.split_ascii_whitespace().collect();
    let mut module = Scope::default();
    for name in values.iter().chain(&others) {
        refuse_if(taken.contains(name), name, "is taken by Rust or by Vulkane")?;
        module.declare(name)?;
    }
    // A value would turn each variable of its name into a pattern.
    for name in &values {
        let is_capital = name.starts_with(|first: char| first.is_ascii_uppercase());
        refuse_if(!is_capital, name, "must start with a capital letter")?;
    }
    let values: HashSet<&str> = values.into_iter().collect();

    for command in api.commands.values() {
        for (name, _) in &command.names {
            refuse_if(TAKEN_BY_TABLES.contains(&name.as_str()), name, "is taken by Vulkane")?;
            module.declare(&format!("PFN_{}", rust_name(name)))?;
        }
        parameters(parameters_of(&command.signature), &values)?;
    }
    for of in api.macros.values() {
        parameters(of.parameters.iter().map(String::as_str), &values)?;
    }
    api.types.values().try_for_each(|of| match of {
        Type::Record(record) => members(record),
        Type::Function(signature) => parameters(parameters_of(signature), &values),
        _ => Ok(()),
    })
}

fn parameters_of(signature: &Signature) -> impl Iterator<Item = &str> {
    signature.parameters.iter().map(|parameter| parameter.name.as_str())
}

fn parameters<'n>(mut names: impl Iterator<Item = &'n str>, values: &HashSet<&str>) -> Checked {
    let mut scope = Scope::default();
    names.try_for_each(|name| {
        let is_value = values.contains(name)
            || name.starts_with(char::is_uppercase) && TAKEN.split(' ').any(|taken| taken == name);
        refuse_if(is_value, name, "stands for a parameter and for a value")?;
        scope.declare(name)
    })
}

fn members(of: &Record) -> Checked {
    let mut scope = Scope::default();
    for (position, field) in of.fields.iter().enumerate() {
        match field {
            Field::Plain(variable) => scope.declare(&variable.name)?,
            Field::Packed { members, .. } => {
                scope.declare(&storage_name(position))?;
                for name in members.iter().map(|member| &member.variable.name) {
                    refuse_if(name == "default", name, "is taken by Rust")?;
                    scope.declare(name)?;
                    scope.declare(&format!("set_{name}"))?;
                }
            }
        }
    }
    Ok(())
}

#[cfg(test)]
mod tests {
    use super::TAKEN;

    #[test]
    fn every_type_that_the_hand_written_module_imports_or_exports_is_taken() {
        let module = include_str!("../../../vulkane/src/raw/mod.rs");
        let code: Vec<&str> = module.lines().filter(|line| !line.starts_with("//")).collect();
        let code = code.join(" ");
        let imports = code.split(" use ").skip(1).filter_map(|rest| rest.split(';').next());
        let words = imports.flat_map(|path| path.split([':', '{', '}', ',', ' ']));
        let types: Vec<&str> = words.filter(|word| word.starts_with(char::is_uppercase)).collect();
        assert!(types.contains(&"Chain") && types.contains(&"Formatter"), "{types:?}");
        for name in types {
            assert!(TAKEN.split(' ').any(|taken| taken == name), "{name} is missing");
        }
    }
}
