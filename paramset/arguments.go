package paramset

import (
	"errors"
	"fmt"
	"math"
	"slices"
	"strings"

	"stagewright/device"
	"stagewright/internal/fault"
	"stagewright/internal/units"
)

// ParseArguments reads a function's arguments as they were typed, by name. An empty text is none.
func (v View) ParseArguments(f device.Function, typed map[string]string) (map[string]float64, error) {
	arguments, names := map[string]float64{}, []string{}
	for _, a := range f.Arguments {
		text := strings.TrimSpace(typed[a.Name])
		if names = append(names, a.Name); text == "" && (a.Optional || len(a.Choices) > 0) {
			continue
		}
		amount, err := v.parseArgument(a, text)
		if err != nil {
			return nil, fault.Inputf("%s: %w", a.Name, err)
		}
		arguments[a.Name] = amount
	}
	for name := range typed {
		if !slices.Contains(names, name) {
			return nil, fault.Inputf("%s has no argument %q; it takes [%s]", f.ID, name, strings.Join(names, ", "))
		}
	}
	return arguments, nil
}

func (v View) parseArgument(a device.Argument, text string) (float64, error) {
	var words []string
	for _, choice := range a.Choices {
		if words = append(words, choice.Word); strings.EqualFold(choice.Word, text) {
			return float64(choice.Value), nil
		}
	}
	_, alongAxis := perSecond[a.Quantity]
	switch {
	case len(words) > 0:
		return 0, fmt.Errorf("%q is not one of %s", text, strings.Join(words, ", "))
	case text == "":
		return 0, errors.New("it needs a value")
	case a.Quantity == "":
		whole, err := units.ParseWhole(text)
		return float64(whole), err
	case a.Quantity == device.Distance:
		counts, err := v.ParseDistance(text)
		return float64(counts), err
	case alongAxis:
		return v.parseAlongAxis(text, a.Quantity)
	}
	amount, err := units.Parse(text)
	if err != nil {
		return 0, err
	}
	if amount.Dimension == units.Bare {
		return 0, fmt.Errorf("%q needs its unit, such as %s", text, dimensions[a.Quantity])
	}
	return v.inBaseUnit(amount, a.Quantity)
}

// UnitOf returns the unit in which a quantity is shown, and how many of its base unit that has.
func (v View) UnitOf(quantity device.Quantity) (symbol string, size float64) {
	if order, alongAxis := perSecond[quantity]; alongAxis {
		symbol, size = v.Unit()
		return units.Symbol(units.Dimension(symbol), order), size
	}
	return string(dimensions[quantity]), 1
}

// MeasuredText prints a function's result with its unit.
func (v View) MeasuredText(m device.Measured) string {
	if m.Quantity == device.Distance {
		return v.PositionText(device.Counts(math.Round(m.Amount)))
	}
	symbol, size := v.UnitOf(m.Quantity)
	return units.Join(units.Number(m.Amount/size), symbol)
}
