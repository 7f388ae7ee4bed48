package pwx

import (
	"fmt"
	"math"
	"strconv"
	"strings"

	"stagewright/device/sim/internal/mech"
)

const (
	signOn     = "PWX SIMULATOR REV 2.23" // the newest revision that the manual names
	mostUnsent = 16 << 10                 // bytes
)

// style chooses between readings of the manual.
type style struct {
	Bare       bool // hex replies have no colon, and lines end with CR LF
	SilentZero bool // PZ does not answer
}

// say sends a line, unless F has disabled the port.
func (d *drive) say(text string) {
	if d.Settings.Deaf || len(d.said) > mostUnsent {
		return
	}
	d.said += text + "\r"
	if d.Style.Bare {
		d.said += "\n"
	}
}

func (d *drive) reply(data string) { d.say(fmt.Sprintf("*%d:%s", d.Address, data)) }

// replyHex takes the prefix that the command's own page prints.
func (d *drive) replyHex(barePrefix, digits string) {
	if d.Style.Bare {
		d.say(fmt.Sprintf("*%d%s%s", d.Address, barePrefix, digits))
	} else {
		d.reply("0x" + digits)
	}
}

func (d *drive) position() int32 { return int32(int64(math.Round(d.Counter.Position))) }

func (d *drive) report(c command) {
	switch c.name {
	case "PR":
		d.reply(strconv.Itoa(int(d.position())))
	case "RC":
		d.replyHex("x", fmt.Sprintf("%04x", uint32(d.position())))
	case "RA":
		d.replyHex("0x", fmt.Sprintf("%02x", d.status(c.digit())))
	case "RM":
		d.reply(string(d.Move.Mode))
	case "RV":
		d.reply(signOn)
	case "RB":
		r := &d.Move
		d.reply(fmt.Sprintf("POSITION=%d MODE=%s A=%g DC=%g V=%g D=%d OUTPUTS=%03b ID=%d SN=%d", d.position(), r.Mode,
			r.Acceleration, r.Deceleration, r.Speed, int(r.Distance), d.Settings.Outputs, d.Address, d.Settings.Debounce))
	case "XU":
		d.reply(strings.TrimSpace(d.Sequences[c.digit()]))
	case "XC":
		sum := 0
		for _, b := range []byte(d.Sequences[c.digit()]) {
			sum += int(b)
		}
		d.reply(strconv.Itoa(sum))
	case "U":
		for number, text := range d.Sequences {
			d.reply(strconv.Itoa(number))
			d.say(strings.TrimSpace(text))
		}
	}
}

// status is the byte of RA1 to RA4.
func (d *drive) status(page int) int {
	w := &d.Work
	switch page {
	case 1:
		return bits(d.limitOpen(mech.Positive), d.limitOpen(mech.Negative), d.homeLow()) | d.Triggers<<3
	case 2:
		waits := w.Trigger != 0 || d.Motion.Trigger != 0 && !d.triggered(d.Motion.Trigger)
		return bits(w.Paused, waits, d.AtLimit, w.Program != nil && w.Program.Stored, w.Program != nil && w.Program.InLoop)
	case 3:
		return d.Selector.Lines
	}
	return d.Settings.StepSize | d.Settings.Wave<<4
}

// bits takes bit 0 first.
func bits(flags ...bool) int {
	value := 0
	for i, set := range flags {
		if set {
			value |= 1 << i
		}
	}
	return value
}
