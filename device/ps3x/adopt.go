package ps3x

import (
	"fmt"
	"maps"
	"math"
	"slices"

	"stagewright/device"
	"stagewright/device/internal/drive"
)

var _ device.Translator = (*model)(nil)

func (m *model) Adopt(source device.Model, values, current device.Values) (device.Values, []device.Finding) {
	t, related := m.Translate(source, values, current)
	found := drive.Findings(slices.Concat(t.Findings, t.Overloads))
	if !related {
		found.Add(device.Refusal, "", "values of a %s cannot be translated for a %s", source.Name(), m.name)
	}
	for _, name := range slices.Sorted(maps.Keys(t.Fates)) {
		if carried := t.Fates[name]; carried.Fate == device.Dropped {
			found.Add(device.Note, name, "%s is not taken from the file. %s", name, carried.Reason)
		}
	}
	return t.Values, found
}

// Translate goes through amperes and counts per second, never through raw numbers.
func (m *model) Translate(source device.Model, values, current device.Values) (device.Translation, bool) {
	from, related := source.(*model)
	if !related {
		return device.Translation{}, false
	}
	// What the file leaves out is taken to be as on the controller.
	a := adoption{to: m, from: from, values: values, whole: current.With(values), current: current, adopted: device.Values{}, fates: map[string]device.Carried{}}
	switch {
	case drive.Touches(values, "MOTYPE") && drive.Touches(current, "MOTYPE") && from.isStepper(a.whole) != m.isStepper(current):
		a.found.Add(device.Refusal, "MOTYPE", "the values are for a %v, but the axis is set up for a %v, which the jumpers on its output stage fix; choose another axis, or set MOTYPE by itself if the jumpers have been changed",
			motorFamily(from.Motor(a.whole)), motorFamily(m.Motor(current)))
		a.adopted = nil
	case from == m:
		a.adopted = maps.Clone(values)
	default:
		a.translateEach()
		a.fitCurrents()
		a.fitSwitches()
	}
	return device.Translation{Values: a.adopted, Fates: a.fates, Findings: a.found, Overloads: a.overloads}, true
}

// adoption is the translation of one axis from another model.
type adoption struct {
	to, from *model
	values   device.Values // from the file
	whole    device.Values // the same, filled up from current
	current  device.Values // on the controller
	adopted  device.Values

	fates            map[string]device.Carried
	found, overloads drive.Findings
}

func (a *adoption) take(name string, value device.Raw, fate device.Fate, format string, args ...any) {
	a.adopted[name], a.fates[name] = value, device.Carried{Fate: fate, Reason: fmt.Sprintf(format, args...)}
}

// takeEqual is for a value that means exactly what the file's does.
func (a *adoption) takeEqual(name string, value device.Raw, why string) {
	if old, given := a.values[name]; given && old == value {
		a.take(name, value, device.Kept, "It means the same on both.")
	} else {
		a.take(name, value, device.Converted, "%s", why)
	}
}

func (a *adoption) translateEach() {
	motor := a.from.Motor(a.whole)
	if motor != device.Stepper && motor != device.UnknownMotor && !drive.Touches(a.current, "FST") {
		a.take("FST", usualSampleTime, device.Converted, "The speeds are worked out for this sample time, the presetting.")
	}
	if motor == device.DC && a.current == nil && a.from.otherBoard != a.to.otherBoard {
		a.take("AMPSHNT", lowRange, device.Limited, "A DC motor's current limit is set on each controller's own board, so it starts in the low range.")
	}
	for _, theirs := range a.from.Table() {
		value, given := a.values[theirs.Name]
		if _, settled := a.fates[theirs.Name]; !given || settled {
			continue
		}
		ours := a.to.Table().Find(theirs.Name)
		if reason := a.reasonToLeave(theirs, ours, value); reason != "" {
			a.fates[theirs.Name] = device.Carried{Fate: device.Dropped, Reason: reason}
		} else {
			a.translate(theirs, ours, value)
		}
	}
	if ramp, given := a.adopted["ACC"]; given && a.from == ps10 && a.values["DACC"] == 0 {
		a.take("DACC", ramp, device.Converted, "The file's 0 is a placeholder: a PS 10 brakes with its acceleration.")
	}
}

func (a *adoption) reasonToLeave(theirs, ours *device.Parameter, value device.Raw) string {
	motor := a.from.Motor(a.whole)
	switch {
	case ours == nil:
		return "A " + a.to.name + " doesn't have it."
	case theirs.Group != ours.Group:
		return "It means something else on a " + a.to.name + "."
	case ours.RelevanceFor(motor) == device.Unused:
		return "This motor type doesn't use it."
	case rowOf(ours).Carry == "tuning":
		return "A loop's tuning doesn't carry over to another model."
	case rowOf(ours).Carry == "wiring":
		return "It describes the wiring of another controller."
	case ours.Name == "AMPSHNT" && motor == device.DC && (a.from.otherBoard || a.to.otherBoard):
		return "A DC motor's current limit is set on each controller's own board."
	case a.from == ps10 && value == 0 && (ours.Quantity == device.Acceleration || ours.Quantity == device.Jerk):
		return "Its 0 is a placeholder."
	case theirs.Quantity != "" && a.from.Scale(theirs, a.whole) == 0:
		return "The file doesn't say enough of the motor to tell what it means."
	}
	return ""
}

// translate relies on MOTYPE standing first in the table: it decides the cycle.
func (a *adoption) translate(theirs, ours *device.Parameter, value device.Raw) {
	why := fmt.Sprintf("A %s has another number for the same.", a.to.name)
	theirScale, ourScale := a.from.Scale(theirs, a.whole), a.to.Scale(ours, a.current.With(a.adopted))
	if code, has := a.to.motorCode(a.from.motors[value]); has && ours.Name == "MOTYPE" {
		value = code
	} else if theirScale != 0 && ourScale != 0 && ours.Quantity != device.PhaseCurrent {
		value = device.Raw(math.Round(float64(value) * theirScale / ourScale))
		if within := min(max(value, ours.Range[0]), ours.Range[1]); within != value {
			a.take(ours.Name, within, device.Limited, "It is the nearest that a %s can hold.", a.to.name)
			return
		}
	}
	a.takeEqual(ours.Name, value, why)
}

// fitCurrents picks the lowest range that carries the currents, and rounds them down.
func (a *adoption) fitCurrents() {
	if !a.from.isStepper(a.whole) || !drive.Touches(a.adopted, currents...) || !a.from.otherBoard && !a.to.otherBoard {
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
	a.takeEqual("AMPSHNT", currentRange, "It is the lowest range that carries the currents.")
	for _, name := range currents {
		percent := a.to.percentOf(min(wanted[name], a.to.mostCurrent()), currentRange)
		switch got := a.to.amperes(percent, currentRange); {
		case wanted[name] > a.to.mostCurrent():
			a.take(name, percent, device.Limited, "It is the most that the output stage carries.")
			a.overloads.Add(device.Refusal, name, "%s=%d is %s on a %s, but the output stage of a %s carries %s",
				name, a.whole[name], amperesText(wanted[name]), a.from.name, a.to.name, amperesText(a.to.mostCurrent()))
		case amperesText(got) != amperesText(wanted[name]):
			a.take(name, percent, device.Limited, "It is rounded down to %d %% of the range.", percent)
		default:
			a.takeEqual(name, percent, "The same current is another percentage of this range.")
		}
		if a.current.With(a.adopted)["MAXOUT"] < percent {
			a.take("MAXOUT", percent, device.Converted, "It must cover both currents.")
		}
	}
}

// fitSwitches moves a DEC switch to the STOP input of its end, where the model has no other.
func (a *adoption) fitSwitches() {
	if a.to.fourSwitches || a.to.brakeInputs && !a.from.fourSwitches {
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
				moved := polarity &^ stop
				if polarity&dec != 0 {
					moved |= stop
				}
				a.takeEqual(polarityName, moved, "The polarity goes with its switch to the STOP input.")
			}
			mask = mask&^dec | stop
		}
		if mask != a.adopted[name] {
			a.found.Add(device.Warning, name, "%s=%04b becomes %04b, since a %s has only the inputs MINSTOP and MAXSTOP.", name, a.adopted[name], mask, a.to.name)
			a.take(name, mask, device.Limited, "A %s has one switch input at each end.", a.to.name)
		}
	}
}
