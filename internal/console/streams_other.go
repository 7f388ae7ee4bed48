//go:build !windows

package console

import (
	"io"
	"os"
)

// Streams returns standard output and standard error, which also hears if the window cannot be opened.
func Streams() (stdout, stderr io.Writer) {
	watchStart(os.Stderr)
	return os.Stdout, os.Stderr
}
