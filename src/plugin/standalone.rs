//! Runs the plugin as an app of its own.

use nice_plug::prelude::nice_export_standalone_with_args;

use super::Bourdon;
use super::app::APP;
pub(crate) use super::app::App;

/// Plays until the window closes, with nice-plug's own options. Returns whether it could start.
pub(crate) fn run(options: impl Iterator<Item = String>, app: App) -> bool {
    APP.get_or_init(|| app);
    let arguments = std::iter::once("bourdon".to_owned()).chain(options);
    nice_export_standalone_with_args::<Bourdon, _>(arguments)
}
