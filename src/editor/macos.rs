//! Keeps the window from opening on a macOS that is too old for the window library.
//!
//! baseview 0.4 asks its view for a display link, which came with macOS 14. Before that, the call
//! raises an exception that would end the host.

/// The kernel of macOS 14. The system's own version is no guide, since old hosts are told 10.16.
const LEAST_DARWIN: u32 = 23;

#[cfg(target_os = "macos")]
pub(super) fn check() -> Result<(), &'static str> {
    use std::ffi::{c_char, c_int, c_void};
    unsafe extern "C" {
        fn sysctlbyname(
            name: *const c_char,
            value: *mut c_void,
            length: *mut usize,
            new_value: *mut c_void,
            new_length: usize,
        ) -> c_int;
    }
    let (name, mut release, mut length) = (c"kern.osrelease", [0_u8; 64], 64);
    // SAFETY: the buffer has the room that is stated, and nothing is set.
    unsafe {
        sysctlbyname(
            name.as_ptr(),
            release.as_mut_ptr().cast(),
            &mut length,
            std::ptr::null_mut(),
            0,
        )
    };
    check_release(&String::from_utf8_lossy(&release))
}

/// A release that cannot be read is given the benefit of the doubt.
fn check_release(release: &str) -> Result<(), &'static str> {
    match release.split('.').next().and_then(|major| major.parse::<u32>().ok()) {
        Some(..LEAST_DARWIN) => Err("it needs macOS 14 or later"),
        _ => Ok(()),
    }
}

#[test]
fn only_a_kernel_older_than_macos_14s_is_refused() {
    let releases = ["22.6.0\0", "23.0.0\0", "100.1", "\0\0"];
    assert_eq!(releases.map(|it| check_release(it).is_ok()), [false, true, true, true]);
}
