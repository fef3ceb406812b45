#!/bin/sh
# Removes what the installer wrote, on Linux or macOS. Presets, settings and recordings stay.
set -eu

if [ "$(uname -s)" = Darwin ]; then
    plugins="$HOME/Library/Audio/Plug-Ins"
    set -- "$plugins/VST3/Bourdon.vst3" "$plugins/CLAP/Bourdon.clap" "$HOME/Applications/Bourdon.app"
else
    menu="${XDG_DATA_HOME:-$HOME/.local/share}/applications"
    set -- "$HOME/.vst3/Bourdon.vst3" "$HOME/.clap/Bourdon.clap" "$menu/bourdon.desktop"
fi
for path in "$@" "$HOME/.local/bin/bourdon" "$HOME/.local/lib/bourdon"; do
    if [ -e "$path" ]; then
        rm -rf "$path"
        echo "Removed $path"
    fi
done
echo "Bourdon is not installed any more. Your presets, settings and recordings are where they were."
