package pwx

import (
	"context"
	"errors"

	"stagewright/device"
)

func (d *driver) PowerOn(ctx context.Context, axis device.Axis) error {
	release, err := d.claim(axis, nil)
	if err != nil {
		return err
	}
	defer release()
	return d.powerOn(ctx, axis)
}

func (d *driver) powerOn(ctx context.Context, axis device.Axis) error {
	if _, err := d.standing(ctx, axis); err != nil {
		return err
	}
	if err := d.set(ctx, axis, "ST0"); err != nil {
		return err
	}
	return d.memory.Keep(axis, device.Values{keptShutDown: 0})
}

// PowerOff gives up the reference, since a free motor can be turned without the counter's knowing.
func (d *driver) PowerOff(ctx context.Context, axis device.Axis) error {
	// Cutting the power at speed would let the slide coast.
	notStopped := d.Stop(ctx, axis)
	if notStopped == nil {
		notStopped = d.halt(ctx, axis, stillTime, func(device.Counts) {})
	} else if err := d.checkAxis(axis); err != nil {
		return err
	}
	if err := d.set(ctx, axis, "ST1"); err != nil {
		return errors.Join(notStopped, err)
	}
	return d.memory.Keep(axis, device.Values{keptShutDown: 1, keptReferenced: 0})
}
