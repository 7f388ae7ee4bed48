package mx4q

import (
	"context"
	"errors"
	"fmt"
	"time"

	"stagewright/device"
	"stagewright/device/internal/drive"
	"stagewright/device/internal/line"
)

// errOutOfControl says that the motor doesn't follow the controller.
var errOutOfControl = errors.New("its torque was removed")

// PowerOn watches the motor for a moment, since one that is wired the wrong way round runs off at once.
func (d *driver) PowerOn(ctx context.Context, axis device.Axis) error {
	const vigil = 200 * time.Millisecond
	release, err := d.claim(axis, nil)
	if err != nil {
		return err
	}
	defer release()
	if _, err := d.standing(ctx, axis); err != nil {
		return err
	}
	first, err := d.energise(ctx, axis)
	for now := first; err == nil && now.at.Sub(first.at) < vigil; {
		if err = drive.Sleep(ctx, pollPause); err == nil {
			now, err = d.look(ctx, line.Normal, axis)
		}
		if err == nil && apart(now.position, first.position) > wrongWay {
			return errors.Join(fmt.Errorf("%v ran away, so %w; %s", axis, errOutOfControl, reversedCure), d.cut(ctx, axis))
		}
	}
	return err
}

// energise switches the torque on, in position mode. The flags from before have been dealt with by that.
func (d *driver) energise(ctx context.Context, axis device.Axis) (now sight, err error) {
	var refused bool
	err = d.talk(ctx, line.Normal, axis, func(u *unit) {
		if _, e := u.flags(); e&outputError != 0 {
			u.tell("M0") // resets the output stage after a short circuit
		}
		u.tell("M1")
		refused, now = u.refused(), u.look()
	})
	switch {
	case err != nil:
		return now, err
	case now.e&(stopInput|outputError) != 0:
		return now, d.stateError(axis, now)
	case refused || !now.powered():
		return now, fmt.Errorf("%v: %w; make the Run input, pin 16c, active", axis, device.ErrNoOutput)
	}
	d.notes.drop(axis, restarted|refusals)
	return now, nil
}

// cut removes the torque, even if the caller has given up.
func (d *driver) cut(ctx context.Context, axis device.Axis) error {
	return d.talk(context.WithoutCancel(ctx), line.Urgent, axis, func(u *unit) {
		if u.tell("M0"); u.ask("S")&noTorque == 0 && u.err == nil {
			u.err = fmt.Errorf("%v still has torque after M0; switch the controller off", axis)
		}
	})
}

// PowerOff keeps the reference, since the encoder counts on.
func (d *driver) PowerOff(ctx context.Context, axis device.Axis) error {
	if err := d.checkAxis(axis); err != nil {
		return err
	}
	// Cutting the torque at speed would let the slide coast. But it is cut whatever becomes of the stop.
	_, ours := d.doing.Load(axis)
	if err := d.Stop(ctx, axis); err == nil && ours {
		_ = d.seeOut(ctx, axis, nil)
	}
	return d.cut(ctx, axis)
}
