#!/bin/sh
# Packs the tree $1 as a tar archive and, with the nfpm at $2, as a Debian package, both into dist/.
. packaging/common.sh
tree=$1
nfpm=$(realpath "$2")
dist=$PWD/dist
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT

name=stagewright-$version-linux-$(go env GOARCH)
cp -R "$tree" "$work/$name"
settle "$work/$name"
tar -C "$work" --sort=name --owner=0 --group=0 --numeric-owner -czf "$dist/$name.tar.gz" "$name"

usr=$work/usr
doc=$usr/share/doc/stagewright
mv "$work/$name" "$usr"
rm "$usr/install.sh"
mv "$usr/share/zsh/site-functions" "$usr/share/zsh/vendor-completions" # where Debian's zsh looks
{
	cat "$doc/LICENSE"
	printf '\nOn Debian, the Apache License 2.0 is also in /usr/share/common-licenses/Apache-2.0.\n\n'
	cat "$doc/THIRD-PARTY-LICENCES.txt"
} >"$doc/copyright"
rm "$doc/LICENSE" "$doc/THIRD-PARTY-LICENCES.txt"
sed -i 's/](LICENSE)/](copyright)/' "$doc/README.md"
fill packaging/linux/changelog | gzip -9n >"$doc/changelog.gz"
install -D -m 644 packaging/linux/lintian-overrides "$usr/share/lintian/overrides/stagewright"
settle "$usr"
fill packaging/linux/nfpm.yaml >"$work/nfpm.yaml"
cd "$work"

# What the window links, at the versions that its symbols need.
mkdir -p debian/stagewright/DEBIAN
cp -l usr/bin/stagewright debian/stagewright
printf 'Source: stagewright\n' >debian/control
linked=$(dpkg-shlibdeps --warnings=0 -O debian/stagewright/stagewright)
depends=${linked#shlibs:Depends=}
# GLFW loads the X extensions by name while it runs, where the linker doesn't see them.
grep -aoE 'libX[A-Za-z0-9-]+\.so\.[0-9]+' usr/bin/stagewright | sort -u >sonames
while read -r soname; do
	owner=$(dpkg-query -S "*/$(dpkg-architecture -qDEB_HOST_MULTIARCH)/$soname")
	package=${owner%%:*}
	case ", $depends, " in
	*", $package, "* | *", $package ("*) ;;
	*) depends="$depends, $package" ;;
	esac
done <sonames

DEPENDS=$depends ARCH=$(go env GOARCH) "$nfpm" package --packager deb --target "$dist/"
