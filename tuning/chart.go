package tuning

import (
	"fmt"

	"stagewright/device"
	"stagewright/paramset"
	"stagewright/plotting"
)

// Charts draws a response in the view's units: the position, and under it a move's following error.
func (r *Response) Charts(view paramset.View) []plotting.Chart {
	charts := []plotting.Chart{r.emptyChart(view)}
	charts[0].Series = r.Position.Series(view, r.label(r.Loop.Gains), 0, true)
	if r.FollowingError != nil {
		unit, _ := view.Unit()
		charts = append(charts, plotting.Chart{
			X: charts[0].X, Y: plotting.Axis{Label: "Following error", Unit: unit}, Series: r.FollowingError.Series(view, "Following error", 1, true),
		})
	}
	return charts
}

// Charts draws the first measurement under its fitted curve, and the best or last attempt under its prediction.
func (t Result) Charts(view paramset.View) []plotting.Chart {
	chart := t.Before.emptyChart(view)
	add := func(r *Response, name string, expected Prediction, expectedName string, ink int) {
		chart.Series = append(chart.Series, r.Position.Series(view, name+": "+r.label(r.Loop.Gains), ink, false)...)
		chart.Series = append(chart.Series, plotting.Series{Label: expectedName, Style: plotting.Dashed, Ink: ink + 1, Points: InUnits(expected.Curve, view)})
	}
	add(t.Before, "Before", t.Model.Predict(t.Before.Loop.Gains), fmt.Sprintf("Model, fits to %.0f %%", 100*t.Model.Quality), 0)
	shown := t.Best
	if shown == nil && len(t.Attempts) > 0 {
		shown = &t.Attempts[len(t.Attempts)-1]
	}
	if shown != nil && shown.Response != nil {
		add(shown.Response, "Tried", shown.Proposal.Prediction, "Predicted", 2)
	}
	return []plotting.Chart{chart}
}

func (r *Response) label(g device.Gains) string {
	return fmt.Sprintf("%s=%d %s=%d %s=%d", r.Loop.P.Name, g.P, r.Loop.I.Name, g.I, r.Loop.D.Name, g.D)
}

func (r *Response) emptyChart(view paramset.View) plotting.Chart {
	unit, perUnit := view.Unit()
	return plotting.Chart{
		Title:  fmt.Sprintf("Axis %d: %.0f samples a second, merged from %d runs", r.Test.Axis, r.SampleRate, r.Runs),
		X:      plotting.Axis{Label: "Time", Unit: "ms", Span: plotting.Range{Max: 1000 * r.Window}},
		Y:      plotting.Axis{Label: "Position from the start", Unit: unit},
		Target: &plotting.Target{Label: "Target ± 2 %", Value: float64(r.Test.Size) / perUnit, Tolerance: Band * r.size() / perUnit},
	}
}

// Series returns the spread if asked for, the raw points, and last the merged curve.
func (t Trace) Series(view paramset.View, label string, ink int, withSpread bool) (all []plotting.Series) {
	if withSpread {
		spread := plotting.Series{Label: "Spread", Style: plotting.Band, Ink: ink, Points: InUnits(t.Low, view)}
		for _, p := range InUnits(t.High, view) {
			spread.Upper = append(spread.Upper, p.Y)
		}
		all = append(all, spread)
	}
	return append(all,
		plotting.Series{Label: "Samples", Style: plotting.Dots, Ink: ink, Points: InUnits(t.Raw, view)},
		plotting.Series{Label: label, Ink: ink, Points: InUnits(t.Curve, view)},
	)
}

// InUnits converts points to milliseconds and the view's unit.
func InUnits(points []Point, view paramset.View) []plotting.Point {
	_, perUnit := view.Unit()
	converted := make([]plotting.Point, len(points))
	for i, p := range points {
		converted[i] = plotting.Point{X: 1000 * p.Time, Y: p.Value / perUnit}
	}
	return converted
}
