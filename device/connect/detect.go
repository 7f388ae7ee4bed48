package connect

import (
	"context"
	"fmt"
	"io"
	"slices"
	"strings"
	"time"

	"stagewright/device"
)

// How much later than the manuals say an answer may come.
const (
	adapterDelay = 20 * time.Millisecond // a USB adapter holds bytes back for 16 ms
	networkDelay = 100 * time.Millisecond
)

var errGone = fmt.Errorf("%w: the port has gone away; check the cable and the controller's power, then connect again", device.ErrLine)

// search finds the family and the rate of the controller on a port.
type search struct {
	port     *relay
	rates    []int                // the port is at the first of them
	setBaud  func(baud int) error // needed if there is more than one
	delay    time.Duration
	progress func(done, total int)

	heard     []byte    // the last bytes at this rate
	awaited   []*answer // of all probes so far at this rate, since one may come late
	lastSent  string
	overheard bool // any byte has come
}

func (s *search) run(ctx context.Context) (*family, int, error) {
	done, total := 0, 0
	for _, baud := range s.rates {
		total += len(probesAt(baud))
	}
	var tried []string
	for i, baud := range s.rates {
		if i > 0 && s.setBaud(baud) != nil { // not every adapter has every rate
			done += len(probesAt(baud))
			continue
		}
		tried = append(tried, fmt.Sprint(baud))
		found, err := s.try(ctx, baud, func() {
			s.progress(done, total)
			done++
		})
		if found != nil || err != nil {
			return found, baud, err
		}
	}
	return nil, 0, s.failure(tried)
}

// try sends one rate's probes until a family answers. It returns nil if none does.
func (s *search) try(ctx context.Context, baud int, step func()) (*family, error) {
	s.heard, s.awaited = nil, nil
	s.port.discard()
	onCable := func(bytes int) time.Duration {
		const bitsPerByte = 10
		return time.Duration(bytes) * bitsPerByte * time.Second / time.Duration(baud)
	}
	var found *answer
	var err error
	for _, p := range probesAt(baud) {
		step()
		if err = s.send(ctx, p.text); err != nil {
			break
		}
		wait := onCable(len(p.text)) + p.takes
		if p.answer != nil {
			s.awaited = append(s.awaited, p.answer)
			wait += onCable(p.answer.bytes) + s.delay
		}
		if found, err = s.listen(ctx, wait); found != nil || err != nil {
			break
		}
	}
	if found == nil && err == nil && len(s.rates) == 1 {
		found, err = s.listen(ctx, time.Second) // there is time for a slow link
	}
	if err != nil {
		s.endLine()
	}
	if found == nil {
		return nil, err
	}
	// The driver must not get the rest of this answer, nor one to a later probe.
	quiet := onCable(2) + s.delay
	if found != s.awaited[len(s.awaited)-1] {
		quiet += smsTime
	}
	if (found.family == smsFamily || found.family == pwxFamily) && s.endLine() {
		quiet += smsTime
	}
	return found.family, s.settle(ctx, quiet)
}

func (s *search) send(ctx context.Context, text string) error {
	if ctx.Err() != nil {
		return context.Cause(ctx)
	}
	s.lastSent = text
	if _, err := io.WriteString(s.port, text); err != nil {
		return errGone
	}
	return nil
}

// endLine ends what is an unfinished line to an SMS 60 or a PWX. It would hold the former up, and spoil the next command.
func (s *search) endLine() (sent bool) {
	return s.lastSent != "" && !strings.HasSuffix(s.lastSent, "\r") && s.send(context.Background(), spoiler+"\r") == nil
}

// listen returns the first awaited answer that comes in that time, or nil.
func (s *search) listen(ctx context.Context, wait time.Duration) (*answer, error) {
	const longestAnswer = 32
	for end := time.Now().Add(wait); time.Now().Before(end); {
		chunk, err := s.port.next(ctx, time.Until(end))
		if err != nil {
			return nil, err
		}
		for _, b := range chunk {
			s.overheard = true
			s.heard = append(s.heard[max(0, len(s.heard)-longestAnswer):], b)
			for _, a := range slices.Backward(s.awaited) {
				if a.ending.Match(s.heard) {
					return a, nil
				}
			}
		}
	}
	return nil, nil
}

// settle drops input until none has come for the quiet time, or for half a second.
func (s *search) settle(ctx context.Context, quiet time.Duration) error {
	for end := time.Now().Add(time.Second / 2); time.Now().Before(end); {
		if chunk, err := s.port.next(ctx, quiet); len(chunk) == 0 {
			return err
		}
	}
	return nil
}

func (s *search) failure(rates []string) error {
	where := "at " + strings.Join(rates, ", ") + " baud"
	if s.delay == networkDelay {
		where = "behind the device server, which must be set to the controller's baud rate and 8N1"
	}
	if s.overheard {
		return fmt.Errorf("%w: bytes come back, but no known controller answers %s; check that this is the controller's port, and its baud rate, or name the model",
			device.ErrLine, where)
	}
	return fmt.Errorf("%w: no controller answers %s; check its power, the cable, the baud rate, and that this is its port "+
		"(an SMS 60 needs RS-232 selected, and pins 7 and 8 bridged), or name the model", device.ErrLine, where)
}
