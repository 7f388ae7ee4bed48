package mx4q

import (
	"context"

	"stagewright/device"
	"stagewright/device/internal/drive"
	"stagewright/internal/fault"
)

// near reports whether the axis is within the target window of a place.
func (m *motion) near(place device.Counts) bool {
	return apart(m.now.position, place) <= device.Counts(m.values["XSS"])+unrest
}

// arrive waits until the axis stands in position, wherever that is.
func (m *motion) arrive(ctx context.Context) error {
	var since, anchor sight
	for {
		if err := m.step(ctx); err != nil {
			return err
		}
		switch now := m.now; {
		case !now.inPosition():
			since = sight{}
		case since.at.IsZero():
			since, anchor = now, now
		case now.at.Sub(since.at) > settleTime:
			return nil
		case apart(now.position, anchor.position) > unrest:
			anchor = now
		case now.at.Sub(anchor.at) >= stillTime:
			return nil
		}
	}
}

func (m *motion) checkTarget(target device.Counts) error {
	lowest, highest := room(m.restrained(m.values))
	switch {
	case target < lowestCount || target > highestCount:
		return fault.Inputf("%v: the target, %d counts, is beyond the counter's range of %d to %d", m.axis, target, lowestCount, highestCount)
	case target < lowest || target > highest:
		return fault.Inputf("%v: the target, %d counts, is outside the software limits of %d to %d; reference the axis, or change L and U", m.axis, target, lowest, highest)
	}
	return nil
}

func (m *motion) moveTo(ctx context.Context, target device.Counts) error {
	if err := m.checkTarget(target); err != nil {
		return err
	}
	if err := m.equip(ctx, nil); err != nil || target == m.now.position {
		return err
	}
	if err := m.aim(ctx, target); err != nil {
		return err
	}
	return m.arriveAt(ctx, target)
}

// arriveAt takes a rest in any other place for a stop from elsewhere.
func (m *motion) arriveAt(ctx context.Context, target device.Counts) error {
	if err := m.arrive(ctx); err != nil {
		return err
	}
	if !m.near(target) {
		return device.ErrStopped
	}
	return nil
}

func (d *driver) MoveTo(ctx context.Context, axis device.Axis, target device.Counts, watch func(device.Progress)) error {
	return d.run(ctx, axis, errand{state: device.Moving, watch: drive.ProgressOnly(watch)}, func(ctx context.Context, m *motion) error {
		return m.moveTo(ctx, target)
	})
}

func (d *driver) MoveBy(ctx context.Context, axis device.Axis, distance device.Counts, watch func(device.Progress)) error {
	return d.moveBy(ctx, axis, distance, errand{state: device.Moving, watch: drive.ProgressOnly(watch)})
}

// moveBy counts from the last target if the axis stands there, so that the errors of many steps don't add up.
func (d *driver) moveBy(ctx context.Context, axis device.Axis, distance device.Counts, e errand) error {
	return d.run(ctx, axis, e, func(ctx context.Context, m *motion) error {
		last, err := d.Read(ctx, axis, "T")
		if err != nil {
			return err
		}
		if m.now.inPosition() && m.near(device.Counts(last)) {
			return m.moveTo(ctx, device.Counts(last)+distance)
		}
		return m.moveTo(ctx, m.now.position+distance)
	})
}
