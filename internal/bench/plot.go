//go:build linux

package main

import (
	"context"
	"image"
	"math"
	"math/rand/v2"

	"stagewright/plotting"
)

func plots(context.Context) (figures []figure, err error) {
	random := rand.New(rand.NewPCG(1, 2))
	for _, trace := range []struct {
		name string
		y    func(x float64) float64
	}{
		{"a noisy wave", func(x float64) float64 { return math.Sin(40*x) + random.NormFloat64()/50 }},
		{"noise that fills the chart", func(float64) float64 { return random.Float64() }},
	} {
		figures = append(figures, figure{"Redrawing 100,000 points: " + trace.name, redraw(100_000, trace.y), redraw(1000, trace.y), "ms", "1,000 points", under(16)})
	}
	return figures, nil
}

// redraw returns the time in ms of a whole chart, with its axes.
func redraw(count int, y func(x float64) float64) float64 {
	points := make([]plotting.Point, count)
	for i := range points {
		x := float64(i) / float64(count)
		points[i] = plotting.Point{X: x, Y: y(x)}
	}
	var renderer plotting.Renderer
	sheet := image.NewRGBA(image.Rect(0, 0, 1000, 500))
	chart := plotting.Chart{X: plotting.Axis{Label: "Time", Unit: "s"}, Series: []plotting.Series{{Points: points}}}
	took, _ := timed(processorClock, 31, func() error {
		renderer.Draw(sheet, plotting.Look{}, chart)
		return nil
	})
	return took
}
