package paramset

import (
	"context"
	"errors"
	"fmt"
	"io/fs"
	"math"
	"os"
	"slices"
	"strings"

	"stagewright/device"
	"stagewright/internal/fault"
	"stagewright/internal/units"
)

// Perform runs a function of a device.Performer. One that loses something is backed up first.
func (b Bench) Perform(ctx context.Context, axis device.Axis, f device.Function, arguments map[string]float64, progress Progress, watch func(device.Progress)) (result device.Performance, backup string, err error) {
	performer, has := b.Controller.(device.Performer)
	if !has {
		return result, "", fault.Inputf("the %s has no function %q", b.Controller.Model().Name(), f.ID)
	}
	if f.Loses == "" {
		result, err = performer.Perform(ctx, axis, f.ID, arguments, watch)
		return result, "", err
	}
	axes := []device.Axis{axis}
	if f.Global {
		axes = b.Everything()
	}
	before, err := b.Snapshot(ctx, axes, progress)
	if err != nil {
		return result, "", err
	}
	stored, err := b.backUp(before, Backup{Cause: causeReset})
	if err != nil {
		return result, "", err
	}
	// What the controller holds afterwards is not known, and is no change from outside.
	if err := os.Remove(b.leftPath()); err != nil && !errors.Is(err, fs.ErrNotExist) {
		return result, stored.Path, err
	}
	if result, err = performer.Perform(ctx, axis, f.ID, arguments, watch); err != nil {
		return result, stored.Path, fmt.Errorf("%w\nThe values from before are in %s", err, stored.Path)
	}
	b.finish(stored, nil)
	return result, stored.Path, nil
}

// PlanValues is PlanEdits for raw values.
func (b Bench) PlanValues(ctx context.Context, values map[device.Axis]device.Values, progress Progress) (*Plan, error) {
	edits := map[device.Axis][]Edit{}
	for axis, wanted := range values {
		for _, p := range b.Controller.Model().Table() {
			if value, has := wanted[p.Name]; has {
				edits[axis] = append(edits[axis], Edit{Name: p.Name, Text: p.FormatRaw(value)})
			}
		}
	}
	return b.PlanEdits(ctx, edits, progress)
}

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
