package pwx

import (
	"context"
	"fmt"
	"time"

	"stagewright/device"
	"stagewright/device/internal/drive"
	"stagewright/device/internal/line"
	"stagewright/internal/fault"
)

// The reference modes. Only the first is the drive's own; the others are made of moves.
const (
	homeSensor = iota
	negativeSwitch
	positiveSwitch
	measureToNegative
	measureToPositive
)

const (
	creepSpeed = 0.1 // rev/s, as in the drive's own homing
	// releaseTurns is how far a release goes at most, in case the switches are swapped.
	releaseTurns = 3
	// tryReleaseTurns is more, since a first motion has a guard of its own.
	tryReleaseTurns = 20
)

func (model) ReferenceModes() []device.ReferenceMode {
	return []device.ReferenceMode{
		{Number: homeSensor, Zeroes: true, Default: true, Label: "Home sensor", Help: "The drive's own GH: search the home sensor in the positive direction, turn back at the limit, and zero at its edge."},
		{Number: negativeSwitch, Zeroes: true, Label: "Negative limit switch", Help: "Find the negative limit switch, and zero a tenth of a turn inside it."},
		{Number: positiveSwitch, Zeroes: true, Label: "Positive limit switch", Help: "Find the positive limit switch, and zero a tenth of a turn inside it."},
		{Number: measureToNegative, Zeroes: true, Label: "Both limits, zero at the negative one", Help: "Measure the travel between the limit switches, and zero at the negative one."},
		{Number: measureToPositive, Zeroes: true, Label: "Both limits, zero at the positive one", Help: "Measure the travel between the limit switches, and zero at the positive one."},
	}
}

func (d *driver) Reference(ctx context.Context, axis device.Axis, mode int, watch func(device.Progress)) (device.Homing, error) {
	return d.reference(ctx, axis, mode, errand{state: device.Referencing, watch: drive.ProgressOnly(watch)})
}

func (d *driver) reference(ctx context.Context, axis device.Axis, mode int, e errand) (homing device.Homing, err error) {
	if mode < homeSensor || mode > measureToPositive {
		return homing, fault.Inputf("a PWX has no reference mode %d; choose one from %d to %d", mode, homeSensor, measureToPositive)
	}
	needs := []device.Raw{0, minusLimit, plusLimit, bothLimits, bothLimits}[mode]
	err = d.run(ctx, axis, e, func(ctx context.Context, m *motion) error {
		if m.values["LD"]&needs != 0 {
			return fault.Inputf("%v: reference mode %d needs a limit switch that LD=%d ignores; set LD=0, or choose another mode", axis, mode, m.values["LD"])
		}
		atZero := m.values[keptReferenced] == 1 && m.position() == 0
		if err := m.keep(device.Values{keptReferenced: 0}); err != nil {
			return err
		}
		var err error
		switch mode {
		case homeSensor:
			err = m.goHome(ctx, atZero)
		case negativeSwitch, measureToNegative:
			homing.Travel, err = m.homeAtLimit(ctx, -1, mode == measureToNegative)
		default:
			homing.Travel, err = m.homeAtLimit(ctx, 1, mode == measureToPositive)
		}
		if err != nil {
			return err
		}
		return m.keep(device.Values{keptReferenced: 1})
	})
	return homing, err
}

// goHome runs GH. Nothing reports its success, and the level of the home bit is not
// given. So the run must end clear of the limits, and that bit must have changed,
// unless the drive only crept, as it does when it starts on the sensor. From a
// referenced zero the whole run can fit between two looks.
func (m *motion) goHome(ctx context.Context, atZero bool) error {
	const turnAbout = 500 * time.Millisecond // allowed for the pauses between its legs

	if err := m.loans.Borrow(ctx, device.Values{"RM": absoluteMode}); err != nil { // for runsTest
		return err
	}
	speed := max(1, m.speedOf(inSteps("GH", m.values))/10) // V has one more decimal
	origin, level, dones := m.position(), m.values["RA1"]&homeInput, m.protocol.dones.Load()
	if err := m.start(ctx, setCommands(m.values, "LD", "SCA", "OSB", "A", "DC"), setCommand("GH", speed)); err != nil {
		return err
	}
	began := time.Now().Add(-commandTime)
	var changed, moved, searched bool
	err := m.follow(ctx, turnAbout+m.patience(), func() bool {
		away := float64(max(m.position()-origin, origin-m.position()))
		changed, moved = changed || m.values["RA1"]&homeInput != level, moved || away > 0
		// The drive may zero its counter at the end, which is no distance.
		searched = searched || m.position() != 0 && away > 1.5*m.turns(creepSpeed)*time.Since(began).Seconds()
		return false
	})
	ran := moved || atZero || m.protocol.dones.Load() != dones
	switch {
	case err != nil:
		return err
	case pressed(m.values) != 0:
		return fmt.Errorf("%w The home sensor was not found; check it and OSB, or reference at a limit switch with mode %d", m.stateError(), negativeSwitch)
	case !changed && (searched || !ran):
		return fmt.Errorf("%v stands, but the home input never changed: %w", m.axis, errAstray)
	}
	m.underWay = false
	return m.zero(ctx)
}

// zero sends PZ as a query, since the manual prints a reply under it.
func (m *motion) zero(ctx context.Context) error {
	err := m.talk(ctx, line.Normal, m.axis, func(w *line.Wire) error {
		_, err := m.protocol.raw(w, addressed(m.axis, "PZ"))
		return err
	})
	if err == nil {
		err = m.look(ctx)
	}
	if err == nil && m.position() != 0 {
		return fmt.Errorf("%v: the counter reads %d after PZ; reference it again", m.axis, m.position())
	}
	return err
}

func (m *motion) turns(turns float64) float64 { return turns * float64(stepsPerTurn(m.values)) }

// homeAtLimit zeroes a fixed way inside the point where a switch trips, so that a move to zero doesn't trip it.
func (m *motion) homeAtLimit(ctx context.Context, direction device.Counts, measure bool) (travel device.Counts, err error) {
	const inset = 0.1 // turns
	var other device.Counts
	if measure {
		if other, err = m.findLimit(ctx, -direction); err != nil {
			return 0, err
		}
	}
	edge, err := m.findLimit(ctx, direction)
	if err != nil {
		return 0, err
	}
	if measure {
		travel = (edge - other) * direction
	}
	if err := m.goTo(ctx, edge-direction*device.Counts(m.turns(inset)), m.releaseSpeed()); err != nil {
		return 0, err
	}
	if err := m.zero(ctx); err != nil {
		return 0, err
	}
	return travel, m.leaveLimit(ctx, releaseTurns)
}

// findLimit returns where a switch trips. It comes a second time slowly, since the drive stops there without a ramp.
func (m *motion) findLimit(ctx context.Context, direction device.Counts) (device.Counts, error) {
	search := inSteps("GH", m.values)
	if err := m.runInto(ctx, direction, search); err != nil {
		return 0, err
	}
	if err := m.leaveLimit(ctx, releaseTurns); err != nil {
		return 0, err
	}
	err := m.runInto(ctx, direction, min(search, m.turns(creepSpeed)))
	return m.position(), err
}

func (m *motion) runInto(ctx context.Context, direction device.Counts, speed float64) error {
	if m.blocked(direction) {
		return nil
	}
	if err := m.setOff(ctx, direction*farthest, m.speedOf(speed)); err != nil {
		return err
	}
	if err := m.follow(ctx, m.patience(), func() bool { return false }); err != nil {
		return err
	}
	if !m.blocked(direction) {
		return fmt.Errorf("%v stands at %d counts without having met its limit switch: %w", m.axis, m.position(), errAstray)
	}
	m.underWay = false
	return nil
}

func (m *motion) releaseSpeed() device.Raw {
	const most = 0.5 // rev/s
	return m.speedOf(min(inSteps("GH", m.values), m.turns(most)))
}

// leaveLimit drives off the switch that is pressed, if one is.
func (m *motion) leaveLimit(ctx context.Context, mostTurns float64) error {
	if pressed(m.values) == 0 {
		return nil
	}
	direction := device.Counts(1)
	if m.blocked(1) {
		direction = -1
	}
	origin := m.position()
	target := min(max(origin+direction*device.Counts(m.turns(mostTurns)), -farthest), farthest)
	if err := m.setOff(ctx, target, m.releaseSpeed()); err != nil {
		return err
	}
	if err := m.follow(ctx, m.patience(), func() bool { return !m.blocked(-direction) }); err != nil {
		return err
	}
	if err := m.stop(ctx); err != nil || pressed(m.values) == 0 {
		return err
	}
	return fmt.Errorf("%w It still reads as pressed after %d counts; check its wiring, and that the two switches are not swapped", m.stateError(), (m.position()-origin)*direction)
}

// Release powers nothing: a limit leaves the motor on.
func (d *driver) Release(ctx context.Context, axis device.Axis, watch func(device.Progress)) error {
	return d.run(ctx, axis, errand{state: device.Releasing, watch: drive.ProgressOnly(watch)}, func(ctx context.Context, m *motion) error {
		return m.leaveLimit(ctx, releaseTurns)
	})
}
