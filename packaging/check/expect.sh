# shellcheck shell=sh
set -eu

fail() {
	echo "FAILED: $*" >&2
	exit 1
}

# says TEXT COMMAND… expects the command to succeed and to print the text.
says() {
	text=$1
	shift
	said=$("$@" 2>&1) || fail "$*: $said"
	case $said in *"$text"*) ;; *) fail "$* doesn't say \"$text\", but: $said" ;; esac
}

# refuses TEXT COMMAND… expects it to fail and to print the text.
refuses() {
	text=$1
	shift
	! said=$("$@" 2>&1) || fail "$* succeeds: $said"
	case $said in *"$text"*) ;; *) fail "$* doesn't say \"$text\", but: $said" ;; esac
}

# await COMMAND… repeats it until it succeeds, for up to two minutes.
await() {
	tries=0
	until "$@" >/dev/null 2>&1; do
		tries=$((tries + 1))
		[ $tries -lt 240 ] || fail "waited in vain for: $*"
		sleep 0.5
	done
}
