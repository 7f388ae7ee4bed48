package wizard

import (
	"fmt"

	"stagewright/device"
	"stagewright/internal/units"
)

const checkCable = "Switch the controller off, and check the plugs and the wires of the stage's cable."

func endName(end device.End) string {
	if end == device.PositiveEnd {
		return "MAX"
	}
	return "MIN"
}

func (p *Proposal) otherLevel() string {
	if p.demand.ActiveLow {
		return "high"
	}
	return "low"
}

func (p *Proposal) inverted(sign string) *Fault {
	return &Fault{
		Kind: InvertedSwitches, Name: "The switch polarity is inverted", Sign: sign,
		Cure:  fmt.Sprintf("Set the stage up with switches that are %s when pressed.", p.otherLevel()),
		Topic: device.SwitchesTopic, Figure: "switch_level", Suggested: p.otherLevel(),
	}
}

func unplugged(sign string) *Fault {
	return &Fault{
		Kind: UnpluggedSwitches, Name: "The switch cable is unplugged", Sign: sign,
		Cure: checkCable + " If the stage has no such switches, say so in its set-up.",
	}
}

func (p *Proposal) unclear() *Fault {
	fault := p.inverted("Both limit switches read as pressed. An unplugged cable and an inverted polarity look the same until a switch is pressed by hand.")
	fault.Kind, fault.Name = UnclearSwitches, "The switch cable is unplugged, or the switch polarity is inverted"
	fault.Cure = checkCable + " If they are sound, set the stage up with switches that are low when pressed."
	return fault
}

func swapped(sign string) *Fault {
	return &Fault{
		Kind: SwappedSwitches, Name: "The limit switches are swapped", Sign: sign + " So neither would stop the stage.",
		Cure: "Exchange the wires of MINSTOP and MAXSTOP. If the stage also moves the wrong way, reverse the motor instead.",
	}
}

func stuck(end device.End, sign string) *Fault {
	return &Fault{
		Kind: StuckSwitch, Name: fmt.Sprintf("The %s switch does not let go", endName(end)), Sign: sign,
		Cure: "If the slide is at the other end, the limit switches are swapped or their polarity is inverted. Otherwise that switch's wire is unplugged or broken.",
	}
}

func (p *Proposal) notFound(distance float64) *Fault {
	return &Fault{
		Kind: SwitchNotFound, Name: "The switch was not found",
		Sign: fmt.Sprintf("The motor has turned for %s, more than the whole travel, and no switch has answered.", p.amount(distance, 0)),
		Cure: "If the stage has reached or passed its switch, the switch cable is unplugged or broken. If not, the pitch, the gear ratio or the travel is wrong, or the motor stalls.",
	}
}

func noRelease(err error) *Fault {
	return &Fault{Kind: NoRelease, Name: "The output-stage release is missing", Sign: "The motor could not be powered.", Cure: fmt.Sprintf("Cause and cure: %v.", err)}
}

func noMotion() *Fault {
	return &Fault{
		Kind: NoMotion, Name: "The stage does not move", Sign: "The controller has counted the move, but the stage stood still.",
		Cure: "Check the output-stage release, the motor cable and any brake or transport lock. If the motor hums, it has too little current.",
	}
}

func (p *Proposal) reversedMotor() *Fault {
	cure := "Exchange the two wires of one motor winding."
	if p.demand.Motor != device.Stepper {
		cure = "Reverse the motor's wires, and exchange the encoder's channels A and B with them."
	}
	return &Fault{Kind: ReversedMotor, Name: "The motor turns the wrong way", Sign: "The stage moved against the command.", Cure: cure}
}

func reversedEncoder() *Fault {
	return &Fault{
		Kind: ReversedEncoder, Name: "The encoder is reversed", Sign: "The count ran away from the command.",
		Cure: "Exchange the encoder's channels A and B, or the motor's two wires.",
	}
}

func deadEncoder() *Fault {
	return &Fault{
		Kind: DeadEncoder, Name: "The encoder is dead", Sign: "The count stood still while the motor was driven.",
		Cure: "Check the encoder's plug and its 5 V supply. If the motor did not turn either, check the output-stage release, the motor cable, the gains and any brake.",
	}
}

func lagging() *Fault {
	return &Fault{
		Kind: LaggingMotor, Name: "The motor cannot follow", Sign: "It turned the right way, but fell behind at low output.",
		Cure: "Check that the stage runs free. If it does, raise the loop's proportional gain.",
	}
}

// wrongPitch takes how much farther the stage goes than the controller counts.
func (p *Proposal) wrongPitch(factor float64, sign string) *Fault {
	e := p.Entry
	fault := &Fault{Kind: WrongPitch, Name: "The pitch is wrong", Sign: sign, Topic: device.StageTopic, Figure: "pitch"}
	label, was, likely, unit := "pitch", e.Pitch.Float(), e.Pitch.Float()*factor, e.Unit()
	if p.demand.Rotary {
		fault.Name, fault.Figure = "The gear ratio is wrong", "gear"
		label, was, likely, unit = "gear ratio", e.Gear.Float(), e.Gear.Float()/factor, ""
	}
	fault.Suggested = units.Number(units.Significant(likely, 2)) // all that such a measurement is good for
	fault.Cure = fmt.Sprintf("That fits a %s of about %s, not %s. Check it against the stage's data sheet, with the motor's steps or lines, and set the stage up again.",
		label, units.Join(fault.Suggested, unit), units.Join(units.Number(was), unit))
	return fault
}
