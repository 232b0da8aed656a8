//! Shaders by name.

use std::env;

use vulkane::safe::*;

use crate::rig::{Gpu, refused, this_program};
use crate::support::{copier, folder};

const EMBEDDED: &[ShaderSource] = &[
    ShaderSource { name: "doubler", spv: b"embedded doubler" },
    ShaderSource { name: "reduce", spv: b"embedded reduce" },
];

fn embedded() -> ShaderRegistry {
    ShaderRegistry::new().with_embedded(EMBEDDED)
}

fn text(registry: &ShaderRegistry, name: &str) -> String {
    String::from_utf8(registry.load(name).unwrap().into_owned()).unwrap()
}

#[test]
fn a_file_goes_before_the_embedded_shader() {
    let first = folder("first", &[("doubler.spv", b"first"), ("post/v1.2.spv", b"nested")]);
    let second = folder("second", &[("doubler.spv", b"second"), ("new.spv", b"new")]);
    let registry = embedded()
        .with_override_dir(first.join("absent"))
        .with_override_dir(first.join("doubler.spv"))
        .with_override_dir(&first)
        .with_override_dir(second);
    let found = ["doubler", "reduce", "new", "post/v1.2"].map(|name| text(&registry, name));
    assert_eq!(found, ["first", "embedded reduce", "new", "nested"]);
    std::fs::write(first.join("doubler.spv"), "changed").unwrap();
    assert_eq!(text(&registry, "doubler"), "changed");
}

/// It runs again in a process of its own, since no test may change the environment of the others.
#[test]
fn the_variable_names_the_folder() {
    const VARIABLE: &str = "VULKANE_TEST_SHADER_OVERRIDE";
    let found = text(&embedded().with_env_override(VARIABLE), "doubler");
    if env::var_os(VARIABLE).is_some() {
        return println!("found <{found}>");
    }
    assert_eq!(found, "embedded doubler");
    let folder = folder("variable", &[("doubler.spv", b"from disk")]);
    for (value, expected) in
        [(folder.as_os_str(), "<from disk>"), ("".as_ref(), "<embedded doubler>")]
    {
        let mut child = this_program();
        child.args(["the_variable_names_the_folder", "--nocapture"]);
        let output = child.env(VARIABLE, value).current_dir(&folder).output().unwrap();
        assert!(String::from_utf8_lossy(&output.stdout).contains(expected), "{output:?}");
    }
}

#[test]
fn a_later_table_replaces_a_shader() {
    let registry = embedded().with_embedded(&[ShaderSource { name: "doubler", spv: b"later" }]);
    assert_eq!(text(&registry, "doubler"), "later");
    assert_eq!(registry.names().collect::<Vec<_>>(), ["reduce", "doubler"]);
}

#[test]
fn a_name_never_leads_out_of_the_folder() {
    let root = folder("escape", &[("outside.spv", b"outside"), ("inside/other.spv", b"")]);
    let registry = embedded().with_override_dir(root.join("inside"));
    for name in ["../outside", root.join("outside").to_str().unwrap(), "", "a\0b"] {
        let error = registry.load(name).unwrap_err();
        assert!(
            matches!(&error, ShaderLoadError::NotFound { tried, .. } if tried.is_empty()),
            "{error}"
        );
    }
}

#[test]
fn an_error_tells_where_the_shader_was_looked_for() {
    let root = folder("errors", &[("doubler.spv", b"#version 450"), ("reduce.spv/file", b"")]);
    let registry = embedded().with_override_dir(root);
    let missing = registry.load("dubler").unwrap_err().to_string();
    assert!(
        missing.contains("dubler.spv") && missing.contains("\"doubler\", \"reduce\""),
        "{missing}"
    );
    assert!(matches!(registry.load("reduce"), Err(ShaderLoadError::Io { .. })));
    let broken = registry.load_words("doubler").unwrap_err();
    assert!(matches!(broken, ShaderLoadError::Malformed { path: Some(_), .. }));
    assert!(broken.to_string().contains("doubler.spv"), "{broken}");
}

#[test]
fn a_module_has_the_name_of_its_shader() {
    let gpu = Gpu::new();
    let spv = bytemuck::cast_slice(copier().leak());
    let registry = embedded().with_embedded(&[ShaderSource { name: "copier", spv }]);
    assert_eq!(registry.load_words("copier").unwrap(), copier());
    assert!(
        format!("{:?}", registry.load_module(&gpu.device, "copier").unwrap()).contains("copier")
    );
    for name in ["doubler", "absent"] {
        let error = refused(registry.load_module(&gpu.device, name), name);
        assert!(matches!(error, Error::ShaderLoad(_)));
    }
}
