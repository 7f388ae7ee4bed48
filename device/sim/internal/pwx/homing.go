package pwx

import "stagewright/device/sim/internal/mech"

type homingPhase int

const (
	seekingCW homingPhase = iota
	seekingCCW
	leaving
	returning
)

// The bits of OSB.
const (
	homeIsHigh = 1
	leavesCCW  = 2
)

func (d *drive) startHoming(speed float64) error {
	if d.moving() {
		return errMoving
	}
	d.begin(homing, 1, speed)
	return nil
}

// atHome is never true on a limit.
func (d *drive) atHome() bool {
	return d.homeLow() != (d.Settings.HomeRule&homeIsHigh != 0) &&
		!d.stoppedBy(mech.Negative) && !d.stoppedBy(mech.Positive)
}

// reactHoming is react for GH, which heads for that side.
func (d *drive) reactHoming(ahead mech.Side) bool {
	m, home := &d.Motion, d.atHome()
	switch {
	case d.stoppedBy(ahead) && m.Phase == seekingCW:
		d.turnInto(seekingCCW, -1)
	case d.stoppedBy(ahead):
		d.haltAtLimit(ahead)
	case home && m.Phase < leaving:
		m.Speed = creepSpeed * d.resolution()
		if d.Settings.HomeRule&leavesCCW != 0 {
			d.turnInto(leaving, -1)
		} else {
			d.turnInto(leaving, 1)
		}
	case !home && m.Phase == leaving:
		d.turnInto(returning, -m.Direction)
	case home && m.Phase == returning:
		d.Counter.Position = 0
		d.halt()
	default:
		return false
	}
	return true
}

// turnInto stops dead and starts the next phase.
func (d *drive) turnInto(phase homingPhase, direction float64) {
	d.Motion.Phase, d.Motion.Direction, d.Counter.Velocity = phase, direction, 0
}
