package mx4q

import (
	"context"
	"math"

	"stagewright/device"
	"stagewright/device/internal/drive"
	"stagewright/internal/fault"
)

var (
	_ device.Repertoire = model{}
	_ device.Performer  = (*driver)(nil)
)

// call is one run of a function, with its arguments checked for their form.
type call struct {
	*driver
	axis      device.Axis
	arguments map[string]float64
	watch     func(device.Progress)
}

type function struct {
	device.Function
	perform func(call, context.Context) (device.Performance, error)
}

func distance(name, label string) device.Argument {
	return device.Argument{Name: name, Label: label, Quantity: device.Distance}
}

func optional(a device.Argument) device.Argument {
	a.Optional = true
	return a
}

var (
	speedArgument = device.Argument{Name: "speed", Label: "Speed", Quantity: device.Velocity}
	pauseArgument = device.Argument{Name: "pause", Label: "Pause", Quantity: device.Duration, Optional: true}
	sideArgument  = device.Argument{Name: "side", Label: "Side", Choices: []device.Choice{
		{Value: -1, Word: "negative", Label: "Negative"}, {Value: 1, Word: "positive", Label: "Positive"},
	}}
)

var functions = []function{
	{device.Function{
		ID: "velocity", Label: "Run at a speed", Group: "Motion", Commands: "M2 V G", Nature: device.Endless,
		Help:      "The sign gives the direction, and only this program heeds the software limits. The flag that shows this mode has a likely place, not a known one.",
		Arguments: []device.Argument{speedArgument},
	}, call.velocity},
	{device.Function{
		ID: "jump", Label: "Jump", Group: "Motion", Commands: "J G", Nature: device.Motion,
		Help:      "Moves by a distance, once or several times. Unlike a move it may pass the counter's end, which costs the reference.",
		Arguments: []device.Argument{distance("by", "Distance"), {Name: "times", Label: "Times", Optional: true}, pauseArgument},
	}, call.jump},
	{device.Function{
		ID: "endless", Label: "Jump without end", Group: "Motion", Commands: "J G", Nature: device.Endless,
		Help:      "Repeats a jump until it is stopped, as for an indexing table. No count is lost at the counter's end.",
		Arguments: []device.Argument{distance("by", "Distance"), pauseArgument},
	}, call.jumpEndlessly},
	{device.Function{
		ID: "jump-mode", Label: "Jump at the Go input", Group: "Motion", Commands: "M1 M3 J", Nature: device.Mode,
		Help: "Each pulse at pin 22c starts a jump, which nothing watches. The flag that shows whether pulses add up has a likely place, not a known one.",
		Arguments: []device.Argument{distance("by", "Distance"), {Name: "early", Label: "Early pulses", Choices: []device.Choice{
			{Value: 1, Word: "ignore", Label: "Are ignored"}, {Value: 3, Word: "add", Label: "Add up"},
		}}},
	}, call.jumpAtGo},
	{device.Function{
		ID: "handwheel", Label: "Follow the handwheel", Group: "Follow-up", Commands: "K", Nature: device.Mode,
		Help:      "Only for a unit with a second encoder input. At 100 % the motor goes count for count; without a factor, the last one holds.",
		Arguments: []device.Argument{{Name: "factor", Label: "Factor", Quantity: device.Percentage, Optional: true}},
	}, call.couple},
	{device.Function{
		ID: "trigger", Label: "Arm the trigger", Group: "Trigger", Commands: "B B*", Nature: device.Instant,
		Help:      "Pin 29c becomes active when the axis passes the point, unless DIP switch 7 is ON. Without a point, the last one holds.",
		Arguments: []device.Argument{optional(distance("at", "Point"))},
	}, call.arm},
	{device.Function{
		ID: "trigger-off", Label: "Disarm the trigger", Group: "Trigger", Commands: "B", Nature: device.Instant,
		Help: "Also reads its point. After a reference run, that is the way from the pre-reference to the index pulse.",
	}, call.disarm},
	{device.Function{
		ID: "trigger-move", Label: "Change speed at a point", Group: "Trigger", Commands: "B F T V G", Nature: device.Motion,
		Help:      "Moves to a target, and takes on another speed exactly at a point on the way.",
		Arguments: []device.Argument{distance("to", "Target"), distance("at", "Point"), speedArgument},
	}, call.moveWithTrigger},
	{device.Function{
		ID: "capture", Label: "Capture a position", Group: "Measure", Commands: "B", Nature: device.Instant,
		Help: "Shows the position that a pulse at pin 23c has caught, and waits for the next pulse. It disarms the trigger.",
	}, call.capture},
	{device.Function{
		ID: "try-switch", Label: "Try a limit switch", Group: "Measure", Commands: "T G F", Nature: device.Motion,
		Help:      "Drives slowly into it and back, past the software limits, and tells whether the switches are swapped. Without a working switch the stage can hit its end.",
		Arguments: []device.Argument{sideArgument, distance("within", "At most")},
	}, call.trySwitch},
	{device.Function{
		ID: "errors", Label: "Status and errors", Group: "Controller", Commands: "S E F", Nature: device.Instant,
		Help: "Explains the flags, and clears those that report the past. The manual's figures of them are lost, so their places are inferred.",
	}, call.explainFlags},
	{device.Function{
		ID: "set-counter", Label: "Set the counter", Group: "Controller", Commands: "Z+ Z-", Nature: device.Instant,
		Help:      "Gives the present place a new position. That nothing moves rests on the flag FixPos, whose place is only likely.",
		Arguments: []device.Argument{distance("position", "Position")},
	}, call.setCounter},
	{device.Function{
		ID: "shift-scale", Label: "Shift the scale", Group: "Controller", Commands: "Z+ Z-", Nature: device.Instant,
		Help:      "Adds a distance to the position. That nothing moves rests on the flag FixPos, whose place is only likely.",
		Arguments: []device.Argument{distance("by", "Distance")},
	}, call.shiftScale},
	{device.Function{
		ID: "restart", Label: "Restart", Group: "Controller", Commands: restartCommand, Nature: device.Instant,
		Help:  "Restarts this unit, which keeps its settings.",
		Loses: "The motor loses its torque, and the axis its position and its reference.",
	}, call.restart},
	{device.Function{
		ID: "factory-reset", Label: "Factory reset", Group: "Controller", Commands: eraseCommand, Nature: device.Instant,
		Help:  "Gives this unit its factory settings, and names its output stage.",
		Loses: "All settings of this unit are erased, and its current limit rises to the factory value. The motor loses its torque, and the axis its position.",
	}, call.erase},
}

func (model) Functions() []device.Function {
	offered := make([]device.Function, len(functions))
	for i, f := range functions {
		offered[i] = f.Function
	}
	return offered
}

func (d *driver) Perform(ctx context.Context, axis device.Axis, id string, arguments map[string]float64, watch func(device.Progress)) (device.Performance, error) {
	_, arguments, err := drive.CheckCall(model{}.Functions(), axis, id, arguments)
	if err == nil {
		err = d.checkAxis(axis)
	}
	for _, f := range functions {
		if f.ID == id && err == nil {
			return f.perform(call{d, axis, arguments, watch}, ctx)
		}
	}
	return device.Performance{}, err
}

func measuredDistance(name, label string, counts device.Counts) []device.Measured {
	return []device.Measured{{Name: name, Label: label, Quantity: device.Distance, Amount: float64(counts)}}
}

// move runs a function's motion.
func (c call) move(ctx context.Context, body func(context.Context, *motion) error) error {
	return c.run(ctx, c.axis, errand{state: device.Moving, watch: drive.ProgressOnly(c.watch)}, body)
}

// whileStanding keeps other actions off an axis at rest, with or without torque.
func (c call) whileStanding(ctx context.Context, body func(sight) (device.Performance, error)) (device.Performance, error) {
	release, err := c.claim(c.axis, nil)
	if err != nil {
		return device.Performance{}, err
	}
	defer release()
	now, err := c.standing(ctx, c.axis)
	if err != nil {
		return device.Performance{}, err
	}
	return body(now)
}

// counts returns an argument that has to fit a register of 24 bits.
func (c call) counts(name string) (device.Counts, error) {
	counts := device.Counts(math.Round(c.arguments[name]))
	if counts < lowestCount || counts > highestCount {
		return 0, fault.Inputf("%s: %d counts is beyond the counter's range of %d to %d", name, counts, lowestCount, highestCount)
	}
	return counts, nil
}
