package sms60

import (
	"context"
	"errors"
	"fmt"

	"stagewright/device"
)

// What is remembered of an axis. No backup holds it, so that no import powers a motor.
const (
	keptOff = "MOFF" // 1 after MOFF
	// keptAdrift is 1 from MOFF or a reset to the next reference run: a free motor can be turned without the counter's knowing.
	keptAdrift = "ADRIFT"
)

// powerEffects is what a command does to those.
var powerEffects = map[string]device.Values{"MONn": {keptOff: 0}, "MOFFn": {keptOff: 1, keptAdrift: 1}}

// switchPower sends MONn or MOFFn. In doubt, a motor counts as off.
func (d *driver) switchPower(ctx context.Context, text string) error {
	r := parse(text)
	sent, err := d.command(ctx, text)
	if err == nil || sent && r.name == "MOFF" && !errors.Is(err, errRefused) {
		return errors.Join(err, d.memory.Keep(r.axis, powerEffects[r.form]))
	}
	return err
}

func (d *driver) PowerOn(ctx context.Context, axis device.Axis) error {
	if err := checkActive(d.axisCount(), axis); err != nil {
		return err
	}
	release, err := d.claims.Claim(axis, nil)
	if err != nil {
		return err
	}
	defer release()
	now, err := d.standing(ctx, axis)
	if err != nil {
		return err
	}
	if now.Code == emergencyCode {
		return &device.StateError{Axis: axis, Condition: now.Condition}
	}
	return d.switchPower(ctx, addressed("MON", axis))
}

// PowerOff stops the axis first, as MOFF is not taken during a motion.
func (d *driver) PowerOff(ctx context.Context, axis device.Axis) error {
	if err := d.Stop(ctx, axis); err != nil {
		return err
	}
	if err := checkActive(d.axisCount(), axis); err != nil {
		return err
	}
	err := d.awaitRest(ctx, axis, func(device.Status) {})
	if err == nil {
		err = d.switchPower(ctx, addressed("MOFF", axis))
	}
	if barred(err) {
		return fmt.Errorf("%v is still powered: %w", axis, err)
	}
	return err
}
