package drive

import (
	"maps"
	"math"
	"slices"

	"stagewright/device"
	"stagewright/internal/fault"
)

// CheckCall finds a function, and checks its scope and the form of its arguments.
// It returns them with the defaults of the choices. Their ranges are the driver's to check.
func CheckCall(functions []device.Function, axis device.Axis, id string, arguments map[string]float64) (device.Function, map[string]float64, error) {
	i := slices.IndexFunc(functions, func(f device.Function) bool { return f.ID == id })
	if i < 0 {
		return device.Function{}, nil, fault.Inputf("this controller has no function %q", id)
	}
	f, unknown, checked := functions[i], maps.Clone(arguments), map[string]float64{}
	if f.Global != (axis == device.Global) {
		return f, nil, fault.Inputf("%s is no function of the %v", id, axis)
	}
	for _, a := range f.Arguments {
		amount, given := arguments[a.Name]
		delete(unknown, a.Name)
		switch {
		case !given && len(a.Choices) > 0:
			amount = float64(a.Choices[0].Value)
		case !given && a.Optional:
			continue
		case !given:
			return f, nil, fault.Inputf("%s needs a value for %s", id, a.Name)
		case !(math.Abs(amount) < 1<<53), a.Quantity == "" && amount != math.Trunc(amount),
			len(a.Choices) > 0 && !slices.ContainsFunc(a.Choices, func(c device.Choice) bool { return float64(c.Value) == amount }):
			return f, nil, fault.Inputf("%s does not take %g for %s", id, amount, a.Name)
		}
		checked[a.Name] = amount
	}
	if len(unknown) > 0 {
		return f, nil, fault.Inputf("%s has no argument %q", id, slices.Sorted(maps.Keys(unknown))[0])
	}
	return f, checked, nil
}
