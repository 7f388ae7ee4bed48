package device

import (
	"context"
	"errors"
	"math/big"
)

// Fitter is a Model that can work out the values for a stage.
type Fitter interface {
	// Fit returns the settings that meet the demand on an axis that holds the
	// given values. Those are nil where there is no controller. Of a demand
	// without StepsPerUnit it only checks that the axis can drive the motor.
	Fit(axis Axis, demand Demand, held Values) Fitting

	// Demand is the reverse: what an axis's values say about its stage. It gives
	// no reasons. With stepsPerUnit nil it leaves out what is measured in lengths.
	Demand(values Values, stepsPerUnit *big.Rat) Demand
}

// Wish is an amount together with its reason, a sentence without its full stop.
// The zero Wish is unknown: what depends on it is left as it is.
type Wish struct {
	Amount float64
	Why    string
}

// End is an end of the travel. Its value is the sign of a motion towards it.
type End int

// The ends. NoEnd stands for a switch that isn't there.
const (
	NegativeEnd End = -1
	NoEnd       End = 0
	PositiveEnd End = 1
)

// Demand is what a stage asks of an axis, in terms of no controller. Lengths
// are millimetres, or degrees if it is rotary.
type Demand struct {
	Motor        Motor
	Rotary       bool
	NoStage      bool     // there are no mechanics, so lengths are in steps
	StepsPerUnit *big.Rat // full steps in open loop, otherwise encoder counts
	StepsPerTurn float64  // the same in one motor turn
	FullSteps    int64    // in one motor turn; 0 on a DC motor
	Poles        int64    // 0 if unknown
	Brake        bool

	// Drive and Hold are in amperes. On a DC motor Drive is the rated current, or 0 if that is unknown.
	Drive, Hold Wish

	Limits    bool // there is a limit switch at each end
	Reference End  // where the reference switch is
	ActiveLow bool // a pressed switch gives a low level
	// The reasons of those three.
	LimitsWhy, ReferenceWhy, LevelWhy string

	Speed, Ramp     Wish
	Approach, Creep Wish // the speeds towards the reference switch and off it
	Travel          Wish // from the reference point; 0 for no software limits
}

// Topic groups the settings of a stage.
type Topic string

// The topics, in the order of the work.
const (
	StageTopic    Topic = "stage"
	MotorTopic    Topic = "motor"
	SwitchesTopic Topic = "switches"
	MotionTopic   Topic = "motion"
)

// Fitted is one value of a Fitting.
type Fitted struct {
	Topic  Topic
	Name   string
	Value  Raw
	Reason string // one sentence
	// Deliberate says that the reason answers what Model.Check warns of.
	Deliberate bool
}

// Fitting is a Demand in a controller's terms.
type Fitting struct {
	Values   []Fitted
	Findings map[Topic][]Finding
	// Board holds, where a switch sets the current, the settings for package dip that show its position.
	Board map[string]string
	// Underpowered says that the stage wants more current than there is, and gets the most that is safe.
	Underpowered bool
	// Reference is the mode for everyday use, and Measure one that also measures
	// the travel. Each is nil if the stage's switches don't allow it.
	Reference, Measure *ReferenceMode
}

// ErrNoChip says that the stage on an axis has no ID chip, or that it doesn't answer.
var ErrNoChip = errors.New("no ID chip answers")

// ChipReader is a Controller that can read the ID chip of a stage.
type ChipReader interface {
	ReadChip(ctx context.Context, axis Axis) (string, error)
}

// ErrNoOutput is wrapped by a Trier's error when the output stage doesn't come on.
var ErrNoOutput = errors.New("the output stage does not come on")

// Care restrains a motion on an axis whose wiring is not proven yet.
type Care struct {
	Speed Speed // the most, without sign; 0 for the axis's own
	// Lag, unless 0, is the following error at which a closed loop gives up. A DC
	// motor then also gets low output, and is left off if the motion fails.
	Lag Counts
}

// Trier is a Controller that can make first motions. They ignore the software limits,
// which mean nothing before a reference run. They power the axis, once the care is
// in force. Their watch function sees the axis before it sets off, and all the way.
type Trier interface {
	TryMove(ctx context.Context, axis Axis, distance Counts, care Care, watch func(Status)) error
	TryRelease(ctx context.Context, axis Axis, care Care, watch func(Status)) error
	TryReference(ctx context.Context, axis Axis, mode int, care Care, watch func(Status)) (Homing, error)
}
