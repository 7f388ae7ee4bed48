package ps

import (
	"errors"

	"stagewright/device/sim/internal/mech"
)

const (
	chipPageBytes   = 16
	lastChipAddress = mech.ChipBytes - chipPageBytes
	noChip          = "NoOWISId"
)

// factoryChips describe the factory stages. The one on axis 2 has no chip.
var factoryChips = [axisCount]string{
	"00.100.00SM|SIM100-HSM|00000001|SIM001|1.000|1.0000|L2|SIM.STEPPER|1.2|200|0|0|0|2CN0",
	"",
	"00.100.00DC|SIM100-HiDS|00000003|SIM001|1.000|1.0000|L0|SIM.DC|1.0|0|500|0|0|2CN0",
}

var errNoSuchAxis = errors.New("the controller has the axes 1 to 3")

// factoryStage returns the stage that a new unit has on the axis with that index.
func factoryStage(index int) mech.Stage {
	return mech.Stage{
		PerTurn: 1, Travel: 100, FullSteps: 200, EncoderLines: 500, Switches: 2, Start: 4, Chip: factoryChips[index],
	}
}

// Attach puts a stage without faults on an axis, counted from 1.
func (c *Controller) Attach(axis int, stage mech.Stage) error {
	if axis < 1 || axis > axisCount {
		return errNoSuchAxis
	}
	if err := stage.Check(); err != nil {
		return err
	}
	a := &c.Axes[axis-1]
	if a.moving() {
		return errors.New("the axis is moving; stop it first")
	}
	a.resetPowerStage()
	a.forgetReference()
	a.holdHere()
	a.Lag, a.Servo, a.Scale = 0, servo{}, scale{}
	a.Slide = mech.NewSlide(stage, countsPerTurn(stage, a.Motor, a.RAM["MCSTP"]))
	return nil
}

// Plant replaces the faults of an axis, counted from 1. They act at once.
func (c *Controller) Plant(axis int, faults mech.Faults) error {
	if axis < 1 || axis > axisCount {
		return errNoSuchAxis
	}
	a := &c.Axes[axis-1]
	a.Slide.SetFaults(faults)
	if faults.NoRelease && a.powered() {
		a.powerOff(stageFault)
	}
	return nil
}

// readChip is the reply to ?READOWID.
func readChip(_ *Controller, a *axis, r request) (string, error) {
	address, err := r.number(0, lastChipAddress)
	if err != nil {
		return "", err
	}
	text := a.Slide.Stage.Chip
	if text == "" {
		return noChip, nil
	}
	text = text[min(int(address), len(text)):]
	return text[:min(chipPageBytes, len(text))], nil
}

// userBytes is the reply to ?READOWUB.
func (a *axis) userBytes() string {
	if a.Slide.Stage.Chip == "" {
		return noChip
	}
	return "0"
}
