package sms60

import (
	"context"
	"fmt"
	"math"

	"stagewright/device"
	"stagewright/device/internal/drive"
	"stagewright/device/internal/line"
	"stagewright/internal/fault"
)

// suspectHysteresis is the most that section 2.8 calls very small, in counts.
const suspectHysteresis = 50

var (
	_ device.Repertoire = model{}
	_ device.Performer  = (*driver)(nil)
)

func (model) Functions() []device.Function {
	brakes := []device.Argument{{Name: "brakes", Label: "Holding brakes", Choices: []device.Choice{
		{Value: 1, Word: "yes", Label: "Fitted, or not sure"}, {Value: 0, Word: "no", Label: "None"},
	}}}
	return []device.Function{{
		ID: "velocity", Label: "Velocity mode", Group: "Motion", Commands: "VGO", Nature: device.Endless,
		Help:      "Runs at a steady speed until it is stopped or meets a limit switch. The sign is the direction.",
		Arguments: []device.Argument{{Name: "speed", Label: "Speed", Quantity: device.Velocity}},
	}, {
		ID: "set-position", Label: "Set the position", Group: "Motion", Commands: "CNT", Nature: device.Instant,
		Help:      "Gives the place where the stage stands another number. That moves the zero, not the stage.",
		Arguments: []device.Argument{{Name: "position", Label: "Position", Quantity: device.Distance}},
	}, {
		ID: "joystick", Label: "Joystick mode", Group: "Joystick", Commands: "JON", Nature: device.Mode, Global: true,
		Help: "Hands up to two axes to the joystick. Its axes, directions and speeds are among the controller's parameters.",
	}, {
		ID: "hysteresis", Label: "Switch hysteresis", Group: "Measure", Commands: "?HYST", Nature: device.Instant,
		Help: "Shows how far the last reference run had to back off until the switch let go. About 0.1 mm is usual.",
	}, {
		ID: "set-encoder", Label: "Set the encoder counter", Group: "Measure", Commands: "POS", Nature: device.Instant,
		Help:      "Sets the counter of the optional encoder input, which has no effect on any motion.",
		Arguments: []device.Argument{{Name: "count", Label: "Count"}},
	}, {
		ID: "keypad", Label: "Keypad lock", Group: "Controller", Commands: "KOFF, KON", Nature: device.Instant, Global: true,
		Help: "Keeps people out of the keypad's menus, in which the controller ignores the computer.",
		Arguments: []device.Argument{{Name: "keys", Label: "Keys", Choices: []device.Choice{
			{Value: 1, Word: "locked", Label: "Locked"}, {Value: 0, Word: "free", Label: "Free"},
		}}},
	}, {
		ID: "errors", Label: "Last messages", Group: "Controller", Commands: "?ST, ?REF, ?STP", Nature: device.Instant, Global: true,
		Help: "Shows the controller's flags, and how the last reference run and the last stop went. Reading clears them.",
	}, {
		ID: "restart", Label: "Restart", Group: "Controller", Commands: "MOFF, RST", Nature: device.Instant, Global: true, Arguments: brakes,
		Help:  "Ends an emergency stop, and puts a new number of axes into force. With holding brakes, all motors are switched off first.",
		Loses: "Every axis loses its reference point, and a motor may let go of its load. The settings stay.",
	}, {
		ID: "factory-reset", Label: "Master reset", Group: "Controller", Commands: "MOFF, MRST, AXIS, RST", Nature: device.Instant, Global: true, Arguments: brakes,
		Help:  "Brings back the standard values, but keeps the number of axes. You have two minutes to confirm it with the key C on the controller.",
		Loses: "Every setting and position is erased, and a motor may let go of its load. You will have to press C on the controller's keypad.",
	}}
}

// call is a function's checked input.
type call struct {
	axis      device.Axis
	arguments map[string]float64
	watch     func(device.Progress) // may be nil
}

var performers = map[string]func(*driver, context.Context, call) (device.Performance, error){
	"velocity": (*driver).velocity, "set-position": (*driver).setPosition, "joystick": (*driver).joystick,
	"hysteresis": (*driver).hysteresis, "set-encoder": (*driver).setEncoder, "keypad": (*driver).lockKeypad,
	"errors": (*driver).lastMessages, "restart": (*driver).restart, "factory-reset": (*driver).factoryReset,
}

func (d *driver) Perform(ctx context.Context, axis device.Axis, id string, arguments map[string]float64, watch func(device.Progress)) (device.Performance, error) {
	f, arguments, err := drive.CheckCall(model{}.Functions(), axis, id, arguments)
	if err == nil && !f.Global {
		err = checkActive(d.axisCount(), axis)
	}
	if err != nil {
		return device.Performance{}, err
	}
	return performers[id](d, ctx, call{axis, arguments, watch})
}

// atRest holds the whole controller for an action that needs every axis to stand. A stop cancels it.
func (d *driver) atRest(ctx context.Context, action func(context.Context, []device.Status) error) error {
	ctx, cancel := context.WithCancelCause(ctx)
	defer cancel(nil)
	release, err := d.claim(device.Global, cancel, false)
	if err != nil {
		return err
	}
	defer release()
	var statuses []device.Status
	for axis := device.Axis(1); int(axis) <= d.axisCount(); axis++ {
		now, err := d.standing(ctx, axis)
		if err != nil {
			return err
		}
		statuses = append(statuses, now)
	}
	return action(ctx, statuses)
}

func counterValue(name string, amount float64) (device.Raw, error) {
	count := math.Round(amount)
	if count < float64(lowestCount) || count > float64(highestCount) {
		return 0, fault.Inputf("the %s, %.0f counts, is beyond the counter's range of %d to %d", name, count, lowestCount, highestCount)
	}
	return device.Raw(count), nil
}

func (d *driver) setPosition(ctx context.Context, c call) (device.Performance, error) {
	position, err := counterValue("position", c.arguments["position"])
	if err != nil {
		return device.Performance{}, err
	}
	before, err := d.standing(ctx, c.axis)
	if err != nil {
		return device.Performance{}, err
	}
	mode, err := d.read(ctx, c.axis, "MOD")
	if err != nil {
		return device.Performance{}, err
	}
	changes := device.Values{"CNT": position}
	if mode == absolute { // or a plain GO would run to the old target, which is now elsewhere
		changes["SET"] = position
	}
	if err := d.Write(ctx, c.axis, nil, changes, nil); err != nil {
		return device.Performance{}, err
	}
	return device.Performance{Measured: []device.Measured{
		{Name: "before", Label: "Position before", Quantity: device.Distance, Amount: float64(before.Position)},
		{Name: "position", Label: "Position now", Quantity: device.Distance, Amount: float64(position)},
	}}, nil
}

func (d *driver) setEncoder(ctx context.Context, c call) (device.Performance, error) {
	count, err := counterValue("count", c.arguments["count"])
	if err != nil {
		return device.Performance{}, err
	}
	// Asking first also spares firmware 1.0 a command that it lacks.
	before, err := d.read(ctx, c.axis, "POS")
	if err == nil {
		err = d.Write(ctx, c.axis, nil, device.Values{"POS": count}, nil)
	}
	if err != nil {
		return device.Performance{}, err
	}
	return drive.Saying(fmt.Sprintf("The encoder counter has gone from %d to %d.", before, count)), nil
}

func (d *driver) hysteresis(ctx context.Context, c call) (result device.Performance, err error) {
	counts, err := d.read(ctx, c.axis, "HYST")
	if err != nil {
		return result, err
	}
	result.Measured = []device.Measured{{Name: "hysteresis", Label: "Hysteresis", Quantity: device.Distance, Amount: float64(counts)}}
	switch {
	case counts == 0:
		result.Sentences = []string{"Reference the axis first. If it stays at zero, check jumper JP 5, LS and LM."}
	case counts <= suspectHysteresis:
		result.Sentences = []string{"That is too little for a real switch. Check jumper JP 5, LS and LM."}
	}
	return result, nil
}

func (d *driver) lockKeypad(ctx context.Context, c call) (device.Performance, error) {
	locked := device.Raw(c.arguments["keys"])
	if _, err := d.put(ctx, device.Global, "KOFF", locked); err != nil {
		return device.Performance{}, err
	}
	return drive.Saying([]string{"The keypad is free.", "The keypad is locked."}[locked]), nil
}

func (d *driver) lastMessages(ctx context.Context, _ call) (result device.Performance, err error) {
	if err := d.survey(ctx, line.Normal); err != nil {
		return result, err
	}
	for _, query := range []string{"?ST", "?REF", "?STP"} {
		r := parse(query)
		if !d.known.now().phase().permits(r.form) { // an error would lose what has been read and cleared
			continue
		}
		text, err := d.sendQuery(ctx, r)
		if err != nil {
			return result, err
		}
		result.Sentences = append(result.Sentences, explainReply(r, text)+".")
	}
	return result, nil
}
