package tuning

import (
	"fmt"
	"math"
	"slices"

	"stagewright/internal/units"
	"stagewright/paramset"
)

// MetricTitles names the texts of Metrics.Texts.
func MetricTitles() []string {
	return []string{"Overshoot", "Rise time", "Settling time", "Steady error", "Ringing"}
}

// Texts prints the metrics in the view's units. An estimated one goes through the given format, such as "%s (estimated)".
func (m Metrics) Texts(view paramset.View, estimated string) []string {
	cell := func(name Metric, value *float64, factor float64, format string) string {
		switch {
		case value == nil:
			return "unknown"
		case slices.Contains(m.Estimated, name):
			format = fmt.Sprintf(estimated, format)
		}
		return fmt.Sprintf(format, *value*factor)
	}
	steady, ringing := "unknown", "none seen"
	if m.SteadyError != nil {
		steady = LengthText(*m.SteadyError, view)
	}
	if m.Ringing != nil {
		ringing = fmt.Sprintf("%.1f Hz", *m.Ringing)
	}
	return []string{cell(Overshoot, m.Overshoot, 1, "%.1f %%"), cell(Rise, m.Rise, 1000, "%.0f ms"), cell(Settling, m.Settling, 1000, "%.0f ms"), steady, ringing}
}

// LengthText prints a few counts, to a tenth of one, in the view's unit.
func LengthText(counts float64, view paramset.View) string {
	unit, perUnit := view.Unit()
	return units.Fine(units.Significant(math.Round(10*counts)/10/perUnit, 3), unit)
}
