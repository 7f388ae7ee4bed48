#!/bin/sh
# Expects a command to show a message box, and to end with 1 after that. Usage: message.sh PICTURE COMMAND…
. ./expect.sh
picture=$1
shift

timeout 300 "$@" >/dev/null 2>&1 &
program=$!
trap 'kill $program 2>/dev/null || true' EXIT
await xdotool search --onlyvisible --name '^Stagewright$'
sleep 3
import -silent -window root "$picture"
xdotool search --onlyvisible --name '^Stagewright$' windowactivate --sync key --window 0 Return
code=0
wait $program || code=$?
[ $code = 1 ] || fail "$* ends with $code"
echo "A failed start is shown in a message box."
