//! What `keep_buffer` orders. The layer sees no access through an address, so barriers are counted.

use super::pointers::{ADDRESSES, Pointers};
use super::*;

#[test]
fn a_kept_buffer_does_not_order_kernels_that_use_no_address() {
    let Some(Pointers { gpu, buffer, kernel, .. }) = &Pointers::new(1, ADDRESSES) else { return };
    let outputs = [(); 100].map(|()| numbered(gpu, 2, BufferUsage::empty()));
    let barriers = barriers_inside(gpu, |encoder| {
        encoder.keep_buffer(buffer);
        let mut pass = encoder.compute_pass("independent");
        outputs.iter().for_each(|out| kernel.run(&mut pass, out, &Operation::unary(1, 0)));
    });
    assert_eq!(barriers, 0);
    assert_computed!(outputs.iter().all(|out| firsts(gpu, out) == [4, 1]));
}

#[test]
fn a_buffer_that_is_kept_once_orders_all_later_passes() {
    let Some(rig) = &Pointers::new(11, ADDRESSES) else { return };
    let chain: Vec<_> = (0..10).map(|at| Operation::unary(at, at + 1)).collect();
    let barriers = barriers_inside(&rig.gpu, |encoder| {
        encoder.keep_buffer(&rig.buffer);
        chain.iter().for_each(|operation| rig.pass(encoder, operation));
    });
    assert_computed_eq!(firsts(&rig.gpu, &rig.buffer), computed(11, &chain));
    assert_eq!(barriers, 9);
}

#[test]
fn a_transfer_does_not_use_up_a_kept_buffer() {
    let Some(rig) = &Pointers::new(2, ADDRESSES) else { return };
    let other = numbered(&rig.gpu, 1, BufferUsage::empty());
    let barriers = barriers_inside(&rig.gpu, |encoder| {
        encoder.keep_buffer(&rig.buffer);
        fill(encoder, &other, 0, 1);
        fill(encoder, &rig.buffer, 0, 5);
        rig.pass(encoder, &Operation::unary(0, 1));
        encoder.copy_buffer(&rig.buffer, &rig.buffer, &copy(1, 0));
    });
    assert_computed_eq!(firsts(&rig.gpu, &rig.buffer), [16, 16]);
    assert_eq!(barriers, 2);
}
