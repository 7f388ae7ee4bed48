package ps3x

import (
	"math"

	"stagewright/device"
)

const (
	usualMicrosteps = 50  // as in all of the manuals' examples
	usualSampleTime = 256 // µs, the presetting
	stepsPerCycle   = 4   // full steps in one electrical cycle of a two-phase stepper

	// A DC motor's current limit, with its potentiometer at the left stop (section 7.3).
	mostDCLow, mostDC device.Amperes = 2.4, 3.5
)

// motorJumpers fix the motor type, by axis (section 7.3).
var motorJumpers = map[device.Axis]string{1: "JP2 and JP10", 2: "JP6 and JP7", 3: "JP1 and JP9"}

// exampleGains are those of the command table.
var exampleGains = []struct {
	name  string
	value device.Raw
}{{"FKP", 25}, {"FKI", 10}, {"FKD", 5}, {"FIL", 100000}, {"FDT", 5}}

// motorFamily names what the jumpers tell apart.
func motorFamily(motor device.Motor) string {
	if motor == device.DC {
		return "DC motor"
	}
	return "stepper"
}

func (f *fitting) canDrive() bool {
	motor := f.demand.Motor
	if _, has := f.motorCode(motor); !has {
		f.Remark(device.Refusal, "MOTYPE", "A %s cannot drive a %v.", f.name, motor)
		return false
	}
	if held := f.Motor(f.held); held != device.UnknownMotor && (held == device.DC) != (motor == device.DC) {
		f.Remark(device.Refusal, "MOTYPE", "The stage has a %s, but this output is set up for a %s, which the jumpers %s on the output stage fix. Choose another axis, or have the maker change the jumpers and then set MOTYPE.",
			motorFamily(motor), motorFamily(held), motorJumpers[f.axis])
		return false
	}
	return true
}

func (f *fitting) fitMotor() {
	motor := f.demand.Motor
	code, _ := f.motorCode(motor)
	f.Set("MOTYPE", code, "It is the stage's motor, and the jumpers on the output stage must match it")
	f.Set("AXIS", 1, "Only an axis in use can be powered")
	if motor == device.DC {
		f.fitDCRange()
	} else {
		f.fitCurrents()
	}
	if motor == device.Stepper {
		f.Set("MCSTP", usualMicrosteps, "The manual's usual number, on which the speeds and limits are based")
	} else {
		f.fitLoop()
	}
	if motor == device.ClosedLoopStepper {
		f.fitCommutation()
	}
	if f.demand.Brake && f.held["HBCH"] == 0 {
		f.Remark(device.Warning, "HBCH", "The stage has a holding brake, and no output is set to open it. Wire it to a PWM output, and set the Brake parameters before the first motion.")
	}
}

func (f *fitting) fitCurrents() {
	if f.demand.Drive == (device.Wish{}) {
		f.Remark(device.Warning, "DRICUR", "The motor's current is not known from the source, and is left as it is. Set it before you power the axis.")
		return
	}
	most := f.mostCurrent()
	if f.demand.Hold == (device.Wish{}) {
		f.demand.Hold = device.Wish{Amount: f.demand.Drive.Amount / 2, Why: "Half the drive current keeps the motor cool at rest"}
	}
	drive, hold := device.Amperes(f.demand.Drive.Amount), device.Amperes(f.demand.Hold.Amount)
	currentRange := f.rangeFor(max(drive, hold))
	if full := amperesText(inAmperes(f.fullScale[lowRange])); currentRange == lowRange {
		f.Set("AMPSHNT", lowRange, "Range 1, up to %s, carries the current and gives the finer microsteps", full)
	} else {
		f.Set("AMPSHNT", highRange, "Range 2, since range 1 ends at %s", full)
	}
	for i, wish := range []device.Wish{f.demand.Drive, f.demand.Hold} {
		name, wanted := currents[i], device.Amperes(wish.Amount)
		percent := f.percentOf(min(wanted, most), currentRange)
		if wanted > most {
			f.Set(name, percent, "%s, but this is the most within the output stage's 1.8 A", wish.Why)
		} else {
			f.Set(name, percent, "%s, rounded down to a whole percent of the range", wish.Why)
		}
	}
	offered := f.amperes(f.Axis["DRICUR"], currentRange)
	switch {
	case drive > most:
		f.Underpowered = true
		f.Remark(device.Warning, "DRICUR", "The stage wants %s, but the output stage of a %s carries 1.8 A. The most that is safe is %s (%d %%). With less torque the motor may lose steps: lower the speed and the acceleration if it does.",
			amperesText(drive), f.name, amperesText(offered), f.Axis["DRICUR"])
	case offered == 0:
		f.Remark(device.Refusal, "DRICUR", "%s is less than the smallest current of a %s, %s.", amperesText(drive), f.name, amperesText(f.amperes(1, lowRange)))
	}
	if limit := f.held["MAXOUT"]; limit > 0 && limit >= max(f.Axis["DRICUR"], f.Axis["HOLCUR"]) {
		f.Set("MAXOUT", limit, "It covers both currents already")
	} else {
		f.Set("MAXOUT", mostPercent, "It must cover both currents, or the microsteps are distorted")
	}
}

func (f *fitting) fitDCRange() {
	rated := device.Amperes(f.demand.Drive.Amount)
	switch {
	case rated == 0:
		f.Set("AMPSHNT", lowRange, "The motor's current is not known, so it gets the lower range, up to %s", amperesText(mostDCLow))
	case rated <= mostDCLow:
		f.Set("AMPSHNT", lowRange, "%s, which range 1 carries", f.demand.Drive.Why)
	default:
		f.Set("AMPSHNT", highRange, "%s, and range 1 ends at %s", f.demand.Drive.Why, amperesText(mostDCLow))
	}
	if f.Underpowered = rated > mostDC; f.Underpowered {
		f.Remark(device.Warning, "AMPSHNT", "The motor wants %s, but the output stage of a %s allows %s on a DC motor, which is the most that is safe.", amperesText(rated), f.name, amperesText(mostDC))
	}
	f.Remark(device.Warning, "AMPSHNT", "No command limits a DC motor's current: the axis's potentiometer on the output stage does, one of P1 to P3. Check that it is set for this motor.")
}

func (f *fitting) fitLoop() {
	if sample := f.held["FST"]; f.Table().Find("FST").Validate(sample) == nil {
		f.Set("FST", sample, "It stays, since the gains depend on it, and the speeds are based on it")
	} else {
		f.Set("FST", usualSampleTime, "The manual's presetting, on which the speeds are based")
	}
	f.Set("MXPOSERR", device.Raw(min(math.Ceil(f.demand.StepsPerTurn), math.MaxInt32)), "A motor that lags by a whole turn is blocked or has lost its encoder, and is switched off")
	if f.held == nil || f.held["FKP"] > 0 {
		f.Remark(device.Note, "FKP", "The loop's gains stay as they are, since gains don't carry over from another controller. The first motion shows whether they hold the stage.")
		return
	}
	for _, gain := range exampleGains {
		f.Set(gain.name, gain.value, "The axis has no gains, so it starts with the manual's example")
	}
}

func (f *fitting) fitCommutation() {
	d := f.demand
	lines, cycle := d.StepsPerTurn/4, d.StepsPerTurn*stepsPerCycle/float64(d.FullSteps)
	if lines != math.Trunc(lines) || cycle != math.Trunc(cycle) {
		f.Remark(device.Refusal, "ELCYCNT", "%g encoder counts and %d full steps give no whole number of counts in an electrical cycle, which a %s needs to commutate. Run the motor in open loop.", d.StepsPerTurn, d.FullSteps, f.name)
		return
	}
	f.Set("ENCLINES", device.Raw(lines), "The lines of the stage's encoder")
	f.Set("ELCYCNT", device.Raw(cycle), "The encoder's counts in four full steps, which are one electrical cycle")
	if d.Poles > 0 {
		f.Set("MOTPOLES", device.Raw(d.Poles), "The motor's pole number")
	} else {
		f.Remark(device.Warning, "MOTPOLES", "The motor's pole number is not known, so MOTPOLES stays as it is. Check it against the motor's data sheet.")
	}
}
