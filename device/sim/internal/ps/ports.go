package ps

const (
	inputPorts  = 8
	outputPorts = 5

	// The command tables let OPWM set eight ports and read four.
	pwmPorts         = 8
	readablePWMPorts = 4
)

// portCommands serve the I/O connector, where all inputs are at 0 V.
var portCommands = map[string]handler{
	"?INPUTS":  unitQuery(readInputs),
	"?INPTTL":  unitQuery(readInputs),
	"?OUTPUTS": unitQuery(readOutputs),
	"?OUTTTL":  unitQuery(readOutputs),
	"OUTPUT":   portSetter(outputPorts, 1, setOutput),
	"OUTTTL":   portSetter(outputPorts, 1, setOutput),
	"?ANIN":    portQuery(inputPorts, func(*Controller, int) int64 { return 0 }),
	"OPWM":     portSetter(pwmPorts, 100, func(c *Controller, port int, level int64) { c.PWM[port] = level }),
	"?OPWM":    portQuery(readablePWMPorts, func(c *Controller, port int) int64 { return c.PWM[port] }),
}

func readInputs(c *Controller) string  { return c.formatMask(0, inputPorts) }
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
