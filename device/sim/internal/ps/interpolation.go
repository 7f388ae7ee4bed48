package ps

import "math"

// startInterpolation carries out LIGO. Each axis runs the same trapezoid, scaled
// to its distance, and the fastest that keeps all within IVEL and IACC.
func startInterpolation(c *Controller, r request) (string, error) {
	group, err := c.parseMask(r, axisCount)
	if err != nil {
		return "", err
	}
	targets := map[*axis]float64{}
	speed, ramp := math.Inf(1), math.Inf(1) // in shares of the whole way
	for i := range c.Axes {
		a := &c.Axes[i]
		if group>>i&1 == 0 {
			continue
		}
		if a.State != ready {
			return "", errWrongState
		}
		if targets[a], err = a.destination(a.commanded(), a.RAM["PSET"]); err != nil {
			return "", err
		}
		distance := math.Abs(targets[a] - a.Profile.Position)
		speed, ramp = min(speed, a.velocity("IVEL")/distance), min(ramp, a.acceleration("IACC")/distance)
	}
	for a, target := range targets {
		if distance := math.Abs(target - a.Profile.Position); distance > 0 {
			a.State = trapezoid
			a.Motion = motion{Phase: positioning, Target: target, Speed: speed * distance, Ramp: ramp * distance}
		}
	}
	return "", nil
}

// interpolates reports whether the move is part of a LIGO.
func (a *axis) interpolates() bool { return a.Motion.Speed != 0 }
