package mx4q

import (
	"strconv"
	"strings"

	"stagewright/device/sim/internal/wire"
)

const (
	stx = "\x02"
	etx = "\x03"
	ack = "\x06"
	nak = "\x15"

	longestText = 64 // bytes kept of a telegram
	hexDigits   = "0123456789ABCDEF"
)

func checksum(text string) byte {
	sum := etx[0]
	for i := range len(text) {
		sum ^= text[i]
	}
	return sum | 0x80
}

func frame(text string) string { return stx + text + etx + string([]byte{checksum(text)}) }

// receiver collects the bytes of a telegram.
type receiver struct {
	text        []byte
	open, ended bool // after STX; after ETX
}

// Cut takes one byte. A complete line is a telegram's text, or a lone NAK. The
// text of a telegram that deserves a NAK ends in wire.Garbage.
func (r *receiver) Cut(b byte) (echo, line string, complete bool) {
	switch {
	case b == stx[0]:
		*r = receiver{open: true}
	case !r.open:
		return "", nak, b == nak[0]
	case r.ended:
		line = string(r.text)
		if _, valid := parse(line); !valid || b != checksum(line) {
			line += string(rune(wire.Garbage))
		}
		*r = receiver{}
		return "", line, true
	case b == etx[0]:
		r.ended = true
	case len(r.text) < longestText:
		r.text = append(r.text, b)
	default:
		r.text[longestText-1] = wire.Garbage
	}
	return "", "", false
}

// request is a command as section 5.1 builds it.
type request struct {
	command   byte
	extension byte // 0 if there is none
	digits    string
}

// parse reports false for a text with a character that is invalid in its place.
func parse(text string) (r request, valid bool) {
	if text == "" || text[0] < '@' || text[0] > '_' {
		return r, false
	}
	r.command, r.digits = text[0], strings.TrimPrefix(text[1:], " ")
	if rest := r.digits; rest != "" && rest[0] > ' ' && rest[0] <= '~' && !strings.Contains(hexDigits, rest[:1]) {
		r.extension, r.digits = rest[0], rest[1:]
	}
	return r, strings.Trim(r.digits, hexDigits) == ""
}

// value returns the parameter, which may be padded with zeros beyond its width.
func (r request) value(width int) (int64, error) {
	const tooManyDigits = 12
	switch {
	case r.digits == "":
		return 0, refusal("the parameter is missing")
	case len(r.digits) >= tooManyDigits || len(strings.TrimLeft(r.digits, "0")) > width:
		return 0, refusal("the parameter has too many digits")
	}
	return strconv.ParseInt(r.digits, 16, 64)
}

// signed applies the extension "-" to a 24-bit value in two's complement.
func (r request) signed(value int64) int64 {
	if r.extension == '-' {
		value = -value
	}
	return value << 40 >> 40
}

// combined applies a byte to the old flags, in the way that the extension chooses.
func (r request) combined(old, value int64) int64 {
	switch r.extension {
	case '*':
		value &= old
	case '+':
		value |= old
	case '-':
		value = old &^ value
	}
	return value & 0xFF
}
