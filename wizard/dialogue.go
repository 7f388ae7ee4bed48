package wizard

import "stagewright/device"

// Step is a part of the first motion.
type Step string

// The steps, in order.
const (
	SwitchesStep  Step = "switches"
	MoveStep      Step = "move"
	ConfirmStep   Step = "confirm"
	ReferenceStep Step = "reference"
	TravelStep    Step = "travel"
)

// Result is how a step ended, short of a fault.
type Result struct {
	Step    Step
	Skipped bool // it proved nothing
	Text    string
}

// Reply is an answer to a Question.
type Reply string

// The replies.
const (
	Yes      Reply = "yes"
	No       Reply = "no"
	OtherWay Reply = "other"
	Unsure   Reply = "skip"
)

// Option is a reply with the words that it has in one question.
type Option struct {
	Reply Reply
	Label string
}

// Question is what only someone who sees the stage can tell.
type Question struct {
	Step    Step
	Text    string
	Options []Option
	// Unit, unless empty, says that a distance may be typed instead, and what a bare number means.
	Unit string
}

// Answer is one of the question's replies, or else the distance that was typed.
type Answer struct {
	Reply    Reply
	Distance string
}

// FaultKind names what is wrong.
type FaultKind string

// The faults that a Check can find.
const (
	InvertedSwitches  FaultKind = "inverted-switches"
	SwappedSwitches   FaultKind = "swapped-switches"
	UnpluggedSwitches FaultKind = "unplugged-switches"
	// UnclearSwitches is inverted or unplugged switches, which read the same until one is pressed.
	UnclearSwitches FaultKind = "inverted-or-unplugged-switches"
	StuckSwitch     FaultKind = "stuck-switch"
	SwitchNotFound  FaultKind = "switch-not-found"
	ReversedEncoder FaultKind = "reversed-encoder"
	DeadEncoder     FaultKind = "dead-encoder"
	LaggingMotor    FaultKind = "lagging-motor"
	NoRelease       FaultKind = "no-release"
	NoMotion        FaultKind = "no-motion"
	ReversedMotor   FaultKind = "reversed-motor"
	WrongPitch      FaultKind = "wrong-pitch"
)

// Fault is the error of a Check that has found something wrong. The motor is off by then.
type Fault struct {
	Kind FaultKind
	Step Step
	// Name is a few words, and Sign and Cure are sentences: what was seen, and what to do.
	Name, Sign, Cure string
	// Where the cure is another figure in the entry: its topic, its key, and its likely text.
	Topic             device.Topic
	Figure, Suggested string
}

func (f *Fault) Error() string { return f.Name + ". " + f.Sign + " " + f.Cure }
