package sim

import (
	"context"
	"io"
	"sync"
	"time"

	"stagewright/device/sim/internal/wire"
)

// interpret answers the commands of one connection until in is closed and
// empty. Once ctx ends it stops waiting out the command time, but still carries
// out what it has received: a stop sent just before hanging up must act.
func (c *Controller) interpret(ctx context.Context, in *inbox, send func(reply string)) {
	var (
		framer    wire.Framer
		busyUntil time.Time
		timing    = newTiming(c.options)
	)
	if t, talks := c.firmware.(talker); talks {
		var hush func()
		send, hush = c.talk(t, send)
		defer hush()
	}
	for received, ok := in.next(); ok; received, ok = in.next() {
		for _, b := range received.data {
			// A line is cut only now, as the one before may have changed the line end.
			echo, line, complete := c.cut(&framer, b)
			if echo != "" {
				send(echo)
			}
			if !complete {
				continue
			}
			if c.options.OnCommand != nil {
				c.options.OnCommand(line)
			}
			if !received.at.Before(busyUntil) {
				busyUntil = received.at
			} else if c.options.LoseUnpaced {
				continue
			}
			acts, ends := timing.next()
			sleepUntil(ctx, busyUntil.Add(acts))
			reply, _ := c.execute(line)
			if busyUntil = busyUntil.Add(ends); acts < ends {
				sleepUntil(ctx, busyUntil)
			}
			if reply != "" {
				send(reply)
			}
		}
	}
}

// talk passes on what a firmware sends unasked, until hush is called. The send that
// it returns never cuts into that. What came due with nobody connected is lost, as on a cable.
func (c *Controller) talk(t talker, send func(string)) (inTurn func(string), hush func()) {
	const pause = 10 * time.Millisecond
	var turn sync.Mutex
	inTurn = func(text string) {
		turn.Lock()
		defer turn.Unlock()
		send(text)
	}
	c.unasked(t)
	ctx, cancel := context.WithCancel(context.Background())
	var talking sync.WaitGroup
	talking.Go(func() {
		for ctx.Err() == nil {
			if text := c.unasked(t); text != "" {
				inTurn(text)
			}
			sleepUntil(ctx, time.Now().Add(pause))
		}
	})
	return inTurn, func() {
		cancel()
		talking.Wait()
	}
}

// serveStream interprets what r delivers and returns the error that ended it,
// nil for its end. The caller makes r fail when ctx ends.
func (c *Controller) serveStream(ctx context.Context, r io.Reader, send func(reply string)) error {
	in := newInbox()
	readErr := make(chan error, 1)
	go func() {
		defer in.close()
		_, err := io.Copy(in, r)
		readErr <- err
	}()
	c.interpret(ctx, in, send)
	return <-readErr
}

func sleepUntil(ctx context.Context, t time.Time) {
	timer := time.NewTimer(time.Until(t))
	defer timer.Stop()
	select {
	case <-timer.C:
	case <-ctx.Done():
	}
}
