package device

import "fmt"

// State is what an axis is doing, in terms common to all controllers.
type State string

// The states of an axis.
const (
	Off         State = "off"
	Starting    State = "starting"
	Ready       State = "ready"
	Moving      State = "moving"
	Referencing State = "referencing"
	Releasing   State = "releasing"
	AtLimit     State = "limit"
	Fault       State = "fault"
	Disabled    State = "disabled"
)

// InMotion reports whether the motor may be turning.
func (s State) InMotion() bool {
	return s == Moving || s == Referencing || s == Releasing || s == Starting
}

// Remedy is the action that leads out of a state.
type Remedy string

// The remedies. NoRemedy means that none is needed, or that the sentence tells it.
const (
	NoRemedy      Remedy = ""
	RemedyPowerOn Remedy = "power-on"
	RemedyRelease Remedy = "release"
	RemedyStop    Remedy = "stop"
)

// Condition is an axis's state with its explanation.
type Condition struct {
	State    State
	Code     string // the controller's own sign for it
	Sentence string
	Remedy   Remedy
	Powered  bool
}

// Progress is what is reported again and again during a motion.
type Progress struct {
	Axis Axis
	Condition
	Position Counts
}

// Status is all that is live about an axis.
type Status struct {
	Progress
	Referenced bool
	MinSwitch  bool // the negative limit switch is active
	MaxSwitch  bool
}

// StateError says that an axis's state prevented or ended an action.
type StateError struct {
	Axis Axis
	Condition
}

func (e *StateError) Error() string { return fmt.Sprintf("%v: %s", e.Axis, e.Sentence) }
