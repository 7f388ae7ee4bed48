#!/bin/sh
# Copies the bin and share beside this script into PREFIX, or removes them from there.
# Usage: sh install.sh [--remove] [PREFIX]
# PREFIX is /usr/local for root and ~/.local for everybody else. DESTDIR is put in front of it.
set -eu
umask 022

action=install
if [ "${1:-}" = --remove ]; then
	action=remove
	shift
fi
prefix=$HOME/.local
[ "$(id -u)" != 0 ] || prefix=/usr/local
prefix=${1:-$prefix}
case $prefix in
/*) ;;
\~/*) prefix=$HOME/${prefix#??} ;; # not every shell expands PREFIX=~/…
-*)
	echo "Usage: sh install.sh [--remove] [PREFIX]" >&2
	exit 2
	;;
*) prefix=$PWD/$prefix ;;
esac
case $prefix in *[\"\`\$\\%]*)
	echo "A menu entry cannot start a program in $prefix. Choose a folder without \" \` \$ \\ and %." >&2
	exit 2
	;;
esac
target=${DESTDIR:-}$prefix
case $target in /*) ;; *) target=$PWD/$target ;; esac
cd "$(dirname "$0")"
if [ "$(pwd -P)" = "$(cd "$target" 2>/dev/null && pwd -P)" ]; then
	echo "The files are in $prefix already. Name another folder." >&2
	exit 2
fi

find bin share -type f | while read -r file; do
	case $action:$file in
	remove:*) rm -f "$target/$file" ;;
	*:bin/*) install -D -m 755 "$file" "$target/$file" ;;
	*) install -D -m 644 "$file" "$target/$file" ;;
	esac
done

if [ $action = install ]; then
	# The whole path, since a desktop's PATH often lacks ~/.local/bin.
	escaped=$(printf %s "$prefix" | sed 's/[&|]/\\&/g')
	sed -i "s|^Exec=stagewright|Exec=\"$escaped/bin/stagewright\"|" "$target/share/applications/org.stagewright.app.desktop"
	echo "Installed $target/bin/stagewright and $target/bin/stagectl."
else
	[ ! -d "$target/share/doc/stagewright" ] || find "$target/share/doc/stagewright" -depth -type d -empty -delete
	echo "Removed Stagewright from $target. Your data folder stays."
fi

# refresh TOOL FOLDER lets the desktop know which files we open. With DESTDIR, the package manager does that.
refresh() {
	if [ -z "${DESTDIR:-}" ] && [ -d "$2" ] && command -v "$1" >/dev/null; then
		XDG_DATA_HOME=$target/share "$1" "$2"
	fi
}
refresh update-mime-database "$target/share/mime"
refresh update-desktop-database "$target/share/applications"
