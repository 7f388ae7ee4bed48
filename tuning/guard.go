package tuning

import (
	"fmt"
	"math"
	"slices"

	"stagewright/device"
)

// guard looks at a run after each sample, and ends the capture if the loop is out of control.
func (r *Response) guard(positions []reading) error {
	const stalled = 0.3 // s
	last, profile := positions[len(positions)-1], r.profile()
	limit := float64(r.Test.ErrorLimit())
	var sign string
	switch {
	case last.value > profile.at(last.answered)+limit || last.value < profile.at(last.asked-0.05)-limit:
		sign = fmt.Sprintf("the following error passed its limit of %.0f counts", limit)
	case profile.at(last.asked-stalled) > r.size()/2 && swing(positions) <= 1 && math.Abs(last.value) < r.size()/4:
		// With a dead encoder the error stays below any limit while the motor runs away.
		sign = "the encoder does not follow the step, so it is dead, the stage is blocked, or the gains are far too low"
	case r.oscillates(positions):
		sign = "it oscillates, and that does not die down"
	default:
		return nil
	}
	return fmt.Errorf("%v: %w: %s", r.Test.Axis, device.ErrUnstable, sign)
}

// oscillates compares the swing in the last stretch of a run with that in the one before.
func (r *Response) oscillates(positions []reading) bool {
	const (
		stretch = 0.4 // s
		decay   = 0.92
	)
	now := positions[len(positions)-1].asked
	since := func(t float64) int {
		return slices.IndexFunc(positions, func(p reading) bool { return p.asked >= t })
	}
	if now-2*stretch < r.profile().duration() {
		return false
	}
	earlier, later := positions[since(now-2*stretch):since(now-stretch)], positions[since(now-stretch):]
	if len(earlier) < 5 || len(later) < 5 || swing(later) <= max(8, 0.08*r.size()) || swing(later) < decay*swing(earlier) {
		return false
	}
	// Breaking away from friction is a large change too, but it doesn't turn back again and again.
	turns, direction, extreme := 0, 0.0, later[0].value
	for _, p := range later {
		switch change := p.value - extreme; {
		case change*direction > 0:
			extreme = p.value
		case math.Abs(change) > swing(later)/3:
			turns, direction, extreme = turns+1, math.Copysign(1, change), p.value
		}
	}
	return turns >= 3
}

// swing returns the distance from the lowest value to the highest.
func swing(readings []reading) float64 {
	low, high := math.Inf(1), math.Inf(-1)
	for _, p := range readings {
		low, high = min(low, p.value), max(high, p.value)
	}
	return high - low
}
