//! Finding the loader, and saying why none was found.

use vulkane::raw::*;

use crate::fake;

fn extension_count(entry: &Entry) -> usize {
    // SAFETY: `enumerate` passes a valid count and array.
    let extensions = enumerate(|count, out| unsafe {
        entry.vkEnumerateInstanceExtensionProperties(std::ptr::null(), count, out)
    });
    extensions.unwrap().len()
}

#[test]
fn a_clone_of_an_entry_works_after_the_first_is_dropped() {
    let first = Entry::load().unwrap();
    let clone = first.clone();
    drop(first);
    assert!(extension_count(&clone) > 0);
}

#[test]
fn a_path_with_no_loader_is_an_error_that_names_it_and_says_what_to_do() {
    for path in ["/nowhere/libvulkan.so.1", concat!(env!("CARGO_MANIFEST_DIR"), "/Cargo.toml")] {
        // SAFETY: neither is a library.
        let message = unsafe { Entry::load_from(path) }.unwrap_err().to_string();
        assert!(message.contains(path) && message.contains("Install"), "{message}");
    }
}

#[test]
fn a_function_that_is_no_loader_is_an_error_that_names_what_it_lacks() {
    fake::install(&[], &[]);
    // SAFETY: the function finds nothing.
    let error = unsafe { Entry::from_get_instance_proc_addr(fake::get_instance_proc_addr) };
    assert!(error.unwrap_err().to_string().contains("it has no vkCreateInstance"));
}

/// These use the ways of the GNU dynamic linker to find the loader, and to hide it.
#[cfg(all(target_os = "linux", target_env = "gnu"))]
mod linux {
    use std::fs;
    use std::path::{Path, PathBuf};

    use super::*;

    /// An empty folder of that name.
    fn scratch(name: &str) -> PathBuf {
        let folder = Path::new(env!("CARGO_TARGET_TMPDIR")).join("loader").join(name);
        _ = fs::remove_dir_all(&folder);
        fs::create_dir_all(&folder).unwrap();
        folder
    }

    fn copy_loader_to(path: &Path) {
        let _open = Entry::load().unwrap();
        let maps = fs::read_to_string("/proc/self/maps").unwrap();
        let line = maps.lines().find(|line| line.contains("/libvulkan.so")).unwrap();
        fs::copy(&line[line.find('/').unwrap()..], path).unwrap();
    }

    #[test]
    fn a_loader_at_a_given_path_is_opened() {
        let path = scratch("with space é").join("renamed.so");
        copy_loader_to(&path);
        // SAFETY: it is the system's loader.
        let entry = unsafe { Entry::load_from(&path) }.unwrap();
        assert_eq!(extension_count(&entry), extension_count(&Entry::load().unwrap()));
    }

    #[test]
    fn a_library_that_is_no_loader_is_an_error_that_names_the_symbol() {
        // SAFETY: it is the C library, which is already open.
        let message = unsafe { Entry::load_from("libc.so.6") }.unwrap_err().to_string();
        assert!(message.contains("vkGetInstanceProcAddr"), "{message}");
    }

    /// The linker reads its search path when a process starts, so this test runs itself again.
    #[test]
    fn a_broken_system_loader_gives_way_to_the_sdk_or_to_a_list_of_attempts() {
        const IS_CHILD: &str = "VULKANE_TEST_LOAD_ONLY";
        if std::env::var_os(IS_CHILD).is_some() {
            let entry = Entry::load().unwrap_or_else(|error| panic!("{error}"));
            return assert!(extension_count(&entry) > 0);
        }
        let (broken, sdk) = (scratch("broken"), scratch("sdk"));
        let names = ["libvulkan.so.1", "libvulkan.so"];
        names.iter().for_each(|name| fs::write(broken.join(name), "no library").unwrap());
        let load = || {
            let output = crate::rig::this_program()
                .arg("a_broken_system_loader_gives_way")
                .env(IS_CHILD, "1")
                .envs([("LD_LIBRARY_PATH", &broken), ("VULKAN_SDK", &sdk)])
                .output()
                .unwrap();
            String::from_utf8([output.stdout, output.stderr].concat()).unwrap()
        };

        let local = names.map(|name| Path::new("/usr/local/lib").join(name));
        let report = load();
        if local.iter().any(|path| path.exists()) {
            assert!(report.contains("1 passed"), "{report}");
        } else {
            let in_sdk = names.map(|name| sdk.join("lib").join(name));
            for attempt in names.map(PathBuf::from).iter().chain(&in_sdk).chain(&local) {
                assert!(report.contains(&format!("  {}: ", attempt.display())), "{report}");
            }
            assert!(report.contains("libvulkan1"), "{report}");
        }

        fs::create_dir(sdk.join("lib")).unwrap();
        copy_loader_to(&sdk.join("lib").join(names[0]));
        let report = load();
        assert!(report.contains("1 passed"), "{report}");
    }
}
