#!/bin/sh
# The part of wine.sh that runs away from the checkout, on a screen.
. ./expect.sh
export WINEPREFIX="$PWD/prefix" WINEDEBUG=-all WINEDLLOVERRIDES='mscoree,mshtml,winemenubuilder.exe='
stagectl="$PWD/Program Files/stagectl.exe"
stagewright="$PWD/Program Files/stagewright.exe"
appdata=$WINEPREFIX/drive_c/users/$(id -un)/AppData/Roaming

./stagectl sim ps35 --link "$PWD/ps35" >/dev/null &
simulators=$!
./stagectl sim pwx --axes 0 --link "$PWD/pwx" >/dev/null &
simulators="$simulators $!"
./stagectl sim ps35 --listen 127.0.0.1:0 >server.txt &
simulators="$simulators $!"
trap 'kill $simulators; wineserver --kill' EXIT

wineboot --init >/dev/null 2>&1
cp bcryptprimitives.dll "$WINEPREFIX/drive_c/windows/system32/"
wine reg add 'HKLM\Software\Wine\Ports' /v COM10 /d "$PWD/ps35" >/dev/null
wine reg add 'HKLM\Software\Wine\Ports' /v COM11 /d "$PWD/pwx" >/dev/null
# Wine reads that as it starts. Started here, its own programs don't hold the output of the first check open.
wineserver --wait
wineserver --persistent 2>/dev/null
wineboot >/dev/null 2>&1

sh job.sh sim:ps35 wine "$stagectl"
says _import.toml ls -R "$appdata/stagewright/controllers"
says COM10 wine "$stagectl" ports
sh job.sh COM10 wine "$stagectl"

# A PWX has no serial number, so its stage is remembered by the port's name.
set -- wine "$stagectl" --model pwx --axis 0 --yes
says 'pwx' "$@" --port com11 info --json
says written "$@" --port com11 setup --stage LTM80P-300-HSM
says '"unit": "mm"' "$@" --port '\\.\COM11' status --json
refuses 'COM77 does not exist' "$@" --port com77 info

set -- wine "$stagectl" --port sim:ps35 --axis 1 --yes
refuses 'Windows allows none' "$@" export 12:30.toml
refuses 'for a device' "$@" export con.toml
says Exported "$@" export held.toml
says Exported "$@" export held.toml
cp "$stagectl" . # cmd would stumble over the quotes round its folder
refuses 'another program has it open' wine cmd /c 'stagectl.exe --port sim:ps35 --axis 1 --yes export held.toml <held.toml'

# The lock on a device server holds while its owner runs, and no longer.
server=$(grep -o 'tcp://[0-9.]*:[0-9]*' server.txt)
mkfifo keys
wine "$stagectl" --port "$server" terminal <keys >terminal.txt 2>&1 &
terminal=$!
exec 3>keys
echo '?VERSION' >&3
await grep PS35 terminal.txt
refuses 'another Stagewright is connected' wine "$stagectl" --port "$server" info
exec 3>&-
wait $terminal
says 'PS 35' wine "$stagectl" --port "$server" info
echo "Ports, file names and locks are in order."

sh window.sh "$appdata" wine.png wine "$stagewright"

# On a screen without OpenGL, a message box must say so.
wineserver --kill
wineserver --wait
SCREEN_FLAGS='-extension GLX' sh screen.sh sh message.sh wine-no-opengl.png wine "$stagewright"
