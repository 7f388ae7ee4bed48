#!/bin/sh
# Installs the tar archive into a folder with a space in its name, uses it, and removes it.
. packaging/check/common.sh
archive=$(made "stagewright-$version-linux-*.tar.gz")
prefix="$work/lab & tools"

mkdir "$work/unpacked"
tar -C "$work/unpacked" --strip-components=1 -xzf "$archive"
away sh unpacked/install.sh "$prefix"
desktop-file-validate "$prefix/share/applications/$app_id.desktop"
says "Exec=\"$prefix/bin/stagewright\" %f" cat "$prefix/share/applications/$app_id.desktop"
try_linux archive "$prefix/bin"

away sh unpacked/install.sh --remove "$prefix"
left=$(find "$prefix" -name '*stage*' -o -name '*owisoft*')
[ -z "$left" ] || fail "left behind: $left"
