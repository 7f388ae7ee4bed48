# shellcheck shell=sh
# What the checks share. Each has a folder of its own, $work, outside the checkout.
. packaging/common.sh
. packaging/check/expect.sh

[ "$(id -u)" = 0 ] || fail "the checks need root, to install a package and to hide the checkout."

checkout=$PWD
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT
trap 'exit 1' INT TERM
cp packaging/check/*.sh "$work"
mkdir -p "$work/home" dist/screenshots

# made PATTERN prints the path of a file of "make dist".
made() {
	found=$(find "$checkout/dist" -maxdepth 1 -name "$1")
	[ -f "$found" ] || fail "dist/ has no $1. Run \"make dist\" first."
	echo "$found"
}

# away COMMAND… runs it in $work, as a new user would. In its view of the file system, the
# checkout, ../shared, Go's modules and the folders in HIDE (separated by colons) are empty.
away() {
	# shellcheck disable=SC2016 # for the inner shell
	env -i -C "$work" PATH=/usr/bin:/bin HOME="$work/home" LANG=C.UTF-8 VERSION="$version" \
		HIDE="$checkout/../shared:$checkout:$(go env GOMODCACHE):${HIDE:-}" \
		"$(command -v unshare)" --mount sh -ec '
			IFS=:
			for folder in $HIDE; do
				[ ! -d "$folder" ] || mount -t tmpfs empty "$folder"
			done
			exec "$@"' away "$@"
}

# try_linux NAME BIN does the main job with the programs in the folder BIN, and starts the window.
try_linux() {
	away sh job.sh sim:ps35 "$2/stagectl"
	away sh screen.sh sh window.sh "$work/home/.config" "$1.png" "$2/stagewright"
	cp "$work/$1.png" dist/screenshots/
}
