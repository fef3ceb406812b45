//! Faults in `process()`, which a test build commits on two program changes on channel 16.

#![cfg(feature = "check-allocations")]

use bourdon::Param;

use crate::host::{Host, Message, SECOND, on};
use crate::{INSTRUMENTS, assert_passed, run_alone};

const ALLOCATE: Message = Message::Midi([0xcf, 126, 0]);
const PANIC: Message = Message::Midi([0xcf, 127, 0]);

#[test]
fn the_allocation_check_is_on_and_stops_a_plugin_that_allocates() {
    if let Some(output) = run_alone(&[]) {
        let log = String::from_utf8_lossy(&output.stderr);
        return assert!(
            !output.status.success() && log.contains("allocation of 777 bytes"),
            "{log}"
        );
    }
    Host::live().render(64, &[(0, ALLOCATE)]);
}

#[test]
fn a_panic_silences_that_instance_alone_is_reported_and_can_be_recovered_from() {
    if let Some(output) = run_alone(&[]) {
        return assert!(assert_passed(&output).contains("The sound stopped"));
    }
    let (mut host, mut neighbour) = (Host::offline(), Host::offline());
    let sounds = |host: &mut Host| host.render(SECOND / 4, &[(0, on(72))]).peak() > 1e-3;
    let choice = host.set(Param::Instrument, INSTRUMENTS[2]);
    let remedies: [&dyn Fn(&mut Host); 2] =
        [&|host| drop(host.render(1, &[(0, choice)])), &|host| host.activate(SECOND as f64, 256)];
    for remedy in remedies {
        assert!(sounds(&mut host));
        assert_eq!(host.render(1000, &[(100, PANIC)]).peak(), 0.0);
        assert!(!sounds(&mut host) && sounds(&mut neighbour));
        remedy(&mut host);
    }
    assert!(sounds(&mut host));
}
