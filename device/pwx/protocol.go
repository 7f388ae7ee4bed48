package pwx

import (
	"bytes"
	"cmp"
	"errors"
	"fmt"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"sync/atomic"
	"time"

	"stagewright/device"
	"stagewright/device/internal/line"
)

// The manual gives no timing, so these are generous.
const (
	replyTimeout = 400 * time.Millisecond
	commandTime  = 25 * time.Millisecond // allowed for each command ahead of a query
	quietTime    = 60 * time.Millisecond // a pause that ends a text
	longestInput = 8192                  // bytes; U lists 8 sequences of 256
)

var (
	errGarbled = errors.New("the echo differs from what was sent")
	errBabble  = fmt.Errorf("%w: the port sends a stream of bytes that is no reply; check that it is the drive's port, at 9600 baud", device.ErrLine)

	// unasked matches DN, L+ and L-, which can land in the middle of an echo or of another drive's reply.
	unasked = regexp.MustCompile(`(?:\*[0-7]:?)?(?:DN|LS?[+-])(?:\r\n|[\r\n ])?`)
	// numberReply matches *0:-12, *0:0x1F, *00x1F and *0x1F.
	numberReply = regexp.MustCompile(`(?i)\*([0-7]):? *([+-]?) *(0?x)?([0-9a-f][0-9a-f,]*)(\s|$)`)
	replyHead   = regexp.MustCompile(`(?m)^\*[0-7]:?`)
	gateEcho    = regexp.MustCompile(`\b[0-7][EF](\s|$)`)
	modeReply   = regexp.MustCompile(`(?i)(?:\*[0-7]|^|[^0-9])(MPI|MPA|MC)`)
)

// protocol is the state of the line. Only the line's goroutine uses it, but for dones.
type protocol struct {
	chain  []device.Axis // the drives that have answered
	echo   bool          // as last seen
	heard  []byte        // since the last command was sent
	doubts int           // how many of the next exchanges a late reply could still confuse
	dones  atomic.Int64  // the DN heard so far, from any drive
	last   byte          // the last one heard
}

// addressed puts the address before each command.
func addressed(axis device.Axis, commands ...string) []string {
	framed := make([]string, len(commands))
	for i, command := range commands {
		framed[i] = strconv.Itoa(int(axis)) + command
	}
	return framed
}

// toEach addresses the commands to one drive after the other.
func toEach(axes []device.Axis, commands ...string) (framed []string) {
	for _, axis := range axes {
		framed = append(framed, addressed(axis, commands...)...)
	}
	return framed
}

// input returns what has been heard, without the unasked messages.
func (p *protocol) input() string {
	if !bytes.ContainsAny(p.heard, "NL") { // it is asked after every byte
		return string(p.heard)
	}
	return unasked.ReplaceAllString(string(p.heard), "")
}

// listen collects input until enough, which may be nil, is content, or until
// nothing has come for the given time. It reports whether enough was content.
func (p *protocol) listen(w *line.Wire, silence time.Duration, enough func() bool) (bool, error) {
	longest := 4*time.Second + silence // U takes 2.2 s with full sequences
	for start := time.Now(); enough == nil || !enough(); {
		b, err := w.Next(silence)
		switch {
		case errors.Is(err, line.ErrTimeout):
			return false, nil
		case err != nil:
			return false, err
		case len(p.heard) > longestInput || time.Since(start) > longest:
			return false, errBabble
		}
		if p.last == 'D' && b == 'N' {
			p.dones.Add(1)
		}
		p.heard, p.last = append(p.heard, b), b
	}
	return true, nil
}

// write sends addressed commands, and returns how long they may take to be carried out.
func (p *protocol) write(w *line.Wire, commands []string) (time.Duration, error) {
	onCable, err := w.Write(strings.Join(commands, " ") + "\r")
	return onCable + time.Duration(len(commands))*commandTime, err
}

// forget drops the input so far, so that it isn't taken for the next reply.
func (p *protocol) forget(w *line.Wire) error {
	var silence time.Duration
	if p.doubts > 0 {
		p.doubts, silence = p.doubts-1, quietTime
	}
	p.heard = nil
	_, err := p.listen(w, silence, nil)
	p.heard = nil
	return err
}

// tell sends commands that get no reply, and lets their echo pass.
func (p *protocol) tell(w *line.Wire, commands []string) error {
	if len(commands) == 0 {
		return nil
	}
	start := len(p.heard)
	busy, err := p.write(w, commands)
	if err != nil || !p.echo {
		return err
	}
	_, err = p.listen(w, quietTime+busy, func() bool {
		return strings.Contains(unasked.ReplaceAllString(string(p.heard[start:]), ""), commands[len(commands)-1])
	})
	return err
}

// among runs a talk with the rest of the chain deaf, and wakes it however the talk ends.
func (p *protocol) among(w *line.Wire, axes []device.Axis, talk func() error) error {
	others := slices.DeleteFunc(slices.Clone(p.chain), func(axis device.Axis) bool { return slices.Contains(axes, axis) })
	first := toEach(others, "F")
	if p.doubts > 0 { // the silence may have come from an E that was lost
		first = append(first, toEach(axes, "E")...)
	}
	p.heard = nil
	err := p.tell(w, first)
	if err == nil {
		err = talk()
	}
	p.heard = nil
	if notWoken := p.tell(w, toEach(others, "E")); err == nil {
		err = notWoken
	}
	return err
}

// await waits for the last of the commands to be answered, as find tells from the
// input. A reply counts once a delimiter or a pause follows it.
func (p *protocol) await(w *line.Wire, commands []string, find func(input string) (found, ended bool)) error {
	return p.awaitBehind(w, 0, commands, find)
}

// awaitBehind is await for a drive that needs some time for earlier commands.
func (p *protocol) awaitBehind(w *line.Wire, backlog time.Duration, commands []string, find func(input string) (found, ended bool)) error {
	busy, err := p.write(w, commands)
	if err != nil {
		return err
	}
	query := commands[len(commands)-1]
	look := func() (found, ended bool) {
		input := p.input()
		if _, after, echoed := strings.Cut(input, query); echoed {
			input = after
		}
		return find(input)
	}
	busy += backlog + time.Duration(len(p.chain))*commandTime // for the F and E ahead of it
	found, err := p.listen(w, replyTimeout+busy, func() bool { found, _ := look(); return found })
	if err != nil {
		return err
	}
	if !found {
		p.doubts = 3
		return line.ErrTimeout
	}
	_, err = p.listen(w, 2*quietTime, func() bool { _, ended := look(); return ended })
	p.echo = strings.Contains(p.input(), query)
	return err
}

// number sends the commands, of which the last is PR or an RA, and returns its
// reply. Where there is an echo, it proves that the others have arrived.
func (p *protocol) number(w *line.Wire, axis device.Axis, commands ...string) (device.Raw, error) {
	if err := p.forget(w); err != nil {
		return 0, err
	}
	var reply []string
	framed := addressed(axis, commands...)
	err := p.await(w, framed, func(input string) (found, ended bool) {
		for _, match := range numberReply.FindAllStringSubmatch(input, -1) {
			if match[1] == strconv.Itoa(int(axis)) {
				reply, found, ended = match, true, match[5] != ""
			}
		}
		return found, ended
	})
	if err != nil {
		return 0, err
	}
	if p.echo && !p.echoed(framed[:len(framed)-1]) {
		return 0, errGarbled
	}
	base := 16
	if reply[3] == "" && commands[len(commands)-1] == "PR" {
		base = 10
	}
	value, err := strconv.ParseInt(reply[2]+strings.ReplaceAll(reply[4], ",", ""), base, 64)
	if err != nil || value != int64(int32(value)) && (base == 10 || value>>32 != 0) {
		return 0, fmt.Errorf("the reply %q is no number: %w", strings.TrimSpace(reply[0]), line.ErrTimeout)
	}
	return device.Raw(int32(value)), nil // hex is two's complement
}

// echoed reports whether each command has come back whole. In a chain, a DN in the
// middle of a command has also reached the drives behind its sender, and spoils it.
func (p *protocol) echoed(commands []string) bool {
	input := p.input()
	if len(p.chain) > 1 {
		input = string(p.heard)
	}
	return !slices.ContainsFunc(commands, func(command string) bool {
		return !strings.Contains(input, command+" ") && !slices.Contains(strings.Fields(input), command)
	})
}

// mode asks RM, whose reply the manual doesn't print.
func (p *protocol) mode(w *line.Wire, axis device.Axis) (device.Raw, error) {
	if err := p.forget(w); err != nil {
		return 0, err
	}
	var reply []string
	err := p.await(w, addressed(axis, "RM"), func(input string) (found, ended bool) {
		reply = modeReply.FindStringSubmatch(input)
		return reply != nil, reply != nil && strings.ContainsAny(input[len(input)-1:], " \r\n")
	})
	if err != nil || reply == nil {
		return 0, cmp.Or(err, line.ErrTimeout)
	}
	return table().Find("RM").ParseRaw(reply[1])
}

// text asks for a reply of unknown form, which may be nothing at all. An RA4
// follows it, whose reply shows that the text is over and the drive alive.
func (p *protocol) text(w *line.Wire, axis device.Axis, query string) (string, error) {
	if err := p.forget(w); err != nil {
		return "", err
	}
	framed := addressed(axis, query, "RA4")
	if _, err := p.write(w, framed[:1]); err != nil {
		return "", err
	}
	if _, err := p.listen(w, quietTime, nil); err != nil {
		return "", err
	}
	early := len(p.input())
	// A late text can start like a number, as "*0:A5 V1" does. So a reply without its x counts only if no other follows.
	lastReply := func(marked bool) []int {
		for _, at := range slices.Backward(numberReply.FindAllStringSubmatchIndex(p.input(), -1)) {
			if at[0] >= early && (!marked || at[6] >= 0) {
				return at
			}
		}
		return nil
	}
	err := p.await(w, framed[1:], func(string) (found, ended bool) {
		at := lastReply(true)
		return at != nil, at != nil && at[11] > at[10]
	})
	at := lastReply(false)
	if at == nil || err != nil && !errors.Is(err, line.ErrTimeout) {
		return "", cmp.Or(err, line.ErrTimeout)
	}
	if p.echo && !strings.Contains(p.input(), framed[0]) { // or a lost query would read as an empty text
		return "", errGarbled
	}
	return replyHead.ReplaceAllString(withoutEcho(p.input()[:at[0]], framed), ""), nil
}

// withoutEcho returns the lines of the input that are left without the echo of the commands.
func withoutEcho(input string, commands []string) string {
	input = gateEcho.ReplaceAllString(input, "")
	for _, command := range commands {
		if before, after, _ := strings.Cut(input, command); !strings.HasSuffix(before, "*") {
			input = before + after
		}
	}
	var lines []string
	for _, text := range strings.FieldsFunc(input, func(r rune) bool { return r < ' ' || r > '~' }) {
		if text = strings.TrimSpace(text); text != "" {
			lines = append(lines, text)
		}
	}
	return strings.Join(lines, "\n")
}
