package ps

import "math"

func (c *Controller) formatValue(p parameter, value int64) string {
	if p.maskWidth > 0 {
		return c.formatMask(value, p.maskWidth)
	}
	return decimal(value)
}

func (c *Controller) parseValue(p parameter, r request) (value int64, err error) {
	if p.maskWidth > 0 {
		value, err = c.parseMask(r, p.maskWidth)
	} else {
		value, err = r.number(p.low, p.high)
	}
	if err == nil && !p.accepts(value) {
		return 0, errRange
	}
	return value, err
}

func (c *Controller) setGlobal(p parameter, r request) error {
	value, err := c.parseValue(p, r)
	if err != nil {
		return err
	}
	c.RAM[r.name] = value
	return nil
}

func (c *Controller) setOnAxis(a *axis, p parameter, r request) error {
	value, err := c.parseValue(p, r)
	if err != nil {
		return err
	}
	if r.name == "FST" {
		value = int64(math.Round(roundedCycleMicros(value)))
	}
	if !a.acceptsChange(r.name, value) {
		return errWrongState
	}
	a.RAM[r.name] = value
	a.applyParameters()
	return nil
}

func saveAxisParameters(c *Controller, a *axis, _ request) (string, error) {
	c.model.axisParameters.transfer(a.FRAM, a.RAM)
	return "", nil
}

func loadAxisParameters(c *Controller, a *axis, _ request) (string, error) {
	if a.moving() {
		return "", errWrongState
	}
	c.model.axisParameters.transfer(a.RAM, a.FRAM)
	a.applyParameters()
	return "", nil
}
