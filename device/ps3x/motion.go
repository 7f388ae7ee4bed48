package ps3x

import (
	"context"
	"errors"
	"fmt"
	"math"
	"time"

	"stagewright/device"
	"stagewright/device/internal/drive"
	"stagewright/device/internal/line"
	"stagewright/internal/fault"
)

// pollPause leaves the line to others between two looks at a moving axis.
const pollPause = 10 * time.Millisecond

// The raw values that a motion borrows.
const (
	absoluteMode device.Raw = 0
	trapezoid    device.Raw = 0
)

// motion is one move, jog, reference run or release, from its checks to its clean-up.
type motion struct {
	*driver
	axis     device.Axis
	watch    func(device.Progress)
	loans    drive.Loans
	underWay bool // a command that starts the motor may have arrived

	// Of a first motion.
	watchSwitches func(device.Status)
	unproven      bool // the loop may run away once its restraints are gone
}

// run claims the axis and calls body. However that ends, the axis is brought to
// rest and the borrowed settings are put back.
func (d *driver) run(ctx context.Context, axis device.Axis, watch func(device.Progress), body func(context.Context, *motion) error) error {
	if err := d.checkAxis(axis); err != nil {
		return err
	}
	ctx, cancel := context.WithCancelCause(ctx)
	defer cancel(nil)
	release, err := d.claim(axis, cancel)
	if err != nil {
		return err
	}
	defer release()
	if watch == nil {
		watch = func(device.Progress) {}
	}
	m := &motion{driver: d, axis: axis, watch: watch}
	m.loans = drive.Loans{Axis: axis, Table: d.model.Table(), Ledger: d.ledger, Read: d.Read, Put: d.put}
	err = body(ctx, m)

	ctx = context.WithoutCancel(ctx)
	if err != nil && m.underWay {
		if notStopped := d.halt(ctx, axis, watch); notStopped != nil {
			return fmt.Errorf("%v may still be moving: %w", axis, notStopped)
		}
	}
	if err != nil && m.unproven {
		if notOff := d.switchOff(ctx, axis); notOff != nil {
			return errors.Join(err, notOff) // the ledger keeps the restraints in mind
		}
	}
	if notRepaid := m.loans.Repay(ctx); notRepaid != nil {
		return notRepaid
	}
	return err
}

// ready returns where the axis stands, or why it can't move.
func (m *motion) ready(ctx context.Context) (device.Counts, error) {
	now, err := m.progress(ctx, line.Normal, m.axis)
	if err == nil && now.State != device.Ready {
		err = m.stateError(ctx, m.axis, now.Condition)
	}
	if err != nil {
		return now.Position, err
	}
	return drive.Confirm(now.Position, func() (device.Counts, error) { // targets count from it
		position, err := m.Read(ctx, m.axis, "CNT")
		return device.Counts(position), err
	})
}

// start sends a command that sets the axis off. It is never repeated.
func (m *motion) start(ctx context.Context, text string) error {
	if err := context.Cause(ctx); err != nil {
		return err
	}
	m.underWay = true
	return m.command(ctx, text, replyTimeout)
}

// goTo reads the target back before it starts: after a lost PSET, PGO would head for an old one.
func (m *motion) goTo(ctx context.Context, target device.Counts) error {
	if _, err := m.put(ctx, m.axis, "PSET", device.Raw(target)); err != nil {
		return err
	}
	return m.start(ctx, addressed("PGO", m.axis))
}

// look reads the axis once, and shows it to whoever watches.
func (m *motion) look(ctx context.Context, priority line.Priority) (device.Progress, error) {
	now, err := m.progress(ctx, priority, m.axis)
	if err != nil {
		return now, err
	}
	m.watch(now)
	if m.watchSwitches == nil {
		return now, nil
	}
	active, err := m.read(ctx, priority, m.axis, "ESTAT")
	if err == nil {
		m.watchSwitches(device.Status{Progress: now, MinSwitch: active&minSide != 0, MaxSwitch: active&maxSide != 0})
	}
	return now, err
}

// finish waits for the axis to stand, and fails unless it is then ready. It doesn't
// wait to see it move: a short motion ends between two looks.
func (m *motion) finish(ctx context.Context) (device.Counts, error) {
	for {
		now, err := m.look(ctx, line.Poll)
		if err != nil {
			return 0, err
		}
		if !now.State.InMotion() {
			if now.State != device.Ready {
				m.underWay = false // the controller has stopped it
				err = m.stateError(ctx, m.axis, now.Condition)
			}
			return now.Position, err
		}
		if err := m.track(ctx, now); err != nil {
			return 0, err
		}
		if err := drive.Sleep(ctx, pollPause); err != nil {
			return 0, err
		}
	}
}

// track reads only the position between two looks, at half their cost, for as long as it changes.
// A first motion goes without, since its watcher may have to stop it at a switch.
func (m *motion) track(ctx context.Context, now device.Progress) error {
	const positions = 2
	if m.watchSwitches != nil || now.State != device.Moving {
		return nil
	}
	for range positions {
		position, err := m.read(ctx, line.Poll, m.axis, "CNT")
		if err != nil || device.Counts(position) == now.Position {
			return err
		}
		now.Position = device.Counts(position)
		m.watch(now)
	}
	return nil
}

// room returns the positions that the software limits and the counter allow.
func (m *motion) room(ctx context.Context) (lowest, highest device.Counts, err error) {
	lowest, highest = math.MinInt32, math.MaxInt32
	inUse, err := m.Read(ctx, m.axis, "LMK")
	if err != nil || inUse == 0 {
		return lowest, highest, err
	}
	limits, err := m.readAll(ctx, m.axis, "SLMIN", "SLMAX")
	bearings := m.model.Bearings(limits.With(device.Values{"LMK": inUse}))
	if bearings.Min != nil {
		lowest = *bearings.Min
	}
	if bearings.Max != nil {
		highest = *bearings.Max
	}
	return lowest, highest, err
}

func (d *driver) MoveTo(ctx context.Context, axis device.Axis, target device.Counts, watch func(device.Progress)) error {
	return d.run(ctx, axis, watch, func(ctx context.Context, m *motion) error {
		return m.move(ctx, func(device.Counts) device.Counts { return target })
	})
}

// MoveBy adds to the counter and goes there in absolute mode. In relative mode the
// controller would add to the last target, which a stop leaves far from the axis.
func (d *driver) MoveBy(ctx context.Context, axis device.Axis, distance device.Counts, watch func(device.Progress)) error {
	return d.run(ctx, axis, watch, func(ctx context.Context, m *motion) error {
		return m.move(ctx, func(from device.Counts) device.Counts { return from + distance })
	})
}

func (m *motion) move(ctx context.Context, aim func(from device.Counts) device.Counts) error {
	from, err := m.ready(ctx)
	if err != nil {
		return err
	}
	target := aim(from)
	if err := m.checkTarget(ctx, from, target); err != nil {
		return err
	}
	if err := m.loans.Borrow(ctx, device.Values{"MODE": absoluteMode}); err != nil {
		return err
	}
	if err := m.goTo(ctx, target); err != nil {
		return err
	}
	return m.arrive(ctx, target)
}

// checkTarget refuses a move that ends beyond a limit, unless it leads back towards it.
func (m *motion) checkTarget(ctx context.Context, from, target device.Counts) error {
	lowest, highest, err := m.room(ctx)
	switch {
	case err != nil:
		return err
	case target < math.MinInt32 || target > math.MaxInt32:
		return fault.Inputf("%v: the target, %d counts, is beyond the 32-bit position counter", m.axis, target)
	case target < lowest && target < from:
		return fault.Inputf("%v: the target, %d counts, is below the software limit SLMIN=%d; choose one within the limits, which count from the reference point", m.axis, target, lowest)
	case target > highest && target > from:
		return fault.Inputf("%v: the target, %d counts, is above the software limit SLMAX=%d; choose one within the limits, which count from the reference point", m.axis, target, highest)
	}
	return nil
}

// errAstray says that an axis is ready, but not where its motion should have ended.
var errAstray = errors.New("it was stopped from elsewhere, or the command was lost; try again")

// arrive waits for the axis to stand on the target. A servo reports ready when its
// profile ends, so it gets time to settle, and may end a little off.
func (m *motion) arrive(ctx context.Context, target device.Counts) error {
	const (
		settling = 500 * time.Millisecond
		// leastWindow is how far off a servo may stand where no setting allows more, in counts.
		leastWindow = 100
	)
	position, err := m.finish(ctx)
	for start := time.Now(); err == nil && position != target && time.Since(start) < settling; {
		position, err = m.finish(ctx)
	}
	if err != nil || position == target {
		return err
	}
	loop, err := m.readAll(ctx, m.axis, "MOTYPE", "MXPOSERR", "INPOSWND")
	if err != nil {
		return err
	}
	window := device.Counts(max(loop["MXPOSERR"], loop["INPOSWND"], leastWindow))
	if m.model.Motor(loop) != device.Stepper && apart(position, target) <= window {
		return nil
	}
	return fmt.Errorf("%v stands at %d counts, not at its target %d: %w", m.axis, position, target, errAstray)
}

func apart(a, b device.Counts) device.Counts { return max(a-b, b-a) }
