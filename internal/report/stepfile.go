package report

import (
	"encoding/json"
	"errors"
	"fmt"
	"io/fs"
	"math"
	"os"
	"path/filepath"
	"time"

	"stagewright/device"
	"stagewright/internal/atomicfile"
	"stagewright/internal/textfile"
	"stagewright/internal/units"
	"stagewright/paramset"
	"stagewright/tuning"
)

const stepFormat = 1

// step is a stored step response. Times are in seconds, and lengths in counts.
type step struct {
	Format   int           `json:"format"`
	Measured time.Time     `json:"measured"`
	Mounting mounting      `json:"mounting"`
	Gains    device.Values `json:"gains"`
	Trial    bool          `json:"trial"` // the gains were borrowed for the measurement
	Size     device.Counts `json:"size"`

	Overshoot   *float64        `json:"overshoot_percent"` // each is nil if it is unknown
	Rise        *float64        `json:"rise"`
	Settling    *float64        `json:"settling"`
	SteadyError *float64        `json:"steady_error"`
	Ringing     *float64        `json:"ringing_hz"`
	Estimated   []tuning.Metric `json:"estimated"`

	Runs       int      `json:"runs"`
	SampleRate float64  `json:"sample_rate_hz"`
	Window     float64  `json:"window"`
	Notes      []string `json:"notes"`
	Samples    points   `json:"samples"`
	Curve      points   `json:"curve"`
}

// mounting is what was on the axis. A response says nothing about another.
type mounting struct {
	Stage         string       `json:"stage"`
	Motor         device.Motor `json:"motor"`
	Unit          string       `json:"unit"`
	CountsPerUnit float64      `json:"counts_per_unit"`
}

func mountingOf(view paramset.View) mounting {
	unit, counts := view.Unit()
	m := mounting{Motor: view.Motor(), Unit: unit, CountsPerUnit: units.Tidy(counts)}
	if view.Stage != nil {
		m.Stage = view.Stage.Name
	}
	return m
}

// points holds pairs of a time and a position.
type points [][2]float64

// pack keeps a microsecond and a thousandth of a count.
func pack(trace []tuning.Point) (packed points) {
	for _, p := range trace {
		packed = append(packed, [2]float64{math.Round(1e6*p.Time) / 1e6, math.Round(1e3*p.Value) / 1e3})
	}
	return packed
}

func (packed points) unpack() (trace []tuning.Point) {
	for _, p := range packed {
		trace = append(trace, tuning.Point{Time: p[0], Value: p[1]})
	}
	return trace
}

func stepPath(folder string, axis device.Axis) string {
	return filepath.Join(folder, fmt.Sprintf("step-%d.json", axis))
}

// KeepStep stores a sharp step as its axis's last, in the unit's folder. It passes over a normal move.
func KeepStep(folder string, r *tuning.Response, view paramset.View) error {
	if r.Test.Kind == tuning.Move {
		return nil
	}
	m := r.Metrics
	data, err := json.Marshal(step{
		Format: stepFormat, Measured: time.Now().UTC().Truncate(time.Second), Mounting: mountingOf(view),
		Gains: r.Loop.Values(r.Loop.Gains), Trial: r.Test.Gains != nil, Size: r.Test.Size,
		Overshoot: m.Overshoot, Rise: m.Rise, Settling: m.Settling, SteadyError: m.SteadyError, Ringing: m.Ringing, Estimated: m.Estimated,
		Runs: r.Runs, SampleRate: r.SampleRate, Window: r.Window, Notes: r.Notes, Samples: pack(r.Position.Raw), Curve: pack(r.Position.Curve),
	})
	if err == nil {
		err = atomicfile.WriteWithFolders(stepPath(folder, r.Test.Axis), append(data, '\n'))
	}
	if err != nil {
		return fmt.Errorf("the step response was not kept for the report: %w", err)
	}
	return nil
}

// readStep returns nil if none is stored.
func readStep(folder string, axis device.Axis) (*step, error) {
	path := stepPath(folder, axis)
	if _, err := os.Stat(path); errors.Is(err, fs.ErrNotExist) {
		return nil, nil
	}
	text, err := textfile.Read(path)
	var s *step
	if err == nil {
		s, err = parseStep([]byte(text))
	}
	if err != nil {
		return nil, fmt.Errorf("%s: %w; measure a step again, which replaces it", path, err)
	}
	return s, nil
}

func parseStep(data []byte) (*step, error) {
	var s step
	err := json.Unmarshal(data, &s) // it fills in what it can, so a later format shows as that
	switch {
	case s.Format > stepFormat:
		return nil, fmt.Errorf("it has format %d, and this Stagewright reads format %d", s.Format, stepFormat)
	case err != nil:
		return nil, fmt.Errorf("it is damaged (%w)", err)
	case s.Format < 1 || s.Measured.IsZero() || len(s.Gains) == 0 || s.Size == 0 || len(s.Curve) == 0:
		return nil, errors.New("it lacks its format, date, gains, size or curve")
	}
	return &s, nil
}

func (s *step) metrics() tuning.Metrics {
	return tuning.Metrics{Overshoot: s.Overshoot, Rise: s.Rise, Settling: s.Settling, SteadyError: s.SteadyError, Ringing: s.Ringing, Estimated: s.Estimated}
}
