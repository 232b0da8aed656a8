//! Instances, debug messages, and the proof that the validation layer is listening.

use std::sync::{Arc, Mutex};

use crate::prelude::*;

/// What the layer says if it is installed. The rig has said so if it is not.
fn expected(id: &str) -> Vec<&str> {
    if has_validation() { vec![id] } else { Vec::new() }
}

#[test]
fn the_layer_reports_a_planted_invalid_call() {
    let gpu = Gpu::new();
    let info = BufferCreateInfo { size: 64, usage: BufferUsage::UNIFORM_BUFFER };
    let mut buffer = {
        // SAFETY: an empty chain is valid.
        unsafe { Buffer::with_chain(&gpu.device, info, raw::Chain::new()) }.unwrap()
    };
    gpu.device.allocator().bind_buffer(&mut buffer, MemoryUsage::DeviceOnly).unwrap();
    // SAFETY: the usage is missing on purpose, and the command is never submitted.
    gpu.record(|rec| unsafe {
        gpu.device.dispatch().vkCmdFillBuffer(rec.raw(), buffer.raw(), 0, 64, 0)
    });
    assert_eq!(gpu.machine.take_messages(), expected("VUID-vkCmdFillBuffer-dstBuffer-00029"));
}

#[test]
fn the_layer_reports_a_planted_hazard() {
    if !has_hazard_validation() {
        return;
    }
    let gpu = Gpu::new();
    let [a, b] = [(); 2].map(|()| gpu.buffer(64, MemoryUsage::DeviceOnly));
    gpu.record(|rec| {
        rec.fill_buffer(&a, 0, 64, 1);
        rec.copy_buffer(&a, &b, &[BufferCopy { src_offset: 0, dst_offset: 0, size: 64 }]);
    });
    assert_eq!(gpu.machine.take_messages(), expected("SYNC-HAZARD-READ-AFTER-WRITE"));
}

#[test]
#[should_panic(expected = "an object has leaked")]
fn the_rig_reports_a_planted_leak() {
    let _outlives_the_rig;
    let gpu = Gpu::new();
    _outlives_the_rig = gpu.buffer(64, MemoryUsage::DeviceOnly);
}

#[test]
fn every_missing_layer_and_extension_is_listed() {
    let machine = Machine::real();
    let error = refused(
        Instance::new(InstanceCreateInfo {
            enabled_layers: &["VK_LAYER_none"],
            enabled_extensions: &["VK_EXT_one", "VK_EXT_other"],
            optional_extensions: &["VK_EXT_optional"],
            ..machine.info()
        }),
        "not supported",
    );
    let text = error.to_string();
    assert!(["VK_LAYER_none", "VK_EXT_one", "VK_EXT_other"].iter().all(|name| text.contains(name)));
    assert!(!text.contains("VK_EXT_optional"), "{text}");
}

#[test]
fn a_name_with_a_nul_is_refused() {
    let machine = Machine::real();
    let info = InstanceCreateInfo { application_name: Some("a\0b"), ..machine.info() };
    refused(Instance::new(info), "application_name");
}

#[test]
fn a_portability_driver_is_found_and_its_subset_enabled() {
    let machine = Machine::simulated(Profile::portability());
    let hidden = Instance::new(InstanceCreateInfo { portability: false, ..machine.info() });
    assert!(hidden.map_or(true, |one| one.enumerate_physical_devices().unwrap().is_empty()));

    let gpu = machine.gpu(DeviceNeeds::new());
    assert!(gpu.device.enabled().has("VK_KHR_portability_enumeration"));
    assert!(gpu.device.enabled().has("VK_KHR_portability_subset"));
    assert_computed_eq!(gpu.read::<u8>(&gpu.queue.upload_buffer(&[7u8], TRANSFERS).unwrap()), [7]);
}

fn send(instance: &Instance, data: &raw::VkDebugUtilsMessengerCallbackDataEXT) {
    // SAFETY: the extension is on. A null name or array is what drivers are known to send.
    unsafe {
        instance.dispatch().vkSubmitDebugUtilsMessageEXT(
            instance.raw(),
            MessageSeverity::WARNING,
            MessageType::GENERAL,
            data,
        );
    }
}

#[test]
fn a_message_with_nulls_and_bad_text_arrives_and_a_panic_stays_in_rust() {
    let machine = Machine::real();
    let seen = Arc::new(Mutex::new(Vec::new()));
    let sink = seen.clone();
    let callback = DebugCallback::new(move |message| {
        assert_ne!(message.text, "panic", "the callback panics on purpose");
        if message.id != "Loader Message" {
            let names: Vec<_> = message.objects.iter().map(|one| one.name.clone()).collect();
            sink.lock().unwrap().push((message.id.clone(), message.text.clone(), names));
        }
    });
    let info =
        InstanceCreateInfo { validation: false, debug_callback: Some(callback), ..machine.info() };
    let instance = Instance::new(info).unwrap();
    let data = |text: &std::ffi::CStr| raw::VkDebugUtilsMessengerCallbackDataEXT {
        pMessage: text.as_ptr(),
        ..Default::default()
    };
    send(&instance, &data(c"panic"));
    let object = raw::VkDebugUtilsObjectNameInfoEXT::default();
    let odd = raw::VkDebugUtilsMessengerCallbackDataEXT {
        objectCount: 1,
        pObjects: &object,
        ..data(c"a\xffb")
    };
    send(&instance, &odd);
    assert_eq!(*seen.lock().unwrap(), [(String::new(), "a\u{fffd}b".into(), vec![String::new()])]);
}

#[test]
fn names_and_labels_reach_the_driver_as_text() {
    let gpu = Gpu::simulated(Profile::native());
    let buffer = gpu.buffer(64, MemoryUsage::DeviceOnly);
    buffer.set_name("ünï\0%s");
    assert!(gpu.sim().debug_names().iter().any(|one| one.name == "ünï\u{fffd}%s"));
    gpu.queue.labeled("frame", || {
        gpu.run(|rec| {
            rec.begin_label("left open");
            rec.insert_label("here");
        });
    });
    gpu.refuses("no label is open", |rec| rec.end_label());
    buffer.set_name("vertices");
    gpu.refuses("\"vertices\"", |rec| {
        rec.buffer_barrier(BufferBarrier::new(&buffer));
        let other = Buffer::new(&gpu.device, BufferCreateInfo { size: 4, usage: TRANSFERS });
        let other = other.unwrap();
        other.set_name("vertices");
        rec.fill_buffer(&other, 0, 4, 0);
    });
}
