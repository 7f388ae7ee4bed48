package sms60

import (
	"context"
	"errors"
	"fmt"

	"stagewright/device"
	"stagewright/device/internal/drive"
	"stagewright/device/internal/line"
	"stagewright/internal/fault"
)

// longestRelease is ten turns of a motor with 200 full steps.
const longestRelease device.Counts = 10 * 200 * microsteps

var failures = map[device.Raw]string{
	minLimitBlocked:     "the negative limit switch is blocked; check the switch, its level (LM) and jumper JP 5",
	noMinLimit:          "no negative limit switch is in use; set MINSTOP or MINDEC in LS",
	noReferenceSwitch:   "no reference switch is in use; set REF in LS",
	referenceImpossible: "the controller calls it not possible; check the switches, and that no axis moves",
}

func (d *driver) Release(ctx context.Context, axis device.Axis, watch func(device.Progress)) error {
	return d.run(ctx, axis, errand{state: device.Releasing, watch: drive.ProgressOnly(watch)}, func(ctx context.Context, m *motion) error {
		return m.release(ctx)
	})
}

// release does nothing unless a switch is pressed. The watcher of a first motion sets its own bound.
func (m *motion) release(ctx context.Context) error {
	free := func() bool { return !m.last.MinSwitch && !m.last.MaxSwitch }
	if free() {
		return nil
	}
	if err := m.restrain(ctx, topUnramped, "FVEL"); err != nil {
		return err
	}
	if err := m.start(ctx, addressed("EFREE", m.axis)); err != nil {
		return err
	}
	origin := m.last.Position
	err := m.follow(ctx, free, func() error {
		if gone := max(m.last.Position-origin, origin-m.last.Position); gone > longestRelease && !m.trial && !free() {
			return fmt.Errorf("%v: the limit switch still reads as pressed after %d counts; check the switch and its level (LM), then release again", m.axis, gone)
		}
		return nil
	})
	if err == nil && !free() {
		return m.stateError()
	}
	return err
}

func (d *driver) Reference(ctx context.Context, axis device.Axis, mode int, watch func(device.Progress)) (device.Homing, error) {
	return device.Homing{}, d.reference(ctx, axis, mode, errand{state: device.Referencing, watch: drive.ProgressOnly(watch)})
}

func (d *driver) reference(ctx context.Context, axis device.Axis, mode int, e errand) error {
	if mode != keepCounter && mode != zeroCounter {
		return fault.Inputf("an SMS 60 has no reference mode %d; %d keeps the counter, and %d sets it to zero", mode, keepCounter, zeroCounter)
	}
	return d.run(ctx, axis, e, func(ctx context.Context, m *motion) error {
		switch inUse, err := m.read(ctx, axis, "LS"); {
		case err != nil:
			return err
		case inUse&minSide == 0:
			return m.failure(noMinLimit)
		case inUse&referenceSwitch == 0:
			return m.failure(noReferenceSwitch)
		}
		if m.trial {
			if err := m.approach(ctx); err != nil {
				return err
			}
		}
		if m.last.MinSwitch { // the manual doesn't say how a run starts from there
			if err := m.release(ctx); err != nil {
				return err
			}
		}
		if err := m.restrain(ctx, topUnramped, "LVEL", "FVEL"); err != nil {
			return err
		}
		return m.home(ctx, mode)
	})
}

func (m *motion) failure(code device.Raw) error {
	if cause, listed := failures[code]; listed {
		return fmt.Errorf("%v cannot be referenced: %s", m.axis, cause)
	}
	return fmt.Errorf("%v cannot be referenced: the controller reports an internal error; switch it off and on", m.axis)
}

func (m *motion) home(ctx context.Context, mode int) error {
	// An earlier run's result must not be taken for this one's.
	if _, err := m.ask(ctx, line.Normal, "?REF"); err != nil {
		return err
	}
	results := m.known.now().results
	if err := m.start(ctx, fmt.Sprintf("%s=%d", addressed("REF", m.axis), mode)); err != nil {
		return err
	}
	m.known.change(func() { m.known.axes[m.axis].referenced = false })
	ran := false
	err := m.follow(ctx, func() bool { return ran }, func() error {
		ran = ran || m.last.State == device.Referencing
		return nil
	})
	if err == nil {
		_, err = m.ask(ctx, line.Normal, "?REF")
	}
	if err == nil {
		m.last, err = m.look(ctx, line.Normal, m.axis, true)
	}
	if err != nil {
		return err
	}
	f := m.known.now()
	told := f.results > results
	switch code := f.result &^ resultAxis; {
	case told && code == referenceStopped:
		return device.ErrStopped
	case told && code != referenceFound:
		return m.failure(code)
	case !told && (!ran || !f.axes[m.axis].referenced): // ?RDNE stands in for a reply that was lost
		return fmt.Errorf("%v: the reference run has left no result: %w", m.axis, errAstray)
	}
	m.known.change(func() { m.known.axes[m.axis].referenced = true }) // firmware 1.0 cannot be asked
	m.last.Referenced = true
	if kept, err := m.memory.Recall(m.axis); err != nil || kept[keptAdrift] == 0 {
		return err
	}
	return m.memory.Keep(m.axis, device.Values{keptAdrift: 0})
}

// approach takes an unproven axis to its negative switch with an ordinary move. Unlike
// a reference run, that can be watched, and stopped if the wrong switch answers.
func (m *motion) approach(ctx context.Context) error {
	if m.last.MinSwitch {
		return nil
	}
	speed, err := m.read(ctx, m.axis, "LVEL")
	if err != nil {
		return err
	}
	speed = min(speed, topUnramped)
	if m.care.Speed > 0 {
		speed = rawSpeed(float64(m.care.Speed), speed)
	}
	if err := m.loans.Borrow(ctx, device.Values{"VEL": speed}); err != nil {
		return err
	}
	onMax := m.last.MaxSwitch
	for err == nil && m.last.Position > lowestCount {
		err = m.leg(ctx, m.within(lowestCount), nil, func() error {
			if onMax = onMax && m.last.MaxSwitch; m.last.MaxSwitch && !onMax {
				return fmt.Errorf("%v met its positive limit switch on the way to the negative one; exchange the switches' wires", m.axis)
			}
			return nil
		})
	}
	switch state, is := errors.AsType[*device.StateError](err); {
	case is && state.State == device.AtLimit && m.last.MinSwitch:
		return nil
	case err == nil:
		return fmt.Errorf("%v has reached the end of the counter's range before its negative switch; check the switch, set CNT to 0, and try again", m.axis)
	}
	return err
}
