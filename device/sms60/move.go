package sms60

import (
	"context"
	"fmt"

	"stagewright/device"
	"stagewright/device/internal/drive"
	"stagewright/internal/fault"
)

// setting returns the SET that leads to a target. Either MOD will do, so none has to be borrowed.
func (m *motion) setting(target device.Counts) device.Raw {
	if m.mode == relative {
		target -= m.last.Position
	}
	return device.Raw(target)
}

// aim readies a move to a target that SET can express. SET is read back before GO acts on it.
func (m *motion) aim(ctx context.Context, target device.Counts) (err error) {
	if m.blocked(target - m.last.Position) {
		return m.stateError()
	}
	if !m.aimed {
		if m.mode, err = m.read(ctx, m.axis, "MOD"); err == nil {
			m.mode, err = m.confirmed(ctx, "MOD", m.mode)
		}
		if err != nil {
			return err
		}
		if err := table().Find("MOD").Validate(m.mode); err != nil {
			return fmt.Errorf("%v reports a value that the manual doesn't list: %w", m.axis, err)
		}
	}
	if set := m.setting(target); !m.aimed || set != m.set {
		m.aimed, m.set = true, 0
		if _, err := m.put(ctx, m.axis, "SET", set); err != nil {
			return err
		}
		m.set = set
	}
	return nil
}

// leg makes one move. It calls started, unless nil, as the axis sets off.
func (m *motion) leg(ctx context.Context, target device.Counts, started func(), object func() error) error {
	direction, limits := target-m.last.Position, m.known.now().limits
	if err := m.aim(ctx, target); err != nil {
		return err
	}
	if err := m.start(ctx, addressed("GO", m.axis)); err != nil {
		return err
	}
	if started != nil {
		started()
	}
	arrived := func() bool { return m.last.Position == target }
	if err := m.follow(ctx, arrived, object); err != nil || arrived() {
		return err
	}
	return m.missed(target, direction, limits)
}

// missed explains why the axis stands short of its target.
func (m *motion) missed(target, direction device.Counts, limits int) error {
	if err := m.limitError(direction, limits); err != nil {
		return err
	}
	return fmt.Errorf("%v stands at %d counts, not at its target %d: %w", m.axis, m.last.Position, target, errAstray)
}

// within returns the point nearest to a target that the counter holds and a relative SET reaches.
func (m *motion) within(target device.Counts) device.Counts {
	return min(max(target, lowestCount, m.last.Position+lowestCount), highestCount, m.last.Position+highestCount)
}

func checkTarget(axis device.Axis, target device.Counts) error {
	if target < lowestCount || target > highestCount {
		return fault.Inputf("%v: the target, %d counts, is beyond the counter's range of %d to %d", axis, target, lowestCount, highestCount)
	}
	return nil
}

func (m *motion) goTo(ctx context.Context, target device.Counts) error {
	if err := checkTarget(m.axis, target); err != nil {
		return err
	}
	for m.last.Position != target {
		if err := m.leg(ctx, m.within(target), nil, nil); err != nil {
			return err
		}
	}
	return nil
}

func (d *driver) MoveTo(ctx context.Context, axis device.Axis, target device.Counts, watch func(device.Progress)) error {
	return d.run(ctx, axis, errand{state: device.Moving, watch: drive.ProgressOnly(watch), shared: true}, func(ctx context.Context, m *motion) error {
		return m.goTo(ctx, target)
	})
}

func (d *driver) MoveBy(ctx context.Context, axis device.Axis, distance device.Counts, watch func(device.Progress)) error {
	return d.run(ctx, axis, errand{state: device.Moving, watch: drive.ProgressOnly(watch), shared: true}, func(ctx context.Context, m *motion) error {
		return m.goTo(ctx, m.last.Position+distance)
	})
}
