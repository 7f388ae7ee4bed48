package ps3x

import (
	"context"
	"errors"
	"fmt"
	"math"

	"stagewright/device"
	"stagewright/device/internal/drive"
	"stagewright/device/internal/line"
)

const (
	lagTripped = "E" // the state after MXPOSERR was exceeded

	endsWithProfile device.Raw = 0 // INPOSMOD
)

// exercise is a trial from its checks to its clean-up. The ramps are the loans of its
// motion; the gains go back before those, and the error limit after the return.
type exercise struct {
	shuttle
	gains drive.GainLoans
	guard drive.Loans

	begun     bool // a setting may have been changed
	ownGains  bool
	notRepaid error // of the gains
}

func (d *driver) Exercise(ctx context.Context, axis device.Axis, trial device.Trial, body func(context.Context, device.Shuttle) error) error {
	x := &exercise{shuttle: shuttle{trial: trial}}
	var claimed context.Context
	ended := d.run(context.WithoutCancel(ctx), axis, nil, func(claim context.Context, m *motion) error {
		ctx, release := drive.Either(claim, ctx)
		defer release()
		claimed = claim
		x.motion, x.guard, x.gains.Blank = m, m.loans, m.loans
		err := x.prepare(ctx)
		if err == nil {
			err = body(ctx, &x.shuttle)
		}
		x.ownGains = !x.gains.Any()
		ctx = context.WithoutCancel(ctx)
		if errors.Is(err, device.ErrUnstable) {
			// The old gains take several commands, and MOFF one. What became of it shows in the state.
			_ = d.switchOff(ctx, axis)
		} else if err != nil && m.underWay {
			_ = d.brake(ctx, axis) // run repeats it, and reports a failure
		}
		x.notRepaid = x.gains.Repay(ctx)
		return err
	})
	if !x.begun {
		return ended
	}
	if x.notRepaid != nil { // the limit stays armed, and the ledger keeps both in mind
		return drive.Aftermath(ended, x.notRepaid)
	}
	// Nothing may move or be powered after a Stop or PowerOff, also one during the clean-up.
	if ctx = context.WithoutCancel(ctx); errors.Is(context.Cause(claimed), device.ErrStopped) {
		return drive.Aftermath(ended, x.guard.Repay(ctx))
	}
	astray := d.run(ctx, axis, nil, func(ctx context.Context, m *motion) error {
		x.motion = m
		return x.goHome(ctx, errors.Is(ended, device.ErrUnstable))
	})
	if errors.Is(astray, device.ErrStopped) {
		astray = fmt.Errorf("its return to %d counts was %w", x.origin, astray)
	}
	return drive.Aftermath(drive.Aftermath(ended, astray), x.guard.Repay(ctx))
}

func (x *exercise) prepare(ctx context.Context) error {
	loop, err := x.Loop(ctx, x.axis)
	if err != nil {
		return err
	}
	position, err := x.findOrigin(ctx)
	if err != nil {
		return err
	}
	lowest, highest, err := x.room(ctx)
	if err != nil {
		return err
	}
	if err := drive.CheckTrial(x.axis, x.trial, loop, x.origin, lowest, highest); err != nil {
		return err
	}
	if off := apart(position, x.origin); off > apart(x.trial.Size, 0)/4+2 {
		return fmt.Errorf("%v stands %d counts from its commanded position, too far for a step of %d; wait until it has settled, or choose a larger step", x.axis, off, x.trial.Size)
	}
	v, err := x.readAll(ctx, x.axis, "ESTAT", "SMK", "MXPOSERR", "PVEL", "ACC", "DACC")
	if err != nil {
		return err
	}
	if pressed := v["ESTAT"] & v["SMK"]; pressed != 0 {
		return &device.StateError{Axis: x.axis, Condition: atSwitch(conditionOf('R'), pressed)}
	}
	limit, ramps := device.Raw(x.trial.ErrorLimit()), device.Values{}
	if x.trial.Sharp {
		// The profile then takes two cycles.
		whole := device.Raw(min(apart(x.trial.Size, 0)*fixedPoint, math.MaxInt32))
		ramps = device.Values{"PVEL": whole, "ACC": whole, "DACC": whole, "PMOD": trapezoid}
	} else if v["MXPOSERR"] > 0 {
		limit = min(limit, v["MXPOSERR"])
	}
	v = v.With(ramps)
	perSpeed := 1 / (fixedPoint * loop.Cycle.Seconds())
	perRamp := perSpeed / loop.Cycle.Seconds()
	x.ramp = device.Ramp{Speed: float64(v["PVEL"]) * perSpeed, Acceleration: float64(v["ACC"]) * perRamp, Deceleration: float64(v["DACC"]) * perRamp}

	x.begun = true
	if err := x.guard.Borrow(ctx, device.Values{"MXPOSERR": limit, "MODE": absoluteMode, "INPOSMOD": endsWithProfile}); err != nil {
		return err
	}
	if err := x.loans.Borrow(ctx, ramps); err != nil || x.trial.Gains == nil {
		return err
	}
	if err := x.gains.Borrow(ctx, loop, *x.trial.Gains); err != nil || !x.gains.Any() {
		return err
	}
	if err := x.fit(ctx); err != nil {
		return err
	}
	return x.closeLoopAnew(ctx)
}

// findOrigin takes the commanded position, since friction may hold the encoder a few counts off.
func (x *exercise) findOrigin(ctx context.Context) (encoder device.Counts, err error) {
	if encoder, err = x.ready(ctx); err != nil {
		return 0, err
	}
	commanded, err := x.Read(ctx, x.axis, "CMDPOS")
	if x.origin = device.Counts(commanded); errors.Is(err, device.ErrUnsupported) {
		x.origin, err = encoder, nil
	}
	return encoder, err
}

// closeLoopAnew sends INIT, before which the manuals want the gains to be set. They
// don't say whether it keeps the counter, so one that it has cleared is put back.
func (x *exercise) closeLoopAnew(ctx context.Context) error {
	before, err := x.Read(ctx, x.axis, "CNT")
	if err != nil {
		return err
	}
	if err := x.initialise(ctx, x.axis); err != nil {
		return err
	}
	after, err := x.Read(context.WithoutCancel(ctx), x.axis, "CNT")
	if jump := apart(device.Counts(before), device.Counts(after)); err != nil || jump <= x.trial.ErrorLimit() || apart(device.Counts(after), 0) > jump/8 {
		return err
	}
	return x.command(context.WithoutCancel(ctx), fmt.Sprintf("%s=%d", addressed("CNT", x.axis), before), replyTimeout)
}

// goHome brings the axis to its start. It powers only one that the trial's gains have switched off.
func (x *exercise) goHome(ctx context.Context, unstable bool) error {
	now, err := x.progress(ctx, line.Normal, x.axis)
	if err != nil {
		return err
	}
	away := fmt.Sprintf("it stands at %d counts and started at %d", now.Position, x.origin)
	switch ours := unstable || now.Code == lagTripped; {
	case unstable && now.Powered:
		return errors.New("the motor could not be switched off; switch the controller off")
	case ours && x.ownGains:
		return fmt.Errorf("the motor is left off, since these are the axis's own gains; %s. Lower FKP and FKI or raise FKD, then power it on", away)
	case !ours && now.State != device.Ready:
		return fmt.Errorf("it cannot return, so %s: %w", away, &device.StateError{Axis: x.axis, Condition: now.Condition})
	case !now.Powered:
		if _, err := x.calm(ctx); err != nil { // it may still coast
			return err
		}
	}
	if !x.ownGains {
		if err := x.closeLoopAnew(ctx); err != nil {
			return err
		}
	}
	if err := x.goTo(ctx, x.origin); err != nil {
		return err
	}
	if _, err := x.finish(ctx); err != nil {
		return err
	}
	// The axis's own error limit may be tighter than what is left of the swing.
	if calm, err := x.calm(ctx); calm || err != nil {
		return err
	}
	return errors.Join(fmt.Errorf("%v: %w with its own gains, so the motor is switched off", x.axis, device.ErrUnstable), x.switchOff(ctx, x.axis))
}

func (x *exercise) calm(ctx context.Context) (bool, error) {
	return drive.AwaitCalm(ctx, max(4, apart(x.trial.Size, 0)/20), x.Position)
}
