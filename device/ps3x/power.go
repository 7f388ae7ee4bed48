package ps3x

import (
	"context"
	"errors"
	"fmt"
	"time"

	"stagewright/device"
	"stagewright/device/internal/drive"
	"stagewright/device/internal/line"
)

var errStayedOff = errors.New("stayed off; check the output-stage release (jumper JP14, or 5 V on the enable input)")

func (d *driver) PowerOn(ctx context.Context, axis device.Axis) error {
	release, err := d.claim(axis, nil)
	if err != nil {
		return err
	}
	defer release()
	condition, err := d.atRest(ctx, axis)
	if err != nil {
		return err
	}
	if condition.State == device.Disabled {
		return d.stateError(ctx, axis, condition)
	}
	return d.initialise(ctx, axis)
}

// initialise powers an axis with INIT, never with MON, which may keep an old current range.
func (d *driver) initialise(ctx context.Context, axis device.Axis) error {
	settings, err := d.readAll(ctx, axis, powerSettings...)
	if err != nil {
		return err
	}
	var found drive.Findings
	if d.model.checkLoad(&found, settings); len(found) > 0 {
		return fmt.Errorf("%v is not powered on: %s", axis, found[0].Text)
	}
	if err := d.command(ctx, addressed("INIT", axis), slowTimeout); err != nil {
		return err
	}
	// The state may lag behind the command for a moment.
	const patience = time.Second
	for sent := time.Now(); ; {
		condition, err := d.condition(ctx, line.Normal, axis)
		switch {
		case err != nil:
			return err
		case condition.State == device.Starting, condition.State == device.Off && time.Since(sent) < patience:
			if err := drive.Sleep(ctx, commandTime); err != nil {
				return err
			}
		case condition.Powered:
			return nil
		case condition.State == device.Off:
			return fmt.Errorf("%v %w", axis, errStayedOff)
		default:
			return d.stateError(ctx, axis, condition)
		}
	}
}

func (d *driver) PowerOff(ctx context.Context, axis device.Axis) error {
	if err := d.checkAxis(axis); err != nil {
		return err
	}
	d.claims.Cancel([]device.Axis{axis})
	condition, err := d.condition(ctx, line.Normal, axis)
	if err != nil {
		return err
	}
	var notStopped error
	if condition.State.InMotion() { // cutting the power at speed would let the slide coast
		notStopped = d.halt(ctx, axis, nil)
	}
	if err := d.switchOff(ctx, axis); err != nil {
		return errors.Join(notStopped, err)
	}
	return nil
}

// switchOff goes by the state afterwards: an axis that is off already may refuse MOFF.
func (d *driver) switchOff(ctx context.Context, axis device.Axis) error {
	refused := d.command(ctx, addressed("MOFF", axis), replyTimeout)
	if refused != nil && !isWrongState(refused) {
		return refused
	}
	condition, err := d.condition(ctx, line.Normal, axis)
	if err == nil && condition.Powered {
		return errors.Join(fmt.Errorf("%v is still powered; try again, or switch the controller off", axis), refused)
	}
	return err
}
