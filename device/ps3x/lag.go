package ps3x

import (
	"context"
	"fmt"

	"stagewright/device"
	"stagewright/device/internal/line"
)

// Lag asks for the motor type each time: the manual doesn't say what ?POSERR returns without a loop.
func (d *driver) Lag(ctx context.Context, axis device.Axis) (device.Counts, error) {
	motor, err := d.read(ctx, line.Poll, axis, "MOTYPE")
	if err != nil {
		return 0, err
	}
	if d.model.Motor(device.Values{"MOTYPE": motor}) == device.Stepper {
		return 0, fmt.Errorf("%v runs open loop, so it has no following error: %w", axis, device.ErrUnsupported)
	}
	lag, err := d.read(ctx, line.Poll, axis, "POSERR")
	return device.Counts(lag), err
}
