package drive

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"time"

	"stagewright/device"
	"stagewright/internal/fault"
)

// CheckTrial refuses gains out of range, and a trial that could swing beyond the lowest or highest position.
func CheckTrial(axis device.Axis, t device.Trial, loop device.Loop, start, lowest, highest device.Counts) error {
	if t.Size == 0 || t.Size > 1<<22 || t.Size < -1<<22 {
		return fault.Inputf("%v: a step of %d counts cannot be measured; choose a small one, such as 200 counts", axis, t.Size)
	}
	if g := t.Gains; g != nil {
		if err := errors.Join(loop.P.Validate(g.P), loop.I.Validate(g.I), loop.D.Validate(g.D)); err != nil {
			return fault.Input(err)
		}
		if g.P == 0 {
			return fault.Inputf("with %s=0 the loop does not hold its position; give 1 or more", loop.P.Name)
		}
	}
	low, high := min(start, start+t.Size)-t.ErrorLimit(), max(start, start+t.Size)+t.ErrorLimit()
	if low < lowest || high > highest {
		return fault.Inputf("%v: with its overshoot the step may reach from %d to %d counts, beyond the limits of %d to %d; move the axis towards the middle, or choose a smaller step",
			axis, low, high, lowest, highest)
	}
	return nil
}

// GainLoans borrows gains one by one, in an order that never pairs the higher P with the lower D.
type GainLoans struct {
	Blank Loans // with nothing borrowed
	open  []*Loans
}

// Borrow goes from the loop's gains to the wanted ones.
func (g *GainLoans) Borrow(ctx context.Context, loop device.Loop, wanted device.Gains) error {
	order := []string{loop.P.Name, loop.D.Name}
	if wanted.D > loop.Gains.D {
		slices.Reverse(order)
	}
	at := len(order)
	if wanted.I < loop.Gains.I {
		at = 0
	}
	for _, name := range slices.Insert(order, at, loop.I.Name) {
		loans := new(g.Blank)
		g.open = append(g.open, loans)
		if err := loans.Borrow(ctx, device.Values{name: loop.Values(wanted)[name]}); err != nil {
			return err
		}
	}
	return nil
}

// Any reports whether a gain has been changed.
func (g *GainLoans) Any() bool {
	return slices.ContainsFunc(g.open, func(l *Loans) bool { return len(l.open) > 0 })
}

// Repay goes the same way back.
func (g *GainLoans) Repay(ctx context.Context) error {
	for _, loans := range slices.Backward(g.open) {
		if err := loans.Repay(ctx); err != nil {
			return err
		}
	}
	return nil
}

// AwaitCalm watches a servo until it has stopped swinging, and reports whether it
// did so within a few seconds. It is calm when it stays within so many counts.
func AwaitCalm(ctx context.Context, within device.Counts, position func(context.Context) (device.Sample, error)) (bool, error) {
	const (
		looks    = 8
		patience = 3 * time.Second
	)
	var seen []device.Counts
	for start := time.Now(); time.Since(start) < patience; {
		now, err := position(ctx)
		if err != nil {
			return false, err
		}
		seen = append(seen, now.Value)
		if last := seen[max(0, len(seen)-looks):]; len(last) == looks && slices.Max(last)-slices.Min(last) <= within {
			return true, nil
		}
		// Uneven pauses keep an oscillation in step with the line from looking still.
		if err := Sleep(ctx, time.Duration(len(seen)%5)*3*time.Millisecond); err != nil {
			return false, err
		}
	}
	return false, nil
}

// Aftermath adds what the clean-up has to say to the error that ended a trial.
func Aftermath(ended, cleanUp error) error {
	switch {
	case cleanUp == nil:
		return ended
	case ended == nil:
		return cleanUp
	}
	return fmt.Errorf("%w; %w", ended, cleanUp)
}

// Either returns a context that ends with a claim's, at once, or with the caller's. Kept
// apart from the caller's, the claim's own still shows a stop that comes after a cancel.
func Either(claimed, caller context.Context) (_ context.Context, release func()) {
	ctx, cancel := context.WithCancelCause(claimed)
	if caller.Err() != nil {
		cancel(context.Cause(caller))
	}
	stop := context.AfterFunc(caller, func() { cancel(context.Cause(caller)) })
	return ctx, func() {
		stop()
		cancel(nil)
	}
}
