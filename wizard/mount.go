package wizard

import (
	"cmp"

	"stagewright/catalog"
	"stagewright/device"
	"stagewright/device/sim"
)

// Mount puts a stage on an axis of a simulator, as if it had been plugged in. It
// stands near its reference switch, so that the first run is short.
func Mount(simulator *sim.Controller, axis device.Axis, entry catalog.Entry) error {
	stage, err := entry.Stage()
	if err != nil {
		return err
	}
	p := &Proposal{Entry: entry}
	p.Findings = map[device.Topic][]device.Finding{}
	p.deriveDemand(stage)
	return simulator.Attach(int(axis), p.simulated())
}

func (p *Proposal) simulated() sim.Stage {
	const (
		beyond   = 1.005 // the switches lie a little outside the travel
		crossing = 30    // s; an unknown travel is as long as the stage gets in that time
	)
	d := p.demand
	stage := sim.Stage{Rotary: d.Rotary && !d.Limits, PerTurn: p.Entry.PerMotorTurn(), FullSteps: int(d.FullSteps), ActiveLow: d.ActiveLow}
	if d.Motor != device.Stepper {
		stage.EncoderLines = max(1, int(d.StepsPerTurn/4))
	}
	stage.Travel = beyond * cmp.Or(p.Entry.Travel, roundDown(crossing*d.Speed.Amount))
	stage.Start = min(2*p.nudge(), stage.Travel/2)
	if d.Reference == device.PositiveEnd {
		stage.Start = stage.Travel - stage.Start
	}
	switch {
	case d.Limits:
		stage.Switches = 2
	case d.Reference != device.NoEnd:
		stage.Switches = 1
	}
	return stage
}
