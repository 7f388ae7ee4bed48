#!/bin/sh
# Unpacks the Windows zip, and uses both programs under Wine.
. packaging/check/common.sh
zip=$(made "stagewright-$version-windows-*.zip")
archive=$(made "stagewright-$version-linux-*.tar.gz")

unzip -q -j "$zip" '*.exe' -d "$work/Program Files"
tar -C "$work" --strip-components=2 --wildcards -xzf "$archive" '*/bin/stagectl' # to serve a simulator
x86_64-w64-mingw32-gcc -shared -o "$work/bcryptprimitives.dll" packaging/check/bcryptprimitives.c -ladvapi32
away sh screen.sh sh windows.sh
cp "$work"/wine*.png dist/screenshots/
