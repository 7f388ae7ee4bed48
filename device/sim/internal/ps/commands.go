package ps

// unitCommands concern the controller as a whole.
var unitCommands = map[string]handler{
	"?ASTAT":    unitQuery((*Controller).axisStates),
	"?MSG":      unitQuery((*Controller).takeMessage),
	"?SERNUM":   unitQuery(func(c *Controller) string { return c.model.serialNumber }),
	"?VERSION":  unitQuery(func(c *Controller) string { return c.model.firmware }),
	"?MCTRVER":  constant("0"),
	"?PCHECK":   constant("12227"),
	"?EMERGINP": unitQuery(func(c *Controller) string { return decimal(bit(c.Emergency)) }),

	"?ERR":     unitQuery((*Controller).takeError),
	"ERRCLEAR": unitAction(func(c *Controller) { c.Errors = nil }),

	"JOYON":  startJoystick,
	"JOYOFF": unitAction(func(c *Controller) { c.stopAxesIn(joystickMode) }),

	"SAVEGLOB": unitAction(func(c *Controller) { globalParameters.transfer(c.FRAM, c.RAM) }),
	"LOADGLOB": unitAction(func(c *Controller) { globalParameters.transfer(c.RAM, c.FRAM) }),
	"RESETAC":  unitAction((*Controller).resetPowerStages),
	"RESETMB":  unitAction((*Controller).resetMainBoard),
}

// axisCommands are those with an axis number that are not plain parameters.
var axisCommands = map[string]handler{
	"INIT":     axisAction((*axis).initialise),
	"MON":      axisAction((*axis).switchOn),
	"MOFF":     axisAction((*axis).switchOff),
	"SAVEAXPA": onAxis(saveAxisParameters),
	"LOADAXPA": onAxis(loadAxisParameters),

	"ABSOL": anyState(func(a *axis) { a.RAM[relativeMode] = 0 }),
	"RELAT": anyState(func(a *axis) { a.RAM[relativeMode] = 1 }),
	"?MODE": axisText(func(a *axis) string { return [...]string{"ABSOL", "RELAT"}[a.RAM[relativeMode]] }),

	"PGO":     axisAction((*axis).startPositioning),
	"PCHANGE": axisSetter(signed(), (*axis).changeTarget),
	"VGO":     axisAction((*axis).startVelocityMode),
	"EFREE":   axisAction((*axis).startFreeing),
	"REF":     axisSetter(between(0, int64(len(referenceModes)-1), 0), (*axis).startReferenceRun),
	"STOP":    anyState((*axis).stop),
	"VSTP": anyState(func(a *axis) {
		if a.State == velocityMode {
			a.stop()
		}
	}),

	"CNT":     axisSetter(signed(), (*axis).setCounter),
	"CRES":    axisAction(func(a *axis) error { return a.setCounter(0) }),
	"?CNT":    axisNumber((*axis).counter),
	"?CMDPOS": axisNumber((*axis).commanded),
	"?ENCPOS": axisNumber(func(a *axis) int64 { return a.counter() * bit(a.Motor != motorOpenLoop) }),
	"?POSERR": axisNumber(func(a *axis) int64 { return register(-a.followingError()) }),
	"?VACT":   axisNumber((*axis).actualVelocity),

	"?REFST":     axisNumber(func(a *axis) int64 { return bit(a.Referenced) }),
	"?HYST":      axisNumber(func(a *axis) int64 { return a.Hysteresis }),
	"?MXSTROKE":  axisNumber(func(a *axis) int64 { return a.Stroke }),
	"?ESTAT":     axisMask(5, (*axis).switchStatus),
	"?LSTAT":     axisMask(2, (*axis).softLimitStatus),
	"?AXSIGNALS": axisMask(16, (*axis).signals),

	"?READOWID": onAxis(readChip),
	"?READOWUB": axisText((*axis).userBytes),
	"ETTLOUTS":  pinSetter(mask(4, 0, nil), func(p *pins, bits int64) { p.Stage |= bits }),
	"ETTLOUTC":  pinSetter(mask(4, 0, nil), func(p *pins, bits int64) { p.Stage &^= bits }),
	"AXOUTPUT":  pinSetter(between(0, 1, 0), func(p *pins, level int64) { p.Output = level }),
}

// displayCommands belong to the LCD of the PS 35.
var displayCommands = map[string]handler{
	"?DISPCNT": axisNumber(func(a *axis) int64 { return int64(int32(a.counter() + a.DisplayOffset)) }),
	"DISPCNT": axisSetter(signed(), func(a *axis, shown int64) error {
		a.DisplayOffset = shown - a.counter()
		return nil
	}),
}

func (c *Controller) axisStates() string {
	var letters state
	for i := range c.Axes {
		letters += c.Axes[i].State
	}
	return string(letters)
}

func (c *Controller) takeMessage() string {
	m := c.Message
	c.Message = noMessage
	if c.terse() {
		return m.code()
	}
	return m.Error()
}

func (c *Controller) resetPowerStages() {
	for i := range c.Axes {
		c.Axes[i].resetPowerStage()
	}
}

// resetMainBoard acts like a power cycle: only the parameters, the program and the error memory last.
func (c *Controller) resetMainBoard() {
	c.resetPowerStages()
	for i := range c.Axes {
		a := &c.Axes[i]
		a.holdHere()
		a.Profile.Position, a.DisplayOffset = 0, 0
		a.forgetReference()
		a.zeroScale(0)
		a.Pins = pins{Home: a.Pins.Home}
	}
	c.Message, c.Outputs, c.PWM = noMessage, 0, [pwmPorts]int64{}
	c.Path, c.Program.Flags, c.Program.Running = nil, nil, false
	c.Baud = c.RAM["BAUDRATE"]
}
