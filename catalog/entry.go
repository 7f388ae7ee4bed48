package catalog

import (
	"errors"
	"fmt"
	"maps"
	"math/big"
	"strings"

	"stagewright/device"
	"stagewright/internal/fault"
	"stagewright/internal/textfile"
	"stagewright/internal/units"
)

// Form is how a stage is built.
type Form string

// The forms. BareMotor is a motor without a stage.
const (
	LeadScrew Form = "linear"
	Elevation Form = "elevation"
	Belt      Form = "belt"
	Turntable Form = "rotary"
	BareMotor Form = "motor"
)

// Switches is a stage's set of switches.
type Switches string

// The sets of switches. The inner two of four are brake switches.
const (
	NoSwitch      Switches = "none"
	ReferenceOnly Switches = "reference"
	TwoLimits     Switches = "2"
	FourLimits    Switches = "4"
)

// Origin says who stands for a figure.
type Origin string

// The origins.
const (
	Maker Origin = "maker" // a manual, or the stage's ID chip
	Lab   Origin = "lab"   // one lab's setting
	User  Origin = "own"   // typed in by whoever keeps the entry
)

// Entry is what is known of a stage or a motor. Lengths are millimetres, or degrees
// on a Turntable. A figure that is missing is zero; change figures with With.
type Entry struct {
	Name, PartNumber string
	Source, Remark   string
	Path             string // the file of one of the user's own; "" if it is built in or not stored

	Form         Form
	Pitch        Fraction // per turn of the gear's output; of a belt, per tooth
	Teeth        int64    // of a belt's pulley
	Gear         Fraction
	Travel       float64
	Motor        device.Motor
	FullSteps    int64
	EncoderLines int64
	ScaleStep    Fraction // µm; the resolution of a linear scale
	Poles        int64
	Brake        string // "yes" or "no"

	RatedCurrent, DriveCurrent, HoldCurrent float64 // A

	Switches    Switches
	Reference   string // the switch's name in lower case, such as "mindec"
	SwitchLevel string // of a pressed switch: "high" or "low"

	TopSpeed, Speed, Acceleration float64
	TopStepRate                   float64 // full steps a second

	origins map[string]Origin // by key, of the figures that are known
}

// With returns the entry with one figure read from text. Empty text makes it missing.
// A change between linear and rotary makes the lengths missing.
func (e Entry) With(key, text string, origin Origin) (Entry, error) {
	figure, err := findFigure(key)
	if err != nil {
		return e, err
	}
	changed := e
	text = strings.TrimSpace(text)
	if err := figure.parse(&changed, text); err != nil {
		return e, fault.Inputf("%s: %w", figure.Key, err)
	}
	changed.origins = map[string]Origin{}
	maps.Copy(changed.origins, e.origins)
	if delete(changed.origins, figure.Key); text != "" {
		changed.origins[figure.Key] = origin
	}
	for _, other := range figures {
		if text != "" && other.Unit(changed) != other.Unit(e) { // 1 mm is not 1°
			changed, _ = changed.With(other.Key, "", "")
		}
	}
	return changed, nil
}

// Origin returns who stands for a figure, or "" if it is missing.
func (e Entry) Origin(key string) Origin { return e.origins[key] }

// over returns the entry with its gaps filled from another.
func (e Entry) over(other Entry) Entry {
	for _, figure := range figures {
		if origin := other.Origin(figure.Key); origin != "" && e.Origin(figure.Key) == "" {
			e, _ = e.With(figure.Key, figure.Text(other), origin) // it has been read before
		}
	}
	return e
}

// Unit returns "mm" or "°".
func (e Entry) Unit() string { return Stage{Kind: e.kind()}.Unit() }

func (e Entry) kind() Kind {
	if e.Form == Turntable {
		return Rotary
	}
	return Linear
}

// Missing returns the figures without which the entry cannot be set up.
func (e Entry) Missing() (missing []Figure) {
	for _, figure := range e.Figures() {
		if figure.needed != nil && figure.needed(e) && e.Origin(figure.Key) == "" {
			missing = append(missing, figure)
		}
	}
	return missing
}

// scaleIsFeedback reports whether the linear scale stands in for an encoder.
func (e Entry) scaleIsFeedback() bool {
	return e.Motor != device.Stepper && e.Form != Turntable && e.EncoderLines == 0 && e.ScaleStep.positive()
}

// outputTurn returns the travel in one turn of the gear's output, or 0 if it is not known.
func (e Entry) outputTurn() *big.Rat {
	switch {
	case e.Form == Belt:
		return new(big.Rat).Mul(e.Pitch.rat(), big.NewRat(e.Teeth, 1))
	case e.Form == Turntable && !e.Pitch.positive():
		return big.NewRat(360, 1)
	}
	return e.Pitch.rat()
}

// PerMotorTurn returns the travel in one turn of the motor, or 0 if it is not known.
func (e Entry) PerMotorTurn() float64 {
	if !e.Gear.positive() {
		return 0
	}
	travel, _ := new(big.Rat).Quo(e.outputTurn(), e.Gear.rat()).Float64()
	return travel
}

// Stage returns the mechanics. It fails if one of their figures is missing.
func (e Entry) Stage() (Stage, error) {
	if e.Form == BareMotor {
		return Stage{}, fault.Inputf("%s is a motor, not a stage", e.Name)
	}
	for _, figure := range e.Missing() {
		if figure.Topic == device.StageTopic {
			return Stage{}, fault.Inputf("%s lacks a figure: %s", e.Name, strings.ToLower(figure.Label))
		}
	}
	pitch, err := fractionOf(e.outputTurn())
	if err != nil {
		return Stage{}, fault.Inputf("%s: the pitch has too many digits", e.Name)
	}
	stage := Stage{Name: e.Name, Kind: e.kind(), Pitch: pitch, Gear: e.Gear, Steps: e.FullSteps, Travel: e.Travel, TopSpeed: e.TopSpeed}
	switch {
	case e.scaleIsFeedback():
		step := new(big.Rat).Quo(e.ScaleStep.rat(), big.NewRat(1000, 1)) // mm
		steps := new(big.Rat).Quo(pitch.rat(), new(big.Rat).Mul(step, e.Gear.rat()))
		if steps.IsInt() && steps.Num().IsInt64() {
			stage.Steps = steps.Num().Int64()
			break
		}
		// A motor turn has no whole number of counts, so the count itself stands for the turn.
		stage.Gear, stage.Steps = Fraction{1, 1}, 1
		stage.Pitch, err = fractionOf(step)
	case e.Motor != device.Stepper:
		stage.Steps = 4 * e.EncoderLines
	}
	return stage, fault.Input(errors.Join(err, stage.Validate()))
}

// Resolution describes the smallest step that the mechanics give, or returns "" if they are not known.
func (e Entry) Resolution() string {
	stage, err := e.Stage()
	if err != nil {
		return ""
	}
	step := units.Fine(1/stage.StepsPerUnit(), stage.Unit())
	switch {
	case e.Motor == device.Stepper:
		return step + " a full step"
	case e.scaleIsFeedback():
		return step + " a count of the scale"
	}
	return step + " an encoder count"
}

// Validate says why the entry cannot be stored.
func (e Entry) Validate() error {
	switch {
	case fold(e.Name) == "":
		return fault.Inputf("the entry needs a name with a letter or a digit, such as the one on the stage's label")
	case e.Name != textfile.OneLine(e.Name):
		return fault.Inputf("the name must be one line of at most 120 characters")
	case e.Form == "":
		return fault.Inputf("the entry needs its kind: %s", mustFind("kind").allowed())
	}
	return nil
}

// Summary names the form and the motor.
func (e Entry) Summary() string {
	kind, motor := mustFind("kind").Shown(e), mustFind("motor").Shown(e)
	if kind == "" || motor == "" {
		return kind + motor
	}
	if e.Motor != device.DC {
		motor = strings.ToLower(motor)
	}
	return fmt.Sprintf("%s, %s", kind, motor)
}
