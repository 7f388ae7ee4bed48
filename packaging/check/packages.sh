#!/bin/sh
# Looks at the files in dist/ without installing them.
. packaging/check/common.sh
deb=$(made "stagewright_${version}_*.deb")
zip=$(made "stagewright-$version-windows-*.zip")

(cd dist && sha256sum --check SHA256SUMS)
says "$version" dpkg-deb --field "$deb" Version
lintian --allow-root --fail-on error,warning "$deb"

dpkg-deb --extract "$deb" "$work"
share=$work/usr/share
desktop-file-validate "$share/applications/$app_id.desktop"
appstreamcli validate --no-net "$share/metainfo/$app_id.metainfo.xml"
says "Stagewright $version" man -l "$share/man/man1/stagewright.1.gz"
says 'stagectl move' man -l "$share/man/man1/stagectl.1.gz"
says 'Camilla Löwy' cat "$share/doc/stagewright/copyright" # GLFW's author

unzip -q -j "$zip" '*.exe' '*/THIRD-PARTY-LICENCES.txt' -d "$work"
says 'Camilla Löwy' cat "$work/THIRD-PARTY-LICENCES.txt"
says '(Windows GUI)' x86_64-w64-mingw32-objdump -p "$work/stagewright.exe"
says '(Windows CUI)' x86_64-w64-mingw32-objdump -p "$work/stagectl.exe"
for program in "$work"/*.exe; do
	says group_icon wrestool --list "$program"
	says "ProductVersion$version" sh -c 'wrestool --extract --raw --type=version "$0" | tr -d "\0"' "$program"
	# MinGW's own DLLs, which Windows lacks, are all named lib….
	! x86_64-w64-mingw32-objdump -p "$program" | grep -i 'DLL Name: lib' || fail "$program needs a DLL that isn't in the zip"
done
