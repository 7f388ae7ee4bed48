package tuning

import (
	"math"

	"stagewright/device"
)

// profile is the commanded position of a run: a trapezoid from 0 to size.
type profile struct {
	device.Ramp            // with the speed that it reaches
	size                   float64
	cruising, braking, end float64 // when each begins
}

func newProfile(r device.Ramp, size float64) profile {
	r.Speed = min(r.Speed, math.Sqrt(2*size/(1/r.Acceleration+1/r.Deceleration)))
	up, down := r.Speed/r.Acceleration, r.Speed/r.Deceleration
	end := size/r.Speed + (up+down)/2
	return profile{Ramp: r, size: size, cruising: up, braking: end - down, end: end}
}

func (p profile) duration() float64 { return p.end }

func (p profile) at(t float64) float64 {
	switch {
	case t >= p.end:
		return p.size
	case t <= 0:
		return 0
	case t < p.cruising:
		return p.Acceleration * t * t / 2
	case t < p.braking:
		return p.Speed * (t - p.cruising/2)
	}
	return p.size - p.Deceleration*(p.end-t)*(p.end-t)/2
}
