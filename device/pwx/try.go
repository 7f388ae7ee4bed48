package pwx

import (
	"context"

	"stagewright/device"
)

var _ device.Trier = (*driver)(nil)

func (d *driver) TryMove(ctx context.Context, axis device.Axis, distance device.Counts, care device.Care, watch func(device.Status)) error {
	return d.moveBy(ctx, axis, distance, errand{state: device.Moving, watch: watch, powerUp: true, care: care})
}

func (d *driver) TryRelease(ctx context.Context, axis device.Axis, care device.Care, watch func(device.Status)) error {
	return d.run(ctx, axis, errand{state: device.Releasing, watch: watch, powerUp: true, care: care}, func(ctx context.Context, m *motion) error {
		return m.leaveLimit(ctx, tryReleaseTurns)
	})
}

func (d *driver) TryReference(ctx context.Context, axis device.Axis, mode int, care device.Care, watch func(device.Status)) (device.Homing, error) {
	return d.reference(ctx, axis, mode, errand{state: device.Referencing, watch: watch, powerUp: true, care: care})
}
