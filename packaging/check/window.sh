#!/bin/sh
# Connects the window to the simulated PS 35, takes a picture, and closes it.
# Usage: window.sh CONFIGURATION_FOLDER PICTURE COMMAND…
. ./expect.sh
state=$1/stagewright/simulators/ps35.json
picture=$2
shift 2

# Places on the first page, in pixels from the window's top left corner.
ps35_button='880 301'
stop_button='+1070+27'

touch started
FYNE_THEME=light FYNE_SCALE=1 timeout 300 "$@" &
program=$!
trap 'kill $program 2>/dev/null || true' EXIT
await xdotool search --onlyvisible --name '^Stagewright$'
window=$(xdotool search --onlyvisible --name '^Stagewright$')

# STOP turns red with the connection.
connected() {
	[ "$(import -silent -window "$window" -crop "1x1$stop_button" png:- | convert - -format '%[fx:r>2*g]' info:)" = 1 ]
}
tries=0
until connected; do
	tries=$((tries + 1))
	[ $tries -lt 20 ] || fail "the window doesn't connect; if its first page has changed, correct the places in packaging/check/window.sh"
	# shellcheck disable=SC2086 # two numbers
	xdotool mousemove --window "$window" $ps35_button click 1
	sleep 5
done
sleep 3
import -silent -window root "$picture"

xdotool windowactivate --sync "$window" key alt+F4
wait $program || fail "the window ends with $?"
[ -n "$(find "$state" -newer started)" ] || fail "the simulator's state wasn't stored in $state"
echo "The window has run on the simulator."
