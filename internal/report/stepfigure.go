package report

import (
	"fmt"
	"html/template"
	"image"
	"math"
	"strings"

	"stagewright/device"
	"stagewright/paramset"
	"stagewright/plotting"
	"stagewright/tuning"
)

type stepFigure struct {
	Title    string
	Facts    []fact
	Plot     template.HTML
	Cautions []string
	Remarks  string
}

// stepFigure returns nil for an open-loop axis that has no stored response.
func (w writer) stepFigure(axis device.Axis, view paramset.View) *stepFigure {
	s, figure := w.steps[axis], &stepFigure{Title: w.l.Text("Last step response")}
	switch {
	case w.Unreadable[axis] != nil:
		figure.Cautions = []string{w.l.Text("The stored step response cannot be read. Measure a step again.")}
		return figure
	case s == nil && view.Motor() == device.Stepper:
		return nil
	case s == nil:
		figure.Remarks = w.l.Text("None has been measured with Stagewright on this computer.")
		return figure
	}
	then, now := s.gainsBeside(view)
	switch {
	case then == now:
	case s.Trial:
		figure.Cautions = append(figure.Cautions, w.l.Format("These gains were tried, and are not those in force. The axis now has %s.", now))
	default:
		figure.Cautions = append(figure.Cautions, w.l.Format("The gains have changed since. The axis now has %s.", now))
	}
	if s.Mounting != mountingOf(view) {
		figure.Cautions = append(figure.Cautions, w.l.Text("The axis's stage or motor type has changed since, so this response may no longer hold. It is shown in counts."))
		view.Stage = nil
	}
	figure.Facts = []fact{
		{w.l.Text("Measured"), s.Measured.Local().Format(moment)}, {w.l.Text("Gains"), then}, {w.l.Text("Step size"), w.l.Text(view.PositionText(s.Size))},
	}
	for i, text := range s.metrics().Texts(view, "≈ %s") {
		figure.Facts = append(figure.Facts, fact{w.l.Text(tuning.MetricTitles()[i]), w.l.Text(text)})
	}
	figure.Remarks = w.stepRemarks(s)
	figure.Plot = template.HTML(plotting.SVG(image.Pt(480, 250), plotting.Look{Comma: w.l.Comma()}, w.stepChart(s, view))) // which escapes its texts
	return figure
}

// gainsBeside prints the response's gains, and the same parameters as the axis has them.
func (s *step) gainsBeside(view paramset.View) (then, now string) {
	for _, p := range view.Model.Table() {
		if gain, is := s.Gains[p.Name]; is {
			then += fmt.Sprintf(" %s=%d", p.Name, gain)
			now += fmt.Sprintf(" %s=%d", p.Name, view.Values[p.Name])
		}
	}
	return strings.TrimSpace(then), strings.TrimSpace(now)
}

func (w writer) stepRemarks(s *step) string {
	remarks := []string{w.l.Format("%.0f samples a second, merged from %d runs.", s.SampleRate, s.Runs)}
	if len(s.Estimated) > 0 {
		remarks = append(remarks, w.l.Text("≈ marks an estimate."))
	}
	for _, note := range s.Notes {
		remarks = append(remarks, w.l.Text(note))
	}
	return strings.Join(remarks, " ")
}

func (w writer) stepChart(s *step, view paramset.View) plotting.Chart {
	unit, perUnit := view.Unit()
	size := float64(s.Size) / perUnit
	samples, span := tuning.InUnits(s.Samples.unpack(), view), plotting.Range{}.Including(1.1*size) // from the start on
	for _, sample := range samples {
		span = span.Including(sample.Y)
	}
	return plotting.Chart{
		X:      plotting.Axis{Label: w.l.Text("Time"), Unit: "ms", Span: plotting.Range{Max: 1000 * s.Window}},
		Y:      plotting.Axis{Label: w.l.Text("Position"), Unit: w.l.Text(unit), Span: span.Rounded(math.Abs(size))},
		Target: &plotting.Target{Label: w.l.Text("Target ± 2 %"), Value: size, Tolerance: tuning.Band * math.Abs(size)},
		Series: []plotting.Series{
			{Label: w.l.Text("Samples"), Style: plotting.Dots, Points: samples},
			{Label: w.l.Text("Samples"), Points: tuning.InUnits(s.Curve.unpack(), view)},
		},
	}
}
