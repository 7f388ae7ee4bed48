#!/bin/sh
# Installs the last commit from a clone, deletes the clone, and uses the programs.
. packaging/check/common.sh

git clone --quiet "file://$checkout" "$work/clone"
make -C "$work/clone" --silent install PREFIX="$work/prefix"
rm -rf "$work/clone"
try_linux clone "$work/prefix/bin"
