package mx4q

import (
	"context"
	"errors"
	"fmt"
	"sync"
	"time"

	"stagewright/device"
	"stagewright/device/internal/line"
)

// settleTime is allowed for a servo to come to rest after its profile has ended.
const settleTime = 500 * time.Millisecond

// Stop sees a motion from elsewhere out, since it may be of a kind that ignores V0 and G.
// A motion of this program does that itself.
func (d *driver) Stop(ctx context.Context, axes ...device.Axis) error {
	if err := d.checkAxis(axes...); err != nil {
		return err
	}
	if len(axes) == 0 {
		axes = d.identity.Axes
	}
	// Cancelling comes first, so that no waiting G follows the stop.
	axes = d.claims.Cancel(axes)
	failures, moving, own := make([]error, len(axes)), make([]bool, len(axes)), make([]bool, len(axes))
	err := d.line.Do(ctx, line.Urgent, func(w *line.Wire) error {
		for i, axis := range axes {
			state, ours := d.doing.Load(axis)
			failures[i] = d.on(w, axis, func(u *unit) {
				moving[i], own[i] = u.brake(state == device.Referencing), ours
				moving[i] = u.endCoupling() || moving[i]
			})
		}
		return nil
	})
	var watching sync.WaitGroup
	for i, axis := range axes {
		if !own[i] && failures[i] == nil && err == nil {
			watching.Go(func() { failures[i] = d.endModes(ctx, axis, moving[i]) })
		}
	}
	watching.Wait()
	return errors.Join(append(failures, err)...)
}

// endModes waits for a braked axis, and leaves it in M1 with nothing that could set it off again.
func (d *driver) endModes(ctx context.Context, axis device.Axis, braked bool) error {
	var err error
	if !braked {
		braked, err = d.stopFollowing(ctx, axis)
	}
	if braked && err == nil {
		err = d.seeOut(ctx, axis, nil)
	}
	if err != nil {
		return err
	}
	return d.talk(ctx, line.Normal, axis, func(u *unit) {
		flags := u.ask("F")
		if braked || flags&(jumpMode|otherMode) != 0 {
			u.tell(command("T", u.ask("P")))
		}
		if flags&otherMode != 0 {
			u.switchMode("M1")
		}
	})
}

// brake stops along the ramp, and reports whether there was a motion. The manual gives
// G no meaning in a reference run, so that is stopped abruptly, as is one whose G is refused.
func (u *unit) brake(referencing bool) bool {
	if referencing {
		u.freeze()
		return true
	}
	var now sight
	if now.s, now.e = u.flags(); now.powered() && (now.inPosition() || now.s&triggerPassed == 0) {
		now.f = u.ask("F")
	}
	if now.startsAtTrigger() { // on the braking ramp, too
		u.ask("B")
	}
	if now.idle() {
		return false
	}
	speed := u.ask("V")
	if u.err != nil {
		return true
	}
	u.tell("V0", "G")
	notSent := u.err
	u.err = nil
	if u.tell(command("V", speed)); u.err != nil { // it acts only with the next G
		u.err = fmt.Errorf("%w; V may be left at 0, and was %d", u.err, speed)
	} else if u.err = notSent; u.refused() {
		u.freeze()
	}
	return true
}

// freeze stops without a ramp. Every Z clears AXEQ.
func (u *unit) freeze() {
	armed := u.read("AXEQ")
	if u.tell("Z1"); armed["AXEQ"] == 1 {
		u.write("F", armed)
	}
}

// seeOut waits for a braked axis. One that outlasts its ramp gets Z1, and then loses its torque.
func (d *driver) seeOut(ctx context.Context, axis device.Axis, seen func(sight) error) error {
	v, err := d.readAll(ctx, axis, "A", "V")
	if err != nil {
		return err
	}
	ramp := seconds(cycle * float64(v["V"]) / float64(max(1, v["A"])))
	stands, err := d.awaitRest(ctx, axis, ramp+settleTime, seen)
	if stands || err != nil {
		return err
	}
	if err := d.talk(ctx, line.Urgent, axis, (*unit).freeze); err != nil {
		return err
	}
	if _, err := d.stopFollowing(ctx, axis); err != nil {
		return err
	}
	if stands, err = d.awaitRest(ctx, axis, settleTime, seen); stands || err != nil {
		return err
	}
	if err := d.cut(ctx, axis); err != nil {
		return err
	}
	return fmt.Errorf("%v did not come to rest, so %w; check the encoder and the gains", axis, errOutOfControl)
}

func seconds(s float64) time.Duration { return time.Duration(s * float64(time.Second)) }
