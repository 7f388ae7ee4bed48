package pwx

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"math"
	"time"

	"stagewright/device"
	"stagewright/device/internal/drive"
	"stagewright/device/internal/line"
	"stagewright/internal/fault"
)

// pollPause leaves the line to others between two looks at a moving axis.
const pollPause = 2 * time.Millisecond

// errAstray says that an axis stands, but not where its motion should have ended.
var errAstray = errors.New("the drive was stopped from elsewhere or reset, or the command was lost; try again")

// motion is one move, jog, reference run or release, from its checks to its clean-up.
type motion struct {
	*driver
	axis     device.Axis
	state    device.State
	watch    func(device.Status)
	loans    drive.Loans
	topSpeed device.Speed  // of a first motion; 0 for no restraint
	values   device.Values // what is remembered, SZ, and the last replies to PR and RA1
	sent     device.Raw    // the last V; 0 before the first
	underWay bool          // a command that starts the motor may have arrived
	restarts int64         // the protocol's count as the motion began
	checked  time.Time     // when TEST was last ruled out

	program    string   // says in a sentence what the drive works off by itself; "" in a plain motion
	afterwards []string // commands that put back what that may change
}

// errand says how a motion is run.
type errand struct {
	state   device.State
	watch   func(device.Status)
	powerUp bool
	care    device.Care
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
	m := &motion{driver: d, axis: axis, state: e.state, watch: e.watch, topSpeed: e.care.Speed}
	m.restarts, m.checked = d.protocol.restarts.Load(), time.Now()
	m.loans = drive.Loans{Axis: axis, Table: table(), Ledger: d.ledger, Read: d.Read, Put: d.put}
	if m.watch == nil {
		m.watch = func(device.Status) {}
	}
	if err := m.prepare(ctx, e.powerUp); err != nil {
		return err
	}
	d.doing.Store(axis, e.state)
	defer d.doing.Delete(axis)
	err = body(ctx, m)

	ctx = context.WithoutCancel(ctx)
	if err != nil && m.underWay {
		if notStopped := m.stop(ctx); notStopped != nil {
			return fmt.Errorf("%v may still be moving: %w", axis, notStopped)
		}
	}
	m.watch(statusOf(axis, m.values, atRest(m.values)))
	if notTidied := m.tidy(ctx); notTidied != nil {
		return notTidied
	}
	return err
}

// prepare makes sure that the axis can move, and gathers what the motion depends on.
func (m *motion) prepare(ctx context.Context, powerUp bool) error {
	if powerUp {
		if err := m.powerOn(ctx, m.axis); err != nil {
			return err
		}
	}
	now, err := m.standing(ctx, m.axis)
	if err != nil {
		return err
	}
	m.watch(now)
	if now.State != device.Ready && now.State != device.AtLimit {
		return &device.StateError{Axis: m.axis, Condition: now.Condition}
	}
	if m.values, err = m.settings(ctx, m.axis, "SZ", "RA1"); err != nil {
		return err
	}
	m.values["PR"] = device.Raw(now.Position)
	if m.values[keptReferenced] == 1 && !now.Referenced {
		return m.keep(device.Values{keptReferenced: 0})
	}
	return nil
}

func (m *motion) keep(values device.Values) error {
	m.values = m.values.With(values)
	return m.memory.Keep(m.axis, values)
}

// tidy puts back the speed and the mode. The speed needs no ledger: every move sends its own.
func (m *motion) tidy(ctx context.Context) error {
	if m.values[keptReferenced] == 1 {
		if err := m.keep(device.Values{keptPosition: m.values["PR"]}); err != nil {
			return err
		}
	}
	if m.sent != 0 && m.sent != m.values["V"] {
		m.afterwards = append(m.afterwards, setCommands(m.values, "V")...)
	}
	if len(m.afterwards) > 0 {
		if err := m.set(ctx, m.axis, m.afterwards...); err != nil {
			return err
		}
	}
	return m.loans.Repay(ctx)
}

func (m *motion) position() device.Counts { return device.Counts(m.values["PR"]) }

func (m *motion) stateError() error {
	return &device.StateError{Axis: m.axis, Condition: atRest(m.values)}
}

// limitAhead returns the bit of the limit in a direction.
func limitAhead(direction device.Counts) device.Raw {
	if direction < 0 {
		return minusLimit
	}
	return plusLimit
}

func (m *motion) blocked(direction device.Counts) bool {
	return pressed(m.values)&limitAhead(direction) != 0
}

// speedOf returns a speed in steps/s as a raw V, within its range and the motion's restraint.
func (m *motion) speedOf(steps float64) device.Raw {
	if m.topSpeed > 0 {
		steps = min(steps, float64(m.topSpeed))
	}
	limits := rowOf("V").Range
	raw := math.Round(steps / float64(stepsPerTurn(m.values)) * rawPerTurn("V"))
	return device.Raw(min(max(raw, float64(limits[0])), float64(limits[1])))
}

// ramps returns the acceleration and the deceleration in steps/s².
func (m *motion) ramps() (up, down float64) {
	up = inSteps("A", m.values)
	return up, cmp.Or(inSteps("DC", m.values), up)
}

// lastStep returns how long the first or the last step of a move can take.
func (m *motion) lastStep() time.Duration {
	up, down := m.ramps()
	speed := inSteps("V", m.values.With(device.Values{"V": cmp.Or(m.sent, m.values["V"])}))
	return time.Duration((math.Sqrt(2/min(up, down)) + 1/speed) * float64(time.Second))
}

// start sends all that a motion depends on, then the commands that set it off, which are never repeated.
func (m *motion) start(ctx context.Context, setUp []string, commands ...string) error {
	if err := m.set(ctx, m.axis, setUp...); err != nil {
		return err
	}
	m.underWay = true
	return m.tell(ctx, line.Normal, addressed(m.axis, commands...))
}

// setOff starts a move in absolute mode, on which a secondary distance left by another program has no effect.
func (m *motion) setOff(ctx context.Context, target device.Counts, speed device.Raw) error {
	if m.blocked(target - m.position()) {
		return m.stateError()
	}
	if m.sent == 0 {
		if err := m.loans.Borrow(ctx, device.Values{"RM": absoluteMode}); err != nil {
			return err
		}
	}
	m.sent = speed
	setUp := setCommands(m.values.With(device.Values{"RM": absoluteMode, "V": speed}), "LD", "SCA", "RM", "A", "DC", "V")
	return m.start(ctx, append(setUp, fmt.Sprint("D", target)), "G")
}

// look reads the axis once, and shows it to whoever watches.
func (m *motion) look(ctx context.Context) error {
	replies, err := m.ask(ctx, line.Poll, m.axis, "PR", "RA1")
	if err == nil {
		m.values = m.values.With(replies)
		m.watch(statusOf(m.axis, m.values, inMotion(m.state)))
	}
	return err
}

// follow watches the axis until enough is content, or its position has stood for the given time.
func (m *motion) follow(ctx context.Context, still time.Duration, enough func() bool) error {
	last := sighting{m.position(), time.Now()}
	for {
		asked := time.Now() // a slow reply is no proof of a long rest
		if err := m.look(ctx); err != nil {
			return err
		}
		if err := m.notRestarted(ctx); err != nil {
			return err
		}
		switch {
		case enough():
			return nil
		case m.position() != last.position:
			last = sighting{m.position(), time.Now()}
		case asked.Sub(last.at) >= still:
			return nil
		}
		if err := drive.Sleep(ctx, pollPause); err != nil {
			return err
		}
	}
}

// patience is how long a position must stand before a move counts as broken off.
func (m *motion) patience() time.Duration { return 200*time.Millisecond + 2*m.lastStep() }

// arrive waits for the axis to stand on the target, ready for the next G.
func (m *motion) arrive(ctx context.Context, target device.Counts) error {
	direction := target - m.position()
	if err := m.follow(ctx, m.patience(), func() bool { return m.position() == target }); err != nil {
		return err
	}
	switch {
	case m.position() == target:
		m.underWay = false
		return drive.Sleep(ctx, m.lastStep())
	case m.blocked(direction):
		m.underWay = false
		return m.stateError()
	case m.position() == 0: // as after a reset
		if err := m.keep(device.Values{keptReferenced: 0}); err != nil {
			return err
		}
	}
	return fmt.Errorf("%v stands at %d counts, not at its target %d: %w", m.axis, m.position(), target, errAstray)
}

// stop brakes the axis and waits for it.
func (m *motion) stop(ctx context.Context) error {
	if m.program != "" {
		if err := cmp.Or(m.brake(ctx, m.axis), m.finishOff(ctx, m.axis)); err != nil {
			return err
		}
		delete(m.values, "RA2")
	}
	err := m.halt(ctx, m.axis, stillTime+m.lastStep(), func(position device.Counts) {
		m.values["PR"] = device.Raw(position)
		m.watch(statusOf(m.axis, m.values, inMotion(m.state)))
	})
	if err != nil {
		return err
	}
	m.underWay = false
	return m.look(ctx)
}

func (m *motion) goTo(ctx context.Context, target device.Counts, speed device.Raw) error {
	if target < -farthest || target > farthest {
		return fault.Inputf("%v: the target, %d counts, is beyond the drive's range of ±%d", m.axis, target, farthest)
	}
	if target == m.position() {
		return nil
	}
	if err := m.setOff(ctx, target, speed); err != nil {
		return err
	}
	return m.arrive(ctx, target)
}

func (m *motion) moveTo(ctx context.Context, target device.Counts) error {
	return m.goTo(ctx, target, m.speedOf(inSteps("V", m.values)))
}

func (d *driver) MoveTo(ctx context.Context, axis device.Axis, target device.Counts, watch func(device.Progress)) error {
	return d.run(ctx, axis, errand{state: device.Moving, watch: drive.ProgressOnly(watch)}, func(ctx context.Context, m *motion) error {
		return m.moveTo(ctx, target)
	})
}

func (d *driver) MoveBy(ctx context.Context, axis device.Axis, distance device.Counts, watch func(device.Progress)) error {
	return d.moveBy(ctx, axis, distance, errand{state: device.Moving, watch: drive.ProgressOnly(watch)})
}

func (d *driver) moveBy(ctx context.Context, axis device.Axis, distance device.Counts, e errand) error {
	return d.run(ctx, axis, e, func(ctx context.Context, m *motion) error { return m.moveTo(ctx, m.position()+distance) })
}
