#!/bin/sh
# Builds, in the new folder $1, the files of every Linux installation, and the script that copies them.
. packaging/common.sh
tree=$1
share=$tree/share

go build -ldflags '-s -w' -o "$tree/bin/stagewright" .
CGO_ENABLED=0 go build -ldflags '-s -w' -o "$tree/bin/stagectl" ./cmd/stagectl

for folder in applications icons/hicolor/scalable/apps metainfo mime/packages man/man1 \
	bash-completion/completions zsh/site-functions fish/vendor_completions.d; do
	mkdir -p "$share/$folder"
done
cp "packaging/linux/$app_id.desktop" "$share/applications/"
cp assets/icon.svg "$share/icons/hicolor/scalable/apps/$app_id.svg"
cp packaging/linux/mime.xml "$share/mime/packages/$app_id.xml"
fill "packaging/linux/$app_id.metainfo.xml" >"$share/metainfo/$app_id.metainfo.xml"

fill packaging/linux/stagewright.1 >"$share/man/man1/stagewright.1"
"$tree/bin/stagectl" --man-page >"$share/man/man1/stagectl.1"
gzip -9n "$share"/man/man1/*.1

"$tree/bin/stagectl" completion bash >"$share/bash-completion/completions/stagectl"
"$tree/bin/stagectl" completion zsh >"$share/zsh/site-functions/_stagectl"
"$tree/bin/stagectl" completion fish >"$share/fish/vendor_completions.d/stagectl.fish"

documents linux "$share/doc/stagewright"
install -m 755 packaging/linux/install.sh "$tree"
settle "$tree"
