package pwx

// Power resets every drive. The power-up sequence runs once the supply is back.
func (c *Chain) Power(on bool) {
	c.Partial = ""
	for _, d := range c.Drives {
		if d.forget(); on {
			d.reset()
		}
	}
}
