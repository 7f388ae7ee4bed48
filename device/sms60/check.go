package sms60

import (
	"stagewright/device"
	"stagewright/device/internal/drive"
)

// The fastest speed and the hardest ramp that section 2.7.3 recommends for any motor.
const (
	usualTopSpeed device.Raw = 3600
	usualTopRamp  device.Raw = 20
)

func (model) Check(from, changes device.Values) []device.Finding {
	var found drive.Findings
	for _, p := range table() {
		if value, changed := changes[p.Name]; changed {
			if err := p.Validate(value); err != nil {
				found.Add(device.Refusal, p.Name, "%v", err)
			}
		}
	}
	if len(found) > 0 {
		return found
	}
	checkSpeeds(&found, changes)
	checkSwitches(&found, from, changes)
	checkAxes(&found, from, changes)
	if mode, changed := changes["MOD"]; changed && mode == relative && !drive.Touches(changes, "SET") {
		found.Add(device.Note, "MOD", "SET is cleared with it, so that no GO takes the last position for a distance.")
	}
	return found
}

// checkSpeeds only warns: the true limits depend on the motor and its load, and a backup must be restorable.
func checkSpeeds(found *drive.Findings, changes device.Values) {
	const tooFast = "%s=%d has no ramp and is not under the start-stop speed, 237, so the motor may stall or lose steps."
	for _, name := range []string{"LVEL", "FVEL"} {
		if changes[name] > topUnramped {
			found.Add(device.Warning, name, tooFast+" Stagewright's own runs use %d instead.", name, changes[name], topUnramped)
		}
	}
	for _, name := range []string{"JVX", "JVY"} {
		if changes[name] > topUnramped {
			found.Add(device.Warning, name, tooFast, name, changes[name])
		}
	}
	if changes["VEL"] > usualTopSpeed {
		found.Add(device.Warning, "VEL", "VEL=%d is above the %d that the fastest standard motors reach; make sure that the stage bears it.", changes["VEL"], usualTopSpeed)
	}
	if changes["ACC"] > usualTopRamp {
		found.Add(device.Warning, "ACC", "ACC=%d is harder than the usual 1 to %d, so the motor may lose steps.", changes["ACC"], usualTopRamp)
	}
}

func checkSwitches(found *drive.Findings, from, changes device.Values) {
	to := from.With(changes)
	inUse := to["LS"]
	if drive.Touches(changes, "LS") {
		unguarded := func(side device.Raw) bool { return inUse&side == 0 && (from["LS"]&side != 0 || from == nil) }
		if unguarded(minSide) || unguarded(maxSide) {
			found.Add(device.Warning, "LS", "LS=%05b leaves an end without a limit switch, and an SMS 60 has no software limits.", inUse)
		}
		if inUse&referenceSwitch != 0 && inUse&minSide == 0 {
			found.Add(device.Warning, "LS", "LS=%05b has REF, but no MIN switch, so the axis cannot be referenced.", inUse)
		}
	}
	if !drive.Touches(changes, "LS", "LM") || !drive.Touches(to, "LM") || inUse&referenceSwitch == 0 || inUse&minSide == 0 {
		return
	}
	if input, name := referenceInput(inUse); (to["LM"]&input == 0) != (to["LM"]&referenceSwitch == 0) {
		found.Add(device.Warning, "LM", "LM=%05b gives REF another level than %s, though they are the same switch; set both bits alike.", to["LM"], name)
	}
}

// referenceInput returns the switch that jumper JP 5 has to make the reference (section 2.7.4).
func referenceInput(inUse device.Raw) (bit device.Raw, name string) {
	if inUse&minDec != 0 {
		return minDec, "MINDEC"
	}
	return minStop, "MINSTOP"
}

func checkAxes(found *drive.Findings, from, changes device.Values) {
	if count, changed := changes["AXIS"]; changed {
		found.Add(device.Warning, "AXIS", "With AXIS=%d the controller starts only if it has an axis module for each number up to %[1]d. The change may reset the joystick's axes, JPLA.", count)
	}
	plane, changed := changes["JPLA"]
	if !changed {
		return
	}
	x, y := plane/10, plane%10
	switch count, known := from.With(changes)["AXIS"]; {
	case y > mostAxes:
		found.Add(device.Refusal, "JPLA", "JPLA=%02d names axis %d; each of its two digits is an axis from 1 to %d, or 0 for none", plane, y, mostAxes)
	case known && max(x, y) > count:
		found.Add(device.Warning, "JPLA", "JPLA=%02d names axis %d, but only %d are active.", plane, max(x, y), count)
	case x == y && x != 0:
		found.Add(device.Warning, "JPLA", "JPLA=%02d gives both directions of the stick to axis %d.", plane, x)
	}
}
