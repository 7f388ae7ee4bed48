package sms60

import (
	"errors"
	"fmt"
	"regexp"
	"strconv"
	"time"
)

const (
	lineEnd      = '\r'
	longestLine  = 31
	inputTimeout = 300 * time.Millisecond
)

// inputBuffer holds an incomplete command.
type inputBuffer struct {
	line     []byte
	lastByte time.Time
}

// Cut takes one byte from the line. Like the command time, its timeout belongs
// to the line and not to the stages, so it is measured with the time package.
func (c *Controller) Cut(b byte) (echo, line string, complete bool) {
	in, now := &c.input, time.Now()
	if now.Sub(in.lastByte) > inputTimeout {
		in.line = in.line[:0]
	}
	in.lastByte = now
	if b == lineEnd {
		line, in.line = string(in.line), in.line[:0]
		return "", line, line != ""
	}
	if len(in.line) <= longestLine { // one byte too many marks the line as too long
		in.line = append(in.line, b)
	}
	return "", "", false
}

// request is a line taken apart.
type request struct {
	form  string // as the manual writes it, without the value: "?ST", "GOn", "SETn="
	axis  int    // 0 for none
	value string
}

var syntax = regexp.MustCompile(`^(\??[A-Z]+)([1-6]?)(?:=([+-]?[0-9]+))?$`)

func parseRequest(line string) (request, error) {
	if len(line) > longestLine {
		return request{}, fmt.Errorf("a command has %d characters at most", longestLine)
	}
	parts := syntax.FindStringSubmatch(line)
	if parts == nil {
		return request{}, errors.New("write a command like VEL1=237, in upper case, with an axis from 1 to 6")
	}
	r := request{form: parts[1], value: parts[3]}
	if parts[2] != "" {
		r.form, r.axis = r.form+"n", int(parts[2][0]-'0')
	}
	if r.value != "" {
		r.form += "="
	}
	return r, nil
}

func (r request) number(low, high int) (int, error) {
	n, err := strconv.Atoi(r.value)
	if err != nil || n < low || n > high {
		return 0, fmt.Errorf("the value must be from %d to %d", low, high)
	}
	return n, nil
}

// digitPair reads the xy of the joystick's commands as a decimal number.
func (r request) digitPair(highest int) (int, error) {
	n, err := strconv.ParseUint(r.value, 10, 8)
	if err != nil || len(r.value) != 2 || int(max(n/10, n%10)) > highest {
		return 0, fmt.Errorf("the value must be two digits, each from 0 to %d", highest)
	}
	return int(n), nil
}
