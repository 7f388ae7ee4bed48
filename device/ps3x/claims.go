package ps3x

import (
	"context"

	"stagewright/device"
	"stagewright/device/internal/line"
)

// claim keeps a second action off an axis until release is called.
func (d *driver) claim(axis device.Axis, cancel context.CancelCauseFunc) (release func(), err error) {
	if axis != device.Global {
		if err := d.checkAxis(axis); err != nil {
			return nil, err
		}
	}
	return d.claims.Claim(axis, cancel)
}

// claimAll keeps other actions off the axes until release is called.
func (d *driver) claimAll(axes []device.Axis) (release func(), err error) {
	var releases []func()
	release = func() {
		for _, one := range releases {
			one()
		}
	}
	for _, axis := range axes {
		one, err := d.claim(axis, nil)
		if err != nil {
			release()
			return nil, err
		}
		releases = append(releases, one)
	}
	return release, nil
}

// whileAtRest claims an axis that stands for an action.
func (d *driver) whileAtRest(ctx context.Context, axis device.Axis, action func(device.Condition) error) error {
	release, err := d.claim(axis, nil)
	if err != nil {
		return err
	}
	defer release()
	condition, err := d.atRest(ctx, axis)
	if err != nil {
		return err
	}
	return action(condition)
}

// whileAllRest claims the whole controller for an action, and refuses if anything moves.
func (d *driver) whileAllRest(ctx context.Context, action func(powered []device.Axis) error) error {
	release, err := d.claimAll(append([]device.Axis{device.Global}, d.identity.Axes...))
	if err != nil {
		return err
	}
	defer release()
	letters, err := d.states(ctx, line.Normal)
	if err != nil {
		return err
	}
	var powered []device.Axis
	for _, axis := range d.identity.Axes {
		switch condition := conditionOf(letters[axis-1]); {
		case condition.State.InMotion():
			return d.stateError(ctx, axis, condition)
		case condition.Powered:
			powered = append(powered, axis)
		}
	}
	return action(powered)
}

// stoppable runs an action of the whole controller that Stop keeps from setting anything off.
func (d *driver) stoppable(ctx context.Context, action func(context.Context) error) error {
	ctx, cancel := context.WithCancelCause(ctx)
	defer cancel(nil)
	release, err := d.claim(device.Global, cancel)
	if err != nil {
		return err
	}
	defer release()
	return action(ctx)
}
