// Package textfile reads text as editors on any system save it.
package textfile

import (
	"bytes"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"strings"
	"unicode"
	"unicode/utf8"

	"golang.org/x/text/encoding/charmap"
	xunicode "golang.org/x/text/encoding/unicode"
)

const largest = 4 << 20 // bytes

// ErrNotText says that a file is binary.
var ErrNotText = errors.New("it is not a text file, nor a whole set-up of OWISoft; check that this is the right file")

// Read returns the file's text as UTF-8 with LF line ends.
func Read(path string) (string, error) {
	data, err := ReadBytes(path)
	if err != nil {
		return "", err
	}
	return Decode(data)
}

// ReadBytes returns the content of a file of at most 4 MiB.
func ReadBytes(path string) ([]byte, error) {
	data, err := readBounded(path)
	switch {
	case errors.Is(err, fs.ErrNotExist):
		return nil, fmt.Errorf("%w; check the name and the folder", fs.ErrNotExist)
	case err != nil:
		return nil, fmt.Errorf("cannot read it: %w", errors.Unwrap(err))
	case len(data) > largest:
		return nil, errors.New("it is larger than 4 MiB, which none of the files that Stagewright reads is; check that this is the right file")
	}
	return data, nil
}

func readBounded(path string) ([]byte, error) {
	file, err := os.Open(path)
	if err != nil {
		return nil, err
	}
	defer func() { _ = file.Close() }()
	return io.ReadAll(io.LimitReader(file, largest+1))
}

// Decode converts UTF-8, UTF-16 or Windows-1252 to UTF-8 with LF line ends and plain spaces.
func Decode(data []byte) (string, error) {
	data, err := toUTF8(data)
	if err != nil || bytes.IndexByte(data, 0) >= 0 {
		return "", ErrNotText
	}
	text := strings.TrimRight(string(data), "\x1a") // the DOS end-of-file mark
	return strings.NewReplacer("\r\r\n", "\n", "\r\n", "\n", "\r", "\n", "\ufeff", "", "\u00a0", " ").Replace(text), nil
}

func toUTF8(data []byte) (text []byte, err error) {
	// Without a byte-order mark, UTF-16 shows in the zero byte of its first letter.
	switch {
	case len(data) < 2:
	case data[0] == 0xFF && data[1] == 0xFE, data[0] != 0 && data[1] == 0:
		return xunicode.UTF16(xunicode.LittleEndian, xunicode.IgnoreBOM).NewDecoder().Bytes(data)
	case data[0] == 0xFE && data[1] == 0xFF, data[0] == 0 && data[1] != 0:
		return xunicode.UTF16(xunicode.BigEndian, xunicode.IgnoreBOM).NewDecoder().Bytes(data)
	}
	if utf8.Valid(data) {
		return data, nil
	}
	// Line by line, so that one which another editor has added doesn't garble every µ of the rest.
	for line := range bytes.Lines(bytes.TrimPrefix(data, []byte("\ufeff"))) {
		if !utf8.Valid(line) {
			if line, err = charmap.Windows1252.NewDecoder().Bytes(line); err != nil {
				return nil, err
			}
		}
		text = append(text, line...)
	}
	return text, nil
}

// LastLine returns the number of the last line that isn't empty.
func LastLine(text string) int { return strings.Count(strings.TrimRight(text, "\n"), "\n") + 1 }

// Printable turns the control characters of outside text into spaces.
func Printable(text string) string {
	return strings.TrimSpace(strings.Map(func(r rune) rune {
		if unicode.In(r, unicode.Cc, unicode.Zl, unicode.Zp, unicode.Bidi_Control) {
			return ' '
		}
		return r
	}, text))
}

// OneLine makes outside text fit to print: no control characters, and not endless.
func OneLine(text string) string {
	const longest = 120 // characters
	runes := []rune(Printable(text))
	if len(runes) > longest {
		return string(runes[:longest-1]) + "…"
	}
	return string(runes)
}
