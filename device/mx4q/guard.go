package mx4q

import (
	"fmt"
	"time"

	"stagewright/device"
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
		g.bounded, g.origin, g.progress = true, now.position, sight{position: now.position, at: time.Now()}
	}
	g.target = target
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
	if m.now.inPosition() || apart(m.now.position, g.progress.position) > unrest {
		g.progress = m.now
		return nil
	}
	patience := time.Second
	switch {
	case g.bounded && apart(m.now.position, g.origin) > unrest && apart(m.now.position, g.target) < lagUnit:
		patience = 3 * time.Second // the integral term may need a while for the last counts
	case m.care.Lag > 0:
		patience = 300 * time.Millisecond
	}
	if m.now.at.Sub(g.progress.at) < patience+seconds(2*float64(unrest)/(float64(m.values["V"])*speedUnit)) {
		return nil
	}
	return fmt.Errorf("%v stands at %d counts without having reached its target, so %w; check that the stage runs free, the encoder, the current limit Y, the gains and the window XSS", m.axis, m.now.position, errOutOfControl)
}
