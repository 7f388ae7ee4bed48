// Package wire cuts a byte stream into command lines.
package wire

import "strings"

// Garbage stands in for bytes that were lost, so that what is left of a line
// can never pass for a shorter, valid command.
const Garbage = 0

const maxLineLength = 256

// Framer collects bytes until a line end. The zero value is ready for use.
type Framer struct {
	line     []byte
	previous byte
}

// Add takes one byte and reports whether it completes a line that is not blank.
// The line end is "\r", "\n" or "\r\n", and may differ from call to call.
func (f *Framer) Add(b byte, lineEnd string) (line string, complete bool) {
	ended := b == lineEnd[len(lineEnd)-1] && (len(lineEnd) == 1 || f.previous == lineEnd[0])
	f.previous = b
	switch {
	case ended:
		// Trimming lets CR+LF pass on a unit that is set to CR or to LF.
		line = strings.Trim(string(f.line), "\r\n")
		f.line = f.line[:0]
		return line, strings.TrimSpace(line) != ""
	case len(f.line) < maxLineLength:
		f.line = append(f.line, b)
	default:
		f.line[maxLineLength-1] = Garbage
	}
	return "", false
}
