package mx4q

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"time"

	"stagewright/device"
	"stagewright/device/internal/drive"
	"stagewright/device/internal/line"
	"stagewright/internal/fault"
)

// pollPause leaves the line to others between two looks at a moving axis.
const pollPause = 10 * time.Millisecond

// errand says how a motion is run.
type errand struct {
	state    device.State
	watch    func(device.Status)
	powerUp  bool
	noLimits bool // the software limits are lifted
	care     device.Care
}

// motion is one move, jog, reference run or release, from its checks to its clean-up.
type motion struct {
	*driver
	errand
	axis     device.Axis
	loans    loans
	values   device.Values // the settings in force
	start    sight
	now      sight
	guard    guard
	underWay bool        // a command that starts the motor may have arrived
	aimed    bool        // T has been written, which ends jump mode
	turning  bool        // M2 may have arrived
	wrapped  bool        // the counter has passed its end
	heldJump *device.Raw // J from before, if it has been changed
}

// run claims the axis and calls body. However that ends, the axis is brought to
// rest and the borrowed settings are put back.
func (d *driver) run(ctx context.Context, axis device.Axis, e errand, body func(context.Context, *motion) error) error {
	ctx, cancel := context.WithCancelCause(ctx)
	defer cancel(nil)
	release, err := d.claim(axis, cancel)
	if err != nil {
		return err
	}
	defer release()
	m := &motion{driver: d, errand: e, axis: axis}
	if err := m.prepare(ctx); err != nil {
		return err
	}
	d.doing.Store(axis, e.state)
	defer d.doing.Delete(axis)
	err = body(ctx, m)

	stopped := errors.Is(context.Cause(ctx), device.ErrStopped)
	if stopped { // Stop ends jump mode, so it is not put back
		m.start.f &^= jumpMode
	}
	ctx = context.WithoutCancel(ctx)
	if err != nil {
		var notStopped error
		if err, notStopped = m.abandon(ctx, err); notStopped != nil {
			return fmt.Errorf("%v may still be moving: %w", axis, notStopped)
		}
	}
	notTidied := m.tidy(ctx)
	if notTidied == nil && stopped {
		notTidied = d.endModes(ctx, axis, false)
	}
	return cmp.Or(notTidied, err)
}

// prepare makes sure that the axis can move, and gathers what the motion depends on.
func (m *motion) prepare(ctx context.Context) (err error) {
	if m.start, err = m.standing(ctx, m.axis); err != nil {
		return err
	}
	m.now = m.start
	m.show(m.now.atRest())
	able := m.now
	if m.powerUp {
		able.s &^= noTorque
	}
	if state := able.atRest().State; state != device.Ready && state != device.AtLimit {
		return m.stateError(m.axis, m.now)
	}
	m.values, err = m.readAll(ctx, m.axis, "A", "V", "Y", "XDD", "XSS", "SWLIEN", "AXEQ", "L", "U")
	m.loans = loans{driver: m.driver, axis: m.axis, original: m.values}
	return err
}

// equip borrows what the motion wants, within its care, and then powers the axis if it may.
// overwritten holds what the controller itself will set.
func (m *motion) equip(ctx context.Context, wanted device.Values, overwritten ...device.Values) error {
	m.values = m.restrained(m.values.With(wanted))
	if m.values["V"] < m.values["A"] {
		return fault.Inputf("%v cannot move while V=%d is below A=%d; raise V, or lower A", m.axis, m.values["V"], m.values["A"])
	}
	borrowed, stopping := m.loans.changed(m.values), m.loans.changed(device.Values{"V": 0})
	if err := m.loans.expect(append(overwritten, borrowed, stopping)...); err != nil {
		return err
	}
	if err := m.enterPositionMode(ctx); err != nil {
		return err
	}
	if err := m.put(ctx, m.axis, borrowed, nil); err != nil || !m.powerUp || m.now.powered() {
		return err
	}
	now, err := m.energise(ctx, m.axis)
	if err == nil {
		m.now = now
	}
	return err
}

// enterPositionMode leaves M2, where G would run without end. It powers nothing.
func (m *motion) enterPositionMode(ctx context.Context) error {
	if m.now.f&otherMode == 0 {
		return nil
	}
	return m.talk(ctx, line.Normal, m.axis, func(u *unit) { u.switchMode("M1") })
}

func (m *motion) show(c device.Condition) {
	if m.watch != nil {
		m.watch(m.statusOf(m.axis, m.now, c))
	}
}

// abandon ends a motion that has failed, and returns the cause that the user should hear of.
func (m *motion) abandon(ctx context.Context, cause error) (told, notStopped error) {
	if m.underWay && !errors.Is(cause, errOutOfControl) {
		if err := m.stop(ctx); errors.Is(err, errOutOfControl) {
			cause = err
		} else if err != nil {
			return cause, err
		}
	}
	if errors.Is(cause, errOutOfControl) {
		return cause, m.cutAndCoast(ctx)
	}
	if m.care.Lag > 0 {
		return cause, m.cut(ctx, m.axis)
	}
	return cause, nil
}

func (m *motion) cutAndCoast(ctx context.Context) error {
	const coasting = 3 * time.Second
	if err := m.cut(ctx, m.axis); err != nil {
		return err
	}
	_, err := m.awaitRest(ctx, m.axis, coasting, func(now sight) error { m.now = now; return nil })
	return err
}

// stop brakes the axis and waits for it. Its place then becomes its target, so that no later G takes the motion up again.
func (m *motion) stop(ctx context.Context) error {
	referencing := m.state == device.Referencing
	if err := m.talk(ctx, line.Urgent, m.axis, func(u *unit) { u.brake(referencing) }); err != nil {
		return err
	}
	if err := m.seeOut(ctx, m.axis, m.see); err != nil {
		return err
	}
	if m.underWay = false; referencing || !m.now.powered() {
		return nil
	}
	err := m.talk(ctx, line.Normal, m.axis, func(u *unit) {
		if u.tell(command("T", device.Raw(m.now.position))); m.turning {
			u.switchMode("M1")
		}
		if !m.now.inPosition() {
			u.tell("G")
		}
		u.refused() // as beyond a limit, where it stands all the same
	})
	if err == nil {
		_, err = m.awaitRest(ctx, m.axis, settleTime, m.see)
	}
	return err
}

// tidy puts back the loans and jump mode, and lifts the block of a switch that the motion has left.
func (m *motion) tidy(ctx context.Context) error {
	m.show(m.now.atRest())
	if err := m.loans.repay(ctx); err != nil {
		return err
	}
	left, jumped := m.start.onSwitch() && !m.now.onSwitch(), m.aimed && m.start.f&jumpMode != 0
	if !left && !jumped && m.heldJump == nil {
		return nil
	}
	return m.talk(ctx, line.Normal, m.axis, func(u *unit) {
		if left {
			u.unblock(m.start.blocks())
		}
		if m.heldJump != nil {
			u.tell(command("J", *m.heldJump), command("T", device.Raw(m.now.position)))
		}
		if jumped {
			u.tell(command("J", u.ask("J")))
		}
	})
}

// unblock clears blocking flags, but never while a switch is active: the motor could then go farther in.
func (u *unit) unblock(blocks device.Raw) {
	if u.errors(0)&limitError == 0 {
		u.tell(fmt.Sprintf("F-%02X", blocks))
	}
}

// see shows a look to whoever watches, and fails if the motor is out of control.
func (m *motion) see(now sight) error {
	m.followScale(now)
	m.now = now
	c := inMotion(m.state)
	if m.turning {
		c.Sentence = turningText
	}
	m.show(c)
	return m.strayed()
}

// step looks at the moving axis once, and fails if something has ended the motion.
func (m *motion) step(ctx context.Context) error {
	if err := drive.Sleep(ctx, pollPause); err != nil {
		return err
	}
	now, err := m.look(ctx, line.Normal, m.axis)
	if err != nil {
		return err
	}
	if err := m.see(now); err != nil {
		return err
	}
	if !now.powered() || now.e&(stopInput|outputError) != 0 || now.blocks()&^m.start.blocks() != 0 {
		return m.stateError(m.axis, now)
	}
	if err := m.proveEncoder(ctx); err != nil {
		return err
	}
	if err = m.stalled(); err != nil && m.letGo(ctx) {
		return device.ErrStopped
	}
	return err
}

// aim sends the axis to a target, from rest or on its way. Repeating that is harmless.
func (m *motion) aim(ctx context.Context, target device.Counts) error {
	return m.launch(ctx, target, fmt.Sprintf("the move to %d counts", target), func(u *unit) { u.tell(command("T", device.Raw(target)), "G") })
}

// launch guards the way to a target, has start send the commands, and finds out whether they ran.
func (m *motion) launch(ctx context.Context, target device.Counts, what string, start func(*unit)) error {
	if m.now.f&blockAhead(target-m.now.position) != 0 {
		return m.stateError(m.axis, m.now)
	}
	m.guard.cover(m.now, target)
	var refused bool
	err := m.talk(ctx, line.Normal, m.axis, func(u *unit) {
		start(u)
		if !m.underWay || m.now.inPosition() { // it sets off only now, however slow the line was
			m.guard.progress = sight{position: m.now.position, at: time.Now()}
		}
		m.underWay, m.aimed = true, true
		if refused = u.refused(); refused {
			m.now = u.look()
		}
	})
	switch {
	case err != nil:
		return err
	case !refused:
		return m.proveEncoder(ctx)
	case m.now.atRest().State != device.Ready:
		return m.stateError(m.axis, m.now)
	}
	return fmt.Errorf("%v: the controller refused %s; check the software limits, and that the Manual Mode input is passive", m.axis, what)
}
