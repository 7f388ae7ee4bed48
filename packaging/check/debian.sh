#!/bin/sh
# Installs the Debian package, uses it, and removes it.
. packaging/check/common.sh
deb=$(made "stagewright_${version}_*.deb")

[ ! -e /usr/bin/stagectl ] || fail "Stagewright is installed, and the check would remove it. Remove it yourself first."
trap 'dpkg --purge stagewright >/dev/null 2>&1; rm -rf "$work"' EXIT
cp "$deb" "$work/stagewright.deb"
DEBIAN_FRONTEND=noninteractive apt-get install -y -qq -o DPkg::Lock::Timeout=300 "$work/stagewright.deb" >/dev/null

try_linux debian /usr/bin
says stagectl.1 away man --where stagectl
says home away fish -c 'complete -C "stagectl ho"'
# shellcheck disable=SC2016 # for the inner shells
says _stagectl away zsh -fc 'autoload compinit; compinit -D; echo $_comps[stagectl]'
says __start_stagectl away bash -c '. /usr/share/bash-completion/bash_completion; _completion_loader stagectl; complete -p stagectl'
says "application/x-owisoft-parameters=$app_id.desktop" cat /usr/share/applications/mimeinfo.cache

dpkg-query --listfiles stagewright >"$work/files"
apt-get purge -y -qq -o DPkg::Lock::Timeout=300 stagewright >/dev/null
while read -r file; do
	[ ! -f "$file" ] || fail "$file is left behind"
done <"$work/files"
