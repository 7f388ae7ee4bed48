package sms60

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"strings"
	"time"

	"stagewright/device"
	"stagewright/device/internal/drive"
	"stagewright/device/internal/line"
)

// brakingTime is how long an axis may take to stand after STPn.
const brakingTime = 30 * time.Second

func (d *driver) Stop(ctx context.Context, axes ...device.Axis) error {
	if err := d.checkOffered(axes...); err != nil {
		return err
	}
	if len(axes) == 0 {
		axes = d.Identity().Axes
	}
	// Each STPn takes its 70 ms, so the axes that were last seen moving go first.
	f := d.known.now()
	moves := func(axis device.Axis) bool { return f.axes[axis].moves() }
	resting := slices.DeleteFunc(slices.Clone(axes), moves)
	moving := slices.DeleteFunc(slices.Clone(axes), func(axis device.Axis) bool { return !moves(axis) })
	// Cancelling comes first, so that no waiting GO follows the stop.
	axes = d.claims.Cancel(slices.Concat(moving, resting))
	d.claims.Cancel([]device.Axis{device.Global}) // nor a waiting JON

	// While the axes are not known, each stop may end the run, and spare the missing axes theirs.
	waiting := axes
	for ; len(waiting) > 0 && d.known.now().count == 0; waiting = waiting[1:] {
		if err := d.brake(ctx, waiting[0]); err != nil {
			return err
		}
		if err := d.survey(ctx, line.Urgent); err != nil && !unanswered(err) {
			return err
		}
	}
	if err := d.brake(ctx, waiting...); err != nil {
		return err
	}
	return d.stopTheRest(ctx, axes)
}

// brake sends STPn, which every phase takes. Plain STP would not end a reference run.
func (d *driver) brake(ctx context.Context, axes ...device.Axis) error {
	return d.line.Do(ctx, line.Urgent, func(w *line.Wire) error {
		for _, axis := range axes {
			if int(axis) > d.axisCount() {
				continue
			}
			if err := d.protocol.tell(w, parse(addressed("STP", axis))); err != nil {
				return err
			}
		}
		return nil
	})
}

// stopTheRest deals with what one STPn may leave going: the joystick, and an axis
// in velocity mode, which cannot be stopped until every GO has ended (section 3.1.42).
func (d *driver) stopTheRest(ctx context.Context, axes []device.Axis) error {
	for start := time.Now(); time.Since(start) < brakingTime; {
		if err := d.survey(ctx, line.Normal); err != nil {
			return err
		}
		phase := d.known.now().phase()
		switch {
		case phase == joystickPhase:
			if _, err := d.command(ctx, "JOFF"); err != nil {
				return err
			}
			continue
		case phase == referencePhase && d.runsOwn(axes): // it is ending, and may hide an axis in velocity mode
			continue
		case phase == referencePhase && len(d.ours()) > 0:
			return d.known.now().stillTurning(axes)
		case phase == referencePhase && len(axes) < d.axisCount():
			return errors.New("a reference run goes on, so it is on another axis; stop all axes to end it")
		case phase == referencePhase:
			if err := d.brake(ctx, axes...); err != nil {
				return err
			}
			continue
		}
		motions, err := d.ask(ctx, line.Normal, "?MOV")
		if err != nil {
			return err
		}
		turning, others := sortOut(motions.text, axes)
		switch {
		case len(turning) == 0:
			return nil
		case phase == fullyActive:
			return d.brake(ctx, turning...)
		case others:
			return unstoppable(turning[0])
		}
	}
	return fmt.Errorf("the SMS 60 has not stopped within %v; press its emergency stop", brakingTime)
}

func (d *driver) runsOwn(axes []device.Axis) bool {
	ours := d.ours()
	return slices.ContainsFunc(axes, func(axis device.Axis) bool { return ours[axis] != "" })
}

// stillTurning goes by the last ?SW, for a phase in which nothing can be asked.
func (f facts) stillTurning(axes []device.Axis) error {
	for _, axis := range axes {
		if f.axes[axis].flags&axisTurns != 0 {
			return unstoppable(axis)
		}
	}
	return nil
}

func unstoppable(axis device.Axis) error {
	return fmt.Errorf("%v turns in velocity mode, and an SMS 60 cannot stop it while another axis moves; stop all axes", axis)
}

// sortOut returns those of the axes that ?MOV shows in velocity mode, and whether any other axis is in a move.
func sortOut(motions string, axes []device.Axis) (turning []device.Axis, others bool) {
	for i, sign := range strings.Split(motions, "") {
		axis := device.Axis(i + 1)
		if asked := slices.Contains(axes, axis); asked && sign == "T" {
			turning = append(turning, axis)
		} else if !asked && sign == "1" {
			others = true
		}
	}
	return turning, others
}

// awaitRest follows STPn until the axis stands. It repeats the stop in case one was lost.
func (d *driver) awaitRest(ctx context.Context, axis device.Axis, watch func(device.Status)) error {
	const repeat = 500 * time.Millisecond
	lastStop := time.Now()
	for start := lastStop; time.Since(start) < brakingTime; {
		now, err := d.look(ctx, line.Normal, axis, false)
		if err != nil || !now.State.InMotion() && !d.known.now().axes[axis].moves() {
			return err
		}
		watch(now)
		if time.Since(lastStop) > repeat {
			if err := d.brake(ctx, axis); err != nil {
				return err
			}
			lastStop = time.Now()
		}
		if err := drive.Sleep(ctx, pollPause); err != nil {
			return err
		}
	}
	return fmt.Errorf("%v has not stopped within %v; press the emergency stop", axis, brakingTime)
}
