package sms60

import (
	"context"
	"fmt"

	"stagewright/device"
)

var _ device.Trier = (*driver)(nil)

func (d *driver) TryMove(ctx context.Context, axis device.Axis, distance device.Counts, care device.Care, watch func(device.Status)) error {
	return d.run(ctx, axis, errand{state: device.Moving, watch: watch, trial: true, care: care}, func(ctx context.Context, m *motion) error {
		if err := m.restrain(ctx, topSpeed, "VEL"); err != nil {
			return err
		}
		return m.goTo(ctx, m.last.Position+distance)
	})
}

func (d *driver) TryRelease(ctx context.Context, axis device.Axis, care device.Care, watch func(device.Status)) error {
	return d.run(ctx, axis, errand{state: device.Releasing, watch: watch, trial: true, care: care}, func(ctx context.Context, m *motion) error {
		return m.release(ctx)
	})
}

func (d *driver) TryReference(ctx context.Context, axis device.Axis, mode int, care device.Care, watch func(device.Status)) (device.Homing, error) {
	return device.Homing{}, d.reference(ctx, axis, mode, errand{state: device.Referencing, watch: watch, trial: true, care: care})
}

// powerUp sends MON whatever is remembered, since another program may have sent MOFF.
// A stepper at rest needs no care to be in force yet.
func (m *motion) powerUp(ctx context.Context) (err error) {
	if m.last.Code == emergencyCode {
		return fmt.Errorf("%w; the emergency stop has been pressed: turn its button clockwise, then switch the controller off and on", device.ErrNoOutput)
	}
	if err := m.switchPower(ctx, addressed("MON", m.axis)); err != nil {
		return err
	}
	m.last, err = m.standing(ctx, m.axis)
	return err
}
