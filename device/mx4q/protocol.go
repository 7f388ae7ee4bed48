package mx4q

import (
	"errors"
	"fmt"
	"strconv"
	"strings"
	"time"

	"stagewright/device"
	"stagewright/device/internal/line"
)

const (
	stx, etx, ack, nak = 0x02, 0x03, 0x06, 0x15

	// replyTimeout is far above the unit's 5 ms, for adapters and device servers.
	replyTimeout = 250 * time.Millisecond
	quietTime    = 40 * time.Millisecond // after which no more answers are on their way
	tries        = 4
)

var (
	errNAK     = errors.New("the telegram was answered with NAK")
	errGarbled = errors.New("the reply is garbled")
)

func checksum(text string) byte {
	sum := byte(etx)
	for _, b := range []byte(text) {
		sum ^= b
	}
	return sum | 0x80
}

func telegram(text string) string {
	return string([]byte{stx}) + text + string([]byte{etx, checksum(text)})
}

// exchange sends a telegram once, and waits for its ACK or, for a query, its reply.
func exchange(w *line.Wire, text string, query bool, patience time.Duration) (string, error) {
	busy, err := w.Send(telegram(text))
	if err != nil {
		return "", err
	}
	return listener{w: w, sent: text, query: query}.await(busy + patience)
}

// listener picks one answer out of the input, which may begin with an adapter's echo.
type listener struct {
	w     *line.Wire
	sent  string
	query bool
	again bool // a NAK has asked for the reply once more, and may be echoed
}

func (l listener) await(patience time.Duration) (string, error) {
	var (
		text                 []byte
		inside, ended, acked bool
		damaged              bool
	)
	for deadline := time.Now().Add(patience); time.Now().Before(deadline); {
		b, err := l.w.Next(time.Until(deadline))
		switch {
		case errors.Is(err, line.ErrTimeout):
		case err != nil:
			return "", err
		case ended && b != ack:
			inside, ended = false, false
			sound, reply := b == checksum(string(text)), string(text)
			if sound && l.query && reply != l.sent && len(reply) > 1 && reply[0] == l.sent[0] {
				return reply, nil
			}
			if damaged = !sound; damaged && (acked || l.again) {
				return "", errGarbled
			}
		case b == stx:
			text, inside = nil, true
		case b == ack && !l.query:
			return "", nil
		case b == ack:
			acked, inside, ended = true, false, false
		case b == nak && !l.again && !acked:
			return "", errNAK
		case inside && b == etx:
			ended = true
		case inside:
			text = append(text, b)
		}
	}
	if acked || damaged && l.query {
		return "", errGarbled
	}
	return "", line.ErrTimeout
}

func curable(err error) bool {
	return errors.Is(err, line.ErrTimeout) || errors.Is(err, errNAK) || errors.Is(err, errGarbled)
}

// unit is a request's access to one controller. After the first error it sends nothing more.
type unit struct {
	w       *line.Wire
	address device.Axis
	notes   *notes
	err     error
}

func (u *unit) selection() string { return fmt.Sprint("@", int(u.address)) }

// repeat exchanges a telegram that does no harm if it runs twice.
func (u *unit) repeat(text string, query bool) (reply string) {
	if u.err != nil {
		return ""
	}
	var err error
	for range tries {
		// The trouble may have been a power cut. Then this unit is deaf, and unit 0 would take the telegram.
		if u.w.Overdue && u.address != 0 && text != u.selection() {
			if _, err = exchange(u.w, u.selection(), false, replyTimeout); curable(err) {
				continue
			}
		}
		if reply, err = exchange(u.w, text, query, replyTimeout); text == "E" || text == "B" {
			reply, err = u.recover(text, reply, err)
		}
		if !curable(err) {
			break
		}
		u.w.Overdue = u.w.Overdue || !errors.Is(err, errNAK)
	}
	if err == nil && u.w.Overdue { // the answers to the other tries must not confirm the next telegram
		u.w.Overdue, err = false, u.w.Settle(quietTime)
	}
	u.fail(text, err)
	return reply
}

// recover has a garbled reply repeated, where asking anew would give another.
func (u *unit) recover(text, reply string, err error) (string, error) {
	for try := 1; try < tries && errors.Is(err, errGarbled); try++ {
		if _, err = u.w.Send(string([]byte{nak})); err == nil {
			reply, err = listener{w: u.w, sent: text, query: true, again: true}.await(replyTimeout)
		}
	}
	return reply, err
}

func (u *unit) fail(text string, err error) {
	if u.err = err; curable(err) {
		u.err = fmt.Errorf("%w: %v, %s: %w; check the unit's power, the cable and its terminators, and that no two units share an address", device.ErrLine, u.address, text, err)
	}
}

func (u *unit) tell(commands ...string) {
	for _, text := range commands {
		u.repeat(text, false)
	}
}

// once sends a command that must not run twice. Unless it is acknowledged, it may or may not have run.
func (u *unit) once(text string) (acknowledged bool) {
	if u.err != nil {
		return false
	}
	err := errNAK
	for try := 0; try < tries && errors.Is(err, errNAK); try++ {
		_, err = exchange(u.w, text, false, replyTimeout)
	}
	if !errors.Is(err, line.ErrTimeout) {
		u.fail(text, err)
	}
	u.w.Overdue = err != nil
	return err == nil
}

// ask returns a register's value.
func (u *unit) ask(register string) device.Raw {
	reply := u.repeat(register, true)
	if u.err != nil {
		return 0
	}
	r := rowOf(register)
	value, err := strconv.ParseInt(strings.TrimSpace(reply[1:]), 16, 32)
	if err != nil || r.Digits > 0 && value >= 1<<(4*r.Digits) {
		u.err = fmt.Errorf("%v answers %s with %q, which is no value of that register", u.address, register, reply)
		return 0
	}
	return r.signed(device.Raw(value))
}

// read returns parameters, and asks only once for each register.
func (u *unit) read(names ...string) device.Values {
	values, registers := device.Values{}, device.Values{}
	ask := func(register string) device.Raw {
		if _, known := registers[register]; !known {
			registers[register] = u.ask(register)
		}
		return registers[register]
	}
	for _, name := range names {
		switch r := rowOf(name); {
		case r.Register != "":
			values[name] = r.from(ask(r.Register))
		case name == "E":
			values[name] = u.errors(0) | u.notes.flags(u.address)
		case name == "K" && ask(name) > 0 && ask("F")&negativeFactor != 0:
			values[name] = -ask(name)
		default:
			values[name] = ask(name)
		}
	}
	return values
}

// errors reads E, and keeps the flags that this clears, but for those that the caller deals with.
func (u *unit) errors(own device.Raw) device.Raw {
	flags := u.ask("E")
	u.notes.raise(u.address, flags&clearedByReading&^own)
	return flags
}

// refused reports whether a command has been refused since E was last read.
func (u *unit) refused() bool { return u.errors(refusals)&refusals != 0 }
