package ps

import (
	"math"
	"time"
)

const (
	inputPorts  = 8
	outputPorts = 5

	// The command tables let OPWM set eight ports and read four.
	pwmPorts         = 8
	readablePWMPorts = 4

	referenceVolts  = 5.0
	analogFullScale = 1023
	ttlHighVolts    = 2.0
)

// pins are the signals of an axis beside its motor and its switches.
type pins struct {
	Home   bool
	Output int64 // set by AXOUTPUT

	// The output stage's blanking and decay bits, and their copy from the last INIT.
	Stage, StageInForce int64
}

// portCommands serve the I/O connector.
var portCommands = map[string]handler{
	"?INPUTS":  unitQuery(readInputs),
	"?INPTTL":  unitQuery(readInputs),
	"?OUTPUTS": unitQuery(readOutputs),
	"?OUTTTL":  unitQuery(readOutputs),
	"OUTPUT":   portSetter(outputPorts, 1, setOutput),
	"OUTTTL":   portSetter(outputPorts, 1, setOutput),
	"?ANIN":    portQuery(inputPorts, (*Controller).analogInput),
	"OPWM":     portSetter(pwmPorts, 100, func(c *Controller, port int, level int64) { c.PWM[port] = level }),
	"?OPWM":    portQuery(readablePWMPorts, (*Controller).pwmLevel),
}

func (m *memory) analogInput(port int) int64 {
	return int64(math.Round(m.Volts[port] / referenceVolts * analogFullScale))
}

// pwmLevel lets a holding brake override OPWM on its port.
func (m *memory) pwmLevel(port int) int64 {
	for i := range m.Axes {
		if a := &m.Axes[i]; a.RAM["HBCH"] == int64(port+1) {
			return a.brakeLevel()
		}
	}
	return m.PWM[port]
}

// brakeLevel returns the percent on the holding brake's coil, which opens the brake.
func (a *axis) brakeLevel() int64 {
	switch {
	case a.RAM["HBCH"] == 0 || !a.powered():
		return 0
	case a.unit.Clock.Sub(a.PoweredAt) < time.Duration(a.RAM["HBTI"])*time.Millisecond:
		return a.RAM["HBFV"]
	}
	return a.RAM["HBSV"]
}

func readInputs(c *Controller) string {
	var levels int64
	for port := range inputPorts {
		levels |= bit(c.Volts[port] >= ttlHighVolts) << port
	}
	return c.formatMask(levels, inputPorts)
}

func readOutputs(c *Controller) string { return c.formatMask(c.Outputs, outputPorts) }

func setOutput(c *Controller, port int, level int64) {
	c.Outputs = c.Outputs&^(1<<port) | level<<port
}

func portQuery(ports int, read func(c *Controller, port int) int64) handler {
	return func(c *Controller, r request) (string, error) {
		port, err := r.ordinal(ports, errBeforeEqual)
		if err != nil {
			return "", err
		}
		return decimal(read(c, port)), nil
	}
}

func portSetter(ports int, maxLevel int64, set func(c *Controller, port int, level int64)) handler {
	return func(c *Controller, r request) (string, error) {
		port, err := r.ordinal(ports, errBeforeEqual)
		if err != nil {
			return "", err
		}
		level, err := r.number(0, maxLevel)
		if err != nil {
			return "", err
		}
		set(c, port, level)
		return "", nil
	}
}
