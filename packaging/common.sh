# shellcheck shell=sh disable=SC2034 # the variables are for the scripts that read this
# What the packaging scripts share. They all start in the root of the checkout.
set -eu
umask 022

version=$(sed -n 's/^const Number = "\(.*\)"$/\1/p' internal/version/version.go)
app_id=org.stagewright.app
# A release is dated by its last commit, and a source archive by the day of the build.
: "${SOURCE_DATE_EPOCH:=$(git log -1 --format=%ct 2>/dev/null || date +%s)}"
export SOURCE_DATE_EPOCH

# fill TEMPLATE prints it with the version and the date.
fill() {
	sed -e "s/@VERSION@/$version/g" -e "s/@VERSION_COMMAS@/$(echo "$version" | tr . ,)/g" \
		-e "s/@DATE@/$(date -u -d "@$SOURCE_DATE_EPOCH" +%F)/g" \
		-e "s/@MAIL_DATE@/$(date -u -d "@$SOURCE_DATE_EPOCH" -R)/g" "$1"
}

# documents SYSTEM FOLDER puts the manual and the licences there.
documents() {
	mkdir -p "$2"
	cp -R README.md LICENSE docs "$2"
	go run ./packaging/licences -os "$1" . ./cmd/stagectl >"$2/THIRD-PARTY-LICENCES.txt"
}

# settle FOLDER makes modes and times independent of the checkout's.
settle() {
	chmod -R u=rwX,go=rX "$1"
	find "$1" -exec touch -d "@$SOURCE_DATE_EPOCH" {} +
}
