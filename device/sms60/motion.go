package sms60

import (
	"context"
	"errors"
	"fmt"
	"time"

	"stagewright/device"
	"stagewright/device/internal/drive"
	"stagewright/device/internal/line"
)

// pollPause leaves the line to others between two looks at a moving axis.
const pollPause = 5 * time.Millisecond

// errAstray says that an axis stands, but not where its motion should have ended.
var errAstray = errors.New("it was stopped from elsewhere, or the command was lost; try again")

// errand says how a motion is run.
type errand struct {
	state  device.State
	watch  func(device.Status)
	shared bool // it borrows nothing, so other axes may move too
	trial  bool // a first motion, which powers the axis
	care   device.Care
}

// motion is one move, jog, reference run or release, from its checks to its clean-up.
type motion struct {
	*driver
	errand
	axis     device.Axis
	loans    drive.Loans
	last     device.Status
	underWay bool // a command that starts the motor may have arrived
	rests    int  // looks in a row that have found it standing since then

	aimed bool       // SET has been written
	mode  device.Raw // MOD, once it is aimed
	set   device.Raw // what SET is known to hold, if not 0
}

// run claims the axis and calls body. However that ends, the axis is brought to
// rest and the borrowed settings are put back.
func (d *driver) run(ctx context.Context, axis device.Axis, e errand, body func(context.Context, *motion) error) error {
	if err := checkActive(d.axisCount(), axis); err != nil {
		return err
	}
	ctx, cancel := context.WithCancelCause(ctx)
	defer cancel(nil)
	release, err := d.claim(axis, cancel, e.shared)
	if err != nil {
		return err
	}
	defer release()
	m := &motion{driver: d, errand: e, axis: axis}
	m.loans = drive.Loans{Axis: axis, Table: table(), Ledger: d.ledger, Read: d.read, Put: d.put}
	if m.watch == nil {
		m.watch = func(device.Status) {}
	}
	if err := m.prepare(ctx); err != nil {
		return err
	}
	d.doing.Store(axis, e.state)
	defer d.doing.Delete(axis)
	err = body(ctx, m)

	ctx = context.WithoutCancel(ctx)
	if m.underWay {
		if notStopped := m.halt(ctx); notStopped != nil {
			return fmt.Errorf("%v may still be moving: %w", axis, notStopped)
		}
	}
	m.watch(m.last)
	if notTidied := errors.Join(m.loans.Repay(ctx), m.disarm(ctx)); notTidied != nil {
		return notTidied
	}
	return err
}

// prepare makes sure that the axis can move.
func (m *motion) prepare(ctx context.Context) (err error) {
	if m.last, err = m.standing(ctx, m.axis); err != nil {
		return err
	}
	if m.trial {
		if err := m.powerUp(ctx); err != nil {
			return err
		}
	}
	m.watch(m.last)
	if m.last.State != device.Ready && m.last.State != device.AtLimit {
		return m.stateError()
	}
	position, err := m.confirmed(ctx, "CNT", device.Raw(m.last.Position))
	m.last.Position = device.Counts(position)
	return err
}

// confirmed asks again for a value that the target depends on.
func (m *motion) confirmed(ctx context.Context, name string, first device.Raw) (device.Raw, error) {
	return drive.Confirm(first, func() (device.Raw, error) { return m.read(ctx, m.axis, name) })
}

func (m *motion) stateError() error {
	return &device.StateError{Axis: m.axis, Condition: m.last.Condition}
}

// see shows an axis that is under way to whoever watches.
func (m *motion) see(now device.Status) {
	if now.Code != velocityCode {
		now.Condition = inMotion(m.state)
	}
	m.watch(now)
}

func (m *motion) halt(ctx context.Context) (err error) {
	if err := m.brake(ctx, m.axis); err != nil {
		return err
	}
	if err := m.awaitRest(ctx, m.axis, m.see); err != nil {
		return err
	}
	m.last, err = m.look(ctx, line.Normal, m.axis, true)
	return err
}

// disarm leaves SET so that a plain GO from another program, or the keypad, doesn't move the axis.
func (m *motion) disarm(ctx context.Context) (err error) {
	if still := m.setting(m.last.Position); m.aimed && (still != m.set || m.set == 0) {
		_, err = m.put(ctx, m.axis, "SET", still)
	}
	return err
}

// start sends the command that sets the axis off. It is never repeated.
func (m *motion) start(ctx context.Context, command string) (err error) {
	m.underWay, err = m.command(ctx, command)
	if unanswered(err) && m.underWay {
		return nil // only the verdict is missing, and following the axis tells as much
	}
	return err
}

// follow watches the axis until it stands, or object, which may be nil, gives a reason to stop it.
func (m *motion) follow(ctx context.Context, done func() bool, object func() error) error {
	for {
		if err := m.glance(ctx, done, object); err != nil || !m.underWay {
			return err
		}
		if object == nil && !m.trial && m.state == device.Moving {
			if err := m.track(ctx, done); err != nil {
				return err
			}
		}
		if err := drive.Sleep(ctx, pollPause); err != nil {
			return err
		}
	}
}

// track reads only the position between two glances, at a third of their cost, for as long as
// it changes. It is for a plain move, where nothing but the controller watches the switches.
func (m *motion) track(ctx context.Context, done func() bool) error {
	const positions = 2
	for i := 0; i < positions && m.last.State.InMotion() && !done(); i++ {
		got, err := m.ask(ctx, line.Poll, addressed("?CNT", m.axis))
		if barred(err) { // the next glance tells why
			return nil
		}
		if err != nil || device.Counts(got.value) == m.last.Position {
			return err
		}
		m.last.Position = device.Counts(got.value)
		m.see(m.last)
	}
	return nil
}

// glance is one step of follow, and clears underWay once the motion is over.
// An axis that has not come to what done expects gets a second look, in case it sets off late.
func (m *motion) glance(ctx context.Context, done func() bool, object func() error) error {
	priority := line.Poll
	if m.trial { // its watcher may have to stop it at a switch that the controller ignores
		priority = line.Normal
	}
	now, err := m.look(ctx, priority, m.axis, false)
	if err != nil {
		return err
	}
	m.last = now
	if m.see(now); now.Code == emergencyCode {
		return m.stateError()
	}
	if object != nil {
		if err := object(); err != nil {
			return err
		}
	}
	if m.rests++; now.State.InMotion() {
		m.rests = 0
	} else if done() || m.rests > 1 {
		m.underWay, m.rests = false, 0
	}
	return nil
}

// sideAhead returns the switches in a direction.
func sideAhead(direction device.Counts) device.Raw {
	if direction < 0 {
		return minSide
	}
	return maxSide
}

func (m *motion) blocked(direction device.Counts) bool {
	return direction < 0 && m.last.MinSwitch || direction > 0 && m.last.MaxSwitch
}

// limitError returns an error if a switch has ended the motion. limits is the count of LIMIT from before it.
func (m *motion) limitError(direction device.Counts, limits int) error {
	switch {
	case m.blocked(direction):
		return m.stateError()
	case m.known.now().limits > limits: // it has braked past the switch, and only LIMIT tells
		c := atLimit(sideAhead(direction))
		c.Remedy, c.Sentence = device.NoRemedy, "A limit switch ended the move, and is no longer pressed. Check where the stage stands, and reference it."
		return &device.StateError{Axis: m.axis, Condition: c}
	}
	return nil
}

// restrain borrows the named speeds where they are above most, or above a first motion's care.
func (m *motion) restrain(ctx context.Context, most device.Raw, names ...string) error {
	if m.care.Speed > 0 {
		most = rawSpeed(float64(m.care.Speed), most)
	}
	for _, name := range names {
		speed, err := m.read(ctx, m.axis, name)
		if err == nil && speed > most {
			err = m.loans.Borrow(ctx, device.Values{name: most})
		}
		if err != nil {
			return err
		}
	}
	return nil
}
