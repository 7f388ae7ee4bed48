package pwx

import (
	"context"
	"fmt"
	"math"
	"strings"

	"stagewright/device"
	"stagewright/device/internal/drive"
	"stagewright/device/internal/line"
	"stagewright/internal/fault"
)

var (
	_ device.Repertoire = model{}
	_ device.Performer  = (*driver)(nil)
)

const (
	incrementalMode device.Raw = 0 // of RM
	continuousMode  device.Raw = 2
)

func (model) Functions() []device.Function {
	speed := device.Argument{Name: "speed", Label: "Speed", Quantity: device.Velocity}
	distance := device.Argument{Name: "distance", Label: "Distance", Quantity: device.Distance}
	trigger := device.Argument{Name: "trigger", Label: "Trigger input"}
	for n := range device.Raw(5) {
		trigger.Choices = append(trigger.Choices, device.Choice{Value: n + 1, Label: fmt.Sprint("TR", n+1), Word: fmt.Sprint(n + 1)})
	}
	return []device.Function{
		{
			ID: "velocity", Label: "Run at a speed", Group: "Motion", Commands: "MC, H, V, G", Nature: device.Endless, Arguments: []device.Argument{speed},
			Help: "Runs until it is stopped or meets a limit switch. The sign is the direction.",
		}, {
			ID: "change-speed", Label: "Change the running speed", Group: "Motion", Commands: "AC, VC", Nature: device.Mode,
			Help:      "Changes a continuous move, such as one that a sequence has left running. Without an acceleration it keeps its own.",
			Arguments: []device.Argument{speed, {Name: "acceleration", Label: "Acceleration", Quantity: device.Acceleration, Optional: true}},
		}, {
			ID: "two-speeds", Label: "Move with a slow end", Group: "Motion", Commands: "DS, VS, G", Nature: device.Motion,
			Help:      "Moves by a distance, and takes its last part at a second speed.",
			Arguments: []device.Argument{distance, {Name: "last", Label: "Last part", Quantity: device.Distance}, {Name: "speed", Label: "Its speed", Quantity: device.Velocity}},
		}, {
			ID: "zero", Label: "Make this position zero", Group: "Motion", Commands: "PZ", Nature: device.Instant,
			Help: "Sets the counter to 0.", Loses: "The present zero is lost, and the axis no longer counts as referenced.",
		}, {
			ID: "triggered-move", Label: "Move on a trigger", Group: "Trigger", Commands: "TR, G", Nature: device.Motion, Arguments: []device.Argument{distance, trigger},
			Help: "Waits until a trigger input is pulled down, and then moves by a distance.",
		}, {
			ID: "registration", Label: "Registration move", Group: "Trigger", Commands: "TS, RS, G", Nature: device.Motion,
			Help:      "Moves by a distance, unless trigger 1 comes first. It then goes on by the second distance, or without one brakes at once.",
			Arguments: []device.Argument{distance, {Name: "after", Label: "After the trigger", Quantity: device.Distance, Optional: true}},
		}, {
			ID: "report", Label: "Running parameters", Group: "Controller", Commands: "RV, RB, RC", Nature: device.Instant,
			Help: "Shows the drive's own words on its software, its position and its next move.",
		}, {
			ID: "listing", Label: "List all sequences", Group: "Controller", Commands: "U", Nature: device.Instant,
			Help: "Shows the stored sequences as the drive itself lists them.",
		}, {
			ID: "continue", Label: "Continue after a pause", Group: "Controller", Commands: "C", Nature: device.Mode,
			Help: "Lets a drive that PS has paused go on. It carries out what it has been told since, moves too.",
		}, {
			ID: "restart", Label: "Restart", Group: "Controller", Commands: "Z", Nature: device.Instant,
			Help:  "Resets the drive as if it were switched off and on, so its power-up sequence runs.",
			Loses: "The position, the resolution, the waveform and the mode are reset, and the motor is switched on. The sequences stay.",
			Arguments: []device.Argument{{Name: "motion", Label: "If the power-up sequence moves", Choices: []device.Choice{
				{Value: 0, Label: "Don't restart", Word: "refuse"}, {Value: 1, Label: "Let it move", Word: "allow"},
			}}},
		},
	}
}

func (d *driver) Perform(ctx context.Context, axis device.Axis, id string, arguments map[string]float64, watch func(device.Progress)) (result device.Performance, err error) {
	if _, arguments, err = drive.CheckCall(model{}.Functions(), axis, id, arguments); err != nil {
		return result, err
	}
	if err := d.checkAxis(axis); err != nil {
		return result, err
	}
	switch id {
	case "change-speed":
		err = d.changeSpeed(ctx, axis, arguments)
	case "zero":
		err = d.zeroHere(ctx, axis)
	case "report":
		result.Sentences, err = d.quote(ctx, axis, "RV", "RB", "RC")
	case "listing":
		result.Sentences, err = d.quote(ctx, axis, "U")
	case "continue":
		err = d.set(ctx, axis, "C")
	case "restart":
		err = d.restart(ctx, axis, arguments["motion"] == 1)
		result.Restarted = err == nil
	default:
		err = d.run(ctx, axis, errand{state: device.Moving, watch: drive.ProgressOnly(watch)}, func(ctx context.Context, m *motion) error {
			if id == "velocity" {
				return m.runAt(ctx, arguments["speed"])
			}
			origin := m.position()
			err := m.specialMove(ctx, id, arguments)
			result.Measured = []device.Measured{{Name: "travelled", Label: "Travelled", Quantity: device.Distance, Amount: float64(m.position() - origin)}}
			return err
		})
	}
	return result, err
}

// inTurns returns a speed or a ramp as the raw value of a parameter, or says why it is out of that's range.
func inTurns(name, what string, steps float64, v device.Values) (device.Raw, error) {
	perRaw, limits := float64(stepsPerTurn(v))/rawPerTurn(name), rowOf(name).Range
	raw := device.Raw(math.Round(steps / perRaw))
	if raw < limits[0] || raw > limits[1] {
		unit := map[string]string{"V": "counts/s", "A": "counts/s²"}[name]
		return 0, fault.Inputf("the %s must be from %g to %.0f %s, not %g", what, float64(limits[0])*perRaw, float64(limits[1])*perRaw, unit, steps)
	}
	return raw, nil
}

// as returns the command for a parameter's value under another name.
func as(command, name string, value device.Raw) string {
	return command + strings.TrimPrefix(setCommand(name, value), name)
}

// arm checks the way ahead, borrows a mode, and returns all that a move in it depends on.
func (m *motion) arm(ctx context.Context, mode, speed device.Raw, direction device.Counts) ([]string, error) {
	if m.blocked(direction) {
		return nil, m.stateError()
	}
	m.sent = speed
	setUp := setCommands(m.values.With(device.Values{"RM": mode, "V": speed}), "LD", "SCA", "RM", "A", "DC", "V")
	return setUp, m.loans.Borrow(ctx, device.Values{"RM": mode})
}

func (m *motion) runAt(ctx context.Context, steps float64) error {
	speed, err := inTurns("V", "speed", math.Abs(steps), m.values)
	if err != nil {
		return err
	}
	direction, turn := device.Counts(1), "H+"
	if steps < 0 {
		direction, turn, m.afterwards = -1, "H-", []string{"H+"}
	}
	setUp, err := m.arm(ctx, continuousMode, speed, direction)
	if err == nil {
		err = m.start(ctx, append(setUp, turn), "G")
	}
	if err == nil {
		err = m.follow(ctx, m.patience(), func() bool { return false })
	}
	switch {
	case err != nil:
		return err
	case m.blocked(direction):
		return m.stateError()
	}
	return device.ErrStopped
}

// specialMove is a move by a distance, with a trigger or a second speed.
func (m *motion) specialMove(ctx context.Context, id string, arguments map[string]float64) error {
	distance := device.Counts(math.Round(arguments["distance"]))
	length := max(distance, -distance)
	if target := m.position() + distance; length == 0 || length > farthest || max(target, -target) > farthest {
		return fault.Inputf("%v: the distance must not be 0, and must end within ±%d counts", m.axis, farthest)
	}
	extras, err := m.extras(id, length, arguments)
	if err != nil {
		return err
	}
	setUp, err := m.arm(ctx, incrementalMode, m.values["V"], distance)
	if err != nil {
		return err
	}
	// What lasts for one move is sent with its G, so that a stop in between leaves none of it behind.
	m.program = sentences[device.Moving]
	origin := m.position()
	if err := m.start(ctx, append(setUp, fmt.Sprint("D", distance)), append(extras, "G")...); err != nil {
		return err
	}
	if err := m.sitOut(ctx); err != nil || id == "registration" || m.position() == origin+distance {
		return err
	}
	return fmt.Errorf("%v stands at %d counts, not at its target %d: %w", m.axis, m.position(), origin+distance, errAstray)
}

func (m *motion) extras(id string, length device.Counts, arguments map[string]float64) ([]string, error) {
	after, goesOn := arguments["after"]
	switch {
	case id == "triggered-move":
		return []string{fmt.Sprint("TR", arguments["trigger"])}, nil
	case id == "two-speeds":
		last := device.Counts(math.Round(arguments["last"]))
		if last < 1 || last > length {
			return nil, fault.Inputf("the last part must be from 1 to the distance's %d counts, without a sign", length)
		}
		speed, err := inTurns("V", "speed", arguments["speed"], m.values)
		return []string{fmt.Sprint("DS", last), as("VS", "V", speed)}, err
	case !goesOn:
		return []string{"RS1"}, nil
	case math.Round(after) < 1 || after > farthest:
		return nil, fault.Inputf("the distance after the trigger must be from 1 to %d counts, without a sign", farthest)
	}
	return []string{fmt.Sprintf("TS%.0f", after)}, nil
}

// changeSpeed claims no axis, since it acts on a move that is under way.
func (d *driver) changeSpeed(ctx context.Context, axis device.Axis, arguments map[string]float64) error {
	v, err := d.settings(ctx, axis, "SZ", "RM")
	if err != nil {
		return err
	}
	speed, err := inTurns("V", "speed", arguments["speed"], v)
	if err != nil {
		return err
	}
	commands := []string{as("VC", "V", speed)}
	if steps, given := arguments["acceleration"]; given {
		ramp, err := inTurns("A", "acceleration", steps, v)
		if err != nil {
			return err
		}
		commands = []string{as("AC", "A", ramp), commands[0]}
	}
	now, err := d.status(ctx, line.Normal, axis)
	if err != nil {
		return err
	}
	if v["RM"] != continuousMode || !now[0].State.InMotion() {
		return fmt.Errorf("%v is not in a continuous move; start one first", axis)
	}
	return d.set(ctx, axis, commands...)
}

func (d *driver) zeroHere(ctx context.Context, axis device.Axis) error {
	release, err := d.claim(axis, nil)
	if err != nil {
		return err
	}
	defer release()
	if _, err := d.standing(ctx, axis); err != nil {
		return err
	}
	m := &motion{driver: d, axis: axis, watch: func(device.Status) {}}
	if err := m.keep(device.Values{keptReferenced: 0}); err != nil {
		return err
	}
	return m.zero(ctx)
}

// quote returns the lines of reports whose form the manual doesn't give.
func (d *driver) quote(ctx context.Context, axis device.Axis, queries ...string) (lines []string, err error) {
	for _, query := range queries {
		reply, err := d.text(ctx, axis, query)
		if err != nil {
			return nil, err
		}
		if len(queries) > 1 {
			reply = query + ": " + reply
		}
		lines = append(lines, strings.FieldsFunc(reply, func(r rune) bool { return r == '\n' })...)
	}
	return lines, nil
}
