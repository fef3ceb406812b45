//! Tells the user why the app cannot start, where there is no terminal to say it in.

/// Shows a message until it is dismissed.
#[cfg(windows)]
pub(crate) fn alert(message: &str) {
    use windows_sys::Win32::UI::WindowsAndMessaging::{MB_ICONERROR, MessageBoxW};

    let [message, title] = [message, "Bourdon cannot start"]
        .map(|text| text.encode_utf16().chain([0]).collect::<Vec<_>>());
    // SAFETY: both strings end in a zero, and outlive the call.
    unsafe { MessageBoxW(std::ptr::null_mut(), message.as_ptr(), title.as_ptr(), MB_ICONERROR) };
}

/// Shows a message with the first of the desktop's own tools that works.
#[cfg(not(windows))]
pub(crate) fn alert(message: &str) {
    // The message is an argument of its own, so that nothing in it is read as a script or an option.
    const APPLE_SCRIPT: &str =
        "on run said\ndisplay alert \"Bourdon cannot start\" message (item 1 of said)\nend run";
    let tools: &[&[&str]] = match cfg!(target_os = "macos") {
        true => &[&["/usr/bin/osascript", "-e", APPLE_SCRIPT, "--"]],
        false => &[
            &["zenity", "--error", "--no-markup", "--title=Bourdon cannot start", "--text"],
            &["kdialog", "--title", "Bourdon cannot start", "--error"],
            &["notify-send", "--", "Bourdon cannot start"],
        ],
    };
    let shows = |tool: &&[&str]| {
        std::process::Command::new(tool[0]).args(&tool[1..]).arg(message).status().is_ok()
    };
    let _ = tools.iter().any(shows);
}
