package ps3x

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
	commandTime  = 45 * time.Millisecond  // the manual's 40 ms, and a margin
	replyTimeout = 500 * time.Millisecond // room for USB adapters and device servers
	probeTimeout = 250 * time.Millisecond
	slowTimeout  = 1500 * time.Millisecond // for commands that do more than set a value
)

// The values of TERM that change how the driver talks.
const (
	shortReplies device.Raw = 0
	withOK       device.Raw = 2
)

// lineEnds is indexed by COMEND.
var lineEnds = []string{"\r", "\r\n", "\n"}

var errSilent = fmt.Errorf("%w: the controller doesn't answer; check its power, the cable and the baud rate", device.ErrLine)

// protocol is the dialect that the unit is set to. Only the line's goroutine touches it.
type protocol struct {
	term    device.Raw
	lineEnd string
	// letters is the last reply to ?ASTAT. A stop goes by it, since STOP may hide the mode that an axis was in.
	letters string
	// firmware is the reply to ?VERSION, once that is known.
	firmware string
}

// handshake finds COMEND and TERM with queries alone. It reports whether the
// line end in use was right at once, in which case no probe has left a message.
func (p *protocol) handshake(w *line.Wire) (clean bool, err error) {
	// CR+LF goes first, since units that expect CR take it too. Each is tried three
	// times: a stale fragment garbles one query, and the one after can be lost.
	tries := []string{p.lineEnd, "\r\n", "\r\n", "\n", "\n", "\n", "\r", "\r", "\r\n"}
	for i, end := range tries {
		comend, err := probe(w, "?COMEND"+end)
		if errors.Is(err, line.ErrTimeout) {
			continue
		}
		if err == nil && i > 0 {
			err = w.Drain(2 * commandTime) // this may have been an earlier probe's reply
		}
		if err != nil {
			return false, err
		}
		p.lineEnd = lineEnds[comend]
		return i == 0, p.findTerm(w)
	}
	return false, errSilent
}

func (p *protocol) findTerm(w *line.Wire) error {
	for range 3 {
		term, err := probe(w, "?TERM"+p.lineEnd)
		if !errors.Is(err, line.ErrTimeout) {
			p.term = term
			return err
		}
	}
	return errSilent
}

// probe asks for a value from 0 to 2. Any other reply counts as none.
func probe(w *line.Wire, query string) (device.Raw, error) {
	onCable, err := w.Send(query)
	if err != nil {
		return 0, err
	}
	reply, err := w.ReadLine(onCable + probeTimeout)
	if err != nil {
		return 0, err
	}
	if len(reply) != 1 || reply[0] < '0' || reply[0] > '2' {
		if err := w.Drain(2 * commandTime); err != nil {
			return 0, err
		}
		return 0, line.ErrTimeout
	}
	return device.Raw(reply[0] - '0'), nil
}

// ask is exchange on a line that owes no earlier reply.
func (p *protocol) ask(w *line.Wire, text string, timeout time.Duration) (string, error) {
	if err := p.catchUp(w); err != nil {
		return "", err
	}
	return p.exchange(w, text, timeout)
}

// exchange sends a line and returns the next one that comes.
func (p *protocol) exchange(w *line.Wire, text string, timeout time.Duration) (string, error) {
	onCable, err := w.Send(text + p.lineEnd)
	if err != nil {
		return "", err
	}
	reply, err := w.ReadLine(onCable + timeout)
	const mostLateOKs = 8 // for the commands of a stop, which nothing waits for
	for late := 0; reply == "OK" && text[0] == '?' && late < mostLateOKs; late++ {
		reply, err = w.ReadLine(timeout)
	}
	if reply == "OK" && text[0] == '?' {
		reply, err = "", line.ErrTimeout
	}
	if err == nil && text == "?ASTAT" {
		p.letters = reply
	}
	if err != nil && text[0] == '?' {
		w.Overdue = true
	}
	return reply, err
}

// query asks twice before it gives up: a question does no harm, and noise can garble one.
func (p *protocol) query(w *line.Wire, text string) (string, error) {
	var refused error
	for range 2 {
		reply, err := p.ask(w, text, replyTimeout)
		if err == nil && surplus(w) { // either line may be the reply
			w.Overdue = true
			continue
		}
		if !errors.Is(err, line.ErrTimeout) {
			return reply, err
		}
		if err := w.Drain(2 * commandTime); err != nil {
			return "", err
		}
		if refused = p.verdict(w, text); errors.Is(refused, device.ErrLine) {
			return "", refused
		}
	}
	if refused != nil {
		return "", refused
	}
	return "", unanswered(text)
}

func unanswered(text string) error {
	return fmt.Errorf("%s got no reply, and the controller gives no reason; check the cable", text)
}

// errUnconfirmed says that a command got neither an OK nor a message.
var errUnconfirmed = errors.New("the controller did not confirm it; check the cable")

// command sends a line that has no reply, once, and finds out whether it was refused.
func (p *protocol) command(w *line.Wire, text string, okTimeout time.Duration) error {
	if p.term != withOK {
		okTimeout = commandTime
	}
	reply, err := p.ask(w, text, okTimeout)
	if reply == "OK" || err != nil && !errors.Is(err, line.ErrTimeout) {
		return err
	}
	if err := p.verdict(w, text); err != nil || p.term != withOK {
		return err
	}
	return fmt.Errorf("%s: %w", text, errUnconfirmed)
}

// reframe sends a command that may change TERM or COMEND, and finds them out again.
func (p *protocol) reframe(w *line.Wire, text string) error {
	onCable, err := w.Send(text + p.lineEnd)
	if err != nil {
		return err
	}
	if err := w.Drain(onCable + 3*commandTime); err != nil {
		return err
	}
	clean, err := p.handshake(w)
	switch {
	case err != nil:
		return err
	case clean:
		return p.verdict(w, text)
	}
	return p.dropMessages(w)
}

// verdict reads the message buffer, and returns the reason why text was refused, if there is one.
func (p *protocol) verdict(w *line.Wire, text string) error {
	for range 2 {
		reply, err := p.exchange(w, "?MSG", replyTimeout)
		if err != nil && !errors.Is(err, line.ErrTimeout) {
			return err
		}
		digits, _, _ := strings.Cut(reply, " ")
		if code, err := strconv.Atoi(digits); err == nil && len(digits) <= 2 {
			if code == 0 {
				return nil
			}
			return &refusal{command: text, code: code}
		}
		w.Overdue = true
		if err := w.Drain(commandTime); err != nil {
			return err
		}
	}
	return errSilent
}

// dropMessages empties the message buffer, so that an old message isn't blamed on a new command.
func (p *protocol) dropMessages(w *line.Wire) error {
	const mostMessages = 20
	for range mostMessages {
		if err := p.verdict(w, ""); !isRefusal(err) {
			return err
		}
	}
	return nil
}

// setCommand spells the command that gives a parameter a value.
func (p *protocol) setCommand(param *device.Parameter, axis device.Axis, value device.Raw) string {
	if choice, _ := param.Choice(value); choice.Word != "" {
		return addressed(choice.Word, axis)
	}
	if len(param.Bits) > 0 && p.term != shortReplies {
		return addressed(param.Name, axis) + "=" + param.FormatRaw(value)
	}
	return fmt.Sprintf("%s=%d", addressed(param.Name, axis), value)
}

// read asks for a parameter's value.
func (p *protocol) read(w *line.Wire, param *device.Parameter, axis device.Axis) (device.Raw, error) {
	text := "?" + addressed(param.Name, axis)
	for try := 1; ; try++ {
		reply, err := p.query(w, text)
		if err != nil {
			return 0, err
		}
		if value, is := p.valueOf(param, reply); is {
			return value, nil
		}
		if w.Overdue = true; try == 2 {
			return 0, fmt.Errorf("%s was answered with %q, which is no value; check the cable and the baud rate", text, reply)
		}
	}
}

func (p *protocol) valueOf(param *device.Parameter, reply string) (value device.Raw, is bool) {
	for _, choice := range param.Choices {
		if choice.Word != "" && strings.EqualFold(choice.Word, reply) {
			return choice.Value, true
		}
	}
	digits := strings.ReplaceAll(reply, " ", "") // one manual prints "9 600"
	base := 10
	if len(param.Bits) > 0 && p.term != shortReplies && strings.Trim(digits, "01") == "" {
		base = 2
	}
	number, err := strconv.ParseInt(digits, base, 64)
	return device.Raw(number), err == nil
}

func addressed(name string, axis device.Axis) string {
	if axis == device.Global {
		return name
	}
	return name + strconv.Itoa(int(axis))
}
