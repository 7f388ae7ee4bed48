package ps3x

import (
	"context"
	"fmt"
	"slices"
	"strconv"

	"stagewright/device"
	"stagewright/device/internal/drive"
)

var (
	_ device.Repertoire = (*model)(nil)
	_ device.Performer  = (*driver)(nil)
)

// function is a device.Function with its behaviour.
type function struct {
	device.Function
	only *model // nil for both
	// perform's result counts only without an error.
	perform func(*driver, context.Context, call) (device.Performance, error)
}

// call is what a function is given. Its arguments have the right form.
type call struct {
	axis      device.Axis
	arguments map[string]float64
	watch     func(device.Progress)
}

func said(format string, args ...any) device.Performance {
	return device.Performance{Sentences: []string{fmt.Sprintf(format, args...)}}
}

func rates() (choices []device.Choice) {
	for _, rate := range ps35.Table().Find("BAUDRATE").Choices {
		rate.Word = strconv.Itoa(int(rate.Value))
		choices = append(choices, rate)
	}
	return choices
}

const lostOnRestart = "Every motor is switched off, and the axes need a new reference run. Support a load that could fall."

func functions() []function {
	target := device.Argument{Name: "to", Label: "Position", Quantity: device.Distance}
	return []function{
		{perform: (*driver).velocity, Function: device.Function{
			ID: "velocity", Label: "Run at a speed", Group: "Motion", Commands: "VVEL, VGO", Nature: device.Endless,
			Help:      "Runs without a target, until it is stopped. A negative speed runs the other way.",
			Arguments: []device.Argument{{Name: "speed", Label: "Speed", Quantity: device.Velocity}},
		}},
		{perform: (*driver).setCounter, Function: device.Function{
			ID: "set-position", Label: "Set the position counter", Group: "Motion", Commands: "CNT", Nature: device.Instant,
			Help:      "Gives the present position another number. Nothing moves.",
			Arguments: []device.Argument{{Name: "position", Label: "New position", Quantity: device.Distance}},
			Loses:     "The zero of the last reference run is lost, and the software limits shift with the counter.",
		}},
		{perform: (*driver).setDisplay, only: ps35, Function: device.Function{
			ID: "set-display", Label: "Set the displayed position", Group: "Motion", Commands: "DISPCNT", Nature: device.Instant,
			Help:      "Sets the position that the controller's own display shows.",
			Arguments: []device.Argument{{Name: "position", Label: "Displayed position", Quantity: device.Distance}},
		}},
		{perform: (*driver).joystick, Function: device.Function{
			ID: "joystick", Label: "Hand over to the joystick", Group: "Joystick", Commands: "JOYON", Global: true, Nature: device.Mode,
			Help: "The assigned axes follow the stick until they are stopped. Assignment and speeds are under Parameters.",
		}},
		{perform: (*driver).centreJoystick, Function: device.Function{
			ID: "joystick-centre", Label: "Find the joystick's centre", Group: "Joystick", Commands: "?ANIN, JZEROX, JZEROY, JZEROZ", Global: true, Nature: device.Instant,
			Help: "Let go of the stick first. Inputs 1, 2 and 3 are read unless you name others; 0 leaves a direction out.",
			Arguments: []device.Argument{
				{Name: "x", Label: "Input of X", Optional: true}, {Name: "y", Label: "Input of Y", Optional: true}, {Name: "z", Label: "Input of Z", Optional: true},
			},
		}},
		{perform: (*driver).followUp, only: ps30, Function: device.Function{
			ID: "follow-up", Label: "Move by the linear scale", Group: "Follow-up", Commands: "PWMSSET, PWMSGO", Nature: device.Motion,
			Help: "Moves until the linear scale reads the position, then ends the correction. Needs a reference run to both ends.",
			Arguments: []device.Argument{target, {Name: "mode", Label: "Mode", Choices: []device.Choice{
				{Value: storedMode, Word: "stored", Label: "As stored"},
				{Value: 0, Word: "coarse", Label: "Coarse only"},
				{Value: 1, Word: "iterate", Label: "Iterate"},
				{Value: 4, Word: "iterate-correct", Label: "Iterate and correct"},
				{Value: 5, Word: "correct", Label: "Correct"},
			}}},
		}},
		{perform: (*driver).holdByScale, only: ps30, Function: device.Function{
			ID: "follow-up-hold", Label: "Hold by the linear scale", Group: "Follow-up", Commands: "PWMSSET, PWMSGO", Nature: device.Endless,
			Help: "Moves until the linear scale reads the position, and keeps correcting until it is stopped.",
			Arguments: []device.Argument{target, {Name: "mode", Label: "Mode", Choices: []device.Choice{
				{Value: 2, Word: "iterate-correct", Label: "Iterate and correct"},
				{Value: 3, Word: "correct", Label: "Correct"},
			}}},
		}},
		{perform: (*driver).readScale, only: ps30, Function: device.Function{
			ID: "scale", Label: "Read the linear scale", Group: "Follow-up", Commands: "?APWMS, ?PWMSERR, ?MXWMSSTRK", Nature: device.Instant,
			Help: "Its position, the distance from the last target, and the travel that the reference run measured.",
		}},
		{perform: (*driver).zeroScale, only: ps30, Function: device.Function{
			ID: "scale-zero", Label: "Set the linear scale to zero", Group: "Follow-up", Commands: "WMSRES", Nature: device.Instant,
			Help:  "Only for an axis that is not referenced. A reference run sets the scale's zero by itself.",
			Loses: "The scale's present position is lost.",
		}},
		{perform: (*driver).readings, Function: device.Function{
			ID: "readings", Label: "Read the measurements", Group: "Measure", Commands: "?VACT, ?CMDPOS, ?ENCPOS, ?POSERR, ?HYST, ?MXSTROKE", Nature: device.Instant,
			Help: "Speed and encoder as they are now, and what the last reference run measured.",
		}},
		{perform: (*driver).readErrors, Function: device.Function{
			ID: "errors", Label: "Read the error memory", Group: "Controller", Commands: "?ERR", Global: true, Nature: device.Instant,
			Help: "Lists up to 20 codes. Reading removes them from the controller, so note them down.",
		}},
		{perform: (*driver).clearErrors, Function: device.Function{
			ID: "clear-errors", Label: "Clear the error memory", Group: "Controller", Commands: "ERRCLEAR", Global: true, Nature: device.Instant,
			Help: "Empties it without reading it.", Loses: "The stored error codes are erased.",
		}},
		{perform: (*driver).versions, Function: device.Function{
			ID: "versions", Label: "Read versions and checksum", Group: "Controller", Commands: "?MCTRVER, ?PCHECK", Global: true, Nature: device.Instant,
			Help: "What the maker may ask for, beside the firmware's name.",
		}},
		{perform: (*driver).changeBaud, Function: device.Function{
			ID: "baud", Label: "Change the baud rate", Group: "Controller", Commands: "BAUDRATE, RESETMB", Global: true, Nature: device.Instant,
			Help:      "Restarts the controller at the new rate. Other programs, and a serial device server, must be set to it as well.",
			Arguments: []device.Argument{{Name: "rate", Label: "Baud rate", Choices: rates()}},
			Loses:     lostOnRestart,
		}},
		{perform: (*driver).resetOutputStage, Function: device.Function{
			ID: "reset-output-stage", Label: "Reset the output stage", Group: "Controller", Commands: "RESETAC", Global: true, Nature: device.Instant,
			Help: "For a fault that powering on again doesn't clear. The settings are kept.", Loses: lostOnRestart,
		}},
		{perform: (*driver).restart, Function: device.Function{
			ID: "restart", Label: "Restart the controller", Group: "Controller", Commands: "RESETMB", Global: true, Nature: device.Instant,
			Help: "Resets the main board. The settings are kept.", Loses: lostOnRestart,
		}},
		{perform: (*driver).setDecay, Function: device.Function{
			ID: "decay", Label: "Decay of the windings", Group: "Controller", Commands: "ETTLOUTS, ETTLOUTC", Nature: device.Instant,
			Help: "Set it with the motor off; it cannot be read back. On a DC motor, 48 % is slow only at zero output, and 15 % only at the current limit.",
			Arguments: []device.Argument{{Name: "decay", Label: "Decay", Choices: []device.Choice{
				{Value: 0b00, Word: "fast", Label: "Fast"},
				{Value: 0b01, Word: "mixed-b", Label: "Mixed, 48 %"},
				{Value: 0b10, Word: "mixed-a", Label: "Mixed, 15 %"},
				{Value: 0b11, Word: "slow", Label: "Slow"},
			}}},
		}},
		{perform: (*driver).setBlanking, Function: device.Function{
			ID: "blanking", Label: "Blanking time", Group: "Controller", Commands: "ETTLOUTS, ETTLOUTC", Nature: device.Instant,
			Help: "Rarely needs a change. Set it with the motor off; it cannot be read back, so no backup holds it.",
			Arguments: []device.Argument{{Name: "time", Label: "Time", Choices: []device.Choice{
				{Value: 0, Word: "short", Label: "0.6 µs"}, {Value: 1, Word: "long", Label: "1.3 µs"},
			}}},
		}},
	}
}

func (m *model) Functions() (offered []device.Function) {
	if m.otherBoard {
		return nil
	}
	for _, f := range functions() {
		if f.only == nil || f.only == m {
			offered = append(offered, f.Function)
		}
	}
	return offered
}

func (d *driver) Perform(ctx context.Context, axis device.Axis, id string, arguments map[string]float64, watch func(device.Progress)) (device.Performance, error) {
	_, arguments, err := drive.CheckCall(d.model.Functions(), axis, id, arguments)
	if err == nil && axis != device.Global {
		err = d.checkAxis(axis)
	}
	if err != nil {
		return device.Performance{}, err
	}
	all := functions()
	i := slices.IndexFunc(all, func(f function) bool { return f.ID == id })
	result, err := all[i].perform(d, ctx, call{axis, arguments, watch})
	if err != nil {
		return device.Performance{}, err
	}
	return result, nil
}
