package wizard

import (
	"fmt"
	"math"
	"strings"

	"stagewright/catalog"
	"stagewright/device"
	"stagewright/internal/units"
)

const (
	shareOfRated = 0.8 // the SMS 60 manual advises 20 to 30 % below the rating
	// startStopRate is in full steps a second. By the SMS 60 manual, nearly every stepper follows it without a ramp.
	startStopRate = 400
	servoTurnRate = 2   // motor turns a second: the same on a motor of 200 steps
	rampTime      = 0.2 // s
	creepShare    = 0.1 // of the approach speed
)

// pace is what counts as cautious on a kind of stage, in its unit.
type pace struct {
	speed   float64 // the most for a stage without figures
	braking float64 // the longest stop at the reference switch
	nudge   float64 // the first move
	search  float64 // the most speed while the switches are not proven
}

func (p *Proposal) pace() pace {
	if p.demand.Rotary {
		return pace{speed: 10, braking: 2, nudge: 5, search: 10}
	}
	return pace{speed: 5, braking: 0.5, nudge: 2, search: 4}
}

// amount prints a length, a speed (order 1) or a ramp (order 2) in the stage's unit.
func (p *Proposal) amount(value float64, order int) string {
	return units.Join(units.Number(value), units.Symbol(units.Dimension(p.Entry.Unit()), order))
}

func amperes(value float64) string { return units.Number(value) + " A" }

// says starts a reason with who stands for a figure.
func (p *Proposal) says(key string) string {
	return map[catalog.Origin]string{
		catalog.Maker: "The maker gives", catalog.Lab: "One lab uses", catalog.User: "You gave",
	}[p.Entry.Origin(key)]
}

func (p *Proposal) deriveDemand(stage catalog.Stage) {
	e := p.Entry
	p.demand = device.Demand{
		Motor: e.Motor, Rotary: stage.Kind == catalog.Rotary, StepsPerUnit: stage.ExactStepsPerUnit(),
		StepsPerTurn: units.Tidy(stage.StepsPerUnit() * e.PerMotorTurn()), Poles: e.Poles, Brake: e.Brake == "yes",
	}
	if e.Motor == device.DC {
		p.demand.Drive = device.Wish{Amount: e.RatedCurrent, Why: "The motor is rated at " + amperes(e.RatedCurrent)}
	} else {
		p.demand.FullSteps = e.FullSteps
		p.deriveCurrents()
	}
	if e.Origin("scale_step") != "" && (e.Motor == device.Stepper || e.EncoderLines > 0) {
		p.remark(device.MotorTopic, device.Note, "The stage's linear scale is not used: positions come from the motor.")
	}
	p.deriveSwitches()
	p.deriveSpeeds()
	p.deriveTravel()
}

func (p *Proposal) deriveCurrents() {
	e, d := p.Entry, &p.demand
	d.Drive = device.Wish{Amount: e.DriveCurrent, Why: p.says("drive_current") + " " + amperes(e.DriveCurrent)}
	overRated := e.RatedCurrent > 0 && e.DriveCurrent > e.RatedCurrent
	switch {
	case overRated && e.Origin("drive_current") == catalog.User:
		p.remark(device.MotorTopic, device.Refusal, "A drive current of %s is above the motor's rated %s; give %[2]s at most.", amperes(e.DriveCurrent), amperes(e.RatedCurrent))
	case overRated:
		p.remark(device.MotorTopic, device.Warning, "%s, which is above this motor's rated %s and is not taken.", d.Drive.Why, amperes(e.RatedCurrent))
		fallthrough
	case e.DriveCurrent == 0:
		d.Drive.Amount = units.Tidy(shareOfRated * e.RatedCurrent)
		d.Drive.Why = fmt.Sprintf("80 %% of the rated %s is %s", amperes(e.RatedCurrent), amperes(d.Drive.Amount))
	}
	switch {
	case e.Origin("hold_current") == "":
		d.Hold = device.Wish{Amount: d.Drive.Amount / 2, Why: "Half the drive current keeps the motor cool at rest"}
	case e.HoldCurrent > d.Drive.Amount:
		d.Hold = device.Wish{Amount: d.Drive.Amount, Why: "It is held to the drive current"}
	default:
		d.Hold = device.Wish{Amount: e.HoldCurrent, Why: p.says("hold_current") + " " + amperes(e.HoldCurrent)}
	}
}

// endless reports whether the stage is a turntable that goes all the way round.
func (p *Proposal) endless() bool { return p.demand.Rotary && p.Entry.Travel >= 360 }

func (p *Proposal) deriveSwitches() {
	e, d := p.Entry, &p.demand
	switches := e.Switches
	d.LimitsWhy = map[catalog.Switches]string{
		catalog.NoSwitch: "The stage has no switch", catalog.ReferenceOnly: "The stage has only a reference switch",
		catalog.TwoLimits: "The stage has two limit switches", catalog.FourLimits: "Of the stage's four switches only one at each end can be used",
	}[switches]
	switch {
	case switches != "":
	case p.endless():
		switches, d.LimitsWhy = catalog.ReferenceOnly, "A turntable that goes all the way round is taken to have only a reference switch"
	default:
		switches, d.LimitsWhy = catalog.TwoLimits, "The stage is taken to have a limit switch at each end, which is the safe guess"
	}
	if e.Switches == "" {
		p.remark(device.SwitchesTopic, device.Warning, "The stage's switches are not known. %s. The first motion checks it.", d.LimitsWhy)
	}
	d.Limits = switches == catalog.TwoLimits || switches == catalog.FourLimits
	d.ActiveLow = e.SwitchLevel == "low"
	if d.LevelWhy = "The stage's switches are " + e.SwitchLevel + " when pressed"; e.SwitchLevel == "" {
		d.LevelWhy = "The level is not known, so it is the usual one, high when pressed, until the first motion shows otherwise"
	}
	if switches == catalog.NoSwitch {
		return
	}
	d.Reference, d.ReferenceWhy = device.NegativeEnd, "The stage references at "+strings.ToUpper(e.Reference)
	switch {
	case e.Reference == "":
		d.ReferenceWhy = "No reference switch is named, so it is the usual one at the negative end"
	case strings.HasPrefix(e.Reference, "max"):
		d.Reference = device.PositiveEnd
	}
}

func (p *Proposal) deriveSpeeds() {
	e, d := p.Entry, &p.demand
	d.Speed = device.Wish{Amount: e.Speed, Why: p.says("speed") + " " + p.amount(e.Speed, 1)}
	switch {
	case e.Speed == 0:
		d.Speed = p.cautiousSpeed()
	case e.TopSpeed > 0 && e.Speed > e.TopSpeed:
		p.remark(device.MotionTopic, device.Refusal, "A working speed of %s is above the stage's top speed of %s; lower it.", p.amount(e.Speed, 1), p.amount(e.TopSpeed, 1))
	case e.Motor != device.DC && e.TopStepRate > 0 && e.Speed/e.PerMotorTurn()*float64(e.FullSteps) > e.TopStepRate:
		p.remark(device.MotionTopic, device.Warning, "%s takes more than the %s full steps a second that this motor typically reaches.", p.amount(e.Speed, 1), units.Number(e.TopStepRate))
	}
	d.Ramp = device.Wish{Amount: e.Acceleration, Why: p.says("acceleration") + " " + p.amount(e.Acceleration, 2)}
	if e.Acceleration == 0 {
		d.Ramp = device.Wish{Amount: d.Speed.Amount / rampTime, Why: "No ramp is known, so it takes a gentle 0.2 s to reach the speed"}
	}
	d.Approach = device.Wish{Amount: d.Speed.Amount, Why: "The working speed, towards the reference switch"}
	if most := math.Sqrt(2 * d.Ramp.Amount * p.pace().braking); d.Approach.Amount > most {
		d.Approach = device.Wish{Amount: roundDown(most), Why: "Towards the reference switch, slow enough to stop within " + p.amount(p.pace().braking, 0)}
	}
	d.Creep = device.Wish{Amount: creepShare * d.Approach.Amount, Why: "A tenth of the approach, off the switch, so that zero repeats well"}
}

func (p *Proposal) cautiousSpeed() device.Wish {
	e := p.Entry
	speed, why := servoTurnRate*e.PerMotorTurn(), "two motor turns a second"
	if e.Motor != device.DC {
		speed, why = startStopRate/float64(e.FullSteps)*e.PerMotorTurn(), "400 full steps a second, which nearly every stepper can start at"
	}
	if most := p.pace().speed; speed > most {
		speed, why = most, "a cautious "+p.amount(most, 1)
	}
	if half := e.TopSpeed / 2; half > 0 && speed > half {
		speed, why = half, "half the top speed"
	}
	return device.Wish{Amount: speed, Why: "No working speed is known, so it is " + why}
}

func (p *Proposal) deriveTravel() {
	e, d := p.Entry, &p.demand
	switch {
	case p.endless() && !d.Limits:
		d.Travel.Why = "The table turns without end"
	case d.Reference == device.NoEnd:
		d.Travel.Why = "Without a reference point a software limit has no fixed place"
	case e.Travel == 0 && d.Limits:
		d.Travel.Why = "The travel is not known yet, and the first motion can measure it"
	case e.Travel == 0:
		d.Travel.Why = "The travel is not known"
	default:
		d.Travel = device.Wish{Amount: e.Travel, Why: "The stage's travel is " + p.amount(e.Travel, 0)}
	}
}

// roundDown returns the largest of … 0.5, 1, 2, 5, 10 … that is not above value.
func roundDown(value float64) float64 {
	decade := math.Pow(10, math.Floor(math.Log10(units.Tidy(value))))
	for _, step := range []float64{5, 2} {
		if units.Tidy(value/decade) >= step {
			return units.Tidy(step * decade)
		}
	}
	return decade
}
