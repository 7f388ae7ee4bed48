package ps3x

import (
	"fmt"
	"math"

	"stagewright/device"
	"stagewright/internal/units"
)

const (
	fixedPoint    = 65536   // raw speeds and ramps are 16.16
	openLoopCycle = 256e-6  // s
	cycleStep     = 51.2e-6 // s; FST is rounded to a multiple

	mostMilliamperes = 1800 // what the output stage carries
	// mostPercent is the highest MAXOUT, and a stepper's currents may not exceed MAXOUT.
	mostPercent = 99

	lowRange  device.Raw = 0
	highRange device.Raw = 1
)

var currents = []string{"DRICUR", "HOLCUR"}

// cycle returns the profile generator's cycle in seconds, or 0 if v doesn't tell.
func (m *model) cycle(v device.Values) float64 {
	switch m.Motor(v) {
	case device.Stepper:
		return openLoopCycle
	case device.UnknownMotor:
		return 0
	default:
		return math.Round(float64(v["FST"])*1e-6/cycleStep) * cycleStep
	}
}

func (m *model) CountsPerStep(v device.Values) int64 {
	switch m.Motor(v) {
	case device.Stepper:
		return int64(v["MCSTP"])
	case device.UnknownMotor:
		return 0
	default:
		return 1
	}
}

func (m *model) scale(name string, v device.Values) float64 {
	return m.Scale(m.Table().Find(name), v)
}

// Scale follows chapter 11 for speeds and ramps, 8.2 for the jerk and 7.4 for currents.
func (m *model) Scale(p *device.Parameter, v device.Values) float64 {
	switch p.Quantity {
	case device.Distance, device.Percentage:
		return 1
	case device.Velocity:
		return m.perCycle(v, 1, fixedPoint)
	case device.Acceleration:
		return m.perCycle(v, 2, fixedPoint)
	case device.Jerk:
		return m.perCycle(v, 3, fixedPoint*fixedPoint)
	case device.Duration:
		return map[string]float64{"us": 1e-6, "ms": 1e-3, "cycle": m.cycle(v)}[rowOf(p).Tick]
	case device.PhaseCurrent:
		if r, known := v["AMPSHNT"]; known && m.isStepper(v) && (r == lowRange || r == highRange) {
			return float64(m.fullScale[r]) / 1000 / 100
		}
	}
	return 0
}

func (m *model) perCycle(v device.Values, order, one float64) float64 {
	if m.perSecond {
		return 1
	}
	cycle := m.cycle(v)
	if cycle == 0 {
		return 0
	}
	return 1 / one / math.Pow(cycle, order)
}

func (m *model) Encode(p *device.Parameter, amount float64, v, pinned device.Values) (device.Values, error) {
	scale := m.Scale(p, v)
	switch {
	case scale == 0:
		return nil, fmt.Errorf("%s has no unit on a %v; give the raw value", p.Name, m.Motor(v))
	case p.Quantity == device.PhaseCurrent:
		return m.encodeCurrent(p.Name, device.Amperes(amount), v, pinned)
	case math.Abs(amount/scale) > 1<<53:
		return nil, fmt.Errorf("%s: far more than the controller can hold", p.Name)
	}
	return device.Values{p.Name: device.Raw(math.Round(amount / scale))}, nil
}

func (m *model) encodeCurrent(name string, wanted device.Amperes, v, pinned device.Values) (device.Values, error) {
	if wanted < 0 || wanted > m.mostCurrent() {
		return nil, fmt.Errorf("%s: %s is out of range; the output stage carries 0 to %s", name, amperesText(wanted), amperesText(m.mostCurrent()))
	}
	if v["AMPSHNT"] == highRange || m.rangeFor(wanted) == lowRange {
		return device.Values{name: m.percentOf(wanted, v["AMPSHNT"])}, nil
	}
	changes := device.Values{"AMPSHNT": highRange}
	for _, other := range currents {
		changes[other] = m.percentOf(m.amperes(v[other], lowRange), highRange)
	}
	changes[name] = m.percentOf(wanted, highRange)
	for changed := range changes {
		if _, isPinned := pinned[changed]; isPinned {
			return nil, fmt.Errorf("%s: %s is more than the low range's %s; choose the high range, AMPSHNT=1",
				name, amperesText(wanted), amperesText(inAmperes(m.fullScale[lowRange])))
		}
	}
	return changes, nil
}

// mostCurrent returns what the output stage carries. Of a relative's, only the full scale is known.
func (m *model) mostCurrent() device.Amperes {
	if m.otherBoard {
		return inAmperes(m.fullScale[highRange])
	}
	return inAmperes(mostMilliamperes)
}

// rangeFor returns the lowest range that carries a stepper's current.
func (m *model) rangeFor(current device.Amperes) device.Raw {
	if current > inAmperes(m.fullScale[lowRange]) {
		return highRange
	}
	return lowRange
}

// percentOf returns the highest setting that gives no more than the current.
func (m *model) percentOf(current device.Amperes, currentRange device.Raw) device.Raw {
	const floatSlack = 1e-9 // so that 0.6 A is 50 % of 1.2 A, not 49.999… %
	percent := float64(current/inAmperes(m.fullScale[currentRange&1]))*100 + floatSlack
	return min(device.Raw(percent), mostPercent)
}

func (m *model) amperes(percent, currentRange device.Raw) device.Amperes {
	return inAmperes(int64(percent)*m.fullScale[currentRange&1]) / 100
}

// flowing returns one of a stepper's currents as the output limit lets it through.
func (m *model) flowing(v device.Values, name string) device.Amperes {
	percent := v[name]
	if limit, given := v["MAXOUT"]; given {
		percent = min(percent, limit)
	}
	return m.amperes(percent, v["AMPSHNT"])
}

func inAmperes(milliamperes int64) device.Amperes { return device.Amperes(milliamperes) / 1000 }

func amperesText(a device.Amperes) string { return units.Number(float64(a)) + " A" }
