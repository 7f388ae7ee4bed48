package tuning

import (
	"math"

	"stagewright/device"
)

// motor is the plant as the PID law sees it: an inertia with viscous and Coulomb
// friction behind a lag. It serves for a voltage and for a current amplifier.
type motor struct {
	gain     float64 // counts/s² for one unit of output
	damping  float64 // 1/s; back EMF and viscous friction
	friction float64 // in units of output
	lag      float64 // s

	// Factors on what the manuals leave open about the law.
	limitScale, derivativeScale float64
	// everyCycle says that a held D term turns out to be renewed each cycle, as in the manuals' bare formula.
	everyCycle bool
}

// law returns a loop as this motor's fit has found it to be.
func (m motor) law(loop device.Loop) device.Loop {
	if m.everyCycle {
		loop.DerivativeCycles = 1
	}
	return loop
}

// respond runs the loop of a response with other gains, and returns so long a stretch of the rising step.
// Like a measured run it follows one the other way, a period earlier, which leaves friction and the integral loaded.
// With a period of 0 it starts from perfect rest.
func (m motor) respond(r *Response, g device.Gains, window, period float64) curve {
	const finestStep = 0.0009 // s
	loop, profile, size := m.law(r.Loop), r.profile(), r.size()
	dt := loop.Cycle.Seconds()
	every := int(math.Ceil(finestStep / dt))
	c := curve{step: float64(every) * dt}
	c.values = make([]float64, 0, int(window/c.step)+2)

	kp, ki, kd := float64(g.P), float64(g.I)/256, float64(g.D)*m.derivativeScale
	limit, sumLimit := loop.OutputLimit*m.limitScale, loop.SumLimit
	slowCycles, derivativeCycles, held := max(1, loop.SlowCycles), max(1, loop.DerivativeCycles), loop.HeldDerivative
	// Over one cycle the lag and the damping are solved exactly.
	catchUp := -math.Expm1(-dt / m.lag)
	meanCatchUp := 1 - catchUp*m.lag/dt
	keep := math.Exp(-m.damping * dt)
	push := m.gain * (1 - keep) / m.damping

	var past []float64
	if !held {
		past = make([]float64, derivativeCycles)
	}
	var speed, drive, sum, slowError, lastError, change, target float64
	position, slow, fast := size, 0, 0
	if period == 0 {
		position = 0
	}
	for _, rising := range []bool{false, true} {
		cycles, still, untilRecord := int(period/dt), 0, 0
		if rising {
			cycles = (cap(c.values)-1)*every + 1
		}
		for n := range cycles {
			if rising && untilRecord == 0 {
				c.values, untilRecord = append(c.values, position), every
			}
			untilRecord--
			sumBefore := sum
			if slow == 0 {
				if target = size; float64(n)*dt < profile.end {
					target, still = math.Floor(profile.at(float64(n)*dt)+0.5), 0
				}
				if !rising {
					target = size - target
				}
			}
			e := target - math.Floor(position+0.5)
			if slow == 0 {
				slowError, sum, slow = e, clamp(sum+e, sumLimit), slowCycles
			}
			slow--
			if !held {
				change, past[fast] = e-past[fast], e
			} else if fast == derivativeCycles/2 { // the step falls anywhere in the interval
				change, lastError = e-lastError, e
			}
			if fast++; fast == derivativeCycles {
				fast = 0
			}
			output := clamp(kp*slowError+ki*sum+kd*change, limit)
			torque := drive + (output-drive)*meanCatchUp
			drive += (output - drive) * catchUp

			if speed == 0 && math.Abs(torque) <= m.friction {
				if still++; ki != 0 && sum != sumBefore {
					still = 0
				}
				if still > 100+2*derivativeCycles { // nothing will change any more
					break
				}
				continue
			}
			direction := speed
			if direction == 0 {
				direction = torque
			}
			next := speed*keep + (torque-math.Copysign(m.friction, direction))*push
			if next*direction < 0 && math.Abs(torque) <= m.friction {
				next = 0
			}
			position, speed, still = position+(speed+next)/2*dt, next, 0
		}
	}
	for len(c.values) < cap(c.values) {
		c.values = append(c.values, position)
	}
	return c
}

// clamp is faster than min and max, which look for NaN.
func clamp(value, limit float64) float64 {
	if value > limit {
		return limit
	}
	if value < -limit {
		return -limit
	}
	return value
}
