package sms60

import (
	"fmt"
	"maps"
	"math"

	"stagewright/device"
	"stagewright/device/internal/drive"
)

const (
	mostAxes   = 6
	microsteps = 25 // to the full step, always

	// speedUnit is a raw speed of 1 in counts per second (section 2.7.2).
	speedUnit            = 11.0592e6 / 262144
	topSpeed  device.Raw = 8191
	// topUnramped is just under the start-stop speed, which nearly every motor follows without a ramp.
	topUnramped device.Raw = 236

	lowestCount  device.Counts = -1 << 23
	highestCount device.Counts = 1<<23 - 1
)

// The bits of LS and LM. The first four are also those of ?SW.
const (
	minStop device.Raw = 1 << iota
	maxStop
	minDec
	maxDec
	referenceSwitch

	minSide   = minStop | minDec
	maxSide   = maxStop | maxDec
	bothSides = minSide | maxSide
)

// The values of MOD.
const (
	relative device.Raw = 0
	absolute device.Raw = 1
)

// The types of reference run.
const (
	keepCounter = 1
	zeroCounter = 2
)

type model struct{}

var _ device.Keeper = model{}

// Model returns the SMS 60.
func Model() device.Model { return model{} }

func (model) ID() string                        { return "sms60" }
func (model) Name() string                      { return "SMS 60" }
func (model) Table() device.Table               { return table() }
func (model) Motor(device.Values) device.Motor  { return device.Stepper }
func (model) CountsPerStep(device.Values) int64 { return microsteps }

func (model) Keeping() string {
	return "The SMS 60 keeps every value as soon as it is written, in a memory whose battery lasts about ten years. " +
		"There is no second copy: a flat battery or a master reset loses them all, so keep a backup. " +
		"The motor currents are set by switches on the axis modules, and no backup holds them."
}

func (model) Scale(p *device.Parameter, _ device.Values) float64 {
	switch p.Quantity {
	case device.Distance, device.Percentage:
		return 1
	case device.Velocity:
		return speedUnit
	}
	return 0
}

func (m model) Encode(p *device.Parameter, amount float64, v, _ device.Values) (device.Values, error) {
	scale := m.Scale(p, v)
	switch {
	case scale == 0:
		return nil, fmt.Errorf("%s has no unit; give the raw value", p.Name)
	case !(math.Abs(amount/scale) <= 1<<53):
		return nil, fmt.Errorf("%s: far more than the controller can hold", p.Name)
	case p.Name == "PCR": // a current is never rounded up
		return device.Values{p.Name: device.Raw(math.Floor(amount))}, nil
	}
	return device.Values{p.Name: device.Raw(math.Round(amount / scale))}, nil
}

func (m model) Adopt(source device.Model, values, _ device.Values) (device.Values, []device.Finding) {
	if source.ID() == m.ID() {
		return maps.Clone(values), nil
	}
	var found drive.Findings
	found.Add(device.Refusal, "", "values of the %s cannot be copied to an SMS 60; convert the file first", source.Name())
	return nil, found
}

func (model) Bearings(v device.Values) device.Bearings {
	return device.Bearings{
		Speed:     device.Speed(float64(v["VEL"]) * speedUnit),
		MinSwitch: v["LS"]&minSide != 0,
		MaxSwitch: v["LS"]&maxSide != 0,
	}
}

func (model) ReferenceModes() []device.ReferenceMode {
	return []device.ReferenceMode{
		{Number: keepCounter, Label: "Switch", Help: "Runs to the negative switch, creeps off it and stops. The counter is kept."},
		zeroingMode(),
	}
}

func zeroingMode() device.ReferenceMode {
	return device.ReferenceMode{
		Number: zeroCounter, Label: "Switch, set zero", Default: true, Zeroes: true,
		Help: "Runs to the negative switch, creeps off it and makes that point zero. Right for most stages.",
	}
}

// rawSpeed returns the nearest raw speed from 1 to most, for counts per second of either sign.
func rawSpeed(speed float64, most device.Raw) device.Raw {
	return device.Raw(max(1, min(math.Round(math.Abs(speed)/speedUnit), float64(most))))
}
