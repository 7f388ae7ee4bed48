package pwx

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"math"
	"strings"
	"sync"
	"time"

	"stagewright/device"
	"stagewright/device/internal/drive"
	"stagewright/device/internal/line"
)

func (d *driver) Stop(ctx context.Context, axes ...device.Axis) error {
	if err := d.checkAxis(axes...); err != nil {
		return err
	}
	if len(axes) == 0 {
		axes = d.identity.Axes
	}
	// Cancelling comes first, so that no waiting G follows the S.
	axes = d.claims.Cancel(axes)
	var noEcho bool
	err := d.line.Do(ctx, line.Urgent, func(w *line.Wire) error {
		d.protocol.heard = nil
		err := d.protocol.tell(w, toEach(axes, "E", "S"))
		noEcho = d.protocol.echo && strings.TrimSpace(d.protocol.input()) == ""
		return err
	})
	if err == nil && noEcho { // on a dead line, waiting for each drive in turn would take long
		_, err = d.ask(ctx, line.Normal, axes[0], "PR")
	}
	if err != nil {
		return err
	}
	problems := make([]error, len(axes))
	var checks sync.WaitGroup
	for i, axis := range axes {
		if _, ours := d.doing.Load(axis); !ours { // a motion of this program sees to its own end
			checks.Go(func() { problems[i] = d.finishOff(ctx, axis) })
		}
	}
	checks.Wait()
	return cmp.Or(problems...)
}

// brake sends E before each S, since a program that died in a query has left drives deaf.
func (d *driver) brake(ctx context.Context, axes ...device.Axis) error {
	return d.tell(ctx, line.Urgent, toEach(axes, "E", "S"))
}

// finishOff follows an S with K where the manual names only that: for TEST, which creeps
// on, for a wait, and for a drive that is paused or gathers a loop, and so doesn't answer.
// K has no ramp, so a motor that brakes gets time for it.
func (d *driver) finishOff(ctx context.Context, axis device.Axis) error {
	const timeToBrake = 3 * time.Second
	var last sighting
	for start, creeps := time.Now(), 0; ; {
		replies, err := d.ask(ctx, line.Normal, axis, "RA2", "PR")
		if errors.Is(err, device.ErrLine) {
			if err = d.tell(ctx, line.Urgent, addressed(axis, "E", "K")); err == nil {
				_, err = d.ask(ctx, line.Normal, axis, "PR")
			}
			return err
		}
		if err != nil {
			return err
		}
		now, busy := sighting{device.Counts(replies["PR"]), time.Now()}, replies["RA2"]&(paused|underProgram) != 0
		if !last.at.IsZero() {
			speed := math.Abs(float64(now.position-last.position)) / now.at.Sub(last.at).Seconds()
			if creeps++; speed < slowestTest || speed > fastestTest {
				creeps = 0
			}
			switch {
			case creeps == 2, busy && (speed == 0 || time.Since(start) > timeToBrake):
				return d.kill(ctx, axis, speed > fastestTest)
			case creeps == 0 && !busy:
				return nil
			}
		}
		if last = now; drive.Sleep(ctx, 2*stillTime) != nil {
			return context.Cause(ctx)
		}
	}
}

// kill sends K, and puts back the mode, which that may forget. At speed the motor loses steps.
func (d *driver) kill(ctx context.Context, axis device.Axis, atSpeed bool) error {
	mode, unread := d.Read(ctx, axis, "RM")
	if err := d.tell(ctx, line.Urgent, addressed(axis, "E", "K")); err != nil || unread != nil {
		return err
	}
	if _, err := d.put(ctx, axis, "RM", mode); err != nil || !atSpeed {
		return err
	}
	return d.memory.Keep(axis, device.Values{keptReferenced: 0})
}

// halt stops an axis and waits until its position has stood for the given time.
// It repeats the S in case one was lost.
func (d *driver) halt(ctx context.Context, axis device.Axis, still time.Duration, watch func(device.Counts)) error {
	const (
		repeat   = 500 * time.Millisecond
		patience = 30 * time.Second
	)
	var lastStop time.Time
	var last sighting
	for start := time.Now(); time.Since(start) < patience; {
		if time.Since(lastStop) > repeat {
			if err := d.brake(ctx, axis); err != nil {
				return err
			}
			lastStop = time.Now()
		}
		seen, err := d.sample(ctx, line.Normal, []device.Axis{axis})
		if err != nil {
			return err
		}
		watch(seen[0].position)
		if last.at.IsZero() || seen[0].position != last.position {
			last = seen[0]
		} else if time.Since(last.at) >= still {
			return nil
		}
		if err := drive.Sleep(ctx, pollPause); err != nil {
			return err
		}
	}
	return fmt.Errorf("%v is still moving %v after S; send K, or switch the drive off", axis, patience)
}
