package paramset

import (
	"math"
	"strconv"
	"strings"

	"stagewright/catalog"
	"stagewright/device"
	"stagewright/internal/units"
)

// View shows an axis's raw values in physical units. Without a stage, lengths are in counts.
type View struct {
	Model  device.Model
	Values device.Values
	Stage  *catalog.Stage
	// Sequences is those of a whole section; Bench.View reads none.
	Sequences device.Sequences
}

// Section returns all that the view holds.
func (v View) Section() Section {
	return Section{Stage: v.Stage, Values: v.Values, Sequences: v.Sequences}
}

// Reading is one value as the user sees it.
type Reading struct {
	Parameter *device.Parameter
	Raw       device.Raw
	RawText   string
	Value     float64 // in Unit
	Unit      string  // empty if the value has no physical meaning here
	Number    string  // Value in print, or RawText
	Text      string  // "3 mm/s", a choice's label, a mask's bits, or RawText
}

// With returns the view as it would be after the changes.
func (v View) With(changes device.Values) View {
	v.Values = v.Values.With(changes)
	return v
}

// on returns the view for the stage that is attached now, if that is known, so that old
// and new values are shown in the same units. It reports whether that is another stage.
func (v View) on(stage *catalog.Stage) (View, bool) {
	if stage == nil || v.Stage != nil && *v.Stage == *stage {
		return v, false
	}
	v.Stage = stage
	return v, true
}

// Motor returns the kind of motor that the values are for.
func (v View) Motor() device.Motor { return v.Model.Motor(v.Values) }

// Unit returns the unit of positions, and how many counts it has.
func (v View) Unit() (symbol string, counts float64) {
	if perStep := v.Model.CountsPerStep(v.Values); v.Stage != nil && perStep > 0 {
		return v.Stage.Unit(), v.Stage.StepsPerUnit() * float64(perStep)
	}
	return string(units.Counts), 1
}

// decimals returns how many it takes to tell one count from the next.
func (v View) decimals() int {
	const most = 6
	_, counts := v.Unit()
	return min(most, max(0, int(math.Ceil(math.Log10(counts)-1e-9))))
}

// PositionNumber prints a position without its unit, always with the same decimals.
func (v View) PositionNumber(position device.Counts) string {
	_, counts := v.Unit()
	return strconv.FormatFloat(float64(position)/counts, 'f', v.decimals(), 64)
}

// PositionText prints a position with its unit.
func (v View) PositionText(position device.Counts) string {
	symbol, _ := v.Unit()
	return units.Join(v.PositionNumber(position), symbol)
}

// SpeedText prints a speed with its unit.
func (v View) SpeedText(speed device.Speed) string {
	symbol, counts := v.Unit()
	return units.Join(units.Number(float64(speed)/counts), units.Symbol(units.Dimension(symbol), 1))
}

// Readings returns the values that the view holds, in the table's order.
func (v View) Readings() []Reading {
	var readings []Reading
	for _, p := range v.Model.Table() {
		if _, held := v.Values[p.Name]; held {
			readings = append(readings, v.Reading(p))
		}
	}
	return readings
}

// perSecond gives the power of time in each quantity that is measured along the axis.
var perSecond = map[device.Quantity]int{device.Distance: 0, device.Velocity: 1, device.Acceleration: 2, device.Jerk: 3}

// Reading returns the value of p.
func (v View) Reading(p *device.Parameter) Reading {
	raw := v.Values[p.Name]
	r := Reading{Parameter: p, Raw: raw, RawText: p.FormatRaw(raw)}
	r.Number, r.Text = r.RawText, r.RawText
	if choice, listed := p.Choice(raw); listed {
		r.Text = choice.Label
	}
	if len(p.Bits) > 0 {
		r.Text = maskText(p.Bits, raw)
	}
	scale := v.Model.Scale(p, v.Values)
	if scale == 0 {
		return r
	}
	r.Value = float64(raw) * scale
	switch order, alongAxis := perSecond[p.Quantity]; {
	case alongAxis:
		symbol, counts := v.Unit()
		r.Value, r.Unit = r.Value/counts, units.Symbol(units.Dimension(symbol), order)
	case p.Quantity == device.PhaseCurrent:
		r.Unit = string(units.Current)
	case p.Quantity == device.Percentage:
		r.Unit = string(units.Percent)
	case scale <= 1e-6:
		r.Value, r.Unit = r.Value*1e6, "µs"
	default:
		r.Value, r.Unit = r.Value*1e3, "ms"
	}
	if r.Number = units.Number(r.Value); p.Quantity == device.Distance {
		r.Number = units.Decimals(r.Value, v.decimals())
	}
	r.Text = units.Join(r.Number, r.Unit)
	return r
}

func maskText(bits []string, mask device.Raw) string {
	var set []string
	for i := len(bits) - 1; i >= 0; i-- {
		if mask>>(len(bits)-1-i)&1 == 1 {
			set = append(set, bits[i])
		}
	}
	switch len(set) {
	case 0:
		return "none"
	case len(bits):
		return "all"
	}
	return strings.Join(set, ", ")
}

// Summary names the motor and the few values that sum the axis up.
func (v View) Summary() string {
	parts := []string{v.Motor().String()}
	for _, r := range v.Readings() {
		if r.Parameter.Headline && r.Unit != "" {
			parts = append(parts, r.Text)
		}
	}
	return strings.Join(parts, ", ")
}
