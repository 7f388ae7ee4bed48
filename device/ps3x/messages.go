package ps3x

import (
	"errors"
	"fmt"

	"stagewright/device"
)

// refusal is a message from ?MSG.
type refusal struct {
	command string
	code    int
}

const (
	unknownCommand = 5
	wrongState     = 7
)

var reasons = map[int]string{
	1:              "the number before the equals sign is unreadable; check the spelling",
	2:              "there is no such axis; check the axis number",
	3:              "the value is unreadable; give a whole number, or for a mask what the reply mode expects",
	4:              "the value is out of its range; give one within the limits of this firmware",
	unknownCommand: "it doesn't know the command; check the spelling, and that the firmware has it",
	6:              "it was still sending an earlier reply; try again",
	wrongState:     "the axis is in the wrong state for it; check that the axis stands, and is powered for a motion",
}

func (r *refusal) Error() string {
	reason, listed := reasons[r.code]
	if !listed {
		reason = "the manual doesn't list this message; ask the maker"
	}
	return fmt.Sprintf("the controller refused %s (message %02d): %s", r.command, r.code, reason)
}

func (r *refusal) Is(target error) bool {
	return target == device.ErrUnsupported && r.code == unknownCommand
}

func isRefusal(err error) bool { return errors.As(err, new(*refusal)) }

func isWrongState(err error) bool {
	refused, is := errors.AsType[*refusal](err)
	return is && refused.code == wrongState
}

func running(state device.State, sentence string) device.Condition {
	return device.Condition{State: state, Sentence: sentence, Remedy: device.RemedyStop, Powered: true}
}

func unpowered(state device.State, sentence string) device.Condition {
	return device.Condition{State: state, Sentence: sentence, Remedy: device.RemedyPowerOn}
}

// conditions explains the letters of ?ASTAT. Against the English manuals, I is "not initialised" and A is the output stage.
var conditions = map[byte]device.Condition{
	'I': unpowered(device.Off, "The motor is off. Power it on to move."),
	'O': unpowered(device.Off, "The motor has been switched off. Power it on to move."),
	'R': {State: device.Ready, Sentence: "Powered and ready.", Powered: true},
	'T': running(device.Moving, "On its way to a target."),
	'S': running(device.Moving, "On its way to a target, along an S-curve."),
	'V': running(device.Moving, "Running in velocity mode until it is stopped."),
	'J': running(device.Moving, "Following the joystick until it is stopped."),
	'C': running(device.Moving, "Following a path."),
	'W': running(device.Moving, "Moving under follow-up control."),
	'X': running(device.Moving, "Moving along an S-curve under follow-up control."),
	'Y': running(device.Moving, "Correcting its position under follow-up control."),
	'P': running(device.Referencing, "On a reference run."),
	'F': running(device.Releasing, "Driving off a limit switch."),
	'H': running(device.Starting, "Lining up the rotor after power-on."),
	'L': {State: device.AtLimit, Remedy: device.RemedyRelease, Sentence: "Stopped at a limit switch, and the motor is off. Release the switch to go on."},
	'B': {State: device.AtLimit, Remedy: device.RemedyRelease, Powered: true, Sentence: "Braked at a brake switch or a software limit. Release it to go on."},
	'A': unpowered(device.Fault, "Switched off by the output stage. Check the motor cable, the motor type and the output-stage release, let it cool, then power on again."),
	'M': unpowered(device.Fault, "Switched off after an error of the motion processor. Power on again; if it comes back, restart the controller."),
	'Z': unpowered(device.Fault, "Switched off because a motion outlasted the timeout, ATOT. Check the switches or allow more time, then power on again."),
	'E': unpowered(device.Fault, "Switched off after a motion error. Check that the stage runs free, the encoder, and the error limit MXPOSERR, then power on again."),
	'U': {State: device.Disabled, Sentence: "The axis is not in use. Set \"Axis in use\" (AXIS) to 1."},
}

func conditionOf(code byte) device.Condition {
	condition, listed := conditions[code]
	if !listed {
		condition = device.Condition{State: device.Fault, Sentence: "The controller reports a state that is unknown. Restart the controller."}
	}
	condition.Code = string(rune(code))
	return condition
}
