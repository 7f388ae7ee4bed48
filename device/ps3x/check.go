package ps3x

import (
	"fmt"
	"math/bits"

	"stagewright/device"
)

// powerSettings decide the current in the windings.
var powerSettings = []string{"MOTYPE", "AMPSHNT", "DRICUR", "HOLCUR", "MAXOUT"}

type findings []device.Finding

func (f *findings) add(severity device.Severity, name, format string, args ...any) {
	*f = append(*f, device.Finding{Severity: severity, Name: name, Text: fmt.Sprintf(format, args...)})
}

func touches(v device.Values, names ...string) bool {
	for _, name := range names {
		if _, touched := v[name]; touched {
			return true
		}
	}
	return false
}

// Check applies a rule only where the changes touch it, so that an oddity which
// the controller already holds doesn't block every other change.
func (m *model) Check(from, changes device.Values) []device.Finding {
	var found findings
	to := from.With(changes)
	for _, p := range m.Table() {
		if value, changed := changes[p.Name]; changed {
			if err := p.Validate(value); err != nil {
				found.add(device.Refusal, p.Name, "%v", err)
			}
		}
	}
	if len(found) > 0 {
		return found
	}
	if touches(changes, powerSettings...) {
		m.checkLoad(&found, to)
		m.checkOutputLimit(&found, to)
		m.checkPowerChange(&found, from, to)
	}
	if touches(changes, "MCSTP", "MOTYPE") && m.Motor(to) == device.Stepper && touches(to, "MCSTP") && to["MCSTP"] < 1 {
		found.add(device.Refusal, "MCSTP", "MCSTP=0 leaves a full step without counts; give 1 or more")
	}
	if touches(changes, "MCSTP") && m.Motor(to) == device.Stepper && to["MCSTP"] >= 1 {
		found.add(device.Warning, "MCSTP", "The length of a count changes. Reference the axis again before you trust its position.")
	}
	m.checkSwitches(&found, to, changes)
	return found
}

// checkLoad refuses more current than the output stage carries.
func (m *model) checkLoad(found *findings, v device.Values) {
	if !m.isStepper(v) {
		return
	}
	for _, name := range currents {
		if current := m.amperes(v[name], v["AMPSHNT"]); current > inAmperes(mostMilliamperes) {
			found.add(device.Refusal, name, "%s=%d is %s in the high range; the output stage carries 1.8 A (%d %%)",
				name, v[name], amperesText(current), m.percentOf(inAmperes(mostMilliamperes), highRange))
		}
	}
}

func (m *model) checkOutputLimit(found *findings, v device.Values) {
	if !m.isStepper(v) || !touches(v, "MAXOUT") {
		return
	}
	for _, name := range currents {
		switch {
		case v[name] > mostPercent:
			found.add(device.Refusal, name, "%s=%d is above the highest output limit, MAXOUT=99, which would distort the microsteps; give 99 or less", name, v[name])
		case v[name] > v["MAXOUT"]:
			found.add(device.Refusal, name, "%s=%d is above the output limit MAXOUT=%d, which would distort the microsteps; give MAXOUT=%[2]d or more", name, v[name], v["MAXOUT"])
		}
	}
}

func (m *model) checkPowerChange(found *findings, from, to device.Values) {
	if m.isStepper(from) != m.isStepper(to) {
		found.add(device.Warning, "MOTYPE", "The jumpers on the output stage fix whether an axis is DC or stepper. Go on only if this one is jumpered for a %v.", m.Motor(to))
	}
	if from["AMPSHNT"] != to["AMPSHNT"] {
		found.add(device.Warning, "AMPSHNT", "The current range changes. A powered axis is initialised again, and may need a new reference run. Other programs must power it with INIT, since MON may keep the old range.")
	}
	if !m.isStepper(from) || !m.isStepper(to) {
		return
	}
	peak := func(v device.Values) device.Amperes { return m.amperes(max(v["DRICUR"], v["HOLCUR"]), v["AMPSHNT"]) }
	if peak(to) > peak(from) && peak(to) <= inAmperes(mostMilliamperes) {
		found.add(device.Warning, "DRICUR", "The current rises from %s to %s. Check that the motor is rated for it.", amperesText(peak(from)), amperesText(peak(to)))
	}
}

func (m *model) checkSwitches(found *findings, to, changes device.Values) {
	for _, name := range []string{"SMK", "RMK"} {
		if mask := changes[name]; !m.brakeInputs && mask&(minDec|maxDec) != 0 {
			found.add(device.Refusal, name, "%s=%04b uses MINDEC or MAXDEC, which a %s cannot evaluate; use MINSTOP (0001) and MAXSTOP (1000)", name, mask, m.name)
		}
	}
	if mask, changed := changes["SMK"]; changed {
		if m.brakeInputs && (mask&minSide == minSide || mask&maxSide == maxSide) {
			found.add(device.Refusal, "SMK", "SMK=%04b uses two switches at one end, but a %s has one input for each; use 1001 to stop or 0110 to brake", mask, m.name)
		}
		if mask&minSide == 0 || mask&maxSide == 0 {
			found.add(device.Warning, "SMK", "With SMK=%04b, not both ends have a limit switch. Nothing stops a linear stage there.", mask)
		}
	}
	if mask, changed := changes["RMK"]; changed && bits.OnesCount64(uint64(mask)) != 1 {
		found.add(device.Refusal, "RMK", "RMK=%04b must name exactly one switch, such as 0001 for MINSTOP", mask)
	}
	if touches(changes, "LMK", "SLMIN", "SLMAX") && to["LMK"] == minLimit|maxLimit && to["SLMIN"] >= to["SLMAX"] {
		found.add(device.Refusal, "SLMIN", "SLMIN=%d is not below SLMAX=%d, which leaves no room to move; correct them, or switch them off with LMK=00", to["SLMIN"], to["SLMAX"])
	}
}
