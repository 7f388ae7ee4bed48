#!/bin/sh
# Runs a command on a screen of its own, with a window manager.
. ./expect.sh
rm -f display
# shellcheck disable=SC2086 # several words
Xvfb -displayfd 3 -screen 0 1280x800x24 ${SCREEN_FLAGS:-} 3>display >/dev/null 2>&1 &
server=$!
trap 'kill $server' EXIT
await test -s display
DISPLAY=:$(cat display)
export DISPLAY
openbox >/dev/null 2>&1 & # it ends with the screen
await xdotool get_num_desktops
"$@"
