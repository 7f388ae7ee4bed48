package mx4q

import (
	"context"
	"fmt"
	"math"
	"time"

	"stagewright/device"
	"stagewright/device/internal/line"
)

const (
	// wrongWay is how far a motor may go against its command, unless XDD allows less.
	wrongWay device.Counts = 1024

	reversedCure = "if it has never run, exchange the encoder's channels A and B, or the motor's two wires"
)

// guard holds what a motion is measured against. The controller only raises a flag when the
// motor doesn't follow, and goes on driving it with all the current that Y allows.
type guard struct {
	bounded        bool // the way is known, which in a reference run it is not
	origin, target device.Counts
	progress       sight // the last look that found the axis farther on, or in position
}

// cover extends the guarded way to a target.
func (g *guard) cover(now sight, target device.Counts) {
	if !g.bounded {
		g.bounded, g.origin = true, now.position
	}
	g.target = target
}

// followScale moves the guarded way along when the counter passes its end, and loses half its range.
func (m *motion) followScale(now sight) {
	const half = -lowestCount
	if by := half * device.Counts(math.Round(float64(now.position-m.now.position)/float64(half))); by != 0 && m.guard.bounded {
		g := &m.guard
		g.origin, g.target, g.progress.position, m.wrapped = g.origin+by, g.target+by, g.progress.position+by, true
	}
}

// proveEncoder is for a first move that has not yet given one count. It removes the torque
// once the motor has had all the current for a moment, long before the lag shows in a flag.
func (m *motion) proveEncoder(ctx context.Context) error {
	const (
		moment = 30 * time.Millisecond
		way    = 8 // counts that the profile must have made
	)
	g := m.guard
	if m.care.Lag == 0 || !g.bounded || m.now.position != g.origin || apart(g.origin, g.target) < way {
		return nil
	}
	var dead bool
	err := m.talk(ctx, line.Normal, m.axis, func(u *unit) {
		var pushing time.Time
		for began := time.Now(); !dead && time.Since(began) < 3*moment && ctx.Err() == nil; time.Sleep(time.Millisecond) {
			switch current := u.ask("I3"); {
			case device.Counts(u.ask("P")) != g.origin || u.err != nil:
				return
			case 10*current < 9*m.values["Y"]:
				pushing = time.Time{}
			case pushing.IsZero():
				pushing = time.Now()
			default:
				dead = time.Since(pushing) >= moment && time.Since(g.progress.at) >= m.timeFor(way)
			}
		}
		if dead {
			u.tell("M0")
		}
	})
	if !dead {
		return err
	}
	m.show(inMotion(m.state)) // whoever watches has not yet seen it set off
	return fmt.Errorf("%v gives no count though its motor draws all the current, so %w; check the encoder, and that the stage runs free", m.axis, errOutOfControl)
}

// strayed fails if the motor has left its way, or lags too far.
func (m *motion) strayed() error {
	g, lag := m.guard, device.Counts(m.values["XDD"])*lagUnit
	if m.care.Lag > 0 {
		lag = min(lag, m.care.Lag)
	}
	along, length := m.now.position-g.origin, g.target-g.origin
	if length < 0 {
		along, length = -along, -length
	}
	switch {
	case !m.now.powered():
	case g.bounded && (along < -min(lag, wrongWay) || along > length+lag):
		return fmt.Errorf("%v ran away, so %w; %s", m.axis, errOutOfControl, reversedCure)
	case m.now.e&followingError != 0:
		return fmt.Errorf("%v lagged by more than XDD allows, so %w; check that the stage runs free, the encoder, the current limit Y, and that A and V are not too high", m.axis, errOutOfControl)
	}
	return nil
}

// stalled fails if the count stands though the motion has not ended. The motor is then blocked,
// or turns without its encoder, and nothing tells which.
func (m *motion) stalled() error {
	g := &m.guard
	if m.now.inPosition() && !m.turning || apart(m.now.position, g.progress.position) > unrest {
		g.progress = m.now
		return nil
	}
	if m.now.at.Sub(g.progress.at) < m.patience() {
		return nil
	}
	return fmt.Errorf("%v stands at %d counts without having reached its target, so %w; check that the stage runs free, the encoder, the current limit Y, the gains and the window XSS", m.axis, m.now.position, errOutOfControl)
}

// patience is how long the count may stand.
func (m *motion) patience() time.Duration {
	const (
		// saturating is an error at which even KP=1 asks for all the current, twice over.
		saturating device.Counts = 256
		breakaway                = 100 * time.Millisecond
		// lastCounts is for the integral term, at the target or at the pre-reference.
		lastCounts = 3 * time.Second
	)
	g, way, grace := m.guard, saturating, breakaway
	if g.bounded {
		way = min(way, apart(m.now.position, g.target))
	}
	switch moved := apart(m.now.position, g.origin) > unrest; {
	case moved && (!g.bounded || way < saturating):
		way, grace = 2*unrest, lastCounts
	case way < saturating:
		way, grace = 2*unrest, time.Second
	}
	return grace + m.timeFor(way)
}

// timeFor is the most that the profile needs for the first counts of a motion.
func (m *motion) timeFor(way device.Counts) time.Duration {
	speed, ramp := float64(m.values["V"])*speedUnit, float64(m.values["A"])*rampUnit
	return seconds(float64(way)/speed + math.Sqrt(2*float64(way)/ramp))
}
