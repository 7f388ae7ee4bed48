package mx4q

import (
	"fmt"
	"maps"
	"math"
	"slices"

	"stagewright/device"
	"stagewright/device/internal/drive"
)

const (
	cycle     = 1024e-6           // s
	speedUnit = 1 / (256 * cycle) // counts/s in one raw V
	rampUnit  = speedUnit / cycle // counts/s² in one raw A
	lagUnit   = 256               // counts in one raw XDD

	mostSum     device.Raw = 0xFFFE // of A and V
	ratedOutput device.Raw = 0x40   // of Y

	lowestCount, highestCount device.Counts = -1 << 23, 1<<23 - 1
)

var scales = map[string]float64{"V": speedUnit, "DVV": speedUnit, "A": rampUnit, "XDD": lagUnit, "Y": 100 / float64(ratedOutput), "I3": 100.0 / 0x3F}

type model struct{}

var _ device.Keeper = model{}

// Model returns what is known of an MA4Q or MD4Q without a connection.
func Model() device.Model { return model{} }

func (model) ID() string                        { return "mx4q" }
func (model) Name() string                      { return "MA4Q/MD4Q" }
func (model) Table() device.Table               { return table() }
func (model) CountsPerStep(device.Values) int64 { return 1 }

// Motor takes an MA4Q's brushless motor for a DC motor: the loop is the same.
func (model) Motor(device.Values) device.Motor { return device.DC }

func (model) Keeping() string {
	return "An MA4Q or MD4Q keeps every write at once in a memory with its own battery, and has no second copy. " +
		"A unit whose battery is spent, or that was built with plain RAM, starts with the factory values and reports lost memory. Import a backup then."
}

func (model) Scale(p *device.Parameter, _ device.Values) float64 {
	if scale, listed := scales[p.Name]; listed || p.Quantity != device.Distance {
		return scale
	}
	return 1
}

func (m model) Encode(p *device.Parameter, amount float64, v, _ device.Values) (device.Values, error) {
	const floatSlack = 1e-9
	scale := m.Scale(p, v)
	switch {
	case scale == 0:
		return nil, fmt.Errorf("%s has no unit; give the raw value", p.Name)
	case !(math.Abs(amount/scale) < 1<<53):
		return nil, fmt.Errorf("%s: far more than the controller can hold", p.Name)
	case p.Name == "Y":
		return device.Values{p.Name: device.Raw(math.Floor(amount/scale + floatSlack))}, nil
	}
	return device.Values{p.Name: device.Raw(math.Round(amount / scale))}, nil
}

func (model) Check(from, changes device.Values) []device.Finding {
	var found drive.Findings
	for _, name := range slices.Sorted(maps.Keys(changes)) {
		r, value := rowOf(name), changes[name]
		switch {
		case r.Name == "":
			found.Add(device.Refusal, name, "an MA4Q/MD4Q has no parameter %s", name)
		case len(fieldsOf(name)) > 0:
			found.Add(device.Refusal, name, "%s is written by its fields: %s", name, listed(fieldsOf(name)))
		case r.Role == device.ReadOnly:
			found.Add(device.Refusal, name, "%s cannot be written", name)
		case r.Validate(value) != nil:
			found.Add(device.Refusal, name, "%v", r.Validate(value))
		case name == "Y" && value > max(ratedOutput, from[name]):
			found.Add(device.Warning, name, "Y=%d allows more than the controller's rated current, except on the B type. Check that the motor bears it.", value)
		case name == "K" && value != 0:
			found.Add(device.Warning, name, "The motor will follow the second encoder input. On a unit without one, K must be 0.")
		case name == "AXEQ" && value != 0:
			found.Add(device.Warning, name, "Passing an armed trigger point will start a motion by itself.")
		case name == "FIXPOS" && value != 0:
			found.Add(device.Warning, name, "A shift of the scale with Z will make the motor jump at its full speed.")
		case name == "DII" && drive.Touches(from, name) && (from[name]^value)&^preReference != 0:
			found.Add(device.Warning, name, "This may turn the Stop input or a limit switch round. Try each of them before the stage relies on it.")
		}
	}
	checkTogether(&found, from.With(changes), changes)
	return found
}

// checkTogether looks at the values that depend on each other.
func checkTogether(found *drive.Findings, v, changes device.Values) {
	touched := func(a, b string) bool {
		return drive.Touches(changes, a, b) && drive.Touches(v, a) && drive.Touches(v, b)
	}
	switch {
	case !touched("A", "V"):
	case v["A"]+v["V"] > mostSum:
		found.Add(device.Refusal, "V", "A=%d and V=%d add up to more than %d; lower one of them", v["A"], v["V"], mostSum)
	case v["V"] < v["A"]:
		found.Add(device.Warning, "V", "With V=%d below A=%d the axis does not move. Raise V, or lower A.", v["V"], v["A"])
	}
	if drive.Touches(changes, "SWLIEN", "L", "U") && v["SWLIEN"] == 1 && drive.Touches(v, "L") && drive.Touches(v, "U") && v["L"] >= v["U"] {
		found.Add(device.Warning, "SWLIEN", "The software limits are on, and L is not below U, so every target is refused.")
	}
}

// fieldsOf names the fields of a packed register.
func fieldsOf(register string) (names []string) {
	for _, r := range rows() {
		if r.Register == register {
			names = append(names, r.Name)
		}
	}
	return names
}

func (m model) Adopt(source device.Model, values, _ device.Values) (device.Values, []device.Finding) {
	if source.ID() == m.ID() {
		return maps.Clone(values), nil
	}
	var found drive.Findings
	found.Add(device.Refusal, "", "values of a %s cannot be translated for an MA4Q/MD4Q", source.Name())
	return nil, found
}

func (model) Bearings(v device.Values) device.Bearings {
	b := device.Bearings{Speed: device.Speed(float64(v["V"]) * speedUnit), MinSwitch: true, MaxSwitch: true}
	if v["SWLIEN"] == 1 {
		lowest, highest := room(v)
		b.Min, b.Max, b.ReferenceAtPlus = &lowest, &highest, -lowest > highest
	}
	return b
}

// room returns the lowest and the highest target that an axis takes. U itself is refused.
func room(v device.Values) (lowest, highest device.Counts) {
	if v["SWLIEN"] == 1 {
		return device.Counts(v["L"]), device.Counts(v["U"] - 1)
	}
	return lowestCount, highestCount
}
