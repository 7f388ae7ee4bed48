package ps

import (
	"math"

	"stagewright/device/sim/internal/mech"
)

// register returns a position as 32 bits hold it.
func register(position float64) int64 { return int64(int32(int64(math.Round(position)))) }

// commanded returns the profile's position.
func (a *axis) commanded() int64 { return register(a.Profile.Position) }

// counter returns the encoder's position, or the profile's in open loop.
func (a *axis) counter() int64 { return register(a.Profile.Position - a.Lag) }

// followingError returns the whole counts by which the encoder is behind the profile.
func (a *axis) followingError() float64 {
	return math.Round(a.Profile.Position) - math.Round(a.Profile.Position-a.Lag)
}

// holdHere makes the encoder's position the commanded one.
func (a *axis) holdHere() {
	here := math.Round(a.Profile.Position - a.Lag)
	a.Lag -= a.Profile.Position - here
	a.Profile.Position = float64(register(here))
	if a.Motor != motorDC {
		a.Lag = 0 // a stepper rests on whole counts
	}
}

// encoderSense returns what the counter gains by one count of the motor.
func (a *axis) encoderSense() float64 {
	if a.Motor == motorOpenLoop {
		return 1
	}
	return a.Slide.Faults.EncoderSense()
}

// profileMoved carries a step of the profile over to the stage. A stepper makes
// it at once; a DC motor only falls behind.
func (a *axis) profileMoved(distance float64) {
	if a.Motor == motorDC {
		a.Lag += distance
		return
	}
	a.Slide.Move(distance)
	a.Lag += distance * (1 - a.encoderSense())
}

// lagLimit returns the least following error that exceeds MXPOSERR.
func (a *axis) lagLimit() float64 {
	if limit := a.RAM["MXPOSERR"]; limit != 0 {
		return float64(limit + 1)
	}
	return math.Inf(1)
}

// stepperLagsTooFar is only ever true with a faulty encoder.
func (a *axis) stepperLagsTooFar() bool {
	return a.Motor == motorClosedLoop && math.Abs(a.Lag) >= a.lagLimit()-mech.Tolerance
}

// distanceToLagLimit returns how far a stepper with a faulty encoder gets.
func (a *axis) distanceToLagLimit(direction float64) float64 {
	if a.encoderSense() == 1 {
		return math.Inf(1)
	}
	return (a.lagLimit() - a.Lag*direction) / (1 - a.encoderSense())
}

// trueVelocity returns the slide's counts/s.
func (a *axis) trueVelocity() float64 {
	if a.Motor == motorDC {
		return a.Servo.Rotor.Speed * a.Slide.CountsPerTurn
	}
	if a.Slide.Blocked(mech.SideAhead(a.Profile.Velocity)) {
		return 0
	}
	return a.Profile.Velocity
}

// actualVelocity is the reply to ?VACT: whole counts per cycle as a 16.16 number.
func (a *axis) actualVelocity() int64 {
	velocity := a.Profile.Velocity
	if a.Motor != motorOpenLoop {
		velocity = a.trueVelocity() * a.encoderSense()
	}
	return int64(math.Round(velocity*a.cycle())) * fixedPointOne
}
