#!/bin/sh
# The main job, on the port $1, with the stagectl that the other arguments start.
. ./expect.sh
port=$1
shift
mkdir -p 'Messplatz Süd'
cd 'Messplatz Süd'

says "version $VERSION" "$@" --version
says 'The two exports are the same' "$@" demo
says LTM80P-300-HSM "$@" catalog LTM80P-300

# 200 steps of 20 microsteps on a screw of 2 mm make 2000 counts/mm.
printf '%s\r\n' MOTYPE=2 AMPSHNT=0 DRICUR=60 HOLCUR=20 MCSTP=20 SMK=1111 SPL=1111 RMK=0010 RPL=1111 \
	RVELF=-167772 RVELS=16777 ACC=859 DACC=859 RDACC=859 PVEL=167772 \
	'//Software parameters' pitch=2.0000 resol=200 ratio=1.0000 StageType=Linear StageName=Slide >Prüftisch.owd

set -- "$@" --port "$port" --axis 1 --yes
says 'open-loop stepper' "$@" import Prüftisch.owd --from ps90
says '"powered": true' "$@" init --json
says '"referenced": true' "$@" home --json
says mm "$@" jog --speed 2mm/s --for 1s
says '"counts": 5000,' "$@" move --to 2,5mm --json
says FRAM "$@" save
says before.toml "$@" export before.toml
says written "$@" set PVEL=1mm/s
refuses PVEL "$@" diff before.toml
says PVEL "$@" import before.toml
says after.toml "$@" export after.toml
cmp before.toml after.toml
says back.owd "$@" export back.owd
says DRICUR=43 cat back.owd # the PS 90's 1.44 A, in percent of 3.3 A
says import "$@" history
echo "The main job is done on $port."
