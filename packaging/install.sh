#!/bin/sh
# Installs Bourdon for this user, on Linux or macOS. It needs no administrator.
set -eu
cd "$(dirname "$0")"
if [ ! -e Bourdon.vst3 ]; then
    echo "Unpack the whole archive, and run this from its folder." >&2
    exit 1
fi

# Copies beside the destination and then renames, since writing into a plugin that a DAW has loaded
# would crash that DAW.
place() {
    mkdir -p "$2"
    rm -rf "$2/$1.new"
    cp -R "$1" "$2/$1.new"
    # macOS would refuse to load a download that is not notarised.
    if [ "$system" = Darwin ]; then xattr -dr com.apple.quarantine "$2/$1.new" 2>/dev/null || true; fi
    rm -rf "${2:?}/$1"
    mv "$2/$1.new" "$2/$1"
    echo "  $2/$1"
}

system=$(uname -s)
own="$HOME/.local/lib/bourdon"
echo "Installing:"
if [ "$system" = Darwin ]; then
    place Bourdon.vst3 "$HOME/Library/Audio/Plug-Ins/VST3"
    place Bourdon.clap "$HOME/Library/Audio/Plug-Ins/CLAP"
    place Bourdon.app "$HOME/Applications"
    place Uninstall.command "$own"
else
    place Bourdon.vst3 "$HOME/.vst3"
    place Bourdon.clap "$HOME/.clap"
    for file in bourdon-app bourdon.svg uninstall.sh; do place "$file" "$own"; done
    menu="${XDG_DATA_HOME:-$HOME/.local/share}/applications"
    mkdir -p "$menu"
    # A desktop entry reads its command twice, so what a shell would expand is escaped twice.
    quoted=$(printf '%s' "$own" | sed -e 's/[\\"`$]/\\&/g' -e 's/\\/\\\\/g' -e 's/%/%%/g')
    cat > "$menu/bourdon.desktop" <<END
[Desktop Entry]
Type=Application
Name=Bourdon
Comment=Bowed, plucked and struck strings on a vibrating body
Exec="$quoted/bourdon-app"
Icon=$own/bourdon.svg
Categories=AudioVideo;Audio;Music;
END
    echo "  $menu/bourdon.desktop"
fi
place bourdon "$HOME/.local/bin"
place Manual "$own"
place Licences.txt "$own"

echo "Bourdon is installed. Rescan the plugins in your DAW, or open the Bourdon app."
case ":$PATH:" in
    *":$HOME/.local/bin:"*) ;;
    *) echo "To use the command, add $HOME/.local/bin to your PATH." ;;
esac
if ! reason=$("$HOME/.local/bin/bourdon" --version 2>&1); then
    echo "The app and the command cannot start here: $reason" >&2
    if [ "$system" != Darwin ]; then
        echo "They need ALSA's library (libasound2 or alsa-lib). The plugins do not." >&2
    fi
fi
