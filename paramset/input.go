package paramset

import (
	"fmt"
	"math"
	"slices"

	"stagewright/device"
	"stagewright/internal/fault"
	"stagewright/internal/units"
)

// Edit is a value as the user typed it: raw if bare, physical with a unit.
type Edit struct {
	Name string
	Text string
}

// ParseDistance reads a position or a distance. A bare number is counts.
func (v View) ParseDistance(text string) (device.Counts, error) {
	counts, err := v.parseAlongAxis(text, device.Distance)
	if err == nil && math.Abs(counts) > 1<<53 {
		err = fmt.Errorf("%q is too large", text)
	}
	return device.Counts(math.Round(counts)), fault.Input(err)
}

// ParseSpeed reads a speed. A bare number is counts per second.
func (v View) ParseSpeed(text string) (device.Speed, error) {
	speed, err := v.parseAlongAxis(text, device.Velocity)
	return device.Speed(speed), fault.Input(err)
}

func (v View) parseAlongAxis(text string, quantity device.Quantity) (float64, error) {
	amount, err := units.Parse(text)
	switch {
	case err != nil:
		return 0, err
	case amount.Dimension != units.Bare:
		return v.inBaseUnit(amount, quantity)
	case quantity == device.Velocity:
		return amount.Value, nil
	}
	counts, err := units.ParseWhole(text)
	if err != nil {
		return 0, fmt.Errorf("%w; a bare number is counts, so add the unit, as in 2.5mm", err)
	}
	return float64(counts), nil
}

var dimensions = map[device.Quantity]units.Dimension{
	device.PhaseCurrent: units.Current, device.Duration: units.Time, device.Percentage: units.Percent,
}

// inBaseUnit converts an amount to the base unit of a quantity.
func (v View) inBaseUnit(amount units.Amount, quantity device.Quantity) (float64, error) {
	order, alongAxis := perSecond[quantity]
	wanted, counts := dimensions[quantity], 1.0
	if alongAxis {
		symbol, perUnit := v.Unit()
		wanted, counts = units.Dimension(symbol), perUnit
	}
	given := units.Symbol(amount.Dimension, amount.PerSecond)
	switch {
	case wanted == units.Bare:
		return 0, fmt.Errorf("it has no unit; give the raw value without %s", given)
	case amount.PerSecond == order && amount.Dimension == wanted:
		return amount.Value * counts, nil
	case amount.PerSecond == order && amount.Dimension == units.Counts && alongAxis:
		return amount.Value, nil
	case wanted == units.Counts && (amount.Dimension == units.Length || amount.Dimension == units.Angle):
		return 0, fmt.Errorf("%s needs the axis's stage, which is not known; import a file with its mechanics, or give counts", given)
	}
	return 0, fmt.Errorf("the unit must be %s or the like, not %s", units.Symbol(wanted, order), given)
}

// EditError is a fault in one Edit.
type EditError struct {
	Name string
	Err  error
}

func (e *EditError) Error() string { return e.Err.Error() }
func (e *EditError) Unwrap() error { return e.Err }

// Resolve turns edits into raw values. Physical ones are converted as the axis will
// be after the others, so their order doesn't matter. An error wraps an *EditError.
func (v View) Resolve(edits []Edit) (device.Values, error) {
	pinned, typed := device.Values{}, map[string]string{}
	var physical []*device.Parameter
	for _, edit := range edits {
		p := v.Model.Table().Find(edit.Name)
		if p == nil {
			return nil, editError(edit.Name, fmt.Errorf("the %s has no parameter %s", v.Model.Name(), edit.Name))
		}
		if earlier, again := typed[p.Name]; again && earlier != edit.Text {
			return nil, editError(p.Name, fmt.Errorf("%s is given twice, as %s and as %s; give one", p.Name, earlier, edit.Text))
		}
		typed[p.Name] = edit.Text
		raw, isRaw, err := parseIfRaw(p, edit.Text)
		switch {
		case err != nil:
			return nil, editError(p.Name, err)
		case isRaw:
			pinned[p.Name] = raw
		case p.Basis:
			physical = slices.Insert(physical, 0, p)
		default:
			physical = append(physical, p)
		}
	}
	resolved := pinned.With(nil)
	for _, p := range physical {
		changes, err := v.With(resolved).encode(p, typed[p.Name], pinned)
		if err != nil {
			return nil, editError(p.Name, err)
		}
		resolved = resolved.With(changes)
	}
	return resolved, nil
}

func editError(name string, err error) error { return fault.Input(&EditError{name, err}) }

// parseIfRaw reads text unless it has a unit. Percent is a current's raw unit.
func parseIfRaw(p *device.Parameter, text string) (raw device.Raw, isRaw bool, err error) {
	if p.Role == device.ReadOnly {
		return 0, false, fmt.Errorf("%s is a measurement, and cannot be written", p.Name)
	}
	amount, notNumber := units.Parse(text)
	switch {
	case notNumber != nil || amount.Dimension == units.Bare:
	case amount.Dimension == units.Percent && p.Quantity == device.PhaseCurrent:
		text = units.Decimals(amount.Value, 6)
	default:
		return 0, false, nil
	}
	raw, err = p.ParseRaw(text)
	switch {
	case err == nil:
		return raw, true, nil
	case p.Quantity == "":
		return 0, false, fmt.Errorf("%s: %w; it takes %s", p.Name, err, p.Allowed())
	case notNumber != nil:
		return 0, false, fmt.Errorf("%s: %w", p.Name, notNumber)
	}
	return 0, false, fmt.Errorf("%s: %w; a bare number is the raw value, so add the unit if you mean a physical one", p.Name, err)
}

func (v View) encode(p *device.Parameter, text string, pinned device.Values) (device.Values, error) {
	amount, err := units.Parse(text)
	if err != nil {
		return nil, err
	}
	value, err := v.inBaseUnit(amount, p.Quantity)
	if err != nil {
		return nil, fmt.Errorf("%s: %w", p.Name, err)
	}
	return v.Model.Encode(p, value, v.Values, pinned)
}
