package ps

// handler carries out a command. Only a query and SASTEP have a reply.
// Labs' programs add numbers and values that a command does not take, such as
// ?ASTAT1 and PGO1=123, so a handler ignores the parts it has no use for.
type handler func(c *Controller, r request) (reply string, err error)

func constant(reply string) handler {
	return func(*Controller, request) (string, error) { return reply, nil }
}

func unitQuery(read func(*Controller) string) handler {
	return func(c *Controller, _ request) (string, error) { return read(c), nil }
}

func unitAction(do func(*Controller)) handler {
	return func(c *Controller, _ request) (string, error) {
		do(c)
		return "", nil
	}
}

func onAxis(handle func(*Controller, *axis, request) (string, error)) handler {
	return func(c *Controller, r request) (string, error) {
		a, err := c.addressedAxis(r)
		if err != nil {
			return "", err
		}
		return handle(c, a, r)
	}
}

// axisAction is for a command that the axis may refuse.
func axisAction(do func(*axis) error) handler {
	return onAxis(func(_ *Controller, a *axis, _ request) (string, error) { return "", do(a) })
}

// anyState is for a command that the axis always takes.
func anyState(do func(*axis)) handler {
	return axisAction(func(a *axis) error {
		do(a)
		return nil
	})
}

// axisSetter is for a command with a value of the given form.
func axisSetter(form parameter, do func(*axis, int64) error) handler {
	return onAxis(func(c *Controller, a *axis, r request) (string, error) {
		value, err := c.parseValue(form, r)
		if err != nil {
			return "", err
		}
		return "", do(a, value)
	})
}

// pinSetter is for a command that changes the pins of an axis, which it always takes.
func pinSetter(form parameter, set func(*pins, int64)) handler {
	return axisSetter(form, func(a *axis, value int64) error {
		set(&a.Pins, value)
		return nil
	})
}

// numbered is for a command that names one of count lines or flags, from 0.
func numbered(count int, handle func(c *Controller, n int, r request) (string, error)) handler {
	return func(c *Controller, r request) (string, error) {
		n, err := r.position(count)
		if err != nil {
			return "", err
		}
		return handle(c, n, r)
	}
}

func axisText(read func(*axis) string) handler {
	return onAxis(func(_ *Controller, a *axis, _ request) (string, error) { return read(a), nil })
}

func axisNumber(read func(*axis) int64) handler {
	return axisText(func(a *axis) string { return decimal(read(a)) })
}

func axisMask(width int, read func(*axis) int64) handler {
	return onAxis(func(c *Controller, a *axis, _ request) (string, error) {
		return c.formatMask(read(a), width), nil
	})
}
