#!/bin/sh
# Builds the Windows zip into dist/.
. packaging/common.sh
dist=$PWD/dist
work=$(mktemp -d)
# Go links such a file only from the folder of the package.
resources=resources_windows_amd64.syso
trap 'rm -rf "$work" "$resources" "cmd/stagectl/$resources"' EXIT
trap 'exit 1' INT TERM

name=stagewright-$version-windows-amd64
folder=$work/$name

for size in 16 24 32 48 64 256; do
	rsvg-convert --width $size --height $size --output "$work/$size.png" assets/icon.svg
done
(cd "$work" && icotool --create --output icon.ico 16.png 24.png 32.png 48.png 64.png --raw 256.png)

# build PROGRAM DESCRIPTION PACKAGE LINKER_FLAGS
build() {
	fill packaging/windows/program.rc | sed -e "s/@PROGRAM@/$1/" -e "s/@DESCRIPTION@/$2/" >"$work/$1.rc"
	x86_64-w64-mingw32-windres --include-dir "$work" --output-format coff "$work/$1.rc" "$3/$resources"
	GOOS=windows GOARCH=amd64 go build -trimpath -ldflags "-s -w $4" -o "$folder/$1.exe" "$3"
}
(
	# The C code is OpenGL's thousands of small wrappers; optimizing them only makes the build longer.
	export CGO_ENABLED=1 CC=x86_64-w64-mingw32-gcc CGO_CFLAGS=-O0
	build stagewright Stagewright . '-H windowsgui'
)
(
	export CGO_ENABLED=0
	build stagectl 'Stagewright on the command line' ./cmd/stagectl ''
)

documents windows "$folder"
{
	printf '\n%s\n' '==============================================================================' \
		'MinGW-w64, whose start-up code is in stagewright.exe'
	cat /usr/share/doc/mingw-w64-common/copyright
} >>"$folder/THIRD-PARTY-LICENCES.txt"
# Windows opens no file without an extension.
mv "$folder/LICENSE" "$folder/LICENSE.txt"
sed -i 's/](LICENSE)/](LICENSE.txt)/' "$folder/README.md"
settle "$folder"

rm -f "$dist/$name.zip"
cd "$work"
find "$name" | sort | zip -q -X -@ "$dist/$name.zip"
