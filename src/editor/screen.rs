//! How much of the screen a window may take.

use egui::{Context, Id, Vec2, vec2};

/// Points kept for a title bar, the system's panels, and the bar that a host puts over a plugin.
const MARGIN: Vec2 = vec2(16.0, 110.0);

/// The largest window, in the system's points, that the screen shows whole. With several screens it
/// is the largest of them, since the host chooses where the window goes.
pub(super) fn room() -> Option<Vec2> {
    let screens = screens()?.into_iter().filter(|size| size.min_elem() >= 300.0);
    screens.max_by(|a, b| (a.x * a.y).total_cmp(&(b.x * b.y))).map(|size| size - MARGIN)
}

/// Keeps the room that there was when a window opened, for as long as it is open.
pub(super) fn remember(context: &Context, room: Option<Vec2>) {
    context.data_mut(|data| data.insert_temp(Id::unique("screen"), room));
}

/// Endless, if it is not known.
pub(super) fn remembered(context: &Context) -> Vec2 {
    context.data(|data| data.get_temp(Id::unique("screen"))).flatten().unwrap_or(Vec2::INFINITY)
}

#[cfg(target_os = "linux")]
fn screens() -> Option<Vec<Vec2>> {
    use x11rb::connection::Connection;
    use x11rb::protocol::randr::ConnectionExt;

    let (x11, number) = x11rb::connect(None).ok()?;
    let root = x11.setup().roots.get(number)?;
    // The window library takes its scale from this too.
    let resources = x11rb::resource_manager::new_from_default(&x11).ok();
    let dpi = resources.and_then(|all| all.get_value::<u32>("Xft.dpi", "").ok().flatten());
    let scale = dpi.filter(|dpi| *dpi > 0).map_or(1.0, |dpi| dpi as f32 / 96.0);
    let size = |width: u16, height: u16| vec2(width.into(), height.into()) / scale;
    let monitors =
        x11.randr_get_monitors(root.root, true).ok().and_then(|asked| asked.reply().ok());
    Some(match monitors.filter(|reply| !reply.monitors.is_empty()) {
        Some(reply) => reply.monitors.iter().map(|it| size(it.width, it.height)).collect(),
        None => vec![size(root.width_in_pixels, root.height_in_pixels)],
    })
}

#[cfg(not(target_os = "linux"))]
fn screens() -> Option<Vec<Vec2>> {
    let size = |display: display_info::DisplayInfo| {
        // macOS answers in points, and Windows in pixels.
        let scale = if cfg!(windows) { display.scale_factor.max(1.0) } else { 1.0 };
        vec2(display.width as f32, display.height as f32) / scale
    };
    Some(display_info::DisplayInfo::all().ok()?.into_iter().map(size).collect())
}
