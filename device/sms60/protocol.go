package sms60

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"strings"
	"time"

	"stagewright/device"
	"stagewright/device/internal/line"
)

const (
	// commandTime is the manual's worst case, with a margin for an adapter's jitter.
	commandTime = 70*time.Millisecond + 10*time.Millisecond
	// replyTime is longer than the 300 ms after which the controller drops a broken line.
	replyTime    = 500 * time.Millisecond
	longestReply = 600  // bits
	lowestBaud   = 1200 // that the manual allows
	longestLine  = 31   // characters
	tries        = 3
	// waryExchanges wait for surplus lines after a timeout. One is too few: a second delay looks like their end.
	waryExchanges = 3
)

var errRefused = errors.New("the controller refused")

// additions is the parameters that came with firmware 1.1.
var additions = []string{"JDIR", "POS", "RDNE"}

// protocol is the exchanges. Only jobs on the line use it.
type protocol struct {
	known        *knowledge
	replyOnCable time.Duration // of the longest reply
	unheeded     bool          // a line since the last ?ST may have set CMD_ERR
	wary         int           // exchanges that have yet to pass without a surplus line
}

// tell sends a line that gets no reply, and gives the controller its time.
func (p *protocol) tell(w *line.Wire, r request) error {
	onCable, err := w.Send(r.text + "\r")
	if err == nil {
		p.unheeded = true
		time.Sleep(onCable + commandTime)
	}
	return err
}

// query sends a query once, and again if a value has a stray byte, which may have been a digit.
func (p *protocol) query(w *line.Wire, r request) (reply, error) {
	text, err := p.exchange(w, r)
	if err == nil && legible(text) != text && r.name != "ST" && table().Find(r.name) != nil {
		text, err = p.exchange(w, r)
	}
	var got reply
	if err == nil {
		got, err = decode(r.form, legible(text))
	}
	if err != nil {
		p.unheeded, p.wary = true, waryExchanges
		p.known.change(p.known.doubt)
		return got, fmt.Errorf("%s: %w", r.text, err)
	}
	p.unheeded = p.unheeded && r.form != "?ST"
	p.known.hear(r, got)
	return got, nil
}

// exchange drops late replies to earlier queries: the last line counts.
func (p *protocol) exchange(w *line.Wire, r request) (string, error) {
	onCable, err := w.Send(r.text + "\r")
	if err != nil {
		return "", err
	}
	text, err := w.ReadLine(onCable + replyTime + p.replyOnCable)
	if err == nil && (p.wary > 0 || legible(w.Unread()) != "") {
		p.wary = max(0, p.wary-1)
		err = w.Scan(2*commandTime+p.replyOnCable, func(later string) { text, p.wary = later, waryExchanges })
	}
	if err == nil && legible(text) == "" {
		err = errGarbled
	}
	return text, err
}

// legible drops what cannot be printed, and the white space around the rest.
func legible(text string) string {
	return strings.TrimSpace(strings.Map(func(r rune) rune {
		if !printable(r) {
			return -1
		}
		return r
	}, text))
}

func printable(r rune) bool { return r >= ' ' && r <= '~' }

// heed clears an old CMD_ERR, so that the next one belongs to the next line.
func (p *protocol) heed(w *line.Wire) (err error) {
	if p.unheeded {
		_, err = p.query(w, parse("?ST"))
	}
	return err
}

// verdict asks whether the last line was refused.
func (p *protocol) verdict(w *line.Wire, r request) error {
	got, err := p.query(w, parse("?ST"))
	if err == nil && got.value&refused != 0 {
		return refusal(r)
	}
	return err
}

func refusal(r request) error {
	return fmt.Errorf("%w %s; check its spelling, its axis and its range, and that no axis moves", errRefused, r.text)
}

// unanswered reports whether another try may do better.
func unanswered(err error) bool {
	return errors.Is(err, line.ErrTimeout) || errors.Is(err, errGarbled) || errors.Is(err, errPhaseUnknown)
}

func barred(err error) bool { return errors.As(err, new(*device.StateError)) }

// persist repeats what is harmless to repeat. Each try lets a stop in between.
func persist(try func() error) (err error) {
	for range tries {
		if err = try(); !unanswered(err) {
			return err
		}
	}
	return lineError(err)
}

func lineError(cause error) error {
	return fmt.Errorf("%w: the SMS 60 does not answer (%w); check its power, the cable with pins 7 and 8 bridged, "+
		"the baud rate and RS-232 on switch SW2, and that its display shows the main menu", device.ErrLine, cause)
}

// admitted runs a job that sends r, if the phase as last seen permits that.
func (d *driver) admitted(ctx context.Context, priority line.Priority, r request, job func(*line.Wire) error) error {
	return d.line.Do(ctx, priority, func(w *line.Wire) error {
		if err := d.known.admit(r); err != nil {
			return err
		}
		return job(w)
	})
}

// gated is admitted with a second chance, since the motion in the way may have ended.
func (d *driver) gated(ctx context.Context, priority line.Priority, r request, job func(*line.Wire) error) error {
	err := d.admitted(ctx, priority, r, job)
	if !barred(err) && !errors.Is(err, errPhaseUnknown) {
		return err
	}
	if err := d.surveyOnce(ctx, priority); err != nil {
		return err
	}
	return d.admitted(ctx, priority, r, job)
}

// survey finds out the phase, and as much of the identity as is missing and may be asked for.
func (d *driver) survey(ctx context.Context, priority line.Priority) error {
	return persist(func() error { return d.surveyOnce(ctx, priority) })
}

func (d *driver) surveyOnce(ctx context.Context, priority line.Priority) (err error) {
	ask := func(query string) {
		if r := parse(query); err == nil {
			err = d.admitted(ctx, priority, r, func(w *line.Wire) error {
				_, err := d.protocol.query(w, r)
				return err
			})
		}
	}
	ask("?ST")
	if d.known.now().count == 0 {
		ask("?MOV")
	}
	for _, axis := range upTo(d.known.now().count) {
		if d.known.now().mayFree[axis] {
			ask(addressed("?SW", axis))
		}
	}
	if f := d.known.now(); f.firmware == "" && !slices.ContainsFunc(f.axes[:], axisFacts.moves) {
		ask("?VD")
	}
	if barred(err) { // then the phase is known
		return nil
	}
	return err
}

// ask returns the reply to a query.
func (d *driver) ask(ctx context.Context, priority line.Priority, query string) (got reply, err error) {
	r, before := parse(query), d.known.now()
	addition := slices.Contains(additions, r.name)
	if !addition || !before.oldKind {
		err = persist(func() error {
			return d.gated(ctx, priority, r, func(w *line.Wire) error {
				got, err = d.protocol.query(w, r)
				return err
			})
		})
		// One CMD_ERR may be noise on the line; one after each try is a refusal.
		if !unanswered(err) || d.known.now().refusals < before.refusals+2 {
			return got, err
		}
	}
	if !addition {
		return got, refusal(r)
	}
	d.known.change(func() { d.known.oldKind = true })
	return got, fmt.Errorf("%s came with firmware 1.1: %w", r.name, device.ErrUnsupported)
}

// command sends a line exactly once, and asks whether it was refused. It reports whether the line has left.
func (d *driver) command(ctx context.Context, text string) (sent bool, err error) {
	r := parse(text)
	var verdict error
	err = persist(func() error {
		return d.gated(ctx, line.Normal, r, func(w *line.Wire) error {
			if err := d.protocol.heed(w); err != nil {
				return err
			}
			if sent = true; r.form == "EFREEn" {
				d.known.change(func() { d.known.mayFree[r.axis] = true })
			}
			if verdict = d.protocol.tell(w, r); verdict == nil {
				verdict = d.protocol.verdict(w, r)
			}
			return nil
		})
	})
	switch {
	case err != nil:
		return sent, err
	case unanswered(verdict):
		return sent, fmt.Errorf("whether %s arrived is not known: %w", text, lineError(verdict))
	}
	return sent, verdict
}

func addressed(name string, axis device.Axis) string {
	if axis == device.Global {
		return name
	}
	return fmt.Sprint(name, int(axis))
}

func upTo(count int) (axes []device.Axis) {
	for i := range count {
		axes = append(axes, device.Axis(i+1))
	}
	return axes
}
