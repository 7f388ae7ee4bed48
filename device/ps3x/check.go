package ps3x

import (
	"math/bits"
	"slices"

	"stagewright/device"
	"stagewright/device/internal/drive"
)

// powerSettings decide the current in the windings.
var powerSettings = []string{"MOTYPE", "AMPSHNT", "DRICUR", "HOLCUR", "MAXOUT"}

// Check applies a rule only where the changes touch it, so that an oddity which
// the controller already holds doesn't block every other change.
func (m *model) Check(from, changes device.Values) []device.Finding {
	var found drive.Findings
	to := from.With(changes)
	for _, p := range m.Table() {
		if value, changed := changes[p.Name]; changed {
			if err := p.Validate(value); err != nil {
				found.Add(device.Refusal, p.Name, "%v", err)
			}
		}
	}
	if len(found) > 0 {
		return found
	}
	if drive.Touches(changes, powerSettings...) {
		m.checkLoad(&found, to)
		m.checkOutputLimit(&found, to)
		m.checkPowerChange(&found, from, to)
	}
	if drive.Touches(changes, "MCSTP", "MOTYPE") && m.Motor(to) == device.Stepper && drive.Touches(to, "MCSTP") && to["MCSTP"] < 1 {
		found.Add(device.Refusal, "MCSTP", "MCSTP=0 leaves a full step without counts; give 1 or more")
	}
	if drive.Touches(changes, "MCSTP") && m.Motor(to) == device.Stepper && to["MCSTP"] >= 1 {
		found.Add(device.Warning, "MCSTP", "The length of a count changes. Reference the axis again before you trust its position.")
	}
	m.checkSwitches(&found, to, changes)
	return found
}

func (d *driver) CheckRestore(from, changes device.Values) []device.Finding {
	var found drive.Findings
	if drive.Touches(changes, powerSettings...) {
		d.model.checkLoad(&found, from.With(changes))
	}
	for _, finding := range d.model.Check(from, changes) {
		if slices.Contains(found, finding) {
			continue
		}
		if finding.Severity == device.Refusal {
			finding.Severity, finding.Text = device.Warning, "It goes back to what it held, though "+finding.Text+"."
		}
		found = append(found, finding)
	}
	return found
}

// checkLoad refuses more current than the output stage carries.
func (m *model) checkLoad(found *drive.Findings, v device.Values) {
	if !m.isStepper(v) {
		return
	}
	for _, name := range currents {
		if current := m.amperes(v[name], v["AMPSHNT"]); current > m.mostCurrent() {
			found.Add(device.Refusal, name, "%s=%d is %s in the high range; the output stage carries 1.8 A (%d %%)",
				name, v[name], amperesText(current), m.percentOf(m.mostCurrent(), highRange))
		}
	}
}

func (m *model) checkOutputLimit(found *drive.Findings, v device.Values) {
	if !m.isStepper(v) || !drive.Touches(v, "MAXOUT") {
		return
	}
	for _, name := range currents {
		switch {
		case v[name] > mostPercent:
			found.Add(device.Refusal, name, "%s=%d is above the highest output limit, MAXOUT=99, which would distort the microsteps; give 99 or less", name, v[name])
		case v[name] > v["MAXOUT"]:
			found.Add(device.Refusal, name, "%s=%d is above the output limit MAXOUT=%d, which would distort the microsteps; give MAXOUT=%[2]d or more", name, v[name], v["MAXOUT"])
		}
	}
}

func (m *model) checkPowerChange(found *drive.Findings, from, to device.Values) {
	if m.isStepper(from) != m.isStepper(to) {
		found.Add(device.Warning, "MOTYPE", "The jumpers on the output stage fix whether an axis is DC or stepper. Go on only if this one is jumpered for a %v.", m.Motor(to))
	}
	if from["AMPSHNT"] != to["AMPSHNT"] {
		found.Add(device.Warning, "AMPSHNT", "The current range changes. A powered axis is initialised again, and may need a new reference run. Other programs must power it with INIT, since MON may keep the old range.")
	}
	if !m.isStepper(from) || !m.isStepper(to) {
		return
	}
	peak := func(v device.Values) device.Amperes { return m.amperes(max(v["DRICUR"], v["HOLCUR"]), v["AMPSHNT"]) }
	if peak(to) > peak(from) && peak(to) <= m.mostCurrent() {
		found.Add(device.Warning, "DRICUR", "The current rises from %s to %s. Check that the motor is rated for it.", amperesText(peak(from)), amperesText(peak(to)))
	}
}

func (m *model) checkSwitches(found *drive.Findings, to, changes device.Values) {
	for _, name := range []string{"SMK", "RMK"} {
		if mask := changes[name]; !m.brakeInputs && !m.fourSwitches && mask&(minDec|maxDec) != 0 {
			found.Add(device.Refusal, name, "%s=%04b uses MINDEC or MAXDEC, which a %s cannot evaluate; use MINSTOP (0001) and MAXSTOP (1000)", name, mask, m.name)
		}
	}
	if mask, changed := changes["SMK"]; changed {
		if m.brakeInputs && (mask&minSide == minSide || mask&maxSide == maxSide) {
			found.Add(device.Refusal, "SMK", "SMK=%04b uses two switches at one end, but a %s has one input for each; use 1001 to stop or 0110 to brake", mask, m.name)
		}
		if mask&minSide == 0 || mask&maxSide == 0 {
			found.Add(device.Warning, "SMK", "With SMK=%04b, not both ends have a limit switch. Nothing stops a linear stage there.", mask)
		}
	}
	if mask, changed := changes["RMK"]; changed && bits.OnesCount64(uint64(mask)) != 1 {
		found.Add(device.Refusal, "RMK", "RMK=%04b must name exactly one switch, such as 0001 for MINSTOP", mask)
	}
	if drive.Touches(changes, "LMK", "SLMIN", "SLMAX") && to["LMK"] == minLimit|maxLimit && to["SLMIN"] >= to["SLMAX"] {
		found.Add(device.Refusal, "SLMIN", "SLMIN=%d is not below SLMAX=%d, which leaves no room to move; correct them, or switch them off with LMK=00", to["SLMIN"], to["SLMAX"])
	}
}
