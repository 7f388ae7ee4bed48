package device

import (
	"context"
	"errors"
	"time"
)

// ErrOpenLoop is wrapped by Servo.Loop for an axis that has no position loop.
var ErrOpenLoop = errors.New("there is nothing to tune")

// ErrUnstable says that a position loop oscillates or has run away. The body of
// Servo.Exercise wraps it to have the loop made safe.
var ErrUnstable = errors.New("the loop is unstable")

// Servo is a Controller whose axes can have a position loop.
type Servo interface {
	// Loop describes an axis's loop as it is set. It changes nothing.
	Loop(ctx context.Context, axis Axis) (Loop, error)

	// Exercise checks that a powered axis has room for the trial, arms the error
	// limit, borrows the gains and ramps, and calls body. However that ends, the
	// borrowed settings are put back, and the axis returns to its start at its usual
	// speed if it safely can. After Controller.Stop it stays where it stands.
	// A loop that is unstable with its own gains is switched off.
	Exercise(ctx context.Context, axis Axis, trial Trial, body func(context.Context, Shuttle) error) error
}

// Gains are the raw factors of a PID law.
type Gains struct{ P, I, D Raw }

// Loop is a position loop. With the following error e in whole counts, each cycle gives
//
//	output = P·e + I·Σe/256 + D·(e − e of DerivativeCycles earlier)
type Loop struct {
	Gains Gains
	// The rows of the gains, with their names and ranges.
	P, I, D *Parameter

	Cycle            time.Duration
	DerivativeCycles int
	// HeldDerivative says that the D term is renewed only every DerivativeCycles.
	HeldDerivative bool
	// SlowCycles is how often the profile and the P and I terms are renewed; 1 is every cycle.
	SlowCycles  int
	SumLimit    float64 // of Σe, in counts
	OutputLimit float64 // in the unit of the output
	// OutputLimitAssumed says that the manual doesn't give the output's full scale.
	OutputLimitAssumed bool

	// Assumed lists, in sentences, what the manual leaves open about the law.
	Assumed []string
}

// Values returns gains by the names of their parameters.
func (l Loop) Values(g Gains) Values { return Values{l.P.Name: g.P, l.I.Name: g.I, l.D.Name: g.D} }

// Trial is a motion to and fro between the axis's position and one Size away.
type Trial struct {
	Size  Counts
	Sharp bool   // the ramp is opened up; otherwise it is a normal move
	Gains *Gains // borrowed for the trial; nil for the axis's own
}

// ErrorLimit returns the following error at which the trial is given up. A sharp step
// starts with an error of its whole size. The travel needs as much room beyond both ends.
func (t Trial) ErrorLimit() Counts {
	const slack = 20
	return max(t.Size, -t.Size)*5/4 + slack
}

// Ramp is a trapezoid profile without sign, in counts and seconds.
type Ramp struct{ Speed, Acceleration, Deceleration float64 }

// Exchange is the time in which a controller acted on a command. Nothing tells the exact moment.
type Exchange struct {
	Asked    time.Time // the command was sent
	Answered time.Time // the reply began; zero if the command gets none
}

// Sample is a reading with its time.
type Sample struct {
	Exchange
	Value Counts
}

// Shuttle is an axis during a Trial. It is valid within the body of Servo.Exercise.
type Shuttle interface {
	// Start is the position that the trial begins and ends at.
	Start() Counts
	// Ramp is the profile that each leg follows.
	Ramp() Ramp

	// Go sets off for the far end, or back, and returns as soon as the line is free.
	Go(ctx context.Context, out bool) (Exchange, error)
	// Position reads the encoder in a single exchange.
	Position(ctx context.Context) (Sample, error)
	// Check ends a leg. It fails unless the axis is powered and its profile is at the leg's end.
	Check(ctx context.Context) error
}

// LagSampler is a Shuttle whose controller reports the following error.
type LagSampler interface {
	// FollowingError reads the encoder less the profile in a single exchange.
	FollowingError(ctx context.Context) (Sample, error)
}
