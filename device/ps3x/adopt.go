package ps3x

import (
	"maps"
	"math"
	"strings"

	"stagewright/device"
	"stagewright/device/internal/drive"
)

// Adopt goes through amperes and counts per second, never through raw numbers.
func (m *model) Adopt(source device.Model, values, current device.Values) (device.Values, []device.Finding) {
	var found drive.Findings
	from, related := source.(*model)
	if !related {
		found.Add(device.Refusal, "", "values of a %s cannot be translated for a %s", source.Name(), m.name)
		return nil, found
	}
	// What the file leaves out is taken to be as on the controller.
	whole := current.With(values)
	if drive.Touches(values, "MOTYPE") && drive.Touches(current, "MOTYPE") && from.isStepper(whole) != m.isStepper(current) {
		found.Add(device.Refusal, "MOTYPE", "the file is for a %v, but the axis is set up for a %v, which the jumpers on its output stage fix; choose another axis, or set MOTYPE by itself if the jumpers have been changed",
			from.Motor(whole), m.Motor(current))
		return nil, found
	}
	if from == m {
		return maps.Clone(values), nil
	}
	a := adoption{to: m, from: from, values: values, whole: whole, current: current, adopted: device.Values{}}
	a.translateEach()
	a.fitCurrents()
	a.fitSwitches()
	return a.adopted, a.found
}

// adoption is the translation of one axis from another model.
type adoption struct {
	to, from *model
	values   device.Values // from the file
	whole    device.Values // the same, filled up from current
	current  device.Values // on the controller
	adopted  device.Values
	found    drive.Findings
}

func (a *adoption) translateEach() {
	var reasons []string
	left := map[string][]string{}
	for _, theirs := range a.from.Table() {
		value, given := a.values[theirs.Name]
		ours := a.to.Table().Find(theirs.Name)
		if !given || ours == nil {
			continue
		}
		if reason := a.reasonToLeave(theirs, ours, value); reason != "" {
			if left[reason] == nil {
				reasons = append(reasons, reason)
			}
			left[reason] = append(left[reason], ours.Name)
			continue
		}
		a.adopted[ours.Name] = a.translate(theirs, ours, value)
	}
	if ramp, given := a.adopted["ACC"]; given && a.from == ps10 && a.values["DACC"] == 0 {
		a.adopted["DACC"] = ramp
		a.found.Add(device.Note, "DACC", "The file has no deceleration, so DACC is set to the acceleration.")
	}
	for _, reason := range reasons {
		a.found.Add(device.Note, "", "Not taken from the file, since %s: %s.", reason, strings.Join(left[reason], ", "))
	}
}

func (a *adoption) reasonToLeave(theirs, ours *device.Parameter, value device.Raw) string {
	motor := a.from.Motor(a.whole)
	switch {
	case theirs.Group != ours.Group:
		return "they mean something else on a " + a.to.name
	case ours.RelevanceFor(motor) == device.Unused:
		return "this motor type doesn't use them"
	case rowOf(ours).Carry == "tuning":
		return "a loop's tuning doesn't carry over to another model"
	case rowOf(ours).Carry == "wiring":
		return "they describe the wiring of another controller"
	case ours.Name == "AMPSHNT" && motor == device.DC && a.from.otherBoard:
		return "a DC motor's current limit is set on each controller's own board"
	case a.from == ps10 && value == 0 && (ours.Quantity == device.Acceleration || ours.Quantity == device.Jerk):
		return "their zeros are placeholders"
	}
	return ""
}

// translate relies on MOTYPE standing first in the table: it decides the cycle.
func (a *adoption) translate(theirs, ours *device.Parameter, value device.Raw) device.Raw {
	if code, has := a.to.motorCode(a.from.motors[value]); has && ours.Name == "MOTYPE" {
		return code
	}
	theirScale, ourScale := a.from.Scale(theirs, a.whole), a.to.Scale(ours, a.current.With(a.adopted))
	if theirScale == 0 || ourScale == 0 || ours.Quantity == device.PhaseCurrent {
		return value
	}
	return device.Raw(math.Round(float64(value) * theirScale / ourScale))
}

// fitCurrents picks the lowest range that carries the currents, and rounds them down.
func (a *adoption) fitCurrents() {
	if !a.from.isStepper(a.whole) || !drive.Touches(a.values, currents...) || !a.from.otherBoard {
		return
	}
	wanted, inFile := map[string]device.Amperes{}, a.whole.With(nil)
	if !drive.Touches(a.values, "MAXOUT") {
		delete(inFile, "MAXOUT")
	}
	for _, name := range currents {
		wanted[name] = a.from.flowing(inFile, name)
	}
	currentRange := a.to.rangeFor(max(wanted["DRICUR"], wanted["HOLCUR"]))
	a.adopted["AMPSHNT"] = currentRange
	for _, name := range currents {
		if wanted[name] > inAmperes(mostMilliamperes) {
			a.found.Add(device.Refusal, name, "%s=%d is %s on a %s, but the output stage of a %s carries 1.8 A; lower it in the file if the stage can do with less",
				name, a.whole[name], amperesText(wanted[name]), a.from.name, a.to.name)
			a.adopted[name] = 0
			continue
		}
		percent := a.to.percentOf(wanted[name], currentRange)
		a.adopted[name] = percent
		if got := a.to.amperes(percent, currentRange); amperesText(got) != amperesText(wanted[name]) {
			a.found.Add(device.Note, name, "%s is %s in the file, rounded down to %s (%d %%).", name, amperesText(wanted[name]), amperesText(got), percent)
		}
		if a.current.With(a.adopted)["MAXOUT"] < percent {
			a.adopted["MAXOUT"] = percent
		}
	}
}

// fitSwitches moves a DEC switch to the STOP input of its end, where the model has no other.
func (a *adoption) fitSwitches() {
	if a.to.brakeInputs && !a.from.fourSwitches {
		return
	}
	for _, pair := range [][2]string{{"SMK", "SPL"}, {"RMK", "RPL"}} {
		name, polarityName := pair[0], pair[1]
		mask := a.adopted[name]
		for dec, stop := range map[device.Raw]device.Raw{minDec: minStop, maxDec: maxStop} {
			if mask&dec == 0 {
				continue
			}
			if polarity, given := a.adopted[polarityName]; given && a.values[name]&stop == 0 {
				a.adopted[polarityName] = polarity &^ stop
				if polarity&dec != 0 {
					a.adopted[polarityName] |= stop
				}
			}
			mask = mask&^dec | stop
		}
		if mask != a.adopted[name] {
			a.found.Add(device.Warning, name, "%s=%04b becomes %04b, since a %s has only the inputs MINSTOP and MAXSTOP.", name, a.adopted[name], mask, a.to.name)
			a.adopted[name] = mask
		}
	}
}
