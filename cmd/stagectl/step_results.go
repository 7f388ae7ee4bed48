package main

import (
	"math"

	"stagewright/device"
	"stagewright/internal/units"
	"stagewright/paramset"
	"stagewright/tuning"
)

// metricsResult has null for what is unknown.
type metricsResult struct {
	Gains       device.Values   `json:"gains"`
	Overshoot   *float64        `json:"overshoot_percent"`
	Rise        *float64        `json:"rise_ms"`
	Settling    *float64        `json:"settling_ms"`
	SteadyError *float64        `json:"steady_error"`
	Ringing     *float64        `json:"ringing_hz"`
	Estimated   []tuning.Metric `json:"estimated"`
}

type responseResult struct {
	Axis device.Axis `json:"axis"`
	Kind tuning.Kind `json:"kind"`
	Unit string      `json:"unit"`
	Size float64     `json:"size"`
	metricsResult
	PeakError  *float64 `json:"peak_following_error"`
	SampleRate float64  `json:"sample_rate_hz"`
	LineRate   float64  `json:"line_rate_hz"`
	Runs       int      `json:"runs"`
	Blind      float64  `json:"blind_ms"`
	Jitter     float64  `json:"jitter_ms"`
	Spread     float64  `json:"spread"`
	Agree      bool     `json:"runs_agree"`
	Took       float64  `json:"duration_s"`
	Notes      []string `json:"notes"`
}

type stepResult struct {
	responseResult
	traceResults
	File string `json:"file,omitempty"`
}

type traceResults struct {
	Position       *traceResult `json:"position"`
	FollowingError *traceResult `json:"following_error"`
}

type traceResult struct {
	Raw   pointsResult `json:"raw"`
	Curve pointsResult `json:"curve"`
}

type pointsResult struct {
	Milliseconds []float64 `json:"ms"`
	Values       []float64 `json:"values"`
}

func tenths(value float64) float64 {
	if rounded := math.Round(10*value) / 10; rounded != 0 {
		return rounded
	}
	return 0 // not -0
}

// inTenths multiplies a value that may be unknown, and rounds it.
func inTenths(value *float64, factor float64) *float64 {
	if value == nil {
		return nil
	}
	return new(tenths(*value * factor))
}

func inUnit(counts *float64, view paramset.View) *float64 {
	if counts == nil {
		return nil
	}
	_, perUnit := view.Unit()
	return new(units.Significant(tenths(*counts)/perUnit, 7))
}

func newMetricsResult(gains device.Values, m tuning.Metrics, view paramset.View) metricsResult {
	return metricsResult{
		Gains: gains, Overshoot: inTenths(m.Overshoot, 1), Rise: inTenths(m.Rise, 1000), Settling: inTenths(m.Settling, 1000),
		SteadyError: inUnit(m.SteadyError, view), Ringing: inTenths(m.Ringing, 1), Estimated: append([]tuning.Metric{}, m.Estimated...),
	}
}

func newResponseResult(r *tuning.Response, view paramset.View) responseResult {
	unit, _ := view.Unit()
	return responseResult{
		Axis: r.Test.Axis, Kind: r.Test.Kind, Unit: unit, Size: *inUnit(new(float64(r.Test.Size)), view),
		metricsResult: newMetricsResult(r.Loop.Values(r.Loop.Gains), r.Metrics, view), PeakError: inUnit(r.Metrics.PeakError, view),
		SampleRate: tenths(r.SampleRate), LineRate: tenths(r.LineRate), Runs: r.Runs, Blind: tenths(1000 * r.Blind), Jitter: tenths(1000 * r.Jitter),
		Spread: *inUnit(&r.Spread, view), Agree: r.Agree, Took: tenths(r.Took.Seconds()), Notes: append([]string{}, r.Notes...),
	}
}

func newTraceResults(r *tuning.Response, view paramset.View) traceResults {
	list := func(points []tuning.Point) (result pointsResult) {
		for _, p := range points {
			result.Milliseconds, result.Values = append(result.Milliseconds, tenths(1000*p.Time)), append(result.Values, *inUnit(&p.Value, view))
		}
		return result
	}
	results := traceResults{Position: &traceResult{list(r.Position.Raw), list(r.Position.Curve)}}
	if lag := r.FollowingError; lag != nil {
		results.FollowingError = &traceResult{list(lag.Raw), list(lag.Curve)}
	}
	return results
}
