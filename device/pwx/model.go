package pwx

import (
	"fmt"
	"maps"
	"math"
	"slices"
	"strconv"

	"stagewright/device"
	"stagewright/device/internal/drive"
)

const (
	fullSteps = 200        // in what the drive calls a turn, whatever the motor
	farthest  = 32_000_000 // steps, either side of zero

	leftToSwitch  device.Raw = -1 // of SCA
	absoluteMode  device.Raw = 1  // of RM
	noSequence    device.Raw = 8  // of XP
	unknownChoice device.Raw = -1 // of XP
)

// The bits of RA1. Those of the limits are also the bits of LD.
const (
	plusLimit device.Raw = 1 << iota
	minusLimit
	homeInput

	bothLimits = plusLimit | minusLimit
)

// resolutions holds the steps in a turn, by SZ.
var resolutions = map[device.Raw]int64{0: 25600, 1: 25400, 2: 20000}

type model struct{}

var _ device.Keeper = model{}

// Model returns what is known of a PWX without a connection.
func Model() device.Model { return model{} }

func (model) ID() string                       { return "pwx" }
func (model) Name() string                     { return "PWX" }
func (model) Table() device.Table              { return table() }
func (model) Motor(device.Values) device.Motor { return device.Stepper }

func (model) Keeping() string {
	return "A PWX forgets its settings at every reset, and reports only its resolution, waveform, move mode and sequences. " +
		"Stagewright keeps the others on this computer and sends them with each motion. " +
		"To have the drive start with a set-up, store it as the power-up sequence. DIP switches set the current."
}

// stepsPerTurn is 0 if the values don't tell.
func stepsPerTurn(v device.Values) int64 {
	if !drive.Touches(v, "SZ") {
		return 0
	}
	return resolutions[v["SZ"]]
}

func (model) CountsPerStep(v device.Values) int64 { return stepsPerTurn(v) / fullSteps }

func (model) Scale(p *device.Parameter, v device.Values) float64 {
	switch p.Quantity {
	case device.Distance:
		return 1
	case device.Duration:
		return 0.01
	case device.Velocity, device.Acceleration:
		return float64(stepsPerTurn(v)) / rawPerTurn(p.Name)
	}
	return 0
}

// rawPerTurn returns the raw value of 1 rev/s or 1 rev/s².
func rawPerTurn(name string) float64 { return math.Pow10(rowOf(name).Decimals) }

// inSteps returns a speed in steps/s or a ramp in steps/s².
func inSteps(name string, v device.Values) float64 {
	return float64(v[name]) * float64(stepsPerTurn(v)) / rawPerTurn(name)
}

func (m model) Encode(p *device.Parameter, amount float64, v, _ device.Values) (device.Values, error) {
	scale := m.Scale(p, v)
	switch {
	case scale == 0:
		return nil, fmt.Errorf("%s has no unit here; give the raw value", p.Name)
	case !(math.Abs(amount/scale) < 1<<53):
		return nil, fmt.Errorf("%s: far more than the drive can hold", p.Name)
	}
	return device.Values{p.Name: device.Raw(math.Round(amount / scale))}, nil
}

func (m model) Check(from, changes device.Values) []device.Finding {
	var found drive.Findings
	for _, name := range slices.Sorted(maps.Keys(changes)) {
		p, value := table().Find(name), changes[name]
		switch {
		case p == nil || p.Name != name:
			found.Add(device.Refusal, name, "a PWX has no parameter %s", name)
		case p.Role == device.ReadOnly:
			found.Add(device.Refusal, name, "%s cannot be written", name)
		case p.Validate(value) != nil:
			found.Add(device.Refusal, name, "%v", p.Validate(value))
		case name == "LD" && value != 0:
			found.Add(device.Warning, name, "%s", limitsWarning(value))
		case name == "XP" && value == unknownChoice && drive.Touches(from, name) && from[name] != value:
			found.Add(device.Warning, name, "No power-up choice is sent, since none is known. The drive keeps XP=%d, and Stagewright forgets that; choose one afterwards.", from[name])
		case name == "XP" && value != noSequence && value != unknownChoice:
			found.Add(device.Note, name, "Sequence %d will run at every power-up.", value)
		case name == "SZ" && drive.Touches(from, name) && from[name] != value:
			found.Add(device.Note, name, "Positions count in other steps afterwards, so reference the axis again. A reset brings back 25600 steps a turn.")
		case name == "SCA" && value == leftToSwitch && drive.Touches(from, name) && from[name] != value:
			found.Add(device.Note, name, "The DIP switch decides on the standby current only from the next reset.")
		}
	}
	return found
}

var limitNames = map[device.Raw]string{plusLimit: "the positive limit switch", minusLimit: "the negative limit switch", bothLimits: "both limit switches"}

func limitsWarning(disabled device.Raw) string {
	return fmt.Sprintf("With LD=%d the drive ignores %s, and can run the stage into its end. LD=0 puts both in use.", disabled, limitNames[disabled])
}

func (m model) Adopt(source device.Model, values, _ device.Values) (device.Values, []device.Finding) {
	if source.ID() == m.ID() {
		return maps.Clone(values), nil
	}
	var found drive.Findings
	found.Add(device.Refusal, "", "values of the %s cannot be translated for a PWX", source.Name())
	return nil, found
}

func (model) Bearings(v device.Values) device.Bearings {
	return device.Bearings{Speed: device.Speed(inSteps("V", v)), MinSwitch: v["LD"]&minusLimit == 0, MaxSwitch: v["LD"]&plusLimit == 0}
}

// setCommand returns the command that gives a parameter its value, without an address.
func setCommand(name string, value device.Raw) string {
	if choice, _ := rowOf(name).Choice(value); choice.Word != "" {
		return choice.Word
	}
	return name + strconv.FormatFloat(float64(value)/rawPerTurn(name), 'f', -1, 64)
}

// setCommands returns the commands for the named values. The manual gives DC no
// command for 0, so that is sent as the acceleration, which acts the same.
func setCommands(v device.Values, names ...string) (commands []string) {
	for _, name := range names {
		switch {
		case name == "SCA" && v[name] == leftToSwitch, name == "XP" && v[name] == unknownChoice:
		case name == "DC" && v[name] == 0:
			commands = append(commands, setCommand(name, v["A"]))
		default:
			commands = append(commands, setCommand(name, v[name]))
		}
	}
	return commands
}
