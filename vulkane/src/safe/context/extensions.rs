//! Enabling an extension together with all that it depends on.

use std::collections::BTreeSet;
use std::ffi::{CString, c_char};

use crate::raw::enabled::{alternatives, describe, version_named};
use crate::raw::tables::ExtensionRow;
use crate::raw::{self, Enabled, VkExtensionProperties, VkResult};
use crate::safe::{Error, Result, check, sort};

/// Extensions whose dependencies some supported registries understate, and what those leave out.
///
/// Two kinds are not listed: provisional extensions, and those that only omit
/// `VK_KHR_get_physical_device_properties2`, which every instance enables if it can.
const UNDERSTATED: &[(&str, &str)] = &[
    ("VK_KHR_buffer_device_address", "VK_KHR_device_group,VK_VERSION_1_1"),
    ("VK_KHR_dynamic_rendering", "VK_KHR_depth_stencil_resolve,VK_VERSION_1_2"),
    ("VK_KHR_present_id", "VK_KHR_swapchain"),
    ("VK_KHR_surface_maintenance1", "VK_KHR_surface+VK_KHR_get_surface_capabilities2"),
    ("VK_KHR_swapchain_maintenance1", "VK_KHR_swapchain+VK_KHR_surface_maintenance1"),
    ("VK_NV_device_generated_commands", "VK_KHR_buffer_device_address,VK_VERSION_1_2"),
    ("VK_NV_low_latency2", "VK_KHR_present_id,VK_KHR_present_id2"),
    ("VK_QCOM_tile_shading", "VK_QCOM_tile_properties"),
];

/// The extensions of an instance or a device that is about to be created.
#[derive(Debug, Clone)]
pub(crate) struct ExtensionSet<'a> {
    offered: &'a BTreeSet<String>,
    /// The version, what the instance has if this is for a device, and `added`.
    pub enabled: Enabled,
    pub added: Vec<String>,
}

impl<'a> ExtensionSet<'a> {
    pub fn new(base: Enabled, offered: &'a BTreeSet<String>) -> Self {
        Self { offered, enabled: base, added: Vec::new() }
    }

    /// Adds the extension and its dependencies, or else nothing, and says what is missing.
    pub fn add(&mut self, name: &str) -> Result<(), String> {
        if self.enabled.has(name) {
            return Ok(());
        }
        let row = ExtensionRow::named(name);
        if !self.offered.contains(name) {
            // A driver need not list an extension that its version of Vulkan took in.
            let is_core = row.is_some_and(|row| {
                row.provided_by
                    .split(',')
                    .any(|by| version_named(by).is_some() && self.enabled.has(by))
            });
            let level = if row.is_some_and(|row| row.is_instance) { "instance " } else { "" };
            return if is_core { Ok(()) } else { Err(format!("the {level}extension {name}")) };
        }
        let Some(row) = row else {
            return Err(format!(
                "the extension {name}, whose needs only a newer vk.xml would tell"
            ));
        };
        let mut with = self.clone();
        with.enabled = with.enabled.with_extensions([name]);
        with.added.push(name.to_owned());
        let omitted = UNDERSTATED.iter().find(|known| known.0 == name).map(|known| known.1);
        for requirement in [row.requires].into_iter().chain(omitted) {
            if !with.meet(requirement) {
                return Err(format!("the extension {name}, which needs {}", describe(requirement)));
            }
        }
        *self = with;
        Ok(())
    }

    /// Meets a requirement of the registry, with no new extension if that is possible.
    pub fn meet(&mut self, requirement: &str) -> bool {
        if self.enabled.meets(requirement) {
            return true;
        }
        // The oldest extension of several stands first, and the ratified one is the better choice.
        let mut choices: Vec<_> = alternatives(requirement).collect();
        sort::by_key(&mut choices, |all| !all.clone().any(|name| name.starts_with("VK_KHR_")));
        choices.into_iter().any(|mut all| {
            let mut with = self.clone();
            let is_met = all.all(|name| with.add(name).is_ok());
            if is_met {
                *self = with;
            }
            is_met
        })
    }
}

/// For a list that other code has enabled: each of `names` has what it depends on in `enabled`.
pub(crate) fn check_dependencies(enabled: &Enabled, names: &[impl AsRef<str>]) -> Result<()> {
    for row in names.iter().filter_map(|name| ExtensionRow::named(name.as_ref())) {
        ensure!(
            enabled.meets(row.requires),
            "",
            "the extension {} is listed, but not {}, which it needs",
            row.name,
            describe(row.requires)
        );
    }
    Ok(())
}

/// The names that one of the two extension enumerations lists.
pub(super) fn offered(
    command: &'static str,
    query: impl FnMut(&mut u32, *mut VkExtensionProperties) -> VkResult,
) -> Result<BTreeSet<String>> {
    let listed = raw::enumerate(query).map_err(|result| Error::vulkan(command, result))?;
    Ok(listed.iter().map(|one| raw::text_of(&one.extensionName).into_owned()).collect())
}

/// A list of names as Vulkan takes it.
pub(crate) struct Names {
    pointers: Vec<*const c_char>,
    _owners: Vec<CString>,
}

impl Names {
    pub fn new(names: &[String]) -> Result<Self> {
        let owners: Vec<CString> =
            names.iter().map(|name| check::c_string("a name", name)).collect::<Result<_>>()?;
        Ok(Self { pointers: owners.iter().map(|name| name.as_ptr()).collect(), _owners: owners })
    }

    pub fn count(&self) -> u32 {
        self.pointers.len() as u32
    }

    pub fn as_ptr(&self) -> *const *const c_char {
        if self.pointers.is_empty() { std::ptr::null() } else { self.pointers.as_ptr() }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn offer(names: &[&str]) -> BTreeSet<String> {
        names.iter().map(|&name| name.to_owned()).collect()
    }

    #[test]
    fn dependencies_come_along() {
        let names = ["VK_KHR_dedicated_allocation", "VK_KHR_get_memory_requirements2"];
        let offered = offer(&names);
        let mut set = ExtensionSet::new(Enabled::new(raw::VK_API_VERSION_1_0), &offered);
        set.add(names[0]).unwrap();
        assert_eq!(set.added, names);
    }

    #[test]
    fn a_missing_dependency_is_named_and_nothing_is_added() {
        let offered = offer(&["VK_KHR_swapchain"]);
        let mut set = ExtensionSet::new(Enabled::new(raw::VK_API_VERSION_1_2), &offered);
        assert!(set.add("VK_KHR_swapchain").unwrap_err().contains("needs VK_KHR_surface"));
        assert!(set.added.is_empty());
    }

    #[test]
    #[cfg(vk_has = "VK_KHR_maintenance11")]
    fn a_recent_registry_asks_for_all_that_old_ones_leave_out() {
        for (name, omitted) in UNDERSTATED {
            for all in alternatives(ExtensionRow::named(name).unwrap().requires) {
                let version = all.clone().filter_map(version_named).max();
                let enabled = Enabled::new(version.unwrap_or(raw::VK_API_VERSION_1_0));
                assert!(enabled.with_extensions(all).meets(omitted), "{name}");
            }
        }
    }

    #[test]
    fn a_promoted_extension_need_not_be_listed() {
        let offered = offer(&[]);
        let add =
            |version| ExtensionSet::new(Enabled::new(version), &offered).add("VK_KHR_maintenance1");
        assert!(add(raw::VK_API_VERSION_1_1).is_ok());
        assert!(add(raw::VK_API_VERSION_1_0).is_err());
    }
}
